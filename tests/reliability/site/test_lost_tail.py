"""Rows that take a fit's SD without its Student's tail."""

import numpy as np
import pytest
from scipy import stats

from support.analyses import HEADER, calculated

EIGHT = [28, 35, 31, 40, 26, 33, 37, 30]
LOST = "cu takes its SD from REL_FIT, but not its degrees of freedom"


def fit(output, options=""):
    return f'REL_FIT(M1:M200,,,"{output}","of=mean; {options}")'


def status(call='REL_FORM("cu-25",A1:D3,,"status")', *, tests=EIGHT, kind="normal", sd=None, options=""):
    row = ["cu", kind, f"={fit('mean', options)}", sd or f"={fit('sd', options)}"]
    listed = {f"M{at}": float(value) for at, value in enumerate(tests, 1)}
    return calculated(
        call, [HEADER, row, ["load", "normal", 0, 50]], K1=25, K3=f"={fit('sd')}", K2='="cu-"&K1', **listed
    )


def test_the_warning_gives_the_beta_of_students_t():
    plain = (np.mean(EIGHT) - 25) / stats.sem(EIGHT)
    with_tail = stats.norm.isf(stats.t.sf(plain, 7))
    assert f"{LOST} (7). With them, FORM's beta is {with_tail:.2f}, not {plain:.2f}." in status()


@pytest.mark.parametrize(
    "given",
    [
        {"kind": "lognormal", "options": "distribution=lognormal"},
        {"kind": "gamma"},
        {"sd": f"=ROUND({fit('sd')},1)"},
        {"sd": "=0.6*K3"},
        {"call": 'REL_PF("cu-25",A1:D3,,"status")'},
        {"call": 'REL_DESIGN(K2,A1:D3,,K1,3.8,"status")'},
        {"call": 'REL_PERCENTILE("cu",A1:D3,,0.01,"status")'},
        {"call": 'REL_PEM_RESULTS({1;2;3;4},A1:D3,,"status","limit=0")'},
    ],
)
def test_a_dropped_tail_is_reported(given):
    assert LOST in status(**given)


@pytest.mark.parametrize(
    "given",
    [
        {"sd": 1.7},
        {"sd": "=IF(ISNUMBER(K3),1.5)"},
        {"sd": "=0.05*C2"},
        {"sd": f"=0.05*{fit('mean')}"},
        {"options": "cov=0.15"},
        {"options": "transformation=0.2"},
        {"call": 'REL_FORM("cu+150-load",A1:D3,,"status")'},
        {"call": 'REL_PERCENTILE("cu",A1:D3,,0.5,"status")'},
    ],
    ids=[
        "typed",
        "guarded",
        "of its mean",
        "of the fit's mean",
        "known",
        "mostly bias",
        "unimportant",
        "the median",
    ],
)
def test_a_tail_that_is_not_there_or_does_not_matter_is_not(given):
    assert status(**given).startswith("ok")


def test_two_hundred_tests_have_no_tail_that_matters_unless_it_turns_the_verdict():
    tests = np.random.default_rng(0).normal(32, 4, 200).round(1)

    def at(beta):
        limit = tests.mean() - beta * stats.sem(tests)
        return status(f'REL_FORM("cu-{limit}",A1:D3,,"status","target=3.8")', tests=tests)

    assert [at(beta)[:2] for beta in (3, 4, 4.5, 8)] == ["ok"] * 4
    assert stats.norm.isf(stats.t.sf(3.82, 199)) < 3.8
    assert LOST in at(3.82)
