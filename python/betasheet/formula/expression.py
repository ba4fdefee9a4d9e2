"""Evaluate one formula.

Every method is a generator that yields the formulas it waits for. The evaluator works those out on a
stack of its own, so a chain of any length needs no recursion.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from betasheet.formula import arrays
from betasheet.formula.address import Area, Cell
from betasheet.formula.attempt import FormulaAttempt
from betasheet.formula.false_circles import READ_IN_PART, reach_of, without_unused_cells
from betasheet.formula.function import Argument, Function, ReferenceFunction, Takes
from betasheet.formula.library import BUILT_IN
from betasheet.formula.locator import Site
from betasheet.formula.operands import Choice, Closure, Operand, Shortlist, Steps, at_once
from betasheet.formula.precedents import is_function
from betasheet.formula.reader import Entry
from betasheet.formula.refusals import Unsupported
from betasheet.formula.scalars import ErrorValue
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.syntax import (
    AS_LAMBDA,
    INVOKE,
    ArrayLiteral,
    Call,
    ExternalReference,
    Group,
    Literal,
    Name,
    Node,
    Omitted,
    OperatorChain,
    Reference,
    TableReference,
    with_last_operator,
)
from betasheet.formula.values import OMITTED, Value, array, constant
from betasheet.formula.windows import Window, call_on_resizing, with_lost_references

_MOST_BRANCHES = 1_000
_VARYING_SIZE = (
    "has an array whose size depends on the variables, as FILTER or UNIQUE gives; pass it to a function "
    "that makes one value of it, such as SUM, MIN or INDEX"
)


@dataclass(frozen=True, slots=True)
class Expression:
    """The context in which a part of a formula is evaluated, with the methods that evaluate it."""

    attempt: FormulaAttempt
    site: Site
    array_mode: bool
    """Whether a range, where one value is wanted, gives all its cells.

    Otherwise it gives its cell in the formula's row or column.
    """
    bindings: Mapping[str, Operand] = field(default_factory=dict)
    """What the names given by LET and LAMBDA stand for, by name in lower case."""

    def in_mode(self, array_mode: bool) -> "Expression":
        if array_mode == self.array_mode:
            return self
        return Expression(self.attempt, self.site, array_mode, self.bindings)

    def whole_formula(self, node: Node) -> Steps[Term]:
        """The result of a formula's whole tree, as its cells take it."""
        operand = yield from self.operand(with_last_operator(node))
        if isinstance(operand, Choice):
            return (yield from self._one_term(operand, self._shown))
        return (yield from self._shown(operand))

    def value(self, node: Node) -> Steps[Term]:
        """Evaluate a node for a place that takes one value; see `as_value`."""
        return (yield from self.as_value((yield from self.operand(node))))

    def across(self, choice: Choice, work: Callable[[Operand], Steps[Operand]]) -> Steps[Term | Choice]:
        """Apply `work` to each branch of a choice, and make one term of the results if possible."""
        results = []
        for branch in choice.branches:
            results.append((yield from self.for_each(branch, work)))
        return replace(choice, branches=tuple(results)).settled()

    def for_each(self, operand: Operand, work: Callable[[Operand], Steps[Operand]]) -> Steps[Operand]:
        """Apply `work` to the operand or, if it is a Choice, to each of its branches."""
        return self.across(operand, work) if isinstance(operand, Choice) else work(operand)

    def _one_term(self, choice: Choice, read: Callable[[Operand], Steps[Term]]) -> Steps[Term]:
        result = yield from self.across(choice, read)
        if isinstance(result, Choice):
            raise Unsupported(
                f"lets the variables choose, with {choice.name}, between arrays of different sizes"
            )
        return result

    def _shown(self, operand: Operand) -> Steps[Term]:
        """The operand as the formula's own cells take it, which depends on how it was entered."""
        if isinstance(operand, Closure):
            return constant(ErrorValue.CALC)
        if isinstance(operand, Shortlist) and self.site.area.size == 1:
            from betasheet.formula import shortlists  # few workbooks have any

            cell = shortlists.first_cell(operand)
            if self.attempt.entry is Entry.SPILL:
                cell = shortlists.if_only_cell(operand, cell)
            return self.own(cell)
        term = yield from self.as_value(operand)
        if self.attempt.entry is Entry.PLAIN or term.shape == (1, 1):
            return arrays.element(term)
        area = self.site.area
        return arrays.filling(term, area.height, area.width) if self.attempt.entry is Entry.ARRAY else term

    def operand(self, node: Node) -> Steps[Operand]:
        """The node's value or, where it is a reference, that reference."""
        locator = self.attempt.evaluator.locator
        match node:
            case Reference():
                areas = locator.areas(node, self.site)
                return areas[0] if len(areas) == 1 else areas
            case OperatorChain():
                return (yield from self._chain(node))
            case Literal():
                return constant(node.value)
            case Call():
                return (yield from self._call(node))
            case Group():
                return (yield from self._group(node))
            case Name():
                return (yield from self._name(node))
            case Omitted():
                return OMITTED
            case ArrayLiteral():
                return array(node.rows)
            case TableReference():
                return locator.table_area(node, self.site) or constant(ErrorValue.VALUE)
            case ExternalReference():
                raise Unsupported(f"refers to another workbook ({node.text[-60:]})")

    def as_value(self, operand: Operand) -> Steps[Term]:
        """The operand read for a place that takes one value, or in array mode one for each element."""
        if isinstance(operand, Value | Symbol):
            return operand
        if isinstance(operand, Choice):
            return (yield from self._one_term(operand, self.as_value))
        if isinstance(operand, list):
            return constant(ErrorValue.VALUE)
        if isinstance(operand, Closure | Shortlist):
            return (yield from self.as_array(operand))
        if isinstance(operand, Window):
            if operand.largest != (1, 1) and not self.array_mode:
                raise Unsupported("takes one value from a range whose place depends on the variables")
            cells = yield from self.as_array(operand)
            return arrays.element(cells) if cells.shape == (1, 1) else cells
        if self.array_mode and operand.size > 1:
            return (yield from self.as_array(operand))
        cell = self.intersection(operand)
        if cell is None:
            return constant(ErrorValue.VALUE)
        self.attempt.areas_read.append(cell.area)
        return (yield from self.attempt.evaluator.read_cell(cell))

    def as_array(self, operand: Operand) -> Steps[Term]:
        """The operand read for a place that takes a whole range."""
        if isinstance(operand, Value | Symbol):
            return operand
        if isinstance(operand, Choice):
            return (yield from self._one_term(operand, self.as_array))
        if isinstance(operand, list):
            raise Unsupported("gives several separate ranges to a function that takes one")
        if isinstance(operand, Area):
            self.attempt.areas_read.append(operand)
            return (yield from self.attempt.evaluator.read_area(self.attempt.trimmed(operand)))
        if isinstance(operand, Closure):
            raise Unsupported("uses a LAMBDA as a value, without giving it its arguments")
        if isinstance(operand, Shortlist):
            raise Unsupported(_VARYING_SIZE)
        if operand.resizes:
            raise Unsupported("does arithmetic on a range whose size depends on the variables")
        return (yield from self._window(operand))

    def _window(self, window: Window) -> Steps[Term]:
        if window.guessed:
            table, barred = yield from self.attempt.evaluator.read_independent_part(window.reach)
            return self.own(window.taken_from(table, window.reach, barred))
        return self.own(window.taken_from((yield from reach_of(self, window)), window.reach))

    def intersection(self, area: Area) -> Cell | None:
        """The area's cell in the formula's own row or column (implicit intersection), if it has one."""
        own = self.site.area
        cell = Cell(
            area.sheet,
            area.top if area.top == area.bottom else own.top,
            area.left if area.left == area.right else own.left,
        )
        return cell if area.holds(cell) else None

    def own(self, term: Term) -> Term:
        """Mark a symbol as coming from this formula's cell, unless it has a cell already, and return it."""
        if isinstance(term, Symbol) and term.cell is None and self.site.area.sheet:
            term.cell = self.site.area.first
        return term

    def apply(self, name: str, *arguments: Term) -> Term:
        """Apply the built-in function of this name to terms."""
        return self.own(arrays.call(BUILT_IN[name], arguments))

    def _chain(self, node: OperatorChain) -> Steps[Operand]:
        if node.rest[0][0] in (":", " "):
            operands = [node.first, *(operand for _, operand in node.rest)]
            special_form = self.attempt.evaluator.special_forms[node.rest[0][0]]
            return (yield from special_form.evaluate(self, operands))
        result = yield from self.operand(node.first)
        for operator, operand in node.rest:
            result = yield from self.call(BUILT_IN[operator], [result, (yield from self.operand(operand))])
        return result

    def _group(self, node: Group) -> Steps[Operand]:
        if len(node.members) == 1:
            return (yield from self.operand(node.members[0]))
        union: list[Area] = []
        for member in node.members:
            operand = yield from self.operand(member)
            if not isinstance(operand, Area | list):
                raise Unsupported("has a comma inside parentheses that are not a function's")
            union.extend(operand if isinstance(operand, list) else [operand])
        return union

    def _name(self, node: Name) -> Steps[Operand]:
        if node.sheet is None and node.name.lower() in self.bindings:
            return self.bindings[node.name.lower()]
        if node.name.startswith(AS_LAMBDA):
            return Closure(None, Call(node.name.removeprefix(AS_LAMBDA).upper(), ()), self)
        names, key = self.attempt.names, (node, self.site.names_of)
        if key not in names:
            definition = self.attempt.evaluator.locator.definition(node, self.site)
            if definition is None:
                return constant(ErrorValue.NAME)
            names[key] = None
            names[key] = yield from Expression(self.attempt, definition[1], True).operand(definition[0])
        operand = names[key]
        if operand is None:
            raise Unsupported(f"uses the name {node.name}, whose definition is a circular reference")
        return operand

    def calls_a_name(self, node: Call) -> bool:
        """Whether a call is of a name, given by LET or defined, and not of a function."""
        name = node.as_name
        if name is None or (not node.qualified and is_function(node.name)):
            return False
        is_bound = name.sheet is None and name.name.lower() in self.bindings
        return is_bound or self.attempt.evaluator.locator.is_callable(name, self.site)

    def _call(self, node: Call) -> Steps[Operand]:
        evaluator = self.attempt.evaluator
        if node.as_name and not evaluator.is_add_in(node.name) and self.calls_a_name(node):
            node = Call(INVOKE, (node.as_name, *node.arguments))
        function = evaluator.function(node)
        if isinstance(function, ReferenceFunction):
            return (yield from self._analysis(function, node.arguments))
        if function is None and node.name in ("TODAY", "NOW"):
            raise Unsupported(f"calls {node.name}, whose value changes by itself; type the date instead")
        if function is None:
            unread = "" if node.qualified else evaluator.vba().unread
            why = f" ({unread})" if unread else ""
            raise Unsupported(f"calls {node.name}, a function that betasheet cannot follow{why}")
        if not function.accepts(len(node.arguments)):
            raise Unsupported(f"gives {node.name} the wrong number of arguments")
        if not isinstance(function, Function):
            return (yield from function.evaluate(self, node.arguments))
        operands = []
        for position, argument in enumerate(node.arguments):
            array_mode = self.array_mode or function.takes_at(position) is Takes.ARRAY
            operands.append((yield from self.in_mode(array_mode).operand(argument)))
        # Excel hands an add-in's function the whole of a range, never its cell in the formula's row.
        whole_ranges = self.array_mode or evaluator.is_add_in(node.name)
        return (yield from self.in_mode(whole_ranges).call(function, operands))

    def call(self, function: Function, operands: Sequence[Operand]) -> Steps[Operand]:
        """Apply a function to operands, reading each as a value or a range as the function takes it."""
        if function.takes == (Takes.RANGE,) and function.repeat:
            operands = [area for each in operands for area in (each if isinstance(each, list) else [each])]
        elif function.name in READ_IN_PART:
            operands = yield from without_unused_cells(self, function, operands)
        arguments: list[Term] = []
        resizing: dict[int, tuple[Term, Term]] = {}
        shortened: dict[int, Shortlist] = {}
        for position, operand in enumerate(operands):
            takes = function.takes_at(position)
            as_range = takes in (Takes.RANGE, Takes.ARRAY)
            read = self.as_array if as_range else self.as_value
            if isinstance(operand, Choice):
                operand = yield from self.across(operand, partial(_unless_shortlist, read))
            if isinstance(operand, Choice):
                return (yield from self._call_on_each(function, operands, position, operand))
            if as_range and isinstance(operand, Window) and operand.resizes:
                resizing[position] = operand.height, operand.width
                argument = yield from self._window(operand)
            elif isinstance(operand, Shortlist):
                shortened[position], argument = operand, operand.cells
            else:
                argument = yield from read(operand)
            if takes is Takes.FIXED and isinstance(argument, Symbol):
                raise Unsupported(f"lets the variables change the shape of {function.name}'s result")
            arguments.append(argument)
        if shortened:
            from betasheet.formula import shortlists  # few workbooks have any

            if resizing:
                raise Unsupported(_VARYING_SIZE)
            return shortlists.call(self, function, arguments, shortened)
        result = (
            call_on_resizing(function, arguments, resizing) if resizing else arrays.call(function, arguments)
        )
        return with_lost_references(function, self.own(result), operands)

    def _call_on_each(
        self, function: Function, operands: Sequence[Operand], position: int, choice: Choice
    ) -> Steps[Term | Choice]:
        self.attempt.branches += len(choice.branches)
        if self.attempt.branches > _MOST_BRANCHES:
            raise Unsupported(
                f"gives {function.name} too many choices of ranges; put each in a cell of its own"
            )
        before, after = operands[:position], operands[position + 1 :]
        return self.across(choice, lambda branch: self.call(function, [*before, branch, *after]))

    def _analysis(self, analysis: ReferenceFunction, nodes: Sequence[Node]) -> Steps[Term]:
        evaluator = self.attempt.evaluator
        if evaluator.inputs and analysis.in_limit_state:
            terms = []
            for node in nodes:
                terms.append((yield from self.in_mode(True).value(node)))
            return self.own(analysis.in_limit_state(terms, self.site.area.first.area))
        arguments: list[Argument] = []
        for node in nodes:
            operand = yield from self.in_mode(True).operand(node)
            if isinstance(operand, Area):
                if analysis.reads_evaluator:
                    yield from evaluator.prepare(operand)
                arguments.append(operand)
            elif isinstance(operand, Value):
                arguments.append(None if operand is OMITTED else operand.grid())
            else:
                arguments.append([[ErrorValue.VALUE]])
        if evaluator.inputs:
            raise Unsupported(f"calls {analysis.name}, which cannot be a part of another limit state")
        caller = self.site.area if self.attempt.entry is Entry.ARRAY else self.site.area.first.area
        rows = analysis.compute(arguments, evaluator, caller)
        return constant(rows[0][0]) if len(rows) == len(rows[0]) == 1 else array(rows)


def _unless_shortlist(read: Callable[[Operand], Steps[Term]], operand: Operand) -> Steps[Operand]:
    return at_once(operand) if isinstance(operand, Shortlist) else read(operand)
