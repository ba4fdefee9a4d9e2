"""Templates ship with the results of their studies."""

import runpy
from pathlib import Path

import pytest

from betasheet.hosts.file.workbook import open_workbook
from betasheet.sheet.studies.layout import MARK, size_needed, stated_extent
from betasheet.templates import TEMPLATES
from betasheet.templates.kit.study import STORED_SUFFIX, stored_file
from betasheet.workbook.studies import studies_as_saved
from support.each_template import EACH_TEMPLATE

TOOL = Path(__file__).parents[2] / "tools" / "run_studies.py"


def results_sheets(workbook):
    names = workbook.book.defined_names
    return {
        name.removesuffix(STORED_SUFFIX): workbook.book[next(names[name].destinations)[0]]
        for name in names
        if name.endswith(STORED_SUFFIX)
    }


@pytest.mark.parametrize("name", EACH_TEMPLATE)
def test_the_example_has_current_results_and_a_blank_copy_has_none(new, name):
    example, advice = new(name), f"Run: python tools/run_studies.py {name}"
    for sheet in results_sheets(example).values():
        assert sheet["A1"].value == MARK, advice
    texts = (cell for sheet in example.book for row in sheet.values for cell in row if isinstance(cell, str))
    stale = ("warning: The results are out of date", "warning: The study has not been run")
    assert [text for text in texts if text.startswith(stale)] == [], advice
    for sheet in results_sheets(new(name, blank=True)).values():
        assert not any(cell for row in sheet.values for cell in row)


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_size_of_the_results_is_known_before_a_run(name):
    book = open_workbook(Path(__file__).parents[2] / "workbooks" / f"{name}.xlsx").book
    for found in studies_as_saved(book):
        filled = stated_extent(book, found.state.area)
        assert size_needed(found.state.study) == (filled.height, filled.width), found.title


def test_every_stored_file_is_used(new):
    sheets = [item for name in TEMPLATES for item in results_sheets(new(name)).items()]
    used = {stored_file(sheet["B3"].value, name) for name, sheet in sheets}
    assert set(stored_file("", "").parent.glob("*.json")) <= used


@pytest.mark.slow
@pytest.mark.parametrize("name", TEMPLATES)
def test_solving_again_gives_the_stored_results(name):
    check = runpy.run_path(str(TOOL))["check"]
    assert check(name) == []
