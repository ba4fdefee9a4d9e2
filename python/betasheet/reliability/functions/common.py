"""What the reliability functions share: their arguments, their table, and their status."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from betasheet.errors import BetasheetError, InputError, NoSolution
from betasheet.probability import Floats
from betasheet.reliability.call_tables import table_slips
from betasheet.reliability.inner_findings import for_every_row, inner_row_warnings
from betasheet.reliability.lost_correlation import lost_from_fits
from betasheet.reliability.model import MODEL_OPTIONS, Model, criterion, read_model
from betasheet.reliability.model_warnings import model_warnings
from betasheet.reliability.tables.variables import VariablesTable
from betasheet.reliability.trace import trace
from betasheet.reliability.wrong_side import wrong_side_warnings
from betasheet.sheet.answer import Answer, Status
from betasheet.sheet.call import Call
from betasheet.sheet.declaration import STRICT, Option, Parameter
from betasheet.sheet.findings import Findings
from betasheet.sheet.function import WorksheetFunction
from betasheet.sheet.output import Format, Output, OutputValue, columns
from betasheet.sheet.presenting import STATUS_OUTPUTS, present
from betasheet.sheet.verdict import TARGET, VERDICT, require_target
from betasheet.work import OverBudget

_Method = Callable[[Model, Call], Findings]

PARAMETERS = (
    Parameter("g", 'The limit state: a cell whose formula depends on the variables, or text such as "R-S".'),
    Parameter(
        "variables",
        "A table with a header (Name, Distribution, Mean, SD ...). Left out, @RISK's cells behind g.",
        True,
    ),
    Parameter("correlation", "A square range of correlations. Left out, variables are independent.", True),
    Parameter("output", 'One result, such as "beta", "pf" or "status". Left out, a table of them.', True),
    Parameter("options", 'Text such as "limit=1; fail=below", or a range of keys and values.', True),
)
_SEVERAL = replace(PARAMETERS[0], help="The limit states: a range of cells, each a formula or text.")
EVALUATIONS = {"evaluations": Output("evaluations", "How often g was evaluated.", Format.COUNT)}
UPDATED = {
    "posterior": Output(
        "after the evidence",
        "The mean and SD given the observed rows, side by side, for each row of the table.",
        columns=columns("mean", "SD"),
        in_table=False,
    ),
    "prior_pf": Output(
        "pf without the evidence",
        "pf as it would be without the observed rows.",
        Format.PROBABILITY,
        in_table=False,
    ),
}
STATUS_AND_TRACE = {
    **STATUS_OUTPUTS,
    "trace": Output(
        "trace",
        "The cells that were compiled, tied to variables, and held fixed.",
        Format.TEXT,
        columns=columns("role", "cell", "holds", format=Format.TEXT),
        has_header_row=True,
    ),
}
_LEAST_PERCENTAGE = 50  # of a factor of safety
COMMON_OPTIONS = {**MODEL_OPTIONS, "strict": STRICT, **TARGET}


def reliability_function(
    name: str,
    summary: str,
    find: _Method,
    outputs: Mapping[str, Output],
    options: Mapping[str, Option] | None = None,
    *,
    several: bool = False,
    takes_evidence: bool = False,
) -> WorksheetFunction:
    """Declare a REL_ function with the common arguments, outputs and options, besides its own.

    `find` applies the method to the model. `several` allows g to be a range of limit states. Unless it
    `takes_evidence`, a table with observed rows is refused, so that no method can ignore them.
    """
    return WorksheetFunction(
        name,
        summary,
        (_SEVERAL, *PARAMETERS[1:]) if several else PARAMETERS,
        partial(_answer, partial(_with_updates if takes_evidence else _without_evidence, find)),
        takes_several_limit_states=several,
        outputs={**outputs, **VERDICT, **(UPDATED if takes_evidence else {}), **STATUS_AND_TRACE},
        options={**COMMON_OPTIONS, **(options or {})},
    )


def refuse_observed(call: Call, table: VariablesTable) -> None:
    """Raise an InputError if the table has observed rows, for a function that cannot honour them."""
    if rows := table.observed:
        raise InputError(
            f"{call.function.name} cannot take the observed row {rows[0].name} ({rows[0].where}). "
            "Use REL_PF. For the result without such rows, leave them out of the range and add unused=ok."
        )


def trace_answer(call: Call, model: Model, status: Status) -> Answer:
    """The answer for the output `trace`, which needs no solve."""
    rows, declared = trace(call.cells, model), STATUS_AND_TRACE["trace"]
    value = OutputValue("trace", declared, rows[1:], declared.columns)
    return Answer(rows, lambda: status, True, values=[value])


def _without_evidence(find: _Method, model: Model, call: Call) -> Findings:
    refuse_observed(call, model.table)
    return find(model, call)


def _with_updates(find: _Method, model: Model, call: Call) -> Findings:
    """The method's findings with those of UPDATED, if there is evidence or one of them is asked for."""
    if model.observed is None and call.output not in UPDATED:
        return find(model, call)
    from betasheet.reliability.functions import conditional, planning

    def prior() -> Findings:
        return find(replace(model, observed=None), call)

    found = find(model, call)
    grids = {
        "posterior": lambda: conditional.posterior_rows(model, planning.read_plan(model, call)),
        "prior_pf": lambda: [[prior().numbers["pf"]]],
    }

    def warnings() -> list[str]:
        is_of_prior = call.output == "prior_pf" and model.observed
        return [
            *found.warnings(),
            *(f"Without the evidence: {w}" for w in (prior().warnings() if is_of_prior else ())),
        ]

    labels = {**found.row_labels, "posterior": [row.name for row in model.table.rows]}
    return replace(found, grids={**found.grids, **grids}, row_labels=labels, warnings=warnings)


def _answer(find: _Method, call: Call) -> Answer:
    failing = criterion(call.options)
    try:
        require_target(call.output, call.options)
        model = read_model(call, several=call.function.takes_several_limit_states)
        call = replace(call, cells=model.standing_in) if model.standing_in else call
        so_far = Status(failing, model.warnings, model.notes)
        if model.observed and call.output == "prior_pf":
            others = [note for note in model.notes if note != model.observed.note]
            so_far = replace(so_far, notes=["This pf is without the observed rows.", *others])
        if call.output == "trace":
            return trace_answer(call, model, so_far)
        try:
            findings = find(model, call)
            of_models = partial(_of_models_and_clipping, find, call, model, findings)
            checked = replace(
                findings,
                warnings=lambda: [*_of_surroundings(call, model), *of_models(), *findings.warnings()],
            )
            return present(call, every_row(model, checked), so_far)
        except NoSolution as failure:
            causes = [*model.warnings, *limit_warnings(call, model), *_of_clipping(find, call, model, None)]
            raise NoSolution(" ".join([*causes, str(failure)])) from None
    except OverBudget:
        raise
    except BetasheetError as error:
        return Answer.failure(error, call.output, failing)


def _of_surroundings(call: Call, model: Model) -> Iterator[str]:
    """The warnings from the cells around g: its labels, and a part that a system's range leaves out."""
    yield from wrong_side_warnings(call, model)
    yield from limit_warnings(call, model)
    if len(model.problems) > 1 and call.options.get("unused") != "ok":
        from betasheet.reliability.short_system import short_system_warnings

        yield from short_system_warnings(call, model)


def limit_warnings(call: Call, model: Model) -> list[str]:
    """A warning if a limit or a side is given that does not suit g. A plain call loads no check for it."""
    options = call.options
    if options.get("criterion") == "ok":
        return []
    limit = options.get("limit", 0)
    is_plain = limit == 0 or (limit == 1 and max(model.at_medians) < _LEAST_PERCENTAGE)
    if is_plain and options.get("fail") != "above" and "limits" not in options and "fails" not in options:
        return []
    from betasheet.reliability.unsuited_limit import unsuited_limit_warnings

    return list(unsuited_limit_warnings(call, model))


def of_model_functions(
    call: Call, model: Model, design_point: Floats | None, beta: float, *, has_limit: bool = True
) -> list[str]:
    """The warnings of the model functions behind g, an observed row's prediction, and the variables.

    Slips behind the variables come first. `beta` is how far into the tails the result reaches.
    """
    whole = replace(model, limit_states=model.observed.compiled_with_g) if model.observed else model
    problems = model.problems if has_limit and not model.observed else ()
    lost = lost_from_fits(call, model.table, model.problem.joint, whole.limit_states.used, beta, problems)
    slips = table_slips(call, model.table, model.warnings)
    return [*slips, *lost, *model_warnings(call, whole, design_point)]


def _of_models_and_clipping(find: _Method, call: Call, model: Model, findings: Findings) -> list[str]:
    own = of_model_functions(
        call, model, findings.by_variable.get("x"), findings.numbers.get("beta", math.nan)
    )
    return [*own, *_of_clipping(find, call, model, findings)]


def _of_clipping(find: _Method, call: Call, model: Model, findings: Findings | None) -> Iterator[str]:
    if not any(state.program.is_lenient or state.nested for state in model.limit_states.functions):
        return iter(())  # it calls no closed form, and need not wait for what judges those to load
    from betasheet.reliability.clipping import clipping_warnings

    in_parallel = call.options.get("type") == "parallel"
    return clipping_warnings(model, findings, lambda twin: find(twin, call), in_parallel=in_parallel)


def every_row(model: Model, findings: Findings) -> Findings:
    """The findings with the table's solve and search rows added, as a method knows only the variables."""
    x = findings.by_variable.get("x")

    def filled(keyword: str) -> Floats:
        return for_every_row(model, {keyword: findings.later_by_variable[keyword]()})[keyword]

    return replace(
        findings,
        names=[row.name for row in model.table.rows],
        by_variable=for_every_row(model, findings.by_variable),
        later_by_variable={keyword: partial(filled, keyword) for keyword in findings.later_by_variable},
        warnings=lambda: [*inner_row_warnings(model, x), *findings.warnings()],
    )
