"""Required against achieved. res - load has a beta of 3."""

import pytest

from support.analyses import HEADER, MARGIN_OF_THREE
from support.reports import report_of, rows_of, texts

pytestmark = pytest.mark.usefixtures("without_drawing")


def call(options, function="FORM", g="res-load", output="beta"):
    return f'=REL_{function}("{g}",A1:D3,,"{output}","{options}")'


def standing(page):
    return page.xpath("//*[@id='required']/p/@class")[0].removeprefix("conclusion ")


def greens(page):
    return len(page.xpath("//*[contains(@class,'pass')]"))


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        (call("target=2.9"), "pass"),
        (call("target=3.1"), "fail"),
        (call("target=2", g="res/load-1", function="FOSM"), "pass"),
        (call("target=2", g="res/load", function="FOSM"), "undecided"),  # it warns of the missing limit
        (call("target=3; samples=20000", "MC"), "undecided"),
        (call("target=2", g="res-lod"), "undecided"),
    ],
)
def test_only_a_target_that_is_met_is_green(formula, verdict):
    page = report_of(F1=formula)
    assert texts(page, "//h2")[0] == "Required against achieved"
    assert (standing(page), rows_of(page, "required")[0][-1]) == (verdict, verdict)
    assert greens(page) == (2 if verdict == "pass" else 0)


def test_neither_a_clean_status_nor_a_design_that_reaches_its_target_is_a_pass():
    page = report_of(F1=call(""), F2='=REL_DESIGN("res-load",A1:D3,,C2,3.8,"verdict")')
    assert (standing(page), greens(page)) == ("none", 0)
    assert "PASS" not in page.text_content()


@pytest.mark.parametrize(
    ("other", "expected"), [(call("limit=1"), "none"), ("=1/0", "undecided"), ('="FAILS in shear"', "fail")]
)
def test_the_whole_is_not_green_while_anything_else_is_open(other, expected):
    page = report_of(names={"verdict": "Sheet!$F$2"}, F1=call("target=2.9"), F2=other, F3=call(""))
    assert rows_of(page, "required")[0] == ["FORM (REL_FORM)", "≥ 2.9", "3.0000", "1.350e-03", "pass"]
    assert standing(page) == expected


def test_a_pass_by_a_rough_method_is_withheld_if_a_better_one_fails():
    # FORM gives 3. With a curvature of -0.04, Hohenbichler's formula gives 2.978.
    rows, g = [HEADER, ["u", "normal", 0, 1], ["v", "normal", 0, 1]], "3-u-0.02*v^2"
    page = report_of(rows, F1=call("target=2.99", g=g), F2=call("", "SORM", g))
    row, (reason,) = rows_of(page, "required")
    assert (row[2], row[4], greens(page)) == ("3.0000", "undecided", 0)
    assert "is 2.978" in reason and "more exact method: SORM" in reason


# A reading of 11 +- 0.6 on res raises beta from 3 to 3.865, and a second of 11.3 raises it to 4.321.
READINGS = [["first", "observed", 11, 0.6, "=C2"], ["second", "observed", 11.3, 0.6, "=C2"]]
READ = [[*HEADER, "Cell"], *MARGIN_OF_THREE[1:], *READINGS]


def staged(*targets, **cells):
    """The report on one limit state with no reading, with one, and so on."""
    for at, target in enumerate(targets):
        options = f"unused=ok; target={target}" if target else "unused=ok"
        cells[f"H{10 + at}"] = f'=REL_FORM(G8,A1:E{3 + at},,"beta","{options}")'
    return report_of(READ, {"margin": "Sheet!$G$8"}, G8="=C2-C3", **cells)


def test_a_fail_before_the_evidence_is_told_apart_from_a_pass_after_it():
    page = staged(3.8, 3.8)
    assert texts(page, "//*[@id='required']/p") == [
        "The target is met for 1 limit state after the evidence. "
        "Before the evidence, the target is not met for margin (Sheet!G8)."
    ]
    assert texts(page, "//*[@id='required']//a") == [
        "1. margin (Sheet!G8), before the evidence",
        "2. margin (Sheet!G8), after the evidence",
    ]
    assert [row[-1] for row in rows_of(page, "required")] == ["fail", "pass"]
    assert standing(page) == "undecided"


@pytest.mark.parametrize(
    ("targets", "expected", "words"),
    [
        ((2.9, 3.8), "pass", "Before the evidence, the target is met"),
        ((None, 3.8), "pass", "The target is met for 1 limit state."),
        ((3.8, 2), "fail", "Before the evidence, the target is not met"),  # a lower target overturns nothing
        ((3.8, None), "fail", "1 limit state has no target after the evidence."),
        ((2.9, None), "none", "Before the evidence, the target is met"),
        ((2.9, 4), "fail", "The target is not met for 1 limit state after the evidence."),
        ((None, 4, 4), "undecided", "With part of the evidence, the target is not met"),
    ],
)
def test_the_headline_with_verdicts_before_and_after(targets, expected, words):
    page = staged(*targets)
    assert standing(page) == expected and words in texts(page, "//*[@id='required']/p")[0]


def test_another_limit_state_is_not_taken_for_the_same_one_before_the_evidence():
    page = staged(None, 3.8, H20='=REL_FORM(G8,A1:E3,,"beta","unused=ok; limit=1; target=3.8")')
    assert standing(page) == "fail" and "not met for 1 of 2 limit states" in page.text_content()


def test_a_cell_that_asks_for_the_prior_does_not_label_the_pf_after_the_evidence():
    calls = {"H9": '=REL_FORM(G8,A1:E5,,"prior_pf")', "H10": '=REL_FORM(G8,A1:E5,,"pf")'}
    assert "without the observed rows" not in report_of(READ, G8="=C2-C3", **calls).text_content()
