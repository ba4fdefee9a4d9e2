"""What the section of REL_PERCENTILE has besides its arguments: the quantity, and the formulas behind it."""

from collections.abc import Iterator, Sequence

from betasheet.formula.address import Area
from betasheet.formula.precedents import Precedents
from betasheet.report import wording
from betasheet.report.cases import FunctionCase, inline
from betasheet.report.limit_state import AT_TRIAL_VALUES, formulas_table
from betasheet.report.parts import Part
from betasheet.report.subject import Subject
from betasheet.report.vba_source import vba_listings

FUNCTION = "REL_PERCENTILE"
_MOST_PERCENTILES = 9


def found(subject: Subject, case: FunctionCase) -> str:
    """The quantity and its percentiles, for a row of the summary. Empty for any other function."""
    if not (case.call and case.call.function.name == FUNCTION):
        return ""
    given = case.call.arguments["cell"]
    quantity = inline([map(wording.given, row) for row in case.arguments.get("cell", ())])
    if isinstance(given, Area):
        quantity = subject.titled(given.first)
    findings = next((result.findings for result in case.results if result.findings), None)
    if findings is None:
        return f"{quantity}: no result"
    values = [value for row in findings.cells("value") for value in row if value != ""]
    pairs = [
        f"{wording.result(value)} {label}"
        for value, label in zip(values, findings.row_labels["ci"], strict=True)
    ]
    pairs[0] = pairs[0].replace(" at ", " at a probability of ")
    others = [f"{each.output.label} {each}" for each in case.values if each.keyword in ("mean", "sd")]
    return f"{quantity}: {'; '.join([wording.first_few(pairs, _MOST_PERCENTILES, '; '), *others])}"


def formulas(subject: Subject, cases: Sequence[FunctionCase]) -> Iterator[Part]:
    """A part with the formulas of the cells whose percentiles are asked for, and those that they read."""
    calls = (case.call for case in cases if case.call and case.call.function.name == FUNCTION)
    areas = [given for call in calls if isinstance(given := call.arguments["cell"], Area)]
    if behind := list(Precedents(subject.book).follow(areas).formulas):
        table = formulas_table(subject, behind, "The cell and what it reads", AT_TRIAL_VALUES)
        yield Part("Quantity", tables=[table, *vba_listings(subject, behind)])
