"""The geometry of Low's dispersion ellipse, in the plane of two variables through the design point.

With n the variables' own standard normal values and R their correlation, the ellipsoid n' R^-1 n = beta^2
touches the limit state at the design point. Holding the other variables there cuts both by one plane, so
the cuts touch too. The cut of the ellipsoid is an ellipse about the pair's conditional mean, with their
conditional covariance.
"""

from dataclasses import dataclass

import numpy as np

from betasheet.methods.form import FormResult
from betasheet.probability import Distribution, Floats, JointDistribution

_POINTS = 361
_STEP = 1e-4


@dataclass(frozen=True, eq=False)
class Dispersion:
    """The plane of the two variables with the greatest shares, and the ellipses that lie in it."""

    rows: tuple[int, int]
    """The rows of the two variables, with that of the greater share first."""
    marginals: tuple[Distribution, Distribution]
    design: Floats
    centre: Floats
    """The centre of the ellipses. It and `design` are in the variables' own standard normal values."""
    root: Floats
    """The Cholesky factor of their conditional covariance."""

    @staticmethod
    def of(joint: JointDistribution, result: FormResult) -> "Dispersion":
        """The plane through a design point."""
        first, second, *held = sorted(joint.random_rows.tolist(), key=lambda row: -result.share[row])
        pair, matrix = [first, second], joint.normal_correlation
        weights = np.linalg.solve(matrix[np.ix_(held, held)], matrix[np.ix_(held, pair)]).T
        covariance = matrix[np.ix_(pair, pair)] - weights @ matrix[np.ix_(held, pair)]
        marginals = joint.marginals[first], joint.marginals[second]
        root = np.asarray(np.linalg.cholesky(covariance), dtype=float)
        return Dispersion((first, second), marginals, result.u[pair], weights @ result.u[held], root)

    @property
    def radius(self) -> float:
        """The part of beta that lies in this plane."""
        return float(np.linalg.norm(np.linalg.solve(self.root, self.design - self.centre)))

    def ring(self, radius: float) -> Floats:
        """The points (2, count) of the ellipse with this radius, as standard normal values."""
        angles = np.linspace(0, 2 * np.pi, _POINTS)
        circle: Floats = radius * np.array([np.cos(angles), np.sin(angles)])
        return self.centre[:, None] + self.root @ circle

    def exact(self, normals: Floats) -> Floats:
        """Standard normal values in the variables' units, through their own distributions."""
        return np.array([each.from_normal(n) for each, n in zip(self.marginals, normals, strict=True)])

    def equivalent(self, normals: Floats) -> Floats:
        """The same values through the equivalent normals at the design point, as Low draws them."""
        at = self.design[:, None]
        sd = (self.exact(at + _STEP) - self.exact(at - _STEP)) / (2 * _STEP)
        return self.exact(at) + sd * (normals - at)
