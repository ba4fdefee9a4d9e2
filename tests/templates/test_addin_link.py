import re
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest

from betasheet.hosts.excel.connection import ADDIN_NAME
from betasheet.workbook.packaging.addin_link import linked_to_addin
from support.libreoffice import convert

pytestmark = pytest.mark.slow


def saved(**formulas):
    book, data = openpyxl.Workbook(), BytesIO()
    for address, formula in formulas.items():
        book.active[address] = formula
    book.save(data)
    return data.getvalue()


def test_calls_are_linked_to_xlstart_and_text_is_left():
    book = openpyxl.load_workbook(
        BytesIO(linked_to_addin(saved(A1='=IF(B1<2,REL_FORM(B2,C1:F3),"REL_FORM(")')))
    )
    assert book.active["A1"].value == '=IF(B1<2,[1]!REL_FORM(B2,C1:F3),"REL_FORM(")'
    (link,) = book._external_links
    assert (link.file_link.Type.rpartition("/")[2], link.file_link.Target) == ("xlStartup", ADDIN_NAME)
    assert [name.name for name in link.externalBook.definedNames] == ["REL_FORM"]


def test_a_workbook_without_calls_gets_no_link():
    plain = saved(A1="=SUM(B1:B2)")
    assert linked_to_addin(plain) == plain


def test_libreoffice_shows_the_stored_results_of_linked_calls(tmp_path):
    shown = convert(Path(__file__).parents[2] / "workbooks" / "basal-heave.xlsx", tmp_path, "csv").read_text(
        "latin-1"
    )
    beta = re.search(r"1\.17\d+", shown)
    assert float(beta[0]) == pytest.approx(1.1755, abs=6e-4)
    assert "ok: Failure is g <= 0." in shown
    assert not re.search("#NAME|#REF|#N/A|Err:", shown)
