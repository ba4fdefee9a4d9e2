"""Every call of each template, through the built add-in, gives what `calc` gives, in few exchanges."""

import pytest

from betasheet.hosts.file.workbook import open_workbook
from betasheet.hosts.live.rehearsal.templates import TYPICAL_EDITS
from betasheet.templates import TEMPLATES
from betasheet.workbook.recalculate import recalculate
from betasheet.workbook.settings import apply_setting
from support.excel import Faults
from support.excel_sheets import as_shown, calls_in, open_in, through_the_wrapper
from support.windows_tools import ROOT

pytestmark = pytest.mark.slow

MOST_EXCHANGES = 150


def exchanges(session, file, book, path):
    """As if every call followed from the edit. The VBA gives Python no object, so these are all there are."""
    book = recalculate(book).book
    file.save(book, path)
    open_in(session, path.read_bytes(), path)
    session.machine.requests.clear()
    calls = calls_in(book)
    for call in calls:
        assert through_the_wrapper(session, call) == as_shown(call.shown), call.caller
    assert session.machine.messages == []
    return len(calls), len(session.machine.requests)


def marks_of(name):
    return () if name in ("basal-heave", "custom") else pytest.mark.further


@pytest.mark.parametrize("name", [pytest.param(name, marks=marks_of(name)) for name in TEMPLATES])
def test_the_first_edit_and_the_next(session, name, tmp_path, monkeypatch):
    Faults(monkeypatch).be_inside_a_function()
    file, path = open_workbook(ROOT / "workbooks" / f"{name}.xlsx"), tmp_path / "open.xlsx"
    edited = file.book.copy()
    apply_setting(edited, "{}={}".format(*TYPICAL_EDITS[name]))
    replies = session.remember_replies()
    calls, first = exchanges(session, file, edited, path)
    replies.clear()
    calls_again, second = exchanges(session, file, file.book, path)
    print(f"{name}: {calls} calls; {first} exchanges after opening, and then {second}")
    assert calls <= first <= MOST_EXCHANGES
    assert calls_again <= second <= calls_again + 10
