"""The templates' names as parameters of a test. Two are in the quick tests, and the rest in the slow ones."""

import pytest

from betasheet.templates import TEMPLATES


def marks_of(name):
    return () if name in ("basal-heave", "custom") else pytest.mark.slow


EACH_TEMPLATE = [pytest.param(name, marks=marks_of(name)) for name in TEMPLATES]
EACH_BUT_FEW_IN_CI = [
    pytest.param(name, marks=[pytest.mark.slow, pytest.mark.further] if marks_of(name) else ())
    for name in TEMPLATES
]
"""For a test that calculates each template afresh, and guards no number."""
