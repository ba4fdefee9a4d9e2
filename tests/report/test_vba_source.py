"""The listings of the VBA that a limit state calls."""

import pytest

from support.analyses import MARGIN_OF_THREE
from support.reports import report_on, texts
from support.vba_functions import with_vba

pytestmark = pytest.mark.usefixtures("without_drawing")
MAIN = """Attribute VB_Name = "Main"
Option Explicit

' <script>Resistance</script> less load
Function Margin(r, _
                s)
Attribute Margin.VB_Description = "hidden"
\tIf r < 0 Then Exit Function
\tMargin = Factored(r) - s
End Function

Function Unused()
End Function
Private Function Factored(r): Factored = r * GAMMA_R: End Function
Function Spare(): Spare = 0: End Function
"""
MODULES = {"Main": MAIN, "Factors": "Public Const GAMMA_R = 1\r\n", "Other": "Public Const APART = 2\r\n"}


def listings(g, **cells):
    book = with_vba(MODULES, {"H9": f'=REL_FORM({g},A1:D3,,"beta")', **cells}, rows=MARGIN_OF_THREE)
    page = report_on(book)
    assert not page.xpath("//script")
    return {
        texts(table, "p")[0]: [[td.text_content() for td in row] for row in table.xpath(".//tr")]
        for table in page.xpath("//div[contains(@class,'listing')]")
    }


def test_the_procedures_and_constants_behind_g_are_listed_as_the_editor_shows_them():
    assert listings("F6", F6="=Margin(C2,C3)") == {
        "VBA: the declarations of Factors": [["1", "Public Const GAMMA_R = 1"]],
        "VBA: Margin, in Main": [
            ["3", "' <script>Resistance</script> less load"],
            ["4", "Function Margin(r, _"],
            ["5", "                s)"],
            ["6", "    If r < 0 Then Exit Function"],
            ["7", "    Margin = Factored(r) - s"],
            ["8", "End Function"],
        ],
        "VBA: Factored, in Main": [
            ["12", "Private Function Factored(r): Factored = r * GAMMA_R: End Function"]
        ],
    }


@pytest.mark.parametrize(
    ("g", "cells"), [("F6", {"F6": "=C2-C3+F7", "F7": "=Spare()"}), ('"res-load"', {"C2": "=10+Spare()"})]
)
def test_so_is_a_function_that_is_held_fixed_or_gives_a_mean(g, cells):
    assert list(listings(g, **cells)) == ["VBA: Spare, in Main"]


def test_vba_that_g_does_not_call_is_not_listed():
    assert listings("F6", F6="=C2-C3", F7="=Spare()") == {}
