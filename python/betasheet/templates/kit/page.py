"""One worksheet, written by address."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from openpyxl.cell.cell import Cell
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.utils import absolute_coordinate, get_column_letter, quote_sheetname, rows_from_range
from openpyxl.workbook import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from betasheet.templates.kit import look
from betasheet.templates.kit.look import CellLook

Content = str | float | None

_ROW_HEIGHT, _CHARACTER_WIDTH = 15, 5.25
_A4 = 9
_THREE_DECIMALS = NumberFormat(numFmtId=200, formatCode="0.000")


def first_cell(area: str) -> str:
    """The address of the top left cell of an area such as B2:D5."""
    return area.partition(":")[0]


class Page:
    """One worksheet that is being laid out.

    An `area` is a cell or a range, such as `B2` or `B2:D2`. Text that starts with `=` is a formula.
    """

    def __init__(self, book: Workbook, title: str, widths: Sequence[float], *, blank: bool) -> None:
        self._book, self._blank = book, blank
        self._inputs: dict[str, str] = {}
        self.examples: dict[str, Content] = {}
        """The example's value of each input so far, by name, in a blank workbook too."""
        self.sheet: Worksheet = book.create_sheet(title)
        for column, width in enumerate(widths, 1):
            self.sheet.column_dimensions[get_column_letter(column)].width = width
        self.sheet.sheet_format.defaultRowHeight = _ROW_HEIGHT
        self.sheet.sheet_format.customHeight = True
        self.sheet.sheet_view.showGridLines = False
        self.sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        setup = self.sheet.page_setup
        setup.orientation, setup.paperSize, setup.fitToWidth, setup.fitToHeight = "landscape", _A4, 1, 1
        self.sheet.page_margins = PageMargins(left=0.5, right=0.5, top=0.4, bottom=0.55, footer=0.25)
        if (footer := self.sheet.oddFooter) is not None:
            footer.left.text, footer.right.text = "&F, &A", "Page &P of &N"
            footer.left.size = footer.right.size = 8

    def put(self, area: str, content: Content, style: CellLook, *, name: str | None = None) -> None:
        """Write one value or formula. A range is merged."""
        self.paint(area, style)
        self.sheet[first_cell(area)] = content
        if len(set(area.split(":"))) > 1:
            self.sheet.merge_cells(area)
        if name:
            self.name(first_cell(area), name)

    def input(self, area: str, example: Content, name: str, style: CellLook = look.NUMBER_INPUT) -> None:
        """Write a named input, which holds `example` unless the workbook is blank."""
        self.put(area, self.example(example), style, name=name)
        self._inputs[name], self.examples[name] = first_cell(area), example

    def number_inputs(self) -> dict[str, str]:
        """The cell of each input so far that accepts only numbers, by the input's name."""
        rules = [rule for rule in self.sheet.data_validations.dataValidation if rule.type == "decimal"]
        return {name: cell for name, cell in self._inputs.items() if any(cell in rule for rule in rules)}

    def example(self, content: Content) -> Content:
        """The content, or None in a blank workbook."""
        return None if self._blank else content

    def array(self, area: str, formula: str, style: CellLook, *, name: str | None = None) -> None:
        """Write an array formula of fixed size, which every Excel since 2007 has."""
        self.paint(area, style)
        self.sheet[first_cell(area)] = ArrayFormula(area, formula)
        if name:
            self.name(area, name)

    def across(self, start: str, contents: Sequence[Content], style: CellLook) -> None:
        """Write the contents in a row, one to a cell, from `start` to the right."""
        for step, content in enumerate(contents):
            self.put(self.sheet[start].offset(column=step).coordinate, content, style)

    def title(self, area: str, text: str) -> None:
        self.put(area, text, look.TITLE)
        self.height(area, 26)

    def section(self, area: str, text: str) -> None:
        self.put(area, text, look.SECTION)
        self.height(area, 21)

    def run_on(self, *breaks: int) -> None:
        """Print on as many pages down as it takes, in place of one, with a new one after each given row."""
        self.sheet.page_setup.fitToHeight = 0
        for row in breaks:
            self.sheet.row_breaks.append(Break(id=row))

    def height(self, area: str, points: float) -> None:
        """Set the height of the area's first row."""
        self.sheet.row_dimensions[self.sheet[first_cell(area)].row].height = points

    def size(self, area: str) -> tuple[float, float]:
        """The area's width and height in points, with the rows as they stand."""
        block = CellRange(area)
        columns = map(get_column_letter, range(block.min_col, block.max_col + 1))
        rows = (self.sheet.row_dimensions.get(row) for row in range(block.min_row, block.max_row + 1))
        return (
            _CHARACTER_WIDTH * sum(self.sheet.column_dimensions[column].width for column in columns),
            sum((row and row.height) or _ROW_HEIGHT for row in rows),
        )

    def paint(self, area: str, style: CellLook) -> None:
        """Give every cell of the area a look, and leave its contents."""
        for cell in self._cells(area):
            cell.font, cell.fill, cell.border = style.font, style.fill, style.border
            cell.alignment, cell.number_format = style.alignment, style.digits

    def name(self, area: str, name: str) -> None:
        """Give the area a defined name that holds in the whole workbook."""
        self._book.defined_names[name] = DefinedName(name, attr_text=self.reference(area))

    def reference(self, area: str) -> str:
        """The area's absolute address with its sheet, which holds on any sheet."""
        return f"{quote_sheetname(self.sheet.title)}!{absolute_coordinate(area)}"

    def accept(self, area: str, rule: DataValidation) -> None:
        """Limit what can be typed into the area, by a rule from `rules`."""
        rule.add(area)
        self.sheet.add_data_validation(rule)

    def colour_by_start(self, area: str, colours: Mapping[str, str]) -> None:
        """Colour text by its first word, which says the same to a reader who cannot see the colour."""
        for word, colour in colours.items():
            condition = f'LEFT({first_cell(area)},{len(word)})="{word}"'
            self._when(area, condition, DifferentialStyle(font=Font(color=f"FF{colour}")))

    def round_if_ordinary(self, area: str) -> None:
        """Show three decimals, except where that would show a small number as 0 or a large one as ####."""
        size = f"ABS({first_cell(area)})"
        self._when(area, f"AND({size}>=0.1,{size}<10000)", DifferentialStyle(numFmt=_THREE_DECIMALS))

    def _when(self, area: str, condition: str, style: DifferentialStyle) -> None:
        self.sheet.conditional_formatting.add(area, Rule("expression", formula=[condition], dxf=style))

    def _cells(self, area: str) -> Iterator[Cell]:
        return (cast(Cell, self.sheet[address]) for row in rows_from_range(area) for address in row)
