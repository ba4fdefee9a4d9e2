"""Finds a g that is the least of margins and factors of safety together, which no one limit can suit."""

import math
from collections.abc import Iterator, Sequence, Set

import numpy as np

from betasheet.formula.program import Program
from betasheet.formula.symbols import Symbol
from betasheet.reliability.criteria import Criterion
from betasheet.reliability.influence import at_medians
from betasheet.reliability.limit_state import LimitState, LimitStateSource
from betasheet.reliability.safety_factor import factor_among_margins, subtracts_its_limit


def mixed_part_warnings(
    source: LimitStateSource,
    state: LimitState,
    parts: Sequence[Symbol],
    inputs: Sequence[float],
    criterion: Criterion,
    declared: Set[str],
) -> Iterator[str]:
    """A warning if one of the parts that g is the least of fails at another limit than the call's.

    `inputs` are the medians, and `declared` the functions known to give a factor of safety.
    """

    def measure(part: Symbol) -> tuple[float, float]:
        program = Program(state.program.inputs, [part])
        if state.nested:  # its spread would take a solve for each variable
            return float(program(np.array(inputs)[:, None])[0, 0]), math.inf
        value, swings = at_medians(program, state.joint, True)
        return value, math.hypot(*np.array(swings)[state.joint.random_rows])

    def start(part: Symbol) -> str:
        name = part.cell if part.cell and part.cell != source.cell else "one"
        return f"{source} is the least of several parts, and {name}"

    if criterion.given_limit is None and criterion.fail == "below":
        if found := factor_among_margins(parts, declared, measure):
            yield (
                f"{start(found[0])} is {found[1]:.3g} and looks like a factor of safety, which never falls "
                "to 0. Subtract 1 from it, or add limit=0 if that is meant."
            )
    elif criterion.limit == 1 and not criterion.given_fail:
        for margin in [part for part in parts if subtracts_its_limit(part, declared)][:1]:
            yield (
                f"{start(margin)} is a margin, which fails at 0, but limit=1 is given. "
                "Make it a factor of safety, or add fail=below if it is meant."
            )
