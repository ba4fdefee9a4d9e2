"""The tails of predicted values, which are normal but for the uncertainty of their variance and of theta."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from betasheet import special
from betasheet.probability import Floats, Gamma
from betasheet.probability.student import FEWEST_DEGREES, MOST_DEGREES

MATCHED_TAIL = 1e-3
"""The probability at which Student's t is made to agree with a tail: about that of a design value."""
_NODES = np.arange(-7.0, 7.01, 0.2)
_BISECTIONS = 40


@dataclass(frozen=True, eq=False)
class TailMixtures:
    """A mixture of normal distributions for each variable, about that variable's mean."""

    offsets: Floats
    """The means of the normals, (variables, normals), from that of the variable."""
    sds: Floats
    weights: Floats

    def distance(self, probability: float) -> Floats:
        """How far from each mean the tail has this probability, which is the mean of the two sides'."""

        def is_beyond(distance: Floats) -> Floats:
            sides = (special.ndtr((sign * self.offsets - distance[:, None]) / self.sds) for sign in (1, -1))
            return np.asarray(2 * probability - sum(side @ self.weights for side in sides))

        return _bisected(is_beyond, self.sds.min(axis=1) * 1e-6, self.sds.max(axis=1) * 1e3)

    def freedom(self, sds: Floats) -> Floats:
        """The degrees of freedom at which Student's t, with these scales, has the same tail."""
        ratios = self.distance(MATCHED_TAIL) / sds
        ends = (np.full(len(sds), end) for end in (FEWEST_DEGREES, MOST_DEGREES))
        return _bisected(lambda freedom: MATCHED_TAIL - special.stdtr(freedom, -ratios), *ends)


def variance_factors(freedom: float) -> tuple[Floats, Floats]:
    """Values and weights of the true variance over one that was estimated with these degrees of freedom."""
    weights = np.exp(-(_NODES**2) / 2)
    return freedom / Gamma.from_shape(freedom / 2, 2.0).from_normal(_NODES), weights / weights.sum()


def _bisected(rising: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """The roots of a rising function between positive limits, or the nearer limit where it has none."""
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low) * np.sqrt(high)
        is_above = rising(middle) > 0
        low, high = np.where(is_above, low, middle), np.where(is_above, middle, high)
    return low
