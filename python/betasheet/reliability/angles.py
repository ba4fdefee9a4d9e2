"""Finds a cell that the sheet says is in degrees, but that SIN, COS or TAN takes with no conversion."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from betasheet.formula.address import Area, Cell
from betasheet.formula.compiler import value_of
from betasheet.formula.locator import Locator, Site
from betasheet.formula.precedents import Precedents, plain_areas
from betasheet.formula.reader import CellReader, Formula
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.syntax import Call, Group, Literal, Node, OperatorChain
from betasheet.reliability import slips
from betasheet.reliability.tied_cells import unit_label, units_of
from betasheet.sheet.tables.units import DEGREE
from betasheet.sheet.tables.words import quoted

_LEAST_SHARE, _MOST_SHARE = 0.25, 2.0  # of an angle, as in phi/3 and 2*alpha. A conversion is 0.017
_LONGEST_CHAIN, _MOST_TERMS, _MOST_LABELS = 3, 4, 8


class AngleSource(NamedTuple):
    """A cell whose number reaches a call of SIN, COS or TAN at about its own size."""

    source: Cell
    cell: Cell
    """The cell of the call."""
    function: str
    converted_in: Cell | None
    """Another cell, which gives the source to RADIANS."""


def angle_sources(
    locator: Locator, upstream: Precedents, calls: Sequence[tuple[Formula, Call]]
) -> list[AngleSource]:
    """The sources of the angles in these calls, each once. They follow from the formulas alone."""
    formulas = {formula.area: formula for formula in upstream.formulas}

    def sources(formula: Formula, node: Node, share: float = 1.0, depth: int = 0) -> Iterator[Cell]:
        for area, own in _terms(node, locator.shared_tree(formula)[1], locator, share):
            inner = formulas.get(area)
            if inner and (slips.GIVES_RADIANS.search(inner.text) or upstream.formulas[inner].opaque):
                continue
            if inner and depth < _LONGEST_CHAIN:
                yield from sources(inner, locator.shared_tree(inner)[0], own, depth + 1)
            if _LEAST_SHARE <= abs(own) <= _MOST_SHARE and not (inner and upstream.varies(inner)):
                yield area.first

    taken = [(each, formula, call) for formula, call in calls for each in sources(formula, call.arguments[0])]
    conversions: dict[Cell, Formula] = {}
    for formula, mentioned in upstream.formulas.items() if taken else ():
        for call in mentioned.calls:
            if call.name == "RADIANS" and call.arguments:
                conversions.update(dict.fromkeys(sources(formula, call.arguments[0]), formula))
    found: dict[Cell, AngleSource] = {}
    for source, formula, call in taken:
        converts = conversions.get(source)
        # One formula may offer both, with a switch for the unit.
        if converts != formula or not slips.has_branches(upstream.formulas[formula]):
            where = converts.area.first if converts else None
            found.setdefault(source, AngleSource(source, formula.area.first, call.name, where))
    return [*found.values()]


def _terms(node: Node, site: Site, locator: Locator, share: float) -> Iterator[tuple[Area, float]]:
    """The cells that a short sum adds up, each with the written numbers that multiply it."""
    match node:
        case Group((inner,)) | Call("NEGATE" | "ABS", (inner,)):
            yield from _terms(inner, site, locator, share)
        case OperatorChain(first, rest) if rest[0][0] in ("+", "-") and len(rest) < _MOST_TERMS:
            for term in (first, *(term for _, term in rest)):
                yield from _terms(term, site, locator, share)
        case OperatorChain():
            factor, others = _factors(node)
            if len(others) == 1 and others[0][0] == "*":
                yield from _terms(others[0][1], site, locator, share * factor)
        case _:
            try:
                areas = plain_areas(node, site, locator)
            except Unsupported:
                return
            if len(areas) == 1 and areas[0].size == 1:
                yield areas[0], share


def _factors(product: OperatorChain) -> tuple[float, list[tuple[str, Node]]]:
    """What the written numbers of a product come to, and its other parts, each with its operator."""
    factor, others = 1.0, []
    for operator, part in (("*", product.first), *product.rest):
        number = part.value if isinstance(part, Literal) else None
        match part:
            case Group((OperatorChain() as inner,)) if not (found := _factors(inner))[1]:
                number = found[0]
        if isinstance(number, float) and number and operator in ("*", "/"):
            factor *= number if operator == "*" else 1 / number
        else:
            others.append((operator, part))
    return factor, others


def known_degrees(
    cells: CellReader,
    angles: Sequence[AngleSource],
    tied: Mapping[Cell, str],
    matters: Callable[[Sequence[Cell]], bool],
) -> Iterator[str]:
    """A warning for each source that is in degrees by its label, its variable's unit, or its other use.

    `tied` has the unit of each variable's cell. `matters` tries whether the result depends on some cells.
    """
    cells.expect([each.source.area for each in angles])
    suspects = (each for each in angles if _may_be_degrees(cells, each.source, each.source in tied))
    for source, cell, function, converted_in in islice(suspects, _MOST_LABELS):
        if converted_in:
            reason = f"{converted_in.address} takes for degrees"
        elif any(map(DEGREE.same_as, units_of(tied.get(source, "")))):
            reason = "is in degrees in the table"
        elif (label := unit_label(cells, source)) and any(map(DEGREE.same_as, label[1])):
            reason = f"is labelled {quoted(label[0])}"
        else:
            continue
        if matters([cell]):
            yield (f"{cell} takes {function} of an angle from {source}, which {reason}. {slips.USE_RADIANS}")


def _may_be_degrees(cells: CellReader, cell: Cell, is_tied: bool) -> bool:
    """Whether a cell's number is unlike an angle in radians: large, or round. A fixed 0 does no harm."""
    try:
        angle = value_of(cells, cell)
    except CannotEvaluate:  # it is in a branch that is not taken
        return False
    if not isinstance(angle, float) or not angle:
        return is_tied
    return abs(angle) > math.pi / 2 or angle == round(angle, 1)
