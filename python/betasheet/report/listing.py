"""One case of a function that takes or gives ranges, with all that a reader could check by eye."""

from collections.abc import Iterator

from betasheet.formula.scalars import Grid
from betasheet.report import wording
from betasheet.report.cases import FunctionCase, inline, without_blanks
from betasheet.report.figures.studies import study_figures
from betasheet.report.outputs import MOST_COLUMNS, MOST_ROWS, array_table, in_words, is_listed
from betasheet.report.parts import Part, ReportTable

_MOST_IN_A_LINE = 200
_NOT_LISTED = "left in the workbook"


def in_full(case: FunctionCase) -> Part:
    """The arguments and results of calls that differ only in their output."""
    findings = next((result.findings for result in case.results if result.findings), None)
    figures = study_figures(case.call, findings) if case.call and findings else []
    return Part(f"Called in {case.cells}", tables=[*_inputs(case), *_results(case)], figures=figures)


def _inputs(case: FunctionCase) -> Iterator[ReportTable]:
    assert case.call
    meanings = {parameter.name: parameter.help for parameter in case.call.function.parameters}
    rows: list[list[str]] = []
    ranges: list[ReportTable] = []
    for name, grid in case.arguments.items():
        rows += [[name, case.place(name), _argument(name, grid, ranges)], [meanings[name].replace("`", "")]]
    yield ReportTable(("Argument", "From", "Value"), rows, "taw", "Inputs")
    yield from ranges


def _results(case: FunctionCase) -> Iterator[ReportTable]:
    rows: list[list[str]] = []
    arrays: list[ReportTable] = []
    for value in case.values:
        label = value.output.label or "result"
        if len(value.rows) == 1 and not value.row_labels and is_listed(value):
            rows.append([label, in_words(value)])
            if value.output.help:
                rows.append([value.output.help.replace("`", "")])
        elif is_listed(value):
            rows.append([label, f"{_size(value.rows)}, below"])
            arrays.append(array_table(value))
        elif not value.output.is_for_drawing:
            rows.append([label, f"{_size(value.rows)}, {_NOT_LISTED}"])
    rows.append(["status", " ".join([f"{case.level}.", *case.notes])])
    yield ReportTable(("Output", "Value"), rows, "tw", "Results")
    yield from arrays


def _size(rows: Grid) -> str:
    width = len(rows[0]) if rows else 0
    return f"{wording.counted(len(rows), 'row')} by {wording.counted(width, 'column')}"


def _argument(name: str, grid: Grid, tables: list[ReportTable]) -> str:
    """A range's values in words; or its size, after adding it to `tables` unless it is too large to read."""
    rows = without_blanks(grid)
    height, width = len(rows), len(rows[0]) if rows else 0
    texts = [[wording.given(value) for value in row] for row in rows]
    if min(height, width) <= 1 and height * width <= _MOST_IN_A_LINE:
        return inline(texts, _MOST_IN_A_LINE)
    if 1 < width <= MOST_COLUMNS and height <= MOST_ROWS:
        has_numbers = (any(isinstance(item, float) for item in column) for column in zip(*rows, strict=True))
        tables.append(ReportTable((), texts, "".join("n" if each else "t" for each in has_numbers), name))
        return f"{_size(rows)}, below"
    if width <= 3 and height <= _MOST_IN_A_LINE:  # such as the positions of cores
        return "; ".join(f"({', '.join(row)})" for row in texts)
    return f"{_size(rows)}, {_NOT_LISTED}"
