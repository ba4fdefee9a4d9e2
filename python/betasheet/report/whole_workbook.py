"""What a reader must know of the workbook as a whole, beyond the statuses of its calls."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from betasheet.formula.address import Cell
from betasheet.formula.scalars import ErrorValue, Scalar, same_scalar
from betasheet.report import wording
from betasheet.report.parts import Level, Message, Part, ReportTable
from betasheet.report.subject import Subject
from betasheet.workbook.catalogue import CATALOGUE
from betasheet.workbook.conventions import COMPLETE, INPUT_GATE, OUTPUT_SHEET, is_status, own_status
from betasheet.workbook.own_calls import OwnCalls

_AGREEMENT = 1e-6
_MOST_NAMES = 200
_LONGEST_VALUE = 30

_CellMessage = tuple[Level, str, Cell]


def workbook_messages(subject: Subject) -> list[Message]:
    """The messages that belong to no section, each once with its cells.

    They tell of calls held back, the sheet's own statuses, formulas that could not be followed, error values,
    and saved results that are out of date.
    """
    found: defaultdict[tuple[Level, str], list[Cell]] = defaultdict(list)
    for find in (_replaced, _held_back, _own_statuses, _unfollowed, _error_values, _stale):
        for level, text, cell in find(subject):
            found[level, text].append(cell)
    messages = [Message(level, text, wording.cells(cells)) for (level, text), cells in found.items()]
    return [*(Message("warning", text, subject.title) for text in subject.file_warnings), *messages]


def _replaced(subject: Subject) -> Iterator[_CellMessage]:
    return (("warning", text, cell) for cell, text in subject.summary.replaced.items())


def _held_back(subject: Subject) -> Iterator[_CellMessage]:
    summary, book = subject.summary, subject.book
    if summary.held_back:
        stated = own_status(summary.held_back)
        level: Level = "error" if stated and stated.error else "held"
        yield level, f"The workbook holds back its calls. {summary.held_back}", summary.gates[INPUT_GATE]
        return
    own, answered = OwnCalls(book), {result.cell for result in summary.results}
    gated = {name for name, function in CATALOGUE.items() if not function.in_formulas}
    silent = [
        cell
        for formula in book.all_formulas()
        if (cell := formula.area.first) not in answered
        and any(name in formula.text.upper() for name in gated)
        and not gated.isdisjoint(own.made_by(formula))
    ]
    # Most such cells show a dash, and one beside them the reason. A status is listed as one.
    says = {cell: text for cell in silent if isinstance(text := book.stored.get(cell), str) and " " in text}
    for cell, text in says.items():
        if not is_status(text) and not _is_of_an_idle_route(subject, cell, text):
            yield "held", text, cell
    if not says and not any(result.call for result in summary.results):
        yield from (("held", "The call is in a branch that was not taken.", cell) for cell in silent)


def _is_of_an_idle_route(subject: Subject, cell: Cell, reason: str) -> bool:
    """Whether a template keeps the reason for a call that was not made to its Output sheet.

    Its other sheets show the reason for any result that they lack. So they do not need this one, as when
    a study stands in for pasted answers.
    """
    if not subject.summary.is_template or cell.sheet != OUTPUT_SHEET:
        return False
    shown = (subject.book.stored.get(each) for each in subject.book.filled if each.sheet != OUTPUT_SHEET)
    return not any(isinstance(text, str) and reason in text for text in shown)


def _own_statuses(subject: Subject) -> Iterator[_CellMessage]:
    """The errors and warnings that the sheet's own formulas state.

    A front sheet repeats a status with its place in brackets. That is one message, not two.
    """
    texts = set(subject.summary.own_statuses.values())
    for cell, text in subject.summary.own_statuses.items():
        repeated = text.rpartition(" (")[0]
        status = own_status(repeated if repeated in texts and text.endswith(")") else text)
        if status and text != subject.summary.held_back:
            yield "error" if status.error else "warning", f"The sheet says: {status.messages[0]}", cell


def _unfollowed(subject: Subject) -> Iterator[_CellMessage]:
    for cell, cause in subject.summary.kept.items():
        yield "warning", f"{cause} The stored value was kept, and is not checked.", cell
    reported = {result.cell for result in subject.summary.results}
    for cell, cause in subject.summary.cleared.items():
        if cell not in reported:
            yield "warning", f"{cause} Left without a value.", cell


def _error_values(subject: Subject) -> Iterator[_CellMessage]:
    """A warning for each other formula that gives an error value.

    #N/A is left out: it is how a sheet keeps a point off a chart.
    """
    reported = {result.cell for result in subject.summary.results}
    for formula in subject.book.all_formulas():
        value = subject.book.stored.get(cell := formula.area.first)
        if isinstance(value, ErrorValue) and value is not ErrorValue.NA and cell not in reported:
            yield "warning", f"A formula gives {value}.", cell


def _stale(subject: Subject) -> Iterator[_CellMessage]:
    cells: Iterable[Cell] = () if subject.settings else (result.cell for result in subject.summary.results)
    for cell in cells:
        saved, now = subject.saved.stored.get(cell), subject.book.stored.get(cell)
        if isinstance(saved, float) and not same_scalar(saved, now, tolerance=_AGREEMENT):
            yield "warning", "The workbook was saved with other results. These are from its inputs now.", cell


def named_results(subject: Subject) -> Iterator[Part]:
    """A part that lists the named formulas, if there are any, as a sheet's own conclusions are among them.

    Its statuses are told elsewhere.
    """
    rows = [
        [name, str(subject.names[name]), wording.result(value)]
        for name, value in subject.summary.named.items()
        if value not in (None, "") and not _is_told_elsewhere(subject, name, value)
    ]
    header = ("Name", "Cell", "Value")
    short = wording.cut([row for row in rows if len(row[2]) <= _LONGEST_VALUE], _MOST_NAMES)
    long = wording.cut([row for row in rows if len(row[2]) > _LONGEST_VALUE], _MOST_NAMES)
    tables = [ReportTable(header, short, "tan", folded=True), ReportTable(header, long, "taw")]
    if rows:
        yield Part(
            "Named results",
            ["The formulas that have a defined name."],
            [each for each in tables if each.rows],
        )


def _is_told_elsewhere(subject: Subject, name: str, value: Scalar) -> bool:
    """Whether a named cell holds a status, or is a template's gate that holds nothing back."""
    summary = subject.summary
    if summary.is_template:
        return is_status(value) or (name in summary.gates and value == COMPLETE)
    return subject.names[name] in summary.own_statuses or any(
        value == each.status.text for each in summary.results
    )
