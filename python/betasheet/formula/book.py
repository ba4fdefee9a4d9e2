"""A workbook's contents, held in memory."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from itertools import product
from typing import Any, TypeVar

from betasheet.formula.address import Area, Cell, new_tuple
from betasheet.formula.reader import Entry, ExcelTable, Formula, Iteration, VbaSource
from betasheet.formula.scalars import Scalar

_Content = TypeVar("_Content")
_NameKey = tuple[str | None, str]
_FEW_CELLS = 64


def within(area: Area, contents: Mapping[Cell, _Content]) -> dict[Cell, _Content]:
    """The part of `contents` in the area, by whichever search is shorter."""
    if area.size > len(contents):
        return {cell: content for cell, content in contents.items() if area.holds(cell)}
    if area.size <= _FEW_CELLS:
        return _among_few(area, contents)
    # The same, with every loop in C.
    places = product([area.sheet], range(area.top, area.bottom + 1), range(area.left, area.right + 1))
    cells = list(map(partial(new_tuple, Cell), filter(contents.__contains__, places)))
    return dict(zip(cells, map(contents.__getitem__, cells), strict=True))


def _among_few(area: Area, contents: Mapping[Any, _Content]) -> dict[Cell, _Content]:
    """As `within`. A plain tuple finds a cell, so none is made for an empty place."""
    sheet, top, left, bottom, right = area
    places = product((sheet,), range(top, bottom + 1), range(left, right + 1))
    return {new_tuple(Cell, place): contents[place] for place in places if place in contents}


class Freshness(Enum):
    """What a file says of the results that are stored in it."""

    CALCULATED = auto()
    BUT_FOR_TABLES = auto()  # calculation is automatic, except for data tables
    MANUAL = auto()
    PENDING = auto()  # it asks to be calculated on opening, or was saved half way through


@dataclass
class Book:
    """A CellReader over dictionaries. Add cells through `put` and `enter`, which keep the extents."""

    sheets: list[str]
    stored: dict[Cell, Scalar] = field(default_factory=dict)
    """The typed values, and the results stored for formulas. A blank is left out, never stored as None."""
    filled: dict[Cell, Formula] = field(default_factory=dict)
    """For every cell of every formula's area, that formula."""
    names: dict[_NameKey, str] = field(default_factory=dict)
    """Formula text by (sheet, name as spelled). The sheet is None for a name of the whole workbook."""
    table_list: list[ExcelTable] = field(default_factory=list)
    percent_cells: set[Cell] = field(default_factory=set, compare=False)
    date_cells: set[Cell] = field(default_factory=set, compare=False)
    merged_areas: list[Area] = field(default_factory=list, compare=False)
    hidden_rows: frozenset[tuple[str, int]] = frozenset()
    freshness: Freshness = field(default=Freshness.CALCULATED, compare=False)
    iterates: Iteration | None = None
    read_vba: Callable[[], VbaSource] = field(default=VbaSource, compare=False)
    """Gives the VBA, which few calculations need."""
    dates_from_1904: bool = False
    _extents: dict[str, Area] = field(default_factory=dict, compare=False)
    _indexed: list[_NameKey] = field(default_factory=list, compare=False)
    _spellings: dict[_NameKey, _NameKey] = field(default_factory=dict, compare=False)

    def copy(self) -> "Book":
        return Book(
            [*self.sheets],
            {**self.stored},
            {**self.filled},
            {**self.names},
            [*self.table_list],
            {*self.percent_cells},
            {*self.date_cells},
            [*self.merged_areas],
            self.hidden_rows,
            self.freshness,
            self.iterates,
            self.read_vba,
            self.dates_from_1904,
            {**self._extents},
        )

    def put(self, cell: Cell, value: Scalar) -> None:
        """Store a value, leaving the cell's formula if it has one."""
        if value is None:
            self.stored.pop(cell, None)
        else:
            self.stored[cell] = value
            self.extend_to(cell)

    def enter(self, formula: Formula) -> None:
        """Put a formula in every cell of its area, without calculating it."""
        for cell in formula.area.cells():
            self.filled[cell] = formula
        self.extend_to(cell)

    def remove(self, formula: Formula, *, keep_values: bool = False) -> None:
        """Take a formula out of its cells, with their stored values unless `keep_values` is set."""
        for cell in formula.area.cells():
            self.filled.pop(cell, None)
            if not keep_values:
                self.stored.pop(cell, None)

    def all_formulas(self) -> list[Formula]:
        plain = Entry.PLAIN
        return [
            formula
            for cell, formula in self.filled.items()
            if formula.entry is plain or cell == formula.area.first
        ]

    def extend_to(self, cell: Cell) -> None:
        """Make its sheet's extent cover a cell."""
        extent = self._extents.get(cell.sheet)
        if extent is None or cell.row > extent.bottom or cell.column > extent.right:
            sheet, _, _, bottom, right = self.extent(cell.sheet)
            self._extents[sheet] = Area(sheet, 1, 1, max(bottom, cell.row), max(right, cell.column))

    def sheet_names(self) -> Sequence[str]:
        return self.sheets

    def extent(self, sheet: str) -> Area:
        return self._extents.get(sheet) or Area(sheet, 1, 1, 1, 1)

    def formulas(self, area: Area) -> Mapping[Cell, Formula]:
        if area.top == area.bottom and area.left == area.right:
            cell = area.first
            formula = self.filled.get(cell)
            return {cell: formula} if formula else {}
        return self._within(area, self.filled)

    def values(self, area: Area) -> Mapping[Cell, Scalar]:
        if area.top == area.bottom and area.left == area.right:
            cell = area.first
            value = self.stored.get(cell)
            return {} if value is None else {cell: value}
        return self._within(area, self.stored)

    def _within(self, area: Area, contents: Mapping[Cell, _Content]) -> dict[Cell, _Content]:
        if area.size <= _FEW_CELLS:
            return _among_few(area, contents)
        used = area.overlap(self.extent(area.sheet))
        return within(used, contents) if used else {}

    def expect(self, areas: Iterable[Area]) -> None:
        """Do nothing, as every cell is in memory already."""

    def defined_name(self, name: str, sheet: str) -> str | None:
        if self._indexed != list(self.names):
            self._indexed = list(self.names)
            self._spellings = {(scope, known.lower()): (scope, known) for scope, known in self.names}
        key = self._spellings.get((sheet, name.lower())) or self._spellings.get((None, name.lower()))
        return self.names[key] if key else None

    def shows_percent(self, cell: Cell) -> bool:
        return cell in self.percent_cells

    def dates(self, area: Area) -> Sequence[Area]:
        return [cell.area for cell in sorted(filter(area.holds, self.date_cells))]

    def merged(self, area: Area) -> Sequence[Area]:
        return [each for each in self.merged_areas if each.overlap(area)]

    def hides_rows(self, area: Area) -> bool:
        return any(sheet == area.sheet and area.top <= row <= area.bottom for sheet, row in self.hidden_rows)

    def tables(self) -> Sequence[ExcelTable]:
        return self.table_list

    def date_system(self) -> int:
        return 1904 if self.dates_from_1904 else 1900

    def iteration(self) -> Iteration | None:
        return self.iterates

    def vba(self) -> VbaSource:
        return self.read_vba()
