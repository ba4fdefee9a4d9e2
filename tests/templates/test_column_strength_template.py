import subprocess
import sys

import numpy as np
import pytest

from betasheet.templates.column_strength.example import STRENGTHS

pytestmark = pytest.mark.slow

DASH = "–"


@pytest.fixture
def example(new):
    return new("column-strength")


def test_the_example_has_the_papers_design_and_mean_and_says_what_is_not_the_papers(example):
    assert (example["q_uck"], example["sigma_ca"]) == pytest.approx((0.909, 0.303), abs=5e-4)
    assert example["cores_mean"] == pytest.approx(2.87)
    assert example["Column!A6"].startswith("warning: the example's cores are synthetic")
    assert "The material law is a stand-in" in example["Column!A31"]
    assert example["status"].startswith("ok: ")
    assert "unsafe" not in example["status"]
    assert example["status_more_cores"].startswith("ok: ")


@pytest.mark.parametrize("change", [{"length": 6}, {"Cores!D6": 3}])
def test_another_column_needs_a_new_run_and_shows_nothing_of_the_papers(example, change):
    cells = ("Column!C8", "Column!A29", "Posterior!D25")
    tried = example.trying(change)
    assert all("paper" in example[cell] and "paper" not in tried[cell] for cell in cells)
    assert tried["status"].startswith("warning: The results are out of date")
    assert tried["verdict"] == DASH


def test_statistical_uncertainty_widens_the_strength_and_hardly_moves_its_mean(example):
    assert example["Qu_sd"] > 1.3 * example["Qu_sd_fixed"]
    assert example["Qu_mean"] == pytest.approx(example["Qu_mean_fixed"], rel=0.05)
    assert example["pf_design"] > example["pf_design_fixed"]
    assert example["Qu_mean"] < example["cores_mean"]


def test_no_probability_is_a_bare_zero(example):
    for name in ("pf_design", "pf_allowable", "pf_design_fixed", "pf_allowable_fixed"):
        assert example[f"{name}_low"] <= example[name] < example[f"{name}_high"]


def test_the_picture_is_of_a_weak_column_that_passed_its_peak(example):
    _, strength, _ = example["pictured"]
    stresses = example["picture_curve"][1::2]
    assert stresses[-1] < max(stresses) == pytest.approx(strength)
    assert strength == pytest.approx(example["Qu_distribution"][3 * 5 + 1], rel=0.1)
    assert max(example["picture_damage"]) > 0.1


@pytest.mark.parametrize(("mean", "cov", "verdict"), [(2.35, 0.3, "fails"), (0.2, 0.2, "meets")])
def test_another_design_needs_no_new_run(example, mean, cov, verdict):
    tried = example.trying({"design_mean": mean, "design_cov": cov})
    assert tried["q_uck"] == pytest.approx(mean * (1 - 1.3 * cov))
    assert tried["verdict"] == verdict
    assert tried["Qu_mean"] == pytest.approx(example["Qu_mean"])


def test_other_cores_update_the_posterior_and_put_the_study_out_of_date(example):
    tried = example.trying({"Cores!C40": "7,4", "Cores!D40": "4,1", "Cores!D6": 3})
    assert tried["cores_mean"] == pytest.approx(np.mean([3, *STRENGTHS[1:], 4.1]))
    assert tried["status"].startswith("warning: The results are out of date")
    assert [tried[name] for name in ("Qu_mean", "pf_design", "verdict", "cores_needed")] == [DASH] * 4


@pytest.mark.parametrize(("pasted", "left"), [(20, "10"), (29, "1"), (30, None)])
def test_synthetic_cores_are_warned_of_until_the_last_has_gone(example, pasted, left):
    origin = example.trying({f"Cores!D{6 + row}": 2.001 + row % 7 / 5 for row in range(pasted)})["Column!A6"]
    assert origin.startswith(f"warning: {left} of the example's synthetic") if left else origin == ""


@pytest.mark.parametrize(
    ("chances", "fitted", "needed", "step"),
    [
        ((0.3, 0.8, 0.8, 0.84, 0.88, 0.904), 0.055, "40 or more", "takes 40 or more cores in new borings."),
        ((0.3, 0.8, 0.89, 0.91, 0.95, 0.97), 0.055, "10 to 40", "takes 10 to 40 cores in new borings."),
        ((0.3, 0.8, 0.95, 0.96, 0.97, 0.98), 0.055, 10, "takes 10 cores in new borings."),
        ((0.3, 0.5, 0.6, 0.7, 0.8, 0.85), 0.055, "over 80", "takes over 80 cores in new borings."),
        ((0.95,) * 6, 0.04, 0, "It needs more columns, rather than more cores."),
        ((0.95,) * 6, 0.09, 0, "Lower the design strength."),
        ((0.95,) * 6, 0.2, DASH, "acceptable. "),
    ],
)
def test_the_advice_allows_for_the_sampling_error_of_the_chances(example, chances, fitted, needed, step):
    typed = {f"More cores!H{row}": chance for row, chance in enumerate(chances, 6)}
    tried = example.trying(typed | {"pf_fitted": fitted})
    assert tried["cores_needed"] == needed
    assert tried["verdict_meaning"].endswith(step)


@pytest.mark.further
def test_a_short_trial_run_on_sparse_cores_warns_and_is_no_error(example, saved, tmp_path):
    sparse = {f"Cores!D{6 + row}": 2.001 + row % 2 + row % 3 / 9 for row in range(30)}
    path = tmp_path / "site.xlsx"
    path.write_bytes(example.edited(sparse | {"realisations": 2}, calculate=False).data)
    command = [sys.executable, "-c", "from betasheet.cli import main; main()", "run", path, "-o", path]
    subprocess.run([*command, "--jobs", "1"], check=True)
    done = saved(path.read_bytes())
    assert done["status"].startswith("warning: 2 columns are too few")
    assert "do not show theta" in done["status"]
    assert done["status_more_cores"] == "warning: the chances need 20 columns of each kind."


def test_a_verdict_that_the_error_of_the_mesh_could_turn_is_a_warning(example):
    fourth = sorted(row[1].value for row in example.book["Results"]["A16:B215"])[3]
    narrow, wide = (example.trying({"design_mean": k * fourth, "design_cov": 0}) for k in (0.95, 0.6))
    assert narrow["verdict"] == wide["verdict"] == "meets"
    assert narrow["status"].startswith("warning: The margin is narrow")
    assert wide["status"].startswith("ok: ")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"design_cov": 30}, "Type 30% as 0.3"),
        ({"design_mean": 1490}, "the design mean in B8 cannot be in MPa"),
        ({f"Cores!D{row}": 2000 + row for row in range(6, 36)}, "strengths cannot be in MPa"),
        ({"length": 8000}, "the length in B13 must be from 1 to 20 diameters"),
        ({"diameter": 800}, "diameter in Column!B12 is 800"),
        ({"realisations": 2.5}, "realisations in Column!B14 is 2.5, but must be a whole number"),
        ({"Cores!C7": 1}, "The cores in Cores!D6 and Cores!D7 are at one position"),
        ({"Cores!A6": 3}, "The strength in Cores!D7 has no position in Cores!A7"),
        ({"Cores!D207": 3}, "below the end of the list"),
        ({"prior_mu_mean": 3}, "The prior SD of mu in Posterior!C22 is missing"),
    ],
)
def test_a_fault_is_named_on_the_first_sheet(example, changes, message):
    tried = example.trying(changes)
    assert tried["status"].startswith("error: ")
    assert message in tried["status"]
    assert tried["verdict"] == DASH
