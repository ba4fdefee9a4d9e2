"""What a tied cell loses when samples take its place: its own formula, or the unit that its label gives."""

import math
import re
from collections.abc import Mapping, Sequence

from betasheet.formula.address import Area, Cell
from betasheet.formula.compiler import CompiledCells, value_of
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import Precedents, mentions
from betasheet.formula.reader import CellReader, Formula
from betasheet.formula.refusals import CannotEvaluate
from betasheet.probability import Distribution
from betasheet.reliability.tables.header_meaning import is_only_a_unit
from betasheet.reliability.tables.header_words import header_words
from betasheet.reliability.tables.variables import VariableRow
from betasheet.reliability.ties import References, Tie
from betasheet.sheet.answer import Status
from betasheet.sheet.tables.surroundings import typed_in
from betasheet.sheet.tables.units import Unit
from betasheet.sheet.tables.words import quoted

_IN_THE_MODEL = ("Cell", "defined name")
_SAME = 1e-3  # as a mean may be typed to fewer digits
_NEAREST_UNITS = 1.5  # the least ratio at which labels are read. An inch is 2.54 cm, and a metre 3.28 ft
_CLOSING_UNIT = re.compile(r"[(\[,]([^(\[,]+?)[)\]]?[\s:=]*$")
_SYMBOL_OF_A_LOAD = re.compile(r"(\b[TGg]|, ?t)[)\]]?[\s:=]*$")  # not tonnes or grams


def tied_cell_status(
    references: References,
    rows: Sequence[VariableRow],
    ties: Mapping[str, Tie],
    compiled: CompiledCells,
    unused: object,
) -> Status:
    """At most one warning and one note about the model's cells that hold another number than their mean.

    `unused` is the call's option, whose `ok` allows a formula to be replaced.
    """
    cells, notes = references.cells, list[str]()
    held = {
        name: symbol.number
        for (name, tie), symbol in zip(ties.items(), compiled.inputs, strict=True)
        if tie.how in _IN_THE_MODEL and not tie.others
    }
    for row in rows if held else ():
        number = held.get(row.name)
        if number is None or not isinstance(row.role, Distribution):
            continue
        mean, cell = row.role.mean, ties[row.name].cell
        if math.isclose(number, mean, rel_tol=_SAME) or not compiled.upstream.reaches(cell):
            continue
        is_far = not (number and 1 / _NEAREST_UNITS < mean / number < _NEAREST_UNITS)
        if row.unit and is_far and (warning := other_unit(cells, row, cell)):
            return Status(warnings=[warning], notes=notes)
        *_, source = cell, *references.sources(cell)
        if unused == "ok" or (formula := cells.formulas(source.area).get(source)) is None:
            continue
        if factored := _factored_mean(cells, row, mean, formula):
            warning = (
                f"{row.name} is tied to {cell}, which turns its mean of {mean:.4g} into {number:.4g}. "
                f"Samples skip that formula. If it should apply, tie {row.name} to {factored.address}. "
                "If not, add unused=ok."
            )
            return Status(warnings=[warning], notes=notes)
        if not (notes or row.declared_constant) and mentions(formula, Locator.of(cells)).areas:
            notes.append(f"Samples of {row.name} replace the formula in {cell}.")
    return Status(notes=notes)


def _factored_mean(cells: CellReader, row: VariableRow, mean: float, formula: Formula) -> Cell | None:
    """The cell with the variable's mean that a formula reads, as =C2/1.4 does.

    A formula that reads the spread too gives a characteristic value, which samples should replace.
    """
    areas = mentions(formula, Locator.of(cells)).areas
    try:
        values = {area.first: value_of(cells, area.first) for area in areas if area.size == 1}
    except CannotEvaluate:
        return None
    alike = (
        cell
        for cell, value in values.items()
        if isinstance(value, float) and mean not in (0, 1) and math.isclose(value, mean, rel_tol=1e-9)
    )
    if (found := next(alike, None)) is None:
        return None
    upstream = Precedents(cells).follow(areas)
    return None if any(map(upstream.reaches, filter(None, (row.sd_cell, row.cov_cell)))) else found


def other_unit(cells: CellReader, row: VariableRow, cell: Cell) -> str | None:
    """A warning if the cell's label has another unit than the table gives for the same kind of quantity."""
    text, units = unit_label(cells, cell) or ("", [])
    if not len(units) == 1 == len(own := units_of(row.unit)):
        return None
    one, other = units[0], own[0]
    if one.powers != other.powers and not _SYMBOL_OF_A_LOAD.search(text):
        one, other = one.as_weight(), other.as_weight()
    if one.powers != other.powers or 1 / _NEAREST_UNITS < one.size / other.size < _NEAREST_UNITS:
        return None
    return (
        f"{row.name} is in {row.unit} in the table, but its cell {cell} is labelled {quoted(text)}. "
        f"Units are never converted: give {row.name} in the cell's unit, or correct the label."
    )


def unit_label(cells: CellReader, cell: Cell) -> tuple[str, list[Unit]] | None:
    """The text beside or above a cell that gives its unit, with the units in that text."""
    sheet, line, column = cell
    typed = typed_in(cells, Area(sheet, max(line - 1, 1), max(column - 2, 1), line, column + 1))
    labels = [Cell(sheet, line, column + step) for step in (1, -1, -2)]
    if not isinstance(typed.get(labels[1]), str | None):
        labels[1:] = []  # words beyond a number are that number's label
    if not isinstance(typed.get(Cell(sheet, line, column - 1)), str):
        labels.append(Cell(sheet, line - 1, column))
    for label in labels:
        text = typed.get(label)
        if isinstance(text, str) and (units := label_units(text, is_after=label == labels[0])):
            return text, units
    return None


def label_units(text: str, *, is_after: bool) -> list[Unit]:
    """The unit that a label ends with, as "Depth (ft)" does. Only after its number may it stand alone."""
    if closing := _CLOSING_UNIT.search(text):
        return units_of(closing[1])
    return units_of(text) if is_after else []


def units_of(text: str) -> list[Unit]:
    """The units in a text that holds nothing else."""
    text = f"({text.strip()})"  # in brackets, "in" is the inch
    return header_words(f"in {text}").units if is_only_a_unit(text) else []
