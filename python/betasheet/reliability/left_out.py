"""Finds a variable or an observed row typed after its table, outside the call's range."""

from collections.abc import Iterator
from typing import NamedTuple

from betasheet.formula.address import Area, Cell
from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import Formula
from betasheet.reliability.call_tables import TABLE_ARGUMENTS
from betasheet.reliability.tables.header_meaning import read_header
from betasheet.reliability.tables.variables import VariablesTable
from betasheet.reliability.tables.vocabulary import Field, distribution_kind
from betasheet.reliability.ties import References
from betasheet.sheet.answer import Status
from betasheet.sheet.call import Call
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import is_nothing
from betasheet.sheet.tables.surroundings import Content, copied_value, typed_in

_MOST_COLUMNS = 30
_MOST_LINES = 6


class _Suspect(NamedTuple):
    """A line after the table that names a distribution."""

    name: str
    ties: list[Cell]
    """The cells that it would stand in for, were it a variable."""
    is_observed: bool
    follows_gap: bool
    """Whether an empty line parts it from the table."""


def left_out(call: Call, table: VariablesTable, upstream: Precedents | None) -> Iterator[str]:
    """A warning if a line soon after the table names a distribution and a cell that g reads.

    Where there is no g, and so no `upstream`, the very next line is enough to name a distribution.
    """
    lines = table.lines
    for suspect in _suspects_after(call, lines, _MOST_LINES if upstream else 1):
        if suspect.is_observed:
            continue
        start = f"{suspect.name} looks like a variable, but is outside the range {lines.block.area}"
        if upstream is None:
            yield f"{start}. Extend the range, or leave an empty line before it."
        elif read := next(filter(upstream.reaches, suspect.ties), None):
            yield f"{start}, so {read} is held fixed. Extend the range, or add unused=ok."
            return


def evidence_left_out(call: Call, table: VariablesTable) -> Status:
    """A warning of an observed row soon after the table, or a note if it is plainly meant to be left out.

    That takes unused=ok, or an empty line that parts all the evidence from the variables.
    """
    for suspect in _suspects_after(call, table.lines, _MOST_LINES):
        if suspect.is_observed:
            fact = f"{suspect.name} is an observed row, but is outside the range {table.lines.block.area}"
            if call.options.get("unused") == "ok" or (suspect.follows_gap and not table.observed):
                return Status(notes=[f"{fact}, so it is not used."])
            return Status(warnings=[f"{fact}. Extend the range, or add unused=ok."])
    return Status()


def _suspects_after(call: Call, lines: Lines, count: int) -> list[_Suspect]:
    key = (left_out, call.identity(*TABLE_ARGUMENTS), count)
    return call.calculation.once(key, lambda: list(_suspects(call, lines, count)))


def typed_near(call: Call, area: Area) -> dict[Cell, Content]:
    """What is typed in a small area near a table, read once for all the checks that look there."""
    return call.calculation.once((typed_in, call.identity(), area), lambda: typed_in(call.cells, area))


def _suspects(call: Call, lines: Lines, count: int) -> Iterator[_Suspect]:
    """Those among so many lines after the table, up to the header of another."""
    end, columns = len(lines.values), range(min(len(lines.values[0]), _MOST_COLUMNS))
    first, last = lines.cell(end, 0), lines.cell(end + count - 1, columns[-1])
    if not (first and last and (typed := typed_near(call, first.area.joined(last.area)))):
        return
    references, follows_gap = References(call.cells), False
    for line in range(end, end + count):
        own = list(filter(None, (lines.cell(line, column) for column in columns)))
        contents = {cell: typed.get(cell) for cell in own}
        shown = (copied_value(lines.block, each) for each in contents.values())
        texts = [each for each in shown if isinstance(each, str)]
        if any(read_header(text).meaning is Field.DISTRIBUTION for text in texts):
            return
        if any(distribution_kind(text) not in (None, "constant") for text in texts):
            copied = (references.copied_by(cell) for cell in own if isinstance(contents[cell], Formula))
            named = (references.named(text.strip(), own[0].sheet) for text in texts)
            ties = [*own, *filter(None, (*copied, *named))]
            is_observed = {distribution_kind(text) for text in texts} <= {None, "observed"}
            yield _Suspect(_line_name(own[0], across=lines.across), ties, is_observed, follows_gap)
        follows_gap |= all(not isinstance(each, Formula) and is_nothing(each) for each in contents.values())


def _line_name(cell: Cell, *, across: bool) -> str:
    return f"Column {cell.address.rstrip('0123456789')}" if across else f"Row {cell.row}"
