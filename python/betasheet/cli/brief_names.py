"""The words that tell one line of `calc --brief` from another: what each call is about."""

from collections import Counter
from collections.abc import Sequence

from betasheet.cli.brief_choice import PERCENTILE, adverse_verdicts
from betasheet.cli.replaced_cells import model_behind
from betasheet.formula.address import Area
from betasheet.report import wording
from betasheet.report.cases import FunctionCase, inline
from betasheet.report.gather import ReportedProblem, gather
from betasheet.report.limit_state import source_name
from betasheet.report.subject import Subject
from betasheet.workbook.summary import CallResult


def titles(
    subject: Subject, problems: Sequence[ReportedProblem], *, short: bool = False
) -> list[tuple[str, str]]:
    """Each problem's limit states, and what counts as failure in it.

    Problems that would read the same, as when only their variables differ, are told apart by a calling cell.
    `short` leaves out the address of a cell that has a name, and all but the first part of a system.
    """
    found = [(_name(subject, each, short), _failure(each)) for each in problems]
    counts = Counter(found)
    return [
        (f"{name}, called in {problem.results[0].cell}" if counts[name, failure] > 1 else name, failure)
        for problem, (name, failure) in zip(problems, found, strict=True)
    ]


def case_in_words(subject: Subject, case: FunctionCase) -> str:
    """A call's results, and in brackets its function and what it was asked."""
    first = case.results[0]
    parts = [case.returned(briefly=first.function != PERCENTILE)]
    if adverse := [
        each for result in case.results if not _is_single(result) for each in adverse_verdicts(result)
    ]:
        parts += [f"{word} at {wording.counted(count, 'value')}" for word, count in Counter(adverse).items()]
    given = "; ".join(filter(None, parts)) or ("an array, not shown" if case.values else case.level)
    return f"{given} ({first.function}{_asked(subject, case)})"


def _is_single(result: CallResult) -> bool:
    return all(value.is_single for value in result.values)


def _asked(subject: Subject, case: FunctionCase) -> str:
    """What a percentile, a design or a sweep is of. Empty for any other call."""
    if not case.call:
        return ""
    if case.call.function.name == PERCENTILE:
        at = _argument(case, "probabilities")
        return f" of {_place(subject, case, 'cell')} at {at}{_evidence(case.results[0])}"
    if "change" not in case.call.arguments:
        return ""
    words = f", changing {_place(subject, case, 'change')}"
    if "target_beta" in case.arguments:
        words += f" for a beta of {_argument(case, 'target_beta')}"
    for name, failure in titles(subject, gather(case.results), short=True):
        words += f" in {name}, where failure is {failure}" if failure else f" in {name}"
    return words


def _argument(case: FunctionCase, name: str) -> str:
    return inline(map(wording.given, row) for row in case.arguments.get(name, ()))


def _place(subject: Subject, case: FunctionCase, name: str) -> str:
    given = case.call and case.call.arguments[name]
    if isinstance(given, Area):
        return subject.name_of.get(given.first) or str(given)
    return _argument(case, name)


def _name(subject: Subject, problem: ReportedProblem, short: bool) -> str:
    if not problem.model:
        return f"that of the call in {problem.results[0].cell}"
    names = [
        (short and source.cell and subject.name_of.get(source.cell)) or source_name(subject, source)
        for source in problem.model.limit_states.sources
    ]
    return wording.first_few(names, 1 if short else len(names))


def _failure(problem: ReportedProblem) -> str:
    """Words such as "g >= 100, given 4 observed rows". Empty if no call got as far as its options."""
    criterion = next(filter(None, (result.status.criterion for result in problem.results)), "")
    return criterion and criterion.removeprefix("Failure is ").rstrip(".") + _evidence(problem.results[0])


def _evidence(result: CallResult) -> str:
    model = result.call and model_behind(result.call)
    count = len(model.table.observed) if model else 0
    return f", given {wording.counted(count, 'observed row')}" if count else ""
