"""The map from standard space to the variables, tuned for many samples at once."""

import math
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betasheet.caches import cached
from betasheet.methods.sampling.quantile_table import quantile_table
from betasheet.methods.sampling.streams import product
from betasheet.probability import Distribution, Floats, JointDistribution, Lognormal, Normal
from betasheet.probability.kinds import is_iterated

# Within these, single precision neither overflows nor rounds a variable by a thousandth of its SD.
_LEAST_LOG_SD, _MOST_LOG_SD = 1e-3, 2.0


class QuickMap:
    """A quicker `joint.from_standard`, which gives an uncorrelated lognormal only to seven digits.

    It is the ratio to the median that is rounded. A search needs the other digits for its differences. A
    sample does not, and numpy vectorises `exp` without them.
    """

    def __init__(self, joint: JointDistribution) -> None:
        self._joint = joint
        self._runs: list[tuple[str, slice]] = []
        for kind, run in groupby(map(_kind, joint.marginals)):
            start = self._runs[-1][1].stop if self._runs else 0
            self._runs.append((kind, slice(start, start + len(list(run)))))
        self._medians, self._spreads = np.zeros((2, len(joint.marginals), 1))
        for row, marginal in enumerate(joint.marginals):
            if isinstance(marginal, Lognormal):
                self._medians[row], self._spreads[row] = math.exp(marginal.log_mean), marginal.log_sd
            elif isinstance(marginal, Normal):
                self._medians[row], self._spreads[row] = marginal.mean, marginal.sd
        mixing = joint.own_normals(np.eye(joint.dimension))
        self._mixing = mixing if np.count_nonzero(mixing) > joint.dimension else None
        # The difference of two closely correlated variables can be as small as their rounding.
        self._precision: type[np.floating] = np.float32 if self._mixing is None else np.float64
        self._narrowest = np.float32 if all(kind == "lognormal" for kind, _ in self._runs) else None
        """The type to take points as, if no variable needs more digits."""

    def __call__(self, points: NDArray[Any]) -> Floats:
        if self._mixing is None:
            own = self._joint.own_normals(points.astype(self._narrowest or points.dtype, copy=False))
        else:
            own = product(self._mixing, points.astype(float, copy=False))
        x = np.empty(own.shape)
        for kind, rows in self._runs:
            if kind == "lognormal":
                ratios = own[rows].astype(self._precision, copy=False)
                ratios *= self._spreads[rows].astype(self._precision)
                x[rows] = np.exp(ratios, out=ratios)
                x[rows] *= self._medians[rows]
            elif kind == "normal":
                np.multiply(own[rows], self._spreads[rows], out=x[rows])
                x[rows] += self._medians[rows]
            else:
                for row in range(rows.start, rows.stop):
                    marginal = self._joint.marginals[row]
                    x[row] = (quantile_table(marginal) if is_iterated(marginal) else marginal.from_normal)(
                        own[row]
                    )
        return x


@cached(2)
def quick_map(joint: JointDistribution) -> QuickMap:
    """The map for these variables, which the limit states on them share."""
    return QuickMap(joint)


def _kind(marginal: Distribution) -> str:
    if isinstance(marginal, Lognormal) and _LEAST_LOG_SD < marginal.log_sd < _MOST_LOG_SD:
        return "lognormal"
    return "normal" if isinstance(marginal, Normal) else "other"
