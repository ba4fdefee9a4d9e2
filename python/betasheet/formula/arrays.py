"""Arrays of terms: building them from cells, taking them apart, and applying a function across them."""

from collections.abc import Mapping, Sequence
from operator import itemgetter

import numpy as np

from betasheet.caches import cached
from betasheet.formula.address import Area, Cell
from betasheet.formula.coercion import blanks_to_zero
from betasheet.formula.function import Function, Takes, check_size
from betasheet.formula.scalars import ErrorValue, Scalar
from betasheet.formula.symbols import Symbol, Term, apply
from betasheet.formula.values import NUMBER, Value, array, assembled, constant, error_where, joined
from betasheet.formula.words import Words

_MAX_LIFTED_CELLS = 100_000


def _whole(value: Value) -> int:
    return int(value.numbers.item(0))


def _arrange(layout: Value, known: Value, *varying: Value) -> Value:
    """An array in which each number of `layout` picks a known value or, after those, a varying one."""
    if not all(cell.all_numbers for cell in varying):
        return _picked(layout, known, assembled(varying, 1, len(varying)))
    # The usual case. Kinds and labels are then alike for all samples, and are not copied for each.
    fixed, places = _with_gaps(layout, known, len(varying))
    numbers = fixed.numbers.repeat(max(cell.numbers.size for cell in varying), axis=2)
    for place, cell in zip(places, varying, strict=True):
        numbers[place] = cell.numbers
    kinds = np.broadcast_to(fixed.kinds, numbers.shape) if fixed.kinds.ndim else fixed.kinds
    words = fixed.words and Words(np.broadcast_to(fixed.words.codes, numbers.shape), fixed.words.vocabulary)
    return Value(numbers, kinds, words)


def _lay_out(layout: Value, known: Value) -> Value:
    positions = layout.numbers[..., 0].astype(np.intp)
    return known.rearranged(lambda part: part[0][positions])


def _picked(layout: Value, known: Value, varying: Value) -> Value:
    positions = layout.numbers[..., 0].astype(np.intp)
    return joined([known, varying], np.hstack).rearranged(lambda part: part[0][positions])


@cached(32)
def _with_gaps(layout: Value, known: Value, gaps: int) -> tuple[Value, list[tuple[int, int]]]:
    """The array with 0 for each varying cell, and the row and column of each in turn."""
    positions = layout.numbers[..., 0]
    rows, columns = np.unravel_index(positions.argsort(axis=None)[-gaps:], positions.shape)
    places = list(zip(rows.tolist(), columns.tolist(), strict=True))
    return _picked(layout, known, Value(np.zeros((1, gaps, 1)))), places


def _pad(value: Value, height: Value, width: Value) -> Value:
    """An array filled out to a larger size with #N/A, as in Excel. A single row or column repeats."""
    rows, columns = value.numbers.shape[:2]
    down = np.arange(_whole(height) if rows > 1 else 1)[:, None]
    across = np.arange(_whole(width) if columns > 1 else 1)
    padded = value.rearranged(lambda part: part[np.minimum(down, rows - 1), np.minimum(across, columns - 1)])
    return error_where(((down >= rows) | (across >= columns))[..., None], ErrorValue.NA, padded)


def _fill(value: Value, height: Value, width: Value) -> Value:
    shape = (_whole(height), _whole(width))
    return value.rearranged(lambda part: np.broadcast_to(part, (*shape, part.shape[-1])))


def _with_rows(column: Value, rows: Value, *cells: Value) -> Value:
    parts, top = [], 0
    for row, cell in zip(rows.numbers.ravel().astype(int).tolist(), cells, strict=True):
        parts += [column.rearranged(itemgetter(slice(top, row))), cell.as_array()]
        top = row + 1
    parts.append(column.rearranged(itemgetter(slice(top, None))))
    return joined([part for part in parts if len(part.numbers)], np.concatenate)


_WITH_ROWS = Function("with rows", _with_rows)
STACK = Function("stack", lambda width, *cells: assembled(cells, len(cells) // _whole(width), _whole(width)))
_AS_ARRAY = Function("as array", Value.as_array, kernel=lambda numbers: numbers.reshape(1, 1, -1))
_ONE_ABOVE_ANOTHER = Function("bands", lambda *bands: joined(bands, np.concatenate))
_ARRANGE = Function("arrange", _arrange)
_LAY_OUT = Function("lay out", _lay_out)
_EXTEND = Function("extend", lambda pool, *cells: array([[*pool.grid()[0], *map(Value.scalar, cells)]]))
_FILL = Function("fill", _fill)
_RESULT = Function("result", blanks_to_zero, kernel=lambda numbers: numbers, on_floats=float)
_PAD = Function("pad", _pad)
ELEMENT = Function("element", lambda value, row, column: value.element(_whole(row), _whole(column)))


def count(number: int) -> Value:
    """A whole number as a constant Value."""
    return constant(float(number))


def from_cells(area: Area, contents: Mapping[Cell, Scalar | Symbol]) -> Term:
    """The area as an array. Cells missing from `contents` are blank."""
    if area.size == 1:
        content = contents.get(area.first)
        return as_array(content if isinstance(content, Symbol) else constant(content))
    known = {cell: content for cell, content in contents.items() if not isinstance(content, Symbol)}
    varying = {cell: content for cell, content in contents.items() if isinstance(content, Symbol)}
    return from_pool(area, list(known), array([[None, *known.values()]]), varying)


def extended(pool: Term, cells: Sequence[Term]) -> Term:
    """A pool, as `from_pool` takes it, with these fixed values after its own."""
    return apply(_EXTEND, pool, *cells) if cells else pool


def from_pool(area: Area, known: Sequence[Cell], pool: Term, varying: Mapping[Cell, Symbol]) -> Term:
    """The area as an array. `pool` is one row: a blank for the empty cells, then the values of `known`."""
    check_size(area.height, area.width)
    if len(varying) == area.size == 1:
        return as_array(varying[area.first])
    if len(varying) == area.size:
        return apply(STACK, count(area.width), *map(varying.__getitem__, sorted(varying)))
    layout = np.zeros((area.height, area.width, 1))
    if placed := [*known, *varying]:
        rows, columns = [cell.row - area.top for cell in placed], [cell.column - area.left for cell in placed]
        layout[rows, columns, 0] = np.arange(1, len(placed) + 1)
    return apply(_ARRANGE if varying else _LAY_OUT, Value(layout), pool, *varying.values())


def without_blanks(term: Term) -> Term:
    """The term with 0 for each blank, as a formula's result shows it."""
    has_none = (
        term.is_numeric or term.function is _RESULT if isinstance(term, Symbol) else term.kinds is NUMBER
    )
    return term if has_none else apply(_RESULT, term)


def as_array(term: Term) -> Term:
    """The term as an array: a single value becomes an array of one cell."""
    return term if term.shape else apply(_AS_ARRAY, term)


def stacked(cells: Sequence[Term], width: int) -> Term:
    """An array of this width, from single values row by row."""
    return apply(STACK, count(width), *cells)


def from_bands(bands: Sequence[Term]) -> Term:
    """One array made of these arrays, each above the next."""
    return apply(_ONE_ABOVE_ANOTHER, *bands)


def with_rows(column: Term, cells: Mapping[int, Term]) -> Term:
    """The column with these cells in place of some of its rows, which count from 0 and are in order."""
    return apply(_WITH_ROWS, column, array([list(map(float, cells))]), *cells.values())


def element(term: Term, row: int = 0, column: int = 0) -> Term:
    """One cell of an array, counting from 0. A term that is no array is returned as it is."""
    return term if term.shape is None else apply(ELEMENT, term, count(row), count(column))


def padded(term: Term, height: int, width: int) -> Term:
    """The term filled out with #N/A to this size. A single row, column or value is left to repeat."""
    if term.shape is None or (term.shape[0] in (1, height) and term.shape[1] in (1, width)):
        return term
    return apply(_PAD, term, count(height), count(width))


def filling(term: Term, height: int, width: int) -> Term:
    """The term as a fixed array formula of this size shows it."""
    if (height, width) == (1, 1):
        return element(term)
    return apply(_FILL, padded(as_array(term), height, width), count(height), count(width))


@cached(256)
def _for_each_element(function: Function, lifted: tuple[int, ...], height: int, width: int) -> Function:
    def at(row: int, column: int, arguments: Sequence[Value]) -> Value:
        each = [
            argument.element(row, column) if position in lifted else argument
            for position, argument in enumerate(arguments)
        ]
        return function.compute(*each).element(0, 0)

    def compute(*arguments: Value) -> Value:
        cells = [at(row, column, arguments) for row in range(height) for column in range(width)]
        return assembled(cells, height, width)

    return Function(f"{function.name} for each of {lifted}", compute)


def call(function: Function, arguments: Sequence[Term]) -> Term:
    """Apply a function, element by element where it takes one value and is given an array."""
    shapes = {
        position: shape
        for position, argument in enumerate(arguments)
        if (shape := argument.shape) and function.takes_at(position) in (Takes.SCALAR, Takes.FIXED)
    }
    if not shapes:
        return apply(function, *arguments)
    height, width = (max(sizes) for sizes in zip(*shapes.values(), strict=True))
    fitted = list(arguments)
    for position in shapes:
        one_cell = (height, width) == (1, 1)
        fitted[position] = element(fitted[position]) if one_cell else padded(fitted[position], height, width)
    if function.elementwise or (height, width) == (1, 1):
        check_size(height, width)
        return apply(function, *fitted)
    check_size(height, width, _MAX_LIFTED_CELLS)
    return apply(_for_each_element(function, tuple(shapes), height, width), *fitted)


def sample_count(value: Value) -> int:
    """How many samples a value has. One that they all share has 1."""
    return value.numbers.shape[-1] if value.numbers.ndim else 1
