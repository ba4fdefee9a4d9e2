"""Fields, the bounds that they prove, and the ways in which there may be no bound."""

from dataclasses import dataclass
from typing import TypeVar

from betasheet.errors import NoSolution
from betasheet.mechanics.limit.mesh import Floats
from betasheet.mechanics.limit.problem import Problem

TOLERANCE = 1e-5
"""The share by which a bound may miss the best on its mesh, by default. It is rigorous whatever that is."""

_Bound = TypeVar("_Bound", float, Floats)


def relative_gap(lower: _Bound, upper: _Bound) -> _Bound:
    """The difference between two bounds, as a share of their mean size."""
    return 2 * (upper - lower) / (abs(upper) + abs(lower))


class Rejected(NoSolution):
    """A field failed its check, so it proves nothing."""


class NeverCollapses(NoSolution):
    """No multiple of the loads was found to bring collapse."""


class CannotStand(NoSolution):
    """The fixed loads alone were found to be too much, or nothing resists the others."""


@dataclass(frozen=True, eq=False)
class StressField:
    """The stresses throughout a mesh, with the multiplier of the loads that they are to carry."""

    multiplier: float
    stress: Floats
    """The stress by element, node and (xx, yy, xy), tension positive.

    Plane strain has the three vertices. Axisymmetry has r times the stress at six nodes; the hoop stress
    follows from radial equilibrium.
    """


@dataclass(frozen=True, eq=False)
class VelocityField:
    """A mechanism: the movement of the soil and of the rigid bodies."""

    flow: Floats
    """The velocity, times r in axisymmetry, by element, node (vertices, then middles of sides) and axis."""
    motions: Floats
    """The velocity of each rigid body: to the right, upwards and anticlockwise."""


@dataclass(frozen=True, eq=False)
class LowerBound:
    """A lower bound on the collapse multiplier, with the stress field that proves it."""

    value: float
    field: StressField
    utilisation: Floats
    """The greatest share of its strength that each element uses."""


@dataclass(frozen=True, eq=False)
class UpperBound:
    """An upper bound on the collapse multiplier, with the mechanism that proves it.

    The mechanism is scaled so that the multiplied loads, at a multiplier of 1, do unit work.
    """

    value: float
    field: VelocityField
    velocity: Floats
    """The velocity at each element's centroid."""
    dissipation: Floats
    """The dissipation in each element, with the slip on its sides. Divide by `mesh.areas` for a picture."""


@dataclass(frozen=True, eq=False)
class Bounds:
    """A lower and an upper bound on one problem's collapse multiplier."""

    problem: Problem
    """The problem as last solved: both fields are on its mesh."""
    lower: LowerBound
    upper: UpperBound
    warnings: tuple[str, ...] = ()

    @property
    def gap(self) -> float:
        """The difference of the bounds, as a share of their mean."""
        lower, upper = self.lower.value, self.upper.value
        return relative_gap(lower, upper) if lower or upper else 0.0
