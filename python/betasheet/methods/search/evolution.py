"""The search without derivatives, for corners, steps and noise.

An evolution strategy (Hansen's CMA-ES, with the rank-mu update) looks for the direction in which the limit
is nearest. Along a ray it asks only which side of the limit a point is on, so g need not be continuous.
Most of its generations only add digits, so it first reports a rough crossing, at which its user may stop it.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from betasheet.methods.search.surface import FARTHEST, SearchSurface, lengths, unit
from betasheet.probability import Floats

_POPULATION = 64
_GENERATIONS = 400
_PATIENCE = 25
_ROUGH, _FAIR, _TOLERANCE = 1e-2, 1e-3, 1e-8
# What is left to gain is seldom over this many times the spread of distances, or the last cycle's gain.
_STILL_TO_GAIN = 10
_RECENT = 4  # generations
# What noise in g may leave of the spread of distances, in a search that counts as settled.
_NOISY_TOLERANCE = 1e-3
_LADDER = np.array([-16, -4, -1, -0.3, 0, 0.3, 1, 2, 4, 16])
# With more axes than this, the search takes the few directions that matter at a time.
_MOST_AXES = 12
_CYCLES = 30


@dataclass(frozen=True, eq=False)
class LimitCrossing:
    """The nearest point seen on the far side of the limit."""

    distance: float
    direction: Floats
    doubt: float
    """How much nearer the search may yet come. It is 0 once the search has settled."""


def evolution(
    surface: SearchSurface, start: Floats, spread: float, reach: float, is_idle: Callable[[Floats], bool]
) -> Iterator[LimitCrossing]:
    """Ever nearer crossings, by a search from `start` that is at first within about `spread` radians of it.

    A crossing beyond `reach` is reported as soon as the search slows, and one that `is_idle` at once.
    """
    random = np.random.default_rng(0)
    if surface.dimension <= _MOST_AXES:
        search = _Evolution(surface, np.eye(surface.dimension), start, spread, random)
        for tolerance in (_ROUGH, _FAIR, _TOLERANCE):
            if crossing := search.run(tolerance, reach, is_idle):
                yield crossing
            if search.has_ended:
                return
        return
    best, quiet, gain = None, 0, math.inf
    for cycle in range(_CYCLES):
        axes = _active_axes(surface, start, (0.3, 0.05, 0.005)[cycle % 3], random)
        tolerance = min(max(gain / 100, _TOLERANCE), _FAIR)
        found = _Evolution(surface, axes, start, spread, random).run(tolerance, reach, is_idle)
        if found is None:
            quiet = 3
            break
        last_gain, gain = gain if best else 0.0, abs(float(lengths(start)) - found.distance)
        if best is None or found.distance < best.distance:
            best = found
        else:
            gain = 0.0
        quiet = quiet + 1 if cycle and gain < 1e-5 and tolerance < 1e-5 else 0
        if quiet == 3:
            break
        yield replace(best, doubt=max(found.doubt, _STILL_TO_GAIN * gain + last_gain, _FAIR))
        start, spread = best.distance * best.direction, 0.03
    if best and quiet == 3:
        yield replace(best, doubt=0.0 if best.doubt < _STILL_TO_GAIN * _NOISY_TOLERANCE else best.doubt)


def _active_axes(surface: SearchSurface, centre: Floats, width: float, random: np.random.Generator) -> Floats:
    """Orthonormal rows that span `centre` and the main directions of the slopes around it."""
    around = centre + width * random.standard_normal((48, surface.dimension))
    up, down = np.hsplit(surface.differences(around, width)[:, 1:], 2)
    slopes = np.nan_to_num(unit(np.nan_to_num(up - down, posinf=1e100, neginf=-1e100)))
    main = np.linalg.svd(slopes, full_matrices=False)[2][:7]
    return np.asarray(np.linalg.qr(np.vstack([centre, main]).T)[0].T, dtype=float)


class _Evolution:
    """One run of the strategy, among the directions that `axes` span."""

    def __init__(
        self, surface: SearchSurface, axes: Floats, start: Floats, spread: float, random: np.random.Generator
    ) -> None:
        self._surface, self._axes, self._random = surface, axes, random
        self._strategy = _EvolutionStrategy(unit(axes @ start), spread / math.sqrt(len(axes)))
        self._distance, self._direction = float(lengths(start)), unit(start)
        self._scatter, self._lowest = 0.25 * self._distance, math.inf
        self._found, self._idle, self._generations = False, 0, 0
        self._recent: deque[float] = deque(maxlen=_RECENT + 1)

    @property
    def has_ended(self) -> bool:
        return self._is_still or self._generations == _GENERATIONS

    @property
    def _is_still(self) -> bool:
        return self._scatter < _TOLERANCE or self._idle > _PATIENCE or self._strategy.collapsed

    def run(self, tolerance: float, reach: float, is_idle: Callable[[Floats], bool]) -> LimitCrossing | None:
        """Go on until the distances scatter by less than `tolerance`, or plainly stay beyond `reach`."""
        while not self.has_ended:
            self._breed()
            if self._scatter < tolerance or (self._found and is_idle(self._distance * self._direction)):
                break
            if self._found and self._distance > reach:
                self._recent.append(self._distance)
                doubt = _STILL_TO_GAIN * (self._recent[0] - self._distance)
                if len(self._recent) > _RECENT and doubt < (self._distance - reach) / 2:
                    return LimitCrossing(self._distance, self._direction, max(doubt, _FAIR))
        if not self._found:
            return None
        is_settled = self._is_still or (self.has_ended and self._scatter < _NOISY_TOLERANCE)
        return LimitCrossing(
            self._distance, self._direction, 0.0 if is_settled else _STILL_TO_GAIN * self._scatter
        )

    def _breed(self) -> None:
        # The best so far rides along, so that a start on the far side is never lost.
        rays = np.vstack([unit(self._strategy.ask(self._random)) @ self._axes, self._direction])
        distances, heights = _crossings(self._surface, rays, self._distance, self._scatter)
        order = np.lexsort((heights[:-1], distances[:-1]))
        self._strategy.tell(order)
        self._generations += 1
        self._idle += 1
        nearest = int(distances.argmin())
        if not math.isfinite(distances[nearest]):
            if self._found:
                self._scatter = min(2 * self._scatter, 0.25 * self._distance)
            return
        if not self._found or distances[nearest] <= self._distance - 10 * _TOLERANCE:
            self._idle = 0
        if not self._found or distances[nearest] < self._distance:
            self._distance, self._direction, self._found = float(distances[nearest]), rays[nearest], True
        typical = distances[order[_POPULATION // 4]] - self._distance
        wanted = abs(typical) if math.isfinite(typical) else 2 * self._scatter
        if wanted < 0.5 * self._lowest or self._idle == 0:
            self._idle, self._lowest = 0, wanted
        self._scatter = min(max(wanted, self._scatter / 4), 0.25 * self._distance)


def _crossings(surface: SearchSurface, rays: Floats, near: float, scatter: float) -> tuple[Floats, Floats]:
    """Where each ray passes the limit, or infinity; and its least height, which ranks those that miss."""
    radii = np.clip(near + scatter * _LADDER, 0.0, FARTHEST)
    heights = surface.heights(rays[:, None, :] * radii[:, None])
    beyond = heights <= 0
    hits = np.flatnonzero(beyond.any(axis=1))
    distances = np.full(len(rays), np.inf)
    if len(hits):
        first = beyond[hits].argmax(axis=1)
        inner, outer = np.append(0.0, radii)[first], radii[first]
        ends = surface.pull_back(inner[:, None] * rays[hits], outer[:, None] * rays[hits], rounds=2)
        distances[hits] = lengths(ends)
    return distances, np.fmin.reduce(heights, axis=1)


class _EvolutionStrategy:
    """A normal distribution over the plane that touches the unit sphere at the start."""

    def __init__(self, centre: Floats, step: float) -> None:
        size = max(len(centre) - 1, 1)
        self._centre = centre
        self._tangents = np.linalg.svd(centre[None, :])[2][1:] if len(centre) > 1 else np.zeros((1, 1))
        self._mean, self._path, self._root, self._step = np.zeros(size), np.zeros(size), np.eye(size), step
        self._draws = np.zeros((_POPULATION, size))
        weights = math.log(_POPULATION / 2 + 0.5) - np.log(np.arange(1, _POPULATION // 2 + 1))
        self._weights = weights / weights.sum()
        self._parents = parents = 1 / float(self._weights @ self._weights)
        self._path_rate = (parents + 2) / (size + parents + 5)
        self._damping = 1 + self._path_rate + 2 * max(0.0, math.sqrt((parents - 1) / (size + 1)) - 1)
        self._shape_rate = min(0.6, 2 * (parents - 2 + 1 / parents) / ((size + 2) ** 2 + parents))
        self._usual_length = math.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size**2))

    @property
    def collapsed(self) -> bool:
        return not 1e-13 < self._step * np.abs(self._root).max() < 1e6

    def ask(self, random: np.random.Generator) -> Floats:
        self._draws = random.standard_normal(self._draws.shape)
        offspring: Floats = (
            self._centre + (self._mean + self._step * self._draws @ self._root) @ self._tangents
        )
        return offspring

    def tell(self, order: NDArray[np.intp]) -> None:
        best = self._draws[order[: len(self._weights)]]
        move = self._weights @ best
        self._mean += self._step * move @ self._root
        rate = self._path_rate
        self._path = (1 - rate) * self._path + math.sqrt(rate * (2 - rate) * self._parents) * move
        self._step *= math.exp(rate / self._damping * (float(lengths(self._path)) / self._usual_length - 1))
        shape = (1 - self._shape_rate) * np.eye(len(move)) + self._shape_rate * (
            best.T * self._weights
        ) @ best
        self._root = np.linalg.cholesky(shape).T @ self._root
