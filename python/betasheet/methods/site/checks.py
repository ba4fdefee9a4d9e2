"""Warnings that tests do not suit the model that was fitted to them, and notes on how they were used."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from betasheet import special
from betasheet.errors import InputError
from betasheet.methods.site.fit import FittedGround, SiteFit, fit_ground
from betasheet.methods.site.inputs import FitRequest, GroundModel, SiteTests
from betasheet.methods.site.layer_checks import layer_warnings
from betasheet.methods.site.regression import NoScatter, Profile
from betasheet.probability import Floats

# The chance that each check warns of tests that do suit the model.
_TREND, _OUTLIER, _OTHERS = 0.01, 0.005, 0.001
_FEWEST_DEGREES = 4
_FEWEST_EQUIVALENT = 3
_MOST_OUTLIERS = 50
_MOSTLY_ERROR = 0.75  # of the variance
_WIDER = 1.5  # a ratio of SDs that matters
_SUMS = "the layers' tails go together more than a correlation can say, so pf may be half what it should."


@dataclass(frozen=True)
class Misfits:
    """The ways in which tests do not suit their model."""

    trend: str | None
    outliers: tuple[int, ...]
    """The places of outliers among the tests as they were given, the farthest first."""
    others: tuple[str, ...]

    def warnings(self, name_tests: Callable[[Sequence[int]], str]) -> list[str]:
        """The warnings. `name_tests` says where the tests at some places are, and what they hold."""
        found = [self.trend] if self.trend else []
        if self.outliers:
            found.append(
                f"{'Outliers' if self.outliers[1:] else 'An outlier'}, kept in the fit: "
                f"{name_tests(self.outliers)}. Check the number, its unit and its stratum, or try another "
                "distribution."
            )
        return [*found, *self.others]


def find_misfits(tests: SiteTests, ground: FittedGround) -> Misfits:
    """Check the tests against the ground that was fitted to them."""
    profile = ground.profile
    outliers = _outliers(profile)
    trend = _missed_trend(tests, profile)
    others = [*_wrong_known_cov(profile), *_wrong_measurement(ground)]
    if not trend:  # which would set these off too
        others += _growing_scatter(ground, outliers)
        others += () if outliers else _wrong_theta(tests, ground)
    return Misfits(trend, tuple(profile.order[outliers].tolist()), tuple(others))


def _missed_trend(tests: SiteTests, profile: Profile) -> str | None:
    """A warning if one more power of the depth is clearly needed. Theta is found again, as it hides one."""
    model = profile.model
    try:
        richer = fit_ground(tests, GroundModel(model.lognormal, model.degree + 1, model.theta))
    except NoScatter:
        chance = 0.0 if np.ptp(profile.residuals) > 1e-9 * np.abs(profile.values).max() else 1.0
    except InputError:  # too few tests or depths to tell
        return None
    else:
        fit = richer.scale.likeliest
        error = math.sqrt(fit.variance * np.linalg.inv(fit.information)[-1, -1])
        chance = 2 * special.stdtr(richer.profile.freedom, -abs(fit.coefficients[-1]) / error)
    if model.degree and chance < _OTHERS:
        return "The tests' trend with depth is not straight. Fit each stratum by itself."
    if not model.degree and chance < _TREND:
        return "The tests have a clear trend with depth, which is not fitted. Add trend=linear."
    return None


def _outliers(profile: Profile) -> list[int]:
    """The places of the outliers, by Rosner's test.

    It takes out the farthest test again and again, so that one cannot hide another.
    """
    left, taken, found = np.arange(profile.count), [], 0
    for _ in range(min(1 + profile.count // 8, _MOST_OUTLIERS)):
        rows, freedom = profile.rows[left], len(left) - profile.rows.shape[1] - 1
        if freedom < 2:
            break
        inverse = np.linalg.pinv(rows)
        residuals = profile.residuals[left] - rows @ (inverse @ profile.residuals[left])
        explained = residuals**2 / (1 - np.einsum("ij,ji->i", rows, inverse)).clip(1e-9)
        worst, squares = int(explained.argmax()), float(residuals @ residuals)
        # Rounded results that happen to agree do not make the next value an outlier.
        rest = max((squares - explained[worst]) / freedom, _rounding_variance(profile.values[left]))
        if not rest:
            break
        taken.append(int(left[worst]))
        if 2 * len(left) * special.stdtr(freedom, -math.sqrt(explained[worst] / rest)) < _OUTLIER:
            found = len(taken)
        left = np.delete(left, worst)
    return taken[:found]


def _rounding_variance(values: Floats) -> float:
    """The variance of rounding to the smallest step between the values."""
    steps = np.diff(np.unique(values))
    return float(steps.min()) ** 2 / 12 if len(steps) else 0.0


def _wrong_known_cov(profile: Profile) -> Iterator[str]:
    known = profile.known_variance
    if known and profile.freedom and profile.plain_variance > 1.2 * known:
        ratio = profile.plain_variance / known
        if special.chdtrc(profile.freedom, profile.freedom * ratio) < _TREND:
            yield (
                f"The tests scatter {math.sqrt(ratio):.2g} times as widely as cov={profile.model.cov:g} "
                "says. Raise it, or leave it out."
            )


def _wrong_measurement(ground: FittedGround) -> Iterator[str]:
    given = f"measurement={ground.profile.model.measurement:g}"
    share = ground.profile.error_variance / ground.scale.used.variance
    if share > _MOSTLY_ERROR:
        yield f"{given} takes {share:.0%} of the variance, so the ground's own is poorly known. Check it."
    elif ground.scale.overstates_error:
        yield f"Neighbouring tests differ by less than {given} would make them. Give a smaller one."


def _wrong_theta(tests: SiteTests, ground: FittedGround) -> Iterator[str]:
    profile, used = ground.profile, ground.scale.used
    if ground.scale.how != "given" or not len(profile.spacings) or profile.freedom < 2:
        return
    free = fit_ground(tests, replace(profile.model, theta=None)).scale
    gain = free.likeliest.log_likelihood - used.log_likelihood
    if gain > 0 and special.chdtrc(1 + free.has_free_nugget, 2 * gain) < _OTHERS:
        nugget = ", with scatter from test to test" if free.has_free_nugget else ""
        yield (
            f"The tests do not fit theta={used.theta:g}, which distorts their SD: they give "
            f"{free.likeliest.theta:.2g}{nugget}. Leave theta out{', or give measurement' if nugget else ''}."
        )


def _growing_scatter(ground: FittedGround, outliers: Sequence[int]) -> Iterator[str]:
    """A warning if the tests scatter much more widely where their trend is high than where it is low."""
    profile = ground.profile
    if not profile.model.degree or profile.model.lognormal or profile.values.min() <= 0:
        return
    residuals, values = (np.delete(each, outliers) for each in (profile.residuals, profile.values))
    rising = residuals[np.argsort(values - residuals)]
    low, high = (float(np.mean(half**2)) for half in np.array_split(rising, 2))
    # For a variance, correlated tests count for about twice as many as they do for a mean.
    freedom = min(profile.freedom, 2 * ground.equivalent) / 2
    if low and high > _WIDER**2 * low and special.fdtrc(freedom, freedom, high / low) < _TREND / 2:
        yield (
            f"The tests scatter {math.sqrt(high / low):.2g} times as widely where they are high as where "
            "they are low, but one SD is fitted. Try distribution=lognormal."
        )


def request_warnings(ground: FittedGround, wanted: FitRequest, fit: SiteFit) -> Iterator[str]:
    """Warnings that the tests say too little about the variables, or that these are only a forecast."""
    profile = ground.profile
    if profile.known_variance is None and profile.freedom < _FEWEST_DEGREES:
        yield (
            f"Too few tests: {profile.count} say little about their scatter, so the tail is very wide. "
            "Make more, or give a cov from experience."
        )
    elif ground.scale.how == "estimated" and ground.equivalent < _FEWEST_EQUIVALENT:
        yield (
            f"Too few tests or borings: they are worth {ground.equivalent:.2g} independent ones, so the "
            "tail is very wide. Make more borings, or give a theta from experience."
        )
    elif _why_sums_are_understated(profile, fit) == "few tests":
        yield f"Too few tests for so many layers: {_SUMS} Make more tests, give a cov, or use fewer layers."
    yield from layer_warnings(ground, wanted.layers)
    if not profile.model.lognormal and profile.values.min() > 0 and fit.characteristic.min() <= 0:
        yield (
            "Every test is positive, but the characteristic value of "
            f"{fit.names[fit.characteristic.argmin()]} is not. Try distribution=lognormal."
        )
    if wanted.more_tests or wanted.more_borings:
        yield "This is a forecast, which counts tests that have not been made. Do not design on it."


def _why_sums_are_understated(profile: Profile, fit: SiteFit) -> Literal["few tests", "theta"] | None:
    """The cause, if a pf of 0.001 for the layers' sum is over 1.5 times too low, by a rule from sampling.

    The layers share one uncertain SD, which makes their tails go together more than a normal copula does.
    """

    def is_understated(freedom: Floats) -> bool:
        return bool(20 * (1 - fit.correlation.mean()) * np.mean(1 / (freedom + 3)) > 0.5)

    if is_understated(np.maximum(fit.freedom, profile.freedom)):
        return "few tests"
    return "theta" if is_understated(fit.freedom) else None


def fit_notes(ground: FittedGround, wanted: FitRequest, fit: SiteFit) -> Iterator[str]:
    """Notes on how many tests there are, where theta came from, and what else was assumed."""
    profile, scale, (low, high) = ground.profile, ground.scale, ground.scale.interval
    theta, count = scale.used.theta, f"{profile.count:,} test{'s' if profile.count > 1 else ''}"
    if np.isinf(profile.gaps).all():
        yield f"{count}, taken as independent."
    else:
        borings = f"{profile.borings:,} boring{'s' if profile.borings > 1 else ''}"
        yield f"{count} in {borings}, worth {ground.equivalent:.1f} independent ones."
    if scale.how == "estimated":
        upper = "no limit" if math.isinf(high) else f"{high:.2g}"
        yield f"Theta is estimated as {theta:.3g} (90% interval {low:.2g} to {upper})."
    elif scale.how == "cautious":
        yield f"The tests are too sparse to tell theta, so it has the cautious value {theta:.3g}."
    elif scale.how == "unknown" and wanted.layers:
        yield "The tests cannot tell theta, so the cautious course is taken: no layer is averaged."
    if _why_sums_are_understated(profile, fit) == "theta":
        yield f"Theta is uncertain, and {_SUMS}"
    if scale.has_free_nugget:
        yield f"{scale.used.nugget:.0%} of the variance is uncorrelated from test to test."
    if profile.model.degree and not wanted.layers:
        yield f"Without layers, the variable is that at the tests' mean depth, {profile.middle:.4g}."
