"""The distribution of any quantity, with or without evidence: its percentiles, moments and histogram."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from betasheet.errors import InputError, NoSolution
from betasheet.methods.evidence.posterior import Posterior
from betasheet.methods.evidence.proposal import Proposal
from betasheet.methods.evidence.scouting import Cloud, in_tail, resampled
from betasheet.methods.evidence.weighing import batches, proposal_for
from betasheet.methods.monte_carlo import MOST_BINS, histogram_of
from betasheet.methods.problem import G
from betasheet.methods.sampling.plan import Plan
from betasheet.methods.sampling.streams import RandomStreams, StreamPurpose
from betasheet.probability import Floats

LEAST_PROBABILITY = 1e-12
MOST_PROBABILITIES = 1000
MOST_KEPT = 2**22
# In SDs of the quantity: the standard error to reach, and the half-width of an interval that gets a warning.
_AIM, _ROUGH = 0.0035, 0.025
_FIRST, _MOST = 2**15, 2**20
_IN_A_TAIL = 0.06
_MOST_TAILS = 4  # on each side
_PARTS_A_TAIL = 2
_BODY_WORTH = 2**16
_UNDEFINED = 0.01  # of the smallest tail asked for
_Z = 1.96


@dataclass(frozen=True, eq=False)
class PercentileResult:
    """The `values` that a quantity stays below with each of `probabilities`.

    `ci` has a row for each, with its lower and upper 95% limits. `mean` and `sd` are the quantity's own.
    """

    probabilities: tuple[float, ...]
    values: Floats
    ci: Floats
    mean: float
    sd: float
    samples: int
    evaluations: int
    seed: int
    warnings: tuple[str, ...]


class _Sample:
    """A weighted sample of a quantity. Its values are in rising order, without those that are undefined."""

    def __init__(self, quantity: G, posterior: Posterior, plan: Plan) -> None:
        self._quantity, self._posterior = quantity, posterior
        self.random = RandomStreams(plan.seed, StreamPurpose.PLAIN).next()
        self.values, self.weights = np.empty((2, 0))
        self.count = self.evaluations = 0
        self._undefined = 0.0

    def at(self, points: Floats) -> Floats:
        self.evaluations += points.shape[1]
        with np.errstate(all="ignore"):
            values = self._quantity(self._posterior.evidence.to_values(points))
        return np.where(np.isfinite(values), values, np.nan)

    def grow(self, proposal: Proposal, count: int) -> None:
        values, weights = [self.values], [self.weights]
        for size in batches(self._posterior.evidence, count):
            drawn = self._posterior.draw_weighted(proposal, self.random, size)
            if len(drawn.weights):
                found = self.at(drawn.points)
                is_number = ~np.isnan(found)
                values.append(found[is_number])
                weights.append(drawn.weights[is_number])
                self._undefined += float(drawn.weights[~is_number].sum())
        order = (joined := np.concatenate(values)).argsort()
        self.values, self.weights = joined[order], np.concatenate(weights)[order]
        self.count += count
        if len(order) < 2:
            raise NoSolution("The quantity is a finite number on hardly any samples. Check the model.")

    @property
    def undefined_share(self) -> float:
        return self._undefined / (self._undefined + float(self.weights.sum()))

    def moments(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            middle = self.values[len(self.values) // 2]
            mean = middle + np.average(self.values - middle, weights=self.weights)
            return float(mean), math.sqrt(np.average(np.square(self.values - mean), weights=self.weights))

    def percentiles(self, probabilities: Floats) -> Floats:
        """Each percentile and its 95% limits, side by side. They come from those of the share below it."""
        shares = self.weights / self.weights.sum()
        below, squares = shares.cumsum(), np.square(shares)
        last = len(shares) - 1
        places = below.searchsorted(probabilities).clip(max=last)
        lower, upper = squares.cumsum()[places], squares[::-1].cumsum()[last - places]
        errors = _Z * np.sqrt(lower * (1 - probabilities) ** 2 + upper * probabilities**2)
        marks = probabilities[:, None] + np.outer(errors, [0, -1, 1])
        table: Floats = self.values[below.searchsorted(marks).clip(max=last)]
        return table


def percentiles(
    quantity: G, posterior: Posterior, probabilities: tuple[float, ...], plan: Plan
) -> PercentileResult:
    """Estimate percentiles by importance sampling of the posterior and of each tail that is asked for."""
    _require_probabilities(probabilities)
    if (plan.samples or 0) > MOST_KEPT:
        raise InputError(f"samples must be at most {MOST_KEPT:,} for percentiles, not {plan.samples:,}.")
    asked, sample = np.array(probabilities), _Sample(quantity, posterior, plan)
    tails = [*_tails(sample, posterior, asked, 1), *_tails(sample, posterior, 1 - asked, -1)]
    proposal = Proposal.blend([(max(len(tails) / 2, 1), posterior.proposal), *((1, tail) for tail in tails)])
    most = plan.samples or max(min(plan.budget - sample.evaluations, _MOST), _FIRST)
    more = plan.samples or _FIRST
    while more > 0:
        sample.grow(proposal, more)
        table, (mean, sd) = sample.percentiles(asked), sample.moments()
        half_widths = (table[:, 2] - table[:, 1]) / 2 / (sd or 1.0)
        short = float(half_widths.max()) / _Z / _AIM
        more = min(int(sample.count * min(1.2 * short**2 - 1, 15)), most - sample.count) if short > 1 else 0
    table.flags.writeable = False
    warnings = (*posterior.warnings, *_warnings(sample, asked, table, half_widths))
    counts = sample.count, sample.evaluations, plan.seed
    return PercentileResult(probabilities, table[:, 0], table[:, 1:], mean, sd, *counts, warnings)


def moments_and_histogram(
    quantity: G, posterior: Posterior, plan: Plan, bins: int
) -> tuple[float, float, Floats]:
    """A quantity's mean, SD and histogram under the posterior, from the plan's count if it has one."""
    if not (isinstance(bins, int | np.integer) and 1 <= bins <= MOST_BINS):
        raise InputError(f"bins must be a whole number from 1 to {MOST_BINS:,}, not {bins!r}.")
    sample = _Sample(quantity, posterior, plan)
    count = plan.samples or min(int(_BODY_WORTH / posterior.efficiency), plan.budget)
    sample.grow(posterior.proposal, min(count, _MOST))
    fair = sample.values[resampled(sample.weights, 2 * _BODY_WORTH, sample.random)]
    return *sample.moments(), histogram_of(fair, bins)


def _require_probabilities(probabilities: Sequence[float]) -> None:
    if not 1 <= len(probabilities) <= MOST_PROBABILITIES:
        raise InputError(f"Give from 1 to {MOST_PROBABILITIES:,} probabilities, not {len(probabilities):,}.")
    for each in probabilities:
        if not LEAST_PROBABILITY <= each <= 1 - LEAST_PROBABILITY:
            raise InputError(f"A probability must lie between 0 and 1, such as 0.05, and not be {each:g}.")


def _tails(sample: _Sample, posterior: Posterior, chances: Floats, sign: int) -> Iterator[Proposal]:
    """Proposals for the lower tails with these chances or, with a `sign` of -1, the upper ones."""
    chances = chances[chances < _IN_A_TAIL]
    if not len(chances):
        return

    def heights(points: Floats) -> Floats:
        return np.nan_to_num(sign * sample.at(points), nan=np.inf)

    most, least = 1.5 * chances.max(), 1.5 * chances.min()
    cloud: Cloud | None = posterior.cloud
    for chance in np.geomspace(most, least, min(1 + round(math.log(most / least, 12)), _MOST_TAILS)):
        log_mass = posterior.cloud.log_mass + math.log(chance)
        if cloud := cloud and in_tail(cloud, heights, log_mass, sample.random):
            yield proposal_for(posterior.evidence, cloud.points, cloud.size / 4, sample.random, _PARTS_A_TAIL)


def _warnings(sample: _Sample, asked: Floats, table: Floats, half_widths: Floats) -> Iterator[str]:
    if (share := sample.undefined_share) > _UNDEFINED * np.minimum(asked, 1 - asked).min():
        yield f"The quantity is an error with probability {100 * share:.2g}%. Those samples are left out."
    worst = int(half_widths.argmax())
    is_at_an_end = (table[:, 1] == sample.values[0]) | (table[:, 2] == sample.values[-1])
    is_unseen = (
        is_at_an_end & (np.minimum(asked, 1 - asked) * sample.count < 10) & (table[:, 1] < table[:, 2])
    )
    if half_widths[worst] > _ROUGH or is_unseen.any():
        worst = int(is_unseen.argmax()) if is_unseen.any() else worst
        yield (
            f"The percentile at {asked[worst]:g} is rough: after {sample.count:,} samples it lies between "
            f"{table[worst, 1]:.4g} and {table[worst, 2]:.4g}."
        )
