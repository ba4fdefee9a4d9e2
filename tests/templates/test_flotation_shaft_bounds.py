"""The Bounds sheet's stored study, and how it enters the system."""

from math import log
from statistics import NormalDist, fmean, pstdev

import pytest

pytestmark = pytest.mark.slow

CASES = ("no_screen", "one_screen", "two_screens", "nucleus")


@pytest.fixture
def shaft(new):
    return new("flotation-shaft")


def factors(shaft, screens, upper=False):
    return shaft["study_run_factors"][2 * screens + upper :: 8]


def test_each_screen_is_proved_to_raise_the_factor_of_safety(shaft):
    assert shaft["study_status"].startswith("warning: The COV of c_1")
    assert all(0 < shaft[f"gap_{case}"] < 0.1 for case in CASES)
    assert shaft["fs_upper_no_screen"] < shaft["fs_lower_one_screen"]
    assert shaft["fs_upper_one_screen"] < shaft["fs_lower_two_screens"]


def test_the_first_screen_moves_the_grounds_failure_from_the_wall_to_the_bottom(shaft):
    modes = ("mode_no_screen", "ground_mode_one_screen", "ground_mode_two_screens")
    assert [shaft[name] for name in modes] == ["wall", "bottom", "bottom"]
    assert all(0 < shaft[f"ground_gap_{case}"] < 0.1 for case in CASES[1:3])


def test_factored_mortar_limits_one_screen_but_not_two(shaft):
    assert (shaft["mode_one_screen"], shaft["mode_two_screens"]) == ("wall and bottom", "bottom")
    assert shaft["fs_upper_one_screen"] < shaft["ground_fs_lower_one_screen"]
    assert shaft["fs_lower_two_screens"] < shaft["ground_fs_upper_two_screens"]
    assert shaft["ground_fs_lower_two_screens"] < shaft["fs_upper_two_screens"]
    # As a thick cylinder alone, under the greatest relief, the screen would have a lesser FS.
    assert shaft["fs_lower_one_screen"] > 2 * 1000 * log(8.6 / 8) / (2 * 14 + 27.5 * 12 - 28.5 * 10.5)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "(one screen, lower bound, no slurry in the hard layer)"),
        ({"screens": 2, "shear_bound": "upper", "layer_pressure": "water"}, "(two screens, upper bound)"),
    ],
)
def test_the_headline_says_which_results_the_system_takes(shaft, change, words):
    assert words in shaft.trying(change)["A5"]


def test_a_gain_is_proved_only_in_runs_whose_bounds_part(shaft):
    for screens in (1, 2):
        pairs = zip(factors(shaft, screens - 1, upper=True), factors(shaft, screens), strict=True)
        assert shaft[f"gain_{CASES[screens]}"] == sum(before < now for before, now in pairs)


def test_the_nucleus_is_no_weaker_than_its_most_stressed_section(shaft):
    assert shaft["fs_lower_nucleus"] > 2 * 15.5 / (2 * 14 + 16 * 12 - 17.9 * 10.5)


@pytest.mark.parametrize(("screens", "bound"), [(1, "lower"), (0, None), ("2", " Upper ")])
def test_the_chosen_runs_give_bottom_shear(shaft, screens, bound):
    edited = shaft.trying({"screens": screens, "shear_bound": bound})
    runs = factors(shaft, int(screens), upper=bound == " Upper ")
    beta = (fmean(runs) - 1) / pstdev(runs)
    assert (edited["beta_shear"], edited["shear_in_system"]) == (pytest.approx(beta), "included")
    assert edited["shear_slope_H_L"] == pytest.approx((fmean(runs[::2]) - fmean(runs[1::2])) / 2)
    assert edited["shear_slope_gamma_s"] == pytest.approx((fmean(runs[:4]) - fmean(runs[4:])) / 0.6)
    others = shaft["pf_uplift_slurry"] + shaft["pf_flotation"]
    assert edited["system_poincare"] == pytest.approx(NormalDist().cdf(-beta) + others)


def test_a_new_diameter_leaves_bottom_shear_out_and_says_so(shaft):
    edited = shaft.trying({"diameter": 14})
    assert edited["status"].startswith("warning: The results are out of date: diameter")
    assert "leaves out bottom shear, as its study is out of date" in edited["A5"]
    assert (edited["shear_in_system"], edited["beta_shear"]) == ("LEFT OUT", "–")
    assert {edited[f"ground_{name}_one_screen"] for name in ("fs_lower", "fs_upper", "mode")} == {"–"}
    assert edited["system_poincare"] == pytest.approx(edited["pf_uplift_slurry"])
    assert edited.errors() == []


def test_the_source_can_be_chosen(shaft):
    answer = {"Bottom shear!M16": 1.5}
    assert shaft.trying(answer)["shear_in_system"] == "NO RESULT"
    assert shaft.trying(answer | {"shear_source": "study"})["beta_shear"] == shaft["beta_lower_one_screen"]


@pytest.mark.parametrize(
    ("change", "start", "shear"),
    [
        ({"screens": 3}, "error: choose screens in C15", "NO RESULT"),
        ({"shear_source": "plaxis"}, "error: choose shear_source in M15", "NO RESULT"),
        ({"hard_phi": 95}, "error: A layer's friction in Bounds!F", "NO RESULT"),
        ({"screen_embedment": -1.5}, "error: screen_embedment", "NO RESULT"),
        ({"screens": None}, "warning: Bottom shear is left out", "LEFT OUT"),
        ({"c_mortar": None}, "warning: Bottom shear is left out", "LEFT OUT"),
        ({"diameter": 1}, "warning: the study cannot be run", "LEFT OUT"),
    ],
)
def test_a_fault_on_the_sheet_spares_the_closed_forms(shaft, change, start, shear):
    edited = shaft.trying(change)
    assert edited["status"].startswith(start)
    assert edited["shear_in_system"] == shear
    assert edited["beta_nucleus"] == pytest.approx(shaft["beta_nucleus"])
