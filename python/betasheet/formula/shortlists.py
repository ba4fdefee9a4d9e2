"""Functions of arrays whose size differs between samples, as FILTER and UNIQUE may give."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from betasheet.formula import arrays
from betasheet.formula.attempt import FormulaAttempt
from betasheet.formula.expression import Expression
from betasheet.formula.function import Function, Takes
from betasheet.formula.library.arguments import flat, transposed
from betasheet.formula.operands import Choice, Operand, Shortlist, Steps, at_once, is_shortlist
from betasheet.formula.reader import Formula
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.symbols import Symbol, Term, apply
from betasheet.formula.values import Value, constant
from betasheet.formula.windows import call_on_resizing

BLANK_CELL = constant(None)
_PASS_OVER_BLANKS = ("SMALL", "LARGE", "PERCENTILE", "QUARTILE")


def _kept_first(cells: Value, kept: Value, across: Value) -> Value:
    turn = transposed if across.scalar() else Value.as_array
    order = np.argsort(flat(kept).numbers == 0, axis=0, kind="stable")[:, None]
    return turn(turn(cells).rearranged(lambda part: np.take_along_axis(part, order, axis=0)))


def _same_rows(first: Value, second: Value) -> Value:
    if first.shape != second.shape or (first.numbers != second.numbers).any():
        raise Unsupported("combines arrays that are filtered by different conditions")
    return first


def _only_one(cell: Value, height: Value, width: Value) -> Value:
    if (height.numbers * width.numbers > 1).any():
        raise Unsupported("spills over a range whose size depends on the variables; read it as A1#")
    return cell


_KEPT_FIRST = Function("kept first", _kept_first)
_COUNT = Function("count kept", lambda kept: Value(np.maximum(kept.numbers.sum(axis=(0, 1)), 1.0)))
_SAME_ROWS = Function("same rows", _same_rows)
_ONLY_ONE = Function("only one", _only_one)


def packed(shortlist: Shortlist) -> Term:
    """The whole array, with the rows that are kept moved to its start."""
    return apply(_KEPT_FIRST, shortlist.cells, shortlist.kept, constant(shortlist.across))


def size(shortlist: Shortlist) -> tuple[Term, Term]:
    """The height and the width of what is kept."""
    height, width = map(arrays.count, shortlist.cells.shape or (1, 1))
    count = apply(_COUNT, shortlist.kept)
    return (height, count) if shortlist.across else (count, width)


def first_cell(shortlist: Shortlist) -> Term:
    """The first cell of the rows that each sample keeps."""
    return arrays.element(packed(shortlist))


def if_only_cell(shortlist: Shortlist, cell: Term) -> Term:
    """The cell, by a step that raises Unsupported for a sample in which more than one is kept."""
    return apply(_ONLY_ONE, cell, *size(shortlist))


def first_of(operand: Operand) -> Operand:
    """The first cell of either branch of a FILTER."""
    if isinstance(operand, Value | Symbol):
        return arrays.element(operand)
    return first_cell(operand) if isinstance(operand, Shortlist) else operand


def common_rows(shortlists: Sequence[Shortlist]) -> Term:
    """The rows that all of these keep. A sample in which they differ raises Unsupported."""
    kept = shortlists[0].kept
    for other in shortlists[1:]:
        kept = kept if other.kept is kept else apply(_SAME_ROWS, kept, other.kept)
    return kept


def call(
    expression: Expression, function: Function, arguments: Sequence[Term], shortlists: dict[int, Shortlist]
) -> Operand:
    """Apply a function to arguments of which some are shortlists. In `arguments` those are given whole."""
    name, first = function.name, next(iter(shortlists.values()))
    others = [term for at, term in enumerate(arguments) if at not in shortlists]
    if function.elementwise:
        if any(term.shape not in (None, (1, 1)) for term in others):
            raise Unsupported("combines an array whose size depends on the variables with one of fixed size")
        cells = expression.own(arrays.call(function, arguments))
        return Shortlist(cells, expression.own(common_rows([*shortlists.values()])), first.across)
    if list(shortlists) == [0] and (rearranged := _rearranged(expression, name, first, others)):
        return rearranged
    if name == "SORTBY" and {0, *range(1, len(arguments), 2)} == shortlists.keys():
        kept = expression.own(common_rows([*shortlists.values()]))
        cells, kept = (expression.apply(name, each, *arguments[1:]) for each in (first.cells, kept))
        return _if_whole(name, first, cells, kept)
    given, is_statistic = list(arguments), function.takes == (Takes.RANGE,) and function.repeat
    if is_statistic or (name.startswith(_PASS_OVER_BLANKS) and list(shortlists) == [0]):
        for position, each in shortlists.items():
            given[position] = expression.apply("IF", each.kept, each.cells, BLANK_CELL)
        return expression.own(arrays.call(function, given))
    for position, each in shortlists.items():
        given[position] = packed(each)
    sizes = {position: size(each) for position, each in shortlists.items()}
    return expression.own(call_on_resizing(function, given, sizes))


def _if_whole(name: str, before: Shortlist, cells: Term, kept: Term) -> Shortlist:
    if cells.shape is None or kept.shape != before.kept.shape:
        raise Unsupported(f"gives {name} arguments that do not fit an array whose size varies")
    return replace(before, cells=cells, kept=kept)


def _rearranged(
    expression: Expression, name: str, given: Shortlist, rest: Sequence[Term]
) -> Shortlist | None:
    """The result of a function that moves whole rows or columns about, or None for any other."""
    cells, kept = given.cells, given.kept
    if name == "TRANSPOSE":
        return Shortlist(expression.apply(name, cells), expression.apply(name, kept), not given.across)
    if name == ("CHOOSEROWS" if given.across else "CHOOSECOLS"):
        return _if_whole(name, given, expression.apply(name, cells, *rest), kept)
    if name == "SORT" and not given.across and len(rest) < 3:
        # The marks are sorted with their rows, as a last column.
        marked = expression.apply(name, expression.apply("HSTACK", cells, kept), *rest)
        marks = expression.apply("IFERROR", expression.apply("CHOOSECOLS", marked, arrays.count(-1)), kept)
        return _if_whole(name, given, expression.apply(name, cells, *rest), marks)
    return None


def spilled(expression: Expression, formula: Formula) -> Steps[Operand]:
    """What `A1#` stands for in a model, where the formula in A1 may spill further in some samples."""
    evaluator = expression.attempt.evaluator
    expression.attempt.areas_read.append(formula.area)
    try:
        if not isinstance((yield from evaluator.read_cell(formula.area.first)), Symbol):
            return formula.area
    except CannotEvaluate:
        pass  # perhaps only as no fixed area can show it
    tree, site = evaluator.locator.shared_tree(formula)
    attempt = FormulaAttempt(evaluator, formula.entry, areas_read=expression.attempt.areas_read)
    attempt.blank_tail = expression.attempt.blank_tail
    try:
        result = yield from Expression(attempt, site, True).operand(tree)
    except Unsupported:
        return formula.area  # to read it will name the formula's own cell
    expression.attempt.shortened |= attempt.shortened
    if not isinstance(result, Choice) or not is_shortlist(result):
        return formula.area
    return (yield from expression.across(result, lambda branch: _as_cells_show(expression, branch)))


def _as_cells_show(expression: Expression, branch: Operand) -> Steps[Operand]:
    if isinstance(branch, Shortlist):
        return (yield from at_once(replace(branch, cells=arrays.without_blanks(branch.cells))))
    return arrays.as_array(arrays.without_blanks((yield from expression.as_array(branch))))
