"""Warnings that an argument or an option is 0 only because a formula links to an empty cell."""

from collections.abc import Iterator

from betasheet.formula.address import Area, Cell
from betasheet.formula.locator import Locator, Site
from betasheet.formula.precedents import Precedents, mentions, plain_areas
from betasheet.formula.refusals import Unsupported
from betasheet.formula.syntax import Call as CallNode
from betasheet.formula.syntax import Group, Node, OperatorChain
from betasheet.sheet.block import Block
from betasheet.sheet.call import Call
from betasheet.sheet.tables.surroundings import empty_source

_JOIN_TEXT = ("CONCAT", "CONCATENATE", "TEXTJOIN", "TEXT")
_MOST_TEXTS = 4  # cells through which the text of the options may be put together


def empty_link_warnings(call: Call, name: str) -> list[str]:
    """A warning about the first such 0 in the argument `name`, if there is one."""
    argument = call.arguments[name]
    areas = [argument] if isinstance(argument, Area) else _in_expression(call, name)
    changed = [
        area.first for key in ("change", "change2") if isinstance(area := call.arguments.get(key), Area)
    ]
    for cell in _zeros(call, areas, _MOST_TEXTS if name == "options" else 0):
        source = empty_source(Block([[0.0]], cell, call.cells), cell)
        # A design or a sweep fills the cell that it changes.
        if source and not any(map(Precedents(call.cells).follow([cell.area]).reaches, changed)):
            return [
                f"{cell}, in the argument {name}, is 0 only because {source} is empty. "
                "Fill that cell, if only with 0."
            ]
    return []


def _zeros(call: Call, areas: list[Area], texts: int) -> Iterator[Cell]:
    """The cells whose formulas give 0, in these areas or joined into their text through so many cells."""
    cells = call.cells
    for area in areas:
        formulas = cells.formulas(area)
        for cell, value in cells.values(area).items() if formulas else ():
            if cell in formulas and isinstance(value, float) and value == 0:
                yield cell
            elif cell in formulas and isinstance(value, str) and texts:
                locator = Locator.of(cells)
                if mentions(formulas[cell], locator).areas:
                    yield from _zeros(
                        call, _operands(*locator.shared_tree(formulas[cell]), locator), texts - 1
                    )


def _in_expression(call: Call, name: str) -> list[Area]:
    """The areas that an argument such as "limit="&B2 is made from, in the calling formula."""
    cell = call.caller.first
    if cell.sheet not in call.cells.sheet_names():  # a host may not know the caller
        return []
    formula = call.cells.formulas(cell.area).get(cell)
    if formula is None:
        return []
    locator, position = Locator.of(call.cells), [each.name for each in call.function.parameters].index(name)
    return [
        area
        for each in mentions(formula, locator).calls
        if each.name == call.function.name
        for node in each.arguments[position : position + 1]
        for area in _operands(node, locator.shared_tree(formula)[1], locator)
    ]


def _operands(node: Node, site: Site, locator: Locator) -> list[Area]:
    """The areas that an expression joins or calculates with. A function such as IF may allow for a 0."""
    if isinstance(node, OperatorChain):
        parts = [node.first, *(operand for _, operand in node.rest)]
    elif isinstance(node, Group):
        parts = list(node.members)
    elif isinstance(node, CallNode) and node.name in _JOIN_TEXT:
        parts = list(node.arguments)
    else:
        try:
            return plain_areas(node, site, locator)
        except Unsupported:
            return []
    return [area for part in parts for area in _operands(part, site, locator)]
