"""Excel's timer is only recorded, so the tests fire it."""

import time

import pytest
from lxml import html
from pyopenvba.apps.excel import Application, Workbook

from betasheet.hosts.live import jobs
from support.reports import rows_of

pytestmark = pytest.mark.slow


@pytest.fixture
def pressed(session, tmp_path):
    timers, opened = [], []
    session.supply(
        Application,
        GetSaveAsFilename=lambda *_: str(tmp_path / "Bericht ü 陈.html"),
        OnTime=lambda _, when, macro: timers.append(macro),
    )
    session.supply(
        Workbook,
        FileFormat=lambda _: 51.0,
        SaveCopyAs=lambda _, path: session.excel.save(path),
        FollowHyperlink=lambda _, path: opened.append(path),
    )
    session.type({"C2": 175.0, "B6": '=REL_FORM(B5,A1:D3,,"beta")', "B7": '=REL_FORM("R-X",A1:D3,,"pf")'})
    assert session.press("BetasheetReport") is None
    return timers, opened


def test_it_reports_on_unsaved_edits_and_excel_stays_usable(session, pressed, tmp_path):
    timers, opened = pressed
    assert "still at work" in session.press("BetasheetReport")
    assert "calls no betasheet function" in session.press("BetasheetExplain")
    while timers:
        time.sleep(0.1)
        session.run(timers.pop().partition("!")[2])
    assert session.machine.messages.pop().startswith("1 error.")
    assert opened == [str(tmp_path / "Bericht ü 陈.html")]
    assert rows_of(html.parse(opened[0]), "summary")[0][1] == "3.0000"
    assert "exists already" in session.press("BetasheetReport")


def test_work_that_a_restart_has_lost_is_reported(session, pressed):
    _, job = jobs._running.popitem()
    job.process.kill()
    job.process.wait()
    session.run("BetasheetProgress")
    assert "Ask for a report again" in session.machine.messages.pop()
    assert (len(pressed[0]), pressed[1]) == (1, [])


def test_it_can_be_cancelled(session, pressed, tmp_path):
    timers, opened = pressed
    assert session.press("BetasheetCancel") is None
    while timers:
        time.sleep(0.05)
        session.run(timers.pop().partition("!")[2])
    assert (session.machine.messages, opened, list(tmp_path.glob("*.html"))) == (["Cancelled."], [], [])
