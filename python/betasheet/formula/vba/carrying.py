"""Finds which values a loop carries from one turn to the next."""

from collections.abc import Iterator

from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.vba.data import Array, Datum, Unknown, VbaValue, single_value
from betasheet.formula.vba.loop_step import present
from betasheet.formula.vba.states import Key, PathState, Recorder, is_alike, is_same

_CHANGES = Unknown("reads a range or an array that is replaced in a loop whose turns depend on the variables")


class CarriedValues:
    """The variables at the start of any turn, with a new input for each value that a turn may change."""

    def __init__(self, recorder: Recorder, entry: PathState) -> None:
        self._recorder = recorder
        self.start = entry.copy()
        self.first: dict[Term, Term] = {}
        """For each input, its value on entering the loop."""

    def widen(self, end: PathState) -> bool:
        """Allow for what a turn has left in the variables, and say whether that took any change."""
        has_changed = False
        for key, after in end.variables.items():
            before = self._recorder.held(self.start, key)
            self.start.variables[key] = wider = self._widened(before, after)
            has_changed |= wider is not before
        return has_changed

    def _widened(self, before: VbaValue, after: VbaValue) -> VbaValue:
        if is_same(before, after) or (isinstance(before, Unknown) and not before.value):
            return before
        if isinstance(before, Datum) and isinstance(after, Datum):
            if before.term in self.first:
                return before._replace(kind=before.kind | after.kind) if after.kind & ~before.kind else before
            self.first[symbol := Symbol(present(before.term))] = before.term
            return Datum(before.kind | after.kind, symbol, before.is_variant or after.is_variant)
        if isinstance(before, Array) and isinstance(after, Array) and is_alike(before, after):
            items = list(map(self._widened, before.items, after.items))
            is_unchanged = all(new is old for new, old in zip(items, before.items, strict=True))
            return before if is_unchanged else before.holding(items)
        if (old := single_value(before)) and (new := single_value(after)):  # a cell, as in Array(x, 1)
            value = single_value(self._widened(old, new))
            return before if isinstance(before, Unknown) and value is old else _CHANGES._replace(value=value)
        return _CHANGES

    def through(self, end: PathState) -> Iterator[tuple[Datum, Term]]:
        """Each carried value at the start of a turn, with its term at the end."""
        pairs = [(held, self._recorder.held(end, key)) for key, held in self.start.variables.items()]
        for before, after in pairs:  # grows as we go
            if (old := single_value(before)) and old.term in self.first and (new := single_value(after)):
                yield old, new.term
            elif isinstance(before, Array) and isinstance(after, Array) and before is not after:
                pairs += zip(before.items, after.items, strict=True)

    def ending_as(self, last: dict[Term, Term]) -> dict[Key, VbaValue]:
        """The variables after the loop, given the last term of each input."""

        def ended(held: VbaValue) -> VbaValue:
            if isinstance(held, Datum) and held.term in last:
                return held._replace(term=last[held.term])
            if isinstance(held, Unknown) and held.value:
                return held._replace(value=single_value(ended(held.value)))
            return held.holding(list(map(ended, held.items))) if isinstance(held, Array) else held

        return {key: ended(held) for key, held in self.start.variables.items()}
