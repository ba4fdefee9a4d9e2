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
from betasheet.sheet.block import Place
from betasheet.sheet.call import Call
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.surroundings import typed_at
from betasheet.sheet.tables.words import folded, quoted

_LABEL_REACH = 3
_UTILISATION = re.compile(r"utili[sz]ation|unity check|ausnutzung")
_MOVEMENT = re.compile(r"settlement|deflection|displacement|setzung|tassement|asiento|沉降|位移")
_OTHER_EFFECTS = ("movement", "crack width", "inflow", "leakage")
_UNIT = r"(?:^|[(\[,/]|\D\s)(?:[cm]?m|inch(?:es)?|ft|(?:l|m3)/(?:s|min|h|d|day))(?:[)\]]|$)|[(\[]in[)\]]"
_FAILS_BELOW = re.compile(
    r"\b(f|fs|fos|sf|g)\b|safety|margin|allow|limit|capacity|reserve|against|sicherheit|secur|segur|安全"
)


def wrong_side_warnings(call: Call, model: Model) -> Iterator[str]:
    """A warning if g is labelled as a settlement or the like, but there is no `fail`, nor `limit=0`."""
    if not isinstance(call.arguments["g"], Area):
        return
    sources = model.limit_states.sources
    in_doubt = {
        source.position: each.limit
        for source, each in zip(sources, read_criteria(call.options, len(sources)), strict=True)
        if each.given_limit != 0
        and not each.given_fail
        and not any(note.startswith(f"{source} ") for note in model.wrong_side)
    }
    if not in_doubt:
        return
    lines = Lines.of(call.required_block("g"), across=False)
    limits = {divmod(position, len(lines.values[0])): limit for position, limit in in_doubt.items()}
    for (row, column), label in labels_at(lines, list(limits)).items():
        if label and _fails_above(label, limits[row, column], lines, row):
            remedy = _remedy(limits[row, column])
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
            f"failure. {_remedy(limit)}"
        )


def labels_at(lines: Lines, places: Sequence[Place]) -> dict[Place, str]:
    """The label of each row and column of a block, or "". A place may lie just outside the block.

    A label is the words to the left. In a block of one row it may be the heading above, which comes first if
    the row has several cells.
    """
    leftwards = range(-1, -_LABEL_REACH - 1, -1)
    typed = typed_at(lines, ((row, column) for row in {row for row, _ in places} for column in leftwards))
    above = typed_at(lines, [(-1, column) for _, column in places]) if len(lines.values) == 1 else {}

    def label(row: int, column: int) -> str:
        # Beyond a number, the words are that number's label.
        beside = (typed.get((row, each), "") for each in leftwards)
        texts = [str(text) for text in takewhile(lambda content: isinstance(content, str), beside)]
        left, heading = " ".join(filter(None, reversed(texts))), above.get((-1, column))
        heading = heading if isinstance(heading, str) else ""
        return (heading or left) if len(lines.values[0]) > 1 else (left or heading)

    return {place: label(*place) for place in places}


def _remedy(limit: float) -> str:
    return f"Add {'' if limit else 'its limit and '}fail=above, or fail=below if that is meant."


def _fails_above(label: str, limit: float, lines: Lines | None = None, row: int = 0) -> bool:
    """Whether a label names something that fails when it is large. Its unit may follow a row of `lines`."""
    label = folded(label)
    if _FAILS_BELOW.search(label):
        return False
    is_movement = _MOVEMENT.search(label)
    if _UTILISATION.search(label) or (limit != 1 and is_movement):
        return True
    if not (is_movement or any(word in label for word in _OTHER_EFFECTS)):
        return False
    # Without a unit, the word may only name the way to fail that a factor of safety is for.
    after = typed_at(lines, [(row, 1)]).get((row, 1)) if lines and len(lines.values[0]) == 1 else None
    return bool(re.search(_UNIT, label) or (isinstance(after, str) and re.fullmatch(_UNIT, folded(after))))
