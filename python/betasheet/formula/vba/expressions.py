"""Translates VBA's expressions."""

from abc import abstractmethod
from collections.abc import Sequence

from betasheet.formula.symbols import Symbol
from betasheet.formula.vba import containers, ranges
from betasheet.formula.vba.data import (
    APPLICATION,
    BLANK_DATUM,
    ERR,
    MISSING,
    NOTHING,
    SETTING,
    SOME_ERROR,
    WORKSHEET_FUNCTION,
    Array,
    Datum,
    NamedObject,
    Range,
    Refusal,
    RunTimeError,
    VbaValue,
    boolean,
    whole,
)
from betasheet.formula.vba.inquiries import INQUIRIES
from betasheet.formula.vba.library import CONSTANTS, INTRINSICS, with_defaults
from betasheet.formula.vba.operators import inverted, negated, operate
from betasheet.formula.vba.scope import Scope
from betasheet.formula.vba.syntax import Applied, Chain, Member, Name, Node, Procedure, TypeTest, Unary
from betasheet.formula.vba.variables import ERROR_NUMBER, Place, datum_of, load, store, value_of
from betasheet.formula.vba.worksheet import Worksheet

_LIBRARY, _DEBUG = NamedObject("VBA"), NamedObject("Debug")
_OBJECTS = {"application": APPLICATION, "worksheetfunction": WORKSHEET_FUNCTION, "excel": APPLICATION}
_OBJECTS |= {"vba": _LIBRARY, "math": _LIBRARY, "err": ERR, "debug": _DEBUG, "doevents": NOTHING}
_PARTS_OF_THE_LIBRARY = ("math", "strings", "conversion", "information", "interaction")
_SETTINGS = ("screenupdating", "enableevents", "calculation", "displayalerts", "statusbar")
_NO_ARGUMENTS = Applied(whole(0), ())


def _not_followed(name: str) -> Refusal:
    """The refusal of a name, with advice if it is one by which functions report bad input."""
    if name.lower() in ("msgbox", "vba.msgbox", "err.description"):
        return Refusal(f"uses {name}. To leave the result undefined there, write Err.Raise 5 instead")
    return Refusal(f"uses {name}")


class ExpressionTranslator(Scope):
    """The values of expressions in the present call."""

    worksheet: Worksheet

    @abstractmethod
    def call(
        self, procedure: Procedure, given: Sequence[Place | VbaValue], named: dict[str, Place | VbaValue]
    ) -> VbaValue:
        """A procedure's result. An argument that is a Place may be changed."""

    def evaluate(self, node: Node) -> VbaValue:
        if type(node) is Datum:
            return node
        if type(node) is Chain:
            result = self.evaluate(node.first)
            for sign, operand in node.rest:
                result = self._operate(sign, result, operand)
            return result
        if type(node) is Unary:
            return self._unary(node)
        if type(node) is TypeTest:
            held = self.recorder.settled(self.evaluate(node.operand))
            return boolean(isinstance(held, Range) and node.type in ("range", "object"))
        held = self.content(self.located(node))
        if type(held) is Array:
            held.owner = None  # it may now be kept elsewhere too
        return held

    def datum(self, node: Node) -> Datum:
        return datum_of(self.recorder, self.evaluate(node))

    def content(self, found: Place | VbaValue) -> VbaValue:
        return load(self.recorder, found) if type(found) is Place else found  # type: ignore[return-value]

    def _unary(self, node: Unary) -> VbaValue:
        if node.operator == "-":
            return negated(self.recorder, self.datum(node.operand))
        if node.operator == "not":
            return inverted(self.recorder, self.datum(node.operand))
        return value_of(self.recorder, self.evaluate(node.operand))

    def _operate(self, sign: str, first: VbaValue, operand: Node) -> Datum:
        recorder = self.recorder
        if sign == "is":
            sides = recorder.settled(first), recorder.settled(self.evaluate(operand))
            if not any(each is NOTHING for each in sides):
                raise Refusal("compares two objects")
            if not all(isinstance(each, Range) or each is NOTHING for each in sides):
                raise RunTimeError
            return boolean(sides[0] is sides[1])
        if type(first) is not Datum and (first := value_of(recorder, first)) is SOME_ERROR:
            is_zero = isinstance(operand, Datum) and operand.term.number == 0
            first = whole(1) if is_zero and sign in ("=", "<>", ">") else first
        left = datum_of(recorder, first)
        return operate(recorder, sign, left, self.datum(operand), self.frame.module.compares_text)

    def located(self, node: Node | None) -> Place | VbaValue:
        """The variable, element or field that a node names, or else its value."""
        if type(node) is Name:
            return self.frame.places.get(node.word) or self._named(node, None)
        if type(node) is Member:
            return self._member(node, None)
        if type(node) is not Applied:
            return MISSING if node is None else self.evaluate(node)
        if isinstance(node.target, Name):
            return self._named(node.target, node)
        if isinstance(node.target, Member):
            return self._member(node.target, node)
        return self._element(self.located(node.target), node)

    def _named(self, name: Name, call: Applied | None) -> Place | VbaValue:
        word, procedure = name.word, self.frame.procedure
        found = procedure if call and word == procedure.name.lower() else self.meaning(word)
        if found is None and (call or word == "err" or word not in procedure.assigned):
            if word in INTRINSICS or word in INQUIRIES:
                return self._intrinsic(word, call or _NO_ARGUMENTS)
            if word == "range" and call:
                return ranges.spanning(list(map(self.recorder.settled, self._arguments(call))))
            found = CONSTANTS.get(word) or _OBJECTS.get(word)
        if found is None and call:
            raise _not_followed(name.text[:40])
        return self._used(found or self.implicit(name), call)

    def _used(self, found: Place | Procedure | VbaValue, call: Applied | None) -> Place | VbaValue:
        if isinstance(found, Procedure):
            call = call or _NO_ARGUMENTS
            given = list(map(self.located, call.arguments))
            return self.call(found, given, {word: self.located(node) for word, node in call.named})
        return self._element(found, call) if call and call.arguments else found

    def _element(self, found: Place | VbaValue, call: Applied) -> Place | VbaValue:
        recorder = self.recorder
        subscripts = [datum_of(recorder, each) for each in self._arguments(call)]
        held = recorder.settled(self.content(found))
        if isinstance(held, Range):
            return ranges.part(recorder, held, subscripts)
        if not isinstance(held, Array) or held.fields is not None:
            raise RunTimeError
        return self._inside(found, held, containers.place_in(recorder, held, subscripts), held.type)

    def _inside(
        self, found: Place | VbaValue, array: Array, at: int | Symbol, type_: str
    ) -> Place | VbaValue:
        if isinstance(found, Place):
            return Place(found.key, type_, (*found.inside, at))
        return containers.item_at(self.recorder, array.items, at)

    def _arguments(self, call: Applied) -> list[VbaValue]:
        if call.named:
            raise Refusal("names an argument of one of VBA's or Excel's own functions")
        return [MISSING if node is None else self.evaluate(node) for node in call.arguments]

    def _intrinsic(self, word: str, call: Applied) -> VbaValue:
        recorder, module = self.recorder, self.frame.module
        if word in ("ubound", "lbound") and call.arguments:  # these take no copy of the array
            given = [self.content(self.located(node)) for node in call.arguments]
        else:
            given = self._arguments(call)
        if word in INQUIRIES:
            function, inputs = INQUIRIES[word], [module, *given]
        else:
            data = [datum_of(recorder, each) if each is not MISSING else BLANK_DATUM for each in given]
            function, inputs = INTRINSICS[word], [*with_defaults(word, data, module.compares_text)]
        if not function.fewest <= len(inputs) - (word in INQUIRIES) <= function.most:
            raise Refusal(f"gives {word.capitalize()} a number of arguments that is not followed")
        return function.translate(recorder, *inputs)

    def _member(self, node: Member, call: Applied | None) -> Place | VbaValue:
        recorder, owner, word = self.recorder, node.owner, node.word
        module = self.project.modules.get(owner.word) if isinstance(owner, Name) else None
        if module and isinstance(owner, Name) and not isinstance(self.meaning(owner.word), Place):
            if found := self.meaning(word, module):
                return self._used(found, call)
        elif (
            isinstance(owner, Name)
            and self.plain_type(owner.word) == "long"
            and (found := self.meaning(word))
        ):
            return self._used(found, call)  # a constant of an Enum
        place = self.located(owner)
        held = recorder.settled(self.content(place))
        if isinstance(held, Array) and held.fields and word in held.fields:
            return self._used(
                self._inside(place, held, list(held.fields).index(word), held.fields[word]), call
            )
        result: VbaValue | None = None
        if isinstance(held, Range):
            given = [
                None if each is MISSING else datum_of(recorder, each)
                for each in self._arguments(call or _NO_ARGUMENTS)
            ]
            result = ranges.member(recorder, held, word, given)
        elif held is NOTHING or (isinstance(held, Datum | Array) and self._is_declared(owner)):
            raise RunTimeError
        elif isinstance(held, NamedObject):
            result = self._of_object(held, node, call or _NO_ARGUMENTS)
        if result is None:
            prefix = f"{owner.text[:40]}." if isinstance(owner, Name | Member) else "."
            raise _not_followed(prefix + node.text[:40])
        return result

    def _is_declared(self, node: Node) -> bool:
        """Whether a node is other than an undeclared name, which before a dot may be a sheet's."""
        if not isinstance(node, Name):
            return True
        procedure = self.frame.procedure
        parameters = (each.name for each in procedure.parameters)
        return node.word in procedure.variables or node.word in procedure.assigned or node.word in parameters

    def _of_object(self, held: NamedObject, node: Member, call: Applied) -> VbaValue | None:
        word = node.word
        if held is APPLICATION and word in ("application", "worksheetfunction"):
            return _OBJECTS[word]
        if (held, word) in ((APPLICATION, "volatile"), (_DEBUG, "assert")):
            return NOTHING
        if held is APPLICATION and word in _SETTINGS and not call.arguments:
            return SETTING
        if held is APPLICATION and word in ("caller", "thiscell") and not call.arguments:
            return self.worksheet.caller()
        if held is APPLICATION or held is WORKSHEET_FUNCTION:
            return self.worksheet.call(node.text, self._arguments(call), raises=held is WORKSHEET_FUNCTION)
        if held is _LIBRARY:
            if word in INTRINSICS or word in INQUIRIES:
                return self._intrinsic(word, call)
            return held if word in _PARTS_OF_THE_LIBRARY else CONSTANTS.get(word)
        if held is ERR and word == "number":
            return load(self.recorder, ERROR_NUMBER)
        if held is ERR and word == "clear":
            store(self.recorder, ERROR_NUMBER, whole(0))
            return NOTHING
        if held is ERR and word == "raise":
            number = next(iter(call.arguments), None) or dict(call.named).get("number")
            raise RunTimeError(number and self.datum(number))
        return None
