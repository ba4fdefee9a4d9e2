"""The variables and correlations of a call, read only once for as long as their cells stay the same."""

from collections.abc import Sequence
from dataclasses import replace

from betasheet.caches import cached
from betasheet.formula.address import Area, Cell
from betasheet.formula.kept import kept, upstream_of
from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import CellReader
from betasheet.formula.recording import Recording
from betasheet.probability import JointDistribution, Measure
from betasheet.reliability.tables.correlation import read_tables
from betasheet.reliability.tables.variables import VariablesTable
from betasheet.sheet.call import Call
from betasheet.sheet.inherited import data_upstream

TABLE_ARGUMENTS = ("variables", "correlation")
_TABLES_KEPT = 32

_Tables = tuple[VariablesTable, JointDistribution]


def tables_of(call: Call, measure: Measure) -> _Tables:
    """What `read_tables` gives for a call. Calls with different limit states share it."""
    if call.arguments.get("variables") is None and "g" in call.arguments:
        from betasheet.reliability.at_risk.variables import risk_tables

        key = (risk_tables, call.identity("g", "correlation"), "correlation" in call.options)
        return call.calculation.once(key, lambda: risk_tables(call))
    table, joint = _shared(call, measure, None)
    g = call.arguments.get("g")
    # g matters only in that it may read those values.
    return _shared(call, measure, g) if table.has_unread_values and isinstance(g, Area) else (table, joint)


def _shared(call: Call, measure: Measure, g: Area | None) -> _Tables:
    key = (read_tables, call.given(*TABLE_ARGUMENTS), measure, g)

    def read(cells: CellReader) -> _Tables:
        recorded = replace(call, cells=cells)
        return read_tables(recorded.required_block("variables"), recorded.block("correlation"), measure, g)

    def in_this_workbook() -> _Tables:
        if not any(isinstance(call.arguments.get(name), Area) for name in TABLE_ARGUMENTS):
            return read(call.cells)  # a call from VBA may have no workbook at all
        table, joint = kept(key, call.cells, Recording, read)
        lines = replace(table.lines, block=replace(table.lines.block, cells=call.cells))
        return replace(table, lines=lines), joint

    return call.calculation.once((key, call.identity()), in_this_workbook)


def table_slips(call: Call, table: VariablesTable, so_far: Sequence[str]) -> list[str]:
    """Warnings of slips behind the table's parameters, less any kind that is among those `so_far`."""
    whole = data_upstream(call)
    if not whole.formulas:
        return []
    parameters = tuple([cell for row in table.rows for cell in row.parameter_cells])
    if not (known := _kept_upstream(whole, parameters)):
        worked_out = [cell.area for cell in parameters if call.cells.formulas(cell.area)]
        known.append(upstream_of(call.cells, worked_out))
    if not known[0].formulas:
        return []
    from betasheet.reliability.parameter_slips import parameter_slips

    return parameter_slips(call, parameters, known[0], so_far)


@cached(_TABLES_KEPT)
def _kept_upstream(whole: Precedents, parameters: tuple[Cell, ...]) -> list[Precedents]:
    """A place for the formulas behind the parameters, which hold for as long as the `whole` does."""
    return []
