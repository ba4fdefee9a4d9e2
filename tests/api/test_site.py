"""The statistics of site data, against closed forms, scipy.stats and least squares on dense matrices."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import betasheet
from betasheet import fit_site
from betasheet.methods.site.checks import Misfits
from support.sites import Site, markov, undercut

pytestmark = pytest.mark.slow

TESTS = np.array([28.0, 35, 31, 40, 26, 33, 37, 30])
LAYERS = {"upper": (0, 8), "lower": (8, 14), "both": (5, 12), "point": (9, 9)}
BORINGS = Site(3, 1, 14, 2, (4, 12), gradient=1.5)


def dense_fit(site, values, theta, error=0.0, variance=None):
    """The trend, s², (X'R⁻¹X)⁻¹ and restricted log-likelihood. `error` is the variance of a test's own."""
    design, freedom = np.vander(site.depths, 2, increasing=True), len(values) - 2
    matrix = markov(site.depths, site.depths, theta) * np.equal.outer(site.labels, site.labels)
    if error:
        matrix += error / variance * (np.eye(len(values)) - matrix)
    inverse = np.linalg.inv(matrix)
    spread = np.linalg.inv(design.T @ inverse @ design)
    trend = spread @ design.T @ inverse @ values
    squares = (values - design @ trend) @ inverse @ (values - design @ trend)
    variance = variance or squares / freedom
    volume = np.linalg.slogdet(matrix)[1] - np.linalg.slogdet(spread)[1]
    return trend, variance, spread, -(freedom * math.log(variance) + volume + squares / variance) / 2


def dense_layers(theta):
    points = [top + (bottom - top) * (np.arange(400) + 0.5) / 400 for top, bottom in LAYERS.values()]
    rows = np.array([[1, each.mean()] for each in points])
    return rows, np.array([[markov(a, b, theta).mean() for b in points] for a in points])


def fitted(site, values, layers=LAYERS, **options):
    return fit_site(values, site.depths, layers, borings=site.labels, **{"trend": "linear"} | options)


@pytest.mark.parametrize(
    ("count", "known", "unknown"), [(3, 1.89, 3.37), (4, 1.83, 2.63), (5, 1.80, 2.33), (8, 1.74, 2.00)]
)
def test_characteristic_values_are_those_of_en_1990_table_d1(count, known, unknown):
    values = TESTS[:count]
    mean, sd = values.mean(), values.std(ddof=1)
    assert (mean - fit_site(values).characteristic) / sd == pytest.approx(unknown, abs=0.011)
    assert (1 - fit_site(values, cov=0.15).characteristic / mean) / 0.15 == pytest.approx(known, abs=0.011)


@pytest.mark.parametrize("fractile", [1e-4, 0.05, 0.5, 0.9])
@pytest.mark.parametrize("count", [3, 8])
def test_a_lognormal_mean_has_students_fractiles(count, fractile):
    logs = np.log(TESTS[:count])
    fit = fit_site(TESTS[:count], distribution="lognormal", of="mean", fractile=fractile)
    exact = math.exp(stats.t.ppf(fractile, count - 1, logs.mean(), stats.sem(logs)))
    assert fit.characteristic == pytest.approx(exact, rel=1e-5)
    assert fit.variables["x"].from_normal(stats.norm.ppf(fractile)) == pytest.approx(exact, rel=1e-5)


def test_layers_agree_with_dense_least_squares():
    (values,) = BORINGS.draws(1)
    trend, variance, spread, _ = dense_fit(BORINGS, values, 2)
    rows, rho = dense_layers(2)
    means = rows @ trend
    parts = [variance * rho, variance * rows @ spread @ rows.T, 0.01 * np.outer(means, means)]
    sds = np.sqrt(sum(parts).diagonal())
    order = np.random.default_rng(0).permutation(len(values))
    options = {"borings": BORINGS.labels[order], "trend": "linear", "theta": 2, "transformation": 0.1}
    fit = fit_site(values[order], BORINGS.depths[order], LAYERS, **options)
    assert fit.trend == pytest.approx(trend)
    assert fit.mean == pytest.approx(means)
    assert fit.sd == pytest.approx(sds, rel=1e-4)
    assert fit.correlation == pytest.approx(sum(parts) / np.outer(sds, sds), abs=1e-4)
    assert fit.parts == pytest.approx(np.transpose([each.diagonal() / sds**2 for each in parts]), abs=1e-4)
    assert not fit.warnings


def test_a_tests_own_error_is_a_nugget_of_the_dense_matrix():
    site = Site(2, 0.5, 14, 2, (4, 12), gradient=1.5, noise=0.05)
    (values,) = site.draws(1)
    error = (0.05 * values.mean()) ** 2
    best = optimize.minimize_scalar(lambda v: -dense_fit(site, values, 2, error, v)[3], bounds=(error, 99))
    _, variance, spread, _ = dense_fit(site, values, 2, error, best.x)
    rows, rho = dense_layers(2)
    expected = np.sqrt(((variance - error) * rho + variance * rows @ spread @ rows.T).diagonal())
    assert fitted(site, values, theta=2, measurement=0.05).sd == pytest.approx(expected, rel=1e-3)


def test_the_interval_of_theta_is_that_of_the_dense_likelihood():
    (values,) = BORINGS.draws(1)
    fit = fitted(BORINGS, values)
    best = optimize.minimize_scalar(lambda theta: -dense_fit(BORINGS, values, theta)[3], bounds=(0.3, 30))
    falls = [-best.fun - dense_fit(BORINGS, values, end)[3] for end in fit.theta_interval]
    assert falls == pytest.approx([stats.chi2.ppf(0.9, 1) / 2] * 2, abs=0.1)
    assert fit.theta == pytest.approx(best.x, rel=0.1)
    known = fitted(BORINGS, values, theta=fit.theta)
    assert fit.sd == pytest.approx(known.sd)
    assert fit.freedom[0] < known.freedom[0]


def test_sparse_tests_get_the_longest_theta_that_they_allow():
    site = Site(2, 1.5, 12, 0.2, (2, 10), gradient=1.5)
    fit = fitted(site, site.draws(1)[0])
    assert fit.theta_interval == (0, pytest.approx(fit.theta))
    assert "cautious" in fit.notes[1]


def test_without_depths_no_layer_is_averaged():
    fit = fit_site(TESTS, layers={"a": (0, 5), "b": (5, 20)})
    assert fit.sd == pytest.approx(TESTS.std(ddof=1) * math.sqrt(1 + 1 / 8))
    assert betasheet.form(lambda a, b: a + b - 40, fit.variables, fit.correlation).pf == pytest.approx(
        stats.t.cdf(-12.5 / fit.sd[0], 7), rel=1e-3
    )


def test_a_known_bias_does_not_thin_students_tail():
    values = TESTS[:4]
    fit = fit_site(values, of="mean", transformation=0.1)

    def below(x):
        of_bias = stats.norm(values.mean(), 0.1 * values.mean())
        return integrate.quad(lambda y: of_bias.pdf(y) * stats.t.cdf((x - y) / stats.sem(values), 3), 0, 70)[
            0
        ]

    assert below(fit.characteristic[0]) == pytest.approx(0.05, rel=1e-4)
    assert below(fit.variables["x"].from_normal(stats.norm.ppf(1e-3))) == pytest.approx(1e-3, rel=1e-3)


def test_a_lognormals_bias_has_a_mean_of_one():
    plain, biased = (fit_site(TESTS, distribution="lognormal", transformation=each) for each in (0, 0.3))
    assert biased.mean == pytest.approx(plain.mean)
    assert 1 + (biased.sd / biased.mean) ** 2 == pytest.approx((1 + (plain.sd / plain.mean) ** 2) * 1.09)


def test_more_borings_divide_the_statistical_part():
    (values,) = BORINGS.draws(1)
    now, then = (fitted(BORINGS, values, theta=2, more_borings=each) for each in (0, 3))
    assert then.parts * then.sd[:, None] ** 2 == pytest.approx(now.parts * now.sd[:, None] ** 2 * [1, 0.5, 0])
    assert then.freedom == pytest.approx(2 * 45 - 2)
    assert "forecast" in then.warnings[0]


def test_a_noisy_sounding_of_5000_readings_gives_its_theta():
    generator, neighbour = np.random.default_rng(0), math.exp(-2 * 0.01 / 0.5)
    field = generator.standard_normal(5000)
    for at in range(1, 5000):
        field[at] = neighbour * field[at - 1] + math.sqrt(1 - neighbour**2) * field[at]
    fit = fit_site(50 + 4 * field + generator.normal(0, 2, 5000), 0.01 * np.arange(5000), {"c": (10, 20)})
    assert fit.theta_interval[0] < 0.5 < fit.theta_interval[1] < 0.9
    assert not fit.warnings


@pytest.mark.parametrize(("count", "theta_given"), [(100, True), (30, False)])
def test_the_characteristic_value_is_undercut_one_time_in_twenty(count, theta_given, monkeypatch):
    monkeypatch.setattr(
        "betasheet.api.site.find_misfits", lambda *_: Misfits(None, (), ())
    )  # most of the time
    result = undercut(Site(3, 1, 20, 2, (4, 14)), count, theta_given=theta_given)
    assert result.share == pytest.approx(0.05, abs=3 * result.error)
    assert result.error < 0.015


def changed(change, site=BORINGS, **options):
    return lambda: fitted(site, change(site.draws(1)[0], site.depths), **options)


DENSE = Site(4, 0.25, 14, 2, (4, 12), gradient=1.5)


@pytest.mark.parametrize(
    ("fit", "words"),
    [
        (changed(lambda v, z: v, trend="none"), "clear trend"),
        (changed(lambda v, z: v + 0.6 * (z - 7) ** 2), "not straight"),
        (
            changed(lambda v, z: v + 40 * np.isin(np.arange(45), [3, 20])),
            "Outliers, kept in the fit: values[",
        ),
        (changed(lambda v, z: 5 + 3 * z + (v - 30 - 1.5 * z) * (1 + z) / 10, DENSE), "as widely where"),
        (changed(lambda v, z: v, DENSE, theta=0.2), "do not fit theta=0.2"),
        (changed(lambda v, z: v, DENSE, measurement=0.06), "differ by less than measurement"),
        (changed(lambda v, z: v, layers={"deep": (14, 30)}), "Most of deep lies outside"),
        (lambda: fit_site(TESTS[:4]), "Too few tests"),
        (lambda: fit_site(TESTS, cov=0.05), "times as widely as cov=0.05"),
        (lambda: fit_site(TESTS, measurement=0.135), "takes 88% of the variance"),
        (lambda: fit_site([2, 5, 9, 14, 3, 20]), "Every test is positive"),
        (lambda: fit_site([10, 12, 14, 16, 18], [1, 2, 3, 4, 5]), "clear trend"),
    ],
)
def test_tests_that_do_not_suit_the_model_are_a_warning(fit, words):
    assert words in str(fit().warnings)


@pytest.mark.parametrize(("count", "warns"), [(8, True), (45, False)])
def test_layers_warn_where_a_correlation_understates_the_tail_of_their_sum(count, warns):
    """The layers share one s, so their sum is exactly Student's t."""
    values = 30 + 4 * stats.norm.ppf(np.arange(1, count + 1) / (count + 1))
    fit = fit_site(values, layers={"a": (0, 4), "b": (4, 8), "c": (8, 12)}, theta=2)
    limit = 90 + stats.t.ppf(1e-3, count - 1) * math.sqrt(fit.sd @ fit.correlation @ fit.sd)
    result = betasheet.importance_sampling(
        lambda a, b, c: a + b + c, fit.variables, fit.correlation, limit=limit, cov=0.05
    )
    assert (1e-3 / result.pf > 1.5) == warns == ("so many layers" in str(fit.warnings))


def test_rounded_results_make_no_outlier():
    assert not fit_site([19, 19, 19, 19, 19, 20]).warnings


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("lognormal", stats.lognorm(0.6)),
        ("gumbel min", stats.gumbel_l(3)),
        ("uniform", stats.uniform(5, 3)),
        ("exponential", stats.expon(4, 2)),
    ],
)
def test_the_ranking_finds_the_source(name, source):
    best, *others = betasheet.rank_distributions(source.ppf(np.arange(1, 301) / 301))
    assert (best.name, best.score) == (name, 0)
    assert (best.distribution.mean, best.distribution.sd) == pytest.approx(
        (source.mean(), source.std()), 0.01
    )
    assert [each.score for each in others] == sorted(each.score for each in others)


@pytest.mark.parametrize("length", [1e-9, 1e-3, 1.1e-3, 0.5, 6, 400])
def test_variance_reduction_is_the_mean_correlation(length):
    exact = integrate.quad(lambda s: 2 * (1 - s) * math.exp(-s * length), 0, 1, points=[0.01])[0]
    assert betasheet.variance_reduction(length, 2) == pytest.approx(exact, rel=1e-10)


def test_each_axis_may_have_its_own_theta():
    matrix = betasheet.spatial_correlation([[0, 0], [30, 4]], [10, 1])
    assert matrix[0, 1] == pytest.approx(math.exp(-10))


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.floats(1e-6, 1e6), st.floats(1e-2, 1e3), st.floats(-1e3, 1e3), st.sampled_from([1, -1]))
def test_units_and_datum_do_not_matter(unit, length, datum, sign):
    (values,) = BORINGS.draws(1)
    layers = {name: sign * length * (np.array(ends) + datum) for name, ends in LAYERS.items()}
    depths, options = sign * length * (BORINGS.depths + datum), {"trend": "linear", "theta": 2 * length}
    moved = fit_site(unit * values, depths, layers, borings=BORINGS.labels, **options)
    assert moved.characteristic / unit == pytest.approx(fitted(BORINGS, values, theta=2).characteristic)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"values": [1, 2]}, "needs 3"),
        ({"values": [4, 4, 4]}, "no scatter"),
        ({"values": [1, 2, math.nan]}, "item 2 is nan"),
        ({"values": [1, 2, 0], "distribution": "lognormal"}, "above 0"),
        ({"depths": [1, 2]}, "8 values, but 2 depths"),
        ({"trend": "linear"}, "different depths"),
        ({"trend": "quadratic"}, "'none' or 'linear'"),
        ({"cov": 15}, "must be from"),
        ({"measurement": 0.5}, "leaves none"),
    ],
)
def test_impossible_input_is_refused(arguments, words):
    with pytest.raises(betasheet.BetasheetError, match=words):
        fit_site(**{"values": TESTS} | arguments)


@pytest.mark.parametrize("theta", [None, 20.0])
def test_a_second_specimen_from_one_tube_does_not_average_the_scatter_away(theta):
    depths, borings, values = [3, 12, 18, 5, 14, 22], [*"AAABBB"], [22, 31, 52, 19, 44, 49]

    def sd(*more):
        given = [[*each, *extra] for each, extra in zip((values, depths, borings), more, strict=True)]
        layers = {"clay": (12, 22)}
        return fit_site(given[0], given[1], borings=given[2], layers=layers, trend="linear", theta=theta).sd[
            0
        ]

    assert sd([37], [14], ["B"]) > 0.7 * sd([], [], [])
