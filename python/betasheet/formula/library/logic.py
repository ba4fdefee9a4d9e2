"""Logical functions, and those that ask what kind a value is."""

from collections.abc import Callable

import numpy as np

from betasheet.formula.coercion import to_logical, to_number
from betasheet.formula.comparison import order
from betasheet.formula.function import Takes
from betasheet.formula.library.registry import function
from betasheet.formula.scalars import ErrorValue
from betasheet.formula.values import (
    BLANK,
    ERROR_KINDS,
    FALSE,
    LOGICAL,
    NUMBER,
    TEXT,
    TRUE,
    Floats,
    Kinds,
    Mask,
    Value,
    choose,
    constant,
    error_where,
    first_error,
    inherit_errors,
    logical,
)

SCALAR = Takes.SCALAR
_NA = ERROR_KINDS[ErrorValue.NA]

function("TRUE")(lambda: TRUE)
function("FALSE")(lambda: FALSE)


@function("NA")
def _not_available() -> Value:
    return constant(ErrorValue.NA)


@function("IF", SCALAR, SCALAR, SCALAR, optional=1, elementwise=True)
def _if(condition: Value, then: Value, otherwise: Value = FALSE) -> Value:
    if (condition is TRUE or condition is FALSE) and then.number is not None and otherwise.number is not None:
        return then if condition is TRUE else otherwise
    condition = to_logical(condition)
    is_same_for_all = condition.numbers.size == 1 and not (condition.shape or then.shape or otherwise.shape)
    if is_same_for_all and condition.kinds is LOGICAL:
        taken = then if condition.numbers.item() else otherwise
        if taken.all_numbers:
            return taken
    return inherit_errors(choose(condition.numbers != 0, then, otherwise), condition)


@function("IFS", SCALAR, SCALAR, repeat=2, elementwise=True)
def _ifs(*pairs: Value) -> Value:
    result = _not_available()
    for condition, then in zip(pairs[-2::-2], pairs[::-2], strict=True):
        result = _if(condition, then, result)
    return result


@function("SWITCH", SCALAR, SCALAR, SCALAR, repeat=1, elementwise=True)
def _switch(key: Value, *cases: Value) -> Value:
    result = cases[-1] if len(cases) % 2 else _not_available()
    for case, then in reversed(list(zip(cases[::2], cases[1::2], strict=False))):
        result = inherit_errors(choose(order(key, case) == 0, then, result), key, case)
    return result


@function("CHOOSE", SCALAR, SCALAR, repeat=1, elementwise=True)
def _choose(index: Value, *choices: Value) -> Value:
    index = to_number(index)
    position = np.floor(index.numbers)
    result = constant(ErrorValue.VALUE)
    for number, choice in enumerate(choices, 1):
        result = choose(position == number, choice, result)
    return inherit_errors(result, index)


@function("IFERROR", SCALAR, SCALAR, elementwise=True)
def _if_error(value: Value, fallback: Value) -> Value:
    return choose(value.errors, fallback, value)


@function("IFNA", SCALAR, SCALAR, elementwise=True)
def _if_not_available(value: Value, fallback: Value) -> Value:
    return choose(value.kinds == _NA, fallback, value)


@function("NOT", SCALAR, elementwise=True)
def _not(value: Value) -> Value:
    value = to_logical(value)
    return inherit_errors(logical(value.numbers == 0), value)


def _declare_connective(name: str, holds: Callable[[Floats, Floats], Mask]) -> None:
    """Declare a function that combines logicals, as AND does.

    `holds` is given how many arguments are true, and how many count. Text and blanks in a range do not.
    """

    @function(name, Takes.RANGE, repeat=1)
    def connect(*arguments: Value) -> Value:
        true = counted = np.zeros(1)
        values = [argument if argument.shape else to_logical(argument) for argument in arguments]
        for value in values:
            parts: tuple[Mask, ...] = (value.numbers != 0, (value.kinds == NUMBER) | (value.kinds == LOGICAL))
            if value.shape:
                parts = tuple(np.broadcast_to(part, value.numbers.shape).sum(axis=(0, 1)) for part in parts)
            true, counted = true + parts[0], counted + parts[1]
        result = error_where(counted == 0, ErrorValue.VALUE, logical(holds(true, counted)))
        return inherit_errors(result, *map(first_error, values))


_declare_connective("AND", lambda true, counted: true == counted)
_declare_connective("OR", lambda true, _: true > 0)
_declare_connective("XOR", lambda true, _: true % 2 == 1)


def _declare_question(name: str, holds: Callable[[Kinds], Mask]) -> None:
    function(name, SCALAR, elementwise=True)(lambda value: logical(holds(value.each_kind())))


_declare_question("ISBLANK", lambda kinds: kinds == BLANK)
_declare_question("ISNUMBER", lambda kinds: kinds == NUMBER)
_declare_question("ISTEXT", lambda kinds: kinds == TEXT)
_declare_question("ISNONTEXT", lambda kinds: kinds != TEXT)
_declare_question("ISLOGICAL", lambda kinds: kinds == LOGICAL)
_declare_question("ISERROR", lambda kinds: kinds > BLANK)
_declare_question("ISERR", lambda kinds: (kinds > BLANK) & (kinds != _NA))
_declare_question("ISNA", lambda kinds: kinds == _NA)


@function("N", SCALAR, elementwise=True)
def _as_number(value: Value) -> Value:
    return inherit_errors(Value(value.numbers), value)
