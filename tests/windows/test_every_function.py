"""Each function goes through its wrapper in the built add-in, and through the server under Wine.

Its arguments are those of a call in a workbook. The requests that the VBA makes here are made again there,
and the replies carried back.
"""

import json
import pickle
from pathlib import Path

import pytest

from betasheet.hosts.file.workbook import open_workbook
from betasheet.workbook.catalogue import CATALOGUE
from support.every_function import covering_workbooks
from support.excel_sheets import as_shown, calls_in, open_in, through_the_wrapper
from support.vba import Session, to_python, to_vba
from support.wine import windows, windows_path

pytestmark = pytest.mark.slow


def examples():
    """For each function, a workbook and a call in it that gives a number."""
    for path, names in covering_workbooks().items():
        for call in calls_in(open_workbook(path).book):
            if call.name in names and any(isinstance(item, float) for row in call.shown for item in row):
                names.remove(call.name)
                yield path, call


def test_every_function_gives_what_calc_gives(monkeypatch, tmp_path):
    session, ends = Session(monkeypatch), []
    session.remember_replies()  # a question names its workbook
    for path, call in examples():
        if session.book.name != path.name:
            open_in(session, path.read_bytes(), tmp_path / path.name)
        through_the_wrapper(session, call)
        ends.append((call, len(session.machine.requests) - 1))
    assert {call.name for call, _ in ends} == CATALOGUE.keys()
    (tmp_path / "requests").write_bytes(pickle.dumps(session.machine.requests))
    with windows(tmp_path) as machine:
        script = Path(__file__).with_name("replaying.py")
        status, printed = machine.python(windows_path(script), windows_path(tmp_path / "requests"))
    assert status == 0, printed
    replies = json.loads(printed)
    for call, last in ends:
        assert replies[last][0] == "ok", (call.name, replies[last])
        result = to_python(session.run("CellsOf", to_vba(replies[last])))
        rows = [list(row) for row in result] if isinstance(result, tuple) else [[result]]
        assert rows == as_shown(call.shown, tolerance=1e-4), (
            call.name
        )  # a solver's last digits differ by system
