"""Looks around a design point for what its gradient is blind to: the next step of a lookup, or of ROUND."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from betasheet.methods.search.scan import rays
from betasheet.methods.search.surface import DesignPoint, SearchSurface, batches, lengths, unit
from betasheet.probability import Floats

# Distances along the tangent plane, as shares of beta.
_GLANCE = np.array([0.01, 0.04, 0.08, 0.14, 0.22, 0.32, 0.45, 0.65, 0.9, 1.4])
_SURVEY = np.linspace(0.0, 1.4, 71)
_JUST_INSIDE = 1e-4
_STANDS_OUT = 3  # times the usual second difference
_MOST_SURVEYED = 128  # lines
_FEW_AXES = 16


def suspects(surface: SearchSurface, points: Sequence[DesignPoint]) -> Floats:
    """Places on the limit, nearest first, that may lead to a point nearer than `points[0]`.

    These are on the origin's side of every tangent plane. A smooth limit state that bends inwards has such
    places too, so they count only if they are nearer already, or past a corner or a step in g.
    """
    none, nearest = np.empty((0, surface.dimension)), points[0]
    if not _has_sides(nearest):
        return none
    if surface.problem.smoothness.is_smooth and surface.dimension <= _FEW_AXES:
        places = just_nearer(nearest, _GLANCE)  # all at once, which costs less than choosing among them
        places = places[surface.heights(places) <= 0]
    else:
        places = _beside_failing_tangents(surface, points)
    if not len(places) or not len(places := places[unexplained(places, points)]):
        return none
    each = batches(places, 8 * surface.dimension)
    places = np.concatenate([surface.pull_back(np.zeros_like(some), some, rounds=3) for some in each])
    return places[lengths(places).argsort()]


def _beside_failing_tangents(surface: SearchSurface, points: Sequence[DesignPoint]) -> Floats:
    """Places on the far side, sought only where the nearest point's tangent plane passes through it."""
    none, nearest = np.empty((0, surface.dimension)), points[0]
    inside, sideways, beta = _just_inside(nearest), _sideways(nearest), abs(nearest.beta)
    heights = surface.along(sideways, beta * _GLANCE, inside)
    if not (through := heights <= 0).any():
        return none
    for point in points:
        through &= inside @ point.point + np.outer(sideways @ point.point, beta * _GLANCE) < point.beta**2
    if not through.any():
        return none

    found = []
    for some in batches(np.argwhere(through), surface.dimension):
        probes = inside + sideways[some[:, 0]] * (beta * _GLANCE[some[:, 1:]])
        probes *= ((beta - _JUST_INSIDE) / lengths(probes))[:, None]
        found.append(probes[surface.heights(probes) <= 0])
    if not surface.problem.smoothness.is_smooth:
        # Among many axes, the lines that go deepest for their length are those that can lead nearest.
        depths = np.where(through, heights / _GLANCE**2, np.inf).min(axis=1)
        lines = sideways[np.sort(depths.argsort()[: min(through.any(axis=1).sum(), _MOST_SURVEYED)])]
        heights = surface.along(lines, beta * _SURVEY, inside)
        rows, steps = np.nonzero((heights <= 0) & _past_roughness(heights))
        found.append(inside + lines[rows] * (beta * _SURVEY[steps, None]))
    return np.concatenate(found)


def past_a_jump(surface: SearchSurface, point: DesignPoint, places: Floats) -> NDArray[np.bool_]:
    """Whether g jumps, or is undefined, on the line from a design point through each place.

    At a corner the second differences stand out one way, and at a step or a pole both ways.
    """
    second = np.diff(surface.along(places - point.point, _SURVEY, point.point), 2)
    usual = _STANDS_OUT * np.median(np.abs(second), axis=1, keepdims=True) + 1e-5
    return np.asarray(~((second < usual).all(axis=1) | (second > -usual).all(axis=1)))


def is_locally_nearest(surface: SearchSurface, point: DesignPoint) -> bool:
    """Whether no place close beside the point, and a little nearer to the origin, is past the limit."""
    return not (_has_sides(point) and (surface.heights(just_nearer(point, _GLANCE[:3])) <= 0).any())


def just_nearer(point: DesignPoint, shares: Floats) -> Floats:
    """Places all round the point, these shares of beta away from it, and a little nearer to the origin."""
    if not _has_sides(point):
        return np.empty((0, len(point.normal)))
    places = _just_inside(point) + _sideways(point)[:, None, :] * (abs(point.beta) * shares)[:, None]
    return unit(places).reshape(-1, len(point.normal)) * (abs(point.beta) - _JUST_INSIDE)


def unexplained(places: Floats, points: Sequence[DesignPoint]) -> NDArray[np.bool_]:
    """Whether each place is on the origin's side of the tangent planes at all the points."""
    inside: NDArray[np.bool_] = places @ points[0].point < points[0].beta ** 2
    for point in points[1:]:
        inside &= places @ point.point < point.beta**2
    return inside


def _has_sides(point: DesignPoint) -> bool:
    return len(point.normal) > 1 and abs(point.beta) > 2 * _JUST_INSIDE


def _sideways(point: DesignPoint) -> Floats:
    directions = rays(len(point.normal))[: 2 * len(point.normal) + 4]
    return unit(directions - (directions @ point.normal)[:, None] * point.normal)


def _just_inside(point: DesignPoint) -> Floats:
    return point.point * (1 - _JUST_INSIDE / abs(point.beta))


def _past_roughness(heights: Floats) -> NDArray[np.bool_]:
    """Whether each place along a line is past a corner or a step in the heights.

    On a smooth line, differences shrink as their order rises. At a corner or a step they grow.
    """
    second = np.diff(heights, 2)
    before, middle, after = second[:, :-2], second[:, 1:-1], second[:, 2:]
    smooth = np.abs(before - 2 * middle + after) < 0.5 * np.maximum(np.abs(before), np.abs(after)) + 1e-5
    rough = np.zeros(heights.shape, dtype=bool)
    rough[:, 4:] = ~smooth
    rough[:, 1:4] = rough[:, 4:5]
    return np.logical_or.accumulate(rough, axis=1)
