"""The real release: what it pins, and installing it."""

import re
import shutil
import subprocess
import sysconfig
import tomllib
from concurrent.futures import ThreadPoolExecutor

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from betasheet import __version__
from betasheet.hosts.excel import connection
from support.installing import USER_PATH, Machine, quick_python, write
from support.signing import signed_copy
from support.windows_tools import ROOT, tool

pytestmark = pytest.mark.slow

VERSIONS = ROOT / "windows-versions.txt"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
INSTALLER = (ROOT / "install.ps1").read_text(encoding="utf-8")
ACCEPTED = re.findall(r"3\.\d+", re.search(r"\$AcceptedPythons = .*", INSTALLER)[0])


def pins(text):
    wanted = [Requirement(line) for line in text.splitlines() if not line.startswith("#")]
    return {canonicalize_name(each.name): str(each.specifier).removeprefix("==") for each in wanted}


PINS = pins(VERSIONS.read_text(encoding="utf-8"))


def test_the_pins_fit_the_project():
    for_building = PROJECT["build-system"]["requires"] + PROJECT["project"]["optional-dependencies"]["manual"]
    for text in PROJECT["project"]["dependencies"] + for_building:
        wanted = Requirement(text)
        if not wanted.marker or wanted.marker.evaluate(
            {"sys_platform": "win32", "platform_system": "Windows"}
        ):
            assert PINS[canonicalize_name(wanted.name)] in wanted.specifier, text
    assert PINS["xlwings"] == connection.XLWINGS_VERSION
    assert list(SpecifierSet(PROJECT["project"]["requires-python"]).filter(ACCEPTED)) == ACCEPTED


def test_the_pins_are_complete_and_have_windows_wheels_for_each_accepted_python():
    command = [tool("installers") / "bin" / "uv", "pip", "compile", VERSIONS, "--no-header", "--no-annotate"]
    command += ["--only-binary", ":all:", "--python-platform", "x86_64-pc-windows-msvc", "--python-version"]

    def resolved(python):
        return pins(subprocess.check_output([*command, python], text=True, timeout=300))

    with ThreadPoolExecutor(len(ACCEPTED)) as pool:  # each spends its time waiting for the index
        assert list(pool.map(resolved, ACCEPTED)) == [PINS] * len(ACCEPTED)


def test_it_installs_this_checkout(tmp_path):
    """Its packages are borrowed. The pinned ones run under Wine, and test_upgrades.py has pip install one."""
    machine, release = Machine(tmp_path), tmp_path / "release"
    shutil.copytree(
        ROOT, release, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests", "build", "*.md")
    )
    write(release / "README.md", "")
    write(release / "docs/index.md", "# A manual of one page, to save seconds")
    (release / VERSIONS.name).write_text("")
    python = quick_python(tmp_path / "python", sysconfig.get_path("purelib"))
    signed = signed_copy(machine.addin).read_bytes()
    write(release / "python/betasheet/hosts/excel/doctor/self_test.py", "print('ok: beta is 1.1755')")
    assert (ROOT / "python/betasheet/hosts/excel/doctor/self_test.py").is_file()
    status, printed = machine.run(release, Python=python, variables={"PIP_IGNORE_INSTALLED": "true"})
    assert status == 0, printed
    assert "ok: beta is 1.1755" in printed
    assert "the basal heave template gives beta 1.1755" in printed.partition("betasheet doctor:")[2]

    (environment,) = machine.environments()
    assert machine.home == machine.user / "Local" / connection.HOME
    assert environment.parent.name == connection.ENVIRONMENTS
    assert (machine.home / connection.POINTER).read_text(encoding="ascii").split() == [
        f"[{connection.POINTER_SECTION}]",
        f"{connection.POINTER_KEY}={environment.name}",
    ]
    assert machine.addin.read_bytes() == signed
    (first_page,) = environment.glob("lib/*/site-packages/betasheet/manual/index.html")
    assert "A manual of one page" in first_page.read_text(encoding="utf-8")
    assert machine.get("user-path") == f"{USER_PATH};{machine.command.parent}"
    assert machine.betasheet("--version") == f"betasheet {__version__}\n"
