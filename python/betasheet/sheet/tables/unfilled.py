"""Results that are only a formula, filled on beside cells that hold no data."""

from collections.abc import Iterator, Sequence

from betasheet.formula.address import Area, Cell
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import mentions
from betasheet.formula.reader import CellReader, Formula
from betasheet.formula.refusals import CannotEvaluate
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import is_blank
from betasheet.sheet.tables.words import listed

_MOST_TRIED, _LONGEST_CHAIN = 20, 3
_MOST_READ = 16  # cells, for one result


def unfilled_results(
    values: Lines, lines: Sequence[int], numbers: Sequence[float], noun: str
) -> Iterator[str]:
    """A warning of formulas that make a result out of empty cells. `noun` is what a result is called.

    Such a result is 0, or else whatever the last formula of the list gives.
    """
    cells = values.block.cells
    if cells is None:
        return
    zeros = [at for at, number in enumerate(numbers) if number == 0][-_MOST_TRIED:]
    last = len(numbers) - 1

    def sources(places: Sequence[int]) -> dict[Cell, Cell]:
        tried = {cell: numbers[at] == 0 for at in places if (cell := values.cell(lines[at], 0))}
        found = {cell: _empty_input(cells, cell, values.across, is_zero) for cell, is_zero in tried.items()}
        return {cell: source for cell, source in found.items() if source}

    found = sources(zeros)
    if numbers[last] and sources([last]):
        found |= sources([at for at, number in enumerate(numbers) if number == numbers[last]][-_MOST_TRIED:])
    if found:
        first = min(found)
        yield (
            f"Worked out from an empty cell such as {found[first]}, but counted as a {noun}: "
            f"{listed([str(cell) for cell in sorted(found)])}. Clear the formula, or type the real result."
        )


def _empty_input(cells: CellReader, cell: Cell, across: bool, is_zero: bool, depth: int = 0) -> Cell | None:
    """An empty cell that a formula takes its data from, or None if it has data.

    For a result that `is_zero`, one empty input is enough, unless a typed 0 may be the cause.
    """
    formula = cells.formulas(cell.area).get(cell)
    areas = _own_areas(cells, formula, across) if formula and depth < _LONGEST_CHAIN else []
    if sum(area.size for area in areas) > _MOST_READ:
        return None
    cells.expect(areas)
    empty = []
    for area in areas:
        try:
            filled = {each: value for each, value in cells.values(area).items() if not is_blank(value)}
        except CannotEvaluate:
            return None
        if not filled:
            empty.append(area.first)
        elif area.size == 1 and (
            source := _empty_input(cells, area.first, across, filled[area.first] == 0, depth + 1)
        ):
            empty.append(source)
        elif not is_zero or 0.0 in filled.values():
            return None
    return empty[0] if empty else None


def _own_areas(cells: CellReader, formula: Formula, across: bool) -> list[Area]:
    """The areas that a formula reads, less the constants that it shares with the formula before it."""
    locator, (sheet, row, column) = Locator.of(cells), formula.area.first
    read = mentions(formula, locator)
    if formula.area.size > 1 or read.roams or read.opaque or read.links:
        return []
    before = Cell(sheet, row, column - 1) if across else Cell(sheet, row - 1, column)
    other = cells.formulas(before.area).get(before) if before.area.on_sheet else None
    shared = mentions(other, locator).areas if other else ()
    return [area for area in dict.fromkeys(read.areas) if area not in shared]
