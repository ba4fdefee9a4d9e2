import numpy as np
import pytest

from betasheet.errors import InputError, NoSolution
from betasheet.mechanics.limit import Rejected
from betasheet.models.footing.bounds import MESHES, Footing
from betasheet.models.footing.mesh import CELL

pytestmark = pytest.mark.slow

PRANDTL = 2 + np.pi
NARROW = Footing(width=3)


def lognormal(footing, cov, theta, count):
    distances = np.linalg.norm(footing.cell_centres[:, None] - footing.cell_centres, axis=2)
    normal = np.random.default_rng(0).standard_normal((count, len(distances)))
    s = np.sqrt(np.log1p(cov**2))
    return np.exp(s * normal @ np.linalg.cholesky(np.exp(-2 * distances / theta)).T - s * s / 2)


def gaps(found):
    return 2 * (found.upper - found.lower) / (found.upper + found.lower)


@pytest.mark.parametrize("mesh", MESHES)
def test_elements_fill_their_cells_and_meet_edge_to_edge(mesh):
    footing = Footing(mesh, width=2)
    mesh = footing.problem()[0].mesh
    assert abs(mesh.vertices - footing.cell_centres[mesh.cell, None]).max() <= CELL / 2
    assert np.bincount(mesh.cell, mesh.areas) == pytest.approx(CELL**2)
    assert mesh.lengths[mesh.twins < 0].sum() == pytest.approx(8)


def test_uniform_ground_brackets_prandtl_in_any_unit():
    strengths = np.array([1, 1e-6, 2.5e5])
    found = NARROW.bounds(strengths[:, None, None] * np.ones(NARROW.shape))
    assert (found.lower / strengths > 5.03).all() and (found.lower / strengths < PRANDTL).all()
    assert (found.upper / strengths > PRANDTL).all() and (found.upper / strengths < 5.25).all()


def test_strength_that_grows_with_depth_is_near_davis_and_booker():
    # For a rough strip with k B / c0 = 2 the exact N_c is 7.60. The cells make steps of the slope.
    found = NARROW.bounds([1 - 2 * NARROW.cell_centres[:, 1]])
    assert found.lower[0] == pytest.approx(7.6, rel=0.06) and found.upper[0] == pytest.approx(7.6, rel=0.06)


def test_very_rough_ground_needs_no_fallback_and_no_company():
    fields = np.vstack([lognormal(NARROW, 1.5, 1e-3, 4), lognormal(NARROW, 1.5, 1, 4)])
    found, alone = NARROW.bounds(fields), NARROW.bounds(fields[5:6])
    assert not found.fell_back.any() and not found.failures and (found.lower < found.upper).all()
    assert (alone.lower[0], alone.upper[0]) == (found.lower[5], found.upper[5])


def test_the_mechanism_goes_through_the_weak_side():
    x, y = NARROW.cell_centres.T
    field = np.where(x > 0, 50.0, 150.0)
    mechanism = NARROW.mechanism(field)
    assert mechanism.upper == NARROW.bounds([field]).upper[0]
    assert mechanism.dissipation.sum() == pytest.approx(mechanism.upper)
    heave = mechanism.velocity[:, 1] * CELL * (y > -CELL)
    assert heave[x > 0.5].sum() > 0.7 and heave.sum() == pytest.approx(0, abs=1e-9)


def test_a_realisation_without_a_bound_is_named(monkeypatch):
    def refuse(problem):
        raise Rejected("No field passed.")

    monkeypatch.setattr("betasheet.mechanics.repeated.interior._MOST_STEPS", 1)
    monkeypatch.setattr("betasheet.mechanics.repeated.bounds.lower_bound", refuse)
    monkeypatch.setattr("betasheet.mechanics.repeated.bounds.upper_bound", refuse)
    found = NARROW.bounds([np.ones(NARROW.shape)])
    assert found.failures == {0: "No field passed."} and np.isnan([found.lower, found.upper]).all()
    with pytest.raises(NoSolution, match="No field passed"):
        NARROW.mechanism(np.ones(NARROW.shape))


@pytest.mark.parametrize("bad", [0.0, -1.0, np.nan, np.inf])
def test_an_impossible_strength_is_refused(bad):
    with pytest.raises(InputError, match="above 0 in every cell"):
        NARROW.bounds([np.append(np.ones(16 * 24 - 1), bad)])


def test_impossible_settings_are_refused():
    with pytest.raises(InputError, match="16 by 24 cells"):
        NARROW.bounds(np.ones((2, 24, 16)))
    with pytest.raises(InputError, match="standard or fine"):
        Footing("rough")
    with pytest.raises(InputError, match="multiple of B/4"):
        Footing(width=3.1)


def test_a_free_footing_carries_less_on_uneven_ground_and_the_same_on_even():
    fields = [np.ones(16 * 24), np.where(NARROW.cell_centres[:, 0] > 0, 1.0, 3.0)]
    guided, free = NARROW.bounds(fields), Footing(rotates=True, width=3).bounds(fields)
    assert 5.03 < free.lower[0] < PRANDTL < free.upper[0] < 5.25
    assert free.upper[1] < guided.lower[1]


@pytest.mark.parametrize(
    ("mesh", "uniform_gap", "random_gap"),
    [("standard", 0.02, 0.07), pytest.param("fine", 0.015, 0.05, marks=pytest.mark.further)],
)
def test_gaps_on_uniform_and_random_ground(mesh, uniform_gap, random_gap):
    footing = Footing(mesh)
    found = footing.bounds([np.ones(16 * 48), *lognormal(footing, 0.4, 1, 15)])
    assert found.lower[0] < PRANDTL < found.upper[0]
    assert gaps(found)[0] < uniform_gap and gaps(found)[1:].mean() < random_gap
    assert not found.fell_back.any()
