import pytest
from scipy.special import ndtr, ndtri

from support.plug import flow_form, flow_pf, true_pf

pytestmark = pytest.mark.slow

STATES = ("overall_uplift", "plug_uplift", "structural", "piping", "flow")
DASH = "–"


@pytest.fixture(scope="module")
def plug(new):
    return new("bottom-plug")


def results(book, prefix, states=STATES):
    return [book[f"{prefix}_{state}"] for state in states]


def test_table_4_where_the_paper_can_be_reproduced(plug):
    assert results(plug, "fs", (*STATES[:3], "flow")) == pytest.approx([1.315, 2.341, 1.622, 1.959], abs=5e-4)
    assert results(plug, "fosm", STATES[:3]) == pytest.approx([3.969, 8.705, 5.355], abs=5e-4)
    assert plug["beta_flow"] == pytest.approx(0.597, abs=5e-4)
    sampled = results(plug, "pf", ("overall_uplift", "structural", "flow"))
    assert sampled == pytest.approx([6.35e-5, 7.06e-7, 0.245], rel=0.05)
    assert plug.errors() == []


def test_table_4_as_recomputed(plug):
    assert results(plug, "beta") == pytest.approx([3.8670, 5.8819, 4.9351, 4.9056, 0.5967], abs=1e-4)
    piping_and_flow = [plug["fs_piping"], plug["fosm_piping"], plug["fosm_flow"]]
    assert piping_and_flow == pytest.approx([12.979, 7.1137, 0.2074], rel=3e-4)


def test_table_5(plug):
    assert plug["importance_flow"] == pytest.approx([0.12, 0.88], abs=0.005)
    # Plug uplift is linear, so each importance is a share of the margin's variance.
    variances = [(1 * 6.77 * 25) ** 2, (1.5 * 3.47 * 25) ** 2, (180 * 2 * 3.47) ** 2]
    assert plug["importance_plug_uplift"] == pytest.approx([each / sum(variances) for each in variances])


@pytest.mark.parametrize(("h_jg", "h_s", "width"), [(3.47, 6.77, 25), (2.5, 5.5, 26), (8, 10, 15)])
def test_the_true_pf_agrees_with_quadrature(plug, h_jg, h_s, width):
    book = plug.trying({"h_jg": h_jg, "h_s": h_s, "width": width})
    expected = true_pf(h_jg, h_s, width)
    assert results(book, "pf") == pytest.approx(list(expected.values()), rel=0.06, abs=0)
    # Flow shares no variable with the other four, whose pf lies between their largest and their sum.
    flow, others = expected.pop("flow"), expected.values()
    low, high = (flow + (1 - flow) * pf for pf in (max(others), sum(others)))
    assert 0.96 * low < book["pf_system"] < 1.04 * high
    # The thick plug fails only in tails where a normal friction or strength has passed zero.
    assert " clips " in book["status"] if h_jg == 8 else book["status"].startswith("ok")


def test_flow_governs_and_fails_as_the_paper_finds(plug):
    assert (plug["governing"], plug["verdict"]) == ("Flow (TFR)", "fails")
    assert results(plug, "verdict") == ["meets"] * 4 + ["fails"]


def test_the_state_furthest_from_its_tolerable_pf_governs(plug):
    book = plug.trying({"h_jg": 8, "h_s": 2.5, "width": 25})
    assert book["pf_flow"] > book["pf_overall_uplift"]
    assert (book["verdict_flow"], book["verdict_overall_uplift"]) == ("meets", "fails")
    assert book["governing"] == "Overall uplift (UPL-1)"


def test_a_higher_water_table_with_the_old_head_is_a_warning(plug):
    assert plug.trying({"h_w": 14})["status"].startswith("warning: the head lost")


def test_a_plug_at_formation_level_fails_by_piping_and_says_why(plug):
    book = plug.trying({"h_s": 0, "h_jg": 6, "width": 10})
    expected = true_pf(6, 1e-9, 10) | {"piping": ndtr(0.11 / 0.04)}
    assert results(book, "pf") == pytest.approx(list(expected.values()), rel=0.06, abs=0)
    assert book["status_beta_plug_uplift"].startswith("ok")
    assert book["status"].startswith("warning: Piping, true pf. With h_s = 0 no soil covers the grout")
    assert (book["verdict"], book["governing"]) == ("fails", "Piping (HYD)")
    assert (book["h_jg_needed"], book["governs_thickness"]) == (DASH, "Piping (HYD)")
    enough, less = (true_pf(6, book["h_s_needed"] - cut, 10)["piping"] for cut in (0, 0.1))
    assert enough < 7.2e-5 < less
    assert f"It needs an h_s of {book['h_s_needed']:g} m" in book["status_h_jg_needed"]


def test_doubtful_figures_show_a_warning(plug):
    assert [status[:2] for status in results(plug, "status_fosm")] == ["ok"] * 4 + ["wa"]
    assert plug["F8:F12"] == ["ok", "ok", "warning", "ok", "ok"]
    assert "negative in 25% of samples" in plug["remarks"]


@pytest.mark.parametrize(("case", "omega"), [(1, 0.02), (2, 0.03), (3, 0.04)])
def test_figures_4_and_5(plug, case, omega):
    betas, shares = zip(*(flow_form(h_jg, omega) for h_jg in plug["thicknesses"]), strict=True)
    assert plug[f"sweep_beta_{case}"] == pytest.approx(betas, abs=1e-5)
    assert plug[f"sweep_importance_k_perm_{case}"] == pytest.approx(shares, abs=1e-4)
    assert flow_form(plug[f"h_jg_needed_{case}"], omega)[0] == pytest.approx(-ndtri(0.05), abs=0.01)


def test_the_thickness_needed_is_the_papers_5_to_9_metres(plug):
    assert [round(plug[f"h_jg_needed_{case}"]) for case in (1, 3)] == [5, 9]
    assert flow_form(plug["h_jg_needed"] - 0.01)[0] < -ndtri(0.05) < flow_form(plug["h_jg_needed"])[0]
    assert (plug["governs_thickness"], plug["status_h_jg_needed"][:3]) == ("Flow (TFR)", "ok:")
    assert plug["pf_at_h_jg_needed"] == pytest.approx(flow_pf(plug["h_jg_needed"]), rel=0.06)


def test_the_thickness_needed_meets_uplift_where_flow_needs_less(plug):
    book = plug.trying({"h_s": 2.5})
    needed = book["h_jg_needed"]
    assert (book["governs_thickness"], book["status_h_jg_needed"][:3]) == ("Overall uplift (UPL-1)", "ok:")
    *ultimate, flow = true_pf(needed, 2.5, 25).values()
    assert max(ultimate) < 7.2e-5 < true_pf(needed - 0.15, 2.5, 25)["overall_uplift"]
    assert flow < 0.05


@pytest.mark.further
@pytest.mark.parametrize(
    ("changes", "governs"),
    [
        ({"mean_q_u": 800, "sd_q_u": 160}, "Structural (STR)"),
        ({"mean_c_jg": 130, "sd_c_jg": 26}, "Plug uplift (UPL-2)"),
        ({"distribution_k_perm": "Lognormal", "distribution_Omega": "Lognormal"}, "Flow (TFR)"),
        ({"thickness_least": 9}, "The least thickness"),
    ],
)
def test_the_first_sheet_accepts_the_thickness_needed(plug, changes, governs):
    book = plug.trying(changes)
    assert book["governs_thickness"] == governs
    assert plug.trying(changes | {"h_jg": book["h_jg_needed"]})["verdict"] == "meets"


@pytest.mark.further
def test_no_thickness_is_given_if_none_in_range_is_enough(plug):
    assert true_pf(7.5, 2.5, 25)["overall_uplift"] > 7.2e-5
    book = plug.trying({"h_s": 2.5, "thickness_most": 7.5})
    assert (book["h_jg_needed"], book["governs_thickness"]) == (DASH, "Overall uplift (UPL-1)")
    assert book["status_h_jg_needed"].startswith("warning: no thickness in range is enough. Overall uplift")


def test_the_papers_figures_go_with_its_inputs(plug):
    assert plug.trying({"tolerable_pf_flow": 0.07})["C7:C8"] == ["paper", 1.315]
    book = plug.trying({"t_wall": 0.9})
    printed = ("C7:C12", "E7:E12", "K7:K12", "Limit states!L5:M8", "Untreated area!F16:F22")
    assert {value for area in printed for value in book[area]} == {""}
    texts = [str(value) for sheet in plug.book.worksheets[:5] for value in book[f"{sheet.title}!A1:P60"]]
    assert [text for text in texts if "paper" in text.lower() or "(Table" in text or "(Fig" in text] == []


def test_a_lognormal_permeability(plug):
    book = plug.trying({"distribution_k_perm": "Lognormal"})
    assert book["pf_flow"] == pytest.approx(flow_pf(3.47, lognormal=True), rel=0.02)
    assert not book["remarks"]


def test_the_simulated_omega_is_the_papers_and_can_feed_the_analysis(plug):
    assert plug["omega_of_papers_columns"][1::3] == pytest.approx([0.02, 0.04], abs=0.002)
    book = plug.trying({"mean_Omega": "=omega_simulated", "sd_tilt": 0.3})
    assert book["omega_simulated"] > 0.04
    assert book["beta_flow"] == pytest.approx(flow_form(3.47, book["omega_simulated"])[0], abs=1e-5)
    assert book["status"].startswith("ok")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"h_w": 16}, "error: h_w cannot be more than h_exc"),
        ({"width": 0}, "error: width in column C must be above 0"),
        ({"h_s": "thick"}, "error: h_s in C17 must be a number."),
        ({"h_s": None}, "Enter a number for h_s"),
        ({"sd_q_u": -1}, "error: the SD of q_u"),
        ({"mean_Omega": 3}, "error: the means of n and Omega are shares"),
    ],
)
def test_a_bad_input_is_named_and_leaves_no_result(plug, changes, message):
    book = plug.trying(changes)
    assert book["status"].startswith(message)
    assert {*results(book, "pf"), book["pf_system"], book["h_jg_needed"], book["verdict"]} == {DASH}
    assert book.errors() == []


def test_the_blank_workbook_asks_for_its_inputs(new):
    assert new("bottom-plug", blank=True)["status"].startswith("Enter the dimensions")
