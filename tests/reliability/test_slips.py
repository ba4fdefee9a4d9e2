"""Slips that leave a sheet with a number and no error."""

import pytest

from support.analyses import HEADER, calculated

TABLE = [HEADER, ["R", "normal", 100, 10], ["S", "normal", 30, 3]]


def status(g, options="limit=0", function="REL_FORM", rows=TABLE, **cells):
    return calculated(f'{function}(J1,A1:D{len(rows)},,"status","{options}")', rows, J1=g, **cells)


@pytest.mark.parametrize(
    ("term", "warning"),
    [
        ("TAN(C3)", "TAN of 30 "),
        ("TAN(45-C3/2)", "TAN of 30 "),
        ("TAN(IF(C2>90,C3,C3-2))", "TAN of 30 "),
        ("COS(C3)", "COS of 30 "),
        ("TAN(RADIANS(C3))", None),
        ("TAN(C3*PI()/180)", None),
        ("SIN(2*C3)", None),
        ("TAN(L1)", "TAN of 20 "),
        ("C3*COS(L2)", "COS of 10 "),
        ("SIN(35)", "SIN of 35 "),
        ("TAN(45+RADIANS(C3)/2)", "TAN of 45 "),
        ("TAN(RADIANS(45+L1/2))", None),
        ("COS(L3)", None),
        ("COS(L4)", None),
        ("SIN(L5)", None),
        ("EXP(-L1)*COS(L1)", None),
    ],
)
def test_degrees_in_a_cell(term, warning):
    fixed = {"L1": 20, "L2": "=L1/2", "L3": 0.35, "L4": "=RADIANS(400)", "L5": "=L4*2"}
    found = status("=C2-2*C3+K1/1e6", K1=f"={term}", **fixed)
    assert found.count("radians") < 2
    assert f"Sheet!K1 takes {warning}" in found if warning else "radians" not in found


def test_degrees_typed_into_a_model_that_is_kept():
    found = [status("=C2-2*C3+TAN(L1)", L1=angle) for angle in (0.35, 20, 0.35)]
    assert ["TAN of 20 " in each for each in found] == [False, True, False]


def test_degrees_after_an_edit_of_a_trial_value():
    for mean in (30, 31):
        rows = [*TABLE[:2], ["S", "normal", mean, 3]]
        assert f"TAN of {mean} " in status("=C2-2*C3+TAN(C3)/1e6", rows=rows)


@pytest.mark.parametrize(
    ("lookup", "marks", "words"),
    [
        ("VLOOKUP(C3,L1:M4,2)", [0, 40, 20, 60], "'20' follows '40'"),
        ("INDEX(M1:M4,MATCH(C3,L1:L4))", [0, 40, 20, 60], "'20' follows '40'"),
        (
            'VLOOKUP(IF(C3>30,"sand","silt"),L1:M4,2)',
            ["sand", "clay", "silt", "till"],
            "'clay' follows 'sand'",
        ),
        ("VLOOKUP(C3,L1:M4,2)", ["depth", 0, 20, 20], None),
        # With a fixed key, halving the table in either way cannot reach these rows.
        ('VLOOKUP("sand",L:M,2)', ["sand", "clay", "gravel", "till"], "'clay' follows 'sand'"),
        ("VLOOKUP(25,L1:M4,2,TRUE)", [0, 40, 60, 20], "'20' follows '60'"),
        ('VLOOKUP("till",L1:M4,2)', ["sand", "clay", "silt", "till"], None),
        ("VLOOKUP(20,L1:M4,2,FALSE)", [0, 40, 60, 20], None),
        ("VLOOKUP(1E+99,L1:M4,2)", [0, 40, 60, 20], None),
        ("INDEX(M1:M4,MATCH(C3,L1:L4,-1))", [90, 40, 20, 0], None),
        ('VLOOKUP(IF(C3>30,"sand","silt"),L1:M4,2,FALSE)', ["sand", "clay", "silt", "till"], None),
    ],
)
def test_an_approximate_lookup_in_an_unsorted_table(lookup, marks, words):
    table = {
        f"{column}{row}": item
        for row, mark in enumerate(marks, 1)
        for column, item in (("L", mark), ("M", row))
    }
    found = status(f"=C2-2*C3+{lookup}", **table)
    assert words in found if words else "rising order" not in found


def test_a_deleted_load_behind_iferror():
    assert "K1 has a reference to cells that were deleted" in status("=C2-2*C3-K1", K1="=IFERROR(#REF!*2,0)")
    assert status("=C2-2*C3", K1="=IFERROR(#REF!*2,0)").startswith("ok")


@pytest.mark.parametrize(
    ("formula", "warning"),
    [
        ("IFERROR(gone*2,0)", "K1 has a reference to cells that were deleted"),
        ("IFERROR(lod*2,0)", "K1 uses the name lod, which is not defined"),
        ("LET(lod,1,IFERROR(lod*2,0))", None),
        ('IF(L1="#REF!",1,0)', None),
    ],
)
def test_a_lost_name_behind_iferror(formula, warning):
    found = status("=C2-2*C3-K1", K1=f"={formula}", names={"gone": "Sheet!#REF!"})
    assert warning in found if warning else found.startswith("ok")


@pytest.mark.parametrize(
    ("g", "options", "warns"),
    [
        ("=C2/C3-1", "limit=1", True),
        ("=C2/C3-1", "limit=1; fail=below", False),
        ("=MIN(C2/C3,C2/40)-1", "limit=1", True),
        ("=MIN(C2/C3-1,1-40/C2)", "limit=1", True),
        ("=ROUND(-1+C2/C3,9)", "limit=1", True),
        ("=(C2-C3)/C3", "limit=1", True),
        ("=LN(C2/C3)", "limit=1", True),
        ("=(C2-1)/C3", "limit=1", False),
        ("=1+(C2-C3)/C3", "limit=1", False),
        ("=C2/C3", "limit=1", False),
        ("=C2-2*C3-1", "limit=1", False),
    ],
)
def test_a_margin_with_the_limit_of_a_factor(g, options, warns):
    assert ("is a margin, which fails at 0" in status(g, options)) == warns


def test_a_settlement_with_no_limit():
    assert "Add its limit and fail=above" in status("=C2-2*C3", "", I1="Settlement (mm)")
    assert status("=C2-2*C3", "limit=0", I1="Settlement (mm)").startswith("ok")


@pytest.mark.parametrize("function", ["REL_FOSM", "REL_PEM"])
def test_a_branch_that_the_points_of_a_moment_method_do_not_reach(function):
    # The first mode has beta 6.7, and the second, which governs, has 2.
    assert "As S rises, g fails within beta = 2." in status("=MIN(C2-C3,50*(36-C3))", function=function)
    assert status("=MIN(C2-C3,50*(60-C3))", function=function).startswith("ok")


@pytest.mark.parametrize(
    ("results", "warning"),
    [
        ([1.5, 1.7, 0, 1.2], "Run 3 gave 0 in Sheet!L3"),
        ([1.5, 17, 1.1, 1.2], "Run 2 gave 17 in Sheet!L2"),
        ([1.5, 2.1, 0.9, 1.2], None),
        ([0.9, 2.5, 0, 1.7], "Run 3 gave 0 in Sheet!L3, which is no factor of safety"),
    ],
)
def test_an_external_run_that_stands_apart(results, warning):
    cells = {f"L{row}": result for row, result in enumerate(results, 1)}
    found = calculated('REL_PEM_RESULTS(L1:L4,A1:D3,,"status","limit=1; fail=below")', TABLE, **cells)
    assert warning in found if warning else found.startswith("ok")


def test_a_margin_from_an_external_run_may_be_zero():
    cells = {f"L{row}": result for row, result in enumerate([0.5, 0.9, 0, 0.3], 1)}
    assert calculated('REL_PEM_RESULTS(L1:L4,A1:D3,,"status","limit=0")', TABLE, **cells).startswith("ok")


@pytest.mark.parametrize(
    "lookup",
    [
        "VLOOKUP(C3,L1:M2,2)",
        "XLOOKUP(C3,L1:L2,M1:M2,,-1)",
        "INDEX(M1:M2,MATCH(C3,L1:L2))",
        "OFFSET(M1,MATCH(C3,L1:L2)-1,0)",
    ],
)
def test_a_word_from_a_lookup_drops_a_check_out_of_a_minimum(lookup):
    cells = {"K1": f"={lookup}", "K2": "=C2-C3", "L1": 0, "M1": 20, "L2": 36}
    assert "g jumps to the safe side" in status("=MIN(K1:K2)", M2="FAIL", **cells)
    assert "jumps" not in status("=MIN(K1:K2)", M2=-1, **cells)


@pytest.mark.parametrize(
    ("heading", "summed", "warns"),
    [("2024", "K:K", False), ("2024", "K1:K3", True), ("24", "K:K", True)],
)
def test_a_year_may_head_a_whole_column(heading, summed, warns):
    assert ("g reads text" in status(f"=C2-2*C3-SUM({summed})", K1=heading, K2=3, K3=4)) == warns


def test_a_year_lower_in_a_column_is_a_number_stored_as_text():
    assert "'2024' in Sheet!K2" in status("=C2-2*C3-SUM(K:K)", K1=3, K2="2024")


@pytest.mark.parametrize(
    ("row", "cells", "warns"),
    [
        (["=K1+K2", 3], {}, False),
        (["=K1*K2", 3], {"K1": 5}, True),
        ([30, "=K1+K2"], {"K1": 0}, False),
        ([30, "=K1+K2"], {}, True),
    ],
)
def test_a_sum_may_have_empty_terms(row, cells, warns):
    assert ("is empty" in status("=C2-2*C3", rows=[*TABLE[:2], ["S", "normal", *row]], **cells)) == warns


@pytest.mark.parametrize("units", [("t/m³", "t/m³"), ("Mg/m³", "t/m3"), ("Mg/m³", "g/cm³")])
def test_units_of_density(units):
    header = ["Name", "Distribution", f"Mean ({units[0]})", f"SD ({units[1]})"]
    assert status("R-2*S", rows=[header, *TABLE[1:]]).startswith("ok")


def test_totals_under_the_columns_of_a_code_check():
    rows = [["Name", "Distribution", "Nominal", "Bias", "COV"], ["R", "normal", 100, 1.1, 0.1]]
    rows += [["S", "normal", 30, 1, 0.1], ["Total", None, "=SUM(C2:C3)", "=SUM(D2:D3)", None]]
    assert calculated('REL_FORM("R-2*S",A1:E4,,"status")', rows).startswith("ok")


def test_a_dot_in_text_may_mark_thousands_under_german_headers():
    rows = [["R", "normal", "1.500", 100], ["S", "normal", 900, 100]]
    header = ["Name", "Verteilung", "Mittelwert", "Standardabweichung"]
    assert "could mean 1500 or 1.5" in status("R-S", rows=[header, *rows])
    assert "could mean" not in status("R-S", rows=[HEADER, *rows])
