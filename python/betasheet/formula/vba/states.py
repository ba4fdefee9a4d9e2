"""The state of the samples that take one way through the code, and the joining of such ways.

A run-time error is an error value in some term. If nothing reads that term, the function must still fail. So
a state lists the terms whose errors no later step has taken over, and the result is checked against them.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias

from betasheet.formula.address import Cell
from betasheet.formula.function import Function
from betasheet.formula.library import BUILT_IN
from betasheet.formula.refusals import Unsupported
from betasheet.formula.symbols import ModelParameter, Symbol, Term, apply_in
from betasheet.formula.values import BLANK, FALSE, TRUE, ZERO, Number, Value
from betasheet.formula.vba import steps
from betasheet.formula.vba.data import (
    ERROR,
    Array,
    Datum,
    Either,
    Range,
    Refusal,
    RunTimeError,
    Unknown,
    VbaValue,
    single_value,
)

Path: TypeAlias = tuple[tuple[Symbol, bool], ...]
"""Conditions with their outcomes. Each has a meaning only where those before it are as they say."""
Key: TypeAlias = tuple[int | str, str]
"""A variable: the depth of its call or the name of its module, and its own name."""

_IF, _NOT, _IS_ERROR = BUILT_IN["IF"], BUILT_IN["NOT"], BUILT_IN["ISERROR"]


class Undecided(Exception):
    """A statement must be translated twice, once for each outcome of a condition."""

    def __init__(self, condition: Symbol) -> None:
        self.condition = condition


class PathState:
    """The variables of the samples that are on one path."""

    __slots__ = ("path", "token", "unchecked", "variables")

    def __init__(self, path: Path, variables: dict[Key, VbaValue], unchecked: dict[Term, None]) -> None:
        self.path, self.variables, self.unchecked = path, variables, unchecked
        self.token = object()
        """The mark of the arrays that no other state shares."""

    def copy(self, *further: tuple[Symbol, bool]) -> "PathState":
        self.token = object()
        return PathState((*self.path, *further), dict(self.variables), dict(self.unchecked))


class Recorder:
    """The maker of one call's steps, with the state that is being followed."""

    def __init__(self, cell: Cell | None) -> None:
        self._cell = cell
        self._known: dict[Hashable, Term] = {}
        self.made = 0
        """How many steps have been recorded."""
        self.picks = 0
        """A checksum of the subscripts used so far, which shows whether a loop is going through a table."""
        self.state = PathState((), {}, {})
        self.first_values: dict[Key, VbaValue] = {}
        """What each variable holds in a state that has not assigned to it."""
        self.witnesses: list[Term] = []
        """Terms that are errors in the samples of states that have failed."""
        self.caught: dict[Term, None] | None = None
        """While `On Error` is in force, the statement's own unchecked terms."""
        self.raised: list[tuple[PathState, Datum | None]] = []
        """The states in which the statement met an error that is caught, each with any number for it."""

    def held(self, state: PathState, key: Key) -> VbaValue:
        return state.variables.get(key) or self.first_values[key]

    def step(self, function: Function, *terms: Term) -> Term:
        """A function's result. The same step always gives the same term, so a condition is known again."""
        if all(type(term) is Number for term in terms):
            return apply_in(self._cell, function, terms)
        key = function.name, *map(identity, terms)
        if (term := self._known.get(key)) is None:
            self._known[key] = term = apply_in(self._cell, function, terms)
            self.made += type(term) is Symbol
        return term

    def strict(self, function: Function, *terms: Term) -> Term:
        """A function's result, whose errors are run-time errors. The function must pass on any error."""
        try:
            return self.watch(self.step(function, *terms), terms)
        except Unsupported as reason:
            raise Refusal(str(reason)) from None

    def watch(self, term: Term, covered: Iterable[Term] = ()) -> Term:
        """Make the term's errors run-time errors, and return it. They include those of the covered terms."""
        if type(term) is Symbol:
            unchecked = self.state.unchecked if self.caught is None else self.caught
            for each in covered:
                unchecked.pop(each, None)
            unchecked[term] = None
        elif term.number is None and (term.kinds > BLANK).any():  # type: ignore[union-attr]
            raise RunTimeError
        return term

    def catch(self) -> None:
        """Part the samples that have met an error that is caught from those that go on."""
        if self.caught:
            failed = self.step(_IS_ERROR, self.witness(self.caught))
            assert isinstance(failed, Symbol)
            self.caught.clear()
            if (known := self.known(failed)) is None:
                self.raised.append((self.state.copy((failed, True)), None))
                self.state.path += ((failed, False),)
            elif known:
                raise RunTimeError

    def known(self, condition: Term) -> bool | None:
        """A logical's value, if all the samples of the state share it."""
        if not isinstance(condition, Symbol):
            return bool(condition.scalar())
        return next((outcome for each, outcome in self.state.path if each is condition), None)

    def decide(self, condition: Term) -> bool:
        """A logical's value. If the samples differ in it, the statement starts again for each outcome."""
        if (outcome := self.known(condition)) is None:
            assert isinstance(condition, Symbol)
            self.catch()  # so that the condition is no error
            raise Undecided(condition)
        return outcome

    def settled(self, held: VbaValue) -> VbaValue:
        """What a variable holds, as one thing that can be used."""
        while type(held) is Either:
            held = held.then if self.decide(held.condition) else held.otherwise
        if type(held) is Unknown:
            raise Refusal(held.reason)
        return held

    def witness(self, terms: Iterable[Term]) -> Term:
        """One term that is an error where any of these is."""
        listed = list(terms)
        return self.step(steps.CHECKED_NUMBER, ZERO, *listed) if len(listed) > 1 else next(iter(listed), ZERO)

    def holds(self, path: Path) -> Term:
        """The logical that is true on a path. Unlike IF, AND would pass on errors from off it."""
        result: Term = TRUE
        for condition, outcome in path:
            term = condition if outcome else self.step(_NOT, condition)
            result = term if result is TRUE else self.step(_IF, result, term, FALSE)
        return result

    def fail(self, state: PathState) -> None:
        """End a state with a run-time error that nothing catches."""
        self.witnesses.append(self.step(steps.FAILS, self.holds(state.path)))

    def refuse(self, state: PathState, message: str) -> None:
        """End a state with a refusal, which is raised as Unsupported if a sample comes so far."""
        is_reached = self.holds(state.path)
        if state.unchecked:
            is_reached = self.step(steps.CHECKED, is_reached, *state.unchecked)
        self.witnesses.append(self.step(steps.refusal(message), is_reached))

    def joined(self, states: Sequence[PathState]) -> PathState:
        """One state for the samples of all these. Those whose paths parted last are joined first."""
        if len(states) == 1:
            return states[0]
        stack: list[tuple[int, PathState]] = []  # each with how much of its path it shares with the one below
        for state in sorted(states, key=lambda each: [(c.serial, outcome) for c, outcome in each.path]):
            shared = _shared(stack[-1][1].path, state.path) if stack else -1
            while len(stack) > 1 and stack[-1][0] >= shared:
                self._join_top(stack)
            stack.append((shared, state))
        while len(stack) > 1:
            self._join_top(stack)
        return stack[0][1]

    def _join_top(self, stack: list[tuple[int, PathState]]) -> None:
        (_, second), (below, first) = stack.pop(), stack.pop()
        stack.append((below, self._join(second, first)))

    def _join(self, first: PathState, second: PathState) -> PathState:
        shared = _shared(first.path, second.path)
        path, own, other = first.path[:shared], first.path[shared:], second.path[shared:]
        if not own or not other:  # the other path is one that no sample can take
            return second if own else first
        is_fork = own[0][0] is other[0][0]
        condition = self.holds(own[:1] if is_fork else own)
        assert isinstance(condition, Symbol)
        if not is_fork or len(own) + len(other) > 2:
            rests = self.holds(own[1:]) if is_fork else TRUE, self.holds(other[is_fork:])
            on_either = self.step(_IF, condition, *rests)
            assert isinstance(on_either, Symbol)
            path += ((on_either, True),)
        unchecked = {term: None for term in first.unchecked if term in second.unchecked}
        lefts = [{term: None for term in each.unchecked if term not in unchecked} for each in (first, second)]
        variables = dict(first.variables)
        for key in {**first.variables, **second.variables}:
            then, otherwise = self.held(first, key), self.held(second, key)
            variables[key] = chosen = self.chosen(condition, then, otherwise)
            if not (type(chosen) is Datum and type(then) is Datum and type(otherwise) is Datum):
                continue
            # The choice passes on the errors of its branches, and so is checked in their place.
            is_choice = then.term is not otherwise.term and not chosen.kind & ERROR
            if is_choice and (then.term in lefts[0] or otherwise.term in lefts[1]):
                lefts[0].pop(then.term, None)
                lefts[1].pop(otherwise.term, None)
                unchecked.pop(condition, None)
                unchecked[chosen.term] = None
        if lefts[0] or lefts[1]:
            unchecked.pop(condition, None)
            unchecked[self.step(_IF, condition, *map(self.witness, lefts))] = None
        return PathState(path, variables, unchecked)

    def chosen(self, condition: Symbol, then: VbaValue, otherwise: VbaValue) -> VbaValue:
        """What is `then` where a condition holds, and `otherwise` elsewhere."""
        if is_same(then, otherwise):
            return then
        if type(then) is Datum and type(otherwise) is Datum:
            is_one = identity(then.term) == identity(otherwise.term)
            term = then.term if is_one else self.step(_IF, condition, then.term, otherwise.term)
            return Datum(then.kind | otherwise.kind, term, then.is_variant or otherwise.is_variant)
        if type(then) is Array and type(otherwise) is Array and is_alike(then, otherwise):
            pairs = zip(then.items, otherwise.items, strict=True)
            return then.holding([a if a is b else self.chosen(condition, a, b) for a, b in pairs])
        first, second = single_value(then), single_value(otherwise)
        value = single_value(self.chosen(condition, first, second)) if first and second else None
        return Either(condition, then, otherwise, value)


def identity(term: Term) -> Hashable:
    """What two terms share if they are sure to be the same. It looks at no number of the workbook's."""
    if type(term) is Number:
        return term.number
    if isinstance(term, Value) and type(term) is not ModelParameter and term.shape is None:
        return term.kinds.item(0), term.scalar()
    return term


def is_same(first: VbaValue, second: VbaValue) -> bool:
    """Whether two values are sure to be the same in every sample."""
    if first is second:
        return True
    if type(first) is Datum and type(second) is Datum:
        return first.kind == second.kind and identity(first.term) == identity(second.term)
    return type(first) is Range and first == second


def is_alike(first: Array, second: Array) -> bool:
    """Whether two arrays differ in their items at most."""
    return first.bounds == second.bounds and first.type == second.type


def _shared(first: Path, second: Path) -> int:
    """How many conditions two paths begin with alike."""
    pairs = enumerate(zip(first, second, strict=False))
    return next((place for place, (a, b) in pairs if a != b), min(len(first), len(second)))
