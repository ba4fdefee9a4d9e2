"""Cell values as they cross COM. pywin32 gives an error value as an integer, and `Value2` gives no other."""

import math
from typing import Any

from betasheet.formula.scalars import ERROR_NUMBERS, ErrorValue, Grid, Scalar

_ERRORS = {number: error for error, number in ERROR_NUMBERS.items()}
_ERROR_BASE = -2146828288  # 0x800A0000


def to_scalar(variant: Any) -> Scalar:
    """The cell value that a COM variant stands for. A variant of any other kind gives #VALUE!."""
    if variant is None or isinstance(variant, str | bool):
        return variant
    if isinstance(variant, int) and variant >> 24 == _ERROR_BASE >> 24:
        return _ERRORS.get(variant - _ERROR_BASE, ErrorValue.VALUE)  # such as #BUSY!, or VBA's Missing
    if isinstance(variant, int | float):
        return float(variant) if math.isfinite(variant) else ErrorValue.NUM
    return ErrorValue.VALUE


def to_grid(variant: Any) -> Grid:
    """The rows of cell values that a COM variant stands for.

    One cell arrives bare, and an array constant of one row arrives with one dimension.
    """
    if not isinstance(variant, tuple | list):
        return [[to_scalar(variant)]]
    rows = variant if variant and isinstance(variant[0], tuple | list) else [variant or [None]]
    return [[to_scalar(item) for item in row] for row in rows]


def flattened(grid: Grid) -> list[float | str | bool | int]:
    """A grid as a list for VBA: the counts of rows and columns, then the cells row by row.

    An integer among the cells is an error's number, for VBA's CVErr.
    """
    return [len(grid), len(grid[0]), *(_to_variant(item) for row in grid for item in row)]


def _to_variant(item: Scalar) -> float | str | bool | int:
    if item is None:
        return ""  # Excel would show an empty item as 0
    if isinstance(item, ErrorValue):
        return ERROR_NUMBERS[item]
    if isinstance(item, str | bool):
        return item
    return float(item) if math.isfinite(item) else ERROR_NUMBERS[ErrorValue.NUM]
