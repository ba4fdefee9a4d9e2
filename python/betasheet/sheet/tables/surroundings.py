"""The cells around a range, which show whether it stops short of its table."""

from collections.abc import Iterable
from typing import TypeAlias

from betasheet.formula.address import LAST_COLUMN, LAST_ROW, Area, Cell
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import mentions
from betasheet.formula.reader import CellReader, Formula
from betasheet.formula.scalars import Scalar
from betasheet.formula.syntax import Name, OperatorChain, Reference
from betasheet.sheet.block import Block, Place
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import is_nothing

_MOST_COPIES = 4

Content: TypeAlias = Scalar | Formula
"""What was typed in a cell: a value, or a formula that is not calculated."""


def typed_at(lines: Lines, places: Iterable[Place]) -> dict[Place, Content]:
    """What is typed at each line and column, which may lie outside the block. Empty cells are left out.

    A formula there is never calculated, as it may be the call itself or depend on it.
    """
    cells = lines.block.cells
    wanted: dict[Place, Cell] = {
        place: cell for place in places if (cell := lines.cell(*place)) and cell.area.on_sheet
    }
    if cells is None or not wanted:
        return {}
    rows, columns = [cell.row for cell in wanted.values()], [cell.column for cell in wanted.values()]
    box = next(iter(wanted.values())).area
    box = box._replace(top=min(rows), left=min(columns), bottom=max(rows), right=max(columns))
    formulas = cells.formulas(box)
    if formulas:
        typed = [cell.area for cell in wanted.values() if cell not in formulas]
        cells.expect(typed)
    else:
        typed = [box]
    values = {cell: value for area in typed for cell, value in cells.values(area).items()}
    return {
        place: formulas.get(cell) or values[cell]
        for place, cell in wanted.items()
        if cell in formulas or not is_nothing(values.get(cell))
    }


def typed_in(cells: CellReader, area: Area) -> dict[Cell, Content]:
    """What is typed in each filled cell of a small area. As in `typed_at`, no formula is calculated."""
    sheet, top, left, bottom, right = area
    if top > LAST_ROW or left > LAST_COLUMN:
        return {}
    if bottom > LAST_ROW or right > LAST_COLUMN:
        return typed_in(cells, Area(sheet, top, left, min(bottom, LAST_ROW), min(right, LAST_COLUMN)))
    formulas = cells.formulas(area)
    if not formulas:
        return dict(cells.values(area))
    # Whole columns where they have no formula, as each read takes time.
    typed, start = list[Area](), left
    for column in sorted({cell.column for cell in formulas}):
        if start < column:
            typed.append(Area(sheet, top, start, bottom, column - 1))
        rows = (row for row in range(top, bottom + 1) if (sheet, row, column) not in formulas)
        typed += [Area(sheet, row, column, row, column) for row in rows]
        start = column + 1
    if start <= right:
        typed.append(Area(sheet, top, start, bottom, right))
    cells.expect(typed)
    return {**formulas, **{cell: value for part in typed for cell, value in cells.values(part).items()}}


def headings_of(lines: Lines, column: int, heading_lines: Iterable[int]) -> dict[int, str]:
    """A column's texts on these lines, by line. If it has none, a text just before the range stands in."""
    found: dict[int, Content] = {line: lines.values[line][column] for line in heading_lines}
    if not any(isinstance(text, str) for text in found.values()):
        found = {-1: typed_at(lines, [(-1, column)]).get((-1, column))}
    return {line: text for line, text in found.items() if isinstance(text, str)}


def copied_value(block: Block, content: Content) -> Scalar:
    """A typed value, or the one that a formula such as =A4 copies. None for any other formula."""
    for _ in range(_MOST_COPIES):
        if not isinstance(content, Formula):
            return content
        if block.cells is None:
            break
        read = mentions(content, Locator.of(block.cells))
        if read.calls or len(read.areas) != 1 or read.areas[0].size != 1:
            break
        (area,) = read.areas
        content = block.cells.formulas(area).get(area.first) or block.cells.values(area).get(area.first)
    return None


def empty_source(
    block: Block, cell: Cell, *, may_be_empty_sum: bool = False, links: int = _MOST_COPIES
) -> Cell | None:
    """An empty cell that this cell's formula takes for 0, as =K9 and =K9*C3 do, or None if there is none.

    A sum such as =K1+K2 may have terms that are left empty. If it `may_be_empty_sum`, they all may be.
    The empty cell may lie behind as many further formulas as `links`.
    """
    cells = block.cells
    if cells is None or (formula := cells.formulas(cell.area).get(cell)) is None:
        return None
    locator = Locator.of(cells)
    read = mentions(formula, locator)
    areas = () if read.calls else read.areas
    empty = list[Cell]()
    for area in (area for area in areas if area.size == 1):
        if not cells.formulas(area):
            empty += [] if cells.values(area) else [area.first]
        elif links and cells.values(area).get(area.first) == 0:
            source = empty_source(block, area.first, may_be_empty_sum=may_be_empty_sum, links=links - 1)
            empty += [source] if source else []
    if not empty:
        return None
    tree = locator.tree(formula)
    is_sum = isinstance(tree, OperatorChain) and all(
        sign == "+" and isinstance(term, Reference | Name) for sign, term in (("+", tree.first), *tree.rest)
    )
    return None if is_sum and (may_be_empty_sum or len(empty) < len(areas)) else empty[0]
