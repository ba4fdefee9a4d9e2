import math
import subprocess
import sys
from itertools import islice

import numpy as np
import pytest

from betasheet.errors import ParameterError
from betasheet.models.column.mechanics import Ending, Material, Specimen, compress, loading, vertical_section
from betasheet.models.column.mechanics.body import Body, mesh_for
from betasheet.models.column.mechanics.equilibrium import iterate
from betasheet.models.column.mechanics.return_map import CRACKING
from support.column_fields import divided_strength, normal_fields

FULL, COARSE = Specimen(), Specimen(element_size=0.2)
FIELD = normal_fields(COARSE, 0.4, 0.3, 1)[0]


@pytest.mark.parametrize("specimen", [FULL, Specimen(element_size=0.2, enhanced=True)])
def test_a_uniform_column_has_the_strength_and_stiffness_of_its_soil(specimen):
    result = compress(specimen, np.full(specimen.element_count, 2.0))
    assert (result.ending, result.cause, result.warnings) == (Ending.PEAK, "", ())
    assert result.strength == pytest.approx(2, rel=0.01)
    assert result.stresses[1] / result.displacements[1] == pytest.approx(3520 / 2)
    assert result.stresses[-1] < 0.9 * result.strength


@pytest.mark.parametrize("load_step", [0.07, 0.13, 0.3])
def test_a_sharp_peak_between_two_steps_is_found(load_step):
    brittle = Material(crushing_energy=150)
    result = compress(COARSE, np.full(COARSE.element_count, 2.0), brittle, load_step=load_step)
    assert result.strength == pytest.approx(2, rel=0.08 * load_step + 0.001)


def test_upright_strands_share_the_load_by_area():
    """They all yield at one strain, so Q_u is the mean: here of two mirrored halves."""
    assert compress(FULL, np.where(FULL.centres[:, 0] > 0, 3.0, 1.0)).strength == pytest.approx(2, rel=0.01)


def test_a_tall_weak_zone_fails_alone_at_its_own_strength_though_the_column_snaps_back():
    tall = Specimen(1, 12, 0.2)
    weak = np.abs(tall.centres[:, 2] - 6) < 1.2
    result = compress(tall, np.where(weak, 1.8, 2.0))
    assert result.ending is Ending.PEAK
    assert result.strength == pytest.approx(1.8, rel=0.01)
    assert result.displacements[-1] < 1.05 * result.displacements[result.stresses.argmax()]
    assert result.damage[weak].max() > 0.2
    assert result.damage[np.abs(tall.centres[:, 2] - 6) > 2].max() == 0


@pytest.mark.parametrize("enhanced", [False, True])
def test_a_crack_through_either_kind_of_element_dissipates_the_fracture_energy(enhanced):
    specimen = Specimen(0.04, 0.04, 0.01, enhanced)
    mesh = mesh_for(specimen, Material())
    body = Body(mesh, np.where(abs(specimen.centres[:, 2] - 0.015) < 0.004, 1.0, 1.2))
    # Both layers of Gauss points carry one stress, so the upper is given a flaw.
    state = body.unloaded
    state.points[:, CRACKING].reshape(-1, 8, specimen.layers)[:, 4:, 1] = 1e-4
    step, stresses = 1e-6, []
    for _ in range(60):
        tries = islice(iterate(body, state, state.displacements - step * body.mode), 1000)
        state = next(each for each, left in tries if abs(left) * body.stiffness < (1e-4 * mesh.area) ** 2)
        stresses.append(-body.load(state) / mesh.area)
    assert stresses[-1] == pytest.approx(0, abs=0.005)
    assert 1e6 * step * sum(stresses) == pytest.approx(10.6, rel=0.06)


@pytest.mark.slow
@pytest.mark.further
def test_enhanced_elements_agree_with_the_limit_of_ever_finer_plain_ones():
    (q_u,) = normal_fields(FULL, 0.4, 0.2, 1, seed=106)
    limit = 2 * divided_strength(FULL, q_u, 2) - divided_strength(FULL, q_u, 1)
    assert compress(Specimen(enhanced=True), q_u).strength == pytest.approx(limit, rel=0.03)


def test_the_platens_and_restraints_carry_no_sideways_force():
    body = Body(mesh_for(COARSE, Material()), FIELD / FIELD.max())
    forces = body.deform(1e-5 * body.mode, body.unloaded, body.unloaded).forces.reshape(-1, 3)
    top = COARSE.nodes[:, 2] == COARSE.height
    assert -forces[top, 2].sum() == pytest.approx(1e-5 * body.stiffness)
    assert np.abs(forces[:, :2]).max() < 1e-8 * 1e-5 * body.stiffness


@pytest.mark.parametrize("factor", [0.001, 3.7])
def test_the_strength_scales_with_the_field(factor):
    assert compress(COARSE, factor * FIELD).strength == pytest.approx(
        factor * compress(COARSE, FIELD).strength, rel=1e-3
    )


@pytest.mark.parametrize(
    ("specimen", "cov", "length"),
    [(COARSE, 0.2, 1), (COARSE, 0.4, 0.05), (COARSE, 0.6, 0.5)]
    + [
        pytest.param(FULL, *case, marks=[pytest.mark.slow, pytest.mark.further])
        for case in [(0.2, 1), (0.4, 0.3), (0.6, 0.5)]
    ],
)
def test_the_load_step_hardly_matters_and_softening_does(specimen, cov, length):
    for q_u in normal_fields(specimen, cov, length, 2):
        result = compress(specimen, q_u)
        assert result.ending is Ending.PEAK
        assert q_u.min() < result.strength < q_u.mean()
        assert compress(specimen, q_u, load_step=0.05).strength == pytest.approx(result.strength, rel=0.01)
        ductile = compress(specimen, q_u, Material(softening=False))
        assert ductile.ending is Ending.PLATEAU
        assert ductile.strength > 1.005 * result.strength


@pytest.mark.parametrize("weak_share", [0.1, 0.5, 0.9])
def test_columns_with_much_untreated_soil_pass_their_peak(weak_share):
    for field in normal_fields(COARSE, 0.2, 0.5, 2):
        result = compress(COARSE, np.where(field < np.quantile(field, weak_share), 0.001, field))
        assert result.ending is Ending.PEAK
        assert 0 < result.strength < (1 - weak_share) * field.max()


def test_iterations_that_fail_are_reported_and_give_no_strength():
    result = compress(COARSE, FIELD, most_iterations=2)
    assert result.ending is Ending.NO_EQUILIBRIUM
    assert "no equilibrium" in result.cause
    assert math.isnan(result.strength)
    assert result.stresses.max() > 0


def test_loading_that_stops_before_the_peak_gives_no_strength(monkeypatch):
    monkeypatch.setattr(loading, "MOST_STEPS", 5)
    result = compress(COARSE, FIELD)
    assert result.ending is Ending.NO_PEAK
    assert math.isnan(result.strength)


def test_elements_too_large_for_the_fracture_energy_are_warned_of():
    huge = Specimen(4, 8, 1)
    (warning,) = compress(huge, np.ones(huge.element_count)).warnings
    assert "strength was lowered" in warning


@pytest.mark.parametrize(
    ("call", "parameter"),
    [
        (lambda: compress(COARSE, FIELD[1:]), "q_u"),
        (lambda: compress(COARSE, np.r_[0, FIELD[1:]]), "q_u"),
        (lambda: compress(COARSE, np.r_[np.nan, FIELD[1:]]), "q_u"),
        (lambda: compress(COARSE, np.r_[1e-9, FIELD[1:]]), "q_u"),
        (lambda: compress(COARSE, FIELD, load_step=0), "load_step"),
        (lambda: Specimen(diameter=-1), "diameter"),
        (lambda: Specimen(height=math.nan), "height"),
        (lambda: Specimen(element_size=0.5), "element_size"),
        (lambda: Specimen(element_size=0.01), "element_size"),
        (lambda: Material(poisson=0.5), "poisson"),
        (lambda: Material(friction_angle=0), "friction_angle"),
        (lambda: Material(fracture_energy=0), "fracture_energy"),
    ],
)
def test_impossible_input_is_named(call, parameter):
    with pytest.raises(ParameterError) as raised:
        call()
    assert raised.value.parameter == parameter


def test_pictures_are_upright_and_show_the_right_elements():
    x, y, z = FULL.centres.T
    assert vertical_section(FULL, z)[:, 0] == pytest.approx(np.linspace(1.95, 0.05, 20))
    across = np.linspace(-0.45, 0.45, 10)
    assert vertical_section(FULL, x)[0] == pytest.approx(across, abs=0.02)
    assert vertical_section(FULL, y, angle=90)[0] == pytest.approx(across, abs=0.02)


def test_importing_the_package_loads_no_compiler():
    code = "import sys, betasheet.models.column.mechanics; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
