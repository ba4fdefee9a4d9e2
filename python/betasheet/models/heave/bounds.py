"""Bounds on the factor of safety against basal heave. The solver loads on first use."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from betasheet.caches import cached_with_work
from betasheet.mechanics.limit import Bounds, Problem, Rejected, bounds, element_gaps, refine_to
from betasheet.mechanics.limit.mesh import Floats
from betasheet.mechanics.limit.proofs import Proof
from betasheet.mechanics.limit.results import relative_gap
from betasheet.models.heave.section import HalfSection, Section
from betasheet.models.heave.strengths import proof_of
from betasheet.work import spend

GAP = 0.04
MOST_ELEMENTS = 4000
FLOW_SHARES = (0.1, 0.3, 0.5, 0.7, 0.9)
"""For each flow line, the share of the heaving soil that passes outside it."""
FLOW_POINTS = 32
NEARS_EDGE = "The mechanism nears the edge of the meshed ground: the lower bound may be too high."

_AIM = 0.9  # of the gap allowed
_SOLVER_SHARE = 0.005  # of the gap allowed, which the solver may leave on each bound
_MOST_GROWTH = 2.2  # in one round. More would split elements that add little to the gap
_RATE, _OVERSHOOT = 0.9, 0.9  # the gap falls about as this power of the elements; a round aims a little low
_SECTIONS_KEPT = 256
_WORK_AN_ELEMENT = 1e5  # of the last mesh, with those on the way to it
_FRINGE, _STRAY_FLOW = 0.8, 0.02


@dataclass(frozen=True, eq=False)
class HeaveBounds:
    """Lower and upper bounds on one section's factor of safety, and the flow lines of its mechanism."""

    lower: float
    upper: float
    elements: int
    flow_lines: Floats
    """The flow lines, by line, point, and then distance from the centre line and depth below the ground."""
    proof: Proof
    """What its fields prove for other strengths, about the pressure gamma H + q at collapse."""
    warnings: tuple[str, ...] = ()

    @property
    def gap(self) -> float:
        """The difference between the bounds, over their mean."""
        return relative_gap(self.lower, self.upper)


def heave_bounds(section: Section, gap: float = GAP, room: float = 1.0) -> HeaveBounds:
    """Bounds on a section's factor of safety, with a warning if refining cannot bring them within `gap`.

    `room` scales the meshed ground.
    """
    # The load is one pressure, which only scales the bounds. So an edit of it needs no new solve.
    load = section.gamma * section.depth + section.q
    # Hosts differ in the last digits of a formula, which might lead to another mesh.
    numbers: dict[str, Any] = {
        name: float(f"{each:.12g}") for name, each in vars(section).items() if isinstance(each, float)
    }
    numbers.update(gamma=0.0, q=1.0)
    found = _under_unit_load(replace(section, **numbers), gap, room)
    return replace(found, lower=found.lower / load, upper=found.upper / load)


@cached_with_work(_SECTIONS_KEPT)
def _under_unit_load(section: Section, gap: float, room: float) -> HeaveBounds:
    from betasheet.mechanics.limit.flow_lines import flow_line, stream_function

    half, tolerance = HalfSection.of(section, room), _SOLVER_SHARE * gap
    last = best = safest = _solved(half, half.problem(), tolerance)
    while (excess := relative_gap(safest.lower.value, best.upper.value) / (_AIM * gap)) > 1:
        mesh = last.problem.mesh
        if 1.1 * len(mesh) >= MOST_ELEMENTS:
            break
        finer = refine_to(mesh, element_gaps(last), min(int(_growth(excess) * len(mesh)), MOST_ELEMENTS))
        if len(finer[0]) == len(mesh):
            break
        try:
            last = _solved(half, last.problem.on(*finer), tolerance)
        except Rejected:
            break
        # Every round's bounds hold, and the solver does not always better them on a finer mesh.
        safest = max(safest, last, key=lambda found: found.lower.value)
        best = min(best, last, key=lambda found: found.upper.value)

    spend(_WORK_AN_ELEMENT * len(last.problem.mesh))
    mesh, lower, upper = best.problem.mesh, safest.lower.value, best.upper.value
    if lower > upper * (1 + 1e-6):
        raise Rejected(f"The lower bound is {lower / upper:.7g} times the upper bound.")
    stream = stream_function(mesh, best.upper.field)
    stream /= stream[np.linalg.norm(mesh.points - (half.wall, 0), axis=1).argmin()]
    lines = np.array([flow_line(mesh, stream, share, FLOW_POINTS) for share in FLOW_SHARES])
    warnings = []
    if (reached := relative_gap(lower, upper)) > gap:
        warnings.append(f"The bounds are {reached:.1%} apart, over the {gap:.1%} allowed. Both still hold.")
    if _nears_edge(half, flow_line(mesh, stream, _STRAY_FLOW, 4 * FLOW_POINTS)):
        warnings.append(NEARS_EDGE)
    drawn, proof = lines * [1, -1] + [0, section.depth], proof_of(half, safest, best)
    return HeaveBounds(lower, upper, len(last.problem.mesh), drawn, proof, (*warnings,))


def _growth(excess: float) -> float:
    """The growth in elements for the first of the fewest equal rounds that should divide the gap by this."""
    needed = (excess / _OVERSHOOT) ** (1 / _RATE)
    return math.pow(needed, 1 / math.ceil(math.log(needed, _MOST_GROWTH)))


def _solved(half: HalfSection, problem: Problem, tolerance: float) -> Bounds:
    from betasheet.mechanics.limit.linear_strength import linear_strength_bounds

    if half.section.gradient:
        return linear_strength_bounds(problem, half.strengths(problem.mesh), tolerance)
    return bounds(problem, tolerance)


def _nears_edge(half: HalfSection, line: Floats) -> bool:
    across = (line[:, 0].max() - half.wall) / (half.side - half.wall)
    down = (half.toe - line[:, 1].min()) / (half.toe - half.bottom)
    return bool(across > _FRINGE or (down > _FRINGE and not half.on_stratum))
