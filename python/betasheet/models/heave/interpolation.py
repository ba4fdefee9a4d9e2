"""The bounds on basal heave for any strengths and loads of one geometry, from a few solves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from betasheet.formula.function import Function
from betasheet.formula.symbols import Term
from betasheet.formula.values import Floats, Value, constant
from betasheet.mechanics.limit import Rejected
from betasheet.mechanics.limit.proofs import Proof, Proofs
from betasheet.mechanics.limit.results import relative_gap
from betasheet.models.heave.arguments import VARYING
from betasheet.models.heave.bounds import NEARS_EDGE, HeaveBounds, heave_bounds
from betasheet.models.heave.section import HalfSection, Section
from betasheet.models.heave.strengths import strength_vector
from betasheet.sheet.arguments import number
from betasheet.sheet.closed_form import formula_function
from betasheet.sheet.equation import Caution, ClosedForm
from betasheet.sheet.interpolation import Interpolation
from betasheet.sheet.quantity import Quantity, Valid, safety_factor
from betasheet.work import OverBudget

NAME = "GEO_HEAVE_BOUNDS"
MOST_SOLVES = 30

_SLACK, _TOO_LOOSE = 0.005, 0.03  # beyond the gap of the solves themselves
_WEAKEST, _STRONGEST = 1e-3, 1e3  # times the clay's strength at the formation: the solver's range
_LATTICE = 2**0.25
# Programs tell their steps apart by name and arguments, so a last argument stands for the solves.
_KEY = Quantity("key", "", "", Valid.ANY)


@dataclass(frozen=True)
class HeaveInterpolation(Interpolation):
    """One bound of one geometry, between solves. The function's first arguments are the VARYING ones."""

    centre: Section
    """The section with the variables at their means."""
    is_lower: bool
    gap: float
    """The widest gap that the call allows a solve."""
    reached: float
    """The widest gap of a solve so far, which no interpolation can be expected to better."""
    proofs: Proofs
    stored: Proofs | None = None
    """A study's solves, to take in place of new ones."""
    tried: frozenset[Section] = frozenset()
    warnings: tuple[str, ...] = ()

    @staticmethod
    def around(centre: Section, is_lower: bool, gap: float, stored: Proofs | None) -> "HeaveInterpolation":
        """The interpolation that rests on a solve of this section alone."""
        found = _solved(centre, gap)
        proofs = Proofs((found.proof,))
        return HeaveInterpolation(
            centre, is_lower, gap, found.gap, proofs, stored, frozenset({centre}), found.warnings
        )

    @property
    def note(self) -> str:
        count = len(self.proofs.members)
        return f"The bound on heave is proved from {count} solve{'' if count == 1 else 's'}."

    def step(self, arguments: Sequence[Term], *, cautious: bool) -> tuple[Function, tuple[Term, ...]]:
        is_lower, names = self.is_lower or cautious, tuple(each.name for each in VARYING)
        # This also looks at the design point given the evidence, which no solve was placed for.
        loose = Caution(
            names,
            lambda *numbers: self._gaps(*numbers).mean(axis=-1, keepdims=True) > self._loosest,
            self._too_loose,
        )
        always = [Caution(names[:1], np.isfinite, warning) for warning in self.warnings]
        closed_form = ClosedForm(
            "", "", "", (*VARYING, _KEY), partial(self._factor, is_lower), cautions=(loose, *always)
        )
        key = hash((is_lower, self.proofs, self.gap, self.centre.depth, self._half.bottom, self._half.toe))
        return formula_function(NAME, closed_form), (*arguments[: len(VARYING)], constant(float(key)))

    def excess(self, arguments: Sequence[Value]) -> Floats:
        return self._gaps(*_numbers(arguments)) - self.reached - _SLACK

    def improved(self, arguments: Sequence[Value], sample: int) -> "HeaveInterpolation | None":
        numbers = [each[sample] for each in _numbers(arguments)]
        if self.stored:
            return self._with(*self.stored.best_for(self._strengths(*numbers)))
        fresh = [each for each in self._sections_near(*map(float, numbers)) if each not in self.tried]
        if not fresh or len(self.tried) >= MOST_SOLVES:
            return None
        after = replace(self, tried=self.tried | {fresh[0]})
        try:
            found = _solved(fresh[0], self.gap)
        except Rejected:
            return after
        # A solve's own gap shows in that of the interpolation, so its warning is not passed on.
        edge = [each for each in found.warnings if each == NEARS_EDGE and each not in self.warnings]
        after = replace(after, reached=max(self.reached, min(found.gap, self.gap)))
        return replace(after._with(found.proof) or after, warnings=(*self.warnings, *edge))

    def judged(self, excess: float) -> "HeaveInterpolation":
        is_loose = self.reached + _SLACK + excess > self._loosest
        return replace(self, warnings=(*self.warnings, self._too_loose)) if is_loose else self

    @property
    def _loosest(self) -> float:
        return max(self.gap, self.reached) + _TOO_LOOSE

    @property
    def _too_loose(self) -> str:
        remedy = "Leave out its solves" if self.stored else "Give it the solves of GEO_HEAVE_SOLVES_STUDY"
        return f"Between its solves the bounds are over {self._loosest:.0%} apart. Both hold. {remedy}."

    @cached_property
    def _half(self) -> HalfSection:
        return HalfSection.of(self.centre)

    def _with(self, *proofs: Proof) -> "HeaveInterpolation | None":
        members = tuple(dict.fromkeys([*self.proofs.members, *proofs]))
        return None if members == self.proofs.members else replace(self, proofs=Proofs(members))

    def _strengths(self, *numbers: Floats) -> Floats:
        c_u, c_slab, adhesion, _, _, gradient, wall_adhesion, *_ = numbers
        # No solve has a strength of 0, as a clipped sample may. So little more changes no bound by 0.2%.
        least = _WEAKEST * (c_u + gradient * self.centre.depth)
        c_u, c_slab = (np.where(each >= 0, np.maximum(each, least), each) for each in (c_u, c_slab))
        return strength_vector(self._half, c_u, gradient, c_slab, adhesion, wall_adhesion)

    def _factor(self, is_lower: bool, *numbers: Floats) -> Floats:
        bound = self.proofs.lower if is_lower else self.proofs.upper
        return safety_factor(bound(self._strengths(*numbers)), numbers[3] * self.centre.depth + numbers[4])

    @np.errstate(all="ignore")
    def _gaps(self, *numbers: Floats) -> Floats:
        strengths = self._strengths(*_clipped(numbers))
        return relative_gap(self.proofs.lower(strengths), self.proofs.upper(strengths))

    def _sections_near(self, *numbers: float) -> list[Section]:
        """The section to solve for a sample: first on a lattice, which later edits share, and then itself."""
        c_u, c_slab, adhesion, _, _, gradient, wall_adhesion = numbers
        sample = replace(self.centre, c_u=c_u, c_slab=c_slab, adhesion=adhesion, gradient=gradient)
        if not c_u + gradient > 0:
            return []
        ratios = _ratios(replace(sample, wall_adhesion=wall_adhesion))
        outward = map(_away_from, _ratios(self.centre), ratios)
        return [with_ratios(self.centre, *each) for each in (outward, ratios)]


def with_ratios(section: Section, *ratios: float) -> Section:
    """The section under a unit load, with a strength of 1 at the formation, and these ratios to that.

    They are the strength at the surface, the grout's strength, and the two adhesions as a section has them.
    """
    surface, grout, adhesion, wall_adhesion = ratios
    surface = min(max(surface, _WEAKEST), 1.0)
    return replace(
        section,
        c_u=surface,
        gradient=(1 - surface) / section.depth,
        c_slab=min(max(grout, _WEAKEST), _STRONGEST),
        adhesion=min(adhesion, 1.0),
        wall_adhesion=min(wall_adhesion, 1.0),
        gamma=0.0,
        q=1.0,
    ).simplified()


def _ratios(section: Section) -> tuple[float, ...]:
    clay = section.c_u + section.gradient * section.depth
    return section.c_u / clay, section.c_slab / clay, section.adhesion, section.wall_adhesion


def _away_from(centre: float, ratio: float) -> float:
    """The next point of the lattice beyond a ratio, seen from the centre's. One that is fixed stays."""
    if math.isclose(ratio, centre):
        return centre
    if ratio < _WEAKEST:
        return 0.0
    return float(_LATTICE ** (math.ceil if ratio > centre else math.floor)(math.log(ratio, _LATTICE)))


def _numbers(arguments: Sequence[Value]) -> list[Floats]:
    given = map(number, arguments[: len(VARYING)])
    return _clipped(np.broadcast_arrays(*(np.where(v.errors, np.nan, v.numbers).ravel() for v in given)))


def _clipped(numbers: Sequence[Floats]) -> list[Floats]:
    tops = (1.0 if each.valid is Valid.FRACTION else np.inf for each in VARYING)
    return [np.clip(each, 0.0, top) for each, top in zip(numbers, tops, strict=False)]


def _solved(section: Section, gap: float) -> HeaveBounds:
    try:
        return heave_bounds(section, gap)
    except OverBudget as error:
        raise OverBudget(f"{error} Or give {NAME} the solves of GEO_HEAVE_SOLVES_STUDY.") from None
