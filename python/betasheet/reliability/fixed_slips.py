"""Slips in the parts of g's formulas that no variable reaches, of which the compiled g has only results."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from betasheet.caches import cached
from betasheet.formula import arrays
from betasheet.formula.address import Area, Cell
from betasheet.formula.compiler import value_of
from betasheet.formula.library import BUILT_IN
from betasheet.formula.locator import Locator, Site
from betasheet.formula.precedents import Precedents, plain_areas
from betasheet.formula.reader import CellReader, Formula
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.scalars import Scalar
from betasheet.formula.symbols import apply, trial
from betasheet.formula.syntax import Call, Literal, Node, OperatorChain
from betasheet.formula.values import constant
from betasheet.reliability import slips

_GIVES_RADIANS = re.compile(r"RADIANS|PI\(|A(TAN|SIN|COS)", re.IGNORECASE)
_DECAYS = re.compile(r"EXP\(|SINH\(|COSH\(", re.IGNORECASE)  # as a wave along a pile or a beam does
_IN_DEGREES = (Literal(45.0), Literal(90.0))
_MOST_CALLS = 200  # a slip is seldom in only the last rows of a long table
_MODELS_KEPT = 32


class _Angle(NamedTuple):
    """A call of SIN, COS or TAN, with the cell that it is given or the number that is written in it."""

    cell: Cell
    function: str
    angle: Cell | float


class _Lookup(NamedTuple):
    """An approximate lookup, with its key or the key's cell."""

    cell: Cell
    function: str
    key: Cell | Scalar


class _Suspects(NamedTuple):
    """What the text of a model's formulas shows, and what it leaves to be looked at."""

    lost: list[str]
    """A warning, if a formula has lost a reference or a name."""
    angles: list[_Angle]
    lookups: dict[Area, list[_Lookup]]
    """By the row or column that they search."""


def fixed_slip_warnings(
    cells: CellReader, upstream: Precedents, tied: Collection[Cell], so_far: Sequence[str]
) -> list[str]:
    """Warnings of a lost reference, an angle in degrees, and a lookup that finds the wrong row.

    `upstream` has the formulas behind g. A kind of slip that is among the warnings `so_far` is not repeated.
    """
    if not (known := _kept_suspects(upstream)):
        known.append(_suspects(Locator.of(cells), upstream))
    lost, angles, lookups = known[0]
    warnings = [*lost]
    if angles and not any(each.endswith(slips.USE_RADIANS) for each in so_far):
        warnings += islice(_in_degrees(cells, angles, tied), 1)
    if lookups and not any(each.endswith(slips.SORT_IT) for each in so_far):
        warnings += islice((each for pair in lookups.items() for each in _wrong_rows(cells, *pair)), 1)
    return warnings


@cached(_MODELS_KEPT)
def _kept_suspects(upstream: Precedents) -> list[_Suspects]:
    """A place for a model's suspects. They follow from its formulas, so no edit of a number changes them."""
    return []


def _suspects(locator: Locator, upstream: Precedents) -> _Suspects:
    found = _Suspects([], [], {})
    calls: list[tuple[Formula, Call]] = []
    for formula, mentioned in upstream.formulas.items():
        if mentioned.lost and not found.lost:
            found.lost.append(_lost_warning(formula.area.first, mentioned.lost))
        for call in mentioned.calls:
            if call.name in slips.WATCHED and call.arguments and len(calls) < _MOST_CALLS:
                calls.append((formula, call))
    in_radians = {
        formula.area
        for formula in (upstream.formulas if calls else ())
        if upstream.varies(formula) or _GIVES_RADIANS.search(formula.text)
    }
    for formula, call in calls:
        site, cell, first = locator.shared_tree(formula)[1], formula.area.first, call.arguments[0]
        place = _place(first, site, locator)
        given = place.first if place and place.size == 1 else None
        if call.name in slips.OF_ANGLES:
            angle = given if given and place not in in_radians else _written_angle(first)
            if angle and (call.name == "TAN" or not _DECAYS.search(formula.text)):
                found.angles.append(_Angle(cell, call.name, angle))
        elif (given or isinstance(first, Literal)) and (marks := _searched(call, site, locator)):
            key = first.value if isinstance(first, Literal) else given
            found.lookups.setdefault(marks, []).append(_Lookup(cell, call.name, key))
    return found


def _lost_warning(cell: Cell, lost: str) -> str:
    """As g has a value, something hides the error."""
    fact = "has a reference to cells that were deleted (#REF!)"
    if lost != "#REF!":
        fact = f"uses the name {lost}, which is not defined"
    return f"{cell} {fact}. IFERROR or a branch hides that from g. Mend the formula."


def _place(node: Node, site: Site, locator: Locator) -> Area | None:
    """The one area that a reference or a name stands for, or None for anything else."""
    try:
        areas = plain_areas(node, site, locator)
    except Unsupported:
        return None
    return areas[0] if len(areas) == 1 else None


def _written_angle(node: Node) -> float | None:
    """The number that an angle is, or the 45 or 90 that is added in it."""
    if isinstance(node, OperatorChain) and node.rest[0][0] in ("+", "-"):
        node = next((term for term in (node.first, node.rest[-1][1]) if term in _IN_DEGREES), node)
    return node.value if isinstance(node, Literal) and isinstance(node.value, float) else None


def _in_degrees(cells: CellReader, angles: Sequence[_Angle], tied: Collection[Cell]) -> Iterator[str]:
    for cell, function, given in angles:
        with suppress(CannotEvaluate):  # it is in a branch that g does not take
            angle = given if isinstance(given, float) else None if given in tied else value_of(cells, given)
            # The phase of a wave may be of any size, but is seldom a number that someone would type.
            if not isinstance(angle, float) or (function != "TAN" and angle != round(angle, 2)):
                continue
            if slips.looks_like_degrees(angle) or given == 90:
                yield slips.degrees_warning(cell, function, angle)


def _searched(call: Call, site: Site, locator: Locator) -> Area | None:
    """The row or column that a lookup searches as if it were in rising order, or None for any other."""
    mode = call.arguments[2 if call.name == "MATCH" else 3 :]
    if len(call.arguments) < 2 or (mode and mode[0] != Literal(1.0)):  # which equals TRUE
        return None
    if (table := _place(call.arguments[1], site, locator)) is None:
        return None
    is_across = slips.searches_across(call.name, table.height, table.width)
    return table._replace(bottom=table.top) if is_across else table._replace(right=table.left)


def _wrong_rows(cells: CellReader, area: Area, lookups: Sequence[_Lookup]) -> Iterator[str]:
    """A warning for each lookup that misses its row, as the marks in the area are not in rising order."""
    with suppress(CannotEvaluate):
        held = dict(sorted(cells.values(area).items()))
        if (pair := next(slips.out_of_order([*held.values()]), None)) is None:
            return
        used = area.first.area.joined(max(held).area)
        marks = arrays.from_cells(used, held)
        for cell, function, given in lookups:
            key = value_of(cells, given) if isinstance(given, Cell) else given
            position = trial(apply(BUILT_IN["MATCH"], constant(key), marks)).scalar()
            found = held.get([*used.cells()][int(position) - 1]) if isinstance(position, float) else None
            if not _is_right(key, found, held.values()):
                yield slips.unsorted_warning(cell, function, *pair)


def _is_right(key: Scalar, found: Scalar, marks: Collection[Scalar]) -> bool:
    """Whether the mark that was found is the one that a sorted table would give."""
    if isinstance(key, str):
        texts = [mark.lower() for mark in marks if isinstance(mark, str)]
        return key.lower() not in texts or (isinstance(found, str) and found.lower() == key.lower())
    numbers = [mark for mark in marks if isinstance(mark, float)]
    # A key above every mark is a known way to find the last number of a list.
    if not isinstance(key, float) or not numbers or not min(numbers) <= key <= max(numbers):
        return True
    return found == max(number for number in numbers if number <= key)
