"""A workbook whose limit state is a VBA function, from its file to the answer: in `calc` and live."""

import io
import runpy
import shutil
from statistics import NormalDist

import numpy as np
import openpyxl
import pytest

from betasheet.formula.compiler import compile_cells
from betasheet.formula.evaluator import Evaluator
from betasheet.formula.reader import Iteration
from betasheet.hosts.file.vba_project import vba_in, vba_of_file
from betasheet.hosts.file.workbook import open_bytes, open_workbook
from betasheet.workbook.recalculate import recalculate
from support.analyses import HEADER
from support.cells import area, cell
from support.live_host import BookHost
from support.settlement import EXAMPLE, INPUTS, PREDICTED, in_cells, samples
from support.vba_functions import with_vba
from support.worked_examples import ROOT

BETA = cell("Check!C22")


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    return runpy.run_path(str(ROOT / "tools" / "write_example.py"))


def test_the_example_is_what_the_tool_writes_and_its_page_shows(tool, tmp_path):
    tool["write"]("settlement", tmp_path / "fresh.xlsm")
    committed, fresh = (open_workbook(path).book for path in (EXAMPLE, tmp_path / "fresh.xlsm"))
    advice = "Out of date. Run: python tools/write_example.py settlement"
    assert (committed.filled, committed.vba()) == (fresh.filled, fresh.vba()), advice
    numbers = {place: value for place, value in fresh.stored.items() if isinstance(value, float)}
    assert {place: committed.stored[place] for place in numbers} == pytest.approx(numbers, rel=1e-3), advice
    assert fresh.stored[cell("Check!A24")].startswith("ok")
    page = (ROOT / "docs" / "reference" / "vba.md").read_text(encoding="utf-8")
    assert f"{fresh.stored[PREDICTED]:.0f} mm" in page
    assert f"{fresh.stored[BETA]:.2f}" in page


def test_the_function_gives_what_the_same_in_cells_does():
    book = open_workbook(EXAMPLE).book
    books = book, in_cells(book)
    ours, theirs = (compile_cells(Evaluator(each, {}), {}, INPUTS, [PREDICTED]).program(0) for each in books)
    np.testing.assert_allclose(ours(samples(500)), theirs(samples(500)), rtol=1e-12)
    first, second = (recalculate(each).book.stored[BETA] for each in books)
    assert first == pytest.approx(second, abs=1e-4)


def live(host, output):
    given = area("Check!C21"), area("Check!A4:E9"), None, output
    return host.call("REL_FORM", *given, caller=area("Check!K1"))


def test_a_live_host_reads_the_saved_file_and_notices_when_that_is_not_what_ran(tool, tmp_path):
    path, book = shutil.copy(EXAMPLE, tmp_path), open_workbook(EXAMPLE).book
    host = BookHost(book, path=path)
    assert live(host, "beta") == [[pytest.approx(book.stored[BETA])]]
    listed = [row[1:] for row in live(host, "trace") if row[0] == "VBA"]
    assert listed == [["Module1, line 5", "Settlement"], ["Module1, line 26", "Strain"]]
    example = tool["settlement"]
    edited = example.MODULE.replace("1000 * dz", "900 * dz")
    (tmp_path / EXAMPLE.name).write_bytes(example.with_module(example.document().to_bytes(), edited))
    assert "Check!C19 shows 164.1" in live(host, "status")[0][0]
    assert "the saved VBA makes it 147.7" in live(host, "status")[0][0]
    host.path = ""
    assert "has not been saved" in live(host, "status")[0][0]


def test_calc_warns_if_a_saved_value_is_not_what_the_translation_gives():
    saved, status = open_workbook(EXAMPLE).book, cell("Check!A24")
    edited = saved.copy()
    edited.put(INPUTS[0], 70.0)
    assert recalculate(edited, stored=saved).book.stored[status].startswith("ok")
    saved.put(PREDICTED, 170.0)
    assert "warning: Check!C19 was saved as 170" in recalculate(saved).book.stored[status]


def test_a_function_keeps_its_name_though_excel_has_taken_it_since(tool):
    workbook, draft = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["=Phi(0)", "=_xlfn.PHI(0)", "=[0]!Phi(1)", "=[1]!Phi(1)", '="Phi(0)"'])
    workbook.save(draft)
    module = "Function Phi(x)\nPhi = x + 30\nEnd Function"
    book = open_bytes(tool["settlement"].with_module(draft.getvalue(), module), "old.xlsm").book
    stored = recalculate(book).book.stored
    found = [stored.get(cell(f"{column}1")) for column in "ABCDE"]
    assert found == [30, pytest.approx(NormalDist().pdf(0)), 31, None, "Phi(0)"]


def test_damage_is_a_reason_and_no_exception(tmp_path):
    assert "damaged" in vba_in(b"\xd0\xcf\x11\xe0" + bytes(600)).unread
    assert "could not be read" in vba_of_file(str(tmp_path / "gone.xlsm")).unread


def test_the_limits_of_iteration_are_kept_by_a_copy():
    book = open_workbook(EXAMPLE).book
    assert book.iteration() is None
    book.iterates = Iteration(7, 0.5)
    assert Evaluator(book.copy(), {}).iteration() == (7, 0.5)


def analysed(source, g, function="REL_FORM", output="beta", **cells):
    """An output for a resistance in C2 of N(10, 0.6), and a load in C3 of N(7, 0.8)."""
    rows = [HEADER, ["res", "normal", 10, 0.6], ["load", "normal", 7, 0.8]]
    calls = {"G1": f'={function}(F1,A1:D3,,"{output}")', "G2": f'={function}(F1,A1:D3,,"status")'}
    book = with_vba(source, {"F1": f"={g}", **calls, **cells}, rows=rows)
    stored = recalculate(book).book.stored
    return stored.get(cell("G1")), stored[cell("G2")]


ROOT_OF = "r = 1\nDo\nlast = r: r = (r + a * a / r) / 2\nLoop Until Abs(r - last) < 0.0001\nF = r - b"


@pytest.mark.parametrize(
    "source",
    [
        "Function F(a, b)\nF = a - b\nEnd Function",
        "Function F(a!, b!) As Single\nF = a / b - 1\nEnd Function",
        "Function F(a!, b!) As Single\nDim r!, last!\n" + ROOT_OF + "\nEnd Function",
        "Function F(a, b)\n" + ROOT_OF + "\nEnd Function",
        "Function F(a, b)\nOn Error GoTo bad\nF = Log(a / b)\nExit Function\nbad: F = -1\nEnd Function",
    ],
    ids=["plain", "single", "single loop", "loop", "handler"],
)
def test_form_finds_the_exact_index(source):
    beta, status = analysed(source, "F(C2,C3)")
    assert (beta, status[:2]) == (pytest.approx(3, abs=2e-3), "ok")


@pytest.mark.parametrize("function", ["REL_FORM", "REL_PF"])
def test_a_refused_line_matters_only_if_a_sample_may_reach_it(function):
    source = 'Function F(a, b)\nIf b < {} Then MsgBox "too small"\nF = a - b\nEnd Function'
    beta, status = analysed(source.format(0), "F(C2,C3)", function)  # over 8 SDs from the mean
    assert (beta, status[:2]) == (pytest.approx(3, abs=0.02), "ok")
    assert "line 2 of Module1 uses MsgBox" in analysed(source.format(5), "IFERROR(F(C2,C3),9)", function)[1]


def test_a_narrow_branch_inside_a_function_is_found():
    source = "Function F(a, b)\nF = a - b\nIf b > 8.6 And b < 8.64 Then F = -1\nEnd Function"
    assert analysed(source, "F(C2,C3)")[0] == pytest.approx(2, abs=1e-2)


def test_a_handler_that_makes_failure_safe_is_a_warning():
    source = "Function F(a, b)\nOn Error Resume Next\nF = 99\nF = Sqr(a - b - 1) + 1\nEnd Function"
    assert "jumps to the safe side" in analysed(source, "F(C2,C3)", "REL_MC", "pf")[1]


def test_sampling_agrees_with_the_closed_form():
    pf, _ = analysed("Function F(a, b)\n" + ROOT_OF + " - 1\nEnd Function", "F(C2,C3)", "REL_MC", "pf")
    assert pf == pytest.approx(NormalDist().cdf(-2), rel=0.1)


@pytest.mark.parametrize(("body", "level"), [("K = x", "ok"), ('K = x + 0 * Range("C3")', "warning")])
def test_a_fixed_call_is_a_warning_only_if_it_may_read_other_cells(body, level):
    book = with_vba(
        f"Function K(x)\n{body}\nEnd Function",
        {"F1": "=C2-C3+H1", "H1": "=K(0)", "G2": '=REL_FORM(F1,A1:D3,,"status")'},
        rows=[HEADER, ["res", "normal", 10, 0.6], ["load", "normal", 7, 0.8]],
    )
    book.put(cell("H1"), 0.0)
    assert recalculate(book).book.stored[cell("G2")].startswith(level)


def test_the_kept_model_follows_edits_of_numbers_texts_and_source():
    def source(sign):
        return (
            f'Function F(a, b, n, s)\nFor i = 1 To n: F = F + 1: Next\nIf s = "x" Then F = F {sign} 0.5\n'
            "Do: k = k + n / 8: Loop Until k > a * 0 + 1\nF = F + k + a - b - 4\nEnd Function"
        )

    for n, text, sign in [(1, "x", "+"), (2, "x", "+"), (2.5, "x", "+"), (2, "y", "+"), (2, "x", "-")]:
        shift = int(n) + (text == "x") * float(f"{sign}0.5") + (8 // n + 1) * n / 8 - 4
        beta, _ = analysed(source(sign), "F(C2,C3,H1,H2)", H1=n, H2=text)
        assert beta == pytest.approx(3 + shift, abs=1e-3)
