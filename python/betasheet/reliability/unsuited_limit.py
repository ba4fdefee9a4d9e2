"""Finds a limit or a side that is given, but does not suit g: counted twice, on another scale, or reversed.

A limit that is merely far away is no fault, as many a part of a system never governs. So it must be a hundred
times g, or else g's formula or label must say what g is.
"""

import math
import re
from collections.abc import Iterator, Set

import numpy as np

from betasheet.formula.address import Area
from betasheet.formula.scalars import number_text
from betasheet.reliability.criteria import Criterion, read_criteria
from betasheet.reliability.influence import at_medians
from betasheet.reliability.limit_state import LimitState
from betasheet.reliability.model import Model
from betasheet.reliability.safety_factor import is_bare_ratio, last_step_with, subtracts_its_limit
from betasheet.reliability.wrong_side import labels_at, names_utilisation
from betasheet.sheet.call import Call
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.words import folded, quoted

_DISMISS = "If it is meant, add criterion=ok."
_LARGEST_SHARE = 2.0  # of a utilisation that is a fraction, or of a required factor of safety
_FAR, _ANOTHER_SCALE = 5.0, 100.0  # times g
_REMOTE = 8.0  # SDs of ln g, since a leakage may well scatter over a hundredfold
_SAFETY_FACTOR = r"\b(fs|fos)\b|factor of safety|safety factor"
_NOT_THE_FACTOR = r"[/=*×]|\b(x|times|with|at|invers\w*|reciprocal|required)\b|utili[sz]ation"


def unsuited_limit_warnings(call: Call, model: Model) -> Iterator[str]:
    """A warning of the first limit state whose limit or side does not suit it, if there is one."""
    states, declared = model.limit_states, call.calculation.safety_factors
    criteria = read_criteria(call.options, len(states.sources))
    are_mixed = len({each.limit for each in criteria}) > 1
    for source, state, value, each in zip(
        states.sources, states.functions, model.at_medians, criteria, strict=True
    ):
        found = _from_formula(state, value, each, declared, are_mixed=are_mixed)
        if not found and _label_may_tell(value, each) and isinstance(call.arguments["g"], Area):
            lines = Lines.of(call.required_block("g"), across=False)
            (label,) = labels_at(lines, [divmod(source.position, len(lines.values[0]))]).values()
            found = _from_label(label, value, each)
        if found := found or _from_distance(state, value, each):
            by_part = " Each part has its own, in limits and fails." if criteria[1:] else ""
            yield f"{source} {found}{by_part} {_DISMISS}"
            return


def _from_formula(
    state: LimitState, value: float, criterion: Criterion, declared: Set[str], *, are_mixed: bool
) -> str | None:
    g, limit, is_above = state.program.terms[0], criterion.limit, criterion.fail == "above"
    if not limit:
        # In a list of limits, a 0 does not show that a factor of safety was noticed.
        if are_mixed and not is_above and value >= 1 and is_bare_ratio(g, declared):
            return f"is {value:.3g} and looks like a factor of safety, but its limit is 0. Check their order."
        return None
    step, given = last_step_with(g, limit), number_text(limit)
    if is_above and step == "/" and _is_share_far_under(value, limit):
        return f"is already divided by {given}, so its limit counts twice. Give it a limit of 1."
    if is_above:
        is_margin = step == "-" or (limit == 1 and subtracts_its_limit(g, declared))
    else:  # a limit of 1 is checked as the model is read
        is_margin = step == "-" and limit != 1 and not criterion.given_fail
    if is_margin:
        return f"is already a difference from {given}, so its limit counts twice. Give it a limit of 0."
    return None


def _is_share_far_under(value: float, limit: float) -> bool:
    return 0 < value <= _LARGEST_SHARE and limit >= _FAR * max(value, 1)


def _is_percentage_far_over(value: float, limit: float) -> bool:
    return 1 <= limit <= _LARGEST_SHARE and value >= _FAR * limit


def _may_be_reversed(criterion: Criterion) -> bool:
    return criterion.fail == "above" and 1 <= criterion.limit <= _LARGEST_SHARE


def _label_may_tell(value: float, criterion: Criterion) -> bool:
    return (
        _may_be_reversed(criterion)
        or _is_percentage_far_over(value, criterion.limit)
        or (criterion.fail == "above" and _is_share_far_under(value, criterion.limit))
    )


def _from_label(label: str, value: float, criterion: Criterion) -> str | None:
    words, limit = folded(label), criterion.limit
    is_factor = re.search(_SAFETY_FACTOR, words) and not re.search(_NOT_THE_FACTOR, words)
    is_share = criterion.fail == "above" and names_utilisation(label)
    if is_factor and _may_be_reversed(criterion):
        return f"is labelled {quoted(label)}, but high values count as failure. Its side should be below."
    start = f"is labelled {quoted(label)} and is {value:.3g}, but its limit is {number_text(limit)}."
    if is_share and _is_share_far_under(value, limit):
        return f"{start} A limit of 100% is 1."
    is_percentage = "%" in words and (is_share or (is_factor and value > _ANOTHER_SCALE / 2))
    if is_percentage and _is_percentage_far_over(value, limit):
        return f"{start} Give the limit in percent too."
    return None


def _from_distance(state: LimitState, value: float, criterion: Criterion) -> str | None:
    limit = criterion.limit
    if criterion.fail != "above" or not 0 < _ANOTHER_SCALE * value <= limit or state.nested:
        return None
    swings = at_medians(state.program, state.joint, True).swings
    spread = math.hypot(*np.array(swings)[state.joint.random_rows])
    if not 0 < _REMOTE * spread / value < math.log(limit / value):
        return None
    return f"is {value:.3g}, and never nears its limit of {number_text(limit)}. Give the limit in g's unit."
