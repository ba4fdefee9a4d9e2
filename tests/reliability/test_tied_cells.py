"""A tied cell that has a formula of its own, or a label in another unit."""

import pytest

from support.analyses import HEADER, calculated


def status(options="limit=0", header=(*HEADER, "Cell", "Unit"), unit="m", **cells):
    rows = [header, ["R", "normal", 100, 10, "=M5", unit], ["S", "normal", 30, 3, "=M6"]]
    return calculated(f'REL_FORM(J1,A1:F3,,"status","{options}")', rows, J1="=M5-2*M6", M6=30, **cells)


@pytest.mark.parametrize(
    ("cells", "source"),
    [
        ({"M5": "=C2/1.4"}, "C2"),
        ({"M5": "=P1/P2", "P1": 100, "P2": 1.4}, "P1"),
        ({"M5": "=P2", "P2": "=C2/1.4"}, "C2"),
    ],
)
def test_a_factor_on_the_mean_is_skipped(cells, source):
    found = status(**cells)
    assert "turns its mean of 100 into 71.43" in found
    assert f"tie R to {source}." in found
    assert status("limit=0; unused=ok", **cells).startswith("ok")


@pytest.mark.parametrize("formula", ["=C2-1.645*D2", "=AVERAGE(P1:P2)"])
def test_another_formula_is_replaced_with_a_note(formula):
    found = status(M5=formula, P1=80, P2=90)
    assert found.startswith("ok")
    assert "Samples of R replace the formula in Sheet!M5" in found


@pytest.mark.parametrize("content", [85, "=C2", "=P1", "=170/2", "=P1+15"])
def test_nothing_is_said_of_a_typed_number_a_copy_or_the_mean(content):
    assert status(M5=content, P1=85) == "ok: Failure is g <= 0."


@pytest.mark.parametrize(
    ("label", "warns"),
    [
        ({"N5": "ft"}, True),
        ({"N5": "in"}, True),
        ({"L5": "Depth (ft)"}, True),
        ({"K5": "Depth, ft", "L5": "H"}, True),
        ({"M4": "Depth [ft]"}, True),
        ({"N5": "metres"}, False),
        ({"N5": "kPa"}, False),
        ({"L5": "Depth at 10 ft (m)"}, False),
        ({"K5": "Width (ft)", "L5": 12}, False),
        ({"M4": "ft", "L5": "Depth"}, False),
    ],
)
def test_a_label_in_another_unit(label, warns):
    assert ("R is in m in the table" in status(M5=328, **label)) == warns


def test_the_unit_may_be_in_the_header():
    header = ["Name", "Distribution", "Mean (kN)", "SD", "Cell", "Notes"]
    assert "is labelled 'kips'" in status(header=header, unit=None, M5=22.5, N5="kips")


@pytest.mark.parametrize(
    ("unit", "label", "warns"),
    [
        ("kPa", "q (t/m2)", True),
        ("kPa", "q (kg/cm²)", True),
        ("tsf", "q (kPa)", True),
        ("kN", "Load (t)", True),
        ("tons", "Load (kN)", True),
        ("m2/month", "cv (m2/yr)", True),
        ("tf/m2", "q (t/m2)", False),
        ("bar", "q (kg/cm2)", False),
        ("kN", "Anchor force (T)", False),
        ("kN", "Permanent load, G", False),
    ],
)
def test_a_mass_stands_for_its_weight_and_times_differ(unit, label, warns):
    assert ("is labelled" in status(unit=unit, M5=60, L5=label)) == warns


@pytest.mark.parametrize(
    ("seen", "cell", "unit", "warns"),
    [
        ((95, 5, None), "=M7", "MN", True),
        ((None, None, 0.07), "=M7", "MN", True),
        ((95, 5, None), "=M7", "kN", False),
        ((None, None, 0.07), "=M7/1000", "MN", False),
    ],
)
def test_an_observed_row_in_another_unit_than_its_prediction(seen, cell, unit, warns):
    rows = [
        [*HEADER, "Min", "Cell", "Unit"],
        ["R", "normal", 100, 10],
        ["test", "observed", *seen, cell, unit],
    ]
    found = calculated('REL_PF(J1,A1:G3,,"status")', rows, J1="=C2-80", L7="Capacity (kN)", M7="=1*C2")
    assert ("test is in MN in the table, but its cell Sheet!M7" in found) == warns
    assert found.startswith("warning" if warns else "ok")
