"""Finds a variable whose samples replace a formula through which the changed cell would act on g."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

from betasheet.errors import InputError
from betasheet.formula.address import Cell
from betasheet.formula.compiler import value_of
from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import CellReader
from betasheet.formula.refusals import CannotEvaluate
from betasheet.formula.scalars import Scalar, same_scalar
from betasheet.probability import Distribution
from betasheet.reliability.model import Model

_SAME = 1e-3  # as a mean may be typed to fewer digits


def cut_formula_warnings(
    cells: CellReader,
    model: Model,
    change: Cell,
    points: Sequence[tuple[float, ...]],
    workbook_at: Callable[[tuple[float, ...]], CellReader],
) -> Iterator[str]:
    """A warning for each variable whose tied cell follows `change`, while its distribution does not.

    `points` have other values of `change`, and `workbook_at` gives the workbook with one of them typed in.
    """
    states, precedents = model.limit_states, Precedents(cells, [change])

    def follows(some: Iterable[Cell]) -> bool:
        return any(
            cell == change or any(map(precedents.varies, cells.formulas(cell.area).values())) for cell in some
        )

    for row in model.table.rows:
        role, tie = row.role, states.ties.get(row.name)
        if not (tie and isinstance(role, Distribution) and row.name in states.used):
            continue
        if role.is_constant and role.mean in (0, 1):
            continue  # a load or a factor that is switched off
        for cell in tie.cells:
            if cell == change or cell in row.parameter_cells or not follows([cell]):
                continue
            present = _value(cells, cell)
            # A characteristic value rightly follows the spread alone, but the mean itself does not.
            is_mean = isinstance(present, float) and math.isclose(present, role.mean, rel_tol=_SAME)
            spreads = (row.sd_cell, row.cov_cell) if is_mean else ()
            if follows(each for each in row.parameter_cells if each not in spreads):
                break
            if any(not same_scalar(_value(workbook_at(point), cell), present) for point in points):
                yield (
                    f"{row.name} replaces the formula in {cell}, which depends on {change.address}, so that "
                    f"effect is lost. Make its Mean refer to that cell, tie it to a factor in that formula, "
                    "or add fixed=ok if it should not follow."
                )
                break


def _value(cells: CellReader, cell: Cell) -> Scalar:
    try:
        return value_of(cells, cell)
    except (CannotEvaluate, InputError):
        return None  # g itself does not need this formula
