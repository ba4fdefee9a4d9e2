"""A density to sample from: a mixture of normal densities, each in the coordinates of some chart."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from betasheet.methods.evidence.chart import Chart
from betasheet.methods.sampling.streams import normals
from betasheet.probability import Floats
from betasheet.work import spend

_WORK_A_BATCH, _WORK_A_VALUE = 100_000, 4


@dataclass(frozen=True, eq=False)
class Patch:
    """Some normal densities in one chart, with a row each of `shares`, `means` and Cholesky `factors`.

    Those are along the orthonormal rows of `basis`. Across it every part has a mean of 0 and an SD of `rest`.
    """

    chart: Chart
    basis: Floats
    shares: Floats
    means: Floats
    factors: Floats
    rest: float = 1.0

    @cached_property
    def _whitening(self) -> tuple[Floats, Floats, Floats]:
        """What takes a place to each part's own standard coordinates, and the log of each part's peak."""
        inverses = np.asarray(np.linalg.inv(self.factors), dtype=float)
        volumes = np.log(np.diagonal(self.factors, axis1=1, axis2=2)).sum(axis=1)
        volumes += np.subtract(*self.basis.shape[::-1]) * math.log(self.rest) - self.chart.log_stretch
        offsets = (inverses @ self.means[:, :, None]).reshape(-1, 1)
        return inverses.reshape(-1, len(self.basis)), offsets, (np.log(self.shares) - volumes)[:, None]

    def log_densities(self, places: Floats) -> Floats:
        """The log (parts, samples) of each part's density in standard space, times its share."""
        inverses, offsets, peaks = self._whitening
        spend(_WORK_A_BATCH + _WORK_A_VALUE * (len(inverses) + 2 * len(places)) * places.shape[1])
        along = self.basis @ places
        own = inverses @ along
        own -= offsets
        own *= own
        squares: Floats = own.reshape(*self.means.shape, -1).sum(axis=1)
        if len(along) < len(places):
            squares += (squared_lengths(places) - squared_lengths(along)) / self.rest**2
        squares *= -0.5
        squares += peaks
        return squares

    def moved(self, part: int, places: Floats | float, noise: Floats, kept: Floats | float) -> Floats:
        """A step that leaves one part's density as it is, and keeps the share `kept` of each deviation."""
        along, mean = self.basis @ noise, self.means[part][:, None]
        fresh = self.rest * noise + self.basis.T @ (self.factors[part] @ along - self.rest * along)
        moved: Floats = np.sqrt(1 - kept**2) * fresh + (1 - kept) * (self.basis.T @ mean) + kept * places
        return moved


@dataclass(frozen=True, eq=False)
class ProposalDraws:
    """Points (dimension, samples), with their places in each chart of a proposal and its density there.

    Densities leave out the factor that they share with the standard normal one.
    """

    points: Floats
    places: Floats
    """As (charts, dimension, samples)."""
    terms: Floats
    """Each part's share of the density, times a number that differs between samples."""
    log_densities: Floats

    @property
    def log_ratios(self) -> Floats:
        """The log of the prior's density over the proposal's."""
        return -0.5 * squared_lengths(self.points) - self.log_densities

    def taking(self, columns: NDArray[np.intp], other: "ProposalDraws") -> "ProposalDraws":
        """These draws, with some columns replaced by those of `other`."""
        arrays = [each.copy() for each in vars(self).values()]
        for mine, theirs in zip(arrays, vars(other).values(), strict=True):
            mine[..., columns] = theirs[..., columns]
        return ProposalDraws(*arrays)


@dataclass(frozen=True, eq=False)
class Proposal:
    """A mixture of patches, whose parts' shares sum to 1."""

    patches: tuple[Patch, ...]

    @staticmethod
    def blend(shared: Iterable[tuple[float, "Proposal"]]) -> "Proposal":
        """One mixture of several, each given with its share."""
        shared = [(share, each) for share, each in shared if share > 0]
        total = sum(share for share, _ in shared)
        return Proposal(
            tuple(
                replace(patch, shares=patch.shares * share / total)
                for share, each in shared
                for patch in each.patches
            )
        )

    def widened(self, factor: float) -> "Proposal":
        """The same mixture with every SD so many times larger."""
        return Proposal(
            tuple(replace(p, factors=p.factors * factor, rest=p.rest * factor) for p in self.patches)
        )

    @cached_property
    def charts(self) -> list[Chart]:
        return list(dict.fromkeys(patch.chart for patch in self.patches))

    @cached_property
    def _parts(self) -> list[tuple[Patch, int, int]]:
        """Each part's patch, its row there, and the number of its chart."""
        return [(p, row, self.charts.index(p.chart)) for p in self.patches for row in range(len(p.shares))]

    def at(self, points: Floats) -> ProposalDraws:
        """The proposal's view of points that came from elsewhere."""
        return self._draws(points, np.array([chart.from_standard(points) for chart in self.charts]))

    def draw(self, random: np.random.Generator, size: int) -> ProposalDraws:
        """Independent draws, in the order of the parts that gave them."""
        shares = np.concatenate([patch.shares for patch in self.patches])
        counts = random.multinomial(size, shares / shares.sum())
        places = normals(random, self.patches[0].basis.shape[1], size)
        for (patch, row, _), own in zip(self._parts, np.hsplit(places, counts.cumsum()[:-1]), strict=True):
            own[:] = patch.moved(row, 0.0, own, 0.0)
        return self._placed(places, np.repeat([chart for _, _, chart in self._parts], counts))

    def step(self, draws: ProposalDraws, random: np.random.Generator, kept: Floats) -> ProposalDraws:
        """A step from each draw, reversible under the proposal. Where `kept` is 0 it is a fresh draw."""
        size = len(kept)
        shares = np.concatenate([patch.shares for patch in self.patches])
        totals = np.where(kept > 0, draws.terms, shares[:, None]).cumsum(axis=0)
        chosen = (totals < random.random(size) * totals[-1]).sum(axis=0)
        places = normals(random, len(draws.points), size)
        for number, (patch, row, chart) in enumerate(self._parts):
            if len(own := np.flatnonzero(chosen == number)):
                places[:, own] = patch.moved(row, draws.places[chart][:, own], places[:, own], kept[own])
        return self._placed(places, np.array([chart for _, _, chart in self._parts])[chosen])

    def _placed(self, places: Floats, charts: NDArray[np.intp]) -> ProposalDraws:
        """The draws at these places, each of which is in the chart with its number in `charts`."""
        if len(self.charts) == 1:
            return self._draws(self.charts[0].to_standard(places), places[None])
        points, everywhere = np.empty_like(places), np.repeat(places[None], len(self.charts), axis=0)
        for number, chart in enumerate(self.charts):
            points[:, charts == number] = chart.to_standard(places[:, charts == number])
        for number, chart in enumerate(self.charts):
            everywhere[number][:, charts != number] = chart.from_standard(points[:, charts != number])
        return self._draws(points, everywhere)

    def _draws(self, points: Floats, places: Floats) -> ProposalDraws:
        logs = np.vstack([p.log_densities(places[self.charts.index(p.chart)]) for p in self.patches])
        largest = logs.max(axis=0)
        logs -= largest
        # Single precision is three times as quick, and ample for a sum whose largest term is 1.
        terms = np.exp(np.maximum(logs, -60, out=logs).astype(np.float32))
        return ProposalDraws(points, places, terms, largest + np.log(terms.sum(axis=0, dtype=float)))


def squared_lengths(points: Floats) -> Floats:
    """The square of each column's length."""
    squares: Floats = np.einsum("ij,ij->j", points, points)
    return squares
