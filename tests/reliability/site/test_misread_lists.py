"""Lists whose formulas or headings show that they are misread, each beside a sound case."""

import pytest

from support.analyses import MARGIN_OF_THREE, calculated

STRENGTHS = [28, 35, 31, 40, 26, 33, 37, 30]


@pytest.mark.parametrize(
    ("formula", "last", "warns"),
    [
        ("=A{0}/2", None, True),
        ("=ROUND(A{0}*$F$1,1)", None, True),
        ("=A{0}*$F$1+15", None, True),
        ("=B{0}", None, True),
        ("=SUM(A{0}:A{0})", None, True),
        ("=A{0}/2", 0, False),
        ("=A{0}-D{0}", 0, False),
        ("=A{0}-D{0}", 32, False),
        ('=IF(A{0}="","",A{0}/2)', None, False),
    ],
)
def test_a_formula_filled_past_the_data(formula, last, warns):
    rows = [[each, f"=A{row}*2", formula.format(row)] for row, each in enumerate([*STRENGTHS, last], 1)]
    found = calculated('REL_FIT(C1:C9,,,"status")', rows, F1=0.5)
    assert ("such as Sheet!A9, but counted as a test: Sheet!C9." in found) == warns
    assert found.count("empty") == warns


def test_a_core_and_a_run_from_an_empty_cell():
    rows = [[each, row, f"=A{row}/20"] for row, each in enumerate([*STRENGTHS, None], 1)]
    assert "counted as a core: Sheet!C9" in calculated('GEO_CORES(C1:C9,B1:B9,,"status")', rows)
    runs = {"K1": 0.5, "K2": 0.9, "K4": 0.3, **{f"L{row}": f"=K{row}" for row in range(1, 5)}}
    found = calculated('REL_PEM_RESULTS(L1:L4,A1:D3,,"status","limit=0")', MARGIN_OF_THREE, **runs)
    assert "counted as a run: Sheet!L3" in found


def layers_status(depth, first, second):
    rows = [[depth, "c_u"], *enumerate(STRENGTHS, 1)]
    layers = {"E1": first, "F1": second, "E2": 1, "F2": 4, "E3": 2, "F3": 8}
    return calculated('REL_FIT(B1:B9,A1:A9,E1:F3,"status","theta=0.5")', rows, **layers)


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        (("Depth (mbgl)", "Top (mOD)", "Base (mOD)"), "'Top (mOD)' in Sheet!E1 heads levels"),
        (("Elevation", "Top depth", "Base depth"), "'Top depth' in Sheet!E1 heads depths"),
        (("z", "Top level", "Base depth"), "heads levels"),
        (("Depth below ground level", "Top depth", "Base depth"), None),
        (("Level (mbgl)", "Top depth", "Base depth"), None),
        (("Depth (mOD)", "Top level", "Base level"), None),
        (("Elevation (m)", "Top (m)", "Base (m)"), None),
        (("Depth", "Layer", "Base"), "E1 says 'Layer', but its numbers are taken for depths"),
        (("Depth", "Layer top", "Layer base"), None),
        (("Sample No.", "Top", "Base"), "A1 says 'Sample No.'"),
    ],
)
def test_headings_of_depths_and_layers(headings, words):
    found = layers_status(*headings)
    assert words in found if words else found.startswith("ok")


@pytest.mark.parametrize(
    ("heading", "positions", "warns"),
    [("Slice No.", "L1:M3", True), ("x", "L1:M3", False), ("Slice No.", "L1:L3", False)],
)
def test_the_numbers_of_slices_are_no_coordinate(heading, positions, warns):
    points = {"L1": heading, "M1": "Depth", "L2": 1, "M2": 1.5, "L3": 2, "M3": 2.5}
    matrix = {
        f"{column}{row}": f"=INDEX(REL_CORRELATION({positions},1),{row},{at})"
        for row in (1, 2)
        for at, column in enumerate("PQ", 1)
    }
    found = calculated('REL_FORM("res-load",A1:D3,P1:Q2,"status")', **points, **matrix)
    assert ("taken for a coordinate" in found) == warns
