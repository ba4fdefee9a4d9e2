"""A small job loads little, and reads its arguments as typer would."""

import subprocess
import sys

import openpyxl
import pytest
import typer
from hypothesis import given, settings
from hypothesis import strategies as st

from betasheet.cli import calculating
from betasheet.cli.commands import app
from betasheet.cli.entry import plain_calc
from support.analyses import MARGIN_OF_THREE

NOT_AT_START = (
    *("scipy", "numba", "llvmlite", "openpyxl", "matplotlib", "jinja2", "clarabel"),
    *("typer", "click", "pydantic", "rich", "importlib.metadata", "subprocess"),
    *("betasheet.models", "betasheet.mechanics", "betasheet.studies", "betasheet.templates"),
    *("betasheet.report", "betasheet.reliability.trials", "betasheet.formula.library.distributions"),
    "betasheet.methods.inner",
)
COMMAND = typer.main.get_command(app)


def modules_loaded(folder, *formulas):
    workbook = openpyxl.Workbook()
    for row in MARGIN_OF_THREE:
        workbook.active.append(row)
    for row, formula in enumerate(formulas, 1):
        workbook.active.cell(row, 6, formula)
    workbook.save(folder / "book.xlsx")
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import betasheet.__main__"
    command = [sys.executable, "-c", script, "calc", "book.xlsx", "-o", "out.xlsx"]
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    return set(printed.splitlines()[-1].split())


def test_one_form_loads_none_of_the_slow_modules(tmp_path):
    loaded = modules_loaded(tmp_path, "=C2-C3", '=REL_FORM(F1,A1:D3,,"beta")')
    assert "betasheet.methods.form" in loaded
    assert loaded.intersection(NOT_AT_START) == set()


def test_only_the_model_that_is_called_is_loaded(tmp_path):
    loaded = modules_loaded(tmp_path, "=GEO_HEAVE_TERZAGHI(40,40,40,300,16,10,20,16,4)")
    assert {name.split(".")[2] for name in loaded if name.startswith("betasheet.models.")} == {"heave"}


def test_the_usual_command_is_plain():
    assert plain_calc(["calc", "a.xlsx", "-o", "b.xlsx", "--set", "H=12", "--json"]).settings == ["H=12"]


WORDS = [["a.xlsx"], ["-o", "b.xlsx"], ["--output", "c d.xlsx"], ["--set", "H=12"], ["--set", "B2=-1"]]
WORDS += [[word] for word in ("--json", "--freeze", "--brief", "-o", "--set")]
WORDS += [[word] for word in ("--", "-", "", "--help", "--output=b")]


@settings(max_examples=150, deadline=None)
@given(st.lists(st.sampled_from(WORDS), max_size=4), st.integers(0, 4))
def test_a_plain_calc_is_read_as_typer_reads_it(groups, place):
    groups.insert(place, ["book.xlsx"])
    words = ["calc", *(word for group in groups for word in group)]
    if (ours := plain_calc(words)) is None:
        return
    theirs = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calculating, "calc", lambda *arguments: theirs.extend(arguments) or 0)
        COMMAND.main(words, standalone_mode=False)
    assert [*theirs[:2], list(theirs[2]), *theirs[3:]] == list(ours)
