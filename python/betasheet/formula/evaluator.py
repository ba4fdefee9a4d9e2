"""Work out a workbook's formulas, to calculate them or to compile them."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING
from weakref import proxy

from betasheet.errors import UNFORESEEN
from betasheet.formula import arrays
from betasheet.formula.address import Area, Cell
from betasheet.formula.attempt import FormulaAttempt
from betasheet.formula.direct import Plan, plan_of
from betasheet.formula.expression import Expression
from betasheet.formula.function import Function, Functions, ReferenceFunction
from betasheet.formula.keeping import still_valid
from betasheet.formula.library import BUILT_IN
from betasheet.formula.operands import Steps
from betasheet.formula.patterns import Pattern
from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import CellReader, Formula
from betasheet.formula.recalculated import RecalculatedCells
from betasheet.formula.recording import Recording
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.scalars import Scalar
from betasheet.formula.scheduler import Blocked
from betasheet.formula.special_forms import SPECIAL_FORMS, SpecialForm
from betasheet.formula.symbols import Symbol, Term, apply, trial
from betasheet.formula.syntax import Call
from betasheet.formula.values import constant
from betasheet.formula.vba import vba_function

if TYPE_CHECKING:
    from betasheet.formula.columns import Columns

LONG_COLUMN = 400
"""The fewest copies of a formula that are evaluated as one array."""
_DIFFER = Function("differ", lambda first, second: constant(first.grid() != second.grid()))


class Evaluator(RecalculatedCells):
    """The workbook as it is after recalculation: itself a CellReader, where no cell is given a Symbol.

    A formula that we cannot follow keeps its value in `stored` if nothing that it reads has changed.
    Otherwise it has no value, and neither has any cell that reads it.
    """

    special_forms = SPECIAL_FORMS

    def __init__(
        self,
        cells: CellReader,
        functions: Functions,
        *,
        given: Mapping[Cell, Term] | None = None,
        recalculates: Callable[[Formula], bool] = lambda formula: True,
        stored: CellReader | None = None,
        survives: Callable[[Formula, Cell, Scalar], bool] = lambda *_: False,
    ) -> None:
        """Read `cells`, with the terms in `given` in place of what those cells hold.

        A formula for which `recalculates` is false keeps its value. `stored` is the workbook as the host last
        calculated it, if that is not `cells`. `survives` says whether a formula keeps its stored value though
        a cell that it reads now has another.
        """
        super().__init__(cells, given or {}, recalculates)
        self._functions = functions
        self.stored = stored or cells
        self.survives = survives
        self.is_edited = bool(given) or self.stored is not cells
        self.kept: dict[Formula, str] = {}
        """Formulas that kept their stored values, and why."""
        self.running_totals: dict[Area, Term | None] = {}
        """Lines that have been summed, with their totals once a longer line has needed them."""
        self.finished_down_to: dict[Area, int] = {}
        """By the first row of a range that is looked up, the last row before any unfinished formula."""
        self._in_columns: dict[Formula, Symbol] = {}
        self.settled: dict[Formula, Term] = {}
        """The results of the formulas at which circles were broken to be iterated."""

    def function(self, call: Call) -> Function | ReferenceFunction | SpecialForm | None:
        """What a call refers to, or None if it is unknown: an add-in's function, Excel's, or else VBA's."""
        if call.name in self._functions or call.qualified:
            return self._functions.get(call.name) or (vba_function(self, call.name) if call.is_own else None)
        return SPECIAL_FORMS.get(call.name) or BUILT_IN.get(call.name) or vba_function(self, call.name)

    def with_inputs(self, inputs: Mapping[Cell, Term]) -> "Evaluator":
        """A new evaluator of the same workbook, in which these cells too are given other terms."""
        given = {**self.given, **inputs}
        cells = self._cells if self.inputs else self
        varies = Precedents(cells, given if self.inputs else inputs).varies
        return Evaluator(cells, self._functions, given=given, recalculates=varies)

    def is_add_in(self, name: str) -> bool:
        """Whether a function of this name is the add-in's."""
        return name in self._functions

    def varying(self) -> dict[Formula, Symbol]:
        """The formulas worked out so far that depend on the inputs, with their results.

        A formula of a column that was worked out whole has that column as its result.
        """
        single = {formula: result for formula, result in self._results.items() if isinstance(result, Symbol)}
        return self._in_columns | {
            formula: single[formula] for formula in single if formula not in self._in_columns
        }

    @cached_property
    def columns(self) -> "Columns":
        """The evaluator of long columns of copies."""
        from betasheet.formula.columns import Columns  # few workbooks have any

        results, recalculates = self._results, self._recalculates
        return Columns(
            proxy(self), lambda formula: formula not in results and recalculates(formula), LONG_COLUMN
        )

    def _read_copies(self, area: Area) -> Steps[Term | None]:
        is_long = area.width == 1 and area.height >= LONG_COLUMN
        return (yield from self.columns.read(area)) if is_long else None

    def take_column(self, formulas: Sequence[Formula], column: Term) -> None:
        """Note the results of formulas that were worked out as one array."""
        if isinstance(column, Symbol):
            self._in_columns.update(dict.fromkeys(formulas, column))
        elif not self._tracing:  # to look at a tape's numbers would pin them
            cells = (
                column.numbers.ravel().tolist() if column.all_numbers else [row[0] for row in column.grid()]
            )
            self._results.update(zip(formulas, map(constant, cells), strict=True))

    def work_out_copies(self, column: Area) -> None:
        """Work out the long runs of copies in a column now, which is far quicker than cell by cell."""
        for run in list(self.columns.runs(column)):
            self.run(self.columns.work_out(run))

    def _plan(self, pattern: Pattern) -> Plan | None:
        plan = None if any(self.is_add_in(call.name) for call in pattern.calls) else plan_of(pattern)
        return None if plan and plan.sums_a_range and self.inputs else plan

    def _round_the_circle(self, formula: Formula) -> Steps[Term]:
        if formula not in self.settled:
            limits = self.iteration()
            if limits is None:
                raise Unsupported(
                    f"is in a circular reference with {formula.area.first}; use a solve row, or turn on "
                    "iterative calculation"
                )
            from betasheet.formula.circles import settled  # few workbooks have any

            def of_circle(given: Mapping[Cell, Term], members: frozenset[Formula]) -> Evaluator:
                # Through a plain Recording, so that no tape has the steps of one round.
                cells = Recording(self._cells)
                return Evaluator(cells, self._functions, given=given, recalculates=members.__contains__)

            self.settled |= yield from settled(self, formula, limits, self._recalculates, of_circle)
        return self.settled[formula]

    def _evaluate(self, formula: Formula) -> Steps[Term | Blocked]:
        attempt = FormulaAttempt(self, formula.entry)
        try:
            try:
                return (yield from self._calculate(formula, attempt))
            except RecursionError:
                raise Unsupported("nests functions and names too deeply") from None
            except UNFORESEEN as error:
                raise Unsupported(f"met a fault in betasheet ({error!r:.80})") from error
        except CannotEvaluate as error:
            return Blocked(str(error))
        except Unsupported as error:
            reason = f"{formula.area.first} {error}."
        finally:
            if self.inputs:
                self.areas_read.update(dict.fromkeys(attempt.areas_read))
        kept = yield from still_valid(self, formula)
        if kept is None:
            return Blocked(reason)
        self.kept[formula] = reason
        return kept

    def _calculate(self, formula: Formula, attempt: FormulaAttempt) -> Steps[Term]:
        node, site = self.locator.shared_tree(formula)
        result = yield from Expression(attempt, site, attempt.array_formula).whole_formula(node)
        if attempt.shortened:
            # Whole columns were cut short. If one more blank row changes the answer, they all count.
            longer = FormulaAttempt(self, formula.entry, blank_tail=2)
            other = yield from Expression(longer, site, attempt.array_formula).whole_formula(node)
            # As a step, the comparison is pinned, and the numbers that it compares are not.
            if trial(apply(_DIFFER, other, result)).scalar():
                whole = FormulaAttempt(self, formula.entry, blank_tail=None)
                result = yield from Expression(whole, site, attempt.array_formula).whole_formula(node)
        return arrays.without_blanks(result)
