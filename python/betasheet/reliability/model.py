"""From the arguments that all reliability functions share to the problems that methods solve."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from betasheet.errors import InputError
from betasheet.formula.compiler import CompiledCells
from betasheet.formula.reader import CellReader
from betasheet.methods.problem import Problem
from betasheet.reliability import at_risk, inner
from betasheet.reliability.call_tables import tables_of
from betasheet.reliability.criteria import (
    LIMIT,
    PART_OPTIONS,
    SIDE,
    Criterion,
    failure_in_words,
    read_criteria,
)
from betasheet.reliability.fallbacks import fallback_warnings
from betasheet.reliability.fixed_slips import fixed_slip_warnings
from betasheet.reliability.held.checks import held_result, held_warnings
from betasheet.reliability.held.probe import Probe
from betasheet.reliability.influence import idle, idle_in_branches, medians
from betasheet.reliability.left_out import evidence_left_out, left_out
from betasheet.reliability.limit_state import LimitStates, compile_sources, read_sources
from betasheet.reliability.median_check import checked_at_medians, number_at
from betasheet.reliability.safety_factor import least_of, looks_like_safety_factor, subtracts_its_limit
from betasheet.reliability.slips import slip_warnings
from betasheet.reliability.stand_ins import with_stand_ins
from betasheet.reliability.tables.variables import VariableRow, VariablesTable
from betasheet.reliability.text_numbers import text_number_warnings
from betasheet.reliability.tied_cells import tied_cell_status
from betasheet.reliability.ties import References, misfit_warnings, tie_warnings
from betasheet.reliability.unused_correlation import unused_correlation
from betasheet.sheet.call import Call
from betasheet.sheet.declaration import Option
from betasheet.sheet.tables.options import Choice
from betasheet.sheet.tables.words import listed

if TYPE_CHECKING:
    from betasheet.reliability.observed import ObservedRows

MODEL_OPTIONS = {
    "limit": Option(LIMIT, "The value of g at failure: 0 by default, and 1 for a factor of safety."),
    "fail": Option(SIDE, "The side of the limit that fails: below by default."),
    "correlation": Option(
        Choice("normal", "pearson", "spearman"),
        "What the matrix correlates: by default the underlying standard normals, as in Low's method.",
    ),
    "undefined": Option(
        Choice("fail", "safe"),
        "How a sample counts where g is an error. Left out, it fails, and there is a warning.",
    ),
    "unused": Option(Choice("error", "ok"), "Whether a variable that g never reaches is allowed."),
    "fixed": Option(
        Choice("warn", "ok"),
        "Whether to warn of a typed number that looks as if it should vary, such as one that Solver changes.",
    ),
    "criterion": Option(Choice("warn", "ok"), "Whether to warn of a limit or a side that does not suit g."),
}


@dataclass(frozen=True)
class Model:
    """A call's variables and limit states, read and compiled, with the warnings and notes from doing so."""

    table: VariablesTable
    limit_states: LimitStates
    problems: tuple[Problem, ...]
    """A problem for each limit state, all on the same variables."""
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    wrong_side: tuple[str, ...] = ()
    """The notes that suspect a forgotten `fail=above`. They are in `notes` too."""
    observed: "ObservedRows | None" = None
    """The evidence that results must be conditional on, or None if the table has no observed rows."""
    standing_in: CellReader | None = field(default=None, compare=False)
    """The workbook that it was read from, if that has stand-ins for cells which the host cannot work out."""
    at_medians: tuple[float, ...] = ()
    """Each limit state's value with the variables at their medians."""

    @property
    def problem(self) -> Problem:
        """The first problem, which is the only one unless the model is a system."""
        return self.problems[0]


def criterion(options: Mapping[str, Any]) -> str:
    """A sentence such as "Failure is g <= 0.", which says what counts as failure under these options."""
    return f"Failure is {failure_in_words(options)}."


def read_model(call: Call, *, several: bool = False, assumed: Mapping[str, Any] | None = None) -> Model:
    """The model that a call describes, read once for all the calls that give the same.

    `several` allows g to be a range of limit states. `assumed` options hold unless the call gives others.
    """
    options = {
        **(assumed or {}),
        **{key: value for key, value in call.options.items() if key in MODEL_OPTIONS or key in PART_OPTIONS},
    }
    key = (
        call.identity("g", "variables", "correlation"),
        several,
        "unused" in call.options,
        *options.items(),
    )
    return call.calculation.once(key, lambda: _read(call, options, several))


def _read(call: Call, options: Mapping[str, Any], several: bool) -> Model:
    measure = options.get("correlation", "normal")
    standing_in = with_stand_ins(call, measure)
    # @RISK's distributions are read from the formulas that the stand-ins replace.
    table, joint = tables_of(call if call.arguments["variables"] is None else standing_in, measure)
    own_cells, call = (None if standing_in is call else standing_in.cells), standing_in
    sources = read_sources(call.cells, call.required_block("g"))
    if len(sources) > 1 and not several:
        raise InputError(
            f"g must be one cell, but is {len(sources)}, from {sources[0].cell or 'an array'}. "
            "For several limit states, use REL_SYSTEM, or method=system in a design or sweep."
        )
    criteria = read_criteria(options, len(sources))
    functions = call.calculation.functions
    rows, observed = table.inputs, None
    compiled = partial(
        compile_sources,
        call.cells,
        functions,
        rows=rows,
        joint=joint,
        criteria=criteria,
    )
    if len(rows) == len(table.rows):
        states = whole = compiled(sources)
    else:
        from betasheet.reliability.observed import prediction_sources, split_off

        if not joint.names:
            raise InputError(f"The table at {table.rows[0].where} has observed rows, but no variables.")
        predicted = prediction_sources(call.cells, table.rows)
        whole = compiled([*sources, *predicted])
        states, observed = split_off(whole, predicted, table.rows, joint)
    unused_allowed = options.get("unused") == "ok"
    probe = Probe(call.cells, functions, whole, joint)
    cause = partial(held_result, call, probe)
    notes = [*table.notes, *_unused(rows, states, cause, allowed=unused_allowed, has_evidence=bool(observed))]
    notes += states.notes
    problems = tuple(
        Problem(joint, g, each.limit, each.fail, options.get("undefined"))
        for g, each in zip(states.functions, criteria, strict=True)
    )
    values, at_the_medians = _check_at_medians(
        call, states, problems, criteria, options, observed.used if observed else frozenset()
    )
    warnings = [*table.warnings, *at_the_medians]
    if table.has_extremes:
        from betasheet.reliability.helpful_extremes import helpful_extremes

        warnings += helpful_extremes(problems)
    if observed:
        from betasheet.reliability.observed_slips import observed_slips

        notes.insert(0, observed.note)
        warnings += [*observed.warnings, *observed_slips(call.cells, table, observed)]
    if states.compiled:
        references = call.calculation.once((References, call.identity()), lambda: References(call.cells))
        warnings += tie_warnings(references, rows, states.ties, states.compiled.upstream, probe.moves_g)
        lost = tied_cell_status(references, rows, states.ties, states.compiled, call.options.get("unused"))
        warnings += lost.warnings or misfit_warnings(call.cells, rows, states.ties, states.compiled)
        notes += lost.notes
        if any(row.declared_constant for row in rows):
            from betasheet.reliability.constants import constant_status

            replaced = constant_status(call, rows, states)
            warnings += replaced.warnings
            notes += replaced.notes
        tied = {cell: row.unit for row in rows if (tie := states.ties.get(row.name)) for cell in tie.cells}
        warnings += fixed_slip_warnings(call.cells, states.compiled.upstream, tied, warnings, probe.moves_g)
        warnings += text_number_warnings(call.cells, states.compiled.upstream, tied, (), probe.moves_g)
        if options.get("fixed") != "ok":
            warnings += held_warnings(call, probe, states.compiled)
        warnings += [
            f"{cell} calls {name}, which cannot be followed. Its arguments do not vary, so it is held fixed."
            for cell, name in states.compiled.unfollowed.items()
        ][:1]
        warnings += islice(_held_distributions(states.compiled), 1)
        notes += [
            f"The circle through {cell} is iterated for each sample." for cell in states.compiled.iterated[:1]
        ]
        if call.options.get("unused") != "ok":
            warnings += left_out(call, table, states.compiled.upstream)
    upstream = states.compiled.upstream if states.compiled else None
    warnings += unused_correlation(call, table, joint, whole.used, upstream)
    outside = evidence_left_out(call, table)
    warnings += outside.warnings
    notes += outside.notes
    wrong_side = tuple(_failing_at_medians(states, values, criteria, "limits" in options))
    notes = [*(wrong_side or _negative_at_medians(states, values, criteria)), *notes]
    return Model(
        table, states, problems, tuple(warnings), tuple(notes), wrong_side, observed, own_cells, tuple(values)
    )


def _held_distributions(compiled: CompiledCells) -> Iterator[str]:
    """A warning for each of @RISK's distributions that g reads, but that is no variable of the table."""
    for formula, mentioned in compiled.upstream.formulas.items():
        for each in mentioned.calls:
            if each.name in at_risk.DISTRIBUTIONS:
                yield (
                    f"{formula.area.first} calls {each.name}, but is held fixed. Tie a variable to it. "
                    "With no table, it is one if g refers to it plainly."
                )


def _failing_at_medians(
    states: LimitStates, values: Sequence[float], criteria: Sequence[Criterion], by_part: bool
) -> Iterator[str]:
    """A note on the first limit state that is below the limit at the medians, if there is one.

    A settlement or a utilisation is under its limit when all is well, which by default is failure.
    """
    remedy = "give it above in the option fails" if by_part else "add fail=above; if not, fail=below"
    for source, value, each in zip(states.sources, values, criteria, strict=True):
        if each.limit and not each.given_fail and value < each.limit:
            yield (
                f"{source} is {value:.3g} at the medians, so it fails already. "
                f"If it is a settlement or a utilisation, {remedy}."
            )
            return


def _negative_at_medians(
    states: LimitStates, values: Sequence[float], criteria: Sequence[Criterion]
) -> list[str]:
    """The like note for a margin. A design does not warn of it, as it may well start too small."""
    return [
        f"{source} is negative at the medians. If it is load minus resistance, add fail=above."
        for source, value, each in zip(states.sources, values, criteria, strict=True)
        if value < 0 and each.given_limit is None and not each.given_fail
    ][:1]


def _mentioned(states: LimitStates) -> set[str]:
    """The variables whose cells g's formulas refer to, if only in a branch or a row that is not taken."""
    upstream = states.compiled and states.compiled.upstream
    mentioned = {
        name for name, tie in states.ties.items() if upstream and any(map(upstream.reaches, tie.cells))
    }
    return mentioned - states.residuals.keys()  # a solve row's own residual always refers to it


def _unused(
    rows: Sequence[VariableRow],
    states: LimitStates,
    cause: Callable[[], str | None],
    *,
    allowed: bool,
    has_evidence: bool,
) -> Iterator[str]:
    """A note on the variables that g never reaches, or an InputError where that looks like a mistake.

    Such a variable is nearly always tied to the wrong cell, and would raise beta. `cause` gives the other
    reason, if there is one: a typed result that stands between the variable and g.
    """
    reached = states.used | _mentioned(states)
    unused = [row.name for row in rows if row.name not in reached]
    # Text names its variables, unless it leaves them to a residual.
    by_cells = any(source.text is None for source in states.sources) or states.used & states.residuals.keys()
    fixed = [
        s for s, state in zip(states.sources, states.functions, strict=True) if not any(state.program.uses)
    ]
    if (by_cells and len(unused) == len(rows) > 1) or (
        fixed and (not allowed if len(states.sources) > 1 else has_evidence)
    ):
        tied = listed([str(tie.cell) for tie in states.ties.values()]) or "no cells"
        start = f"{(fixed or states.sources)[0]} depends on none of the variables"
        raise InputError(
            f"{start}. {held}"
            if (held := cause())
            else f"{start}, which are tied to {tied}. Add a Cell column that points at the model's inputs."
        )
    if unused and by_cells and not allowed:
        name = unused[0]
        tie = f"is tied to {states.ties[name].cell}" if name in states.ties else "has no Cell, x or Mean cell"
        others = f" Nor {listed(unused[1:])}." if unused[1:] else ""
        remedy = "Point its Cell column at the model's input, or add unused=ok if this g does not need it."
        raise InputError(f"g never reaches {name}, which {tie}.{others} {cause() or remedy}")
    if unused:
        yield f"g does not use {listed(unused)}."


def _check_at_medians(
    call: Call,
    states: LimitStates,
    problems: Sequence[Problem],
    criteria: Sequence[Criterion],
    options: Mapping[str, Any],
    observed: Set[str],
) -> tuple[list[float], list[str]]:
    """Each limit state's value at the medians, and the warnings from looking at it there.

    The variables that are `observed` have an effect even if g does not change with them.
    """
    joint = problems[0].joint
    x = medians(joint)
    without_effect = _mentioned(states) - observed if options.get("unused") != "ok" else set()
    values, warnings = [], list[str]()
    for source, state, problem, each in zip(
        states.sources, states.functions, problems, criteria, strict=True
    ):
        program, inputs, spread = state.program, x, 0.0
        if state.nested:
            inputs = inner.worked_out(state.nested, x)[0]
            value = number_at(source, program, inputs)
            without_effect -= states.used
        else:
            with_swings = bool(without_effect) or each.given_limit is None
            value, swings = checked_at_medians(source, program, joint, with_swings=with_swings)
            if with_swings:
                spread = math.hypot(*np.array(swings)[joint.random_rows])
            if options.get("undefined") != "safe":
                warnings += fallback_warnings(program, problem)
            if without_effect:
                without_effect &= idle(program, joint)
            if without_effect and joint.dimension:
                without_effect &= idle_in_branches(program, problem, without_effect)
        values.append(value)
        warnings += slip_warnings(program, inputs)
        declared = call.calculation.safety_factors
        so_far = len(warnings)
        if each.limit == 1 and not each.given_fail and subtracts_its_limit(program.terms[0], declared):
            warnings.append(
                f"{source} is a margin, which fails at 0, but limit=1 is given. "
                "Take that out, or add fail=below if it is meant."
            )
        if each.given_limit is None and looks_like_safety_factor(program, inputs, value, spread, declared):
            warnings.append(
                f"{source} is {value:.3g} and looks like a factor of safety, but no limit is given. "
                "Add limit=1, or limit=0 if that is meant. A settlement or utilisation needs fail=above."
            )
        if len(warnings) == so_far and len(parts := least_of(program.terms[0])) > 1:
            from betasheet.reliability.mixed_parts import mixed_part_warnings

            warnings += mixed_part_warnings(source, state, parts, inputs, each, declared)
        if state.nested:
            warnings += [
                *inner.warnings_at(state.nested, x, "the medians").values(),
                *inner.cut_short(state.nested),
            ]
    if without_effect:
        names = [name for name in states.ties if name in without_effect]
        warnings.append(
            f"g does not change with {listed(names)}, though it refers to {states.ties[names[0]].cell}. "
            "Check that the model uses that cell, or add unused=ok."
        )
    return values, warnings
