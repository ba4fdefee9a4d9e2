"""Scenarios of the add-in's buttons."""

import os
import subprocess
import sys
from pathlib import Path

from betasheet.folders import FOLDER_VARIABLE
from betasheet.formula.scalars import ErrorValue
from betasheet.hosts.file.workbook import open_workbook
from betasheet.hosts.live.rehearsal.cells import problem
from betasheet.hosts.live.rehearsal.stage import CheckedWorkbook, Stage, is_same, require, written

_GOH_BETA, _GOH_PF_AT_SMALLER_SD = 1.1755, 0.089
_SECONDS_FOR_A_RUN = 280


def check_and_help(stage: Stage) -> None:
    book = stage.make({})
    said = book.press("Check")
    stage.trail.notes.append(said)
    require(f"beta {_GOH_BETA}" in said, f"Check does not give beta {_GOH_BETA}.")
    page = Path(book.press("Help"))
    require("reference/functions.html" in page.read_text(encoding="utf-8"), "Help does not open the manual.")


def new(stage: Stage) -> None:
    """The values are Goh's. The file's name has letters that no one code page of Windows holds."""
    blank, path = stage.make({}), stage.path("Wand ü 陈.xlsx")
    blank.press("New", choice="basal-heave", path=path)
    book = stage.adopt(stage.spreadsheet.opened(path), path)
    book.expect("beta", _GOH_BETA, within=5e-5)
    book.put("E11", 30)
    book.expect("pf", _GOH_PF_AT_SMALLER_SD, within=0.0025)
    book.put("E11", -1)
    book.expect_words("status", "error:", "E11")
    book.put("E11", 120)
    book.expect("beta", _GOH_BETA, within=5e-5)
    _require_refusal(blank.reply_to("New", choice="custom", path=path), "exists already")


def insert_and_explain(stage: Stage) -> None:
    book = stage.make({})
    book.press("Insert", "B2")
    book.expect("C7", 2)
    book.expect_words("C9", "ok:")
    _require_words(book.press("Explain", "C7"), str(book["C9"]))
    _require_words(book.press("Explain", "C6"), "calls no betasheet function")
    book.put("E3", -1)
    book.expect("C7", ErrorValue.VALUE)
    _require_words(book.press("Explain", "C7"), "E3")
    _require_refusal(book.reply_to("Insert", "B2"), "to be empty")
    book.expect("E3", -1)


def freeze(stage: Stage) -> None:
    """Under manual calculation, so that a copy of the cells as they stand would be out of date."""
    book, path = problem(stage), stage.path("frozen.xlsx")
    book.document.set_manual(True)
    book.put("C2", 175)
    book.press("Freeze", path=path)
    book.document.set_manual(False)
    frozen = open_workbook(path).book
    beta = frozen.stored.get(book.cell("beta"))
    require(is_same(beta, 3), f"The frozen copy has a beta of {written(beta)}, not 3.")
    formulas = [formula.text for formula in frozen.all_formulas()]
    require(formulas == ["C2-C3"], f"The frozen copy has the formulas {formulas}, not g alone.")
    stage.open(path).compare(book.by_calc())


def report(stage: Stage) -> None:
    book, path = problem(stage), stage.path("Bericht 陈.html")
    book.put("C2", 181)
    book.press("Report", path=path)
    require("3.2400" in path.read_text(encoding="utf-8"), "The report lacks the unsaved edit's beta, 3.2400.")
    _require_refusal(book.reply_to("Report", path=path), "exists already")


def run_study(stage: Stage) -> None:
    book = _study(stage, realisations=2)
    _require_words(book.press("RunStudy"), "are stored")
    stage.trail.begin("running the same study with betasheet run")
    solved = stage.path("solved.xlsx")
    done = subprocess.run(
        [sys.executable, "-m", "betasheet", "run", book.path, "-o", solved, "--jobs", "1"],
        env=os.environ | {FOLDER_VARIABLE: str(stage.folder)},  # or it would take the add-in's checkpoint
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=_SECONDS_FOR_A_RUN,
        check=False,
    )
    require(done.returncode == 0, f"betasheet run failed. {done.stderr}")
    book.compare(open_workbook(solved).book)


def cancel(stage: Stage) -> None:
    book = _study(stage, realisations=2000)
    word, said = book.reply_to("RunStudy")
    require(word != "error", f"It says error: {said}")
    book.enter("D1", "=A2+1")
    book.expect("D1", 2001)
    _require_refusal(book.reply_to("RunStudy"), "still at work")
    _require_words(book.press("Cancel"), "Cancelled")
    book.expect_words("status", "has not been run")


def _study(stage: Stage, realisations: int) -> CheckedWorkbook:
    call = '=GEO_FOOTING_STUDY(A1,1,A2,Results!A1:AZ3000,"{}")'
    book = stage.make(
        {"A1": "=1/3", "A2": realisations, "B1": call.format("lower_mean"), "B2": call.format("status")},
        {"status": "Sheet!$B$2"},
    )
    book.expect_words("status", "has not been run")
    return book


def _require_words(said: str, words: str) -> None:
    require(words in said, f"It says {said!r}, which lacks {words!r}.")


def _require_refusal(reply: tuple[str, str], words: str) -> None:
    word, said = reply
    require(word == "error" and words in said, f"It says {word}: {said!r}, and not an error with {words!r}.")
