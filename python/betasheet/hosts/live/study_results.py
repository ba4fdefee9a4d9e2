"""Where a run's results go in the open workbook, which may have been edited since the run began."""

import json
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

from betasheet.errors import InputError
from betasheet.formula.address import Area
from betasheet.hosts.file.workbook import WorkbookFile
from betasheet.sheet.studies.layout import Rows, StoredResults, unpacked
from betasheet.sheet.studies.writing import CellChanges, writing
from betasheet.studies.inputs import changed_inputs
from betasheet.studies.study import Entry, counted
from betasheet.workbook.studies import check_range, studies_as_saved
from betasheet.workbook.studies_due import WorkbookStudy

_KEPT = "The work is kept: with the same inputs, Run study stores it without solving again."
_NOTHING_TO_RUN = (
    "No study was run. Either this workbook has none, or its results are current, "
    "or an input needs mending, which the study's status names."
)


@dataclass(frozen=True)
class Delivery:
    """What a host is to write for one study, and what it is to tell the user."""

    has_more: bool
    """Whether another study's follows."""
    is_well: bool
    message: str
    area: Area | None = None
    """One rectangle over the old results and the new, so that a host takes all or nothing."""
    rows: Sequence[Sequence[Entry]] = ()
    """One for each row of the area. Where it stops short, the other cells are to be emptied."""


@dataclass(frozen=True)
class _Results:
    """One study's results, in the stored format, and the range that they were made for."""

    stored: Area
    rectangles: list[Rows]

    @cached_property
    def content(self) -> StoredResults:
        return unpacked(self.rectangles, self.stored.first)

    def are_of(self, found: WorkbookStudy) -> bool:
        return not changed_inputs(found.state.study, self.content.inputs)


class ResultsDelivery:
    """Hands a run's results to the host a study at a time, as one may take its inputs from the one before."""

    def __init__(self, cells_json: bytes) -> None:
        document = json.loads(cells_json)
        self._waiting = deque(
            _Results(
                Area.parse(each["stored"]["sheet"], each["stored"]["address"]),
                [block["values"] for block in each["write"]],
            )
            for each in document["studies"]
        )
        self._refusals = [f"{title} has no new results. {why}" for title, why in document["refused"].items()]

    def next_for(self, file: WorkbookFile) -> Delivery:
        """The next study's results, placed in the workbook of which `file` is a fresh copy."""
        if self._refusals:
            refusal = self._refusals.pop(0)
            return Delivery(self.has_more, False, refusal)
        if not self._waiting:
            return Delivery(False, True, _NOTHING_TO_RUN)
        results, book = self._waiting.popleft(), file.without_placeholders()
        try:
            studies = studies_as_saved(book)
            found = _owner(results, studies)
            check_range(found, studies, book)
            change = writing(book, found.state.area, results.rectangles)
        except InputError as error:
            told = f"The results of {results.content.function} were not stored. {error} {_KEPT}"
            return Delivery(self.has_more, False, told)
        warnings = _warnings(results, found)
        told = " ".join([f"The results of {found.title} are stored.", *warnings])
        return Delivery(self.has_more, not warnings, told, *_one_rectangle(change))

    @property
    def has_more(self) -> bool:
        return bool(self._refusals or self._waiting)


def _owner(results: _Results, studies: list[WorkbookStudy]) -> WorkbookStudy:
    """The study in the workbook that these results belong to.

    It is known by its inputs if its range has moved, and by its range if its inputs have changed.
    """

    def likeness(found: WorkbookStudy) -> tuple[bool, bool]:
        return results.are_of(found), found.state.area.first == results.stored.first

    alike = [each for each in studies if each.function == results.content.function and any(likeness(each))]
    if not alike:
        raise InputError("Its call has been changed or removed, or one of its inputs cannot be used now.")
    if due := [each for each in alike if not each.state.has_results]:
        return max(due, key=likeness)
    raise InputError(f"{alike[0].state.area.first} holds results that are current for the present inputs.")


def _warnings(results: _Results, found: WorkbookStudy) -> list[str]:
    if not results.are_of(found):
        return ["Its inputs have changed, so they are out of date. Put the inputs back, or run it again."]
    if failures := results.content.failures:
        label, cause = failures[0]
        return [f"{len(failures):,} of {counted(found.state.study)} failed. First, {label}: {cause}"]
    return []


def _one_rectangle(change: CellChanges) -> tuple[Area, Rows]:
    """The area that covers the old results and the new, and its rows. All start in its first column."""
    whole = reduce(Area.joined, [*change.clear, *(area for area, _ in change.write)])
    written = {number: row for area, rows in change.write for number, row in enumerate(rows, area.top)}
    return whole, [written.get(number, []) for number in range(whole.top, whole.bottom + 1)]
