"""Replaces each slow function in g by an interpolation, with its solves where they matter to the result.

That is around each design point, and then around the medians. The design points are those of the cautious
side of the interpolation, so a way to fail that no solve has shown yet draws a solve to itself.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import starmap

import numpy as np

from betasheet.errors import NoSolution
from betasheet.formula.program import Program
from betasheet.formula.symbols import Symbol, Term, with_steps_replaced
from betasheet.formula.values import Value
from betasheet.methods.form import form
from betasheet.methods.problem import Problem
from betasheet.probability import Floats, JointDistribution
from betasheet.reliability.influence import paired_normals
from betasheet.sheet.interpolation import Interpolation, SlowFunction
from betasheet.sheet.solves import solved

_CLOUD = 128
_RIVAL = 1.0  # in beta. A design point farther than this beyond the nearest adds little to pf
_MOST_BETA = 8.0
_SLACK_AROUND, _SLACK_AT_MEDIANS = 0.005, 0.015


def interpolated(
    terms: Sequence[Term],
    steps: Sequence[Symbol],
    inputs: Sequence[Symbol],
    joint: JointDistribution,
    problems_of: Callable[[Sequence[Term]], Sequence[Problem]],
) -> tuple[list[Term], list[str]]:
    """The terms with their slow `steps` interpolated, and a note on each of those.

    `inputs` are the variables of `joint`. `problems_of` makes the problems that such terms would pose.
    """
    known: dict[Symbol, Interpolation] = {}

    def arguments(step: Symbol, x: Floats) -> list[Value]:
        return Program(inputs, _replaced(step.arguments, known)).values(x)

    means = np.array([[marginal.mean] for marginal in joint.marginals])
    for step in steps:
        assert isinstance(step.function, SlowFunction)
        known[step] = step.function.interpolation(arguments(step, means))

    def excess_at(step: Symbol, x: Floats) -> Floats:
        return np.nan_to_num(np.broadcast_to(known[step].excess(arguments(step, x)), x.shape[1]))

    def improve(x: Floats, slack: float) -> bool:
        for step in steps:
            excess = excess_at(step, x)
            if excess.mean() > slack and (
                better := known[step].improved(arguments(step, x), excess.argmax().item())
            ):
                known[step] = better
                return True
        return False

    while joint.dimension:
        problems = problems_of(_replaced(terms, known, cautious=True))
        clouds = [(joint.from_standard(points), slack) for points, slack in _clouds(problems, joint)]
        if not any(starmap(improve, clouds)):
            for step in steps:
                known[step] = known[step].judged(max(excess_at(step, x).mean() for x, _ in clouds))
            break
    return _replaced(terms, known), list(dict.fromkeys(each.note for each in known.values()))


def _replaced(
    terms: Sequence[Term], known: Mapping[Symbol, Interpolation], *, cautious: bool = False
) -> list[Term]:
    return with_steps_replaced(
        terms, lambda step, given: known[step].step(given, cautious=cautious) if step in known else None
    )


def _clouds(problems: Sequence[Problem], joint: JointDistribution) -> Iterator[tuple[Floats, float]]:
    """Points in standard normal space, the most important first, with the mean excess allowed on them."""
    scatter, points = paired_normals(joint.dimension, _CLOUD), []
    for problem in problems:
        with suppress(NoSolution):
            result = solved(form, problem)
            farthest = min(abs(result.beta) + _RIVAL, _MOST_BETA)
            points += [result.design_point, *(each for each in result.rivals if abs(each.beta) < farthest)]
    for each in points:
        yield each.point[:, None], 0.0
    for each in points:
        across = each.normal / np.linalg.norm(each.normal)
        yield each.point[:, None] + scatter - np.outer(across, across @ scatter), _SLACK_AROUND
    # With no failure in reach, it is the spread of g that is wanted, tails and all.
    has_failure = any(abs(each.beta) < _MOST_BETA for each in points)
    yield (scatter, _SLACK_AT_MEDIANS) if has_failure else (2 * scatter, _SLACK_AROUND)
