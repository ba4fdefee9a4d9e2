"""The results of some calls as aligned lines of text, with the headings and formats that they declare."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from betasheet.formula.scalars import as_text
from betasheet.sheet.answer import SUMMARY, TABLE
from betasheet.sheet.output import OutputValue
from betasheet.workbook.summary import CallResult

_MOST_IN_A_LINE = 12
_MOST_ROWS = 60
_PRINTED_AS = {"pf": "Pf"}  # every other output is printed under its keyword, which scripts look for


@dataclass(frozen=True)
class _Entry:
    """One output of one cell. Neighbours with the same headings share one line of them."""

    cells: str
    label: str
    rows: Sequence[Sequence[str]]
    headings: Sequence[str] = ()


def result_lines(results: Sequence[CallResult]) -> Iterator[str]:
    """Lines with each result's cell, output and values. The caller prints the status that they share."""
    lines: list[Sequence[str]] = []
    for headings, group in groupby(_entries(results), lambda entry: entry.headings):
        starts, rows = ([("", "")], [headings]) if headings else ([], [])
        for entry in group:
            starts += [(entry.cells, entry.label), *[("", "")] * (len(entry.rows) - 1)]
            rows += entry.rows
        lines += [(*start, text) for start, text in zip(starts, aligned(rows), strict=True)]
    return aligned(lines)


def _entries(results: Sequence[CallResult]) -> Iterator[_Entry]:
    """The entries to print. An array is given once, though several cells each take one INDEX of it."""
    alike: defaultdict[object, list[CallResult]] = defaultdict(list)
    for place, each in enumerate(results):
        is_array = len(each.rows) > 1 or len(each.rows[0]) > 1
        content = each.cell.sheet, each.output, repr(each.rows), repr(each.values)
        alike[content if is_array else place].append(each)
    for first, *others in alike.values():
        cells = f"{first.cell} and {len(others)} more" if others else str(first.cell)
        # A sweep's statuses say no more than the heading while all are in order.
        shown = () if first.output == "status" and first.status.level == "ok" else first.shown
        for value in shown:
            label = _PRINTED_AS.get(value.keyword, value.keyword) or first.name or ""
            by_variable = bool(first.findings and first.findings.is_by_variable(value.keyword))
            yield _entry(cells, label, value, across=by_variable or not value.row_labels)
            cells = ""
        if not shown:
            yield _without_values(cells, first)


def _without_values(cells: str, result: CallResult) -> _Entry:
    """The entry for a call that shows only a status, its messages, or an error value."""
    if result.output in ("status", TABLE, "trace", SUMMARY):
        return _Entry(cells, SUMMARY if result.output == SUMMARY else "status", [[result.status.level]])
    label = _PRINTED_AS.get(str(result.output), str(result.output))
    return _Entry(cells, label, [[as_text(item) for item in row] for row in result.rows])


def _entry(cells: str, label: str, value: OutputValue, *, across: bool) -> _Entry:
    """The entry for one output. `across` allows a short column to be printed as one line."""
    height, width = len(value.rows), len(value.rows[0]) if value.rows else 0
    if value.is_single:
        return _Entry(cells, label, [["  ".join([*value.texts()[0], value.output.unit]).strip()]])
    if value.output.is_for_drawing or not height:
        return _Entry(cells, label, [[f"{height:,} rows by {width} columns, which --json lists"]])
    texts = value.texts()
    if value.output.unit:
        label = f"{label} ({value.output.unit})"
    if across and width == 1 and height <= _MOST_IN_A_LINE:
        return _Entry(cells, label, [[text for (text,) in texts]], value.row_labels)
    headings = [column.heading for column in value.columns]
    if value.row_labels:
        texts = [[row_label, *row] for row_label, row in zip(value.row_labels, texts, strict=True)]
        headings = ["", *headings] if headings else []
    if height > _MOST_ROWS:
        texts[_MOST_ROWS:] = [[f"and {height - _MOST_ROWS:,} more rows, which --json lists"]]
    return _Entry(cells, label, texts, headings)


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """The rows as lines, with each column as wide as its longest text."""
    widths: defaultdict[int, int] = defaultdict(int)
    for row in rows:
        for column, text in enumerate(row[:-1]):
            widths[column] = max(widths[column], len(text))
    for row in rows:
        yield "  ".join(text.ljust(widths[column]) for column, text in enumerate(row))
