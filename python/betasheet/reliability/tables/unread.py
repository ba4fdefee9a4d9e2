"""Reports the columns of a variables table, and the words of its headers, that are not read."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache

from betasheet.formula.address import Area
from betasheet.formula.precedents import Precedents
from betasheet.formula.scalars import Scalar
from betasheet.reliability.tables.code_columns import used_columns
from betasheet.reliability.tables.header_meaning import read_header
from betasheet.reliability.tables.header_words import header_words, is_modifier
from betasheet.reliability.tables.headers import TableHeading
from betasheet.reliability.tables.records import VariableRecord, is_totals
from betasheet.reliability.tables.vocabulary import FIRST_LABEL_RANK, NUMERIC, OTHER_VALUES, Aside, Field
from betasheet.sheet.tables.numbers import DateText, is_nothing, looks_numeric, starts_as_number
from betasheet.sheet.tables.units import differ_in_size, units_in
from betasheet.sheet.tables.words import folded, listed, quoted

# The moments of a logarithm, a variance and a second x follow from the columns that are read.
_DERIVED = (Aside.LOGARITHM, Aside.VARIANCE, Field.X)
_SWITCH = re.compile(r"[ynx✓✔%是否]|yes|no|true|false|on|off|ja|nein|oui|non|si")
_LONGEST_SETTING = 20
_LONGEST_UNIT = 3


def report_unread(
    heading: TableHeading,
    columns: Mapping[Field, int],
    records: Sequence[VariableRecord],
    readers: Sequence[Area],
    warnings: list[str],
    notes: list[str],
) -> bool:
    """Add a warning for what is not read and may change a result, and a note for other words.

    A column is read after all if the table's own numbers or the `readers` are calculated from it. The
    result is whether any values were left unread.
    """
    for field, column in columns.items():
        words = _unknown_words(heading, columns, field)
        if words and any(field in record.given for record in records):
            warnings.append(
                f"The header {heading.named(column)} is read as {field}, but {quoted(' '.join(words))} is "
                "not understood. If that changes nothing, take it out."
            )
    is_used = _use_of_cells(heading, records, readers)
    names = {record.name for record in records}
    described = {record.line for record in records}
    lines = [
        line
        for line in range(heading.end, len(heading.lines.values))
        if line in described or not is_totals(heading.lines, line, columns)
    ]
    first_number = min((at for field, at in columns.items() if field in NUMERIC), default=0)
    in_code_columns = {(record.line, column) for record in records for column in used_columns(record)}
    inputs: list[int] = []
    correlations: list[int] = []
    texts: list[str] = []
    for column, meaning in enumerate(_meanings(heading, names)):
        if column in columns.values() or meaning is Aside.HARMLESS:
            continue
        values = {
            line: value
            for line in lines
            if not is_nothing(value := heading.lines.values[line][column])
            and (line in described or isinstance(value, float))
            and not _repeats(heading, columns, line, column)
            and (line, column) not in in_code_columns
        }
        if column < first_number and list(values.values()) == list(range(1, len(records) + 1)):
            continue  # the rows are numbered
        has_header = bool(heading.texts[column])
        unread = [
            line for line, value in values.items() if _may_matter(value, meaning, has_header=has_header)
        ]
        if unread and not all(is_used(line, column) for line in unread):
            (correlations if meaning is Aside.CORRELATION else inputs).append(column)
        elif values and not unread and has_header and meaning in (Aside.UNKNOWN, Aside.UNSUPPORTED):
            texts.append(heading.named(column))
    if inputs:
        warnings.append(
            f"The values under {listed([*map(heading.named, inputs)])} are not read. If they change a "
            "variable, work them into the other columns. If not, add (info) to the header."
        )
    if correlations:
        warnings.append(
            f"The correlations under {heading.named(correlations[0])} are not read. "
            "Give them as the argument correlation, or leave them out of the table's range."
        )
    if texts:
        notes.append(f"Taken for remarks: the words under {listed(texts)}.")
    if heading.titles:
        notes.append(f"Taken for a title: {listed(heading.titles)}.")
    return bool(inputs or correlations)


def _unknown_words(heading: TableHeading, columns: Mapping[Field, int], field: Field) -> Sequence[str]:
    """The words of a read header that are not understood, but for a unit that the mean and SD share."""
    header = heading.headers[columns[field]]
    if field not in (Field.MEAN, Field.SD) or not {Field.MEAN, Field.SD} <= columns.keys():
        return header.unknown
    mean, sd = (heading.headers[columns[each]] for each in (Field.MEAN, Field.SD))
    is_unit = all(word.isalpha() and len(word) <= _LONGEST_UNIT for word in mean.unknown)
    is_shared = [word for word in sd.unknown if word[0] not in "/(["] == list(mean.unknown)
    return () if is_unit and is_shared and mean.units == sd.units else header.unknown


def _meanings(heading: TableHeading, names: set[str]) -> list[Field | Aside]:
    """What each column holds. A matrix has one header, or the variables' names, over all its columns."""
    meanings: list[Field | Aside] = []
    logarithms = sum(header.meaning is Aside.LOGARITHM for header in heading.headers)
    for column, (text, header) in enumerate(zip(heading.texts, heading.headers, strict=True)):
        meaning = header.meaning
        if meaning is Field.NAME and header.rank >= FIRST_LABEL_RANK:
            meaning = Aside.HARMLESS
        elif header_words(text).texts in (["λ"], ["lambda"]) and logarithms == 1:
            meaning = Aside.UNKNOWN  # without ζ, it may be a bias
        elif text in names and meaning is Aside.UNKNOWN:
            meaning = Aside.CORRELATION
        elif column and not text:
            is_merged = heading.lines.holder(heading.main, column)[1] < column
            if meanings[-1] is Aside.CORRELATION or (
                is_merged and meanings[-1] in (Aside.HARMLESS, *_DERIVED)
            ):
                meaning = meanings[-1]
        meanings.append(meaning)
    return meanings


def _repeats(heading: TableHeading, columns: Mapping[Field, int], line: int, column: int) -> bool:
    """Whether a value is that of the read column with the same meaning."""
    meaning, values = heading.headers[column].meaning, heading.lines.values[line]
    return isinstance(meaning, Field) and meaning in columns and values[columns[meaning]] == values[column]


def _may_matter(value: Scalar, meaning: Field | Aside, *, has_header: bool) -> bool:
    """Whether an unread value could be meant to change a variable: a number, a switch, or a word like COV."""
    if meaning is Aside.CORRELATION:
        return looks_numeric(value) and value not in (0, 1)
    if isinstance(value, bool):
        return True
    if not isinstance(value, str) or looks_numeric(value):
        return not isinstance(value, DateText) and meaning not in (Aside.UNIT, *_DERIVED)
    if meaning is Field.NAME or len(value) > _LONGEST_SETTING:
        return False
    header, words = read_header(value), header_words(value).texts
    is_modified = bool(words) and all(is_modifier(word) or word in OTHER_VALUES for word in words)
    if meaning is Aside.UNIT:
        stresses = [unit for part in folded(value).split("/") for unit in units_in(part) if unit.is_stress]
        return (
            is_modified
            or (header.meaning in (Field.COV, Aside.VARIANCE) and not header.rank)
            or differ_in_size(stresses)
        )
    names_a_column = header.meaning in (*NUMERIC, Aside.VARIANCE) and not header.rank
    is_switch = has_header and _SWITCH.fullmatch(folded(value)) is not None
    is_number = starts_as_number(value) and meaning not in _DERIVED
    return is_number or names_a_column or is_modified or is_switch


def _use_of_cells(
    heading: TableHeading, records: Sequence[VariableRecord], readers: Sequence[Area]
) -> Callable[[int, int], bool]:
    """A test of whether the item at a line and column is read by a formula that counts."""
    cells = heading.lines.block.cells

    @cache
    def upstream() -> Precedents | None:
        read = (record.cell(field) for record in records for field in record.given if field in NUMERIC)
        areas = [*readers, *(cell.area for cell in read if cell)]
        return None if cells is None else Precedents(cells).follow(areas)

    def is_used(line: int, column: int) -> bool:
        cell, found = heading.lines.cell(line, column), upstream()
        return cell is not None and found is not None and found.reaches(cell)

    return is_used
