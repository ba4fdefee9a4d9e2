"""Slips in the formulas behind the means, SDs and other parameters of a variables table."""

from collections.abc import Sequence
from functools import partial

from betasheet.errors import InputError
from betasheet.formula.address import Cell
from betasheet.formula.compiler import compile_cells
from betasheet.formula.precedents import Precedents
from betasheet.reliability.fixed_slips import fixed_slip_warnings
from betasheet.reliability.text_numbers import text_number_warnings
from betasheet.sheet.call import Call

_SUBJECT = "the variables table"


def parameter_slips(
    call: Call, parameters: Sequence[Cell], upstream: Precedents, so_far: Sequence[str]
) -> list[str]:
    """The warnings that g's fixed formulas would have, for those `upstream` of the parameters."""
    matters = partial(_reach, call, parameters)
    return [
        *fixed_slip_warnings(call.cells, upstream, {}, so_far, matters, _SUBJECT),
        *text_number_warnings(call.cells, upstream, (), so_far, matters, _SUBJECT.capitalize()),
    ]


def _reach(call: Call, parameters: Sequence[Cell], suspects: Sequence[Cell]) -> bool:
    """Whether any parameter is worked out from these cells, in a branch that is taken. True if in doubt."""
    try:
        compiled = compile_cells(call.cells, call.calculation.functions, suspects, parameters)
        return any(compiled.program(*range(len(parameters))).uses)
    except InputError:
        return True
