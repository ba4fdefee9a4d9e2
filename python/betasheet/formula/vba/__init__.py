"""A workbook's VBA functions, translated into the steps that formulas are made of. None is ever run.

The rest of this package is loaded only for a workbook that has VBA and calls a function that we do not know.

`project` parses the modules into the instructions of `syntax`. For each call in a formula, `calls` starts a
`translator`, which carries those out on the values of `data`. Each of its `states` stands for the samples
that take one way through the code. `rolling` makes one step of a loop whose turns depend on the variables.
"""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from betasheet.formula.function import MAX_ARGUMENTS
from betasheet.formula.reader import CellReader
from betasheet.formula.special_forms import SpecialForm

if TYPE_CHECKING:
    from betasheet.formula.vba.syntax import Procedure


class VbaFunction(SpecialForm):
    """A function of the workbook's own."""


def procedures_named(cells: CellReader, name: str) -> "list[Procedure]":
    """The workbook's own functions that a formula may mean by this name."""
    if not (modules := cells.vba().modules):
        return []
    from betasheet.formula.vba.project import parsed

    return parsed(modules).called_from_cells(name)


def vba_function(cells: CellReader, name: str) -> VbaFunction | None:
    """The workbook's own function of this name, or None if it has none."""
    if not (found := procedures_named(cells, name)):
        return None
    from betasheet.formula.vba.calls import evaluate
    from betasheet.formula.vba.project import parsed

    return VbaFunction(partial(evaluate, parsed(cells.vba().modules), found), 0, MAX_ARGUMENTS)


def procedures_behind(cells: CellReader, names: Iterable[str]) -> "list[Procedure]":
    """The workbook's functions of these names, and then all the procedures that those name."""
    from betasheet.formula.vba.project import parsed

    found = {each: None for name in names for each in procedures_named(cells, name)}
    return parsed(cells.vba().modules).with_those_named(list(found))
