"""One reliability function, called on the workbook as it would be with other numbers typed in."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from betasheet.errors import InputError, NoSolution
from betasheet.formula.address import Cell
from betasheet.formula.compiler import what_if
from betasheet.formula.reader import CellReader
from betasheet.formula.recording import Recording
from betasheet.formula.scalars import Scalar, as_text
from betasheet.reliability.functions.common import COMMON_OPTIONS, PARAMETERS, limit_warnings
from betasheet.reliability.held.checks import CHANGES
from betasheet.reliability.held.probe import Probe
from betasheet.reliability.model import Model, criterion, read_model
from betasheet.reliability.trials.change import MODEL_ARGUMENTS, change_status, read_change
from betasheet.reliability.trials.cut_formulas import cut_formula_warnings
from betasheet.reliability.trials.replay import replayed
from betasheet.reliability.trials.rewritten_evidence import rewrites_evidence
from betasheet.reliability.trials.typed_twice import typed_twice_warnings
from betasheet.sheet.answer import Answer, Status
from betasheet.sheet.call import Call
from betasheet.sheet.declaration import Option, Parameter
from betasheet.sheet.function import WorksheetFunction
from betasheet.sheet.output import Output
from betasheet.sheet.presenting import STATUS_OUTPUTS
from betasheet.sheet.tables.options import Choice
from betasheet.work import spend

Methods = Mapping[str, WorksheetFunction]
Point = tuple[float, ...]
"""A value for each cell that is changed."""

FIRST_PARAMETERS = (
    *PARAMETERS[:2],
    replace(PARAMETERS[2], help="A square range of correlations. Left empty, variables are independent."),
    Parameter(
        "change", "An input cell: a dimension, or one that a mean or SD comes from. It is not written."
    ),
)
_OWN_OPTIONS = ("method", "min", "max", "step")
# The work of reading and compiling a model again, for the budget.
_READING, _A_RANGE = 400_000, 30_000


class _ForTheMethod(Choice):
    """An option that is left as it is typed, for the chosen method to read."""

    def read(self, value: Scalar) -> str:
        return as_text(value)


def by_keyword(functions: Iterable[WorksheetFunction]) -> Methods:
    """The functions by the word that `method=` takes for each, such as "form" for REL_FORM."""
    return {function.name.removeprefix("REL_").lower(): function for function in functions}


def trial_options(methods: Methods) -> dict[str, Option]:
    """The options of a design or sweep: `method`, and every option that some method has."""
    options = {"method": Option(Choice(*methods), "The method for each trial: form by default.")}
    for key in {key: None for method in methods.values() for key in method.options}:
        owners = ", ".join(method.name for method in methods.values() if key in method.options)
        options[key] = COMMON_OPTIONS.get(key) or Option(_ForTheMethod(), f"As in {owners}.")
    return options


def method_outputs(methods: Methods, leaving_out: Sequence[str] = ()) -> dict[str, Output]:
    """Every output that some method has, with help that says which methods have it."""
    outputs = {}
    for key in {key: None for method in methods.values() for key in method.outputs}:
        owners = [word for word, method in methods.items() if key in method.outputs]
        which = "the method" if len(owners) == len(methods) else f"method={', '.join(owners)}"
        borrowed = replace(methods[owners[0]].outputs[key], help=f"As {which} gives it.")
        outputs[key] = STATUS_OUTPUTS.get(key, borrowed)
    return {key: output for key, output in outputs.items() if key not in leaving_out}


@dataclass(frozen=True)
class _TrialCall(Call):
    withheld: tuple[str, ...] = ()

    @cached_property
    def options(self) -> Mapping[str, float | int | str | bool]:
        return {key: value for key, value in self.read_options().items() if key not in self.withheld}


class Trials:
    """The calls that a design or sweep makes to its method, each with trial values in the changed cells.

    `cells` are those cells, `present` their values now, and `method` the reliability function.
    """

    def __init__(self, call: Call, methods: Methods, *changes: str, strict: bool = True) -> None:
        """Read the cells to change from the arguments that `changes` name, and choose the method.

        With `strict` false, the option of that name is kept from the trials and left to the caller.
        """
        self._call = call
        self.cells, self.present = zip(*(read_change(call, name) for name in changes), strict=True)
        if len(set(self.cells)) < len(self.cells):
            raise InputError(f"change and change2 are both {self.cells[0]}. Give two different cells.")
        method = methods[str(call.options.get("method", "form"))]
        own = {key: option for key, option in call.function.options.items() if key in _OWN_OPTIONS}
        self.method = replace(method, options={**method.options, **own})
        self._withheld = _OWN_OPTIONS if strict else (*_OWN_OPTIONS, "strict")
        replace(call, function=self.method).read_options()
        self._identity = (call.identity(*MODEL_ARGUMENTS), self.cells)
        self._recording = call.calculation.once((Recording, self._identity), lambda: Recording(call.cells))
        self._several = method.takes_several_limit_states

    def replayed(self, key: Hashable, work_out: Callable[[], Answer]) -> Answer:
        """The answer of `work_out`, or the last one for the same call if all that it read is unchanged.

        `key` holds what the caller has read for itself, and not through these trials.
        """
        call = self._call
        whole = (call.function.name, repr(call.arguments), repr(call.options), call.output, self.present, key)
        stale = call.calculation.stale_warnings(call.caller, call.arguments.values())
        return replayed((whole, *stale, call.calculation.budget), self._recording, work_out)

    def require_output(self, output: str | None) -> str:
        """The keyword as given. It raises an InputError if the method has no such output."""
        if output is None or output not in self.method.outputs:
            raise InputError(f"{self.method.name} has no output {output}. Choose another with method=.")
        return output

    def model_warnings(self) -> Sequence[str]:
        """The model's warnings at the present values, or none if it cannot be read."""
        model = self._model(self.present)
        return model.warnings if model else ()

    def wrong_side(self) -> Sequence[str]:
        """The model's notes that suspect a forgotten `fail=above`, at the present values."""
        model = self._model(self.present)
        return model.wrong_side if model else ()

    def limit_warnings(self) -> Sequence[str]:
        """A warning if the limit does not suit g at the present values."""
        model = self._model(self.present)
        return limit_warnings(self._trial(self.present), model) if model else ()

    def place(self, point: Point) -> str:
        """A point in words for a message, such as "B2 = 1.5, B3 = 20"."""
        return ", ".join(
            f"{cell.address} = {value:.6g}" for cell, value in zip(self.cells, point, strict=True)
        )

    def answer(self, point: Point, output: str, repeats: int = 1) -> Answer:
        """The method's answer at a point. Bad input or no solution gives a failed answer, and is not raised.

        `repeats` is how many such trials must fit in the budget.
        """
        try:
            return self.method.answer(self._trial(point, output, repeats))
        except (InputError, NoSolution) as error:
            return Answer.failure(error, output)

    def status_of_changes(self, axes: Sequence[Sequence[float]] = (), *, is_design: bool = False) -> Status:
        """The criterion of failure, with the warnings and notes about the cells that are changed.

        `axes` are the values that each will take, if those are known.
        """
        each = [change_status(self._call, self._recording, cell) for cell in self.cells]
        warnings = [warning for status in each for warning in status.warnings]
        model = self._model(self.present)
        if model:
            warnings += self._rewritten_evidence(model, is_design)
        if model and self._call.options.get("fixed") != "ok":
            warnings += self._lost_effects(model, axes)
        return Status(criterion(self._call.options), warnings, [n for status in each for n in status.notes])

    def _lost_effects(self, model: Model, axes: Sequence[Sequence[float]]) -> Iterator[str]:
        """Warnings that a changed cell does not move all that it stands for in g."""
        cells = model.standing_in or self._workbook_at(self.present)
        probe = Probe(cells, self._call.calculation.functions, model.limit_states, model.problem.joint)
        for axis, (cell, present) in enumerate(zip(self.cells, self.present, strict=True)):
            yield from self._cut_formulas(model, axis, axes[axis] if axes else ())
            yield from typed_twice_warnings(probe, cell, present, self.cells)

    def _cut_formulas(self, model: Model, axis: int, values: Sequence[float]) -> Iterator[str]:
        ends = (min(values), max(values)) if values else ()
        points = [
            (*self.present[:axis], value, *self.present[axis + 1 :])
            for value in (*_around(self.present[axis]), *ends)
        ]
        return cut_formula_warnings(self._recording, model, self.cells[axis], points, self._workbook_at)

    def _rewritten_evidence(self, model: Model, is_design: bool) -> Iterator[str]:
        """A warning for each cell that alters what was observed. A sweep may well try other prior means."""
        if not model.observed:
            return
        for axis, (cell, present) in enumerate(zip(self.cells, self.present, strict=True)):
            points = ((*self.present[:axis], value, *self.present[axis + 1 :]) for value in _around(present))
            trials = filter(None, map(self._model, points))
            if any(rewrites_evidence(model, trial, by_means=is_design) for trial in trials):
                yield (
                    f"Changing {cell} also changes the prediction of an observed row, as if each trial "
                    "had been what was observed. Give the prediction its own cell, with the value as built."
                )

    def require_effect(self, axes: Sequence[Sequence[float]]) -> None:
        """Raise an InputError unless each changed cell is an input that alters the problem.

        A cell is tried at its values in `axes`, and at others around its present one.
        """
        for axis, (cell, present) in enumerate(zip(self.cells, self.present, strict=True)):
            values = [*axes[axis], present, *_around(present)]
            others = [(value,) for value in axes[1 - axis]] if len(axes) > 1 else [()]
            lines = ([(*other[:axis], value, *other[axis:]) for value in values] for other in others)
            if not any(self._alters(line) for line in lines):
                model = self._model((*others[0][:axis], present, *others[0][axis:]))
                cut = model and next(self._cut_formulas(model, axis, axes[axis]), None)
                raise InputError(
                    f"Changing {cell} affects nothing. {cut}" if cut else _why_no_effect(cell, model)
                )
            if self._recording.formulas(cell.area):
                self._refuse_result(cell)

    def _workbook_at(self, point: Point) -> CellReader:
        """The workbook with a point's values typed in.

        They go in one at a time, so that a row of a sweep shares what depends on the first alone.
        """
        if not point:
            return self._recording
        calculation, change = self._call.calculation, {self.cells[len(point) - 1]: point[-1]}
        return calculation.once(
            (what_if, self._identity, point),
            lambda: Recording(
                what_if(self._workbook_at(point[:-1]), calculation.functions, change), self._recording.locator
            ),
        )

    def _trial(self, point: Point, output: str = "", repeats: int = 1) -> Call:
        spend(self._work_to_read)
        return self._call_at(point, output, repeats)

    @cached_property
    def _work_to_read(self) -> int:
        """The work of reading and compiling the model for one trial."""
        try:
            compiled = read_model(self._call_at(self.present), several=self._several).limit_states.compiled
        except InputError:
            compiled = None
        return _READING + (_A_RANGE * len(compiled.upstream.areas) if compiled else 0)

    def _call_at(self, point: Point, output: str = "", repeats: int = 1) -> Call:
        call, cells = self._call, self._workbook_at(point)
        arguments = {name: call.arguments.get(name) for name in (*MODEL_ARGUMENTS, *CHANGES)}
        arguments["output"] = [[output]]
        owner = call.function.name
        return _TrialCall(
            self.method, arguments, cells, call.calculation, call.caller, repeats, owner, self._withheld
        )

    def _model(self, point: Point) -> Model | None:
        try:
            return read_model(self._trial(point), several=self._several)
        except InputError:
            return None

    def _alters(self, points: Sequence[Point]) -> bool:
        seen = []
        for point in dict.fromkeys(points):
            if model := self._model(point):
                seen.append((_essence(model), self._trial(point).options))
                if seen[-1] != seen[0]:
                    return True
        return len(seen) < 2  # there is nothing to compare, and each trial will say why

    def _refuse_result(self, cell: Cell) -> None:
        """Raise an InputError if the cell is worked out from the variables.

        A number in place of its formula would take away their spread.
        """
        model = self._model(())
        compiled = model and model.limit_states.compiled
        if compiled and any(formula.area.holds(cell) for formula in compiled.formulas):
            raise InputError(f"{cell} is worked out from the variables, so it is not an input to change.")


def _around(present: float) -> tuple[float, ...]:
    """Values at which to see what a cell affects."""
    return 1.25 * present or 1.0, present / 10, 10 * present


def _essence(model: Model) -> Hashable:
    """What the results depend on, which leaves out any variable that g does not use."""
    roles = tuple(row.role for row in model.table.rows if row.name in model.limit_states.used)
    evidence = model.observed and (model.observed.evidence.observations, model.observed.evidence.predict)
    return tuple(problem.g for problem in model.problems), roles, model.problem.joint.correlation, evidence


def _why_no_effect(cell: Cell, model: Model | None) -> str:
    for row in model.table.rows if model else ():
        tie = model and model.limit_states.ties.get(row.name)
        if cell in (row.x_cell, *(tie.cells if tie else ())) and cell != row.mean_cell:
            if model and row.name not in model.problem.joint.names:
                return (
                    f"{cell} is found for each sample by the row {row.name}, so it is not an input to change."
                )
            instead = f"its Mean, in {row.mean_cell}" if row.mean_cell else "one of its parameters"
            return f"{cell} is only the trial value of {row.name}, so it affects nothing. Change {instead}."
    return f"Changing {cell} affects nothing: neither g, the variables nor the options depend on it."
