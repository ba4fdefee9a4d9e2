"""Tells from its labels whether a typed number is a dimension that is built, and so is rightly held."""

import re
from collections.abc import Sequence

from betasheet.reliability.tied_cells import label_units

CODE_WORDS = frozenset({"factored", "design", "ec", "eurocode", "en", "da", "lrfd", "aashto", "partial"})
"""Words that mark a check with a code's factors. Digits are dropped, so EC7 is "ec" and DA2 is "da"."""
_CHECKS = CODE_WORDS | {"utilisation", "utilization", "unity", "odf", "cdr", "rd", "ed"}
_DIMENSIONS = frozenset({"width", "breadth", "length", "diameter", "thickness", "spacing", "size"})
_BUILT = _DIMENSIONS | {"b", "sized", "provided", "adopted", "chosen"}
# These make a dimension a result of the equilibrium, which differs from sample to sample.
_FOUND = frozenset(
    {"required", "reqd", "req", "needed", "min", "minimum", "effective", "contact", "compressed", "critical"}
    | {"compression", "zone", "block", "crack", "wedge", "slip", "plastic", "mobilised", "mobilized"}
)
_FACTORS = frozenset({"f", "fs", "fos", "sf", "factor", "safety"})


def is_sized_to_a_code(labels: Sequence[str], residual_labels: Sequence[str]) -> bool:
    """Whether a number is labelled as a built dimension, and what it brings to 0 or 1 as a code's check."""
    words = _words(labels)
    return bool(words & _BUILT and not words & _FOUND and _words(residual_labels) & _CHECKS)


def is_no_factor(labels: Sequence[str]) -> bool:
    """Whether a number's labels name a dimension or give a unit, which a factor of safety does not have."""
    words = _words(labels)
    has_unit = any(any(unit.powers) for text in labels for unit in label_units(text, is_after=True))
    return not words & _FACTORS and (has_unit or bool(words & _DIMENSIONS))


def _words(labels: Sequence[str]) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", " ".join(labels).casefold()))
