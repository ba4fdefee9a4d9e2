"""The ribbon's callbacks, the self-test and the repairs, as they are in the built add-in."""

import shutil
from functools import cache
from pathlib import Path

import openpyxl
import pytest
from lxml import etree
from pyopenvba.apps.excel import Application, Range, Workbook
from pyopenvba.interpreter._values import VBAErrorValue, VBAInt, error

from betasheet.formula.address import Cell
from betasheet.hosts.excel import ribbon, synced_folders
from betasheet.hosts.excel.connection import REHEARSAL_VARIABLE
from betasheet.hosts.file.workbook import open_workbook
from betasheet.hosts.live import commands, manual
from betasheet.hosts.live.finding import Finding
from betasheet.templates import TEMPLATES
from betasheet.workbook.catalogue import CATALOGUE
from betasheet.workbook.recalculate import recalculate
from support.vba import ADDIN, Exposed, addin_modules, to_python, to_vba

pytestmark = pytest.mark.slow

TEMPLATE = Path(__file__).parents[2] / "workbooks" / "basal-heave.xlsx"


@pytest.fixture(scope="module", autouse=True)
def rendering_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(commands, "render", cache(commands.render))
        yield


def choosing(session, path):
    session.supply(Application, GetSaveAsFilename=lambda *_: path and str(path))


def as_addin(session):
    session.supply(
        Workbook, FullName=lambda book: ADDIN if book is session.book else f"{book.path}/{book.name}"
    )
    session.supply(Application, ThisWorkbook=lambda _: session.book)


def test_the_menu_lists_the_templates(session):
    session.do('Dim xml: BetasheetTemplates Nothing, xml: Range("H1").Value = xml')
    menu = etree.fromstring(session.excel.sheet(1).value("H1"))
    assert [button.get("tag") for button in menu] == list(TEMPLATES)
    assert {button.get("onAction") for button in menu} == {"BetasheetNew"}


def test_new_saves_and_opens_a_template_but_replaces_no_file(session, tmp_path):
    choosing(session, False)
    assert session.press("BetasheetNew", "custom") is None
    assert session.machine.requests == []
    choosing(session, tmp_path / "Baugrube ü 陈.xlsx")
    assert session.press("BetasheetNew", "custom") is None
    assert [book.name for book in session.excel.workbooks()] == ["Book1", "Baugrube ü 陈.xlsx"]
    assert "exists already" in session.press("BetasheetNew", "basal-heave")


def test_insert_writes_a_working_problem_and_overwrites_nothing(session, tmp_path, monkeypatch):
    formula2 = Range._vba_members["formula2"]
    monkeypatch.setattr(formula2, "setter", Range._vba_members["formula"].setter)  # which takes an array
    session.do('Range("B4").Select')
    assert "B4:E11" in session.press("BetasheetInsert")
    assert session.excel.sheet(1).formula("B5") == "=C2-C3"
    session.do('Range("G10").Select')
    assert session.press("BetasheetInsert") is None
    session.excel.save(tmp_path / "inserted.xlsx")
    book = recalculate(open_workbook(tmp_path / "inserted.xlsx").book).book
    assert book.stored[Cell.parse("Sheet1", "H15")] == pytest.approx(2)
    assert book.stored[Cell.parse("Sheet1", "H17")].startswith("ok")


def test_insert_writes_site_data_with_a_fit_and_its_correlation(session, tmp_path, monkeypatch):
    monkeypatch.setattr(Range._vba_members["formula2"], "setter", Range._vba_members["formula"].setter)
    assert "A1:I18" in session.press("BetasheetInsert", "site")
    session.do('Range("G10").Select')
    assert session.press("BetasheetInsert", "site") is None
    session.excel.save(tmp_path / "inserted.xlsx")
    book = recalculate(open_workbook(tmp_path / "inserted.xlsx").book).book
    shown = {address: book.stored[Cell.parse("Sheet1", address)] for address in ("H15", "I18", "I22", "H27")}
    assert (shown["H15"][:2], shown["H27"][:2]) == ("ok", "ok")
    # The tests' line by ordinary least squares is 29.8 + 2.99 z, and the upper layer's middle is at 5 m.
    assert shown["I18"] == pytest.approx(44.7, abs=0.5)
    assert 0.3 < shown["I22"] < 1
    fit = 'REL_FIT(O10:O22,M10:N22,G10:I12,"variables",H14)'
    session.type({"A9": f'=REL_FORM("upper+lower-60",{fit},,"beta")'})
    session.do('Range("A9").Select')
    assert "upper and lower come from one fit" in session.press("BetasheetExplain")


def test_explain_gives_the_cause(session):
    session.type({"D3": -20.0, "B7": '=2*REL_FORM(B5,A1:D3,,"beta")'})
    session.do('Range("B7").Select')
    assert session.press("BetasheetExplain").startswith("REL_FORM\nerror: Sheet1!D3")
    session.type({"B7": '=IF(1,2,REL_FORM(B5,A1:D3,,"beta"))'})
    assert "did not reach this call" in session.press("BetasheetExplain")
    session.do('Range("B5").Select')
    assert "calls no betasheet function" in session.press("BetasheetExplain")


def test_freeze_saves_values_and_leaves_no_scratch_copy(session, tmp_path):
    copies = []
    session.supply(
        Workbook,
        FileFormat=lambda _: VBAInt(51),
        SaveCopyAs=lambda _, path: copies.append(shutil.copy(TEMPLATE, path)),
    )
    choosing(session, tmp_path / "frozen.xlsx")
    assert session.press("BetasheetFreeze").startswith("Saved")
    frozen = openpyxl.load_workbook(tmp_path / "frozen.xlsx")
    ((sheet, address),) = frozen.defined_names["beta"].destinations
    assert frozen[sheet][address].value == pytest.approx(1.1755, abs=1e-4)
    assert not frozen._external_links
    assert not Path(copies[0]).exists()


def test_help_opens_the_manual(session):
    opened = []
    session.supply(Workbook, FollowHyperlink=lambda _, path: opened.append(Path(path)))
    assert session.press("BetasheetHelp") is None
    assert "The betasheet manual" in opened[0].read_text(encoding="utf-8")


def test_help_says_why_there_is_no_manual(session, monkeypatch, tmp_path):
    monkeypatch.setattr(manual, "_FOLDERS", [tmp_path])
    assert "The manual is missing" in session.press("BetasheetHelp")
    (tmp_path / "failed.txt").touch()
    assert str(tmp_path / "failed.txt") in session.press("BetasheetHelp")


def test_a_button_tries_python_again_and_recalculates(session):
    recalculations = []
    session.supply(Application, CalculateFull=lambda _: recalculations.append(True))
    session.machine.starts = False
    assert "cannot start" in session.press("BetasheetExplain")
    session.machine.starts = True
    assert "calls no betasheet function" in session.press("BetasheetExplain")
    assert len(recalculations) == 1


def calculating(session, result=None):
    """The model cannot call VBA from a cell, so this stands for its recalculation of the opened workbook."""

    def calculate(application):
        book = application.active_book
        beta = book.vba_get("Names", ["beta"]).vba_get("RefersToRange")
        value = result
        if value is None:
            done = recalculate(open_workbook(book.vba_get("FullName").replace("\\", "/")).book).book
            value = done.stored[Cell.parse(beta.sheet.name, beta.vba_get("Address"))]
        beta.vba_set("Value2", value)

    session.supply(Application, CalculateFull=calculate)


@pytest.fixture
def linked(session):
    """Each workbook has a link to this add-in, as the templates do."""
    as_addin(session)
    session.supply(Workbook, LinkSources=lambda *_: to_vba([ADDIN]))


@pytest.mark.parametrize(
    ("result", "start"),
    [
        (None, "ok: betasheet"),
        (1.18, "error: The basal heave example gave 1.18, not 1.1755"),
        (VBAErrorValue(2029), "error: The basal heave example gave #NAME?"),
    ],
)
def test_the_self_test_judges_beta_and_closes_its_workbook(session, linked, result, start):
    calculating(session, result)
    assert session.run("BetasheetSelfTest").startswith(start)
    assert (len(session.excel.workbooks()), session.machine.messages) == (1, [])


def test_the_self_test_reports_failures_without_a_dialog(session, linked):
    def refuse(_):
        raise error(1004, "Blocked")

    session.supply(Application, CalculateFull=refuse)
    assert session.run("BetasheetSelfTest").startswith(
        "error: Excel could not calculate the example (Blocked"
    )
    assert len(session.excel.workbooks()) == 1
    session.machine.server.alive = session.machine.starts = False
    assert session.run("BetasheetSelfTest").startswith("error: betasheet cannot start Python")
    assert session.machine.messages == []


def test_a_failed_self_test_gives_the_status_and_the_message_that_it_held_back(session, linked):
    def calculate(application):
        status = application.active_book.vba_get("Names", ["status"]).vba_get("RefersToRange")
        status.vba_get("Cells", [1, 1]).vba_set("Value2", "error: E11 is blank")
        session.run("CallBetasheet", "REL_NEXT", False, to_vba([1.0]))

    session.supply(Application, CalculateFull=calculate)
    outcome = session.run("BetasheetSelfTest")
    assert "Its status: error: E11 is blank" in outcome
    assert "has no function REL_NEXT" in outcome
    assert session.machine.messages == []


def test_check_shows_the_self_test_and_the_doctor(session, linked, monkeypatch):
    monkeypatch.setattr(ribbon, "check_betasheet", list)
    monkeypatch.setattr(ribbon, "check_excel", lambda start_server: [Finding("warning", "VBA is off.")])
    calculating(session, 1.1755)
    shown = session.press("BetasheetCheck")
    assert shown.startswith("ok: betasheet")
    assert shown.endswith("VBA is off.")
    assert [request[0] for request in session.machine.requests] == ["trial", "verdict", "doctor"]


def test_only_links_to_other_copies_are_changed(session):
    others = [
        "C:\\Users\\b\\XLSTART\\BetaSheet.xlam",
        "https://firm.example/betasheet.xlam",
        "betasheet.xlam",
    ]
    changes = []
    as_addin(session)
    session.supply(
        Workbook,
        LinkSources=lambda *_: to_vba([ADDIN.upper(), "C:\\notbetasheet.xlam", "C:\\loads.xlsx", *others]),
        ChangeLink=lambda _, old, new, kind: changes.append((old, new)),
    )
    session.run("RepairWorkbook", session.book)
    assert changes == [(other, ADDIN) for other in others]
    assert session.machine.launches == []


def with_events(session):
    events = addin_modules()["ThisWorkbook"].split("Option Explicit")[1]
    session.excel.add_module(events.replace("Private Sub", "Sub").replace("WithEvents ", ""), name="Events")


GUARDED, BARE = '=IFERROR(REL_FORM(B5,A1:D3,,"beta"),"-")', '=REL_FORM(B5,A1:D3,,"x")'
NOT_OURS = {"K1": "=OTHER_ADDIN(1)", "K2": '=1/0&"REL_"', "K3": "=MY_REL_FORM(1)+GEO_MEAN(2)"}


@pytest.fixture
def entered(session, monkeypatch):
    """What is entered again, in a workbook where a guard hides the #NAME? of our call."""
    session.type({"L2": GUARDED, "L1": "=1", "L3": "=1", **NOT_OURS})
    entries = []

    def watch():
        for member in ("formula2", "formulaarray"):
            monkeypatch.setattr(
                Range._vba_members[member],
                "setter",
                lambda target, text: entries.append((target.vba_get("Address"), text.replace("@", ""))),
            )
        return entries

    return watch


def test_with_no_link_our_calls_are_entered_again_even_behind_a_guard(session, entered):
    session.type({"H1": "=IF(1,2,_xludf.REL_FORM(B5))"})
    session.range("J1:J2").vba_set("FormulaArray", BARE)
    entries = entered()
    session.run("RepairWorkbook", session.book)
    assert sorted(entries) == [("$H$1", "=IF(1,2,REL_FORM(B5))"), ("$J$1:$J$2", BARE), ("$L$2", GUARDED)]


@pytest.mark.parametrize("has_a_failing_call", [False, True])
def test_with_a_link_they_are_entered_only_if_one_fails(session, linked, entered, has_a_failing_call):
    if has_a_failing_call:
        session.type({"H1": BARE})
    entries = entered()
    session.run("RepairWorkbook", session.book)
    assert sorted(entries) == ([("$H$1", BARE), ("$L$2", GUARDED)] if has_a_failing_call else [])


@pytest.mark.parametrize("is_protected", [False, True])
def test_a_workbook_that_leaves_protected_view_is_repaired_when_it_is_active(session, entered, is_protected):
    windows = type("Windows", (), {"Count": int(is_protected)})
    session.supply(Application, ProtectedViewWindows=lambda _: Exposed(windows), MacroOptions=lambda *_: None)
    with_events(session)
    entries = entered()
    session.run("host_WorkbookOpen", session.book)
    assert len(entries) == (0 if is_protected else 1)
    session.run("host_WorkbookActivate", session.book)
    session.run("host_WorkbookActivate", session.book)
    assert entries == [("$L$2", GUARDED)]


@pytest.mark.parametrize("button", ["Freeze", "Report", "RunStudy"])
def test_a_copy_that_a_label_encrypts_is_explained_and_deleted(session, tmp_path, button):
    copies = []

    def save(_, path):
        copies.append(Path(path))
        copies[0].write_bytes(bytes.fromhex("D0CF11E0A1B11AE1") + "EncryptedPackage".encode("utf-16-le"))

    session.supply(Workbook, FileFormat=lambda _: VBAInt(51), SaveCopyAs=save)
    choosing(session, tmp_path / "out")
    assert "sensitivity label encrypts every copy" in session.press(f"Betasheet{button}")
    assert not copies[0].exists()


def test_new_saves_into_the_onedrive_folder_behind_a_web_address(session, tmp_path, monkeypatch):
    library = "https://firm-my.sharepoint.example/personal/zoe/Documents/"
    monkeypatch.setattr(
        synced_folders, "_mounts", lambda: [{"urlnamespace": library, "mountpoint": str(tmp_path)}]
    )
    choosing(session, library + "pit 1.xlsx")
    assert session.press("BetasheetNew", "custom") is None
    assert (tmp_path / "pit 1.xlsx").exists()
    choosing(session, "https://other.example/pit.xlsx")
    assert "Choose a folder under This PC" in session.press("BetasheetNew", "custom")


def test_buttons_are_pressed_by_a_program_only_in_its_own_excel(session, tmp_path):
    def press(button, choice="", path=""):
        return session.run("BetasheetPress", button, choice, str(path))

    assert press("New", "custom", tmp_path / "new.xlsx").startswith("error")
    assert list(tmp_path.iterdir()) == []
    session.machine.variables[REHEARSAL_VARIABLE] = "1"
    assert press("Explain").endswith("calls no betasheet function. Select a cell that does.")
    assert Path(press("Help").removeprefix("ok\n")).is_file()
    assert press("New", "custom", tmp_path / "new.xlsx") == press("Wait") == "ok"
    assert press("New", "custom", tmp_path / "new.xlsx").startswith(f"error\n{tmp_path / 'new.xlsx'} exists")
    assert session.machine.messages == []


def test_help_is_registered_once_excel_allows_it(session):
    registered, shown = {}, []

    def options(_, Macro, Description, Category, ArgumentDescriptions):
        if not shown:
            raise error(1004, "Cannot edit a macro on a hidden workbook.")
        assert Macro not in registered
        registered[Macro] = (Description, *to_python(ArgumentDescriptions))

    session.supply(Application, MacroOptions=options)
    with_events(session)
    session.run("Workbook_Open")
    shown.append(True)
    session.run("host_WorkbookActivate", session.book)
    session.run("host_WorkbookActivate", session.book)
    assert len(registered) == len(CATALOGUE)
    for name, function in CATALOGUE.items():
        texts = registered[f"'Book1'!{name}"]
        assert len(texts) == 1 + len(function.parameters)
        assert all(0 < len(text) <= 255 for text in texts)
        assert texts[0][:20] == function.summary.replace("`", "")[:20]
