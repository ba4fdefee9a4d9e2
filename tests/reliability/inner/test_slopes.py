import numpy as np
import pytest
from scipy.optimize import differential_evolution, minimize

from betasheet.methods.form import form
from betasheet.workbook.calculation import LIVE_WORK_LIMIT, Calculation
from support.cells import book_of, result_of
from support.inner_rows import model_of
from support.slopes import (
    CIRCLE,
    CIRCLE_RANGES,
    CLAY,
    FACTOR,
    HEADER,
    INCLINATION,
    SOIL,
    bishop,
    layered_cells,
    slope_cells,
    spencer,
)

pytestmark = pytest.mark.slow

DEEP = (6, 22, -2)
SOILS = np.array([[12, 24, 19], [4, 30, 18], [25, 12, 21.0]]).T


@pytest.mark.parametrize(
    ("rows", "scalar"),
    [([FACTOR], bishop), ([FACTOR, INCLINATION], lambda *arguments: spencer(*arguments)[0])],
)
def test_one_circle(rows, scalar):
    model = model_of("L1", [HEADER, *SOIL, *rows], slope_cells(DEEP, spencer=len(rows) > 1))
    problem = model.problem
    assert not model.warnings
    assert problem.g(SOILS) == pytest.approx([scalar(DEEP, *soil) for soil in SOILS.T], rel=1e-11)
    on_limit = {
        "type": "eq",
        "fun": lambda u: scalar(DEEP, *problem.joint.from_standard(u[:, None])[:, 0]) - 1,
    }
    nearest = minimize(lambda u: u @ u, [-1, 1, -1], constraints=on_limit, tol=1e-10)
    assert form(problem).beta == pytest.approx(np.sqrt(nearest.fun), abs=1e-6)


def test_a_root_below_bishops_poles_is_not_taken_for_an_f_above_max():
    g = model_of("L1", [HEADER, *SOIL, [*FACTOR[:4], 0.01, 2.2, *FACTOR[6:]]], slope_cells(DEEP)).problem.g
    strong = np.array([np.full(30, 30), np.linspace(30, 45, 30), np.full(30, 19)])
    assert min(bishop(DEEP, *soil) for soil in strong.T) > 2.2
    assert np.isnan(g(strong)).all()


def analysed(rows, cells):
    """FORM's table by its labels, within Excel's limit on work."""
    formula = f'=REL_FORM(L1,A1:H{len(rows) + 1},,,"limit=1")'
    functions = Calculation(work_limit=LIVE_WORK_LIMIT).functions
    table = result_of(book_of(cells, rows=[HEADER, *rows]), formula, array=True, functions=functions)
    return {row[0]: row[1] for row in table}


def soil_at(u):
    spread = np.sqrt(np.log1p((3 / 12) ** 2))
    return 12 * np.exp(spread * u[0] - spread**2 / 2), 24 + 2.5 * u[1], 19 + u[2]


@pytest.mark.parametrize(
    ("rows", "factor"), [([FACTOR], bishop), ([FACTOR, INCLINATION], lambda *given: spencer(*given)[0])]
)
def test_the_critical_circle(rows, factor):
    """Low's way: the least distance over the soil and the circle together. The circle is through the toe."""

    def margin(v):
        return factor((v[3], v[4], v[4] - np.hypot(v[3], v[4])), *soil_at(v)) - 1

    on_limit = {"type": "eq", "fun": margin}
    nearest = minimize(lambda v: v[:3] @ v[:3], [-2, -3, 0, 4, 22], constraints=on_limit, tol=1e-10)
    if factor is bishop:
        anywhere = differential_evolution(bishop, CIRCLE_RANGES, soil_at(nearest.x), seed=1, polish=False)
        assert anywhere.fun > 1 - 1e-6
    found = analysed([*SOIL, *rows, *CIRCLE], slope_cells(spencer=len(rows) > 1))
    assert found["status"].startswith("ok")
    assert found["beta"] == pytest.approx(np.sqrt(nearest.fun), abs=1e-6)
    assert [found["xc"], found["yc"]] == pytest.approx(nearest.x[3:], abs=0.02)


def test_a_factor_that_jumps_as_slices_change_layer():
    """The worst circle is in a sliver along the deepest base allowed, where one more slice is in the clay."""
    model = model_of("L1", [HEADER, *SOIL, CLAY, FACTOR, *CIRCLE], layered_cells())
    soil = tuple(form(model.problem).x)
    least = differential_evolution(bishop, CIRCLE_RANGES, soil, seed=1, tol=1e-3, polish=False).fun
    assert least == pytest.approx(1, abs=1e-3)
    assert "base (Sheet!A9) on its Min" in model.warnings[0]
