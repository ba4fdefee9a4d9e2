"""The built add-in's VBA and the real command, on the example study. The tests fire Excel's timer."""

import io
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import pytest
from pyopenvba.apps.excel import Application, Workbook
from pyopenvba.apps.excel._io import save_workbook

import generate
from betasheet.cli import main
from betasheet.hosts.live import jobs
from betasheet.studies.workers import Workers
from support.processes import is_gone
from support.running import TESTS, batches_begun, until
from support.studies import GEO_CHAIN_STUDY, Chain, add_to_catalogue
from support.vba import Session, to_python, to_vba

pytestmark = pytest.mark.slow

CALL = '=GEO_CHAIN_STUDY(A1,A2,A3,Results!A:D,"{}",A4)'
FILTER = 'Worksheets(2).Range("F1:F3").Value = 1: Worksheets(2).Range("F1:F3").AutoFilter 1, "2"'
# The model of Excel leaves formulas alone when a sheet is renamed.
RENAME = 'Worksheets(2).Name = "Runs": Range("B1:B2").Replace "Results!", "Runs!", xlPart'
STORED = "The results of GEO_CHAIN_STUDY at Results!A1 are stored."
CURRENT = "ok: 12 chains."


class Finished:
    """The command, run at once in this process, which saves starting Python and its workers."""

    def __init__(self, monkeypatch, words, stdout):
        printed = io.StringIO()
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as stopped:
            patch.setattr("betasheet.cli.running.LocalWorkers", lambda jobs: Workers())
            patch.setattr(sys, "argv", words[words.index("betasheet") :])
            patch.setattr(sys, "stderr", printed)
            main()
        stdout.write(printed.getvalue().encode())
        self.poll = lambda: stopped.value.code or 0


class Desk:
    def __init__(self, monkeypatch, folder):
        self.folder, self.timers = folder, []
        self.session = session = Session(monkeypatch, generate.modules([GEO_CHAIN_STUDY]))
        session.supply(Application, OnTime=lambda _, when, macro: self.timers.append(macro))
        session.supply(
            Workbook, FileFormat=lambda _: 51.0, SaveCopyAs=lambda book, to: save_workbook(book, Path(to))
        )
        session.do('Worksheets.Add(, Worksheets(1)).Name = "Results": Worksheets(1).Activate')
        session.type({"A1": 10.0, "A2": 3.0, "A3": 12.0, "A4": "seed=1"})
        session.type({"B1": CALL.format("mean"), "B2": CALL.format("status")})

    def press(self, button="BetasheetRunStudy"):
        return self.session.press(button)

    def tick(self):
        self.session.run(self.timers.pop().partition("!")[2])
        return self.status_bar

    @property
    def status_bar(self):
        return self.app("StatusBar")

    def app(self, member):
        return self.session.range("A1").vba_get("Application").vba_get(member)

    def outcome(self, tidy=True):
        until(lambda: self.tick() is False)
        assert self.timers == []
        (message,) = self.session.machine.messages
        self.session.machine.messages.clear()
        assert not (tidy and list(self.folder.glob("betasheet-job-*")))
        return message

    def run(self, meanwhile=""):
        assert self.press() is None
        self.session.do(meanwhile)
        return self.outcome()

    def value(self, address, sheet=1):
        page = self.session.book.vba_get("Worksheets", [sheet])
        return to_python(page.vba_get("Range", [address]).vba_get("Value2"))

    @property
    def stored(self):
        return to_python(self.session.range("A1:D60", 2).vba_get("Formula")), self.value("A900", 2)

    def study(self, output):
        """The model of Excel calls no VBA from a cell."""
        top, links, count, options = (self.session.range(f"A{row}") for row in range(1, 5))
        stored = self.session.range("A:D", 2)
        return self.session.call("GEO_CHAIN_STUDY", top, links, count, stored, output, options)

    @property
    def solved(self):
        return [first for _, first in batches_begun(self.folder)]


@pytest.fixture
def real(monkeypatch, tmp_path):
    add_to_catalogue(GEO_CHAIN_STUDY, monkeypatch.setitem)
    monkeypatch.setattr(tempfile, "gettempdir", lambda: str(tmp_path))
    for name, path in {
        "PYTHONPATH": TESTS,
        "BETASHEET_CACHE": tmp_path,
        "CHAIN_LOG": tmp_path / "log",
    }.items():
        monkeypatch.setenv(name, str(path))
    monkeypatch.setattr(jobs, "_PROGRAM", ("-m", "support.studies"))
    yield Desk(monkeypatch, tmp_path)
    jobs._clear_away_earlier_work()


def run_in_this_process(monkeypatch):
    monkeypatch.setattr(jobs, "_PROGRAM", ("betasheet",))
    monkeypatch.setattr(jobs, "_lower_priority", lambda process: None)
    monkeypatch.setattr(subprocess, "Popen", lambda words, stdout, **_: Finished(monkeypatch, words, stdout))


@pytest.fixture
def desk(real, monkeypatch):
    run_in_this_process(monkeypatch)
    return real


def test_results_are_stored_and_replace_longer_ones(desk):
    assert "has not been run" in desk.study("status")
    assert desk.run() == STORED
    desk.session.type({"A3": 6.0})
    assert "out of date" in desk.study("status")
    assert desk.run() == STORED
    assert desk.study("mean") == pytest.approx(
        np.mean([Chain(10, 3, 6, 1).strengths(n).min() for n in range(6)])
    )
    last = int(desk.value("B7", 2))
    assert (desk.value(f"A{last}", 2), desk.value(f"A{last + 1}:B{last + 6}", 2)) == (
        "weakest_allowed",
        ((None, None),) * 6,
    )
    assert desk.run().startswith("No study was run")


def test_failures_are_told_and_their_text_stays_text(desk):
    desk.session.type({"A4": "weakest=1"})
    failed = sum(Chain(10, 3, 12).strengths(number).min() < 1 for number in range(12))
    assert desk.run().startswith(f"{STORED} {failed} of 12 realisations failed. First, realisation")
    assert desk.value("B13", 2) == "=A1 is too weak."
    assert desk.session.range("A:D", 2).vba_get("HasFormula") is False
    assert desk.study("status").startswith(f"warning: {failed} of 12")


def test_it_calculates_before_the_copy_and_after_the_results_under_manual_calculation(desk):
    desk.session.type({"A3": "=A5", "A5": 12.0, "C1": "=Results!B7"})
    desk.session.do('Application.Calculation = xlCalculationManual: Range("A5").Value = 8')
    assert desk.run() == STORED
    assert desk.value("C1") == desk.value("B7", 2)
    assert (desk.study("status"), desk.app("Calculation")) == ("ok: 8 chains.", -4135)


@pytest.mark.parametrize(
    ("edit", "place"),
    [
        (RENAME, "Runs!A1"),
        ('Worksheets(2).Columns(1).Insert: Worksheets(2).Range("A1").Value = "mine"', "Results!B1"),
        ("Rows(1).Insert", "Results!A1"),
        ("Workbooks.Add", "Results!A1"),
        ('ActiveWorkbook.SaveAs "{folder}/renamed.xlsx"', "Results!A1"),
    ],
)
def test_results_follow_their_range(desk, edit, place):
    assert desk.run(edit.format(folder=desk.folder)) == STORED.replace("Results!A1", place)
    assert desk.value(place[-2:], 2) == "betasheet study"
    assert desk.value("A1", 2) == ("mine" if "mine" in edit else "betasheet study")


def test_results_of_inputs_that_have_changed_are_out_of_date_until_those_are_put_back(desk):
    assert "so they are out of date" in desk.run('Range("A1").Value = 11')
    assert "top in Sheet1!A1 was 10 and is now 11" in desk.study("status")
    desk.session.type({"A1": 10.0})
    assert desk.study("status") == CURRENT


def test_results_that_are_current_again_are_not_replaced(desk):
    desk.run()
    desk.session.type({"A1": 11.0})
    assert "results that are current" in desk.run('Range("A1").Value = 10')
    assert desk.study("status") == CURRENT


@pytest.mark.parametrize(
    ("edit", "cause", "mending"),
    [
        (
            'Worksheets(2).Range("C5").Formula = "=1+1"',
            "Results!C5 holds a formula",
            "Worksheets(2).Cells.Clear",
        ),
        ('Worksheets(2).Range("A900").Value = "mine"', "Results!A900 holds", "Worksheets(2).Cells.Clear"),
        ('Worksheets(2).Range("A3:B3").Merge', "is merged", 'Worksheets(2).Range("A3:B3").UnMerge'),
        ("Worksheets(2).Protect", "is protected", "Worksheets(2).Unprotect"),
        (FILTER, "is filtered", "Worksheets(2).AutoFilterMode = False"),
        ('Range("A2").Value = "three"', "cannot be used now", 'Range("A2").Value = 3'),
    ],
)
def test_nothing_is_overwritten_and_the_work_is_kept(desk, edit, cause, mending):
    assert desk.press() is None
    desk.session.do(edit)
    before, solved = desk.stored, desk.solved
    told = desk.outcome()
    assert (cause in told, "The work is kept" in told, desk.stored) == (True, True, before), told
    desk.session.do(mending)
    assert (desk.run(), desk.solved, desk.study("status")) == (STORED, solved, CURRENT)


def test_a_workbook_that_was_closed_gets_its_results_at_the_next_press(desk, tmp_path):
    desk.session.do(f'ActiveWorkbook.SaveAs "{tmp_path}/job.xlsx"')
    assert "workbook was closed" in desk.run("Workbooks.Add: Workbooks(1).Close False")
    assert desk.session.excel.sheet(1).sheet.vba_get("UsedRange").vba_get("Count") == 1
    desk.session.do(f'Workbooks.Open "{tmp_path}/job.xlsx", 0')
    assert (desk.run(), desk.solved) == (STORED, [0, 4, 8])


def test_a_study_that_is_refused_does_not_stop_another(desk):
    desk.session.type({"B3": "=GEO_CHAIN_STUDY(5,2,4,Results!F:I)"})
    desk.session.type({"G2": "mine"}, 2)
    refusal, stored = desk.run().split("\n\n")
    assert ("Results!G2 holds" in refusal, stored) == (True, STORED)


def test_a_failure_of_the_command_is_told(desk, monkeypatch):
    monkeypatch.setattr(Chain, "solve", lambda *_: __import__("no_such_solver"))
    monkeypatch.setattr(Workers, "submit", lambda _, *task: ThreadPoolExecutor(1).submit(*task))
    assert "No results were stored" in (told := desk.run())
    assert "no_such_solver" in told


def test_cancel_with_nothing_running(desk):
    assert desk.press("BetasheetCancel") == "No study or report is running."


@pytest.mark.parametrize("stop", ["cancel", "restart"])
def test_a_run_that_is_stopped_leaves_no_process_and_goes_on_at_the_next_press(real, monkeypatch, stop):
    monkeypatch.setenv("CHAIN_SLOW_FROM", "8")
    real.press()
    assert real.status_bar == "betasheet: running the studies of Book1"
    until(lambda: " of 12" in real.tick() and 8 in real.solved)
    until(lambda: sum(path.read_text().count("\n") for path in real.folder.glob("checkpoints/*")) == 2)
    assert "still at work, running the studies of Book1" in real.press()
    assert "has not been run" in real.study("status")
    (job,) = jobs._running.values()
    processes = [command := psutil.Process(job.process.pid), *command.children(recursive=True)]
    if stop == "cancel":
        assert (real.press("BetasheetCancel"), real.status_bar) == (None, "betasheet: cancelling")
    else:
        jobs._running.clear()
    assert "Choose Run study to go on" in real.outcome(tidy=stop == "cancel")
    until(lambda: all(map(is_gone, processes)))
    assert (job.process.wait(), real.value("A1", 2)) == (130, None)

    run_in_this_process(monkeypatch)
    monkeypatch.delenv("CHAIN_SLOW_FROM")
    real.press()
    assert (real.outcome(tidy=False), sorted(real.solved)) == (STORED, [0, 4, 8, 8])


def test_a_call_sees_every_edit_of_the_stored_cells(desk):
    desk.run()
    edited = desk.session.range("B20", 2)
    value = edited.vba_get("Value2")
    for typed, expected in ((value + 1e-6, "error"), (value, "ok"), (None, "error"), (value, "ok")):
        edited.vba_set("Value2", to_vba(typed))
        assert desk.study("status").startswith(expected)
