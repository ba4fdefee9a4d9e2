"""The source of the workbook's VBA that some formulas call, so that a checker can read it."""

import re
from collections.abc import Iterable, Iterator, Sequence

from betasheet.formula.precedents import is_function, mentions
from betasheet.formula.reader import Formula
from betasheet.formula.vba import procedures_behind
from betasheet.formula.vba.lexer import lines
from betasheet.formula.vba.project import parsed
from betasheet.formula.vba.syntax import Module, Procedure
from betasheet.report import wording
from betasheet.report.parts import ReportTable
from betasheet.report.subject import Subject

_MOST_LINES = 1000
_ENDS = [["end", word] for word in ("function", "sub", "property")]


def vba_listings(subject: Subject, formulas: Iterable[Formula]) -> Iterator[ReportTable]:
    """A listing of each procedure that the formulas lead to, after the declarations that those need."""
    calls = (call for formula in formulas for call in mentions(formula, subject.locator).calls)
    names = [call.name for call in calls if call.is_own or not is_function(call.name)]
    if not (names and (modules := subject.book.vba().modules)):
        return
    sources = {each.name: each.text for each in modules}
    procedures = [each for each in procedures_behind(subject.book, dict.fromkeys(names)) if each.line]
    spans = [(each, _span(each, sources[each.module.name])) for each in procedures]
    words = {word for each, span in spans for word in _words(sources[each.module.name], span)}
    for module, span in _declarations(parsed(modules).modules.values(), sources, procedures, words):
        yield _listing(f"VBA: the declarations of {module.name}", sources[module.name], span)
    for each, span in spans:
        yield _listing(f"VBA: {each.name}, in {each.module.name}", sources[each.module.name], span)


def _as_in_the_editor(source: str) -> list[str]:
    return [line for line in re.split(r"\r\n|\r|\n", source) if not line.startswith("Attribute ")]


def _start(procedure: Procedure, source: str) -> int:
    """The number of a procedure's first line, counting the comments just above it."""
    shown, start = _as_in_the_editor(source), procedure.line
    while start > 1 and shown[start - 2].lstrip().startswith("'"):
        start -= 1
    return start


def _span(procedure: Procedure, source: str) -> range:
    """The numbers of a procedure's lines."""
    ends = (
        number
        for number, found in lines(source)
        if number >= procedure.line and [token.word for token in found[-2:]] in _ENDS
    )
    return range(_start(procedure, source), next(ends, len(_as_in_the_editor(source))) + 1)


def _words(source: str, span: range) -> set[str]:
    return {token.word for number, found in lines(source) if number in span for token in found}


def _declarations(
    modules: Iterable[Module], sources: dict[str, str], procedures: Sequence[Procedure], words: set[str]
) -> Iterator[tuple[Module, range]]:
    """The lines above the procedures, in their own modules and in any that declares one of their `words`."""
    waiting, own = list(modules), {each.module for each in procedures}
    while module := next((m for m in waiting if m in own or words & {*m.variables, *m.records}), None):
        waiting.remove(module)
        source = sources[module.name]
        starts = (_start(each, source) for each in module.procedures.values() if each.line)
        span = range(1, min(starts, default=len(_as_in_the_editor(source)) + 1))
        if (used := _words(source, span)) - {"option", "explicit"}:
            words = words | used  # one constant may be made from another module's
            yield module, span


def _listing(caption: str, source: str, span: range) -> ReportTable:
    shown = _as_in_the_editor(source)
    rows = [[str(number), shown[number - 1].expandtabs(4).rstrip()] for number in span]
    while not rows[-1][1]:
        rows.pop()
    return ReportTable((), wording.cut(rows, _MOST_LINES), "ac", caption)
