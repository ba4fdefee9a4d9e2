"""Patterns, plans and plain floats give just what each formula's own tree gives on arrays."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betasheet.caches import clear_caches
from betasheet.errors import InputError
from betasheet.formula import compiler, evaluator, locator, parser
from betasheet.formula.address import Area, Cell
from betasheet.formula.book import Book
from betasheet.formula.compiler import compile_cells
from betasheet.formula.evaluator import Evaluator
from betasheet.formula.library import BUILT_IN
from betasheet.formula.precedents import mentions
from betasheet.formula.reader import Entry, Formula
from betasheet.formula.refusals import CannotEvaluate
from betasheet.formula.symbols import ancestry, apply, fixed_result
from betasheet.formula.values import Value, constant
from support.random_formulas import FIXED, SAMPLES, VARYING, random_formulas

SHEET = "S"
INPUTS = [Cell.parse(SHEET, address) for address in VARYING]
AWKWARD = [0.0, -0.0, 1.0, -1.0, 2.0, 0.5, 1 / 3, -8.0, 0.3, 0.1 + 0.2, 1 + 2**-52, 1 + 1e-14, 2.0**27, 700.0]
AWKWARD += [709.9, 1e-300, 5e-324, 1e154, 1e308, -1e308, math.pi / 2]


def same(first, second):
    return type(first) is type(second) and first == second


@pytest.mark.parametrize("name", [name for name, function in BUILT_IN.items() if function.on_floats])
def test_a_short_cut_on_floats_is_the_function_to_the_last_bit(name):
    function, chance = BUILT_IN[name], random.Random(name)
    counts = [count for count in range(5) if function.accepts(count)]
    for _ in range(250):
        scale = 10 ** chance.uniform(-2, 3)
        numbers = [
            chance.choice([chance.choice(AWKWARD), chance.uniform(-scale, scale)])
            for _ in range(chance.choice(counts))
        ]
        if len(numbers) > 1 and chance.random() < 0.3:  # nearly equal, or nearly cancelling
            numbers[-1] = numbers[0] * chance.choice([1, -1]) * (1 - chance.randrange(60) * 2**-52)
        expected = fixed_result(function, [Value(np.array(number)) for number in numbers]).scalar()
        assert same(apply(function, *map(constant, numbers)).scalar(), expected), numbers


def the_long_way(monkeypatch):
    """Give each formula its own tree and an Expression, and every number an array."""
    clear_caches()
    monkeypatch.setattr(locator, "pattern_of", lambda text: (None, []))
    monkeypatch.setattr(evaluator, "plan_of", lambda pattern: None)
    monkeypatch.setattr("betasheet.formula.values.Number", lambda number: Value(np.array(number)))
    for name, function in BUILT_IN.items():
        monkeypatch.setitem(BUILT_IN._loaded, name, replace(function, on_floats=None))


def random_sheet(seed):
    """Random formulas that also read one another, sometimes in a circle, and a name."""
    chance = random.Random(seed)
    book = Book([SHEET], names={(None, "depth"): "S!$B$1", (None, "half"): "0.5"})
    for address, value in {**FIXED, **dict(zip(VARYING, SAMPLES[seed % 4], strict=True))}.items():
        book.put(Cell.parse(SHEET, address), value if isinstance(value, bool | str) else float(value))
    for row, text in enumerate(random_formulas(12, seed), 1):
        others = [f"F{other}" for other in range(1, row)] * 9 + ["F12"]
        text = text.replace("B2", chance.choice(others)).replace("B3", chance.choice(["B3", *others]))
        text = text.replace("C2", chance.choice(["depth", "half", "S!$C2", "'S'!C$2", "b5"]))
        book.enter(Formula(text, Cell(SHEET, row, 6).area, chance.choice([*[Entry.PLAIN] * 4, *Entry])))
    return book


def outcomes(book):
    """Each formula's value, what it mentions, and its compiled results with the cells of its steps."""
    cells, found = Evaluator(book, {}), []
    for formula in reversed(book.all_formulas()):
        mentioned = mentions(formula, cells.locator)
        found.append([formula, *map(set, (mentioned.areas, mentioned.divisors, mentioned.unconverted))])
        try:
            found.append(repr(cells.values(formula.area)))
        except CannotEvaluate as error:
            found.append("circular" in str(error) or str(error))
            continue
        try:
            program = compile_cells(cells, {}, INPUTS, [formula.area.first]).program(0)
        except InputError as error:
            found.append("circular" in str(error) or str(error))
            continue
        found.append((program.by_steps(np.array(SAMPLES, float).T) + 0.0).tobytes())
        found.append(program.uses)
        steps = (step for step in ancestry(program.terms) if step.name != "as array")
        found.append(sorted({(step.name, str(step.cell)) for step in steps}))
    return found


def check_both_ways(seeds, monkeypatch):
    books = list(map(random_sheet, seeds))
    direct = list(map(outcomes, books))
    the_long_way(monkeypatch)
    try:
        for seed, book, found in zip(seeds, books, direct, strict=True):
            assert found == outcomes(book), f"seed {seed}"
    finally:
        clear_caches()


def test_random_sheets_come_out_the_same_both_ways(monkeypatch):
    check_both_ways(range(25), monkeypatch)


@pytest.mark.slow
@pytest.mark.further
def test_many_more_sheets(monkeypatch):
    check_both_ways(range(25, 600), monkeypatch)


def test_a_model_is_the_same_with_or_without_a_tape(monkeypatch):
    books = list(map(random_sheet, range(600, 612)))
    monkeypatch.setattr(compiler, "_is_worth_keeping", lambda *_: True)
    taped = list(map(outcomes, books))
    clear_caches()
    monkeypatch.setattr(compiler, "_is_worth_keeping", lambda *_: False)
    for book, found in zip(books, taped, strict=True):
        assert outcomes(book) == found
        clear_caches()


PIECES = [
    "A1",
    "$B$2",
    "XFE1",
    "A01",
    "A1048577",
    "a2",
    "S!",
    "'S'!",
    "T!",
    "'a A1 b'!",
    "[1]",
    "B1:C2",
    "A:A",
]
PIECES += [
    '"',
    '" A1 "',
    "'",
    "[",
    "]",
    "SUM(",
    "LOG10(",
    "IF(",
    "(",
    ")",
    "1E",
    "depth",
    "TRUE",
    "LET(",
    "x",
]
PIECES += [*"+-*,: #%!{}2"]


@settings(max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=7).map("".join))
def test_any_text_means_the_same_through_its_pattern(text):
    def meaning():
        book = Book([SHEET], names={(None, "depth"): "S!$B$1"})
        for place, cell in enumerate(Area(SHEET, 1, 1, 2, 3).cells()):
            book.put(cell, 2.0**place)
        book.enter(formula := Formula(text, Cell(SHEET, 2, 6).area))
        cells = Evaluator(book, {})
        mentioned = mentions(formula, cells.locator)
        try:
            return cells.values(formula.area), set(mentioned.areas), mentioned.opaque
        except CannotEvaluate as error:
            return str(error)

    through_pattern = meaning()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(locator, "pattern_of", lambda text: (None, []))
        assert through_pattern == meaning()


@settings(max_examples=100, deadline=None)
@given(
    st.lists(
        st.tuples(st.sampled_from(["A{}", "$B{}", "S!C{}", "A{0}:B{0}", "depth"]), st.integers(0, 2)),
        min_size=1,
        max_size=3,
    ),
    st.permutations(range(1, 7)),
    st.sampled_from([1, 1048563]),
)
def test_a_column_of_near_copies_has_the_places_that_each_has_alone(references, rows, start):
    book = Book([SHEET], names={(None, "depth"): "S!$B$1"})
    together = locator.Locator(book)
    for row in rows:
        text = "%+".join(word.format(start + 1 + step * row - (row == 5)) for word, step in references)
        formula = Formula(text, Cell(SHEET, row, 6).area)
        (pattern, places), (own, own_places) = together.filled(formula), locator.Locator(book).filled(formula)
        assert (pattern.tree, places) == (own.tree, own_places)


def test_copies_are_parsed_once_and_a_long_chain_needs_no_expression(monkeypatch):
    book, rows = Book([SHEET], names={(None, "step"): "S!$C$1"}), 2_000
    book.put(Cell(SHEET, 1, 1), 0.0)
    book.put(Cell(SHEET, 1, 3), 0.5)
    for row in range(2, rows + 2):
        book.enter(Formula(f'IF(C1>0,MAX(A{row - 1},0)+step,"A1 is low")', Cell(SHEET, row, 1).area))
    clear_caches()
    monkeypatch.setattr(evaluator, "Expression", None)
    last = Cell(SHEET, rows + 1, 1)
    assert Evaluator(book, {}).values(last.area) == {last: rows * 0.5}
    assert parser.parse.cache_info().misses <= 3  # the pattern, the name and its meaning
