"""Warnings about a correlation range: that it stops short, links to nothing, or is labelled otherwise."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from betasheet.formula.address import Cell
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import mentions
from betasheet.formula.reader import Formula
from betasheet.formula.scalars import as_text
from betasheet.probability import Constant, Measure, Normal
from betasheet.reliability.tables.alignment import MatrixAxis, Pairing, is_empty, is_label, names_meant
from betasheet.reliability.tables.variables import VariablesTable
from betasheet.sheet.block import Block
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.numbers import looks_numeric, read_number
from betasheet.sheet.tables.surroundings import Content, copied_value, empty_source, typed_at
from betasheet.sheet.tables.words import folded, quoted

_MEASURES = {
    "spearman": re.compile(r"spearman|\brank|\brang|斯皮尔曼|秩"),
    "pearson": re.compile(r"pearson|皮尔逊"),
    "": re.compile(r"kendall|^(τ|tau)$|[ck]ovarian[cz]|^cov\b|\br\^?2\b|\bp.value|协方差"),
}
_OVERRULES = re.compile(r"no|off|false|nein|non|否|negative?|neg\.?|inverse")
_UNIT = re.compile(r"\s*[(\[].*")
_LABEL_REACH = 3
_EXTEND = "Extend the range."


def correlation_warnings(
    table: VariablesTable,
    block: Block,
    pairs: Sequence[Pairing],
    axes: tuple[MatrixAxis, MatrixAxis] | None,
    measure: Measure,
) -> Iterator[str]:
    """The warnings about a range that gave these pairs. `axes` are a matrix's, and None for a list."""
    names = [row.name for row in table.rows]
    yield from _other_measure(table, block, names, measure)
    if axes is None:
        yield from _overruled(block, pairs, names)
    if block.origin is None:
        return
    yield from _empty_links(table, block, pairs, is_matrix=axes is not None)
    if axes is None:
        yield from _list_goes_on(block, pairs, names)
    elif any(is_label(value) for row in block.rows for value in row):
        yield from _matrix_goes_on(block, pairs, axes, names)
    else:
        yield from _beside_bare_matrix(block, axes[0], names)


def _other_measure(table: VariablesTable, block: Block, names: list[str], measure: Measure) -> Iterator[str]:
    all_normal = all(isinstance(row.role, Normal | Constant) for row in table.inputs)
    for row, values in enumerate(block.rows):
        for column, value in enumerate(values):
            if not isinstance(value, str) or names_meant(value, names):
                continue
            said = next((key for key, words in _MEASURES.items() if words.search(folded(value))), measure)
            if said != measure and not (all_normal and {said, measure} == {"pearson", "normal"}):
                fix = f"Add correlation={said}, or reword it." if said else "Give correlations, or reword it."
                yield f"{block.where(row, column)} says {quoted(value)}, but is not read so. {fix}"
                return


def _overruled(block: Block, pairs: Sequence[Pairing], names: list[str]) -> Iterator[str]:
    """A warning if a remark in a list would switch a correlation off, or give it a sign."""
    for pair in pairs:
        number = read_number(block.rows[pair.row][pair.column])
        for column, value in enumerate(block.rows[pair.row]):
            word = folded(value) if isinstance(value, str) and not names_meant(value, names) else ""
            is_sign = word.startswith(("neg", "inv"))
            if _OVERRULES.fullmatch(word) and (number > 0 if is_sign else number):
                yield (
                    f"{block.where(pair.row, column)} says {quoted(value)}, but only the number beside it is "
                    "read. Type the correlation that is meant, with its sign, or 0."
                )
                return


def _empty_links(
    table: VariablesTable, block: Block, pairs: Sequence[Pairing], *, is_matrix: bool
) -> Iterator[str]:
    """A warning if a correlation is 0 only because the cell that it links to is empty."""
    random = {row.name for row in table.inputs if not isinstance(row.role, Constant)}
    zeros = [
        cell
        for first, second, row, column in pairs
        if block.rows[row][column] == 0 and first != second and {first, second} <= random
        if (cell := block.cell(row, column))
    ]
    formulas = block.cells.formulas(block.area) if zeros and block.cells and block.area else {}
    zeros = [cell for cell in zeros if cell in formulas]
    copies = _copies_of_a_matrix(block) if zeros and is_matrix else set()
    for cell in zeros:
        if cell not in copies and (source := empty_source(block, cell)):
            yield f"The correlation in {cell} is 0 only because {source} is empty. Fill it, if only with 0."
            return


def _copies_of_a_matrix(block: Block) -> set[Cell]:
    """The cells that mirror the other triangle, or copy another matrix. An empty cell there does mean 0."""
    cells, area = block.cells, block.area
    if cells is None or area is None:
        return set()
    read = {
        cell: mentions(formula, Locator.of(cells)).areas for cell, formula in cells.formulas(area).items()
    }
    links = {cell: areas[0].first for cell, areas in read.items() if len(areas) == 1}
    by_shift = defaultdict[tuple[str, int, int], list[Cell]](list)
    for cell, source in links.items():
        by_shift[source.sheet, source.row - cell.row, source.column - cell.column].append(cell)
    in_a_matrix = {
        links[cell]
        for alike in by_shift.values()
        if len({cell.row for cell in alike}) > 1 and len({cell.column for cell in alike}) > 1
        for cell in alike
    }
    return {cell for cell, source in links.items() if area.holds(source) or source in in_a_matrix}


def _variable(block: Block, content: Content, names: list[str]) -> str | None:
    """The variable that a cell outside the range names."""
    value = copied_value(block, content)
    if not isinstance(value, str):
        return None
    found = names_meant(value, names) or names_meant(_UNIT.sub("", value), names)
    return found[0] if len(found) == 1 else None


def _is_entry(content: Content) -> bool:
    return isinstance(content, Formula) or (looks_numeric(content) and bool(as_text(content).strip("0., ")))


def _list_goes_on(block: Block, pairs: Sequence[Pairing], names: list[str]) -> Iterator[str]:
    lines, width = Lines.of(block), len(block.rows[0])
    given = {frozenset(pair[:2]) for pair in pairs}
    for line in (len(block.rows), -1):
        typed = typed_at(lines, ((line, column) for column in range(width)))
        named = frozenset(filter(None, (_variable(block, content, names) for content in typed.values())))
        if len(named) == 2 and named not in given and (line, pairs[0].column) in typed:
            yield f"The correlation in {lines.where(line, pairs[0].column)} is outside the range. {_EXTEND}"


def _matrix_goes_on(
    block: Block, pairs: Sequence[Pairing], axes: tuple[MatrixAxis, MatrixAxis], names: list[str]
) -> Iterator[str]:
    down, across = axes
    if not down or not across:
        return
    more_down = _further_labels(Lines.of(block), down, min(across) - 1, names)
    more_across = _further_labels(Lines.of(block, across=True), across, min(down) - 1, names)
    if list(down.values()) == list(across.values()):  # one side's labels may serve for both
        more_down, more_across = more_down or more_across, more_across or more_down
    rows = {**down, **dict(enumerate(more_down, len(block.rows)))}
    columns = {**across, **dict(enumerate(more_across, len(block.rows[0])))}
    given = {frozenset(pair[:2]) for pair in pairs}
    outside = [
        (row, column)
        for row, first in rows.items()
        for column, second in (columns.items() if more_down or more_across else ())
        if (row not in down or column not in across) and first and second and first != second
        if frozenset((first, second)) not in given
    ]
    for (row, column), content in typed_at(Lines.of(block), outside).items():
        if _is_entry(content):
            yield (
                f"The correlation of {quoted(rows[row])} and {quoted(columns[column])} in "
                f"{block.where(row, column)} is outside the range, so they are independent. {_EXTEND}"
            )
            return


def _further_labels(lines: Lines, axis: MatrixAxis, at: int, names: list[str]) -> list[str | None]:
    """The labels that go on after the last line, in the column `at`. None stands for one of no variable."""
    end, missing = len(lines.values), len(set(names) - set(axis.values()))
    if not missing:
        return []
    room = range(end, end + 2 * missing + 1)
    typed = typed_at(lines, ((line, at) for line in room))
    labels: list[str | None] = []
    for line in room:
        name = _variable(lines.block, typed.get((line, at)), names)
        if name and name in axis.values():
            break
        labels.append(name)
    return labels if any(labels) else []


def _labels_beside(lines: Lines, axis: MatrixAxis, names: list[str]) -> tuple[int, dict[int, str]]:
    """The nearest column before or after a matrix that names most of its lines, and each line's variable."""
    columns = [*range(-1, -_LABEL_REACH - 1, -1), len(lines.values[0])]
    for at in columns:
        typed = typed_at(lines, ((line, at) for line in axis))
        labels = {
            line: name for (line, _), each in typed.items() if (name := _variable(lines.block, each, names))
        }
        # Farther off, fewer names than lines may be the end of another table.
        if len(labels) > 1 and len(labels) >= (len(typed) * 2 / 3 if at == -1 else len(axis)):
            return at, labels
    return -1, {}


def _beside_bare_matrix(block: Block, axis: MatrixAxis, names: list[str]) -> Iterator[str]:
    """Warnings that the labels just outside a matrix differ from the table, or that its diagonal goes on."""
    size = len(axis)
    for lines in (Lines.of(block), Lines.of(block, across=True)):
        at, labels = _labels_beside(lines, axis, names)
        if wrong := [line for line, label in labels.items() if label != axis[line]]:
            yield (
                f"{lines.where(wrong[0], at)} labels the correlations of {quoted(labels[wrong[0]])}, but in "
                f"the table's order they are of {quoted(axis[wrong[0]])}. Take the labels into the range."
            )
            return
    is_shifted = block.rows[0][0] == 1 and is_empty(block.rows[-1][-1])
    if is_shifted and typed_at(Lines.of(block), [(-1, -1)]).get((-1, -1)) == 1:
        yield f"The correlation matrix starts at {block.where(-1, -1)}, outside the range. Move the range."
    elif size < len(names) and size == len(block.rows):
        typed = typed_at(Lines.of(block), [(size, size)])
        if typed.get((size, size)) == 1:
            yield f"The correlation matrix goes on to {block.where(size, size)}, outside the range. {_EXTEND}"
