"""Slips behind a variable's parameters, labelled degrees and absent names, each beside a sound case."""

import pytest

from betasheet.workbook.recalculate import recalculate
from support.analyses import HEADER, calculated
from support.cells import area, book_of, cell
from support.live_host import BookHost

SORTED = {"L1": "Clay", "M1": 24, "L2": "Gravel", "M2": 38, "L3": "Sand", "M3": 32}
UNSORTED = {**SORTED, "L1": "Sand", "L3": "Clay"}
LOADS = {"L1": 29, "L2": "24", "L3": 35}


def table(mean=30, sd=3):
    return [HEADER, ["R", "normal", 100, 10], ["S", "normal", mean, sd]]


def status(rows, g="=C2-2*C3", **cells):
    return calculated('REL_FORM(J1,A1:D3,,"status","limit=0")', rows, J1=g, **cells)


def says(found, words):
    return found.startswith("warning") and words in found if words else found.startswith("ok")


@pytest.mark.parametrize(
    ("mean", "sd", "cells", "words"),
    [
        ('=VLOOKUP("Sand",L1:M3,2)', 3, UNSORTED, "not in rising order"),
        ('=VLOOKUP("Sand",L1:M3,2)', 3, SORTED, None),
        ('=VLOOKUP("Silt",L1:M3,2)', 3, SORTED, "takes the row of 'Sand'"),
        ("=K1", 3, {"K1": "=AVERAGE(L1:L3)", **LOADS}, "table reads text such as '24' in Sheet!L2"),
        (30, "=STDEV.S(L1:L3)", LOADS, "'24' in Sheet!L2"),
        ("=IF(K1=1,AVERAGE(L1:L3),30)", 3, {"K1": 0, **LOADS}, None),
        ("=L1+L2-20", 3, LOADS, None),
        ("=30+IFERROR(#REF!,0)", 3, {}, "hides that from the variables table"),
        ("=30+TAN(45-K1/2)", 3, {"K1": 32}, "TAN of 45"),
        ("=30+TAN(RADIANS(45-K1/2))", 3, {"K1": 32}, None),
    ],
)
def test_behind_a_parameter(mean, sd, cells, words):
    assert says(status(table(mean, sd), **cells), words)


def test_a_slip_behind_both_g_and_the_table_is_reported_once():
    assert status(table("=AVERAGE(L1:L3)"), "=C2-2*C3-SUM(L1:L3)/9", **LOADS).count("reads text") == 1


def test_what_is_kept_follows_edits_of_values_and_formulas():
    edits = [("=SUM(L1:L2)", 4), ("=SUM(L1:L2)", "4"), ("=L1+L2", "4"), ("=SUM(L1:L2)", "4")]
    found = [status(table("=K1"), K1=formula, L1=26, L2=load) for formula, load in edits]
    assert ["reads text" in each for each in found] == [False, True, False, True]


def test_a_live_edit_takes_one_exchange_and_calculates_no_label():
    def book(load):
        cells = {"J1": "=C2-2*C3", "L1": 26, "L2": load, "P5": 0.3, "O5": '="slope"&" (rad)"'}
        return recalculate(book_of(cells, rows=table("=SUM(L1:L2)*COS(P5)"))).book

    host = BookHost(book(4))
    for load in (4, 4, 5):
        host.book = book(load)
        host.requests.clear()
        found = host.call("REL_FORM", area("J1"), area("A1:D3"), None, "status", caller=area("K1"))
    assert found[0][0].startswith("ok")
    assert len(host.requests) == 1
    assert cell("O5") not in host.values_read


@pytest.mark.parametrize(
    ("term", "cells", "words"),
    [
        ("COS(M5)", {"L5": "Slope (deg)", "M5": 5}, "which is labelled 'Slope (deg)'"),
        ("SIN(M5)", {"M5": 1.5, "N5": "°"}, "which is labelled '°'"),
        ("COS((2/3)*M5)", {"M4": "phi (degrees)", "M5": 32}, "from Sheet!M5"),
        ("COS(K1)+TAN(RADIANS(C3))", {"K1": "=2/3*C3"}, "from Sheet!C3, which J1 takes for degrees"),
        ("COS(M5)", {"L5": "Slope (rad)", "M5": 0.5}, None),
        ("COS(M5)", {"L5": "Slope (deg)", "M5": 0}, None),
        ("COS(M5*PI()/180)", {"L5": "Slope (deg)", "M5": 5}, None),
        ("COS(M5/57.3)", {"L5": "Slope (deg)", "M5": 5}, None),
        ("COS(M5*K1)", {"L5": "Slope (deg)", "M5": 5, "K1": 0.01745}, None),
        ("COS(N5)", {"L5": "Slope (deg)", "M5": 5, "N5": "=M5*3.14/180"}, None),
        ("COS(M5)", {"L5": "Slope (deg)", "M5": "=RADIANS(120)"}, None),
        ("IF(K1=1,COS(RADIANS(M5)),COS(M5))", {"K1": 1, "M5": 5}, None),
        ("IF(K1=1,K2,K3)", {"K1": 1, "M5": 5, "K2": "=COS(RADIANS(M5))", "K3": "=COS(M5)"}, None),
    ],
)
def test_an_angle_that_the_sheet_shows_to_be_in_degrees(term, cells, words):
    assert says(status(table(), f"=C2-2*C3+{term}", **cells), words)


@pytest.mark.parametrize(("unit", "words"), [("deg", "in degrees in the table"), ("rad", None)])
def test_a_variable_in_degrees(unit, words):
    rows = [[*HEADER, "Unit"], ["R", "normal", 100, 10, "kN"], ["t", "normal", 0.5, 0.1, unit]]
    assert says(calculated('REL_FORM(J1,A1:E3,,"status")', rows, J1="=C2*COS(C3)-60"), words)


@pytest.mark.parametrize(
    ("term", "key", "words"),
    [
        ("VLOOKUP(K1,L1:M3,2)", "Made ground", "takes the row of 'Gravel'"),
        ("INDEX(M1:M3,MATCH(K1,L1:L3))", "Sandstone", "takes the row of 'Sand'"),
        ("VLOOKUP(K1,L1:M3,2)", "gravel", None),
        ("VLOOKUP(K1,L1:M3,2)", "Clay, stiff", None),
        ("VLOOKUP(K1,L1:M3,2)", "zzzz", None),
        ("IF(VLOOKUP(K1,L1:M3,1)=K1,VLOOKUP(K1,L1:M3,2),20)", "Peat", None),
    ],
)
def test_a_name_that_is_absent_from_a_sorted_table(term, key, words):
    assert says(status(table(), f"=C2-2*C3-{term}/9", K1=key, **SORTED), words)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (2, "20 kN", "'20 kN' in Sheet!L2"),
        ("20 kN", 2, "'20 kN' in Sheet!L1"),
        (2, "3 m", "'3 m' in Sheet!L2"),
        ("28 days", 2, None),
        (2, "2 storeys", None),
    ],
)
def test_a_number_with_a_unit_in_a_sum(first, second, words):
    assert says(status(table(), "=C2-2*C3-SUM(L1:L3)", L1=first, L2=second, L3=1), words)
