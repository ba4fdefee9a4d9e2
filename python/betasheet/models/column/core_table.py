"""Warnings of what the headings of a pasted table of cores say."""

from collections.abc import Collection, Iterator, Sequence

from betasheet.sheet.tables.laboratory_words import DEPTH_WORDS, END_WORDS, any_word
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.surroundings import headings_of
from betasheet.sheet.tables.units import METRE, units_in
from betasheet.sheet.tables.words import folded, quoted

_STRENGTH = any_word(r"q.?u ucs strengths? \w*festigkeit resistance resistencia [km]pa", "强度 強度")
_PLAN = any_word(r"x y east\w* north\w* chainage rechtswert hochwert", "坐标")
_NOT_A_PLACE = any_word(
    r"no nr id number core sample specimen boring borehole bh age days density diameter probe alter",
    "编号 序号 龄期",
)
_POSITION = any_word(r"position distance location offset coord\w* m", "位置")
_LOGARITHM = any_word(r"ln log log10", "对数")
_DEGREES = any_word(r"lat lon long latitude? longitude? breitengrad langengrad", "经度 纬度")


def heading_warnings(
    strengths: Lines, positions: Lines, lines: Collection[int], given: Sequence[int]
) -> Iterator[str]:
    """Warnings of what the headings say. `lines` hold them, and `given` are the columns of positions in use.

    Where the ranges have none, the line before them is looked at.
    """

    def texts(block: Lines, column: int) -> list[tuple[str, str]]:
        said = headings_of(block, column, lines)
        return [
            (folded(text), f"{block.where(line, column)} says {quoted(text)}") for line, text in said.items()
        ]

    for text, says in texts(strengths, 0):
        if _LOGARITHM.match(text) and _STRENGTH.search(text.replace("ln", " ", 1)):
            yield f"{says}, but the strengths are taken as they are. Give the strengths themselves."
        elif DEPTH_WORDS.match(text) and not _STRENGTH.search(text):
            yield f"{says}, but it heads the strengths. Are the two ranges swapped?"
    in_units = [
        (unit, says) for text, says in texts(strengths, 0) for unit in units_in(text) if unit.is_stress
    ]
    if other := next((says for unit, says in in_units if not unit.same_as(in_units[0][0])), None):
        yield f"{in_units[0][1]}, but {other}. Give all the strengths in one unit."
    headings = {column: texts(positions, column) for column in given}
    for column, said in headings.items():
        for text, says in said:
            if clause := _position_warning(text, is_last=column == given[-1], is_alone=len(given) == 1):
                yield f"{says}, but {clause}"
                return
    if len(ends := [said[-1][1] for said in headings.values() if said and END_WORDS.search(said[-1][0])]) > 1:
        yield f"{ends[0]} and {ends[1]}, but they are taken for two coordinates. Give the middle depth."


def _position_warning(text: str, *, is_last: bool, is_alone: bool) -> str | None:
    """How a warning about this heading of a position ends, after "but". None if the heading suits."""
    if any(unit.is_length and not unit.same_as(METRE) for unit in units_in(text)):
        return "positions are taken to be in m. Convert them."
    if _DEGREES.search(text) and not _POSITION.search(text):
        return "positions are taken to be in m. Give grid coordinates, not degrees."
    if DEPTH_WORDS.search(text):
        return (
            None if is_last or END_WORDS.search(text) else "depth must be the last column of the positions."
        )
    is_place = _PLAN.search(text) or _POSITION.search(text)
    if not is_place and (_STRENGTH.search(text) or _NOT_A_PLACE.search(text)):
        return (
            f"it is taken for {'the depth' if is_alone else 'a coordinate'} in m. Give each core's position."
        )
    return None
