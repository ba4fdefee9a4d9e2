import math

import numpy as np
import pytest

from betasheet.formula.scalars import ErrorValue
from betasheet.reliability.trials import trials
from betasheet.workbook.calculation import Calculation
from betasheet.workbook.catalogue import CATALOGUE
from support.analyses import HEADER, calculated
from support.cells import book_of, result_of
from support.reliability_problems import HEAVE_MOMENTS

# G2 is the margin, and its beta is 10 - 7 - G1.
ROWS = [[*HEADER, "x"], ["res", "normal", 10, 0.6, "=C2"], ["load", "normal", 7, 0.8, "=C3"]]
CELLS = {"G1": 1, "G2": "=E2-E3-G1"}
METHODS = CATALOGUE["REL_SWEEP"].options["method"].spec.words


def sheet(formula, **cells):
    return calculated(formula, ROWS, **CELLS | cells)


def column(formula, **cells):
    return np.ravel(np.array(sheet(formula, **cells), dtype=object)).tolist()


def test_gohs_table_2():
    means = {"c_ub": "=$G$4", "c_uh": "=$G$4", "c_ud": "=$G$4"}
    covs = {**dict.fromkeys(means, "=$G$2"), "f_s": "=$G$3"}
    rows = [["Name", "Distribution", "Mean", "COV"]]
    rows += [[n, "lognormal", means.get(n, m), covs.get(n, sd / m)] for n, (m, sd) in HEAVE_MOMENTS.items()]
    cells = {"G1": 1.4, "G2": 0.3, "G3": 0.4, "G4": "=(G1*266*G5-1200)/(5.7*G5+20)", "G5": "=20/SQRT(2)"}
    g = '"GEO_HEAVE_TERZAGHI(c_ub,c_uh,c_ud,f_s,gamma,q,20,H,D)"'
    formula = f'=REL_SWEEP({g},A1:D9,,G1,{{1.2;1.4;1.5;1.6;1.7}},"pf","limit=1",G3,{{0.1,0.2,0.4,0.6}})'
    printed = [
        [0.243, 0.254, 0.287, 0.326],
        [0.089, 0.096, 0.118, 0.144],
        [0.051, 0.056, 0.072, 0.091],
        [0.029, 0.032, 0.043, 0.055],
        [0.016, 0.018, 0.025, 0.033],
    ]
    assert calculated(formula, rows, **cells) == pytest.approx(np.array(printed), abs=0.0025)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_serves_both(method):
    assert sheet(f'=REL_DESIGN(G2,A1:E3,,G1,1.5,,"method={method}")') == pytest.approx(1.5, abs=0.08)
    betas = column(f'=REL_SWEEP(G2,A1:E3,,G1,{{1,2}},,"method={method}")')
    assert betas == pytest.approx([2, 1], abs=0.08)


@pytest.mark.parametrize(
    ("call", "cells", "value"),
    [
        ("G2,A1:E3,,C2,3", {}, 11),
        ('G2,A1:E3,,G1,4,,"min=-5"', {}, -1),
        ("H1,A1:D3,,C2,4", {"H1": "=C2-C3"}, 11),
        ('"res-load",A1:D3,,D2,1.5', {}, math.sqrt(4 - 0.64)),
        ("H1,A1:D3,,G1,1", {"H1": '="res-load-"&G1'}, 2),
        ('"res-load",A1:D3,,G1,1,,H1', {"H1": '="limit="&G1'}, 2),
        ('"res-load",A1:D3,,I1,1,,H1:I1', {"H1": "limit", "I1": 1}, 2),
        ('"res-load",A1:D3,H1:I2,H2,4,,"min=-0.9; max=0.9"', {"H1": 1, "I2": 1}, (1 - 9 / 16) / 0.96),
        ("G2,A1:E3,,G1,1", {"G1": "=H1*2", "H1": 0.5}, 2),
    ],
)
def test_whatever_the_cell_feeds_is_worked_out_again(call, cells, value):
    assert sheet(f"=REL_DESIGN({call})", **cells) == pytest.approx(value, abs=1e-6)


@pytest.mark.parametrize("call", ['REL_DESIGN({},1,"status")', 'REL_SWEEP({},{{2}},"summary")'])
@pytest.mark.parametrize(
    ("arguments", "cells", "words"),
    [
        ("G2,A1:E3,,H1", {"H1": 4}, "error: Changing Sheet!H1 affects nothing"),
        ('"res-7",A1:D3,,C3', {}, "error: Changing Sheet!C3 affects nothing"),
        ("G2,A1:E3,,E2", {}, "error: Sheet!E2 is only the trial value of res, so it affects nothing"),
        ("G2,A1:E3,,G1", {"G1": "=E3/7"}, "error: Sheet!G1 is worked out from the variables"),
        ("G2,A1:E3,,5", {}, "error: The argument change must be one input cell"),
        ("G2,A1:E3,,G1:G2", {}, "error: The argument change must be one input cell"),
        ("G2,A1:E3,,A2", {}, "error: The cell to change, Sheet!A2, is 'res'"),
        ('"res-load-"&C2/10,A1:D3,,C2', {}, "error: The argument g is worked out from Sheet!C2"),
        ("G3,A1:E3,,G1", {"G1": "=H1", "H1": 1, "G3": "=G2-H1/9"}, "warning: Sheet!G1 copies Sheet!H1"),
        ("G2,A1:E3,,G1", {"G1": "=1/2"}, "ok: Failure is g <= 0. Trial values replace the formula in"),
    ],
)
def test_what_cannot_be_changed(call, arguments, cells, words):
    assert sheet("=H9", H9="=" + call.format(arguments), **cells).startswith(words)


@pytest.mark.parametrize(
    "formula",
    [
        '=REL_SWEEP(G2,A1:E3,,G1,{1,2},,"limit="&G1)',
        '=LET(o,"limit="&G1,REL_SWEEP(G2,A1:E3,,G1,{1,2},,o))',
        '=REL_SWEEP(G2,A1:E3,,G1,{1,2},,"samples=10")',
        '=REL_SWEEP(G2,A1:E3,,G1,{1,2},"sd")',
        "=REL_SWEEP(G2,A1:E3,,G1,{1,2;3,4})",
        "=REL_SWEEP(G2,A1:E3,,G1,H1:H3)",
        "=REL_SWEEP(G2,A1:E3,,G1,{1,2},,,C2)",
        "=REL_SWEEP(G2,A1:E3,,G1,{1,2},,,G1,{1,2})",
        "=REL_SWEEP(G2,A1:E3,,G1,{1,2},,,H1,{1,2})",
        '=REL_SWEEP(G2,A1:E3,,G1,{1,2},"x",,C2,{9,10})',
        "=REL_SWEEP(G2,A1:E3,,G1,SEQUENCE(2501))",
        "=REL_DESIGN(G2,A1:E3,,G1,H1)",
        "=REL_DESIGN(G2,A1:E3,,G1,1,,,1)",
    ],
)
def test_a_bad_call_is_an_error_value(formula):
    assert sheet("=H9", H9=formula) == ErrorValue.VALUE


def test_blanks_errors_and_failures_leave_the_rest_standing():
    cells = {"H1": 0.6, "H3": "=1/0", "H4": -1, "H5": "1,5"}
    call = '=REL_SWEEP(G2,A1:E3,,D2,H1:H5,"{}")'
    expected = [pytest.approx(2), ErrorValue.NA, ErrorValue.VALUE, ErrorValue.VALUE, pytest.approx(2 / 1.7)]
    assert column(call.format(""), **cells) == expected
    assert [text[:3] for text in column(call.format("status"), **cells)] == ["ok:", "", "err", "err", "ok:"]
    assert sheet(call.format("summary"), **cells).startswith("error: The value in Sheet!H3 is #DIV/0!")
    assert column(call.format("warnings"), **cells)[1].startswith("At D2 = -1: ")


def test_a_warning_at_several_points_is_given_once_for_them():
    cells = {"G2": "=E2-E3+G1", "H1": '=REL_FIT({9;10;11;10;9;11},,,"mean","more_tests="&G1)', "C2": "=H1"}
    (line,) = (
        each
        for each in column('=REL_SWEEP(G2,A1:E3,,G1,{0,1,2},"warnings")', G1=0, **cells)
        if "forecast" in each
    )
    assert line.startswith("At G1 = 1; G1 = 2: REL_FIT")


def test_a_warning_at_one_point_reaches_the_summary_and_strict_fails_that_point():
    two_sided = {"G2": "=MIN(E2-E3,E3-E2+G1)"}
    call = '=REL_SWEEP(G2,A1:E3,,G1,{{20,6}},"{}","{}")'
    assert sheet(call.format("summary", ""), **two_sided).startswith("warning: At G1 = 6: ")
    assert column(call.format("", "strict=yes"), **two_sided) == [pytest.approx(3), ErrorValue.VALUE]


def test_only_the_warnings_at_the_answer_count_in_a_design():
    two_sided = {"G1": 0.1, "G2": "=MIN(E2-E3-G1,E3-E2+6)"}
    call = '=REL_DESIGN(G2,A1:E3,,G1,{},"{}","{}")'
    assert sheet(call.format(1, "", "strict=yes"), **two_sided) == pytest.approx(2)
    assert sheet(call.format(2.95, "status", ""), **two_sided).startswith("warning")
    assert sheet(call.format(2.95, "", "strict=yes"), **two_sided) == ErrorValue.VALUE


def test_a_step_across_the_target_is_not_an_answer():
    stepped = {"G2": "=E2-E3-ROUND(G1,0)"}
    assert sheet("=REL_DESIGN(G2,A1:E3,,G1,1.5)", **stepped) == ErrorValue.NUM
    assert "jumps from 2 to 1 at 1.5" in sheet('=REL_DESIGN(G2,A1:E3,,G1,1.5,"status")', **stepped)


def test_other_outputs():
    assert column('=REL_DESIGN(G2,A1:E3,,G1,1,"x")') == pytest.approx([9.64, 7.64])
    assert sheet('=REL_SWEEP(G2,A1:E3,,D2,{0.6,0.8},"importance")') == pytest.approx(
        np.array([[0.36, 0.64], [0.5, 0.5]])
    )
    assert "uncertain by about" in sheet('=REL_DESIGN(G2,A1:E3,,G1,1,"status","method=mc; samples=1e4")')


def test_an_unchanged_sweep_is_not_compiled_again_and_a_changed_one_is(monkeypatch):
    formula = "=REL_SWEEP(G2,A1:E3,,G1,{0.5,1.5})"
    assert column(formula) == pytest.approx([2.5, 1.5])
    with monkeypatch.context() as patch:
        patch.setattr(trials, "what_if", pytest.fail)
        assert column(formula, K9="unrelated") == pytest.approx([2.5, 1.5])
    assert column(formula, C2=11) == pytest.approx([3.5, 2.5])
    assert column(formula, G2="=E2-E3-2*G1") == pytest.approx([2, 0])
    flagged = {"G2": "=E2-E3-G1-ISNUMBER(H1)"}
    assert column(formula, H1=1, **flagged) == pytest.approx([1.5, 0.5])
    assert column(formula, H1=True, **flagged) == pytest.approx([2.5, 1.5])


def test_a_status_is_worked_out_for_an_answer_that_was_kept_without_one():
    book, formula = book_of({**CELLS, "G2": "=G1-ABS(E2-E3-3)"}, rows=ROWS), "=REL_SWEEP(G2,A1:E3,,G1,{2.25})"
    result_of(book, formula, functions=Calculation().functions)
    levels = []
    listening = Calculation(lambda _, call, answer: levels.append(answer.status.level))
    assert result_of(book, formula, functions=listening.functions) == pytest.approx(2.25)
    assert levels == ["warning"]


def test_a_design_on_the_wrong_side_of_a_utilisation_warns():
    def design(output, side=""):
        return sheet(f'=REL_DESIGN(G2,A1:E3,,G1,2,"{output}","limit=1{side}")', G2="=(E3+G1)/E2")

    # Left to fail below 1, it finds the load at which the design is nearly sure to collapse.
    assert design("value") == pytest.approx(5)
    assert design("status").startswith("warning: g in Sheet!G2 is 0.8 at the medians")
    assert "fail=above" in design("status")
    assert design("value", "; fail=above") == pytest.approx(1)
    assert design("status", "; fail=above").startswith("ok")
    assert design("status", "; fail=below").startswith("ok")


def test_a_target_that_is_a_probability_warns():
    assert "That pf is a beta of 3.719." in sheet('=REL_DESIGN(G2,A1:E3,,G1,0.0001,"status")')
    assert sheet('=REL_DESIGN(G2,A1:E3,,G1,0,"status")').startswith("warning: target_beta is 0,")


def test_a_range_of_limit_states_asks_for_the_system_method():
    assert "method=system" in sheet('=REL_DESIGN(G2:G3,A1:E3,,G1,2,"status")', G3="=E2-E3")
