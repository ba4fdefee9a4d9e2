"""What holds of every template once it is calculated."""

import pytest

from betasheet.templates.kit.look import CREAM, LILAC
from betasheet.workbook.conventions import TEMPLATE_MARK
from support.each_template import EACH_TEMPLATE

pytestmark = pytest.mark.parametrize("name", EACH_TEMPLATE)


def statuses(workbook):
    found = {name: workbook[name] for name in workbook.book.defined_names if "status" in name.split("_")}
    assert found
    return found


def test_the_example_has_no_error(new, name):
    example = new(name)
    assert example.errors() == []
    assert [text for text in statuses(example).values() if "error:" in str(text)] == []


def test_a_blank_copy_prompts_and_shows_no_error(new, name):
    blank = new(name, blank=True)
    assert blank.errors() == []
    assert [text for text in statuses(blank).values() if str(text).startswith(("ok", "warn", "error"))] == []


@pytest.mark.parametrize("typed", ["2O", "=1/0"])
def test_a_mistyped_number_is_an_error_that_names_the_input(new, name, typed):
    example, tried = new(name), 0
    for key, defined in example.book.defined_names.items():
        if key == TEMPLATE_MARK:
            continue
        sheet, address = next(defined.destinations)
        cell = example.book[sheet][address]
        is_input = ":" not in address and cell.fill.fgColor.rgb[2:] in (CREAM, LILAC)
        if is_input and isinstance(cell.value, int | float):
            status = example.trying({key: typed})["status"]
            assert status.startswith("error: "), key
            assert cell.coordinate in status, key
            tried += 1
    assert tried
