"""Numbers that Goal Seek left are reported, and other long numbers are left in peace."""

import math

import pytest

from betasheet.workbook.recalculate import recalculate
from support.analyses import HEADER, calculated
from support.cells import area, book_of, cell
from support.live_host import BookHost

ROWS = [
    [*HEADER, "Min", "Max", "Cell", "Residual"],
    ["phi", "normal", 32, 2, None, None, "=K1"],
    ["T", "normal", 150, 15, None, None, "=K6"],
]
_RATIO = math.tan(math.radians(29)) ** (4 / 3)
DEPTH = 4 * _RATIO / (1 - _RATIO)
"""The embedment at which the moments on a 4 m cantilever balance."""
WALL = {
    "K1": 32,
    "K2": round(DEPTH, 6),
    "K3": "=TAN(RADIANS(45-K1/2))^2",
    "K4": "=K2^3/K3-K3*(4+K2)^3",
    "K5": "=K6-5*K3*(4+K2)^2",
    "K6": 150,
}
REPORTED = "Sheet!K2 is typed as"


def status(rows=ROWS, options="", **cells):
    return calculated(f'REL_FORM(K5,A1:H{len(rows)},,"status","{options}")', rows, **WALL | cells)


@pytest.mark.parametrize(
    ("cells", "clue"),
    [
        ({}, "brings K4 to 0"),
        ({"K2": round(DEPTH, 4) + 0.0001}, "brings K4 to 0"),
        ({"K4": "=K2^3/K3/(K3*(4+K2)^3)"}, "brings K4 to 1"),
        ({"K1": 30, "J2": "d (Goal Seek)"}, "is labelled 'd (Goal Seek)'"),
        ({"K2": 3.41, "L2": "m", "M2": "by goal-seek"}, "is labelled"),
    ],
)
def test_a_result_is_reported_and_can_be_dismissed(cells, clue):
    found = status(**cells)
    assert REPORTED in found
    assert clue in found
    assert status(options="fixed=ok", **cells).startswith("ok")


def test_a_solve_row_settles_it():
    row = ["d", "solve", None, None, 0.5, 20, "=K2", "=K4"]
    assert status([*ROWS, row], J2="Goal Seek").startswith("ok")


@pytest.mark.parametrize(
    "cells",
    [
        {"K2": 3.14159},
        {"K4": f"=K2^2-{DEPTH**2}"},
        {"K4": "=K2*K3/3*3-K3*K2"},
        {"K4": f"=K5-{150 - 5 * _RATIO**1.5 * (4 + DEPTH) ** 2}"},
        {"K4": None, "J2": "Goal Seek", "K5": f"=K6/150*K1/32*K2/{DEPTH}*1.5"},
        {"K4": None, "L2": "Goal Seek", "M2": 7.123},
    ],
    ids=["no root", "of no variable", "an identity", "sizing", "labelled sizing", "another's label"],
)
def test_other_long_numbers_raise_no_alarm(cells):
    assert REPORTED not in status(**cells)


@pytest.mark.parametrize("g", ["=4.5-K2", "=K6-30*K2"], ids=["none", "some"])
def test_variables_that_g_misses_for_that_reason_are_sent_to_the_solve_row(g):
    found = status(K2=round(DEPTH, 2), K5=g)
    assert found.startswith("error")
    assert "Add a solve row" in found
    assert "Cell column" not in found
    assert "Cell column" in status(K2=3, K5=g)


def test_a_live_host_is_not_asked_for_what_depends_on_the_call():
    cells = WALL | {"K8": '=REL_FORM(K5,A1:H3,,"beta")', "K9": "=K8*K2-K1"}
    host = BookHost(recalculate(book_of(cells, rows=ROWS)).book)
    [[found]] = host.call("REL_FORM", area("K5"), area("A1:H3"), None, "status", caller=area("K10"))
    assert REPORTED in found
    assert host.values_read.isdisjoint({cell("K8"), cell("K9")})


SIZED = {"K2": 1.35 * 200 * 1.4 / (5.14 * 32), "K5": "=5.14*K1*K2-200*K6/150"}
"""A footing whose width just meets a check with partial factors, and its margin without them."""
UTILISATION = "=1.35*200/(5.14*K1/1.4*K2)"


@pytest.mark.parametrize(
    ("label", "check", "formula", "warns"),
    [
        ("Width", "Utilisation EC7", UTILISATION, False),
        ("B (m), by Goal Seek", "Rd - Ed", "=5.14*K1/1.4*K2-1.35*200", False),
        ("Width required", "Utilisation EC7", UTILISATION, True),
        ("Embedment", "Design moment", UTILISATION, True),
        ("Width", "Balance", UTILISATION, True),
    ],
)
def test_a_dimension_that_is_sized_to_a_code_is_rightly_held(label, check, formula, warns):
    found = status(**SIZED, J2=label, J4=check, K4=formula)
    assert found.startswith("warning" if warns else "ok")
    assert ("Add a solve row" in found and "will be built" in found) == warns


@pytest.mark.parametrize(
    ("labels", "warns"),
    [
        ({"J2": "Width"}, False),
        ({"J2": "z", "L2": "m"}, False),
        ({"J2": "F for this width"}, True),
        ({}, True),
    ],
)
def test_a_dimension_may_equal_the_factor_of_safety_by_chance(labels, warns):
    found = status(options="limit=1", K2=1.47, K5="=K1/32/(K6/150/K2)", **labels)
    assert ("the factor of safety that is worked out" in found) == warns


def test_a_number_in_a_column_of_unrounded_data_is_reported_only_by_its_label():
    moved = {address: str(WALL[address]).replace("K2", "N5") for address in ("K4", "K5")}
    alone = {**moved, "N5": round(DEPTH, 6)}
    in_a_list = {**alone, "N4": 1.234567, "N6": 7.654321}
    assert "Sheet!N5 is typed as" in status(**alone)
    assert status(**in_a_list).startswith("ok")
    assert "is labelled" in status(**in_a_list, M5="Goal Seek")
