"""REL_FIT's `layers`: a row for each interval, with an optional name and two depths."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from betasheet.errors import InputError
from betasheet.formula.scalars import ErrorValue, Scalar, as_text
from betasheet.methods.site.inputs import MOST_LAYERS, Layer
from betasheet.reliability.site.number_columns import NumberColumn, is_words, require_one_unit
from betasheet.sheet.block import Block
from betasheet.sheet.tables.laboratory_words import any_word, vertical_measure
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import is_nothing, looks_numeric
from betasheet.sheet.tables.shown import as_shown
from betasheet.sheet.tables.surroundings import typed_at
from betasheet.sheet.tables.words import listed, quoted, trimmed

_THICKNESS = any_word(r"thick\w* length height dicke machtigkeit epaisseur espesor", "厚")


@dataclass(frozen=True)
class LayersTable:
    """The layers that were read from a sheet, with the warnings about them."""

    layers: tuple[Layer, ...] = ()
    warnings: tuple[str, ...] = ()


def read_layers(block: Block | None, name: str, depths: NumberColumn | None) -> LayersTable:
    """Read the layers. Those without a name take `name`, with their number if there are several.

    `depths` are those of the tests, whose unit the layers must have.
    """
    if block is None or all(is_nothing(item) for row in block.rows for item in row):
        return LayersTable()
    lines = Lines.of(as_shown(block))
    width = len(lines.values[0])
    filled = [line for line, items in enumerate(lines.values) if not all(map(is_nothing, items))]
    rows = [line for line in filled if not all(map(is_words, lines.values[line]))]
    if width not in (2, 3) or not 0 < len(rows) <= MOST_LAYERS:
        raise InputError(
            f"The layers from {lines.where(0, 0)} must have a row for each of 1 to {MOST_LAYERS} layers: "
            "an optional name, the depth from, and the depth to."
        )
    names_last = all(
        is_words(lines.values[line][-1]) and not is_words(lines.values[line][0]) for line in rows
    )
    name_column = None if width == 2 else 2 if names_last else 0
    headings = [line for line in filled if line < rows[0]]
    ends = [NumberColumn(lines, at, "depth", headings) for at in range(width) if at != name_column]
    if said := ends[0].heading_with(_THICKNESS) or ends[1].heading_with(_THICKNESS):
        raise InputError(f"{said}, but a layer takes two depths: from and to.")
    pairs = [*zip(*(column.numbers(rows) for column in ends), strict=True)]
    require_one_unit(*ends, *filter(None, [depths]))
    layers: dict[str, Layer] = {}
    for number, (line, pair) in enumerate(zip(rows, pairs, strict=True), 1):
        given = None if name_column is None else lines.values[line][name_column]
        where = lines.where(line, name_column or 0)
        own = _name(given, where, name, number if len(rows) > 1 else None)
        if own in layers:
            raise InputError(f"{quoted(own)} in {where} names a second layer. Rename one.")
        layers[own] = Layer(own, min(pair), max(pair))
    warnings = (*_heading_warnings(ends, depths, pairs), *_warnings(ends, filled, rows, pairs))
    return LayersTable(tuple(layers.values()), warnings)


def _name(given: Scalar, where: str, default: str, number: int | None) -> str:
    if isinstance(given, ErrorValue):
        raise InputError(f"The layer's name in {where} is {given}. Fix that cell.")
    if is_nothing(given):
        return f"{default}_{number}" if number else default
    return f"{default}_{trimmed(as_text(given))}" if looks_numeric(given) else trimmed(as_text(given))


def _heading_warnings(
    ends: Sequence[NumberColumn], depths: NumberColumn | None, pairs: Sequence[Sequence[float]]
) -> Iterator[str]:
    """Warnings that the headings show an end to be a layer's number, or to be on another datum."""
    for at, column in enumerate(ends):
        # A heading with none beside it is the table's title.
        if ends[1 - at].headings and (said := column.numbering([pair[at] for pair in pairs])):
            yield (
                f"{said}, but its numbers are taken for depths. Give each layer its top and its base, or "
                "mend the heading."
            )
    measures: dict[str, str] = {}
    for column in filter(None, (depths, *ends)):
        for text, where in reversed(column.headings):
            if measure := vertical_measure(text):
                measures.setdefault(measure, f"{quoted(text)} in {where}")
                break
    if len(measures) > 1:
        yield (
            f"{measures['depths']} heads depths, but {measures['levels']} heads levels. They are never "
            "converted: give the tests and the layers on one datum, and head them so."
        )


def _warnings(
    ends: Sequence[NumberColumn], filled: Sequence[int], rows: Sequence[int], pairs: Sequence[Sequence[float]]
) -> Iterator[str]:
    lines = ends[0].lines
    # A first line of words is the header, but a name alone is a layer that was left unfinished.
    unread = [line for line in filled if line > rows[0] and line not in rows]
    if unread:
        yield f"Passed over, having no depths: the layer in {listed([lines.where(at, 0) for at in unread])}."
    if len({first < second for first, second in pairs if first != second}) > 1:
        yield (
            f"Some layers from {ends[0].where(rows[0])} run down and others up. Check that each has two "
            "depths, and not a depth and a thickness."
        )
    after = len(lines.values)
    below = typed_at(lines, ((after, column.column) for column in ends)).values()
    if rows[-1] == after - 1 and sum(isinstance(each, float) for each in below) == 2:
        yield (
            f"{ends[0].where(after)} looks like another layer, but is outside the range. Extend the range, "
            "or part it from the layers with an empty row."
        )
