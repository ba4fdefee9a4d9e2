"""The workbook that is reported on."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from betasheet.formula.address import Area, Cell
from betasheet.formula.book import Book
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import mentions
from betasheet.report.labels import Labels
from betasheet.sheet.answer import shortened
from betasheet.workbook.summary import Summary

BARE_REFERENCE = re.compile(r"('[^']+'!)?[\w.!$]+")
_LONGEST_NAME, _MOST_COPIES = 40, 8


@dataclass(frozen=True)
class Subject:
    """A recalculated workbook with its results and named cells: all that a report is made from."""

    title: str
    book: Book
    """The workbook as it was recalculated."""
    summary: Summary
    names: Mapping[str, Cell]
    saved: Book
    """The workbook as its file holds it."""
    settings: Sequence[str] = ()
    """The `--set` settings that were typed in before it was recalculated."""
    file_note: str = ""
    """How the file was read, if that was through a converted copy."""
    file_warnings: Sequence[str] = ()
    """What may differ in that copy."""
    title_entries: Mapping[str, str] = field(default_factory=dict)
    """The entries of the title block that the command gives, such as "job_number"."""

    @cached_property
    def locator(self) -> Locator:
        return Locator(self.book)

    @cached_property
    def name_of(self) -> dict[Cell, str]:
        return {cell: name for name, cell in reversed(list(self.names.items()))}

    def place(self, place: Cell | Area) -> str:
        """The address of a cell or range, after its defined name if it has one."""
        area = place if isinstance(place, Area) else place.area
        name = area.size == 1 and self.name_of.get(area.first)
        return f"{name} ({place})" if name else str(place)

    @cached_property
    def labels(self) -> Labels:
        return Labels(self.book)

    def label(self, cell: Cell) -> str:
        """A cell's defined name, or else the sheet's label for it in quotes, or else an empty text."""
        return self.name_of.get(cell) or quoted(self.labels.of(cell))

    def short_name(self, cell: Cell) -> str:
        """A cell's defined name or label, or else that of the cell which it only repeats. It may be empty."""
        for _ in range(_MOST_COPIES):
            if name := self.name_of.get(cell) or shortened(self.labels.of(cell).rstrip(" :="), _LONGEST_NAME):
                return name
            formula = self.book.filled.get(cell)
            if formula is None or not BARE_REFERENCE.fullmatch(formula.text):
                break
            areas = mentions(formula, self.locator).areas
            if len(areas) != 1 or areas[0].size != 1:
                break
            cell = areas[0].first
        return ""

    def titled(self, cell: Cell) -> str:
        """The address of a cell, after its short name if it has one."""
        return f"{name} ({cell})" if (name := self.short_name(cell)) else str(cell)


def quoted(label: str) -> str:
    """A label in quotes, which tell it from a defined name. An empty one stays empty."""
    return f"“{label}”" if label else ""
