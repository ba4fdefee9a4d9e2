"""VBA's conversions between its types."""

from functools import partial

from betasheet.formula.library import BUILT_IN
from betasheet.formula.scalars import Scalar
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.values import ZERO, Number, Value
from betasheet.formula.vba import steps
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
    Refusal,
    RunTimeError,
)
from betasheet.formula.vba.states import Recorder


def _truth(scalar: Scalar) -> bool:
    if not isinstance(scalar, str):
        return bool(scalar)
    number = {"true": 1.0, "false": 0.0}.get(scalar.lower(), steps.number_in_text(scalar))
    if number is None:
        raise ValueError
    return bool(number)


_AS_BOOLEAN = steps.on_scalars("CBool", _truth)
_AS_TEXT = steps.on_scalars("CStr", steps.written)
_SINGLE_AS_TEXT = steps.on_scalars("CStr of a Single", partial(steps.written, digits=7))


def number(recorder: Recorder, datum: Datum) -> Term:
    """The datum as a number, whatever its type."""
    if not datum.kind & ~NUMERIC:
        return datum.term
    if datum.kind & ~(NUMERIC | ERROR):
        return recorder.strict(steps.AS_NUMBER, datum.term)
    return recorder.watch(datum.term)


def truth(recorder: Recorder, datum: Datum) -> Term:
    """The datum as a logical."""
    if datum.kind & ~ERROR == BOOLEAN:
        return recorder.watch(datum.term) if datum.kind & ERROR else datum.term
    if datum.kind == STRING:
        return recorder.strict(_AS_BOOLEAN, datum.term)
    return recorder.strict(BUILT_IN["<>"], number(recorder, datum), ZERO)


def text(recorder: Recorder, datum: Datum) -> Term:
    """The datum as text."""
    if datum.kind == STRING:
        return datum.term
    # It fails only for an error. Unless it is watched, text that nothing reads is never made.
    if datum.kind & ERROR:
        recorder.watch(datum.term)
    return recorder.step(_SINGLE_AS_TEXT if datum.kind == SINGLE else _AS_TEXT, datum.term)


def rounded(recorder: Recorder, datum: Datum) -> Term:
    """The datum as a whole number of any size."""
    term = number(recorder, datum)
    return recorder.strict(steps.ROUNDED, term) if datum.kind & ~(WHOLE | BOOLEAN | EMPTY) else term


def within(recorder: Recorder, term: Term, least: float, most: float) -> Term:
    """The number, with a run-time error where it is outside the limits."""
    if type(term) is not Number:
        return recorder.strict(steps.WITHIN, term, Number(float(least)), Number(float(most)))
    if not least <= term.number <= most:
        raise RunTimeError
    return term


def converted(recorder: Recorder, datum: Datum, kind: int) -> Datum:
    """The datum as a variable of one type would hold it."""
    if datum.kind == kind:
        return Datum(kind, datum.term) if datum.is_variant else datum
    if kind == DOUBLE:
        term = number(recorder, datum)
    elif kind == SINGLE:
        term = number(recorder, datum)
        term = recorder.strict(steps.AS_SINGLE, term) if datum.kind & ~(BYTE | INTEGER | SINGLE) else term
    elif kind in LIMITS:
        term = rounded(recorder, datum)
        if kind == BYTE or datum.kind >= 2 * kind:
            term = within(recorder, term, *LIMITS[kind])
    else:
        term = truth(recorder, datum) if kind == BOOLEAN else text(recorder, datum)
    return Datum(kind, term)


def fixed_whole(recorder: Recorder, datum: Datum, purpose: str) -> int:
    """The datum as a Long that all samples share. `purpose` says what it decides."""
    term = converted(recorder, datum, LONG).term
    if isinstance(term, Symbol):
        raise Refusal(f"lets the variables decide {purpose}")
    return as_int(term)


def as_int(value: Value) -> int:
    """A value that is one whole number, as Python's."""
    return int(value.numbers.item(0) if value.number is None else value.number)
