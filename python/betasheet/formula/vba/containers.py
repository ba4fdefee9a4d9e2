"""The items of arrays, at places that may differ between samples."""

from collections.abc import Sequence
from functools import reduce

from betasheet.formula import arrays
from betasheet.formula.library import BUILT_IN
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.values import ONE, Number
from betasheet.formula.vba import steps
from betasheet.formula.vba.conversions import as_int, rounded, within
from betasheet.formula.vba.data import (
    Array,
    Datum,
    Refusal,
    RunTimeError,
    VbaValue,
    whole,
)
from betasheet.formula.vba.operators import operate
from betasheet.formula.vba.states import Recorder

_MOST_ITEMS = 100_000
_FEW_ITEMS = 12


def check_count(count: int) -> None:
    """Refuse an array of so many items, if that is over the limit."""
    if count > _MOST_ITEMS:
        raise Refusal(f"needs an array of {count:,} items, and the limit is {_MOST_ITEMS:,}")


def place_in(recorder: Recorder, array: Array, subscripts: Sequence[Datum]) -> int | Symbol:
    """The place among an array's items, from 0, of the element with these subscripts."""
    if len(subscripts) != len(array.bounds):
        raise RunTimeError
    place, stride, varying = 0, 1, []
    for subscript, (lower, upper) in zip(subscripts, array.bounds, strict=True):
        term = within(recorder, rounded(recorder, subscript), lower, upper)
        if isinstance(term, Symbol):
            varying.append(recorder.strict(BUILT_IN["*"], term, Number(float(stride))))
            place -= lower * stride
        else:
            place += (as_int(term) - lower) * stride
        stride *= upper - lower + 1
    if not varying:
        recorder.picks += hash((place, stride))
        return place
    total: Term = Number(float(place))
    for term in varying:
        total = recorder.strict(BUILT_IN["+"], total, term)
    assert isinstance(total, Symbol)
    return total


def is_outside(recorder: Recorder, place: Datum, size: int) -> bool:
    """Whether a place from 0 lies outside so many items. The samples are parted if they differ in that."""
    below, beyond = operate(recorder, "<", place, whole(0)), operate(recorder, ">=", place, whole(size))
    return recorder.decide(operate(recorder, "or", below, beyond).term)


def is_at(recorder: Recorder, place: Symbol, candidate: int) -> Symbol:
    """The logical that is true in the samples whose place is this one."""
    condition = recorder.step(BUILT_IN["="], place, Number(float(candidate)))
    assert isinstance(condition, Symbol)
    return condition


def item_at(recorder: Recorder, items: Sequence[VbaValue], place: int | Symbol) -> VbaValue:
    """The item at a place from 0, which may differ between samples."""
    if isinstance(place, int):
        return items[place]
    if not items:
        raise RunTimeError
    data = [item for item in items if isinstance(item, Datum)]
    if len(data) == len(items):
        terms = [each.term for each in data]
        if len(terms) <= _FEW_ITEMS:  # as a choice, whose branches can be searched
            term = recorder.step(BUILT_IN["CHOOSE"], recorder.step(BUILT_IN["+"], place, ONE), *terms)
        else:
            term = recorder.step(
                steps.ITEM, recorder.step(arrays.STACK, arrays.count(len(terms)), *terms), place
            )
        return Datum(reduce(int.__or__, (each.kind for each in data)), term, data[0].is_variant)
    result = items[-1]
    for candidate, item in enumerate(items[:-1]):
        result = recorder.chosen(is_at(recorder, place, candidate), item, result)
    return result


def resized(old: Array, new: Array) -> Array:
    """The new array with the old one's elements, as after `ReDim Preserve`."""
    if not old.bounds:
        return new
    if old.bounds[:-1] != new.bounds[:-1] or old.bounds[-1][0] != new.bounds[-1][0]:
        raise RunTimeError
    return new.holding([*old.items[: len(new.items)], *new.items[len(old.items) :]])
