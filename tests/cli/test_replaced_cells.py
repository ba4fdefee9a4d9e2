"""`--set` on a cell that a variable replaces. R stands in for H1, and g is H1 - S."""

import json
import sys
from pathlib import Path

import openpyxl
import pytest
from lxml import html

from betasheet.cli import main

ROOT = Path(__file__).parents[2]
CELLS = {"H1": 25, "H2": 12.5, "F1": "=H1-C3", "F2": '=REL_FORM(F1,A1:E3,,"beta","target=2")'}
WARNING = (
    "--set changed Sheet!H1, but this cell is replaced by the variable R in the analysis in Sheet!F2. "
    "To change R there, set its Mean, Sheet!C2."
)


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    def printed(name, *words, book=None, **cells):
        workbook = openpyxl.Workbook()
        workbook.active.append(("name", "distribution", "mean", "sd", "cell"))
        workbook.active.append(("R", "normal", 25, 4, "=H1"))
        workbook.active.append(("S", "normal", 10, 3))
        for address, value in (CELLS | cells).items():
            workbook.active[address] = value
        workbook.save(tmp_path / "book.xlsx")
        monkeypatch.setattr(
            sys, "argv", ["betasheet", name, *map(str, (book or tmp_path / "book.xlsx", *words))]
        )
        with pytest.raises(SystemExit) as stopped:
            main()
        assert stopped.value.code == 0
        return capsys.readouterr().out

    return printed


@pytest.mark.parametrize("flags", [[], ["--brief"], ["--json"]])
def test_calc_names_the_variable_and_its_mean(command, flags):
    assert WARNING in " ".join(command("calc", "--set", "H1=5", *flags).split())


@pytest.mark.slow
def test_the_report_warns_and_its_conclusion_is_not_a_plain_pass(command, tmp_path):
    assert WARNING in command("report", "--set", "H1=5", "-o", tmp_path / "x.html")
    words = " ".join(html.parse(tmp_path / "x.html").getroot().text_content().split())
    assert "before relying on that" in words
    assert WARNING in words
    assert "1 warning." in words


@pytest.mark.parametrize(
    ("setting", "cells", "says"),
    [
        ("H2", {"H1": "=2*H2"}, "it reaches g through Sheet!H1, which is replaced by the variable R"),
        ("H1", {"F2": "=REL_PERCENTILE(F1,A1:E3,,0.5)"}, "replaced by the variable R"),
        ("E2", {"E1": "x", "E2": 25, "F1": "=E2-C3"}, "set its Mean, Sheet!C2"),
        (
            "H1",
            {"B2": "uniform", "C1": "min", "D1": "max", "D2": 30, "B3": "uniform", "D3": 26},
            "parameters",
        ),
    ],
)
def test_other_ways_to_be_replaced(command, setting, cells, says):
    cells = cells | ({"F1": "=H1-H2-H3", "E3": "=H3", "H3": 11, "H2": 0} if "C1" in cells else {})
    found = json.loads(command("calc", "--set", f"{setting}=20", "--json", **cells))["replaced"]
    assert says in found[f"Sheet!{setting}"]


@pytest.mark.parametrize(
    ("setting", "cells"),
    [
        ("C2", {}),
        ("C3", {}),
        ("H1", {"C2": "=H1"}),
        ("H1", {"D2": "=0.16*H1"}),
        ("H2", {"H1": "=2*H2", "C2": "=2*H2"}),
        ("H2", {"H1": "=2*H2", "F1": "=H1-C3+H2/10"}),
        ("H2", {}),
    ],
)
def test_a_cell_that_the_analysis_sees_or_never_needs_has_no_warning(command, setting, cells):
    assert json.loads(command("calc", "--set", f"{setting}=20", "--json", **cells))["replaced"] == {}


@pytest.mark.slow
def test_a_trial_value_of_a_template_has_no_warning(command):
    printed = command("calc", "--set", "C5=35", "--json", book=ROOT / "workbooks/basal-heave.xlsx")
    assert json.loads(printed)["replaced"] == {}
