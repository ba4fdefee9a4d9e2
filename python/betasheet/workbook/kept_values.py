"""Which formulas that we cannot follow keep their saved values, and which of those may be stale."""

from contextlib import suppress
from functools import cached_property
from itertools import islice

from betasheet.formula.address import Area, Cell
from betasheet.formula.book import Book, Freshness
from betasheet.formula.evaluator import Evaluator
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import Mentions, Precedents, mentions
from betasheet.formula.reader import Formula, VbaSource
from betasheet.formula.recording import Recording
from betasheet.formula.refusals import CannotEvaluate
from betasheet.formula.scalars import Scalar, as_text, same_scalar
from betasheet.formula.vba import VbaFunction
from betasheet.workbook.calculation import Calculation

_SAME_WORK = 1e-12
_ROUNDING = 1e-6  # of a result. Two programs' inverses, or their rates of return, may differ by this much
_RESIDUE = 1e-12  # of the numbers that a result comes from, which may cancel
_MOST_BEHIND = 50
_REASONS = {
    Freshness.MANUAL: "the workbook's calculation is set to manual",
    Freshness.BUT_FOR_TABLES: "the workbook is set not to calculate data tables",
    Freshness.PENDING: "the file is not marked as calculated",
}


class KeptValues:
    """Judges the values that a workbook was saved with, for one recalculation of it."""

    def __init__(self, saved: Book, *, is_edited: bool) -> None:
        self._saved, self._is_edited = saved, is_edited
        self._locator = Locator(saved)
        self._differences: dict[Formula, str] = {}
        self._of_vba: dict[Formula, str] = {}

    def survives(self, formula: Formula, cell: Cell, now: Scalar) -> bool:
        """Whether a formula keeps its value though a cell that it reads is `now` not what was saved.

        It does unless an edit is the cause. Our arithmetic is not Excel's to the last digit.
        """
        if self._is_edited and not self._is_as_without_edits(cell, now):
            return False
        before = self._saved.stored.get(cell)
        if self._is_rounding(cell, now, before):
            return True
        if self._saved.freshness in (Freshness.MANUAL, Freshness.PENDING):
            return False  # it was edited before it was saved
        was = f"as {as_text(before)[:30]}" if before is not None else "with no value"
        self._differences.setdefault(
            formula, f"it reads {cell}, which was saved {was} and is {as_text(now)[:30]}"
        )
        return True

    def why_stale(self, formula: Formula) -> str | None:
        """Why a value that was kept may be stale, or None if there is no cause to think so."""
        mentioned, freshness = mentions(formula, self._locator), self._saved.freshness
        if formula in self._differences:
            return self._differences[formula]
        if freshness is Freshness.BUT_FOR_TABLES:
            return _REASONS[freshness] if _is_data_table(mentioned) else None
        has_inputs = mentioned.areas or mentioned.links or mentioned.roams or mentioned.opaque
        return _REASONS.get(freshness) if has_inputs else None

    def warnings(self, evaluator: Evaluator, caller: Area, ranges: tuple[Area, ...]) -> list[str]:
        """Warnings about the saved values behind a call, which is in `caller` and is given these ranges."""
        return [*self._stale(evaluator, caller, ranges), *self._unlike_vba(evaluator, caller, ranges)]

    def _unlike_vba(self, evaluator: Evaluator, caller: Area, ranges: tuple[Area, ...]) -> list[str]:
        """A warning if VBA, as we translate it, does not give a saved number from its saved arguments."""
        if self._saved.read_vba is VbaSource or self._saved.freshness is not Freshness.CALCULATED:
            return []
        for formula in _behind(evaluator, caller, ranges):
            if formula not in self._of_vba:
                self._of_vba[formula] = self._vba_difference(formula)
            if self._of_vba[formula]:
                return [self._of_vba[formula]]
        return []

    def _vba_difference(self, formula: Formula) -> str:
        cell, calls = formula.area.first, mentions(formula, self._locator).calls
        before = self._saved.stored.get(cell)
        is_result = isinstance(before, float) and before != 0  # some programs store 0 for what they cannot do
        if not calls or not is_result or self._saved.filled.get(cell) != formula:
            return ""
        alone = Evaluator(self._saved, {}, recalculates=formula.__eq__)
        unknown = (call for call in calls if not call.name.startswith(("REL_", "GEO_")))
        if not any(isinstance(alone.function(call), VbaFunction) for call in unknown):
            return ""
        with suppress(CannotEvaluate):
            now = alone.values(cell.area).get(cell)
            if not self._is_rounding(cell, now, before):
                return (
                    f"{cell} was saved as {as_text(before)}, but betasheet makes its VBA give "
                    f"{as_text(now)[:30]}. Recalculate it in the spreadsheet (Ctrl+Alt+F9) and save; if they "
                    "still differ, write that function in cells."
                )
        return ""

    def _stale(self, evaluator: Evaluator, caller: Area, ranges: tuple[Area, ...]) -> list[str]:
        """A warning if the call reads a value that may be stale."""
        if not any(map(self.why_stale, evaluator.kept)):
            return []
        stale = [
            each
            for each in _behind(evaluator, caller, ranges)
            if each in evaluator.kept and self.why_stale(each)
        ]
        others = f" So may {len(stale) - 1:,} more." if stale[1:] else ""
        return [
            f"{each.area.first} cannot be followed, and its saved value may be stale: {self.why_stale(each)}."
            f"{others} Recalculate it in the spreadsheet, and save with calculation automatic."
            for each in stale[:1]
        ]

    @cached_property
    def _without_edits(self) -> Evaluator:
        return Evaluator(self._saved, Calculation().functions, survives=lambda *_: True)

    def _is_as_without_edits(self, cell: Cell, now: Scalar) -> bool:
        try:
            return same_scalar(now, self._without_edits.values(cell.area).get(cell), tolerance=_SAME_WORK)
        except CannotEvaluate:
            return False

    def _is_rounding(self, cell: Cell, now: Scalar, before: Scalar) -> bool:
        if before is None:
            # A file has nothing for empty text, and its 0 may have been taken for a placeholder.
            return now in (0, "")
        if not isinstance(now, float) or not isinstance(before, float):
            return False
        is_close = same_scalar(now, before, tolerance=_ROUNDING)
        return is_close or abs(now - before) <= _RESIDUE * self._scale(cell)

    def _scale(self, cell: Cell) -> float:
        """The largest saved number among a cell's nearest precedents."""
        areas, largest = [cell.area], 0.0
        for area in islice(areas, _MOST_BEHIND):  # grows as we go
            numbers = (value for value in self._saved.values(area).values() if isinstance(value, float))
            largest = max(largest, max(map(abs, numbers), default=0.0))
            for formula in islice(self._saved.formulas(area).values(), _MOST_BEHIND):
                areas += mentions(formula, self._locator).areas
        return largest


def _is_data_table(mentioned: Mentions) -> bool:
    return mentioned.opaque and bool(mentioned.calls)


def _behind(evaluator: Evaluator, caller: Area, ranges: tuple[Area, ...]) -> list[Formula]:
    """The formulas that a call reads, nearest first, with those that INDIRECT and OFFSET lead to."""
    upstream = Precedents(evaluator).follow([*ranges, caller])
    tried = {*evaluator.formulas(caller).values()}
    while roaming := {each for each, found in upstream.formulas.items() if found.roams} - tried:
        tried |= roaming
        recording = Recording(evaluator)
        again = Evaluator(recording, {}, recalculates=roaming.__contains__)
        for formula in roaming:
            with suppress(CannotEvaluate):
                again.run(again.result(formula))
        upstream.follow(sorted(recording.areas_valued()))
    return list(upstream.formulas)
