"""Finds a number that is stored as text where g needs a number, and Excel gives no error."""

import re
from collections.abc import Iterator, Mapping
from operator import attrgetter

from betasheet.caches import cached
from betasheet.formula.address import LAST_COLUMN, LAST_ROW, Area, Cell
from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import CellReader
from betasheet.formula.refusals import CannotEvaluate
from betasheet.formula.scalars import Scalar
from betasheet.reliability.held.probe import Probe
from betasheet.reliability.held.repeats import some_of
from betasheet.sheet.tables.numbers import looks_numeric
from betasheet.sheet.tables.words import quoted

_YEAR = re.compile(r"(19|20)\d\d")
_MODELS_KEPT = 32


def text_number_warnings(probe: Probe, upstream: Precedents) -> Iterator[str]:
    """A warning if SUM or its kin passes over such text, or a comparison takes it to exceed any number."""
    stacks, texts = _unconverted(upstream), {}
    probe.cells.expect([stack[0].joined(stack[-1]) for stack in stacks])
    for stack in stacks:
        values = _values(probe.cells, stack)
        found = {cell: each for cell, each in values.items() if isinstance(each, str) and looks_numeric(each)}
        texts.update({cell: text for cell, text in found.items() if not _is_year(cell, stack[0], values)})
    cells = sorted(texts.keys() - set(probe.states.tied_cells))
    if cells and probe.moves_g(cells):
        yield (
            f"g reads text such as {quoted(texts[cells[0]])} in {some_of(cells)}. SUM, MIN and their kin "
            "pass over text, and a comparison puts it above every number. Make it a number."
        )


def _is_year(cell: Cell, area: Area, values: Mapping[Cell, Scalar]) -> bool:
    """Whether a cell holds a year that heads a whole column or row, as in SUM(K:K)."""
    if not _YEAR.fullmatch(str(values[cell]).strip()):
        return False
    if area.height == LAST_ROW:
        return cell == min(other for other in values if other.column == cell.column)
    return area.width == LAST_COLUMN and cell == min(other for other in values if other.row == cell.row)


def _values(cells: CellReader, stack: list[Area]) -> dict[Cell, Scalar]:
    """The values in areas that are each below the last, less any area that cannot be worked out."""
    try:
        return dict(cells.values(stack[0].joined(stack[-1])))
    except CannotEvaluate:  # g has a value, so this is in a branch that it does not take
        return {cell: item for area in stack if stack[1:] for cell, item in _values(cells, [area]).items()}


@cached(_MODELS_KEPT)
def _unconverted(upstream: Precedents) -> list[list[Area]]:
    """The areas where text is not turned into a number, in stacks that can each be read at once."""
    areas = {area for each in upstream.formulas.values() for area in each.unconverted}
    stacks: list[list[Area]] = []
    for area in sorted(areas, key=attrgetter("sheet", "left", "right", "top", "bottom")):
        sheet, top, left, _, right = area
        last = stacks[-1][-1] if stacks else None
        if last and (last.sheet, last.bottom + 1, last.left, last.right) == (sheet, top, left, right):
            stacks[-1].append(area)
        else:
            stacks.append([area])
    return stacks
