"""FORM under readings.

Each reading's error is one more standard normal variable, and the reading an equation that must hold. Beta
squared is then the rise in the least squared distance from the origin, once g must be at its limit too.
"""

import math
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from betasheet.errors import InputError, NoSolution
from betasheet.methods.evidence.failure import conditional_pf
from betasheet.methods.evidence.linear import likeliest_point, linear_posterior, linear_residuals
from betasheet.methods.evidence.normal_joint import NormalPosterior
from betasheet.methods.evidence.observations import Evidence, with_slopes
from betasheet.methods.evidence.posterior import Posterior
from betasheet.methods.form import FormResult, form
from betasheet.methods.form_check import FAR_OUT, FormCheck
from betasheet.methods.problem import Problem
from betasheet.methods.sampling.plan import Plan
from betasheet.probability import Floats
from betasheet.special import normal_probability
from betasheet.work import spend

PLAN = Plan(cov=0.06, budget=100_000)
"""The plan of the posterior that FORM starts from, and of the sample that checks it."""
_MOST_STARTS, _MOST_STEPS = 4, 100
_SETTLED = 1e-9
_WORK_A_STEP = 100_000
_SAME_MODEL = 1e-6


def require_readings(evidence: Evidence, remedy: str) -> None:
    """Raise InputError, ending with `remedy`, if any observation is a range."""
    if len(evidence.ranges):
        name = evidence.observations[evidence.ranges[0]].name
        raise InputError(f"FORM can take readings, but not the observed range of {name}. {remedy}")


def conditional_form(problem: Problem, posterior: Posterior) -> FormResult:
    """The design point given the readings, by FORM with them made linear at the posterior's mode.

    Unless they are linear, a local search then goes on from there with the readings as they are.
    `alpha` is scaled by each variable's remaining spread, so one that the readings fix has none.
    """
    evidence, prior = posterior.evidence, problem.joint
    mode = likeliest_point(posterior.cloud)
    centre, root = linear_posterior(evidence, mode)
    least, joint = _squares(evidence, mode, centre), NormalPosterior.of(prior, centre, root)
    result = form(replace(problem, joint=joint))
    starts = joint.prior_points(
        np.column_stack([each.point for each in (result.design_point, *result.rivals)])
    )
    point, gradient, evaluations = starts[:, 0], result.alpha, result.evaluations
    there = linear_posterior(evidence, point)
    if np.abs(np.append(centre, root) - np.append(*there)).max() < _SAME_MODEL:
        squares = _squares(evidence, mode, point)
    else:
        search = _ConstrainedSearch(problem, evidence)
        squares, point = search.nearest(starts[:, :_MOST_STARTS])
        gradient, evaluations = prior.own_gradient(search.margin(point)[1]), evaluations + search.evaluations
        root = linear_posterior(evidence, point)[1]
    beta = math.copysign(math.sqrt(max(squares - least, 0.0)), result.beta) + 0.0
    alpha = gradient * np.linalg.norm(prior.own_normals(root), axis=1)
    alpha = alpha / np.linalg.norm(alpha) + 0.0
    x = prior.from_standard(point[:, None])[:, 0]
    return replace(
        result,
        beta=beta,
        pf=normal_probability(-beta),
        x=x,
        u=prior.own_normals(point) + 0.0,
        alpha=alpha,
        importance=alpha**2,
        factors=x / np.array([marginal.mean or np.nan for marginal in prior.marginals]),
        evaluations=evaluations,
    )


class _ConstrainedSearch:
    """The search for the nearest point, of variables and errors together, that meets g and every reading."""

    def __init__(self, problem: Problem, evidence: Evidence) -> None:
        self._problem, self._evidence, self._dimension = problem, evidence, problem.joint.dimension
        self.evaluations = 0

    def margin(self, point: Floats) -> tuple[float, Floats]:
        """The margin at a point of standard space, and its gradient."""
        margin, gradient = with_slopes(self._problem.margin, point)
        self.evaluations += 1 + 2 * self._dimension
        return float(margin), gradient

    def nearest(self, starts: Floats) -> tuple[float, Floats]:
        """The least squared distance that a search from these points finds, and its variables' point."""
        with np.errstate(all="ignore"):
            found = [end for start in starts.T if (end := self._from(start)) is not None]
        if not found:
            raise NoSolution("FORM did not settle on a design point that fits the readings. Use REL_PF.")
        best = min(found, key=lambda end: float(end @ end))
        return float(best @ best), best[: self._dimension]

    def _equations(self, place: Floats) -> tuple[Floats, Floats]:
        """How far g and each reading are from being met, and the slopes of those by variables and errors."""
        point, errors = np.split(place, [self._dimension])
        spend(_WORK_A_STEP + len(place) ** 3)
        (margin, gradient), (at_origin, slopes) = self.margin(point), linear_residuals(self._evidence, point)
        matrix = np.block([[gradient, np.zeros(len(errors))], [slopes, -np.eye(len(errors))]])
        return np.append(margin, at_origin + slopes @ point - errors), matrix

    def _from(self, start: Floats) -> Floats | None:
        from scipy.optimize import minimize  # slow to import

        first: Floats = np.append(start, np.zeros(len(self._evidence.readings)))
        scales = np.linalg.norm(self._equations(first)[1], axis=1)
        if not (scales > 0).all():
            return None
        known = cache(lambda key: self._equations(np.frombuffer(key)))
        constraint: Any = {
            "type": "eq",
            "fun": lambda place: known(place.tobytes())[0] / scales,
            "jac": lambda place: known(place.tobytes())[1] / scales[:, None],
        }
        options: Any = {"maxiter": _MOST_STEPS, "ftol": _SETTLED}
        end = minimize(
            _half_square,
            first,
            jac=_half_square_gradient,
            method="SLSQP",
            constraints=constraint,
            options=options,
        )
        return end.x if end.success and np.isfinite(end.x).all() else None


def _half_square(place: Floats) -> float:
    return 0.5 * float(place @ place)


def _half_square_gradient(place: Floats) -> Floats:
    return place.copy()


def _squares(evidence: Evidence, linear_at: Floats, point: Floats) -> float:
    """The square of a point's distance from the origin, with the errors that it leaves to the readings."""
    at_origin, slopes = linear_residuals(evidence, linear_at)
    errors = at_origin + slopes @ point
    return float(point @ point + errors @ errors)


def check_conditional_form(problem: Problem, posterior: Posterior, pf: float) -> FormCheck:
    """Test FORM's pf by a sample of the true posterior, which may have other modes or be far from normal."""
    sampled = conditional_pf(problem, posterior, PLAN).result
    warnings = [warning for warning in sampled.warnings if not warning.startswith("Stopped at a COV")]
    if sampled.is_bound or sampled.cov > 0.3:
        unsure = "A sample could not confirm FORM's pf, which may be far out. Use REL_PF."
        return FormCheck((*posterior.warnings, unsure), None, sampled.evaluations)
    ratio = sampled.pf / max(pf, 1e-300)
    if not 1 / FAR_OUT <= ratio <= FAR_OUT:
        times = f"{max(ratio, 1 / ratio):.3g} times {'higher' if ratio > 1 else 'lower'}"
        warnings.append(f"A sample puts pf near {sampled.pf:.2g}, {times} than FORM's. Use REL_PF.")
    return FormCheck(tuple(warnings), sampled.pf, sampled.evaluations)
