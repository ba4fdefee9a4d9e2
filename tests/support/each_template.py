"""The templates' names as parameters of a test. Two are in the quick tests, and the rest in the slow ones."""

import pytest

from betasheet.templates import TEMPLATES


def marks_of(name):
    return () if name in ("basal-heave", "custom") else pytest.mark.slow


EACH_TEMPLATE = [pytest.param(name, marks=marks_of(name)) for name in TEMPLATES]
