"""A way to fail that is left out, or is held to the wrong limit or side, does not get an `ok`."""

import pytest

from support.analyses import HEADER, calculated

TABLE = [HEADER, ["res", "normal", 100, 10], ["load", "normal", 60, 10]]
FACTORS = {"J2": "=C2/C3", "J3": "=150/C3"}
NAMED = {**FACTORS, "I2": "FS sliding", "I3": "FS bearing"}
MODES = {**FACTORS, "I2": "Sliding", "I3": "Bearing"}


def status(g, options="limit=1", function="REL_SYSTEM", **cells):
    return calculated(f'{function}({g},A1:D3,,"status","{options}")', TABLE, **cells)


@pytest.mark.parametrize(
    ("cells", "left_out"),
    [
        ({**NAMED, "I4": "FS overturning", "J4": "=80/C3"}, "J4"),
        ({**NAMED, "I4": "FS overturning", "J4": "=ROUND(L1/L2,2)", "L1": 80, "L2": "=1.1*C3"}, "J4"),
        ({**NAMED, "I1": "FS overturning", "J1": "=80/C3"}, "J1"),
        ({**MODES, "I4": "Overturning", "J4": "=80/C3"}, "J4"),
        ({**FACTORS, "I2": "Mode 1", "I3": "Mode 2", "I4": "Mode 3", "J4": "=80/C3"}, "J4"),
        ({**FACTORS, "J4": "=80/C3"}, "J4"),
        ({"J2": "=L2", "J3": "=L3", "J4": "=L4", "L2": "=C2/C3", "L3": "=150/C3", "L4": "=80/C3"}, "J4"),
        ({"J2": "res/load", "J3": "150/load", "J4": "80/load"}, "J4"),
        ({"J2": "res/load", "J3": "150/load", "J1": "res", "J4": "Both must hold"}, None),
        ({**NAMED, "I4": "FS", "J4": "=MIN(J2:J3)"}, None),
        ({**NAMED, "I4": "FS overall", "J4": "=L1", "L1": "=MIN(J2,J3,C2/50)"}, None),
        ({"J2": "=L2", "J3": "=L3", "J4": "=L2/L3", "L2": "=C2/C3", "L3": "=150/C3"}, None),
        ({**NAMED, "I4": "FS uplift", "J4": "=L1/2", "L1": 3}, None),
        ({**NAMED, "I1": "Sliding margin", "J1": "=C2-C3"}, None),
        ({**MODES, "I4": "Bearing pressure", "J4": "=C3/2"}, None),
        ({**MODES, "I4": "Eccentricity", "J4": "=C3/C2"}, None),
        ({**FACTORS, "J4": "=C2+C3"}, None),
        ({**FACTORS, "J1": "=C2/1.1", "J2": "=J1/C3"}, None),
        ({**FACTORS, "J5": "=80/C3"}, None),
        ({**NAMED, "I4": "FS bearing (EC7 factored)", "J4": "=80/C3"}, None),
        ({**NAMED, "I4": "Design FS (DA2)", "J4": "=80/C3"}, None),
        ({**NAMED, "I4": "FS uplift (EC7)", "J4": "=80/C3"}, "J4"),
        ({**FACTORS, "I2": "FS DA1", "I3": "FS DA2", "I4": "FS DA3", "J4": "=80/C3"}, "J4"),
    ],
)
def test_a_part_just_outside_the_range_of_a_system(cells, left_out):
    start = f"warning: Sheet!{left_out} looks like one more way to fail" if left_out else "ok"
    assert status("J2:J3", **cells).startswith(start)


def test_a_short_row_is_noticed_in_a_design_and_can_be_dismissed():
    cells = {"J2": "=C2/C3", "K2": "=N1/C3", "L2": "=80/C3", "N1": 150}
    assert "L2 looks like one more" in status("J2:K2", **cells)
    assert status("J2:K2", "limit=1; unused=ok", **cells).startswith("ok")
    design = 'REL_DESIGN(J2:K2,A1:D3,,N1,2.5,"status","limit=1; method=system")'
    assert "L2 looks like one more" in calculated(design, TABLE, **cells)


@pytest.mark.parametrize(
    ("g", "options", "words"),
    [
        ("=MIN(C2-C3,J3)", "", "Sheet!J3 is 2.5 and looks like a factor of safety"),
        ("=MIN(J2-1,J3)", "", "Sheet!J3 is 2.5 and looks like a factor of safety"),
        ("=ROUND(MIN(J3:J4),6)", "", "Sheet!J3 is 2.5 and looks like a factor of safety"),
        ("=IF(J4<J3,J4,J3)", "", "Sheet!J3 is 2.5 and looks like a factor of safety"),
        ("=MIN(J4,C2/80)", "", "one is 1.25 and looks like a factor of safety"),
        ("=MIN(J2,J3-1)", "limit=1", "one is a margin, which fails at 0"),
        ("=MIN(J2,J3-1)", "limit=1; fail=below", None),
        ("=MIN(J4,J3)", "limit=0", None),
        ("=MIN(J4,J3-1)", "", None),
        ("=MIN(J4,5)", "", None),
        ("=MIN(J4,0.05*C2)", "", None),
        ("=MIN(J4/20,(150-C3)/30)", "", None),
        ("=MIN(J4,(C2-1.1*C3)/(0.3*C3))", "", None),
        ("=MIN(C2,9000/C3)-C3", "", None),
        ("=MIN(J2,J3)-1", "", None),
        ("=MIN(J2,J3)", "limit=1", None),
    ],
)
def test_the_least_of_a_margin_and_a_factor_of_safety(g, options, words):
    found = status("L1", options, "REL_FORM", L1=g, J4="=C2-C3", **FACTORS)
    assert words in found if words else "least of" not in found
    assert not found.startswith("error")


@pytest.mark.parametrize(
    ("cells", "options", "warns"),
    [
        ({"I3": "Settlement (mm)"}, "limit=1", True),
        ({"I3": "Settlement", "K3": "mm"}, "limit=1", True),
        ({"I3": "Inflow (l/s)"}, "limit=1", True),
        ({"I3": "Settlement (mm)", "J2": "=C3/C2"}, "limit=1", True),
        ({"I3": "Settlement"}, "limit=1", False),
        ({"I3": "Settlement of the 3 m footing"}, "limit=1", False),
        ({"I3": "FS on settlement (25 mm)"}, "limit=1", False),
        ({"I3": "Settlement (25 mm)"}, "limit=1", False),
        ({"I3": "Leakage"}, "limit=1.2", False),
        ({"I3": "Settlement (mm)"}, "limits=1|25; fails=below|above", False),
    ],
)
def test_a_settlement_among_factors_of_safety(cells, options, warns):
    assert ("J3 is labelled" in status("J2:J3", options, **{"J2": "=C2/C3", "J3": "=C3/4", **cells})) == warns


def test_each_part_in_a_row_has_its_own_heading():
    assert "K2 is labelled" in status("J2:K2", J1="FS", K1="Settlement (mm)", J2="=C2/C3", K2="=C3/4")


@pytest.mark.parametrize(
    ("headings", "options", "warns"),
    [
        ({"J2": "Settlement (mm)"}, "limit=15", True),
        ({"J2": "Settlement (mm)"}, "", True),
        ({"J1": "Settlement", "J2": "(mm)"}, "limit=15", True),
        ({"J2": "Settlement (mm)"}, "limit=15; fail=above", False),
        ({"J2": "Settlement (mm)"}, "limit=15; fail=below", False),
        ({"J2": "Settlement margin (mm)"}, "", False),
        ({"J1": "Settlement study", "J2": "Load carried"}, "limit=15", False),
    ],
)
def test_the_heading_of_another_programs_results(headings, options, warns):
    found = status("J3:J6", options, "REL_PEM_RESULTS", J3=22, J4=26, J5=29, J6=35, **headings)
    assert found.startswith("warning: The results from Sheet!J3 are labelled" if warns else "ok")
