import shutil

import pytest

from support.installing import USER_PATH, Machine, miniature_release, quick_python, write
from support.policies import security
from support.signing import signed_copy

pytestmark = pytest.mark.slow


class Installed(Machine):
    def __init__(self, folder):
        super().__init__(folder)
        self.python = quick_python(folder / "python")

    def install(self, options=(), **release):
        folder = miniature_release(self.user / "Downloads" / "beta sheet [2]", **release)
        return self.run(
            folder, Python=self.python, Wheels="Downloads/beta sheet [2]/wheels/", **dict(options)
        )

    def shortcuts(self):
        return {path.stem: path.read_text(encoding="utf-8") for path in self.send_to.glob("*.lnk")}

    def works(self):
        return "1.17549" in self.betasheet("calc")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    machine = Installed(tmp_path_factory.mktemp("upgrades"))
    (machine.state / "verdict").unlink()  # so that the test in Excel crashes
    machine.first_run = (*machine.install(), machine.get("excel-log"))
    return machine


@pytest.fixture
def machine(installed):
    installed.set("verdict", "ok: beta is 1.1755")
    installed.set("seconds-until-excel-closes", 0)
    installed.set("excel-log", "")
    installed.set_registry({})
    return installed


def test_a_second_run_waits_for_excel_and_replaces_the_first(machine):
    (old,) = machine.environments()
    write(machine.home / "environments" / "interrupted" / "pyvenv.cfg", "")
    machine.set("seconds-until-excel-closes", 20)
    status, printed = machine.install({"SkipSelfTest": True}, addin="second")
    assert status == 0, printed
    assert "Excel is open" in printed
    assert "The test in Excel: skipped" in printed
    assert machine.get("excel-log") == ""
    (new,) = machine.environments()
    assert new != old
    assert (
        machine.home / "current.ini"
    ).read_bytes() == f"[betasheet]\r\nenvironment={new.name}\r\n".encode()
    assert [path.read_text() for path in machine.addin.parent.iterdir()] == ["second"]
    assert machine.get("user-path") == f"{USER_PATH};{machine.command.parent}"
    assert machine.works()
    assert machine.shortcuts() == {
        "betasheet - calculate": f"{new} calc",
        "betasheet - report": f"{new} report",
    }
    assert printed.endswith("the doctor's report\n")
    assert list(machine.command.parent.iterdir()) == [machine.command]


def test_the_launcher_of_an_earlier_release_follows_an_upgrade(machine):
    launcher = write(machine.command.with_suffix(""), "of an environment that is going")
    status, printed = machine.install()
    current = launcher.read_bytes()
    launcher.unlink()
    assert status == 0, printed
    assert current == (machine.environments()[0] / "bin" / "betasheet").read_bytes()


def test_where_policy_stops_the_old_addin_too_an_upgrade_stays_for_its_shortcuts(machine):
    (old,) = machine.environments()
    machine.set_registry(security(disablealladdins=1))
    machine.set("verdict", "error: macros are disabled")
    status, printed = machine.install()
    assert (status, "does not work in Excel yet" in printed) == (1, True), printed
    (new,) = machine.environments()
    assert new != old
    assert machine.shortcuts()["betasheet - calculate"] == f"{new} calc"


def test_an_upgrade_that_breaks_a_working_addin_is_undone_whatever_policy_seems_to_say(machine):
    before = machine.files()
    machine.set_registry(security(disablealladdins=1))
    status, printed = machine.install(addin="broken")
    assert (status, machine.files()) == (1, before), printed


def test_a_signature_that_policy_needs_is_not_lost_to_an_upgrade(machine):
    signed_copy(machine.addin)
    before = machine.files()
    machine.set_registry(security(requireaddinsig=1))
    status, printed = machine.install({"SkipSelfTest": True}, addin="newer")
    assert (status, machine.files()) == (1, before)
    assert "Ask IT to sign the VBA project of" in printed
    machine.set_registry({})
    status, printed = machine.install(addin="newer")
    assert (status, machine.addin.read_text(), "The new one is not signed" in printed) == (0, "newer", True)


@pytest.mark.parametrize(
    ("release", "verdict", "told"),
    [
        ({"needs": "2.0"}, "ok", ["lacks a package", "needed==2.0"]),
        ({"beta": 1.1757}, "ok", ["It gave 1.1757, not 1.1755"]),
        ({}, "error: beta is #NAME?", ["beta is #NAME?", "the doctor's report", "troubleshooting.md"]),
    ],
    ids=["a missing package", "a wrong number", "a failure in Excel"],
)
def test_a_failed_upgrade_leaves_every_file_as_it_was(machine, release, verdict, told):
    before = machine.files()
    machine.set("verdict", verdict)
    status, printed = machine.install(addin="broken", **release)
    assert status == 1
    assert [text for text in [*told, "still installed"] if text not in printed] == [], printed
    assert machine.files() == before
    assert machine.works()


@pytest.mark.parametrize("options", [{}, {"Uninstall": True}], ids=["install", "uninstall"])
def test_nothing_changes_while_excel_stays_open(machine, options):
    before = machine.files()
    machine.set("seconds-until-excel-closes", 9999)
    status, printed = machine.install(options)
    assert (status, machine.files()) == (1, before)
    assert "Excel is still open" in printed


def test_a_first_installation_stays_when_excel_refuses_it(machine):
    status, printed, excel_log = machine.first_run
    assert status == 1
    assert "The test could not be run" in printed
    assert "the doctor's report" in printed
    assert excel_log == "loaded first"
    assert machine.works()


def test_uninstalling_leaves_only_what_is_the_users(installed, tmp_path):
    machine = Installed(tmp_path)
    shutil.copytree(installed.user / "Local", machine.user / "Local", symlinks=True)
    write(machine.addin, "the add-in")
    shutil.copytree(installed.send_to, machine.send_to)
    assert len(machine.shortcuts()) == 2
    shortcut = write(machine.send_to / "betasheet - mine.lnk", "the user's own")
    machine.set("user-path", f"{USER_PATH};{machine.command.parent}")
    personal = write(machine.addin.with_name("PERSONAL.XLSB"), "the user's own")
    for _ in range(2):
        status, printed = machine.install({"Uninstall": True})
        assert status == 0, printed
        assert set(machine.files()) == {personal, shortcut}
        assert not machine.home.exists()
        assert machine.get("user-path") == USER_PATH


def test_a_first_installation_that_cannot_write_the_addin_leaves_no_file(tmp_path):
    machine = Installed(tmp_path)
    machine.addin.mkdir(parents=True)
    status, printed = machine.install()
    assert (status, machine.files()) == (1, {})
    assert "betasheet.xlam could not be written" in printed
