"""The variables' distribution after the evidence, as a weighted sample and the proposal that gave it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from betasheet.errors import NoSolution
from betasheet.methods.evidence.fitting import prior_proposal
from betasheet.methods.evidence.observations import Evidence
from betasheet.methods.evidence.proposal import Proposal
from betasheet.methods.evidence.scouting import Cloud, resampled, under_evidence, worth_of
from betasheet.methods.evidence.surprise import surprise_warnings, why_unmet
from betasheet.methods.evidence.weighing import (
    AllowedDraws,
    batches,
    draw_weighted,
    proposal_for,
    refitted,
    weights_if_drawn,
)
from betasheet.methods.sampling.plan import Plan
from betasheet.methods.sampling.streams import RandomStreams, StreamPurpose
from betasheet.methods.sampling.tally import WeightTally
from betasheet.probability import Floats

_LARGEST_CLOUD, _SMALLEST_CLOUD = 2048, 512
_PILOTS, _PILOT_CLOUDS, _EFFICIENT = 4, 2, 0.5
# The sample's worth times the square of pf's COV. At the default COV a mean is then good to 0.007 SD.
_WORTH = 8.0
_LEAST_WORTH = 2000
_MOST_SAMPLES = 500_000
_UNDEFINED = 0.01
_MISSED, _HARDLY_ANY = 0.03, 2.0
_MOST_KEPT = 16  # batches, from which the fair sample is taken


@dataclass(frozen=True)
class Posterior:
    """The distribution of the variables, given the evidence. It equals any other from the same inputs."""

    evidence: Evidence
    plan: Plan
    proposal: Proposal = field(compare=False)
    cloud: Cloud = field(compare=False)
    """A fair sample. Its `log_mass` is the log of the prior's mean likelihood, which scales every weight."""
    tally: WeightTally = field(compare=False)
    """The tally of the sample behind that mean, with the error of what it missed."""
    efficiency: float = field(compare=False)
    """What one draw of the proposal is worth, as a share of an independent draw of the posterior."""
    moments: Floats = field(compare=False)
    """A mean and an SD side by side, for each variable and then for each observed quantity."""
    warnings: tuple[str, ...] = field(compare=False)

    def draw_weighted(self, proposal: Proposal, random: np.random.Generator, count: int) -> AllowedDraws:
        """Draws of any proposal, whose mean weight in an event estimates its conditional probability."""
        return draw_weighted(self.evidence, proposal, self.cloud.log_mass, random, count)


def for_posterior(plan: Plan) -> Plan:
    """The plan without what a posterior does not depend on, so that more calls share one."""
    ample = 2 * max(_MOST_SAMPLES, math.ceil(2 * _WORTH / plan.cov**2))
    return replace(plan, samples=None, budget=min(plan.budget, ample))


def update(evidence: Evidence, plan: Plan) -> Posterior:
    """Condition the variables on the evidence. It raises NoSolution if no sample can be made to meet it."""
    if not evidence.joint.dimension:
        raise NoSolution("Every variable is a constant, so nothing varies. Give one an SD.")
    random = RandomStreams(plan.seed, StreamPurpose.SCOUT).next()
    prior = Cloud.of_prior(evidence, random, min(max(plan.budget // 100, _SMALLEST_CLOUD), _LARGEST_CLOUD))
    if not evidence.observations:
        moments = np.array([(each.mean, each.sd) for each in evidence.joint.marginals])
        exact, cloud = WeightTally.plain(1, 1, 0), replace(prior, power=1.0, slack=0.0)
        return Posterior(evidence, plan, prior_proposal(evidence), cloud, exact, 1.0, moments, ())
    scouts = under_evidence(prior, random)
    if scouts is None:
        raise NoSolution(why_unmet(evidence, prior.predictions))
    proposal = _adapted(scouts, random)
    sums = _Sums(scouts)
    wanted = max(_WORTH / plan.cov**2, _LEAST_WORTH)
    most = min(max(_MOST_SAMPLES, int(2 * wanted)), plan.budget // 2)
    more = min(int(wanted), most)
    while more > 0:
        for count in batches(evidence, more):
            sums.add(draw_weighted(evidence, proposal, scouts.log_mass, random, count), random)
        drawn, worth = sums.tally.count, 1 / sums.tally.squares if sums.tally.hits else 1.0
        more = 0 if worth >= wanted else min(int(drawn * min(1.1 * wanted / worth - 1, 4)), most - drawn)
    if not sums.tally.hits:
        raise NoSolution(why_unmet(evidence, prior.predictions))
    points = sums.fair_points(random)
    log_mass = scouts.log_mass + math.log(sums.tally.mean)
    cloud = replace(scouts, points=points, predictions=evidence.predictions(points), log_mass=log_mass)
    missed = _missed(scouts, proposal, sums.tally)
    tally = replace(sums.tally, squares=sums.tally.squares + missed**2)
    efficiency = 1 / (sums.tally.squares * tally.count)
    warnings = (
        *_idle_warnings(prior),
        *surprise_warnings(cloud),
        *_sample_warnings(sums.tally, missed),
        *_undefined_warnings(prior),
    )
    return Posterior(evidence, plan, proposal, cloud, tally, efficiency, sums.moments(), warnings)


def _adapted(scouts: Cloud, random: np.random.Generator) -> Proposal:
    """A proposal from the scouts, fitted again to its own weighted draws until it is efficient."""
    evidence, count = scouts.evidence, max(_PILOT_CLOUDS * scouts.size, 32 * len(scouts.points))
    best = first = proposal = proposal_for(evidence, scouts.points, scouts.size / 4, random)
    most = 0.0
    for _ in range(_PILOTS):
        pilot = draw_weighted(evidence, proposal, scouts.log_mass, random, count)
        if not len(pilot.weights):
            break
        if (worth := worth_of(pilot.weights)) > most:
            best, most = proposal, worth
        if worth > _EFFICIENT * count:
            break
        # The scouts' own proposal stays in, so that a mode cannot be fitted away.
        again = refitted(evidence, pilot.points, pilot.weights, random)
        proposal = Proposal.blend([(0.85, again), (0.15, first)])
    return best


class _Sums:
    """Running sums over a weighted sample, for the moments of the variables and of the predictions."""

    def __init__(self, scouts: Cloud) -> None:
        self._evidence, self._size = scouts.evidence, scouts.size
        self._origin = self._values(scouts.points[:, :1], scouts.predictions[:, :1])
        self._powers = np.zeros((2, len(self._origin)))
        self._kept: list[tuple[Floats, float]] = []
        self.tally = WeightTally()

    def _values(self, points: Floats, predictions: Floats) -> Floats:
        return np.vstack([self._evidence.to_values(points), predictions])

    def add(self, sample: AllowedDraws, random: np.random.Generator) -> None:
        self.tally += WeightTally.of(sample.count, sample.weights, np.empty(0))
        if len(sample.weights):
            deviations = self._values(sample.points, sample.predictions) - self._origin
            self._powers += [deviations @ sample.weights, np.square(deviations) @ sample.weights]
            if len(self._kept) < _MOST_KEPT:
                fair = sample.points[:, resampled(sample.weights, self._size, random)]
                self._kept.append((fair, float(sample.weights.sum())))

    def fair_points(self, random: np.random.Generator) -> Floats:
        points, totals = zip(*self._kept, strict=True)
        return np.hstack(points)[:, resampled(np.repeat(totals, self._size), self._size, random)]

    def moments(self) -> Floats:
        first, second = self._powers / self.tally.total
        moments = np.column_stack([self._origin[:, 0] + first, np.sqrt(np.maximum(second - first**2, 0.0))])
        moments.flags.writeable = False
        return moments


def _missed(scouts: Cloud, proposal: Proposal, tally: WeightTally) -> float:
    """The share of the posterior that the sample has probably not met, which its own scatter cannot show.

    Each scout stands for an equal share, and its weight says how many draws that share should have had. The
    heaviest ones, which together should have had hardly any, are taken to be missed.
    """
    weights = weights_if_drawn(scouts.evidence, proposal, scouts.log_mass, scouts.points)
    with np.errstate(over="ignore"):
        draws = np.sort(tally.total / scouts.size / weights).cumsum()
    return float(np.mean(draws < _HARDLY_ANY))


def _sample_warnings(tally: WeightTally, missed: float) -> Iterator[str]:
    """A warning if the sample is too poor to stand for the posterior, or misses what scouts found."""
    worth = 1 / tally.squares
    if worth < _LEAST_WORTH / 2:
        yield (
            f"The evidence is hard to sample: {tally.count:,} samples were worth only {worth:,.0f}, so the "
            "results and their interval are rough. Check the SDs of the observed rows."
        )
    elif missed > _MISSED:
        yield "The sample seldom reaches some values that fit the evidence, so the results may be out."


def _idle_warnings(prior: Cloud) -> Iterator[str]:
    for row in prior.evidence.readings:
        if np.ptp(prior.predictions[row]) == 0:
            name = prior.evidence.observations[row].name
            yield f"The prediction of {name} is the same on every sample, so that reading says nothing."
            return


def _undefined_warnings(prior: Cloud) -> Iterator[str]:
    shares = np.isnan(prior.predictions).mean(axis=1)
    if shares.max() > _UNDEFINED:
        yield (
            f"The prediction of {prior.evidence.observations[shares.argmax()].name} is an error on "
            f"{100 * shares.max():.2g}% of samples, which the evidence is taken to rule out. "
            "Check its formula."
        )
