"""A quick, seeded sample that says whether FORM's pf can be believed."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betasheet.caches import cached
from betasheet.methods.form import FormResult
from betasheet.methods.problem import Problem
from betasheet.methods.sampling.coverage import cover_branches
from betasheet.methods.sampling.event import SampledEvent
from betasheet.methods.sampling.mixture import NormalMixture, about_design_points
from betasheet.methods.sampling.streams import RandomStreams, StreamPurpose, single_normals
from betasheet.methods.sampling.tally import fair_sample
from betasheet.probability import Floats

FAR_OUT = 1.5
"""A pf gets a warning when a sample puts it this many times higher or lower."""
# Rivals and undefined samples matter when they change pf by these shares of it.
_RIVAL_SHARE = 0.3
_UNDEFINED_SHARE = 0.05
_BATCH = 4096
_MOST_BATCHES = 32
_MOST_VALUES = 4_000_000
_FOR_BRANCHES = 100_000  # evaluations
_EXAMPLES = 40
_HEAVIEST = 1e130  # times FORM's pf, which keeps a weight's square in range
# Sampling stops once the verdict is this many standard errors clear, and the estimate fit to quote.
_CLEAR = 4.0
_GOOD_COV = 0.1
_USELESS_COV = 0.3


@dataclass(frozen=True)
class FormCheck:
    """The result of testing FORM's pf by a sample.

    `pf` is the sample's own estimate, or None where it saw too few failures to give one.
    """

    warnings: tuple[str, ...]
    pf: float | None
    evaluations: int


def check_form(problem: Problem, result: FormResult, *, seed: int = 0, method: str = "FORM") -> FormCheck:
    """Test FORM's pf by importance sampling around the design points, and widely in case one was missed.

    `method` is what the warnings call the method whose pf is tested.
    """
    planes = (result.design_point, *result.rivals)
    normals, betas = np.array([p.normal for p in planes]), np.array([[p.beta] for p in planes])
    # All in units of FORM's pf, whose square may underflow.
    failing = squares = undefined = added = 0.0
    count, event, examples = 0, SampledEvent(problem), None
    branches = cover_branches(event, [problem] if result.beta > 0 else [], planes, seed, _FOR_BRANCHES)
    # Plain arithmetic with a slope at its limit has no pole, and is nowhere so flat that rounding decides.
    may_have_pitfalls = not (problem.smoothness.is_smooth and result.design_point.smooth)
    mixture = branches.added_to(_around(result))
    for points in _batches(mixture, seed):
        margin = problem.margin_of(event.g(points))
        count += len(margin)
        if result.beta >= 0 and not result.rivals:  # then nothing asks for the weight of a safe point
            kept = np.flatnonzero(~(margin > 0))
            points, margin = points.take(kept, axis=1), margin[kept]
        weights = np.minimum(mixture.weights(points), _HEAVIEST * result.pf) / result.pf
        fails = ~(margin > 0) if problem.undefined != "safe" else margin <= 0
        if may_have_pitfalls and examples is None and (rarer := fails == (result.beta >= 0)).any():
            examples = fair_sample(points, weights * rarer, min(_EXAMPLES, int(rarer.sum())))
        counted = weights * fails
        failing += counted.sum()
        squares += float(counted @ counted)
        undefined += weights[np.isnan(margin)].sum()
        if result.rivals:
            past_plane = normals @ points + betas <= 0
            past_all = past_plane.any(axis=0) if result.beta >= 0 else past_plane.all(axis=0)
            added += weights[past_all != past_plane[0]].sum()
        cov = math.sqrt(max(squares / failing**2 - 1 / count, 0.0)) if failing else math.inf
        if cov < _GOOD_COV and abs(abs(math.log(failing / count)) - math.log(FAR_OUT)) > _CLEAR * cov:
            break

    ratio = float(failing / count)
    pf = min(ratio * result.pf, 1.0) if cov < _USELESS_COV else None
    warnings = []
    missed = max([branches.unseen, *(sample.tally.mean / 2 for sample in branches.scouted)])
    if pf is not None and missed > pf:
        warnings.append(f"g also fails in a narrow branch, so {method}'s pf may be far out. Use REL_PF.")
    elif pf is None:
        warnings.append(f"A sample could not confirm {method}'s pf, which may be far out. Use REL_PF.")
    elif not 1 / FAR_OUT <= ratio <= FAR_OUT:
        times = f"{max(ratio, 1 / ratio):.3g} times {'higher' if ratio > 1 else 'lower'}"
        warnings.append(f"A sample puts pf near {pf:.2g}, {times} than {method}'s. Use REL_PF.")
    if added / count > _RIVAL_SHARE:
        advice = "" if warnings else " Use REL_PF."
        warnings.append(
            f"{method}'s pf leaves out a rival design point, at beta {planes[1].beta:.3g}.{advice}"
        )
    if problem.undefined is None and undefined > _UNDEFINED_SHARE * failing:
        share, as_failing, as_safe = (
            result.pf * n / count for n in (undefined, failing, failing - undefined)
        )
        warnings.append(
            f"g is undefined on {100 * share:.2g}% of samples: pf is about {min(as_failing, 1):.2g} with "
            f"undefined=fail, {max(as_safe, 0):.2g} with undefined=safe."
        )
    if examples is not None and not result.warnings:
        warnings[:0] = event.pitfalls(examples)
    return FormCheck(tuple(warnings), pf, count + branches.evaluations)


def _around(result: FormResult) -> NormalMixture:
    """The density to sample from, before any branches are added to it."""
    if result.beta > 0.5:
        return about_design_points((result.design_point, *result.rivals))
    return NormalMixture.round(np.zeros((1, len(result.design_point.normal))), 1.0)


def _batches(mixture: NormalMixture, seed: int) -> Iterator[Floats]:
    """Batches of points (dimension, samples) from the mixture."""
    dimension = mixture.centres.shape[1]
    first, counts, state = _first_batch(seed, dimension, tuple(mixture.shares.tolist()))
    yield mixture.spread(first.astype(float), counts)
    random = RandomStreams(seed, StreamPurpose.CHECK).next()
    random.bit_generator.state = state
    for _ in range(1, max(2, min(_MOST_BATCHES, _MOST_VALUES // (_BATCH * dimension)))):
        yield mixture.draw(random, _BATCH)


@cached(4)
def _first_batch(
    seed: int, dimension: int, shares: tuple[float, ...]
) -> tuple[NDArray[np.float32], list[int], Mapping[str, Any]]:
    """The random numbers of the first batch, which most checks need no more than.

    They are its normal numbers, and how many fall to each part of the mixture. The generator's state follows.
    """
    random = RandomStreams(seed, StreamPurpose.CHECK).next()
    first = single_normals(random, dimension, _BATCH)
    return first, random.multinomial(_BATCH, shares).tolist(), random.bit_generator.state
