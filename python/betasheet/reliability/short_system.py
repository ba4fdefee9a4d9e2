"""Finds one more way to fail just outside the range of a system's parts.

Only formulas and labels are read. The cell is never calculated, as it may depend on the call.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from betasheet.formula.address import Cell
from betasheet.formula.locator import Locator
from betasheet.formula.precedents import mentions
from betasheet.formula.reader import CellReader, Formula
from betasheet.formula.refusals import Unsupported
from betasheet.formula.symbols import Symbol
from betasheet.formula.syntax import Call as FunctionCall
from betasheet.formula.syntax import OperatorChain
from betasheet.formula.text_formula import compile_text
from betasheet.formula.values import ONE
from betasheet.reliability.held.sizing import CODE_WORDS
from betasheet.reliability.limit_state import LimitStates
from betasheet.reliability.model import Model
from betasheet.reliability.ties import References
from betasheet.reliability.wrong_side import labels_at
from betasheet.sheet.call import Call
from betasheet.sheet.tables.lines import Lines
from betasheet.sheet.tables.surroundings import typed_at
from betasheet.sheet.tables.words import folded

_MOST_FORMULAS, _MOST_COPIES, _MOST_CELLS = 200, 4, 2000
_WORD = re.compile(r"[^\W\d_]+")
_CHECKS = frozenset({"f", "fs", "fos", "sf", "safety", "g", "margin", "utilisation", "utilization"})
_MODES = frozenset(
    {"sliding", "overturning", "toppling", "bearing", "uplift", "flotation", "piping", "heave", "pullout"}
    | {"rupture", "buckling", "punching", "stability", "failure", "check"}
)
_SUMMARIES = frozenset({"min", "minimum", "least", "lowest", "governing", "required", "target", "system"})


def short_system_warnings(call: Call, model: Model) -> Iterator[str]:
    """A warning if the cell after a row or column of parts, or the one before, looks like another part."""
    block, states = call.required_block("g"), model.limit_states
    lines = Lines.of(block, across=len(block.rows) == 1)
    if len(lines.values[0]) > 1:
        return
    filled, count = [source.position for source in states.sources], len(lines.values)
    for line, end in ((count, count - 1), (-1, 0)):
        content = typed_at(lines, [(line, 0)]).get((line, 0)) if end in filled else None
        if isinstance(content, Formula):
            is_part = _is_separate(call.cells, states, content) and _is_alike(
                call, states, lines, line, content
            )
        else:
            is_part = isinstance(content, str) and _is_text_part(call, model, content)
        if is_part:
            yield (
                f"{lines.where(line, 0)} looks like one more way to fail, but is outside the range "
                f"{block.area}. Extend the range, or add unused=ok."
            )
            return


def _is_text_part(call: Call, model: Model, text: str) -> bool:
    """Whether some parts are text, and this text too is an expression in the variables."""
    if any(source.text for source in model.limit_states.sources):
        with suppress(Unsupported):
            inputs = {row.name: Symbol(ONE) for row in model.table.rows}
            term = compile_text(text, call.calculation.functions, inputs)
            return isinstance(term, Symbol) and term not in inputs.values()
    return False


def _is_separate(cells: CellReader, states: LimitStates, formula: Formula) -> bool:
    """Whether a formula depends on the variables, but neither feeds a part nor follows from one."""
    if not states.compiled or states.compiled.upstream.reaches(formula.area.first):
        return False
    parts = [cell for source in states.sources if source.cell for cell in _copies(cells, source.cell)]
    locator, tied, varying = Locator.of(cells), states.tied_cells, set(states.compiled.formulas)
    waiting, varies = [formula], False
    for each in waiting:  # grows as we go
        read = mentions(each, locator)
        if any(node.name.startswith("REL_") for node in read.calls):
            return False
        for area in read.areas:
            if any(map(area.holds, parts)):
                return False
            varies |= any(map(area.holds, tied))
            for cell, source in cells.formulas(area).items() if area.size <= _MOST_CELLS else ():
                if source in states.compiled.upstream.formulas:
                    varies |= source in varying
                elif len(waiting) < _MOST_FORMULAS and cell not in tied and source not in waiting:
                    waiting.append(source)
    return varies


def _is_alike(call: Call, states: LimitStates, lines: Lines, line: int, formula: Formula) -> bool:
    """Whether the formula on this line resembles the parts, in its label and its last operation."""
    ats = [line, *(source.position for source in states.sources)]
    labels = labels_at(Lines.of(lines.block), [(0, at) if lines.across else (at, 0) for at in ats])
    own, *others = (_WORD.findall(folded(label)) for label in labels.values())
    if _SUMMARIES.intersection(own) or _is_factored_twin(own, others):
        return False
    if all(own == words for words in others):  # no labels, one for the whole row, or Mode 1, Mode 2 ...
        is_named = True
    elif _CHECKS.intersection(own) & {word for words in others for word in words}:
        return True
    else:
        is_named = bool(own) and (own[-1] in _MODES or _has_same_start(own, others))
    forms = {_form(call.cells, source.cell) for source in states.sources if source.cell}
    return is_named and _form(call.cells, formula.area.first) in forms - {""}


def _is_factored_twin(own: Sequence[str], others: Sequence[Sequence[str]]) -> bool:
    """Whether a label names a check with a code's factors, as no part's does, and no new way to fail."""
    known = {word for words in others for word in words}
    added = set(own) - known - _CHECKS - {"check", "to", "with", "factor", "factors", "of", "c", "uls"}
    return bool(added) and added <= CODE_WORDS and known.isdisjoint(CODE_WORDS)


def _has_same_start(own: Sequence[str], others: Sequence[Sequence[str]]) -> bool:
    return all(words[:1] == own[:1] for words in others)


def _copies(cells: CellReader, cell: Cell) -> list[Cell]:
    """A cell, the one that it copies, and so on."""
    chain, references = [cell], References(cells)
    while len(chain) <= _MOST_COPIES and (source := references.copied_by(chain[-1])):
        chain.append(source)
    return chain


def _form(cells: CellReader, cell: Cell) -> str:
    """The last operation of a cell's formula: "-" for a difference, "/" for a quotient, a function, or ""."""
    cell = _copies(cells, cell)[-1]
    if formula := cells.formulas(cell.area).get(cell):
        with suppress(Unsupported):
            tree = Locator.of(cells).tree(formula)
            if isinstance(tree, FunctionCall):
                return "GEO_" if tree.name.startswith("GEO_") else tree.name
            if isinstance(tree, OperatorChain):
                return next((sign for sign, _ in tree.rest if sign in ("-", "/")), "")
    return ""
