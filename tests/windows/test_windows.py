"""Under Wine, the real xlwings DLL starts the real server, which the add-in's VBA calls."""

import json
from pathlib import Path
from statistics import NormalDist

import openpyxl
import pytest

from betasheet.formula.scalars import ErrorValue
from support.excel import ERROR_NUMBERS, variant
from support.windows_tools import ROOT
from support.wine import USER, windows_path

pytestmark = pytest.mark.slow

TEMPLATE = windows_path(ROOT / "workbooks" / "basal-heave.xlsx")
GOH_BETA = pytest.approx(1.1755, abs=5e-5)
GOH_PF_AT_SMALLER_SD = pytest.approx(0.089, abs=0.0025)  # Table 2: FS 1.4, COV of c_u 0.3 and of f_s 0.1


@pytest.fixture(scope="module")
def seen(machine):
    status, printed = machine.python(windows_path(Path(__file__).with_name("as_excel.py")), TEMPLATE)
    log = machine.environment / "server.log"
    assert status == 0, printed + (log.read_text(encoding="utf-8") if log.exists() else "")
    return json.loads(printed)


def test_the_server_gives_gohs_beta_from_cells_whatever_the_users_name(seen):
    assert USER in seen["environment"]
    assert seen["beta"] == GOH_BETA


def test_beta_follows_an_edit(seen):
    assert NormalDist().cdf(-seen["edited beta"]) == GOH_PF_AT_SMALLER_SD


def test_the_edit_took_one_exchange(seen):
    assert seen["exchanges of the edit"] == 1


def test_a_web_address_is_found_through_onedrives_keys_in_the_registry(seen):
    assert seen["synced"].endswith(rf"{USER}\Temp\pit 1.xlsx")


def test_bad_input_gives_an_error_value_and_a_status_that_names_the_cell(seen):
    assert seen["bad beta"] == variant(ErrorValue.VALUE)
    assert seen["bad status"].startswith("error")
    assert "E11" in seen["bad status"]


@pytest.mark.parametrize("error", ERROR_NUMBERS)
def test_an_error_from_excel_stays_that_error(seen, error):
    """It crosses COM as VT_ERROR, in a block of cells and as an argument."""
    assert seen["true errors"] >= 2 * len(ERROR_NUMBERS)
    status, result = seen[error]
    assert (status[:5], "D2" in status, error in status) == ("error", True, True), status
    assert (type(result), result) == (int, variant(ErrorValue(error)))


def test_one_server_serves_every_call_and_another_takes_over_when_it_is_killed(seen):
    assert len(seen["first servers"]) == len(seen["second servers"]) == 1
    assert seen["killed"] == "no answer"
    assert NormalDist().cdf(-seen["restarted beta"]) == GOH_PF_AT_SMALLER_SD


def test_the_self_tests_workbook_is_where_excel_can_open_it(seen):
    assert seen["trial exists"]


def test_the_ribbons_doctor_finds_the_installation_from_inside_the_server(seen):
    status, text = seen["ribbon's doctor"]
    assert status == "ok"
    assert "error" not in text


def test_the_doctor_reads_the_registry_and_reaches_the_server(seen):
    assert [fact for level, fact in seen["doctor"] if level != "ok"] == [
        "Excel was not found.",
        "Excel wants add-ins to be signed, and this one is not.\n"
        r"The setting is requireaddinsig=1, in HKCU\Software\Policies\Microsoft\Office\16.0\Excel\Security.",
    ]
    assert any("DLL starts the server" in fact for _, fact in seen["doctor"])


def test_the_doctor_shows_why_a_server_does_not_start(seen):
    assert seen["damaged"].startswith("error")
    assert "ModuleNotFoundError: import of xlwings" in seen["damaged"]


def test_calc_saves_gohs_beta(machine):
    output = machine.user / "résultat 1.xlsx"
    status, printed = machine.python("-m", "betasheet", "calc", TEMPLATE, "-o", windows_path(output))
    assert status == 0, printed
    assert "1.175" in printed
    assert openpyxl.load_workbook(output, data_only=True).active["D32"].value == GOH_BETA
