"""The committed workbooks, as other programs read them."""

from pathlib import Path

import pytest
from openxml_audit import OpenXmlValidator, ValidationSeverity

from betasheet.templates import TEMPLATES
from support.libreoffice import convert
from support.packages import SHEET, edited

ROOT = Path(__file__).parents[2]
WORKBOOKS = [
    *(ROOT / "workbooks" / f"{name}.xlsx" for name in TEMPLATES),
    *sorted(ROOT.glob("examples/*.xls[xm]")),
]
every_workbook = pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.stem)


def faults(path):
    """But for the order of a font's properties, which openpyxl writes otherwise than Excel does."""
    return [
        str(each)
        for each in OpenXmlValidator(max_errors=0).validate(path).errors
        if each.severity is ValidationSeverity.ERROR
        and not ("/font[" in each.path and each.description.startswith("Unexpected element"))
    ]


@pytest.mark.slow
@every_workbook
def test_it_meets_the_schemas_of_office_open_xml(path):
    assert faults(path) == []


@pytest.mark.slow
def test_a_sheet_that_breaks_the_schema_is_found(tmp_path):
    broken = tmp_path / "broken.xlsx"
    broken.write_bytes(edited((ROOT / "workbooks/custom.xlsx").read_bytes(), SHEET, '"list"', '"lisp"'))
    assert "lisp" in faults(broken)[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", TEMPLATES)
def test_libreoffice_shows_the_first_sheet_as_stored_without_the_add_in(name, saved, tmp_path):
    path = ROOT / "workbooks" / f"{name}.xlsx"
    stored, opened = (saved(each.read_bytes()).book for each in (path, convert(path, tmp_path)))
    assert opened.sheetnames == stored.sheetnames
    cells = [cell for row in stored.worksheets[0].iter_rows() for cell in row if cell.value not in (None, "")]
    assert {cell.coordinate: opened.worksheets[0][cell.coordinate].value for cell in cells} == {
        cell.coordinate: cell.value if isinstance(cell.value, str) else pytest.approx(cell.value)
        for cell in cells
    }
