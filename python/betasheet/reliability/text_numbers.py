"""Finds a number that is stored as text where a formula needs a number, and Excel gives no error."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from operator import attrgetter

from betasheet.caches import cached
from betasheet.formula.address import LAST_COLUMN, LAST_ROW, Area, Cell
from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import CellReader
from betasheet.formula.refusals import CannotEvaluate
from betasheet.formula.scalars import Scalar
from betasheet.reliability.held.repeats import some_of
from betasheet.sheet.tables.numbers import looks_numeric
from betasheet.sheet.tables.units import unit_after_number
from betasheet.sheet.tables.words import quoted

_YEAR = re.compile(r"(19|20)\d\d")
_MAKE_IT_A_NUMBER = "Make it a number."
_MODELS_KEPT, _TEXTS_KEPT = 32, 1024


def text_number_warnings(
    cells: CellReader,
    upstream: Precedents,
    tied: Collection[Cell],
    so_far: Sequence[str],
    matters: Callable[[Sequence[Cell]], bool],
    subject: str = "g",
) -> Iterator[str]:
    """A warning if SUM or its kin passes over such text, or a comparison takes it to exceed any number.

    The arguments are as for `fixed_slip_warnings`.
    """
    stacks, texts = _unconverted(upstream), {}
    if not stacks or any(each.endswith(_MAKE_IT_A_NUMBER) for each in so_far):
        return
    cells.expect([stack[0].joined(stack[-1]) for stack in stacks])
    for stack in stacks:
        values = _values(cells, stack)
        found = {cell: each for cell, each in values.items() if isinstance(each, str) and _is_a_number(each)}
        texts.update({cell: text for cell, text in found.items() if not _is_heading(cell, stack[0], values)})
    suspects = sorted(texts.keys() - set(tied))
    if suspects and matters(suspects):
        yield (
            f"{subject} reads text such as {quoted(texts[suspects[0]])} in {some_of(suspects)}. SUM, MIN and "
            f"their kin pass over text, and a comparison puts it above every number. {_MAKE_IT_A_NUMBER}"
        )


@cached(_TEXTS_KEPT)
def _is_a_number(text: str) -> bool:
    """Whether a text is a number, alone or with a unit."""
    return looks_numeric(text) or unit_after_number(text) is not None


def _is_heading(cell: Cell, area: Area, values: Mapping[Cell, Scalar]) -> bool:
    """Whether a text heads the numbers of its column or row in an area.

    A year may head a whole column or row, as in SUM(K:K). A depth or an age such as "28 days" may head any.
    """
    text = str(values[cell])
    if (parts := unit_after_number(text)) and (parts[1].is_length or parts[1].is_time):
        down, across = area.height > 1, area.width > 1
    elif _YEAR.fullmatch(text.strip()):
        down, across = area.height == LAST_ROW, area.width == LAST_COLUMN
    else:
        return False
    return (down and cell == min(other for other in values if other.column == cell.column)) or (
        across and cell == min(other for other in values if other.row == cell.row)
    )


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
