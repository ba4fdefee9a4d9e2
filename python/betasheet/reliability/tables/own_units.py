"""The units of each variable's numbers, from the headers and from columns of units."""

from collections.abc import Mapping, Sequence

from betasheet.errors import InputError
from betasheet.formula.scalars import as_text
from betasheet.reliability.tables.columns import entries
from betasheet.reliability.tables.header_meaning import is_only_a_unit
from betasheet.reliability.tables.header_words import header_words
from betasheet.reliability.tables.headers import TableHeading
from betasheet.reliability.tables.records import VariableRecord
from betasheet.reliability.tables.unit_conflict import unit_conflict
from betasheet.reliability.tables.vocabulary import NUMERIC, Aside, Field


def read_units(
    heading: TableHeading, columns: Mapping[Field, int], records: Sequence[VariableRecord]
) -> list[str]:
    """The unit of each record's mean as it is typed, or an empty text.

    Raises InputError if the headers, or columns of units, give one variable's numbers in two units.
    """
    owners = _unit_columns(heading, columns)
    _refuse_mixed_units(heading, columns, records, owners)
    in_header = heading.headers[columns[Field.MEAN]].units if Field.MEAN in columns else ()
    shared = in_header[0].text if len(in_header) == 1 else ""
    own = next((column for column, field in owners.items() if field is Field.MEAN), None)
    if own is None:
        return [shared] * len(records)
    return [as_text(heading.lines.shared(record.line)[own]).strip() or shared for record in records]


def _refuse_mixed_units(
    heading: TableHeading,
    columns: Mapping[Field, int],
    records: Sequence[VariableRecord],
    owners: Mapping[int, Field],
) -> None:
    by_header = {field: (heading.headers[at].units, heading.where(at)) for field, at in columns.items()}
    dimensions = {unit.powers for units, _ in by_header.values() for unit in units}
    is_general = len(owners) == 1 and not any(heading.headers[at].unit_of for at in owners)
    if not dimensions and (is_general or not owners):
        return
    for record in records:
        stated = {field: by_header[field] for field in record.given}
        line = heading.lines.shared(record.line)
        for column, field in owners.items():
            units = header_words(f"in {as_text(line[column])}").units
            if is_general:  # a header's kPa may stand over a row in degrees
                units = [unit for unit in units if unit.powers in dimensions]
            if units and field in stated and not stated[field][0]:
                stated[field] = tuple(units), heading.lines.where(record.line, column)
        if conflict := unit_conflict(stated):
            raise InputError(conflict)


def _unit_columns(heading: TableHeading, columns: Mapping[Field, int]) -> dict[int, Field]:
    """The field that each column of units is for. A lone one is the mean's, and others follow theirs."""

    def holds_units(column: int) -> bool:
        if heading.headers[column].meaning is Aside.UNIT:
            return True
        found = entries(heading, column) if not heading.texts[column] else []
        return bool(found) and all(isinstance(value, str) and is_only_a_unit(value) for value in found)

    fields = {column: field for field, column in columns.items() if field in (*NUMERIC, Field.X)}
    found = [at for at in range(len(heading.texts)) if at not in columns.values() and holds_units(at)]
    return {
        at: heading.headers[at].unit_of or (fields.get(at - 1, Field.MEAN) if found[1:] else Field.MEAN)
        for at in found
    }
