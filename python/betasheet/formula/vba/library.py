"""VBA's own functions of single values, and its constants."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from betasheet.formula.function import Function
from betasheet.formula.library import BUILT_IN
from betasheet.formula.refusals import Unsupported
from betasheet.formula.scalars import ERROR_NUMBERS, ErrorValue, Scalar
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.values import ONE, Number, constant
from betasheet.formula.vba import steps
from betasheet.formula.vba.conversions import converted, fixed_whole, number, text
from betasheet.formula.vba.data import (
    BLANK_DATUM,
    BOOLEAN,
    DOUBLE,
    EMPTY,
    ERROR,
    INTEGER,
    KINDS,
    LONG,
    NOTHING,
    NUMERIC,
    SINGLE,
    STRING,
    Datum,
    Refusal,
    VbaValue,
    boolean,
    string,
    whole,
)
from betasheet.formula.vba.operators import ORDER, fitted, has_kind
from betasheet.formula.vba.states import Recorder


class Intrinsic(NamedTuple):
    """One of VBA's functions, with the fewest and the most arguments that it takes."""

    translate: Callable[..., VbaValue]
    """Takes the Recorder and the arguments."""
    fewest: int = 1
    most: int = 1


_ERRORS = {number: error for error, number in ERROR_NUMBERS.items() if number <= ERROR_NUMBERS[ErrorValue.NA]}
"""The error values that every version of Excel has, by their numbers."""
TYPE_CODES = {"empty": 0, "integer": 2, "long": 3, "single": 4, "double": 5, "string": 8, "error": 10}
TYPE_CODES |= {"boolean": 11, "variant": 12, "byte": 17}
_OTHER_CODES = {"null": 1, "currency": 6, "date": 7, "object": 9, "decimal": 14, "array": 8192}
_OTHER_CODES |= {"binarycompare": 0, "textcompare": 1, "objecterror": -2147221504}
_TEXTS = {"nullstring": "", "cr": "\r", "lf": "\n", "crlf": "\r\n", "newline": "\r\n", "tab": "\t"}
_CALCULATION = {"automatic": -4105, "manual": -4135, "semiautomatic": 2}
CONSTANTS: dict[str, VbaValue] = {
    "true": boolean(True),
    "false": boolean(False),
    "empty": BLANK_DATUM,
    "nothing": NOTHING,
    **{f"xlerr{error.name.lower()}": whole(number) for number, error in _ERRORS.items()},
    **{f"xl{kind}{name}": whole(code) for name, code in _CALCULATION.items() for kind in ("", "calculation")},
    **{f"vb{name}": whole(code) for name, code in (TYPE_CODES | _OTHER_CODES).items()},
    **{f"vb{name}": string(each) for name, each in _TEXTS.items()},
}


def _of_double(name: str, recorder: Recorder, datum: Datum) -> Datum:
    return Datum(DOUBLE, recorder.strict(BUILT_IN[name], number(recorder, datum)))


def _own_kind(datum: Datum) -> int:
    """The type of a number that is made from the datum, and is to be of its type."""
    small = INTEGER if datum.kind & (EMPTY | BOOLEAN) else 0
    return datum.kind & NUMERIC | small | (DOUBLE if datum.kind & STRING else 0) or DOUBLE


def _keeping_type(function: Function, recorder: Recorder, datum: Datum) -> Datum:
    return Datum(_own_kind(datum), recorder.strict(function, number(recorder, datum)), datum.is_variant)


def _round(recorder: Recorder, datum: Datum, places: Datum | None = None) -> Datum:
    digits = fixed_whole(recorder, places, "the digits of Round") if places else 0
    if not 0 <= digits <= 22:
        return Datum(DOUBLE, recorder.watch(constant(ErrorValue.VALUE)))
    if not digits:
        return _keeping_type(steps.ROUNDED, recorder, datum)._replace(is_variant=True)
    scale = Number(10.0**digits)
    term: Term = recorder.strict(BUILT_IN["*"], number(recorder, datum), scale)
    term = recorder.strict(BUILT_IN["/"], recorder.strict(steps.ROUNDED, term), scale)
    kind = _own_kind(datum)
    return fitted(recorder, term, kind, True) if kind == SINGLE else Datum(kind, term, True)


def _error_value(recorder: Recorder, code: Datum) -> Datum:
    error = _ERRORS.get(fixed_whole(recorder, code, "which error CVErr gives"), ErrorValue.VALUE)
    return Datum(ERROR, constant(error), True)


def _is_numeric(recorder: Recorder, datum: Datum) -> Datum:
    if recorder.decide(has_kind(recorder, datum, STRING)):
        return Datum(BOOLEAN, recorder.strict(_READS_AS_NUMBER, datum.term))
    return Datum(BOOLEAN, recorder.step(BUILT_IN["NOT"], has_kind(recorder, datum, ERROR)))


def _part(source: str, start: float, length: float = math.inf) -> str:
    if start < 1 or length < 0:
        raise ValueError
    return source[int(start) - 1 :][: int(min(length, len(source)))]


def _repeated(times: float, character: str = " ") -> str:
    if not 0 <= times <= 32_767 or not character:
        raise ValueError
    return character[0] * int(times)


def _found(start: float, source: str, sought: str, ignores_case: float) -> int:
    if start < 1:
        raise ValueError
    if ignores_case:
        source, sought = source.lower(), sought.lower()
    return source.find(sought, int(start) - 1) + 1 if source else 0


def _replaced(source: str, old: str, new: str, ignores_case: float) -> str:
    if ignores_case and source.lower().count(old.lower()) != source.count(old):
        raise Unsupported("has Replace ignore the case of letters")
    if len(source) * len(new) > 1_000_000:
        raise ValueError
    return source.replace(old, new) if old else source


def _character(code: float) -> str:
    return bytes([int(code)]).decode("cp1252")


def _of_text(
    name: str, compute: Callable[..., Scalar | int], takes: str, gives: int, optional: int = 0
) -> Intrinsic:
    """A function whose arguments are, by the letters of `takes`, texts and Longs."""
    function = steps.on_scalars(name, compute)

    def translate(recorder: Recorder, *data: Datum) -> Datum:
        pairs = zip(data, takes, strict=False)
        terms = [converted(recorder, each, STRING if how == "t" else LONG).term for each, how in pairs]
        return Datum(gives, recorder.strict(function, *terms), gives == STRING)

    return Intrinsic(translate, len(takes) - optional, len(takes))


def _compare_texts(recorder: Recorder, first: Datum, second: Datum, how: Datum) -> Datum:
    order = ORDER[bool(fixed_whole(recorder, how, "how texts are compared"))]
    return Datum(INTEGER, recorder.step(order, text(recorder, first), text(recorder, second)))


def _signed(scalar: Any) -> str:
    return steps.written(scalar) if scalar < 0 else f" {steps.written(scalar)}"


def _length(recorder: Recorder, datum: Datum) -> VbaValue:
    if datum.kind != STRING and not datum.is_variant:
        raise Refusal("asks for the bytes that a number takes")
    return _LENGTH.translate(recorder, datum)


def _formatted(recorder: Recorder, datum: Datum, pattern: Datum) -> Datum:
    """The result of `Format`, for the patterns of digits on which it agrees with TEXT."""
    code = None if isinstance(pattern.term, Symbol) else pattern.term.scalar()
    if datum.kind & ~(NUMERIC | ERROR) or not re.fullmatch(r"(#,##|#*)0+(\.0+#*)?(%|E\+0+)?", str(code)):
        raise Refusal("gives Format a value or a pattern that is not followed")
    return Datum(STRING, recorder.step(BUILT_IN["TEXT"], number(recorder, datum), constant(str(code))), True)


def _conversion(kind: int, recorder: Recorder, datum: Datum) -> Datum:
    if datum.kind == ERROR:
        raise Refusal("converts an error value")
    return converted(recorder, datum, kind)


_READS_AS_NUMBER = steps.on_scalars("IsNumeric", lambda each: steps.number_in_text(str(each)) is not None)
_STR = steps.on_scalars("Str", lambda scalar: _signed(scalar).replace(" 0.", " .").replace("-0.", "-."))
_VAL = _of_text("Val", steps.leading_number, "t", DOUBLE)
_LENGTH = _of_text("Len", len, "t", LONG)
_ELEMENTARY = {
    "sqr": "SQRT",
    "exp": "EXP",
    "log": "LN",
    "sin": "SIN",
    "cos": "COS",
    "tan": "TAN",
    "atn": "ATAN",
}
_CONVERSIONS = {"cbool": "boolean", "cbyte": "byte", "cint": "integer", "clng": "long", "csng": "single"}
_CONVERSIONS |= {"cdbl": "double", "cstr": "string"}

INTRINSICS: dict[str, Intrinsic] = {
    **{word: Intrinsic(partial(_of_double, name)) for word, name in _ELEMENTARY.items()},
    **{word: Intrinsic(partial(_conversion, KINDS[name])) for word, name in _CONVERSIONS.items()},
    "cvar": Intrinsic(lambda _, datum: datum._replace(is_variant=True)),
    "abs": Intrinsic(partial(_keeping_type, BUILT_IN["ABS"])),
    "int": Intrinsic(partial(_keeping_type, steps.FLOORED)),
    "fix": Intrinsic(partial(_keeping_type, steps.TRUNCATED)),
    "sgn": Intrinsic(lambda recorder, datum: _of_double("SIGN", recorder, datum)._replace(kind=INTEGER)),
    "round": Intrinsic(_round, 1, 2),
    "format": Intrinsic(_formatted, 2, 2),
    "cverr": Intrinsic(_error_value),
    "isnumeric": Intrinsic(_is_numeric),
    "isempty": Intrinsic(lambda recorder, datum: Datum(BOOLEAN, has_kind(recorder, datum, EMPTY))),
    "iserror": Intrinsic(lambda recorder, datum: Datum(BOOLEAN, has_kind(recorder, datum, ERROR))),
    "isnull": Intrinsic(lambda *_: boolean(False)),
    "ucase": _of_text("UCase", str.upper, "t", STRING),
    "lcase": _of_text("LCase", str.lower, "t", STRING),
    "trim": _of_text("Trim", lambda each: each.strip(" "), "t", STRING),
    "ltrim": _of_text("LTrim", lambda each: each.lstrip(" "), "t", STRING),
    "rtrim": _of_text("RTrim", lambda each: each.rstrip(" "), "t", STRING),
    "strreverse": _of_text("StrReverse", lambda each: each[::-1], "t", STRING),
    "left": _of_text("Left", lambda each, length: _part(each, 1, length), "tn", STRING),
    "right": _of_text("Right", lambda each, length: _part(each[::-1], 1, length)[::-1], "tn", STRING),
    "mid": _of_text("Mid", _part, "tnn", STRING, optional=1),
    "space": _of_text("Space", _repeated, "n", STRING),
    "chr": _of_text("Chr", _character, "n", STRING),
    "chrw": _of_text("ChrW", lambda code: chr(int(code) % 65536), "n", STRING),
    "asc": _of_text("Asc", lambda each: _repeated(1, each).encode("cp1252", "replace")[0], "t", INTEGER),
    "len": Intrinsic(_length),
    "str": Intrinsic(
        lambda recorder, datum: Datum(STRING, recorder.strict(_STR, number(recorder, datum)), True)
    ),
    "val": Intrinsic(
        lambda recorder, datum: (
            _VAL.translate(recorder, datum)
            if datum.kind & (STRING | BOOLEAN)
            else converted(recorder, datum, DOUBLE)
        )
    ),
    # These three are always given how texts are compared.
    "instr": _of_text("InStr", _found, "nttn", LONG),
    "replace": _of_text("Replace", _replaced, "tttn", STRING),
    "strcomp": Intrinsic(_compare_texts, 3, 3),
}


def with_defaults(word: str, data: list[Datum], compares_text: bool) -> list[Datum]:
    """A function's arguments, with those added that depend on their count or on `Option Compare`."""
    if word == "instr" and len(data) == 2:
        data = [Datum(LONG, ONE), *data]
    if (word, len(data)) in (("instr", 3), ("replace", 3), ("strcomp", 2)):
        data = [*data, whole(compares_text)]
    return data
