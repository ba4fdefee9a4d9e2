"""What the installer says of policy, before it has a Python to ask."""

import json
import os
import random
import subprocess
from pathlib import Path

import pytest

from betasheet.hosts.excel.doctor.policies import Installation, check_policies
from support.policies import BASELINE, CASES, FOLDERS, HOME, XLSTART, location, security
from support.signing import signed_copy
from support.windows_tools import ROOT, powershell

pytestmark = pytest.mark.slow


def test_it_says_what_the_doctor_says(tmp_path, monkeypatch):
    registries, pick = [keys for keys, *_ in CASES], random.Random(1).choice
    registries += [pick(registries) | pick(registries) | pick(registries) for _ in range(15)]
    (tmp_path / "registries").write_text(json.dumps(registries))
    script = Path(__file__).with_name("obstacles.ps1")
    printed = subprocess.check_output(
        [*powershell(), "-File", script, ROOT / "install.ps1", tmp_path / "registries"],
        env=os.environ
        | dict.fromkeys(FOLDERS, str(tmp_path))
        | {"TEST_HOME": HOME, "TEST_XLSTART": XLSTART, "TEST_APPDATA": FOLDERS["APPDATA"]},
    )
    monkeypatch.setenv("APPDATA", FOLDERS["APPDATA"])

    def doctor(keys, signed):
        findings = check_policies(lambda key: keys.get(key, {}), Installation(HOME, XLSTART, signed))
        return [f"{each.fact}\n{each.fix}" for each in findings if each.level != "ok"]

    assert json.loads(printed) == [
        {"unsigned": doctor(keys, False), "signed": doctor(keys, True)} for keys in registries
    ]


def test_the_requests_come_before_any_download(machine, release):
    machine.set_registry(BASELINE)
    _, printed = machine.run(release)
    before, _ = printed.split("Downloading a private one")
    assert before.count("Ask IT to") == 7
    assert f"exclude the folder {machine.home} from" in before
    assert f"sign the VBA project of {machine.addin} with" in before


def test_check_only_changes_nothing_and_knows_a_signed_download(machine, release):
    machine.set_registry(security(requireaddinsig=1))
    status, printed = machine.run(release, CheckOnly=True)
    assert (status, "requireaddinsig=1" in printed, "Python" in printed) == (1, True, False)
    signed_copy(release / "addin" / "betasheet.xlam")
    assert machine.run(release, CheckOnly=True) == (0, "No policy that we know of stops the add-in.\n")
    assert machine.files() == {}


def test_in_constrained_language_mode_it_lists_every_request_and_stops(machine, release):
    applocker = {r"HKLM\Software\Policies\Microsoft\Windows\SrpV2\Exe": {"enforcementmode": 1}}
    listed = location(r"%APPDATA%\Microsoft", 1)
    machine.set_registry(BASELINE | applocker | listed)
    status, printed = machine.run(release, variables={"LANGUAGE_MODE": "ConstrainedLanguage"})
    assert (status, machine.files()) == (1, {})
    told = [
        "requireaddinsig=1",
        "applocker=1",
        f"sign or allow {release / 'install.ps1'}",
        "Nothing was changed",
    ]
    assert [text for text in told if text not in printed] == [], printed
    assert "allow user locations" not in printed


@pytest.mark.parametrize(
    ("options", "told"),
    [({"CheckOnyl": True}, "no option -CheckOnyl"), ({"CheckOnly": True, "Uninstall": True}, "not both")],
)
def test_a_mistaken_option_stops_it(machine, release, options, told):
    status, printed = machine.run(release, **options)
    assert (status, told in printed) == (1, True), printed
