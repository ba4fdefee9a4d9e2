"""Correlations that are typed near the variables table, but left out of the call."""

import pytest

from betasheet.formula.address import Cell
from support.analyses import HEADER, calculated

TABLE = [HEADER, ["R", "normal", 100, 10], ["S", "normal", 30, 3], ["Q", "normal", 5, 1]]
NAMED = [[None, "R", "S"], ["R", 1], ["S", -0.5, 1]]
WARNING = "looks like a correlation"


def status(at, rows, call='REL_FORM("R-2*S-Q",A1:D4,,"status")', **others):
    _, top, left = Cell.parse("Sheet", at)
    cells = {
        Cell("Sheet", row, column).address: item
        for row, items in enumerate(rows, top)
        for column, item in enumerate(items, left)
    }
    return calculated(call, TABLE, **cells, **others)


@pytest.mark.parametrize(
    ("at", "rows", "entry"),
    [
        ("A7", NAMED, "B9"),
        ("F1", NAMED, "G3"),
        ("H3", NAMED, "I5"),
        ("F1", [[None, "=A2", "=$A$3"], ["=A2", None, 0.3], ["=A3", "=H2"]], "H2"),
        ("F1", [["R", "S", "Q"], [1], [0, 1], [0, 0.4, 1]], "G4"),
        ("F2", [[1, 0.4, 0], [0.4, 1, 0], [0, 0, 1]], "G2"),
        ("A6", [["First", "Second", "ρ"], ["R", "Q", 0.4]], "C7"),
        ("A6", [[None, "R", "S"], ["R", 1], ["S", "=CORREL(X1:X9,Y1:Y9)", 1]], "B8"),
        ("A6", [["Correlation R-S", 0.5]], "B6"),
        ("F2", [["ρ(Q, R)", -0.3]], "G2"),
        ("A6", [["rho_S_Q", "=CORREL(X1:X9,Y1:Y9)"]], "B6"),
        ("F1", [[None, "X1", "X2", "X3"], ["X1", 1], ["X2", 0.4, 1], ["X3", 0, 0, 1]], "G3"),
        ("F1", [[None, "Res", "Dead", "Live"], ["Res", 1], ["Dead", 0.4, 1], ["Live", 0, 0, 1]], "G3"),
    ],
)
def test_it_is_found(at, rows, entry):
    assert f"Sheet!{entry} {WARNING}" in status(at, rows)


@pytest.mark.parametrize(
    "rows",
    [
        [[None, "R", "S"], ["R", 1, 0], ["S", 0, 1]],
        [[None, "R", "S"], ["R", 0.9], ["S", 0.2, 0.5]],
        [["R", "S"], [0.4, 0.5], [0.3, 0.6]],
        [["R", "S"], [1, 1.35], [1.25, 1]],
        [["R", 0.4], ["S", 0.5]],
        [[1, 0.9, 0.8], [0.7, 1, 0.8], [0.7, 0.9, 1]],
        [[None, "LC1", "LC2", "LC3"], ["Wind", 1], ["Ice", 0.6, 1], ["Traffic", 0, 0, 1]],
        [[None, "E", "nu", "k"], ["E", 1], ["nu", 0.5, 1], ["k", 0, 0, 1]],
        [
            ["Correlation length of R, S", 0.5],
            ["Correlation R-E", 0.5],
            ["rho", 0.02],
            ["Correlation R-S", 0],
        ],
    ],
    ids=[
        *("independent", "covariances", "test results", "partial factors", "inputs", "combinations"),
        *("load cases", "other variables", "other labels"),
    ],
)
def test_other_tables_are_not_taken_for_it(rows):
    assert status("F1", rows).startswith("ok")


@pytest.mark.parametrize(
    "call",
    [
        'REL_FORM("R-2*S-Q",A1:D4,F1:H3,"status")',
        'REL_FORM("R-2*S-Q",A1:D4,Z9,"status")',
        'REL_FORM("R-10*Q",A1:D4,,"status")',
        'REL_FORM(J9,A1:D4,,"status")',
    ],
    ids=["given", "an empty cell", "of a variable that is not used", "read by g"],
)
def test_it_may_be_left_out_on_purpose(call):
    assert status("F1", NAMED, call, J9="=C2-2*(C3+G3*(C2-100)*0.3)-C4").startswith("ok")


def test_runs_in_another_program_need_it_too():
    results = {f"X{row}": 10 + row for row in range(1, 9)}
    assert WARNING in status("F1", NAMED, 'REL_PEM_RESULTS(X1:X8,A1:D4,,"status","limit=0")', **results)


def test_a_formula_near_the_table_is_never_calculated():
    call = 'REL_FORM("R-2*S-Q",A1:D4,,"status")'
    assert status("F1", [["R", "S"], [f"={call}", "=F2"]], call).startswith("ok")


def test_the_remedy_for_a_single_correlation_works():
    beta = status("A6", [["Correlation R-S", 0.5], ["R", "S", "=B6"]], 'REL_FORM("R-2*S",A1:D3,A7:C7,"beta")')
    assert beta == pytest.approx(40 / (10**2 + 6**2 - 2 * 0.5 * 10 * 6) ** 0.5)
