"""The parts of a system, with FORM's figures kept apart from the sampled ones."""

import math
from collections.abc import Iterator, Sequence

from betasheet.errors import NoSolution
from betasheet.methods.form import form
from betasheet.methods.problem import Problem
from betasheet.methods.sampling.result import SamplingResult
from betasheet.methods.system import SystemResult
from betasheet.reliability.model import Model
from betasheet.report.gather import MethodRun, ReportedProblem, options_of
from betasheet.report.limit_state import source_name
from betasheet.report.parts import ReportTable
from betasheet.report.subject import Subject
from betasheet.sheet.output import Format
from betasheet.sheet.solves import solved

_CAPTION = "Parts of the system"


def parts_table(
    subject: Subject, analysis: ReportedProblem, run: MethodRun, everything: Sequence[ReportedProblem]
) -> Iterator[ReportTable]:
    """The table of a system's parts, if the run is of one. `everything` may have their sampled pf."""
    model, system = analysis.model, run.result
    if model is None or not isinstance(system, SystemResult):
        return
    names = [[f"g{each.position + 1}", source_name(subject, each)] for each in model.limit_states.sources]
    marks = ["governs" if at == system.governs else "" for at in range(len(names))]
    is_series = options_of(run.call).get("type", "series") == "series"
    if model.observed:
        rows = [[*name, _shown(pf), mark] for name, pf, mark in zip(names, system.parts, marks, strict=True)]
        note = " ".join(["Each part's pf is given the evidence.", *_noise(system, system.parts, is_series)])
        yield ReportTable(("Part", "Limit state", "pf by sampling", ""), rows, "ttnt", _CAPTION, note)
        return
    first_order, sampled = _by_method(model, system, everything)
    rows = [
        [*name, _shown(by_form), _shown(by_sample), mark]
        for name, by_form, by_sample, mark in zip(names, first_order, sampled, marks, strict=True)
    ]
    if system.sum is not None:
        rows.append(["", "Sum of the parts", run.shown("sum"), "", ""])
    if system.bounds:
        rows.append(["", "Ditlevsen's bounds on the system", run.shown("bounds"), "", ""])
    rows.append(["", "The system", "", run.shown("pf"), "the result"])
    notes = [*_about(system, first_order, sampled), *_difference(system, first_order, is_series)]
    notes += _noise(system, sampled, is_series)
    header = ("Part", "Limit state", "pf by FORM", "pf by sampling", "")
    yield ReportTable(header, rows, "ttnnt", _CAPTION, " ".join(notes))


def _shown(pf: float) -> str:
    return Format.PROBABILITY.show(float(pf)) if math.isfinite(pf) else ""


def _by_method(
    model: Model, system: SystemResult, everything: Sequence[ReportedProblem]
) -> tuple[list[float], list[float]]:
    """Each part's pf by FORM, and by sampling. One that is not known is NaN."""
    first_order, sampled = [*map(_by_form, model.problems)], []
    for problem, by_form, own in zip(model.problems, first_order, system.parts, strict=True):
        # The system samples a part itself only where FORM is in doubt.
        otherwise = math.nan if math.isclose(own, by_form, rel_tol=1e-6) else own
        sampled.append(next(_sampled_alone(problem, everything), otherwise))
    return first_order, sampled


def _by_form(problem: Problem) -> float:
    try:
        return solved(form, problem).pf
    except NoSolution:
        return math.nan


def _sampled_alone(problem: Problem, everything: Sequence[ReportedProblem]) -> Iterator[float]:
    """The pf that cells sample for this limit state alone, with no warning. The most precise is first."""
    results = [
        run.result
        for each in everything
        if each.model and not each.model.observed and each.model.problems == (problem,)
        for run in each.direct
        if run.level == "ok" and isinstance(run.result, SamplingResult) and not run.result.is_bound
    ]
    return (result.pf for result in sorted(results, key=lambda result: result.ci[1] - result.ci[0]))


def _about(system: SystemResult, first_order: Sequence[float], sampled: Sequence[float]) -> Iterator[str]:
    if system.bounds:
        yield (
            "Ditlevsen's bounds are the range that FORM gives for the system, "
            "allowing for parts that fail together."
        )
        if any(map(math.isnan, first_order)):
            yield "Where FORM has no pf for a part, the sum and the bounds use its sampled pf."
    if any(map(math.isnan, sampled)):
        yield "A part has a sampled pf only if a cell samples it with no warning, or if FORM is in doubt."


def _is_impossible(system: SystemResult, parts: Sequence[float], is_series: bool) -> bool:
    """Whether a part is likelier to fail than its series system, or less likely than its parallel one."""
    return any(pf > system.pf if is_series else pf < system.pf for pf in parts)


def _difference(system: SystemResult, first_order: Sequence[float], is_series: bool) -> Iterator[str]:
    """Why FORM's figures seem to contradict the sampled pf, if they do."""
    facts = []
    if _is_impossible(system, first_order, is_series):
        facts.append(f"is {'below' if is_series else 'above'} a part's pf by FORM")
    if system.bounds and not system.bounds[0] <= system.pf <= system.bounds[1]:
        facts.append("lies outside FORM's bounds")
    if not facts:
        return
    nearest = min(first_order, key=lambda pf: math.inf if math.isnan(pf) else pf)
    low, high = system.bounds or (0.0, nearest)
    cause = (
        "FORM is approximate: it takes each limit state as flat at its design point, and sampling does not"
    )
    if low <= system.ci[1] and system.ci[0] <= high:
        cause = "The difference is within the error of sampling"
    yield f"The system's sampled pf {' and '.join(facts)}. {cause}."


def _noise(system: SystemResult, sampled: Sequence[float], is_series: bool) -> Iterator[str]:
    if _is_impossible(system, sampled, is_series):
        yield (
            f"A part's sampled pf is {'above' if is_series else 'below'} the system's. "
            "They come from separate samples, each with its own error."
        )
