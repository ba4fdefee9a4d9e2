import hashlib
import shlex
import shutil
import sysconfig
import zipfile

import pytest

from support.installing import python_without_venv, shell_script
from support.windows_tools import ROOT

pytestmark = pytest.mark.slow

HERE = sysconfig.get_platform()
UV = "uv-x86_64-pc-windows-msvc.zip"


def test_each_unfit_python_is_passed_over_with_its_reason(machine, release, tmp_path):
    unfit = {
        f"echo 3.10 {HERE} cpython False False": "it is version 3.10",
        f"echo 3.99 {HERE} cpython False False": "it is version 3.99",
        "echo 3.12 win32 cpython False False": "it is built for win32",
        f"echo 3.13 {HERE} cpython True False": "it is not the standard build",
        f"echo 3.12 {HERE} cpython False True": "it is the Microsoft Store's",
        "echo No module named ssl >&2; exit 1": "it does not run",
    }
    reasons = {shell_script(tmp_path / str(n) / "python", body): unfit[body] for n, body in enumerate(unfit)}
    reasons[tmp_path / "uninstalled" / "python"] = "it does not run"
    machine.set("registered-pythons", "\n".join(map(str, reasons)))
    stub = shell_script(tmp_path / "WindowsApps" / "python", f": > {tmp_path}/the-store-opened")
    reasons[stub] = "it is the Microsoft Store's"
    fit = python_without_venv(machine.programs / "python")

    path = {"PATH": f"{stub.parent}:{machine.programs}"}
    status, printed = machine.run(release, Wheels=release / "wheels", variables=path)
    assert (status, "could not be made" in printed) == (1, True), printed
    assert [path for path, reason in reasons.items() if f"Not using {path}: {reason}" not in printed] == []
    assert f"Installing with {fit}" in printed
    assert not (tmp_path / "the-store-opened").exists()


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"Python": "nowhere"}, "-Python names nowhere, which does not exist"),
        ({"Python": "/bin/false"}, "cannot be used: it does not run"),
        ({"Wheels": "nowhere"}, "-Wheels names nowhere, which does not exist"),
        ({"Wheels": "."}, "No Python was found, and -Wheels downloads nothing"),
        ({}, "Python could not be downloaded. Install 64-bit Python 3.11 to 3.14"),
    ],
)
def test_without_a_python_it_says_what_to_do(machine, release, options, told):
    status, printed = machine.run(release, **options)
    assert (status, machine.files()) == (1, {})
    assert told in printed


def test_the_script_alone_is_not_enough(machine, tmp_path):
    shutil.copy(ROOT / "install.ps1", tmp_path)
    status, printed = machine.run(tmp_path)
    assert status == 1
    assert "Unpack the whole download" in printed


def offer_uv(machine, python):
    """A uv that logs its arguments and installs `python`."""
    log, folder = shlex.quote(str(machine.state / "uv-log")), '"$5/cpython-3.12.9"'
    entry = zipfile.ZipInfo("uv")
    entry.external_attr = 0o100755 << 16
    script = f"#!/bin/sh\nprintf '%s\\n' \"$@\" > {log}\n/bin/mkdir -p {folder}\n/bin/cp {python} {folder}\n"
    with zipfile.ZipFile(machine.state / UV, "w") as archive:
        archive.writestr(entry, script)
    machine.set(f"{UV}.sha256", f"{hashlib.sha256((machine.state / UV).read_bytes()).hexdigest()} *{UV}\n")


def test_it_gets_a_private_python_through_uv(machine, release, tmp_path):
    offer_uv(machine, python_without_venv(tmp_path / "python"))
    status, printed = machine.run(release)
    assert (status, "could not be made" in printed) == (1, True), printed
    assert f"Installing with {machine.home}/python/cpython-3.12.9/python" in printed
    assert not (machine.home / "uv").exists()
    assert {"--no-bin", "--no-registry"} < set(machine.get("uv-log").splitlines())


def test_a_damaged_download_is_not_run(machine, release, tmp_path):
    offer_uv(machine, python_without_venv(tmp_path / "python"))
    machine.set(f"{UV}.sha256", "0" * 64)
    status, printed = machine.run(release)
    assert (status, machine.files()) == (1, {})
    assert "The download of uv is damaged" in printed
    assert not (machine.state / "uv-log").exists()
