"""Circles of formulas, in a workbook that has iterative calculation on."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from betasheet.errors import InputError
from betasheet.formula.compiler import compile_cells
from betasheet.formula.reader import Iteration
from betasheet.workbook.recalculate import recalculate
from support.cells import book_of, cell

SWAY = {"A1": 400, "A2": "=A1+A3", "A3": "=A2*A1/1000", "A4": "=2*A2"}  # A2 = A1 / (1 - A1 / 1000)


def iterated(cells):
    book = book_of(cells)
    book.iterates = Iteration()
    return recalculate(book)


def program_of(book, *inputs, output):
    return compile_cells(book, {}, list(map(cell, inputs)), [cell(output)]).program(0)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 6))
def test_linear_equations_settle_at_their_solution_for_every_sample(seed, size):
    rng = np.random.default_rng(seed)
    weights = rng.uniform(-0.9, 0.9, (size, size)) * (rng.random((size, size)) < 0.6) / size
    cells = {"A1": 2}
    for row, line in enumerate(weights.tolist(), 1):
        cells[f"B{row}"] = f"={row}*A1" + "".join(f"+{w!r}*B{at}" for at, w in enumerate(line, 1) if w)
    for_one = np.linalg.solve(np.eye(size) - weights, np.arange(1, size + 1))
    book = iterated(cells).book
    assert [book.stored[cell(f"B{row + 1}")] for row in range(size)] == pytest.approx(2 * for_one)
    samples = np.array([[-3.0, 0.5, 70.0]])
    assert program_of(book, "A1", output="B1")(samples)[0] == pytest.approx(samples[0] * for_one[0])


def test_a_circle_that_divides_by_its_own_cell_settles_as_bishops_does():
    slices = {f"B{row}": f"=A1*{row}/(1+{row}*0.2/C2)" for row in (1, 2, 3)}
    book = iterated({"A1": 1, **slices, "C1": "=SUM(B1:B3)/3", "C2": "=C1"}).book

    def factor(c):
        return brentq(lambda f: sum(c * k / (1 + k * 0.2 / f) for k in (1, 2, 3)) / 3 - f, 0.05, 9)

    found = program_of(book, "A1", output="C1")(np.array([[0.6, 1.0, 2.5]]))[0]
    assert found == pytest.approx([factor(0.6), factor(1), factor(2.5)], rel=1e-9)


def test_a_sample_that_does_not_settle_is_undefined():
    found = program_of(iterated(SWAY).book, "A1", output="A4")(np.array([[500.0, 1000.0, 1200.0, 900.0]]))[0]
    assert found == pytest.approx([2000, math.nan, math.nan, 18000], nan_ok=True)


def test_a_counter_has_no_value():
    assert "does not settle" in iterated({"A1": "=A1+1", "A2": "=A1"}).cleared[cell("A2")]


def test_without_iteration_a_circle_is_refused():
    assert "turn on iterative calculation" in recalculate(book_of(SWAY)).cleared[cell("A4")]


def test_a_kept_model_follows_edits_and_a_host_that_stopped_early():
    book = iterated({**SWAY, "A3": "=A2*A1/B1", "B1": 1000}).book
    book.put(cell("A4"), book.stored[cell("A4")] - 0.002)
    assert program_of(book, "A1", output="A4")(np.array([[500.0]])) == pytest.approx(2000)
    book.put(cell("B1"), 2500.0)
    with pytest.raises(InputError, match="Recalculate the workbook"):
        program_of(book, "A1", output="A4")
    assert program_of(recalculate(book).book, "A1", output="A4")(np.array([[500.0]])) == pytest.approx(1250)


@pytest.mark.parametrize(
    ("outside", "circle", "expected"),
    [
        ('=IF(A1<7,"",A1)', "=IFERROR(SUM(B1:B2)+0.2*C1,50)", [37.5, 50]),
        ("=A1<7", "=IF(B1,0.5,1)*B2+0.2*C1", [18.75, 37.5]),
        ('=IF(A1<7,"clay","sand")', '=IF(B1="clay",8,16)+0.2*C1', [10, 20]),
    ],
)
def test_a_circle_may_read_text_and_logicals_that_vary(outside, circle, expected):
    book = iterated({"A1": 10, "B1": outside, "B2": 30, "C1": circle}).book
    assert program_of(book, "A1", output="C1")(np.array([[5.0, 10.0]]))[0] == pytest.approx(expected)


def test_a_circle_that_its_counter_has_stopped_starts_afresh():
    book = iterated({"A1": 12, "B1": "=IF(B2>=40,B1,A1+SQRT(B1))", "B2": "=IF(B2>=40,B2,B2+1+0*B1)"}).book
    assert program_of(book, "A1", output="B1")(np.array([[6.0, 20.0]]))[0] == pytest.approx([9, 25])


def test_a_circle_that_only_remembers_is_refused():
    done = iterated({"A1": 12, "B1": "=IF(B2>=40,B1,A1+SQRT(B1))", "B2": "=MIN(B2+1,40)"})
    assert "depend on where it started" in done.cleared[cell("B1")]


@pytest.mark.parametrize("guard", ["MAX(C1,0.1)", "MAX(C1,0.05)", "IF(C1<0.1,0.1,C1)"])
@pytest.mark.parametrize("trial", [0.02, 0.49, 0.62])
def test_a_guard_does_not_lead_bishops_circle_to_a_false_value(guard, trial):
    slices = [(-0.17, 40), (0.17, 160), (0.52, 190), (0.96, 60)]
    driving = sum(weight * math.sin(angle) for angle, weight in slices)
    cells = {f"B{row}": f"=(20+{w}*A1)/(COS({a})+SIN({a})*A1/C2)" for row, (a, w) in enumerate(slices, 1)}
    book = iterated({"A1": trial, **cells, "C1": f"=SUM(B1:B4)/{driving!r}", "C2": f"={guard}"}).book

    def factor(t):
        def excess(f):
            return sum((20 + w * t) / (math.cos(a) + math.sin(a) * t / f) for a, w in slices) / driving - f

        return brentq(excess, 0.3, 9)

    frictions = np.linspace(0.2, 0.9, 141)
    assert book.stored[cell("C1")] == pytest.approx(factor(trial))
    assert program_of(book, "A1", output="C1")(frictions[None])[0] == pytest.approx([*map(factor, frictions)])


@pytest.mark.parametrize(
    ("circle", "expected"),
    [("=MAX(B1,A1/7)", 3 / 7), ("=IF(ABS(A1/7-B1)<0.5,B1,A1/7)", 0), ("=IF(OR(B1>0.5,A1>5),1,0)", 0)],
)
def test_a_circle_that_remembers_does_not_start_from_its_present_value(circle, expected):
    book = iterated({"A1": 12, "B1": circle}).book
    assert program_of(book, "A1", output="B1")(np.array([[3.0]]))[0] == pytest.approx([expected])
