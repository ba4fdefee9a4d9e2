"""The treated-ground workbook, on its stored results."""

import math

import numpy as np
import pytest
from scipy import stats

from support.analyses import calculated

pytestmark = pytest.mark.slow

PRANDTL = 2 + math.pi


@pytest.fixture(scope="module")
def example(new):
    return new("treated-ground")


def rows_under(sheet, first):
    rows = list(sheet.values)
    top = next(number for number, row in enumerate(rows) if row[:2] == first)
    return np.array([row[: rows[top][3]] for row in rows[top + 2 : top + 2 + rows[top][2]]], dtype=float)


def fitted(values, cov_mean):
    variance = math.log1p(stats.variation(values, ddof=1) ** 2) + math.log1p(cov_mean**2)
    return stats.lognorm(math.sqrt(variance), scale=values.mean() * math.exp(-variance / 2))


def with_cores(strengths, left_over=False):
    """Edits that paste cores, a metre apart, over the example's."""
    cleared = {} if left_over else {f"From cores!{c}{row}": None for c in "CD" for row in range(19, 49)}
    for row, strength in enumerate(strengths, 19):
        cleared |= {f"From cores!C{row}": row, f"From cores!D{row}": strength}
    return cleared


def test_the_headline_follows_from_the_stored_realisations(example):
    _, lower, upper = rows_under(example.book["Results"], ("table", "realisations")).T
    assert len(lower) == 1000
    assert (lower < upper).all()
    assert example["nc_upper_mean"] == pytest.approx(upper.mean())
    assert example["nc_upper_cov"] == pytest.approx(stats.variation(upper, ddof=1))
    fit = fitted(lower, example["cov_mean_used"])
    assert example["overdesign"] == pytest.approx(PRANDTL / fit.ppf(0.001))
    assert example["pf"] == pytest.approx(fit.cdf(PRANDTL / 2))
    assert example["histogram"][1::4] == np.histogram(lower, 25)[0].tolist()


def test_the_design_is_for_a_free_footing_and_shows_what_the_other_assumptions_risk(example):
    free, held = (
        rows_under(example.book[sheet], ("table", "realisations")) for sheet in ("Results", "Held results")
    )
    assert (free[:, 1] < held[:, 2]).all()  # on the same field, a restraint can only add capacity
    assert free[:, 2].mean() < held[:, 1].mean()
    cov_mean = example["cov_mean_used"]
    for ending, values, cov in (("held", held, cov_mean), ("known", free, 0), ("held_known", held, 0)):
        fit = fitted(values[:, 1], cov)
        assert example[f"overdesign_{ending}"] == pytest.approx(PRANDTL / fit.ppf(0.001))
        assert example[f"resistance_factor_{ending}"] == pytest.approx(fit.ppf(stats.norm.sf(2.4)) / PRANDTL)
        assert example[f"risk_{ending}"] == pytest.approx(fitted(free[:, 1], cov_mean).cdf(fit.ppf(0.001)))


def test_a_normal_capacity_with_an_uncertain_mean_is_near_its_target(example):
    mean, cov, cov_mean = example["nc_lower_mean"], example["nc_lower_cov"], example["cov_mean_used"]
    factor = stats.lognorm(math.sqrt(math.log1p(cov_mean**2)), scale=1 / math.hypot(1, cov_mean))
    needed = PRANDTL / example["overdesign_normal"] / factor.ppf((np.arange(4000) + 0.5) / 4000)
    assert stats.norm(mean, mean * cov).cdf(needed).mean() == pytest.approx(0.001, rel=0.2)
    known = example.trying({"cov_mean": 0})["overdesign_normal"]
    assert known == pytest.approx(PRANDTL / stats.norm(mean, mean * cov).ppf(0.001))


def test_cov_mean_comes_from_the_cores_unless_it_is_typed(example):
    assert example["cov_mean_used"] == pytest.approx(0.182, abs=0.02)  # Namikawa's Project 1
    assert example["status_assumptions"].startswith("warning: cov_mean comes from 30 synthetic cores")
    typed = example.trying({"cov_mean": 0.1})
    assert "with a COV of 0.1 on the mean" in typed["status"]
    assert example["overdesign_known"] < typed["overdesign"] < example["overdesign"]
    assert not typed["status_assumptions"]
    known = example.trying({"cov_mean": 0})
    assert known["overdesign"] == pytest.approx(example["overdesign_known"])
    assert known["status_assumptions"].startswith("warning: The mean strength is taken as known")


def test_own_cores_that_scatter_more_than_the_inputs_say_are_a_warning(example):
    cores = with_cores([900, 2400, 500, 1500, 3100, 700, 1900, 400])
    own = example.trying({**cores, "cov_mean": 0.05})
    assert "larger cov_strength" in own["status_assumptions"]
    assert "larger cov_mean" in own["status_assumptions"]
    assert "synthetic" not in example.trying(cores)["status_assumptions"]
    assert "27 synthetic" in example.trying(with_cores([2, 3, 2.5], left_over=True))["status_assumptions"]


@pytest.mark.parametrize(
    ("typed", "start"),
    [
        (with_cores([]), "Paste cores"),
        (with_cores([2, "failed", 3, 4]), "error: "),
        ({"cov_mean": 19}, "error: your cov_mean in B20"),
    ],
)
def test_there_is_no_design_without_a_cov_mean(example, typed, start):
    trial = example.trying(typed)
    assert trial["status"].startswith(start)
    assert (trial["overdesign"], trial["overdesign_held_known"]) == ("–", "–")


@pytest.mark.parametrize("typed", [{"cov_strength": 0.5}, {"Grid!B4": 0.3}])
def test_the_papers_words_go_with_its_inputs(example, typed):
    def papers(read):
        areas = ("Footing!A1:L23", "Statistics!E3:J3", "Grid!A1:N19", "Figures!A1:E21")
        texts = [str(value) for area in areas for value in read[area]]
        return [text for text in texts if any(word in text for word in ("paper", "Fig.", "Table 1"))]

    assert len(papers(example)) > 10
    assert papers(example.trying(typed)) == []


def test_design_uses_the_lower_bound_unless_told_otherwise(example):
    assert example["overdesign"] == example["overdesign_lower"] > example["overdesign_upper"]
    assert example["D3"].endswith("by the lower bound")
    upper = example.trying({"design_bound": "Upper"})
    assert upper["overdesign"] == pytest.approx(example["overdesign_upper"])
    assert "use the upper bound, which overstates" in upper["status"]


def test_the_whole_grid_is_stored_and_agrees_with_the_papers_overdesign_factors(example):
    assert example["case_count"] == [1000] * 30
    upper = example.trying({"grid_design_bound": "upper"})
    low, moderate, *high = upper["case_overdesign"][3::6]
    assert 1.4 < low < moderate < 2.5 < 3 < min(high)
    assert example["case_overdesign"][9] == pytest.approx(example["overdesign_held_known"], rel=1e-3)
    uncertain = example.trying({"grid_cov_mean": example["cov_mean_used"]})
    assert uncertain["case_overdesign"][9] == pytest.approx(example["overdesign_held"], rel=1e-3)


def test_each_study_has_its_own_inputs(example):
    first = example.trying({"cov_strength": 0.5, "rotation": "no", "seed": None})
    assert first["grid_status"] == example["grid_status"]
    assert (first["nc_lower_mean"], first["overdesign"]) == ("–", "–")
    second = example.trying({"Grid!B4": 0.3})
    assert second["status"] == example["status"]
    assert "out of date" in second["grid_status"]
    assert second["Figure data!B6"] == "–"


def test_a_changed_option_is_named_as_it_is_typed(example):
    assert "out of date: rotation in Footing!A11:B19 was yes" in example.trying({"rotation": "no"})["status"]


def test_the_figures_plain_formulas_are_the_worksheet_functions(example):
    mean, cov = example["case_mean"][9], example["case_cov"][9]
    assert example["Figure data!A27"] == 2
    assert example["Figure data!C27"] == pytest.approx(calculated(f"GEO_BEARING_PF({mean},{cov},2)"))
    assert example["Figure data!A62"] == 3
    assert example["Figure data!C62"] == pytest.approx(calculated(f"GEO_RESISTANCE_FACTOR({mean},{cov},3)"))
    second = calculated(f"GEO_PERCENT_DEFECTIVE(GEO_OVERDESIGN({mean},{cov},0.01),0.4)")
    assert example["case_second_defective"][9] == pytest.approx(second)
    assert example["Figure data!B52"] == min(example["case_defective"][3::6])


def test_a_length_that_the_grid_lacks_gives_no_curve(example):
    other = example.trying({"figure_theta": 3})
    assert other["Figure data!C27"] == "–"
    assert "not in its list" in other["figures_status"]


def test_the_example_is_sound_and_says_that_a_held_footing_is_not_cautious(example):
    assert example["status"].startswith("ok")
    for status in (example["status_held"], example["grid_status"]):
        assert status.startswith("ok")
        assert "not the cautious case" in status
    assert not example["held_note"]
    assert not example.trying({"rotation": " TRUE"})["held_note"]
    assert "itself for a held footing" in example.trying({"rotation": "no"})["held_note"]
    assert example["case_fit"].count("borderline") == 1
    assert not example["status_factors"]


@pytest.mark.parametrize(
    ("typed", "start"),
    [({"target_beta": 4.7}, "the resistance factor rests"), ({"trial_overdesign": 4}, "Pf")],
)
def test_a_factor_from_beyond_the_sample_is_flagged(example, typed, start):
    assert example.trying(typed)["status_factors"].startswith(f"warning: {start}")


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({}, 0.5),
        ({"correlation_function": "exp(-r/theta)", "anisotropy": 3}, 0.75),
        ({"correlate": "c"}, "–"),
    ],
)
def test_a_length_from_cores_is_converted_once(example, typed, expected):
    given = {"cores_ground_theta": 1, "footing_width": 2}
    trial = example.trying({**given, **typed, "theta_over_B": "=cores_theta_over_B"})
    assert (trial["theta_over_B"], trial["overdesign"]) == (expected, "–")


def test_the_picture_is_the_stored_field(example):
    cells = rows_under(example.book["Results"], ("table", "picture"))
    assert example["field"] == cells[:, 2].tolist()
    assert example["Field!X6"] in "↙↓↘"
