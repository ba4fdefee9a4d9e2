"""The closed forms that a compiled g calls with arguments that vary, and those arguments in a sample."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from betasheet.formula.program import Program
from betasheet.formula.symbols import Symbol, ancestry
from betasheet.formula.values import Value
from betasheet.probability import Floats, JointDistribution
from betasheet.reliability.influence import paired_normals
from betasheet.reliability.limit_state import LimitState
from betasheet.sheet.budget import Meter
from betasheet.sheet.closed_form_calls import ClosedFormFunction


def closed_form_steps(states: Sequence[LimitState]) -> list[tuple[ClosedFormFunction, Symbol]]:
    """Each step of these limit states, or of their residuals, that calls a closed form."""
    programs = [state.program for state in states]
    programs += [each.residuals for state in states if state.nested for each in state.nested.equations]
    symbols = ancestry(term for program in programs if program.is_lenient for term in program.terms)
    return [(each.function, each) for each in symbols if isinstance(each.function, ClosedFormFunction)]


def scatter(joint: JointDistribution, count: int, sd: float = 1.0) -> Floats:
    """A seeded sample (variables, count), with this SD in standard normal space."""
    with np.errstate(all="ignore"):
        return joint.from_standard(sd * paired_normals(joint.dimension, count))


def arguments_at(
    state: LimitState, steps: Sequence[tuple[ClosedFormFunction, Symbol]], x: Floats
) -> Iterator[tuple[ClosedFormFunction, list[Value]]]:
    """Each step's function, and its arguments for these values (variables, samples).

    Solve and search rows are scattered over their ranges.
    """
    if not steps:
        return
    inputs = np.zeros((len(state.program.inputs), x.shape[1]))
    inputs[: len(x)] = x
    if nested := state.nested:
        random = np.random.default_rng(0)
        for row in (*nested.searched, *(row for each in nested.equations for row in each.unknowns)):
            inputs[row.input] = random.uniform(row.low, row.high, x.shape[1])
    program = Program(state.program.inputs, [term for _, symbol in steps for term in symbol.arguments])
    Meter.of(program).charge(x.shape[1])
    values = iter(program.values(inputs))
    for function, symbol in steps:
        yield function, list(islice(values, len(symbol.arguments)))
