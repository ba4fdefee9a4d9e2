"""Finds a check that drops out of g as it nears failure, through IFERROR or a word such as "FAIL".

Such a g is a number for every sample, so no method sees that anything is undefined.
"""

from collections.abc import Iterator

import numpy as np

from betasheet.caches import cached
from betasheet.formula.diagnosis import CATCH_ERRORS
from betasheet.formula.program import Program
from betasheet.formula.refusals import overlooking_lines
from betasheet.formula.symbols import Symbol, Term, ancestry
from betasheet.formula.values import Value
from betasheet.methods.problem import Problem
from betasheet.probability import Floats, JointDistribution

_CHOICES = frozenset({"IF", "IFS", "CHOOSE", "SWITCH"})
_LOOKUPS = frozenset({"VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP", "gather"})  # the last is INDEX or OFFSET
_WIDENING = 1.6  # so that 2,000 samples reach to a beta of about 5
_FEWEST_SAMPLES, _MOST_SAMPLES, _WORK = 200, 2_000, 4e6
_EDGES, _HALVINGS = 16, 30
_LEAST_JUMP = 0.02  # as a share of the margin at the medians
_RUNS_KEPT = 32


def fallback_warnings(program: Program, problem: Problem) -> Iterator[str]:
    """A warning if g jumps to the safe side just where one of its cells stops being a number."""
    if not problem.joint.dimension:
        return
    case = program, problem.joint, problem.limit, -1.0 if problem.fail == "above" else 1.0
    if _has_jump(*case) and (found := _jump(*case)):
        step, before, after = found
        # The step of an IF has no cell of its own, but its condition has.
        cells = (term.cell for term in (step, *step.arguments) if isinstance(term, Symbol) and term.cell)
        yield (
            f"In some samples {next(cells, 'g')} meets an error or gives no number, and g jumps to the safe "
            f"side, from {before:.3g} to {after:.3g}. Give a number that fails there, or add undefined=safe."
        )


def _watched(program: Program) -> list[tuple[Symbol, Term]]:
    """Each step that catches an error or may give a word, with the term that then is no number."""
    watched: list[tuple[Symbol, Term]] = []
    for step in ancestry(program.terms):
        if step.name in CATCH_ERRORS:
            watched.append((step, step.arguments[0]))
        elif _may_give_a_word(step):
            watched.append((step, step))
    return [(step, term) for step, term in watched if term.shape in (None, (1, 1))]


def _may_give_a_word(step: Symbol) -> bool:
    if step.name in _CHOICES:
        return any(isinstance(branch, Value) and not branch.all_numbers for branch in step.arguments[1:])
    return step.name in _LOOKUPS and any(map(_has_words, step.arguments))


def _has_words(term: Term) -> bool:
    """Whether a fixed table or value holds any text."""
    if not isinstance(term, Value) or term.all_numbers:
        return False
    rows = term.grid() if term.shape else [[term.scalar()]]
    return any(isinstance(item, str) for row in rows for item in row)


@cached(_RUNS_KEPT)
def _has_jump(program: Program, joint: JointDistribution, limit: float, sign: float) -> bool:
    # The step is never kept: it names a cell, and equal programs may come from different ones.
    return _jump(program, joint, limit, sign) is not None


def _jump(
    program: Program, joint: JointDistribution, limit: float, sign: float
) -> tuple[Symbol, float, float] | None:
    """A watched step at whose edge g jumps to the safe side, and g before and after it."""
    watched = _watched(program)
    if not watched:
        return None
    together = Program(program.inputs, [*program.terms, *(term for _, term in watched)])

    @overlooking_lines()
    def run(points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return together(joint.from_standard(points))

    centre = run(np.zeros((joint.dimension, 1)))
    count = min(max(int(_WORK / together.cost), _FEWEST_SAMPLES), _MOST_SAMPLES)
    points = _WIDENING * np.random.default_rng(0).standard_normal((joint.dimension, count))
    lost = (np.isnan(run(points)) & ~np.isnan(centre))[1:]
    positions, samples = np.nonzero(lost)
    if not len(samples):
        return None
    chosen = np.unique(np.linspace(0, len(samples) - 1, _EDGES).astype(int))
    positions, outside = positions[chosen], points[:, samples[chosen]]
    inside = np.zeros_like(outside)
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        is_lost = np.isnan(run(middle)[1 + positions, np.arange(len(chosen))])
        inside, outside = np.where(is_lost, inside, middle), np.where(is_lost, middle, outside)
    before, after = run(inside)[0], run(outside)[0]
    jumps = sign * (after - before) > _LEAST_JUMP * abs(centre[0, 0] - limit)
    for edge in np.flatnonzero(jumps & (sign * (after - limit) > 0)):
        return watched[positions[edge]][0], float(before[edge]), float(after[edge])
    return None
