"""Finds a variable's number typed again in the cells in line with its own, as a cohesion is in each slice."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import filterfalse, groupby, takewhile
from typing import NamedTuple

from betasheet.caches import cached
from betasheet.formula.address import Area, Cell
from betasheet.formula.compiler import CompiledCells
from betasheet.formula.precedents import Precedents
from betasheet.formula.reader import CellReader, Entry, Formula
from betasheet.formula.scalars import Scalar, same_scalar
from betasheet.formula.symbols import trial
from betasheet.reliability.held.probe import Probe

_REACH = 60  # cells along a line, from those of the variable
_LABEL_REACH, _MOST_TEXTS = 12, 3  # such as a description, a symbol and a unit
_NO_CHANCE = 4  # so many equal cells that are read alike are one quantity, whatever their labels
_SAME = 1e-12
_MOST_NAMED = 3
_MODELS_KEPT = 32
_FEW_VARIABLES = 20
_PLAIN_REFERENCE = re.compile(r"\+?(?:(?:'[^']*'|[\w.]+)!)?[\w.$]+")
_PLACES_AND_NUMBERS = re.compile(r"\$?\b[A-Z]{1,3}\$?\d+\b|[\d.]+|\s")


class _Line(NamedTuple):
    """A column of a sheet, or a row."""

    sheet: str
    down: bool
    number: int

    @staticmethod
    def through(cell: Cell) -> "tuple[_Line, _Line]":
        return _Line(cell.sheet, True, cell.column), _Line(cell.sheet, False, cell.row)

    def place(self, cell: Cell) -> int:
        return cell.row if self.down else cell.column

    def cell(self, place: int) -> Cell:
        return Cell(self.sheet, place, self.number) if self.down else Cell(self.sheet, self.number, place)

    def crossing(self, area: Area) -> range:
        """The places that an area covers."""
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        along, across = (rows, columns) if self.down else (columns, rows)
        return along if area.sheet == self.sheet and self.number in across else range(0)


@dataclass(frozen=True)
class _Neighbours:
    """The typed cells that g reads in line with a variable's cells, by their places along that line."""

    line: _Line
    own: frozenset[int]
    """The variable's cell, and cells that copy it."""
    typed: tuple[int, ...]
    filled: frozenset[int]
    """Those that are read as the variable's is, by a formula that was filled along the line."""
    ranged: frozenset[int]
    """Those that share a range with the variable's."""


def some_of(cells: Sequence[Cell]) -> str:
    """The first few cells in words, with a sheet's name only where it changes."""
    first = cells[0]
    others = [cell.address if cell.sheet == first.sheet else str(cell) for cell in cells[1:_MOST_NAMED]]
    return ", ".join([str(first), *others]) + (" and more" if cells[_MOST_NAMED:] else "")


def repeat_warnings(
    probe: Probe, compiled: CompiledCells, meant: Collection[Cell], table: Area | None
) -> Iterator[str]:
    """A warning for each variable whose number g also reads from typed cells in line with its own.

    `meant` are the cells that the call is told about, and `table` is the range of its variables.
    """
    ties, joint = probe.states.ties, probe.joint
    means = {
        name: each.mean
        for name, each in zip(joint.names, joint.marginals, strict=True)
        if not each.is_constant
    }
    neighbours = _neighbours(compiled.upstream, tuple(tie.cell for tie in ties.values()))
    for (name, tie), symbol in zip(ties.items(), compiled.inputs, strict=True):
        for each in neighbours[tie.cell] if name in means else ():
            number, twins = _repeated(probe.cells, each, (trial(symbol).scalar(), means[name]), table)
            twins = [cell for cell in twins if cell not in meant]
            if twins and probe.moves_g(twins):
                yield (
                    f"{name} is tied to {tie.cell}, but g also reads {number:.6g} typed in {some_of(twins)}, "
                    f"where it does not vary. Type ={tie.cell.address} there, give the AVERAGE of all as its "
                    "Cell, or add fixed=ok if that is another quantity."
                )
                break


def _repeated(
    cells: CellReader, neighbours: _Neighbours, numbers: Iterable[Scalar], table: Area | None
) -> tuple[float, list[Cell]]:
    """The first of a variable's numbers that its neighbours repeat, and those that seem to stand for it."""
    line, values = neighbours.line, dict[Cell, Scalar]()
    for stretch in _stretches(neighbours.typed):
        values.update(cells.values(line.cell(stretch[0]).area.joined(line.cell(stretch[-1]).area)))
    for number in dict.fromkeys(number for number in numbers if isinstance(number, float)):
        equal = {
            line.place(cell) for cell, value in values.items() if same_scalar(value, number, tolerance=_SAME)
        }
        if equal and (
            twins := _same_quantity(neighbours, equal, number, partial(_label, cells, table, line))
        ):
            return number, [line.cell(place) for place in sorted(twins)]
    return 0.0, []


def _same_quantity(
    neighbours: _Neighbours, equal: set[int], number: float, label: Callable[[int], list[str]]
) -> set[int]:
    """Those of the equal places that hold the variable's quantity, and not another with the same number."""
    own, filled, ranged = neighbours.own, equal & neighbours.filled, equal & neighbours.ranged
    run = _joined(equal, own)
    is_neutral = number in (0, 1)  # as many different loads and factors are
    if not is_neutral and len(alike := filled | (ranged & run)) + len(own) >= _NO_CHANCE:
        return alike
    twins = filled if is_neutral else filled | ranged | run
    if not twins:
        return twins
    # Different quantities that are equal by chance have different labels.
    own_label = label(min(own))
    twins = {place for place in twins if label(place) == own_label}
    if len(twins) + len(own) > 2:
        return twins
    return set() if is_neutral else twins & (filled | ranged if own_label else filled)


def _label(cells: CellReader, table: Area | None, line: _Line, place: int) -> list[str]:
    """The words typed before a cell, across its line, without digits: "Slice 1" is as "Slice 2"."""
    across = _Line(line.sheet, not line.down, place)
    before = [across.cell(at) for at in range(line.number - 1, max(line.number - _LABEL_REACH, 0), -1)]
    if table and not table.holds(line.cell(place)):
        before = list(takewhile(lambda cell: not table.holds(cell), before))
    # A formula there is never calculated, as it may depend on the call.
    typed = [cell.area for cell in before if not cells.formulas(cell.area)]
    cells.expect(typed)
    texts = [text for area in typed for text in cells.values(area).values() if isinstance(text, str)]
    return re.findall(r"[^\W\d_]+", " ".join(texts[:_MOST_TEXTS]).casefold())


def _joined(places: set[int], own: frozenset[int]) -> set[int]:
    """The places that are in an unbroken run with one of the variable's own."""
    runs = (run for run in _stretches(sorted(places | own)) if not own.isdisjoint(run))
    return places.intersection(place for run in runs for place in run)


def _stretches(places: Iterable[int]) -> list[list[int]]:
    """Rising places, in groups that have no gaps."""
    groups = groupby(enumerate(places), lambda pair: pair[1] - pair[0])
    return [[place for _, place in group] for _, group in groups]


@cached(_MODELS_KEPT)
def _neighbours(upstream: Precedents, tied: tuple[Cell, ...]) -> dict[Cell, list[_Neighbours]]:
    """Each tied cell's neighbours. They follow from formulas alone, so no edit of a number redoes this."""
    layout = _Layout(upstream, tied)
    return {cell: list(layout.neighbours(cell)) for cell in tied}


class _Layout:
    """Which formulas of a model read the typed cells in line with the tied cells and their copies."""

    def __init__(self, upstream: Precedents, tied: Collection[Cell]) -> None:
        self._upstream = upstream
        self._copies = _copies(upstream, tied)
        self._written_in: dict[Area, Formula] = {}
        """Each formula, by the area of its first cell."""
        self._not_typed = {cell.area for cell in tied}
        for formula in upstream.formulas:
            if formula.entry is Entry.PLAIN:
                self._written_in[formula.area] = formula
            else:
                self._written_in[formula.area.first.area] = formula
                self._not_typed.update(cell.area for cell in formula.area.cells())
        self._not_typed.update(self._written_in)
        others = list(filterfalse(self._not_typed.__contains__, upstream.areas))
        self._ranges = [area for area in others if area.size > 1 and not self._has_only_formulas(area)]
        self._singles: dict[tuple[str, bool, int], list[int]] = {}
        """The places on each line of the typed cells that are read by themselves."""
        own = {*tied, *(copy for copies in self._copies.values() for copy in copies)}
        lines = {(sheet, True, column) for sheet, _, column in own}
        lines.update((sheet, False, row) for sheet, row, _ in own)
        wanted = set()
        for area in others:
            sheet, row, column, bottom, right = area
            if row == bottom and column == right:
                for line, place in (((sheet, True, column), row), ((sheet, False, row), column)):
                    if line in lines:
                        self._singles.setdefault(line, []).append(place)
                        wanted.add(area)
        self._readers: defaultdict[Area, list[tuple[Formula, int]]] = defaultdict(list)
        for formula, mentioned in upstream.formulas.items() if wanted else ():
            if not wanted.isdisjoint(mentioned.areas):
                for position, area in enumerate(mentioned.areas):
                    if area in wanted:
                        self._readers[area].append((formula, position))

    def _has_only_formulas(self, area: Area) -> bool:
        """Whether a range is known to have no typed cell. It is worth finding out only for many variables."""
        return len(self._copies) > _FEW_VARIABLES and all(
            cell.area in self._not_typed for cell in area.cells()
        )

    def neighbours(self, tied: Cell) -> Iterator[_Neighbours]:
        """Those along each line that has the tied cell or a copy of it."""
        if not (self._ranges or self._singles):
            return
        lines: defaultdict[_Line, set[int]] = defaultdict(set)
        for cell in (tied, *self._copies[tied]):
            for line in _Line.through(cell):
                lines[line].add(line.place(cell))
        for line, own in lines.items():
            if (self._ranges or line in self._singles) and (found := self._along(line, frozenset(own))).typed:
                yield found

    def _along(self, line: _Line, own: frozenset[int]) -> _Neighbours:
        spans = {span for area in self._ranges if len(span := line.crossing(area)) > 0}
        shared = [span for span in spans if any(place in span for place in own)]
        near = range(max(min(own) - _REACH, 1), max(own) + _REACH + 1)
        typed = {place for place in self._singles.get(line, ()) if place in near}
        typed.update(*(range(max(near.start, span.start), min(near.stop, span.stop)) for span in spans))
        typed = {place for place in typed if line.cell(place).area not in self._not_typed}
        filled = {
            place for place in typed if any(self._read_alike(line.cell(place), line.cell(at)) for at in own)
        }
        ranged = {place for place in typed if any(place in span for span in shared)}
        wanted = filled | ranged | _joined(typed, own)
        return _Neighbours(line, own, tuple(sorted(wanted)), frozenset(filled), frozenset(ranged))

    def _read_alike(self, typed: Cell, own: Cell) -> bool:
        """Whether a formula reads the typed cell as its copy, filled along the line, reads the other."""
        for formula, position in self._readers.get(typed.area, ()):
            sheet, top, left, _, _ = formula.area
            twin = self._written_in.get(
                Cell(sheet, top + own.row - typed.row, left + own.column - typed.column).area
            )
            if (
                twin
                and own.area in self._upstream.formulas[twin].areas[position : position + 1]
                and _PLACES_AND_NUMBERS.sub("", twin.text) == _PLACES_AND_NUMBERS.sub("", formula.text)
            ):
                return True
        return False


def _copies(upstream: Precedents, tied: Collection[Cell]) -> dict[Cell, list[Cell]]:
    """For each tied cell, the cells of the model that only refer to it."""
    copies: dict[Area, list[Cell]] = {cell.area: [] for cell in tied}
    for formula in upstream.formulas:
        if _PLAIN_REFERENCE.fullmatch(formula.text) and formula.area.size == 1:
            for area in filter(copies.__contains__, upstream.formulas[formula].areas):
                copies[area].append(formula.area.first)
    return {area.first: cells for area, cells in copies.items()}
