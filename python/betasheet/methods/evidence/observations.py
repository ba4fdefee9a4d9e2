"""What was observed, and how well a point of standard space agrees with it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from betasheet.methods.sampling.quick_map import QuickMap
from betasheet.probability import Floats, JointDistribution
from betasheet.probability.kinds import is_iterated

_STEP = 1e-4


def with_slopes(function: Callable[[Floats], Floats], point: Floats) -> tuple[Floats, Floats]:
    """A function's values at a point, and their slopes by central differences, from one call of it."""
    steps = _STEP * np.eye(len(point))
    values = function(point[:, None] + np.hstack([np.zeros((len(point), 1)), steps, -steps]))
    return values[..., 0], np.subtract(*np.split(values[..., 1:], 2, axis=-1)) / (2 * _STEP)


@dataclass(frozen=True)
class Observation:
    """A reading `value` with a normal error of `sd`, or else a range from `min` to `max`."""

    name: str
    value: float | None = None
    sd: float | None = None
    min: float = -math.inf
    max: float = math.inf

    @property
    def is_reading(self) -> bool:
        return self.value is not None


@dataclass(frozen=True)
class Evidence:
    """Some observations, with the variables' prior distribution and the model that predicts them.

    `predict` maps values (variables, samples) to predictions (observations, samples), with NaN where one is
    undefined. Such a sample cannot have given what was seen. With no observations, nothing is known.
    """

    joint: JointDistribution
    observations: tuple[Observation, ...]
    predict: Callable[[Floats], Floats] | None

    @cached_property
    def readings(self) -> NDArray[np.intp]:
        """The places of the readings among the observations."""
        return np.flatnonzero([each.is_reading for each in self.observations])

    @cached_property
    def ranges(self) -> NDArray[np.intp]:
        """The places of the ranges among the observations."""
        return np.flatnonzero([not each.is_reading for each in self.observations])

    @cached_property
    def _numbers(self) -> Floats:
        """The observations' values, SDs, Min and Max, each as a column."""
        rows = [(each.value, each.sd, each.min, each.max) for each in self.observations]
        return np.array(rows, dtype=float).reshape(-1, 4).T[:, :, None]

    @cached_property
    def to_values(self) -> Callable[[Floats], Floats]:
        """The map to the variables. A sharp reading needs all their digits, where those are cheap."""
        is_slow = any(map(is_iterated, self.joint.marginals))
        return QuickMap(self.joint) if is_slow else self.joint.from_standard

    def predictions(self, points: Floats) -> Floats:
        """The predictions (observations, samples) at points (dimension, samples) of standard space."""
        if self.predict is None or not points.shape[1]:
            return np.empty((len(self.observations), points.shape[1]))
        with np.errstate(all="ignore"):
            predicted = self.predict(self.to_values(points))
        return np.where(np.isfinite(predicted), predicted, np.nan)

    def linearised(self, point: Floats) -> tuple[Floats, Floats]:
        """The predictions at a point, and their slopes (observations, dimension), or 0 if undefined."""
        predict = self.predict
        assert predict
        with np.errstate(all="ignore"):
            predicted, slopes = with_slopes(lambda points: predict(self.joint.from_standard(points)), point)
        return predicted, np.where(np.isfinite(slopes), slopes, 0.0)

    def residuals(self, predictions: Floats) -> Floats:
        """How many of its SDs each reading lies below its prediction, as (readings, samples)."""
        values, sds = self._numbers[:2, self.readings]
        residuals: Floats = (predictions[self.readings] - values) / sds
        return residuals

    def misfit(self, predictions: Floats) -> Floats:
        """Minus the log of the readings' likelihood. It is infinite where any prediction is undefined."""
        with np.errstate(over="ignore"):
            misfit = 0.5 * np.square(self.residuals(predictions)).sum(axis=0)
        return np.where(np.isnan(predictions).any(axis=0), np.inf, misfit)

    def excesses(self, predictions: Floats) -> Floats:
        """How far each prediction lies outside its range, as (ranges, samples). Inside it is negative."""
        lows, highs = self._numbers[2:, self.ranges]
        excesses: Floats = np.maximum(lows - predictions[self.ranges], predictions[self.ranges] - highs)
        return excesses

    def log_likelihood(self, points: Floats) -> tuple[Floats, Floats]:
        """The log of the likelihood at each point, which is at most 0, and the predictions there."""
        predictions = self.predictions(points)
        is_outside = (self.excesses(predictions) > 0).any(axis=0)
        return np.where(is_outside, -np.inf, -self.misfit(predictions)), predictions

    def as_readings(self, power: float, slack: Floats) -> tuple[Floats, Floats]:
        """A value and a weight, 1 over an SD, for each observation, that together mimic the likelihood.

        The readings' likelihood is raised to `power`, and each range is widened by its `slack`. A range with
        two ends counts as a reading of its middle, and one with an open end has no weight.
        """
        values, sds, lows, highs = self._numbers[:, :, 0].copy()
        weights = math.sqrt(power) / sds
        lows, highs = lows[self.ranges], highs[self.ranges]
        weights[self.ranges] = math.sqrt(12) / (highs - lows + 2 * slack)
        with np.errstate(invalid="ignore"):
            values[self.ranges] = np.where(np.isfinite(highs - lows), (lows + highs) / 2, 0.0)
        return values, weights
