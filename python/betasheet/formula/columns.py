"""Evaluate a long column of copies of one formula as a single array, with a few steps for all its rows.

It gives what the rows would one by one. It covers formulas whose references are each fixed, or one cell that
moves down with the row.

The checks on a model look at single cells. So a few rows of a compiled column are also taken by themselves,
and a column is left to its cells if any row of it might drop out of g through an error or a word.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from betasheet.errors import UNFORESEEN
from betasheet.formula import arrays
from betasheet.formula.address import Area, Cell, FirstCopy
from betasheet.formula.coercion import to_logical
from betasheet.formula.diagnosis import CATCH_ERRORS
from betasheet.formula.direct import may_be_reference
from betasheet.formula.function import Function, Takes
from betasheet.formula.library import BUILT_IN
from betasheet.formula.operands import Steps
from betasheet.formula.patterns import Pattern
from betasheet.formula.reader import Entry, Formula
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.rows import RowArgument, for_each_row
from betasheet.formula.special_forms import SPECIAL_FORMS
from betasheet.formula.symbols import Symbol, Term, apply_in
from betasheet.formula.syntax import (
    Call,
    Group,
    Literal,
    Node,
    OperatorChain,
    Reference,
    with_last_operator,
)
from betasheet.formula.values import FALSE, constant

if TYPE_CHECKING:
    from betasheet.formula.evaluator import Evaluator

_DEEPEST = 60
_MOST_RANGES_A_COLUMN = 4  # more are likely a running sum's, which share their work another way
_CHOICES = ("IF", "IFERROR", "IFNA")
_ROWS_APART = 5
_MAY_GIVE_WORDS = frozenset({"IF", "IFS", "SWITCH"})


class _NotCopies(Exception):
    """The rows must be evaluated one by one."""


class Run(NamedTuple):
    """Formulas of one pattern, each below the last."""

    formulas: list[Formula]
    pattern: Pattern

    @property
    def area(self) -> Area:
        return self.formulas[0].area.joined(self.formulas[-1].area)


class Columns:
    """The long columns that one evaluator has worked out whole."""

    def __init__(self, evaluator: "Evaluator", is_wanted: Callable[[Formula], bool], shortest: int) -> None:
        """A column is worked out whole if it has `shortest` formulas that are wanted, or more."""
        self._evaluator, self._is_wanted, self._shortest = evaluator, is_wanted, shortest
        self._terms: dict[Area, Term] = {}
        self._read: dict[Area, Term] = {}
        self._ranges: dict[tuple[str, int], int] = {}
        self._open: list[Area] = []

    def read(self, area: Area) -> Steps[Term | None]:
        """A range of one column as an array, or None if that is best read the usual way."""
        column = area.sheet, area.left
        if area not in self._read:
            self._ranges[column] = self._ranges.get(column, 0) + 1
            if self._ranges[column] > _MOST_RANGES_A_COLUMN or not (runs := list(self.runs(area))):
                return None
            finished = self._evaluator.finished
            try:
                term = yield from self._assembled(area, runs)
                self._read[area] = yield from self._with_rows_apart(term, area, runs)
            except (CannotEvaluate, Unsupported):
                # It may be only a branch that no row takes, and that leads back to a waiting formula.
                self._evaluator.forget_blocked(finished)
                return None
        return self._read[area]

    def runs(self, area: Area) -> Iterator[Run]:
        """The long runs of wanted formulas in a range of one column."""
        formulas = self._evaluator.formulas(area)
        if len(formulas) < self._shortest:
            return
        filled, is_wanted = self._evaluator.locator.filled, self._is_wanted

        def kind(numbered: tuple[int, Cell]) -> tuple[int, Pattern] | None:
            formula = formulas[numbered[1]]
            if (formula.entry is not Entry.PLAIN and formula.area.size > 1) or not is_wanted(formula):
                return None
            try:
                return numbered[1].row - numbered[0], filled(formula)[0]
            except Unsupported:
                return None

        for found, cells in groupby(enumerate(sorted(formulas)), kind):
            if found and len(run := [formulas[cell] for _, cell in cells]) >= self._shortest:
                yield Run(run, found[1])

    def work_out(self, run: Run) -> Steps[None]:
        """Give the run's formulas their results now, if they can be worked out together."""
        finished = self._evaluator.finished
        try:
            if self._is_wanted(run.formulas[0]):
                yield from self._whole(run)
        except (CannotEvaluate, Unsupported):
            self._evaluator.forget_blocked(finished)

    def _with_rows_apart(self, term: Term, area: Area, runs: Sequence[Run]) -> Steps[Term]:
        """The range, with some evenly spread rows of each compiled run evaluated as single cells."""
        cells = {}
        for run in runs:
            if isinstance(self._terms.get(run.area), Symbol):
                last = len(run.formulas) - 1
                for place in range(_ROWS_APART):
                    cell = run.formulas[last * place // (_ROWS_APART - 1)].area.first
                    cells[cell.row - area.top] = yield from self._evaluator.read_cell(cell)
        return arrays.with_rows(term, cells) if cells else term

    def _assembled(self, area: Area, runs: Sequence[Run]) -> Steps[Term]:
        evaluator, parts, top = self._evaluator, [], area.top
        for run in runs:
            if (term := (yield from self._whole(run))) is not None:
                if top < run.area.top:
                    parts.append(
                        (yield from evaluator.array_of(area._replace(top=top, bottom=run.area.top - 1)))
                    )
                parts.append(term)
                top = run.area.bottom + 1
        if top <= area.bottom:
            parts.append((yield from evaluator.array_of(area._replace(top=top))))
        return parts[0] if len(parts) == 1 else arrays.from_bands(parts)

    def _whole(self, run: Run) -> Steps[Term | None]:
        """The run as one array, or None if it cannot be."""
        area = run.area
        if area in self._terms:
            return self._terms[area]
        if len(self._open) > _DEEPEST or not self._suits(run.pattern):
            return None
        self._open.append(area)
        try:
            places = self._places(run)
            term = yield from _Copies(self, places, FirstCopy(*area.first)).value(
                with_last_operator(run.pattern.tree)
            )
        except (_NotCopies, RecursionError, *UNFORESEEN):
            return None
        finally:
            self._open.pop()
        term = arrays.without_blanks(term)
        self._terms[area] = term = term if term.shape else arrays.filling(term, area.height, 1)
        self._evaluator.take_column(run.formulas, term)
        return term

    def _suits(self, pattern: Pattern) -> bool:
        evaluator = self._evaluator
        if not pattern.slots or any(evaluator.is_add_in(call.name) for call in pattern.calls):
            return False
        return not (evaluator.inputs and any(call.name in CATCH_ERRORS for call in pattern.calls))

    def _places(self, run: Run) -> list["_Place"]:
        filled, places = self._evaluator.locator.filled, []
        for slot in zip(*[filled(formula)[1] for formula in run.formulas], strict=True):
            sheet, top, column, *_ = first = slot[0]
            moves = slot.count(first) < len(slot)
            if moves and slot != tuple(
                [(sheet, row, column, row, column) for row in range(top, top + len(slot))]
            ):
                raise _NotCopies
            area = first.joined(slot[-1])
            if any(map(area.overlap, self._open)):  # each row waits for another
                raise _NotCopies
            places.append(_Place(area, moves))
        return places

    def operand(self, place: "_Place", *, as_range: bool) -> Steps[Term]:
        """What a slot holds: a column if it moves, or else one value or a range."""
        area, evaluator = place.area, self._evaluator
        if place.moves:
            if area not in self._terms:
                self._terms[area] = yield from self._assembled(area, list(self.runs(area)))
            return self._terms[area]
        if area.size == 1:
            term = yield from evaluator.read_cell(area.first)
            return arrays.as_array(term) if as_range else term
        if not as_range:
            raise _NotCopies  # each row would take its own cell of the range
        return (yield from evaluator.read_area(area))


class _Place(NamedTuple):
    area: Area
    moves: bool


class _Copies:
    """The evaluation of one run. Each term is a column, or one value for all the rows."""

    def __init__(self, columns: Columns, places: Sequence[_Place], cell: Cell) -> None:
        self._columns, self._places, self._cell = columns, places, cell

    def value(self, node: Node) -> Steps[Term]:
        match node:
            case Reference(slot=int(slot)):
                return (yield from self._columns.operand(self._places[slot], as_range=False))
            case Literal(scalar):
                return constant(scalar)
            case Group((member,)):
                return (yield from self.value(member))
            case OperatorChain(first, rest) if rest[0][0] not in SPECIAL_FORMS:
                result = yield from self.value(first)
                for sign, operand in rest:
                    result = apply_in(self._cell, BUILT_IN[sign], (result, (yield from self.value(operand))))
                return result
            case Call(name, arguments, False) if name in BUILT_IN and BUILT_IN[name].accepts(len(arguments)):
                if name == "IF":
                    return (yield from self._if(*arguments))
                if name not in SPECIAL_FORMS or name in ("SUM", *_CHOICES):
                    return (yield from self._call(BUILT_IN[name], arguments))
        raise _NotCopies

    def _if(self, condition: Node, then: Node, otherwise: Node | None = None) -> Steps[Term]:
        selector, branches = (yield from self.value(condition)), [then, otherwise]
        if not isinstance(selector, Symbol) and not (holds := to_logical(selector)).errors.any():
            if holds.numbers.all():
                return (yield from self.value(then))
            if not holds.numbers.any():
                return (yield from self.value(otherwise)) if otherwise else FALSE
        terms = []
        for branch in branches:
            terms.append((yield from self.value(branch)) if branch else FALSE)
        return self._applied(BUILT_IN["IF"], (selector, *terms))

    def _applied(self, function: Function, terms: tuple[Term, ...]) -> Term:
        is_chosen = function.name in _MAY_GIVE_WORDS and any(isinstance(term, Symbol) for term in terms)
        if is_chosen and any(not isinstance(term, Symbol) and not term.all_numbers for term in terms[1:]):
            raise _NotCopies
        return apply_in(self._cell, function, terms)

    def _call(self, function: Function, nodes: Sequence[Node]) -> Steps[Term]:
        terms, given = [], []
        for position, node in enumerate(nodes):
            takes = function.takes_at(position)
            while isinstance(node, Group) and len(node.members) == 1:
                node = node.members[0]
            if takes in (Takes.RANGE, Takes.ARRAY) and isinstance(node, Reference) and node.slot is not None:
                place = self._places[node.slot]
                terms.append((yield from self._columns.operand(place, as_range=True)))
                given.append(RowArgument.CELL if place.moves else RowArgument.WHOLE)
            elif takes is Takes.SCALAR or (takes is Takes.RANGE and not may_be_reference(node)):
                terms.append((yield from self.value(node)))
                given.append(RowArgument.VALUE if terms[-1].shape else RowArgument.WHOLE)
            else:
                raise _NotCopies
        has_columns = any(how is not RowArgument.WHOLE for how in given)
        if has_columns and not function.elementwise:
            function = for_each_row(function, tuple(given))
        result = self._applied(function, tuple(terms))
        if result.shape and not has_columns:
            raise _NotCopies
        return result
