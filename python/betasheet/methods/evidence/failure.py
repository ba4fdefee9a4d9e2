"""The probability of failure given the evidence, as the ratio of two independent importance samples.

One, in the posterior, is of the evidence. The other is of failure and the evidence together.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from betasheet.methods.evidence.chart import thinned
from betasheet.methods.evidence.normal_joint import as_normal
from betasheet.methods.evidence.posterior import Posterior
from betasheet.methods.evidence.proposal import Proposal
from betasheet.methods.evidence.scouting import Cloud, towards_event, under_evidence, worth_of
from betasheet.methods.evidence.weighing import batches, proposal_for, refitted, weights_if_drawn
from betasheet.methods.poles import nearby_pole_warnings, pole_warnings
from betasheet.methods.problem import Problem
from betasheet.methods.rounding_specks import speck_warnings
from betasheet.methods.sampling.event import SampledEvent
from betasheet.methods.sampling.plan import Plan
from betasheet.methods.sampling.result import EventEstimate, SamplingResult, conclude
from betasheet.methods.sampling.streams import RandomStreams, StreamPurpose
from betasheet.methods.sampling.tally import WeightTally, binomial_interval, fair_sample
from betasheet.methods.search.branches import search_branches
from betasheet.probability import Floats
from betasheet.special import normal_probability, normal_quantile

METHOD = "importance sampling under the evidence"
_COMMON = 0.15  # an event so likely is sampled from the posterior's own proposal
_MATTERS = 1e-3  # of the likeliest scouted region
_REMOTE = 1e-9
_MOST_BRANCHES, _MOST_REGIONS = 8, 12
_PILOTS, _PILOT_CLOUDS, _EFFICIENT = 4, 4, 0.15
_FIRST_CLOUDS = 8
_MOST_SAMPLES = 1_000_000
_FOR_A_BOUND = 2**16
_SCOUTS_ERROR = 100.0  # the most times too low that their probability is taken to be
_UNCOVERED = "The sample seldom reaches some failures that fit the evidence: pf may be low."
_RULED_OUT = "The evidence may have ruled failure out."


@dataclass(frozen=True, eq=False)
class EventRegion:
    """Points of equal weight where an event happens under the evidence, and roughly its probability."""

    points: Floats
    chance: float


@dataclass(frozen=True, eq=False)
class ConditionalEstimate:
    """A conditional pf, and where the failures behind it lie if they are the rarer outcome."""

    result: SamplingResult
    region: EventRegion | None


def conditional_pf(
    problem: Problem, posterior: Posterior, plan: Plan, known: Sequence[EventRegion] = ()
) -> ConditionalEstimate:
    """Estimate pf given the posterior's evidence. `known` are regions of failure, as of a system's parts."""
    sampler = _Sampler(problem, posterior, plan)
    tally, regions, proposal = sampler.sample(known)
    event, warnings = sampler.event, tuple(sampler.uncovered(tally, regions, proposal))
    if tally.hits:
        # The evidence's own probability is an estimate too, and its error adds to that of the ratio.
        squares = tally.squares + posterior.tally.cov**2
        tally = replace(tally, squares=squares, fourths=tally.fourths + posterior.tally.fourths)
        estimate = EventEstimate.weighted(METHOD, tally, warnings)
    else:
        worth = max(int(tally.count * posterior.efficiency), 1)
        bound = min(binomial_interval(0, worth)[1], 1.0 if regions else sampler.scouted_bound)
        estimate = EventEstimate(METHOD, tally, (0.0, bound), math.inf)
    pitfalls = _pitfalls(problem, posterior, tally)
    result = conclude(event, estimate, plan, sampler.evaluations, pitfalls=pitfalls)
    after = [_RULED_OUT] if result.is_bound and not event.is_survival else []
    region = (
        None if event.is_survival or not sampler.failures else EventRegion(sampler.examples(), tally.mean)
    )
    return ConditionalEstimate(
        replace(result, warnings=(*posterior.warnings, *result.warnings, *after)), region
    )


class _Sampler:
    """Finds the rarer of failure and survival within the posterior, and samples it."""

    def __init__(self, problem: Problem, posterior: Posterior, plan: Plan) -> None:
        self._posterior, self._plan, self._evidence = posterior, plan, posterior.evidence
        self._random = RandomStreams(plan.seed, StreamPurpose.IMPORTANCE).next()
        self.evaluations = 0
        self.scouted_bound = 1.0
        """A bound on the event's probability, from how far the scouts went without meeting it."""
        self.failures: list[tuple[Floats, Floats]] = []
        """The first points that showed the event, with their weights."""
        self.event = SampledEvent(problem)
        self._glimpsed = float(np.mean(self._heights(posterior.cloud.points) <= 0))
        if self._glimpsed > 0.5:
            self.event, self._glimpsed = SampledEvent(problem, is_survival=True), 1 - self._glimpsed

    def _heights(self, points: Floats) -> Floats:
        self.evaluations += points.shape[1]
        return self.event.heights(points)[0]

    def sample(self, known: Sequence[EventRegion]) -> tuple[WeightTally, list[EventRegion], Proposal]:
        """The tally of the final sample, the regions that were scouted for it, and its proposal."""
        plan, posterior = self._plan, self._posterior
        regions = [] if self._glimpsed > _COMMON else self._regions(known)
        proposal = posterior.proposal if self._glimpsed > _COMMON else self._adapted(regions)
        tally, first = WeightTally(), _FIRST_CLOUDS * posterior.cloud.size
        most = max(plan.budget - self.evaluations, first)
        if proposal is None:
            proposal = posterior.proposal
            first = max(first, _FOR_A_BOUND) if self.scouted_bound * _FOR_A_BOUND > 1 else first
        if plan.cov >= Plan.cov:
            most = min(most, _MOST_SAMPLES)
        aim = replace(plan, cov=math.sqrt(max(plan.cov**2 - posterior.tally.cov**2, plan.cov**2 / 4, 1e-8)))
        while more := aim.next_round(
            tally.count, tally.cov if tally.hits else 0.0, first, most - tally.count
        ):
            for count in batches(self._evidence, more):
                points, weights, found = self._drawn(proposal, count)
                tally += found
                if len(weights) and len(self.failures) < _FIRST_CLOUDS:
                    self.failures.append((points, weights))
        return (replace(tally, examples=self.examples(256)) if self.failures else tally), regions, proposal

    def examples(self, count: int = 1024) -> Floats:
        """A fair sample of the event."""
        points, weights = zip(*self.failures, strict=True)
        return fair_sample(np.hstack(points), np.concatenate(weights), count)

    def _drawn(self, proposal: Proposal, count: int) -> tuple[Floats, Floats, WeightTally]:
        """The draws that show the event, their weights, and the tally of all."""
        sample = self._posterior.draw_weighted(proposal, self._random, count)
        if not len(sample.weights):
            return sample.points, sample.weights, WeightTally(count, evaluations=count)
        self.evaluations += len(sample.weights)
        heights, undefined = self.event.heights(sample.points)
        weights = sample.weights[heights <= 0]
        return (
            sample.points[:, heights <= 0],
            weights,
            WeightTally.of(count, weights, sample.weights[undefined]),
        )

    def _regions(self, known: Sequence[EventRegion]) -> list[EventRegion]:
        """Where the event lies, as found from the posterior, from the prior, and in each branch of g."""
        posterior, random = self._posterior.cloud, self._random
        regions = [] if self.event.is_survival else list(known)
        nearest = self._region(cloud := towards_event(posterior, self._heights, random))
        if is_met := cloud.ceiling == 0:
            regions.append(nearest)
        else:
            self.scouted_bound = _SCOUTS_ERROR * nearest.chance
        # The evidence may all but rule out a mode that is most of pf. It is found by failing first.
        cloud = towards_event(
            Cloud.of_prior(self._evidence, random, posterior.size // 2), self._heights, random
        )
        least = posterior.log_mass + math.log(_MATTERS * min(nearest.chance, 1 if is_met else _REMOTE))
        if cloud.ceiling == 0 and (failing := under_evidence(cloud, random, least)):
            regions.append(self._region(failing))
        regions += self._in_branches(regions)
        regions.sort(key=lambda region: -region.chance)
        return [each for each in regions if each.chance > _MATTERS * regions[0].chance][:_MOST_REGIONS]

    def _region(self, cloud: Cloud) -> EventRegion:
        return EventRegion(cloud.points, math.exp(min(cloud.log_mass - self._posterior.cloud.log_mass, 0.0)))

    def _in_branches(self, regions: Sequence[EventRegion]) -> list[EventRegion]:
        """The regions in those of g's branches that matter and that no scouts have reached."""
        if self.event.is_survival:
            return []
        problem, found = self.event.problem, list(regions)
        search = search_branches(as_normal(problem, self._posterior.cloud.points)[0], 1.0)
        self.evaluations += search.evaluations
        leads = sorted((lead for lead in search.leads if lead.is_past), key=lambda lead: lead.distance)
        for lead in leads:
            chance, total = normal_probability(-lead.distance), sum(each.chance for each in found)
            if chance < _MATTERS * total or len(found) >= len(regions) + _MOST_BRANCHES:
                break
            branch = SampledEvent(lead.within(problem))

            def heights(points: Floats, branch: SampledEvent = branch) -> Floats:
                self.evaluations += points.shape[1]
                return branch.heights(points)[0]

            is_reached = any(np.mean(heights(each.points[:, :256]) <= 0) > 0.05 for each in found)
            if not is_reached:
                cloud = towards_event(self._posterior.cloud, heights, self._random)
                found += [self._region(cloud)] if cloud.ceiling == 0 else []
        return found[len(regions) :]

    def _adapted(self, regions: Sequence[EventRegion]) -> Proposal | None:
        """A proposal for the event, or None if neither the scouts nor a wide sample met it."""
        posterior, evidence, random = self._posterior, self._evidence, self._random
        dimension = evidence.joint.dimension
        beta = -normal_quantile(min(regions[0].chance, 0.1)) if regions else 5.0
        wide = posterior.proposal.widened(math.sqrt(1 + min(beta**2, 36) / dimension / 1.5))
        count = max(_PILOT_CLOUDS * posterior.cloud.size, 64 * dimension)
        proposal, guard = wide, [(0.1, wide)]
        if regions:
            scouted = Proposal.blend(
                (
                    math.sqrt(each.chance),
                    proposal_for(evidence, each.points, each.points.shape[1] / 4, random),
                )
                for each in regions
            )
            proposal = Proposal.blend([(0.65, scouted), (0.35, wide)])
        for turn in range(_PILOTS):
            drawn = [
                self._drawn(proposal, size) for size in batches(evidence, count if regions else 4 * count)
            ]
            points, weights = np.hstack([each[0] for each in drawn]), np.concatenate([e[1] for e in drawn])
            if not len(weights):
                return proposal if regions or turn else None
            if turn and worth_of(weights) > _EFFICIENT * count:
                break
            proposal = Proposal.blend([(0.9, refitted(evidence, points, weights, random)), *guard])
            missed = [each for each in regions if self._missed(each, proposal, weights.sum() / 20, count)]
            if missed:
                guard = [*guard[:1], (0.15, scouted)]
                proposal = Proposal.blend([(0.85, proposal), guard[1]])
            if worth_of(weights) > _EFFICIENT * count:
                break
        return proposal

    def _missed(self, region: EventRegion, proposal: Proposal, heavy: float, count: int) -> bool:
        """Whether enough of the region lies where one of `count` draws would weigh over `heavy`."""
        points = thinned(region.points, 256)
        weights = weights_if_drawn(self._evidence, proposal, self._posterior.cloud.log_mass, points)
        return bool(region.chance * np.mean(weights > heavy) > heavy / count / 2)

    def uncovered(
        self, tally: WeightTally, regions: Sequence[EventRegion], proposal: Proposal
    ) -> Iterator[str]:
        """A warning if the sample seldom reaches scouted failures that would move its estimate."""
        heavy = 2 * max(tally.cov, 0.01) * tally.total
        if tally.hits and any(self._missed(each, proposal, heavy, tally.count) for each in regions):
            yield _UNCOVERED


def _pitfalls(problem: Problem, posterior: Posterior, tally: WeightTally) -> tuple[str, ...]:
    """Warnings of rounding or of a pole in g, but not of one that the evidence rules out."""
    if tally.examples is None:
        return ()
    near, joint = as_normal(problem, posterior.cloud.points)
    return (
        speck_warnings(problem, problem.joint.from_standard(tally.examples))
        or pole_warnings(near, joint.from_prior_points(tally.examples))
        or nearby_pole_warnings(near, min(tally.mean, 0.5))
    )
