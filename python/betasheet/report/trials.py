"""The parts and summary rows of the report for REL_DESIGN and REL_SWEEP."""

from collections.abc import Iterator, Sequence
from functools import partial

from betasheet.errors import BetasheetError
from betasheet.formula.address import Area
from betasheet.formula.scalars import Scalar
from betasheet.reliability.trials.sweep import SweptValues
from betasheet.report import wording
from betasheet.report.figures.canvas import attempted
from betasheet.report.figures.charts import sweep_chart
from betasheet.report.gather import MethodRun, ReportedProblem, method_of
from betasheet.report.outputs import by_variable_table
from betasheet.report.parts import Figure, Headline, Part, ReportTable
from betasheet.report.results import other_arrays, other_numbers
from betasheet.report.subject import Subject

_MOST_ROWS, _MOST_COLUMNS = 60, 8


def _changed(
    subject: Subject, analysis: ReportedProblem, run: MethodRun, argument: str = "change"
) -> tuple[str, str]:
    """A short name for the cell that is changed, and the same with its address."""
    given = run.call.arguments[argument]
    if not isinstance(given, Area):
        return argument, f"{argument}, which is no cell"
    rows = analysis.model.table.rows if analysis.model else ()
    means = {row.mean_cell: f"mean of {row.name}" for row in rows}
    means |= {row.sd_cell: f"SD of {row.name}" for row in rows}
    name = subject.name_of.get(given.first) or means.get(given.first)
    label = name or subject.label(given.first)
    return name or subject.titled(given.first), f"{label} ({given})" if label else str(given)


def _given(run: MethodRun, argument: str) -> str:
    try:
        return wording.given(run.call.scalar(argument)) or "empty"
    except BetasheetError:
        return "not one value"


def _method(run: MethodRun) -> str:
    return method_of(run.call).name


def _how(run: MethodRun) -> str:
    options = f"Options: {run.own_options}." if run.own_options else ""
    return " ".join([f"Each trial is by {_method(run)}.", *run.notes, options, f"Called in {run.cells}."])


def design_headline(subject: Subject, analysis: ReportedProblem, run: MethodRun) -> Headline:
    """A design's row of the summary: its target, and the value that reaches it."""
    value, change = run.shown("value"), _changed(subject, analysis, run)[0]
    outcome = f"needs {change} = {value}" if value else f"gave no value of {change}"
    return Headline(
        f"Design, by {_method(run)}", run.level, text=f"β = {_given(run, 'target_beta')} {outcome}"
    )


def design(subject: Subject, analysis: ReportedProblem, run: MethodRun) -> Part:
    """The part for one design: the cell changed, the value needed, and the results at that value."""
    row = [
        _changed(subject, analysis, run)[1],
        _given(run, "change"),
        _given(run, "target_beta"),
        run.shown("value") or "none",
        run.shown("beta"),
        run.shown("pf") + (f" (95%: {run.shown('ci')})" if run.shown("ci") else ""),
        run.level,
    ]
    header = ("Cell changed", "Holds now", "Target β", "Value needed", "β there", "pf there", "Status")
    numbers = other_numbers(run, leaving_out=("value", "evaluations"))  # which counts only the last solve
    tables = [ReportTable(header, [row], "tnnnnns", note=f"{numbers} {_how(run)}".strip())]
    tables += [*by_variable_table(run.by_variable, "At the value needed"), *other_arrays(run)]
    return Part(f"Design: {_changed(subject, analysis, run)[0]}", (), tables)


def _arguments(run: MethodRun) -> list[tuple[str, str]]:
    pairs = [("change", "values"), ("change2", "values2")]
    return pairs[:1] if run.call.arguments["change2"] is None else pairs


def _swept(subject: Subject, analysis: ReportedProblem, run: MethodRun) -> list[str]:
    return [_changed(subject, analysis, run, change)[0] for change, _ in _arguments(run)]


def sweep_headline(subject: Subject, analysis: ReportedProblem, run: MethodRun) -> Headline:
    """A sweep's row of the summary, which names the cells that it changes."""
    names = " and ".join(_swept(subject, analysis, run))
    return Headline(f"Sweep, by {_method(run)}", run.level, text=f"over {names}")


def sweep(subject: Subject, analysis: ReportedProblem, run: MethodRun) -> Part:
    """The part for one sweep: the cells changed, and tables and charts of the outputs asked for."""
    names = _swept(subject, analysis, run)
    heading = f"Sweep: {' and '.join(names)}"
    changes = [
        f"{_changed(subject, analysis, run, each)[1]}, now {_given(run, each)}" for each, _ in _arguments(run)
    ]
    paragraphs = [f"It changes {', and '.join(changes)}. {_how(run)}"]
    if not isinstance(run.result, SweptValues):
        return Part(heading, [*paragraphs, "It gave no results."])
    axes = run.result.axes
    # A cell that asks only for a status solves for beta, which is shown if no cell asks for more.
    asked = {value.keyword for result in run.results for value in result.values} - {"status"}
    columns: list[list[str]] = []
    figures: list[Figure] = []
    tables: list[ReportTable] = []
    for value in (each for keyword, each in run.values.items() if keyword in (asked or {"beta"})):
        grid, symbol = value.rows, value.output.heading
        labels = [column.label for column in value.columns] or [symbol]
        if len(axes) > 1:
            labels = [wording.given(each) for each in axes[1]]
        own = [[label, *texts] for label, *texts in zip(labels, *value.texts(), strict=True)]
        if len(axes) > 1:
            tables += _tables(names[0], axes[0], own, f"{symbol}, with {names[1]} across")
        else:
            columns += [[f"{symbol}: {head}" if labels[1:] else head, *rest] for head, *rest in own]
        if len(grid) > 1:
            chart = partial(sweep_chart, names, axes[0], labels, grid, value.output)
            figures.append(attempted(f"The chart of {symbol}", chart))
    tables += _tables(names[0], axes[0], columns)
    small = len(tables) == len(figures) == 1 and len(tables[0].header) <= 4
    return Part(heading, paragraphs, tables, figures, layout="beside" if small else "")


def _tables(
    name: str, values: Sequence[Scalar], columns: Sequence[Sequence[str]], caption: str = ""
) -> Iterator[ReportTable]:
    """Tables of the swept values beside the columns, a few columns to each.

    A column starts with its heading.
    """
    first = [
        name,
        *(wording.given(value) if isinstance(value, float) else "not a number" for value in values),
    ]
    for start in range(0, len(columns), _MOST_COLUMNS):
        header, *rows = zip(first, *columns[start : start + _MOST_COLUMNS], strict=True)
        rows = [row for row, value in zip(rows, values, strict=True) if value is not None]
        yield ReportTable(header, wording.cut(rows, _MOST_ROWS), "n" * len(header), caption)
