"""The workbook of docs/reference/vba.md, whose limit state is a VBA function, as in Low (2005)."""

import tempfile
from pathlib import Path

from betasheet.templates.kit import look
from betasheet.templates.kit.document import Document
from betasheet.workbook.packaging import archive
from worked_examples.job import SectionWriter

MODULE = """Option Explicit

' The consolidation settlement in mm under the middle of a strip load, which spreads at 2 to 1.
' Each row of layers is a clay's thickness, effective unit weight, CR, RR and preload.
Function Settlement(load As Double, breadth As Double, crust As Double, layers As Range) As Double
    Const SLICES = 8
    Dim i As Integer, j As Integer
    Dim dz As Double, z As Double, top As Double, above As Double, before As Double, after As Double
    above = crust
    For i = 1 To layers.Rows.Count
        With layers.Rows(i)
            dz = .Cells(1).Value / SLICES
            For j = 1 To SLICES
                z = top + (j - 0.5) * dz
                before = above + .Cells(2) * (z - top)
                after = before + load * breadth / (breadth + z)
                Settlement = Settlement + 1000 * dz * _
                    Strain(before, after, before + .Cells(5), .Cells(3), .Cells(4))
            Next j
            top = top + .Cells(1)
            above = above + .Cells(2) * .Cells(1)
        End With
    Next i
End Function

Private Function Strain(before, after, yielding, CR, RR) As Double
    If after <= yielding Then
        Strain = RR * Log(after / before) / Log(10)
    Else
        Strain = (RR * Log(yielding / before) + CR * Log(after / yielding)) / Log(10)
    End If
End Function
"""
VARIABLES = [
    ["load", "normal", 60, 6, "kPa"],
    ["CR_upper", "lognormal", 0.22, 0.04, None],
    ["CR_lower", "lognormal", 0.16, 0.03, None],
    ["preload_upper", "lognormal", 35, 8, "kPa"],
    ["preload_lower", "lognormal", 30, 8, "kPa"],
]
_FORM = '=REL_FORM(margin,variables,,"{}")'
_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"


def document():
    book = Document("Settlement of a strip load", blank=False)
    page = book.page("Check", (17, 15, 13, 10, 10, 13, 44))
    page.title("A1:G1", "Settlement of a strip load")
    page.put("A2:G2", f"The settlement is a VBA function. All the data are made up. {look.LEGEND}", look.NOTE)
    check = SectionWriter(page, 2, "G")
    check.section("Variables")
    top = check.table(("Name", "Distribution", "Mean", "SD", "Unit"), VARIABLES, "variables")
    load, *clays = (f"=C{top + row}" for row in range(1, 6))
    check.section("The ground")
    check.line("Breadth of the load", "breadth", 12, "m")
    check.line("Effective stress on the clay", "crust", 25, "kPa")
    header = ("Layer", "Thickness (m)", "γ′ (kN/m³)", "CR", "RR", "Preload (kPa)")
    rows = [["upper", 4, 6, clays[0], 0.025, clays[2]], ["lower", 6, 7.5, clays[1], 0.02, clays[3]]]
    top = check.table(header, rows)
    page.name(f"B{top + 1}:F{top + 2}", "layers")
    check.section("Reliability")
    formula = f"=Settlement({load[1:]},breadth,crust,layers)"
    check.line(
        "Settlement, at the means", "predicted", formula, "mm", "The function Settlement, in Module1", "0"
    )
    check.line("Settlement allowed", "allowed", 350, "mm")
    check.line("Margin", "margin", "=allowed-predicted", "mm", digits="0")
    check.line("Reliability index", "beta", _FORM.format("beta"))
    check.line("Probability of failure", "pf", _FORM.format("pf"), digits="0.0E+00")
    check.status(_FORM.format("status"), "status")
    return book


def with_module(workbook, text):
    """The bytes of an .xlsx file, made into those of an .xlsm whose Module1 has this text."""
    from pyopenvba import ExcelFile

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "empty.xlsm")
        with ExcelFile.create_new(path) as empty:
            empty.set_module("Module1", text.replace("\n", "\r\n"))
            empty.save()
        project = archive.unpack(path.read_bytes(), path.name)["xl/vbaProject.bin"]
    parts = archive.unpack(workbook, "the example")

    def change(part, old, new):
        assert old.encode() in parts[part]
        parts[part] = parts[part].replace(old.encode(), new.encode(), 1)

    kind = '<Override PartName="/xl/vbaProject.bin" ContentType="application/vnd.ms-office.vbaProject"/>'
    link = "http://schemas.microsoft.com/office/2006/relationships/vbaProject"
    link = f'<Relationship Id="rIdVba" Type="{link}" Target="vbaProject.bin"/>'
    plain = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    change("[Content_Types].xml", plain, _MACROS)
    change("[Content_Types].xml", "</Types>", f"{kind}</Types>")
    change("xl/_rels/workbook.xml.rels", "</Relationships>", f"{link}</Relationships>")
    # The project has a module for the workbook and one for its first sheet, which Excel finds by these names.
    change("xl/workbook.xml", "<workbookPr", '<workbookPr codeName="ThisWorkbook"')
    change("xl/worksheets/sheet1.xml", "<sheetPr", '<sheetPr codeName="Sheet1"')
    return archive.pack({**parts, "xl/vbaProject.bin": project})


def build():
    """The bytes of the workbook."""
    return with_module(document().to_bytes(), MODULE)
