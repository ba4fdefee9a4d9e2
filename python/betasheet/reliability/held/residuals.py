"""Looks near a typed number for the residual that Goal Seek would have brought to zero by changing it."""

from collections.abc import Sequence
from contextlib import suppress

from betasheet.formula.address import Area, Cell
from betasheet.formula.compiler import value_of, what_if
from betasheet.formula.function import Functions, ReferenceFunction
from betasheet.formula.kept import kept
from betasheet.formula.precedents import Precedents
from betasheet.formula.recording import Recording
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.reliability.held.probe import Probe

_ROWS, _COLUMNS = 100, 15  # how far from the number a residual is looked for
_STEP = 0.01  # of the number, to see how a residual changes
_NEAR_ROOT = 0.002  # of the number. Goal Seek stops when the residual is within 0.001
_NOISE = 1e-6


def residual_of(probe: Probe, cell: Cell, number: float, varying: Sequence[Cell]) -> tuple[Cell, int] | None:
    """A formula of the variables that the number brings to 0 or 1, and which of the two."""
    gs = tuple(probe.limit_states)
    formulas = kept(
        (_readers, cell, gs, *varying),
        probe.cells,
        Recording,
        lambda cells: _readers(cells, probe.functions, cell, varying, gs),
    )
    if not formulas:
        return None
    probe.cells.expect(each.area for each in formulas)
    moved = what_if(probe.cells, probe.functions, {cell: number * (1 + _STEP)})
    for each in formulas:
        with suppress(CannotEvaluate, Unsupported):
            now, then = value_of(probe.cells, each), value_of(moved, each)
            if isinstance(now, float) and isinstance(then, float) and abs(then - now) > _NOISE:
                # A ratio of 1 is met by chance more often than a difference of 0 is.
                for goal, nearness in ((0, _NEAR_ROOT), (1, _NEAR_ROOT / 10)):
                    if abs(now - goal) <= nearness / _STEP * abs(then - now):
                        return each, goal
    return None


def _readers(
    cells: Recording, functions: Functions, cell: Cell, varying: Sequence[Cell], gs: Sequence[Cell]
) -> list[Cell]:
    """The formulas near a cell that follow from it and from the variables, and are safe to calculate."""
    sheet, row, column = cell
    near = Area(sheet, max(row - _ROWS, 1), max(column - _COLUMNS, 1), row + _ROWS, column + _COLUMNS)
    used = near.overlap(cells.extent(sheet))
    formulas = {at: each for at, each in (cells.formulas(used) if used else {}).items() if at not in gs}
    of_cell = Precedents(cells, [cell]).follow(each.area for each in formulas.values())
    of_variables = Precedents(cells, varying)
    # What reads an analysis may be slow, or depend on this very call. So may what roams.
    unsafe = [
        formula.area.first
        for formula, mentioned in of_cell.formulas.items()
        if any(
            call.name != "REL_FIT" and isinstance(functions.get(call.name), ReferenceFunction)
            for call in mentioned.calls
        )
    ]
    of_unsafe, of_g = Precedents(cells, unsafe), Precedents(cells, gs)
    return [
        at
        for at, formula in sorted(formulas.items())
        if formula.area.size == 1 and at not in unsafe and at not in varying
        if of_cell.varies(formula) and of_variables.varies(formula) and not of_unsafe.varies(formula)
        # g less a required value sizes the design, but g less the number itself is Bishop's residual.
        if not of_g.varies(formula) or cell.area in of_cell.formulas[formula].areas
    ]
