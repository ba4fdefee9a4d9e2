"""Numbers, formulas and lists as a reader sees them."""

import re
from collections.abc import Iterable, Sequence

from betasheet.formula.address import Cell, sheet_prefix
from betasheet.formula.lexer import function_name
from betasheet.formula.scalars import Scalar, as_text
from betasheet.sheet.answer import shortened
from betasheet.sheet.output import Format

_FILE_SPELLING = re.compile(
    r"""(?P<text>"[^"]*")|(?:\[\d+\]!|'[^']*'!|(?<![\w.])[\w.]+!|(?<![\w.]))"""
    r"(?P<ours>(?:_xl\w+\.)*(?:ORG\.BETASHEET\.ADDIN\.)?(?:REL|GEO)_[\w.]+)(?=\()|_xl(?:fn|ws|pm)\.",
    re.I,
)
_TO_THE_AUTHOR = re.compile(
    r"^With [\w ]+, importance misleads: .*"
    r"|, so a verdict needs the option step"
    r"|^This pf is without the observed rows\.$",  # true of one cell, but not of the pf that is printed
    re.S,
)
_LONGEST_FORMULA = 600
_MOST_CELLS = 6


def result(value: Scalar) -> str:
    """A calculated value that has no declared format, to five figures."""
    return Format.NUMBER.show(value)


def capitalised(words: str) -> str:
    """The words with a capital first letter, unless that would change a symbol such as β or pf."""
    first = words.partition(" ")[0]
    return words[0].upper() + words[1:] if first.isascii() and len(first) > 2 else words


def given(value: Scalar) -> str:
    """An input as text: in full if it is as short as a person would type it, and otherwise to six figures."""
    if not isinstance(value, float):
        return as_text(value)
    whole = f"{value:z.13g}"
    return whole if len(whole.partition("e")[0].lstrip("-0.")) <= 11 else f"{value:.6g}"


def formula(text: str) -> str:
    """A formula as Excel shows it, without the prefixes that files add. A very long one is cut short."""
    shown = _FILE_SPELLING.sub(lambda match: match["text"] or function_name(match["ours"] or ""), text)
    return "=" + shortened(shown, _LONGEST_FORMULA)


def for_a_checker(note: str) -> str:
    """A call's note without what concerns only its own cell's formula. Nothing may be left."""
    return _TO_THE_AUTHOR.sub("", note)


def cells(places: Iterable[Cell]) -> str:
    """The addresses of the first few cells, and a count of the rest. Neighbours on one sheet name it once."""
    listed = list(dict.fromkeys(places))
    words = [
        cell.address if at and listed[at - 1].sheet == cell.sheet else sheet_prefix(cell.sheet) + cell.address
        for at, cell in enumerate(listed)
    ]
    return first_few(words, _MOST_CELLS)


def first_few(words: Sequence[str], most: int, between: str = ", ") -> str:
    """The first `most` of some items on one line, and a count of the rest."""
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return between.join(words[:most]) + more


def cut(rows: Sequence[Sequence[str]], most: int) -> Sequence[Sequence[str]]:
    """The rows or, if there are too many, `most` from the two ends about a row that counts the rest."""
    if len(rows) <= most + 1:
        return rows
    return [*rows[: most // 2], [f"… {len(rows) - most:,} rows left out …"], *rows[-(most - most // 2) :]]


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
