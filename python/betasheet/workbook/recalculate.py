"""Work out every formula of a book, as Excel with the add-in would."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter

from betasheet.errors import InputError
from betasheet.formula.address import Area, Cell
from betasheet.formula.book import Book, Freshness
from betasheet.formula.evaluator import LONG_COLUMN, Evaluator
from betasheet.formula.locator import parsed
from betasheet.formula.patterns import pattern_of
from betasheet.formula.reader import Entry, Formula
from betasheet.formula.refusals import CannotEvaluate, Unsupported
from betasheet.formula.syntax import Call as CallNode
from betasheet.sheet.answer import Answer, Status
from betasheet.sheet.call import Call
from betasheet.workbook.calculation import Calculation
from betasheet.workbook.catalogue import CATALOGUE, has_our_name
from betasheet.workbook.kept_values import KeptValues
from betasheet.workbook.progress import WorkbookProgress

_SPILL_ROUNDS = 50


@dataclass(frozen=True)
class CallRecord:
    """One call to one of our functions."""

    cell: Cell
    call: Call
    answer: Answer

    @property
    def status(self) -> Status:
        return self.answer.status


@dataclass(frozen=True)
class Recalculation:
    """A book with its new values, the calls of our functions, and the formulas that were not followed."""

    book: Book
    calls: list[CallRecord]
    kept: dict[Cell, str]
    """Formulas that we cannot follow and whose inputs did not change, so they keep their values; and why."""
    cleared: dict[Cell, str]
    """Formulas left without a value, with the cause at the root of it."""


def recalculate(
    book: Book, *, stored: Book | None = None, progress: WorkbookProgress | None = None
) -> Recalculation:
    """Work out every formula in a copy of the book.

    `stored` is the book as it was saved, if cells have been typed into since. Neither is changed.
    `progress` is kept up to date.
    """
    saved = stored or book
    working = book.copy()
    guessed = _let_new_calls_spill(working)
    calls: list[CallRecord] = []
    progress = progress or WorkbookProgress()
    for _ in range(_SPILL_ROUNDS):
        calls.clear()
        evaluator, kept_values = _evaluator(working, saved, saved != book, calls, progress)
        for area in _long_columns(working):
            evaluator.work_out_copies(area)
        if not _resize_spills(working, evaluator, guessed):
            break
    else:
        raise InputError("The spilled ranges keep changing one another's size. Break the circle in Excel.")
    result, cleared = working.copy(), {}
    for first, formula in working.filled.items():
        if formula.entry is not Entry.PLAIN and first != formula.area.first:
            continue
        try:
            if formula.entry is Entry.PLAIN:
                result.stored[first] = evaluator.plain_value(formula)
                continue
            values = evaluator.values(formula.area)
        except CannotEvaluate as error:
            values, cleared[first] = {}, str(error)
        for cell in formula.area.cells():
            result.put(cell, values.get(cell))
        if first in guessed and formula.area.size == 1:
            result.enter(formula._replace(entry=Entry.PLAIN))
    kept = {formula.area.first: reason for formula, reason in evaluator.kept.items()}
    stale = {formula.area.first: why for formula in evaluator.kept if (why := kept_values.why_stale(formula))}
    kept |= {cell: f"{kept[cell]} Its value may be stale: {why}." for cell, why in stale.items()}
    if result.freshness in (Freshness.CALCULATED, Freshness.PENDING):
        # A stale value must still be known as one after saving, which takes away the sign of it.
        result.freshness = Freshness.PENDING if stale else Freshness.CALCULATED
    own = [called for called in calls if called.call.cells is evaluator]
    return Recalculation(result, own, kept, cleared)


def _evaluator(
    book: Book, saved: Book, is_edited: bool, calls: list[CallRecord], progress: WorkbookProgress
) -> tuple[Evaluator, KeptValues]:
    """A new evaluator of the book, which adds its calls to `calls`, and the judge of the values it keeps."""
    kept_values = KeptValues(saved, is_edited=is_edited)
    calculation = Calculation(
        lambda area, call, answer: calls.append(CallRecord(area.first, call, answer)),
        find_stale=lambda caller, ranges: kept_values.warnings(evaluator, caller, ranges),
    )
    evaluator: Evaluator = Evaluator(
        book, calculation.functions, stored=saved if is_edited else None, survives=kept_values.survives
    )
    progress.evaluator, progress.calculation = evaluator, calculation
    progress.stage, progress.formulas = "Calculating", len(book.all_formulas())
    return evaluator, kept_values


def _long_columns(book: Book) -> Iterator[Area]:
    """The used part of each column that has enough formulas for a long run of copies."""
    for (sheet, column), count in Counter(map(itemgetter(0, 2), book.filled)).items():
        if count >= LONG_COLUMN:
            yield Area(sheet, 1, column, book.extent(sheet).bottom, column)


def _is_our_call(formula: Formula) -> bool:
    try:
        pattern, _ = pattern_of(formula.text)
        node = pattern.tree if pattern else parsed(formula.text)
    except Unsupported:
        return False
    return isinstance(node, CallNode) and node.name in CATALOGUE and not CATALOGUE[node.name].in_formulas


def _let_new_calls_spill(book: Book) -> set[Cell]:
    """Mark each bare call that has no stored value as spilling, and return their cells.

    Such a call was written by a program, which had no way to mark it.
    """
    new = [
        formula
        for formula in book.all_formulas()
        if has_our_name(formula.text)
        and formula.entry is Entry.PLAIN
        and formula.area.first not in book.stored
        and _is_our_call(formula)
    ]
    for formula in new:
        book.enter(formula._replace(entry=Entry.SPILL))
    return {formula.area.first for formula in new}


def _resize_spills(book: Book, evaluator: Evaluator, guessed: set[Cell]) -> bool:
    """Give each spill the area that its result needs. True if any changed, which may change other results."""
    wanted: list[tuple[Formula, Area]] = []
    for formula in book.all_formulas():
        if formula.entry is Entry.SPILL:
            try:
                shape = evaluator.run(evaluator.result(formula)).shape or (1, 1)
            except CannotEvaluate:
                continue
            wanted.append((formula, Area.starting_at(formula.area.first, *shape)))
    obstacles = [*book.merged_areas, *(table.area for table in book.tables())]
    changed = False
    for formula, area in wanted:
        anchor = area.first
        fits = area.size == 1 or _is_free(book, formula, area, obstacles)
        resized = formula._replace(area=area if fits else anchor.area)
        if anchor in guessed and not fits:
            resized = resized._replace(entry=Entry.PLAIN)
        if resized != formula:
            book.remove(formula)
            book.enter(resized)
            changed = True
    return changed


def _is_free(book: Book, formula: Formula, area: Area, obstacles: Sequence[Area]) -> bool:
    occupied = {*book.values(area), *book.formulas(area)}
    return area.on_sheet and all(map(formula.area.holds, occupied)) and not any(map(area.overlap, obstacles))
