"""The order in which formulas are worked out: each once, after those that it turns out to need."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar
from weakref import proxy

from betasheet.errors import UNFORESEEN
from betasheet.formula import arrays
from betasheet.formula.address import Area, Cell
from betasheet.formula.direct import Awaited, CellTerms, NotDirect, Plan
from betasheet.formula.locator import Locator
from betasheet.formula.operands import Steps
from betasheet.formula.patterns import Pattern
from betasheet.formula.reader import Entry, Formula
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.scalars import Scalar
from betasheet.formula.symbols import Term, trial
from betasheet.formula.values import Value

_Result = TypeVar("_Result")
_MOST_RESTARTS = 4  # of a plan, which starts again after each formula that one of its branches waits for


@dataclass(frozen=True)
class Blocked:
    """The result of a formula that has no value, with the reason."""

    message: str


class Scheduler(ABC):
    """The results of formulas, and the stack of those that wait for others.

    The stack is our own, so a chain of cells may be of any length. A formula follows its pattern's plan if it
    can, and is otherwise given to `_evaluate`.
    """

    def __init__(self, locator: Locator, inputs: list[Cell]) -> None:
        self.locator = locator
        self.inputs = inputs
        """The cells that hold symbols. There are none unless a model is being compiled."""
        self._results: dict[Formula, Term | Blocked] = {}
        self._active: set[Formula] = set()
        self._areas: dict[Area, Term] = {}
        # Through a proxy, so that a scheduler is freed without waiting for the garbage collector.
        self._terms = CellTerms(partial(type(self)._single, proxy(self)), self._areas)
        self._plans: dict[Pattern, Plan | None] = {}
        self._restarts: dict[Formula, int] = {}

    @abstractmethod
    def _evaluate(self, formula: Formula) -> Steps[Term | Blocked]:
        """The result of a formula that cannot follow a plan."""

    @abstractmethod
    def _plan(self, pattern: Pattern) -> Plan | None:
        """The plan that formulas of this pattern may follow, if there is one."""

    @abstractmethod
    def _single(self, place: Area) -> Term | Formula:
        """What one cell holds, or the formula that it waits for. Anything else raises NotDirect."""

    @abstractmethod
    def _round_the_circle(self, formula: Formula) -> Steps[Term]:
        """The result of a formula that waits for itself."""

    @property
    def finished(self) -> int:
        """How many formulas have been worked out so far."""
        return len(self._results)

    def is_waiting(self, formula: Formula) -> bool:
        """Whether the formula has been started and not yet finished."""
        return formula in self._active

    def result(self, formula: Formula) -> Steps[Term]:
        """The whole of a formula's result, whatever the area that it is shown in."""
        if formula not in self._results:
            if formula in self._active:
                return (yield from self._round_the_circle(formula))
            yield formula
        result = self._results[formula]
        if isinstance(result, Blocked):
            raise CannotEvaluate(result.message)
        return result

    def plain_value(self, formula: Formula) -> Scalar:
        """What a plain formula shows, which is never a blank. It raises CannotEvaluate if it has no value."""
        result = self._results.get(formula)
        if not isinstance(result, Value):
            result = trial(self.run(self.result(formula)))
        return result.scalar()

    def forget_blocked(self, finished: int) -> None:
        """Let the formulas that were found to have no value, after the first so many, be tried again."""
        for formula, result in list(islice(self._results.items(), finished, None)):
            if isinstance(result, Blocked):
                del self._results[formula]

    def run(self, root: Steps[_Result]) -> _Result:
        """Carry the steps through to their result, working out each formula that they wait for."""
        formulas: list[Formula] = []
        stack: list[Steps[Any] | None] = [root]  # None for a formula that is evaluated directly
        try:
            while True:
                steps = stack[-1]
                if steps is None:
                    self._run_directly(formulas, stack)
                    continue
                try:
                    needed = next(steps)
                except StopIteration as finished:
                    if not formulas:
                        result: _Result = finished.value
                        return result
                    self._results[formulas[-1]] = finished.value
                    self._active.remove(formulas.pop())
                    stack.pop()
                else:
                    formulas.append(needed)
                    self._active.add(needed)
                    stack.append(None)
        finally:
            self._active.difference_update(formulas)

    def _run_directly(self, formulas: list[Formula], stack: list[Steps[Any] | None]) -> None:
        """Go on with the formulas on top of the stack, for as long as each can follow its plan."""
        terms, plans, filled, plain = self._terms, self._plans, self.locator.filled, Entry.PLAIN
        while stack[-1] is None:
            formula = formulas[-1]
            _, area, entry = formula
            needed: Term | Formula | None = None
            try:
                pattern, places = filled(formula)
                plan = plans[pattern] if pattern in plans else plans.setdefault(pattern, self._plan(pattern))
                if plan is None or (entry is not plain and area.size > 1):
                    raise NotDirect
                for slot in plan.always_read:
                    if (place := places[slot]) not in terms:
                        needed = self._single(place)
                        if isinstance(needed, Formula):
                            break
                        terms[place] = needed
                else:
                    result = plan.evaluate(terms, places, area.first if self.inputs else None)
                    self._results[formula] = result = arrays.without_blanks(result)
                    self._active.remove(formulas.pop())
                    stack.pop()
                    if stack[-1] is None:  # so a plan has found this cell to be recalculated
                        terms[area] = result
                    continue
            except Awaited as awaited:
                self._restarts[formula] = restarts = self._restarts.get(formula, 0) + 1
                needed = awaited.formula if restarts <= _MOST_RESTARTS else None
            except (NotDirect, Unsupported, CannotEvaluate, RecursionError, *UNFORESEEN):
                needed = None  # an Expression will meet the same, and knows what to say of it
            if needed is None:
                stack[-1] = self._evaluate(formula)
            else:
                formulas.append(needed)
                self._active.add(needed)
                stack.append(None)
