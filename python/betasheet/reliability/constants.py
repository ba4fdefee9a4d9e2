"""What the status says when a `constant` row takes the place of another number in the model."""

import math
from collections.abc import Sequence

from betasheet.formula.address import Area
from betasheet.formula.precedents import Precedents
from betasheet.probability import Distribution
from betasheet.reliability.held.checks import CHANGES
from betasheet.reliability.limit_state import LimitStates
from betasheet.reliability.tables.variables import VariableRow
from betasheet.sheet.answer import Status
from betasheet.sheet.call import Call

_SAME = 1e-3  # as a constant may be typed to fewer digits


def constant_status(call: Call, rows: Sequence[VariableRow], states: LimitStates) -> Status:
    """A note or a warning for each constant that differs from the number in its cell.

    A constant of 0 or 1 switches off a load or a factor, and a 0 or an x in the sheet only keeps a place.
    Any other may have been left behind when the sheet was edited.
    """
    warnings, notes = list[str](), list[str]()
    inputs = dict(zip(states.ties, states.compiled.inputs, strict=True)) if states.compiled else {}
    for row in rows:
        if not (row.declared_constant and isinstance(row.role, Distribution) and row.name in inputs):
            continue
        tie, value, held = states.ties[row.name], row.role.mean, inputs[row.name].number
        if held is None or math.isclose(held, value, rel_tol=_SAME) or row.name not in states.used:
            continue
        if tie.how not in ("Cell", "defined name", "x") or _is_changed(call, row):
            continue
        fact = f"{row.name} is {value:.6g} here, though {tie.cell} holds {held:.6g}."
        if value in (0, 1) or held == 0 or tie.how == "x" or call.options.get("fixed") == "ok":
            notes.append(fact)
        else:
            warnings.append(f"{fact} Make its constant row agree, or add fixed=ok if that is meant.")
    return Status("", warnings, notes)


def _is_changed(call: Call, row: VariableRow) -> bool:
    """Whether a design or a sweep sets this constant."""
    changed = [area.first for name in CHANGES if isinstance(area := call.arguments.get(name), Area)]
    areas = [cell.area for cell in row.parameter_cells]
    return bool(changed) and any(map(Precedents(call.cells).follow(areas).reaches, changed))
