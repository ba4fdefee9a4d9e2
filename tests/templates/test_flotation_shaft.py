import math
from itertools import product
from statistics import NormalDist

import pytest
from scipy.integrate import quad

from betasheet.hosts.file.workbook import open_bytes
from support.reports import report_on

pytestmark = pytest.mark.slow

PHI = NormalDist().cdf
STATES = ("nucleus", "uplift_water", "uplift_slurry", "flotation")
SHEAR_RUNS = list(product((12.3, 11.7), (16, 15), (5.25, 4.75), (2, 0)))  # the paper's Table 3


@pytest.fixture
def shaft(new):
    return new("flotation-shaft")


def uplift(pressure, diameter=16, plug=3.5):
    """FS is linear in three normal variables, so this beta is exact."""
    shear = 8 * plug / diameter
    return (28.5 * 10.5 + 12 * plug + 15.5 * shear - pressure) / math.hypot(10.5, 0.3 * plug, 0.5 * shear)


def flotation(diameter=16, adhesion=1):
    grip = adhesion * 41 * math.pi * diameter
    return (49_760 + 15.5 * grip - 27.5 * 9.81 * math.pi * diameter**2 / 4) / (0.5 * grip)


def shear_answers(factor, diameter=16, plug=3.5, sd_c_1=0.5):
    fixed = (diameter, 29.5, 18, plug, 2, 10.5, 2)
    cells = {f"Bottom shear!I{row}": value for row, value in enumerate(fixed, 6)}
    for row, (gamma, c_1, *others) in enumerate(SHEAR_RUNS, 16):
        run = (gamma, 15.5 + math.copysign(sd_c_1, c_1 - 15.5), *others)
        cells |= {f"Bottom shear!{c}{row}": v for c, v in zip("IJKLM", (*run, factor(*run)), strict=True)}
    return cells


def test_the_example(shaft):
    betas = (0.6491, 6.0693, 2.0659, flotation())
    for prefix in ("beta", "run_beta"):
        assert [shaft[f"{prefix}_{state}"] for state in STATES] == pytest.approx(betas, abs=5e-5)
    assert [shaft[f"form_beta_{state}"] for state in STATES[1:]] == pytest.approx(betas[1:], abs=5e-5)
    # The nucleus fails on a plane: 2 c_1 = 18 gamma_s - 10.5 (18 - H_L).
    assert shaft["form_beta_nucleus"] == pytest.approx(2.95 / math.hypot(1, 5.4, 1.05), abs=1e-5)
    assert [shaft[f"check_{state}"] for state in STATES] == ["FAIL", "UNDECIDED"] * 2
    assert shaft["check"] == "FAIL"
    assert "The COV of c_1 is under 6%" in shaft["status"]


def test_the_back_figured_weight_gives_the_papers_flotation(shaft):
    reduced = [shaft[f"beta_adhesion_{case}"] for case in (1, 2, 3)]
    assert reduced == pytest.approx([26.41, 25.207, 22.31], rel=0.01)
    assert "back-figured" in shaft["B27"]


def test_the_papers_figures_go_with_its_inputs(shaft):
    printed = ("O9:O15", "System!E11:E14", "System!G17:G23", "System!I17:I23", "Bounds!N4:N8")
    assert shaft.trying({"target_beta": 2.5})["O9:O10"] == ["Paper's β", 0.789]
    edited = shaft.trying({"weight": 40_000})
    assert {value for area in printed for value in edited[area]} == {""}
    texts = [str(value) for sheet in shaft.book.worksheets[:5] for value in edited[f"{sheet.title}!A1:P60"]]
    assert [text for text in texts if "paper" in text.lower()] == []


@pytest.mark.further
def test_the_report_tells_of_bottom_shear_only_if_it_is_left_out(shaft):
    def report(workbook):
        return report_on(open_bytes(workbook.data, "shaft.xlsx").book).text_content()

    assert "not calculated" not in report(shaft)
    assert "Some calls were not calculated" in report(
        shaft.edited({"shear_source": "pasted"}, calculate=False)
    )


def test_the_point_values_of_tables_2_to_5(shaft):
    assert shaft["point_values_nucleus"] == pytest.approx([12.3, 11.7, 16, 15, 0.2, 0])
    assert shaft["shear_run_to_make"] == pytest.approx([value for run in SHEAR_RUNS for value in run])
    assert shaft["shear_run_weights"] == [0.0625] * 16
    for state in ("uplift_water", "uplift_slurry"):
        assert shaft[f"point_values_{state}"] == pytest.approx([12.3, 11.7, 16, 15, 2, 0])
    assert shaft["point_values_flotation"] == shaft["flotation_run_to_make"] == [16, 15]


@pytest.mark.parametrize(
    ("shear", "table_7"),
    [
        (3.17e-6, [1.467e-5] * 3 + [0.02275317, 0.02275317, 0.02275379]),
        (1.9e-8, [1.152e-5] * 3 + [0.02275002] * 3),
    ],
)
def test_table_7_follows_from_the_probabilities_of_table_6(shaft, shear, table_7):
    table_6 = {"beta_shear": 4, "pf_shear": shear, "pf_uplift_water": 1.15e-5, "pf_uplift_slurry": 0.02275}
    table_6 |= {"pf_adhesion_1": 5e-9, "pf_adhesion_2": 7e-9, "pf_adhesion_3": 9.5e-8}
    # The paper's sums take the last as 9.5e-9, which moves two of them by 0.8%.
    assert shaft.trying(table_6)["system_cases"] == pytest.approx(table_7, rel=0.009)


def test_reduced_adhesion_and_other_diameters(shaft):
    reduced = [shaft[f"beta_adhesion_{case}"] for case in (1, 2, 3)]
    assert reduced == pytest.approx([flotation(adhesion=share) for share in (1, 0.75, 0.5)])
    diameters = range(12, 21)
    assert shaft["diameters"] == list(diameters)
    assert shaft["by_diameter_flotation"] == pytest.approx([flotation(each) for each in diameters])
    for state, pressure in {"water": 304.11, "slurry": 346.5}.items():
        assert shaft[f"by_diameter_uplift_{state}"] == pytest.approx([uplift(pressure, b) for b in diameters])


def test_without_answers_the_system_says_that_it_leaves_out_bottom_shear(shaft):
    shaft = shaft.trying({"shear_source": "pasted"})
    pf = PHI(-uplift(346.5))
    assert (shaft["system_poincare"], shaft["system_sum"], *shaft["system_bounds"]) == pytest.approx([pf] * 4)
    assert shaft["system_pf"] == pytest.approx(pf, rel=0.06)
    assert shaft["system_status"].startswith("warning: Bottom shear is left out")
    assert "leaves out bottom shear" in shaft["A5"]


def test_a_safe_shaft_passes_only_with_bottom_shear_checked_and_a_usual_cov(shaft):
    # So narrow that its weight alone holds it down.
    sizes = {"diameter": 10, "plug_thickness": 5}
    narrow = shaft.trying(sizes)
    assert narrow["beta_uplift_slurry"] == pytest.approx(uplift(34.5 * 10.5, 10, 5))
    assert narrow["beta_flotation"] == pytest.approx(flotation(10))
    assert (narrow["check_flotation"], narrow["check"]) == ("UNDECIDED", "INCOMPLETE")
    checked = shaft.trying(sizes | shear_answers(lambda gamma, c, modulus, level: c / 13, 10, 5))
    assert (checked["beta_shear"], checked["check"]) == (pytest.approx(5), "UNDECIDED")
    assert "The COV of c_1" in checked["status_shear"]
    usual = shaft.trying(sizes | {"sd_c_1": 2} | shear_answers(lambda gamma, c, *_: c / 5.5, 10, 5, 2))
    assert (usual["beta_shear"], usual["check"]) == (pytest.approx(5), "PASS")
    assert usual["status"].startswith("ok")


@pytest.mark.parametrize(
    ("model", "words"), [(None, "a model that is not described"), ("1 screen", "1 screen")]
)
def test_pasted_answers_are_not_passed_off_as_the_chosen_screens(shaft, model, words):
    answers = shear_answers(lambda gamma, c, modulus, level: c / 13)
    edited = shaft.trying(answers | {"screens": 2, "shear_description": model})
    assert f"(pasted, for {words}; the choice of screens does not apply)" in edited["A5"]


def test_bottom_shear_shares_its_variables_with_uplift(shaft):
    # Beta is 2, with 0.8 of the SD from the slurry's level and 0.6 from the modulus.
    system = shaft.trying(shear_answers(lambda gamma, c, e, level: 1.2 - 0.08 * (level - 1) + 0.24 * (e - 5)))
    beta, rho = uplift(346.5), 0.8 * 10.5 / math.hypot(10.5, 1.05, 0.875)
    neither = quad(lambda u: NormalDist().pdf(u) * PHI((2 - rho * u) / math.sqrt(1 - rho**2)), -9, beta)[0]
    assert system["beta_shear"] == pytest.approx(2)
    assert (system["system_poincare"], system["system_sum"]) == pytest.approx([PHI(-2) + PHI(-beta)] * 2)
    assert system["system_bounds"] == pytest.approx([1 - neither] * 2, rel=1e-4)
    assert system["system_pf"] == pytest.approx(1 - neither, rel=0.06)
    assert "left out" not in system["system_status"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"diameter": 15}, "differ from the shaft's"),
        ({"mean_c_1": 16}, "do not match the variables"),
    ],
)
def test_faulty_answers_withhold_the_system_rather_than_drop_the_mode(shaft, change, message):
    edited = shaft.trying(shear_answers(lambda gamma, c, modulus, level: c / 13) | change)
    results = [edited[name] for name in ("beta_shear", "system_pf", "system_poincare", "system_sum")]
    assert {*results, *edited["system_bounds"], *edited["system_cases"]} == {"–"}
    assert message in edited["status"]
    assert edited.errors() == []


def test_slurry_above_the_ground_at_a_point_estimate_cannot_earn_a_pass(shaft):
    edited = shaft.trying({"mean_H_L": 0.5})
    assert edited["beta_uplift_slurry"] > 3 > edited["form_beta_uplift_slurry"]
    assert edited["run_beta_uplift_slurry"] == pytest.approx(edited["beta_uplift_slurry"])
    assert edited["check_uplift_slurry"] == "FAIL"
    assert edited["status"].startswith("warning: A mean less its SD is below 0")


def test_with_water_in_the_layer_the_system_drops_the_slurry(shaft):
    edited = shaft.trying({"layer_pressure": "water", "shear_source": "pasted"})
    pf = PHI(-uplift(304.11)) + PHI(-flotation())
    assert edited["system_poincare"] == pytest.approx(pf, rel=1e-5)
    assert edited["system_pf"] == pytest.approx(pf, rel=0.08)
    assert edited["check"] == "INCOMPLETE"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"upper_clay_depth": 30}, "error: H_1 must be at most the depth H."),
        ({"weight": None}, "Enter a number for W in column H."),
    ],
)
def test_a_bad_input_is_named_and_gives_no_result(shaft, change, message):
    edited = shaft.trying(change)
    assert edited["status"] == message
    assert {edited[name] for name in ("check", "system_pf", *(f"beta_{state}" for state in STATES))} == {"–"}
    assert edited.errors() == []
