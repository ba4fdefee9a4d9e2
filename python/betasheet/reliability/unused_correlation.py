"""Finds correlations that are typed beside or under the variables table, but are not given to the call."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, takewhile
from typing import NamedTuple

from betasheet.formula.address import Area, Cell
from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import CellReader, Formula
from betasheet.probability import JointDistribution
from betasheet.reliability.left_out import typed_near
from betasheet.reliability.tables.variables import VariablesTable
from betasheet.sheet.call import Call
from betasheet.sheet.tables.surroundings import Content, copied_value, typed_in

# Where a matrix or a list may start. Every call without a correlation reads these, so they are kept small.
_ROWS_UNDER, _ROWS_BESIDE, _COLUMNS_BESIDE = 6, 4, 8
_LARGEST = 60  # rows and columns of a matrix that are looked at
_ESTIMATES = ("CORREL(", "PEARSON(")
_MAY_BE_A_LABEL = re.compile("corr|rho|ρ", re.IGNORECASE)


class _Entry(NamedTuple):
    """A correlation other than 0, between two variables."""

    first: str
    second: str
    cell: Cell
    is_alone: bool = False
    """Whether it has only a label, and so is in no range that a call could take."""


def unused_correlation(
    call: Call,
    table: VariablesTable,
    joint: JointDistribution,
    used: frozenset[str],
    upstream: Precedents | None = None,
) -> Iterator[str]:
    """A warning if a call has no correlation, though one between two `used` variables is typed nearby.

    A g whose `upstream` has that cell deals with the correlation itself.
    """
    area = call.arguments["variables"]
    if call.arguments.get("correlation") is not None or not isinstance(area, Area) or len(used) < 2:
        return
    key = (unused_correlation, call.identity("variables"))
    for first, second, cell, is_alone in call.calculation.once(key, lambda: list(_entries_near(call, table))):
        random = {joint.names[row] for row in joint.random_rows.tolist()}
        if {first, second} <= used & random and not (upstream and upstream.reaches(cell)):
            what = "a row of the two names and that number" if is_alone else "its range"
            yield (
                f"{cell} looks like a correlation of {first} and {second}, but the call has none. Give "
                f"{what} as the argument correlation or, for independent variables, give an empty cell."
            )
            return


def _entries_near(call: Call, table: VariablesTable) -> Iterator[_Entry]:
    cells, area = call.cells, table.lines.block.area
    if area is None:
        return
    sheet, top, left, bottom, right = area
    top = max(table.start.row - 2 if table.start else top, 1)
    for zone in (
        Area(sheet, top, right + 1, top + _ROWS_BESIDE - 1, right + _COLUMNS_BESIDE),
        Area(sheet, bottom + 1, left, bottom + _ROWS_UNDER, right),
    ):
        typed = typed_near(call, zone)
        for cell, content in typed.items():
            _, row, column = cell
            if content == 1:
                if typed.get(Cell(sheet, row + 1, column + 1)) == 1:
                    yield from _bare_matrix(cells, table, cell)
            elif _name(table, content) and _name(table, typed.get(Cell(sheet, row, column + 1))):
                yield from _after_names(cells, table, cell)
            elif isinstance(content, str) and _MAY_BE_A_LABEL.search(content):
                yield from _after_label(table, typed, cell, content)


def _after_label(
    table: VariablesTable, typed: Mapping[Cell, Content], start: Cell, label: str
) -> Iterator[_Entry]:
    """The single correlation that follows a label such as "Correlation c-phi"."""
    content = typed.get(cell := start._replace(column=start.column + 1))
    if 0 < abs(_number(table, content) or 0) < 1 or _is_estimate(content):
        from betasheet.reliability.correlation_labels import named_pair

        if pair := named_pair(label, [row.name for row in table.inputs]):
            yield _Entry(*pair, cell, is_alone=True)


def _is_estimate(content: Content) -> bool:
    return isinstance(content, Formula) and content.text.upper().startswith(_ESTIMATES)


def _name(table: VariablesTable, content: Content) -> str | None:
    """The variable that a cell names, as typed text or as a reference to the table's own cell."""
    if isinstance(content, Formula):
        return table.names_by_address.get(content.text.replace("$", ""))
    return name if isinstance(content, str) and (name := content.strip()) in table.names else None


def _after_names(cells: CellReader, table: VariablesTable, start: Cell) -> Iterator[_Entry]:
    """The entries of the matrix that a run of names heads, or of the line of a list that it starts."""
    sheet, top, left = start
    size = min(len(table.rows), _LARGEST)
    typed = typed_in(cells, Area(sheet, top, max(left - 1, 1), top + size, left + size))

    def names_at(places: Iterator[tuple[int, int]]) -> list[str]:
        found = (_name(table, typed.get(Cell(sheet, *place))) for place in places)
        return list(filter(None, takewhile(bool, found)))

    if names_at(iter([(top, left - 1)])):
        return  # the run starts earlier
    across = names_at((top, column) for column in count(left))
    down = names_at((row, left - 1) for row in count(top + 1))
    after = Cell(sheet, top, left + 2)
    if len(across) == 2 and across[0] != across[1] and 0 < abs(_number(table, typed.get(after)) or 0) < 1:
        yield _Entry(across[0], across[1], after)
    else:
        first = Cell(sheet, top + 1, left)
        yield from _matrix(table, typed, first, down or across, across, is_labelled=bool(down))


def _bare_matrix(cells: CellReader, table: VariablesTable, first: Cell) -> Iterator[_Entry]:
    """The entries of a matrix without names that has a row for each variable, as in Low's sheets."""
    names = [row.name for row in table.inputs]
    (sheet, top, left), size = first, len(names)
    if size > _LARGEST:
        return
    typed = typed_in(cells, Area(sheet, max(top - 1, 1), max(left - 1, 1), top + size, left + size))
    if typed.get(Cell(sheet, top + size, left + size)) == 1:
        return
    entries = _matrix(table, typed, first, names, names, is_labelled=False)
    before = (Cell(sheet, top + at, left - 1) for at in range(size))
    above = (Cell(sheet, top - 1, left + at) for at in range(size))
    own = table.lines.block.area  # whose last column, such as Unit, labels no matrix
    down, across = (
        [text for cell in side if isinstance(text := typed.get(cell), str) and not (own and own.holds(cell))]
        for side in (before, above)
    )
    if entries and len(down) == size == len(across):
        from betasheet.reliability.correlation_labels import are_of_other_things

        if are_of_other_things(down, across, names):
            return
    yield from entries


def _matrix(
    table: VariablesTable,
    typed: Mapping[Cell, Content],
    first: Cell,
    down: Sequence[str],
    across: Sequence[str],
    *,
    is_labelled: bool,
) -> list[_Entry]:
    """The entries from the `first` cell on, or none if those cells cannot be a correlation matrix."""
    entries, numbers = [], dict[frozenset[str], float]()
    for row, one in enumerate(down, first.row):
        for column, other in enumerate(across, first.column):
            content = typed.get(cell := Cell(first.sheet, row, column))
            number = _number(table, content)
            if one == other:
                if number != 1 and not (is_labelled and number is None):
                    return []
            elif number:
                if abs(number) >= 1 or numbers.setdefault(frozenset((one, other)), number) != number:
                    return []
                entries.append(_Entry(one, other, cell))
            elif _is_estimate(content):
                entries.append(_Entry(one, other, cell))
    return entries


def _number(table: VariablesTable, content: Content) -> float | None:
    value = copied_value(table.lines.block, content)
    return value if isinstance(value, float) else None
