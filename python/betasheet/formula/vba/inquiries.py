"""VBA's functions that take or give arrays and objects, or ask what something is."""

from functools import partial

from betasheet.formula.symbols import Symbol
from betasheet.formula.vba.containers import is_outside, item_at
from betasheet.formula.vba.conversions import fixed_whole, number, truth
from betasheet.formula.vba.data import (
    BOOLEAN,
    DOUBLE,
    EMPTY,
    ERROR,
    INTEGER,
    KINDS,
    MISSING,
    NOTHING,
    NUMERIC,
    STRING,
    Array,
    Datum,
    NamedObject,
    Range,
    Refusal,
    RunTimeError,
    Unknown,
    VbaValue,
    boolean,
    string,
    whole,
)
from betasheet.formula.vba.library import INTRINSICS, TYPE_CODES, Intrinsic
from betasheet.formula.vba.operators import has_kind, operate
from betasheet.formula.vba.states import Recorder
from betasheet.formula.vba.syntax import Module
from betasheet.formula.vba.variables import as_type, datum_of, value_of

_NULL = Unknown("uses the Null that Choose or Switch gives when nothing fits")
_NAMES = {kind: name for name, kind in KINDS.items()} | {EMPTY: "empty", ERROR: "error"}


def _bound(
    side: int, recorder: Recorder, module: Module, held: VbaValue, dimension: VbaValue | None = None
) -> VbaValue:
    array = recorder.settled(held)
    at = fixed_whole(recorder, datum_of(recorder, dimension), "a dimension") if dimension else 1
    if isinstance(array, Range):
        raise Refusal("asks for a bound of a range, and not of its Value")
    if not isinstance(array, Array) or not 1 <= at <= len(array.bounds):
        raise RunTimeError
    return whole(array.bounds[at - 1][side])


def _array(recorder: Recorder, module: Module, *items: VbaValue) -> VbaValue:
    bounds = (module.base, module.base + len(items) - 1)
    return Array("variant", (bounds,), [as_type(recorder, item, "variant") for item in items])


def _split(recorder: Recorder, module: Module, *given: VbaValue) -> VbaValue:
    source, separator, *_ = (as_type(recorder, each, "string") for each in (*given, string(" ")))
    assert isinstance(source, Datum)
    assert isinstance(separator, Datum)
    if isinstance(source.term, Symbol) or isinstance(separator.term, Symbol):
        raise Refusal("splits a text that depends on the variables")
    text, mark = str(source.term.scalar()), str(separator.term.scalar())
    parts = (text.split(mark) if mark else [text]) if text else []
    return Array("string", ((0, len(parts) - 1),), [string(part) for part in parts])


def _join(recorder: Recorder, module: Module, held: VbaValue, separator: VbaValue = MISSING) -> VbaValue:
    array = recorder.settled(held)
    if not isinstance(array, Array) or len(array.bounds) > 1 or array.type not in ("string", "variant"):
        raise RunTimeError
    mark, result = string(" ") if separator is MISSING else datum_of(recorder, separator), string("")
    for place, item in enumerate(array.items):
        result = operate(recorder, "&", result, mark) if place else result
        result = operate(recorder, "&", result, datum_of(recorder, item))
    return result


def _if(
    recorder: Recorder, module: Module, condition: VbaValue, then: VbaValue, otherwise: VbaValue
) -> VbaValue:
    holds = truth(recorder, datum_of(recorder, condition))
    then, otherwise = (as_type(recorder, _single(recorder, each), "variant") for each in (then, otherwise))
    if isinstance(holds, Symbol):
        return recorder.chosen(holds, then, otherwise)
    return then if holds.scalar() else otherwise


def _single(recorder: Recorder, held: VbaValue) -> VbaValue:
    """A range of one cell as its value, so that a choice between two is one term."""
    return value_of(recorder, held) if isinstance(held, Range) and held.size == 1 else held


def _switch(recorder: Recorder, module: Module, *pairs: VbaValue) -> VbaValue:
    if len(pairs) % 2:
        raise RunTimeError
    result: VbaValue = _NULL
    for condition, then in zip(pairs[-2::-2], pairs[::-2], strict=True):
        result = _if(recorder, module, condition, then, result)
    return result


def _choose(recorder: Recorder, module: Module, index: VbaValue, *choices: VbaValue) -> VbaValue:
    given = Datum(DOUBLE, number(recorder, datum_of(recorder, index)))
    place = operate(recorder, "-", datum_of(recorder, INTRINSICS["fix"].translate(recorder, given)), whole(1))
    if is_outside(recorder, place, len(choices)):
        return _NULL
    items = [as_type(recorder, _single(recorder, each), "variant") for each in choices]
    return item_at(
        recorder, items, place.term if isinstance(place.term, Symbol) else fixed_whole(recorder, place, "")
    )


def _type_of(recorder: Recorder, datum: Datum) -> str:
    for kind in (EMPTY, BOOLEAN, STRING, ERROR):
        if recorder.decide(has_kind(recorder, datum, kind)):
            return _NAMES[kind]
    if datum.kind & NUMERIC not in _NAMES:
        raise Refusal("asks for the type of a number in a Variant, which may be one of several")
    return _NAMES[datum.kind & NUMERIC]


def _type_name(recorder: Recorder, module: Module, held: VbaValue) -> VbaValue:
    held = recorder.settled(held)
    if isinstance(held, Datum):
        return string(_type_of(recorder, held).capitalize())
    if isinstance(held, Array):
        return string(f"{held.type.capitalize()}()")
    return string(
        "Range" if isinstance(held, Range) else "Error" if held is MISSING else getattr(held, "name", "")
    )


def _type_code(recorder: Recorder, module: Module, held: VbaValue) -> VbaValue:
    held = value_of(recorder, held)
    if isinstance(held, Array):
        return whole(8192 + TYPE_CODES.get(held.type, 36), INTEGER)
    return whole(TYPE_CODES[_type_of(recorder, held) if isinstance(held, Datum) else "error"], INTEGER)


def _is_array(recorder: Recorder, module: Module, held: VbaValue) -> VbaValue:
    held = recorder.settled(held)
    if isinstance(held, Range):
        return boolean(held.size > 1)
    return boolean(isinstance(held, Array) and held.fields is None)


def _is_object(recorder: Recorder, module: Module, held: VbaValue) -> VbaValue:
    held = recorder.settled(held)
    return boolean(isinstance(held, Range) or (isinstance(held, NamedObject) and held is not MISSING))


def _is_missing(recorder: Recorder, module: Module, held: VbaValue) -> VbaValue:
    held = recorder.settled(held)
    return boolean(held is MISSING or (isinstance(held, Array) and bool(held.bounds) and not held.items))


def _question(word: str, recorder: Recorder, module: Module, held: VbaValue) -> VbaValue:
    """IsEmpty and its kin, which are false of an array."""
    held = recorder.settled(held)
    if held is NOTHING or (isinstance(held, Range) and held.size > 1) or isinstance(held, Array):
        return boolean(False)
    if held is MISSING:
        return boolean(word == "iserror")
    return INTRINSICS[word].translate(recorder, datum_of(recorder, held))


INQUIRIES: dict[str, Intrinsic] = {
    "lbound": Intrinsic(partial(_bound, 0), 1, 2),
    "ubound": Intrinsic(partial(_bound, 1), 1, 2),
    "array": Intrinsic(_array, 0, 10_000),
    "split": Intrinsic(_split, 1, 2),
    "join": Intrinsic(_join, 1, 2),
    "iif": Intrinsic(_if, 3, 3),
    "switch": Intrinsic(_switch, 2, 255),
    "choose": Intrinsic(_choose, 2, 255),
    "typename": Intrinsic(_type_name),
    "vartype": Intrinsic(_type_code),
    "isarray": Intrinsic(_is_array),
    "isobject": Intrinsic(_is_object),
    "ismissing": Intrinsic(_is_missing),
    **{word: Intrinsic(partial(_question, word)) for word in ("isempty", "isnumeric", "iserror", "isnull")},
}
"""Each takes the Recorder, the module that calls it, and its arguments."""
