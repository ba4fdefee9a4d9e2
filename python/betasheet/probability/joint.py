"""Several variables together, and the map to them from independent standard normal space."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from betasheet.errors import InputError
from betasheet.probability.correlation import Matrix, Measure, normal_correlation, require_measure
from betasheet.probability.distribution import Distribution, Floats
from betasheet.probability.kinds import is_iterated
from betasheet.probability.unbounded import Lognormal, Normal

_ACROSS = np.array([-1e-4, 1e-4])[:, None, None]


@dataclass(frozen=True)
class JointDistribution:
    """The joint distribution of named variables: their marginals, joined by a normal copula.

    Standard space has an axis for each variable that is not a constant. The axes are in the order of
    the names, sorted, so that no search or sample depends on the order of the rows.
    """

    names: tuple[str, ...]
    marginals: tuple[Distribution, ...]
    correlation: Matrix | None = None
    measure: Measure = "normal"

    def __post_init__(self) -> None:
        if len(self.names) != len(self.marginals):
            raise InputError(f"There are {len(self.names)} names for {len(self.marginals)} distributions.")
        require_measure(self.measure)
        if self.correlation is not None:
            normal_correlation(self.names, self.marginals, self.correlation, self.measure)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # Many caches have the joint in their key. The names are left out, as their hash differs by process.
        return hash(self.marginals)

    @cached_property
    def iterated_count(self) -> int:
        """How many of the variables have quantiles that are found by iteration, which is slow."""
        return sum(map(is_iterated, self.marginals))

    @cached_property
    def random_rows(self) -> NDArray[np.intp]:
        """For each axis of standard space, the row of its variable."""
        rows = [row for row, marginal in enumerate(self.marginals) if not marginal.is_constant]
        return np.array(sorted(rows, key=self.names.__getitem__), dtype=np.intp)

    @cached_property
    def dimension(self) -> int:
        return len(self.random_rows)

    @property
    def normal_correlation(self) -> Floats:
        """Correlation of the underlying standard normals, in the order of the rows."""
        if self.correlation is None:
            return np.eye(len(self.names))
        return normal_correlation(self.names, self.marginals, self.correlation, self.measure)

    @cached_property
    def _cholesky(self) -> Floats | None:
        if self.correlation is None:
            return None
        matrix = self.normal_correlation[np.ix_(self.random_rows, self.random_rows)]
        independent = np.count_nonzero(matrix) == self.dimension
        return None if independent else np.asarray(np.linalg.cholesky(matrix), dtype=float)

    def own_normals(self, points: Floats) -> Floats:
        """Each variable's own standard normal value (variables, ...) at `points` (dimension, ...)."""
        return self._by_row(points if self._cholesky is None else self._cholesky @ points)

    def own_gradient(self, gradient: Floats) -> Floats:
        """A gradient in standard space, as one with respect to each variable's own normal value."""
        if self._cholesky is None:
            return self._by_row(gradient)
        return self._by_row(np.asarray(np.linalg.solve(self._cholesky.T, gradient), dtype=float))

    def from_standard(self, points: Floats) -> Floats:
        """The variables' values (variables, samples) at `points` (dimension, samples)."""
        return self.from_own_normals(self.own_normals(points))

    def from_own_normals(self, own: Floats) -> Floats:
        """The variables' values from their own standard normal values (variables, samples), in place."""
        offset, scale, lognormal, others = self._plan
        own *= scale
        own += offset
        for run in lognormal:
            np.exp(own[run], out=own[run])
        for marginal, rows in others.items():
            own[rows] = marginal.from_normal(own[rows])
        return own

    def standard_gradients(self, points: Floats, gradients: Floats) -> Floats:
        """Gradients (variables, samples) with respect to the values, as gradients in standard space there."""
        offset, scale, lognormal, others = self._plan
        own, by_own = self.own_normals(points), gradients * scale
        for run in lognormal:
            by_own[run] *= np.exp(offset[run] + scale[run] * own[run])
        for marginal, rows in others.items():
            below, above = marginal.from_normal(own[rows] + _ACROSS)
            by_own[rows] *= (above - below) / np.ptp(_ACROSS)
        by_axis = by_own[self.random_rows]
        return by_axis if self._cholesky is None else self._cholesky.T @ by_axis

    def _by_row(self, by_axis: Floats) -> Floats:
        if self.dimension == len(self.names):
            return by_axis.take(self._axes, axis=0)
        by_row = np.zeros((len(self.names), *by_axis.shape[1:]))
        by_row[self.random_rows] = by_axis
        return by_row

    @cached_property
    def _axes(self) -> NDArray[np.intp]:
        return self.random_rows.argsort()

    @cached_property
    def _plan(self) -> tuple[Floats, Floats, list[slice], dict[Distribution, list[int]]]:
        """How `from_standard` maps each row: offsets, scales, the runs of lognormal rows, and other rows.

        Normals, lognormals and constants are mapped together, as a search makes many small calls. So are
        the other rows that share a distribution.
        """
        offset, scale = np.zeros((len(self.names), 1)), np.ones((len(self.names), 1))
        lognormal: list[slice] = []
        others: dict[Distribution, list[int]] = {}
        for row, marginal in enumerate(self.marginals):
            if isinstance(marginal, Lognormal):
                offset[row], scale[row] = marginal.log_mean, marginal.log_sd
                start = lognormal.pop().start if lognormal and lognormal[-1].stop == row else row
                lognormal.append(slice(start, row + 1))
            elif isinstance(marginal, Normal) or marginal.is_constant:
                offset[row], scale[row] = marginal.mean, marginal.sd
            else:
                others.setdefault(marginal, []).append(row)
        return offset, scale, lognormal, others
