"""Excel's values, for one sample or for a million at once.

A Value is one cell, shaped () or (samples,), or an array, shaped (rows, columns, samples). A samples
axis of length 1 stands for all samples, so numpy's broadcasting combines any of them. Each element has
its own kind: a formula may give a number for one sample, and text or an error for the next.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from betasheet.formula.scalars import ErrorValue, Grid, Scalar
from betasheet.formula.words import NO_WORDS, Texts, Words, pooled

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Kinds: TypeAlias = NDArray[np.int8]

_KINDS = tuple(np.array(code, np.int8) for code in range(4 + len(ErrorValue)))
NUMBER, TEXT, LOGICAL, BLANK = _KINDS[:4]  # in the order that Excel sorts them; errors follow
ERROR_KINDS = dict(zip(ErrorValue, _KINDS[4:], strict=True))
_ERRORS = tuple(ErrorValue)


class Value:
    """One cell or an array of Excel's values, for one or many samples.

    It is never changed once made. Make it with `mixed` unless every element is of one kind.
    """

    __slots__ = ("kinds", "number", "numbers", "words")

    def __init__(self, numbers: Floats, kinds: Kinds = NUMBER, words: Words | None = None) -> None:
        self.numbers = numbers
        """Each element's number, always finite: 1 or 0 for a logical, and 0 for text, blanks and errors."""
        self.kinds = kinds
        """The elements' kinds: one of this module's constants if all share it, else shaped like `numbers`."""
        self.words = words
        """Each element's text, shaped like `numbers`, with "" for what is not text. None if nothing is."""
        self.number: float | None = None
        """The value as a plain float, if it is a Number."""

    @property
    def shape(self) -> tuple[int, int] | None:
        """Rows and columns, or None if this is not an array."""
        return (self.numbers.shape[0], self.numbers.shape[1]) if self.numbers.ndim == 3 else None

    @property
    def all_numbers(self) -> bool:
        return self.kinds is NUMBER

    @property
    def errors(self) -> Mask:
        """Whether each element is an error. It is a single flag if all are of one kind."""
        return self.kinds > BLANK

    @property
    def texts(self) -> Texts | None:
        return self.words.texts if self.words else None

    def each_kind(self) -> Kinds:
        """The kind of every element, always shaped like `numbers`."""
        return self.kinds if self.kinds.ndim else np.full(self.numbers.shape, self.kinds)

    def each_text(self) -> Texts:
        """The text of every element, shaped like `numbers`, with "" for what is not text."""
        return np.full(self.numbers.shape, "", object) if self.words is None else self.words.texts

    def rearranged(self, move: Callable[[NDArray[Any]], Any]) -> "Value":
        """Index, reshape or otherwise move the elements about, whatever their kinds."""
        numbers = move(self.numbers)
        words = self.words and Words(np.asarray(move(self.words.codes)), self.words.vocabulary)
        return (
            mixed(numbers, move(self.kinds), words) if self.kinds.ndim else Value(numbers, self.kinds, words)
        )

    def as_array(self) -> "Value":
        return self if self.numbers.ndim == 3 else self.rearranged(lambda part: part.reshape(1, 1, -1))

    def element(self, row: int, column: int) -> "Value":
        """One cell of an array, counting from 0. A single row, column or value repeats without end."""
        if self.shape is None:
            return self
        index = (row if self.shape[0] > 1 else 0, column if self.shape[1] > 1 else 0)
        return self.rearranged(lambda part: part[index])

    def scalar(self) -> Scalar:
        """The first element of the first sample."""
        text = self.words.vocabulary.strings[self.words.codes.item(0)] if self.words else None
        return _scalar(self.kinds.item(0), self.numbers.item(0), text)

    def grid(self) -> Grid:
        """The first sample's rows."""
        if not self.shape:
            return [[self.scalar()]]
        array = self.as_array()
        parts = (part[..., 0].tolist() for part in (array.each_kind(), array.numbers, array.each_text()))
        return [[_scalar(*element) for element in zip(*row, strict=True)] for row in zip(*parts, strict=True)]

    def __repr__(self) -> str:
        return f"Value({self.grid() if self.shape else self.scalar()!r}, shape={self.numbers.shape})"


class Number(Value):
    """One number that is the same for all samples. Its array is made only if that is asked for."""

    __slots__ = ("_numbers",)
    number: float

    def __init__(self, number: float) -> None:
        self.number, self.kinds, self.words = number, NUMBER, None
        self._numbers: Floats | None = None

    @property
    def numbers(self) -> Floats:  # type: ignore[override]
        if self._numbers is None:
            self._numbers = np.array(self.number)
        return self._numbers

    @property
    def shape(self) -> None:
        return None

    def scalar(self) -> float:
        return self.number or 0.0  # never -0


def _scalar(kind: int, number: float, text: str | None) -> Scalar:
    return (number + 0.0, text, bool(number), None)[kind] if kind < 4 else _ERRORS[kind - 4]


def _kind(scalar: Scalar) -> int:
    if isinstance(scalar, ErrorValue):
        return 4 + _ERRORS.index(scalar)
    return 3 if scalar is None else 2 if isinstance(scalar, bool) else 1 if isinstance(scalar, str) else 0


def mixed(numbers: ArrayLike, kinds: ArrayLike, words: Words | None = None) -> Value:
    """A Value from parts that broadcast together."""
    numbers, kinds = np.asarray(numbers, np.float64), np.asarray(kinds, np.int8)
    if kinds.ndim and kinds.shape != numbers.shape:
        numbers, kinds = np.broadcast_arrays(numbers, kinds)
    if kinds.size == 1 or (kinds.size and kinds.min() == kinds.max()):
        kinds = _KINDS[kinds.item(0)]
    if words is None or not (kinds == TEXT).any():
        return Value(numbers, kinds)
    if words.codes.shape != numbers.shape:
        words = Words(np.broadcast_to(words.codes, numbers.shape), words.vocabulary)
    return Value(numbers, kinds, words)


def constant(scalar: Scalar) -> Value:
    """One cell's value as a Value that is the same for every sample."""
    if isinstance(scalar, float):
        return Number(float(scalar))
    if isinstance(scalar, bool):
        return TRUE if scalar else FALSE
    if isinstance(scalar, str):
        return text(np.array(scalar, object))
    return Value(np.array(float(scalar) if isinstance(scalar, int) else 0.0), _KINDS[_kind(scalar)])


def array(rows: Sequence[Sequence[Scalar]]) -> Value:
    """Rows of cells' values as an array that is the same for every sample."""
    shape = (len(rows), len(rows[0]), 1)
    scalars = [scalar for row in rows for scalar in row]
    numbers = np.array(
        [scalar if isinstance(scalar, (float, int)) else 0.0 for scalar in scalars], np.float64
    )
    if set(map(type, scalars[1:])) == {float}:  # the usual case, perhaps after a heading or a pool's blank
        kinds = np.zeros(shape, np.int8)
        kinds[0, 0] = _kind(scalars[0])
        if not isinstance(scalars[0], str):
            return mixed(numbers.reshape(shape), kinds)
    kinds = np.array([_kind(scalar) for scalar in scalars], np.int8)
    texts = np.array([scalar if isinstance(scalar, str) else "" for scalar in scalars], object)
    return mixed(numbers.reshape(shape), kinds.reshape(shape), Words.of(texts.reshape(shape)))


def logical(mask: ArrayLike) -> Value:
    return Value(np.asarray(mask, np.float64), LOGICAL)


def text(texts: ArrayLike) -> Value:
    strings = np.asarray(texts, object)
    return Value(np.zeros(strings.shape), TEXT, Words.of(strings))


def finite(numbers: ArrayLike) -> Value:
    """Numbers, with #NUM! for each infinity or NaN."""
    numbers = np.asarray(numbers, np.float64)
    good = np.isfinite(numbers)
    if np.count_nonzero(good) == good.size:
        return Value(numbers)
    return mixed(np.where(good, numbers, 0.0), np.where(good, NUMBER, ERROR_KINDS[ErrorValue.NUM]))


def _small_where(mask: NDArray[Any], chosen: NDArray[Any], otherwise: NDArray[Any]) -> NDArray[Any]:
    """np.where for whole numbers. Arithmetic has no branches to mispredict, and is several times quicker."""
    return np.asarray(otherwise + mask * (chosen - otherwise))


def choose(mask: ArrayLike, chosen: Value, otherwise: Value) -> Value:
    """A Value that is `chosen` where the mask is true, and `otherwise` elsewhere, whatever their kinds."""
    mask = np.asarray(mask, bool)
    numbers = np.where(mask, chosen.numbers, otherwise.numbers)
    if chosen.kinds is otherwise.kinds and not chosen.kinds.ndim:
        result = Value(numbers, chosen.kinds)
    else:
        result = mixed(numbers, _small_where(mask, chosen.kinds, otherwise.kinds))
    if not (chosen.words or otherwise.words) or not (result.kinds == TEXT).any():
        return result
    vocabulary, codes = pooled([chosen.words or NO_WORDS, otherwise.words or NO_WORDS])
    return mixed(result.numbers, result.kinds, Words(_small_where(mask, *codes), vocabulary))


def error_where(mask: ArrayLike, error: ErrorValue, otherwise: Value) -> Value:
    """A Value that is the error where the mask is true, and `otherwise` elsewhere.

    `mask` must broadcast to the shape of `otherwise`, or the shape would depend on the samples.
    """
    return choose(mask, constant(error), otherwise) if np.count_nonzero(mask) else otherwise


def inherit_errors(result: Value, *sources: Value) -> Value:
    """The result, except where a source is an error. The first such source wins."""
    for source in reversed(sources):
        if source.kinds is not NUMBER and np.count_nonzero(errors := source.errors):
            result = choose(np.broadcast_to(errors, source.numbers.shape), source, result)
    return result


def joined(values: Sequence[Value], join: Callable[[list[NDArray[Any]]], NDArray[Any]]) -> Value:
    """Stack or concatenate values, after giving them all the same number of samples."""
    samples = max(value.numbers.shape[-1] if value.numbers.ndim else 1 for value in values)

    def spread(part: NDArray[Any]) -> NDArray[Any]:
        shape = (*part.shape[:-1], samples)
        return part if part.shape == shape else np.broadcast_to(part, shape)

    numbers = join([spread(value.numbers) for value in values])
    if all(value.kinds is NUMBER for value in values):
        return Value(numbers)
    kinds = join([spread(value.each_kind()) for value in values])
    if not any(value.words for value in values):
        return mixed(numbers, kinds)
    vocabulary, codes = pooled([value.words or NO_WORDS for value in values])
    parts = [np.broadcast_to(part, value.numbers.shape) for part, value in zip(codes, values, strict=True)]
    return mixed(numbers, kinds, Words(join(list(map(spread, parts))), vocabulary))


def assembled(cells: Sequence[Value], height: int, width: int) -> Value:
    """An array from its cells, row by row."""
    if all(cell.kinds is NUMBER for cell in cells):
        return _AssembledNumbers(cells, height, width)
    return _stacked(cells, height, width)


def _stacked(cells: Sequence[Value], height: int, width: int) -> Value:
    return joined(cells, lambda parts: np.stack(parts).reshape(height, width, -1))


class _AssembledNumbers(Value):
    """An array of numbers that are copied together only if they are asked for, which COUNT never does."""

    __slots__ = ("_cells", "_numbers", "_shape")

    def __init__(self, cells: Sequence[Value], height: int, width: int) -> None:
        self.number, self.kinds, self.words = None, NUMBER, None
        self._cells, self._shape = cells, (height, width)
        self._numbers: Floats | None = None

    @property
    def numbers(self) -> Floats:  # type: ignore[override]
        cells = self._cells  # taken first, as another thread may be here too
        if self._numbers is None:
            self._numbers = _stacked(cells, *self._shape).numbers
            self._cells = ()
        return self._numbers

    @property
    def shape(self) -> tuple[int, int]:
        return self._shape


def first_error(value: Value) -> Value:
    """For each sample, the array's first error, row by row, or 0: a source for `inherit_errors`."""
    if value.shape is None:
        return value
    if not value.errors.any():
        return ZERO
    kinds = value.each_kind().reshape(-1, value.numbers.shape[-1])
    first = np.take_along_axis(kinds, (kinds > BLANK).argmax(axis=0)[None], axis=0)[0]
    return mixed(np.zeros(first.shape), np.where(first > BLANK, first, NUMBER))


ZERO, ONE = constant(0.0), constant(1.0)
TRUE, FALSE = logical(True), logical(False)
OMITTED = constant(None)
"""An argument left empty between commas. It is a blank, and `is` tells it from a blank cell."""
