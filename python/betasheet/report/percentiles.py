"""What the section of REL_PERCENTILE has besides its arguments: the quantity, and the formulas behind it."""

from collections.abc import Iterator, Sequence

from betasheet.formula.address import Area
from betasheet.formula.precedents import Precedents
from betasheet.report import wording
from betasheet.report.cases import FunctionCase, inline
from betasheet.report.limit_state import AT_TRIAL_VALUES, formulas_table
from betasheet.report.parts import Part
from betasheet.report.subject import Subject

_FUNCTION = "REL_PERCENTILE"


def asked(subject: Subject, case: FunctionCase) -> str:
    """The quantity and its probabilities, to start a row of the summary. Empty for any other function."""
    if not (case.call and case.call.function.name == _FUNCTION):
        return ""
    quantity, probabilities = (
        inline([map(wording.given, row) for row in case.arguments.get(name, ())])
        for name in ("cell", "probabilities")
    )
    given = case.call.arguments["cell"]
    if isinstance(given, Area):
        quantity = subject.place(given.first)
    return f"{quantity} at a probability of {probabilities}: "


def formulas(subject: Subject, cases: Sequence[FunctionCase]) -> Iterator[Part]:
    """A part with the formulas of the cells whose percentiles are asked for, and those that they read."""
    calls = (case.call for case in cases if case.call and case.call.function.name == _FUNCTION)
    areas = [given for call in calls if isinstance(given := call.arguments["cell"], Area)]
    if behind := list(Precedents(subject.book).follow(areas).formulas):
        table = formulas_table(subject, behind, "The cell and what it reads", AT_TRIAL_VALUES)
        yield Part("Quantity", tables=[table])
