"""How well each of our distributions describes the scatter of tests.

Each is fitted by the maximum product of spacings (Cheng and Amin), which agrees with maximum likelihood where
that works, and also works where a bound is among the parameters.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from betasheet import special
from betasheet.errors import InputError, ParameterError
from betasheet.methods.site.fit import FittedGround
from betasheet.probability import Distribution, Floats
from betasheet.probability.kinds import DISTRIBUTION_KINDS, Recipe
from betasheet.work import spend

_MOST_EDGES = 60
_FEWEST_VALUES = 4
_IMPOSSIBLE = 1e12
_WORK_A_TRIAL = 100_000


class RankedDistribution(NamedTuple):
    """One distribution, fitted to the tests."""

    name: str
    score: float
    """Akaike's criterion, less that of the best. Under about 2, the tests cannot tell the two apart."""
    distribution: Distribution


def rank_distributions(ground: FittedGround) -> tuple[RankedDistribution, ...]:
    """The distributions that can describe the tests, best first. A trend is first taken out of them."""
    profile = ground.profile
    level = profile.residuals + profile.values.mean() if profile.model.degree else profile.values
    values = np.exp(level) if profile.model.lognormal else level
    edges, counts = np.unique(values, return_counts=True)
    if len(edges) < _FEWEST_VALUES:
        raise InputError(f"A ranking needs at least {_FEWEST_VALUES} different values.")
    kept = np.unique(np.linspace(0, len(edges) - 1, _MOST_EDGES).round().astype(int))
    ranks = (counts.cumsum() - (counts - 1) / 2)[kept]
    # Correlated tests count only for as many independent ones as they are worth.
    weights = np.diff(np.r_[0, ranks, len(values) + 1]) * min(ground.equivalent / len(values), 1)
    fits = [
        (*fit, kind.name)
        for kind in DISTRIBUTION_KINDS
        if (recipe := kind.by_bounds or kind.by_moments) and "freedom" not in recipe.parameters
        for fit in _fitted(recipe, values, edges[kept], weights)
    ]
    fits.sort(key=lambda fit: fit[0])
    return tuple(RankedDistribution(name, score - fits[0][0], fitted) for score, fitted, name in fits)


def _fitted(
    recipe: Recipe, values: Floats, edges: Floats, weights: Floats
) -> Iterator[tuple[float, Distribution]]:
    """Akaike's criterion and the best distribution of one kind, unless none of them can give the values."""
    from scipy.optimize import minimize

    mean, sd = float(values.mean()), float(values.std(ddof=1))
    guesses = {"mean": mean, "sd": sd, "mode": mean, "min": edges[0] - sd / 2, "max": edges[-1] + sd / 2}
    start = np.array([guesses[name] for name in recipe.parameters])

    def made(steps: Floats) -> Distribution:
        return recipe.make(*(start + sd * steps).tolist())

    def misfit(steps: Floats) -> float:
        spend(_WORK_A_TRIAL)
        try:
            u = np.r_[-np.inf, made(steps).to_normal(edges), np.inf]
        except ParameterError:
            return _IMPOSSIBLE
        # Each spacing is taken from its nearer tail, where it still has its digits.
        spacings = np.where(u[1:] <= 0, np.diff(special.ndtr(u)), -np.diff(special.ndtr(-u)))
        if not np.isfinite(u[1:-1]).all():
            return _IMPOSSIBLE
        return -2 * float(weights @ np.log(spacings.clip(1e-300)))

    # A wider SD lets an exponential start below the least value.
    wider = np.array([(mean - guesses["min"]) / sd - 1 if name == "sd" else 0 for name in recipe.parameters])
    first = min(np.zeros(len(start)), wider, key=misfit)
    if math.isclose(misfit(first), _IMPOSSIBLE):
        return
    simplex = first + 0.2 * np.vstack([np.zeros(len(start)), np.eye(len(start))])
    options: Any = {"initial_simplex": simplex, "xatol": 3e-3, "fatol": 3e-3, "maxfev": 100 * len(start)}
    best = minimize(misfit, first, method="Nelder-Mead", options=options)
    yield float(best.fun) + 2 * len(start), made(best.x)
