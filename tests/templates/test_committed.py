"""The files under workbooks/ are what `betasheet new` makes today."""

import re
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from lxml import etree

from support.each_template import EACH_TEMPLATE
from support.libreoffice import convert

WORKBOOKS = Path(__file__).parents[2] / "workbooks"


def layout(data):
    """Every part of the file, formulas included, without the values of cells."""
    parts = {}
    with ZipFile(BytesIO(data)) as archive:
        for part in archive.namelist():
            root = etree.fromstring(archive.read(part))
            if part.startswith("xl/worksheets/"):
                etree.strip_elements(root, "{*}v")
            parts[part] = etree.tostring(root, method="c14n")
    return parts


def values(workbook):
    cells = (cell for sheet in workbook.book for row in sheet.iter_rows() for cell in row)
    return {f"{c.parent.title}!{c.coordinate}": portable(c) for c in cells if c.value is not None}


def portable(cell):
    """A search takes a step more or less with the processor's rounding, so its count is left out."""
    if isinstance(cell.value, str):
        return re.sub(r"[\d,]+ evaluations", "N evaluations", cell.value)
    is_count = cell.column > 1 and str(cell.offset(column=-1).value).lower() == "evaluations"
    return "N" if is_count else cell.value


def about(value):
    return value if isinstance(value, str) else pytest.approx(value, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("name", EACH_TEMPLATE)
def test_the_committed_workbook_is_up_to_date(name, new, saved):
    advice = f"Out of date. Run: betasheet new {name} -o workbooks/{name}.xlsx --force"
    committed, fresh = saved((WORKBOOKS / f"{name}.xlsx").read_bytes()), new(name)
    old, current = layout(committed.data), layout(fresh.data)
    assert [part for part in old | current if old.get(part) != current.get(part)] == [], advice
    assert values(committed) == {cell: about(value) for cell, value in values(fresh).items()}, advice


def test_libreoffice_shows_the_stored_design_point_without_the_add_in(saved, tmp_path):
    opened = saved(convert(WORKBOOKS / "basal-heave.xlsx", tmp_path).read_bytes())
    assert (opened["D32"], opened["J5"]) == pytest.approx((1.1755, 30.412), abs=1e-3)
    assert opened.errors() == []
