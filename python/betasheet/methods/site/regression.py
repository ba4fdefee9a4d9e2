"""Generalised least squares on tests down borings, in a time that grows only as their number.

The field is Markov. So taking from each test its neighbour above, times their correlation, leaves a
covariance that is tridiagonal, and diagonal if the tests have no scatter of their own.
"""

import math
from dataclasses import dataclass

import numpy as np

from betasheet.errors import InputError, ParameterError
from betasheet.methods.site.inputs import GroundModel, SiteTests
from betasheet.probability import Floats
from betasheet.work import spend

_SAME_DEPTH = 1e-7  # of the range of the depths
_NO_SCATTER = 1e-9  # of the largest value
_LOGIT_RANGE = (-9.0, 7.0)  # of the share of the variance that is uncorrelated
_WORK_A_TEST = 60


class NoScatter(InputError):
    """The tests lie exactly on their trend."""


@dataclass(frozen=True, eq=False)
class Regression:
    """The trend and the scatter that the tests give for one scale of fluctuation."""

    theta: float
    variance: float
    """The variance of a test about the trend, s²."""
    nugget: float
    """The share of that variance that is uncorrelated from test to test, a test's own error included."""
    coefficients: Floats
    """The trend, over the columns of `Profile.design`."""
    information: Floats
    """X'R⁻¹X."""
    log_likelihood: float
    """The restricted log-likelihood, apart from a constant."""


class Profile:
    """Tests in order down their borings, on the scale that is fitted.

    `order` gives each one's place among the tests as they were given, and `gaps` its distance from the one
    above, which is infinite at the top of a boring.
    """

    def __init__(self, tests: SiteTests, model: GroundModel) -> None:
        values = np.array(tests.values)
        self.model, self.count, self.freedom = model, len(values), len(values) - model.degree - 1
        depths = np.array(tests.depths or np.zeros(self.count))
        borings = np.array(tests.borings or [0] * self.count) if tests.depths else np.arange(self.count)
        self.order = np.lexsort((values, depths, borings))
        self.depths, borings, values = depths[self.order], borings[self.order], values[self.order]
        self.borings = len(np.unique(borings))
        self.middle, self.extent = float(self.depths.mean()), float(np.ptp(self.depths))
        self.gaps = np.r_[np.inf, np.where(np.diff(borings), np.inf, np.diff(self.depths))]
        self.gaps[self.gaps <= _SAME_DEPTH * self.extent] = 0.0
        self.spacings = self.gaps[(self.gaps > 0) & np.isfinite(self.gaps)]
        if len(np.unique(self.depths)) <= model.degree:
            raise ParameterError("trend", "A trend needs tests at different depths. Give their depths.")

        self.values = np.log(values) if model.lognormal else values
        self.rows = self.design(self.depths)
        self._plain_trend = np.linalg.lstsq(self.rows, self.values, rcond=None)[0]
        self.residuals = self.values - self.rows @ self._plain_trend
        """The residuals of ordinary least squares."""
        self._columns = np.column_stack([self.rows, self.residuals])
        self.plain_variance = float(self.residuals @ self.residuals) / max(self.freedom, 1)
        level = float(values.mean())
        self.error_variance = model.variance_of(model.measurement, level)
        self.known_variance = None if model.cov is None else model.variance_of(model.cov, level)
        self._refuse_no_scatter()

    @property
    def has_repeats(self) -> bool:
        """Whether a boring has two tests at one depth."""
        return bool((self.gaps == 0).any())

    def design(self, depths: Floats) -> Floats:
        """The rows of the design matrix at these depths: powers of the depth, centred and scaled."""
        reduced = (depths - self.middle) / (self.extent or 1.0)
        return np.vander(reduced, self.model.degree + 1, increasing=True).astype(float)

    def decay(self, theta: float) -> Floats:
        """Minus the log of each test's correlation with the one above it.

        Theta is infinite only if every gap is 0 or infinite.
        """
        decay: Floats = self.gaps * (2 / theta) if theta < math.inf else self.gaps
        return decay

    def regression(self, theta: float, *, free_nugget: bool = False) -> Regression:
        """The fit for one theta. The nugget is the tests' own error or, if it is free, the likeliest."""
        if not free_nugget and not self.error_variance:
            return self._with(theta, 0.0, self.known_variance)
        if not free_nugget and (self.known_variance or np.isinf(self.gaps).all()):
            variance = self.known_variance or self.plain_variance
            return self._with(theta, self.error_variance / variance, variance)
        from scipy.optimize import minimize_scalar

        def at(logit: float) -> Regression:
            nugget = 1 / (1 + math.exp(-logit))
            return self._with(
                theta, nugget, self.known_variance if free_nugget else self.error_variance / nugget
            )

        lowest, highest = _LOGIT_RANGE
        if not free_nugget:
            lowest += math.log(self.error_variance / self.plain_variance)
        best = minimize_scalar(
            lambda logit: -at(logit).log_likelihood,
            bounds=(lowest, highest),
            method="bounded",
            options={"xatol": 0.05 if free_nugget else 1e-3},
        )
        return at(float(best.x))

    def with_least_nugget(self, fit: Regression, log_likelihood: float) -> Regression:
        """The fit at the same theta with the least nugget that is still this likely."""
        from scipy.optimize import brentq

        def at(nugget: float) -> Regression:
            return self._with(fit.theta, nugget, self.known_variance)

        def excess(nugget: float) -> float:
            return at(nugget).log_likelihood - log_likelihood

        least = max(1 / (1 + math.exp(-_LOGIT_RANGE[0])), self.error_variance / fit.variance)
        if least >= fit.nugget or excess(fit.nugget) <= 0:
            return fit
        return at(least if excess(least) >= 0 else brentq(excess, least, fit.nugget, rtol=1e-3))

    def _with(self, theta: float, nugget: float, variance: float | None) -> Regression:
        """The fit for one theta and nugget. A variance of None is estimated."""
        spend(_WORK_A_TEST * self.count)
        decay = self.decay(theta)
        neighbour = np.exp(-decay)
        steps = self._columns.copy()
        steps[1:] -= neighbour[1:, None] * self._columns[:-1]
        diagonal = (nugget - 1) * np.expm1(-2 * decay) + nugget * (1 + neighbour**2)
        if nugget and neighbour.any():
            from scipy.linalg.lapack import dptsv

            diagonal, _, weighted, _ = dptsv(diagonal, -nugget * neighbour[1:], steps)
        else:
            weighted = steps / diagonal[:, None]
        products = steps.T @ weighted
        information = products[:-1, :-1]
        change = np.linalg.solve(information, products[:-1, -1])
        squares = float(products[-1, -1] - change @ products[:-1, -1])
        variance = variance or squares / self.freedom
        volume = float(np.log(diagonal).sum() + np.linalg.slogdet(information)[1])
        log_likelihood = -(self.freedom * math.log(variance) + volume + squares / variance) / 2
        return Regression(theta, variance, nugget, self._plain_trend + change, information, log_likelihood)

    def _refuse_no_scatter(self) -> None:
        least = (_NO_SCATTER * float(np.abs(self.values).max())) ** 2
        if self.known_variance is None and self.plain_variance <= least:
            shape = "lie exactly on their trend" if self.model.degree else "are all the same"
            raise NoScatter(f"The tests {shape}, so they show no scatter. Give each one's result, or a cov.")
        if self.known_variance is not None and self.known_variance <= least:
            raise ParameterError("cov", "The option cov gives no scatter, as the tests' mean is 0.")
        scatter = self.known_variance or self.plain_variance
        if self.error_variance >= scatter:
            raise ParameterError(
                "measurement",
                f"measurement={self.model.measurement:g} is {math.sqrt(self.error_variance / scatter):.2g} "
                "times the whole scatter of the tests, which leaves none for the ground. Give a smaller one.",
            )
