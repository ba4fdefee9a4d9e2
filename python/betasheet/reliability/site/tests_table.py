"""REL_FIT's `values` and `depths`, as they are pasted from a laboratory's report or a sounding's log."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from betasheet.errors import InputError
from betasheet.formula.scalars import ErrorValue, as_text
from betasheet.methods.site.inputs import MOST_TESTS, SiteTests
from betasheet.reliability.site.number_columns import NumberColumn, is_words
from betasheet.sheet.block import Block
from betasheet.sheet.tables.laboratory_words import DEPTH_WORDS, END_WORDS, any_word, names_a_statistic
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import is_nothing, looks_numeric
from betasheet.sheet.tables.result_lists import ListedResults, out_of_line, results_outside, typed_summaries
from betasheet.sheet.tables.shown import as_shown
from betasheet.sheet.tables.summaries import summary_lines
from betasheet.sheet.tables.unfilled import unfilled_results
from betasheet.sheet.tables.words import folded, listed, quoted

_NO_READING = (-999.0, -9999.0, -99999.0, -999.25, -32768.0)  # what loggers write for a missing value
_BORING = any_word(r"boreholes? borings? bh holes? soundings? cpt bohrung sondage sondeo loca", "孔")
_NO_RESULT = any_word(r"n\.?[rdp] too fail\w* refus\w* lost broken? disturbed invalid void", "无效")
_LOGARITHM = re.compile(r"^(ln|log|log10)\b|^对数")
_IN_LABELS = re.compile(r"[\s_.-]+(?!\d)|(?<!\d)[\s_.-]+0*(?=\d)|(?<=[^\W\d])0+(?=\d)")


@dataclass(frozen=True)
class TestsTable:
    """The tests that were read from a sheet, with the warnings and notes about them."""

    tests: SiteTests
    lines: Sequence[int]
    """The line of each test."""
    values: NumberColumn
    depths: NumberColumn | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    has_labels: bool

    def boring_labels(self) -> list[str]:
        """Each test's boring, as its label was first typed. It is empty if the tests have no labels."""
        if not (self.depths and self.tests.borings and self.has_labels):
            return []
        column = [line[1 - self.depths.column] for line in self.depths.lines.values]
        typed: dict[int, str] = {}
        for boring, line in zip(self.tests.borings, self.lines, strict=True):
            if boring not in typed:
                typed[boring] = next(as_text(each) for each in column[line::-1] if not is_nothing(each))
        return [typed[boring] for boring in self.tests.borings]

    def name_tests(self, places: Sequence[int]) -> str:
        """The values and cells of the tests at these places, for a message."""
        return listed([f"{self.tests.values[at]:g} in {self.values.where(self.lines[at])}" for at in places])


@dataclass
class _SortedLines:
    """The lines of the ranges that are not empty, by what they hold."""

    tests: list[int] = field(default_factory=list)
    headings: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)
    """Lines of words among the tests."""
    untested: list[int] = field(default_factory=list)
    summaries: list[int] = field(default_factory=list)


def read_tests(
    values_block: Block, depths_block: Block | None, *, lognormal: bool, summary_ok: bool
) -> TestsTable:
    """Read tests from a range of values and one of depths, which may run down or across.

    What cannot be used raises an InputError, and what is passed over is reported. Both name the cell.
    With `summary_ok`, a test may look like a summary of the others.
    """
    first, second = _as_lines(values_block, depths_block)
    found = _sorted_lines(first, second)
    if not 0 < len(found.tests) <= MOST_TESTS:
        problem = f"are over {MOST_TESTS:,}, the limit" if found.tests else "hold no numbers"
        raise InputError(f"The values from {first.where(0, 0)} {problem}.")
    heading_lines = [*found.headings, *found.remarks]
    values = NumberColumn(first, 0, "value", heading_lines)
    numbers = values.numbers(found.tests)
    _refuse_impossible(values, found.tests, numbers, lognormal)
    depths, label_column = _depth_column(second, found.tests, heading_lines) if second else (None, None)
    at = depths.numbers(found.tests) if depths else None
    labels = None if not second or label_column is None else _labels(second, label_column, found)
    results = ListedResults(found.tests, numbers, [(depth,) for depth in at] if at else [()] * len(numbers))
    warnings = [
        *unfilled_results(first, found.tests, numbers, "test"),
        *_heading_warnings(values, depths, at or ()),
        *_passed_over(first, second, found, has_labels=labels is not None),
        *(() if summary_ok else typed_summaries(first, second, results, "test", "values")),
        *out_of_line(first, second),
        *results_outside(
            first,
            second,
            [depths.column] if depths else [],
            "test",
            of_many_borings=len(set(labels or ())) > 1,
        ),
        *(_order_warnings(values, depths, results, labels) if depths else ()),
    ]
    if second and labels:
        warnings += _odd_labels(second, label_column or 0, found.tests, labels)
    borings = labels and tuple(np.unique(labels, return_inverse=True)[1].tolist())
    tests, kept = SiteTests(tuple(numbers), tuple(at) if at else None, borings or None).without_duplicates()
    lines = [found.tests[place] for place in kept]
    filled = [line for line in found.headings if not is_nothing(first.values[line][0])]
    described = {
        "Taken for headings": filled if len(filled) > 1 else [],
        "Passed over, having no value": found.untested,
        "Taken for a summary of the others, not a test": found.summaries,
        "Counted once, having the boring, depth and value of another": sorted({*found.tests} - {*lines}),
    }
    notes = (f"{what}: {listed([*map(values.where, each)])}." for what, each in described.items() if each)
    return TestsTable(tests, lines, values, depths, tuple(warnings), tuple(notes), labels is not None)


def _as_lines(values: Block, depths: Block | None) -> tuple[Lines, Lines | None]:
    """The ranges with a line for each test. An empty range of depths is none."""
    across = len(values.rows) == 1 and len(values.rows[0]) > 1
    first = Lines.of(as_shown(values), across=across)
    if len(first.values[0]) > 1:
        raise InputError(
            f"The values from {first.where(0, 0)} must be one column or one row. "
            "Depths go in the next argument."
        )
    if depths is None or all(is_nothing(item) for row in depths.rows for item in row):
        return first, None
    second = Lines.of(as_shown(depths), across=across)
    if len(first.values) != len(second.values):
        raise InputError(
            f"The values from {first.where(0, 0)} take {len(first.values):,} cells, but the depths from "
            f"{second.where(0, 0)} take {len(second.values):,}. Give ranges of one length."
        )
    if len(second.values[0]) > 2:
        raise InputError(
            f"The depths from {second.where(0, 0)} have {len(second.values[0])} columns. "
            "Give the depth alone, or a boring's label and the depth."
        )
    return first, second


def _sorted_lines(values: Lines, depths: Lines | None) -> _SortedLines:
    found, summaries, headings = _SortedLines(), summary_lines(values), set()
    for line, (value,) in enumerate(values.values):
        beside = depths.values[line] if depths else ()
        if is_nothing(value) and all(map(is_nothing, beside)):
            if value is not None and value != "":
                found.untested.append(line)
        elif line in summaries and not any(map(looks_numeric, beside[-1:])):
            found.summaries.append(line)
        elif all(map(is_words, (value, *beside))):
            is_result = isinstance(value, str) and _NO_RESULT.match(folded(value))
            if is_result or (found.tests and (value, *beside) not in headings):
                found.remarks.append(line)
            else:
                found.headings.append(line)
                headings.add((value, *beside))
        elif is_nothing(value):
            found.untested.append(line)
        elif is_words(value):
            raise InputError(
                f"The value in {values.where(line, 0)} is {quoted(value)}. If that test was too weak or too "
                "strong to measure, type a cautious number. If it was lost otherwise, clear the cell."
            )
        elif not any(map(looks_numeric, beside)) and any(
            isinstance(text, str) and names_a_statistic(text) for text in beside
        ):
            found.summaries.append(line)
        else:
            found.tests.append(line)
    return found


def _refuse_impossible(
    column: NumberColumn, lines: Sequence[int], numbers: Sequence[float], lognormal: bool
) -> None:
    for line, number in zip(lines, numbers, strict=True):
        if number in _NO_READING and abs(np.median(numbers)) < -number / 2:
            raise InputError(f"{column.where(line)} is {number:g}, which marks a missing reading. Clear it.")
        if lognormal and number <= 0:
            raise InputError(f"The value in {column.where(line)} is {number:g}, but a lognormal is above 0.")


def _depth_column(
    lines: Lines, tests: Sequence[int], heading_lines: Sequence[int]
) -> tuple[NumberColumn, int | None]:
    """The column of depths, and the index of that of labels, if there is one. They may be in either order."""
    if len(lines.values[0]) == 1:
        return NumberColumn(lines, 0, "depth", heading_lines), None
    left, right = (NumberColumn(lines, column, "depth", heading_lines) for column in (0, 1))
    if all(is_words(lines.values[line][1]) for line in tests) or (
        right.heading_with(_BORING) and not right.heading_with(DEPTH_WORDS) and left.heading_with(DEPTH_WORDS)
    ):
        return left, 1
    if all(is_nothing(line[0]) for line in lines.values[tests[0] :]):
        return right, None
    is_numeric = all(looks_numeric(lines.values[line][0]) for line in tests)
    said = left.heading_with(END_WORDS) or left.heading_with(DEPTH_WORDS)
    if is_numeric and said and not left.heading_with(_BORING):
        raise InputError(f"{said}, but that column is for a boring's label. Give one depth for each test.")
    return right, 0


def _labels(lines: Lines, column: int, found: _SortedLines) -> list[str]:
    """Each test's boring, spelt one way. A label holds until the next, as it is often typed only once."""
    label, labels = None, {}
    last_heading = max((line for line in found.headings if line < found.tests[0]), default=-1)
    for line, items in enumerate(lines.values):
        given = items[column]
        is_heading = line <= last_heading and not is_nothing(items[1 - column])
        if isinstance(given, ErrorValue):
            raise InputError(f"The boring in {lines.where(line, column)} is {given}. Fix that cell.")
        if not is_nothing(given) and not is_heading and given not in ('"', "〃"):
            label = _IN_LABELS.sub("", folded(as_text(given)))
        labels[line] = label
    if labels[found.tests[0]] is None:
        raise InputError(f"The boring in {lines.where(found.tests[0], column)} has no label. Give it one.")
    return [str(labels[line]) for line in found.tests]


def _odd_labels(lines: Lines, column: int, tests: Sequence[int], labels: Sequence[str]) -> Iterator[str]:
    """A warning of a label that only one test has, if its place or its length suggests a slip."""
    counts = Counter(labels)
    lengths = {len(label) for label, count in counts.items() if count > 2}
    for at, label in enumerate(labels if lengths else ()):
        is_inside = 0 < at < len(labels) - 1 and labels[at - 1] == labels[at + 1]
        if counts[label] == 1 and (is_inside or len(label) > max(lengths) + 1):
            yield (
                f"Only {lines.where(tests[at], column)} has its label, "
                "so it is taken for a boring of its own. Check its spelling."
            )
            return


def _heading_warnings(
    values: NumberColumn, depths: NumberColumn | None, at: Sequence[float]
) -> Iterator[str]:
    if depths and (said := depths.numbering(at)):
        yield f"{said}, but its numbers are taken for depths. Give the depths, or none, or mend the heading."
    if said := values.heading_with(_LOGARITHM):
        yield f"{said}, but values are taken as they are. Give them plain, with distribution=lognormal."


def _passed_over(
    values: Lines, depths: Lines | None, found: _SortedLines, *, has_labels: bool
) -> Iterator[str]:
    """A warning of words among the tests, which may be a lost result, or start another boring or stratum."""
    places = []
    for line in found.remarks:
        if not is_nothing(text := values.values[line][0]):
            places.append(f"{quoted(text)} in {values.where(line, 0)}")
        elif depths and not has_labels and line < found.tests[-1]:
            column, text = next(item for item in enumerate(depths.values[line]) if not is_nothing(item[1]))
            places.append(f"{quoted(text)} in {depths.where(line, column)}")
    if places:
        yield (
            f"Passed over, not being a test: {listed(places)}. If a test was too weak to measure, type a "
            "number. If another boring starts there, give a column of labels. If neither, clear the cell."
        )


def _order_warnings(
    values: NumberColumn, depths: NumberColumn, results: ListedResults, labels: Sequence[str] | None
) -> Iterator[str]:
    """Warnings that the ranges are swapped, or that they do not tell the borings apart."""
    at, count = np.array(results.positions)[:, 0], len(results.values)
    steps = np.diff(results.values)
    in_equal_steps = count >= 6 and np.median(steps) and np.isclose(steps, np.median(steps)).mean() > 0.7
    said = values.heading_with(DEPTH_WORDS) if not depths.heading_with(DEPTH_WORDS) else None
    if said or in_equal_steps:
        clue = said or f"The values from {values.where(results.lines[0])} go in equal steps"
        yield f"{clue}, as for depths. The values come first: are the two ranges swapped?"
    if labels is None and count >= 6:
        # One list after another goes the same way nearly all the time, and then jumps far back.
        steps = np.diff(at) * np.sign(np.median(np.diff(at)))
        (back,) = np.nonzero(steps < -np.ptp(at) / 2)
        runs = np.diff(np.r_[-1, back, count - 1])
        is_stacked = len(back) and runs.min() >= 3 and (steps < 0).sum() == len(back)
        if is_stacked or len(np.unique(at)) <= count / 2:
            clue = f"start again in {depths.where(results.lines[back[0] + 1])}" if is_stacked else "repeat"
            yield (
                f"The depths {clue}, but all the tests are taken for one boring. Give two columns as the "
                "depths: each boring's label, and the depth."
            )
    elif labels and count >= 6 and len(set(labels)) > 0.9 * count and (np.diff(at) > 0).mean() > 0.7:
        yield (
            f"Nearly every test has a label of its own beside {depths.where(results.lines[0])}, so they are "
            "taken as independent. If those label samples, give the borings' labels instead."
        )
