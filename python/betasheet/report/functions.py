"""The calls that are no reliability analysis: each with its arguments, its result and its source."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from betasheet.formula.evaluator import Evaluator
from betasheet.formula.refusals import CannotEvaluate
from betasheet.formula.scalars import ErrorValue
from betasheet.report import percentiles, wording
from betasheet.report.cases import FunctionCase, cases_of, count
from betasheet.report.gather import messages_of, worst
from betasheet.report.listing import in_full
from betasheet.report.parts import Headline, Part, ReportTable, Section, attempted_part
from betasheet.report.subject import Subject
from betasheet.sheet.answer import Status, shortened
from betasheet.sheet.studies.function import stored_range
from betasheet.workbook.calculation import Calculation
from betasheet.workbook.catalogue import CATALOGUE
from betasheet.workbook.summary import CallResult

_MOST_CASES, _MOST_IN_FULL = 12, 4
_LONGEST_HEADLINE = 160


def other_functions(subject: Subject, results: Sequence[CallResult]) -> Iterator[Section]:
    """The sections for calls that are no reliability analysis.

    Closed forms share a section. A simulation, a study or the like has its own.
    """
    own: defaultdict[str, list[CallResult]] = defaultdict(list)
    shared: defaultdict[str, list[CallResult]] = defaultdict(list)
    for result in results:
        for made in _with_arguments(subject, result):
            stands_alone = made.call and not made.call.function.in_formulas
            (own if stands_alone else shared)[made.function].append(made)
    yield from (_own_section(subject, name, calls) for name, calls in own.items())
    if shared:
        calls = [call for calls in shared.values() for call in calls]
        messages, (first, *rest) = messages_of(calls), shared
        names = f"{first} and {len(rest)} more" if rest else first
        line = Headline(names, worst(messages), text=_count(calls))
        parts = [attempted_part(name, partial(_brief, name, cases_of(made))) for name, made in shared.items()]
        yield Section("Functions called in cells", "", [line], messages, parts)


def _own_section(subject: Subject, name: str, calls: Sequence[CallResult]) -> Section:
    cases, messages = cases_of(calls), messages_of(calls)
    few = len(cases) <= _MOST_IN_FULL
    lines = [Headline(name, worst(messages), text=_count(calls))]
    if few or (name == percentiles.FUNCTION and len(cases) <= _MOST_CASES):
        lines = [
            Headline(
                f"Called in {case.cells}", case.level, text=percentiles.found(subject, case) or _outcome(case)
            )
            for case in cases
        ]
    if few and any(map(_has_ranges, cases)):
        parts = [Part("", small_print=_about(name))]
        parts += [attempted_part(name, partial(in_full, case)) for case in cases]
        if len(cases) == 1:  # the summary names its cells
            parts = [replace(parts[1], heading="", small_print=_about(name))]
    else:
        parts = [replace(attempted_part(name, partial(_brief, name, cases)), heading="")]
    return Section(name, "", lines, messages, [*parts, *percentiles.formulas(subject, cases)])


def _outcome(case: FunctionCase) -> str:
    values = [item for value in case.values for row in value.rows for item in row]
    if case.level != "ok" and all(isinstance(value, ErrorValue) for value in values):
        return "No result"
    briefs = (case.returned(briefly=True), *case.notes[:1])
    return next((words for words in briefs if 0 < len(words) <= _LONGEST_HEADLINE), "See its section")


def _has_ranges(case: FunctionCase) -> bool:
    is_study = bool(case.call and stored_range(case.call))
    grids = [*case.arguments.values(), *(value.rows for value in case.values)]
    return is_study or len(case.values) > 1 or any(count(rows) > 1 for rows in grids)


def _count(calls: Sequence[CallResult]) -> str:
    return wording.counted(len(calls), "call")


def _with_arguments(subject: Subject, result: CallResult) -> list[CallResult]:
    """The calls behind a result, each with its arguments where those can be found.

    A closed form is calculated from bare values, so its cell is gone through again to see them.
    """
    formula = subject.book.filled.get(result.cell)
    if result.call or formula is None or result.cell in subject.summary.cleared:
        return [result]
    made: list[CallResult] = []
    calculation = Calculation(
        lambda _, call, answer: made.append(
            replace(
                result,
                function=call.function.name,
                rows=answer.rows,
                status=answer.status,
                call=call,
                values=answer.values,
            )
        )
    )
    evaluator = Evaluator(subject.book, calculation.analyses, recalculates=lambda other: other == formula)
    try:
        evaluator.run(evaluator.result(formula))
    except CannotEvaluate:
        return [result]
    if result.status.error:
        return [each for each in made if each.status == result.status][:1] or [result]
    return [_hidden(each) if each.status.error else each for each in made]


def _hidden(result: CallResult) -> CallResult:
    return replace(result, status=Status(warnings=[f"{result.status.error} The cell hides this error."]))


def _brief(name: str, cases: Sequence[FunctionCase]) -> Part:
    """A part with a table that has a row for each case. A note that all of them have is given once."""
    common = [note for note in cases[0].notes if all(note in case.notes for case in cases)]
    rows = [
        [
            case.cells,
            ". ".join(filter(None, [case.given(), " ".join(n for n in case.notes if n not in common)])),
            shortened(case.returned()),
            case.level,
        ]
        for case in cases
    ]
    header = ("Called in", "Arguments", "Result", "Status")
    table = ReportTable(header, wording.cut(rows, _MOST_CASES), "ttts", note=" ".join(common))
    return Part(name, tables=[table], small_print=_about(name))


def _about(name: str) -> str:
    if name not in CATALOGUE:
        return ""  # the cell could not be followed as far as the call
    function = CATALOGUE[name]
    words = " ".join([function.summary, *(f"{text.rstrip('.')}." for text in function.details)])
    return re.sub(r"\[([^]]+)\]\(\S+\.md\S*?\)", r"The manual's page “\1”", words.replace("`", ""))
