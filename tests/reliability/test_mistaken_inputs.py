"""An input that is possible, but is surely another quantity or unit, does not get an `ok`."""

import pytest

from support.analyses import HEADER, calculated

TABLE = [HEADER, ["R", "normal", 100, 10], ["S", "normal", 60, 10]]


def status(g, options="limit=1", function="REL_FORM", **cells):
    return calculated(f'{function}(J1,A1:D3,,"status","{options}; unused=ok")', TABLE, J1=g, **cells)


@pytest.mark.parametrize(
    ("call", "right", "wrong", "words"),
    [
        ("HEAVE_TERZAGHI(40,40,40,0,{},10,10,12,4)", 16, 1.6, "gamma looks like a density"),
        ("SHAFT_FLOTATION(20,1.5,1,{},20000,12,20,10,2)", 9.81, 1, "gamma_w looks like a density"),
        ("SHAFT_NUCLEUS(20,12,{},15,1)", 10.5, 1050, "gamma_L looks like a density"),
        ("PLUG_UPLIFT(100,{},18,9.81,10,8,2,3)", 11, 19, "gamma_sub looks like a total"),
        ("PLUG_PIPING({},9,9.81,8,0.2,3)", 0.3, 30, "ks_tan_phi looks like an angle"),
        ("OVERDESIGN({},0.2,0.001)", 4, 400, "mean_Nc looks like a pressure"),
        ("OVERDESIGN(4,0.2,{})", 0.001, 0.999, "target_pf looks like a reliability"),
        ("RESISTANCE_FACTOR(4,0.2,{})", 3.09, 0.001, "target_beta looks like a pf"),
    ],
)
def test_a_closed_form_warns_of_another_quantity(call, right, wrong, words):
    assert " looks like " not in status(f"=C2/C3+0.01*GEO_{call.format(right)}")
    assert words in status(f"=C2/C3+0.01*GEO_{call.format(wrong)}")
    assert words in status(f"=C2/C3+0.01*GEO_{call.format(f'{wrong}*(0.999+C2/1e6)')}")


@pytest.mark.parametrize(
    ("target", "start"),
    [
        ("0.999", "warning: target_beta is 0.999, which looks like 1 - pf. That is a beta of 3.090"),
        ("NORM.S.INV(0.001)", "warning: target_beta is -3.09, so failure is likelier"),
        ("1", "ok"),
        ("0", "warning: target_beta is 0, so failure is as likely as not"),
    ],
)
def test_a_target_that_is_no_beta(target, start):
    assert calculated(f'REL_DESIGN(J1,A1:D3,,C2,{target},"status")', TABLE, J1="=C2-C3").startswith(start)


@pytest.mark.parametrize(
    ("cells", "options", "warns"),
    [
        ({"I1": "Utilisation"}, "limit=1", True),
        ({"G1": "Settlement at the centre", "I1": "mm"}, "limit=1.1", True),
        ({"I1": "Utilisation"}, "limit=1; fail=above", False),
        ({"I1": "Utilisation"}, "limit=1; fail=below", False),
        ({"I1": "FS against settlement"}, "limit=1.1", False),
        ({"I1": "Settlement"}, "limit=1", False),
        ({"G1": "Settlement", "H1": 12}, "limit=1.1", False),
    ],
)
def test_a_label_shows_that_g_fails_above_its_limit(cells, options, warns):
    assert ("is labelled" in status("=2*C3/C2", options, **cells)) == warns


def test_a_label_above_g_counts_too():
    call = 'REL_FORM(J2,A1:D3,,"status","limit=1")'
    assert "is labelled 'Utilisation'" in calculated(call, TABLE, J1="Utilisation", J2="=2*C3/C2")


@pytest.mark.parametrize(
    "call", ['REL_DESIGN(J1,A1:D3,,K1,{},"status")', 'REL_SWEEP(J1,A1:D3,,K1,{},"summary")']
)
@pytest.mark.parametrize(("samples", "start"), [(100, "warning: REL_MC in Sheet!"), (100_000, "ok")])
def test_a_target_or_a_swept_value_that_is_only_a_bound(call, samples, start):
    beta = f'REL_MC(J1,A1:D3,,"beta","samples={samples}")'
    for given in ("L1", beta):
        cells = {"J1": "=C2*K1-C3", "K1": 1, "L1": f"={beta}", "M1": "=" + call.format(given)}
        assert calculated("M1", TABLE, **cells).startswith(start)


def test_a_solved_cell_is_no_input_to_design():
    rows = [
        [*HEADER, "Min", "Max", "Cell", "Residual"],
        *TABLE[1:],
        ["F", "solve", None, None, 0.1, 9, "=J1", "=J2"],
    ]
    found = calculated('REL_DESIGN(J1,A1:H4,,J1,3,"status","limit=1")', rows, J1=1.5, J2="=C2/J1-C3")
    assert "is found for each sample by the row F" in found


def test_a_prior_that_is_given_is_not_called_a_default():
    rows = [[q, z] for z, q in enumerate([2.9, 3.4, 2.2, 3.1, 2.6])]
    lines = calculated('GEO_CORES(A1:A5,B1:B5,D1:I1,"warnings","draws=2000")', rows, D1=3, E1=1)
    assert ["Some priors are defaults."] in lines


def test_a_design_for_a_utilisation_that_fails_at_present():
    design = 'REL_DESIGN(J1,A1:D3,,K1,3,"status","limit=1")'
    assert "Add fail=above" in calculated(design, TABLE, I1="Utilisation", J1="=C3/C2/K1", K1=0.5)


def test_a_sweep_notes_that_g_fails_already():
    sweep = 'REL_SWEEP(J1,A1:D3,,K1,{1;2},"summary","limit=1")'
    assert "is 0.6 at the medians, so it fails" in calculated(sweep, TABLE, J1="=C3/C2/K1", K1=1)


@pytest.mark.parametrize(
    ("cells", "options", "words"),
    [
        ({"J5": 1.7}, "limit=1", "warning: Sheet!J5 looks like another run"),
        ({"J4": "=AVERAGE(J1:J3)"}, "limit=1", "warning: Sheet!J4 is worked out from other results"),
        ({"J5": "=MAX(J1:J4)"}, "limit=1", "ok"),
        ({"J5": 1.5}, "limit=1", "ok"),
        ({"J6": 1.7}, "limit=1", "ok"),
        ({}, "limit=2", "ok: Failure is g <= 2. g is taken to be normal. The results fail on average."),
    ],
)
def test_results_from_another_program_that_are_not_the_runs(cells, options, words):
    cells = {"J1": 1.5, "J2": 1.6, "J3": 1.4, "J4": 1.5} | cells
    assert calculated(f'REL_PEM_RESULTS(J1:J4,A1:D3,,"status","{options}")', TABLE, **cells).startswith(words)


def test_cores_that_are_placed_in_degrees():
    rows = [["q_u", "Latitude", "Depth"], *([q, 51.5, z] for z, q in enumerate([2.9, 3.4, 2.2, 3.1, 2.6]))]
    assert "Give grid coordinates" in calculated('GEO_CORES(A1:A6,B1:C6,,"status","draws=2000")', rows)
