"""The words that a sheet puts beside or above a cell. They are for the reader alone."""

import re

from betasheet.formula.address import Cell
from betasheet.formula.book import Book
from betasheet.sheet.tables.numbers import is_nothing
from betasheet.sheet.tables.units import unit_at
from betasheet.sheet.tables.words import folded

_REACH = 3
_NO_UNIT = re.compile(r"[(\[]?\s*[-–—]\s*[)\]]?")
_BRACKETED = re.compile(r"[(\[].*[)\]]")


class Labels:
    """Finds the typed text on a cell's left, and the header of its column. Either is empty if in doubt."""

    def __init__(self, book: Book) -> None:
        self._book = book
        self._tops: dict[Cell, Cell] = {}

    def of(self, cell: Cell) -> str:
        """A cell's label. In a table of several columns of numbers, it has the row's and the column's."""
        beside, header = self.beside(cell), self.above(cell)
        if not header:
            return beside
        if not beside:
            return ", ".join(filter(None, [self._of_row(cell), header]))
        return f"{beside}, {header}" if self._is_wide(self._top(cell)) else beside

    def beside(self, cell: Cell) -> str:
        """The nearest text on a cell's left, unless that is a unit, or ends a row of another table."""
        for step in range(1, _REACH + 1):
            left = _moved(cell, 0, -step)
            if self._book.stored.get(left) is not None:
                text, follows_number = self._text(left), self._is_number(_moved(left, 0, -1))
                is_of_others = step > 1 and (follows_number or self._is_number(_moved(left, 1, 0)))
                is_no_label = is_of_others or _is_mark(text) or (follows_number and _is_unit(text))
                return "" if is_no_label else text
        return ""

    def above(self, cell: Cell) -> str:
        """The header of the column of numbers that a cell is in, with any unit from a row of units."""
        if not self._is_number(cell):
            return ""
        top = self._top(cell)
        if not (text := self._text(top)) or not self._is_header(top, cell):
            return ""
        is_blank_unit = bool(_NO_UNIT.fullmatch(text))
        if (is_blank_unit or _is_unit(text)) and (name := self._text(_moved(top, -1, 0))):
            return name if is_blank_unit else f"{name} ({text.strip('()[]')})"
        return "" if is_blank_unit else text

    def _top(self, cell: Cell) -> Cell:
        """The first cell above that is neither a number nor a mark for a missing one."""
        passed = []
        while cell not in self._tops and (self._is_number(cell) or self._is_gap(cell)):
            passed.append(cell)
            cell = _moved(cell, -1, 0)
        top = self._tops.get(cell, cell)
        self._tops |= dict.fromkeys(passed, top)  # so that a long column is walked only once
        return top

    def _is_gap(self, cell: Cell) -> bool:
        """Whether a cell stands for a missing number, in a row that has others."""
        value = self._book.stored.get(cell)
        return (value is None or (isinstance(value, str) and _is_mark(value))) and self._has_number_beside(
            cell
        )

    def _is_header(self, top: Cell, cell: Cell) -> bool:
        """Whether the text over some numbers heads them, and is no remark, label or value of a list."""
        if self._has_number_beside(top):
            return False
        if self._is_wide(top):
            return True
        if self._text(_moved(top, 0, -1)):
            return self._book.stored.get(_moved(cell, 0, -1)) is not None or self._has_number_beside(cell)
        return bool(self._text(_moved(top, 0, 1))) or not self._is_number(_moved(top, -1, 0))

    def _is_wide(self, top: Cell) -> bool:
        """Whether a header has another beside it that is over a number."""
        sides = (_moved(top, 0, side) for side in (-1, 1))
        return any(self._text(each) and self._is_number(_moved(each, 1, 0)) for each in sides)

    def _of_row(self, cell: Cell) -> str:
        """The text that starts a row of a table, as far left as the table's headers go."""
        top = self._top(cell)
        while self._text(top):
            cell, top = _moved(cell, 0, -1), _moved(top, 0, -1)
            if text := self._text(cell):
                return "" if _is_unit(text) or _is_mark(text) else text
        return ""

    def _has_number_beside(self, cell: Cell) -> bool:
        return any(self._is_number(_moved(cell, 0, side)) for side in (-1, 1))

    def _is_number(self, cell: Cell) -> bool:
        return isinstance(self._book.stored.get(cell), float)

    def _text(self, cell: Cell) -> str:
        value = self._book.stored.get(cell)
        return " ".join(value.split()) if isinstance(value, str) and cell not in self._book.filled else ""


def _moved(cell: Cell, down: int, right: int) -> Cell:
    return cell._replace(row=cell.row + down, column=cell.column + right)


def _is_mark(text: str) -> bool:
    """Whether a text stands for a missing number, as a dash does."""
    return is_nothing(text) or bool(_NO_UNIT.fullmatch(text.strip()))


def _is_unit(text: str) -> bool:
    """Whether a text is only a unit. A lone letter other than m is taken for a symbol."""
    words = folded(text).removesuffix(" bgl")
    if words in ("%", "°", "m") or _BRACKETED.fullmatch(words):
        return True
    unit = unit_at(words, 0) if len(words) > 1 else None
    return unit is not None and unit.text == words
