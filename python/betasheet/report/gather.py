"""Group a workbook's calls for the report.

Calls on one problem make a ReportedProblem, and those by one method with the same options a MethodRun.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from betasheet.errors import UNFORESEEN, BetasheetError
from betasheet.formula.address import Area
from betasheet.reliability.model import MODEL_OPTIONS, Model, read_model
from betasheet.report import wording
from betasheet.report.parts import LEVELS, Level, Message
from betasheet.sheet.call import Call
from betasheet.sheet.declaration import Declaration
from betasheet.sheet.output import OutputValue
from betasheet.workbook.catalogue import CATALOGUE
from betasheet.workbook.summary import CallResult

POINTS, ANSWERS = "REL_PEM_POINTS", "REL_PEM_RESULTS"
DESIGN, SWEEP, SYSTEM = "REL_DESIGN", "REL_SWEEP", "REL_SYSTEM"
_OF_THE_PROBLEM = ("g", "variables", "correlation", "output", "options")
_NOT_OF_THE_METHOD = {*MODEL_OPTIONS, "target"}


def options_of(call: Call) -> dict[str, Any]:
    """A call's options, or none if they cannot be read, which the call's status says."""
    try:
        return dict(call.options)
    except BetasheetError:
        return {}


def _method_options(call: Call) -> dict[str, Any]:
    return {key: value for key, value in options_of(call).items() if key not in _NOT_OF_THE_METHOD}


def _option_text(value: float | str | bool) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return wording.given(value)


def messages_of(results: Iterable[CallResult]) -> list[Message]:
    """Each error and warning once, with the functions and cells that have it."""
    found: defaultdict[tuple[Level, str], list[CallResult]] = defaultdict(list)
    for result in results:
        if result.status.error:
            found["error", result.status.error].append(result)
        for warning in result.status.warnings:
            found["warning", warning].append(result)
    messages = [
        Message(
            level,
            text,
            f"{', '.join(dict.fromkeys(each.function for each in having))} in "
            f"{wording.cells(each.cell for each in having)}",
        )
        for (level, text), having in found.items()
    ]
    return sorted(messages, key=lambda message: LEVELS.index(message.level))


def worst(messages: Iterable[Message]) -> Level:
    """The worst level among the messages, or "ok" if there are none."""
    return min((message.level for message in messages), key=LEVELS.index, default="ok")


@dataclass(frozen=True)
class CallGroup:
    """Calls that the report tells of together."""

    results: Sequence[CallResult]

    @property
    def level(self) -> Level:
        return worst(messages_of(self.results))

    @property
    def notes(self) -> list[str]:
        """The calls' notes, each once, without advice on how to write the formula."""
        notes = (wording.for_a_checker(note) for result in self.results for note in result.status.notes)
        return list(dict.fromkeys(filter(None, notes)))

    @property
    def cells(self) -> str:
        """The addresses of the calling cells, as words for a reader."""
        return wording.cells(result.cell for result in self.results)


@dataclass(frozen=True)
class MethodRun(CallGroup):
    """The calls of one function on one problem with the same options. `call` is the first of them."""

    call: Call

    @property
    def function(self) -> str:
        return self.call.function.name

    @property
    def own_options(self) -> str:
        """The options that set the method and not the problem, as text such as "seed=7; strict=yes"."""
        return "; ".join(f"{key}={_option_text(value)}" for key, value in _method_options(self.call).items())

    @property
    def is_solved(self) -> bool:
        return any(result.findings for result in self.results)

    @property
    def result(self) -> object:
        """The method's own result, or None if there is none."""
        return next((each.findings.result for each in self.results if each.findings), None)

    @property
    def ci(self) -> Sequence[float]:
        """The 95% limits of pf if it is sampled, and otherwise nothing."""
        return next((each.findings.ci for each in self.results if each.findings), ())

    @property
    def exactness(self) -> int:
        """The method's rank: sampling, then SORM, then FORM, then those that know only moments."""
        return 3 if self.ci else {"REL_SORM": 2, "REL_FORM": 1}.get(self.function, 0)

    @cached_property
    def values(self) -> dict[str, OutputValue]:
        """Every output of the calls' solves, asked for or not, by keyword and in the declared order."""
        found = {}
        solves = [result.findings for result in self.results if result.findings]
        for keyword, output in {**self.call.function.outputs, **method_of(self.call).outputs}.items():
            if findings := next((each for each in solves if keyword in each), None):
                with suppress(BetasheetError):  # this problem has no such result
                    value = findings.value(keyword, output, undefined=None if self.function == SWEEP else "")
                    if any(item != "" for row in value.rows for item in row):
                        found[keyword] = value
        return found

    @property
    def by_variable(self) -> list[OutputValue]:
        """The outputs that have a number for each variable."""
        solves = [each.findings for each in self.results if each.findings]
        return [value for key, value in self.values.items() if any(s.is_by_variable(key) for s in solves)]

    def number(self, keyword: str) -> float | None:
        """An output that is one number, or None if there is no such result."""
        item = self.values[keyword].rows[0][0] if keyword in self.values else None
        return item if isinstance(item, float) else None

    def shown(self, keyword: str) -> str:
        """An output that is one value, in words. Empty if there is no such result."""
        return str(self.values.get(keyword, ""))


@dataclass(frozen=True)
class ReportedProblem:
    """The runs of every method on one problem, which make one section of the report."""

    runs: Sequence[MethodRun]

    @property
    def call(self) -> Call:
        return self.runs[0].call

    @cached_property
    def model(self) -> Model | None:
        return model_of(self.call)

    @property
    def results(self) -> list[CallResult]:
        return [result for run in self.runs for result in run.results]

    @property
    def is_external(self) -> bool:
        """Whether g is worked out by another program, so that the calls have no limit state."""
        return "g" not in self.call.arguments

    @property
    def direct(self) -> list[MethodRun]:
        """The runs on the workbook as it is, as against on trial values of a cell."""
        return [run for run in self.runs if run.function not in (DESIGN, SWEEP, POINTS)]

    @property
    def most_exact(self) -> MethodRun:
        """The direct run to quote: the most exact of those with an index and, if possible, no warning."""
        return max(self.direct, key=lambda run: ("beta" in run.values, run.level == "ok", run.exactness))

    def by(self, *functions: str) -> list[MethodRun]:
        """The runs of the worksheet functions with these names."""
        return [run for run in self.runs if run.function in functions]


def method_of(call: Call) -> Declaration:
    """The function that solves a call's problem: the one that a design or a sweep tries, or else its own."""
    if "method" not in call.function.options:
        return call.function
    return CATALOGUE[f"REL_{options_of(call).get('method', 'form')}".upper()]


def model_of(call: Call) -> Model | None:
    """The model of a call, or None if it has no g or cannot be read."""
    if "g" not in call.arguments:
        return None
    try:
        return read_model(call, several=method_of(call).takes_several_limit_states)
    except (BetasheetError, *UNFORESEEN):
        return None  # the call met the same, and its status says so


def is_analysis(result: CallResult) -> bool:
    """Whether a call is of a reliability function.

    A study is not: it may take a table of variables too, but has none of a method's outputs.
    """
    if result.call is None:
        return False
    return result.function in (POINTS, ANSWERS) or {"g", "variables"} <= result.call.arguments.keys()


def ranges_given(results: Iterable[CallResult], argument: str) -> set[Area]:
    """The ranges that the calls give for the argument of that name."""
    given = (result.call.arguments.get(argument) for result in results if result.call)
    return {each for each in given if isinstance(each, Area)}


def gather(results: Iterable[CallResult]) -> list[ReportedProblem]:
    """The problems that the calls are on, in the order of their cells.

    Those that are only designed, swept or listed as runs to make come last.
    """
    calls = [(result.call, result) for result in results if result.call and is_analysis(result)]
    answered = {
        _runs_key(call): _problem_key(call)
        for function in ("REL_PEM", ANSWERS)
        for call, _ in calls
        if call.function.name == function
    }
    problems: defaultdict[Hashable, dict[Hashable, tuple[list[CallResult], Call]]] = defaultdict(dict)
    for call, result in calls:
        key = _problem_key(call)
        if call.function.name == POINTS:
            key = answered.get(_runs_key(call), key)
        own = {name: given for name, given in call.arguments.items() if name not in _OF_THE_PROBLEM}
        method = (call.function.name, repr(own), frozenset(_method_options(call).items()))
        problems[key].setdefault(method, ([], call))[0].append(result)
    analyses = [
        ReportedProblem(
            sorted((MethodRun(*run) for run in runs.values()), key=lambda run: run.function == POINTS)
        )
        for runs in problems.values()
    ]
    return sorted(analyses, key=lambda analysis: not analysis.direct)


def _problem_key(call: Call) -> Hashable:
    if model := model_of(call):
        return model.problems, model.table.rows, options_of(call).get("type", "series")
    options = options_of(call)
    criterion = options.get("limit", 0.0), options.get("fail", "below")
    return call.identity("g", "results"), _runs_key(call), criterion


def _runs_key(call: Call) -> Hashable:
    options = options_of(call)
    spread = options.get("correlation", "normal"), bool(options.get("skew"))
    return call.identity("variables", "correlation"), spread
