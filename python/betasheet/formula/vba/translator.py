"""Follows every way through a procedure that a sample may take, and joins the ways where they meet.

The state that is furthest back in the code goes first, so all the ways to an instruction have met before it
is translated. A loop is written out turn by turn, unless the variables decide when it ends.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

from betasheet.formula.expression import Expression
from betasheet.formula.refusals import Unsupported
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.vba.data import SOME_ERROR, Datum, Refusal, RunTimeError, VbaValue, whole
from betasheet.formula.vba.loop_step import MOST_TURNS
from betasheet.formula.vba.parameters import bind
from betasheet.formula.vba.project import Project
from betasheet.formula.vba.rolling import rolled
from betasheet.formula.vba.statements import StatementTranslator
from betasheet.formula.vba.states import Path, PathState, Recorder, Undecided
from betasheet.formula.vba.syntax import (
    Assign,
    CallStatement,
    ForPart,
    GoSub,
    Hold,
    Jump,
    Loop,
    NextItem,
    OnError,
    Procedure,
    ReDim,
    Refuse,
    Resume,
)
from betasheet.formula.vba.variables import ERROR_NUMBER, Frame, Place, load
from betasheet.formula.vba.worksheet import Worksheet

MOST_INSTRUCTIONS, MOST_STEPS, MOST_CALLS = 500_000, 200_000, 40
"""For one cell: the instructions carried out, the steps recorded, and the calls inside one another."""
MOST_RECURSIONS = 2_000
"""The calls that one call of a procedure may make of itself, where the variables decide on them."""
_FEW_TURNS, _LONG_SEARCH = 8, 300  # turns
_LONG_LOOP = 3_000  # steps
_TOO_DEEP = f"has calls more than {MOST_CALLS} deep, which is the limit"
_RAISED = float("inf")
_Result = TypeVar("_Result")


class Position(NamedTuple):
    """Where a state is in a procedure, with what `On Error` has set. States at one position are joined."""

    at: float
    """An instruction. Half way to the next, it is the end of a loop's turn."""
    handler: str = ""
    failed_at: int | None = None
    """Inside a handler, the instruction that failed, or -1 if no `Resume` needs that."""
    returns: tuple[int, ...] = ()
    """The instructions that `Return` goes back to, the next one last."""

    @property
    def detours(self) -> int:
        """How many subroutines and handlers it is in, from which it may come back to an earlier place."""
        return len(self.returns) + (self.failed_at not in (None, -1))


@dataclass
class _Turns:
    """What was so at the end of a loop's last turn."""

    path: Path
    first_step: int
    picks: int
    picked: int | None = None
    """The checksum of that turn's subscripts."""
    count: int = 0


@dataclass
class _Recursion:
    """The calls of one procedure that are under way."""

    paths: list[Path]
    """Those on which they began, the outermost first."""
    forks: int = 0
    """How many calls inside the outermost began on another path than the call around them."""


StatesByPosition = dict[Position, list[PathState]]


class _Stopped(Exception):
    """No sample comes back from a call."""


class Translator(StatementTranslator):
    """The translation of one call from a formula."""

    def __init__(self, project: Project, expression: Expression, procedure: Procedure) -> None:
        recorder = Recorder(expression.site.area.first if expression.site.area.sheet else None)
        super().__init__(project, recorder, Frame(Procedure("", procedure.module), 0))
        self.worksheet = Worksheet(expression, recorder)
        self._entry, self._line = procedure, procedure.line
        self._recursions: dict[Procedure, _Recursion] = {}
        recorder.first_values[ERROR_NUMBER.key] = whole(0)

    def message(self, reason: object) -> str:
        """A reason for refusing the present line, as it completes "Sheet1!A1 ..."."""
        return f"calls {self._entry.name}, and line {self._line} of {self.frame.module.name} {reason}"

    def each_way(self, state: PathState, work: Callable[[], _Result]) -> Iterator[tuple[PathState, _Result]]:
        """Do a statement's work for a state, and for each part of it if the work needs the samples parted."""
        recorder, frame, line, states = self.recorder, self.frame, self._line, [state]
        while states:
            recorder.state, frame.before_calls, self._line = states.pop(), None, line
            self.work += 1
            if self.work > MOST_INSTRUCTIONS or recorder.made > MOST_STEPS:
                limit = (
                    f"{MOST_STEPS:,} steps"
                    if recorder.made > MOST_STEPS
                    else f"{MOST_INSTRUCTIONS:,} statements"
                )
                raise Unsupported(self.message(f"is reached after more than {limit}, which is the limit"))
            try:
                result = work()
                if recorder.caught:
                    recorder.catch()
            except Undecided as undecided:
                start, raised = frame.before_calls or (recorder.state, len(recorder.raised))
                del recorder.raised[raised:]
                states += [start.copy((undecided.condition, outcome)) for outcome in (False, True)]
            except RunTimeError as error:
                if recorder.caught is None:
                    recorder.fail(recorder.state)
                else:
                    recorder.raised.append((recorder.state, error.number))
            except Refusal as reason:
                recorder.state.unchecked |= recorder.caught or {}
                recorder.refuse(recorder.state, self.message(reason))
            except _Stopped:
                pass
            else:
                yield recorder.state, result
            if recorder.caught:
                recorder.caught.clear()

    def call(
        self, procedure: Procedure, given: Sequence[Place | VbaValue], named: dict[str, Place | VbaValue]
    ) -> VbaValue:
        recorder, caller, line = self.recorder, self.frame, self._line
        if fault := procedure.fault or procedure.module.fault:
            self.frame, self._line = Frame(procedure, caller.depth), fault[0]
            message, self.frame, self._line = self.message(fault[1]), caller, line
            recorder.refuse(recorder.state, message)
            raise _Stopped
        if caller.depth >= MOST_CALLS:
            raise Refusal(_TOO_DEEP)
        frame = Frame(procedure, caller.depth + 1, is_caught=recorder.caught is not None)
        recorder.catch()
        caller.before_calls = caller.before_calls or (recorder.state.copy(), len(recorder.raised))
        own = bind(self, frame, given, named)
        recorder.catch()
        recorder.state.variables |= own
        path, ended = recorder.state.path, len(recorder.witnesses)
        self._begin(procedure, path)
        raised, caught, recorder.raised, self.frame = recorder.raised, recorder.caught, [], frame
        try:
            returned = self._returned(
                self._run({Position(0): [recorder.state]}, 0, len(procedure.code) - 0.5), raised
            )
        finally:
            recorder.raised, recorder.caught, self.frame, self._line = raised, caught, caller, line
            self._recursions[procedure].paths.pop()
        if not returned:
            raise _Stopped
        result = Place((frame.depth, "#result"), "variant")
        recorder.state = state = recorder.joined(returned)
        if not frame.has_raised and len(recorder.witnesses) == ended:
            state.path = path  # every sample has come back
        held = load(recorder, result)
        del state.variables[result.key]
        return held

    def _begin(self, procedure: Procedure, path: Path) -> None:
        """Note a call. Every way is followed, so a recursion that forks doubles the work at each level."""
        recursion = self._recursions.setdefault(procedure, _Recursion([]))
        recursion.forks = recursion.forks + (path != recursion.paths[-1]) if recursion.paths else 0
        if recursion.forks > MOST_RECURSIONS:
            reason = (
                f"calls {procedure.name} from within itself in more than {MOST_RECURSIONS:,} ways that "
                "the variables choose between, which is the limit. Write it as a loop"
            )
            raise Unsupported(self.message(reason))
        recursion.paths.append(path)

    def _returned(
        self, ends: StatesByPosition, raised: list[tuple[PathState, Datum | None]]
    ) -> list[PathState]:
        """The states that end the present call, with only its result left of its variables."""
        recorder, frame, returned = self.recorder, self.frame, []
        found = self.meaning(frame.procedure.name.lower())
        for position, states in ends.items():
            for state in states:
                result = recorder.held(state, found.key) if isinstance(found, Place) else whole(0)
                state.variables = {
                    key: held for key, held in state.variables.items() if key[0] != frame.depth
                }
                if position.at == _RAISED:
                    number = state.variables[ERROR_NUMBER.key]
                    raised.append((state, number if isinstance(number, Datum) else None))
                    frame.has_raised = True
                    continue
                if position.failed_at is not None:
                    state.variables[ERROR_NUMBER.key] = whole(0)
                state.variables[frame.depth, "#result"] = result
                returned.append(state)
        for place in frame.places.values():
            if place.key[0] == frame.depth:
                recorder.first_values.pop(place.key, None)
        return returned

    def _run(
        self, waiting: StatesByPosition, first: float, last: float, detours: int = 0
    ) -> StatesByPosition:
        """Take the states on until all have left these instructions, and return where they then are."""
        turns: dict[Position, _Turns] = {}
        loops = {loop.last + 0.5: loop for loop in self.frame.procedure.loops.values()}
        end = len(self.frame.procedure.code)

        def is_inside(position: Position) -> bool:
            if position.detours > detours:
                return position.at < end
            return position.detours == detours and first <= position.at <= last

        while inside := list(filter(is_inside, waiting)):
            position = min(inside, key=lambda each: (-each.detours, each.at))
            state = self.recorder.joined(waiting.pop(position))
            if position.at in loops:
                arrivals = self._turn(position, state, loops[position.at], turns)
            else:
                arrivals = self._instruction(position, state)
            for following, each in arrivals:
                waiting.setdefault(following, []).append(each)
        return waiting

    def _turn(
        self, position: Position, state: PathState, loop: Loop, turns: dict[Position, _Turns]
    ) -> list[tuple[Position, PathState]]:
        """Begin a loop's next turn, or make one step of all the turns that are left."""
        recorder, start = self.recorder, position._replace(at=loop.first)
        for inner in [each for each in turns if (-each.detours, each.at) < (-position.detours, position.at)]:
            del turns[inner]
        last = turns.get(position) or _Turns(state.path, recorder.made, recorder.picks)
        picked = recorder.picks - last.picks if last.count else None
        turns[position] = _Turns(state.path, last.first_step, recorder.picks, picked, last.count + 1)
        made, left = recorder.made - last.first_step, self._turns_left(state, loop)
        # Fixed subscripts make better steps than those that vary, and leave the branches to be seen.
        is_in_table = bool(picked) and picked != last.picked
        if left is not None and left < _FEW_TURNS:
            is_written_out = True
        elif last.path != state.path:  # some samples have left
            is_written_out = is_in_table and last.count < _LONG_SEARCH and made < 10 * _LONG_LOOP
        else:
            is_written_out = left is None or is_in_table or made < _LONG_LOOP
        if is_written_out:
            return [(start, state)]
        self._line = self.frame.procedure.lines[loop.last]
        most = max(MOST_TURNS, min(int(left or 0) + 2, MOST_INSTRUCTIONS))
        too_long = self.message(f"goes round a loop more than {most:,} times, which is the limit")

        def turn(each: PathState) -> StatesByPosition:
            return self._run({start: [each]}, loop.first, loop.last, start.detours)

        return rolled(recorder, state, turn, position, most, too_long)

    def _turns_left(self, state: PathState, loop: Loop) -> float | None:
        """About how many turns a For loop has left, or None if it is another loop or the variables decide."""
        test = self.frame.procedure.code[loop.first]
        if isinstance(test, NextItem):
            return 0
        self.recorder.state = state
        return self.turns_left(test) if isinstance(test, ForPart) and test.part == "test" else None

    def _instruction(self, position: Position, state: PathState) -> list[tuple[Position, PathState]]:
        recorder, frame, at = self.recorder, self.frame, int(position.at)
        is_handled = bool(position.handler) and position.failed_at is None
        recorder.caught, self._line = {} if is_handled or frame.is_caught else None, frame.procedure.lines[at]
        arrivals = []
        for each, (following, condition, otherwise) in self.each_way(
            state, partial(self._carry_out, position)
        ):
            if condition is None:
                arrivals.append((following, each))
            elif (outcome := recorder.known(condition)) is not None:
                arrivals.append((following if outcome else otherwise, each))
            else:
                assert isinstance(condition, Symbol)
                arrivals += [
                    (following, each.copy((condition, True))),
                    (otherwise, each.copy((condition, False))),
                ]
        for each, number in recorder.raised:
            each.variables[ERROR_NUMBER.key] = number or SOME_ERROR
            arrivals.append((self._handling(position) if is_handled else Position(_RAISED), each))
        recorder.raised.clear()
        return arrivals

    def _handling(self, position: Position) -> Position:
        """Where a state goes after an error that its own procedure catches."""
        procedure = self.frame.procedure
        if position.handler == "next":
            return position._replace(at=position.at + 1)
        resumes = any(isinstance(each, Resume) and each.label in ("", "next") for each in procedure.code)
        failed_at = int(position.at) if resumes else -1
        return position._replace(at=procedure.labels[position.handler], failed_at=failed_at)

    def _to_label(self, position: Position, label: str) -> Position:
        procedure = self.frame.procedure
        at = procedure.labels[label]
        return position._replace(at=at if at > position.at else procedure.loops[at].last + 0.5)

    def _by_subroutine(self, following: Position, label: str) -> Position:
        """Where `GoSub` leads, or with no label `Return`."""
        returns = following.returns
        if label and len(returns) >= MOST_CALLS:
            raise Refusal(_TOO_DEEP)
        if label:
            return following._replace(
                at=self.frame.procedure.labels[label], returns=(*returns, int(following.at))
            )
        if not returns:
            raise RunTimeError
        return following._replace(at=returns[-1], returns=returns[:-1])

    def _carry_out(self, position: Position) -> tuple[Position, Term | None, Position]:
        """Translate an instruction. Gives any condition, between where it leads if true and if false."""
        instruction = self.frame.procedure.code[int(position.at)]
        following = Position(position.at + 1, position.handler, position.failed_at, position.returns)
        match instruction:
            case Assign():
                self.assign(instruction)
            case Jump(label, condition, when):
                target = self._to_label(position, label)
                if condition is None:
                    return target, None, target
                holds = self.condition(condition)
                return (target, holds, following) if when else (following, holds, target)
            case GoSub(label):
                following = self._by_subroutine(following, label)
            case ForPart():
                if (goes_on := self.count(instruction)) is not None:
                    return following, goes_on, self._to_label(position, instruction.label)
            case Hold():
                self.hold(instruction)
            case CallStatement():
                self.located(instruction.call)
            case NextItem():
                following = (
                    following if self.next_item(instruction) else self._to_label(position, instruction.label)
                )
            case ReDim():
                self.redim(instruction)
            case OnError():
                following = following._replace(handler=instruction.label)
                self.recorder.state.variables[ERROR_NUMBER.key] = whole(0)
            case Resume(label):
                if position.failed_at is None:
                    raise RunTimeError
                again = position._replace(at=position.failed_at + (label == "next"))
                following = (again if label in ("", "next") else self._to_label(position, label))._replace(
                    failed_at=None
                )
                self.recorder.state.variables[ERROR_NUMBER.key] = whole(0)
            case Refuse():
                raise Refusal(instruction.reason)
        return following, None, following
