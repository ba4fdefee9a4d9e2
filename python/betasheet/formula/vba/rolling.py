"""Makes one step of all the remaining turns of a loop."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from betasheet.formula import arrays
from betasheet.formula.library import BUILT_IN
from betasheet.formula.refusals import Unsupported
from betasheet.formula.symbols import Symbol, Term, trial
from betasheet.formula.values import FALSE, ZERO
from betasheet.formula.vba import steps
from betasheet.formula.vba.carrying import CarriedValues
from betasheet.formula.vba.data import Datum, whole
from betasheet.formula.vba.loop_step import UNFINISHED, loop_step
from betasheet.formula.vba.states import PathState, Recorder

_Position = TypeVar("_Position")
_WAY = ("", "way out")


def rolled(
    recorder: Recorder,
    entry: PathState,
    turn: Callable[[PathState], Mapping[_Position, list[PathState]]],
    again: _Position,
    most: int,
    too_long: str,
) -> list[tuple[_Position, PathState]]:
    """The states after a loop, each with where it is.

    `turn` takes a state once through the loop, to `again` or to a way out. A sample that takes more than the
    most turns is an error, and `too_long` is the refusal if the trial values do.
    """
    # It is false at the trial values, so that nothing in the turn is refused until the step runs.
    running, carried, witnesses = Symbol(FALSE), CarriedValues(recorder, entry), recorder.witnesses
    while True:  # each round adds an input or a kind, of which there are only so many
        recorder.witnesses = []
        ends = turn(PathState(((running, True),), dict(carried.start.variables), {}))
        exits = [position for position in ends if position != again]
        for position, states in ends.items():
            for state in states:
                state.variables[_WAY] = whole(0 if position == again else 1 + exits.index(position))
        every = [state for states in ends.values() for state in states]
        end = (
            recorder.joined(every)
            if every
            else PathState((), {**carried.start.variables, _WAY: whole(1)}, {})
        )
        way = end.variables.pop(_WAY)
        if not carried.widen(end):
            break
    assert isinstance(way, Datum)
    checked = recorder.step(steps.CHECKED_NUMBER, way.term, ZERO, *end.unchecked, *recorder.witnesses)
    recorder.witnesses = witnesses
    pairs = list(carried.through(end))
    inputs = [datum.term for datum, _ in pairs if isinstance(datum.term, Symbol)]
    step, outside = loop_step(
        [running, *inputs], [checked, *(term for _, term in pairs)], [datum.kind for datum, _ in pairs], most
    )
    enters = recorder.step(steps.CHECKED, recorder.holds(entry.path), ZERO, *entry.unchecked)
    row = recorder.step(step, enters, *map(carried.first.__getitem__, inputs), *outside)
    taken, *last = (
        recorder.step(arrays.ELEMENT, row, ZERO, arrays.count(at)) for at in range(len(inputs) + 1)
    )
    if trial(recorder.step(BUILT_IN["="], taken, arrays.count(UNFINISHED))).scalar() is True:
        raise Unsupported(too_long)
    # A witness for the whole call, as no handler may catch a loop that has not ended.
    witnesses.append(recorder.step(steps.WITHIN, taken, ZERO, arrays.count(len(exits) + 1)))
    results: dict[Term, Term] = dict(zip(inputs, last, strict=True))
    state, arrivals = PathState(entry.path, carried.ending_as(results), entry.unchecked), []
    for number, position in enumerate(exits[:-1], 1):
        is_taken = recorder.step(BUILT_IN["="], taken, arrays.count(number))
        assert isinstance(is_taken, Symbol)
        arrivals.append((position, state.copy((is_taken, True))))
        state.path += ((is_taken, False),)
    return [*arrivals, *((position, state) for position in exits[-1:])]
