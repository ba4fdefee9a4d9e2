"""Reading cells and ranges as they are after recalculation."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import filterfalse

from betasheet.formula import arrays
from betasheet.formula.address import Area, Cell
from betasheet.formula.book import within
from betasheet.formula.direct import NotDirect
from betasheet.formula.function import check_size
from betasheet.formula.locator import Locator
from betasheet.formula.operands import Steps
from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import CellReader, Entry, ExcelTable, Formula, Iteration, VbaSource
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.scalars import ErrorValue, Scalar
from betasheet.formula.scheduler import Blocked, Scheduler
from betasheet.formula.symbols import Symbol, Term, trial
from betasheet.formula.tracing import TracingReader, pool
from betasheet.formula.values import Number, Value, constant

_AREAS_KEPT = 256


class RecalculatedCells(Scheduler):
    """A view of a workbook in which some cells are given other terms, and formulas are worked out when read.

    Formulas read it through the methods that give `Steps`. It is also a CellReader, if no cell is given a
    Symbol.
    """

    def __init__(
        self, cells: CellReader, given: Mapping[Cell, Term], recalculates: Callable[[Formula], bool]
    ) -> None:
        super().__init__(Locator.of(cells), [cell for cell in given if isinstance(given[cell], Symbol)])
        self._cells = cells
        self._tracing = cells if isinstance(cells, TracingReader) else None
        self.given = given
        self._recalculates = recalculates
        self.areas_read: dict[Area, None] = {}
        self._bands: dict[Area, Term] = {}

    @abstractmethod
    def _read_copies(self, area: Area) -> Steps[Term | None]:
        """The area as an array, if it is a long column of copies that can be worked out together."""

    @cached_property
    def largest_extent(self) -> tuple[int, int]:
        """The most rows, and the most columns, that any sheet uses."""
        extents = [self.extent(sheet) for sheet in self.sheet_names()]
        return max(extent.bottom for extent in extents), max(extent.right for extent in extents)

    def _single(self, place: Area) -> Term | Formula:
        if place.top != place.bottom or place.left != place.right:
            raise NotDirect
        cell = place.first
        if cell in self.given:
            return self.given[cell]
        formula = self._cells.formulas(place).get(cell)
        if formula is None or not self._recalculates(formula):
            return self._held(cell)
        result = self._results.get(formula)
        if result is None and formula not in self._active:
            return formula
        if result is None or isinstance(result, Blocked):
            raise NotDirect
        return _shown(formula, result, cell)

    def _held(self, cell: Cell) -> Term:
        """The host's value of a cell."""
        return (
            self._tracing.cell(cell) if self._tracing else constant(self._cells.values(cell.area).get(cell))
        )

    def prepare(self, area: Area) -> Steps[None]:
        """Work out the area's formulas now. Any that cannot be are reported when they are read."""
        for formula in self.formulas(area).values():
            if formula not in self._results and formula not in self._active and self._recalculates(formula):
                yield formula

    def read_cell(self, cell: Cell) -> Steps[Term]:
        """What one cell holds after recalculation."""
        if cell in self.given:
            return self.given[cell]
        formula = self._cells.formulas(cell.area).get(cell)
        if formula is None or not self._recalculates(formula):
            return self._held(cell)
        return _shown(formula, (yield from self.result(formula)), cell)

    def read_area(self, area: Area) -> Steps[Term]:
        """What an area holds after recalculation, as an array."""
        if area not in self._areas:
            check_size(area.height, area.width)
            if area.size == 1 and not self._tracing:
                return arrays.as_array((yield from self.read_cell(area.first)))
            term = yield from self._read_copies(area)
            if term is None:
                bands = area.bands(self.extent(area.sheet).bottom) if area.is_tall else None
                term = yield from self._read_bands(bands) if bands else self.array_of(area)
            if len(self._areas) >= _AREAS_KEPT:
                del self._areas[next(iter(self._areas))]
            self._areas[area] = term
        return self._areas[area]

    def _read_bands(self, bands: list[Area]) -> Steps[Term]:
        """The bands as one array. Those between the two ends are kept, as other ranges share them."""
        terms = []
        for position, band in enumerate(bands):
            term = self._bands.get(band) or (yield from self.array_of(band))
            if 0 < position < len(bands) - 1:
                self._bands[band] = term
            terms.append(term)
        return arrays.from_bands(terms)

    def read_independent_part(self, area: Area) -> Steps[tuple[Term, Value]]:
        """The area without the formulas that may wait on this one, and an array that marks those."""
        waiting = Precedents(self, [cell for formula in self._active for cell in formula.area.cells()])
        barred: dict[Cell, Scalar] = {}
        for cell, formula in self.formulas(area).items():
            if self._recalculates(formula):
                if formula not in self._active and not waiting.varies(formula):
                    yield from self.prepare(cell.area)
                if not isinstance(self._results.get(formula), Value | Symbol):
                    barred[cell] = 1.0
        wanted = [cell.area for cell in area.cells() if cell not in barred] if barred else [area]
        self._cells.expect(wanted)
        self.areas_read.update(dict.fromkeys(wanted))
        contents: dict[Cell, Scalar | Symbol] = {}
        for part in wanted:
            contents |= yield from self.contents(part)
        return arrays.from_cells(area, contents), trial(arrays.from_cells(area, barred))

    def array_of(self, area: Area, without: Collection[Cell] = ()) -> Steps[Term]:
        """The area as an array, read in one piece. The formulas in `without` are left blank."""
        if not self._tracing:
            contents = yield from self.contents(area, without)
            for cell in without:
                contents.pop(cell, None)
            return arrays.from_cells(area, contents)
        terms = yield from self._recalculated(area, without)
        varying = {cell: term for cell, term in terms.items() if isinstance(term, Symbol)}
        fixed = {cell: term for cell, term in terms.items() if cell not in varying}
        skipped = frozenset((*terms, *without))
        held, values = self._tracing.pooled(area, skipped) if len(terms) < area.size else ([], pool({}))
        return arrays.from_pool(area, [*held, *fixed], arrays.extended(values, [*fixed.values()]), varying)

    def _recalculated(self, area: Area, without: Collection[Cell]) -> Steps[dict[Cell, Term]]:
        """The area's cells for which the host's values do not stand."""
        terms = within(area, self.given)
        for cell, formula in self.formulas(area).items():
            if cell not in without and self._recalculates(formula):
                result = self._results.get(formula)
                if result is None or isinstance(result, Blocked):
                    result = yield from self.result(formula)
                terms[cell] = _shown(formula, result, cell)
        return terms

    def contents(self, area: Area, without: Collection[Cell] = ()) -> Steps[dict[Cell, Scalar | Symbol]]:
        """What the area's cells hold after recalculation. Formulas in `without` are not worked out."""
        terms = yield from self._recalculated(area, without)
        contents: dict[Cell, Scalar | Symbol] = {}
        if len(terms) < area.size:
            try:
                contents.update(self._cells.values(area))
            except CannotEvaluate:  # perhaps only for the cells that have other values here
                used = area.overlap(self.extent(area.sheet))
                for cell in filterfalse(terms.__contains__, used.cells() if used else ()):
                    contents.update(self._cells.values(cell.area))
        for cell, term in terms.items():
            contents[cell] = term if isinstance(term, Symbol) else term.scalar()
        return contents

    # The methods of a CellReader.

    def values(self, area: Area) -> Mapping[Cell, Scalar]:
        if not self.given and not self._cells.formulas(area):
            return self._cells.values(area)
        if isinstance(term := self._terms.get(area), Number):
            return {area.first: term.scalar()}
        try:
            contents = self.run(self.contents(area))
        except Unsupported as error:
            raise CannotEvaluate(f"This formula {error}.") from None
        return {
            cell: item for cell, item in contents.items() if item is not None and not isinstance(item, Symbol)
        }

    def formulas(self, area: Area) -> Mapping[Cell, Formula]:
        formulas = self._cells.formulas(area)
        if self.given:
            return {cell: formula for cell, formula in formulas.items() if cell not in self.given}
        return formulas

    def extent(self, sheet: str) -> Area:
        extent = self._cells.extent(sheet)
        for cell in self.given:
            if cell.sheet == sheet:
                extent = extent.joined(cell.area)
        return extent

    def sheet_names(self) -> Sequence[str]:
        return self._cells.sheet_names()

    def expect(self, areas: Iterable[Area]) -> None:
        self._cells.expect(areas)

    def defined_name(self, name: str, sheet: str) -> str | None:
        return self._cells.defined_name(name, sheet)

    def shows_percent(self, cell: Cell) -> bool:
        return self._cells.shows_percent(cell)

    def dates(self, area: Area) -> Sequence[Area]:
        return self._cells.dates(area)

    def merged(self, area: Area) -> Sequence[Area]:
        return self._cells.merged(area)

    def hides_rows(self, area: Area) -> bool:
        return self._cells.hides_rows(area)

    def tables(self) -> Sequence[ExcelTable]:
        return self._cells.tables()

    def date_system(self) -> int:
        return self._cells.date_system()

    def iteration(self) -> Iteration | None:
        return self._cells.iteration()

    def vba(self) -> VbaSource:
        return self._cells.vba()


def _shown(formula: Formula, result: Term, cell: Cell) -> Term:
    """What one of the formula's cells shows."""
    if formula.entry is Entry.PLAIN and (result.number is not None or result.shape is None):
        return result
    area = formula.area
    if formula.entry is Entry.SPILL and (result.shape or (1, 1)) != (area.height, area.width):
        return constant(ErrorValue.SPILL)
    return arrays.element(result, cell.row - area.top, cell.column - area.left)
