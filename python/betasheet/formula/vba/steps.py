"""The steps that VBA needs and Excel lacks. formula/lowering/vba.py mirrors them for the machine."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from betasheet.formula.coercion import each_scalar, with_text_read
from betasheet.formula.function import Function, numeric
from betasheet.formula.refusals import OVERLOOKS_LINES, LineReached, Unsupported
from betasheet.formula.scalars import ErrorValue, Scalar
from betasheet.formula.values import (
    LOGICAL,
    ZERO,
    Floats,
    Value,
    choose,
    constant,
    error_where,
    inherit_errors,
    mixed,
)

_NUMERAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][-+]?[0-9]+)?", re.IGNORECASE)
_LOCAL_NUMERAL = re.compile(r"[-+($€£ ]*[0-9][0-9., ]*(?:[ed][-+]?[0-9]+)?[-+)$€£ ]*|&[ho]\w+", re.IGNORECASE)
_FAILED = constant(ErrorValue.VALUE)


@dataclass(frozen=True, eq=False)
class StepFamily(Function):
    """One of many steps that are lowered by one rule. Its name is that of the rule, a colon, and more."""

    @property
    def operation(self) -> str:
        return self.name.partition(":")[0]


def number_in_text(text: str) -> float | None:
    """The number that VBA reads in a text, or None if it finds none."""
    text = text.strip()
    if _NUMERAL.fullmatch(text):
        number = float(text.lower().replace("d", "e"))
        return number if math.isfinite(number) else None
    if _LOCAL_NUMERAL.fullmatch(text):
        raise Unsupported(f'uses the text "{text[:30]}" as a number, which depends on the regional settings')
    return None


def leading_number(text: str) -> float:
    """The number that `Val` reads at the start of a text."""
    if text.lstrip().startswith("&"):
        raise Unsupported("gives Val a hexadecimal or octal number")
    found = _NUMERAL.match(re.sub(r"\s", "", text))
    return (found and number_in_text(found[0])) or 0.0


def written(scalar: Scalar, digits: int = 15) -> str:
    """A value as VBA turns it into text, in the United States."""
    if not isinstance(scalar, float):
        return "" if scalar is None else str(scalar)
    mantissa, _, exponent = f"{scalar + 0.0:.{digits - 1}e}".partition("e")
    mantissa, power = mantissa.rstrip("0").rstrip("."), int(exponent)
    decimals = max(sum(map(str.isdigit, mantissa)) - power - 1, 0)
    return (
        f"{scalar + 0.0:.{decimals}f}" if max(power + 1, decimals) <= digits else f"{mantissa}E{power:+03d}"
    )


def _as_number(value: Value) -> Value:
    value = with_text_read(value, number_in_text)
    return mixed(np.where(value.kinds == LOGICAL, -value.numbers, value.numbers), value.kinds * value.errors)


def _on_numbers(
    name: str, compute: Callable[..., Any], on_floats: Callable[..., float], count: int = 1
) -> Function:
    return replace(numeric(name, compute, count, fast=True), on_floats=on_floats)


def _single(number: Floats) -> Floats:
    return np.asarray(number).astype(np.float32).astype(np.float64)


def _float_power(base: float, exponent: float) -> float:
    return float(np.power(base, exponent)) if base > 0 and abs(exponent * math.log(base)) < 700 else math.nan


def _within(number: Floats, least: Floats, most: Floats) -> Floats:
    """The number, or no number outside the limits. That comes from a division, so that numpy flags it."""
    return number / np.where((least <= number) & (number <= most), 1.0, 0.0)


def _checked(value: Value, *witnesses: Value) -> Value:
    failed = reduce(np.logical_or, [each.errors for each in witnesses])
    return choose(failed, _FAILED, value) if np.count_nonzero(failed) else value


def _item(row: Value, place: Value) -> Value:
    at = np.clip(place.numbers, 0, row.numbers.shape[1] - 1).astype(np.intp)
    samples = np.arange(row.numbers.shape[2])
    return inherit_errors(row.rearranged(lambda part: part[0, at, samples]), place)


def _stops(*arguments: Value) -> str:
    return "a VBA function stops with an error, such as a division by zero, or does not leave a loop"


AS_NUMBER = Function("VBA number", _as_number, kernel=lambda numbers: numbers, on_floats=float)
"""A Variant as a number. True is -1."""
ROUNDED = _on_numbers("VBA Round", np.rint, lambda number: float(round(number)))
"""The nearest whole number, which at a tie is the even one."""
FLOORED = _on_numbers("VBA Int", np.floor, lambda number: float(math.floor(number)))
TRUNCATED = _on_numbers("VBA Fix", np.trunc, lambda number: float(math.trunc(number)))
AS_SINGLE = _on_numbers("VBA Single", _single, lambda x: float(np.float32(x)) if abs(x) < 3e38 else math.nan)
POWER = _on_numbers("VBA ^", np.power, _float_power, 2)
WITHIN = _on_numbers("VBA within", _within, lambda x, least, most: x if least <= x <= most else math.nan, 3)
"""A number, or an error where it is outside two limits."""
ITEM = Function("VBA item", _item)
"""The cell of a row at a place from 0, or the nearest to it."""
CHECKED = Function("VBA checked", _checked, explain=_stops)
"""The first argument, or #VALUE! where any other is an error. Those others are called witnesses."""
CHECKED_NUMBER = replace(CHECKED, name="VBA checked number", kernel=lambda numbers, *_: numbers)
FAILS = Function("VBA fails", lambda is_reached: error_where(is_reached.numbers != 0, ErrorValue.NUM, ZERO))
"""A witness that is an error where a condition holds."""


def _bitwise(name: str, compute: np.ufunc) -> Function:
    return numeric(f"VBA {name}", lambda a, b: compute(a.astype(np.int64), b.astype(np.int64)) + 0.0, 2)


BITWISE = {"and": _bitwise("And", np.bitwise_and), "or": _bitwise("Or", np.bitwise_or)}
BITWISE["xor"] = _bitwise("Xor", np.bitwise_xor)


def refusal(message: str) -> Function:
    """A witness that raises LineReached, with this message, if its condition holds in any sample."""

    def refuse(is_reached: Value) -> Value:
        if np.count_nonzero(is_reached.numbers) and not OVERLOOKS_LINES.get():
            raise LineReached(message)
        return FAILS.compute(is_reached)

    return StepFamily(f"VBA refuses:{message}", refuse)


def on_scalars(name: str, compute: Callable[..., Scalar | int]) -> Function:
    """A step from a Python function of single values, as for text. A ValueError is a run-time error."""

    def of_scalars(*scalars: Scalar) -> Scalar:
        try:
            result = compute(*scalars) if ErrorValue not in map(type, scalars) else ErrorValue.VALUE
        except (ValueError, OverflowError):
            return ErrorValue.VALUE
        return float(result) if type(result) is int else result

    def of_values(*values: Value) -> Value:
        if all(value.numbers.size == 1 for value in values):
            return constant(of_scalars(*map(Value.scalar, values)))
        return inherit_errors(each_scalar(of_scalars, *values), *values)

    return Function(f"VBA {name}", of_values)
