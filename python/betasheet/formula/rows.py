"""Functions that are applied to each row of a column at once, by taking its rows for further samples."""

from dataclasses import dataclass
from enum import Enum
from functools import partial

import numpy as np

from betasheet.caches import cached
from betasheet.formula.arrays import sample_count
from betasheet.formula.function import Function
from betasheet.formula.refusals import Unsupported
from betasheet.formula.symbols import trial_result
from betasheet.formula.values import Value, joined

_NUMBERS_AT_ONCE = 1_000_000


class RowArgument(Enum):
    """How the function of one row is given an argument."""

    VALUE = "value"
    """The row's element of a column."""
    CELL = "cell"
    """The row's element of a column, as a range of one cell."""
    WHOLE = "whole"
    """The same for every row."""


@dataclass(frozen=True, eq=False, kw_only=True)
class RowFunction(Function):
    """A function that gives a column, with the result of another function in each row."""

    of_one_row: Function
    given: tuple[RowArgument, ...]

    @property
    def operation(self) -> str:
        return self.of_one_row.operation


@cached(256)
def for_each_row(function: Function, given: tuple[RowArgument, ...]) -> RowFunction:
    """The function for each row of the arguments that are columns. At least one must be."""
    name = f"{function.name} for each row, of {' '.join(each.value for each in given)}"
    return RowFunction(name, partial(_compute, function, given), of_one_row=function, given=given)


def _compute(function: Function, given: tuple[RowArgument, ...], *values: Value) -> Value:
    pairs, samples = list(zip(values, given, strict=True)), max(map(sample_count, values))
    height = next(len(value.numbers) for value, how in pairs if how is not RowArgument.WHOLE)
    repeated = sum(
        value.numbers.size for value, how in pairs if how is RowArgument.WHOLE and sample_count(value) > 1
    )
    step = max(1, _NUMBERS_AT_ONCE // (repeated + samples))

    def of_rows(rows: slice, count: int) -> Value:
        def folded(value: Value, how: RowArgument) -> Value:
            if how is RowArgument.WHOLE:
                return value.rearranged(partial(np.tile, reps=count)) if sample_count(value) > 1 else value
            shape = (1, 1, -1) if how is RowArgument.CELL else (-1,)
            return value.rearranged(
                lambda part: np.broadcast_to(part[rows], (count, 1, samples)).reshape(shape)
            )

        result = trial_result(function, [folded(*pair) for pair in pairs])
        if result.shape:
            raise Unsupported(f"has {function.name} give an array in each row of a column")
        return result.rearranged(
            lambda part: np.broadcast_to(part, count * samples).reshape(count, 1, samples)
        )

    parts = [of_rows(slice(top, top + step), min(step, height - top)) for top in range(0, height, step)]
    return parts[0] if len(parts) == 1 else joined(parts, np.concatenate)
