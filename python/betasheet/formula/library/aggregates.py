"""Sums, counts, extremes and moments."""

import operator
from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from betasheet.formula.coercion import to_number
from betasheet.formula.function import Function, Takes
from betasheet.formula.library.arguments import extent, flat, only
from betasheet.formula.library.data import DataColumn, gathered, pick, total
from betasheet.formula.library.operators import divide, last_float_sum
from betasheet.formula.library.registry import BUILT_IN, function, on_floats, register
from betasheet.formula.scalars import ErrorValue
from betasheet.formula.values import (
    BLANK,
    NUMBER,
    OMITTED,
    TEXT,
    Floats,
    Mask,
    Value,
    constant,
    error_where,
    finite,
    first_error,
    inherit_errors,
    logical,
)

_MANY_TERMS = 32


def declare_statistic(
    names: str,
    compute: Callable[[DataColumn], Floats | Value],
    with_text: str = "",
    kernel: Callable[..., Floats] | None = None,
) -> None:
    """Declare a function that makes one number of all the numbers in its arguments, as SUM does.

    `with_text` names the variant for which text and logicals in a range count too.
    """

    def on_values(*arguments: Value, anything: bool = False) -> Value:
        data = gathered(*arguments, anything=anything)
        return data.answer(compute(data))

    for spellings, variant in ((names, on_values), (with_text, partial(on_values, anything=True))):
        register(Function(spellings, variant, (Takes.RANGE,), repeat=1, kernel=kernel))


def _sum(data: DataColumn) -> Value:
    """The sum of the numbers. Its last addition drops a residue of rounding, as a formula's does."""
    if data.counted[-1].all():
        head, last = data.numbers[:-1], data.numbers[-1]
    else:
        places = np.arange(len(data.numbers))[:, None]
        place = len(places) - 1 - data.counted[::-1].argmax(axis=0)
        head, last = np.where(places == place, 0.0, data.numbers), pick(data.numbers, place)
    return BUILT_IN["last+"].compute(Value(total(head)), Value(last))


def _plain_sum(*arguments: Floats) -> Floats:
    first, *others = (part.reshape(-1, part.shape[2]) if part.ndim == 3 else [part] for part in arguments)
    if len(first) > _MANY_TERMS:
        first = [total(np.asarray(first[:-1])), first[-1]]
    terms = [term for part in (first, *others) for term in part]
    add_last = BUILT_IN["last+"].kernel
    assert add_last
    return np.asarray(add_last(reduce(np.add, terms[:-1], np.zeros(())), terms[-1]))


def _plain_extreme(better: np.ufunc, *arguments: Floats) -> Floats:
    def best(cells: Floats) -> Floats:
        result: Floats = cells[0, 0] if cells.shape[:2] == (1, 1) else better.reduce(cells, axis=(0, 1))
        return result

    return reduce(better, (best(part) if part.ndim == 3 else part for part in arguments))


def average(data: DataColumn) -> Value:
    """The mean of the numbers, or #DIV/0! if there are none."""
    return divide(total(data.numbers), data.count)


def least(data: DataColumn) -> Floats:
    """The smallest number in each sample, or 0 if there is none, as MIN gives."""
    return np.where(data.count > 0, data.filled(np.inf).min(axis=0), 0.0)


def greatest(data: DataColumn) -> Floats:
    """The largest number in each sample, or 0 if there is none, as MAX gives."""
    return np.where(data.count > 0, data.filled(-np.inf).max(axis=0), 0.0)


def _harmonic_mean(data: DataColumn) -> Value:
    mean = data.count / total(1 / data.filled(np.inf))
    return error_where(data.count == 0, ErrorValue.NA, finite(only(least(data) > 0, mean)))


def _declare_spread(variance: str, deviation: str, variant: str, lost: int) -> None:
    def freedom(data: DataColumn) -> Floats:
        return np.maximum(data.count - lost, 0.0)

    def root(data: DataColumn) -> Value:
        square = divide(data.scatter, freedom(data))
        return Value(np.sqrt(square.numbers), square.kinds)

    declare_statistic(variance, lambda data: divide(data.scatter, freedom(data)), f"VAR{variant}")
    declare_statistic(deviation, root, f"STDEV{variant}")


def _declare_shape(name: str, power: int, lost: int, compute: Callable[[Floats, Floats], Floats]) -> None:
    """Declare a measure of skewness or kurtosis.

    `compute` is given the count, and the sum of this power of the standardised numbers.
    """

    def shape(data: DataColumn) -> Value:
        standardised = data.deviations / np.sqrt(data.scatter / (data.count - lost))
        result = finite(compute(data.count, total(standardised**power)))
        return error_where((data.count < power) | (data.scatter == 0), ErrorValue.DIV0, result)

    declare_statistic(name, shape)


declare_statistic("SUM", _sum, kernel=_plain_sum)
declare_statistic("SUMSQ", lambda data: total(np.square(data.numbers)))
declare_statistic("PRODUCT", lambda data: np.where(data.count > 0, data.filled(1.0).prod(axis=0), 0.0))
declare_statistic("AVERAGE", average, "AVERAGEA")
declare_statistic("MIN", least, "MINA", partial(_plain_extreme, np.minimum))
declare_statistic("MAX", greatest, "MAXA", partial(_plain_extreme, np.maximum))
on_floats("SUM", lambda *numbers: last_float_sum(reduce(operator.add, numbers[:-1], 0.0), numbers[-1]))
on_floats("MIN", lambda *numbers: min(numbers))
on_floats("MAX", lambda *numbers: max(numbers))
declare_statistic("HARMEAN", _harmonic_mean)
declare_statistic(
    "GEOMEAN", lambda data: only(least(data) > 0, np.exp(total(np.log(data.filled(1.0))) / data.count))
)
declare_statistic("AVEDEV", lambda data: total(np.abs(data.deviations)) / data.count)
declare_statistic("DEVSQ", lambda data: only(data.count > 0, data.scatter))
_declare_spread("VAR VAR.S", "STDEV STDEV.S", "A", lost=1)
_declare_spread("VARP VAR.P", "STDEVP STDEV.P", "PA", lost=0)
_declare_shape("SKEW", 3, 1, lambda n, cubes: cubes * n / ((n - 1) * (n - 2)))
_declare_shape("SKEW.P", 3, 0, lambda n, cubes: cubes / n)
_declare_shape(
    "KURT",
    4,
    1,
    lambda n, fourths: (fourths * n * (n + 1) / (n - 1) - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3)),
)


def _declare_count(name: str, counts: Callable[[Value], Mask], repeat: int) -> None:
    @function(name, Takes.RANGE, repeat=repeat)
    def count(*arguments: Value) -> Value:
        masks = (logical(counts(argument)) for argument in arguments)
        return finite(sum(flat(mask).numbers.sum(axis=0) for mask in masks))


def _is_number(value: Value) -> Mask:
    """One sample stands for all if every cell is a number, so a guard on COUNT costs a sample nothing."""
    if value.all_numbers:
        return np.ones((*value.shape, 1) if value.shape else (), bool)
    is_number: Mask = (value if value.shape else to_number(value)).each_kind() == NUMBER
    return is_number


_declare_count("COUNT", _is_number, 1)
_declare_count("COUNTA", lambda value: (value.each_kind() != BLANK) | (value is OMITTED), 1)
_declare_count(
    "COUNTBLANK",
    lambda value: ((value.kinds == BLANK) | (value.kinds == TEXT)) & (value.each_text() == ""),
    0,
)


@function("SUMPRODUCT", Takes.ARRAY, repeat=1)
def _sum_of_products(*arrays: Value) -> Value:
    if len(set(map(extent, arrays))) > 1:
        return inherit_errors(constant(ErrorValue.VALUE), *(array for array in arrays if not array.shape))
    arrays = tuple(a if a.shape else error_where(a.kinds == TEXT, ErrorValue.VALUE, a) for a in arrays)
    products = reduce(np.multiply, (gathered(array.as_array()).numbers for array in arrays))
    return inherit_errors(finite(total(products)), *map(first_error, arrays))
