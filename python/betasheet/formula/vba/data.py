"""What a VBA variable can hold while a function is translated."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from betasheet.formula.address import Area
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.values import BLANK, FALSE, LOGICAL, NUMBER, TEXT, TRUE, Number, constant

# Plain bits, as a Flag's operators are slow. The numbers are in order of width.
EMPTY, BOOLEAN, BYTE, INTEGER, LONG, SINGLE, DOUBLE, STRING, ERROR = (1 << place for place in range(9))
WHOLE = BYTE | INTEGER | LONG
NUMERIC = WHOLE | SINGLE | DOUBLE
KINDS = {
    "boolean": BOOLEAN,
    "byte": BYTE,
    "integer": INTEGER,
    "long": LONG,
    "single": SINGLE,
    "double": DOUBLE,
    "string": STRING,
}
LIMITS = {BYTE: (0.0, 255.0), INTEGER: (-32768.0, 32767.0), LONG: (-(2.0**31), 2.0**31 - 1)}
_ANY_CELL = EMPTY | BOOLEAN | DOUBLE | STRING | ERROR
# The library's other functions give one kind of value, or an error, whatever the sample.
_PASS_ON = re.compile(
    r"IF|LOOKUP|CHOOSE|SWITCH|INDEX|STACK|TRANSPOSE|FILTER|SORT|UNIQUE|TAKE|DROP|^TO|WRAP|EXPAND"
)
_DEEPEST_LOOK = 4


class Refusal(Exception):
    """A statement does what we do not translate. The message completes "line 3 of Module1 ..."."""


class RunTimeError(Exception):
    """A statement raises one of VBA's errors, in every sample that reaches it."""

    def __init__(self, number: "Datum | None" = None) -> None:
        self.number = number
        """The error's number, if `Err.Raise` gave it."""


class Datum(NamedTuple):
    """One value. Its term holds it as a cell would, so a Boolean is a logical and Empty is a blank."""

    kind: int
    """The types that it may have, as bits. Only a Variant has several, when the samples differ."""
    term: Term
    is_variant: bool = False


@dataclass(eq=False, slots=True)
class Array:
    """An array, or a value of a user's Type. A dynamic array has no bounds until it is given some."""

    type: str
    """That of its elements, or the name of the Type."""
    bounds: tuple[tuple[int, int], ...]
    items: "list[VbaValue]"
    """With the first subscript changing fastest."""
    fields: dict[str, str] | None = None
    """For a Type, the type of each field by its name."""
    is_fixed: bool = False
    owner: object = None
    """The one state that may change it in place. Any other makes a copy."""

    @property
    def sizes(self) -> list[int]:
        return [upper - lower + 1 for lower, upper in self.bounds]

    def holding(self, items: "list[VbaValue]", owner: object = None) -> "Array":
        return Array(self.type, self.bounds, items, self.fields, self.is_fixed, owner)


@dataclass(frozen=True, eq=False)
class ArgumentCells:
    """The cells that a formula gave to the function."""

    height: int
    width: int
    cell: Callable[[int, int], Datum]
    """A cell's value by its row and column, from 0."""
    area: Area | None
    """Where they are, unless that depends on the variables."""
    is_blank: Callable[[int, int], bool] = lambda row, column: False
    """Whether a cell outside them, by its row and column from their first, is known to be empty."""
    is_read: bool = True
    """False for the calling cells, which have no values yet."""


class Range(NamedTuple):
    """A Range object, placed from the first cell of an argument."""

    argument: ArgumentCells
    top: int
    left: int
    height: int
    width: int
    unit: str = "cells"
    """What it counts and gives as its items: `cells`, `rows` or `columns`."""
    shift: tuple[Term, Term] | None = None
    """Further rows and columns by which it is moved, where those depend on the variables."""

    @property
    def size(self) -> int:
        return self.height * self.width


class Either(NamedTuple):
    """One of two things that no term can choose between, such as two ranges."""

    condition: Symbol
    then: "VbaValue"
    otherwise: "VbaValue"
    value: Datum | None = None
    """Its one value, if both have one. That can be read without parting the samples."""


class Unknown(NamedTuple):
    """What may be stored but not read, with the reason."""

    reason: str
    value: Datum | None = None
    """Its one value, if all that is unknown is whether that is a cell's, and which."""


@dataclass(frozen=True, eq=False)
class NamedObject:
    """One of the few other things that have names."""

    name: str


VbaValue: TypeAlias = Datum | Array | Range | Either | Unknown | NamedObject

MISSING, NOTHING = NamedObject("a missing argument"), NamedObject("Nothing")
APPLICATION, WORKSHEET_FUNCTION = NamedObject("Application"), NamedObject("WorksheetFunction")
ERR = NamedObject("Err")
SETTING = Unknown("reads one of Excel's settings")
"""A property of Application that a worksheet function cannot change."""
SOME_ERROR = NamedObject("the number of an error, other than to compare it with 0")
BLANK_DATUM = Datum(EMPTY, constant(None), True)


def whole(number: int, kind: int = LONG) -> Datum:
    """A whole number as a value of VBA, by default a Long."""
    return Datum(kind, Number(float(number)))


def boolean(truth: bool) -> Datum:
    """A logical as VBA's Boolean."""
    return Datum(BOOLEAN, TRUE if truth else FALSE)


def string(text: str) -> Datum:
    """A text as VBA's String."""
    return Datum(STRING, constant(text))


def single_value(held: VbaValue) -> Datum | None:
    """The one value that something is sure to give where no object is wanted, if it has one."""
    if isinstance(held, Either | Unknown):
        return held.value
    if isinstance(held, Range) and held.size == 1 and not held.shift:
        cells = held.argument
        if cells.is_read and 0 <= held.top < cells.height and 0 <= held.left < cells.width:
            return cells.cell(held.top, held.left)
    return held if isinstance(held, Datum) else None


def from_sheet(term: Term) -> Datum:
    """A cell's value, or a worksheet function's, as a Variant."""
    return Datum(_kind_of(term, _DEEPEST_LOOK), term, True)


def _kind_of(term: Term, depth: int) -> int:
    if not isinstance(term, Symbol):
        kinds = ((NUMBER, DOUBLE), (TEXT, STRING), (LOGICAL, BOOLEAN), (BLANK, EMPTY))
        return next((kind for code, kind in kinds if term.kinds is code), _ANY_CELL if term.shape else ERROR)
    if not term.function:
        return DOUBLE
    if term.is_numeric or (term.name.isupper() and term.trial.all_numbers and not _PASS_ON.search(term.name)):
        return DOUBLE | ERROR
    if depth and term.name == "result":
        kind = _kind_of(term.arguments[0], depth - 1)
        return kind & ~EMPTY | DOUBLE if kind & EMPTY else kind
    if depth and term.name == "IF" and len(term.arguments) == 3:
        return _kind_of(term.arguments[1], depth - 1) | _kind_of(term.arguments[2], depth - 1) | ERROR
    return _ANY_CELL
