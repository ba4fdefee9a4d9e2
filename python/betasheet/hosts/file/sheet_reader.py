"""Reading a worksheet's XML into a Book."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice

from betasheet.errors import FileError, InputError
from betasheet.formula.address import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Cell,
    column_letters,
    column_number,
    new_tuple,
    sheet_prefix,
)
from betasheet.formula.book import Book
from betasheet.formula.reader import Entry, ExcelTable, Formula
from betasheet.formula.rewrite import shifted
from betasheet.hosts.file.cell_values import ValueReader
from betasheet.hosts.file.styles import NumberStyles
from betasheet.workbook.packaging.markup import (
    MAIN,
    Element,
    FileDamage,
    children_of,
    is_on,
    stream,
    unescaped,
    whole_number,
)

MOST_CELLS = 5_000_000

_ROW, _CELL, _FORMULA, _VALUE, _INLINE = (MAIN + tag for tag in ("row", "c", "f", "v", "is"))
_DATA, _MERGED, _CALCULATION = (MAIN + tag for tag in ("sheetData", "mergeCell", "sheetCalcPr"))
_CELL_TAG = re.compile(rb"<(?:\w+:)?c[\s/>]")
_ADDRESS = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
_FIRST_COLUMNS = [column_letters(number) for number in range(1, 105)]
_PLAIN = Entry.PLAIN


def numbered_rows(sheet: str, rows: Iterable[Element]) -> Iterator[tuple[int, Element]]:
    """Each `<row>` with its number. Raises FileDamage if one is out of order or off the sheet."""
    last = 0
    for row in rows:
        number = whole_number(row, "r", last + 1)
        if not last < number <= LAST_ROW:
            raise FileDamage(f"row {number} of the sheet {sheet!r} is out of place")
        last = number
        yield number, row


def numbered_cells(sheet: str, number: int, row: Element) -> Iterator[tuple[int, Element]]:
    """Each `<c>` of row `number` with its column. Raises FileDamage if one is out of place."""
    last, digits = 0, str(number)
    for cell in row.iterchildren(_CELL):
        address = cell.get("r")
        if address is None or (last < len(_FIRST_COLUMNS) and address == _FIRST_COLUMNS[last] + digits):
            column = last + 1
        else:
            match = _ADDRESS.fullmatch(address)
            column = column_number(match[1]) if match and int(match[2]) == number else 0
        if not last < column <= LAST_COLUMN:
            raise FileDamage(f"a cell in row {number} of the sheet {sheet!r} is out of place")
        last = column
        yield column, cell


def read_table(sheet: str, table: Element) -> ExcelTable:
    """The Excel table that a table part's root element describes."""
    return ExcelTable(
        unescaped(table.get("displayName") or table.get("name", "")),
        _area(sheet, table),
        tuple(unescaped(column.get("name", "")) for column in table.iter(MAIN + "tableColumn")),
        whole_number(table, "headerRowCount", 1),
        whole_number(table, "totalsRowCount", 0),
    )


class SheetReader:
    """Reads sheet after sheet into one book, within one allowance of cells."""

    def __init__(
        self,
        name: str,
        book: Book,
        values: ValueReader,
        spill_marks: Collection[str],
        styles: NumberStyles,
    ) -> None:
        self._styles = styles
        self.calculated_on_load: set[str] = set()
        """The sheets that themselves ask Excel to calculate them on opening."""
        self._name, self._book, self._values, self._spill_marks = name, book, values, spill_marks
        self._cells_left = self._formula_cells_left = MOST_CELLS

    def count(self, sheets: Collection[bytes]) -> None:
        """Count the sheets' cells, to refuse too many before the time goes into reading them."""
        if sum(map(len, sheets)) > len(b"<c ") * self._cells_left:
            for data in sheets:
                self._cells_left -= sum(1 for _ in islice(_CELL_TAG.finditer(data), self._cells_left + 1))
                self._check_size()

    def read(self, sheet: str, data: bytes, part: str) -> None:
        """Read the values, formulas, hidden rows, merged areas and formats of one sheet into the book."""
        masters: dict[str | None, Formula] = {}
        hidden: set[tuple[str, int]] = set()
        early: list[tuple[Cell, str | None]] = []
        book, styles = self._book, self._styles
        has_styles = bool(styles.percent or styles.date)
        for number, row in numbered_rows(sheet, self._rows(sheet, data, part)):
            if is_on(row, "hidden"):
                hidden.add((sheet, number))
            last = None
            for column, element in numbered_cells(sheet, number, row):
                cell = new_tuple(Cell, (sheet, number, column))
                if has_styles:
                    if (style := element.get("s")) in styles.percent:
                        book.percent_cells.add(cell)
                    elif style in styles.date:
                        book.date_cells.add(cell)
                for child in children_of(element):
                    tag = child.tag
                    if tag != _FORMULA:
                        if tag in (_VALUE, _INLINE) and self._read_value(cell, element, child):
                            last = cell
                    elif (kind := child.get("t")) is None:
                        if text := _formula_text(child):
                            self._enter_plain(last := cell, text)
                    elif kind != "shared":
                        self._read_formula(cell, element, child)
                    elif text := _formula_text(child):
                        master = self._enter_plain(last := cell, text)
                        if child.get("ref") or child.get("si") not in masters:
                            masters[child.get("si")] = master
                    elif child.get("si") in masters:
                        self._follow(last := cell, masters[child.get("si")])
                    else:
                        early.append((last := cell, child.get("si")))
            if last:
                book.extend_to(last)
        self._book.hidden_rows |= hidden
        for cell, index in early:
            if index not in masters:
                raise FileDamage(f"{cell} shares a formula that is not in the file")
            self._follow(cell, masters[index])

    def _rows(self, sheet: str, data: bytes, part: str) -> Iterator[Element]:
        has_data = False
        for element in stream(data, part, (_ROW, _DATA, _MERGED, _CALCULATION)):
            if element.tag == _ROW:
                yield element
            elif element.tag == _DATA:
                has_data = True
            elif element.tag == _MERGED:
                self._book.merged_areas.append(_area(sheet, element))
            elif is_on(element, "fullCalcOnLoad"):
                self.calculated_on_load.add(sheet)
        if not has_data:
            raise FileDamage(f"{part} is not a worksheet")

    def _read_value(self, cell: Cell, element: Element, stored: Element) -> bool:
        """Store a cell's value, and return whether it has one."""
        try:
            value = self._values.read(element, stored)
        except (ValueError, LookupError) as error:
            raise FileDamage(f"the value of {cell} cannot be read") from error
        if value is not None:
            self._book.stored[cell] = value
        return value is not None

    def _read_formula(self, cell: Cell, element: Element, source: Element) -> None:
        kind = source.get("t")
        text = _data_table_text(source) if kind == "dataTable" else _formula_text(source)
        if not text:
            return  # Excel leaves an empty <f> in the cells that a volatile array fills.
        if kind not in ("array", "dataTable"):
            self._enter(Formula(text, cell.area))
            return
        area = _area(cell.sheet, source) if source.get("ref") else cell.area
        if area.first == cell:
            spills = kind == "array" and element.get("cm") in self._spill_marks
            self._enter(Formula(text, area, Entry.SPILL if spills else Entry.ARRAY))
        elif cell not in self._book.filled or self._book.filled[cell].area != area:
            raise FileDamage(f"the array formula in {cell} is for other cells, {area.address}")

    def _follow(self, cell: Cell, master: Formula) -> None:
        text = shifted(master.text, cell.row - master.area.top, cell.column - master.area.left)
        self._enter_plain(cell, text)

    def _enter_plain(self, cell: Cell, text: str) -> Formula:
        """Put a formula in one cell. The book's extent is left for the end of the row."""
        sheet, row, column = cell
        formula = new_tuple(Formula, (text, new_tuple(Area, (sheet, row, column, row, column)), _PLAIN))
        if self._formula_cells_left <= 0 or self._book.filled.setdefault(cell, formula) is not formula:
            self._enter(formula)  # which refuses it
        self._formula_cells_left -= 1
        return formula

    def _enter(self, formula: Formula) -> None:
        size, before = formula.area.size, len(self._book.filled)
        self._formula_cells_left -= size
        self._check_size()
        self._book.enter(formula)
        if len(self._book.filled) != before + size:
            raise FileDamage(f"the formula in {formula.area} overlaps an array formula")

    def _check_size(self) -> None:
        if min(self._cells_left, self._formula_cells_left) < 0:
            raise FileError(
                f"{self._name} has too many cells: the limit is {MOST_CELLS:,}. "
                "Delete unused rows and columns, or copy the sheets that you need into a new workbook."
            )


def _formula_text(source: Element) -> str:
    text = source.text or ""
    return (unescaped(text) if "_" in text else text).removeprefix("=")


def _data_table_text(source: Element) -> str:
    """A data table's formula as Excel shows it: the row input cell, then the column input cell."""
    first, second = source.get("r1", ""), source.get("r2", "")
    if is_on(source, "dt2D"):
        return f"TABLE({first},{second})"
    return f"TABLE({first},)" if is_on(source, "dtr") else f"TABLE(,{first})"


def _area(sheet: str, element: Element) -> Area:
    address = element.get("ref", "")
    try:
        return Area.parse(sheet, address)
    except InputError as error:
        raise FileDamage(f"{sheet_prefix(sheet)}{address[:30]} is not a range") from error
