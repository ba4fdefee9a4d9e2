"""The `strengths`, `positions` and `priors` of cores, as they are pasted from a laboratory's report."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass

import numpy as np

from betasheet.errors import InputError
from betasheet.formula.scalars import Scalar
from betasheet.models.column.core_table import heading_warnings
from betasheet.models.column.cores.site import (
    CLOSEST,
    FEWEST_CORES,
    LONGEST_THETA,
    MOST_CORES,
    Cores,
    Priors,
    distances,
)
from betasheet.sheet.block import Block
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import (
    NotANumber,
    has_decimal_comma,
    is_nothing,
    read_number,
    starts_as_number,
)
from betasheet.sheet.tables.result_lists import ListedResults, results_outside, typed_summaries
from betasheet.sheet.tables.shown import as_shown, without_shared_cells
from betasheet.sheet.tables.summaries import summary_lines
from betasheet.sheet.tables.unfilled import unfilled_results
from betasheet.sheet.tables.words import listed, quoted

_Entry = tuple[Scalar, str]
"""A value and its place."""

_LARGEST = 1e12
_PRIORS = (
    ("mean of mu", -_LARGEST, _LARGEST),
    ("SD of mu", 1 / _LARGEST, _LARGEST),
    ("shape for sigma squared", 1 / _LARGEST, _LARGEST),
    ("scale for sigma squared", _LARGEST**-2, _LARGEST**2),
    ("mean of theta", 0, LONGEST_THETA),
    ("SD of theta", 1e-6, LONGEST_THETA),
)


@dataclass(frozen=True)
class CoresTable:
    """The cores that were read from a sheet, with the warnings and notes about them."""

    cores: Cores
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def read_cores(
    strengths: Block, positions: Block, *, lognormal: bool = False, summary_ok: bool = False
) -> CoresTable:
    """Read cores from a range of strengths and one of positions, which may run down or across.

    Headings, totals and empty rows are passed over. What cannot be used raises InputError, naming the cell.
    """
    first, second = _lines(strengths, positions)
    summaries = summary_lines(first)
    rows: list[list[_Entry]] = []
    lines, headings, untested, text_rows, totals = [], [], [], [], []
    for line, row in enumerate(_rows(first, second)):
        if all(map(is_nothing, (*first.values[line], *second.values[line]))):
            continue
        if line in summaries:
            totals.append(row[0][1])
        elif all(map(_is_words, (*first.values[line], *second.values[line]))):
            headings.append(line)
            if rows:
                text_rows.append(next(where for value, where in row if not is_nothing(value)))
        elif is_nothing(row[0][0]):
            untested.append(row[0][1])
        else:
            rows.append(row)
            lines.append(line)
    if not FEWEST_CORES <= len(rows) <= MOST_CORES:
        need = (
            f"At least {FEWEST_CORES} are needed"
            if len(rows) < FEWEST_CORES
            else f"The limit is {MOST_CORES:,}"
        )
        found = "1 core" if len(rows) == 1 else f"{len(rows):,} cores"
        raise InputError(f"The strengths from {strengths.where(0, 0)} have {found}. {need}.")

    # A coordinate that no core has is left out, so that a sheet can have room for all three.
    width = len(second.values[0])
    given = [c for c in range(width) if not all(is_nothing(row[c + 1][0]) for row in rows)] or [width - 1]
    cores, places = _cores(rows, [c + 1 for c in given]), [row[0][1] for row in rows]
    _refuse_impossible(cores, places, lognormal)
    results = ListedResults(lines, cores.strengths, cores.positions)
    warnings = [
        *unfilled_results(first, lines, cores.strengths, "core"),
        *heading_warnings(first, second, headings, given),
        *(() if summary_ok else typed_summaries(first, second, results, "core", "strengths")),
        *results_outside(first, second, given, "core"),
        *_oddities(cores, places),
    ]
    if untested:
        warnings.append(
            f"Left out, having a position but no strength: {listed(untested)}. If too weak to test, enter a "
            "low strength, or the results are too high. If not, clear the position."
        )
    notes = [f"Taken for text, not a core: {listed(text_rows)}."] if text_rows else []
    if totals:
        notes.append(f"Taken for a summary of the others, not a core: {listed(totals)}.")
    return CoresTable(cores, tuple(warnings), tuple(notes))


def _lines(strengths: Block, positions: Block) -> tuple[Lines, Lines]:
    """The two ranges with a line for each core, whether the cores run down or across."""
    across = len(strengths.rows) == 1 and len(strengths.rows[0]) > 1
    first, second = (Lines.of(as_shown(block), across=across) for block in (strengths, positions))
    if len(first.values[0]) > 1:
        raise InputError(f"The strengths from {first.where(0, 0)} must be one column or one row.")
    if len(first.values) != len(second.values):
        raise InputError(
            f"The strengths from {first.where(0, 0)} take {len(first.values):,} "
            f"{'columns' if across else 'rows'}, but the positions from {second.where(0, 0)} take "
            f"{len(second.values):,}. Give ranges of one length."
        )
    if len(second.values[0]) > 3:
        raise InputError(
            f"The positions from {second.where(0, 0)} have {len(second.values[0])} coordinates. "
            "Give depth, or x and depth, or x, y and depth."
        )
    return first, second


def _rows(strengths: Lines, positions: Lines) -> Iterator[list[_Entry]]:
    """Each line's strength and coordinates. A boring's x and y may be merged down over its cores."""
    for line, (strength,) in enumerate(strengths.values):
        yield [
            (strength, strengths.where(line, 0)),
            *((v, positions.where(line, c)) for c, v in enumerate(positions.shared(line))),
        ]


def _is_words(value: Scalar) -> bool:
    """Whether a cell is empty or holds words, as in a heading.

    "3.2 MPa" is a core that cannot be read, and must not be passed over.
    """
    if not isinstance(value, str):
        return value is None
    return not starts_as_number(value)


def _number(entry: _Entry, what: str, among_commas: bool) -> float:
    try:
        return read_number(entry[0], among_commas=among_commas)
    except NotANumber as error:
        raise InputError(f"The {what} in {entry[1]} {error}") from None


def _cores(rows: Sequence[Sequence[_Entry]], given: Sequence[int]) -> Cores:
    """The cores that the rows describe, with the coordinates at the indexes `given`."""
    among_commas = any(has_decimal_comma(value) for row in rows for value, _ in row)
    strengths, positions = [], []
    for row in rows:
        if _is_words(row[0][0]):
            raise InputError(
                f"The strength in {row[0][1]} is {quoted(str(row[0][0]))}. If that core was too weak to "
                "test, enter a low strength. If it was lost for another reason, clear its row."
            )
        strengths.append(_number(row[0], "strength", among_commas))
        if empty := [row[c][1] for c in given if is_nothing(row[c][0])]:
            raise InputError(f"The strength in {row[0][1]} has no position in {empty[0]}. Give it one.")
        positions.append(tuple(_number(row[c], "position", among_commas) for c in given))
    return Cores(tuple(strengths), tuple(positions))


def _refuse_impossible(cores: Cores, places: Sequence[str], lognormal: bool) -> None:
    for strength, position, where in zip(cores.strengths, cores.positions, places, strict=True):
        if strength < 0 or (lognormal and strength == 0):
            rule = "above 0 for a lognormal" if lognormal else "0 or more"
            raise InputError(f"The strength in {where} is {strength:g}, but must be {rule}.")
        if strength > _LARGEST or 0 < strength < 1 / _LARGEST or max(map(abs, position)) > 1e8:
            raise InputError(f"The strength in {where}, or its position, is of an impossible size.")
    if cores.sd <= 1e-9 * cores.mean:
        raise InputError(
            f"Every strength from {places[0]} to {places[-1]} is {cores.mean:g}, so they show no scatter. "
            "Give each core's own result."
        )
    together = np.argwhere(np.tril(distances(np.array(cores.positions)) < 0.999 * CLOSEST, -1))
    if len(together):
        second, first = together[0]
        hint = "give x and y for different borings" if len(cores.positions[0]) == 1 else "correct one"
        raise InputError(
            f"The cores in {places[first]} and {places[second]} are at one position (within "
            f"{1000 * CLOSEST:g} mm). Keep their mean as one core, or {hint}."
        )


def _oddities(cores: Cores, places: Sequence[str]) -> Iterator[str]:
    strengths = np.array(cores.strengths)
    median = float(np.median(strengths[strengths > 0]))
    if odd := [at for at, q in zip(places, strengths, strict=True) if not median / 50 < q < 8 * median]:
        yield f"Far from the median strength of {median:.3g}: {listed(odd)}. Check the number and its unit."
    steps = np.diff(strengths[sorted(range(cores.count), key=cores.positions.__getitem__)])
    if cores.count >= 8 and ((steps >= 0).all() or (steps <= 0).all()):
        yield f"The strengths from {places[0]} are in order of size. Were they sorted apart from positions?"
    steps = np.diff(strengths)
    if cores.count >= 6 and np.median(steps) and np.isclose(steps, np.median(steps)).mean() > 0.7:
        yield f"The strengths from {places[0]} go in equal steps, as depths do. Are the two ranges swapped?"


def read_priors(block: Block | None, cores: Cores, *, lognormal: bool = False) -> tuple[Priors, bool]:
    """The priors, and whether any is a default. An empty pair takes the default."""
    numbers = list(astuple(Priors.default(cores)))
    if block is None:
        return Priors(*numbers), True
    block = without_shared_cells(block)
    entries = [(v, block.where(r, c)) for r, row in enumerate(block.rows) for c, v in enumerate(row)]
    if all(is_nothing(value) for value, _ in entries):
        return Priors(*numbers), True
    if len(entries) == 7 and not is_nothing(entries[0][0]) and _is_words(entries[0][0]):
        del entries[0]
    if len(entries) != 6 or len(block.rows) == 2:
        raise InputError(
            f"The priors from {block.where(0, 0)} must be six numbers, in a line or in three rows of two: "
            "mean and SD of mu, shape and scale for sigma squared, mean and SD of theta."
        )
    among_commas = any(has_decimal_comma(value) for value, _ in entries)
    for index, ((value, where), (name, low, high)) in enumerate(zip(entries, _PRIORS, strict=True)):
        if is_nothing(value):
            if not is_nothing(entries[index ^ 1][0]):
                raise InputError(f"The prior {name} in {where} is missing. Give both of a pair, or neither.")
            continue
        numbers[index] = number = _number((value, where), f"prior {name}", among_commas)
        low = 1 / _LARGEST if lognormal and index == 0 else low
        if not low <= number <= high:
            rule = "above 0" if number <= 0 < low else f"from {low:g} to {high:g}"
            raise InputError(f"The prior {name} in {where} is {number:g}, but must be {rule}.")
    return Priors(*numbers), any(is_nothing(value) for value, _ in entries)
