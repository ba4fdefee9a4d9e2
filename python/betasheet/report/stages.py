"""Which analyses are of one limit state, before and after the evidence."""

from collections.abc import Hashable, Sequence

from betasheet.report.gather import ReportedProblem, options_of


def is_earlier(first: ReportedProblem, second: ReportedProblem) -> bool:
    """Whether the second analysis is the first with more observed rows."""
    if not (first.model and second.model and second.model.observed and _evidence(first) < _evidence(second)):
        return False
    kinds = {options_of(each.call).get("type", "series") for each in (first, second)}
    return len(kinds) == 1 and first.model.problems == second.model.problems


def stage(analysis: ReportedProblem, everything: Sequence[ReportedProblem]) -> str:
    """Words that tell an analysis from others of its limit state. Empty if none has other evidence."""
    if any(is_earlier(analysis, other) for other in everything):
        return "with part of the evidence" if _evidence(analysis) else "before the evidence"
    return "after the evidence" if any(is_earlier(other, analysis) for other in everything) else ""


def _evidence(analysis: ReportedProblem) -> set[Hashable]:
    model = analysis.model
    return {(row.name, row.role) for row in model.table.observed} if model and model.observed else set()
