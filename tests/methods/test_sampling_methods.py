"""What Monte Carlo, importance sampling, subset simulation and the choice among them all promise."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from betasheet.errors import InputError, NoSolution
from betasheet.methods.problem import Problem
from betasheet.methods.sampling.plan import Plan
from betasheet.probability import Constant, Gumbel, JointDistribution, Lognormal, Normal
from support.exact_problems import EXACT, METHODS, over_seeds
from support.reliability_problems import BENCHMARKS, problem

every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
for_rare_events = pytest.mark.parametrize("name", ["importance", "subset", "automatic"])


@pytest.mark.parametrize(
    ("method", "name", "plan"),
    [
        ("random", "correlated lognormals", {}),
        ("lhs", "two design points", {"samples": 20_000}),
        ("sobol", "correlated lognormals", {"samples": 3000}),
        ("importance", "parabola", {"samples": 3000, "budget": 50_000}),
        ("subset", "four design points", {"samples": 5000}),
        ("automatic", "two design points", {"cov": 0.05}),
    ],
)
@pytest.mark.slow
def test_interval_holds_the_answer_about_95_times_in_100(method, name, plan):
    held, ratios = over_seeds(method, name, 120, **plan)
    assert 0.89 <= held < 1
    assert abs(ratios.mean() - 1) < 4 * ratios.std() / len(ratios) ** 0.5


@every_method
def test_same_on_any_threads_and_in_any_order_of_rows_but_not_for_any_seed(method):
    variables = {"r": Lognormal(40, 5), "k": Constant(2), "s": Gumbel(11, 2), "a": Normal(0, 1)}

    def solve(names, **plan):
        matrix = tuple(tuple(1 if a == b else 0.3 * ({a, b} == {"r", "s"}) for a in names) for b in names)
        joint = JointDistribution(tuple(names), tuple(variables[name] for name in names), matrix)
        r, k, s, a = map(names.index, "rksa")
        result = method(Problem(joint, lambda x: x[r] - x[k] * x[s] + x[a]), Plan(samples=70_000, **plan))
        return result.pf, result.ci, result.evaluations

    first = solve("rksa")
    assert first == solve("rksa", threads=3) == solve("askr")
    assert first != solve("rksa", seed=1)


@every_method
def test_undefined_samples_are_counted_with_pf_both_ways(method):
    case = problem(lambda h: np.sqrt(h), [Normal(4, 1.5)], limit=0.7)
    undefined, both = ndtr(-4 / 1.5), ndtr(-2.34)
    result = method(case, Plan())
    (warning,) = result.warnings
    share, count, failing, safe = map(float, re.findall(r"\d[\d.e-]*", warning.replace(",", "")))
    assert [share / 100, failing, safe] == pytest.approx([undefined, both, both - undefined], rel=0.12)
    assert count == result.undefined > 0
    for side, pf in (("fail", both), ("safe", both - undefined)):
        result = method(replace(case, undefined=side), Plan())
        assert (result.pf, result.warnings) == (pytest.approx(pf, rel=0.08), ())


@every_method
def test_failing_above_a_limit(method):
    assert method(problem(lambda a: a, limit=2, fail="above"), Plan()).pf == pytest.approx(ndtr(-2), rel=0.08)


@every_method
@pytest.mark.parametrize("case", [problem(lambda a: a * np.nan), problem(lambda a: a, [Constant(1)])])
def test_nothing_to_sample_is_an_error(method, case):
    with pytest.raises(NoSolution, match=r"undefined|constant"):
        method(case, Plan(budget=50_000))


@every_method
def test_stopping_short_is_a_warning_within_the_budget(method):
    result = method(EXACT["two design points"].problem, Plan(cov=0.001, budget=60_000))
    assert "short of 0.1%, within a budget of 60,000" in result.warnings[-1]
    assert result.evaluations <= 60_000


@pytest.mark.parametrize("name", ["random", "lhs", "sobol", "subset", "automatic"])
@pytest.mark.parametrize("sign", [1, -1])
def test_all_on_one_side_is_a_bound_and_a_warning(name, sign):
    result = METHODS[name](problem(lambda a: sign * (2 + np.sin(a))), Plan(budget=100_000))
    bound = 1 - 0.025 ** (1 / result.samples)
    assert result.is_bound
    assert result.ci == pytest.approx((0, bound) if sign > 0 else (1 - bound, 1))
    assert ndtr(-sign * result.beta) == pytest.approx(bound)
    assert ("upper bound" if sign > 0 else "lower bound") in result.warnings[0]


@for_rare_events
@pytest.mark.parametrize("beta", [-6.5, 8])
def test_beta_far_out_on_either_side(name, beta):
    result = METHODS[name](problem(lambda a, b: beta - 0.6 * a - 0.8 * b), Plan(cov=0.1))
    assert (result.beta, result.warnings) == (pytest.approx(beta, abs=0.05), ())


@pytest.mark.parametrize("name", ["random", "lhs", "sobol"])
def test_moments_and_histogram_are_of_g(name):
    case = problem(lambda a, b: 1e9 + 3 * a + 4 * b, limit=1e9 + 5, fail="above")
    result = METHODS[name](case, Plan(samples=200_001), bins=25)
    assert result.evaluations == result.samples == 200_001
    assert (result.mean - 1e9, result.sd) == pytest.approx((0, 5), abs=0.04)
    centres, densities = result.histogram.T
    normal = np.exp(-0.5 * ((centres - 1e9) / 5) ** 2) / (5 * (2 * np.pi) ** 0.5)
    assert (len(centres), densities) == (25, pytest.approx(normal, abs=0.003))


def test_even_designs_narrow_the_interval():
    case, plan = BENCHMARKS["Goh"].problem, Plan(samples=2**17)
    random, lhs, sobol = (METHODS[name](case, plan).cov for name in ("random", "lhs", "sobol"))
    assert max(lhs, sobol) < 0.95 * random


def test_few_failures_or_few_survivals_are_rough():
    assert "rough" in METHODS["random"](problem(lambda a: 3 - a), Plan(samples=5000)).warnings[0]
    assert "beta is rough" in METHODS["random"](problem(lambda a: a - 3), Plan(samples=5000)).warnings[0]


def test_importance_sampling_declines_a_design_point_that_is_no_guide():
    with pytest.raises(NoSolution, match="REL_PF"):
        METHODS["importance"](BENCHMARKS["RP63"].problem, Plan())


@pytest.mark.parametrize(
    "plan",
    [{"samples": 1e12}, {"samples": 100.5}, {"samples": "9"}, {"budget": 1}, {"seed": -1}, {"cov": np.nan}],
)
def test_absurd_plans_are_refused_with_the_limits(plan):
    with pytest.raises(InputError, match=rf"{next(iter(plan))} must be .*from \d.* to \d"):
        Plan(**plan)
