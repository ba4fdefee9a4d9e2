"""Values on their way between VBA and a formula."""

from collections.abc import Callable, Iterator

from betasheet.formula import arrays
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.vba.containers import check_count
from betasheet.formula.vba.data import (
    BLANK_DATUM,
    Array,
    Datum,
    Range,
    RunTimeError,
    VbaValue,
    from_sheet,
    single_value,
)
from betasheet.formula.vba.ranges import contents
from betasheet.formula.vba.states import Recorder


def _rows(array: Array, settled: Callable[[VbaValue], VbaValue]) -> Iterator[list[VbaValue]]:
    items = [settled(item) for item in array.items]
    if len(array.bounds) == 2:
        height = array.sizes[0]
        yield from (items[row::height] for row in range(height))
    elif all(isinstance(item, Array) and len(item.bounds) == 1 for item in items):
        yield from ([*map(settled, item.items)] for item in items if isinstance(item, Array))
    else:
        yield items


def to_sheet(recorder: Recorder, held: VbaValue) -> Term:
    """A value, an array or a range's contents, as a formula takes it. One dimension makes a row."""
    held = recorder.settled(held)
    if isinstance(held, Range):
        return to_sheet(recorder, contents(recorder, held))
    if isinstance(held, Datum):
        return held.term
    if not isinstance(held, Array) or held.fields is not None or len(held.bounds) > 2 or not held.items:
        raise RunTimeError
    rows = list(_rows(held, lambda item: single_value(item) or recorder.settled(item)))
    cells = [to_sheet(recorder, item) for row in rows for item in row]
    if len(set(map(len, rows))) > 1 or not cells or any(cell.shape for cell in cells):
        raise RunTimeError
    return recorder.step(arrays.STACK, arrays.count(len(rows[0])), *cells)


def from_formula(recorder: Recorder, term: Term) -> VbaValue:
    """What a formula or a worksheet function gives, as VBA takes it. A single row has one dimension."""
    if term.shape is None:
        return from_sheet(term)
    height, width = term.shape
    check_count(height * width)
    items: list[VbaValue] = [
        cell_of(recorder, term, row, column) for column in range(width) for row in range(height)
    ]
    return Array("variant", ((1, width),) if height == 1 else ((1, height), (1, width)), items)


def cell_of(recorder: Recorder, term: Term, row: int, column: int) -> Datum:
    """One cell of an array. Beyond it are the blank cells that were cut from a whole column."""
    height, width = term.shape or (1, 1)
    if row >= height or column >= width:
        return BLANK_DATUM
    if isinstance(term, Symbol) and term.name == "stack":
        return from_sheet(term.arguments[1 + row * width + column])
    datum = from_sheet(recorder.step(arrays.ELEMENT, term, arrays.count(row), arrays.count(column)))
    return datum._replace(kind=from_sheet(term).kind) if isinstance(term, Symbol) else datum
