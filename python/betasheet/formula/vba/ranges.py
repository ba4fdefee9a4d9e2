"""Range objects: their cells, their parts and their other members."""

import math
from collections.abc import Sequence
from itertools import product

from betasheet.formula.library import BUILT_IN
from betasheet.formula.symbols import Symbol
from betasheet.formula.values import ZERO
from betasheet.formula.vba.containers import check_count, is_outside, item_at, place_in
from betasheet.formula.vba.conversions import converted, fixed_whole
from betasheet.formula.vba.data import (
    BLANK_DATUM,
    EMPTY,
    LONG,
    NUMERIC,
    Array,
    Datum,
    Range,
    Refusal,
    RunTimeError,
    VbaValue,
    whole,
)
from betasheet.formula.vba.operators import operate
from betasheet.formula.vba.states import Recorder

_MARGIN = 2
_OUTSIDE = "reads cells that are not among the function's arguments"


def _cell(block: Range, row: int, column: int) -> Datum:
    argument, row, column = block.argument, block.top + row, block.left + column
    if 0 <= row < argument.height and 0 <= column < argument.width:
        return argument.cell(row, column)
    # Many loops look one place too far. That does no harm where nothing is there.
    is_near = -_MARGIN <= row < argument.height + _MARGIN and -_MARGIN <= column < argument.width + _MARGIN
    if not (is_near and argument.is_blank(row, column)):
        raise Refusal(_OUTSIDE)
    return BLANK_DATUM


def _moved_cell(recorder: Recorder, block: Range, row: int, column: int) -> VbaValue:
    """A cell of a range whose place depends on the variables."""
    assert block.shift
    argument, starts = block.argument, (block.top + row, block.left + column)
    spans, place = [], whole(0)
    for start, shift, size in zip(starts, block.shift, (argument.height, argument.width), strict=True):
        if not isinstance(shift, Symbol):
            spans.append(range(start, start + 1))
            continue
        at = operate(recorder, "+", Datum(LONG, shift), whole(start))
        if is_outside(recorder, at, size):
            raise Refusal(_OUTSIDE)
        spans.append(range(size))
        place = operate(recorder, "+", operate(recorder, "*", place, whole(size)), at)
    check_count(math.prod(map(len, spans)))
    assert isinstance(place.term, Symbol)
    every = Range(argument, 0, 0, 1, 1)
    return item_at(recorder, [_cell(every, *at) for at in product(*spans)], place.term)


def contents(recorder: Recorder, block: Range) -> VbaValue:
    """A range's `Value`: that of its one cell, or else an array of rows and columns from 1."""
    check_count(block.size)
    items = [
        _moved_cell(recorder, block, row, column) if block.shift else _cell(block, row, column)
        for column in range(block.width)
        for row in range(block.height)
    ]
    return items[0] if len(items) == 1 else Array("variant", ((1, block.height), (1, block.width)), items)


def moved(recorder: Recorder, block: Range, down: Datum, across: Datum) -> Range:
    """The range that is so many rows down and columns across."""
    corner, shifts = [block.top, block.left], list(block.shift or (ZERO, ZERO))
    for axis, distance in enumerate((down, across)):
        distance = converted(recorder, distance, LONG)
        if isinstance(distance.term, Symbol):
            shifts[axis] = recorder.strict(BUILT_IN["+"], shifts[axis], distance.term)
        else:
            corner[axis] += fixed_whole(recorder, distance, "")
    recorder.picks += hash((*corner,))
    shift = (shifts[0], shifts[1]) if Symbol in map(type, shifts) else None
    return block._replace(top=corner[0], left=corner[1], shift=shift)


def part(recorder: Recorder, block: Range, subscripts: Sequence[Datum]) -> Range:
    """One of a range's cells, rows or columns. As in Excel, it may lie beyond the range."""
    if not 0 < len(subscripts) <= 2 or any(not each.kind & (NUMERIC | EMPTY) for each in subscripts):
        raise Refusal("gives a range other subscripts than one or two numbers")
    places = [operate(recorder, "-", converted(recorder, each, LONG), whole(1)) for each in subscripts]
    first, none = places[0], whole(0)
    if len(places) == 2:
        return moved(recorder, block._replace(height=1, width=1, unit="cells"), *places)
    if block.unit == "rows" or (block.width == 1 and block.unit == "cells"):
        return moved(recorder, block._replace(height=1), first, none)
    is_along_a_row = block.argument.height == 1 and isinstance(first.term, Symbol)
    if block.unit == "columns" or is_along_a_row:
        may_wrap = block.unit == "cells" and block.width < block.argument.width  # to the next row
        if may_wrap and recorder.decide(operate(recorder, ">=", first, whole(block.width)).term):
            raise Refusal(_OUTSIDE)
        return moved(recorder, block._replace(width=1), none, first)
    if recorder.decide(operate(recorder, "<", first, none).term):
        raise Refusal(_OUTSIDE)
    row, column = (operate(recorder, sign, first, whole(block.width)) for sign in ("\\", "mod"))
    return moved(recorder, block._replace(height=1, width=1), row, column)


def spanning(corners: Sequence[VbaValue]) -> Range:
    """The range that `Range(first, last)` gives for two parts of one argument."""
    blocks = [each for each in corners if isinstance(each, Range)]
    if len(corners) != 2 or len(blocks) != 2 or blocks[0].argument is not blocks[1].argument:
        raise Refusal("uses Range, and so cells that are not among the function's arguments")
    first, last = blocks
    if first.shift or last.shift:
        raise Refusal("lets the variables decide a range's size")
    top, left = min(first.top, last.top), min(first.left, last.left)
    bottom, right = (
        max(each.top + each.height for each in blocks),
        max(each.left + each.width for each in blocks),
    )
    return Range(first.argument, top, left, bottom - top, right - left)


def count(block: Range) -> int:
    """What `Count` gives for a range: its cells, rows or columns."""
    return {"rows": block.height, "columns": block.width}.get(block.unit, block.size)


def member(recorder: Recorder, block: Range, word: str, given: Sequence[Datum | None]) -> VbaValue | None:
    """A member of a range, with its arguments. It is None if that member is not followed."""
    present = [each for each in given if each]
    first, second = [*given, None, None][:2]
    if word in ("cells", "rows", "columns", "item"):
        block = block if word == "item" else block._replace(unit=word)
        return part(recorder, block, present) if given else block
    if word == "offset":
        return moved(recorder, block, first or whole(0), second or whole(0))
    if word == "resize":
        height = fixed_whole(recorder, first, "a range's size") if first else block.height
        width = fixed_whole(recorder, second, "a range's size") if second else block.width
        if min(height, width) < 1:
            raise RunTimeError
        return block._replace(height=height, width=width)
    if word in ("value", "value2"):
        value = contents(recorder, block)
        if given and isinstance(value, Array):
            return item_at(recorder, value.items, place_in(recorder, value, present))
        return None if given else value
    if word in ("count", "countlarge"):
        return whole(count(block))
    if word in ("row", "column") and (area := block.argument.area) and not block.shift:
        return whole(area.top + block.top if word == "row" else area.left + block.left)
    return None
