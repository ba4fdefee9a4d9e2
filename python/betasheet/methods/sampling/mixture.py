"""The density that importance sampling draws from: a mixture of normals, each with an SD for each axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from betasheet.methods.sampling.event import SampledEvent
from betasheet.methods.sampling.streams import normals, product
from betasheet.methods.sampling.tally import WeightTally
from betasheet.methods.search import DesignPoint
from betasheet.probability import Floats

_MOST_CENTRES = 48


@dataclass(frozen=True, eq=False)
class WeightedSample:
    """The points that showed the event, their weights, and the tally of all that were drawn."""

    points: Floats
    weights: Floats
    tally: WeightTally

    def tally_with_examples(self) -> WeightTally:
        return self.tally.with_examples(self.points, self.weights)


class _Squeeze(NamedTuple):
    """What narrows one round part of a mixture: orthonormal rows, and its SD along each."""

    part: int
    axes: Floats
    sds: Floats


@dataclass(frozen=True, eq=False)
class NormalMixture:
    """A mixture of normal densities. `centres` and `sds` have a row for each part. `shares` sum to 1."""

    centres: Floats
    sds: Floats
    shares: Floats
    squeezes: tuple[_Squeeze, ...] = ()

    @staticmethod
    def squeezed(centre: Floats, axes: Floats, sds: Floats) -> "NormalMixture":
        """One part, with these SDs along the orthonormal rows of `axes`, and an SD of 1 across them."""
        squeezes = (_Squeeze(0, axes, sds[:, None]),) if len(axes) else ()
        return NormalMixture(centre[None, :], np.ones((1, len(centre))), np.ones(1), squeezes)

    @staticmethod
    def round(centres: Floats, sd: float, shares: Floats | None = None) -> "NormalMixture":
        """A mixture whose parts have the same SD on every axis, and equal shares unless those are given."""
        shares = np.ones(len(centres)) if shares is None else shares
        return NormalMixture(centres, np.full(centres.shape, sd), shares / shares.sum())

    @staticmethod
    def blend(*parts: tuple[float, "NormalMixture"]) -> "NormalMixture":
        """One mixture of several, each given with its share."""
        shares = np.concatenate([share * part.shares for share, part in parts])
        centres = np.concatenate([part.centres for _, part in parts])
        sds = np.concatenate([part.sds for _, part in parts])
        firsts = accumulate((len(part.shares) for _, part in parts), initial=0)
        squeezes = tuple(
            squeeze._replace(part=first + squeeze.part)
            for first, (_, part) in zip(firsts, parts, strict=False)
            for squeeze in part.squeezes
        )
        return NormalMixture(centres, sds, shares / shares.sum(), squeezes)

    def with_wider_twins(self) -> "NormalMixture":
        """This mixture with a wider copy of each part.

        The copies cover a limit state that bends towards the origin, and keep the weights' tail light.
        """
        wider = self.sds * (1 + min(1.0, 2 / math.sqrt(self.sds.shape[1]), 8 / self.sds.shape[1]))
        return NormalMixture.blend((0.65, self), (0.35, NormalMixture(self.centres, wider, self.shares)))

    def draw(self, random: np.random.Generator, size: int) -> Floats:
        points = normals(random, self.centres.shape[1], size)
        return self.spread(points, random.multinomial(size, self.shares).tolist())

    def spread(self, points: Floats, counts: Sequence[int]) -> Floats:
        """Standard normal points (dimension, samples), moved in place to be so many draws of each part."""
        ends = list(accumulate(counts))
        owns = [points[:, start:end] for start, end in zip([0, *ends], ends, strict=False)]
        for part, axes, sds in self.squeezes:
            owns[part] += product(axes.T, (sds - 1) * product(axes, owns[part]))
        for own, centre, sds in zip(owns, self.centres[..., None], self.sds[..., None], strict=True):
            own *= sds
            own += centre
        return points

    @cached_property
    def _quadratics(self) -> tuple[Floats, Floats, Floats]:
        """The factors of a point, of its squares and of 1, in the log of each part's density ratio."""
        precisions = self.sds**-2
        constants = np.log(self.shares) - (np.log(self.sds) + 0.5 * precisions * self.centres**2).sum(axis=1)
        is_round = (precisions == precisions[:, :1]).all()
        bends = 0.5 * (1 - (precisions[:, :1] if is_round else precisions))
        return self.centres * precisions, bends, constants[:, None]

    def log_ratios(self, points: Floats) -> Floats:
        """The log (parts, samples) of each part's density, times its share, over the standard normal one."""
        slopes, bends, constants = self._quadratics
        ratios = product(slopes, points)
        if bends.shape[1] == 1:
            ratios += bends * np.einsum("ij,ij->j", points, points)
        else:
            ratios += product(bends, np.square(points))
        ratios += constants
        for part, axes, sds in self.squeezes:
            along = product(axes, points) - (axes @ self.centres[part])[:, None]
            ratios[part] -= (0.5 * (sds**-2 - 1) * along**2 + np.log(sds)).sum(axis=0)
        return ratios

    def weights(self, points: Floats) -> Floats:
        """Each point's importance weight: the standard normal density over the mixture's."""
        ratios = self.log_ratios(points)
        largest = ratios.max(axis=0)
        ratios -= largest
        # Single precision is three times as quick, and ample for a sum whose largest term is 1.
        terms = np.exp(np.maximum(ratios, -60, out=ratios).astype(np.float32))
        weights: Floats = np.exp(np.minimum(-largest, 700)) / terms.sum(axis=0)
        return weights

    def sample(self, event: SampledEvent, random: np.random.Generator, size: int) -> WeightedSample:
        points = self.draw(random, size)
        heights, undefined = event.heights(points)
        hits = points.compress(heights <= 0, axis=1)
        weights = self.weights(hits)
        return WeightedSample(
            hits, weights, WeightTally.of(size, weights, self.weights(points[:, undefined]))
        )


def about_origin(dimension: int, beta: float) -> NormalMixture:
    """A mixture of two parts at the origin.

    One is the variables' own density, which bounds every weight. The other is wide enough to reach `beta`.
    """
    sds = np.ones((2, dimension))
    sds[1] = math.sqrt(1 + beta**2 / math.sqrt(dimension))
    return NormalMixture(np.zeros((2, dimension)), sds, np.array([1 / 3, 2 / 3]))


def about_design_points(points: Sequence[DesignPoint]) -> NormalMixture:
    """A mixture mostly around the design points, and partly about the origin in case one was missed."""
    points = sorted(points, key=lambda point: abs(point.beta))[:_MOST_CENTRES]
    beta, centres = abs(points[0].beta), np.array([point.point for point in points])
    shares = np.exp([max(0.25 * (beta**2 - point.beta**2), -30) for point in points])
    around = NormalMixture.round(centres, 1.0, shares).with_wider_twins()
    return NormalMixture.blend((0.3, about_origin(centres.shape[1], beta)), (0.7, around))
