"""Finds the quantity that a design or sweep changes typed again, in a cell that stays as it is."""

from collections.abc import Collection, Iterator

from betasheet.formula.address import Area, Cell
from betasheet.formula.reader import CellReader
from betasheet.reliability.held.probe import Probe
from betasheet.reliability.held.repeats import some_of
from betasheet.sheet.tables.surroundings import Content, typed_in
from betasheet.sheet.tables.words import folded

_LABEL_CELLS = 3  # such as a description, a symbol and a unit


def typed_twice_warnings(
    probe: Probe, change: Cell, present: float, changed: Collection[Cell]
) -> Iterator[str]:
    """A warning if g reads another typed cell with the number and the label of `change`.

    `changed` are all the cells that the call sets.
    """
    cells, compiled = probe.cells, probe.states.compiled
    if compiled is None:
        return
    meant = {*changed, *probe.states.tied_cells}
    singles = [area for area in compiled.upstream.areas if area.size == 1 and area.first not in meant]
    typed = [area for area in singles if not cells.formulas(area)]
    cells.expect(typed)
    equal = [area.first for area in typed if cells.values(area).get(area.first) == present]
    if not equal or not (label := _label(cells, change)):
        return
    twins = [cell for cell in equal if _label(cells, cell) == label and not _of_another(cells, change, cell)]
    if twins := [cell for cell in twins if probe.moves_g([cell])]:
        yield (
            f"{change} is changed, but g also reads {present:.6g} typed under the same label in "
            f"{some_of(twins)}, which is not. Make that refer to {change.address}, or add fixed=ok if it is "
            "another quantity."
        )


def _label(cells: CellReader, cell: Cell) -> list[str]:
    """The texts just before a number, or else the one above it. In a row of numbers, it has none."""
    sheet, row, column = cell
    typed = typed_in(cells, Area(sheet, max(row - 1, 1), max(column - _LABEL_CELLS, 1), row, column + 1))
    texts = list[str]()
    for step in range(1, _LABEL_CELLS + 1):
        content = typed.get(Cell(sheet, row, column - step))
        if isinstance(content, str):
            texts.append(folded(content))
        elif content is not None:
            # The words after another number may be its unit, or this cell's own label.
            del texts[1:]
            break
        elif texts:
            break
    if texts:
        return [] if isinstance(typed.get(Cell(sheet, row, column + 1)), float) else texts
    above = typed.get(Cell(sheet, row - 1, column))
    return [folded(above)] if isinstance(above, str) else []


def _of_another(cells: CellReader, first: Cell, second: Cell) -> bool:
    """Whether two cells are in like blocks with unlike numbers, such as those of two layers."""

    def content(cell: Cell) -> Content:
        return typed_in(cells, cell.area).get(cell) if min(cell.row, cell.column) > 0 else None

    for down, across in ((-1, 0), (1, 0), (0, -1), (0, 1)):
        one, other = (Cell(each.sheet, each.row + down, each.column + across) for each in (first, second))
        own, theirs = content(one), content(other)
        differ = isinstance(own, float) and isinstance(theirs, float) and own != theirs
        if differ and (label := _label(cells, one)) and label == _label(cells, other):
            return True
    return False
