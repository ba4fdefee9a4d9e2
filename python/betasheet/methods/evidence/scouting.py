"""Finds where the posterior lies, and where an event lies within it, by sequential Monte Carlo.

A cloud of points is led there in small steps: the readings' likelihood is raised to a growing power, and the
ranges and the event are closed in on as in subset simulation. No probability is reported from a cloud. It
shows importance sampling where to draw, and checks that nothing was missed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from betasheet.methods.evidence.chart import Chart, thinned
from betasheet.methods.evidence.fitting import charts_for, fitted, with_one_tail
from betasheet.methods.evidence.observations import Evidence
from betasheet.methods.sampling.streams import normals
from betasheet.probability import Floats

Heights = Callable[[Floats], Floats]
"""From points of standard space to a height for each, which is at most 0 where an event happens."""

_MOST_LEVELS = 150
_KEPT_BY_POWER, _KEPT_BY_RANGES, _KEPT_BY_EVENT = 0.3, 0.25, 0.12
_FEWEST_MOVES, _MOST_MOVES, _MOVED = 2, 8, 0.8
_FITTED, _PARTS = 512, 3
_BEST_ACCEPTANCE = 0.4
_LEAST_LOG_CHANCE = -70.0  # a pf of 4e-31
# Past a pf of 4e-11, an event is given up if at the present pace it is so many levels away.
_REMOTE_LOG_CHANCE, _HOPELESS = -24.0, 20


@dataclass(frozen=True, eq=False)
class Cloud:
    """Points of equal weight from the prior, under so much of the evidence and of an event.

    The readings' likelihood is raised to `power`, each range is widened by `slack` times its `scales`, and
    no point is higher than `ceiling`. `log_mass` estimates the prior's mean of all that together.
    """

    evidence: Evidence
    points: Floats
    predictions: Floats
    scales: Floats
    power: float = 0.0
    slack: float = math.inf
    log_mass: float = 0.0
    event: Heights | None = None
    heights: Floats | None = None
    ceiling: float = math.inf
    stride: float = 0.6
    """The SD of a local move, as a share of the cloud's own."""

    @staticmethod
    def of_prior(evidence: Evidence, random: np.random.Generator, size: int) -> "Cloud":
        points = normals(random, evidence.joint.dimension, size)
        predictions = evidence.predictions(points)
        scales = [_spread(row[~np.isnan(row)]) for row in predictions[evidence.ranges]]
        return Cloud(evidence, points, predictions, np.array(scales))

    @property
    def size(self) -> int:
        return int(self.points.shape[1])

    def charts(self) -> list[Chart]:
        """Charts that suit the cloud."""
        return charts_for(self.evidence, thinned(self.points, _FITTED), self.power, self.slack * self.scales)

    def excess(self, predictions: Floats) -> Floats:
        """The least slack that would let each sample in."""
        excesses = self.evidence.excesses(predictions) / self.scales[:, None]
        largest = excesses.max(axis=0, initial=0.0)
        return np.where(np.isnan(largest), np.inf, largest)

    def log_likelihood(self, predictions: Floats) -> Floats:
        """The log of the softened likelihood. Before any evidence, even an undefined sample has 0."""
        misfit = self.power * self.evidence.misfit(predictions) if self.power else 0.0
        return np.where(self.excess(predictions) <= self.slack, -misfit, -np.inf)


def under_evidence(cloud: Cloud, random: np.random.Generator, least: float = -math.inf) -> Cloud | None:
    """The cloud once all the evidence holds. None if no way was found, or `log_mass` fell below `least`."""
    for _ in range(_MOST_LEVELS):
        if cloud.log_mass < least:
            return None
        if cloud.power == 1 and cloud.slack == 0:
            return cloud
        misfit, excess = cloud.evidence.misfit(cloud.predictions), cloud.excess(cloud.predictions)
        is_in = np.isfinite(misfit)
        slack = _next_mark(excess[is_in], _KEPT_BY_RANGES) if is_in.any() else None
        if slack is None:
            return None
        is_in &= excess <= slack
        best = misfit[is_in].min()
        rise = _next_rise(misfit[is_in] - best, 1 - cloud.power)
        weights = np.zeros(cloud.size)
        weights[is_in] = np.exp(-rise * (misfit[is_in] - best))
        power = 1.0 if rise == 1 - cloud.power else cloud.power + rise
        cloud = replace(cloud, power=power, slack=slack, log_mass=cloud.log_mass - rise * best)
        cloud = _renewed(cloud, weights, random)
    return None


def towards_event(cloud: Cloud, event: Heights, random: np.random.Generator) -> Cloud:
    """The cloud once all its points show the event or, with a `ceiling` above 0, as near as it came."""
    start, cloud = cloud.log_mass, replace(cloud, event=event, heights=event(cloud.points), ceiling=math.inf)
    while cloud.ceiling > 0:
        assert cloud.heights is not None
        ceiling, log_chance = _next_mark(cloud.heights, _KEPT_BY_EVENT), cloud.log_mass - start
        if ceiling is None or ceiling >= cloud.ceiling or log_chance < _LEAST_LOG_CHANCE:
            break
        if log_chance < _REMOTE_LOG_CHANCE and ceiling > _HOPELESS * (cloud.ceiling - ceiling):
            break
        cloud = _renewed(replace(cloud, ceiling=ceiling), (cloud.heights <= ceiling).astype(float), random)
    return cloud


def in_tail(cloud: Cloud, heights: Heights, log_mass: float, random: np.random.Generator) -> Cloud | None:
    """The cloud once it holds only the lowest heights, with about this `log_mass`. None if they are level."""
    start, cloud = cloud.ceiling, replace(cloud, event=heights, heights=heights(cloud.points))
    while (share := math.exp(log_mass - cloud.log_mass)) < 0.7:
        assert cloud.heights is not None
        ceiling = float(np.quantile(cloud.heights, max(share, _KEPT_BY_EVENT), method="lower"))
        is_in = cloud.heights <= ceiling
        if is_in.mean() > 0.9:
            break
        cloud = _renewed(replace(cloud, ceiling=ceiling), is_in.astype(float), random)
    return cloud if cloud.ceiling < start else None


def resampled(weights: Floats, count: int, random: np.random.Generator) -> NDArray[np.intp]:
    """Indices in a random order, `count` in all, each as often as its weight asks to within one."""
    totals = weights.cumsum()
    marks = (np.arange(count) + random.random()) / count * totals[-1]
    return random.permutation(totals.searchsorted(marks).clip(max=len(weights) - 1))


def worth_of(weights: Floats) -> float:
    """How many samples of equal weight these are worth."""
    return float(1 / np.square(weights / weights.sum()).sum())


def _spread(values: Floats) -> float:
    return float(np.ptp(np.quantile(values, [0.16, 0.84])) / 2 or values.std() or 1.0) if len(values) else 1.0


def _next_mark(heights: Floats, share: float) -> float | None:
    """The height, not below 0, that about this share of the points reach. None where all are level."""
    rank = int(share * len(heights))
    mark = float(np.partition(heights, rank)[rank])
    if mark <= 0:
        return 0.0
    if np.count_nonzero(heights <= mark) < 0.8 * len(heights):
        return mark
    lower = heights[heights < mark]  # a step holds most of the points
    return max(float(lower.max()), 0.0) if len(lower) else None


def _next_rise(misfit: Floats, most: float) -> float:
    """The rise in power that leaves the points worth their set share, or `most` if that leaves more."""

    def is_mild(rise: float) -> bool:
        return worth_of(np.exp(-np.minimum(rise * misfit, 50))) >= _KEPT_BY_POWER * len(misfit)

    if is_mild(most):
        return most
    low, high = math.log(min(most, 0.1 / misfit.max())), math.log(most)
    while high - low > 0.1:
        middle = (low + high) / 2
        low, high = (middle, high) if is_mild(math.exp(middle)) else (low, middle)
    return math.exp(low)


def _renewed(cloud: Cloud, weights: Floats, random: np.random.Generator) -> Cloud:
    """The cloud drawn again by these weights, and then moved by Metropolis's rule until most are new."""
    rows = resampled(weights, cloud.size, random)
    heights = None if cloud.heights is None else cloud.heights[rows]
    predictions, stride = cloud.predictions[:, rows], cloud.stride
    cloud = replace(cloud, points=cloud.points[:, rows], log_mass=cloud.log_mass + math.log(weights.mean()))
    worth = 1 / (1 / worth_of(weights) + 1 / _FITTED)
    proposal = fitted(cloud.charts(), thinned(cloud.points, _FITTED), worth, random, _PARTS, with_one_tail)
    draws = proposal.at(cloud.points)
    scores = draws.log_ratios + cloud.log_likelihood(predictions)
    has_moved, local = np.zeros(cloud.size, dtype=bool), cloud.size // 2
    for move in range(_MOST_MOVES):
        # Half take a local step, and the others a fresh draw, which can change mode.
        is_local = np.arange(cloud.size) % 2 == move % 2
        trial = proposal.step(draws, random, is_local * math.sqrt(1 - stride**2))
        predicted = cloud.evidence.predictions(trial.points)
        scored = trial.log_ratios + cloud.log_likelihood(predicted)
        taken = np.flatnonzero(scored > scores - random.standard_exponential(cloud.size))
        if cloud.event and heights is not None and len(taken):
            reached = cloud.event(trial.points[:, taken])
            taken, reached = taken[reached <= cloud.ceiling], reached[reached <= cloud.ceiling]
            heights[taken] = reached
        draws = draws.taking(taken, trial)
        predictions[:, taken], scores[taken], has_moved[taken] = predicted[:, taken], scored[taken], True
        stride = min(stride * math.exp(2 * (is_local[taken].sum() / local - _BEST_ACCEPTANCE)), 0.9)
        if move + 1 >= _FEWEST_MOVES and has_moved.mean() > _MOVED:
            break
    return replace(cloud, points=draws.points, predictions=predictions, heights=heights, stride=stride)
