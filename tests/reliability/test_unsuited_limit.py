"""A limit or a side that does not suit g is reported, and a sound sheet that resembles one is not."""

import pytest

from support.analyses import HEADER, calculated

TABLE = [HEADER, ["res", "normal", 100, 10], ["load", "normal", 60, 10]]
ABOVE = "fail=above; limit="


def status(label, g, options=""):
    return str(calculated(f'REL_FORM(J1,A1:D3,,"warnings","{options}")', TABLE, I1=label, J1=g))


@pytest.mark.parametrize(
    ("label", "g", "options", "warns"),
    [
        ("Settlement check", "=25-C3/4", "", False),
        ("Settlement check", "=C2/4-C3/4", "", False),
        ("Settlement", "=MIN(25-C3/4,30-C2/5)", "", False),
        ("Settlement", "=(25-C3/4)/25", "", False),
        ("Settlement headroom (mm)", "=C2-C3", "", False),
        ("Freeboard after settlement", "=C2-C3", "limit=5", False),
        ("Crest level after settlement", "=C2-C3", "limit=12", False),
        ("1 - utilisation", "=1-C3/C2", "", False),
        ("Rd - Ed", "=C2-C3", "", False),
        ("Settlement - limit state", "=C2-C3", "", False),
        ("Settlement check", "=C3/4-25", "", True),
        ("Differential settlement", "=C2/4-C3/4", "", True),
        ("Ground level settlement after 10 years", "=C3/4", "", True),
        ("Utilisation - 1", "=C3/C2-1", "", True),
        ("Ed - Rd", "=C3-C2", "", True),
        ("Settlement - allowable (mm)", "=C3/4-25", "", True),
        ("Demand/capacity", "=2*C3/C2", "limit=1", True),
    ],
)
def test_a_label_is_read_with_the_form_of_g(label, g, options, warns):
    assert ("low values count" in status(label, g, f"unused=ok; {options}")) == warns


@pytest.mark.parametrize(
    ("label", "g", "options", "words"),
    [
        ("", "=C3/C2-1", f"{ABOVE}1", "counts twice"),
        ("", "=(C3-C2)/C2", f"{ABOVE}1", "counts twice"),
        ("", "=C3/4-25", f"{ABOVE}25", "counts twice"),
        ("", "=C3/4/25", f"{ABOVE}25", "counts twice"),
        ("", "=C2/C3-1.3", "limit=1.3", "counts twice"),
        ("", "=6*C3/25", f"{ABOVE}25", None),
        ("", "=C3/4-5", f"{ABOVE}25", None),
        ("Utilisation", "=C3/C2", f"{ABOVE}100", "A limit of 100% is 1"),
        ("Utilisation (%)", "=100*C3/C2", f"{ABOVE}1", "in percent"),
        ("FoS (%)", "=100*C2/C3", "limit=1", "in percent"),
        ("Utilisation (%)", "=10*C3/C2", f"{ABOVE}100", None),
        ("Settlement (m)", "=C3/4000", f"{ABOVE}25", "never nears"),
        ("Settlement (mm)", "=C3/50", f"{ABOVE}25", None),
        ("Leakage", "=EXP((C3-60)/5)", f"{ABOVE}200", None),
        ("Factor of safety", "=C2/C3", f"{ABOVE}1", "high values count"),
        ("1/FS", "=C3/C2", f"{ABOVE}1", None),
        ("Utilisation with FS of 1.2", "=1.2*C3/C2", f"{ABOVE}1", None),
    ],
)
def test_a_limit_that_does_not_suit_g(label, g, options, words):
    found = status(label, g, f"unused=ok; {options}")
    assert words in found if words else "criterion=ok" not in found
    assert not words or words not in status(label, g, f"unused=ok; criterion=ok; {options}")


@pytest.mark.parametrize(
    ("cells", "options", "start"),
    [
        ({"J1": "=C2-C3", "J2": "=C2/C3"}, "limits=1|0", "warning: g in Sheet!J2 is 1.67 and looks like"),
        ({"J1": "=C2-C3", "J2": "=C2/C3"}, "limits=0|1", "ok"),
        ({"J1": "=C3/4", "I2": "Utilisation", "J2": "=C3/C2"}, f"{ABOVE}25", "warning: g in Sheet!J2 is"),
        ({"J1": "=C3/4", "I2": "Utilisation", "J2": "=C3/C2"}, "fail=above; limits=25|1", "ok"),
    ],
)
def test_the_limits_of_a_system(cells, options, start):
    assert calculated(f'REL_SYSTEM(J1:J2,A1:D3,,"status","{options}")', TABLE, **cells).startswith(start)


@pytest.mark.parametrize(
    ("label", "g", "options", "start"),
    [
        ("Ed - Rd", "=C3-K1*C2", "", "warning: g in Sheet!J1 is labelled"),
        ("Ed - Rd", "=C3-K1*C2", "fail=above", "ok"),
        ("Margin", "=K1*C2/2-C3", "", "ok"),  # it only starts too small
        ("Factor of safety", "=K1*C2/C3", f"{ABOVE}1", "warning: g in Sheet!J1 is labelled"),
        ("Utilisation", "=C3/C2/K1", f"{ABOVE}100", "warning: g in Sheet!J1 is labelled"),
    ],
)
def test_a_design(label, g, options, start):
    found = calculated(f'REL_DESIGN(J1,A1:D3,,K1,2,"status","{options}")', TABLE, I1=label, J1=g, K1=1)
    assert found.startswith(start)
    assert found.count("is labelled") <= 1


def test_a_margin_that_is_negative_at_the_medians_has_a_note():
    call = 'REL_FORM("load-res",A1:D3,,"status","{}")'
    assert "load minus resistance" in calculated(call.format(""), TABLE)
    assert "medians" not in calculated(call.format("fail=below"), TABLE)


@pytest.mark.parametrize(("heading", "warns"), [("Utilisation", True), ("FS", False)])
def test_a_row_of_units_under_the_heading(heading, warns):
    found = calculated('REL_FORM(J3,A1:D3,,"status","limit=1")', TABLE, J1=heading, J2="[-]", J3="=2*C3/C2")
    assert ("is labelled" in found) == warns
