"""REL_PEM_POINTS and REL_PEM_RESULTS: point estimates, with g worked out by another program."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, cast

import numpy as np

from betasheet.errors import InputError, NoSolution
from betasheet.methods.pem import Runs
from betasheet.probability import Floats, Measure
from betasheet.reliability.call_tables import table_slips, tables_of
from betasheet.reliability.functions.common import COMMON_OPTIONS, PARAMETERS, refuse_observed
from betasheet.reliability.functions.moments import FIT, MOMENT_OUTPUTS, SKEW, moment_findings
from betasheet.reliability.left_out import left_out
from betasheet.reliability.lost_correlation import lost_from_fits
from betasheet.reliability.model import criterion
from betasheet.reliability.unused_correlation import unused_correlation
from betasheet.reliability.wrong_side import wrong_side_of_runs
from betasheet.sheet.answer import Answer, Status
from betasheet.sheet.block import Block
from betasheet.sheet.call import Call, read_line
from betasheet.sheet.declaration import Parameter
from betasheet.sheet.function import WorksheetFunction
from betasheet.sheet.inherited import inherited_warnings
from betasheet.sheet.output import Output, OutputValue, columns
from betasheet.sheet.presenting import STATUS_OUTPUTS, present, require_no_warnings
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import NotANumber, has_decimal_comma, is_blank, read_number
from betasheet.sheet.tables.summaries import summary_lines
from betasheet.sheet.tables.surroundings import typed_at
from betasheet.sheet.tables.unfilled import unfilled_results
from betasheet.sheet.verdict import VERDICT, require_target

_MOST_VARIABLES = 14
_LARGEST_SAFETY_FACTOR = 20
_FEWEST_TO_COMPARE = 4
_TAIL_AT = 2.0  # the beta at which a dropped tail matters about when point estimates warn of a kept one
# Gaps from the other results, as shares of their range.
_STRAY, _STRAY_ZERO = 3.0, 0.75
_RUNS = Output("runs", "The value of each variable in each run, and its weight.", has_header_row=True)
_, _VARIABLES, _CORRELATION, _OUTPUT, _OPTIONS = PARAMETERS
# The two take the same options, so that one cell can serve both and `skew` cannot differ between them.
_SHARED_OPTIONS = {
    **{key: COMMON_OPTIONS[key] for key in ("limit", "fail", "correlation", "strict", "target")},
    **FIT,
    **SKEW,
}


def _read_runs(call: Call) -> tuple[Runs, tuple[str, ...], Status]:
    measure = cast(Measure, call.options.get("correlation", "normal"))
    table, joint = tables_of(call, measure)
    refuse_observed(call, table)
    if joint.dimension == 0:
        raise InputError("Every variable is a constant, so there are no runs to make. Give one an SD.")
    runs = Runs(joint, bool(call.options.get("skew")), _MOST_VARIABLES)
    warnings = [*table.warnings, *left_out(call, table, None), *table_slips(call, table, ())]
    warnings += lost_from_fits(call, table, joint, joint.names, _TAIL_AT)
    warnings += unused_correlation(call, table, joint, frozenset(joint.names))
    return runs, joint.names, Status("", warnings, table.notes)


def _points(call: Call) -> Answer:
    runs, names, status = _read_runs(call)
    status = replace(status, warnings=[*status.warnings, *inherited_warnings(call), *runs.warnings])
    require_no_warnings(call, lambda: status)
    header, rows = [*names, "weight"], np.vstack([runs.values(0, runs.count), runs.weights]).T.tolist()
    value = OutputValue("", _RUNS, rows, columns(*header))
    return Answer([[*header], *rows], lambda: status, is_array=True, values=[value])


def _results(call: Call) -> Answer:
    failing = criterion(call.options)
    try:
        require_target(call.output, call.options)
        runs, _, status = _read_runs(call)
        block = call.required_block("results")
        results = _read_results(block, runs.count)
        warnings = [
            *status.warnings,
            *_range_warnings(block, results),
            *_stray_result_warnings(block, results, call.options),
        ]
        notes = list(status.notes)
        if "limit" not in call.options and results.min() > 0 and results.mean() < _LARGEST_SAFETY_FACTOR:
            warnings.append(
                "The results look like factors of safety, but no limit is given. "
                "Add limit=1, or limit=0 if that is meant."
            )
        if "fail" not in call.options and 0 < results.mean() < float(call.options.get("limit", 0)):
            notes.append(
                "The results fail on average. "
                "If they are settlements or utilisations, add fail=above; if not, fail=below."
            )
        else:
            warnings += wrong_side_of_runs(Lines.of(block, across=len(block.rows) == 1), call.options)
        findings = moment_findings(call, runs.moments(results))
        return present(call, findings, Status(failing, warnings, notes))
    except (InputError, NoSolution) as error:
        return Answer.failure(error, call.output, failing)


def _read_results(block: Block, count: int) -> Floats:
    """The value of g from each of `count` runs.

    Empty cells may follow the last run, so that a range can have room for more variables.
    """
    cells = read_line(block, "results")
    while len(cells) > count and is_blank(cells[-1][0]):
        cells.pop()
    if len(cells) != count:
        raise InputError(
            f"The variables call for {count:,} runs, but results has {len(cells):,}. "
            "Give one for each row of REL_PEM_POINTS, with no heading."
        )
    if missing := [run for run, (value, _) in enumerate(cells) if is_blank(value)]:
        others = f", nor have {len(missing) - 1} more" if missing[1:] else ""
        raise InputError(f"Run {missing[0] + 1} has no result in {cells[missing[0]][1]}{others}.")
    among_commas = any(has_decimal_comma(value) for value, _ in cells)
    results = []
    for run, (value, where) in enumerate(cells, 1):
        try:
            results.append(read_number(value, among_commas=among_commas))
        except NotANumber as error:
            raise InputError(f"The result of run {run}, in {where}, {error}") from None
    return np.array(results)


def _range_warnings(block: Block, results: Floats) -> Iterator[str]:
    """Warnings that the range holds something other than the runs, or only some of them."""
    lines, end = Lines.of(block, across=len(block.rows) == 1), len(results)
    if summaries := summary_lines(lines):
        yield (
            f"{lines.where(min(summaries), 0)} is worked out from other results, but is counted as a run. "
            "Give a range with the runs alone."
        )
    yield from unfilled_results(lines, range(end), results.tolist(), "run")
    following = typed_at(lines, [(end, 0)]).get((end, 0))
    # A typed mean may well stand there.
    if isinstance(following, float) and not np.isclose(following, results.mean(), rtol=0.005, atol=0):
        yield (
            f"{lines.where(end, 0)} looks like another run, but the variables call for only {end:,}. "
            "Check that the runs were made for this table, or part that cell from them with an empty one."
        )


def _stray_result_warnings(block: Block, results: Floats, options: Mapping[str, Any]) -> Iterator[str]:
    """A warning if a result stands far from all the others, as the 0 of a run that did not converge does.

    No factor of safety is exactly 0, however widely the others are spread.
    """
    lines = Lines.of(block, across=len(block.rows) == 1)
    are_safety_factors = options.get("limit", 0) >= 1 and options.get("fail") != "above"
    for stray in (0.0, results.min(), results.max()) if len(results) >= _FEWEST_TO_COMPARE else ():
        others, count = results[results != stray], np.count_nonzero(results == stray)
        if count == 1 or (stray == 0 and 0 < 2 * count < len(results)):
            gap = max(others.min() - stray, stray - others.max())
            if gap > (_STRAY if stray else _STRAY_ZERO) * np.ptp(others) > 0:
                run = int(np.argmax(results == stray))
                where = lines.where(run, 0)
                yield (
                    f"Run {run + 1} gave {stray:g} in {where}, far from the others, which lie between "
                    f"{others.min():.3g} and {others.max():.3g}. Check that it ended, and how it was typed."
                )
                return
    if are_safety_factors and results.min() == 0 and results.max() < _LARGEST_SAFETY_FACTOR:
        run = int(results.argmin())
        where = lines.where(run, 0)
        yield f"Run {run + 1} gave 0 in {where}, which is no factor of safety. Check that it ended."


REL_PEM_POINTS = WorksheetFunction(
    "REL_PEM_POINTS",
    "The runs to make in another program for Rosenblueth's point estimates: a row a run, with its weight.",
    (_VARIABLES, _CORRELATION, _OPTIONS),
    _points,
    options=_SHARED_OPTIONS,
)

REL_PEM_RESULTS = WorksheetFunction(
    "REL_PEM_RESULTS",
    "The mean and SD of g, and a reliability index, from another program's answers to REL_PEM_POINTS.",
    (
        Parameter("results", "A column or row with g from each run, in the order of REL_PEM_POINTS."),
        *(_VARIABLES, _CORRELATION, _OUTPUT, _OPTIONS),
    ),
    _results,
    outputs={**MOMENT_OUTPUTS, **VERDICT, **STATUS_OUTPUTS},
    options=_SHARED_OPTIONS,
)
