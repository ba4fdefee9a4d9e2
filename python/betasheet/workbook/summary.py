"""What a recalculation found, as plain data for a terminal, for JSON or for a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from betasheet.formula.address import Cell
from betasheet.formula.scalars import Grid, Scalar
from betasheet.sheet.answer import Status
from betasheet.sheet.call import Call
from betasheet.sheet.findings import Findings
from betasheet.sheet.output import Output, OutputValue
from betasheet.workbook import conventions

_UNNAMED = Output("", "")


@dataclass(frozen=True, eq=False)
class CallResult:
    """What one call of one of our functions gave. It equals only itself, as a cell may make a call twice."""

    cell: Cell
    name: str | None
    """The cell's defined name."""
    function: str
    output: str | None
    """The keyword that was asked for. None where the function has no `output` argument."""
    rows: Grid
    status: Status
    call: Call | None = None
    """The call itself. None for a closed form, and where the cell could not be calculated."""
    values: Sequence[OutputValue] = ()
    """The results that `rows` show, with their meaning. Empty for a status, an error or a closed form."""
    findings: Findings | None = None
    """All the results of the same solve, whichever the cell asks for."""

    @property
    def shown(self) -> Sequence[OutputValue]:
        """The results to show: `values`, or else a closed form's numbers, which have no keyword."""
        is_bare = not self.values and self.output is None
        return [OutputValue("", _UNNAMED, self.rows)] if is_bare else self.values


@dataclass(frozen=True)
class Summary:
    """The results of a whole workbook."""

    results: list[CallResult]
    named: dict[str, Scalar]
    """The value of each defined name that is one cell with a formula."""
    kept: dict[Cell, str]
    """The formulas that could not be followed and kept their stored values, with the cause."""
    cleared: dict[Cell, str]
    """The formulas that could not be followed and have no value, with the cause."""
    own_statuses: dict[Cell, str]
    """The texts of the sheet's own formulas that state an error or a warning in our words."""
    gates: Mapping[str, Cell] = field(default_factory=dict)
    """A template's gates by name. Any other workbook has none."""
    replaced: Mapping[Cell, str] = field(default_factory=dict)
    """A warning for each cell that `--set` changed, but that a variable replaces in an analysis."""

    @property
    def is_template(self) -> bool:
        return bool(self.gates)

    @property
    def held_back(self) -> str | None:
        """The reason why a template makes no calls, if its inputs are not in order."""
        message = self.named.get(conventions.INPUT_GATE) if self.is_template else None
        return message if isinstance(message, str) and message != conventions.COMPLETE else None

    @property
    def verdicts(self) -> Mapping[str, Scalar]:
        """The named results that state the workbook's own conclusion."""
        return conventions.verdicts(self.named)

    @property
    def failed(self) -> bool:
        """Whether a call, or one of a template's own checks, ended in an error."""
        statuses: list[Status | None] = [each.status for each in self.results]
        if self.is_template:
            statuses += map(conventions.own_status, self.own_statuses.values())
        return any(status and status.error for status in statuses)
