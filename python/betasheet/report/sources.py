"""Where each variable's numbers come from: its stated source, and the formulas and data behind them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from betasheet.errors import BetasheetError
from betasheet.formula.address import Area, Cell
from betasheet.formula.precedents import Precedents, mentions
from betasheet.formula.scalars import as_text
from betasheet.reliability.tables.code_columns import find_code_columns
from betasheet.reliability.tables.columns import assign_columns
from betasheet.reliability.tables.headers import TableHeading, find_heading
from betasheet.reliability.tables.variables import read_variables
from betasheet.reliability.tables.vocabulary import NUMERIC, Field
from betasheet.report import wording
from betasheet.report.cases import inline
from betasheet.report.gather import ReportedProblem
from betasheet.report.limit_state import formulas_table
from betasheet.report.parts import Part, ReportTable
from betasheet.report.subject import BARE_REFERENCE, Subject, quoted
from betasheet.report.units import unit_of
from betasheet.report.vba_source import vba_listings
from betasheet.sheet.answer import shortened
from betasheet.sheet.tables.words import folded

HEADING = "Sources"
_SOURCE = re.compile(r"\b(sources?|ref(erence)?s?|basis|origin|quelle|fuente|referencia)\b|来源|來源")
_REMARK = re.compile(
    r"(note|remark|comment|remarque|commentaire|nota)s?|(be|an)merkung(en)?|observaciones|备注"
)
_MOST_BESIDE, _MOST_COPIES, _MOST_ROWS, _MOST_DATA, _LONGEST_SOURCE = 6, 8, 60, 200, 600


def sources(subject: Subject, analysis: ReportedProblem, fitted: Mapping[Cell, int]) -> Part:
    """The part "Sources". `fitted` gives the section of each cell that calls REL_FIT."""
    given = analysis.call.arguments["variables"]
    try:
        table = read_variables(analysis.call.required_block("variables"))
    except BetasheetError:
        return Part("")  # the inputs say why
    if not isinstance(given, Area):
        fits = sorted({fitted[each.cell] for each in analysis.results if each.cell in fitted})
        made = f" It uses the site data of section {', '.join(map(str, fits))}." if fits else ""
        return Part(HEADING, [f"The table is an array within the call.{made}"], [_call(subject, analysis)])
    heading = find_heading(table.lines.block)
    columns, texts = _number_columns(heading), list(_text_columns(subject, heading))
    rows, worked_out, all_typed = [], list[Cell](), True
    for row in table.rows:
        line = heading.end + row.position
        origins: defaultdict[str, list[str]] = defaultdict(list)
        for at, field in columns:
            cell = heading.lines.cell(line, at)
            if cell and subject.book.stored.get(cell) not in (None, ""):
                origin = _first_holder(subject, cell)
                origins[_origin(subject, cell, origin, fitted)].append(str(field))
                worked_out += [origin] if origin in subject.book.filled else []
                all_typed &= cell not in subject.book.filled
        said = " ".join(filter(None, (_text(subject, heading, line, at) for at in texts)))
        between = "\n" if any(origin.startswith("=") for origin in origins) else "; "
        how = between.join(f"{', '.join(fields)}: {origin}" for origin, fields in origins.items())
        if said or how:
            rows.append([row.name, shortened(said, _LONGEST_SOURCE), how])
    if any(said for _, said, _ in rows):
        rows = [[name, said or "none given", how] for name, said, how in rows]
        first = ReportTable(("Variable", "Source", "Numbers"), rows, "tll", "Each variable's source")
    elif not all_typed:
        rows = [[name, how] for name, _, how in rows]
        first = ReportTable(
            ("Variable", "Numbers"), rows, "tl", "Each variable's source", "The table states no sources."
        )
    else:
        return Part(HEADING, ["The table's numbers are typed in, and it states no sources for them."])
    return Part(HEADING, (), [first, *_behind(subject, worked_out, fitted)])


def _number_columns(heading: TableHeading) -> list[tuple[int, Field]]:
    """The columns that set a distribution or a characteristic value, from the left."""
    of_code = find_code_columns(heading)
    usual = assign_columns(heading, of_code.get(Field.NOMINAL))
    fields = {at: field for field, at in usual.items() if field in NUMERIC}
    return sorted((fields | {at: field for field, at in of_code.items()}).items())


def _call(subject: Subject, analysis: ReportedProblem) -> ReportTable:
    cell = analysis.results[0].cell
    return ReportTable(
        ("Cell", "Formula"), [[str(cell), wording.formula(subject.book.filled[cell].text)]], "af"
    )


def _text(subject: Subject, heading: TableHeading, line: int, column: int) -> str:
    """The text at one place of the table or beside it. A merged cell's text holds for all its rows."""
    cell = heading.lines.cell(line, column)
    if cell is None:
        return ""
    holder = next((area.first for area in subject.book.merged(cell.area)), cell)
    return as_text(subject.book.stored.get(holder)).strip()


def _text_columns(subject: Subject, heading: TableHeading) -> Iterator[int]:
    """The columns of sources, and then those of remarks, in the table or adjoining it."""
    headers = list(heading.texts)
    for column in range(len(headers), len(headers) + _MOST_BESIDE):
        if not (text := _text(subject, heading, heading.main, column)):
            break
        headers.append(text)
    words = [folded(text) for text in headers]
    yield from (at for at, word in enumerate(words) if _SOURCE.search(word) and "cell" not in word)
    yield from (at for at, word in enumerate(words) if _REMARK.fullmatch(word))


def _first_holder(subject: Subject, cell: Cell) -> Cell:
    """The cell where a number is typed or worked out, back through any that only pass it on."""
    for _ in range(_MOST_COPIES):
        if (earlier := _passed_on(subject, cell)) is None:
            break
        cell = earlier
    return cell


def _passed_on(subject: Subject, cell: Cell) -> Cell | None:
    """The cell whose number this one's formula only repeats.

    A user's formula must be a bare reference, as a checker needs to see any other. A template's may choose
    among its inputs.
    """
    formula, stored = subject.book.filled.get(cell), subject.book.stored
    if formula is None or not (subject.summary.is_template or BARE_REFERENCE.fullmatch(formula.text)):
        return None
    read = {area.first for area in mentions(formula, subject.locator).areas if area.size == 1}
    same = [each for each in read if stored.get(each) == stored.get(cell)]
    return same[0] if len(same) == 1 else None


def _origin(subject: Subject, cell: Cell, holder: Cell, fitted: Mapping[Cell, int]) -> str:
    formula = subject.book.filled.get(holder)
    if formula is None:
        return "typed" if holder == cell else f"typed in {subject.place(holder)}"
    section = fitted.get(formula.area.first)
    if section and re.fullmatch(r"=REL_FIT\([^()]*\)", wording.formula(formula.text)):
        return f"fitted to the site data of section {section}"
    place = "" if holder == cell else f" in {subject.place(holder)}"
    return (
        wording.formula(formula.text)
        + place
        + (f", with the site data of section {section}" if section else "")
    )


def _behind(subject: Subject, cells: Sequence[Cell], fitted: Mapping[Cell, int]) -> Iterator[ReportTable]:
    """The formulas and typed values that these cells read, as far as a fit, a study or a template's check."""
    book = subject.book
    calls = (book.filled.get(result.cell) for result in subject.summary.results if result.call)
    ends = {cell for formula in calls if formula for cell in formula.area.cells()}
    gates = set(subject.summary.gates.values())
    upstream = Precedents(book, ends | gates).follow(cell.area for cell in cells)
    shown = {book.filled[cell] for cell in cells}
    reached = {formula for area in upstream.areas for formula in book.formulas(area).values()}
    formulas = sorted(
        (each for each in reached - shown if each.area.first not in gates), key=lambda f: f.area
    )
    if formulas:
        sections = sorted({fitted[each.area.first] for each in formulas if each.area.first in fitted})
        note = f"The site data are in section {', '.join(map(str, sections))}." if sections else ""
        yield formulas_table(subject, formulas, "Formulas behind those numbers", note)
    yield from vba_listings(subject, sorted({*shown, *formulas}, key=lambda each: each.area))
    ranges = [area for area in upstream.areas if area.size > 1]
    alone = (
        area for area in upstream.areas if area.size == 1 and not any(r.holds(area.first) for r in ranges)
    )
    rows = [row for area in sorted([*ranges, *alone]) for row in _data(subject, area)]
    if rows:
        yield ReportTable(
            ("Cells", "Label", "Values"), wording.cut(rows, _MOST_ROWS), "atw", "Data behind those numbers"
        )


def _data(subject: Subject, area: Area) -> Iterator[list[str]]:
    """A row for the typed values in an area, if it has any."""
    book = subject.book
    found = {cell: value for cell, value in sorted(book.values(area).items()) if value is not None}
    if all(cell in book.filled for cell in found):
        return
    if area.size == 1:
        value = f"{wording.given(found[area.first])} {unit_of(subject, area.first)}".strip()
        yield [str(area), subject.label(area.first), value]
        return
    first = next(iter(found))
    if area.width == 1 and isinstance(found[first], str):  # the range takes in its own header
        first = next((cell for cell, value in found.items() if isinstance(value, float)), first)
    label = (area.width == 1 and quoted(subject.labels.above(first))) or subject.label(area.first)
    values = inline([map(wording.given, found.values())], _MOST_DATA)
    yield [str(area), label, f"{wording.counted(len(found), 'value')}: {values.strip('{}')}"]
