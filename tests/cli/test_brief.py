"""`calc --brief`. Unless a test says otherwise, g is R - S with a beta of 3, whose Pf is 1.350e-03."""

import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from betasheet.cli import main

ROOT = Path(__file__).parents[2]
VARIABLES = [("name", "distribution", "mean", "sd"), ("R", "normal", 25, 4), ("S", "normal", 10, 3)]
FORM, PF = '=REL_FORM(F1,A1:D3,,"beta")', '=REL_PF(F1,A1:D3,,"pf")'
BAD_WIDTH = "=GEO_HEAVE_TERZAGHI(40,40,40,300,16,10,-20,16,4)"


@pytest.fixture
def calc(monkeypatch, capsys):
    def command(*words):
        monkeypatch.setattr(sys, "argv", ["betasheet", "calc", *map(str, words)])
        with pytest.raises(SystemExit) as stopped:
            main()
        printed = capsys.readouterr()
        return stopped.value.code, re.sub(r"\s+", " ", printed.out + printed.err), printed.out

    return command


@pytest.fixture
def book(tmp_path):
    def made(*formulas, later=()):
        workbook = openpyxl.Workbook()
        for sheet, calls in ((workbook.active, formulas), (workbook.create_sheet("Later"), later)):
            for row in VARIABLES:
                sheet.append(row)
            for row, formula in enumerate(("=C2-C3", *calls), 1):
                sheet.cell(row, 6, formula)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return made


@pytest.mark.slow
def test_the_basal_heave_example_takes_ten_lines_at_most(calc):
    code, words, printed = calc(ROOT / "workbooks/basal-heave.xlsx", "--brief")
    assert code == 0
    assert len(printed.splitlines()) <= 10
    assert re.search(r"Beta by FORM .* Verified Pf .* Matters most c_ub .* Status ok Not shown", words)


def test_form_is_paired_with_rel_pf_on_any_sheet(calc, book):
    _, words, _ = calc(book(FORM, later=['=REL_PF(Sheet!F1,Sheet!A1:D3,,"pf")']), "--brief")
    assert "Beta by FORM 3.0000 Pf by FORM 1.350e-03" in words
    low, high = map(float, re.search(r"Verified Pf \S+ \(95%: (\S+) to (\S+)\)", words).groups())
    assert 1.2e-3 < low < high < 1.5e-3
    assert "Matters most R 64%, S 36% Status ok" in words  # 16 and 9 parts of 25
    assert "Not shown" not in words


@pytest.mark.parametrize("other", ['=REL_PF(F1,A1:D3,,"pf","limit=5")', '=REL_MC(F1,A1:D3,,"pf")'])
def test_only_rel_pf_on_the_same_problem_verifies(calc, book, other):
    _, words, _ = calc(book(FORM, other), "--brief")
    assert "Verified Pf none" in words.split("Limit state")[1]


def test_a_bound_with_a_warning_is_not_called_verified(calc, book):
    _, words, _ = calc(book('=REL_PF("R-S+1000",A1:D3,,"pf","samples=1000")'), "--brief")
    assert "Verified" not in words
    assert re.search(r"Status (warning|error) \[1\].* \[1\] \1 from REL_PF in Sheet!F2", words)


def test_a_target_gives_a_verdict(calc, book):
    _, words, _ = calc(book(FORM, '=REL_FORM(F1,A1:D3,,"beta","target=3.8")'), "--brief")
    assert re.search(r"Verdict FAIL: beta >= 3.8 is required, and FORM.* gives 3.0000", words)


def test_many_problems_make_a_table(calc, book):
    calls = [f'=REL_FORM("R-S-{less}",A1:D3,,"beta")' for less in (0, 5, 10)]
    code, words, _ = calc(book(*calls, '=REL_FORM("R-T",A1:D3,,"beta")'), "--brief")
    assert re.findall(r"FORM (\d\.\d+) \S+ none R 64% ok", words) == ["3.0000", "2.0000", "1.0000"]
    assert code == 1
    assert "error from REL_FORM in Sheet!F5" in words


def test_an_error_that_is_left_out_is_counted_and_stated(calc, book):
    path = book(FORM, later=[BAD_WIDTH, '=REL_FORM("R-S-5",A1:D3,,"beta")'])
    code, words, _ = calc(path, "--brief")
    assert code == calc(path)[0] == 1
    assert "2.0000" not in words
    assert "Not shown: 2 other results, on the sheet Later." in words
    assert "does not rest on the 1 with an error. Leave out --brief" in words
    assert "error from GEO_HEAVE_TERZAGHI in Later!F2" in words


def test_without_a_probability_the_first_calls_are_the_answer(calc, book):
    _, words, _ = calc(book("=REL_DESIGN(F1,A1:D3,,C2,4)", BAD_WIDTH), "--brief")
    asked = "REL_DESIGN, changing Sheet!C2 for a beta of 4 in Sheet!F1, where failure is g <= 0"
    assert re.search(rf"Sheet!F2 value needed (30|30\.000) \({asked}\)", words)
    assert re.search(r"Sheet!F3 #NUM! \(GEO_HEAVE_TERZAGHI\): error \[1\] \[1\] error from .*-20", words)


def test_cells_that_were_not_calculated_are_told_of(calc, book):
    _, words, _ = calc(book(FORM, "=NO_SUCH_FUNCTION(F2)"), "--brief")
    assert "Sheet!F3: left without a value" in words
    _, words, _ = calc(ROOT / "workbooks/custom.xlsx", "--brief", "--set", "limit=")
    assert "Not calculated" in words


def test_a_workbook_with_no_calls_says_so_and_is_saved(calc, book, tmp_path):
    _, _, printed = calc(book(), "--brief", "-o", tmp_path / "out.xlsx")
    assert printed == f"No cell calls a betasheet function.\nSaved {tmp_path / 'out.xlsx'}\n"


def test_brief_and_json_are_refused_together(calc, book):
    code, words, printed = calc(book(FORM), "--brief", "--json")
    assert (code, printed) == (2, "")
    assert "only one of them" in words


PASSES = '=REL_FORM(F1,A1:D3,,"verdict","target=2")'


@pytest.mark.parametrize(
    ("beside", "later"),
    [
        ([], ['=REL_FORM("R-S-5",A1:D3,,"beta","target=3.8")']),
        (['=REL_FOSM(F1,A1:D3,,"verdict","target=3.8")'], []),
        ([PF, '=REL_PF(F1,A1:D3,,"verdict","target=3.8; seed=1")'], []),
        ([], ['=REL_DESIGN(F1,A1:D3,,C2,3.5,"verdict","target=3.8")']),
        ([], ['=REL_SWEEP(F1,A1:D3,,C2,{25,35},"verdict","target=3.8")']),
        ([f'=REL_FORM(F1,A1:D3,,"verdict","limit={each}; target=2.5")' for each in (1, 2, 5)], []),
    ],
    ids=["other sheet", "other method", "other options", "design", "sweep", "table"],
)
def test_no_fail_is_hidden_beside_a_pass(calc, book, beside, later):
    code, words, _ = calc(book(PASSES, *beside, later=later), "--brief")
    assert code == 0
    assert "Verdict PASS" in words
    assert words.count("FAIL") == 1


def test_a_pass_that_a_more_exact_method_contradicts_is_undecided(calc, book):
    # SORM sees the curve, whose curvature of 0.06 raises pf by 1 / sqrt(1 - 3 * 0.06), to a beta of 2.97.
    g = '"R-S-0.15*(0.6*(R-25)/4+0.8*(S-10)/3)^2"'
    path = book(f'=REL_FORM({g},A1:D3,,"verdict","target=2.99")', f'=REL_SORM({g},A1:D3,,"beta")')
    assert "PASS" in calc(path)[1]
    _, words, _ = calc(path, "--brief")
    assert "Verdict UNDECIDED" in words
    assert "PASS" not in words


def test_problems_are_told_apart_by_their_limits_or_else_their_cells(calc, book):
    calls = [f'=REL_FORM("R-S",A1:D3,,"beta","limit={limit}")' for limit in (5, 10)]
    calls += [f'=REL_FORM("R-S",A1:D3,{{1,{r};{r},1}},"beta")' for r in (0.2, 0.5)]
    _, words, _ = calc(book(*calls), "--brief")
    assert "R-S g <= 5 FORM 2.0000" in words
    assert "R-S g <= 10 FORM 1.0000" in words
    assert re.findall(r"R-S, called in Sheet!(F\d) g <= 0", words) == ["F4", "F5"]


def test_observed_rows_are_counted_in_the_heading(calc, book):
    table = '{"name","distribution","mean","sd","cell";"R","normal",25,4,"";"seen","observed",25,4,"R"}'
    _, words, _ = calc(book(f'=REL_FORM("R-15",{table},,"beta")'), "--brief")
    assert "Failure is g <= 0, given 1 observed row. Beta by FORM 3.5355" in words  # 10 / sqrt(8)


def test_percentiles_are_shown_with_their_probabilities(calc, book):
    _, words, _ = calc(book(FORM, "=REL_PERCENTILE(F1,A1:D3,,{0.1587,0.5,0.8413})"), "--brief")
    shown = re.search(r"percentile {(.*?)} \(REL_PERCENTILE of Sheet!F1 at {0.1587, 0.5, 0.8413}\)", words)
    assert list(map(float, shown[1].split(","))) == pytest.approx([10, 15, 20], abs=0.2)


def test_a_warning_that_several_calls_share_is_printed_once(calc, book):
    calls = [f'=REL_FORM("R-S-{less}",A1:D3,,"beta","target=0.001")' for less in (0, 5)]
    _, words, _ = calc(book(*calls), "--brief")
    assert words.count("looks like a pf") == 1
    assert words.count("Status warning [1]") == 2


@pytest.mark.parametrize(("limit", "says"), [("0", "does not rest"), ("Later!F2", "may rest")])
def test_it_says_whether_the_answer_rests_on_a_warning_that_is_left_out(calc, book, limit, says):
    warned = '=REL_PERCENTILE("R-S",A1:D3,,0.0001,,"samples=1000")'
    _, words, _ = calc(book(f'=REL_FORM(F1,A1:D3,,"beta","limit="&{limit})', later=[warned]), "--brief")
    assert f"The answer above {says} on the 1 with a warning." in words


@pytest.mark.slow
def test_the_short_answer_loads_nothing_that_draws_the_report():
    script = "import sys, betasheet.cli.brief; sys.exit(bool({'jinja2', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
