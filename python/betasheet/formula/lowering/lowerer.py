"""Chooses how each step of a Program is lowered."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from betasheet.formula.function import Function
from betasheet.formula.lowering.arithmetic import ARITHMETIC_RULES, OF_TWO_NUMBERS
from betasheet.formula.lowering.items import Item, NotLowered, Tagged, as_number, mapped
from betasheet.formula.lowering.library_steps import by_library
from betasheet.formula.lowering.logic import LOGIC_RULES
from betasheet.formula.lowering.lookups import PICKING_RULES
from betasheet.formula.lowering.operands import (
    Deferred,
    Operand,
    as_item,
    as_rows,
    fixed_operand,
    is_array,
    operand_key,
)
from betasheet.formula.lowering.ranges import RANGE_RULES, repeated_cell
from betasheet.formula.lowering.tables import Tabulator
from betasheet.formula.lowering.vba import VBA_RULES
from betasheet.formula.refusals import Unsupported
from betasheet.formula.rows import RowArgument, RowFunction
from betasheet.formula.symbols import Symbol
from betasheet.formula.values import ONE
from betasheet.machine.code import ERROR, Code, Number, Register

if TYPE_CHECKING:
    from betasheet.formula.program import Program

LOWERED = frozenset({*ARITHMETIC_RULES, *LOGIC_RULES, *RANGE_RULES, *PICKING_RULES, *VBA_RULES})
"""The steps that have a rule. The library may still be left a few of them, and spared some others."""

_NUMBERS = (Register, float)


class Lowerer:
    """The writer of Programs' steps into one Code."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self._tabulate = Tabulator(code)
        self._left_to_library: dict[Hashable, Operand] = {}
        self._first_choices: dict[Hashable, Number] = {}

    def __call__(
        self, program: "Program", inputs: Sequence[Number], parameters: Sequence[int] = ()
    ) -> list[Register]:
        """The program's outputs for these inputs, with an error for whatever is not a number.

        The constants in the slots `parameters` become the code's parameters.
        """
        outputs = self.results(program, list(map(self.code.register, inputs)), parameters)
        return [self.code.register(self._output(each)) for each in outputs]

    def results(
        self, program: "Program", inputs: Sequence[Operand], parameters: Sequence[int] = ()
    ) -> list[Operand]:
        """The program's outputs as operands, for inputs of any kind."""
        code = self.code
        slots = [fixed_operand(value) for value in program.slots]
        slots[: len(inputs)] = inputs
        for slot in parameters:
            slots[slot] = code.parameter()
        for function, reads, writes, symbol in program.steps:
            arguments: list[Any] = [slots[read] for read in reads]
            # Most steps are one instruction, and this short cut is much of the time that lowering takes.
            operation = OF_TWO_NUMBERS.get(function.name)
            if operation is not None and type(arguments[0]) in _NUMBERS and type(arguments[1]) in _NUMBERS:
                slots[writes] = code.do(operation, *arguments)
            else:
                slots[writes] = self._step(function, arguments, symbol)
        return [slots[slot] for slot in program.outputs]

    def _output(self, operand: Operand) -> Number:
        if isinstance(operand, Deferred):
            operand = by_library(self.code, operand.function, operand.arguments, ONE)
        return mapped(as_rows(operand)[0][0], lambda scalar: scalar if isinstance(scalar, float) else ERROR)

    def _step(self, function: Function, arguments: list[Operand], symbol: Symbol) -> Operand:
        if isinstance(function, RowFunction) and function.of_one_row.name in LOWERED:
            with suppress(NotLowered):
                return self._each_row(function, arguments, symbol)
        name = function.name
        # Text that only the regional settings can read is refused by the steps, if a sample reaches it.
        try:
            if name in ARITHMETIC_RULES and all(isinstance(each, _NUMBERS) for each in arguments):
                return self._arithmetic(name, *arguments)
            if function.operation in VBA_RULES:
                return VBA_RULES[function.operation](self, function, *arguments)
            if name in RANGE_RULES:
                return RANGE_RULES[name](self.code, *arguments)
            if name in PICKING_RULES:
                return PICKING_RULES[name](self._tabulate, function, arguments)
            if name in ARITHMETIC_RULES or name in LOGIC_RULES:
                return _for_each_cell(partial(self._cell, function), arguments)
        except (NotLowered, Unsupported):
            pass
        with suppress(NotLowered, Unsupported):
            return self._tabulate(function, arguments)
        key = name, *map(operand_key, arguments)
        if key not in self._left_to_library:
            self._left_to_library[key] = by_library(self.code, function, arguments, symbol.trial)
        return self._left_to_library[key]

    def _each_row(self, function: RowFunction, arguments: list[Operand], symbol: Symbol) -> Operand:
        pairs = list(zip(arguments, function.given, strict=True))
        columns = [None if how is RowArgument.WHOLE else as_rows(each) for each, how in pairs]
        like_one_row, rows = Symbol(symbol.trial.element(0, 0)), []
        for row in range(len(symbol.trial.numbers)):
            given = [
                each if column is None else [column[row]] if how is RowArgument.CELL else column[row][0]
                for (each, how), column in zip(pairs, columns, strict=True)
            ]
            rows.append([as_item(self._step(function.of_one_row, given, like_one_row))])
        return rows

    def _arithmetic(self, name: str, *numbers: Operand) -> Register:
        """An arithmetic step. A function of a choice that recurs is worked out once for each branch.

        Slices that each choose between two layers' friction angles then share two tangents.
        """
        first = numbers[0]
        if len(numbers) == 1 and isinstance(first, Register) and first in self.code.choices:
            flag, *branches = self.code.choices[first]
            is_simple = not any(each in self.code.choices for each in branches if isinstance(each, Register))
            if is_simple and self._first_choices.setdefault((name, *branches), flag) is not flag:
                return flag.choose(*[ARITHMETIC_RULES[name](self.code, each) for each in branches])
        return ARITHMETIC_RULES[name](self.code, *numbers)

    def _cell(self, function: Function, *items: Item) -> Item:
        if function.name in LOGIC_RULES:
            return LOGIC_RULES[function.name](self.code, *items)
        varying = [item for item in items if isinstance(item, Register | Tagged)]
        if len(varying) == 1 and isinstance(only := varying[0], Tagged) and only.number is None:
            # It is then still one of a few, as MATCH(...) - 1 must be for OFFSET.
            with suppress(NotLowered):
                return as_item(self._tabulate(function, items))
        return ARITHMETIC_RULES[function.name](self.code, *map(as_number, items))


def _for_each_cell(lower: Callable[..., Item], arguments: Sequence[Operand]) -> Operand:
    if not any(map(is_array, arguments)):
        return lower(*map(as_item, arguments))
    arrays = [as_rows(argument) for argument in arguments]
    height, width = max(map(len, arrays)), max(len(rows[0]) for rows in arrays)
    return [
        [lower(*[repeated_cell(rows, row, column) for rows in arrays]) for column in range(width)]
        for row in range(height)
    ]
