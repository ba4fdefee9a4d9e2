"""What a pasted list of test results holds besides results: totals, and further results outside its range."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from betasheet.formula.address import Area
from betasheet.formula.reader import Formula
from betasheet.formula.scalars import number_text
from betasheet.sheet.tables.laboratory_words import EXTREME_WORDS, SUMMARY_WORDS, names_a_statistic
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import looks_numeric
from betasheet.sheet.tables.summaries import summarises
from betasheet.sheet.tables.surroundings import typed_at
from betasheet.sheet.tables.words import folded, quoted

_LABEL_REACH = 3
_MOST_TOTALS = 8
_FEWEST_SUMMARISED = 3
_Statistic = Callable[[Any], Any]
_SPREADS_AND_TOTALS: tuple[_Statistic, ...] = (np.sum, np.std, lambda values: np.std(values, ddof=1), len)
_STATISTICS: tuple[_Statistic, ...] = (np.mean, np.median, *_SPREADS_AND_TOTALS)
_MOST_LABELLED = 1000  # of a longer list, only this many lines at each end are looked at for labels


class ListedResults(NamedTuple):
    """The results that were read from a list, in its order."""

    lines: Sequence[int]
    values: Sequence[float]
    positions: Sequence[Sequence[float]]
    """Each result's coordinates, with the depth last. They are empty if the list has none."""


def typed_summaries(
    values: Lines, positions: Lines | None, results: ListedResults, noun: str, plural: str
) -> Iterator[str]:
    """A warning of a result that is probably a typed statistic of the others.

    `noun` is what a result is called, and `plural` what the values are.
    """
    fix = (
        f"but is counted as a {noun}. Leave a summary out of the ranges, or add summary=ok for a real {noun}."
    )
    lines, blocks = results.lines, [*filter(None, (values, positions))]
    value_on = dict(zip(lines, results.values, strict=True))
    in_use = [area for block in blocks if (area := block.block.area)]
    for block in blocks:
        beside = [
            column
            for column in (*range(-1, -_LABEL_REACH - 1, -1), len(block.values[0]))
            if (cell := block.cell(lines[0], column)) and not any(area.holds(cell) for area in in_use)
        ]
        ends = dict.fromkeys([*lines[:_MOST_LABELLED], *lines[-_MOST_LABELLED:]])
        for (line, column), text in typed_at(block, ((line, at) for line in ends for at in beside)).items():
            if isinstance(text, str) and _labels_a_summary(text, value_on[line], results.values):
                if _is_a_heading(block, line, column):
                    continue
                label = f"{quoted(text)} in {block.where(line, column)}"
                yield f"{values.where(line, 0)} is labelled {label}, {fix}"
                return
    if index := next(_Summaries(results, blocks).found(), None):
        yield f"{values.where(lines[index], 0)} looks like a summary of the {plural} before it, {fix}"


def _is_a_heading(block: Lines, line: int, column: int) -> bool:
    """Whether a label stands next to another statistic's, as SD does in the header of a table alongside."""
    beside = typed_at(block, [(line, column - 1), (line, column + 1)]).values()
    return any(isinstance(text, str) and names_a_statistic(text) for text in beside)


def _labels_a_summary(text: str, value: float, values: Sequence[float]) -> bool:
    return values.count(value) > 1 if EXTREME_WORDS.fullmatch(folded(text)) else names_a_statistic(text)


class _Summaries:
    """Tells a typed statistic from a result that equals one by chance, as rounded results often do."""

    def __init__(self, results: ListedResults, blocks: Sequence[Lines]) -> None:
        self._lines, self._values, self._blocks = results.lines, results.values, blocks
        self._coordinates = [*zip(*results.positions, strict=True)]
        steps = np.sign(np.diff(self._coordinates[-1] if self._coordinates else []))
        self._back = (np.flatnonzero(steps == (-1 if steps.sum() >= 0 else 1)) + 1).tolist()
        """The results at which the depths go back."""
        self._repeats = int((steps == 0).sum())

    def found(self) -> Iterator[int]:
        """The index of each summary of all the results before it, or of its own boring or block."""
        count, back, start = len(self._values), set(self._back), 0
        for index in range(max(1, count - _MOST_LABELLED), count):
            is_break = index in back or self._follows_gap(index)
            if is_break or index >= count - _MOST_TOTALS or self._follows_gap(index + 1):
                firsts = (first for first in {0, start} if index - first >= _FEWEST_SUMMARISED)
                if any(self._is_statistic(first, index, index in back) for first in firsts):
                    yield index
            start = index if is_break else start

    def _follows_gap(self, index: int) -> bool:
        """Whether an empty line comes before a result. A test that is marked as missing leaves none."""
        if index >= len(self._lines) or self._lines[index] - self._lines[index - 1] == 1:
            return False
        line = self._lines[index] - 1
        return all(item in (None, "") for block in self._blocks for item in block.values[line])

    def _is_statistic(self, first: int, index: int, goes_back: bool) -> bool:
        """Whether a result is a statistic of those from `first`, and its digits or place rule out chance."""
        digits = _decimals(self._values[index])
        if all(_decimals(self._values[at]) < digits for at in range(index - 1, first - 1, -1)):
            return self._matches(_STATISTICS, first, index, [])
        is_last = index + 1 == len(self._values)
        if not (is_last or self._follows_gap(index + 1) or index + 1 in self._back[-_MOST_LABELLED:]):
            is_last = (goes_back or self._follows_gap(index)) and self._matches(
                _SPREADS_AND_TOTALS, first, index, self._coordinates, at=index + 1
            )
            if not is_last:
                return False
        # How often the depths go back or repeat tells a list in order from a shuffled one.
        earlier = bisect_left(self._back, index)
        stands_apart = self._follows_gap(index) and not self._follows_gap(index - 1)
        if (
            is_last
            and (stands_apart or (goes_back and not earlier))
            and self._matches([np.mean], first, index, [])
        ):
            return True
        if not self._coordinates:
            return False
        is_in_order = not earlier or earlier + self._repeats < index // _FEWEST_SUMMARISED
        is_out_of_place = stands_apart or (goes_back and is_in_order)
        return self._matches(
            _STATISTICS if is_out_of_place else _SPREADS_AND_TOTALS, first, index, self._coordinates
        )

    def _matches(
        self,
        statistics: Sequence[_Statistic],
        first: int,
        end: int,
        coordinates: Sequence[Sequence[float]],
        at: int | None = None,
    ) -> bool:
        """Whether the result `at`, by default `end`, and its coordinates are one statistic of a stretch."""
        columns, at = [self._values, *coordinates], at or end
        return any(
            all(_rounds_to(float(statistic(each[first:end])), each[at]) for each in columns)
            for statistic in statistics
        )


def _decimals(number: float) -> int:
    return len(number_text(number).partition(".")[2])


def _rounds_to(exact: float, typed: float) -> bool:
    """Whether a typed number is the exact one to all its digits, and within 2% of it."""
    return abs(exact - typed) <= min(0.501 * 10.0 ** -_decimals(typed), 0.02 * abs(typed))


def results_outside(
    values: Lines, positions: Lines | None, given: Sequence[int], noun: str, *, of_many_borings: bool = False
) -> Iterator[str]:
    """A warning if the line just before or after the ranges holds another result of the same group.

    `given` are the columns of positions that are in use, and `noun` is what a result is called.
    If the positions hold the labels `of_many_borings`, a further boring belongs with them.
    """
    labelled = positions.block.area if positions and of_many_borings else None
    cells, area, end = values.block.cells, values.block.area, len(values.values)
    if cells is None or area is None:
        return
    for line, step in ((end, -1), (-1, 1)):
        value = typed_at(values, [(line, 0)]).get((line, 0))
        is_formula = isinstance(value, Formula)
        if summarises(cells, value, area) if isinstance(value, Formula) else not looks_numeric(value):
            continue
        position = [*typed_at(positions, ((line, column) for column in given)).values()] if positions else []
        typed = [each for each in position if not isinstance(each, Formula)]
        is_placed = (
            len(position) == len(given) and all(map(looks_numeric, typed)) and (typed or not is_formula)
        )
        adjoins = looks_numeric(values.values[line + step][0])
        if is_placed and adjoins and not _starts_another_group(values, positions, line, step, labelled):
            yield (
                f"{values.where(line, 0)} looks like another {noun}, but is outside the range {area}. "
                "Extend the ranges or, if it is left out on purpose, part it from them with an empty line."
            )
            return


def out_of_line(values: Lines, positions: Lines | None) -> Iterator[str]:
    """A warning if two ranges of one table start on different lines, which pairs each result wrongly."""
    own, other = values.cell(0, 0), positions and positions.cell(0, 0)
    if not (positions and own and other and own.sheet == other.sheet):
        return
    shift = own.column - other.column if values.across else own.row - other.row
    early, late = (positions, values) if shift > 0 else (values, positions)
    count = len(values.values)
    # Lists that are staggered on purpose have no numbers beside each other's ends.
    beside = [
        each
        for lines, line in (((late, -1), (early, count)) if shift else ())
        for each in typed_at(lines, ((line, at) for at in range(len(lines.values[0])))).values()
    ]
    if abs(shift) < count and any(isinstance(each, Formula) or looks_numeric(each) for each in beside):
        yield (
            f"The ranges {values.block.area} and {positions.block.area} are out of line, so {own} is "
            f"paired with {other}. Start both on the same line."
        )


def _starts_another_group(
    values: Lines, positions: Lines | None, line: int, step: int, labelled: Area | None
) -> bool:
    """Whether the labels to the left show a line to be a summary, or to be of another boring or stratum.

    A change of label starts no group in a column of the range `labelled`.
    """
    for block in filter(None, (values, positions)):
        columns = range(-_LABEL_REACH, len(block.values[0]) - 1)
        typed = typed_at(block, ((line + count * step, column) for count in range(3) for column in columns))
        for column in columns:
            own, near, far = (typed.get((line + count * step, column)) for count in range(3))
            is_within = labelled and (cell := block.cell(line + step, column)) and labelled.holds(cell)
            is_new = near == far and near != own and not is_within
            if isinstance(own, str) and (SUMMARY_WORDS.match(folded(own)) or is_new):
                return True
    return False
