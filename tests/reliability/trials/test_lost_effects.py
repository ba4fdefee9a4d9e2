"""A changed cell that does not move all that it stands for: behind a tied formula, or typed twice."""

import math

import pytest

from support.analyses import HEADER, calculated

CUT = "W replaces the formula in Sheet!L5, which depends on L4"
TWICE = "typed under the same label in Sheet!L9"


def sheet(call, mean=300, sd=15, **cells):
    """g = W + 10 B - H, where the weight W is 100 B and the load H is N(200, 20)."""
    rows = [[*HEADER, "Cell"], ["W", "normal", mean, sd, "=L5"], ["H", "normal", 200, 20, "=L3"]]
    model = {"L3": 200, "K4": "B (m)", "L4": 3, "L5": "=100*L4", "L7": "=L5+10*L4-L3"}
    return calculated(call, rows, **{**model, **cells})


def design(options="", **cells):
    return sheet(f'REL_DESIGN(L7,A1:E3,,L4,5.5,"status","{options}")', **cells)


@pytest.mark.parametrize(
    "cells",
    [{}, {"L5": "=P1", "P1": "=50*P2", "P2": "=2*L4"}, {"sd": "=0.01*L5"}, {"L5": "=IF(L4>2,300,200)"}],
)
def test_a_typed_mean_loses_the_effect(cells):
    assert design(**cells).startswith(f"warning: {CUT}")
    assert design("fixed=ok", **cells).startswith("ok")


def test_a_sweep_warns_too():
    assert CUT in sheet('REL_SWEEP(L7,A1:E3,,L4,{2;4},"summary")')
    assert CUT in sheet('REL_SWEEP(L7,A1:E3,,C3,{190;200},"summary",,L4,{2,4})')


def test_the_error_says_so_if_that_was_the_only_effect():
    assert design(L7="=L5-L3").startswith(f"error: Changing Sheet!L4 affects nothing. {CUT}")


def test_a_mean_that_follows_gives_the_closed_form():
    assert design(mean="=L5").startswith("ok")
    width = sheet("REL_DESIGN(L7,A1:E3,,L4,3)", mean="=L5")
    assert width == pytest.approx((200 + 3 * math.hypot(15, 20)) / 110, rel=1e-5)


@pytest.mark.parametrize(
    ("change", "formula"), [("D2", "=C2-1.645*D2"), ("C2", "=C2"), ("L4", "=MAX(300,L4)")]
)
def test_a_formula_that_loses_nothing(change, formula):
    assert sheet(f'REL_SWEEP(L7,A1:E3,,{change},{{10;20}},"summary")', L5=formula).startswith("ok")


def twice(options="", **cells):
    return design(options, **{"L5": 300, "L7": "=L5+10*L4+5*L9-L3", "K9": "B (m)", "L9": 3, **cells})


def test_a_dimension_typed_twice():
    assert TWICE in twice()
    assert TWICE in twice(K4=None, K9=None, L8="B (m)", L3="B (m)", E3="=M3", M3=200, L7="=L5+10*L4+5*L9-M3")
    assert twice("fixed=ok").startswith("ok")
    assert twice(L9="=L4").startswith("ok")


@pytest.mark.parametrize(
    "cells",
    [
        {"K9": "L (m)"},
        {"K4": "B1 (m)", "K9": "B2 (m)"},
        {"K4": None, "K9": None},
        {"L9": 4},
        {"J4": "Wall", "J9": "Pad"},
        {"L7": "=L5+10*L4+IF(L9>0,15,15)-L3"},
        {"K5": "W", "K10": "W", "L10": 250},
    ],
)
def test_another_quantity_with_that_number_or_label(cells):
    assert twice(**cells).startswith("ok")


def test_a_sweep_may_change_both():
    cells = {"L5": 300, "L7": "=L5+10*L4+5*L9-L3", "K9": "B (m)", "L9": 3}
    assert TWICE in sheet('REL_SWEEP(L7,A1:E3,,L4,{2;4},"summary")', **cells)
    assert sheet('REL_SWEEP(L7,A1:E3,,L4,{2;4},"summary",,L9,{2,4})', **cells).startswith("ok")
