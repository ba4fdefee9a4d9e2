"""REL_DESIGN: the value of an input cell that gives a target reliability index."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from betasheet.errors import InputError, NoSolution
from betasheet.methods.design import find_value
from betasheet.methods.verdict import target_warnings
from betasheet.reliability.functions.common import PARAMETERS
from betasheet.reliability.model import criterion
from betasheet.reliability.trials.trials import (
    FIRST_PARAMETERS,
    Methods,
    Trials,
    by_keyword,
    method_outputs,
    trial_options,
)
from betasheet.sheet.answer import Answer, Status
from betasheet.sheet.call import Call
from betasheet.sheet.declaration import Option, Parameter
from betasheet.sheet.findings import Findings
from betasheet.sheet.function import WorksheetFunction
from betasheet.sheet.inherited import empty_links, warnings_behind
from betasheet.sheet.output import Output
from betasheet.sheet.presenting import require_no_warnings, status_output
from betasheet.sheet.tables.numbers import NotANumber, is_blank, read_number
from betasheet.sheet.tables.options import Number
from betasheet.sheet.verdict import with_verdict

_OWN_OUTPUTS = ("value", "verdict", "status", "warnings")
_FEWEST_TRIALS = 5


def design_function(functions: Sequence[WorksheetFunction]) -> WorksheetFunction:
    """Declare REL_DESIGN, with these reliability functions as the choices of its option `method`."""
    methods = by_keyword(functions)
    return WorksheetFunction(
        "REL_DESIGN",
        "The value of an input cell that gives a target reliability index. No cell is written.",
        (
            *FIRST_PARAMETERS,
            Parameter("target_beta", "The reliability index to reach."),
            Parameter("output", 'Left out, the value. Or "status", or a result there, such as "x".', True),
            PARAMETERS[4],
        ),
        partial(_answer, methods),
        outputs={
            "value": Output("value needed", "The value of change that gives the target."),
            **method_outputs(methods),
        },
        options={
            **trial_options(methods),
            "min": Option(Number(), "The least value to try. By default the search keeps the present sign."),
            "max": Option(Number(), "The greatest value to try."),
            "step": Option(Number(), "Gives the nearest multiple of this that reaches the target."),
        },
        default_output="value",
    )


def _answer(methods: Methods, call: Call) -> Answer:
    failing = criterion(call.options)
    try:
        trials = Trials(call, methods, "change", strict=False)
        if call.output not in _OWN_OUTPUTS:
            trials.require_output(call.output)
        target = _read_target(call)
        behind = (*warnings_behind(call, ["target_beta"]), *empty_links(call))
        warnings = (*behind, *target_warnings("target_beta", target))
        return trials.replayed((target, warnings), lambda: _design(call, trials, target, warnings))
    except (InputError, NoSolution) as error:
        return Answer.failure(error, call.output, failing)


def _read_target(call: Call) -> float:
    if is_blank(typed := call.scalar("target_beta")):
        raise InputError(f"The argument target_beta is empty: {call.function.signature}.")
    try:
        return read_number(typed)
    except NotANumber as error:
        raise InputError(f"The argument target_beta {error}") from None


def _design(call: Call, trials: Trials, target: float, of_target: Sequence[str]) -> Answer:
    low, high = (float(call.options.get(key, end)) for key, end in (("min", -math.inf), ("max", math.inf)))
    trials.require_effect([[end for end in (low, high) if math.isfinite(end)]])
    so_far = trials.status_of_changes(is_design=True)
    # At the answer beta is on target whichever side fails, so nothing there would show these mistakes.
    of_limit = [*trials.wrong_side(), *trials.limit_warnings()]
    so_far = replace(so_far, warnings=[*of_limit, *of_target, *so_far.warnings])
    step = float(call.options["step"]) if "step" in call.options else None
    try:
        result = find_value(partial(_beta_at, trials), target, trials.present[0], low, high, step)
    except NoSolution as failure:
        # A forgotten limit, say, is the likeliest cause. As an outcome it is kept, being the dearest of all.
        causes = [*so_far.warnings, *trials.model_warnings()]
        error = NoSolution(" ".join([*causes, f"Changing {trials.cells[0].address}: {failure}"]))
        return Answer.failure(error, call.output, so_far.criterion)
    point = (result.value,)
    notes = list(so_far.notes)
    if 0 < result.uncertainty < math.inf:
        notes.insert(0, f"Sampling leaves the value uncertain by about {result.uncertainty:.2g} (95%).")
    if result.uncertainty and step is None:
        notes.append("The interval of beta holds the target there, so a verdict needs the option step.")
    if result.is_at_bound:
        notes.insert(0, "Every value tried reaches the target, so min or max decides.")

    @cache
    def status() -> Status:
        there = trials.answer(point, "beta").status
        warnings = [*so_far.warnings, *result.warnings, *there.warnings]
        return Status(there.criterion, warnings, [*notes, *there.notes])

    require_no_warnings(call, status)
    there = trials.answer(point, "beta" if call.output in _OWN_OUTPUTS else str(call.output))
    found = there.findings or Findings({})
    findings = replace(found, numbers={"value": result.value, **found.numbers})
    if "beta" in findings and (call.output == "verdict" or "target" in call.options):
        findings = with_verdict(findings, float(call.options.get("target", target)), status)
    if call.output in ("value", "verdict"):
        value = findings.value(call.output, call.function.outputs[call.output])
        return Answer(value.rows, status, values=[value], findings=findings)
    if call.output in _OWN_OUTPUTS:
        return status_output(call.output, status, findings)
    return there if there.failed else replace(there, find_status=status, findings=findings)


def _beta_at(trials: Trials, value: float) -> tuple[float, Sequence[float]]:
    answer = trials.answer((value,), "beta", _FEWEST_TRIALS)
    if answer.failed or answer.findings is None:
        raise NoSolution(" ".join(answer.status.messages))
    return float(answer.findings.numbers["beta"]), answer.findings.ci
