"""A step's arguments while it is lowered, and their way to and from the library's Values."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from betasheet.formula.function import Function
from betasheet.formula.lowering.items import ANY_NUMBER, Item, NotLowered, Tagged, option_key
from betasheet.formula.scalars import ErrorValue
from betasheet.formula.values import OMITTED, Value, array, assembled, choose, constant, finite
from betasheet.machine.code import Register

Rows: TypeAlias = list[list[Item]]


class Deferred(NamedTuple):
    """A step of the library's whose result no register can hold, such as text. Its readers work it out."""

    function: Function
    arguments: "tuple[Operand, ...]"
    depth: int
    """How many deferred steps lead up to it, itself included."""


Operand: TypeAlias = Item | Rows | Value | Deferred
"""One cell, or an array of them. A Value is a fixed array, or OMITTED."""
Contents: TypeAlias = Callable[[Register], NDArray[Any]]
"""A function that gives a register's number for each sample."""


def fixed_operand(value: Value) -> Operand:
    """A value that all samples share, as an operand: a plain scalar, unless it is an array or omitted."""
    if value.number is not None:
        return value.number
    return value if value.shape or value is OMITTED else value.scalar()


def is_array(operand: Operand) -> bool:
    return isinstance(operand, list) or (isinstance(operand, Value) and operand is not OMITTED)


def as_item(operand: Operand) -> Item:
    """An operand that is one cell and no array. Raises NotLowered for any other."""
    if operand is OMITTED:
        return None
    if isinstance(operand, list | Value | Deferred):
        raise NotLowered
    return operand


def as_rows(operand: Operand) -> Rows:
    """The operand as an array. Raises NotLowered if it is deferred."""
    if isinstance(operand, Value):
        return [list(row) for row in operand.grid()]
    return operand if isinstance(operand, list) else [[as_item(operand)]]


def each_item(operand: Operand, change: Callable[[Item], Item]) -> Operand:
    """The operand with each item changed. A fixed array is left as it is."""
    if isinstance(operand, list):
        return [[change(item) for item in row] for row in operand]
    return operand if isinstance(operand, Value) else change(as_item(operand))


def varying_items(operands: Sequence[Operand]) -> Iterator[Register | Tagged]:
    """Each item of these operands that differs between samples."""
    for operand in operands:
        if isinstance(operand, Register | Tagged):
            yield operand
        elif isinstance(operand, Deferred):
            yield from varying_items(operand.arguments)
        elif isinstance(operand, list):
            yield from (item for row in operand for item in row if isinstance(item, Register | Tagged))


def operand_key(operand: Operand, name: Callable[[Register], Hashable] = lambda same: same) -> Hashable:
    """What two operands share if they are the same. `name` gives what stands for a register."""
    if isinstance(operand, Tagged):
        number = None if operand.number is None else name(operand.number)
        return name(operand.tag), operand.options, tuple(map(type, operand.options)), number
    if isinstance(operand, Deferred):
        return operand.function.name, *(operand_key(each, name) for each in operand.arguments)
    if isinstance(operand, list):
        return len(operand), *(operand_key(item, name) for row in operand for item in row)
    if isinstance(operand, Register):
        return name(operand)
    return operand if isinstance(operand, Value) else option_key(operand)


def as_value(operand: Operand, contents: Contents) -> Value:
    """The operand as the library takes it, with #NUM! for each error of unknown kind."""
    if isinstance(operand, Register):
        return finite(contents(operand))
    if isinstance(operand, Tagged):
        return _tagged_value(operand, contents)
    if isinstance(operand, Deferred):
        return computed(operand.function, operand.arguments, contents)
    if not isinstance(operand, list):
        return operand if isinstance(operand, Value) else constant(operand)
    varying = list(varying_items([operand]))
    height, width = len(operand), len(operand[0])
    if not varying:
        return array([[each for each in row if not isinstance(each, Register | Tagged)] for row in operand])
    if len(numbers := [item for item in varying if isinstance(item, Register)]) == height * width:
        return finite(np.array(list(map(contents, numbers))).reshape(height, width, -1))
    return assembled([as_value(item, contents) for row in operand for item in row], height, width)


def computed(function: Function, arguments: Sequence[Operand], contents: Contents) -> Value:
    """What the library gives for a step, in a compiled program."""
    with np.errstate(all="ignore"):
        return (function.in_samples or function.compute)(*[as_value(each, contents) for each in arguments])


def _tagged_value(item: Tagged, contents: Contents) -> Value:
    tags = contents(item.tag)
    places = np.where(np.isfinite(tags), tags, len(item.options)).astype(np.intp)
    options = array([[*item.fixed_options, ErrorValue.NUM]])
    value = options.rearranged(lambda part: part.ravel().take(places, mode="clip"))
    if item.number is None:
        return value
    return choose(places == item.options.index(ANY_NUMBER), finite(contents(item.number)), value)
