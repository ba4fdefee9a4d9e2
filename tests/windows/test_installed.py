"""What the installer leaves, in Windows Python under Wine: the shortcuts, the C++ library and the doctor."""

import base64
import re
import shutil

import openpyxl
import pytest

from support.installing import write
from support.policies import BASELINE, PREVALENCE
from support.signing import signed_copy
from support.windows_tools import ROOT, tool
from support.wine import USER, windows_path

pytestmark = pytest.mark.slow

READ_SHORTCUT = """
import sys, pythoncom
from win32com.shell import shell
link = pythoncom.CoCreateInstance(shell.CLSID_ShellLink, None, pythoncom.CLSCTX_ALL, shell.IID_IShellLink)
link.QueryInterface(pythoncom.IID_IPersistFile).Load(sys.argv[1])
print(link.GetPath(0)[0], link.GetArguments(), sep="\\n")
"""
LOAD_SOLVERS = """
import pathlib, sys, win32api
from betasheet.hosts.excel.cpp_runtime import supply_library
supply_library(pathlib.Path(sys.argv[1]))
sys.path.insert(0, sys.argv[1])
__import__(sys.argv[2])
print(win32api.GetModuleFileNameW(win32api.GetModuleHandle("msvcp140.dll")))
"""
CHECK = """
from betasheet.hosts.excel.doctor.windows import check_windows
print(*check_windows(start_server=False), sep="\\n")
"""


def printed_by(machine, *arguments):
    status, printed = machine.python(*arguments)
    assert status == 0, printed
    return printed


def test_the_shortcut_calculates_what_is_sent_to_it(machine):
    made = printed_by(machine, "-m", "betasheet.hosts.excel.installing", "shortcut", "calc")
    shortcut = machine.user / "betasheet - calculate.lnk"
    shortcut.write_bytes(base64.b64decode(made))
    program, arguments = printed_by(machine, "-c", READ_SHORTCUT, windows_path(shortcut)).splitlines()
    program = program.replace("?", USER[-1])  # Wine, unlike Windows, saves only the ANSI form of the target.
    assert USER in program
    assert program.endswith(r"\tested\Scripts\python.exe")

    # The stand-in for Excel copies the file that it is asked to open.
    opened = machine.prefix / "drive_c" / "opened.xlsx"
    machine.set_registry(r"HKCR\.xlsx", None, "REG_SZ", "Book")
    machine.set_registry(r"HKCR\Book\shell\open\command", None, "REG_SZ", r'cmd /c copy "%1" C:\opened.xlsx')
    book = shutil.copy(ROOT / "workbooks" / "basal-heave.xlsx", machine.user / "R&D [1] é 李.xlsx")
    status, printed = machine.run(program, *arguments.split(), windows_path(book), r"C:\gone.xlsx")
    assert (status, "does not exist" in printed, "Press Enter" in printed) == (1, True, True), printed
    assert opened.read_bytes() == book.with_stem(f"{book.stem} (calculated)").read_bytes()
    assert openpyxl.load_workbook(opened, data_only=True).active["D32"].value == pytest.approx(
        1.1755, abs=5e-5
    )


def test_the_batch_file_runs_the_command_with_its_arguments(machine):
    """Its exit status is not tested, as Wine's `call` does not pass one on."""
    line = re.search(r'\$command = "(.*)`r`n"', (ROOT / "install.ps1").read_text())[1]
    command = write(machine.home / "bin" / "betasheet.cmd", line.replace("`", "").replace("$name", "tested"))
    caller = write(machine.home / "caller.cmd", rf'@call "%~dp0bin\{command.name}" calc "C:\no such.xlsx"')
    assert r"C:\no such.xlsx does not exist" in machine.run("cmd", "/c", windows_path(caller))[1]


@pytest.mark.parametrize("module", ["qdldl", "numba"])
def test_the_real_solvers_load_the_library_that_was_put_beside_them(machine, tmp_path, module):
    for path in [*tool("packages").glob("qdldl*.pyd"), tool("packages") / "llvmlite.libs"]:
        (tmp_path / path.name).symlink_to(path)
    shutil.copytree(tool("packages") / "numba", tmp_path / "numba", ignore=shutil.ignore_patterns("tests"))
    loaded = printed_by(machine, "-c", LOAD_SOLVERS, windows_path(tmp_path), module)
    assert loaded.lower().startswith(windows_path(tmp_path).lower())


def test_the_doctor_names_the_baselines_settings_until_the_addin_is_signed(machine):
    for key, values in BASELINE.items():
        for name, value in values.items():
            machine.set_registry(
                key, name.upper(), "REG_SZ" if isinstance(value, str) else "REG_DWORD", str(value)
            )
    unsigned = printed_by(machine, "-c", CHECK)
    settings = [
        "vbawarnings=3",
        "allow user locations=0",
        "noextensibilitycustomizationfromdocument=1",
        PREVALENCE,
    ]
    assert [name for name in settings if f"The setting is {name}" not in unsigned] == []
    assert rf"exclude the folder C:\users\{USER}\AppData\Local\betasheet from" in unsigned
    assert "msvcp140.dll" in unsigned

    signed_copy(machine.addin)
    signed = printed_by(machine, "-c", CHECK)
    assert ("with a signature added" in signed, "Ask IT to sign" in signed) == (True, False), signed
