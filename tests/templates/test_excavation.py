"""The project sheet, filled with other sites' data as a user would."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from betasheet.models.heave.slab_formula import MODEL_FACTOR, SLAB_FORMULA
from betasheet.templates import render

pytestmark = pytest.mark.slow

WORKBOOK = Path(__file__).parents[2] / "workbooks" / "excavation.xlsx"
DEPTHS = np.tile(np.arange(2.0, 28, 2), 2)
BORINGS = np.repeat(["A", "B"], len(DEPTHS) // 2)
SCATTER = np.exp(0.15 * np.random.default_rng(4).standard_normal(len(DEPTHS)))
STRENGTHS = ((12 + 1.6 * DEPTHS) * SCATTER).round(1)
CORES = [1450, 900, 2100, 1250, 1700, 760, 1320, 1880]
SECTION = {
    "mean_q": 15,
    "width": 8,
    "depth": 7,
    "embedment": 1.5,
    "slab_thickness": 1,
    "theta": 2,
    "transformation": 0,
}


def pasted(sheet, rows):
    """The rows in place of the example's."""
    rows = [*rows, *[(None,) * 3] * (30 - len(rows))]
    return {
        f"{sheet}!{c}{at}": item for at, row in enumerate(rows, 4) for c, item in zip("ABC", row, strict=True)
    }


def clay(strengths=STRENGTHS, depths=DEPTHS):
    return [*zip(BORINGS.tolist(), depths.tolist(), strengths.tolist(), strict=True)]


SITE = {
    **SECTION,
    **pasted("Clay tests", clay()),
    **pasted("Cores", [(None, None, each) for each in CORES]),
    "core_unit": "kPa",
    "use_bound": "no",
    "use_forecast": "no",
}
NO_SLAB = SITE | pasted("Cores", []) | {"slab_thickness": 0, "use_bound": "yes"}


@pytest.fixture(scope="module")
def trying(saved):
    return saved(render("excavation")).trying


class ByHand:
    """The site's variables and pf, by the textbook's equations."""

    def __init__(self):
        plain = np.polyval(np.polyfit(DEPTHS, STRENGTHS, 1), DEPTHS)
        self.gradient, self.surface = np.polyfit(DEPTHS, STRENGTHS, 1, w=1 / plain)
        top, length = 8.5, 8 / np.sqrt(2)
        rows, at = np.c_[np.ones_like(DEPTHS), DEPTHS], np.array([1, top + length / 2])
        logs = np.log(STRENGTHS / (self.surface + self.gradient * DEPTHS))
        inverse = np.linalg.inv(np.exp(-abs(DEPTHS[:, None] - DEPTHS)) * (BORINGS[:, None] == BORINGS))
        spread = np.linalg.inv(rows.T @ inverse @ rows)
        trend = spread @ rows.T @ inverse @ logs
        left, freedom = logs - rows @ trend, len(logs) - 2
        averaged = 2 * (length - 1 + np.exp(-length)) / length**2
        variance = left @ inverse @ left / freedom * (averaged + at @ spread @ at)
        self.log_factor = stats.t(freedom, at @ trend, np.sqrt(variance))
        self.line_at_layer = self.surface + self.gradient * at[1]
        self._u = stats.qmc.Sobol(4, seed=0).random(4096).T
        self.gamma = self._lognormal(16, 0.5, self._u[0])
        scale = 4 * np.sqrt(6) / np.pi
        self.q = stats.gumbel_r(15 - np.euler_gamma * scale, scale).ppf(self._u[1])

    @staticmethod
    def _lognormal(mean, sd, u):
        variance = np.log1p((sd / mean) ** 2)
        return mean * np.exp(np.sqrt(variance) * stats.norm.ppf(u) - variance / 2)

    def beta(self, critical_log_factors):
        return stats.norm.isf(self.log_factor.cdf(critical_log_factors).mean())

    def beta_by_formula(self, thickness):
        logs, count = np.log(CORES), len(CORES)
        q_u = np.exp(
            stats.t(count - 1, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / count)).ppf(self._u[2])
        )
        model, critical = self._lognormal(*MODEL_FACTOR, self._u[3]), np.zeros_like(q_u)
        for step in 0.5 ** np.arange(16):
            factor = np.exp(critical)
            section = (0.5 * q_u / 2, 0.2, self.gamma, self.q, 8, 7, 1.5, thickness)
            safety = SLAB_FORMULA.compute(factor * self.surface, *section, factor * self.gradient, 0.5)
            critical += np.where(model * safety > 1, -step, step)
        return self.beta(critical)


@pytest.fixture(scope="module")
def by_hand():
    return ByHand()


def test_the_example_ends_in_a_design_and_says_that_it_is_made_up(saved):
    example = saved(WORKBOOK.read_bytes())
    assert example["verdict"].startswith("PASS: with 1 m of slab")
    assert example["slab_needed"] > 0
    assert example["status"].startswith("ok:")
    assert "made up" in example["status"]
    for name in ("tests", "wall"):
        assert np.all(np.diff([example["beta_formula"], *example[f"forecast_{name}"]]) > 0)


def test_the_variables_and_betas_agree_with_a_calculation_by_hand(trying, by_hand):
    betas = [by_hand.beta_by_formula(each) for each in (0, 0.5, 1, 1.5)]
    site = trying(SITE | {"own_target": float(betas[0] + betas[1]) / 2})
    assert (site["line_surface"], site["line_gradient"]) == pytest.approx((by_hand.surface, by_hand.gradient))
    fractile = by_hand.line_at_layer * np.exp(by_hand.log_factor.ppf(0.05))
    assert site["characteristic_c_u"] == pytest.approx(fractile, rel=1e-3)
    assert site["slab_betas"][:5] == [*(pytest.approx(each, abs=0.03) for each in betas), ""]
    assert site["beta_formula"] == pytest.approx(betas[2], abs=0.03)
    assert site["slab_needed"] == 0.5
    assert "The verdict is for the 1 m that you entered" in site["advice"]
    assert (site["beta"], site["verdict"][:9]) == ("–", "UNDECIDED")


def test_the_verdict_rests_on_the_bound_and_needs_no_cores_without_a_slab(trying, by_hand):
    site = trying(NO_SLAB)
    # Without a slab, the bound is in proportion to the clay's strength over the load.
    per_factor = site["fs_bound"] * (16 * 7 + 15) * by_hand.line_at_layer / site["mean_c_u"]
    beta = float(by_hand.beta(np.log((by_hand.gamma * 7 + by_hand.q) / per_factor)))
    assert site["beta"] == pytest.approx(beta, abs=0.02)
    short = trying(NO_SLAB | {"own_target": beta + 0.5})
    assert short["verdict"].startswith("FAIL: without a slab")
    assert (short["slab_needed"], "Paste cores" in short["advice"]) == ("–", True)
    assert trying(NO_SLAB | {"own_target": site["beta"]})["verdict"].startswith("UNDECIDED")
    assert trying(NO_SLAB | {"own_target": beta - 0.1})["verdict"].startswith("PASS")
    left_over = {"Clay tests!A33": "BH3", "Clay tests!B33": 30.07, "Clay tests!C33": 68.8}
    warned = trying(NO_SLAB | left_over | {"own_target": 1})
    assert "still has 1 of the example's rows" in warned["status"]
    assert warned["verdict"].startswith("UNDECIDED")


def test_where_no_slab_will_do_it_says_what_would(trying, by_hand):
    target = float(by_hand.beta_by_formula(1.5)) + 0.7
    site = trying(SITE | {"own_target": target, "use_forecast": "yes"})
    assert site["slab_needed"] == "none will do"
    assert "m deeper" in site["advice"]
    assert "forecast" in site["status_more_tests"]
    assert site["status"].startswith("ok")


def test_headers_gaps_and_lost_tests_change_nothing(trying):
    header, tests = ("Hole", "Depth (m)", "su (kPa)"), clay()
    rows = [header, *tests[:13], ("A", 29.0, "-"), (None,) * 3, header, *tests[13:]]
    untidy, tidy = trying(SITE | pasted("Clay tests", rows)), trying(SITE)
    assert untidy["status_tests"].startswith("ok")
    assert untidy["sd_c_u"] == pytest.approx(tidy["sd_c_u"])


def test_clay_that_weakens_with_depth_is_uniform_at_the_layers_strength(trying):
    site = trying(
        SITE | pasted("Clay tests", clay(80 * np.exp(-0.04 * DEPTHS) * SCATTER**0.2)) | {"depth": 15}
    )
    assert site["line_gradient"] == 0
    assert site["mean_c_u"] == pytest.approx(80 * np.exp(-0.04 * (16.5 + 8 / np.sqrt(8))), rel=0.02)


@pytest.mark.parametrize(
    ("changes", "start", "words"),
    [
        (pasted("Clay tests", clay(depths=DEPTHS + 14)) | {"depth": 20}, "warning", "cannot start below 0"),
        ({"depth": 30}, "warning", "outside the depths that were tested"),
        ({"Clay tests!C9": "<5"}, "error", "C9 of the Clay tests sheet is not a number"),
        ({"Clay tests!B9": "12,0", "Clay tests!C9": "31,5"}, "error", "C9"),
        ({"Clay tests!B9": None}, "error", "B9"),
        ({"Clay tests!C304": 30}, "error", "row 303"),
        (pasted("Clay tests", clay(STRENGTHS / 1000)), "error", "in kPa"),
        (pasted("Clay tests", clay(depths=-DEPTHS)), "error", "not levels"),
        (pasted("Clay tests", clay()[:3]), "Paste", "at least 4"),
        ({"core_unit": "MPa"}, "error", "Check their unit"),
        (pasted("Cores", [(None, None, each / 1000) for each in CORES]), "error", "Check their unit"),
        ({"core_unit": None}, "error", "choose the cores' unit"),
        ({"Cores!D4": 1.2}, "error", "column D"),
        (pasted("Cores", []), "Paste", "thickness of 0"),
        ({"mean_gamma": 6}, "error", "mean_gamma"),
        ({"slab_thickness": 2}, "error", "no more than the embedment"),
        ({"hard_stratum": 1.5}, "error", "below the toe"),
    ],
)
def test_doubtful_data_reach_the_status(trying, changes, start, words):
    site = trying(SITE | changes)
    assert site["status"].startswith(start)
    assert words in site["status"]
    if start != "warning":
        assert {site[name] for name in ("beta", "beta_formula", "slab_needed", "verdict")} == {"–"}


def test_over_a_hard_stratum_it_never_says_that_no_slab_will_do(trying):
    site = trying(SITE | {"hard_stratum": 3, "own_target": 6})
    assert site["slab_needed"] == "see below"
    assert "ignores the hard stratum" in site["advice"] and "thicker ones on the bound" in site["advice"]
    assert site["line_note"] == ""
