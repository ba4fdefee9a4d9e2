"""The lines of a variables table that describe a variable, apart from gaps, subheadings and footnotes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from betasheet.errors import InputError
from betasheet.formula.address import Cell
from betasheet.formula.scalars import ErrorValue, Scalar, as_text
from betasheet.reliability.tables.columns import not_understood
from betasheet.reliability.tables.headers import TableHeading
from betasheet.reliability.tables.text_lines import check_text_lines, is_distribution, is_text_line
from betasheet.reliability.tables.vocabulary import NUMERIC, TOTALS, Field, distribution_kind
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import (
    DateText,
    NotANumber,
    has_decimal_comma,
    has_percent_sign,
    is_blank,
    is_nothing,
    looks_numeric,
    only_words,
    read_number,
    starts_as_number,
)
from betasheet.sheet.tables.shown import totals_row
from betasheet.sheet.tables.words import folded, quoted, trimmed

MOST_VARIABLES = 1000
# Headers from lands where 1.500 is fifteen hundred.
_FROM_COMMA_LANDS = re.compile(r"mittel|erwartung|verteilung|abweichung|moyenne|ecart|desviacion|\bmedia\b")


@dataclass(frozen=True)
class VariableRecord:
    """One line of a variables table that describes a variable, with its cells as they were typed."""

    heading: TableHeading
    columns: Mapping[Field, int]
    line: int
    name: str
    given: Mapping[Field, Scalar]
    """The fields that hold something."""
    among_commas: bool

    def cell(self, field: Field) -> Cell | None:
        return self.heading.lines.cell(*self._place(self.columns[field])) if field in self.columns else None

    def where(self, field: Field) -> str:
        """The field's cell or, if there is no such column, the name's."""
        if field is Field.NAME or field not in self.columns:
            return self.heading.lines.where(self.line, self.columns[Field.NAME])
        return self.heading.lines.where(*self._place(self.columns[field]))

    def _place(self, column: int) -> tuple[int, int]:
        """Where a column's value is typed, which is on an earlier line if its cell is merged down."""
        line, first = self.heading.lines.holder(self.line, column)
        return line if first == column else self.line, column

    def in_percent(self, field: Field) -> bool:
        """Whether the header of the field's column says that it is in percent."""
        return self.heading.headers[self.columns[field]].percent

    def typed_as_percent(self, field: Field) -> bool:
        """Whether the field was typed with a % sign.

        Excel stores a typed 30% as 0.3, and keeps the sign in the cell's format.
        """
        value, cell = self.given.get(field), self.cell(field)
        if isinstance(value, float):
            return cell is not None and self.heading.lines.block.shows_percent(cell)
        return has_percent_sign(value)

    def about(self, field: Field, fact: str) -> str:
        """A message that names the field's cell and the variable, and goes on with `fact`."""
        of = "for" if field.endswith(" of") else "of"
        return f"{self.where(field)}: the {field} {of} {quoted(self.name)} {fact}"

    def missing(self, field: Field, fix: str) -> InputError:
        """The error to raise for a field that is not given, ending with the advice `fix`."""
        fact = "is missing" if field in self.columns else "has no column"
        return InputError(self.about(field, f"{fact}. {fix}{not_understood(self.heading, self.columns)}"))

    def number(self, field: Field) -> float:
        if field not in self.given:
            raise self.missing(field, "Add it.")
        try:
            return read_number(self.given[field], among_commas=self.among_commas)
        except NotANumber as error:
            raise InputError(self.about(field, str(error))) from None


def find_records(
    heading: TableHeading, columns: Mapping[Field, int], warnings: list[str], notes: list[str]
) -> list[VariableRecord]:
    """The lines that describe variables. Adds to `warnings` and `notes` about the other lines."""
    lines = heading.lines
    numeric = [column for field, column in columns.items() if field in NUMERIC]
    _refuse_variables_above(heading, columns, numeric)
    among_commas = any(_FROM_COMMA_LANDS.search(folded(text)) for text in heading.texts) or any(
        has_decimal_comma(line[column]) for line in lines.values[heading.end :] for column in numeric
    )
    records: list[VariableRecord] = []
    text_lines: list[int] = []
    for index in range(heading.end, len(lines.values)):
        line = lines.values[index]
        own = _given(line, columns)
        if not own:
            if only_words(line) and not all(map(is_nothing, line)):
                text_lines.append(index)
            continue
        shared = lines.shared(index)
        given, name = _given(shared, columns), shared[columns[Field.NAME]]
        if is_text_line(heading, columns, line):
            text_lines.append(index)
        elif is_totals(lines, index, columns):
            notes.append(f"Taken for totals, not a variable: {lines.where(index, columns[Field.NAME])}.")
        elif isinstance(name, ErrorValue | bool) or (is_blank(name) and _has_numbers(own)):
            raise InputError(
                f"{lines.where(index, columns[Field.NAME])}: this variable has no name. "
                "Name it, or clear its numbers."
            )
        elif not is_blank(name):
            record = VariableRecord(heading, columns, index, trimmed(as_text(name)), given, among_commas)
            _refuse_merges_across(record)
            records.append(record)
            if len(records) > MOST_VARIABLES:
                raise InputError(
                    f"The table at {heading.where(0)} has over {MOST_VARIABLES} variables, the limit."
                )
    if records:
        check_text_lines(heading, columns, text_lines, records[-1].line, warnings, notes)
    return records


def _given(line: Sequence[Scalar], columns: Mapping[Field, int]) -> dict[Field, Scalar]:
    return {field: line[column] for field, column in columns.items() if not is_nothing(line[column])}


def _refuse_variables_above(heading: TableHeading, columns: Mapping[Field, int], numeric: list[int]) -> None:
    for index, line in enumerate(heading.lines.values[: heading.main]):
        numbers = sum(looks_numeric(line[at]) and not isinstance(line[at], DateText) for at in numeric)
        if numbers > 1 or (numbers and any(map(is_distribution, line))):
            raise InputError(
                f"{heading.lines.where(index, columns[Field.NAME])} looks like a variable, but comes before "
                f"the header in {heading.where(0)}. Move it, or leave it out of the range."
            )


def is_totals(lines: Lines, index: int, columns: Mapping[Field, int]) -> bool:
    """Whether a line is labelled as the table's totals, or is the totals row of an Excel table."""
    given = _given(lines.shared(index), columns)
    if is_distribution(given.get(Field.DISTRIBUTION)):
        return False
    cell = lines.cell(index, 0)
    is_labelled = any(
        isinstance(value, str) and folded(value).rstrip(":") in TOTALS for value in given.values()
    )
    return is_labelled or (cell is not None and not lines.across and cell.row == totals_row(lines.block))


def _refuse_merges_across(record: VariableRecord) -> None:
    """Refuse a number that is merged into another column, unless it is a constant's only value."""
    lines = record.heading.lines
    if not lines.block.covered:
        return
    kind = distribution_kind(as_text(record.given.get(Field.DISTRIBUTION)))
    for field, column in record.columns.items():
        line, first = lines.holder(record.line, column)
        is_value = kind == "constant" and first in (
            record.columns.get(Field.MEAN),
            record.columns.get(Field.PARA1),
        )
        if (
            field in NUMERIC
            and first != column
            and starts_as_number(lines.values[line][first])
            and not is_value
        ):
            raise InputError(
                f"{lines.where(line, first)} is merged over the {field} of {quoted(record.name)} and another "
                "column. Unmerge it, and type each value in its own cell."
            )


def _has_numbers(given: Mapping[Field, Scalar]) -> bool:
    """Whether a row has numbers that someone meant.

    In a spare row, formulas such as =0.3*D9 and =E9/D9 leave zeros and error values.
    """
    return any(
        starts_as_number(value) and (value != 0 or (Field.DISTRIBUTION in given and field is Field.MEAN))
        for field, value in given.items()
        if field is not Field.X
    )
