"""A loop whose turns depend on the variables, as one step that holds a Program for a turn."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import attrgetter, itemgetter

import numpy as np
from numpy.typing import NDArray

from betasheet.errors import InputError
from betasheet.formula.arrays import sample_count
from betasheet.formula.program import Program
from betasheet.formula.refusals import Unsupported
from betasheet.formula.scalars import Scalar
from betasheet.formula.symbols import ModelParameter, Symbol, Term
from betasheet.formula.values import NUMBER, ONE, TEXT, TRUE, Value, assembled, choose, constant, joined
from betasheet.formula.vba.data import BOOLEAN, EMPTY, ERROR, NUMERIC, STRING
from betasheet.formula.vba.steps import StepFamily

MOST_TURNS = 20_000
UNFINISHED = -1
"""The way out of a sample that is still going round after the most turns, or would be."""
_USUAL_TURNS = 10
_EXAMPLES: dict[int, tuple[Scalar, ...]] = {
    BOOLEAN: (False, True),
    EMPTY: (None,),
    STRING: ("",),
    NUMERIC | ERROR: (0.0,),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class LoopStep(StepFamily):
    """The step that takes each sample round a loop until it leaves.

    It takes whether a sample enters, the carried values, and the others that a turn reads. It gives one row:
    the number of the way by which the sample left, and the carried values then.
    """

    body: Program
    """From TRUE and the step's other arguments, to the way out, or 0 to go on, and the carried values."""
    examples: tuple[tuple[Scalar, ...], ...]
    """For each carried value, something of each kind that it may be."""
    most: int


def present(term: Term) -> Value:
    """A term's value at the trial values, without pinning it. It must decide nothing."""
    return (
        term.trial if isinstance(term, Symbol) else term.plain if isinstance(term, ModelParameter) else term
    )


def loop_step(
    inputs: Sequence[Symbol], outputs: Sequence[Term], kinds: Sequence[int], most: int
) -> tuple[LoopStep, list[Term]]:
    """The step for a turn from the inputs to the outputs, and the terms from outside that the turn reads.

    The first input is the oldest of the turn's symbols.
    """
    found, waiting = set[Symbol](), list(outputs)
    for term in waiting:  # grows as we go
        if isinstance(term, Symbol) and term.serial > inputs[0].serial and term not in found:
            found.add(term)
            waiting += term.arguments
    inside: dict[Term, Symbol] = {each: each for each in inputs}
    outside: dict[Term, Symbol] = {}

    def twin(term: Term) -> Term:
        if term not in inside and term not in outside and isinstance(term, Symbol | ModelParameter):
            outside[term] = Symbol(present(term))
        return inside.get(term) or outside.get(term, term)

    for symbol in sorted(found, key=attrgetter("serial")):
        if any(each in inside for each in symbol.arguments):
            inside[symbol] = Symbol(symbol.trial, symbol.function, tuple(map(twin, symbol.arguments)))
    results = list(map(twin, outputs))
    body = Program([*inputs, *outside.values()], results)
    step = LoopStep(
        f"VBA loop:{body.fingerprint.hex()} {list(kinds)} {most}",
        partial(_run, body, most),
        repeats=_USUAL_TURNS * body.cost,
        body=body,
        examples=tuple(
            tuple(each for bits, some in _EXAMPLES.items() if kind & bits for each in some) for kind in kinds
        ),
        most=most,
    )
    return step, list(outside)


def _of_samples(values: Sequence[Value], chosen: NDArray[np.bool_]) -> list[Value]:
    return [
        each if sample_count(each) == 1 else each.rearranged(itemgetter((..., chosen))) for each in values
    ]


def _is_unchanged(before: Value, after: Value) -> NDArray[np.bool_]:
    """Where a carried value is sure to be as it was. A turn that changes none repeats for ever."""
    return np.asarray(
        (before.kinds == after.kinds) & (before.numbers == after.numbers) & (after.kinds != TEXT)
    )


def _run(body: Program, most: int, enters: Value, *arguments: Value) -> Value:
    """Take the samples round, setting each aside as it leaves."""
    carried, places = len(body.outputs) - 1, np.arange(max(map(sample_count, (enters, *arguments))))
    values, way = list(arguments), ONE
    goes_on = enters.numbers != 0
    left: list[tuple[NDArray[np.intp], Value]] = []
    for turn in range(most + 1):
        if turn == most:
            way, goes_on = choose(goes_on, constant(float(UNFINISHED)), way), np.array(False)
        if not goes_on.all():
            goes_on = np.broadcast_to(goes_on, places.shape)
            done = places[~goes_on]
            row = assembled(_of_samples([way, *values[:carried]], ~goes_on), 1, carried + 1)
            shape = (1, carried + 1, len(done))
            left.append((done, row.rearranged(partial(np.broadcast_to, shape=shape))))
            if not goes_on.any():
                break
            values, places = _of_samples(values, goes_on), places[goes_on]
        before = values[:carried]
        try:
            way, *values[:carried] = body.results([TRUE, *values])
        except InputError as error:
            raise error.__context__ if isinstance(error.__context__, Unsupported) else error from None
        goes_on = way.numbers == 0 if way.kinds is NUMBER else (way.numbers == 0) & ~way.errors
        if turn % _USUAL_TURNS == _USUAL_TURNS - 1:  # seldom, as most loops are over by then
            is_stuck = reduce(np.logical_and, map(_is_unchanged, before, values), goes_on)
            way, goes_on = choose(is_stuck, constant(float(UNFINISHED)), way), goes_on & ~is_stuck
    order = np.argsort(np.concatenate([done for done, _ in left]))
    # With the samples along the first axis, `joined` does not spread them.
    rows = [row.rearranged(lambda part: part[0].T[..., None]) for _, row in left]
    return joined(rows, np.concatenate).rearranged(lambda part: part[order, :, 0].T[None])
