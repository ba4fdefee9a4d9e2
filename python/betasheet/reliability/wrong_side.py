"""Tell from g's label that it fails above its limit, to catch a forgotten `fail=above`.

A utilisation of 1.2 passes for a factor of safety of 1.2, so no number can show that mistake.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Any

from betasheet.formula.address import Area
from betasheet.reliability.criteria import read_criteria
from betasheet.reliability.model import Model
from betasheet.reliability.safety_factor import is_remainder
from betasheet.sheet.block import Place
from betasheet.sheet.call import Call
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.surroundings import typed_at
from betasheet.sheet.tables.words import folded, quoted

_LABEL_REACH, _LONGEST_UNIT = 3, 10
_UTILISATION = re.compile(r"utili[sz]ation|unity check|ausnutzung")
_MOVEMENT = re.compile(r"settlement|deflection|displacement|setzung|tassement|asiento|沉降|位移")
_OTHER_EFFECTS = ("movement", "crack width", "inflow", "leakage")
_UNIT = r"(?:^|[(\[,/]|\D\s)(?:[cm]?m|inch(?:es)?|ft|(?:l|m3)/(?:s|min|h|d|day))(?:[)\]]|$)|[(\[]in[)\]]"
_FAILS_BELOW = re.compile(
    r"\b(f|fs|fos|sf|g)\b|safety|margin|allow|limit|capacity|reserve|against|sicherheit|secur|segur|安全"
)
# These are seldom needed, so are compiled only then.
_WHAT_IS_LEFT = (
    r"headroom|freeboard|clearance|\b1(\.0*)? ?[-−–] ?(utili|unity|ausnutzung)"
    rf"|(\b(level|elevation|height|gap)\b.*\bafter\b.*|\b(after|less|minus|net of) )({_MOVEMENT.pattern})"
)
_ACTION_FIRST = (
    r"(?:^|[=:(] ?)(?:[vmnh]?_?[es][_,]?d?|load|action|demand|settlement|deflection|displacement) ?[-−–/] ?"
    r"(?:[vmnh]?_?r[_,]?d?|resistance|capacity|allowable|limit)\)?(?: ?[(\[][^()]*[)\]])?(?: \S{1,3})?$"
)
_ONLY_A_UNIT = r"[(\[].{0,8}[)\]]|[-−–%]|[cm]?m|in|ft|[km](?:n|nm|pa)(?:/m)?"
_OPERATORS = frozenset("-−–/")


def wrong_side_warnings(call: Call, model: Model) -> Iterator[str]:
    """A warning if g is labelled as a settlement or the like, but there is no `fail`, nor `limit=0`."""
    if not isinstance(call.arguments["g"], Area):
        return
    sources = model.limit_states.sources
    in_doubt = {
        part: each.limit
        for part, each in enumerate(read_criteria(call.options, len(sources)))
        if each.given_limit != 0
        and not each.given_fail
        and not any(note.startswith(f"{sources[part]} ") for note in model.wrong_side)
    }
    if not in_doubt:
        return
    lines = Lines.of(call.required_block("g"), across=False)
    parts = {divmod(sources[part].position, len(lines.values[0])): part for part in in_doubt}
    for (row, column), label in labels_at(lines, list(parts)).items():
        limit = in_doubt[part := parts[row, column]]
        if label and _fails_above(label, limit, lines, row) and (limit or not _is_margin(model, part, label)):
            remedy = _remedy(limit, label)
            if "limits" in call.options:
                remedy = "Give each part its side in the option fails."
            elif len(sources) > 1:
                remedy = "Give each part its own limit and side, in the options limits and fails."
            yield (
                f"g in {lines.where(row, column)} is labelled {quoted(label)}, but low values count as "
                f"failure. {remedy}"
            )
            return


def wrong_side_of_runs(lines: Lines, options: Mapping[str, Any]) -> Iterator[str]:
    """The same warning for the results of another program, from the heading before the first of them."""
    if "fail" in options or options.get("limit") == 0:
        return
    before = typed_at(lines, [(-2, 0), (-1, 0)])
    label, earlier = before.get((-1, 0)), before.get((-2, 0))
    if not isinstance(label, str):
        return
    if isinstance(earlier, str) and re.fullmatch(_UNIT, folded(label)):
        label = f"{earlier} {label}"
    if _fails_above(label, limit := options.get("limit", 0)):
        yield (
            f"The results from {lines.where(0, 0)} are labelled {quoted(label)}, but low values count as "
            f"failure. {_remedy(limit, label)}"
        )


def labels_at(lines: Lines, places: Sequence[Place]) -> dict[Place, str]:
    """The label of each row and column of a block, or "". A place may lie just outside the block.

    A label is the words to the left. In a block of one row it may be the heading above, which comes first if
    the row has several cells. A row of units may lie under the headings.
    """
    leftwards = range(-1, -_LABEL_REACH - 1, -1)
    typed = typed_at(lines, ((row, column) for row in {row for row, _ in places} for column in leftwards))
    above = typed_at(lines, [(-1, column) for _, column in places]) if len(lines.values) == 1 else {}
    units = {
        column: unit
        for (_, column), unit in above.items()
        if isinstance(unit, str) and len(unit) <= _LONGEST_UNIT and re.fullmatch(_ONLY_A_UNIT, folded(unit))
    }
    for (_, column), name in (typed_at(lines, [(-2, column) for column in units]) if units else {}).items():
        if isinstance(name, str):
            above[-1, column] = f"{name} ({units[column].strip('()[]')})"

    def label(row: int, column: int) -> str:
        # Beyond a number, the words are that number's label.
        beside = (typed.get((row, each), "") for each in leftwards)
        texts = [str(text) for text in takewhile(lambda content: isinstance(content, str), beside)]
        left, heading = " ".join(filter(None, reversed(texts))), above.get((-1, column))
        heading = heading if isinstance(heading, str) else ""
        return (heading or left) if len(lines.values[0]) > 1 else (left or heading)

    return {place: label(*place) for place in places}


def names_utilisation(label: str) -> bool:
    """Whether a label names the share of a resistance or an allowance that is used."""
    label = folded(label)
    if _puts_action_first(label):
        return "/" in label.partition("(")[0]
    return bool(_UTILISATION.search(label)) and _fails_above(label, 1)


def _remedy(limit: float, label: str) -> str:
    is_excess = _puts_action_first(folded(label)) and not names_utilisation(label)
    has_limit = limit or is_excess or re.search(r"[-−–] ?1$", label)
    return f"Add {'' if has_limit else 'its limit and '}fail=above, or fail=below if that is meant."


def _is_margin(model: Model, part: int, label: str) -> bool:
    """Whether g's formula shows a margin such as 25 - s, so that its label only names the way to fail."""
    g, label = model.limit_states.functions[part].program.terms[0], folded(label)
    if _puts_action_first(label):
        return False
    # Two things that vary may be two settlements, unless the label speaks of a check.
    is_check = "check" in label and model.at_medians[part] > 0
    return is_remainder(g, of_fixed=not is_check)


def _puts_action_first(label: str) -> bool:
    """Whether a folded label is like "Ed - Rd" or "demand / capacity"."""
    return not _OPERATORS.isdisjoint(label) and bool(re.search(_ACTION_FIRST, label))


def _fails_above(label: str, limit: float, lines: Lines | None = None, row: int = 0) -> bool:
    """Whether a label names something that fails when it is large. Its unit may follow a row of `lines`."""
    label = folded(label)
    if _puts_action_first(label):
        return True
    if _FAILS_BELOW.search(label):
        return False
    is_movement = _MOVEMENT.search(label)
    is_utilisation = _UTILISATION.search(label)
    if (is_movement or is_utilisation) and re.search(_WHAT_IS_LEFT, label):
        return False
    if is_utilisation or (limit != 1 and is_movement):
        return True
    if not (is_movement or any(word in label for word in _OTHER_EFFECTS)):
        return False
    # Without a unit, the word may only name the way to fail that a factor of safety is for.
    after = typed_at(lines, [(row, 1)]).get((row, 1)) if lines and len(lines.values[0]) == 1 else None
    return bool(re.search(_UNIT, label) or (isinstance(after, str) and re.fullmatch(_UNIT, folded(after))))
