"""A formula's call of a VBA function: its arguments as VBA takes them, and its result as a cell does."""

from collections.abc import Sequence
from functools import cache, partial

from betasheet.formula.address import LAST_COLUMN, LAST_ROW, Area, Cell
from betasheet.formula.expression import Expression
from betasheet.formula.operands import Choice, Operand, Steps
from betasheet.formula.refusals import Unsupported
from betasheet.formula.scalars import ErrorValue
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.syntax import Node
from betasheet.formula.values import OMITTED, ZERO, constant
from betasheet.formula.vba import steps
from betasheet.formula.vba.data import (
    BLANK_DATUM,
    EMPTY,
    MISSING,
    NUMERIC,
    ArgumentCells,
    Datum,
    Range,
    VbaValue,
    from_sheet,
)
from betasheet.formula.vba.project import Project
from betasheet.formula.vba.sheet_values import cell_of, from_formula, to_sheet
from betasheet.formula.vba.syntax import Procedure
from betasheet.formula.vba.translator import Translator
from betasheet.formula.windows import Window

_CELL_BY_CELL = 2_000  # the cells of a larger range that varies are taken out of one array


def evaluate(
    project: Project, found: Sequence[Procedure], expression: Expression, nodes: Sequence[Node]
) -> Steps[Operand]:
    """The result of a call, where `found` are the functions that its name may mean."""
    if len(found) > 1:
        raise Unsupported(
            f"calls {found[0].name}, which is in both {found[0].module.name} and {found[1].module.name}"
        )
    operands = []
    for node in nodes:
        operands.append((yield from expression.operand(node)))
    return (yield from _called(project, found[0], expression, operands))


def _called(
    project: Project, procedure: Procedure, expression: Expression, operands: list[Operand]
) -> Steps[Operand]:
    for at, operand in enumerate(operands):
        if isinstance(operand, Choice):
            before, after = operands[:at], operands[at + 1 :]
            return (
                yield from expression.across(
                    operand,
                    lambda each, before=before, after=after: _called(  # type: ignore[misc]
                        project, procedure, expression, [*before, each, *after]
                    ),
                )
            )
    translator = Translator(project, expression, procedure)
    given = []
    for operand in operands:
        given.append((yield from _argument(translator, expression, operand)))
    return _result(translator, procedure, given)


def _argument(translator: Translator, expression: Expression, operand: Operand) -> Steps[Range | Term]:
    whole = yield from expression.as_array(operand)
    if not isinstance(operand, Area | Window):
        return whole
    area = operand if isinstance(operand, Area) else None
    height, width = (area.height, area.width) if area else whole.shape or (1, 1)
    evaluator, cells = expression.attempt.evaluator, list[Datum]()
    if area and (area.size == 1 or (area.size <= _CELL_BY_CELL and isinstance(whole, Symbol))):
        for each in area.cells():
            cells.append(from_sheet((yield from evaluator.read_cell(each))))

    @cache
    def cell(row: int, column: int) -> Datum:
        return cells[row * width + column] if cells else cell_of(translator.recorder, whole, row, column)

    def is_blank(row: int, column: int) -> bool:
        if not area or not (0 < area.top + row <= LAST_ROW and 0 < area.left + column <= LAST_COLUMN):
            return False
        near = Cell(area.sheet, area.top + row, area.left + column)
        if evaluator.formulas(near.area):
            return False
        return from_sheet(evaluator.run(evaluator.read_cell(near))).kind == EMPTY

    return Range(ArgumentCells(height, width, cell, area, is_blank), 0, 0, height, width)


def _result(translator: Translator, procedure: Procedure, given: Sequence[Range | Term]) -> Operand:
    recorder = translator.recorder

    def call() -> VbaValue:
        arguments = [
            each if isinstance(each, Range) else MISSING if each is OMITTED else from_formula(recorder, each)
            for each in given
        ]
        return translator.call(procedure, arguments, {})

    def shown(held: VbaValue) -> tuple[Term, bool]:
        held = recorder.settled(held)
        held = BLANK_DATUM if held is MISSING else held
        return to_sheet(recorder, held), isinstance(held, Datum) and not held.kind & ~NUMERIC

    returned = list(translator.each_way(recorder.state, call))
    ends = [end for state, held in returned for end in translator.each_way(state, partial(shown, held))]
    result: Operand | None = None
    for state, (term, is_number) in reversed(ends):
        witnesses = [*state.unchecked, *recorder.witnesses]
        if any(isinstance(each, Symbol) or each.errors.any() for each in witnesses) or (
            is_number and isinstance(term, Symbol)
        ):
            term = recorder.step(
                steps.CHECKED_NUMBER if is_number else steps.CHECKED, term, *witnesses or [ZERO]
            )
        result = (
            term if result is None else Choice("IF", recorder.holds(state.path), (term, result)).settled()
        )
    return result or recorder.step(steps.CHECKED, constant(ErrorValue.VALUE), ZERO, *recorder.witnesses)
