"""The steps at which a formula goes one way or another: extremes, conditions and lookups.

Only the steps and their constants are looked at, never trial values, so equal programs have the same forks.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product
from typing import NamedTuple, TypeAlias

import numpy as np

from betasheet.formula import arrays
from betasheet.formula.branching.rounding import fixed_number, rounding_step, unrounded_order
from betasheet.formula.library import BUILT_IN
from betasheet.formula.symbols import Symbol, Term, ancestry, apply
from betasheet.formula.values import FALSE, OMITTED, ONE, TRUE, ZERO, Value, constant

Guard: TypeAlias = tuple[Term, Term]
"""Two terms, of which the first must be no more than the second."""

MarksByTable: TypeAlias = dict[tuple[Term, str, float], list[Term]]
"""The marks of tables that have been read, by table, function and direction. Many lookups share one."""

_MOST_CELLS = 256
_MOST_OPTIONS = 32
ORDERS = ("<", "<=", ">", ">=")
EQUALITIES = ("=", "<>")
_WRAPPERS = ("result", "as array")
LOOKUPS = frozenset({"VLOOKUP", "HLOOKUP", "LOOKUP", "MATCH", "XLOOKUP", "XMATCH"})
KEY_POSITIONS = {**dict.fromkeys(LOOKUPS, 0), "CHOOSE": 0, "indexed": 2}
MAY_FORK = LOOKUPS | {
    *("MIN", "MAX", "MINA", "MAXA", "SMALL", "LARGE", "MEDIAN", "ABS", "SIGN"),
    *(*ORDERS, "CHOOSE", "indexed"),
}
"""The functions that fork by themselves."""
_MAY_JOIN = frozenset({"*", *EQUALITIES, "AND", "OR", "NOT"})


class ForkOption(NamedTuple):
    """One way that a fork can go."""

    term: Term
    """What then stands for the fork's value, or for its key."""
    guards: tuple[Guard, ...]
    """What holds wherever the formula goes this way."""
    cell: tuple[int, int] | None = None
    """In an array of conditions, the one cell that `term` stands for."""


@dataclass(frozen=True, eq=False)
class Fork:
    """A step that goes one way or another, as the inputs vary."""

    symbol: Symbol
    options: tuple[ForkOption, ...]
    jumps: bool
    """Whether its value can jump from one option to the next, as that of MIN cannot."""
    key: int | None = None
    """For a lookup, the position of the argument that an option stands for."""


def fork_at(symbol: Symbol, tables: MarksByTable) -> Fork | None:
    """The fork that this step is, or None if it is none, or has too many options to tell apart."""
    name, key = symbol.name, None
    if name not in MAY_FORK and name not in _MAY_JOIN:
        return None
    if _is_condition(symbol):
        options = list(_truths(symbol))
    elif symbol.shape not in (None, (1, 1)):
        return None
    elif name in ("ABS", "SIGN"):
        number = unwrapped(symbol.arguments[0])
        up, down = (number, apply(BUILT_IN["NEGATE"], number)) if name == "ABS" else (ONE, constant(-1.0))
        options = [ForkOption(up, ((ZERO, number),)), ForkOption(down, ((number, ZERO),))]
    elif (key := KEY_POSITIONS.get(name)) is not None:
        options = list(_rows(symbol, symbol.arguments[key], tables))
    else:
        options = list(_ranked(symbol))
    jumps = name not in ("ABS", "MIN", "MAX", "MINA", "MAXA", "SMALL", "LARGE", "MEDIAN")
    return Fork(symbol, tuple(options), jumps, key) if len(options) > 1 else None


def unwrapped(term: Term) -> Term:
    """The term without the steps that only pass one value from cell to cell."""
    while isinstance(term, Symbol) and term.shape in (None, (1, 1)):
        if term.name in _WRAPPERS or (term.name == "element" and term.arguments[0].shape == (1, 1)):
            term = term.arguments[0]
        else:
            break
    return term


def _cell(term: Term, row: int, column: int) -> Term:
    """One cell of an array, as the term that was put there if that can be seen."""
    if term.shape is None:
        return unwrapped(term)
    if isinstance(term, Value):
        return term.element(row, column).rearranged(lambda part: part.reshape(()))
    (height, width), parts = term.shape, term.arguments
    row, column = min(row, height - 1), min(column, width - 1)
    if term.name in _WRAPPERS:
        return _cell(parts[0], row, column)
    if term.name == "stack":
        return unwrapped(parts[1 + row * width + column])
    if term.name == "arrange" and isinstance(layout := parts[0], Value) and (pool := parts[1].shape):
        place = int(layout.numbers[row, column, 0])
        return _cell(parts[1], 0, place) if place < pool[1] else unwrapped(parts[2 + place - pool[1]])
    if term.name in ("HSTACK", "VSTACK") and all(part.shape in (None, (1, 1)) for part in parts):
        return _cell(parts[row + column], 0, 0)
    return arrays.element(term, row, column)


def number_cells(terms: Sequence[Term]) -> list[Term]:
    """The cells of these arguments that may be numbers, or none if they are too many."""
    shapes = [term.shape or (1, 1) for term in terms]
    if sum(map(math.prod, shapes)) > _MOST_CELLS:
        return []
    cells = (
        _cell(term, *at)
        for term, shape in zip(terms, shapes, strict=True)
        for at in product(*map(range, shape))
    )
    return [cell for cell in cells if isinstance(cell, Symbol) or cell.all_numbers]


def _ranked(symbol: Symbol) -> Iterator[ForkOption]:
    """The options of MIN and its kin: each cell as the result, with each set of the others below it."""
    name, given = symbol.name.removesuffix("A"), symbol.arguments
    if name not in ("MIN", "MAX", "SMALL", "LARGE", "MEDIAN"):
        return
    cells = number_cells(given[:1] if name in ("SMALL", "LARGE") else given)
    k, count = fixed_number(given[-1]) if name in ("SMALL", "LARGE") else 1.0, len(cells)
    rank = (count - 1) / 2 if name == "MEDIAN" else k - 1 if name in ("MIN", "SMALL") else count - k
    if rank not in range(count):
        return
    if 0 < rank < count - 1 and count * math.comb(count - 1, int(rank)) > _MOST_OPTIONS:
        return
    for place, cell in enumerate(cells):
        others = [at for at in range(count) if at != place]
        for below in map(set, combinations(others, int(rank))):
            guards = tuple((cells[at], cell) if at in below else (cell, cells[at]) for at in others)
            yield ForkOption(cell, guards)


def _is_condition(term: Term) -> bool:
    """Whether the term is true or false by the order of numbers. A product of conditions is their AND."""
    if not isinstance(term, Symbol):
        return False
    if term.name == "*" and term.shape is None:
        # The right-hand side first, as a long product leans to the left.
        return all(_is_condition(unwrapped(part)) for part in reversed(term.arguments))
    if term.name in EQUALITIES and term.shape is None:
        # A rounded number equals a fixed one over a whole step.
        sides = [unwrapped(side) for side in term.arguments]
        return any(map(rounding_step, sides)) and any(math.isfinite(fixed_number(side)) for side in sides)
    return term.name in ORDERS or (term.name in ("AND", "OR", "NOT") and term.shape is None)


def _truths(symbol: Symbol) -> Iterator[ForkOption]:
    if (shape := symbol.shape) and math.prod(shape) > _MOST_CELLS:
        return
    outcomes = (ONE, ZERO) if symbol.name == "*" else (TRUE, FALSE)
    for at in np.ndindex(shape) if shape else [None]:
        for outcome in outcomes:
            for guards in _cases(symbol, outcome is outcomes[0], at or (0, 0)):
                if guards:
                    yield ForkOption(outcome, guards, at and (at[0], at[1]))


def _cases(term: Term, truth: bool, at: Sequence[int] = (0, 0)) -> list[tuple[Guard, ...]]:
    """The sets of guards, any one of which makes the condition true, or false."""
    if isinstance(term, Value):
        return [()] if bool(term.numbers.all()) == truth else []
    if not _is_condition(term):
        return [()]
    if term.name in ORDERS:
        left, right = (_cell(side, at[0], at[1]) for side in term.arguments)
        low, high = (left, right) if term.name.startswith("<") == truth else (right, left)
        return [(unrounded_order(low, high, strict=term.name.endswith("=") != truth),)]
    if term.name in EQUALITIES:
        left, right = map(unwrapped, term.arguments)
        differ = (term.name == "<>") == truth
        guards = unrounded_order(left, right, strict=differ), unrounded_order(right, left, strict=differ)
        return [(guard,) for guard in guards] if differ else [guards]
    if term.name == "NOT":
        return _cases(unwrapped(term.arguments[0]), not truth)
    parts = [cell for part in term.arguments for cell in (number_cells([part]) if part.shape else [part])]
    each = [_cases(unwrapped(part), truth) for part in parts]
    if (term.name == "OR") == truth:
        return [case for cases in each for case in cases][:_MOST_OPTIONS]
    return [sum(cases, ()) for cases in islice(product(*each), _MOST_OPTIONS)]


def _rows(symbol: Symbol, key: Term, tables: MarksByTable) -> Iterator[ForkOption]:
    """The options of a lookup: its key at each row's mark, which stands for all keys up to the next."""
    if isinstance(key, Value) or key.shape:
        return
    marks, upwards = _marks(symbol, tables)
    key = unwrapped(key)
    is_exact = symbol.name in LOOKUPS and lookup_direction(symbol) == 0
    rows = list(zip(marks, marks if is_exact else [*marks[1:], None], strict=False))
    if is_exact and rows:
        yield ForkOption(key, ((ZERO, ONE),))  # the key may be in no row, so it is also left free
    if len(rows) > _MOST_OPTIONS:
        # Not all may be searched, and the narrowest are those that a sample would miss.
        rows.sort(key=lambda row: _width(*row))
    for mark, end in rows:
        guards = [unrounded_order(*((mark, key) if upwards else (key, mark)))]
        if end is not None:
            guards.append(unrounded_order(*((key, end) if upwards else (end, key)), strict=not is_exact))
        yield ForkOption(mark, tuple(guards))


def _width(mark: Term, end: Term | None) -> float:
    """How far a row runs, to two digits so that even rows keep their order. It is infinite if unknown."""
    width = math.nan if end is None else abs(fixed_number(end) - fixed_number(mark))
    return math.inf if math.isnan(width) else float(f"{width:.2g}")


def _marks(symbol: Symbol, tables: MarksByTable) -> tuple[list[Term], bool]:
    """The keys at which a lookup moves to its next row, and whether they rise.

    An exact match has them only if its key is rounded.
    """
    name, given = symbol.name, symbol.arguments
    if name not in LOOKUPS:
        index = given[0] if name == "CHOOSE" else given[2]
        count = len(given) - 1 if name == "CHOOSE" else fixed_number(given[1])
        # An index that comes from a lookup or a condition has its forks there.
        is_chosen = any(step.name in LOOKUPS or _is_condition(step) for step in ancestry([index]))
        if is_chosen or not count <= _MOST_CELLS:
            return [], True
        return [*map(arrays.count, range(1, int(count) + 1))], True
    height, width = given[1].shape or (1, 1)
    across = name == "HLOOKUP" or (name != "VLOOKUP" and width > height)
    direction = lookup_direction(symbol)
    if direction == 0 and rounding_step(unwrapped(given[0])):
        direction = 1
    if direction not in (-1, 1) or (width if across else height) > _MOST_CELLS:
        return [], True
    if known := tables.get((given[1], name, direction)):
        return known, direction > 0
    places = [(0, at) for at in range(width)] if across else [(at, 0) for at in range(height)]
    marks = number_cells([_cell(given[1], *place) for place in places])
    if all(isinstance(mark, Value) for mark in marks):
        marks.sort(key=lambda mark: direction * fixed_number(mark))
    elif name.startswith("X") and direction < 0:
        marks.reverse()  # these take a table in any order, which is most likely rising
    tables[given[1], name, direction] = marks
    return marks, direction > 0


def lookup_direction(symbol: Symbol) -> float:
    """1 if a lookup takes the last mark at or below its key, -1 at or above, and 0 for an exact match."""
    name = symbol.name
    position = {"MATCH": 2, "XMATCH": 2, "XLOOKUP": 4}.get(name, 3)
    mode = symbol.arguments[position] if position < len(symbol.arguments) else None
    if name.startswith("X"):
        return 0.0 if mode is None or mode is OMITTED else -fixed_number(mode)
    direction = 1.0 if mode is None else float(np.sign(fixed_number(mode)))
    return direction if name == "MATCH" else abs(direction)
