"""How the built add-in's VBA reads a workbook, in an Excel that misbehaves in each known or suspected way.

R - S has means 150 and 100 and SDs 15 and 20, so beta is 50 / 25 wherever g comes to that.
"""

import pytest
from pyopenvba.apps.excel import Application, Range, Workbook, Worksheet
from pyopenvba.apps.excel._model import DefinedName
from pyopenvba.interpreter._values import MISSING, VBAErrorValue

from betasheet.formula.address import Area, Cell
from betasheet.formula.reader import Entry
from betasheet.formula.scalars import ErrorValue
from betasheet.hosts.excel import requests
from betasheet.hosts.excel.facts import Home, fact_from, question_in, written
from support.excel import BUSY, ERROR_NUMBERS, REFUSED, UNKNOWN_MEMBER, Faults
from support.vba import to_python

pytestmark = pytest.mark.slow

NA, VALUE = map(VBAErrorValue, (2042, 2015))
TWO = pytest.approx(2)
SPILLED = 'Range("F1").Formula2 = "=C3*{1;0.5}": Range("B5").Formula = "=C2-0.5*C3-F2"'


@pytest.fixture
def faults(monkeypatch):
    made = Faults(monkeypatch)
    made.be_inside_a_function()
    return made


def cell(address):
    return Cell.parse("Sheet1", address)


def form(session, output="beta", g="B5", at="Z1", table="A1:D3"):
    return session.call("REL_FORM", session.range(g), session.range(table), MISSING, output, at=at)


def probe(session):
    session.do("Abilities.ProbeOnce")


def fact(session, *question):
    """VBA's reply to one question, as Python takes it."""
    source = (
        "Function Asked(questions)\nDim reader As New Facts\nAsked = reader.Replies(questions)\nEnd Function"
    )
    session.excel.add_module(source, name="Asking")
    asked, reply = to_python(session.run("Asked", written(question, "Book1")))
    assert question_in(asked[1:], "Book1") == question
    return fact_from(question, reply, Home("Book1", ()))


def test_blanks_text_logicals_and_errors_are_kept_apart(session, faults):
    errors = [each for each in ErrorValue if each not in (ErrorValue.SPILL, ErrorValue.CALC)]
    session.type({"F2": '=""', "F3": "'12", "F4": True, "F5": False, "F6": 0.0, "F7": -2146826246.0})
    session.type({f"F{row}": VBAErrorValue(ERROR_NUMBERS[each.value]) for row, each in enumerate(errors, 8)})
    found = fact(session, "values", *Area.parse("Sheet1", "F1:F14")).every_cell.values()
    assert repr([*found]) == repr([None, "", "12", True, False, 0.0, -2146826246.0, *errors])


@pytest.mark.parametrize("version", ["365", "2019"])
@pytest.mark.parametrize(
    "typing",
    [
        'Range("F1:F2").FormulaArray = "=C2:C3*{1;-1}": Range("B5").Formula = "=F1+F2"',
        'Range("B5").FormulaArray = "=SUM(C2:C3*{1;-1})"',
        'Range("F2:F3").Formula = "=$C$2:$C$3": Range("B5").Formula = "=F2-F3"',
        'Names.Add "margin", "=Sheet1!$C$2-Sheet1!$C$3": Range("B5").Formula = "=margin"',
        'Range("B5").Value = "\'=R-S"',
        'Range("F1").Value = "\'=C2*9": Range("B5").Formula = "=C2-C3+LEN(F1)-5"',
        'Range("K7").Value = 25: Range("B5").Formula = "=C2-C3+SUM(K:K)-25"',
        'Range("H1").Value = "sign": Range("H2").Value = -1: '
        'ActiveSheet.ListObjects.Add(1, Range("H1:H2"), , 1).Name = "T": '
        'Range("B5").Formula = "=C2+C3*SUM(T[sign])"',
        'Worksheets.Add(, Worksheets(1)).Name = "Bob\'s 2": Range("B2").Formula = "=Sheet1!C2": '
        "Worksheets(1).Range(\"B5\").Formula = \"='Bob''s 2'!B2-C3\"",
    ],
)
def test_g_is_followed(session, faults, typing, version):
    session.do(typing)
    if version == "2019":
        faults.be_excel_2019()
    probe(session)
    assert (form(session), form(session)) == (TWO, TWO), form(session, "status")


@pytest.mark.parametrize("is_documented", [True, False])
@pytest.mark.parametrize("g", ["=C2-0.5*C3-F2", "=C2-SUM(F1#)/1.5"])
def test_the_children_of_a_spill_are_not_taken_for_constants(session, faults, g, is_documented):
    session.do(SPILLED)
    session.type({"B5": g})
    if is_documented:
        faults.give_null_for_part_of_a_spill()
    assert form(session) == TWO


@pytest.mark.parametrize("number", [UNKNOWN_MEMBER, REFUSED, BUSY])
@pytest.mark.parametrize("when", ["never probed", "after the probe", "during the probe"])
def test_a_refusal_of_the_newer_members_is_not_taken_for_an_old_excel(session, faults, number, when):
    """Taking F2 for a constant would give 50 / 18.03, or 2.774."""
    session.do(SPILLED)
    if when == "after the probe":
        probe(session)
    faults.refuse("HasSpill", number)
    faults.refuse("Formula2", number)
    if when == "during the probe":
        probe(session)
    assert form(session) == VALUE
    assert form(session, "status").startswith("error: Excel would not let betasheet read Sheet1!")


@pytest.mark.parametrize("number", [UNKNOWN_MEMBER, REFUSED])
def test_an_old_excel_is_known_by_either_refusal_once_it_has_been_probed(session, faults, number):
    faults.be_excel_2019(number)
    assert "Press Check" in form(session, "status")
    session.press("BetasheetCancel")  # as any button does
    assert form(session) == TWO


@pytest.mark.parametrize(
    ("kind", "member"),
    [
        *((Range, each) for each in ("Value2", "HasFormula", "HasArray", "Formula2", "NumberFormat")),
        (Workbook, "Names"),
        (Worksheet, "ProtectContents"),
    ],
)
@pytest.mark.parametrize("is_remembered", [False, True])
def test_a_busy_excel_is_never_taken_for_an_answer(session, faults, kind, member, is_remembered):
    session.do('Names.Add "k", "=0": Range("B5").Formula = "=C2-C3+IFERROR(k,7)"')
    if is_remembered:
        assert form(session) == TWO
    faults.refuse(member, BUSY, kind)
    assert form(session) == VALUE
    assert f"{member} was refused" in form(session, "status")


@pytest.mark.parametrize(("kind", "member"), [(DefinedName, "RefersToR1C1"), (Workbook, "Names")])
def test_a_name_that_excel_will_not_tell_of_is_not_held_fixed(session, faults, kind, member):
    """With many names, each is asked for alone, and 1004 is also how Excel says that there is none."""
    session.do('Names.Add "load", "=Sheet1!$C$3"\nFor i = 1 To 40\nNames.Add "n_" & i, "=1"\nNext')
    session.type({"F1": "=load/2", "B5": "=C2-C3/2-F1"})
    assert form(session) == TWO
    faults.refuse(member, REFUSED, kind)
    assert form(session) == VALUE


def test_a_spill_that_excel_will_not_tell_of_matters_only_if_g_reads_it(session, faults):
    session.type({"F1": "=C3*{1;0.5}"})
    faults.refuse("SpillingToRange")
    assert form(session) == TWO
    session.type({"B5": "=C2-0.5*C3-F2"})
    assert form(session, "status").startswith("error: Sheet1!F2 has a formula that cannot be read")


@pytest.mark.parametrize("g", ["=C2-C3+SUBTOTAL(109,F5:F7)", "=C2-C3+SUBTOTAL(109,F:F)"])
def test_subtotal_over_a_hidden_row_is_an_error(session, faults, g):
    """F6 is 0 at the trial values, so g itself does not show that it is left out."""
    session.type({"F5": 0.0, "F6": "=C2-150", "F7": 0.0, "B5": g})
    assert form(session) == pytest.approx(50 / (30**2 + 20**2) ** 0.5)
    session.do("Rows(6).Hidden = True")
    assert form(session) == VALUE
    assert "hidden rows" in form(session, "status")


def test_a_sheet_ends_where_its_contents_do(session, faults):
    session.do('Range("A1:K3000").NumberFormat = "0.0": Range("H40").Value = 1: Rows(40).Hidden = True')
    assert fact(session, "extent", "Sheet1") == Area.parse("Sheet1", "A1:H40")
    session.type({"J60": "={1,2;3,4}"})
    assert fact(session, "extent", "Sheet1") == Area.parse("Sheet1", "A1:K61")


def test_touching_arrays_of_the_same_text_are_told_apart(session, faults):
    spans = ["F1:G2", "F3:G4", "H1", "H2:H4"]
    for span in spans:
        session.range(span).vba_set("FormulaArray", "=$C$2:$C$3")
    found = fact(session, "formulas", *Area.parse("Sheet1", "G2:H3"))
    assert {(each.area.address, each.entry) for each in found.values()} == {
        (span, Entry.ARRAY) for span in spans if span != "H1"
    }


@pytest.mark.parametrize("year", [1900, 1904])
def test_the_date_system(session, faults, year):
    faults.count_dates_from(year)
    assert fact(session, "calendar") == year


def test_formats_and_merged_cells(session, faults):
    session.do('Range("F1:F2").NumberFormat = "0%": Range("G3").NumberFormat = "d-mmm": Range("G4:I5").Merge')
    block = Area.parse("Sheet1", "F1:H4")

    def cells(word):
        return {each.address for edges in fact(session, word, *block) for each in Area("", *edges).cells()}

    assert (cells("percent"), cells("dates")) == ({"F1", "F2"}, {"G3"})
    assert fact(session, "merged", *block) == [(4, 7, 5, 9)]


@pytest.mark.parametrize("prefers_the_sheets", [False, True])
def test_a_sheets_name_does_not_hide_the_workbooks(session, faults, prefers_the_sheets):
    session.do(
        'Names.Add "k", "=1": Worksheets.Add(, Worksheets(1)).Name = "It\'s 2"\n'
        'ActiveSheet.Names.Add "k", "=2"'
    )
    if prefers_the_sheets:
        faults.prefer_the_names_of_sheets()
    assert [fact(session, "name", "k", sheet) for sheet in ("", "Sheet1", "It's 2")] == ["1", "1", "2"]
    assert fact(session, "name", "absent", "Sheet1") is None


def test_no_value_is_read_of_the_caller_or_of_a_formula_that_is_not_a_precedent(session, faults):
    chain = {f"F{row}": f"=F{row - 2}" for row in range(3, 12, 2)}
    bystanders = {f"F{row}": "=Z1" for row in range(2, 12, 2)} | {"E5": "=Z1*{1;2}", "Z1": "=1"}
    session.type({"F1": "=C2", **chain, **bystanders, "B5": "=F11-C3"})
    read = faults.watch_values()
    assert form(session, "status").startswith("ok")
    assert read.isdisjoint(map(cell, [*bystanders, "E6"]))
    # F9 was a precedent, and now depends on the call.
    session.type({"F11": "=C2", "F9": "=Z1"})
    read.clear()
    assert form(session) == TWO
    assert cell("F9") not in read


def test_a_range_that_holds_the_call_is_refused(session, faults):
    assert "circular" in form(session, "status", at="D3")


@pytest.mark.parametrize("is_remembered", [False, True])
@pytest.mark.parametrize("early", ["B5", "D2", "F1", "F2", "G2"])
def test_an_early_call_gives_no_number(session, faults, early, is_remembered):
    session.type({"B5": "=F1-C3+F2+G2", "F1": "=C2", "F2": "=0", "D2": "=15", "G1": "={0;0}"})
    if is_remembered:
        form(session)
    uncalculated = {cell(early)}
    faults.watch_values(uncalculated)
    session.machine.requests.clear()
    assert (form(session, "status"), session.machine.messages) == (NA, [])
    if is_remembered or early in ("B5", "D2"):
        assert session.machine.requests == []
    uncalculated.clear()
    assert form(session) == TWO


def test_a_closed_form_waits_for_its_argument_too(session, faults):
    faults.watch_values({cell("B5")})
    assert session.call("GEO_HEAVE_LAYER_STRENGTH", session.range("B5"), 1.0, 0.0, 2.0) == NA
    assert session.machine.requests == []


@pytest.mark.parametrize("other_names", [0, 40])
def test_no_result_outlives_an_edit_and_one_of_a_value_takes_one_exchange(session, faults, other_names):
    session.do(f'Names.Add "k", "=1"\nFor i = 1 To {other_names}\nNames.Add "n_" & i, "=1"\nNext')
    session.type({"B5": "=C2-C3*k-F1", "F1": 0.0})
    assert form(session) == TWO
    session.type({"F1": 25.0})
    session.machine.requests.clear()
    assert (form(session), len(session.machine.requests)) == (pytest.approx(1), 1)
    assert ("\0name/Book1/Sheet1/k" in session.machine.requests[0][3][0][0]) == bool(other_names)
    session.type({"B5": "=2*C2-C3*k-175"})  # every value is as it was
    assert form(session) == pytest.approx(25 / (30**2 + 20**2) ** 0.5)
    session.do('Names("k").RefersTo = "=0.5"')
    assert form(session) == pytest.approx(75 / (30**2 + 10**2) ** 0.5)
    session.do('Worksheets(1).Name = "Renamed"')
    assert form(session) == pytest.approx(75 / (30**2 + 10**2) ** 0.5)


def test_python_may_die_between_two_exchanges(session, faults, monkeypatch):
    answer = session.machine.respond

    def dying(request):
        if len(session.machine.requests) == 2:
            monkeypatch.setattr(requests, "_conversation", requests.Conversation())
        return answer(request)

    session.machine.respond = dying
    assert form(session) == TWO


@pytest.mark.parametrize("by_refusing", [True, False])
def test_hidden_formulas_matter_only_where_g_needs_them(session, faults, by_refusing):
    session.type({"B5": "=F1-C3", "F1": "=C2", "F2": "=1", "E6": "=2"})
    session.do('Range("F2,E6,C3,G9").FormulaHidden = True: ActiveSheet.Protect')
    faults.conceal_hidden_formulas(by_refusing=by_refusing)
    assert form(session) == TWO
    session.do('ActiveSheet.Unprotect: Range("F1").FormulaHidden = True: ActiveSheet.Protect')
    assert form(session) == VALUE
    assert "Sheet1!F1 has a hidden formula" in form(session, "status")


def test_a_hidden_mean_may_copy_a_cell_that_g_reads(session, faults):
    session.type({"F1": 150.0, "C2": "=F1", "B5": "=(F1+C2)/2-C3"})
    assert form(session, "status").startswith("warning")
    session.do('Range("C2").FormulaHidden = True: ActiveSheet.Protect')
    assert "Sheet1!C2 has a hidden formula" in form(session, "status")


def test_other_workbooks_give_values_or_a_whole_model_but_never_half_of_one(session, faults):
    g, table, rows = session.range("B5"), session.range("A1:D3"), session.range("A1:D3").vba_get("Value2")
    session.book = session.excel.add_workbook()
    session.range("A1:D3").vba_set("Value2", rows)
    session.type({"F1": '="limit="&C2/6', "H1:I2": "=IF(ROW()=COLUMN()-7,1,$C$3*0)"})
    assert session.call("REL_FORM", g, table, MISSING, "beta", at="D3") == TWO
    assert session.call(
        "REL_FORM", g, table, session.range("H1:I2"), "beta", session.range("F1")
    ) == pytest.approx(1)
    status = session.call("REL_FORM", g, session.range("A1:D3"), MISSING, "status", "unused=ok")
    assert status.startswith("error: '[Book2]Sheet1'!A1:D3 is not in Book1")


def test_exchanges_do_not_grow_with_the_cells(session, faults):
    """A column of unrelated formulas runs between the model's own."""
    for column, formula in zip("ABCD", ["=ROW()", "=$C$2+A10", "=$Z$1", "=B10-$C$3-A10"], strict=True):
        session.range(f"{column}10:{column}300").vba_set("Formula", formula)
    session.type({"B5": "=AVERAGE(D10:D300)"})
    assert form(session) == TWO
    assert len(session.machine.requests) <= 10


def test_the_limits_of_iteration_and_the_saved_file_are_told(session, faults):
    session.supply(Application, Iteration=lambda _: False)
    assert fact(session, "iteration") is None
    session.supply(
        Application, Iteration=lambda _: True, MaxIterations=lambda _: 50, MaxChange=lambda _: 1e-5
    )
    assert fact(session, "iteration") == [50, 1e-5]
    session.supply(Workbook, Path=lambda _: "", FullName=lambda _: "Book1")
    assert fact(session, "file") == ""
    session.supply(Workbook, Path=lambda _: "C:\\Jobs", FullName=lambda _: "C:\\Jobs\\a.xlsm")
    assert fact(session, "file") == "C:\\Jobs\\a.xlsm"
