"""`WorksheetFunction` and `Application`, whose functions are those of formulas."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from betasheet.formula import arrays
from betasheet.formula.address import Area
from betasheet.formula.expression import Expression
from betasheet.formula.library import BUILT_IN
from betasheet.formula.reader import Entry
from betasheet.formula.refusals import Unsupported
from betasheet.formula.special_forms import SPECIAL_FORMS
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.syntax import Call, Name, Omitted
from betasheet.formula.vba.data import ERROR, MISSING, ArgumentCells, Datum, Range, Refusal, VbaValue
from betasheet.formula.vba.sheet_values import from_formula, to_sheet
from betasheet.formula.vba.states import Recorder, identity

# VBA has its own of most of these, and so they are not among the members.
_NO_MEMBERS = frozenset(
    """ABS ATAN COS EXP INT MOD SIGN SIN SQRT TAN TRUNC IF NOT LEN LEFT RIGHT MID LOWER UPPER VALUE N T NA
    TRUE FALSE ISBLANK OFFSET INDIRECT ROW ROWS COLUMN COLUMNS AREAS LET LAMBDA""".split()  # noqa: SIM905
)
_GIVE_ARRAYS = ("MMULT", "MINVERSE")


class Worksheet:
    """The worksheet functions, as one formula's VBA calls them."""

    def __init__(self, expression: Expression, recorder: Recorder) -> None:
        self._expression, self._recorder = expression.in_mode(True), recorder
        self._known: dict[Hashable, Term] = {}

    def call(self, member: str, given: Sequence[VbaValue], *, raises: bool) -> VbaValue:
        """A member's result. With `raises`, an error is a run-time error, as for WorksheetFunction."""
        name, recorder = member.upper().replace("_", "."), self._recorder
        if name in _NO_MEMBERS or not (name in SPECIAL_FORMS or name in BUILT_IN):
            raise Refusal(f"uses {member[:40]}, which is no worksheet function that betasheet follows there")
        operands = list(map(self._operand, given))
        key = name, *(each if each is None or isinstance(each, Area) else identity(each) for each in operands)
        if key not in self._known:
            self._known[key] = self._result(name, operands)
            recorder.made += isinstance(self._known[key], Symbol)
        term = self._known[key]
        if raises and (term.shape is None or name in _GIVE_ARRAYS):
            is_strict = isinstance(term, Symbol) and (term.is_numeric or term.name in ("MIN", "MAX"))
            covered = term.arguments if is_strict and isinstance(term, Symbol) else ()
            recorder.watch(term if term.shape is None else arrays.element(term), covered)
        result = from_formula(recorder, term)
        return result._replace(kind=result.kind & ~ERROR) if raises and isinstance(result, Datum) else result

    def caller(self) -> Range:
        """The formula's own cells, of which only the place and the size may be asked."""

        def refuse(row: int, column: int) -> Datum:
            raise Refusal("reads the cell that calls it")

        area = self._expression.site.area
        if self._expression.attempt.entry is not Entry.ARRAY:
            area = area.first.area
        return Range(
            ArgumentCells(area.height, area.width, refuse, area, is_read=False), 0, 0, area.height, area.width
        )

    def _operand(self, held: VbaValue) -> Term | Area | None:
        held = self._recorder.settled(held)
        if (
            isinstance(held, Range)
            and (area := held.argument.area)
            and held.argument.is_read
            and not held.shift
        ):
            top, left = area.top + held.top, area.left + held.left
            part = Area(area.sheet, top, left, top + held.height - 1, left + held.width - 1)
            if area.overlap(part) == part:
                return part
        if held is MISSING:
            return None
        term = to_sheet(self._recorder, held)
        return arrays.as_array(term) if isinstance(held, Range) else term

    def _result(self, name: str, operands: Sequence[Term | Area | None]) -> Term:
        bindings = {f"_{place}": each for place, each in enumerate(operands) if each is not None}
        nodes = [Name(None, f"_{at}") if f"_{at}" in bindings else Omitted() for at in range(len(operands))]
        expression = replace(self._expression, bindings=bindings)
        try:
            # Every cell of the arguments has been worked out, so this waits for none.
            term = expression.attempt.evaluator.run(expression.value(Call(name, tuple(nodes))))
        except Unsupported as reason:
            raise Refusal(str(reason)) from None
        return arrays.element(term) if term.shape == (1, 1) and name not in _GIVE_ARRAYS else term
