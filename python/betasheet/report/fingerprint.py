"""A digest of all that a workbook's results are worked out from, however its file spells it."""

import hashlib
import json
from collections.abc import Collection, Iterator

from betasheet.formula.address import Area, Cell
from betasheet.formula.book import Book
from betasheet.formula.lexer import FormulaSyntaxError, function_name, tokens
from betasheet.formula.reader import Entry
from betasheet.formula.scalars import Scalar, as_text
from betasheet.reliability.tables.text_lines import is_distribution
from betasheet.workbook.catalogue import CATALOGUE

_DIGITS = 24


def fingerprint(book: Book, kept: Collection[Cell], variables: Collection[Area] = ()) -> str:
    """A digest of the typed values, formulas, names, tables, VBA and settings, as six groups of hex digits.

    `kept` are formulas whose stored values stand, such as links to other files: those are inputs too. In the
    tables of `variables` a format counts: under "COV %", 0.3 is 30% only if it is shown as such. So does a
    value that is merged over several variables.
    """
    percents = [
        ("percent", cell) for area in variables for cell in book.values(area) if book.shows_percent(cell)
    ]
    merges = [
        ("merged", each) for area in variables for each in book.merged(area) if _shares_a_value(book, each)
    ]
    lines = sorted({json.dumps(entry) for entry in [*_entries(book, kept), *percents, *merges]})
    digest = hashlib.sha256("\n".join(lines).encode()).hexdigest()
    return "-".join(digest[start : start + 4] for start in range(0, _DIGITS, 4))


def _shares_a_value(book: Book, merged: Area) -> bool:
    value = book.stored.get(merged.first)
    return isinstance(value, float) or is_distribution(value)


def _entries(book: Book, kept: Collection[Cell]) -> Iterator[object]:
    for cell, value in book.stored.items():
        formula = book.filled.get(cell)
        if value != "" and (formula is None or formula.area.first in kept):
            yield "value", cell, _value(value)
    for formula in book.all_formulas():
        yield "formula", formula.area, formula.entry is Entry.PLAIN, _words(book, formula.text)
    for (scope, name), text in book.names.items():
        if not name.startswith("_xl"):  # print areas and the like
            yield "name", scope, name.lower(), _words(book, text)
    for table in book.tables():
        yield "table", table.name, table.area, table.columns, table.header_rows, table.total_rows
    for module in book.vba().modules:
        yield "vba", module.name, module.text.splitlines()
    if book.iterates:
        yield "iteration", book.iterates
    if book.dates_from_1904:
        yield "dates", 1904


def _value(value: Scalar) -> tuple[str, str]:
    """A value's type and its text, to the 15 digits that every spreadsheet keeps."""
    return type(value).__name__, as_text(value)


def _words(book: Book, text: str) -> list[str]:
    try:
        found = list(tokens(text))
    except FormulaSyntaxError:
        return [text]
    words = []
    for token in found:
        bare = token.body.upper().replace("_XLUDF.", "").replace("_XLFN.", "").replace("_XLWS.", "")
        if token.kind == "function":
            bare = function_name(token.body[:-1]) + "("
        if token.kind == "text":
            words.append(token.text)
        elif token.kind == "number":
            words.append(as_text(float(token.body)))
        elif bare.removesuffix("(") in CATALOGUE:
            words.append(bare)
        elif bare.strip():
            words.append(token.prefix.replace("'", "").upper() + bare.strip())
            if ":" in token.prefix and "[" not in token.prefix:  # First:Last!A1 reads the sheets between
                words += book.sheets
    return words
