"""Which of a workbook's results `calc --brief` gives as its answer."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from betasheet.formula.address import Area
from betasheet.report.cases import FunctionCase, cases_of
from betasheet.report.gather import DESIGN, SYSTEM, MethodRun, ReportedProblem, gather, options_of
from betasheet.workbook.catalogue import CATALOGUE
from betasheet.workbook.summary import CallResult

PERCENTILE = "REL_PERCENTILE"
_MOST_CASES = 10
_CROSS_CHECKED = ("REL_PF", SYSTEM)
_BESIDE_PROBLEMS = (DESIGN, PERCENTILE)


class BriefProblem(ReportedProblem):
    """A problem, which also knows the runs that the short answer gives."""

    @property
    def with_pf(self) -> list[MethodRun]:
        return [run for run in self.direct if "pf" in CATALOGUE[run.function].outputs]

    @cached_property
    def verified(self) -> MethodRun | None:
        """The run whose pf was checked by a second method, if there is one."""
        return next(iter(self.by(*_CROSS_CHECKED)), None)

    @cached_property
    def estimates(self) -> list[MethodRun]:
        """FORM's run, and the most exact run if none is verified."""
        runs = self.by("REL_FORM")[:1]
        if not self.verified and self.with_pf:
            best = max(self.with_pf, key=lambda run: (run.is_solved, run.exactness))
            runs += [] if best in runs else [best]
        return runs

    @property
    def quoted(self) -> list[MethodRun]:
        """The runs whose beta and pf have lines of their own."""
        return [*self.estimates, self.verified] if self.verified else self.estimates

    @property
    def with_target(self) -> list[MethodRun]:
        return [
            run
            for run in self.direct
            if any(result.call and "target" in options_of(result.call) for result in run.results)
        ]

    @property
    def shown(self) -> list[CallResult]:
        """The results behind the figures and the verdicts."""
        return list(dict.fromkeys(each for run in (*self.quoted, *self.with_target) for each in run.results))


@dataclass(frozen=True)
class BriefChoice:
    """A workbook's results, parted into those to show and the rest."""

    results: Sequence[CallResult]
    problems: Sequence[BriefProblem]
    cases: Sequence[FunctionCase]
    """The other calls to show."""

    @cached_property
    def shown(self) -> list[CallResult]:
        of_problems = [result for problem in self.problems for result in problem.shown]
        return of_problems + [result for case in self.cases for result in case.results]

    @cached_property
    def left_out(self) -> list[CallResult]:
        shown = set(self.shown)
        return [result for result in self.results if result not in shown]


def choose(results: Sequence[CallResult]) -> BriefChoice:
    """The answer among results that are in the order of their sheets.

    It is the problems of the first sheet that asks for a probability, with that sheet's designs and
    percentiles. Where no sheet asks for one, it is the first calls of the first sheet that has any.
    To these it adds every problem with a target, and any other call whose verdict is not PASS.
    """
    problems = [BriefProblem(each.runs) for each in gather(results)]
    asking = {result for problem in problems for run in problem.with_pf for result in run.results}
    sheet = next((result.cell.sheet for result in results if result in asking or not asking), None)
    on_sheet = [result for result in results if result.cell.sheet == sheet]
    here = asking.intersection(on_sheet)
    chosen = [each for each in problems if each.with_target or not here.isdisjoint(each.results)]
    cases = _cases([each for each in on_sheet if not chosen or each.function in _BESIDE_PROBLEMS])
    usual = BriefChoice(results, chosen, cases[:_MOST_CASES])
    adverse = _cases([result for result in usual.left_out if adverse_verdicts(result)])
    return BriefChoice(results, chosen, [*usual.cases, *adverse])


def adverse_verdicts(result: CallResult) -> list[str]:
    """Each verdict other than PASS that a call returns. A sweep may have many."""
    items = (
        item for value in result.values if value.keyword == "verdict" for row in value.rows for item in row
    )
    return [str(item) for item in items if isinstance(item, str) and item not in ("PASS", "")]


def _cases(results: Sequence[CallResult]) -> list[FunctionCase]:
    """The results grouped by call, in the order of their cells. A closed form's cells each stand alone."""
    cases = [FunctionCase([result]) for result in results if not result.call]
    alike: defaultdict[Hashable, list[CallResult]] = defaultdict(list)
    for result in results:
        if result.call:
            # `cases_of` compares values, but two limit states that hold the same number are not one.
            given = map(result.call.arguments.get, ("g", "cell", "change"))
            alike[result.function, *(each for each in given if isinstance(each, Area))].append(result)
    cases += [case for group in alike.values() for case in cases_of(group)]
    return sorted(cases, key=lambda case: (case.results[0].cell, case.results[0].function))
