"""The `g` argument: cells or text, compiled over the rows of the variables table."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import starmap

import numpy as np

from betasheet.errors import InputError
from betasheet.formula.address import Cell
from betasheet.formula.branching.branches import BranchedProgram, branched
from betasheet.formula.branching.columns import forks_in_columns
from betasheet.formula.branching.continuity import is_continuous, smoothness
from betasheet.formula.coercion import number_in
from betasheet.formula.compiler import CompiledCells, compile_cells
from betasheet.formula.function import Functions
from betasheet.formula.program import Program
from betasheet.formula.reader import CellReader
from betasheet.formula.refusals import Unsupported, overlooking_lines
from betasheet.formula.scalars import as_text
from betasheet.formula.symbols import Symbol, Term, ancestry
from betasheet.formula.text_formula import compile_text
from betasheet.formula.values import ONE, Floats
from betasheet.methods.problem import Branches, Compiled, Envelope, G, Problem, Smoothness
from betasheet.probability import JointDistribution
from betasheet.reliability import inner
from betasheet.reliability.criteria import Criterion
from betasheet.reliability.inner.rows import InnerRows, residual_cells
from betasheet.reliability.reach import within_reach
from betasheet.reliability.tables.variables import VariableRow
from betasheet.reliability.ties import Tie, find_ties, followers
from betasheet.sheet.block import Block
from betasheet.sheet.budget import Meter, metered, metered_gradients
from betasheet.sheet.interpolation import SlowFunction

# The operations that one step of the search of all branches may take, and the limits on their number.
_BRANCH_WORK = 4e6
_FEWEST_BRANCHES, _MOST_BRANCHES = 16, 128


@dataclass(frozen=True)
class LimitStateSource:
    """One limit state as the user gave it."""

    cell: Cell | None
    text: str | None
    """The expression as text, or None where the cell's own formula is the limit state."""
    position: int
    """Its place in the range, from 0, empty cells included."""

    def __str__(self) -> str:
        return f"g in {self.cell}" if self.cell else "g"


@dataclass(frozen=True)
class LimitState(Compiled):
    """A problem's g. Equal to any other that computes the same, so that the two share one solve."""

    program: Program
    """The compiled g. Its inputs are the variables, then the solve and search rows if it needs any."""
    meter: Meter = field(compare=False)
    nested: "inner.NestedModel | None"
    """The g with its solve and search rows, or None if it needs none of them."""
    joint: JointDistribution = field(compare=False)

    def __call__(self, x: Floats) -> Floats:
        self.meter.charge(x.shape[1])
        return within_reach(self._values, self.joint, x)

    def _values(self, x: Floats) -> Floats:
        if self.nested:
            return inner.HeldLimitState(self.nested)(x)
        result: Floats = self.program(x)[0]
        return result

    @property
    def work(self) -> float:
        return self.meter.per_sample + (inner.inner_work(self.nested, for_side=True) if self.nested else 0.0)

    def smoothness(self, is_positive: tuple[bool, ...]) -> Smoothness:
        return Smoothness() if self.nested else Smoothness(*smoothness(self.program, is_positive))

    @property
    def is_continuous(self) -> bool:
        return not self.nested and is_continuous(self.program)

    @property
    def has_gradients(self) -> bool:
        if self.nested:
            return not self.nested.searched and self.nested.has_gradients
        return self.program.has_gradients

    def gradients(self, x: Floats) -> Floats | None:
        if not self.has_gradients:
            return None
        return (
            inner.HeldLimitState(self.nested).gradients(x)
            if self.nested
            else metered_gradients(self.program, x)[0]
        )

    @cached_property
    def branched(self) -> BranchedProgram | None:
        """The program with as many of its branches as are worth a search each, or None if it has none."""
        if self.nested and self.nested.searched:
            return None
        work = self.meter.per_sample + (self.nested.work() if self.nested else 0.0)
        affordable = int(_BRANCH_WORK / (work * (len(self.program.inputs) + 1)))
        return branched(self.program, min(max(affordable, _FEWEST_BRANCHES), _MOST_BRANCHES))

    @property
    def branches(self) -> Branches | None:
        if not (found := self.branched):
            return None
        program, nested = metered(found.program), self.nested

        @overlooking_lines()
        def outputs(x: Floats, holds: Floats) -> Floats:
            if not nested:
                return program(np.vstack([x, holds]))
            inputs = nested.inputs(x, np.empty((0, 1)))
            nested.solve(inner.tuned(nested).solvers, inputs)
            return np.where(nested.are_solved(inputs), program(np.vstack([inputs, holds])), np.nan)

        return Branches(outputs, found.holds, found.guards, found.jumps)


@dataclass(frozen=True)
class _SearchedState(LimitState, Envelope):
    """A limit state with search rows, whose g is the worst over their ranges."""

    nested: "inner.NestedModel"

    def __call__(self, x: Floats) -> Floats:
        return within_reach(self.within(0.0), self.joint, x)

    def within(self, share: float) -> G:
        return inner.SearchedLimitState(self.nested, share)

    def worst(self, x: Floats) -> tuple[Floats, Sequence[G]]:
        tuning = inner.tuned(self.nested)
        minimiser = replace(tuning.minimiser, tolerance=1e-8, share=0.03)
        searched, g = self.nested.worst(tuning.solvers, minimiser, x)
        return g, self._held(searched.T)

    def mechanisms(self) -> Sequence[G]:
        return self._held(inner.tuned(self.nested).minimiser.known_places(one_a_valley=True))

    def _held(self, places: Floats) -> Sequence[G]:
        return [inner.HeldLimitState(self.nested, tuple(place)) for place in places.tolist()]


@dataclass(frozen=True)
class LimitStates:
    """The compiled limit states of one call, and how they are tied to the variables table."""

    sources: tuple[LimitStateSource, ...]
    functions: tuple[LimitState, ...]
    ties: dict[str, Tie]
    compiled: CompiledCells | None
    """The compiled cells, or None where every source is text and there is no residual."""
    residuals: dict[str, Cell]
    """The cell of each residual, by the name of its solve row."""
    used: frozenset[str]
    """The rows that some g reads, itself or through a residual that it needs."""
    notes: tuple[str, ...] = ()

    @property
    def tied_cells(self) -> list[Cell]:
        """Every cell that a row of the table stands in for."""
        return [cell for tie in self.ties.values() for cell in tie.cells]

    def branch_notes(self) -> list[str]:
        """A note if a g has more branches than are searched one by one."""
        partial = (found for state in self.functions if (found := state.branched) and not found.is_whole)
        notes = [f"Only {len(found.guards)} of g's branches were searched one by one." for found in partial]
        if not notes and any(forks_in_columns(state.program) for state in self.functions):
            return ["Branches in a long column of copied formulas were searched in only a few rows."]
        return notes[:1]

    def work(self, *, for_side: bool) -> float:
        """The work of one sample, for a host that limits work.

        With `for_side`, it is the work to tell only which side of the limit the sample is on.
        """
        return sum(
            state.meter.per_sample
            + (inner.inner_work(state.nested, for_side=for_side) if state.nested else 0.0)
            for state in self.functions
        )


def read_sources(cells: CellReader, block: Block) -> list[LimitStateSource]:
    """The block's limit states, row by row, passing over empty cells."""
    sources = []
    for row, values in enumerate(block.rows):
        for column, value in enumerate(values):
            cell, position = block.cell(row, column), row * len(values) + column
            if isinstance(value, str) and value.strip() and number_in(value) is None:
                sources.append(LimitStateSource(cell, value, position))
            elif cell and (value not in (None, "") or cells.formulas(cell.area)):
                sources.append(LimitStateSource(cell, None, position))
            elif value not in (None, ""):
                message = (
                    f"g arrived as the value {as_text(value)}, with no formula to follow. "
                    "Put the expression in a cell and give that cell, or put it in quotes."
                )
                if len(block.rows) * len(values) > 1:
                    message += " For a system, give a range of such cells."
                raise InputError(message)
    if not sources:
        place = f" in {block.origin}" if block.origin else ""
        raise InputError(f"g{place} is empty. Give the cell of a margin or factor of safety, or text.")
    return sources


def compile_sources(
    cells: CellReader,
    functions: Functions,
    sources: Sequence[LimitStateSource],
    rows: Sequence[VariableRow],
    joint: JointDistribution,
    criteria: Sequence[Criterion],
) -> LimitStates:
    """Compile each source into a function of the variables, with the solve and search rows that it needs.

    A search seeks the worst g for that source's criterion. Sources beyond the last criterion take the first.
    """
    inputs = {name: Symbol(ONE) for name in dict.fromkeys([*joint.names, *(row.name for row in rows)])}
    residuals = residual_cells(cells, rows)
    outputs = [source.cell for source in sources if source.cell and source.text is None]
    outputs += residuals.values()
    ties, compiled, terms = {}, None, {}
    if outputs:
        ties = find_ties(cells, rows, outputs)
        compiled = compile_cells(
            cells, functions, [tie.cell for tie in ties.values()], outputs, followers(ties)
        )
        inputs.update(zip(ties, compiled.inputs, strict=True))
        terms = dict(zip(outputs, compiled.outputs, strict=True))
    inner_rows = InnerRows(rows, inputs, {name: (cell, terms[cell]) for name, cell in residuals.items()})

    def term(source: LimitStateSource) -> Term:
        if source.cell and source.text is None:
            return terms[source.cell]
        try:
            return compile_text(source.text or "", functions, inputs)
        except Unsupported as error:
            subject = str(source)
            if source.cell and cells.formulas(source.cell.area):
                subject += f" gives the text {(source.text or '')[:30]!r}, not a number. As a formula, that"
            raise InputError(f"{subject} {error}.".replace("?.", "?")) from None

    symbols, build = list(inputs.values()), compiled.program_of if compiled else Program
    used = set[str]()

    def state_of(at: int, g: Term) -> LimitState:
        program = build(symbols, [g])
        reached = inner_rows.reached(program)
        used.update(reached)
        equations, searched = tuple(inner_rows.equations(reached)), inner_rows.searched(reached)
        if len(symbols) > len(joint.names) and not (equations or searched):
            program = build(symbols[: len(joint.names)], [g])
        criterion = criteria[at if at < len(criteria) else 0]
        limit, sign = criterion.limit, -1.0 if criterion.fail == "above" else 1.0
        nested = (
            inner.NestedModel(program, equations, searched, limit, sign, joint)
            if equations or searched
            else None
        )
        meter = Meter.of(program, joint.marginals)
        return (
            _SearchedState(program, meter, nested, joint)
            if nested and searched
            else LimitState(program, meter, nested, joint)
        )

    def problems_of(gs: Sequence[Term]) -> list[Problem]:
        return [Problem(joint, state_of(at, gs[at]), c.limit, c.fail) for at, c in enumerate(criteria)]

    gs, notes = list(map(term, sources)), list[str]()
    states = tuple(starmap(state_of, enumerate(gs)))
    if slow := _slow_steps(states):
        from betasheet.reliability.interpolating import interpolated

        gs, notes = interpolated(gs, slow, symbols[: len(joint.names)], joint, problems_of)
        states = tuple(starmap(state_of, enumerate(gs)))
    return LimitStates(tuple(sources), states, ties, compiled, residuals, frozenset(used), tuple(notes))


def _slow_steps(states: Sequence[LimitState]) -> list[Symbol]:
    """The steps that must be interpolated, each after those that it reads."""
    residuals = [each.residuals for state in states if state.nested for each in state.nested.equations]
    programs = [
        program for program in (*residuals, *(state.program for state in states)) if program.is_lenient
    ]
    steps = ancestry(term for program in programs for term in program.terms)
    slow = [step for step in steps if isinstance(step.function, SlowFunction)]
    if slow and any(state.nested for state in states):
        raise InputError(
            f"{slow[0].cell or 'g'} calls {slow[0].name}, which cannot be used with solve or search rows."
        )
    return slow
