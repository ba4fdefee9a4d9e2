"""Finds a typed number that is really a result of Solver or Goal Seek, right for one set of inputs only."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import filterfalse, islice

from betasheet.caches import cached
from betasheet.formula.address import Area, Cell
from betasheet.formula.coercion import number_in
from betasheet.formula.compiler import CompiledCells, value_of
from betasheet.formula.kept import kept
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import Precedents, mentions
from betasheet.formula.reader import CellReader, Entry, Formula
from betasheet.formula.recording import Recording
from betasheet.formula.symbols import trial
from betasheet.reliability.held.probe import Probe
from betasheet.reliability.held.repeats import some_of
from betasheet.reliability.ties import References
from betasheet.sheet.tables.surroundings import typed_in
from betasheet.sheet.tables.words import quoted

_MOST_CHANGING, _MOST_CONSTRAINTS = 200, 100  # Solver's own limits
_TO_A_VALUE = 3  # solver_typ, where 1 is a maximum and 2 a minimum
_SETTLED = 0.003  # Goal Seek stops within 0.001, and iteration by hand at the second decimal
_ROUND = 0.05  # partial factors and required factors of safety are multiples of this
_LARGEST_F = 5.0
_GOAL_MET = 0.001
_REQUIRED = (0, 1, 1.1, 1.2, 1.25, 1.3, 1.35, 1.4, 1.5, 1.6, 1.75, 1.8, 2, 2.5, 3)  # values of g to size for
_USUAL_DIGITS, _ROUNDED_DIGITS = 2, 4  # significant ones, of most typed inputs and of nearly all
_GRAVITY = 9.81
_IN_A_LIST = 3
_MOST_TYPED, _MOST_ODD = 60, 6
_MOST_FORMULAS = 500  # of a model that is walked again for each number, to find its residual
_LEFT, _RIGHT = 3, 2  # cells that may hold a label
_LABELS = (
    "goal seek",
    "goal-seek",
    "goalseek",
    "zielwertsuche",
    "valeur cible",
    "buscar objetivo",
    "单变量求解",
)
_ADD_A_ROW = (
    "It is held fixed for every sample. Add a solve row if it should be found anew for each. If it is a "
    "dimension that will be built, or another fixed input, add fixed=ok."
)
_MODELS_KEPT = 32


@dataclass(frozen=True)
class _SolverModel:
    """The model that Solver keeps in hidden names of one sheet."""

    cells: CellReader
    sheet: str

    def areas(self, key: str) -> list[Area]:
        """The areas in one of its names, which may hold several or have lost some."""
        text = self.cells.defined_name(f"solver_{key}", self.sheet)
        if text is None:
            return []
        return list(mentions(Formula(f"({text})", Cell(self.sheet, 1, 1).area), Locator.of(self.cells)).areas)

    def number(self, key: str) -> float:
        return number_in(self.cells.defined_name(f"solver_{key}", self.sheet) or "") or 0.0

    def changing(self) -> list[Cell]:
        return list(islice((cell for area in self.areas("adj") for cell in area.cells()), _MOST_CHANGING))

    def constraints(self) -> list[Area]:
        numbers = range(1, min(int(self.number("num")), _MOST_CONSTRAINTS) + 1)
        return [area for number in numbers for side in "lr" for area in self.areas(f"{side}hs{number}")]

    def is_the_same_for_every_sample(self, varying: Collection[Cell], outputs: Sequence[Cell]) -> bool:
        """Whether it sizes a design or fits data, so that holding what it found is what the user means."""
        changing, objective, constraints = self.changing(), self.areas("opt"), self.constraints()
        goals = (*objective, *constraints)
        behind = kept(
            (_SolverModel, goals, *varying),
            self.cells,
            Recording,
            lambda recording: Precedents(recording, varying).follow(goals),
        )
        if not any(map(behind.reaches, changing)):
            return False  # there is no telling what it is for
        if any(call.name.startswith("REL_") for each in behind.formulas.values() for call in each.calls):
            return True
        if not any(map(behind.reaches, varying)) and not any(
            each.roams or each.opaque for each in behind.formulas.values()
        ):
            return True
        # Setting g itself to a required value in every sample would leave nothing to fail.
        references = References(self.cells)
        gs = {cell.area for output in outputs for cell in (output, *references.sources(output))}
        sets_g = (
            self.number("typ") == _TO_A_VALUE and self.number("val") != 0 and not gs.isdisjoint(objective)
        )
        return sets_g and len(changing) == 1 and not constraints


def result_warnings(
    probe: Probe, compiled: CompiledCells, meant: Collection[Cell], *, is_suspected: bool = False
) -> Iterator[str]:
    """A warning if g holds a result fixed. `meant` are the cells that the call is told about.

    If one `is_suspected` already, rounded numbers are looked into as well.
    """
    if held := _changed_by_solver(probe, compiled.upstream, meant):
        yield (
            f"Solver changes {some_of(held)}, which g holds fixed for every sample. Add a solve or search "
            f"row for {'each' if held[1:] else 'it'}, or fixed=ok if that is meant."
        )
    elif settled := _settled_on_g(probe, compiled, meant):
        cell, number = settled
        yield (
            f"{cell} is typed as {number:.4g}, the factor of safety that is worked out from it, as after "
            f"Goal Seek. {_ADD_A_ROW}"
        )
    elif numbers := _odd_numbers(probe.cells, compiled.upstream, meant, 0 if is_suspected else _USUAL_DIGITS):
        clues = _goal_seek_clues(probe, compiled, numbers, is_suspected=is_suspected)
        for cell, clue in clues:
            # Solver's cells have been judged by its own settings.
            if cell not in _SolverModel(probe.cells, cell.sheet).changing() and probe.moves_g([cell]):
                yield f"{cell} is typed as {numbers[cell]:.4g}, {clue}. {_ADD_A_ROW}"
                return


def _goal_seek_clues(
    probe: Probe, compiled: CompiledCells, numbers: dict[Cell, float], *, is_suspected: bool
) -> Iterator[tuple[Cell, str]]:
    """Each cell that is labelled as a result, or is a root with many digits, with that clue.

    A number that brings g itself to a required value sizes the design, and is rightly held. So is a
    dimension that just meets a code's check, unless it `is_suspected` of hiding variables from g.
    """
    cells, digits = probe.cells, 0 if is_suspected else _ROUNDED_DIGITS
    is_small = len(compiled.upstream.formulas) <= _MOST_FORMULAS

    def is_sized_for(values: Sequence[float]) -> bool:
        return any(abs(g - each) <= _GOAL_MET for g in _present_gs(probe, compiled) for each in values)

    for cell, number in numbers.items():
        may_be_root = is_small and _is_odd(number, digits) and not is_sized_for((0, 1))
        if may_be_root and (is_suspected or not _is_in_a_list(cells, cell)):
            from betasheet.reliability.held.residuals import residual_of
            from betasheet.reliability.held.sizing import is_sized_to_a_code

            if residual := residual_of(probe, cell, number, _varying(probe)):
                if not is_suspected and is_sized_to_a_code(_labels(cells, cell), _labels(cells, residual[0])):
                    continue
                yield cell, f"which brings {residual[0].address} to {residual[1]}, as after Goal Seek"
        if (label := _goal_seek_label(cells, cell)) and not is_sized_for(_REQUIRED):
            yield cell, f"and is labelled {quoted(label)}"


def _is_in_a_list(cells: CellReader, cell: Cell) -> bool:
    """Whether the cell is one of three unrounded numbers in a column. Goal Seek changes a single cell."""
    sheet, row, column = cell
    around = typed_in(cells, Area(sheet, max(row - 2, 1), column, row + 2, column)).values()
    return sum(isinstance(each, float) and _is_odd(each, _ROUNDED_DIGITS) for each in around) >= _IN_A_LIST


def _present_gs(probe: Probe, compiled: CompiledCells) -> list[float]:
    gs = (trial(term).scalar() for term in compiled.outputs[: len(probe.limit_states)])
    return [g for g in gs if isinstance(g, float)]


def _goal_seek_label(cells: CellReader, cell: Cell) -> str | None:
    """The text that labels a cell as a result of Goal Seek, if there is one."""
    for text in _labels(cells, cell):
        words = text.casefold()
        if any(each in words for each in _LABELS) and "target" not in words and "tolerance" not in words:
            return text
    return None


def _labels(cells: CellReader, cell: Cell) -> list[str]:
    """The texts before a cell, or else the one above it, and those after it that label no other number."""
    sheet, row, column = cell
    typed = typed_in(cells, Area(sheet, row, max(column - _LEFT, 1), row, column + _RIGHT + 1))

    def texts(step: int, reach: int) -> tuple[list[str], bool]:
        """The texts on one side up to the next number, and whether there is such a number."""
        found = []
        for count in range(1, reach + 1):
            content = typed.get(Cell(sheet, row, column + step * count))
            if isinstance(content, str):
                found.append(content)
            elif content is not None:
                return found, True
        return found, False

    (before, _), (after, label_another) = texts(-1, _LEFT), texts(1, _RIGHT + 1)
    if not before and row > 1:
        above = typed_in(cells, Cell(sheet, row - 1, column).area).values()
        before = [text for text in above if isinstance(text, str)]
    return before if label_another else before + after


def _odd_numbers(
    cells: CellReader, upstream: Precedents, meant: Collection[Cell], digits: int
) -> dict[Cell, float]:
    """The typed numbers that g reads singly and that have more than so many digits, the longest first.

    A number that is typed twice is a datum, and is left out.
    """
    found = [
        (cell, number)
        for area in _typed_singly(upstream, frozenset(meant))
        for cell, number in cells.values(area).items()
        if isinstance(number, float) and _is_odd(number, digits)
    ]
    if found[1:]:
        counts = Counter(number for _, number in found)
        found = sorted(
            (each for each in found if counts[each[1]] == 1), key=lambda each: -len(f"{each[1]:.12g}")
        )
    return dict(found[:_MOST_ODD])


def _is_round(number: float) -> bool:
    return abs(math.remainder(number, _ROUND)) < 1e-9


def _is_odd(number: float, digits: int) -> bool:
    """Whether a number has more than so many significant digits, and is not one that people type."""
    return not digits or not (
        _is_round(number) or number == _GRAVITY or float(f"{number:.{digits}g}") == number
    )


@cached(_MODELS_KEPT)
def _typed_singly(upstream: Precedents, meant: frozenset[Cell]) -> list[Area]:
    """The typed cells that a model refers to one by one, the nearest to g first."""
    filled = {formula.area for formula in upstream.formulas}
    arrays = [formula.area for formula in upstream.formulas if formula.entry is not Entry.PLAIN]
    typed = (
        area
        for area in filterfalse(filled.__contains__, upstream.areas)
        if area[1:3] == area[3:] and area[:3] not in meant
        if not (arrays and any(each.overlap(area) for each in arrays))
    )
    return list(islice(typed, _MOST_TYPED))


def _varying(probe: Probe) -> tuple[Cell, ...]:
    """The cells that are tied to rows other than constants."""
    constants = {
        name for name, each in zip(probe.joint.names, probe.joint.marginals, strict=True) if each.is_constant
    }
    ties = probe.states.ties
    return tuple(cell for name, tie in ties.items() if name not in constants for cell in tie.cells)


def _changed_by_solver(probe: Probe, upstream: Precedents, meant: Collection[Cell]) -> list[Cell]:
    cells = probe.cells
    held: dict[Cell, None] = {}
    for sheet in dict.fromkeys(area.sheet for area in upstream.areas):
        model = _SolverModel(cells, sheet)
        read = [cell for cell in model.changing() if cell not in meant and upstream.reaches(cell)]
        typed = [cell for cell in read if not cells.formulas(cell.area)]
        if typed and not model.is_the_same_for_every_sample(_varying(probe), probe.limit_states):
            held.update(dict.fromkeys(typed))
    return list(held) if held and probe.moves_g(list(held)) else []


def _settled_on_g(
    probe: Probe, compiled: CompiledCells, meant: Collection[Cell]
) -> tuple[Cell, float] | None:
    """A typed divisor that equals g, or g + 1, as Bishop's F does, with its number."""
    gs = _present_gs(probe, compiled)
    factors = [g + shift for g in gs for shift in (0, 1) if 1 < g + shift < _LARGEST_F]
    for cell in _lone_divisors(compiled.upstream) if factors else ():
        number = None if cell in meant else value_of(probe.cells, cell)
        if not isinstance(number, float) or _is_round(number):
            continue
        if any(abs(number - each) <= _SETTLED for each in factors):
            from betasheet.reliability.held.sizing import is_no_factor

            if not is_no_factor(_labels(probe.cells, cell)) and probe.moves_g([cell]):
                return cell, number
    return None


@cached(_MODELS_KEPT)
def _lone_divisors(upstream: Precedents) -> list[Cell]:
    """The typed cells that a model divides by, other than those in a column of such cells."""
    divisors = {area.first for each in upstream.formulas.values() for area in each.divisors if area.size == 1}
    if divisors:
        divisors.difference_update(cell for formula in upstream.formulas for cell in formula.area.cells())
    in_columns = {
        cell._replace(row=cell.row + step)
        for cell in divisors
        if all(cell._replace(row=cell.row + step) in divisors for step in (-1, 1))
        for step in (-1, 0, 1)
    }
    return sorted(divisors - in_columns)
