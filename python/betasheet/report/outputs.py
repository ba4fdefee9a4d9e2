"""A function's results as words and tables, from their declared labels, units and formats alone."""

from collections.abc import Iterable, Iterator, Sequence

from betasheet.report import wording
from betasheet.report.parts import ReportTable
from betasheet.sheet.output import Format, OutputValue

MOST_ROWS = 40
MOST_COLUMNS = 14
_EXPLAINED = {
    "x": "x* is the variable's value at the design point, which is the likeliest way to fail.",
    "u": "n is the variable's own standard normal value.",
    "alpha": "α is positive for a resistance, and importance is its square.",
    "share": "Share is of the variance of the linearised margin, and allows for correlation.",
    "partial_factors": "With x_k the characteristic value, a partial factor is x_k / x* for a resistance, "
    "and x* / x_k for a load.",
}


def in_words(value: OutputValue) -> str:
    """A value of one row on one line, with the headings of its columns where it has them."""
    if value.is_single or not value.columns:
        return str(value)
    pairs = zip(value.columns, value.texts()[0], strict=True)
    return ", ".join(f"{each.label} {text} {each.unit or value.output.unit}".strip() for each, text in pairs)


def sentence(values: Iterable[OutputValue]) -> str:
    """Single values after their labels, as one sentence. Empty if there are none."""
    words = "; ".join(f"{value.output.label} {value}" for value in values)
    return f"{wording.capitalised(words)}." if words else ""


def is_listed(value: OutputValue) -> bool:
    """Whether an array is one that a reader would go through by eye."""
    fits = 0 < len(value.rows) <= MOST_ROWS and len(value.rows[0]) <= MOST_COLUMNS
    return fits and not value.output.is_for_drawing


def array_table(value: OutputValue) -> ReportTable:
    """An array as a table under its headings. A row with no values is left out."""
    width = len(value.rows[0])
    header = [column.heading for column in value.columns] or [value.output.label] * width
    formats = [column.format for column in value.columns] or [value.output.format] * width
    styles = "".join("t" if each is Format.TEXT else "n" for each in formats)
    labels = value.row_labels or [str(at + 1) for at in range(len(value.rows))]
    rows = [[label, *row] for label, row in zip(labels, value.texts(), strict=True) if any(row)]
    caption, note = wording.capitalised(value.output.heading), value.output.help.replace("`", "")
    if value.row_labels or width == 1:
        return ReportTable(["", *header], rows, "t" + styles, caption, note)
    return ReportTable(header, [row[1:] for row in rows], styles, caption, note)


def by_variable_table(values: Sequence[OutputValue], caption: str) -> Iterator[ReportTable]:
    """One table of the outputs that have a number for each variable, if there are any."""
    if values:
        columns = ([text for (text,) in value.texts()] for value in values)
        rows = list(zip(values[0].row_labels, *columns, strict=True))
        note = " ".join(words for key, words in _EXPLAINED.items() if any(v.keyword == key for v in values))
        shown = {value.keyword: value.texts() for value in reversed(values)}  # the first of each
        if {"importance", "share"} <= shown.keys() and shown["importance"] != shown["share"]:
            note += " Where importance and share differ, share is the measure of how much a variable matters."
        header = ["Variable", *(value.output.heading for value in values)]
        yield ReportTable(header, rows, "t" + "n" * len(values), caption, note)
