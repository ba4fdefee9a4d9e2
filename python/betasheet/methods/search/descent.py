"""Sequential quadratic programming from several starts at once, with one call of g an iteration.

The first step is Hasofer, Lind, Rackwitz and Fiessler's. Later ones add the limit state's curvature,
learnt by BFGS, which converges where that iteration would cycle, and is repelled by saddles.
scipy's SLSQP takes one start and one point at a time, and a call of g costs little more for many.

Exact gradients only lead the way. They are blind to steps, kinks and rounding, so differences finish.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from betasheet.methods.search.scan import rays
from betasheet.methods.search.surface import FARTHEST, DesignPoint, SearchSurface, dots, lengths
from betasheet.probability import Floats

# Wide enough that noise of 1e-10 in g leaves six digits in a central difference.
_STEP = 5e-4
_TOLERANCE = 5e-7
# Noise may stop the descent short of the tolerance. This close, beta is still good to 1e-8.
_NOISY_TOLERANCE = 1e-4
_ITERATIONS = 80
_SHORTEST_STEP = 2e-3
_LONGEST_STEP = 4.0
# A gradient that changes by this share across the stencil is not a gradient.
_KINK = 0.02
_SAME = 0.03
# An exact gradient is trusted where it foretells a difference to this share of a usual one.
_AGREEMENT = 0.01


def descend(surface: SearchSurface, starts: Floats) -> tuple[list[DesignPoint], list[Floats]]:
    """The smooth design points reached from `starts`, and the places where the other starts stalled."""
    if surface.has_gradients:
        starts = _led_by_gradients(surface, starts)
    return _descend(surface, starts, _by_differences)


def _led_by_gradients(surface: SearchSurface, starts: Floats) -> Floats:
    """The starts, each moved to where exact gradients lead, if they can be trusted there."""
    direction = rays(surface.dimension)[-1]
    _, gradients = surface.gradients(starts)
    up, down = surface.heights(starts + _STEP * np.array([direction, -direction])[:, None])
    error = np.abs((up - down) / (2 * _STEP) - gradients @ direction)
    trusted = error < _AGREEMENT * lengths(gradients) / np.sqrt(surface.dimension)
    if not trusted.any():
        return starts
    found, stalled = _descend(surface, starts[trusted], _by_gradients)
    return np.vstack([*(point.point for point in found), *stalled, starts[~trusted]])


def _descend(
    surface: SearchSurface, starts: Floats, linearise: Callable[[SearchSurface, Floats], "_LocalModels"]
) -> tuple[list[DesignPoint], list[Floats]]:
    found: list[DesignPoint] = []
    stalled: list[Floats] = []
    here = linearise(surface, starts)
    inverse_hessian = _InverseHessians(*np.empty((2, len(starts), 0, surface.dimension)))
    share = np.ones(len(starts))
    least_residual = here.residual
    for remaining in reversed(range(_ITERATIONS)):
        going = (here.residual > _TOLERANCE) & (share > _SHORTEST_STEP) & (here.distance < FARTHEST + 8)
        if not (remaining and going.all()):
            going &= remaining > 0
            known = np.zeros(len(going), dtype=bool)
            for point in found:
                known |= lengths(here.u - point.point) < _SAME
            for row in np.flatnonzero(~going):
                if not known[row] and (settled := _settled(surface, here, row)):
                    found.append(settled)
                    known |= lengths(here.u - settled.point) < _SAME
            stalled.extend(here.u[~(going | known)])
            going &= ~known
            if not going.any():
                break
            here, inverse_hessian = here.rows(going), inverse_hessian.rows(going)
            share, least_residual = share[going], least_residual[going]

        step, pull, multiplier = _step(here, inverse_hessian, share)
        there = linearise(surface, here.u + step)
        # The merit function alone would refuse good steps along a curved limit state (the Maratos effect).
        accepted = there.residual < 0.5 * least_residual
        if not accepted.all():
            accepted |= _lowers_merit(here, there, multiplier)
        if accepted.all():
            if there.residual.max() > _TOLERANCE:
                inverse_hessian = _bfgs(inverse_hessian, step, pull, here, there, None)
            here, share = there, np.minimum(2 * share, 1.0)
        else:
            if accepted.any():
                inverse_hessian = _bfgs(inverse_hessian, step, pull, here, there, ~accepted)
            here = here.moved(accepted, there)
            share = np.where(accepted, np.minimum(2 * share, 1.0), 0.3 * share)
        least_residual = np.minimum(least_residual, here.residual)
    return found, stalled


class _LocalModels(NamedTuple):
    """What is known at each start's present point. Each array has a row for each start."""

    u: Floats
    uphill: Floats
    """The unit gradient."""
    slope: Floats
    gap: Floats
    """The distance to the linearised limit state."""
    beta: Floats
    residual: Floats
    """The distance to the linearised limit state's design point."""
    around: Floats
    """The heights that the gradient was taken from, as `SearchSurface.differences` gives them."""

    @property
    def distance(self) -> Floats:
        return lengths(self.u)

    def rows(self, chosen: NDArray[np.bool_]) -> "_LocalModels":
        return _LocalModels(*(each[chosen] for each in self))

    def moved(self, accepted: NDArray[np.bool_], there: "_LocalModels") -> "_LocalModels":
        """These models, with those `there` in the rows that are accepted."""
        return _LocalModels(
            *(np.where(accepted, new.T, old.T).T for old, new in zip(self, there, strict=True))
        )

    def bend(self, row: np.intp) -> float:
        """The largest second difference along an axis, at one start."""
        height, (up, down) = self.around[row, 0], self.around[row, 1:].reshape(2, -1)
        return float(np.abs(up + down - 2 * height).max(initial=0.0))


class _InverseHessians(NamedTuple):
    """For each start, the identity plus the outer products of pairs of vectors (starts, pairs, dimension)."""

    left: Floats
    right: Floats

    def rows(self, chosen: NDArray[np.bool_]) -> "_InverseHessians":
        return _InverseHessians(self.left[chosen], self.right[chosen])

    def times(self, vectors: Floats) -> Floats:
        """The images of vectors (starts, vectors, dimension)."""
        return np.asarray(vectors + vectors @ self.left.transpose(0, 2, 1) @ self.right)


def _by_differences(surface: SearchSurface, u: Floats) -> _LocalModels:
    around, size = surface.differences(u, _STEP), u.shape[1]
    return _local_models(u, around, (around[:, 1 : size + 1] - around[:, size + 1 :]) / (2 * _STEP))


def _by_gradients(surface: SearchSurface, u: Floats) -> _LocalModels:
    height, gradient = surface.gradients(u)
    return _local_models(u, height[:, None], gradient)


def _local_models(u: Floats, around: Floats, gradient: Floats) -> _LocalModels:
    slope = lengths(gradient)
    uphill = gradient / slope[:, None]
    gap = around[:, 0] / slope
    beta = gap - dots(u, uphill)
    return _LocalModels(u, uphill, slope, gap, beta, lengths(u + beta[:, None] * uphill), around)


def _settled(surface: SearchSurface, here: _LocalModels, row: np.intp) -> DesignPoint | None:
    """The design point at which a start stopped, if it is one."""
    beta = float(here.beta[row])
    if not (here.residual[row] < _NOISY_TOLERANCE and -_TOLERANCE < beta <= FARTHEST):
        return None
    if here.bend(row) > _KINK * _STEP * here.slope[row]:
        return None
    return surface.design_point(beta if beta > 1e-12 else 0.0, here.uphill[row], smooth=True)


def _step(
    here: _LocalModels, inverse_hessian: _InverseHessians, share: Floats
) -> tuple[Floats, Floats, Floats]:
    """A share of the step to the quadratic model's minimum; the Hessian times it; Lagrange's multiplier."""
    along_u, along_uphill = here.u, here.uphill
    if inverse_hessian.left.size:
        both = np.concatenate([along_u, along_uphill], axis=1).reshape(len(along_u), 2, -1)
        along_u, along_uphill = inverse_hessian.times(both).transpose(1, 0, 2)
    multiplier = (here.gap - dots(here.uphill, along_u)) / dots(here.uphill, along_uphill)
    full = along_u + multiplier[:, None] * along_uphill
    scale = (-share * np.minimum(1.0, _LONGEST_STEP / lengths(full)))[:, None]
    return scale * full, scale * (here.u + multiplier[:, None] * here.uphill), multiplier


def _lowers_merit(here: _LocalModels, there: _LocalModels, multiplier: Floats) -> NDArray[np.bool_]:
    distance = here.distance
    penalty = 2 * np.maximum(np.abs(multiplier), distance)
    gain = np.abs(here.gap) - np.abs(there.gap) * there.slope / here.slope
    lower = 0.5 * (there.distance**2 - distance**2) < penalty * gain
    close = np.maximum(np.abs(here.gap), np.abs(there.gap)) < 0.2
    lower |= close & (_distance_on_limit(there) < _distance_on_limit(here))
    return np.asarray(lower & np.isfinite(there.residual))


def _distance_on_limit(local: _LocalModels) -> Floats:
    """The distance after a step back onto the limit, with an allowance for that step's error."""
    return np.asarray(lengths(local.u - local.gap[:, None] * local.uphill) + local.gap**2)


def _bfgs(
    inverse_hessian: _InverseHessians,
    step: Floats,
    pull: Floats,
    here: _LocalModels,
    there: _LocalModels,
    refused: NDArray[np.bool_] | None,
) -> _InverseHessians:
    """The inverse Hessians after a BFGS update with Powell's damping, but for steps that were `refused`.

    Unit normals make it blind to how g is scaled.
    """
    change = step + (there.beta - there.gap)[:, None] * (there.uphill - here.uphill)
    expected, seen = dots(step, pull), dots(step, change)
    curvature = np.maximum(seen, 0.2 * expected)
    if (flat := seen < curvature).any():
        change += np.where(flat, (curvature - seen) / (expected - seen), 0.0)[:, None] * (pull - change)
    image = inverse_hessian.times(change[:, None])[:, 0]
    half = (0.5 + 0.5 * dots(change, image) / curvature)[:, None] * step - image
    pair = np.concatenate([(step / curvature[:, None])[:, None], half[:, None]], axis=1)
    if refused is not None:
        pair[refused] = 0.0
    left, right = inverse_hessian
    return _InverseHessians(np.concatenate([left, pair], 1), np.concatenate([right, pair[:, ::-1]], 1))
