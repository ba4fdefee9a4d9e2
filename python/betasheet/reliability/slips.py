"""Slips in g's own formulas that give a number and no error, so that the sheet does not show them."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

from betasheet.caches import cached
from betasheet.formula.address import Cell
from betasheet.formula.branching.forks import lookup_direction, unwrapped
from betasheet.formula.precedents import Mentions
from betasheet.formula.program import Program
from betasheet.formula.scalars import Scalar, as_text
from betasheet.formula.symbols import Symbol, Term, ancestry
from betasheet.formula.values import Value
from betasheet.sheet.tables.words import quoted

_RIGHT_ANGLE = 90.0
_GIVE_RADIANS = frozenset({"RADIANS", "ASIN", "ACOS", "ATAN", "ATAN2"})
_DEEPEST_ANGLE, _MOST_ARGUMENTS = 6, 4
_APPROXIMATE = frozenset({"VLOOKUP", "HLOOKUP", "LOOKUP", "MATCH"})
OF_ANGLES = frozenset({"SIN", "COS", "TAN"})
WATCHED = _APPROXIMATE | OF_ANGLES
GIVES_RADIANS = re.compile(r"RADIANS|PI\(|A(TAN|SIN|COS)", re.IGNORECASE)
USE_RADIANS = "For degrees, use RADIANS inside it."
SORT_IT = "Sort the table, or ask for an exact match."
_BRANCHES = frozenset({"IF", "IFS", "CHOOSE", "SWITCH"})
_KEPT = 32


def slip_warnings(program: Program, inputs: Sequence[float]) -> Iterator[str]:
    """Warnings of an angle in degrees and of a lookup in an unsorted table. `inputs` are the medians."""
    if not _has_suspects(program):
        return
    steps = ancestry(program.terms)
    if angles := [step for step in steps if _may_take_degrees(step)]:
        found = Program(program.inputs, [step.arguments[0] for step in angles])(np.array(inputs)[:, None])
        for step, angle in zip(angles, found[:, 0].tolist(), strict=True):
            if looks_like_degrees(angle):
                yield degrees_warning(step.cell, step.name, angle)
                break
    for step, before, after in islice(_unsorted(steps), 1):
        yield unsorted_warning(step.cell, step.name, before, after)


def has_branches(mentioned: Mentions) -> bool:
    """Whether a formula makes a choice, which may guard against what looks like a slip in it."""
    return any(call.name in _BRANCHES for call in mentioned.calls)


def looks_like_degrees(angle: float) -> bool:
    """Whether an angle is over a full turn in radians, but under a right angle in degrees."""
    return math.tau < abs(angle) < _RIGHT_ANGLE


def degrees_warning(cell: Cell | None, function: str, angle: float) -> str:
    return f"{cell or 'g'} takes {function} of {angle:.3g} radians. {USE_RADIANS}"


def unsorted_warning(cell: Cell | None, function: str, before: Scalar, after: Scalar) -> str:
    return (
        f"{cell or 'g'} uses {function} on a table that is not in rising order, as "
        f"{quoted(as_text(after))} follows {quoted(as_text(before))}. It may find the wrong row. {SORT_IT}"
    )


@cached(_KEPT)
def _has_suspects(program: Program) -> bool:
    # The steps are never kept: they name cells, and equal programs may come from different ones.
    steps = [step for function, _, _, step in program.steps if function.name in WATCHED]
    return any(map(_may_take_degrees, steps)) or any(_unsorted(steps))


def _unsorted(steps: Iterable[Symbol]) -> Iterator[tuple[Symbol, Scalar, Scalar]]:
    """Each approximate lookup, with two marks of its table that are out of order."""
    lookups = {(step.name, *step.arguments[1:2]): step for step in steps if _is_approximate(step)}
    return ((step, *pair) for step in lookups.values() for pair in out_of_order(_marks(step)))


def _is_approximate(step: Symbol) -> bool:
    return step.name in _APPROXIMATE and lookup_direction(step) == 1


def _may_take_degrees(step: Symbol) -> bool:
    """Whether it is SIN or COS of a variable, or TAN of a little arithmetic. Other sines may be waves."""
    if step.name not in OF_ANGLES or step.shape:
        return False
    angle = unwrapped(step.arguments[0])
    return (
        _is_simple(angle, _DEEPEST_ANGLE)
        if step.name == "TAN"
        else isinstance(angle, Symbol) and not angle.function
    )


def _is_simple(term: Term, depth: int) -> bool:
    """Whether a term is a few steps from the variables, none of which turns degrees into radians."""
    if not isinstance(term, Symbol) or not term.function:
        return True
    return (
        depth > 0
        and term.name not in _GIVE_RADIANS
        and all(_is_simple(each, depth - 1) for each in term.arguments[:_MOST_ARGUMENTS])
    )


def _marks(lookup: Symbol) -> Sequence[Scalar]:
    """The row or column that a lookup searches, if that is fixed."""
    table = lookup.arguments[1]
    if not isinstance(table, Value) or not table.shape:
        return []
    rows = table.grid()
    return rows[0] if searches_across(lookup.name, *table.shape) else [row[0] for row in rows]


def searches_across(function: str, height: int, width: int) -> bool:
    """Whether a lookup searches the first row of a table of this size, and not the first column."""
    return function == "HLOOKUP" or (function != "VLOOKUP" and width > height)


def out_of_order(marks: Sequence[Scalar]) -> Iterator[tuple[Scalar, Scalar]]:
    """Each pair of successive marks of one kind, in which the second is the lesser."""
    numbers = [mark for mark in marks if isinstance(mark, float)]
    # Among numbers, a text is a heading.
    texts = [] if numbers else [mark for mark in marks if isinstance(mark, str) and mark]
    yield from (pair for pair in pairwise(numbers) if pair[1] < pair[0])
    yield from (pair for pair in pairwise(texts) if pair[1].lower() < pair[0].lower())
