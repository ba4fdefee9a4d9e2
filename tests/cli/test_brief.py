"""`calc --brief`. Unless a test says otherwise, g is R - S with a beta of 3, whose Pf is 1.350e-03."""

import re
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
    assert re.search("Status (warning|error) from REL_PF in Sheet!F2", words)


def test_a_target_gives_a_verdict(calc, book):
    _, words, _ = calc(book(FORM, '=REL_FORM(F1,A1:D3,,"beta","target=3.8")'), "--brief")
    assert "Verdict FAIL by REL_FORM, against a target beta of 3.8" in words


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
    assert "Not shown: 2 other results, 1 with an error. Leave out --brief" in words
    assert "error from GEO_HEAVE_TERZAGHI in Later!F2" in words


def test_without_a_probability_the_first_calls_are_the_answer(calc, book):
    _, words, _ = calc(book("=REL_DESIGN(F1,A1:D3,,C2,4)", BAD_WIDTH), "--brief")
    assert re.search(r"Sheet!F2 value needed (30|30\.000) \(REL_DESIGN, changing Sheet!C2\)", words)
    assert re.search(r"Sheet!F3 #NUM! \(GEO_HEAVE_TERZAGHI\) error: .*-20", words)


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
