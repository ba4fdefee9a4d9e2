"""Warnings that a table takes only part of a fit: its layers without their correlation, or their tails."""

import math
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np

from betasheet.methods.problem import Problem
from betasheet.probability import JointDistribution
from betasheet.reliability.tables.variables import VariablesTable
from betasheet.sheet.call import Call
from betasheet.sheet.inherited import results_behind

if TYPE_CHECKING:
    from betasheet.methods.site.fit import SiteFit

# Summed over a layer's partners, as many small correlations widen a sum as much as one large one.
_NEGLIGIBLE = 0.1


def lost_from_fits(
    call: Call,
    table: VariablesTable,
    joint: JointDistribution,
    used: Collection[str],
    beta: float,
    problems: Sequence[Problem] = (),
) -> list[str]:
    """A warning for each fit behind a call whose `used` layers are less correlated than it says.

    Another is for rows that drop a fit's tail, which is judged at `beta`, and on any `problems`.
    """
    fits: list[SiteFit] = results_behind(call, "REL_FIT")
    if not fits:
        return []
    from betasheet.reliability.site.lost_tail import lost_tail

    return [
        *lost_tail(call, fits, [row for row in table.rows if row.name in used], beta, problems),
        *dict.fromkeys(filter(None, (_warning(fit, joint, used) for fit in fits))),
    ]


def _warning(fit: "SiteFit", joint: JointDistribution, used: Collection[str]) -> str | None:
    row_of = {layer: row for layer, row in _rows(fit, joint).items() if joint.names[row] in used}
    if len(row_of) < 2:
        return None
    layers, rows = list(row_of), list(row_of.values())
    fitted, given = fit.correlation[np.ix_(layers, layers)], joint.normal_correlation[np.ix_(rows, rows)]
    lost = np.sign(fitted) * (fitted - given)
    if lost.sum(axis=1).max() <= _NEGLIGIBLE:
        return None
    a, b = sorted(divmod(int(lost.argmax()), len(rows)))
    taken = f"are given {given[a, b]:.2f}" if given[a, b] else "are taken as independent"
    return (
        f"{joint.names[rows[a]]} and {joint.names[rows[b]]} come from one fit, with a correlation of "
        f"{fitted[a, b]:.2f}, but {taken}. Pass REL_FIT's output pairs as the correlation."
    )


def _rows(fit: "SiteFit", joint: JointDistribution) -> dict[int, int]:
    """The variable that stands for each layer: that of its name, or else one with its SD."""
    free = {joint.names[row]: row for row in joint.random_rows.tolist()}
    row_of = {layer: free.pop(name) for layer, name in enumerate(fit.names) if name in free}
    for layer, sd in enumerate(fit.sd.tolist()):
        alike = (name for name, row in free.items() if math.isclose(joint.marginals[row].sd, sd))
        if layer not in row_of and (name := next(alike, None)):
            row_of[layer] = free.pop(name)
    return row_of
