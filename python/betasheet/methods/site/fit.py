"""From tests to variables: the mean, SD, tail and correlation of each layer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from betasheet.errors import InputError, NoSolution
from betasheet.methods.site.averaging import layer_correlation, variance_reduction
from betasheet.methods.site.inputs import FitRequest, GroundModel, SiteTests
from betasheet.methods.site.regression import Profile, Regression
from betasheet.methods.site.scale import ScaleEstimate, find_scale
from betasheet.methods.site.tails import TailMixtures, variance_factors
from betasheet.probability import Distribution, Floats, Lognormal, Normal
from betasheet.probability.student import LogStudentT, StudentT

_AS_NORMAL = 1e5  # degrees of freedom
_LEAST_EIGENVALUE = 1e-6
_WIDEST_LOG_SD = 5.0


@dataclass(frozen=True, eq=False)
class FittedGround:
    """What the tests say of the ground, whatever is then predicted."""

    profile: Profile
    scale: ScaleEstimate

    @property
    def trend(self) -> tuple[float, float]:
        """The trend's value at a depth of 0, and its gradient, on the scale that is fitted."""
        at_0, at_1 = self.profile.design(np.array([0.0, 1.0])) @ self.scale.used.coefficients
        return float(at_0), float(at_1 - at_0)

    @property
    def equivalent(self) -> float:
        """How many independent tests would fix the mean as well."""
        return float(self.scale.used.information[0, 0])


def fit_ground(tests: SiteTests, model: GroundModel) -> FittedGround:
    """Fit the trend, the scatter and theta. Too few tests, or tests without scatter, raise an InputError."""
    count, fewest = len(tests.values), model.degree + (3 if model.cov is None else 1)
    if count < fewest:
        remedy = "" if model.cov or not count else " With the option cov, two fewer will do."
        raise InputError(f"Too few tests: this fit needs {fewest}, but has {count}.{remedy}")
    profile = Profile(tests, model)
    return FittedGround(profile, find_scale(profile))


@dataclass(frozen=True, eq=False)
class SiteFit:
    """The variables that tests give. Each array has a row for each of `names`."""

    names: tuple[str, ...]
    variables: Mapping[str, Distribution]
    """Each variable's distribution, with Student's tail, ready to pass to a method."""
    correlation: Floats
    """The correlation of the variables' underlying normals."""
    mean: Floats
    sd: Floats
    """The SD, which Student's t has not widened."""
    freedom: Floats
    """The degrees of freedom of each tail, which are infinite for a normal one."""
    characteristic: Floats
    parts: Floats
    """The shares of each variance: spatial, statistical and transformation."""
    trend: tuple[float, float]
    """The trend's value at a depth of 0, and its gradient. For a lognormal, those of the logarithm."""
    theta: float
    """The scale of fluctuation that was used. It is infinite if there was no clue to it."""
    theta_interval: tuple[float, float]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


class _Moments(NamedTuple):
    """The variables' means and covariance matrices, on the scale that is fitted."""

    means: Floats
    spatial: Floats
    statistical: Floats


def predict(ground: FittedGround, wanted: FitRequest) -> SiteFit:
    """The variables for places away from the borings. The result has no warnings yet."""
    profile, scale, model = ground.profile, ground.scale, ground.profile.model
    means, spatial, statistical = _moments(profile, scale.used, wanted)
    if model.lognormal:
        bias = np.full(len(means), math.sqrt(model.variance_of(wanted.transformation, 1.0)))
    else:
        bias = wanted.transformation * means
    covariance = spatial + statistical + np.outer(bias, bias)
    variances = covariance.diagonal()
    sds = np.sqrt(variances)
    tails = _tails(ground, wanted, means, bias**2)
    # Four decimals keep a whole number whole.
    freedom = tails.freedom(sds).round(4)
    freedom[freedom > _AS_NORMAL] = np.inf
    distance = tails.distance(min(wanted.fractile, 1 - wanted.fractile))
    characteristic = means + np.sign(wanted.fractile - 0.5) * distance
    mean, sd = means, sds
    if model.lognormal:
        if sds.max() > _WIDEST_LOG_SD:
            raise NoSolution(f"The logarithm has an SD of {sds.max():.3g}. Check the values and the layers.")
        medians = means - bias**2 / 2  # so that the bias has a mean of 1
        mean = np.exp(medians + variances / 2)
        sd = mean * np.sqrt(np.expm1(variances))
        characteristic = np.exp(characteristic - bias**2 / 2)
    names = tuple(layer.name for layer in wanted.layers) or (wanted.name,)
    rows = zip(names, mean.tolist(), sd.tolist(), freedom.tolist(), strict=True)
    return SiteFit(
        names,
        {name: _distribution(model, *numbers) for name, *numbers in rows},
        _definite(covariance / np.outer(sds, sds)),
        mean,
        sd,
        freedom,
        characteristic,
        np.column_stack([spatial.diagonal(), statistical.diagonal(), bias**2]) / variances[:, None],
        ground.trend,
        scale.used.theta,
        scale.interval,
    )


def _moments(profile: Profile, fit: Regression, wanted: FitRequest, *, apart: bool = False) -> _Moments:
    """The moments under one regression. With `apart`, only the diagonal of the spatial part is right."""
    field = (1 - fit.nugget) * fit.variance
    # Uncorrelated scatter that is not a test's error is the ground's, and any length averages it out.
    at_a_point = max(fit.nugget * fit.variance - profile.error_variance, 0.0)
    if wanted.layers:
        ends = np.array([layer[1:] for layer in wanted.layers])
        rows, lengths = profile.design(ends.mean(axis=1)), ends[:, 1] - ends[:, 0]
        rho = np.diag(variance_reduction(lengths, fit.theta)) if apart else layer_correlation(ends, fit.theta)
        same_point = np.equal.outer(ends[:, 0], ends[:, 0]) & np.outer(lengths == 0, lengths == 0)
        spatial = field * rho + at_a_point * same_point
    else:
        rows = profile.design(np.array([profile.middle]))
        spatial = np.array([[0.0 if wanted.of_mean else field + at_a_point]])
    information = fit.information * (1 + wanted.more_borings / profile.borings)
    information += wanted.more_tests / profile.count * profile.rows.T @ profile.rows
    statistical = fit.variance * rows @ np.linalg.solve(information, rows.T)
    return _Moments(rows @ fit.coefficients, spatial, statistical)


def _tails(ground: FittedGround, wanted: FitRequest, means: Floats, bias_variances: Floats) -> TailMixtures:
    """The mixture over the thetas that the tests allow, and over the true variance that each allows."""
    profile, scale = ground.profile, ground.scale
    factors, weights = np.ones(1), np.ones(1)
    if profile.known_variance is None:
        more = wanted.more_tests + wanted.more_borings * profile.count / profile.borings
        factors, weights = variance_factors(profile.freedom + more)
    offsets, variances = [], []
    for fit in scale.alternatives:
        own_means, spatial, statistical = _moments(profile, fit, wanted, apart=True)
        # A test's error is known, so all the doubt about the scatter falls on what is left for the ground.
        error = min(profile.error_variance / fit.variance, fit.nugget)
        of_ground = (factors - error).clip(0) / (1 - error)
        variances.append(np.outer(spatial.diagonal(), of_ground) + np.outer(statistical.diagonal(), factors))
        offsets.append(np.outer(own_means - means, np.ones_like(factors)))
    sds = np.sqrt(np.hstack(variances) + bias_variances[:, None])
    return TailMixtures(np.hstack(offsets), sds, np.outer(scale.weights, weights).ravel())


def _distribution(model: GroundModel, mean: float, sd: float, freedom: float) -> Distribution:
    if math.isinf(freedom):
        return (Lognormal if model.lognormal else Normal)(mean, sd)
    return (LogStudentT if model.lognormal else StudentT)(mean, sd, freedom)


def _definite(correlation: Floats) -> Floats:
    """The matrix, weakened by a millionth if one layer is the sum of others, so that methods can take it."""
    correlation = (correlation + correlation.T) / 2
    if np.linalg.eigvalsh(correlation)[0] < _LEAST_EIGENVALUE:
        correlation *= 1 - _LEAST_EIGENVALUE
    np.fill_diagonal(correlation, 1.0)
    return correlation
