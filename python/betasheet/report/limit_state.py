"""The limit state as it was compiled: its text, or its cells and the numbers that were held fixed."""

from collections.abc import Iterable, Iterator, Sequence

from betasheet.formula.address import Area
from betasheet.formula.compiler import CompiledCells
from betasheet.formula.reader import Formula
from betasheet.formula.rewrite import shifted
from betasheet.formula.scalars import as_text
from betasheet.reliability.criteria import PART_OPTIONS, failure_in_words
from betasheet.reliability.limit_state import LimitStateSource
from betasheet.reliability.model import Model
from betasheet.report import fixed, wording
from betasheet.report.gather import ReportedProblem, model_of, options_of
from betasheet.report.parts import Part, ReportTable
from betasheet.report.subject import Subject, quoted
from betasheet.report.vba_source import vba_listings

AT_TRIAL_VALUES = "Values are those on the sheet, at its trial values of the variables."
_MOST_FORMULAS, _MOST_PARTS = 40, 12
_SHORTEST_FILL = 3


def criterion(analysis: ReportedProblem) -> str:
    """What counts as failure, in words. It covers a system's type, and how an undefined g counts."""
    options = options_of(analysis.call)
    is_unread = not options or (options.keys() & PART_OPTIONS and not analysis.model)
    if is_unread and all(result.status.error for result in analysis.results):
        return _with_signs(analysis.results[0].status.criterion)
    failing = _with_signs(failure_in_words(options))
    if analysis.model and len(analysis.model.problems) > 1:
        kind = options.get("type", "series")
        failing += f" in {'every' if kind == 'parallel' else 'any'} part of a {kind} system"
    undefined = {"safe": " Where g is an error, it is safe.", "fail": " Where g is an error, it fails."}
    given = f" {analysis.model.observed.note}" if analysis.model and analysis.model.observed else ""
    return f"Failure is {failing}.{undefined.get(options.get('undefined', ''), '')}{given}"


def _with_signs(words: str) -> str:
    return words.replace("<=", "≤").replace(">=", "≥")


def source_name(subject: Subject, source: LimitStateSource) -> str:
    """What the report calls a limit state: its cell with any name or label, or else its text."""
    return subject.titled(source.cell) if source.cell else (source.text or "").strip()


def limit_state(subject: Subject, analysis: ReportedProblem) -> Part:
    """The part "Limit state": g as it was given, and the formulas, names and values behind it."""
    if analysis.model is None:
        return _not_compiled(subject, analysis)
    states = analysis.model.limit_states
    paragraphs = []
    others = {
        source_name(subject, source): None
        for result in analysis.results
        if result.call and (model := model_of(result.call))
        for source in model.limit_states.sources
        if source not in states.sources
    }
    if others:
        paragraphs.append(f"Some calls give the same function as {'; '.join(others)}.")
    rows = [_source(subject, source) for source in states.sources]
    if len(rows) > 1:
        rows = [[f"g{each.position + 1}", *row[1:]] for each, row in zip(states.sources, rows, strict=True)]
    tables = [ReportTable(("", "Given in", "Formula"), rows, "taf")]
    if compiled := states.compiled:
        tied = set(states.tied_cells)
        compiled = fixed.without_checks(subject, compiled, tied)
        tables += _compiled(subject, analysis.model, compiled)
        if held := fixed.held_formulas(compiled, tied):
            tables.append(_held(subject, held))
        tables += [*fixed.defined_names(subject, compiled), *fixed.typed_values(subject, compiled, tied)]
        tables += vba_listings(subject, compiled.upstream.formulas)
    return Part("Limit state", paragraphs, tables)


def _not_compiled(subject: Subject, analysis: ReportedProblem) -> Part:
    given, book = analysis.call.arguments["g"], subject.book
    if isinstance(given, Area):
        texts = {cell: as_text(value) for cell, value in book.values(given).items()}
        texts |= {cell: wording.formula(formula.text) for cell, formula in book.formulas(given).items()}
        rows = [["g", str(cell), text] for cell, text in sorted(texts.items())]
    else:
        rows = [["g", "the call", as_text(value)] for row in given or () for value in row]
    table = ReportTable(("", "Given in", "Formula"), wording.cut(rows, _MOST_PARTS), "taf")
    return Part(
        "Limit state", ["g could not be compiled with the inputs as they are."], [table] if rows else []
    )


def _source(subject: Subject, source: LimitStateSource) -> list[str]:
    if source.text is not None:
        text = source.text.strip().removeprefix("=")
        return ["g", f"{source.cell}, as text" if source.cell else "the call, as text", text]
    formula = source.cell and subject.book.filled.get(source.cell)
    return ["g", str(source.cell), wording.formula(formula.text) if formula else "the cell's own value"]


def _compiled(subject: Subject, model: Model, compiled: CompiledCells) -> Iterator[ReportTable]:
    shown = {source.cell for source in model.limit_states.sources}
    shown |= {row.link_cell for row in model.table.observed}  # the table of evidence has them
    between = [formula for formula in compiled.formulas if formula.area.first not in shown]
    if between:
        caption = f"Compiled between the variables and g: {wording.counted(len(between), 'formula')}"
        note = AT_TRIAL_VALUES
        if len(between) > _MOST_FORMULAS:
            note += ' The output "trace" lists every cell.'
        yield formulas_table(subject, between, caption, note)


def _held(subject: Subject, held: Sequence[Formula]) -> ReportTable:
    """The table of formulas that are held fixed.

    If there are too many to list it has those with a name, as they are the ones that a reader knows.
    """
    caption = "Formulas that g reads, held fixed as no variable affects them"
    named = [each for each in held if each.area.first in subject.name_of]
    if not named or len(list(_fills(held))) <= _MOST_FORMULAS:
        return formulas_table(subject, held, caption)
    return formulas_table(subject, named, caption, f"{len(held) - len(named):,} more have no defined name.")


def formulas_table(
    subject: Subject, formulas: Sequence[Formula], caption: str, note: str = ""
) -> ReportTable:
    """A table of formulas with their labels and values. One that is filled down has one row."""
    rows = []
    for first, area in _fills(formulas):
        filled = f"  (and so on down {area.height:,} rows)" if area != first.area else ""
        value = wording.result(subject.book.stored.get(area.first)) if area.size == 1 else ""
        label = subject.label(area.first) if area.size == 1 else _of_column(subject, area)
        rows.append([str(area), label, wording.formula(first.text) + filled, value])
    return ReportTable(
        ("Cell", "Label", "Formula", "Value"), wording.cut(rows, _MOST_FORMULAS), "atfn", caption, note
    )


def _of_column(subject: Subject, area: Area) -> str:
    return quoted(subject.labels.above(area.first)) if area.width == 1 else ""


def _fills(formulas: Sequence[Formula]) -> Iterable[tuple[Formula, Area]]:
    """Each formula with its cells, in their order.

    One that is filled down is given once, with all of them.
    """
    groups: list[list[Formula]] = []
    for formula in sorted(formulas, key=lambda each: (each.area.sheet, each.area.left, each.area.top)):
        first, down = (groups[-1][0], len(groups[-1])) if groups else (formula, 1)
        below = first.area.first._replace(row=first.area.top + down).area
        if first.area.size == 1 and formula.area == below and shifted(first.text, down, 0) == formula.text:
            groups[-1].append(formula)
        else:
            groups.append([formula])
    fills: list[tuple[Formula, Area]] = []
    for group in groups:
        whole = [(group[0], group[0].area.joined(group[-1].area))]
        fills += whole if len(group) >= _SHORTEST_FILL else [(each, each.area) for each in group]
    order = {formula: at for at, formula in enumerate(formulas)}
    return sorted(fills, key=lambda fill: order[fill[0]])
