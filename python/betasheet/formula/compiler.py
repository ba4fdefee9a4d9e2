"""Compile the cells between some inputs and some outputs into functions of arrays."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, groupby
from operator import itemgetter
from typing import cast

from betasheet.caches import cached
from betasheet.errors import InputError
from betasheet.formula.address import Area, Cell
from betasheet.formula.evaluator import Evaluator
from betasheet.formula.function import Function, Functions, ReferenceFunction
from betasheet.formula.kept import kept
from betasheet.formula.lazy import LazyTable
from betasheet.formula.precedents import Precedents
from betasheet.formula.program import Program
from betasheet.formula.reader import CellReader, Entry, Formula
from betasheet.formula.refusals import CannotEvaluate
from betasheet.formula.replay import TapeState
from betasheet.formula.scalars import ErrorValue, Scalar, as_text, same_scalar
from betasheet.formula.symbols import Symbol, Term, trial, with_steps_replaced
from betasheet.formula.tracing import TracingReader, single
from betasheet.formula.values import constant
from betasheet.formula.vba import VbaFunction

_AGREEMENT = 1e-9
_AFTER_ITERATION = 0.05  # a host stops once a round changes its cells by under 0.001, whatever their size
_OF_VBA = 1e-6  # VBA may hold a Single more finely than we do
_OF_DIFFERENCES = ("+", "-", "SUM", "result", "VBA checked number")


@dataclass(frozen=True)
class CompiledCells:
    """Output cells as terms in the input cells, with a record of what they were compiled from."""

    inputs: tuple[Symbol, ...]
    outputs: tuple[Term, ...]
    formulas: tuple[Formula, ...]
    """The formulas that depend on the inputs, each after the ones that it reads."""
    upstream: Precedents
    """Everything that the outputs read, varying or not. It cannot be followed further."""
    unfollowed: dict[Cell, str]
    """Cells held at the host's value that call a function we do not know, with its name."""
    iterated: tuple[Cell, ...] = ()
    """A cell of each circle that is iterated."""
    calling_vba: tuple[Formula, ...] = ()
    """Those of `formulas` that call the workbook's VBA."""
    programs: dict[Hashable, Program] = field(default_factory=dict, compare=False, repr=False)
    """The programs made so far. Compilations that differ only in their trial values share them."""

    def program(self, *positions: int) -> Program:
        """A program that computes the outputs at these positions from all the inputs."""
        return self.program_of(self.inputs, [self.outputs[position] for position in positions])

    def program_of(self, inputs: Sequence[Symbol], terms: Sequence[Term]) -> Program:
        """`Program(inputs, terms)`, which is built only once if the terms are outputs of these cells."""
        if not all(term in self.outputs for term in terms):
            return Program(inputs, terms)
        rows = {symbol: row for row, symbol in enumerate(self.inputs)}
        key = tuple(map(rows.get, inputs)), tuple(map(self.outputs.index, terms))
        if key not in self.programs:
            self.programs[key] = Program(inputs, terms)
        return self.programs[key].over(inputs, terms)


def value_of(cells: CellReader, cell: Cell) -> Scalar:
    """The value that the reader holds for one cell, or None for a blank."""
    return cells.values(cell.area).get(cell)


def compile_cells(
    cells: CellReader,
    functions: Functions,
    inputs: Sequence[Cell],
    outputs: Sequence[Cell],
    following: Mapping[Cell, Cell] | None = None,
) -> CompiledCells:
    """Compile the output cells as functions of the input cells.

    Only formulas that depend on the inputs are compiled. The host's values stand for the rest. InputError is
    raised if an output, at the inputs' present values, differs from what the host shows.

    `following` has further cells, each with the input whose value it takes.

    The model is kept. It is used again, with the workbook's present numbers, wherever evaluating the formulas
    would take the same steps.
    """
    if following:
        # As inputs of their own at first, since the host may hold other numbers in them.
        apart = compile_cells(cells, functions, [*inputs, *following], outputs)
        symbols = dict(zip([*inputs, *following], apart.inputs, strict=True))
        same: dict[Term, Term] = {symbols[cell]: symbols[leader] for cell, leader in following.items()}
        terms = tuple(with_steps_replaced(apart.outputs, lambda *_: None, same))
        return replace(apart, inputs=apart.inputs[: len(inputs)], outputs=terms, programs={})
    key = tuple(inputs), tuple(outputs), tuple(functions)
    # With nothing to vary, a ReferenceFunction is called, and no tape could repeat that.
    if inputs and _is_worth_keeping(key, cells):
        model = kept(
            key,
            cells,
            TracingReader,
            lambda reader: _KeptModel.traced(reader, functions, inputs, outputs),
            lambda before: before.renewed(cells, functions),
        )
        compiled, results = model.compiled(), model.state.current(model.results)
    else:
        compiled, results = _evaluated(cells, functions, inputs, outputs)
    if compiled.calling_vba and not compiled.iterated:
        _check_vba(cells, compiled.calling_vba, dict(zip(compiled.formulas, results, strict=True)))
    for cell, term in zip(outputs, compiled.outputs, strict=True):
        tolerance = _AFTER_ITERATION if compiled.iterated else _OF_VBA if compiled.calling_vba else _AGREEMENT
        _check_against_host(cells, cell, term, zip(compiled.formulas, results, strict=True), tolerance)
    return compiled


def _is_worth_keeping(key: Hashable, cells: CellReader) -> bool:
    """Whether to make a tape. For a workbook that we calculate ourselves, only from the second time.

    A tape takes time, and as much memory as the model, and most such models are compiled once.
    """
    return not isinstance(cells, Evaluator) or next(_compilations(key)) > 0


@cached(64)
def _compilations(key: Hashable) -> Iterator[int]:
    return count()


@dataclass(frozen=True)
class _KeptModel:
    """Compiled cells in the terms of their tape, with what those stand for now."""

    on_tape: CompiledCells
    results: tuple[Term, ...]
    """The result of each of the compiled formulas."""
    state: TapeState
    written_in: tuple[Area, ...]
    """The first cell of each formula for which the host's value does not stand."""
    called: Mapping[str, Function | None]
    """The add-in's functions that were looked up, as `_pure` gives them."""

    @staticmethod
    def traced(
        reader: TracingReader, functions: Functions, inputs: Sequence[Cell], outputs: Sequence[Cell]
    ) -> "_KeptModel":
        looked_up = LazyTable(functions, functions.__getitem__)
        compiled, results = _evaluated(reader, looked_up, inputs, outputs)
        varying = filter(compiled.upstream.varies, compiled.upstream.formulas)
        written_in = tuple(
            formula.area if formula.entry is Entry.PLAIN else formula.area.first.area for formula in varying
        )
        called = {name: _pure(function) for name, function in looked_up.made.items()}
        return _KeptModel(compiled, results, TapeState.at_close(reader.tape), written_in, called)

    def renewed(self, cells: CellReader, functions: Functions) -> "_KeptModel | None":
        """The model with the numbers of a workbook of the same structure, or None if they alter its steps."""
        if any(_pure(functions[name]) is not function for name, function in self.called.items()):
            return None
        replayed = self.state.replayed(cells)
        # Only now that it has seen the values can Excel's reader tell that a formula has been made text.
        if replayed is None or not all(map(cells.formulas, self.written_in)):
            return None
        state, parameters_changed = replayed
        # Equal constants are merged, so other parameters may give a program other steps.
        on_tape = replace(self.on_tape, programs={}) if parameters_changed else self.on_tape
        return replace(self, on_tape=on_tape, state=state)

    def compiled(self) -> CompiledCells:
        inputs = cast(tuple[Symbol, ...], self.state.current(self.on_tape.inputs))
        return replace(self.on_tape, inputs=inputs, outputs=self.state.current(self.on_tape.outputs))


def _pure(function: Function | ReferenceFunction) -> Function | None:
    """None for a ReferenceFunction, which is made anew for each calculation and never called from a model."""
    return function if isinstance(function, Function) else None


def _evaluated(
    cells: CellReader, functions: Functions, inputs: Sequence[Cell], outputs: Sequence[Cell]
) -> tuple[CompiledCells, tuple[Term, ...]]:
    """The cells compiled from their formulas, and the result of each formula that varies."""
    output_areas = [cell.area for cell in outputs]
    precedents = Precedents(cells, inputs).follow(output_areas)
    mentioned = len(precedents.areas)
    cells.expect([*precedents.areas, *(cell.area for cell in inputs)])
    symbols = {
        cell: cells.variable(cell)
        if isinstance(cells, TracingReader)
        else Symbol(single(cells.values(cell.area)))
        for cell in inputs
    }
    evaluator = Evaluator(cells, functions, given=symbols, recalculates=precedents.varies)
    terms = tuple(evaluator.run(evaluator.read_cell(cell)) for cell in outputs)
    varying = evaluator.varying()
    if len(precedents.areas) > mentioned:  # a reference roamed, and more was looked at than was used
        precedents = Precedents(cells, inputs).follow(output_areas)
    precedents.follow(evaluator.areas_read)
    unfollowed = {
        formula.area.first: call.name
        for formula, mentions in precedents.formulas.items()
        if formula not in varying
        for call in mentions.calls
        if (function := evaluator.function(call)) is None
        or (isinstance(function, VbaFunction) and not _can_follow(cells, functions, formula))
    }
    calling_vba = tuple(
        formula
        for formula, mentions in precedents.formulas.items()
        if mentions.calls and formula in varying
        if any(isinstance(evaluator.function(call), VbaFunction) for call in mentions.calls)
    )
    iterated = tuple(formula.area.first for formula in evaluator.settled)
    compiled = CompiledCells(
        tuple(symbols.values()), terms, tuple(varying), precedents, unfollowed, iterated, calling_vba
    )
    return compiled, tuple(varying.values())


def _can_follow(cells: CellReader, functions: Functions, formula: Formula) -> bool:
    """Whether a fixed formula can be worked out, which shows that its VBA reads only its arguments."""
    named = (name for name in functions if name in formula.text.upper())
    pure = {name: function for name in named if (function := _pure(functions[name]))}
    evaluator = Evaluator(cells, pure, recalculates=formula.__eq__)
    try:
        evaluator.run(evaluator.result(formula))
    except CannotEvaluate:
        return False
    return not evaluator.kept


def what_if(cells: CellReader, functions: Functions, changes: dict[Cell, float]) -> CellReader:
    """The workbook as it would be with these numbers typed in. Nothing is written."""
    given = {cell: constant(number) for cell, number in changes.items()}
    return Evaluator(cells, functions, given=given, recalculates=Precedents(cells, changes).varies)


def _magnitude(term: Term, depth: int = 4) -> float:
    """The size of the numbers that a term is a difference of, which sets how closely it can agree."""
    size = float(abs(trial(term).numbers).max())
    if depth and isinstance(term, Symbol) and term.operation in _OF_DIFFERENCES:
        return max(size, *(_magnitude(argument, depth - 1) for argument in term.arguments))
    return size


def _agrees(term: Term, theirs: Scalar, tolerance: float) -> bool:
    ours = trial(term).scalar()
    if isinstance(ours, float) and isinstance(theirs, float):
        return abs(ours - theirs) <= tolerance * _magnitude(term)
    return same_scalar(ours, theirs) or (isinstance(ours, ErrorValue) and isinstance(theirs, ErrorValue))


def _by_cell(varying: Iterable[tuple[Formula, Term]]) -> Iterator[tuple[Cell, Term]]:
    """Each formula's first cell, and its result there. Copies that were worked out whole share a column."""
    for term, pairs in groupby(varying, itemgetter(1)):
        for row, (formula, _) in enumerate(pairs):
            is_copy = term.shape and formula.area.size == 1
            yield (
                formula.area.first,
                trial(term).element(row % len(trial(term).numbers), 0) if is_copy else term,
            )


def _check_vba(cells: CellReader, formulas: Sequence[Formula], results: Mapping[Formula, Term]) -> None:
    """Raise InputError if a cell that calls VBA shows another value than ours, as after an unsaved edit."""
    for formula in filter(set(formulas).__contains__, results):  # so that the first to differ is named
        cell, term = formula.area.first, results[formula]
        ours, theirs = trial(term).scalar(), value_of(cells, cell)
        is_close = isinstance(ours, float) and isinstance(theirs, float) and abs(ours - theirs) < _AGREEMENT
        if not is_close and not _agrees(term, theirs, _OF_VBA):
            raise InputError(
                f"{cell} shows {as_text(theirs)[:30]}, but the saved VBA makes it {as_text(ours)[:30]}. "
                "Enable macros, save the workbook, and recalculate it (Ctrl+Alt+F9, or Ctrl+Shift+F9 in "
                "LibreOffice); if they still differ, write that function in cells."
            )


def _check_against_host(
    cells: CellReader, output: Cell, term: Term, varying: Iterable[tuple[Formula, Term]], tolerance: float
) -> None:
    if _agrees(term, value_of(cells, output), tolerance):
        return
    suspects = [*_by_cell(varying), (output, term)]
    cell, ours = next(
        (cell, ours) for cell, ours in suspects if not _agrees(ours, value_of(cells, cell), tolerance)
    )
    raise InputError(
        f"{cell} shows {as_text(value_of(cells, cell))[:30]}, but betasheet makes its formula "
        f"{as_text(trial(ours).scalar())[:30]}. Recalculate the workbook (Ctrl+Alt+F9, or "
        "Ctrl+Shift+F9 in LibreOffice); if they still differ, write that formula another way."
    )
