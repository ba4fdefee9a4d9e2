"""The limit state as the search sees it. Here a point is a row, and the origin is the median point."""

import math
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betasheet.caches import cached
from betasheet.errors import NoSolution
from betasheet.methods.problem import Compiled, Problem
from betasheet.probability import Floats
from betasheet.work import spend

_ITERATED_QUANTILE = 500  # operations

# As far as pf stays within the range of a double.
FARTHEST = 37.0
NUMBERS_AT_ONCE = 2_000_000
"""The most coordinates in one batch of points, which bounds the memory of a search in many variables."""
# A point whose density is below this share of the nearest's adds nothing to pf.
_NEGLIGIBLE = 1e-4
# With fewer axes, differences cost less than loading what gives exact gradients.
_FEWEST_FOR_GRADIENTS = 16
_SECTIONS = np.linspace(1, 0, 7)[:, None]


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """A locally nearest point of the limit state, in independent standard normal space.

    `beta` is negative when the median point fails. `normal` is the unit vector towards safety. Where the
    point is not `smooth` (a corner or a step) there is no gradient, and it lies along the point itself.
    """

    beta: float
    normal: Floats
    smooth: bool

    @cached_property
    def point(self) -> Floats:
        point = -self.beta * self.normal
        point.flags.writeable = False
        return point


class SearchSurface:
    """A height over standard space: positive at the origin, and at most 0 on the far side of the limit.

    Its user turns numpy's floating-point warnings off.
    """

    def __init__(self, problem: Problem, most: float = math.inf) -> None:
        """`most` is the count of evaluations past which the search is given up."""
        self.problem, self._most = problem, most
        self.dimension = problem.joint.dimension
        self.evaluations = 1
        self._quantile_work = quantile_work(problem)
        at_median = float(problem.margin(np.zeros((self.dimension, 1)))[0])
        if not math.isfinite(at_median):
            raise NoSolution("g is undefined with every variable at its median. Check the model there.")
        self.sign = 1.0 if at_median > 0 else -1.0
        # Heights near 1 keep squares of gradients in range, whatever g's units.
        self._unit = self.sign * (abs(at_median) or 1.0)
        self.at_origin = at_median / self._unit

    def like(self, problem: Problem) -> "SearchSurface":
        """The surface of another g on the same variables, with this one's sides and unit."""
        surface = copy(self)
        surface.problem, surface.evaluations = problem, 0
        return surface

    def count(self, evaluations: int) -> None:
        """Count evaluations of g towards this search."""
        if self.evaluations + evaluations > self._most:
            raise NoSolution("The search has used its part of the budget.")
        self.evaluations += evaluations

    def heights(self, points: Floats) -> Floats:
        """The heights at points (..., dimension): NaN where g is undefined, unless that is given a side."""
        flat, own_normals = points.reshape(-1, self.dimension), self.problem.joint.own_normals
        if flat.size <= NUMBERS_AT_ONCE:
            heights = self._heights_at(own_normals(flat.T))
        else:
            heights = np.concatenate(
                [self._heights_at(own_normals(some.T)) for some in batches(flat, self.dimension)]
            )
        return heights.reshape(points.shape[:-1])

    def along(self, directions: Floats, steps: Floats, start: Floats | None = None) -> Floats:
        """The heights (directions, steps) on lines from `start`, or from the origin.

        A correlation is applied once for each line, and not for each point.
        """
        own_normals, lines = self.problem.joint.own_normals, []
        for some in batches(directions, len(steps) * self.dimension):
            own = own_normals(some.T)[:, None, :] * steps[:, None]
            if start is not None:
                own += own_normals(start)[:, None, None]
            lines.append(self._heights_at(own.reshape(len(own), -1)).reshape(len(steps), -1).T)
        return np.concatenate(lines)

    def _heights_at(self, own_normals: Floats) -> Floats:
        problem = self.problem
        self._pay_for(own_normals.shape[1])
        margin = problem.margin_of(problem.g(problem.joint.from_own_normals(own_normals)))
        if problem.undefined:
            margin[np.isnan(margin)] = np.inf if problem.undefined == "safe" else -np.inf
        height = margin / self._unit
        if self.sign < 0:
            # Being on the limit is failure, which here is the origin's side.
            height[height == 0] = np.finfo(float).tiny
        return height

    def _pay_for(self, points: int) -> None:
        self.count(points)
        if self._quantile_work:
            spend(self._quantile_work * points)

    @property
    def has_gradients(self) -> bool:
        """Whether exact gradients are to be had, and worth having."""
        g = self.problem.g
        return self.dimension >= _FEWEST_FOR_GRADIENTS and isinstance(g, Compiled) and g.has_gradients

    def gradients(self, points: Floats) -> tuple[Floats, Floats]:
        """The heights at points (rows, dimension) and their exact gradients, NaN where there are none."""
        problem, joint = self.problem, self.problem.joint
        assert isinstance(problem.g, Compiled)
        self._pay_for(len(points))
        found = problem.g.gradients(joint.from_standard(points.T))
        if found is None:
            return np.full(len(points), np.nan), np.full(points.shape, np.nan)
        unit = self._unit if problem.fail == "below" else -self._unit
        return problem.margin_of(found[0]) / self._unit, joint.standard_gradients(
            points.T, found[1:] / unit
        ).T

    def differences(self, points: Floats, step: float) -> Floats:
        """A row of heights for each point: at it, then a step up each axis, and then a step down each."""
        stencil = _stencil(self.dimension, step)
        if len(points) * stencil.size <= NUMBERS_AT_ONCE:
            return self.heights(points[:, None, :] + stencil)
        return np.concatenate(
            [self.heights(some[:, None] + stencil) for some in batches(points, stencil.size)]
        )

    def pull_back(self, inner: Floats, outer: Floats, rounds: int) -> Floats:
        """Between each `inner` and an `outer` on the far side, the first point seen on the far side."""
        rows = np.arange(len(outer))
        for _ in range(rounds):
            marks = outer[:, None, :] + (inner - outer)[:, None, :] * _SECTIONS
            passed = np.ones((len(outer), len(_SECTIONS) - 1), dtype=bool)
            passed[:, :-1] = self.heights(marks[:, 1:-1]) <= 0
            first = passed.argmax(axis=1)
            inner, outer = marks[rows, first], marks[rows, first + 1]
        return outer

    def design_point(self, distance: float, uphill: Floats, *, smooth: bool) -> DesignPoint:
        """The design point at this distance from the origin, where the height rises along `uphill`."""
        return DesignPoint(self.sign * distance + 0.0, self.sign * uphill, smooth)


def quantile_work(problem: Problem) -> int:
    """The operations that exact quantiles add to each point of a search."""
    return _ITERATED_QUANTILE * problem.joint.iterated_count


def horizon(nearest: float) -> float:
    """The distance beyond which a rival adds nothing to pf."""
    return math.sqrt(nearest**2 - 2 * math.log(_NEGLIGIBLE))


def batches(rows: NDArray[Any], numbers_each: int) -> Iterator[NDArray[Any]]:
    """The rows a few at a time, where each leads to so many coordinates."""
    size = max(1, NUMBERS_AT_ONCE // numbers_each)
    return (rows[start : start + size] for start in range(0, len(rows), size))


dots: Callable[[Floats, Floats], Floats] = np.vecdot


def lengths(vectors: Floats) -> Floats:
    return np.sqrt(dots(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    return vectors / lengths(vectors)[..., None]


@cached(6)
def _stencil(dimension: int, step: float) -> Floats:
    axes = step * np.eye(dimension)
    return np.concatenate([np.zeros((1, dimension)), axes, -axes])
