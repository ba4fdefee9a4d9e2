"""A column of a laboratory's table: its headings, its unit and its numbers."""

import re
from collections.abc import Sequence

from betasheet.errors import InputError
from betasheet.formula.scalars import Scalar
from betasheet.sheet.tables.laboratory_words import NUMBERING
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import (
    NotANumber,
    has_decimal_comma,
    read_number,
    starts_as_number,
)
from betasheet.sheet.tables.surroundings import headings_of
from betasheet.sheet.tables.units import Unit, ratio_unit, unit_after_number, units_in
from betasheet.sheet.tables.words import folded, listed, quoted, trimmed

_LIMIT = re.compile(r"[<>≤≥＜＞]")
_LARGEST = 1e15


def is_words(value: Scalar) -> bool:
    """Whether a cell is empty or holds words, as in a heading. "3.2 MPa" and "<5" are not words."""
    return value is None or (isinstance(value, str) and not starts_as_number(value))


class NumberColumn:
    """One column of a range. `what` is the word for one of its numbers, as messages give it.

    `headings` are the texts on the lines that hold headings, each with its place. Where the range has none,
    the cell before it stands in. `unit` is the first that they or the numbers name, with its place.
    """

    def __init__(self, lines: Lines, column: int, what: str, heading_lines: Sequence[int]) -> None:
        self.lines, self.column, self.what = lines, column, what
        self.headings = [
            (text, self.where(line))
            for line, text in headings_of(lines, column, heading_lines).items()
            if is_words(text) and trimmed(text)
        ]
        self.unit: tuple[Unit, str] | None = None
        for text, where in self.headings:
            if unit := _unit_of_heading(text):
                self._agree(unit, where)

    def where(self, line: int) -> str:
        return self.lines.where(line, self.column)

    def heading_with(self, words: re.Pattern[str]) -> str | None:
        """The place and text of a heading that has one of these words, for a message. None if none has."""
        said = (f"{where} says {quoted(text)}" for text, where in self.headings if words.search(folded(text)))
        return next(said, None)

    def numbering(self, numbers: Sequence[float]) -> str | None:
        """The place and text of a heading such as "Slice No.", if its `numbers` only count the rows."""
        if self.headings and not self.unit:
            text, where = self.headings[-1]
            if NUMBERING.fullmatch(folded(text)) and all(number.is_integer() for number in numbers):
                return f"{where} says {quoted(text)}"
        return None

    def numbers(self, lines: Sequence[int]) -> list[float]:
        """The numbers on these lines. A number may have the column's unit after it, as in "32 kPa"."""
        entries = [self.lines.shared(line)[self.column] for line in lines]
        texts = {line: each for line, each in zip(lines, entries, strict=True) if isinstance(each, str)}
        if limits := [line for line, text in texts.items() if _LIMIT.match(trimmed(text))]:
            cells = listed([f"{quoted(texts[line])} in {self.where(line)}" for line in limits])
            raise InputError(
                f"A limit is not a {self.what}: {cells}. Leaving it out would bias the fit, so type the "
                "number to use, on the cautious side."
            )
        has_heading_unit = self.unit is not None
        bare = {line: self._without_unit(text, line) for line, text in texts.items()}
        with_unit = sum(bare[line] is not text for line, text in texts.items())
        if self.unit and not has_heading_unit and with_unit < len(lines):
            raise InputError(
                f"The {self.what} in {self.unit[1]} has a unit, but others have none. Type the number alone, "
                "in their unit."
            )
        among_commas = any(map(has_decimal_comma, bare.values()))
        given = zip(lines, entries, strict=True)
        return [self._number(bare.get(line, each), line, among_commas) for line, each in given]

    def _number(self, value: Scalar, line: int, among_commas: bool) -> float:
        if value is None:
            raise InputError(f"The {self.what} in {self.where(line)} is missing. Give it, or clear its row.")
        try:
            number = read_number(value, among_commas=among_commas)
        except NotANumber as error:
            raise InputError(f"The {self.what} in {self.where(line)} {error}") from None
        if abs(number) > _LARGEST:
            raise InputError(f"The {self.what} in {self.where(line)} is {number:g}, which is too large.")
        return number

    def _without_unit(self, text: str, line: int) -> str:
        if parts := unit_after_number(text):
            self._agree(parts[1], self.where(line))
            return parts[0]
        return text

    def _agree(self, unit: Unit, where: str) -> None:
        self.unit = self.unit or (unit, where)
        if not unit.same_as(self.unit[0]):
            raise InputError(
                f"{self.unit[1]} and {where} give different units. Give every {self.what} in one unit."
            )


def require_one_unit(*columns: NumberColumn) -> None:
    """Raise an InputError if two of the columns name different units."""
    units = [column.unit for column in columns if column.unit]
    if other := next((where for unit, where in units if not unit.same_as(units[0][0])), None):
        raise InputError(f"{units[0][1]} and {other} give different units. Give all lengths in one unit.")


def _unit_of_heading(heading: str) -> Unit | None:
    """The unit in brackets, after a slash, a comma or "in", or alone. A symbol such as N or s_u is none."""
    text = folded(heading)
    if "%" in text:
        return ratio_unit("%")
    marked = re.search(r"[(\[].*|(?:,| / | in ).*", text, re.DOTALL)
    units = units_in(marked[0] if marked else text)
    return next((unit for unit in units if marked or len(unit.text) > 1 or text == "m"), None)
