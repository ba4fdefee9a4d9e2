"""Sheets that calculate without an error, but not as their author means. R - S has mean 50 and SD 25."""

import pytest

from support.analyses import HEADER, calculated

R, S = ["R", "normal", 150, 15], ["S", "normal", 100, 20]
TIED = [[*HEADER, "Cell"], [*R, "=J1"], [*S, "=J2"]]


def form(g, rows=(HEADER, R, S), options="", matrix="", names=(), **cells):
    """The status and beta, for the formula `g`."""
    table = f"A1:{'ABCDEFG'[len(rows[0]) - 1]}{len(rows)}"
    given = options if options.startswith("N") else f'"{options}"'
    calls = (f'REL_FORM(L1,{table},{matrix},"{output}",{given})' for output in ("status", "beta"))
    return tuple(calculated(call, list(rows), names, L1=g, **cells) for call in calls)


def assert_clean(found, beta=2):
    assert found[0].startswith("ok")
    assert found[1] == pytest.approx(beta, abs=1e-4)


@pytest.mark.parametrize(
    ("held", "g"),
    [(100_000, "=J1-J2/1000"), (0.1, "=J1-J2*1000"), (-100, "=J1+J2"), ("=2/2", "=J1-100*J2")],
)
def test_a_tied_cell_in_another_unit_or_sign_is_reported(held, g):
    assert "S has a mean of 100, but its cell Sheet!J2 holds" in form(g, TIED, J1=150, J2=held)[0]


def test_a_tied_cell_that_converts_the_mean_is_reported():
    assert "turns its mean of 100 into 1." in form("=J1-100*J2", TIED, J1=150, J2="=C3%")[0]


def test_swapped_cells_a_name_and_a_converted_x_are_reported_too():
    assert "its cell Sheet!J1 holds 100" in form("=J2-J1", TIED, J1=100, J2=150)[0]
    rows = [HEADER, R, ["load", "normal", 100, 20]]
    assert "holds 1e+05" in form("=C2-load/1000", rows, names={"load": "Sheet!$J$2"}, J2=1e5)[0]
    rows = [[*HEADER, "x"], [*R, 150], [*S, "=C3*1000"]]
    assert "holds 1e+05" in form("=E2-E3/1000", rows)[0]


@pytest.mark.parametrize(("resistance", "load"), [(150, 100), (90, 200), (132, 132), (0, 0), (None, None)])
def test_design_values_and_empty_cells_are_only_trial_values(resistance, load):
    assert_clean(form("=J1-J2", TIED, J1=resistance, J2=load))


def test_a_typed_x_and_a_wide_variable_may_be_far_from_the_mean():
    assert_clean(form("=E2-E3", [[*HEADER, "x"], [*R, 1], [*S, 1]]))
    rows = [TIED[0], ["R", "normal", 51, 15, "=J1"], ["S", "normal", 1, 20, "=J2"]]
    assert_clean(form("=J1-J2", rows, J1=51, J2=30))


@pytest.mark.parametrize(
    "check",
    [
        '=IF(C2>C3,C2-C3,"FAIL")',
        '=IF(C2>C3,C2-C3,"")',
        "=IF(C2>C3,C2-C3)",
        '=IFERROR(SQRT(C2-C3),"")',
        "=IFERROR(SQRT(C2-C3),999)",
        "=IF(ISERROR(SQRT(C2-C3)),999,SQRT(C2-C3))",
    ],
)
def test_a_check_that_drops_out_as_it_fails_is_reported(check):
    cells = {"K1": check, "K2": "=C2-70"}
    assert "Sheet!K1 meets an error or gives no number" in form("=MIN(K1:K2)", options="limit=0", **cells)[0]
    assert "jumps to the safe side" in form("=-MIN(K1:K2)", options="limit=0; fail=above", **cells)[0]
    assert "jumps" not in form("=MIN(K1:K2)", options="limit=0; undefined=safe", **cells)[0]


@pytest.mark.parametrize(
    "g", ["=IFERROR(SQRT(C2-C3)^2,-1)", "=C2-C3+IFERROR(SQRT(90-C3),0)/1E6", "=MIN(C2-C3,K1:K2)"]
)
def test_a_fallback_that_fails_joins_on_or_never_governs_is_no_cause(g):
    assert_clean(form(g, options="limit=0", K1='=IF(C3<120,C2+500,"")'))


@pytest.mark.parametrize(
    ("g", "text"),
    [
        ("=C2+20-C3-SUM(K1:K2)", "20"),
        ("=C2-C3-SUM(K1:K2)", "−5,5"),
        ("=MIN(C2,K1:K2)-C3", "130"),
        ("=IF(C3>K1,-1,C2-C3)", "120"),
        ("=C2-C3/2-SUM(K1:K2)", "=FIXED(C3/2,2)"),
    ],
)
def test_a_number_as_text_that_excel_passes_over_is_reported(g, text):
    assert "in Sheet!K1. SUM, MIN and their kin pass over text" in form(g, K1=text)[0]


def test_text_that_is_converted_or_is_a_heading_is_no_cause():
    assert_clean(form("=C2+20-C3-K1", K1="20"))
    assert_clean(form("=C2+20-C3-SUM(K1:K2)", K1="Load 1", K2=20))


@pytest.mark.parametrize(
    ("row", "field"),
    [
        (["S", "normal", 100, "=K9"], "SD"),
        (["S", "normal", 100, "=K9*C3"], "SD"),
        (["S", "normal", "=K9", 20], "Mean"),
        ([*S, "=K9"], "Truncate min"),
    ],
)
def test_a_parameter_from_an_empty_cell_is_reported(row, field):
    rows = [[*HEADER, "Truncate min"], R, row]
    assert f"the {field} of 'S' is 0 only because Sheet!K9 is empty" in form("=C2-C3", rows)[0]
    assert "is empty" not in form("=C2-C3", rows, K9=0)[0]


def test_a_cut_that_keeps_only_a_tail_is_reported():
    header = [*HEADER, "Truncate min", "Truncate max"]
    for cuts in ([-3, 3], [0.01, 0.99], [140, None]):
        assert "keeps only a tail" in form("=C2-C3", [header, R, [*S, *cuts]])[0]
    assert "tail" not in form("=C2-C3", [header, R, [*S, 100, None]])[0]


def test_a_row_outside_the_range_may_copy_its_distribution():
    cells = {"A4": "T", "B4": "=B3", "C4": 0, "D4": 10}
    assert "Row 4 looks like a variable" in form("=C2-C3-C4", **cells)[0]


def test_a_column_of_options_that_stops_short_is_reported():
    cells = {"N1": "fail=below", "N2": "strict=no", "N3": "limit=25"}
    assert "Option limit in Sheet!N3 is outside" in form("=C2-C3", options="N1:N2", **cells)[0]
    assert_clean(form("=C2-C3", options="N1:N3", **cells), beta=1)


@pytest.mark.parametrize(
    "labels", [{"O5": "S (kN)", "O6": "R (kN)"}, {"N5": "S", "N6": "R"}, {"R5": "S", "R6": "R"}]
)
def test_labels_in_another_order_are_seen_near_a_matrix(labels):
    found = form("=C2-C3", matrix="P5:Q6", P5=1, Q6=1, P6=0.5, **labels)
    assert "labels the correlations of 'S'" in found[0]


def test_a_matrix_whose_range_has_slipped_down_its_diagonal_is_reported():
    assert "starts at Sheet!P5" in form("=C2-C3", matrix="Q6:R7", P5=1, Q6=1, P6=0.5)[0]


@pytest.mark.parametrize(("header", "remark"), [("ρ", "no"), ("ρ", "negative"), ("τ", ""), ("Cov(X,Y)", "")])
def test_words_that_change_a_listed_correlation_are_reported(header, remark):
    cells = {"P1": "X", "Q1": "Y", "R1": header, "P2": "R", "Q2": "S", "R2": 0.5, "S2": remark}
    assert f"says '{remark or header}'" in form("=C2-C3", matrix="P1:S2", **cells)[0]


def test_a_remark_that_agrees_with_the_sign_is_no_cause():
    found = form("=C2-C3", matrix="P2:S2", P2="R", Q2="S", R2=-0.5, S2="negative")
    assert_clean(found, beta=50 / (625 + 300) ** 0.5)


def test_a_characteristic_value_that_is_worked_out_from_each_sample_is_reported():
    cells = {"J1": "=C2-1.645*D2", "J2": "=C3"}
    assert "g also reads its spread in Sheet!D2" in form("=J1-J2", **cells)[0]
    assert_clean(form("=J1-J2", TIED, **cells))
    assert_clean(form('=VLOOKUP("R",A2:D3,3,FALSE)-C3'))
    rows = [[*HEADER[:3], "COV"], [*R[:3], 0.1], [*S[:3], 0.2]]
    assert "g also reads its spread in Sheet!D2" in form("=C2*(1-1.645*D2)-C3", rows)[0]


def test_a_nominal_overdig_is_no_misfit_for_a_mean_of_zero():
    rows = [TIED[0], TIED[1], ["dig", "normal", 0, 0.1, "=J2"]]
    assert_clean(form("=J1-100-200*J2", rows, J1=150, J2=0.5))
    assert "holds 500" in form("=J1-100-J2/5", rows, J1=150, J2=500)[0]


def test_a_spread_that_is_a_hundred_times_too_large_is_reported():
    assert "is taken as 2000%" in form("=C2-100*C3", [HEADER, R, ["S", "normal", "100%", 20]])[0]
    assert_clean(form("=C2-100*C3", [HEADER, R, ["S", "normal", "100%", "20%"]]))
    assert "is 2000%" in form("=C2-C3", [[*HEADER[:3], "COV"], [*R[:3], "10%"], [*S[:3], "2000%"]])[0]


@pytest.mark.parametrize("term", ["tan(phi)", "tan(45+phi/2)", "sin(phi)"])
def test_degrees_in_a_text_g_are_reported(term):
    rows = [HEADER, R, S, ["phi", "normal", 32, 0.01]]
    assert "radians. For degrees" in form(f"R-S+{term}", rows)[0]
    assert_clean(form(f"R-S+{term.replace('(', '(RADIANS(')})/1E6", rows))
