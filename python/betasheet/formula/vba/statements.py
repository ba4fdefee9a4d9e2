"""Translates the instructions that change variables."""

from betasheet.formula.library import BUILT_IN
from betasheet.formula.symbols import Term, trial
from betasheet.formula.values import Value
from betasheet.formula.vba import containers, ranges
from betasheet.formula.vba.conversions import fixed_whole, truth
from betasheet.formula.vba.data import (
    KINDS,
    NUMERIC,
    SETTING,
    SOME_ERROR,
    Array,
    Datum,
    NamedObject,
    Range,
    Refusal,
    RunTimeError,
    Unknown,
    VbaValue,
    boolean,
    whole,
)
from betasheet.formula.vba.expressions import ExpressionTranslator
from betasheet.formula.vba.operators import operate
from betasheet.formula.vba.syntax import Assign, ForPart, Hold, Name, NextItem, Node, ReDim
from betasheet.formula.vba.variables import (
    ERROR_NUMBER,
    OBJECTS,
    Place,
    as_type,
    datum_of,
    load,
    new_array,
    store,
    value_of,
)

_NOT_STARTED = Unknown("is in a block whose first line was not carried out")


class StatementTranslator(ExpressionTranslator):
    """The effects of instructions on the present state."""

    def _target(self, node: Node) -> Place:
        if isinstance(node, Name):
            found = self.meaning(node.word) or (
                ERROR_NUMBER if node.word == "err" else self.implicit(node, is_target=True)
            )
        elif (found := self.located(node)) is SETTING:
            found = self._hidden("#setting")  # which nothing reads
        if not isinstance(found, Place):
            raise Refusal("writes to a cell, or to something else that is no variable")
        return found

    def _hidden(self, word: str) -> Place:
        """A variable that the parser has added."""
        self.frame.places[word] = place = Place((self.frame.depth, word), "variant")
        self.recorder.first_values[place.key] = _NOT_STARTED
        return place

    def _put(self, place: Place, held: VbaValue) -> None:
        store(self.recorder, place, as_type(self.recorder, held, place.type))

    def assign(self, instruction: Assign) -> None:
        held, place = self.evaluate(instruction.value), self._target(instruction.target)
        if instruction.is_set:
            if not isinstance(self.recorder.settled(held), Range | NamedObject):
                raise RunTimeError
        elif place.type in OBJECTS:
            raise Refusal("writes to a cell")
        elif type(held) is not Datum:
            held = value_of(self.recorder, held)
        self._put(place, held)

    def hold(self, instruction: Hold) -> None:
        found = self.located(instruction.value)
        if instruction.name.text == "subject" and isinstance(found, Place):
            held = self.recorder.settled(load(self.recorder, found))
            if isinstance(held, Array):  # `With` on a value of a Type changes that value itself
                self.frame.places[instruction.name.word] = found
                return
        held = self.content(found)
        if isinstance(held, Array):
            held.owner = None
        held = held if instruction.is_object else value_of(self.recorder, held)
        store(self.recorder, self._hidden(instruction.name.word), held)

    def condition(self, node: Node) -> Term:
        held = value_of(self.recorder, self.evaluate(node))
        return (
            boolean(True).term if held is SOME_ERROR else truth(self.recorder, datum_of(self.recorder, held))
        )

    def count(self, instruction: ForPart) -> Term | None:
        """Carry out a part of a For loop. Its test gives whether the loop goes on."""
        recorder, counter = self.recorder, self._target(instruction.counter)
        hidden = [self._hidden(f"{instruction.label} {role}") for role in ("last", "step")]
        if instruction.part == "start":
            first, *limits = [self._limit(node, counter.type) for node in instruction.limits]
            for place, limit in zip(hidden, limits, strict=True):
                store(recorder, place, limit)
            self._put(counter, first)
            return None
        now, last, step = (datum_of(recorder, load(recorder, place)) for place in (counter, *hidden))
        if instruction.part == "next":
            self._put(counter, operate(recorder, "+", now, step))
            return None
        falls = operate(recorder, "<", step, whole(0)).term
        if (is_falling := recorder.known(falls)) is not None:
            return operate(recorder, ">=" if is_falling else "<=", now, last).term
        return recorder.strict(
            BUILT_IN["IF"], falls, *(operate(recorder, sign, now, last).term for sign in (">=", "<="))
        )

    def turns_left(self, test: ForPart) -> float | None:
        """About how many turns a For loop has left, or None if the variables decide that."""
        words = test.counter.word, f"{test.label} last", f"{test.label} step"
        places = [self.meaning(word) for word in words]
        held = [load(self.recorder, each) for each in places if isinstance(each, Place) and not each.inside]
        terms = [each.term for each in held if isinstance(each, Datum) and isinstance(each.term, Value)]
        if len(terms) < len(words):
            return None
        now, last, step = (float(trial(each).numbers.item(0)) for each in terms)
        return min((last - now) / step, 1e9) if step else None

    def _limit(self, node: Node, type_: str) -> VbaValue:
        datum = self.datum(node)
        if type_ not in KINDS and datum.kind & ~NUMERIC:
            type_ = "double"
        return as_type(self.recorder, datum, type_ if type_ in KINDS else "variant")

    def next_item(self, instruction: NextItem) -> bool:
        """Give a For Each loop its next item, or say that it has none."""
        recorder, counter = self.recorder, self._hidden(instruction.place.word)
        items = recorder.settled(load(recorder, self._hidden(instruction.items.word)))
        at = fixed_whole(recorder, datum_of(recorder, load(recorder, counter)), "the item of For Each")
        item: VbaValue | None
        if isinstance(items, Range):
            item = ranges.part(recorder, items, [whole(at + 1)]) if at < ranges.count(items) else None
        elif isinstance(items, Array) and items.bounds:
            item = items.items[at] if at < len(items.items) else None
        else:
            raise RunTimeError
        if item is not None:
            self._put(self._target(instruction.target), item)
            store(recorder, counter, whole(at + 1))
        return item is not None

    def redim(self, instruction: ReDim) -> None:
        recorder, place = self.recorder, self._target(instruction.target)
        old = load(recorder, place)
        if instruction.preserves or not instruction.bounds:
            old = recorder.settled(old)
        if place.type.endswith("()"):
            type_ = place.type.removesuffix("()")
        elif place.type == "variant":
            keeps_type = isinstance(old, Array) and (instruction.preserves or not instruction.bounds)
            type_ = self.plain_type(instruction.type) or (
                old.type if keeps_type and isinstance(old, Array) else "variant"
            )
        else:
            raise RunTimeError
        if isinstance(old, Array) and old.is_fixed:
            if instruction.bounds:
                raise RunTimeError
            new = old.holding([self.new_item(type_)] * len(old.items))
        else:
            new = new_array(type_, self.bounds(instruction.bounds), self.new_item(type_))
        if instruction.preserves and isinstance(old, Array):
            new = containers.resized(old, new)
        self.work += len(new.items) // 100
        store(recorder, place, new)
