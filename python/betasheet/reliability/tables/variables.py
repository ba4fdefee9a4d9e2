"""Reads the `variables` argument: a table with a row for each variable."""

from dataclasses import dataclass, field
from functools import cached_property

from betasheet.errors import InputError
from betasheet.formula.address import Area, Cell
from betasheet.formula.look_alikes import as_it_looks
from betasheet.probability import Distribution
from betasheet.reliability.tables.code_columns import (
    find_code_columns,
    read_characteristic,
    with_code_columns,
)
from betasheet.reliability.tables.columns import assign_columns
from betasheet.reliability.tables.edges import edge_warnings
from betasheet.reliability.tables.headers import find_heading
from betasheet.reliability.tables.own_units import read_units
from betasheet.reliability.tables.records import find_records
from betasheet.reliability.tables.roles import ObservedRow, SearchRow, SolveRow, read_kind, read_role
from betasheet.reliability.tables.unread import report_unread
from betasheet.reliability.tables.vocabulary import Field
from betasheet.sheet.block import Block
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.shown import as_shown
from betasheet.sheet.tables.words import quoted

__all__ = ["ObservedRow", "SearchRow", "SolveRow", "VariableRow", "VariablesTable", "read_variables"]

_PARAMETERS = [
    each for each in Field if each not in (Field.X, Field.CELL, Field.RESIDUAL, Field.CHARACTERISTIC)
]


@dataclass(frozen=True)
class VariableRow:
    """One variable as read from the table: what it stands for, and the cells that belong to it."""

    name: str
    where: str
    """The place of the name, for a message."""
    role: Distribution | SolveRow | SearchRow | ObservedRow
    declared_constant: bool
    """Whether the row says `constant`, as against having an SD of 0."""
    mean_cell: Cell | None
    sd_cell: Cell | None
    cov_cell: Cell | None
    x_cell: Cell | None
    link_cell: Cell | None
    """The table's own cell under `Cell`, unless it is blank."""
    residual_cell: Cell | None
    position: int
    """The row's index, counted from 0 under the header, empty rows included."""
    bias_cell: Cell | None = None
    """The cell of the Bias, if the mean is that times a nominal value. `mean_cell` is then the Nominal's."""
    characteristic: float | str | None = None
    """The characteristic value, or why the one that is given cannot be read."""
    end_cells: tuple[Cell | None, ...] = ()
    """The cells of an observed row's Min and Max."""
    risk_cell: Cell | None = None
    """The cell of the @RISK distribution that the row was made from."""
    unit: str = ""
    """The unit that the table gives for its mean, if any."""
    parameter_cells: tuple[Cell, ...] = field(default=(), compare=False)
    """The cells that its distribution, its range or its reading is taken from."""


@dataclass(frozen=True)
class VariablesTable:
    """A variables table as read, with the warnings and notes that reading it gave."""

    rows: tuple[VariableRow, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    """Things to tell the user that leave the status ok."""
    length: int
    """How many rows the range has under its header, empty ones included."""
    start: Cell | None
    """The first cell under the header of a range that runs down."""
    has_unread_values: bool
    """Whether there is a warning of values that nothing reads."""
    lines: Lines = field(compare=False)
    has_extremes: bool = False
    """Whether there is a column Largest of or Smallest of."""

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(row.name for row in self.rows)

    @cached_property
    def names_by_address(self) -> dict[str, str]:
        """The names by the cells that hold them, such as A2."""
        return {row.where.rpartition("!")[2]: row.name for row in self.rows}

    @property
    def inputs(self) -> list[VariableRow]:
        """The rows that stand in for an input of the model, which are all but the observed ones."""
        return [row for row in self.rows if not isinstance(row.role, ObservedRow)]

    @property
    def observed(self) -> list[VariableRow]:
        return [row for row in self.rows if isinstance(row.role, ObservedRow)]


def read_variables(block: Block, matrix: Area | None = None, g: Area | None = None) -> VariablesTable:
    """Read a variables table. What it cannot use raises InputError, and what it leaves unread is reported.

    A column counts as read if the correlation `matrix` or the cells of `g` hold it or are calculated from it.
    """
    heading = find_heading(as_shown(block), matrix)
    of_code = find_code_columns(heading)
    columns = assign_columns(heading, of_code.get(Field.NOMINAL))
    warnings: list[str] = []
    notes: list[str] = []
    other_lines: list[str] = []
    records = find_records(heading, columns, warnings, other_lines)
    if not records:
        raise InputError(f"The table at {heading.where(0)} has no variables. Add a row under its header.")
    units = read_units(heading, columns, records)
    rows: dict[str, VariableRow] = {}
    by_looks: dict[str, str] = {}
    for at, record in enumerate(records):
        where = record.where(Field.NAME)
        if record.name in rows:
            raise InputError(
                f"{quoted(record.name)} names two variables, in {rows[record.name].where} and {where}. "
                "Rename one."
            )
        if (twin := by_looks.setdefault(as_it_looks(record.name), where)) != where:
            warnings.append(
                f"The names in {twin} and {where} look the same, but are two variables. Rename one."
            )
        kind = read_kind(record)
        if of_code:
            records[at] = record = with_code_columns(record, kind, of_code, warnings)
        rows[record.name] = VariableRow(
            name=record.name,
            where=where,
            role=read_role(record, kind, warnings, notes),
            declared_constant=kind == "constant",
            mean_cell=record.cell(Field.MEAN),
            sd_cell=record.cell(Field.SD),
            cov_cell=record.cell(Field.COV),
            x_cell=record.cell(Field.X),
            link_cell=record.cell(Field.CELL) if Field.CELL in record.given else None,
            residual_cell=record.cell(Field.RESIDUAL) if Field.RESIDUAL in record.given else None,
            position=record.line - heading.end,
            bias_cell=record.cell(Field.BIAS) if Field.BIAS in record.given else None,
            characteristic=read_characteristic(record),
            end_cells=(record.cell(Field.MIN), record.cell(Field.MAX)) if kind == "observed" else (),
            unit=units[at],
            parameter_cells=tuple(filter(None, (record.cell(each) for each in _PARAMETERS))),
        )
    has_unread_values = report_unread(
        heading, columns, records, list(filter(None, (matrix, g))), warnings, notes
    )
    warnings += edge_warnings(heading, columns, records)
    lines = heading.lines
    return VariablesTable(
        rows=tuple(rows.values()),
        warnings=tuple(warnings),
        notes=(*notes, *other_lines),
        length=len(lines.values) - heading.end,
        start=None if lines.across else lines.cell(heading.end, 0),
        has_unread_values=has_unread_values,
        lines=lines,
        has_extremes=Field.LARGEST_OF in of_code or Field.SMALLEST_OF in of_code,
    )
