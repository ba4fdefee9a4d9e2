"""A method's results by variable, with a row for every row of the table."""

import math
from collections.abc import Mapping

import numpy as np

from betasheet.errors import NoSolution
from betasheet.methods.problem import Problem
from betasheet.methods.search import search_members
from betasheet.probability import Floats
from betasheet.reliability import inner
from betasheet.reliability.model import Model
from betasheet.sheet.solves import solved

_ZERO_UNLESS_RANDOM = frozenset({"u", "alpha", "importance", "share"})


def for_every_row(model: Model, by_variable: Mapping[str, Floats]) -> dict[str, Floats]:
    """Each output by variable, filled out to a number for every row of the table.

    For a solve or search row, `x` holds its value at the design point. `u` and the sensitivities are 0
    there, and any other output is NaN.
    """
    names, nested = model.problem.joint.names, model.limit_states.functions[0].nested
    if len(names) == len(model.table.rows):
        return dict(by_variable)
    filled = {}
    for output, numbers in by_variable.items():
        known = dict(zip(names, numbers, strict=True))
        if output == "x" and nested:
            inputs, _ = inner.worked_out(nested, tuple(numbers.tolist()))
            unknowns = [row for equations in nested.equations for row in equations.unknowns]
            known.update({row.name: inputs[row.input] for row in (*nested.searched, *unknowns)})
        otherwise = 0.0 if output in _ZERO_UNLESS_RANDOM else math.nan
        filled[output] = np.array([known.get(row.name, otherwise) for row in model.table.rows])
    return filled


def inner_row_warnings(model: Model, x: Floats | None) -> list[str]:
    """Warnings about solve and search rows at the design point `x`, less those given at the medians.

    For a method that has no `x`, FORM's is borrowed if there is a search row.
    """
    warnings = []
    for state, problem in zip(model.limit_states.functions, model.problems, strict=True):
        if (nested := state.nested) is None or (x is None and not nested.searched):
            continue
        try:
            point = solved(_design_point, problem) if x is None else x
        except NoSolution:
            continue
        raised = inner.warnings_at(nested, inner.medians(nested), "")
        found = inner.warnings_at(nested, tuple(point.tolist()), "the design point")
        warnings += [warning for subject, warning in found.items() if subject not in raised]
    return list(dict.fromkeys(warnings))


def _design_point(problem: Problem) -> Floats:
    nearest = search_members(problem).points[0]
    return problem.joint.from_standard(nearest.point[:, None])[:, 0]
