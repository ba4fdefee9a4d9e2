"""The workbooks of examples/, and the figures that their pages print."""

import re
import runpy
from pathlib import Path

import openpyxl
import pytest

ROOT = Path(__file__).resolve().parents[2]


def printed(name):
    """What a page's tables give, by the formula or the cell's name that starts each row."""
    page = (ROOT / "docs" / "start" / f"{name}.md").read_text(encoding="utf-8")
    return dict(re.findall(r"^\| `([^`]*)` \|(?:.*\|)? (.*) \|$", page, re.M))


def as_printed(text, slack=1):
    """Within the last digit shown, or 3% for a probability, times `slack`. A verdict is itself."""
    return [
        each
        if each.isalpha()
        else pytest.approx(float(each), rel=0.03 * slack, abs=0)
        if "e-" in each
        else pytest.approx(float(each), abs=0.7 * slack * 10 ** -len(each.partition(".")[2]))
        for each in text.split(", ")
    ]


def contents(path, **options):
    book = openpyxl.load_workbook(path, **options)
    return {
        (sheet.title, cell.coordinate): cell.value for sheet in book for row in sheet.rows for cell in row
    }


def current_statuses(name, folder):
    """The first word of each status in the committed workbook, which must be what the tool writes today."""
    advice = "Out of date. Run: python tools/write_example.py"
    committed, fresh = ROOT / "examples" / f"{name}.xlsx", folder / "fresh.xlsx"
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "tools")
        runpy.run_path(str(ROOT / "tools" / "write_example.py"))["write"](name, fresh)
    assert contents(committed) == contents(fresh), advice
    stored, now = (contents(path, data_only=True) for path in (committed, fresh))
    numbers = {cell: value for cell, value in now.items() if isinstance(value, float | int)}
    assert {cell: stored[cell] for cell in numbers} == pytest.approx(numbers, rel=1e-3), advice
    found = (re.match(r"ok|warning|error|#", str(value)) for value in now.values())
    return [match[0] for match in found if match]
