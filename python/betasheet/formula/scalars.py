"""What one cell can hold, as plain Python."""

import re
from enum import Enum
from typing import TypeAlias


class ErrorValue(Enum):
    """One of Excel's error values, such as #N/A."""

    NULL = "#NULL!"
    DIV0 = "#DIV/0!"
    VALUE = "#VALUE!"
    REF = "#REF!"
    NAME = "#NAME?"
    NUM = "#NUM!"
    NA = "#N/A"
    SPILL = "#SPILL!"
    CALC = "#CALC!"

    def __str__(self) -> str:
        return self.value


ERROR_NUMBERS = {
    ErrorValue.NULL: 2000,
    ErrorValue.DIV0: 2007,
    ErrorValue.VALUE: 2015,
    ErrorValue.REF: 2023,
    ErrorValue.NAME: 2029,
    ErrorValue.NUM: 2036,
    ErrorValue.NA: 2042,
    ErrorValue.SPILL: 2045,
    ErrorValue.CALC: 2050,
}
"""Excel's number for each error value, as VBA's CVErr takes it."""

Scalar: TypeAlias = float | str | bool | ErrorValue | None
"""The value of one cell. None is a blank. Numbers, dates among them, are finite floats."""

Grid: TypeAlias = list[list[Scalar]]


def number_text(number: float) -> str:
    """A number as Excel turns it into text: 15 digits, with an exponent only at the extremes."""
    if number == 0:
        return "0"
    mantissa, _, exponent = f"{number:.14e}".partition("e")
    mantissa, power = mantissa.rstrip("0").rstrip("."), int(exponent)
    digits = sum(character.isdigit() for character in mantissa)
    if power >= 20 or digits - power > 19:
        return f"{mantissa}E{power:+03d}"
    if power >= 15:
        return mantissa.replace(".", "") + "0" * (power + 1 - digits)
    return f"{number:.{max(digits - power - 1, 0)}f}"


def is_percent_format(code: str) -> bool:
    """Whether a number format shows percentages. A % in quotes, or after a backslash, is only a label."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def is_date_format(code: str) -> bool:
    """Whether a number format, in Excel's English, shows a date or a time. `0.0 m` shows a unit."""
    labels = r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general'
    first_section = re.sub(labels, "", code.lower()).partition(";")[0]
    has_digits = re.search(r"[0#?]", re.sub(r"(?<=[s\]])\.0+", "", first_section))
    return not has_digits and re.search(r"[dmyhs]", first_section) is not None


def as_text(scalar: Scalar) -> str:
    """A cell's value as Excel turns it into text. A blank is empty, and an error is its name."""
    if scalar is None:
        return ""
    if isinstance(scalar, bool):
        return "TRUE" if scalar else "FALSE"
    if isinstance(scalar, float):
        return number_text(scalar)
    return str(scalar)


def same_scalar(first: Scalar, second: Scalar, *, tolerance: float = 0.0) -> bool:
    """Whether two values are equal, with TRUE kept apart from 1 and a relative tolerance for numbers."""
    if isinstance(first, float) and isinstance(second, float):
        return abs(first - second) <= tolerance * max(abs(first), abs(second))
    return type(first) is type(second) and first == second
