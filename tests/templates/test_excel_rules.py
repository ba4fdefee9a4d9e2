"""What Excel demands of a file, which neither openpyxl nor LibreOffice enforces."""

import re
from io import BytesIO
from itertools import combinations
from zipfile import ZipFile

import openpyxl
import pytest
from lxml import etree
from openpyxl.formula import Tokenizer
from openpyxl.utils import FORMULAE
from openpyxl.worksheet.cell_range import CellRange

from betasheet.templates import TEMPLATES, render
from betasheet.templates.kit.look import CREAM, LILAC
from support.each_template import EACH_TEMPLATE, marks_of

CASES = {name: (name, None) for name in TEMPLATES} | {f"custom-{n}": ("custom", n) for n in (1, 30)}


@pytest.fixture(
    scope="module", params=[pytest.param(case, marks=marks_of(case[0])) for case in CASES.values()], ids=CASES
)
def data(request):
    name, variables = request.param
    return render(name, variables=variables)


@pytest.fixture(scope="module")
def book(data):
    return openpyxl.load_workbook(BytesIO(data))


def cells(book):
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row]


def inputs(book):
    return [cell for cell in cells(book) if cell.fill.fgColor.rgb in (f"FF{CREAM}", f"FF{LILAC}")]


def test_formulas_fit_and_use_only_the_functions_of_excel_2007(book):
    for formula in (getattr(cell.value, "text", cell.value) for cell in cells(book) if cell.data_type == "f"):
        assert len(formula) <= 8192
        for token in Tokenizer(formula).items:
            if token.subtype == "TEXT":
                assert len(token.value) <= 255
            elif (token.type, token.subtype) == ("FUNC", "OPEN"):
                assert token.value[:-1] in FORMULAE or token.value.startswith(("[1]!REL_", "[1]!GEO_"))


def test_no_merged_range_overlaps_an_array_or_another(book):
    for sheet in book:
        areas = [*sheet.merged_cells.ranges, *map(CellRange, sheet.array_formulae.values())]
        assert [pair for pair in combinations(areas, 2) if not pair[0].isdisjoint(pair[1])] == []


def test_names_are_distinct_and_unlike_addresses(book):
    names = [name.lower() for name in book.defined_names]
    assert len(set(names)) == len(names)
    for name in names:
        assert re.fullmatch(r"[a-z]\w*", name)
        assert not re.fullmatch(r"[a-z]{1,3}\d+|(r\d*)?(c\d*)?|true|false", name)


def test_every_input_has_a_name(book):
    """Its own, or that of a list or matrix. Lying in a variables table is not enough."""
    names = (name for key, name in book.defined_names.items() if not re.search("variables|_stored$", key))
    named = {
        (sheet, *place)
        for name in names
        for sheet, area in name.destinations
        for place in CellRange(area).cells
    }
    assert [cell for cell in inputs(book) if (cell.parent.title, cell.row, cell.column) not in named] == []


@pytest.mark.parametrize("name", EACH_TEMPLATE)
def test_blank_empties_every_input(name):
    blank = openpyxl.load_workbook(BytesIO(render(name, blank=True)))
    assert {cell.value for cell in inputs(blank)} == {None}


def test_validation_texts_fit(book):
    rules = [rule for sheet in book for rule in sheet.data_validations.dataValidation]
    assert rules
    for rule in rules:
        assert rule.showErrorMessage
        assert len(rule.errorTitle) <= 32
        assert max(len(rule.error), len(rule.prompt or ""), len(rule.formula1)) <= 225


def test_sheets_print_one_page_across(book):
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToWidth == 1


def test_charts_follow_cells_that_exist_and_say_whether_their_axes_show(data, book):
    archive = ZipFile(BytesIO(data))
    for part in (part for part in archive.namelist() if part.startswith("xl/charts/chart")):
        chart = etree.fromstring(archive.read(part))
        assert len(list(chart.iter("{*}delete"))) == 2
        assert 0 < len(list(chart.iter("{*}ser"))) <= 255
        for reference in chart.iter("{*}f"):
            title, _, area = reference.text.rpartition("!")
            sheet = book[title.strip("'")]
            assert None not in [sheet.cell(*place).value for place in CellRange(area).cells], reference.text
