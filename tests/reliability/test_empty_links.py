"""A number that a call takes from a cell such as =P5, where P5 is empty."""

import pytest

from support.analyses import MARGIN_OF_THREE, calculated

EMPTY = "is 0 only because Sheet!P5 is empty"
THREE = [*MARGIN_OF_THREE, ["wind", "normal", 1, 0.1]]


def status(call, **cells):
    """The call stands in a cell, so that its own formula can be read."""
    return calculated("Z1", Z1=f"={call}", **cells)


@pytest.mark.parametrize(
    ("call", "cells"),
    [
        ('REL_FORM(J1,A1:D3,,"status",N1:O1)', {"N1": "limit"}),
        ('REL_FORM(J1,A1:D3,,"status",N1:O1)', {"N1": "limit", "O1": "=P4", "P4": "=2*P5"}),
        ('REL_FORM(J1,A1:D3,,"status","limit="&O1)', {}),
        ('REL_FORM(J1,A1:D3,,"status",N1)', {"N1": '=CONCATENATE("limit=",O1)'}),
        ('REL_SYSTEM(J1:J2,A1:D3,,"status","limits=1|"&O1)', {"J2": "=C2-1.1*C3"}),
        ('REL_DESIGN(J1,A1:D3,,C2,O1,"status")', {}),
        ('REL_DESIGN(J1,A1:D3,,C2,3,"status","limit="&O1)', {}),
        ('REL_SWEEP(J1,A1:D3,,C3,O1:O2,"summary")', {"O2": 7}),
    ],
)
def test_an_argument_or_an_option(call, cells):
    cells = {"J1": "=C2-C3", "O1": "=P5", **cells}
    assert EMPTY in status(call, **cells)
    assert "is empty" not in status(call, **cells, P5=0)


@pytest.mark.parametrize(
    "call",
    [
        'REL_FORM(J1,A1:D3,,"status",IF(O1>0,"limit="&O1,"limit=0"))',
        'REL_MC(J1,A1:D3,,"status","seed="&O1)',
        'REL_SWEEP(J1,A1:D3,,P5,{1;2},"summary",N1:O1)',
    ],
)
def test_an_empty_cell_that_is_allowed_for(call):
    assert "is empty" not in status(call, J1="=C2-C3", N1="limit", O1="=P5")


def test_a_target_of_zero():
    assert calculated('REL_FORM("res-load",A1:D3,,"status","target=0")').startswith("warning: target is 0")


def correlated(area, **cells):
    return calculated(f'REL_FORM("res-load-wind",A1:D4,{area},"status")', THREE, **cells)


def test_a_correlation():
    assert EMPTY in correlated("H8:J8", H8="res", I8="load", J8="=P5")
    assert EMPTY in correlated("H8:J10", H8=1, I9=1, J10=1, H9="=P5", H10="=P6", I10="=P7", P6=0.2, P7=0.1)
    assert correlated("H8:J8", H8="res", I8="load", J8="=P5", P5=0).startswith("ok")


def test_a_matrix_may_mirror_or_copy_empty_cells():
    assert correlated("H8:J10", H8=1, I9=1, J10=1, H9=0.3, I8="=H9", J8="=H10", J9="=I10").startswith("ok")
    copy = {
        f"{to}{row}": f"={of}{row + 10}" for to, of in zip("HIJ", "PQR", strict=True) for row in (8, 9, 10)
    }
    assert correlated("H8:J10", **copy, P18=1, Q19=1, R20=1, P19=0.3, Q18=0.3).startswith("ok")
