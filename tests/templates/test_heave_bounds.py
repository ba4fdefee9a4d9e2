import math
import re

import pytest

pytestmark = pytest.mark.slow

DASH = "–"
LOAD = 16 * 16 + 10


@pytest.fixture(scope="module")
def example(new):
    return new("heave-bounds")


def test_the_example_overlaps_a_separate_program_and_judges_the_formulas(example):
    assert max(example["fs_lower"], 1.610) < min(example["fs_upper"], 1.674)
    assert example["fs_gap"] < 0.04
    assert example["status"].startswith("ok:")
    assert example["fs_terzaghi"] == pytest.approx((5.7 * 50 + 2200 * math.sqrt(2) / 20) / LOAD)
    assert example["fs_slip"] == pytest.approx(2 * (50 * math.pi / 2 + 300 * math.acos(1 / 3)) / LOAD)
    assert example["verdict_terzaghi"].startswith("Between the bounds")
    assert example["verdict_slip"].startswith("UNSAFE")


@pytest.mark.parametrize(("required", "word"), [(1.5, "PASS"), (1.64, "UNDEC"), (1.7, "FAIL"), (None, DASH)])
def test_the_verdict_rests_on_the_right_bound(example, required, word):
    assert example.trying({"fs_required": required})["verdict"].startswith(word)


def test_the_examples_pass_rests_on_full_adhesion_and_says_so(example):
    assert example["verdict"].startswith("PASS, but with full adhesion")
    half = example.trying({"wall_adhesion": 0.5})
    assert max(half["fs_lower"], 1.464) < min(half["fs_upper"], 1.504)  # a separate program's bounds
    assert not half["verdict"].startswith("PASS")
    assert half["verdict_terzaghi"].startswith("UNSAFE")
    assert (example["fs_slab"], half["fs_slab"]) == pytest.approx((1.610, 1.464), rel=0.05)
    assert half["status_figures"].startswith("ok:")
    assert example.trying({"wall_adhesion": 0.5, "fs_required": 1.4})["verdict"].startswith("PASS:")


def test_the_papers_figures_go_with_its_inputs(example):
    def papers(read):
        areas = ("F1:I1", "Figures!A1:M3", "Figures!L4:M8", "Figures!A10:M28", "Cases!A1:A53")
        cells = [value for area in areas for value in read[area]]
        return [each for each in cells if isinstance(each, float) or re.search("paper|Goh|Fig", str(each))]

    assert len(papers(example)) > 50
    assert papers(example.trying({"q": 20})) == []


def test_an_edit_gives_new_bounds_and_leaves_the_papers_figures(example):
    edited = example.trying({"slab_thickness": 0})
    assert max(edited["fs_lower"], 1.326) < min(edited["fs_upper"], 1.347)
    assert edited["verdict_slip"].startswith("Safe")
    assert edited["status_figures"].startswith("ok:")


def test_a_profile_gives_the_formula_its_averages(example):
    edited, b1 = example.trying({"c_u": 10, "gradient": 2, "status": "ok"}), 20 / math.sqrt(2)
    resistance = 5.7 * (42 + b1) * b1 + 26 * 16 + 46 * 4 + 300 * 4
    assert edited["fs_terzaghi"] == pytest.approx(resistance / (LOAD * b1))


@pytest.mark.parametrize(("strut", "reason"), [(None, "Enter the height"), (16, "opposite wall")])
def test_a_missing_circle_says_why(example, strut, reason):
    edited = example.trying(
        {"strut_height": strut, "width": 10, "fs_lower": 2, "fs_upper": 2, "status": "ok"}
    )
    assert edited["fs_slip"] == DASH
    assert reason in edited["verdict_slip"]


@pytest.mark.parametrize(
    ("name", "value", "cell"),
    [
        ("adhesion", 2, "B16"),
        ("hard_stratum", 3, "B20"),
        ("wall", "no", "B21"),
        ("strut_height", 17, "B22"),
        ("wall_adhesion", 50, "B24"),
    ],
)
def test_an_impossible_input_is_named_and_leaves_no_number(example, name, value, cell):
    edited = example.trying({name: value})
    assert edited["status"].startswith(f"error: {name} in")
    assert cell in edited["status"]
    assert {
        edited[key] for key in ("fs_lower", "fs_upper", "fs_slab", "fs_terzaghi", "fs_slip", "verdict")
    } == {DASH}
    assert edited.errors("Heave bounds") == []


def test_every_stored_gap_is_under_four_percent(example):
    gaps = example["output_bounds"][2::3]
    assert len(gaps) == 49
    assert 0 < min(gaps) <= max(gaps) < 0.04


def test_the_gains_are_those_of_a_separate_program_and_gohs_first_is_not_reproduced(example):
    gains = [example[name] for name in ("gain", "gain_half", "gain_wide", "gain_fixed")]
    assert gains == pytest.approx([0.23, 0.15, 0.14, 0.38], abs=0.015)
    assert example["Figures!M5:M7"] == ["above our range: not reproduced", *["within our range"] * 2]


@pytest.mark.parametrize("changes", [{"figure_width_1": 12}, {"figure_basis": "section", "q": 20}])
def test_figures_of_other_inputs_show_no_bounds_but_keep_their_formulas(example, changes):
    edited = example.trying(changes)
    assert edited["status_figures"].startswith("warning: The results are out of date")
    assert {*edited["Cases!O5:Q53"], edited["gain"], edited["unsafe_slip"]} == {DASH}
    assert edited["Cases!R5"] < example["Cases!R5"]


def test_the_first_sheets_example_is_the_papers_section(example):
    assert example.trying({"figure_basis": "section"})["status_figures"].startswith("ok:")
    half = example.trying({"figure_basis": "section", "wall_adhesion": 0.5})
    assert half["status_figures"].startswith("warning: The results are out of date")
