import subprocess
import sys
import time

import pytest

from betasheet.errors import InputError
from betasheet.templates import render
from support.each_template import EACH_BUT_FEW_IN_CI


def test_listing_the_templates_does_not_load_openpyxl():
    code = "import sys, betasheet.templates; sys.exit('openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("name", EACH_BUT_FEW_IN_CI)
def test_the_bytes_do_not_depend_on_the_day(name, monkeypatch):
    today = render(name)
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert render(name) == today


@pytest.mark.parametrize(
    ("name", "variables", "message"),
    [
        ("basal_haeve", None, "Did you mean basal-heave"),
        ("", None, "The templates are: .*basal-heave"),
        ("kit", None, "no template 'kit'"),
        ("basal-heave", 8, "applies only to: .*custom"),
        ("custom", 0, "from 1 to 100, not 0"),
        ("custom", 101, "from 1 to 100, not 101"),
    ],
)
def test_refusals(name, variables, message):
    with pytest.raises(InputError, match=message):
        render(name, variables=variables)
