"""The posterior's mode, and the normal posterior that readings give if their model is linear."""

import numpy as np

from betasheet.methods.evidence.observations import Evidence
from betasheet.methods.evidence.proposal import squared_lengths
from betasheet.methods.evidence.scouting import Cloud
from betasheet.probability import Floats

_MOST_STEPS, _SETTLED = 60, 1e-8
_SHARES = 0.5 ** np.arange(12)


def likeliest_point(cloud: Cloud) -> Floats:
    """The posterior's mode, by Gauss and Newton from the cloud's best point. With ranges, that point."""
    evidence = cloud.evidence
    costs = _costs(evidence, cloud.points, cloud.predictions)
    point: Floats = cloud.points[:, costs.argmin()]
    if len(evidence.ranges):
        return point
    for _ in range(_MOST_STEPS):
        centre, root = linear_posterior(evidence, point)
        trials = point[:, None] + np.outer(centre - point, np.append(0.0, _SHARES))
        # A straight step leaves a curved sheet, so each is followed by one back towards it.
        slopes, tried = linear_residuals(evidence, point)[1], evidence.residuals(evidence.predictions(trials))
        off = np.nan_to_num(tried - tried[:, :1] - slopes @ (trials - point[:, None]))
        trials = np.hstack([trials, trials - root @ (root @ (slopes.T @ off))])
        costs = _costs(evidence, trials, evidence.predictions(trials))
        point = trials[:, costs.argmin()]
        if not costs[0] - costs.min() > _SETTLED:
            break
    return point


def _costs(evidence: Evidence, points: Floats, predictions: Floats) -> Floats:
    """Minus the log of prior times the readings' likelihood, at each point of standard space."""
    return 0.5 * squared_lengths(points) + evidence.misfit(predictions)


def linear_posterior(evidence: Evidence, point: Floats) -> tuple[Floats, Floats]:
    """The posterior's mean and its covariance's symmetric root, with the readings linear as at `point`."""
    at_origin, slopes = linear_residuals(evidence, point)
    left, sizes, axes = np.linalg.svd(slopes, full_matrices=False)
    centre = -axes.T @ (sizes / (1 + sizes**2) * (left.T @ at_origin))
    return centre, np.eye(len(point)) + (axes.T * (1 / np.sqrt(1 + sizes**2) - 1)) @ axes


def linear_residuals(evidence: Evidence, point: Floats) -> tuple[Floats, Floats]:
    """The readings' residuals at the origin and their slopes, were they as linear as they are at `point`."""
    predicted, slopes = evidence.linearised(point)
    sds = np.array([evidence.observations[at].sd for at in evidence.readings], dtype=float)
    slopes = slopes[evidence.readings] / sds[:, None]
    return evidence.residuals(predicted[:, None])[:, 0] - slopes @ point, slopes
