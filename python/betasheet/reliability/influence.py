"""Whether each variable really moves g: a guard such as COUNT(...), or a lookup, reads cells that do not."""

from typing import NamedTuple

import numpy as np

from betasheet.caches import cached
from betasheet.formula.program import Program
from betasheet.formula.refusals import overlooking_lines
from betasheet.methods.problem import Problem
from betasheet.methods.search.branches import search_branches
from betasheet.probability import Floats, JointDistribution

_WIDE_POINTS = 48
_WIDEST_SD = 4.0
_RUNS_KEPT = 32


class AtMedians(NamedTuple):
    """How g behaves with the variables at their medians."""

    value: float
    """g there, or NaN if it is not a number."""
    swings: tuple[float, ...]
    """For each variable, how far g moves when that goes one SD from its median: the mean of both ways."""


@cached(_RUNS_KEPT)
def medians(joint: JointDistribution) -> tuple[float, ...]:
    """Each variable's median."""
    return tuple(joint.from_standard(np.zeros((joint.dimension, 1)))[:, 0].tolist())


def _extremes(joint: JointDistribution, u: float) -> Floats:
    """Each variable `u` SDs down and up, as (variables, 2). A constant moves by a like share of itself."""
    steps = np.array([-u, u])
    return np.array(
        [
            each.mean + 0.1 * steps * (abs(each.mean) or 1) if each.is_constant else each.from_normal(steps)
            for each in joint.marginals
        ]
    )


def _trials(points: Floats, rows: list[int], extremes: Floats) -> Floats:
    """The points with each row in turn at its low extreme, and then with each at its high one."""
    trials = np.tile(points[:, None, None], (1, 2, len(rows), 1))
    trials[rows, :, np.arange(len(rows))] = extremes[rows, :, None]
    return trials.reshape(len(points), -1)


def changes(before: Floats, after: Floats) -> Floats:
    """How far g moves from one set of values to another. Infinite where it turns undefined, or back."""
    with np.errstate(over="ignore"):
        moved = np.abs(after - before)
    if np.isfinite(moved).all():
        return moved
    return np.where(np.isnan(before) != np.isnan(after), np.inf, np.nan_to_num(moved))


def paired_normals(dimension: int, count: int) -> Floats:
    """Seeded points (dimension, count) of standard normal space. The second half mirrors the first."""
    half = np.random.default_rng(0).standard_normal((dimension, count // 2))
    return np.hstack([half, -half])


def scatter(joint: JointDistribution) -> Floats:
    """Seeded points, from the medians to far out in the tails, as (variables, points)."""
    directions = np.random.default_rng(0).standard_normal((joint.dimension, _WIDE_POINTS))
    with np.errstate(all="ignore"):
        return joint.from_standard(directions * np.linspace(0, _WIDEST_SD, _WIDE_POINTS))


@cached(1)  # it has twice the square of the variables
def _around_medians(joint: JointDistribution) -> Floats:
    """The medians, and then the trials that move each variable one SD from them."""
    points = np.array(medians(joint))[:, None]
    return np.hstack([points, _trials(points, list(range(len(points))), _extremes(joint, 1.0))])


@cached(_RUNS_KEPT)
@overlooking_lines()
def at_medians(program: Program, joint: JointDistribution, with_swings: bool) -> AtMedians:
    """g at the medians, and its swings if they are asked for, from one run of the program."""
    g = program(_around_medians(joint) if with_swings else np.array(medians(joint))[:, None])[0]
    return AtMedians(float(g[0]), tuple((changes(g[:1], g[1:].reshape(2, -1)) / 2).sum(axis=0).tolist()))


@cached(_RUNS_KEPT)
def idle(program: Program, joint: JointDistribution) -> frozenset[str]:
    """The variables that move g neither at the medians nor anywhere in a wide, seeded scatter."""
    still = [row for row, swing in enumerate(at_medians(program, joint, True).swings) if swing == 0]
    if not still:
        return frozenset()
    return _idle_at(program, joint, scatter(joint), still)


def idle_in_branches(program: Program, problem: Problem, names: set[str]) -> frozenset[str]:
    """Those of these variables that do not move g where any of its branches fails, as in a thin layer."""
    joint, leads = problem.joint, search_branches(problem, 1.0).leads
    if not leads:
        return frozenset(names)
    points = joint.from_standard(np.column_stack([lead.point for lead in leads]))
    return _idle_at(program, joint, points, [row for row, name in enumerate(joint.names) if name in names])


@overlooking_lines()
def _idle_at(program: Program, joint: JointDistribution, points: Floats, still: list[int]) -> frozenset[str]:
    g, extremes = program(points)[0], _extremes(joint, 2 * _WIDEST_SD)

    @overlooking_lines()
    def moves(row: int) -> bool:
        # Each extreme is compared with the point itself, as ABS(e) and COS(t) are the same at both.
        return bool(changes(g, program(_trials(points, [row], extremes))[0].reshape(2, -1)).any())

    return frozenset(joint.names[row] for row in still if not moves(row))
