import sys

import pytest

from betasheet import templates
from betasheet.cli import main
from betasheet.hosts.excel import connection
from betasheet.hosts.excel.doctor.files import check_addin, check_environment, check_versions
from support.installing import write

pytestmark = pytest.mark.slow


@pytest.fixture
def doctor(monkeypatch, capsys):
    def run():
        monkeypatch.setattr(sys, "argv", ["betasheet", "doctor"])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, capsys.readouterr().out

    return run


@pytest.mark.skipif(sys.platform == "win32", reason="it is about other systems")
def test_away_from_windows_it_checks_the_calculation_and_points_to_calc(doctor):
    status, printed = doctor()
    assert status == 0
    assert "beta 1.1755" in printed
    assert "betasheet calc" in printed
    assert "numba compiles" in printed


def test_a_solver_that_does_not_load_is_a_warning(doctor, monkeypatch):
    monkeypatch.setitem(sys.modules, "clarabel", None)
    status, printed = doctor()
    assert (status, "cannot be solved" in printed, "clarabel" in printed) == (0, True, True)


def test_a_template_that_gives_no_beta_is_an_error(doctor, monkeypatch):
    blank = templates.render("basal-heave", blank=True)
    monkeypatch.setattr(templates, "render", lambda name: blank)
    status, printed = doctor()
    assert status == 1
    assert "not 1.1755" in printed


def test_a_broken_package_is_an_error(doctor, monkeypatch):
    monkeypatch.setitem(sys.modules, "betasheet.workbook.summarise", None)
    status, printed = doctor()
    assert status == 1
    assert "cannot be calculated" in printed


@pytest.fixture
def environment(tmp_path):
    write(tmp_path / "betasheet/current.ini", "[betasheet]\r\nenvironment=one\r\n")
    folder = tmp_path / "betasheet/environments/one"
    for name in ("Scripts/pythonw.exe", *connection.DLL_NAMES.values()):
        write(folder / name, "")
    write(folder / "pyvenv.cfg", f"home = {write(tmp_path / 'Pythön/pythonw.exe', '').parent}\r\n")
    assert check_environment(tmp_path).level == "ok"
    return folder


@pytest.mark.parametrize(
    ("lost", "told"),
    [
        ("betasheet/current.ini", "not installed"),
        ("betasheet/environments/one/Scripts/pythonw.exe", "lacks Scripts/pythonw.exe"),
        (f"betasheet/environments/one/{connection.DLL_NAMES[32]}", "lacks xlwings32"),
        (f"betasheet/environments/one/{connection.DLL_NAMES[64]}", "lacks xlwings64"),
        ("Pythön/pythonw.exe", "has been removed"),
    ],
)
def test_a_lost_file_is_named(environment, tmp_path, lost, told):
    (tmp_path / lost).unlink()
    finding = check_environment(tmp_path)
    assert finding.level == "error"
    assert told in finding.fact
    assert "install.ps1" in finding.fix


@pytest.mark.parametrize("text", ["", "environment=one", "[betasheet]\nenvironment=", "[betasheet]\n\0"])
def test_a_damaged_pointer(environment, tmp_path, text):
    write(tmp_path / "betasheet/current.ini", text)
    assert "missing or damaged" in check_environment(tmp_path).fact


def test_versions_that_were_not_tested(environment):
    assert check_versions(environment).level == "warning"
    write(
        environment / "Lib/site-packages/et_xmlfile-2.0.dist-info/METADATA", "Name: et_xmlfile\nVersion: 2.0"
    )
    write(environment / "windows-versions.txt", "# a==1\net-xmlfile==2.0 ; sys_platform == 'win32'\n")
    assert check_versions(environment).level == "ok"
    write(environment / "windows-versions.txt", "et-xmlfile==2.1\nscipy==1\n")
    assert "et-xmlfile is 2.0, not 2.1; scipy is missing, not 1" in check_versions(environment).fact


def test_the_addin_in_xlstart(tmp_path):
    assert "missing" in check_addin(tmp_path).fact
    addin = write(tmp_path / "Microsoft/Excel/XLSTART/betasheet.xlam", "an older one")
    assert "not from this version" in check_addin(tmp_path).fact
    addin.write_bytes(connection.addin_path().read_bytes())
    assert check_addin(tmp_path).level == "ok"
    write(addin.with_name("betasheet.xlam:Zone.Identifier"), "[ZoneTransfer]\nZoneId=3")
    assert "Unblock" in check_addin(tmp_path).fix
    write(addin.with_name("betasheet (1).xlam"), "")
    assert check_addin(tmp_path).fact == "Excel also loads betasheet (1).xlam."
