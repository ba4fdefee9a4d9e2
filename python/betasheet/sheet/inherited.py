"""The warnings of the models and analyses whose results a call reads, which become its own.

The formulas between those functions and the call are worked out again, so one in a branch that is not taken
is passed over.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

from betasheet.formula.address import Area
from betasheet.formula.attempt import FormulaAttempt
from betasheet.formula.evaluator import Evaluator
from betasheet.formula.expression import Expression
from betasheet.formula.function import ReferenceFunction
from betasheet.formula.kept import upstream_of
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import Precedents, mentions
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.syntax import ArrayLiteral, Literal, Name, Node, descendants
from betasheet.formula.syntax import Call as CallNode
from betasheet.sheet.call import Call
from betasheet.sheet.model_listener import ModelListener, leading_from_models, small

_NOT_DATA = ("g", "stored", "output", "options")
# Tables and results are checked as they are read, and trial values replace what a changed cell holds.
_NOT_NUMBERS = frozenset(
    {*_NOT_DATA, "variables", "correlation", "change", "change2", "strengths", "results"}
)
_TESTS = ("REL_FIT", "values")


def inherited_warnings(call: Call) -> list[str]:
    """The warnings of the model functions behind a call's arguments, and of saved values that may be stale.

    g is left to the reliability functions, as the variables decide which of its branches are taken.
    """
    stale = call.calculation.stale_warnings(call.caller, call.arguments.values())
    behind = warnings_behind(call, call.arguments.keys() - _NOT_DATA)
    return list(dict.fromkeys([*stale, *behind, *empty_links(call)]))


def empty_links(call: Call) -> list[str]:
    """Warnings that an argument or an option is 0 only because a cell that it links to is empty."""
    if call.on_behalf_of:  # a design or a sweep looks once, for all its trials
        return []
    names = [
        name
        for name, given in call.arguments.items()
        if name not in _NOT_NUMBERS
        and (call.function.name, name) != _TESTS
        and (call.cells.formulas(given) if isinstance(given, Area) else given == [[0]])
    ]
    for key, value in call.options.items():
        is_zero = "0" in value.replace(" ", "").split("|") if isinstance(value, str) else value == 0
        if is_zero and key != "seed" and value is not False:
            names += ["options"] if _may_read_cells(call) else []
            break
    if not names:
        return []
    from betasheet.sheet.empty_links import empty_link_warnings

    return [warning for name in names for warning in empty_link_warnings(call, name)]


def _may_read_cells(call: Call) -> bool:
    """Whether the options may come from a formula, as against being typed."""
    given, cell = call.arguments["options"], call.caller.first
    if isinstance(given, Area):
        return bool(call.cells.formulas(given))
    formula = cell.sheet in call.cells.sheet_names() and call.cells.formulas(cell.area).get(cell)
    return bool(formula and any(mark in formula.text.upper() for mark in ("&", "CONCAT", "TEXTJOIN")))


def warnings_behind(call: Call, names: Collection[str]) -> list[str]:
    """The warnings of the models and analyses behind the arguments that have these names."""
    return list(dict.fromkeys(warning for each in _listened(call, names) for warning in each.warnings))


def results_behind(call: Call, function: str) -> list[Any]:
    """What the calls of a function behind a call's arguments found. The search is that for their warnings."""
    heard = _listened(call, call.arguments.keys() - _NOT_DATA)
    return [result for each in heard for (name, _), result in each.results.items() if name == function]


def data_upstream(call: Call) -> Precedents:
    """All that a call's ranges read, apart from g's. It is one object while their formulas stay the same."""
    return _upstream(call, _ranges(call, call.arguments.keys() - _NOT_DATA))


def _ranges(call: Call, names: Collection[str]) -> tuple[Area, ...]:
    return tuple([each for name, each in call.arguments.items() if name in names and isinstance(each, Area)])


def _upstream(call: Call, areas: tuple[Area, ...]) -> Precedents:
    return call.calculation.once(
        (upstream_of, call.identity(), areas), lambda: upstream_of(call.cells, areas)
    )


def _listened(call: Call, names: Collection[str]) -> list[ModelListener]:
    """Listeners that have heard the models and analyses behind the arguments that have these names."""
    areas = _ranges(call, names)

    def behind_ranges() -> list[ModelListener]:
        upstream = _upstream(call, areas)
        leading = leading_from_models(call, upstream)
        if leading is None:
            return []
        call.cells.expect(small(upstream.areas))
        listener = ModelListener(call)
        listener.read(areas, leading)
        return [listener]

    found = call.calculation.once((warnings_behind, call.identity(), areas), behind_ranges)
    return [*found, *_behind_expressions(call, names)]


def _with_bindings(node: Node, bound: Sequence[tuple[Name, Node]]) -> Node:
    """A part of a formula, inside a LET for each of the formula's own names that it needs."""
    for name, meaning in reversed(bound):
        if any(
            isinstance(part, Name) and part.name.lower() == name.name.lower() for part in descendants(node)
        ):
            node = CallNode("LET", (name, meaning, node))
    return node


def _behind_expressions(call: Call, names: Collection[str]) -> list[ModelListener]:
    """What is heard behind arguments such as `K1*500`, which arrive as bare values."""
    positions = [
        position
        for position, (name, argument) in enumerate(call.arguments.items())
        if isinstance(argument, list) and name in names
    ]
    cell = call.caller.first
    if not positions or cell.sheet not in call.cells.sheet_names():  # a host may not know the caller
        return []
    formula = call.cells.formulas(cell.area).get(cell)
    if formula is None:
        return []
    mentioned = mentions(formula, Locator.of(call.cells))
    own = [each for each in mentioned.calls if each.name == (call.on_behalf_of or call.function.name)]

    bound = [
        (name, meaning)
        for each in mentioned.calls
        if each.name == "LET"
        for name, meaning in zip(each.arguments[::2], each.arguments[1::2], strict=False)
        if isinstance(name, Name)
    ]

    def analyses_in(*nodes: Node) -> set[str]:
        parts = (part for node in nodes for part in descendants(_with_bindings(node, bound)))
        names = {part.name for part in parts if isinstance(part, CallNode)}
        return {name for name in names if isinstance(call.calculation.functions.get(name), ReferenceFunction)}

    def is_followed(name: str) -> bool:
        # Where the formula calls this function twice, an analysis that takes another could lead back here.
        inner = (node for each in mentioned.calls if each.name == name for node in each.arguments)
        return name in call.calculation.functions_that_warn and (len(own) == 1 or not analyses_in(*inner))

    nodes = [
        _with_bindings(node, bound)
        for each in own
        for position, node in enumerate(each.arguments)
        if position in positions
        and not isinstance(node, Literal | ArrayLiteral)
        and all(map(is_followed, analyses_in(node)))
    ]
    if not nodes:
        return []
    listener = ModelListener(call)
    leading = leading_from_models(call, Precedents(call.cells).follow(mentioned.areas))
    evaluator = Evaluator(call.cells, listener.functions, recalculates=leading or (lambda _: False))
    _, site = evaluator.locator.shared_tree(formula)
    expression = Expression(FormulaAttempt(evaluator, formula.entry), site, True)
    for node in nodes:
        with suppress(CannotEvaluate, Unsupported):
            evaluator.run(expression.value(node))
    return [listener]
