"""Slips in the parts of formulas that no variable reaches, of which a compiled g has only results."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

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
from betasheet.sheet.tables.words import quoted

if TYPE_CHECKING:
    from betasheet.reliability.angles import AngleSource

_DECAYS = re.compile(r"EXP\(|SINH\(|COSH\(", re.IGNORECASE)  # as a wave along a pile or a beam does
_AFTER_ALL = re.compile(r"z{2,}|[ωя々座龥]+")
_IN_DEGREES = (Literal(45.0), Literal(90.0))
_MOST_CALLS = 200  # a slip is seldom in only the last rows of a long table
_MODELS_KEPT = 32
_MEND_IT = "Mend the formula."
_ADD_IT = "Add its row, or ask for an exact match."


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
    is_guarded: bool
    """Whether its formula may check what was found."""


class _Suspects(NamedTuple):
    """What the text of a model's formulas shows, and what it leaves to be looked at."""

    lost: list[str]
    """A sentence, if a formula has lost a reference or a name."""
    angles: list[_Angle]
    sources: "list[AngleSource]"
    lookups: dict[Area, list[_Lookup]]
    """By the row or column that they search."""


def fixed_slip_warnings(
    cells: CellReader,
    upstream: Precedents,
    tied: Mapping[Cell, str],
    so_far: Sequence[str],
    matters: Callable[[Sequence[Cell]], bool],
    subject: str = "g",
) -> list[str]:
    """Warnings of a lost reference, an angle in degrees, and a lookup that finds the wrong row.

    `upstream` has the formulas behind the `subject`, and `matters` tries whether that depends on some cells.
    `tied` has the unit of each variable's cell. A kind of slip among the warnings `so_far` is not repeated.
    """
    if not (known := _kept_suspects(upstream)):
        known.append(_suspects(Locator.of(cells), upstream))
    lost, angles, sources, lookups = known[0]

    def is_new(*remedies: str) -> bool:
        return not any(each.endswith(remedies) for each in (*so_far, *warnings))

    warnings: list[str] = []
    if lost and is_new(_MEND_IT):
        warnings.append(f"{lost[0]} IFERROR or a branch hides that from {subject}. {_MEND_IT}")
    if angles and is_new(slips.USE_RADIANS):
        warnings += islice(_in_degrees(cells, angles, tied), 1)
    if sources and is_new(slips.USE_RADIANS):
        from betasheet.reliability.angles import known_degrees

        warnings += islice(known_degrees(cells, sources, tied, matters), 1)
    if lookups and is_new(slips.SORT_IT, _ADD_IT):
        found = (each for pair in lookups.items() for each in _wrong_rows(cells, *pair, matters))
        warnings += islice(found, 1)
    return warnings


@cached(_MODELS_KEPT)
def _kept_suspects(upstream: Precedents) -> list[_Suspects]:
    """A place for a model's suspects. They follow from its formulas, so no edit of a number changes them."""
    return []


def _suspects(locator: Locator, upstream: Precedents) -> _Suspects:
    found = _Suspects([], [], [], {})
    calls: list[tuple[Formula, Call]] = []
    for formula, mentioned in upstream.formulas.items():
        if mentioned.lost and not found.lost:
            found.lost.append(_what_is_lost(formula.area.first, mentioned.lost))
        for call in mentioned.calls:
            if call.name in slips.WATCHED and call.arguments and len(calls) < _MOST_CALLS:
                calls.append((formula, call))
    in_radians = {
        formula.area
        for formula in (upstream.formulas if calls else ())
        if upstream.varies(formula) or slips.GIVES_RADIANS.search(formula.text)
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
            is_guarded = slips.has_branches(upstream.formulas[formula])
            found.lookups.setdefault(marks, []).append(_Lookup(cell, call.name, key, is_guarded))
    if of_angles := [each for each in calls if _may_be_unconverted(each[1])]:
        from betasheet.reliability.angles import angle_sources

        found.sources.extend(angle_sources(locator, upstream, of_angles))
    return found


def _may_be_unconverted(call: Call) -> bool:
    """Whether it is SIN, COS or TAN of anything but a call of RADIANS."""
    angle = call.arguments[0]
    return call.name in slips.OF_ANGLES and not (isinstance(angle, Call) and angle.name == "RADIANS")


def _what_is_lost(cell: Cell, lost: str) -> str:
    fact = "has a reference to cells that were deleted (#REF!)"
    if lost != "#REF!":
        fact = f"uses the name {lost}, which is not defined"
    return f"{cell} {fact}."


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


def _wrong_rows(
    cells: CellReader, area: Area, lookups: Sequence[_Lookup], matters: Callable[[Sequence[Cell]], bool]
) -> Iterator[str]:
    """A warning for each lookup that misses its row, as the area is not in rising order or lacks its name."""
    with suppress(CannotEvaluate):
        held = dict(sorted(cells.values(area).items()))
        pair = next(slips.out_of_order([*held.values()]), None)
        is_of_names = bool(held) and all(isinstance(mark, str) for mark in held.values())
        if not (pair or is_of_names):
            return
        names = {str(mark).lower() for mark in held.values()}
        used = area.first.area.joined(max(held).area)
        for cell, function, given, is_guarded in lookups:
            key = value_of(cells, given) if isinstance(given, Cell) else given
            is_absent = is_of_names and not is_guarded and str(key).lower() not in names
            if not (pair or is_absent):
                continue
            marks = arrays.from_cells(used, held)
            position = trial(apply(BUILT_IN["MATCH"], constant(key), marks)).scalar()
            found = held.get([*used.cells()][int(position) - 1]) if isinstance(position, float) else None
            if pair and not _is_right(key, found, held.values()):
                yield slips.unsorted_warning(cell, function, *pair)
            elif is_absent and _is_another_name(key, found) and matters([cell]):
                yield (
                    f"{cell} looks up {quoted(key)}, which is not in {used}, so {function} takes the row of "
                    f"{quoted(found)}. {_ADD_IT}"
                )


def _is_another_name(key: Scalar, found: Scalar) -> bool:
    """Whether a name has found an unrelated one. "Clay, stiff" may mean "Clay", and "ZZZ" the last row."""
    if not (isinstance(key, str) and isinstance(found, str)):
        return False
    key, found = key.strip().lower(), found.strip().lower()
    is_a_kind = key.startswith(found) and not key[len(found) :][:1].isalpha()
    is_a_band = len(found) == 1 < len(key)  # as in an index by first letters
    return key[:1].isalpha() and not (is_a_kind or is_a_band or _AFTER_ALL.fullmatch(key))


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
