"""A workbook being laid out, and its bytes."""

from collections.abc import Callable, Sequence
from datetime import datetime
from io import BytesIO
from zipfile import ZipFile

from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.writer.excel import ExcelWriter

from betasheet.templates.kit.page import Content, Page
from betasheet.workbook.conventions import TEMPLATE_MARK
from betasheet.workbook.packaging import archive

# One date for every copy, so that the bytes depend on the content alone.
_DATE = datetime(2026, 1, 1)


class Document:
    """A workbook that is being laid out. If `blank`, the example's inputs are left out."""

    def __init__(self, title: str, *, blank: bool) -> None:
        self._book, self._blank = Workbook(), blank
        self._book.remove(self._book.worksheets[0])
        self.pages: list[Page] = []
        self.last_steps: list[Callable[[], None]] = []
        """Layout that has to wait until every sheet is there."""
        self._drawing: Page | None = None
        self._drawing_columns = 0
        properties = self._book.properties
        properties.title, properties.creator = title, "betasheet"
        properties.created = properties.modified = _DATE

    def page(self, title: str, widths: Sequence[float]) -> Page:
        """Add a sheet, with its columns' widths in characters."""
        self.pages.append(Page(self._book, title, widths, blank=self._blank))
        return self.pages[-1]

    def name(self, reference: str, name: str) -> None:
        """Give a defined name to a reference that has its sheet, as those of `drawing_cells` do."""
        self._book.defined_names[name] = DefinedName(name, attr_text=reference)

    def mark_as_template(self, name: str) -> None:
        """Add the hidden defined name that tells summaries and reports which template this workbook is."""
        self._book.defined_names[TEMPLATE_MARK] = DefinedName(
            TEMPLATE_MARK, attr_text=f'"{name}"', hidden=True
        )

    def drawing_cells(self, *columns: Sequence[Content]) -> list[str]:
        """Put columns of a chart's coordinates or captions on a hidden sheet, and return their references.

        In a formula, `{above}` is the cell above it.
        """
        if self._drawing is None:
            self._drawing = self.page("Drawing", ())
            self._drawing.sheet.sheet_state = "hidden"
        page, references = self._drawing, []
        for contents in columns:
            self._drawing_columns += 1
            letter = get_column_letter(self._drawing_columns)
            for row, content in enumerate(contents, 1):
                above = f"{letter}{row - 1}"
                page.sheet[f"{letter}{row}"] = (
                    content.replace("{above}", above) if isinstance(content, str) else content
                )
            area = f"{letter}1:{letter}{len(contents)}" if len(contents) > 1 else f"{letter}1"
            references.append(page.reference(area))
        return references

    def to_bytes(self) -> bytes:
        """Finish the layout and return the .xlsx file. Call it only once."""
        for step in self.last_steps:
            step()
        if self._drawing is not None:
            self._book.move_sheet(self._drawing.sheet.title, len(self._book.worksheets))
        draft = BytesIO()
        # Workbook.save would stamp the time on the document, as ZipFile does on each part.
        ExcelWriter(self._book, ZipFile(draft, "w")).save()
        return archive.pack(archive.unpack(draft.getvalue(), "the workbook"))
