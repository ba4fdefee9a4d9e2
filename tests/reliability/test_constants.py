"""A `constant` row whose cell holds another number."""

import pytest

from support.analyses import HEADER, calculated


def result(constant, held, call='REL_FORM(J1,A1:E3,,"status")'):
    rows = [[*HEADER, "Cell"], ["R", "normal", 10, 2, "=M1"], ["B", "constant", constant, None, "=M2"]]
    return calculated(call, rows, J1="=M1-M2-1", M1=10, M2=held)


@pytest.mark.parametrize("held", [2.4, "=1.2*2"])
def test_a_constant_that_was_left_behind(held):
    fact = "B is 3 here, though Sheet!M2 holds 2.4."
    assert result(3, held).startswith(f"warning: {fact}")
    assert result(3, held, 'REL_FORM(J1,A1:E3,,"status","fixed=ok")') == f"ok: Failure is g <= 0. {fact}"
    assert result(3, held, 'REL_FORM(J1,A1:E3,,"beta")') == pytest.approx((10 - 3 - 1) / 2)


@pytest.mark.parametrize(("constant", "held"), [(1, 1.35), (0, 5), (3, 0)])
def test_a_switch_or_a_kept_place_is_a_note(constant, held):
    assert result(constant, held).endswith(f"g <= 0. B is {constant} here, though Sheet!M2 holds {held}.")


@pytest.mark.parametrize(("constant", "held"), [(3, 3), ("=M2", 2.4), (3, "=C3"), (3.333, "=10/3")])
def test_nothing_is_said_if_they_agree(constant, held):
    assert result(constant, held) == "ok: Failure is g <= 0."


def test_a_design_may_change_the_constant():
    assert result(3, 3, 'REL_DESIGN(J1,A1:E3,,C3,2,"status")') == "ok: Failure is g <= 0."
    assert result(3, 3, "REL_DESIGN(J1,A1:E3,,C3,2)") == pytest.approx(10 - 1 - 2 * 2)
