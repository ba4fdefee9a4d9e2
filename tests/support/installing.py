"""A user's machine for install.ps1 to work on, and a miniature release that installs in seconds."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

from support.windows_tools import ROOT, powershell, tool

USER_PATH = r"%USERPROFILE%\tools;C:\Other"

_PROJECT = """
[build-system]
requires = []
build-backend = "hatchling.build"
[project]
name = "betasheet"
version = "1"
scripts.betasheet = "betasheet:main"
"""
_PACKAGE = "import sys, needed\ndef main(): sys.exit('This machine refuses the launchers of pip.')"
_MAIN = """
import json, sys
print(json.dumps({{"names": {{"beta": {beta!r}}}}}) if sys.argv[1] == "calc" else "the doctor's report")
"""
_INSTALLING = "import base64\nprint(base64.b64encode({addin!r}).decode())"
_SELF_TEST = """
import os, pathlib
state = pathlib.Path(os.environ["MACHINE_STATE"])
addin = pathlib.Path(os.environ["APPDATA"], "Microsoft/Excel/XLSTART/betasheet.xlam").read_text()
with (state / "excel-log").open("a") as log:
    print(f"loaded {addin}", file=log)
print("error: beta is #NAME?" if addin == "broken" else (state / "verdict").read_text())
"""
POLICIES = "python/betasheet/hosts/excel/doctor/policies.json"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def shell_script(path, body):
    write(path, f"#!/bin/sh\n{body}\n").chmod(0o755)
    return path


def quick_python(path, *borrowed):
    """This Python, whose new environments borrow pip, the build tools and these folders to save seconds."""
    python, packages = shlex.quote(sys.executable), shlex.join(map(str, [tool("installers"), *borrowed]))
    return shell_script(
        path,
        f'[ "$3" = venv ] || exec {python} "$@"\n{python} "$@" --without-pip\n'
        f'cd "$4"/lib/*/site-packages && printf "%s\\n" {packages} > borrowed.pth',
    )


def python_without_venv(path):
    """One that the installer accepts, for tests that end at that choice."""
    facts = f"3.12 {sysconfig.get_platform()} cpython False False"
    return shell_script(path, f'[ "$2" = -c ] && echo {facts}')


def miniature_release(folder, *, addin="first", beta=1.17549, needs="1.0"):
    write(folder / "pyproject.toml", _PROJECT)
    write(folder / "windows-versions.txt", f"needed=={needs}\n")
    write(folder / "workbooks/basal-heave.xlsx", "")
    write(folder / "betasheet/__init__.py", _PACKAGE)
    write(folder / "betasheet/__main__.py", _MAIN.format(beta=beta))
    write(folder / "betasheet/hosts/excel/installing.py", _INSTALLING.format(addin=addin.encode()))
    write(folder / "betasheet/hosts/excel/doctor/self_test.py", _SELF_TEST)
    write(folder / POLICIES, (ROOT / POLICIES).read_text(encoding="ascii"))
    shutil.copy(ROOT / "install.ps1", folder)
    (folder / "wheels").mkdir(exist_ok=True)
    with zipfile.ZipFile(folder / "wheels/needed-1.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("needed.py", "")
        wheel.writestr("needed-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: needed\nVersion: 1.0\n")
        wheel.writestr("needed-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        wheel.writestr("needed-1.0.dist-info/RECORD", "")
    return folder


class Machine:
    """Its user's name has spaces, accents and brackets, which PowerShell can take for a pattern."""

    def __init__(self, folder):
        self.state = folder / "state"
        self.user = folder / "Zoë O'Ångström [1] 李"
        self.home = self.user / "Local" / "betasheet"
        self.addin = self.user / "Roaming/Microsoft/Excel/XLSTART/betasheet.xlam"
        self.command = self.home / "bin" / "betasheet.cmd"
        self.send_to = self.user / "Roaming/Microsoft/Windows/SendTo"
        # The only folder on the PATH, so that the installer finds no Python of the real machine.
        self.programs = folder / "programs"
        self.programs.mkdir(parents=True)
        (self.programs / "dirname").symlink_to(shutil.which("dirname"))
        self.user.mkdir()
        self.set("user-path", USER_PATH)
        self.set("verdict", "ok: beta is 1.1755")
        self.set_registry({})

    def set_registry(self, keys):
        self.set("registry", json.dumps(keys))

    def set(self, name, text):
        write(self.state / name, str(text))

    def get(self, name):
        return (self.state / name).read_text(encoding="utf-8").strip()

    def environments(self):
        return sorted(self.home.glob("environments/*"))

    def betasheet(self, *words):
        """What the installed command prints."""
        line = r'@"%~dp0\.\.\\environments\\(\w+)\\Scripts\\python\.exe" (.*) %\*\n'
        name, options = re.fullmatch(line, self.command.read_text(encoding="ascii")).groups()
        python = self.home / "environments" / name / "bin" / "python"
        return subprocess.check_output([python, *options.split(), *words], text=True)

    def files(self):
        """Everything in the user's AppData."""
        found = (path for part in ("Local", "Roaming") for path in (self.user / part).rglob("*"))
        return {path: path.read_bytes() for path in found if path.is_file()}

    def run(self, release, *, variables=None, **options):
        """The exit status, and what was printed."""
        environment = os.environ | {
            "LOCALAPPDATA": str(self.user / "Local"),
            "APPDATA": str(self.user / "Roaming"),
            "PATH": str(self.programs),
            "PYTHON_PLATFORM": sysconfig.get_platform(),
            "MACHINE_STATE": str(self.state),
            "PIP_COMPILE": "false",
            "POWERSHELL_TELEMETRY_OPTOUT": "1",
            "DOTNET_TieredPGO": "0",
            **(variables or {}),
        }
        script = ROOT / "tests" / "installer" / "instead_of_windows.ps1"
        arguments = [Path(release, "install.ps1"), self.state, json.dumps(options, default=str)]
        done = subprocess.run(
            [*powershell(), "-File", script, *arguments],
            env=environment,
            cwd=self.user,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=600,
            check=False,
        )
        return done.returncode, done.stdout
