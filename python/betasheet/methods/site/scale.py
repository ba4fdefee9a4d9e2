"""The scale of fluctuation that tests support, and how uncertain it is."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from betasheet.methods.site.averaging import variance_reduction
from betasheet.methods.site.regression import Profile, Regression
from betasheet.probability import Floats

# Each of these is a fall of the log-likelihood from its best.
_INTERVAL = 1.353  # bounds a 90% interval
_NUGGET = 1.92  # shows a nugget, at the 2.5% level
_NEGLIGIBLE = 8.0
_COARSE, _FINE = 10, 17  # how many scales are tried


@dataclass(frozen=True, eq=False)
class ScaleEstimate:
    """The regression at the theta that is used, and those at the other thetas that the tests allow."""

    used: Regression
    how: Literal["given", "estimated", "cautious", "unknown"]
    """`cautious` is the upper end of the interval, and `unknown` an infinite theta for want of any clue."""
    interval: tuple[float, float]
    """The 90% interval of theta. Its ends are 0 and infinity where the tests set no limit."""
    likeliest: Regression
    """The regression at the median of theta, which is the one used unless that is cautious."""
    alternatives: Sequence[Regression]
    weights: Floats
    """The probability of each alternative. A theta that is given or cautious is the only one."""
    has_free_nugget: bool = False
    """Whether the uncorrelated scatter was estimated, and is not just the error that was given."""
    overstates_error: bool = False
    """Whether neighbouring tests differ by clearly less than the error that was given would make them."""


def find_scale(profile: Profile) -> ScaleEstimate:
    """The scale that the model gives or, failing that, the one that the tests support."""
    # Two different results at one depth are impossible without a nugget.
    must_be_free = profile.has_repeats and not profile.error_variance
    theta = profile.model.theta
    if theta is not None or not len(profile.spacings):
        used = profile.regression(theta or math.inf, free_nugget=must_be_free)
        likeliest, used = used, _least_averaged(profile, [used]) if must_be_free else used
        how: Literal["given", "unknown"] = "given" if theta else "unknown"
        interval = (theta, theta) if theta else (0.0, math.inf)
        return ScaleEstimate(used, how, interval, likeliest, [used], np.ones(1), must_be_free)

    # A much shorter scale looks like none, and one longer than all the borings like a part of the mean.
    limits = math.log(np.quantile(profile.spacings, 0.25) / 3), math.log(profile.spacings.sum())
    free = _scan(partial(profile.regression, free_nugget=True), *limits)
    plain = free if must_be_free else _scan(profile.regression, *limits)
    best, best_plain = (max(each, key=lambda fit: fit.log_likelihood) for each in (free, plain))
    differs = best.log_likelihood - best_plain.log_likelihood > _NUGGET
    is_larger = best.nugget * best.variance > profile.error_variance
    is_free = must_be_free or (differs and is_larger)
    overstates = not is_larger and best.log_likelihood - best_plain.log_likelihood > 3 * _NUGGET
    fits, at = free if is_free else plain, partial(profile.regression, free_nugget=is_free)

    logs = np.log([each.theta for each in fits])
    falls = _falls(fits)
    # Jeffreys's prior for a Markov series goes as 1 / sqrt(theta) on this scale.
    weights = np.exp(-falls - logs / 2) * np.r_[0.5, np.ones(len(fits) - 2), 0.5]
    weights /= weights.sum()
    median = at(math.exp(np.interp(0.5, weights.cumsum() - weights / 2, logs)))
    low, high = _crossing(logs, falls), _crossing(logs[::-1], falls[::-1])
    interval = (low or 0.0, high or math.inf)
    if low is None:
        used = _least_averaged(profile, fits) if is_free else at(high or fits[-1].theta)
        return ScaleEstimate(used, "cautious", interval, median, [used], np.ones(1), is_free, overstates)
    return ScaleEstimate(median, "estimated", interval, median, fits, weights, is_free, overstates)


def _least_averaged(profile: Profile, fits: Sequence[Regression]) -> Regression:
    """The fit within the interval whose theta and nugget leave a layer's average least certain.

    A few tests say little of the nugget, and at its likeliest it could average all their scatter away.
    """
    floor = max(each.log_likelihood for each in fits) - _INTERVAL
    likely = (profile.with_least_nugget(each, floor) for each in fits if each.log_likelihood >= floor)

    def variance(fit: Regression) -> float:
        kept = variance_reduction(np.array([profile.extent / 3]), fit.theta).item()
        return float(fit.variance * ((1 - fit.nugget) * kept + 1 / fit.information[0, 0]))

    return max(likely, key=variance)


def _falls(fits: Sequence[Regression]) -> Floats:
    """How far each fit's log-likelihood lies below the best."""
    likelihoods = np.array([each.log_likelihood for each in fits])
    falls: Floats = likelihoods.max() - likelihoods
    return falls


def _scan(at: Callable[[float], Regression], lowest: float, highest: float) -> list[Regression]:
    """Regressions at even steps of ln theta, over the part of this range where the likelihood counts."""
    coarse = np.linspace(lowest, highest, _COARSE)
    (likely,) = np.nonzero(_falls([at(math.exp(each)) for each in coarse]) < _NEGLIGIBLE)
    start, stop = coarse[max(likely[0] - 1, 0)], coarse[min(likely[-1] + 1, _COARSE - 1)]
    return [at(math.exp(each)) for each in np.linspace(start, stop, _FINE)]


def _crossing(logs: Floats, falls: Floats) -> float | None:
    """The theta at which the likelihood first comes within the interval, or None if it starts there."""
    first = int(np.argmax(falls <= _INTERVAL))
    if not first:
        return None
    # The root of the fall is nearly straight in ln theta.
    pair = [first, first - 1]
    return math.exp(np.interp(math.sqrt(_INTERVAL), np.sqrt(falls[pair]), logs[pair]))
