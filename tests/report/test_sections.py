"""What the report says. res - load has mean 3 and SD 1, so beta is 3 and pf is 1.350e-03."""

from dataclasses import replace

import pytest

from betasheet.reliability.functions import common
from betasheet.report.page import render
from betasheet.report.subject import Subject
from betasheet.sheet.output import Output, columns
from betasheet.workbook.catalogue import CATALOGUE
from betasheet.workbook.conventions import TEMPLATE_MARK
from betasheet.workbook.recalculate import recalculate
from betasheet.workbook.summarise import named_cells, summarise
from support.analyses import HEADER, MARGIN_OF_THREE
from support.cells import book_of, cell
from support.reports import messages, report_of, report_on, rows_of, texts

FORM = '=REL_FORM("res-load",A1:D3,,"beta")'
MARKED = {TEMPLATE_MARK: '"custom"'}
LOADS = [HEADER, ["R", "normal", 150, 15], ["L", "normal", 100, 20]]
pytestmark = pytest.mark.usefixtures("without_drawing")


def test_calls_on_one_problem_are_one_analysis_with_the_cells_numbers():
    calls = {
        "F1": "=C2-C3",
        "F2": '=2*REL_FORM(F1,A1:D3,,"beta")',
        "F3": '=REL_FORM(F1,A1:D3,,"status")',
        "F4": '=REL_MC(F1,A1:D3,,"pf","samples=50000; seed=7")',
        "F5": '=REL_FOSM(F1,A1:D3,,"sd")',
        "F6": '=REL_FORM(F1,A1:D3,,"beta","limit=1")',
    }
    page = report_of(**calls)
    assert texts(page, "//tr[@class='group']") == [
        "1. Sheet!F1 Failure is g ≤ 0.",
        "2. Sheet!F1 Failure is g ≤ 1.",
    ]
    form, sampled, fosm, other = rows_of(page, "summary")
    assert form == ["FORM (REL_FORM)", "3.0000", "1.350e-03", "", "ok"]
    assert (fosm[1], other[1]) == ("3.0000", "2.0000")
    pf = recalculate(book_of(calls, rows=MARGIN_OF_THREE)).book.stored[cell("F4")]
    low, high = map(float, sampled[3].split(" to "))
    assert low < float(sampled[2]) == pytest.approx(pf, rel=1e-3) and pf < high
    assert "seed 7" in page.text_content()
    assert "Sheet!F2 goes on to give 6" in page.text_content()
    assert ["res", "8.9200", "-1.8000", "0.6000", "0.3600", "0.89200", "0.3600"] in [
        row[:7] for row in rows_of(page, "section-1")
    ]
    assert ["1", "FORM (REL_FORM)", "Sheet!F2, F3"] in [row[:3] for row in rows_of(page, "appendix")]
    assert texts(page, "//p[contains(@class,'banner')]") == ["No errors and no warnings."]


def test_errors_come_first_and_a_failed_call_shows_no_number():
    page = report_of(
        F1='=REL_FORM("res/load",A1:D3,,"beta")',
        F2='=REL_FORM("res-lod",A1:D3,,"beta")',
        F3='=REL_FOSM("res/load",A1:D3,,"beta","strict=yes")',
    )
    assert [message.split()[0] for message in messages(page)][:3] == ["error", "error", "warning"]
    assert "looks like a factor of safety" in messages(page)[2]
    assert texts(page, "//p[contains(@class,'banner')]")[0].startswith("2 errors.")
    assert rows_of(page, "summary")[1:] == [
        ["FOSM (REL_FOSM)", "No result", "error"],
        ["FORM (REL_FORM)", "No result", "error"],
    ]
    assert "Variables, from Sheet!A1:D3: as in section 1." in texts(page, "//*[@id='section-2']//p")


def test_a_sample_with_no_failure_is_shown_as_a_bound():
    (row,) = rows_of(report_of(F1='=REL_MC("res-load+9",A1:D3,,"pf","samples=1000")'), "summary")
    assert (row[1][0], row[2][0], row[4]) == ("≥", "≤", "warning")


def test_inputs_have_their_parameters_units_cells_and_measure():
    rows = [
        [*HEADER, "Truncate min", "Unit"],
        ["a", "normal", 0, 1, 0, "kPa"],
        ["b", "lognormal", 10, 2],
        ["k", "constant", 4],
    ]
    call = '=REL_FORM("b-a-k",A1:E4,H1:J3,"beta","correlation=spearman")'
    page = report_of(rows, H2=0.5, H1=1, I2=1, J3=1, L1=call)
    a, b, k, pair = rows_of(page, "section-1")[:4]
    # The half normal has mean sqrt(2/pi), and Spearman's 0.5 is 2 sin(pi/12) between normals.
    assert a[:4] == ["a", "kPa", "truncated normal", "0.797885"]
    assert a[6:] == ["mean 0, SD 1, cut below 0"]
    assert ["1", "3 rows", "a in Sheet!A2, b in Sheet!A3, k in Sheet!A4"] in rows_of(page, "appendix")
    assert (b[6], k[2:4]) == ("λ 2.283, ζ 0.19804", ["constant", "4"])
    assert pair == ["a", "b", "0.5", "0.5176"]
    assert "Spearman" in page.text_content()


@pytest.mark.parametrize("filled_down", [True, False])
def test_a_thousand_cells_are_cut_to_a_page(filled_down):
    chain = {f"H{row}": f"=H{row - 1}+{0 if filled_down else f'0*{row}'}" for row in range(2, 1001)}
    call = '=REL_FORM(F1,A1:D3,,"beta")'
    page = report_of(H1="=C2*K2", K2="=K1/2", J1="factor", K1=2, F1="=H1000-C3", F2=call, **chain)
    rows = rows_of(page, "section-1")
    assert len(rows) < 60
    assert ["Sheet!K2", "", "=K1/2", "1"] in rows
    assert ["Sheet!K1", "“factor”", "2"] in rows
    filled = ["Sheet!H2:H1000", "", "=H1+0 (and so on down 999 rows)", ""]
    assert (filled if filled_down else ["… 960 rows left out …"]) in rows


def test_a_system_lists_its_parts_and_draws_the_one_that_governs():
    page = report_of(F1="res-load+1", F2="res-load", F3='=REL_SYSTEM(F1:F2,A1:D3,,"pf")')
    assert ["g1", "Sheet!F1", "3.167e-05", "", ""] in rows_of(page)
    assert ["g2", "Sheet!F2", "1.350e-03", "", "governs"] in rows_of(page)
    assert "any part of a series system" in page.text_content()
    assert "governs, alone: Sheet!F2" in page.text_content()
    assert "for these figures alone, at β = 3.0000" in page.text_content()


def test_a_design_is_drawn_at_its_value_and_a_sweep_keeps_its_good_points():
    page = report_of(
        F1='=REL_DESIGN("res-load",A1:D3,,C2,3.8)',
        G1=0.6,
        G2=-1,
        H1='=REL_SWEEP("res-load",A1:D3,,D2,G1:G2)',
        J1=9,
        J2=11,
        K1=6,
        K2=7,
        M1='=REL_SWEEP("res-load",A1:D3,,C2,J1:J2,"beta",,C3,K1:K2)',
    )
    assert rows_of(page, "summary")[0][1] == "β = 3.8 needs mean of res = 10.800"
    assert "mean of res (Sheet!C2)" in page.text_content()
    assert "at the value needed, Sheet!C2 = 10.800" in page.text_content()
    rows = [[text.removesuffix(".0000") for text in row] for row in rows_of(page)]
    assert all(row in rows for row in (["0.6", "3"], ["-1", "#VALUE!"], ["9", "3", "2"], ["11", "5", "4"]))
    assert "At D2 = -1" in messages(page)[0]


def test_external_runs_stand_beside_their_answers():
    answers = {"F1": 2.8, "F2": 4.4, "F3": 1.6, "F4": 3.2}
    calls = {"E9": "=REL_PEM_POINTS(A1:D3)", "G1": '=REL_PEM_RESULTS(F1:F4,A1:D3,,"beta","limit=0")'}
    page = report_of(**answers, **calls)
    assert rows_of(page, "summary") == [
        ["Point estimates (REL_PEM_RESULTS)", "3.0000", "1.350e-03", "", "ok"]
    ]
    assert ["2", "10.6", "6.2", "0.25", "4.4"] in rows_of(page)
    page = report_of(**{**answers, "F2": None}, **calls)
    assert ["2", "10.6", "6.2", "0.25", "missing"] in rows_of(page)
    assert "Run 2 has no result" in messages(page)[0]


def test_listed_runs_join_the_point_estimates_and_a_verdict_comes_first():
    calls = {"E9": "=REL_PEM_POINTS(A1:D3)", "G1": '=REL_PEM("res-load",A1:D3,,"beta")'}
    page = report_of(names={"verdict": "Sheet!$G$2"}, G2='=IF(G1<3.8,"fails","meets")', **calls)
    assert len(rows_of(page, "summary")) == 1
    assert ["2", "10.6", "6.2", "0.25"] in rows_of(page, "appendix")
    assert rows_of(page, "required") == [["verdict", "fails"]]


def test_solve_and_search_rows_are_described_and_have_design_values():
    rows = [
        [*HEADER, "Min", "Max", "x", "Residual"],
        ["res", "normal", 10, 0.6, None, None, 10],
        ["load", "normal", 7, 0.8, None, None, 7],
        ["y", "solve", None, None, 0, 30, 1, "=J1"],
        ["t", "search", None, None, 0, 5, 1],
    ]
    page = report_of(rows, J1="=G4-G2", J2="=G4-G3+(G5-2)^2", J3='=REL_FORM(J2,A1:H5,,"beta")')
    assert "between 0 and 30, makes Sheet!J1 zero" in page.text_content()
    assert "between 0 and 5, takes the value that is worst for g" in page.text_content()
    assert ["y", "8.9200"] in [row[:2] for row in rows_of(page)]
    assert not page.xpath("//figure[@class='missing']")


def test_geotechnical_calls_show_their_arguments_and_hidden_errors():
    call = "GEO_HEAVE_TERZAGHI(40,40,40,300,16,10,{},16,4)"
    page = report_of((), A1=20, B1="=" + call.format("A1"), B2=f"=IFERROR({call.format(-1)},0)")
    good = rows_of(page, "section-1")[0]
    width = 20 / 2**0.5
    assert float(good[2]) == pytest.approx((5.7 * 40 * width + 2000) / (266 * width), abs=1e-4)
    assert "B 20; H 16" in good[1]
    assert "is -1, but must be" in messages(page)[0]


def test_calls_held_back_and_a_sheets_own_checks_are_in_the_summary():
    gated = '=IF(H1="complete",REL_FORM("res-load",A1:D3,,"status"),H1)'
    page = report_of(names={"input_check": "Sheet!$H$1", **MARKED}, H1='="Enter the width."', F1=gated)
    assert messages(page) == ["not calculated The workbook holds back its calls. Enter the width. Sheet!H1"]
    page = report_of(H1='="Enter the depth."', F1=gated, F2=FORM, F3='="error: old answers"', F4="=1/0")
    assert messages(page) == [
        "error The sheet says: old answers Sheet!F3",
        "warning A formula gives #DIV/0!. Sheet!F4",
        "not calculated Enter the depth. Sheet!F1",
    ]
    assert "No betasheet function was called" in report_of().text_content()


@pytest.mark.parametrize(
    ("source", "marked", "is_told"), [("study", MARKED, False), ("pasted", MARKED, True), ("study", {}, True)]
)
def test_a_route_that_a_template_does_not_use_is_not_held_back(source, marked, is_told):
    cells = {
        "Output!A1": '=IF(Sheet!H2="complete",REL_FORM("res-load",Sheet!A1:D3,,"status"),Sheet!H2)',
        "G1": '="complete"',
        "H1": source,
        "H2": "Paste the answers.",
        "H3": '=IF(H1="pasted",Output!A1&" (Shear)","ok: from the study.")',
    }
    told = ["not calculated Paste the answers. Output!A1"]
    assert messages(report_of(names={"input_check": "Sheet!$G$1", **marked}, F1=FORM, **cells)) == (
        told if is_told else []
    )


def test_kept_cleared_and_stale_cells_are_warnings():
    book = book_of({"F1": FORM, "G1": "=THEIRS(1)", "G2": "=THEIRS(2)"}, rows=MARGIN_OF_THREE)
    book.put(cell("G1"), 5.0)
    book.put(cell("F1"), 2.5)
    kept, cleared, stale = messages(report_on(book))
    assert kept.endswith("kept, and is not checked. Sheet!G1")
    assert cleared.endswith("without a value. Sheet!G2")
    assert "saved with other results" in stale


def test_a_failed_check_comes_first_and_no_named_conclusion_is_dropped():
    long = "The design does not meet the target. " * 3
    cells = {"G1": '="FAIL"', "G2": '="completely unsafe"', "G3": f'="{long}"', "G4": '="complete"'}
    names = {"check": "Sheet!$G$1", "view": "Sheet!$G$2", "why": "Sheet!$G$3", "input_check": "Sheet!$G$4"}
    names |= MARKED
    page = report_of(names=names, F1=FORM, **cells)
    assert rows_of(page, "required") == [["check", "FAIL"]]
    assert page.xpath("//p[@class='conclusion fail']")
    assert [row[2] for row in rows_of(page, "appendix")[-3:]] == ["FAIL", "completely unsafe", long.strip()]
    assert not rows_of(report_of(names=names, F1=FORM, **{**cells, "G1": '="PASS"'}), "required")


def test_a_status_that_a_front_sheet_repeats_is_one_warning():
    page = report_of(F1=FORM, G1='="warning: Shear is left out."', G2='=G1&" (System sheet)"')
    assert messages(page) == ["warning The sheet says: Shear is left out. Sheet!G1, G2"]


@pytest.mark.parametrize(
    "call", ['REL_SYSTEM(F1:F3,A1:D3,,"pf")', 'REL_DESIGN(F1:F3,A1:D3,,C2,2,,"method=system")']
)
def test_an_empty_cell_in_a_system_does_not_shift_its_parts(call):
    page = report_of(LOADS, F2="=C2-C3", F3="=C2-100", H1=f"={call}")
    assert "governs, alone: Sheet!F2" in page.text_content()
    assert messages(page) == []
    if call.startswith("REL_SYSTEM"):
        # The two betas are 50 / 25 and 50 / 15.
        assert ["g2", "Sheet!F2", "0.02275", "", "governs"] in rows_of(page)
        assert ["g3", "Sheet!F3", "4.291e-04", "", ""] in rows_of(page)


@pytest.mark.parametrize("names", [{}, {"cure_check": "Sheet!$B$7"}, {"cure_check": "Sheet!$B$7", **MARKED}])
def test_a_users_cell_that_says_complete_is_a_part_of_the_model(names):
    cells = {"B6": 31, "B7": '=IF(B6>=28,"complete","curing")', "F1": '=C2*IF(B7="complete",1,0.7)-C3'}
    rows = rows_of(report_of(LOADS, names, F2='=REL_FORM(F1,A1:D3,,"beta")', **cells))
    assert ["Sheet!B6", "", "31"] in rows
    assert [row[2:] for row in rows if row[0] == "Sheet!B7"] == [[cells["B7"], "complete"]]
    assert (["cure_check", "Sheet!B7", "complete"] in rows) == bool(names)


def test_an_output_that_a_method_gains_is_reported_with_no_more_work(monkeypatch):
    function = CATALOGUE["REL_FORM"]
    monkeypatch.setitem(function.outputs, "reach", Output("reach of g", "How far.", unit="kPa"))
    monkeypatch.setitem(function.outputs, "pairs", Output("pairs", "Two.", columns=columns("near", "far")))
    more = {"numbers": {"beta": 3.0, "reach": 1.25}, "grids": {"pairs": lambda: [[7, 8]]}}
    monkeypatch.setattr(
        common,
        "every_row",
        lambda model, findings: replace(findings, by_variable={}, later_by_variable={}, **more),
    )
    page = report_of(F1=FORM)
    assert "Reach of g 1.2500 kPa." in page.text_content()
    assert ["7", "8"] in rows_of(page)
    assert texts(page, "//*[@id='section-1']//th")[-2:] == ["near", "far"]


def test_sorm_lists_its_curvatures():
    # In standard space this is the parabola u = 3 + 0.1 v^2, whose curvature is 0.2.
    rows = [HEADER, ["u", "normal", 0, 1], ["v", "normal", 0, 1]]
    page = report_of(rows, F1='=REL_SORM("3-u+0.1*v^2",A1:D3,,"pf")')
    (curvature,) = (row[1] for row in rows_of(page) if row[0] == "κ1")
    assert float(curvature) == pytest.approx(0.2, rel=1e-3)


def test_control_characters_in_cells_do_not_reach_the_page():
    marks = "\x1b\x07\x00\x7f\x9b\u202e\u2066\ufffe"
    rows = [[*MARGIN_OF_THREE[0], "Unit"], [f"res{marks}", "normal", 10, 0.6, marks], MARGIN_OF_THREE[2]]
    cells = {"G1": f"margin{marks}", "H1": f'=C2-C3+0*LEN("{marks}")', "H2": '=REL_FORM(H1,A1:E3,,"beta")'}
    book = book_of({**cells, "H3": f'="warning: {marks}"'}, rows=rows)
    done = recalculate(book)
    made = render(Subject(f"a{marks}.xlsx", done.book, summarise(done), named_cells(done.book), book))
    assert not made.is_incomplete
    assert "<figcaption" in made.html
    assert set(marks).isdisjoint(made.html)
