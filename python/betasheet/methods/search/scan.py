"""A coarse look at the whole space, in one batch: where to start, and what a descent has missed."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from betasheet.caches import cached
from betasheet.methods.search.surface import FARTHEST, DesignPoint, SearchSurface, unit
from betasheet.probability import Floats

_RADII = np.array([0.0, 0.8, 1.6, 2.4, 3.3, 4.4, 6.0, 8.5, 13.0, 22.0, FARTHEST])
_RANDOM_RAYS = 40
_SECOND_LOOK = np.linspace(0.3, 1.0, 15)
_STARTS = 7
_POLE_RAYS, _POLE_ROUNDS = 12, 10
_PAIR = np.array([0, 1])
_SECTIONS = np.linspace(0.0, 1.0, 8)
# Rays closer than about 37 degrees would mostly lead to the same point.
_APART = 0.8
EXPLAINED = 0.85
"""A design point accounts for any failure beyond this share of the way to its tangent plane."""


class RayScan:
    """Heights along rays from the origin. Each ray is offered as a start at most once."""

    def __init__(self, surface: SearchSurface) -> None:
        self._surface = surface
        self._rays = rays(surface.dimension)
        count = len(self._rays)
        self.heights = np.empty((count, len(_RADII)))
        self.heights[:, 0] = surface.at_origin
        self.heights[:, 1:] = surface.along(self._rays, _RADII[1:])
        beyond = self.heights[:, 1:] <= 0
        rows, first = np.arange(count), beyond.argmax(axis=1)
        self._crosses = beyond[rows, first]
        inner, outer = self.heights[rows, first], self.heights[rows, first + 1]
        between = np.fmax(np.fmin(inner / (inner - outer), 1.0), 0.05)
        self._crossing = np.where(
            self._crosses, _RADII[first] + between * (_RADII[first + 1] - _RADII[first]), np.inf
        )
        self._inner, self._certain = _RADII[first], np.where(self._crosses, _RADII[first + 1], np.inf)
        self._unused = np.ones(count, dtype=bool)
        if not surface.problem.smoothness.has_no_pole:
            self._look_beside_poles()

    def _look_beside_poles(self) -> None:
        """Find where rays pass the limit between two marks, beside a divisor's 0.

        The heights then jump against their trend, and the jump grows as the marks close in on it.
        """
        rises = self.heights[:, 1:] - self.heights[:, :-1]
        turns = rises[:, :-1] * rises[:, 1:] < 0
        against = turns & (np.abs(rises[:, :-1]) > np.abs(rises[:, 1:])) & (_RADII[:-2] < self._certain.min())
        against[:, 1:] &= turns[:, :-1]
        if not against.any():
            return
        rows, marks = np.nonzero(against)
        jumps = rises[rows, marks]
        # The first step out has no trend before it, so is the least likely to hold a pole.
        chosen = np.lexsort((-np.abs(jumps), np.where(marks, marks, 3)))[:_POLE_RAYS]
        rows, jumps, ends = rows[chosen], jumps[chosen], _RADII[marks[chosen, None] + _PAIR]
        for _ in range(_POLE_ROUNDS):
            radii = ends[:, :1] + (ends[:, 1:] - ends[:, :1]) * _SECTIONS
            heights = self._surface.heights(self._rays[rows, None] * radii[..., None])
            beyond = heights[:, 1:] <= 0
            passes = beyond.any(axis=1)
            for at in np.flatnonzero(passes):
                row, (inner, outer) = rows[at], radii[at, beyond[at].argmax() + _PAIR]
                if outer < self._certain[row]:
                    self._crosses[row], self._inner[row] = True, inner
                    self._crossing[row] = self._certain[row] = outer
            steps = (heights[:, 1:] - heights[:, :-1]) / jumps[:, None]
            growth = steps.max(axis=1)
            going = np.flatnonzero(~passes & (growth > 1.001))
            if not len(going):
                return
            ends = radii[going[:, None], steps[going].argmax(axis=1)[:, None] + _PAIR]
            rows, jumps = rows[going], (jumps * growth)[going]

    def first_beyond(self, reach: float) -> Floats:
        """The first point seen on the far side of each ray that may pass the limit within `reach`."""
        rows = self._crosses & (self._inner < reach)
        return np.asarray(self._certain[rows, None] * self._rays[rows])

    def first_starts(self) -> Floats:
        """The first starts: near the origin, then at the nearest crossings, then where heights are least."""
        order = np.lexsort((self.heights[:, 4], self._crossing))
        return np.vstack([near_origin(self._surface.dimension), self._spread(order)])

    def unexplained(self, points: Sequence[DesignPoint], reach: float) -> Floats:
        """New starts, at crossings within `reach` that the tangent planes at `points` do not account for."""
        open_rays = self._unused & (self._crossing < reach)
        for point in points:
            open_rays &= self._crossing * (self._rays @ point.point) < EXPLAINED * point.beta**2
        rows = np.flatnonzero(open_rays)
        return self._spread(rows[self._crossing[rows].argsort()]) if len(rows) else self._rays[:0]

    def beyond_within(self, distance: float) -> Floats | None:
        """A point on the far side that is nearer than `distance`, from a second look along the rays."""
        row = self._certain.argmin()
        if self._certain[row] < distance - 1e-4:
            return np.asarray(self._certain[row] * self._rays[row])
        if not 1e-3 < distance <= FARTHEST:
            return None
        # Few axes leave the rays close enough together to find a small pocket of failure.
        shares = _SECOND_LOOK if self._surface.dimension <= 4 else _SECOND_LOOK[-1:]
        radii = (distance - 1e-4) * shares
        steps, rows = np.nonzero(self._surface.along(self._rays, radii).T <= 0)
        return radii[steps[0]] * self._rays[rows[0]] if len(rows) else None

    def nearest_undefined(self) -> float | None:
        """The least distance from the origin at which g was seen to be undefined, or None."""
        undefined = np.isnan(self.heights).any(axis=0)
        return float(_RADII[undefined.argmax()]) if undefined.any() else None

    def _spread(self, order: NDArray[np.intp]) -> Floats:
        chosen: list[int] = []
        while len(order) and len(chosen) < _STARTS:
            chosen.append(order[0])
            order = order[(self._rays @ self._rays[order[0]] < _APART)[order]]
        rows = np.array(chosen)
        self._unused[rows] = False
        crosses, directions = self._crosses[rows], self._rays[rows]
        if self._surface.problem.smoothness.is_smooth:
            return np.asarray(np.where(crosses, self._crossing[rows], _RADII[4])[:, None] * directions)
        # A start just past the limit feels the failure mode that is there, however the others are scaled.
        inner, outer = (np.where(crosses, radii[rows], _RADII[4]) for radii in (self._inner, self._certain))
        return self._surface.pull_back(inner[:, None] * directions, outer[:, None] * directions, rounds=1)


def near_origin(dimension: int) -> Floats:
    """A start just off the origin. Exactly at it, a symmetric g would lead to a saddle, or nowhere."""
    return np.asarray(0.02 * rays(dimension)[-1])


def slant(dimension: int) -> float:
    """How many times farther out than a design point the rays may cross the limit.

    Among many axes, no ray points straight at one.
    """
    return max(1.0, math.sqrt(dimension) / 2)


@cached(16)
def rays(dimension: int) -> Floats:
    """Unit directions (rays, dimension) in which to scan.

    They run both ways along the axes and along seeded directions, all a little off any line of symmetry.
    """
    if dimension == 1:
        return np.array([[1.0], [-1.0]])
    random = np.random.default_rng(dimension)
    if dimension == 2:
        angles = np.pi * (np.arange(_RANDOM_RAYS) + 0.3) / _RANDOM_RAYS
        others = np.column_stack([np.cos(angles), np.sin(angles)])
    else:
        others = unit(random.standard_normal((_RANDOM_RAYS, dimension)))
    axes = unit(np.eye(dimension) + 0.003 * unit(random.standard_normal((dimension, dimension))))
    half = np.concatenate([axes, others])
    return np.stack([half, -half], axis=1).reshape(-1, dimension)
