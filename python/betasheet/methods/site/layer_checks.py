"""Warnings that the tests do not speak for a layer: it lies beyond them, or its own tests differ."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from betasheet import special
from betasheet.methods.site.fit import FittedGround
from betasheet.methods.site.inputs import Layer
from betasheet.methods.site.regression import Profile
from betasheet.probability import Floats

_CHANCE = 0.002  # that any layer of a site which suits the model is said to differ
_MATTERS = 0.25  # of the tests' SD
_MIDDLE_REACH, _END_REACH = 0.1, 0.25  # of the range of the depths


def layer_warnings(ground: FittedGround, layers: Sequence[Layer]) -> Iterator[str]:
    """Warnings that a layer should not be given the whole profile's trend."""
    if layers and ground.profile.extent:
        yield from _untested(ground.profile, layers)
        yield from _unlike_the_rest(ground, layers)


def _untested(profile: Profile, layers: Sequence[Layer]) -> Iterator[str]:
    top, bottom = profile.depths.min(), profile.depths.max()
    tested = f"the depths that were tested, {top:g} to {bottom:g}"
    reach = _MIDDLE_REACH * profile.extent
    for layer in layers:
        if not top - reach <= (layer.top + layer.bottom) / 2 <= bottom + reach:
            yield f"Most of {layer.name} lies outside {tested}. Check that both have the same unit and datum."
            return
    reach = max(_END_REACH * profile.extent, np.diff(np.unique(profile.depths)).max())
    for layer in layers:
        if (beyond := max(top - layer.top, layer.bottom - bottom)) > reach:
            yield (
                f"{layer.name} reaches {beyond:.3g} beyond {tested}, and nothing shows that the ground is "
                "the same there. Test that far, or shorten the layer."
            )
            return


def _unlike_the_rest(ground: FittedGround, layers: Sequence[Layer]) -> Iterator[str]:
    """A warning if the tests in a layer, over all borings, are farther from the trend than chance allows."""
    profile, fit = ground.profile, ground.scale.used
    inside = np.array([(each.top <= profile.depths) & (profile.depths <= each.bottom) for each in layers])
    counts = inside.sum(axis=1)
    judged = np.flatnonzero((counts > 1) & (counts < profile.count))
    if not len(judged) or profile.freedom < 2:
        return
    weights = inside[judged] / counts[judged, None]
    rows = weights @ profile.rows
    own, fitted = weights @ profile.values, rows @ fit.coefficients
    of_mean = fit.nugget / counts[judged] + (1 - fit.nugget) * _mean_correlation(profile, weights, fit.theta)
    of_trend = np.einsum("ij,ji->i", rows, np.linalg.solve(fit.information, rows.T))
    squares = (own - fitted) ** 2 / (fit.variance * (of_mean - of_trend).clip(1e-12))
    squares[np.abs(own - fitted) < _MATTERS * math.sqrt(fit.variance)] = 0.0
    worst = int(squares.argmax())
    if profile.known_variance is None:
        # The difference has itself widened the scatter, so it is judged on the rest.
        rest = max(profile.freedom - squares[worst], 1e-9) / (profile.freedom - 1)
        chance = special.fdtrc(1, profile.freedom - 1, squares[worst] / rest)
    else:
        chance = special.chdtrc(1, squares[worst])
    if chance * len(judged) < _CHANCE:
        shown = math.exp if profile.model.lognormal else float
        yield (
            f"The {counts[judged[worst]]:,} tests within {layers[judged[worst]].name} average "
            f"{shown(own[worst]):.3g}, but the fit to all the tests gives them {shown(fitted[worst]):.3g}. "
            "Fit each stratum by itself, or check the trend."
        )


def _mean_correlation(profile: Profile, weights: Floats, theta: float) -> Floats:
    """The mean correlation w'Rw among the tests, for each row w of weights.

    The field is Markov, so each test's sum over those above it follows from the last.
    """
    from scipy.linalg import solve_banded

    neighbour = np.exp(-profile.decay(theta))
    bands = np.array([np.ones(profile.count), np.r_[-neighbour[1:], 0.0]])
    down_to = solve_banded((1, 0), bands, weights.T).T
    total: Floats = (weights * (2 * down_to - weights)).sum(axis=1)
    return total
