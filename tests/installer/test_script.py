import os
import subprocess
from pathlib import Path

from support.installing import POLICIES
from support.windows_tools import ROOT, powershell

INSTALLER = ROOT / "install.ps1"


def newer_than_5_1(script):
    checker = Path(__file__).with_name("newer_than_5_1.ps1")
    return subprocess.check_output([*powershell(), "-File", checker, script], text=True).splitlines()


def test_it_is_ascii_which_5_1_reads_alike_in_every_code_page():
    assert INSTALLER.read_bytes().isascii()
    assert (ROOT / POLICIES).read_bytes().isascii()


def test_it_uses_nothing_newer_than_5_1():
    assert newer_than_5_1(INSTALLER) == []


def test_the_check_knows_what_is_newer(tmp_path):
    script = tmp_path / "new.ps1"
    script.write_text("$a ?? ($IsWindows ? 1 : 2)\nJoin-Path a b c && Test-Json\nConvertFrom-Json -Depth 3")
    assert set(newer_than_5_1(script)) == {
        "??",
        "?",
        "&&",
        "IsWindows",
        "Join-Path a b c",
        "Test-Json",
        "Depth",
    }


def test_run_as_a_file_it_does_its_work_and_gives_an_exit_status(tmp_path):
    (tmp_path / "install.ps1").write_bytes(INSTALLER.read_bytes())
    done = subprocess.run(
        [*powershell(), "-File", tmp_path / "install.ps1"],
        env=os.environ | {"LOCALAPPDATA": str(tmp_path), "APPDATA": str(tmp_path)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 1
    assert "pyproject.toml is not beside install.ps1" in done.stdout


def test_the_way_past_the_execution_policy_is_on_the_first_screen_and_in_the_manual():
    command = r"powershell -ExecutionPolicy Bypass -File .\install.ps1"
    assert command in "\n".join(INSTALLER.read_text().splitlines()[:12])
    assert command in (ROOT / "docs" / "reference" / "excel-installer.md").read_text(encoding="utf-8")
