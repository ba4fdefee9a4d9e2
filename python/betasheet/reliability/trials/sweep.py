"""REL_SWEEP: a result for each value of an input cell, or for each pair of values of two."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product

from betasheet.errors import InputError
from betasheet.formula.scalars import ErrorValue, Grid, Scalar
from betasheet.reliability.functions.common import PARAMETERS
from betasheet.reliability.trials.trials import (
    FIRST_PARAMETERS,
    Methods,
    Point,
    Trials,
    by_keyword,
    method_outputs,
    trial_options,
)
from betasheet.sheet.answer import SUMMARY, Answer, Status
from betasheet.sheet.call import Call, read_line
from betasheet.sheet.declaration import Parameter
from betasheet.sheet.findings import Findings
from betasheet.sheet.function import WorksheetFunction
from betasheet.sheet.inherited import empty_links, warnings_behind
from betasheet.sheet.output import Format, Output, OutputValue, columns
from betasheet.sheet.presenting import require_no_warnings
from betasheet.sheet.tables.numbers import NotANumber, has_decimal_comma, is_blank, read_number
from betasheet.sheet.verdict import require_target

_PLACES_TO_A_LINE = 4  # with more, a cell would cut off the message
MOST_POINTS = 2_500
_OF_THE_WHOLE = (SUMMARY, "warnings")

_Value = float | str | None
"""A number, why a cell has none, or None for an empty one."""


@dataclass(frozen=True)
class SweptValues:
    """The values that a sweep tried."""

    axes: Sequence[Sequence[_Value]]
    """The values of the argument `values`, and then those of `values2` if it was given."""


def sweep_function(functions: Sequence[WorksheetFunction]) -> WorksheetFunction:
    """Declare REL_SWEEP, with these reliability functions as the choices of its option `method`."""
    methods = by_keyword(functions)
    return WorksheetFunction(
        "REL_SWEEP",
        "A result for each value of an input cell, or for each pair of values of two. No cell is written.",
        (
            *FIRST_PARAMETERS,
            Parameter("values", "A column or row of values for change. Each gives a row of the result."),
            Parameter("output", 'One result, such as "pf" or "status". Left out, "beta".', True),
            PARAMETERS[4],
            Parameter("change2", "A second input cell.", True),
            Parameter("values2", "Values for change2. Each gives a column of the result.", True),
        ),
        partial(_answer, methods),
        outputs={
            **method_outputs(methods, leaving_out=("trace", "histogram")),
            "status": Output("status", "The status of each point.", Format.TEXT),
            SUMMARY: Output(
                "summary",
                "One status for the whole sweep, which names the points that fail or warn.",
                Format.TEXT,
            ),
            "warnings": Output(
                "warnings", "Every point's errors and warnings in full, as a column.", Format.TEXT
            ),
        },
        options=trial_options(methods),
        default_output="beta",
    )


def _answer(methods: Methods, call: Call) -> Answer:
    two = call.arguments["change2"] is not None or call.arguments["values2"] is not None
    changes = ("change", "change2") if two else ("change",)
    trials = Trials(call, methods, *changes)
    axes = [_read_values(call, name) for name in (("values", "values2") if two else ("values",))]
    if (count := len(axes[0]) * (len(axes[1]) if two else 1)) > MOST_POINTS:
        raise InputError(f"This sweep has {count:,} points, and the limit is {MOST_POINTS:,}. Split it.")
    output = "beta" if call.output in (*_OF_THE_WHOLE, "status") else trials.require_output(call.output)
    require_target(output, call.options)
    of_values = [*warnings_behind(call, ["values", "values2"]), *empty_links(call)]
    return trials.replayed((repr(axes), *of_values), lambda: _sweep(call, trials, axes, output, of_values))


def _read_values(call: Call, name: str) -> list[_Value]:
    cells = read_line(call.required_block(name), name)
    among_commas = any(has_decimal_comma(value) for value, _ in cells)
    values: list[_Value] = []
    for value, where in cells:
        try:
            values.append(None if is_blank(value) else read_number(value, among_commas=among_commas))
        except NotANumber as error:
            values.append(f"The value in {where} {error}")
    if not any(isinstance(value, float) for value in values):
        raise InputError(str(next(filter(None, values), f"The argument {name} has no numbers.")))
    return values


def _sweep(call: Call, trials: Trials, axes: list[list[_Value]], output: str, of_values: list[str]) -> Answer:
    numbers = [[value for value in axis if isinstance(value, float)] for axis in axes]
    trials.require_effect(numbers)
    of_changes = trials.status_of_changes(numbers)
    of_changes = replace(of_changes, warnings=[*of_values, *of_changes.warnings])
    require_no_warnings(call, lambda: of_changes)
    points = list(dict.fromkeys(product(*numbers)))
    answers = {point: trials.answer(point, output, len(points)) for point in points}
    unreadable = [value for axis in axes for value in axis if isinstance(value, str)]

    @cache
    def messages() -> tuple[list[str], list[str]]:
        statuses = {point: answer.status for point, answer in answers.items()}
        errors = _placed(trials, {point: [s.error] if s.error else [] for point, s in statuses.items()})
        warnings = _placed(trials, {point: status.warnings for point, status in statuses.items()})
        return [*unreadable, *errors], [*of_changes.warnings, *warnings]

    def whole() -> Status:
        errors, warnings = messages()
        criteria = {answer.status.criterion for answer in answers.values()} - {""}
        criterion = next(iter(criteria), of_changes.criterion) if len(criteria) < 2 else "The limit varies."
        shared = _common([answer.status.notes for answer in answers.values()])
        # That note has g's value in it, so the points do not share it.
        shared = list(dict.fromkeys([*trials.wrong_side(), *shared]))
        more = f" {len(errors) - 1} more failed." if errors[1:] else ""
        return Status(criterion, warnings, [*of_changes.notes, *shared], errors[0] + more if errors else None)

    def answer_at(values: tuple[_Value, ...]) -> Answer:
        error = next((value for value in values if isinstance(value, str)), None)
        point = tuple(value for value in values if isinstance(value, float))
        return Answer.failure(InputError(error), output) if error else answers[point]

    def result_at(values: tuple[_Value, ...]) -> list[Scalar]:
        if None in values:
            return [ErrorValue.NA]
        items = [item for row in answer_at(values).rows for item in row]
        return ["UNDECIDED"] if items == ["PASS"] and of_changes.warnings else items

    def status_at(values: tuple[_Value, ...]) -> list[Scalar]:
        if None in values:
            return [""]
        status = answer_at(values).status
        return [replace(status, warnings=[*of_changes.warnings, *status.warnings]).text]

    grids = {output: _arranged(list(map(result_at, product(*axes))), axes)}
    if call.output == "status":
        grids["status"] = _arranged(list(map(status_at, product(*axes))), axes)
    findings = _findings(call, grids, axes, answers.values())
    failed = bool(unreadable) or any(answer.failed for answer in answers.values())
    if call.output == SUMMARY:
        return Answer([[whole().text]], whole, failed=failed, findings=findings)
    if call.output == "warnings":
        lines = [*messages()[0], *messages()[1], *whole().notes] or [""]
        return Answer([[line] for line in lines], whole, is_array=True, failed=failed, findings=findings)
    value = findings.value(str(call.output), call.function.outputs[str(call.output)])
    return Answer(value.rows, whole, True, failed, [value], findings)


def _findings(
    call: Call, grids: Mapping[str, Grid], axes: list[list[_Value]], answers: Iterable[Answer]
) -> Findings:
    """The grids, headed by the values that gave them."""
    down, *across = ([f"at {value:g}" if isinstance(value, float) else "" for value in axis] for axis in axes)
    one_point = next((value for answer in answers for value in answer.values), None)
    headings = {}
    for keyword, grid in grids.items():
        labels = across[0] if across else _labels_across(one_point, len(grid[0]))
        headings[keyword] = columns(*labels, format=call.function.outputs[keyword].format)
    return Findings(
        {},
        grids={keyword: grid.copy for keyword, grid in grids.items()},
        row_labels=dict.fromkeys(grids, down),
        columns=headings,
        result=SweptValues(axes),
    )


def _labels_across(one_point: OutputValue | None, width: int) -> Sequence[str]:
    """What the numbers of one point stand for, where it has several."""
    if one_point is None or width == 1:
        return ()
    labels = one_point.row_labels or [column.label for column in one_point.columns]
    return labels if len(labels) == width else [str(at + 1) for at in range(width)]


def _arranged(results: Grid, axes: list[list[_Value]]) -> Grid:
    """The points' results as the sweep's grid.

    With one cell changed, a result of several numbers runs across its row.
    """
    width = max(map(len, results))
    if len(axes) == 1:
        return [
            row * width if len(row) == 1 else row + [ErrorValue.NA] * (width - len(row)) for row in results
        ]
    if width > 1:
        raise InputError("With change2, the output must be one number for each point, such as beta or pf.")
    columns = len(axes[1])
    return [[row[0] for row in results[start : start + columns]] for start in range(0, len(results), columns)]


def _common(lists: Sequence[Sequence[str]]) -> list[str]:
    return [text for text in lists[0] if all(text in other for other in lists)]


def _placed(trials: Trials, messages: Mapping[Point, Sequence[str]]) -> list[str]:
    """Each message after the points that have it. One that every point has names none."""
    everywhere = _common(list(messages.values())) if len(messages) > 1 else []
    places: dict[str, list[str]] = {}
    for point, texts in messages.items():
        for text in texts:
            places.setdefault(text, []).append(trials.place(point))
    return everywhere + [
        f"At {'; '.join(at[start : start + _PLACES_TO_A_LINE])}: {text}"
        for text, at in places.items()
        if text not in everywhere
        for start in range(0, len(at), _PLACES_TO_A_LINE)
    ]
