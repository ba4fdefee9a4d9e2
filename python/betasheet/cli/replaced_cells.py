"""Warnings that `--set` changed a cell which a variable replaces, so that the analysis does not see it."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from betasheet.errors import UNFORESEEN, BetasheetError
from betasheet.formula.address import Area, Cell
from betasheet.formula.book import Book
from betasheet.formula.precedents import Precedents
from betasheet.probability import Distribution
from betasheet.reliability.functions.percentile import REL_PERCENTILE, quantity_model
from betasheet.reliability.model import Model
from betasheet.reliability.tables.variables import VariableRow
from betasheet.report import wording
from betasheet.report.gather import model_of
from betasheet.sheet.call import Call
from betasheet.workbook.summary import Summary


def replaced_cells(summary: Summary, book: Book, typed: Collection[Cell]) -> dict[Cell, str]:
    """A warning for each of the `typed` cells that a variable hides from some analysis."""
    found: defaultdict[Cell, defaultdict[tuple[str, str], list[Cell]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for result in summary.results:
        if result.call and (model := model_behind(result.call)):
            for cell, cause, remedy in _replaced(book, result.call, model, typed, summary.is_template):
                found[cell][cause, remedy].append(result.cell)
    return {
        cell: " ".join(
            f"--set changed {cell}, but {cause} in the analysis in {wording.cells(callers)}. {remedy}"
            for (cause, remedy), callers in causes.items()
        )
        for cell, causes in found.items()
    }


def model_behind(call: Call) -> Model | None:
    """The model of an analysis or a percentile. None for any other call, or if it cannot be read."""
    if call.function is not REL_PERCENTILE:
        return model_of(call) if "variables" in call.arguments else None
    try:
        return quantity_model(call)[1]
    except (BetasheetError, *UNFORESEEN):
        return None  # the call met the same, and its status says so


def _replaced(
    book: Book, call: Call, model: Model, typed: Collection[Cell], in_template: bool
) -> Iterator[tuple[Cell, str, str]]:
    """Each typed cell that reaches g only through a variable's cell, with the cause and the remedy."""
    states = model.limit_states
    if not states.compiled:
        return
    read_by_g = states.compiled.upstream.reaches
    for row in model.table.inputs:
        tie = states.ties.get(row.name)
        # A template offers its x cells as trial values. @RISK's cell is itself the distribution.
        if not tie or row.risk_cell or tie.cell == row.mean_cell or (in_template and tie.how == "x"):
            continue
        tied = [cell for cell in tie.cells if read_by_g(cell)]
        behind = Precedents(book).follow(cell.area for cell in tied)
        for cell in filter(behind.reaches, typed):
            has_another_route = cell not in tied and read_by_g(cell)
            if not has_another_route and not _sets_the_variables(book, call, model, cell):
                what = "this cell" if cell in tied else f"it reaches g through {wording.cells(tied)}, which"
                yield cell, f"{what} is replaced by the variable {row.name}", _remedy(book, row)


def _sets_the_variables(book: Book, call: Call, model: Model, cell: Cell) -> bool:
    """Whether a parameter of any row, or a correlation, is the cell or is worked out from it."""
    areas = [each.area for row in model.table.rows for each in row.parameter_cells]
    if isinstance(matrix := call.arguments.get("correlation"), Area):
        areas.append(matrix)
    return Precedents(book).follow(areas).reaches(cell)


def _remedy(book: Book, row: VariableRow) -> str:
    if not isinstance(row.role, Distribution):
        return f"The {row.role.kind} row in {row.where} finds its value for each sample."
    if row.mean_cell and book.stored.get(row.mean_cell) not in (None, ""):
        column = "Nominal" if row.bias_cell else "Mean"
        return f"To change {row.name} there, set its {column}, {row.mean_cell}."
    return f"To change {row.name} there, set its parameters, beside {row.where}."
