"""The stored format of docs/developing/adding-a-study.md. Workbooks hold it, so format 1 never changes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from betasheet.errors import InputError
from betasheet.formula.address import Area, Cell
from betasheet.formula.reader import CellReader
from betasheet.studies.inputs import digest, fingerprint, inputs_of, plain
from betasheet.studies.release import release
from betasheet.studies.study import Entry, Study, StudyResults, StudyTable, Tables

FORMAT = 1
MARK, TABLE_MARK = "betasheet study", "table"
NARROWEST = 4
_NOTE = "Stored results. Do not edit them."
_DECIMAL_PLACES = 20
HEAD = (MARK, "format", "function", "revision", "made by", "fingerprint", "rows", "columns", "checksum")
_FAILURES, _INPUTS = "failures", "inputs"

Rows = list[list[Entry]]


class DamagedResults(InputError):
    """The stored results do not follow the format. The message says where."""


class NewerFormat(InputError):
    """The stored results are in a format from a later version of betasheet."""


@dataclass(frozen=True)
class StoredResults:
    """A study's results as read from its range, with the inputs that gave them."""

    function: str
    revision: float
    failures: Sequence[tuple[str, str]]
    """The label of each piece that failed, and the cause."""
    tables: Tables
    inputs: dict[str, Entry]


def laid_out(function: str, study: Study, results: StudyResults) -> list[Rows]:
    """A study's results as rectangles of cells: the head, and then each table's mark and its rows.

    Each goes directly under the one before, but for an empty row above each table's mark.
    """
    if reserved := results.tables.keys() & {_FAILURES, _INPUTS}:
        raise ValueError(f"A study cannot call a table {reserved}")
    failures = [(study.label(number), cause) for number, cause in results.failures.items()]
    tables = {
        _FAILURES: StudyTable(("piece", "cause"), failures),
        **results.tables,
        _INPUTS: StudyTable(("input", "value"), list(inputs_of(study).items())),
    }
    body: list[Rows] = []
    for name, table in tables.items():
        if any(len(row) != len(table.columns) for row in table.rows):
            raise ValueError(f"The table {name} has a row that does not match its columns")
        body.append([[TABLE_MARK, plain(name), float(len(table.rows)), float(len(table.columns))]])
        entry = plain if name == _INPUTS else _result_entry
        body.append([[entry(item) for item in row] for row in chain([table.columns], table.rows)])
    height = len(HEAD) + len(tables) + sum(map(len, body))
    width = max(len(rows[0]) for rows in body)
    made_by = f"betasheet {release()}"
    values = (_NOTE, FORMAT, function, study.revision, made_by, fingerprint(study), height, width)
    head: Rows = [[label, plain(value)] for label, value in zip(HEAD, values, strict=False)]
    return [[*head, [HEAD[-1], digest(chain(head[1:], *body))]], *body]


def size_needed(study: Study) -> tuple[int, int]:
    """The rows and columns that a study's results will fill if no piece fails, known before it is run."""
    sizes = [(0, 2), *study.table_sizes(), (len(inputs_of(study)), 2)]  # from the failures to the inputs
    # Above each table's rows are an empty row, its mark and its headings.
    return len(HEAD) + sum(3 + rows for rows, _ in sizes), max(NARROWEST, *(width for _, width in sizes))


def _result_entry(value: object) -> Entry:
    """LibreOffice 7.4 keeps only 20 decimal places in an .ods, and more would then fail the checksum."""
    entry = plain(value)
    return round(entry, _DECIMAL_PLACES) + 0.0 if isinstance(entry, float) else entry


def placed(first: Cell, rectangles: Sequence[Rows]) -> Iterator[tuple[Area, Rows]]:
    """Each of the rectangles from `laid_out` with its area, when they start in the cell `first`."""
    row = first.row
    for position, rows in enumerate(rectangles):
        if position % 2:  # a table's mark, which has an empty row above it
            row += 1
        yield Area.starting_at(first._replace(row=row), len(rows), len(rows[0])), rows
        row += len(rows)


def is_marked(cells: CellReader, area: Area) -> bool:
    """Whether the area's first cell has the mark with which stored results begin."""
    return cells.values(area.first.area).get(area.first) == MARK


def stated_extent(cells: CellReader, area: Area) -> Area:
    """The area that the results fill, as their head gives it. They start in the first cell of `area`."""
    return _extent(area, _head(cells, area))


def origin(cells: CellReader, area: Area) -> dict[str, Entry]:
    """What made the results, and from which inputs. Empty unless their head is whole."""
    try:
        head = _head(cells, area)
    except (DamagedResults, NewerFormat):
        return {}
    return {label: _fact(head, label) for label in ("revision", "made by", "fingerprint")}


def read_rectangles(cells: CellReader, area: Area) -> list[Rows]:
    """The stored rectangles, as `laid_out` gave them. Only their cells are read, however large the area."""
    rectangles = [_head(cells, area)]
    for marks, table in _tables(cells, area, rectangles[0]):
        rectangles += [marks, _read(cells, table)]
    return rectangles


def read_inputs(cells: CellReader, area: Area, function: str) -> dict[str, Entry] | None:
    """The stored inputs, read without the long tables.

    None unless they are that function's, and match their fingerprint.
    """
    try:
        head = _head(cells, area)
        places = [table for marks, table in _tables(cells, area, head) if marks[0][1] == _INPUTS]
    except DamagedResults:
        return None
    rows = _read(cells, places[0])[1:] if places else []
    if _fact(head, "function") != function or _fact(head, "fingerprint") != digest(rows):
        return None
    return {str(name): value for name, value in rows}


def read_stored(cells: CellReader, area: Area) -> StoredResults:
    """The results that are stored in an area. Raises DamagedResults if their layout or checksum is wrong."""
    head, *body = rectangles = read_rectangles(cells, area)
    if digest(chain(head[1:-1], *body)) != _fact(head, "checksum"):
        raise DamagedResults("their checksum does not match")
    return unpacked(rectangles, area.first)


def unpacked(rectangles: Sequence[Rows], first: Cell) -> StoredResults:
    """The results that the rectangles from `laid_out` hold. `first` is where they start, for messages."""
    head, *body = rectangles
    tables = {
        str(marks[0][1]): StudyTable([str(name) for name in rows[0]], rows[1:])
        for marks, rows in zip(body[::2], body[1::2], strict=True)
    }
    inputs = {str(name): value for name, value in tables.pop(_INPUTS).rows}
    failures = [(str(label), str(cause)) for label, cause in tables.pop(_FAILURES).rows]
    revision = _count(_fact(head, "revision"), first)
    return StoredResults(str(_fact(head, "function")), revision, failures, tables, inputs)


def _tables(cells: CellReader, area: Area, head: Rows) -> Iterator[tuple[Rows, Area]]:
    """Each table's mark, and the place of its headings and rows."""
    extent = _extent(area, head)
    if extent.overlap(area) != extent:
        raise DamagedResults(f"they fill {extent}, but the call gives only a part of that")
    start = area.first._replace(row=area.top + len(HEAD) + 1)
    while start.row <= extent.bottom:
        [[mark, _, height, width]] = marks = _read(cells, Area.starting_at(start, 1, NARROWEST))
        if mark != TABLE_MARK:
            raise DamagedResults(f"a table should start in {start}")
        size = _count(height, start) + 1, _count(width, start, 1)
        table = Area.starting_at(start._replace(row=start.row + 1), *size)
        if table.overlap(extent) != table:
            raise DamagedResults(f"the table in {start} has the wrong size")
        yield marks, table
        start = start._replace(row=table.bottom + 2)


def _head(cells: CellReader, area: Area) -> Rows:
    head = _read(cells, Area.starting_at(area.first, len(HEAD), 2))
    label, version = head[1]
    if label == "format" and isinstance(version, float) and version > FORMAT:
        raise NewerFormat(
            f"The results at {area.first} are in format {version:g}, from a newer betasheet. "
            "Update betasheet, or clear them to run the study again."
        )
    for row, (expected, (label, _)) in enumerate(zip(HEAD, head, strict=True), area.top):
        if label != expected:
            raise DamagedResults(f"{area.first._replace(row=row)} should say {expected}")
    return head


def _fact(head: Rows, label: str) -> Entry:
    return head[HEAD.index(label)][1]


def _extent(area: Area, head: Rows) -> Area:
    height, width = (_count(_fact(head, label), area.first, 1) for label in ("rows", "columns"))
    return Area.starting_at(area.first, height, width)


def _count(value: Entry, near: Cell, least: int = 0) -> int:
    if not isinstance(value, float) or not value.is_integer() or value < least:
        raise DamagedResults(f"a count is missing by {near}")
    return int(value)


def _read(cells: CellReader, area: Area) -> Rows:
    rows: Rows = [[None] * area.width for _ in range(area.height)]
    for (_, row, column), value in cells.values(area).items():
        rows[row - area.top][column - area.left] = value if isinstance(value, float) else str(value) or None
    return rows
