"""Iterative calculation: a circle of formulas as one step, which goes round until its cells settle."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from operator import itemgetter
from typing import TYPE_CHECKING

import numpy as np

from betasheet.formula import arrays
from betasheet.formula.address import Cell
from betasheet.formula.function import Function, Takes
from betasheet.formula.operands import Steps
from betasheet.formula.precedents import mentions
from betasheet.formula.program import Program
from betasheet.formula.reader import Formula, Iteration
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.symbols import Symbol, Term, apply, trial
from betasheet.formula.values import NUMBER, Floats, Value, constant, finite
from betasheet.work import spend

if TYPE_CHECKING:
    from betasheet.formula.evaluator import Evaluator

FEWEST_ROUNDS = 1000
"""The rounds that a circle gets even if the workbook allows fewer, as a host goes on when it recalculates."""
_SETTLED, _NEARLY_SETTLED = 1e-13, 1e-9  # the change in a round, over the largest of a cell's values
_SAME_END = 1e-3
_NUDGES, _TINY = (0.99, 1.01), 1e-9
_WORK_A_STEP = 1000

_Reads = Mapping[Formula, Sequence[Formula]]
_State = tuple[float, ...]
"""The values of the formulas at which a circle is broken."""
_Settling = Callable[[_State], _State | None]
"""Gives the values at which a circle settles from a start, or None if it does not."""


def settled(
    evaluator: "Evaluator",
    entry: Formula,
    limits: Iteration,
    is_worked_out: Callable[[Formula], bool],
    of_circle: "Callable[[Mapping[Cell, Term], frozenset[Formula]], Evaluator]",
) -> Steps[dict[Formula, Term]]:
    """The values at which a circle settles, for `entry` and enough other formulas of it to break it.

    `is_worked_out` is false for a formula whose value the host holds. `of_circle` makes an evaluator of the
    circle's formulas alone, with some cells given.
    """
    reads = _circle(evaluator, entry, is_worked_out)
    fed_back = _fed_back(entry, reads)
    if any(formula.area.size > 1 for formula in fed_back):
        raise Unsupported("is in a circle with an array formula, which cannot be iterated")
    given: dict[Cell, Term] = {}
    varying: list[tuple[Symbol, Symbol]] = []
    for cell in _read_from_outside(evaluator, reads, is_worked_out):
        term = yield from evaluator.read_cell(cell)
        given[cell] = Symbol(term.trial) if isinstance(term, Symbol) else constant(term.scalar())
        if isinstance(term, Symbol) and isinstance(stand_in := given[cell], Symbol):
            varying.append((term, stand_in))
    present = _present(evaluator, fed_back)
    states = [Symbol(constant(value or 1.0)) for value in present]
    cells = {formula.area.first: state for formula, state in zip(fed_back, states, strict=True)}
    inner = of_circle(given | cells, frozenset(reads))
    results = [arrays.element(inner.run(inner.result(formula))) for formula in fed_back]
    one_round = Program([*states, *(stand_in for _, stand_in in varying)], results)
    most, outside = max(limits.most, FEWEST_ROUNDS), [term for term, _ in varying]

    @cache
    def settled_from(start: _State) -> _State | None:
        found = _iterated(one_round, start, most).compute(*map(trial, outside))
        return None if found.errors.any() else tuple(found.numbers.ravel().tolist())

    @cache
    def is_guarded() -> bool:
        """Whether the circle keeps its cells from 0, as MAX(F, 0.1) does, or has no value there."""
        near_zero = np.tile([0.0, _TINY], (len(present), 1))
        at_zero, beside = _next_states(one_round, near_zero, _spread([*map(trial, outside)], 2)).T
        return bool(not np.isfinite(at_zero).all() or (at_zero.any() and (at_zero == beside).all()))

    start = _start(present, settled_from, must_forget=bool(varying) or not any(present))
    if start and (varying or not any(present)):
        ones = (1.0,) * len(start)
        if not any(present) and is_guarded() and _attracts(settled_from(ones), settled_from):
            start = ones  # with no value to go by, as from 0 it may stick at its guard
        if varying:
            start = _near_the_end(start, settled_from, from_one=is_guarded())
    if start is None:
        raise Unsupported(f"is in a circle with {entry.area.first} that does not settle at a number")
    outcome = apply(_iterated(one_round, start, most), *outside)
    return {formula: arrays.element(outcome, row, 0) for row, formula in enumerate(fed_back)}


def _start(present: _State, settled_from: _Settling, *, must_forget: bool) -> _State | None:
    """Where to start a circle, or None if it settles from nowhere. 1 serves a circle that divides by 0.

    A circle that a counter has stopped stays where it is, whatever it reads. So with `must_forget`, a fresh
    start that leads to the same values is preferred, and a circle whose values rest on its past is refused.
    """
    fresh = [(value,) * len(present) for value in (0.0, 1.0)]
    wanted = settled_from(present)
    if wanted and not must_forget:
        return present
    ends = {start: end for start in fresh if (end := settled_from(start))}
    if not ends:
        return present if wanted else None
    holds_any = len(ends) == len(fresh) and (0.0, 1.0) in zip(*ends.values(), strict=True)
    same = (
        start for start, end in ends.items() if np.allclose(end, wanted or end, rtol=_SAME_END, atol=_SETTLED)
    )
    if holds_any or not (start := next(same, None)):
        raise Unsupported("is in a circle whose values depend on where it started; use a solve row")
    return start


def _near_the_end(start: _State, settled_from: _Settling, *, from_one: bool) -> _State:
    """A start for the samples near where `start` leads, as a host goes on from the values that it shows.

    From 0, Bishop's factor of safety can meet a pole and settle at a false value. A circle that may remember
    keeps `start`. `from_one` starts no lower than 1, since small values may come of trial values such as 0.
    """
    end = settled_from(start)
    if end is None or not _attracts(end, settled_from):
        return start
    near = tuple(1.0 if from_one and 0 <= value < 1 else float(f"{value:.2g}") for value in end)
    return near if _is_at(settled_from(near), end) else start


def _attracts(end: _State | None, settled_from: _Settling) -> bool:
    """Whether the circle comes back to these values from both sides, and none may be a count or a flag."""
    if end is None or any(value and value.is_integer() for value in end):
        return False
    return all(_is_at(settled_from(tuple(value * by for value in end)), end) for by in _NUDGES)


def _is_at(found: _State | None, end: _State) -> bool:
    return found is not None and np.allclose(found, end, rtol=_NEARLY_SETTLED, atol=_SETTLED)


def _circle(evaluator: "Evaluator", entry: Formula, is_worked_out: Callable[[Formula], bool]) -> _Reads:
    """The formulas that both lead to `entry` and follow from it, each with those of them that it reads."""
    reads: dict[Formula, list[Formula]] = {}
    readers: dict[Formula, list[Formula]] = {entry: []}
    waiting = [entry]
    for formula in waiting:  # grows as we go
        areas = mentions(formula, evaluator.locator).areas
        found = (each for area in areas for each in evaluator.formulas(area).values())
        reads[formula] = list(filter(is_worked_out, dict.fromkeys(found)))
        for source in reads[formula]:
            if source not in readers:
                waiting.append(source)
            readers.setdefault(source, []).append(formula)
    members, waiting = set(), list(readers[entry])
    for formula in waiting:  # grows as we go
        if formula not in members:
            members.add(formula)
            waiting += readers[formula]
    unclear = (mentions(formula, evaluator.locator) for formula in members)
    if not members or any(each.roams or each.opaque for each in unclear):
        raise Unsupported("is in a circle whose cells cannot be told from its formulas; use a solve row")
    return {
        formula: [each for each in reads[formula] if each in members]
        for formula in reads
        if formula in members
    }


def _fed_back(entry: Formula, reads: _Reads) -> list[Formula]:
    """The formulas that a walk from `entry` comes back to. With those given, there is no circle."""
    found, path, done = {entry: None}, {entry: iter(reads[entry])}, set()
    while path:
        formula = next(reversed(path))
        source = next(path[formula], None)
        if source is None:
            done.add(formula)
            del path[formula]
        elif source in path:
            found[source] = None
        elif source not in done:
            path[source] = iter(reads[source])
    return list(found)


def _read_from_outside(
    evaluator: "Evaluator", reads: _Reads, is_worked_out: Callable[[Formula], bool]
) -> Iterator[Cell]:
    """The cells outside the circle that it reads, and for which the host's values do not stand."""
    for area in dict.fromkeys(area for each in reads for area in mentions(each, evaluator.locator).areas):
        yield from filter(area.holds, evaluator.given)
        yield from (
            cell
            for cell, each in evaluator.formulas(area).items()
            if each not in reads and is_worked_out(each)
        )


def _present(evaluator: "Evaluator", formulas: Sequence[Formula]) -> _State:
    def value(formula: Formula) -> float:
        try:
            held = evaluator.stored.values(formula.area).get(formula.area.first)
        except CannotEvaluate:
            held = None
        return held if isinstance(held, float) else 0.0

    return tuple(map(value, formulas))


def _iterated(one_round: Program, start: _State, most: int) -> Function:
    """A function of what the circle reads, which gives a column of its settled values, or else #NUM!."""

    def compute(*outside: Value) -> Value:
        samples = max((each.numbers.size for each in outside), default=1)
        states = np.repeat(np.reshape(start, (-1, 1)), samples, axis=1)
        return finite(_go_round(one_round, states, _spread(outside, samples), most)[:, None])

    # Programs tell their steps apart by name.
    return Function(f"circle {hash(one_round)} from {start}, {most}", compute, (Takes.RANGE,), repeat=1)


def _spread(outside: Sequence[Value], samples: int) -> list[Value]:
    return [each.rearranged(lambda part: np.broadcast_to(np.ravel(part), samples)) for each in outside]


def _go_round(one_round: Program, states: Floats, outside: list[Value], most: int) -> Floats:
    """The states where the program gives them back, or NaN for a sample where it never does."""
    results = np.full(states.shape, np.nan)
    going, largest = np.arange(states.shape[1]), abs(states)
    for left in range(most, 0, -1):
        spend(one_round.cost * len(going) + _WORK_A_STEP * one_round.size)
        after = _next_states(one_round, states, outside)
        largest = np.maximum(largest, abs(after))
        allowed = (_SETTLED if left > 1 else _NEARLY_SETTLED) * largest
        is_settled = (abs(after - states) <= allowed).all(axis=0)
        results[:, going[is_settled]] = after[:, is_settled]
        states, goes_on = after, ~is_settled & np.isfinite(after).all(axis=0)
        if not goes_on.any():
            break
        if not goes_on.all():
            going, states, largest = going[goes_on], states[:, goes_on], largest[:, goes_on]
            outside = [each.rearranged(itemgetter(goes_on)) for each in outside]
    return results


def _next_states(one_round: Program, states: Floats, outside: Sequence[Value]) -> Floats:
    if all(each.all_numbers for each in outside):  # which the machine can take
        return one_round(np.vstack([states, *(each.numbers for each in outside)]))
    found = one_round.results([*map(Value, states), *outside])
    numbers = (np.where(each.kinds == NUMBER, each.numbers, np.nan) for each in found)
    return np.array([np.broadcast_to(each, states.shape[1]) for each in numbers])
