"""Required against achieved: each limit state's beta beside its target."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from betasheet.formula.scalars import Scalar, as_text
from betasheet.methods.verdict import Verdict, beta_limits, verdict
from betasheet.report import wording
from betasheet.report.gather import MethodRun, ReportedProblem, options_of
from betasheet.report.results import headline
from betasheet.report.stages import is_earlier, stage
from betasheet.report.subject import Subject

Standing = Literal["pass", "fail", "undecided", "none"]
"""How a row or the whole report stands. Only `pass` is green."""

_WORST_FIRST: tuple[Standing, ...] = ("fail", "undecided", "pass", "none")
_STANDING_OF: dict[Verdict, Standing] = {"PASS": "pass", "FAIL": "fail", "UNDECIDED": "undecided"}
_OUTCOMES: dict[Standing, str] = {
    "fail": "the target is not met for",
    "undecided": "the verdict is undecided for",
    "pass": "the target is met for",
}
_MOST_TARGETS, _MOST_NAMED = 6, 3


@dataclass(frozen=True)
class Requirement:
    """One method's result on one limit state, against one target or against none."""

    standing: Standing
    method: str
    required: str
    beta: str
    pf: str
    reason: str = ""


@dataclass(frozen=True)
class Check:
    """One analysis with its rows of requirements, and the number and name of its section."""

    number: int
    name: str
    analysis: ReportedProblem
    rows: Sequence[Requirement]

    @property
    def standing(self) -> Standing:
        return min((row.standing for row in self.rows), key=_WORST_FIRST.index)

    @property
    def target(self) -> float:
        """The highest target that any call is given."""
        return max((target for run in self.analysis.direct for target in _targets(run)), default=-math.inf)


def requirements(analysis: ReportedProblem) -> list[Requirement]:
    """A row for each method that is given a target, or else one for the most exact that has an index.

    Designs and sweeps have none: they are of trial values, and not of the workbook as it stands.
    """
    rows = [_against(analysis, run, target) for run in analysis.direct for target in _targets(run)]
    if rows or not analysis.direct:
        return rows
    line = headline(analysis.most_exact)
    return [Requirement("none", line.method, "none", line.beta or "no result", line.pf)]


def _targets(run: MethodRun) -> list[float]:
    given = (options_of(result.call).get("target") for result in run.results if result.call)
    return sorted({float(target) for target in given if target is not None})


def _against(analysis: ReportedProblem, run: MethodRun, target: float) -> Requirement:
    line = headline(run)
    found, reason = _judged(analysis, run, target)
    required = f"≥ {wording.given(target)}"
    return Requirement(_STANDING_OF[found], line.method, required, line.beta or "no result", line.pf, reason)


def _judged(analysis: ReportedProblem, run: MethodRun, target: float) -> tuple[Verdict, str]:
    """The verdict and its reason. It is the cell's own, unless a more exact method contradicts a PASS."""
    asking = [
        result
        for result in run.results
        if result.call and result.findings and options_of(result.call).get("target") == target
    ]
    beta = run.number("beta")
    if not asking or beta is None:
        return "UNDECIDED", "There is no reliability index to hold against the target."
    low, high = beta_limits(beta, run.ci)
    span = f"Sampling puts β between {low:.3f} and {high:.3f}, at 95%." if 0 < high - low < math.inf else ""
    found = verdict(target, beta, run.ci)
    if found == "UNDECIDED":
        return found, f"{span} The sample cannot tell on which side of the target β lies.".strip()
    if any(result.status.warnings for result in asking):
        warned = "β reaches the target, but" if found == "PASS" else "β is short of the target, and"
        return verdict(target, beta, run.ci, has_warnings=True), f"{warned} the result has a warning."
    if found == "PASS" and (other := _contradicting(analysis, run, target)):
        line = headline(other)
        return "UNDECIDED", f"β reaches the target, but is {line.beta} by a more exact method: {line.method}."
    return found, span


def _contradicting(analysis: ReportedProblem, run: MethodRun, target: float) -> MethodRun | None:
    """A more exact run that is short of the target, whether or not it was given that."""
    for other in analysis.direct:
        beta = other.number("beta")
        if other.exactness > run.exactness and beta is not None and verdict(target, beta, other.ci) == "FAIL":
            return other
    return None


def overall(subject: Subject, checks: Sequence[Check], is_clean: bool) -> tuple[Standing, str]:
    """How the whole workbook stands, and that in words. `is_clean` means that it has no message.

    A limit state counts once, with all its evidence. Any verdict from before that has a sentence of its own.
    """
    latest = [each for each in checks if not _later(each, checks)]
    earlier = [each for each in checks if each.standing != "none" and _later(each, checks)]
    words = [*_latest_in_words(latest, earlier), *_earlier_in_words(earlier, checks)]
    own = subject.summary.verdicts
    if any(map(is_adverse, own.values())):
        return "fail", " ".join([*words, "The workbook's own verdicts include a failure."])
    if not words:
        return (
            "none",
            "The only verdicts are the workbook's own." if own else "Nothing is checked against a target.",
        )
    standings = {each.standing for each in latest}
    for each in earlier:
        # A FAIL that the evidence has overturned is neither red nor green.
        is_overturned = all(
            other.standing == "pass" and other.target >= each.target for other in _later(each, latest)
        )
        standings.add("undecided" if each.standing == "fail" and is_overturned else each.standing)
    if standings & {"fail", "undecided"}:
        return "fail" if "fail" in standings else "undecided", " ".join(words)
    if not is_clean:
        return "undecided", " ".join([*words, "Read the summary before relying on that."])
    return "none" if "none" in standings else "pass", " ".join(words)


def _later(check: Check, checks: Sequence[Check]) -> list[Check]:
    return [other for other in checks if is_earlier(check.analysis, other.analysis)]


def _latest_in_words(latest: Sequence[Check], earlier: Sequence[Check]) -> Iterator[str]:
    updated = {other.number for each in earlier for other in _later(each, latest)}
    total = sum(each.standing != "none" for each in latest)
    for standing in _WORST_FIRST:
        numbers = {each.number for each in latest if each.standing == standing}
        count, after = len(numbers), len(numbers & updated)
        when = " after the evidence" if after == count else f", {after} after the evidence" if after else ""
        if count and standing != "none":
            yield wording.capitalised(f"{_OUTCOMES[standing]} {_share(count, total)}{when}.")
        elif count and (total or earlier):
            which = f"{count} more" if total else wording.counted(count, "limit state")
            yield f"{which} {'has' if count == 1 else 'have'} no target{when}."


def _earlier_in_words(earlier: Sequence[Check], checks: Sequence[Check]) -> Iterator[str]:
    everything = [each.analysis for each in checks]
    for standing, outcome in _OUTCOMES.items():
        names: defaultdict[str, list[str]] = defaultdict(list)
        for each in earlier:
            if each.standing == standing:
                names[stage(each.analysis, everything)].append(each.name)
        for when, which in names.items():
            yield wording.capitalised(f"{when}, {outcome} {wording.first_few(which, _MOST_NAMED)}.")


def _share(count: int, total: int) -> str:
    if count < total:
        return f"{count} of {total} limit states"
    return "1 limit state" if total == 1 else f"{'both' if total == 2 else f'all {total}'} limit states"


def is_adverse(value: Scalar) -> bool:
    """Whether one of the workbook's own verdicts plainly says that something fails."""
    return as_text(value).upper().startswith(("FAIL", "NOT OK"))


def named_targets(subject: Subject) -> Iterator[str]:
    """The numbers that the workbook names as targets for formulas of its own, each with its name."""
    names = [name for name in subject.names if name.lower().startswith("target")]
    for name in names[:_MOST_TARGETS]:
        if isinstance(value := subject.book.stored.get(subject.names[name]), float):
            yield f"{name} = {wording.given(value)}"
