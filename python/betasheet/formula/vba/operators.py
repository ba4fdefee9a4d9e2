"""VBA's operators, with the types that they give."""

import re
from functools import partial
from typing import Any

from betasheet.caches import cached
from betasheet.formula.library import BUILT_IN
from betasheet.formula.symbols import Term
from betasheet.formula.values import ZERO, Number
from betasheet.formula.vba import steps
from betasheet.formula.vba.conversions import converted, number, text, truth, within
from betasheet.formula.vba.data import (
    BOOLEAN,
    BYTE,
    DOUBLE,
    EMPTY,
    ERROR,
    INTEGER,
    LIMITS,
    LONG,
    NUMERIC,
    SINGLE,
    STRING,
    WHOLE,
    Datum,
    boolean,
    whole,
)
from betasheet.formula.vba.states import Recorder

COMPARISONS = frozenset({"=", "<>", "<", "<=", ">", ">="})
_MOST_TEXT = 32_767
_COUNTS_AS = {EMPTY: INTEGER, BOOLEAN: INTEGER, STRING: DOUBLE} | {
    kind: kind for kind in (BYTE, INTEGER, LONG, SINGLE, DOUBLE)
}


def _joined(first: Any, second: Any) -> str:
    if len(first) + len(second) > _MOST_TEXT:
        raise ValueError
    return str(first + second)


def _order(first: Any, second: Any, *, ignores_case: bool) -> int:
    if ignores_case:
        first, second = first.lower(), second.lower()
    return int(first > second) - int(first < second)


def _is_like(string: Any, pattern: Any, *, ignores_case: bool) -> bool:
    """Whether a text fits a pattern. All the places that may be reached go forward together."""
    reached = {0}
    for part in re.findall(r"\[[^\]]*\]|.", pattern, re.DOTALL):
        if part == "*":
            reached = set(range(min(reached), len(string) + 1)) if reached else reached
        elif part != "[]":
            forms = (str.lower, str.upper) if ignores_case else (str,)
            reached = {
                at + 1 for at in reached if at < len(string) and _fits([f(string[at]) for f in forms], part)
            }
    return len(string) in reached


def _fits(spellings: list[str], part: str) -> bool:
    if part == "[":
        raise ValueError
    if len(part) == 1 and part != "#":
        return part == "?" or part in spellings
    listed = "0-9" if part == "#" else part[1:-1]
    spans = re.findall(r"(.)(?:-(.))?", listed.removeprefix("!"), re.DOTALL)
    is_listed = any(low <= each <= (high or low) for low, high in spans for each in spellings)
    return is_listed != listed.startswith("!")


_JOIN = steps.on_scalars("&", _joined)
ORDER = {
    each: steps.on_scalars(f"StrComp {each}", partial(_order, ignores_case=each)) for each in (False, True)
}
"""The order of two texts, as -1, 0 or 1, by whether case is ignored."""
_LIKE = {
    each: steps.on_scalars(f"Like {each}", partial(_is_like, ignores_case=each)) for each in (False, True)
}


@cached(None)
def _widest(first: int, second: int, divides: bool) -> int:
    """The types that arithmetic may give. Where Single is only one of them, Double stands for it."""
    result = 0
    for one in (kind for bit, kind in _COUNTS_AS.items() if first & bit):
        for other in (kind for bit, kind in _COUNTS_AS.items() if second & bit):
            kind = max(one, other)
            result |= DOUBLE if (one | other == SINGLE | LONG) or (divides and kind != SINGLE) else kind
    return result if result == SINGLE or (result and not result & SINGLE) else result & ~SINGLE | DOUBLE


def fitted(recorder: Recorder, term: Term, kind: int, is_variant: bool) -> Datum:
    """The result of arithmetic in its type. One that overflows is an error, but a Variant widens instead."""
    if kind == SINGLE:
        term = recorder.strict(steps.AS_SINGLE, term)
    elif kind & WHOLE and not is_variant:
        term = within(recorder, term, *LIMITS[kind])
    elif kind in LIMITS and type(term) is Number:
        wide_enough = (
            each for each, (low, high) in LIMITS.items() if each >= kind and low <= term.number <= high
        )
        kind = next(wide_enough, DOUBLE)
    elif kind & WHOLE:
        kind |= LONG | DOUBLE
    return Datum(kind, term, is_variant)


def operate(recorder: Recorder, sign: str, first: Datum, second: Datum, compares_text: bool = False) -> Datum:
    """The result of a binary operator."""
    is_variant = first.is_variant or second.is_variant
    if sign in COMPARISONS:
        return _compared(recorder, sign, first, second, compares_text)
    if sign == "&" or (
        sign == "+" and (first.kind | second.kind) & STRING and _joins(recorder, first, second)
    ):
        return Datum(STRING, recorder.step(_JOIN, text(recorder, first), text(recorder, second)), is_variant)
    if sign in ("+", "-", "*", "/"):
        term = recorder.strict(BUILT_IN[sign], number(recorder, first), number(recorder, second))
        return fitted(recorder, term, _widest(first.kind, second.kind, sign == "/"), is_variant)
    if sign == "^":
        term = recorder.strict(steps.POWER, number(recorder, first), number(recorder, second))
        return Datum(DOUBLE, term, is_variant)
    if sign == "like":
        return Datum(
            BOOLEAN, recorder.strict(_LIKE[compares_text], text(recorder, first), text(recorder, second))
        )
    if sign == "eqv":
        return inverted(recorder, operate(recorder, "xor", first, second))
    if sign == "imp":
        return operate(recorder, "or", inverted(recorder, first), second)
    if sign in steps.BITWISE and (first.kind | second.kind) & ~ERROR == BOOLEAN:
        function = BUILT_IN["<>" if sign == "xor" else sign.upper()]
        return Datum(BOOLEAN, recorder.strict(function, first.term, second.term), is_variant)
    kind = _whole_kind(first.kind | second.kind)
    left, right = converted(recorder, first, LONG).term, converted(recorder, second, LONG).term
    if sign in steps.BITWISE:
        return Datum(kind, recorder.strict(steps.BITWISE[sign], left, right), is_variant)
    term = recorder.strict(steps.TRUNCATED, recorder.strict(BUILT_IN["/"], left, right))
    if sign == "mod":
        term = recorder.strict(BUILT_IN["-"], left, recorder.strict(BUILT_IN["*"], term, right))
    return Datum(kind, term, is_variant)


def _whole_kind(kinds: int) -> int:
    return BYTE if kinds == BYTE else LONG if kinds & ~ERROR >= LONG else INTEGER


def negated(recorder: Recorder, datum: Datum) -> Datum:
    """The result of a minus sign before a value."""
    term, kind = (
        recorder.strict(BUILT_IN["NEGATE"], number(recorder, datum)),
        _widest(datum.kind, INTEGER, False),
    )
    return (
        Datum(kind, term, datum.is_variant)
        if kind == SINGLE
        else fitted(recorder, term, kind, datum.is_variant)
    )


def inverted(recorder: Recorder, datum: Datum) -> Datum:
    """The result of `Not`, which inverts every bit of a number."""
    if datum.kind & ~ERROR == BOOLEAN:
        return Datum(BOOLEAN, recorder.strict(BUILT_IN["NOT"], truth(recorder, datum)), datum.is_variant)
    kind = _whole_kind(datum.kind)
    term = recorder.strict(
        BUILT_IN["-"], Number(255.0 if kind == BYTE else -1.0), converted(recorder, datum, LONG).term
    )
    return Datum(kind, term, datum.is_variant)


def has_kind(recorder: Recorder, datum: Datum, kind: int) -> Term:
    """The logical of whether a datum is Empty, a Boolean, a String, an error or any number."""
    if not datum.kind & kind or not datum.kind & ~kind:
        return boolean(bool(datum.kind & kind)).term
    question = {
        EMPTY: "ISBLANK",
        BOOLEAN: "ISLOGICAL",
        STRING: "ISTEXT",
        ERROR: "ISERROR",
        NUMERIC: "ISNUMBER",
    }
    return recorder.step(BUILT_IN[question[kind]], datum.term)


def _is(recorder: Recorder, datum: Datum, kind: int) -> bool:
    return recorder.decide(has_kind(recorder, datum, kind))


def _joins(recorder: Recorder, first: Datum, second: Datum) -> bool:
    """Whether `+` joins texts: one operand is a text, and so is the other unless it is Empty."""
    if not (first.kind & (STRING | EMPTY) and second.kind & (STRING | EMPTY)):
        return False
    if _is(recorder, first, STRING):
        return _is(recorder, second, STRING) or _is(recorder, second, EMPTY)
    return _is(recorder, second, STRING) and _is(recorder, first, EMPTY)


def _compared(recorder: Recorder, sign: str, first: Datum, second: Datum, compares_text: bool) -> Datum:
    is_variant = first.is_variant or second.is_variant
    # Beside a declared number, text is read as a number.
    declared = [each.kind for each in (first, second) if not each.is_variant]
    if (first.kind | second.kind) & STRING and all(kind == STRING for kind in declared):
        if declared:
            return _text_compared(recorder, sign, first, second, compares_text)
        texts = _is(recorder, first, STRING), _is(recorder, second, STRING)
        other = second if texts[0] else first
        if any(texts) and (all(texts) or _is(recorder, other, EMPTY)):
            return _text_compared(recorder, sign, first, second, compares_text)
        if any(texts):  # a number in a Variant is less than any text in another
            number(recorder, other)
            first, second = whole(texts[0]), whole(texts[1])
    if {first.kind, second.kind} == {SINGLE, DOUBLE}:
        first, second = converted(recorder, first, SINGLE), converted(recorder, second, SINGLE)
    left, right = number(recorder, first), number(recorder, second)
    if (first.kind | second.kind) & ~WHOLE and not (type(right) is Number and right.number == 0):
        # Excel compares to 15 digits, and VBA exactly. A difference from 0 is exact in both.
        left, right = recorder.strict(BUILT_IN["-"], left, right), ZERO
    return Datum(BOOLEAN, recorder.strict(BUILT_IN[sign], left, right), is_variant)


def _text_compared(recorder: Recorder, sign: str, first: Datum, second: Datum, compares_text: bool) -> Datum:
    for each in (first, second):
        if each.kind & ERROR:
            recorder.watch(each.term)
    if sign in ("=", "<>") and "" in (_plain_text(first), _plain_text(second)):
        # The test for an empty cell needs no number written out.
        other = first if _plain_text(second) == "" else second
        order = recorder.step(BUILT_IN["="], other.term, (second if other is first else first).term)
        return Datum(BOOLEAN, order if sign == "=" else recorder.step(BUILT_IN["NOT"], order))
    order = recorder.step(ORDER[compares_text], text(recorder, first), text(recorder, second))
    return Datum(BOOLEAN, recorder.step(BUILT_IN[sign], order, ZERO))


def _plain_text(datum: Datum) -> str | None:
    """The datum's text, if all samples share it."""
    words = getattr(datum.term, "words", None)
    return str(words.texts.item(0)) if words and datum.kind == STRING else None
