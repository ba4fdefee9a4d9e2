"""Warnings of observed rows that misstate what was seen: from the model, repeated, or in another unit."""

from collections import defaultdict
from collections.abc import Iterator

from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import CellReader
from betasheet.probability import Distribution
from betasheet.reliability.limit_state import LimitState
from betasheet.reliability.observed import ObservedRows
from betasheet.reliability.tables.variables import VariablesTable
from betasheet.reliability.tied_cells import other_unit
from betasheet.reliability.ties import References
from betasheet.sheet.tables.words import listed


def observed_slips(cells: CellReader, table: VariablesTable, observed: ObservedRows) -> list[str]:
    """The first warning of each kind."""
    kinds = (
        _from_trial_values(cells, table, observed),
        _repeated(observed),
        _in_other_units(cells, table, observed),
    )
    return [warning for kind in kinds if (warning := next(kind, None))]


def _from_trial_values(cells: CellReader, table: VariablesTable, observed: ObservedRows) -> Iterator[str]:
    """Warnings that a row's numbers follow from cells which only stand in for the variables.

    A cell that holds a variable's mean is a known number, so a test load may be worked out from it.
    """
    references, ties = References(cells), observed.compiled_with_g.ties
    means = {row.mean_cell for row in table.inputs if row.mean_cell}
    known = means | {source for cell in means for source in references.sources(cell)}
    trials = [
        ties[row.name].cell
        for row in table.inputs
        if row.name in ties and not (isinstance(row.role, Distribution) and row.role.is_constant)
    ]
    trials = [cell for cell in trials if cell not in known]
    predictions = [source.shown for source in observed.sources if source.shown]
    for row in table.observed:
        for cell in filter(None, (row.mean_cell, row.sd_cell, row.cov_cell, *row.end_cells)):
            behind = Precedents(cells, [*trials, *means]).follow([cell.area])
            if read := next(filter(behind.reaches, [*predictions, *trials]), None):
                yield (
                    f"{cell} of the observed row {row.name} is worked out from {read}, which holds only a "
                    "trial value. Type what was seen, and its error, as numbers."
                )


def _in_other_units(cells: CellReader, table: VariablesTable, observed: ObservedRows) -> Iterator[str]:
    """Warnings that a row has another unit than its prediction. A Cell such as =1000*K1 may convert it."""
    for row, source in zip(table.observed, observed.sources, strict=True):
        cell = source.shown
        if row.unit and cell and cell != source.cell and (warning := other_unit(cells, row, cell)):
            yield warning


def _repeated(observed: ObservedRows) -> Iterator[str]:
    """Warnings that all the readings of one quantity are the same. Among others, two may agree by chance."""
    observations = observed.evidence.observations
    by_prediction = defaultdict[LimitState, list[int]](list)
    for at, state in enumerate(observed.compiled_with_g.functions[-len(observations) :]):
        if observations[at].is_reading:
            by_prediction[state].append(at)
    for places in by_prediction.values():
        same = [observations[at] for at in places]
        if same[1:] and len({(each.value, each.sd) for each in same}) == 1:
            yield (
                f"The observed rows {listed([each.name for each in same])} are the same, and each counts as "
                "an independent reading. Keep one, with the SD of their mean if they are independent."
            )
