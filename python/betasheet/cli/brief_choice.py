"""Which of a workbook's results `calc --brief` gives as its answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from betasheet.report.cases import FunctionCase, cases_of
from betasheet.report.gather import DESIGN, SYSTEM, MethodRun, ReportedProblem, gather
from betasheet.workbook.catalogue import CATALOGUE
from betasheet.workbook.summary import CallResult

_MOST_CASES = 10
_CROSS_CHECKED = ("REL_PF", SYSTEM)
_BESIDE_PROBLEMS = (DESIGN, "REL_PERCENTILE")


@dataclass(frozen=True)
class BriefProblem:
    """One problem, with the runs that answer it."""

    problem: ReportedProblem

    @cached_property
    def verified(self) -> MethodRun | None:
        """The run whose pf was checked by a second method, if there is one."""
        return next(iter(self.problem.by(*_CROSS_CHECKED)), None)

    @cached_property
    def estimates(self) -> list[MethodRun]:
        """FORM's run, and the most exact run if none is verified."""
        runs = self.problem.by("REL_FORM")[:1]
        if not self.verified:
            best = max(_with_pf(self.problem), key=lambda run: (run.is_solved, run.exactness))
            runs += [] if best in runs else [best]
        return runs

    @property
    def runs(self) -> list[MethodRun]:
        return [*self.estimates, self.verified] if self.verified else self.estimates

    @property
    def results(self) -> list[CallResult]:
        return [result for run in self.runs for result in run.results]


@dataclass(frozen=True)
class BriefChoice:
    """A workbook's results, parted into those to show and the rest."""

    problems: Sequence[BriefProblem]
    cases: Sequence[FunctionCase]
    """The other calls to show."""
    left_out: Sequence[CallResult]


def choose(results: Sequence[CallResult]) -> BriefChoice:
    """The answer among results that are in the order of their sheets.

    It is the problems of the first sheet that asks for a probability, with that sheet's designs and
    percentiles. Where no sheet asks for one, it is the first calls of the first sheet that has any.
    """
    problems = gather(results)
    asking = {id(result) for problem in problems for run in _with_pf(problem) for result in run.results}
    first = next((result for result in results if id(result) in asking), results[0] if results else None)
    on_sheet = [result for result in results if first and result.cell.sheet == first.cell.sheet]
    here = asking.intersection(map(id, on_sheet))
    chosen = [BriefProblem(each) for each in problems if not here.isdisjoint(map(id, each.results))]
    others = [result for result in on_sheet if not chosen or result.function in _BESIDE_PROBLEMS]
    cases = _cases(others)[:_MOST_CASES]
    shown = {id(result) for group in chosen for result in group.results}
    shown |= {id(result) for case in cases for result in case.results}
    return BriefChoice(chosen, cases, [result for result in results if id(result) not in shown])


def _with_pf(problem: ReportedProblem) -> list[MethodRun]:
    return [run for run in problem.direct if "pf" in CATALOGUE[run.function].outputs]


def _cases(results: Sequence[CallResult]) -> list[FunctionCase]:
    """The results grouped by call, in the order of their cells. A closed form's cells each stand alone."""
    cases = [FunctionCase([result]) for result in results if not result.call]
    for function in {result.function for result in results}:
        cases += cases_of(result for result in results if result.call and result.function == function)
    return sorted(cases, key=lambda case: (case.results[0].cell, case.results[0].function))
