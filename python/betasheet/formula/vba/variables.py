"""Where values are kept: the variables of each call, and the elements and fields inside them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from betasheet.formula.symbols import Symbol
from betasheet.formula.values import ZERO
from betasheet.formula.vba.containers import check_count, is_at, item_at
from betasheet.formula.vba.conversions import converted
from betasheet.formula.vba.data import (
    BLANK_DATUM,
    ERR,
    KINDS,
    MISSING,
    NOTHING,
    SOME_ERROR,
    Array,
    Datum,
    Either,
    NamedObject,
    Range,
    Refusal,
    RunTimeError,
    Unknown,
    VbaValue,
    boolean,
    single_value,
    string,
)
from betasheet.formula.vba.ranges import contents
from betasheet.formula.vba.states import Key, PathState, Recorder
from betasheet.formula.vba.syntax import Module, Procedure

OBJECTS = ("range", "object", "worksheetfunction", "application")


class Place(NamedTuple):
    """A variable, or an element or field of one."""

    key: Key
    type: str
    """As declared. That of an array ends in `()`."""
    inside: tuple[int | Symbol, ...] = ()
    """The places among the items of each array on the way."""
    is_variant: bool = False
    """Whether it is seen through a Variant parameter, whatever its own type."""


ERROR_NUMBER = Place(("", "Err"), "long")


@dataclass(eq=False)
class Frame:
    """One call of a procedure."""

    procedure: Procedure
    depth: int
    places: dict[str, Place] = field(default_factory=dict)
    is_caught: bool = False
    """Whether a caller has a handler for its errors."""
    has_raised: bool = False
    before_calls: tuple[PathState, int] | None = None
    """The state before the present statement called anything, and how many states it had raised by then."""

    @property
    def module(self) -> Module:
        return self.procedure.module


def unset(type_: str) -> VbaValue:
    """What a variable of a built-in type holds at first."""
    if type_ in KINDS:
        return {"string": string(""), "boolean": boolean(False)}.get(type_) or Datum(KINDS[type_], ZERO)
    if type_ == "variant":
        return BLANK_DATUM
    return NOTHING if type_ in OBJECTS else Unknown(f"uses the type {type_.capitalize()}")


def new_array(type_: str, bounds: Sequence[tuple[int, int]], item: VbaValue) -> Array:
    """An array with these bounds, filled with one item."""
    if any(upper < lower for lower, upper in bounds):
        raise RunTimeError
    size = math.prod(upper - lower + 1 for lower, upper in bounds) if bounds else 0
    check_count(size)
    return Array(type_, tuple(bounds), [item] * size)


def load(recorder: Recorder, place: Place) -> VbaValue:
    """What a place holds in the present state."""
    held = recorder.held(recorder.state, place.key)
    for at in place.inside:
        held = item_at(recorder, _array(recorder, held).items, at)
    return Datum(held.kind, held.term, True) if place.is_variant and type(held) is Datum else held


def store(recorder: Recorder, place: Place, held: VbaValue) -> None:
    """Put something, which is already of the right type, in a place."""
    if recorder.caught:
        recorder.catch()
    if place.inside:
        held = _with_item(recorder, recorder.held(recorder.state, place.key), place.inside, held, True)
    recorder.state.variables[place.key] = held


def _array(recorder: Recorder, held: VbaValue) -> Array:
    array = recorder.settled(held)
    if not isinstance(array, Array):
        raise RunTimeError
    return array


def _with_item(
    recorder: Recorder, old: VbaValue, inside: Sequence[int | Symbol], new: VbaValue, may_change: bool
) -> VbaValue:
    if not inside:
        return new
    array, at, token = _array(recorder, old), inside[0], recorder.state.token
    if isinstance(at, Symbol):
        changed = [_with_item(recorder, item, inside[1:], new, False) for item in array.items]
        pairs = enumerate(zip(changed, array.items, strict=True))
        return array.holding([recorder.chosen(is_at(recorder, at, place), *pair) for place, pair in pairs])
    item = _with_item(recorder, array.items[at], inside[1:], new, False)
    if not (may_change and array.owner is token):
        array = array.holding(list(array.items), token if may_change else None)
    array.items[at] = item
    return array


def value_of(recorder: Recorder, held: VbaValue) -> VbaValue:
    """What something gives where no object is wanted: a range gives its contents, and Err its number."""
    held = single_value(held) or recorder.settled(held)
    if held is ERR:
        return recorder.settled(load(recorder, ERROR_NUMBER))
    if isinstance(held, Range):
        return contents(recorder, held)
    if held is NOTHING:
        raise RunTimeError
    if isinstance(held, NamedObject) and held not in (MISSING, SOME_ERROR):
        raise Refusal(f"uses {held.name} as a value")
    return held


def datum_of(recorder: Recorder, held: VbaValue) -> Datum:
    """The one value that something gives."""
    if type(held) is Datum:
        return held
    held = value_of(recorder, held)
    if held is SOME_ERROR:
        raise Refusal(f"uses {SOME_ERROR.name}")
    if not isinstance(held, Datum):
        raise RunTimeError
    return held


def as_type(recorder: Recorder, held: VbaValue, type_: str) -> VbaValue:
    """Something as a variable of this type holds it. An object stays one, unless the type cannot hold it."""
    if type_ in KINDS:
        if held is SOME_ERROR and type_ in ("integer", "long"):
            return held
        return converted(recorder, datum_of(recorder, held), KINDS[type_])
    if type_ == "variant":
        if isinstance(held, Array) and held.is_fixed:
            return Array(held.type, held.bounds, held.items, held.fields)
        return Datum(held.kind, held.term, True) if type(held) is Datum else held
    if isinstance(held, Either):
        held = recorder.settled(held)
    if type_ in OBJECTS:
        if not isinstance(held, Range | NamedObject):
            raise RunTimeError
        return held
    if isinstance(held, Array) and held.type == type_.removesuffix("()"):
        return Array(held.type, held.bounds, held.items, held.fields)
    if type_.endswith("()"):
        raise RunTimeError
    raise Refusal(f"uses the type {type_.capitalize()}")
