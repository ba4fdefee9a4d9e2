"""`doctor --excel` on a mock of Excel: its driver, what its scenarios catch, and what follows a mishap."""

import json
import re
import sys
import threading
from importlib.resources import files

import openpyxl
import pytest

from betasheet.cli import main
from betasheet.hosts.excel.doctor import rehearsing, self_test
from betasheet.hosts.excel.doctor.program import ExcelProgram, Window
from betasheet.hosts.live.finding import Finding
from betasheet.hosts.live.rehearsal.playing import Patience, rehearse
from betasheet.hosts.live.rehearsal.scenarios import SCENARIOS
from support import mock_excel
from support.mock_excel import ComError, MockProcess

pytestmark = pytest.mark.slow

ON_CELLS = [
    *("Edits", "Bad input", "Results as an array", "Results that spill", "g through an array"),
    *("g through a spill", "Defined names", "Whole columns", "Manual calculation", "Goal Seek", "Undo"),
    *("Two workbooks", "Insert and Explain", "Freeze", "Python is killed"),
]


class Rehearsal:
    """The mishaps befall only the first Excel that it starts."""

    def __init__(self, folder):
        self.folder, self.processes, self.findings = folder, [], []
        openpyxl.Workbook().save(folder / "betasheet-check-start.xlsx")

    def starter(self, faults=(), seconds_to_close=20, **mishaps):
        def start(*_):
            first = self.folder / "betasheet-check-start.xlsx"
            self.processes.append(MockProcess(first, faults, **({} if self.processes else mishaps)))
            return ExcelProgram(self.processes[-1], seconds_to_close)

        return start

    def __call__(self, *titles, step=120, **how):
        scenarios, patience = {title: SCENARIOS[title] for title in titles}, Patience(step, dialog=0.05)
        rehearse(self.starter(**how), scenarios, self.folder, self.findings.append, patience)
        return self

    def __getitem__(self, title):
        return next(each for each in self.findings if each.fact.startswith(title))

    def told(self, level):
        return [each.fact.split(" (")[0].split(":")[0] for each in self.findings if each.level == level]


@pytest.fixture
def rehearsal(tmp_path):
    return Rehearsal(tmp_path)


def test_the_mock_has_only_what_excels_type_library_has():
    library = json.loads((files("pyvbaanalysis") / "data/excel_host_model.json").read_text("utf-8"))["types"]
    for kind in mock_excel.Member.__subclasses__():
        known = library.get(f"Excel.{kind.__name__}") or library[f"Office.{kind.__name__}"]
        members = {member["name"]: member for member in known["members"]}
        for name, value in vars(kind).items():
            if name[0].isupper():
                assert name in members, f"{kind.__name__}.{name}"
                assert not getattr(value, "fset", None) or members[name]["access"] == "read/write", name


def test_a_sound_excel_passes_and_is_closed(rehearsal):
    titles = [*ON_CELLS[:-1], "A hidden row", "Template custom", ON_CELLS[-1]]
    rehearsal(*titles)
    assert rehearsal.told("ok") == ["Starting", *titles, "Stopping"], "\n".join(map(str, rehearsal.findings))
    (process,) = rehearsal.processes
    assert (process.exit_code(), process.excel.books, process.excel.mode) == (0, [], mock_excel.AUTOMATIC)
    assert "build 17928" in rehearsal["Starting"].fact
    assert rehearsal["Template custom"].fact.count("An edit of mean_1 took") == 2


def test_the_workbook_that_new_opens_is_found(rehearsal):
    assert rehearsal("New").told("ok") == ["Starting", "New", "Stopping"]


def test_every_scenario_on_cells_catches_stale_values(rehearsal):
    titles = [*ON_CELLS, "Template custom"]
    assert rehearsal(*titles, faults=["stale"]).told("error") == titles
    assert "typing 175 in C2:\nbeta shows 2, not 3." in rehearsal["Edits"].fact
    assert [title for title in titles if not re.search(" shows |has a beta", rehearsal[title].fact)] == []
    assert "Cells that differ from calc" in rehearsal["Template custom"].fact
    assert [process.exit_code() for process in rehearsal.processes] == [0] * len(titles)


@pytest.mark.parametrize(
    ("fault", "title", "told"),
    [
        ("spills are constants", "g through a spill", "beta shows 2.77"),
        ("hidden rows count", "A hidden row", "beta shows 1.28"),
        ("ignores manual", "Manual calculation", "beta shows 3"),
        ("calls lose undo", "Undo", "Excel refused ExecuteMso"),
        ("freezes the old values", "Freeze", "has a beta of 2"),
    ],
)
def test_a_fault_is_caught_by_its_scenario(rehearsal, fault, title, told):
    assert rehearsal(title, "Edits", faults=[fault]).told("error") == [title]
    assert told in rehearsal[title].fact


def test_what_an_excel_cannot_do_is_a_warning(rehearsal):
    rehearsal("Results that spill", "Undo", "g through an array", faults=["old", "no commands"])
    assert (rehearsal.told("warning"), rehearsal.told("error")) == (["Results that spill", "Undo"], [])
    assert len(rehearsal.processes) == 1


def test_an_excel_that_has_not_loaded_the_add_in_is_not_made_to(rehearsal):
    rehearsal("Edits", "Undo", faults=["no add-in"])
    assert "did not load betasheet.xlam from XLSTART" in rehearsal["Starting"].fact
    assert rehearsal.findings[-1].fact == "Not tried: Edits, Undo."
    (process,) = rehearsal.processes
    assert (process.exit_code(), {"Open", "Run"} & set(process.calls)) == (0, set())


def refusing(code):
    def refuse(process):
        raise ComError(code)

    return refuse


@pytest.mark.parametrize("code", [mock_excel.REJECTED, mock_excel.RETRY_LATER, mock_excel.IGNORED])
def test_a_busy_excel_is_asked_again(rehearsal, code):
    rehearsal("g through a spill", Formula2=refusing(code), Item=refusing(code))
    assert rehearsal.told("ok") == ["Starting", "g through a spill", "Stopping"]


def test_a_dialog_is_quoted_and_dismissed_and_the_rest_go_on(rehearsal):
    rehearsal("Goal Seek", "Edits", GoalSeek=lambda excel: excel.show("Microsoft Visual Basic", "Error 13"))
    assert 'beta of 3.8:\nIt was held up by the dialog "Microsoft Visual Basic": Error 13' in (
        rehearsal["Goal Seek"].fact
    )
    assert rehearsal.told("ok") == ["Starting", "Edits", "Stopping"]
    assert [process.exit_code() for process in rehearsal.processes] == [0, 0]


@pytest.mark.parametrize(
    ("title", "others"),
    [("Microsoft Excel", []), ("Dam.xlsx", []), ("betasheet", [Window(0, "Dam.xlsb", is_visible=False)])],
)
def test_a_dialog_that_may_be_about_the_users_work_is_not_quoted(rehearsal, title, others):
    def mishap(excel):
        excel.other_windows += others
        excel.show(title, "Dam is locked.")

    fact = rehearsal("Goal Seek", GoalSeek=mishap)["Goal Seek"].fact
    assert ("left out" in fact, "Dam" in fact, rehearsal.processes[0].exit_code()) == (True, False, 0)


def test_a_message_that_nobody_asked_for_is_an_error(rehearsal):
    rehearsal("Goal Seek", GoalSeek=lambda process: setattr(process.excel, "told", "Python is slow."))
    assert "had shown a message: Python is slow." in rehearsal["Goal Seek"].fact


def test_an_excel_that_hangs_is_killed(rehearsal):
    rehearsal("Goal Seek", step=2, seconds_to_close=0.2, GoalSeek=MockProcess.hang)
    assert "had not ended after 2 s" in rehearsal["Goal Seek"].fact
    assert (rehearsal.told("warning"), rehearsal.processes[0].was_killed) == (["Stopping"], True)


def test_after_a_crash_the_rest_go_on(rehearsal):
    rehearsal("Goal Seek", "Edits", GoalSeek=MockProcess.kill)
    assert "ended or crashed during GoalSeek" in rehearsal["Goal Seek"].fact
    assert (rehearsal.told("ok"), rehearsal.told("error")) == (
        ["Starting", "Edits", "Stopping"],
        ["Goal Seek"],
    )


def test_a_python_that_outlives_excel_is_an_error_and_is_killed(rehearsal):
    rehearsal("Edits", faults=["python lingers"], seconds_to_close=2)
    assert (rehearsal.told("error"), rehearsal.processes[0].pythons) == (["Stopping"], 0)


def test_an_excel_in_which_the_user_opens_a_workbook_is_left_alone(rehearsal):
    rehearsal(
        "Insert and Explain", "Edits", Goto=lambda excel: excel.other_windows.append(Window(0, "Dam.xlsx"))
    )
    (process,) = rehearsal.processes
    assert (process.calls[-1], process.exit_code(), process.pythons) == ("Goto", None, 1)
    assert "left running" in rehearsal["Stopping"].fact
    assert rehearsal.findings[-1].fact == "Not tried: Edits."
    assert "Dam" not in str(rehearsal.findings)


def test_a_workbook_that_shows_only_while_it_loads_is_no_obstacle(rehearsal):
    def mishap(excel):
        excel.other_windows.append(Window(0, "PERSONAL.XLSB"))
        threading.Timer(0.2, excel.other_windows.clear).start()

    assert rehearsal("Edits", Application=mishap).told("ok") == ["Starting", "Edits", "Stopping"]


@pytest.fixture
def doctor(rehearsal, monkeypatch, tmp_path):
    """Runs the command, and gives its exit status and its file."""

    def run(scenarios, **how):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setenv("APPDATA", r"C:\Users\Zoë O'Neil\AppData\Roaming")
        monkeypatch.setattr(rehearsing, "excel_starter", lambda: rehearsal.starter(**how))
        monkeypatch.setattr(rehearsing, "check_betasheet", lambda: [Finding("ok", r"In D:\Dam job\python")])
        monkeypatch.setattr(rehearsing, "SCENARIOS", scenarios)
        return status_of(monkeypatch, "doctor", "--excel"), (
            tmp_path / "betasheet-excel-check.txt"
        ).read_text("utf-8")

    return run


def status_of(monkeypatch, *words):
    monkeypatch.setattr(sys, "argv", ["betasheet", *words])
    with pytest.raises(SystemExit) as stopped:
        main()
    return stopped.value.code


@pytest.mark.parametrize(("faults", "expected"), [([], 0), (["stale"], 1)])
def test_the_command_writes_a_file_that_names_nobody(doctor, capsys, faults, expected):
    status, text = doctor({"Edits": SCENARIOS["Edits"]}, faults=faults)
    assert (status, text.splitlines()[-1][:10]) == (expected, f"Errors: {expected}.")
    assert "from %APPDATA%\\Microsoft\\Excel\\XLSTART\n" in text
    assert [word for word in ("Zoë", "Neil", "Dam") if word in text] == []
    assert "betasheet-excel-check.txt" in capsys.readouterr().out


def test_ctrl_c_closes_excel_and_leaves_the_file_so_far(doctor, rehearsal, monkeypatch):
    def interrupt(program):
        raise KeyboardInterrupt

    def hang(process):
        monkeypatch.setattr(ExcelProgram, "dialog", interrupt)
        process.show("betasheet", "")

    status, text = doctor({title: SCENARIOS[title] for title in ("Edits", "Goal Seek")}, GoalSeek=hang)
    assert (status, rehearsal.processes[0].exit_code()) == (130, 0)
    assert "ok       Edits" in text and text.endswith("did not reach its end.\n")


@pytest.mark.skipif(sys.platform == "win32", reason="it would start Excel")
def test_off_windows_it_says_so_and_writes_nothing(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert status_of(monkeypatch, "doctor", "--excel") == 2
    assert ("does not run Windows" in capsys.readouterr().err, list(tmp_path.iterdir())) == (True, [])


@pytest.mark.parametrize(("faults", "start"), [([], "ok: the mock's"), (["no add-in"], "error: Starting")])
def test_the_installers_self_test_gives_one_verdict(rehearsal, monkeypatch, faults, start):
    monkeypatch.setattr(self_test, "excel_starter", lambda: rehearsal.starter(faults))
    assert (self_test.verdict()[: len(start)], rehearsal.processes[0].exit_code()) == (start, 0)
