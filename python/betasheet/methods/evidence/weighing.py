"""Importance sampling under evidence: weighted samples, and proposals that are improved by them."""

import math
from dataclasses import dataclass

import numpy as np

from betasheet.methods.evidence.fitting import charts_for, fitted, with_tails
from betasheet.methods.evidence.observations import Evidence
from betasheet.methods.evidence.proposal import Proposal
from betasheet.methods.evidence.scouting import resampled, worth_of
from betasheet.methods.sampling.streams import chunk_size
from betasheet.probability import Floats

_FITTED, _PARTS = 2048, 5
_LARGEST_BATCH = 8192
_MOST_LOG_WEIGHT = 150.0


@dataclass(frozen=True, eq=False)
class AllowedDraws:
    """Those of `count` independent draws that the evidence allows, with their predictions and weights."""

    count: int
    points: Floats
    predictions: Floats
    weights: Floats


def draw_weighted(
    evidence: Evidence, proposal: Proposal, log_unit: float, random: np.random.Generator, count: int
) -> AllowedDraws:
    """Draws whose weights are prior times likelihood over the proposal, in units of exp(log_unit)."""
    draws = proposal.draw(random, count)
    likelihood, predictions = evidence.log_likelihood(draws.points)
    weights = np.exp(np.clip(draws.log_ratios + likelihood - log_unit, -700, _MOST_LOG_WEIGHT))
    allowed = np.flatnonzero(weights > 1e-300)
    return AllowedDraws(count, draws.points[:, allowed], predictions[:, allowed], weights[allowed])


def weights_if_drawn(evidence: Evidence, proposal: Proposal, log_unit: float, points: Floats) -> Floats:
    """The weights that these points would have, had the proposal drawn them."""
    logs = proposal.at(points).log_ratios + evidence.log_likelihood(points)[0] - log_unit
    return np.exp(np.clip(logs, -700, _MOST_LOG_WEIGHT))


def batches(evidence: Evidence, count: int) -> list[int]:
    """The sizes of the batches in which to draw so many samples."""
    size = min(chunk_size(max(evidence.joint.dimension, len(evidence.observations))), _LARGEST_BATCH)
    return [min(size, count - start) for start in range(0, count, size)]


def proposal_for(
    evidence: Evidence, points: Floats, worth: float, random: np.random.Generator, parts: int = _PARTS
) -> Proposal:
    """A proposal for importance sampling, from points of equal weight under all the evidence."""
    charts = charts_for(evidence, points, 1.0, np.zeros(len(evidence.ranges)))
    return fitted(charts, points, worth, random, parts, with_tails)


def refitted(evidence: Evidence, points: Floats, weights: Floats, random: np.random.Generator) -> Proposal:
    """A proposal from weighted points. The heaviest are cut down, so that no one of them takes it over."""
    weights = np.minimum(weights, weights.sum() / math.sqrt(len(weights)))
    size = max(_FITTED, 16 * len(points))
    worth = 1 / (1 / worth_of(weights) + 0.5 / size)
    return proposal_for(evidence, points[:, resampled(weights, size, random)], worth, random)
