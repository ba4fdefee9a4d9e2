"""What the report calls cells, limit states and fits, and the symbols that it explains."""

import pytest

from betasheet.report.labels import Labels
from support.analyses import HEADER, calculated
from support.cells import book_of, cell
from support.reports import report_of, rows_of, texts

pytestmark = pytest.mark.usefixtures("without_drawing")
LAYERS = [
    ["Layer", "h", "POP", "CR"],
    [None, "m", "kPa", "-"],
    ["Clay", 2, 20, 0.2],
    [None, 3, "n/a", 0.3],
    ["Peat", 1, 15, 0.4],
    ["Total", None, None, 0.9],
]


@pytest.mark.parametrize(
    ("rows", "address", "label"),
    [
        (LAYERS, "B3", "Clay, h (m)"),
        (LAYERS, "D4", "CR"),
        (LAYERS, "C5", "Peat, POP (kPa)"),
        (LAYERS, "D6", "Total, CR"),
        ([["z"], [1], [2]], "A3", "z"),
        ([["Input", "Value", "Unit"], ["Height", 4, "m"]], "B2", "Height"),
        ([["Job", "26-114"], ["Height", 4], [None, 5]], "B3", ""),
        ([["z", "N"], [1, 10], [2, "refusal"], [3, 30]], "B4", ""),
        ([["Load", 20, "kPa", 7]], "D1", ""),
        ([["Mean", "SD", None, 7], [1, 2]], "D1", ""),
        ([["Height", None, 7]], "C1", "Height"),
    ],
)
def test_a_label_is_of_the_row_and_the_column_and_is_left_out_if_in_doubt(rows, address, label):
    assert Labels(book_of(rows=rows)).of(cell(address)) == label


def test_limit_states_and_their_system_are_titled_by_their_labels():
    cells = {"A6": "Sliding:", "B6": "=C2-C3", "A7": "Bearing", "B7": "=C2-6", "A9": "=B6", "B9": "=B7"}
    page = report_of(**cells, H11='=REL_FORM(B6,A1:D3,,"beta")', H12='=REL_SYSTEM(A9:B9,A1:D3,,"pf")')
    assert texts(page, "//h2")[2:4] == ["1. Sliding (Sheet!B6)", "2. System: Sliding; Bearing"]
    assert ["g2", "Bearing (Sheet!B9)"] in [row[:2] for row in rows_of(page)]


def test_the_formulas_and_inputs_of_a_table_take_its_headers():
    cells = {"A6": "h", "B6": "load", "F9": "=C2-SUM(B7:B9)", "H11": '=REL_FORM(F9,A1:D3,,"beta")'}
    for row in (7, 8, 9):
        cells |= {f"A{row}": 0.3, f"B{row}": f"=A{row}*$C$3"}
    found = [row[:2] for row in rows_of(report_of(**cells))]
    assert ["Sheet!B7:B9", "“load”"] in found and ["Sheet!A8", "“h”"] in found


def fit_of(headers, output="mean", options=""):
    """The report on six tests, one in each metre of depth."""
    rows = [*([None, each] for each in headers), *([z, v] for z, v in enumerate([22, 15, 18, 25, 12, 20], 1))]
    last = len(rows)
    return report_of(rows, E1=f'=INDEX(REL_FIT(B1:B{last},A1:A{last},,"{output}","{options}"),1,1)')


@pytest.mark.parametrize(
    ("headers", "output", "options", "name"),
    [
        (["Cc/(1+e0)", "-"], "mean", "", "Cc/(1+e0)"),
        (["cv", "m2/yr"], "mean", "", "cv (m2/yr)"),
        (["POP", "kPa"], "variables", "", "POP (kPa), as x"),
        (["POP", "kPa"], "mean", "name=x", "x"),
        ([], "mean", "", "x"),
    ],
)
def test_a_fit_with_no_name_is_called_by_its_header(headers, output, options, name):
    page = fit_of(headers, output, options)
    assert texts(page, "//h2")[2] == f"1. Site data: {name}"
    assert rows_of(page, "section-1")[0][0] == name
    assert rows_of(page, "summary")[0][1].startswith(f"{name}: mean")


def test_a_theta_that_the_tests_cannot_tell_is_not_said_to_come_from_them():
    words = fit_of(["POP"]).text_content()
    assert "too sparse" in words and "is assumed to be" in words and "from the tests" not in words
    assert "is 2, as given" in fit_of(["POP"], options="theta=2").text_content()


@pytest.mark.parametrize("output", ["", "status"])
def test_the_summary_gives_the_percentiles(output):
    page = report_of(
        A6="Margin", B6="=C2-C3", H9=f'=INDEX(REL_PERCENTILE(B6,A1:D3,,{{0.05,0.5}},"{output}"),1,1)'
    )
    name, values = rows_of(page, "summary")[0][1].split(": ")
    low, middle = (each.split(" ", 1) for each in values.split("; "))
    assert (name, low[1], middle[1]) == ("Margin (Sheet!B6)", "at a probability of 0.05", "at 0.5")
    assert [float(low[0]), float(middle[0])] == pytest.approx([3 - 1.645, 3], abs=0.03)


def test_symbols_are_explained_and_advice_on_formulas_is_left_out():
    rows = [HEADER, ["res", "lognormal", 10, 0.6], ["load", "normal", 7, 0.8]]
    call = 'REL_FORM("res+load-13",A1:D3,{1,0.9;0.9,1},"status")'
    assert "Use the output share" in str(calculated(call, rows))
    page = report_of(rows, H9=f"={call}")
    (words,) = texts(page, "//*[@id='section-1']")
    assert "misleads" not in words and "share is the measure" in words
    assert "λ and ζ are the mean and SD of the variable's natural logarithm" in words
    plain = report_of(
        H9='=REL_FORM("res-load",A1:D3,,"pf")', K9='=REL_PF("res-load",A1:D3,,"pf")'
    ).text_content()
    assert "λ" not in plain and "share is the measure" not in plain
