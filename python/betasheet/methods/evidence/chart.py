"""Coordinates in which a posterior is about as round and as wide as a standard normal distribution.

A sharp reading confines the posterior to a thin sheet, which is curved unless the model is linear. A chart
stretches the directions across that sheet, and shears it flat. It is one to one and its Jacobian is constant
whatever the model does, so a poor chart makes sampling slow but leaves every weight right.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from betasheet.methods.evidence.observations import Evidence
from betasheet.probability import Floats
from betasheet.work import spend

# How many times narrower than the prior a direction must be to be stretched, and to be sheared.
_INFORMED, _STIFF = 0.5, 4.0
_CLOSE, _FAR, _WORTH_BENDING = 0.4, 3.0, 0.03
_TRIED, _GAPS_TRIED = 64, 3  # points, and steps down in stiffness
_PATIENCE, _PROGRESS = 3, 0.7  # after so many turns, each must cut the miss to this share
_WORK_A_TURN, _WORK_A_VALUE = 40_000, 6
_MOST_STEPS, _SETTLED, _LONGEST_STEP = 10, 0.2, 1.5


@dataclass(frozen=True, eq=False)
class Chart:
    """A change of coordinates along the orthonormal rows of `axes`, of which the first `bent` are sheared.

    `pulls` turn the predictions' differences from `values` into the way back to the sheet along each axis.
    """

    evidence: Evidence
    anchor: Floats
    axes: Floats
    stretches: Floats
    centre: Floats
    values: Floats
    pulls: Floats
    bent: int = 0

    @staticmethod
    def plain(evidence: Evidence) -> "Chart":
        """The chart that changes nothing."""
        nothing, dimension = np.empty((0, 1)), evidence.joint.dimension
        return Chart(
            evidence, np.zeros(dimension), np.empty((0, dimension)), nothing, nothing, nothing, nothing
        )

    @staticmethod
    def at(evidence: Evidence, anchor: Floats, values: Floats, weights: Floats) -> "Chart":
        """The chart that is exact for a model as linear as it is at `anchor`. See `Evidence.as_readings`."""
        predicted, slopes = evidence.linearised(anchor)
        left, sizes, axes = np.linalg.svd(weights[:, None] * slopes, full_matrices=False)
        count = np.count_nonzero(sizes > _INFORMED)
        left, sizes, axes = left[:, :count], sizes[:count, None], axes[:count]
        pulls = sizes / (1 + sizes**2) * left.T * weights
        centre = pulls @ (values - predicted + slopes @ anchor)[:, None]
        return Chart(evidence, anchor, axes, np.sqrt(1 + sizes**2), centre, values[:, None], pulls)

    def bent_for(self, points: Floats) -> "Chart":
        """The chart with the shear that holds these points most closely, if any is worth its cost.

        A stiff direction may curve with one that is only less stiff, so shearing them all is not always best.
        """
        points = thinned(points, _TRIED)
        stiff = min(int(np.count_nonzero(self.stretches > _STIFF)), len(points) - 1)
        if not stiff:
            return self
        gaps = -np.diff(np.log(np.append(self.stretches, 1.0)))[:stiff]
        counts = {stiff, *(1 + np.argsort(-gaps)[:_GAPS_TRIED]).tolist()}
        best, least = self, self._looseness(points) - _WORTH_BENDING
        for count in sorted(counts) if least > 0 else ():
            if (looseness := (bent := replace(self, bent=count))._looseness(points)) < least:
                best, least = bent, looseness + _WORTH_BENDING  # more shear serves the tails better
        return best

    def _looseness(self, points: Floats) -> float:
        """How poorly the chart holds these points. All that are far off count alike, as of another mode."""
        return float(np.log(self.distances(self.from_standard(points)).clip(_CLOSE, _FAR) / _CLOSE).mean())

    @cached_property
    def _anchor_place(self) -> Floats:
        return self.from_standard(self.anchor[:, None])

    def distances(self, places: Floats) -> Floats:
        """How far across the sheet each place is from the anchor. Hardly any on the sheet is beyond 1."""
        count = len(self.axes)
        squares = np.square(self.axes @ (places - self._anchor_place)).sum(axis=0)
        distances: Floats = np.sqrt(squares / (2 * count + 10 * math.sqrt(2 * count) + 30))
        return distances

    @property
    def log_stretch(self) -> float:
        """The log of the volume in the chart that a unit of standard space takes."""
        return float(np.log(self.stretches).sum())

    def from_standard(self, points: Floats) -> Floats:
        """Points (dimension, samples) of standard space, in the chart's coordinates."""
        if not len(self.axes):
            return points
        along = self.axes @ points
        across = along - self.centre
        if self.bent:
            across[: self.bent] -= self._shifts(points)
        return points + self.axes.T @ (across * self.stretches - along)

    def to_standard(self, places: Floats) -> Floats:
        """The inverse of `from_standard`."""
        if not len(self.axes):
            return places
        across = self.axes @ places
        points = places + self.axes.T @ (self.centre + across / self.stretches - across)
        return points + self.axes[: self.bent].T @ self._shifts(points) if self.bent else points

    def _shifts(self, points: Floats) -> Floats:
        """How far the sheet lies from the centre along the bent axes, by Broyden's method.

        It depends only on a point's other coordinates, which is what makes the chart one to one.
        """
        axes, centre, stretches = (each[: self.bent] for each in (self.axes, self.centre, self.stretches))
        bases = points + axes.T @ (centre - axes @ points)

        def misses(going: Floats, shifts: Floats) -> Floats:
            spend(_WORK_A_TURN + _WORK_A_VALUE * (going.size + shifts.size))
            predicted = self.evidence.predictions(going + axes.T @ shifts)
            return self.pulls[: self.bent] @ (predicted - self.values) + (centre + shifts) / stretches**2

        def steps_for(miss: Floats) -> Floats:
            """The inverse Jacobian times `miss`. It is the identity, and a correction from each turn."""
            for column, row in corrections:
                miss = miss + column * np.einsum("in,in->n", row, miss)
            return miss

        count = points.shape[1]
        shifts, found = np.zeros((2, self.bent, count))
        corrections: list[tuple[Floats, Floats]] = []
        rows: NDArray[np.intp] = np.arange(count)
        least, miss = np.full(count, np.inf), misses(bases, shifts)
        with np.errstate(all="ignore"):
            for turn in range(_MOST_STEPS + 1):
                size = np.abs(miss * stretches).max(axis=0)
                is_better = size < least[rows]
                is_hopeful = (size < _PROGRESS * least[rows]) | (turn < _PATIENCE)
                found[:, rows[is_better]], least[rows[is_better]] = shifts[:, is_better], size[is_better]
                going = np.flatnonzero((size > _SETTLED) & is_hopeful)
                if not len(going) or turn == _MOST_STEPS:
                    break
                if len(going) < len(rows):
                    rows = rows.take(going)
                    bases, shifts, miss = (each.take(going, axis=1) for each in (bases, shifts, miss))
                    corrections = [(a.take(going, axis=1), b.take(going, axis=1)) for a, b in corrections]
                step = -steps_for(miss)
                step *= np.minimum(1, _LONGEST_STEP / np.abs(step).max(axis=0))
                shifts = shifts + step
                before, miss = miss, misses(bases, shifts)
                foreseen = steps_for(miss - before)
                corrections.append(((step - foreseen) / np.einsum("in,in->n", step, foreseen), step))
        return found


def thinned(points: Floats, count: int) -> Floats:
    """About so many of the points (dimension, samples), taken evenly."""
    return points[:, :: max(points.shape[1] // count, 1)]
