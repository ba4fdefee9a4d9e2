"""What each method found on the workbook as it is."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from betasheet.errors import BetasheetError
from betasheet.formula.scalars import same_scalar
from betasheet.methods.sampling.result import SamplingResult
from betasheet.report import wording
from betasheet.report.gather import ANSWERS, POINTS, MethodRun, ReportedProblem
from betasheet.report.outputs import MOST_ROWS, array_table, by_variable_table, sentence
from betasheet.report.parts import Headline, Part, ReportTable
from betasheet.report.subject import Subject
from betasheet.report.system import parts_table
from betasheet.sheet.call import read_line
from betasheet.sheet.output import Format, OutputValue
from betasheet.workbook.catalogue import CATALOGUE

_METHODS = {
    "REL_FORM": "FORM",
    "REL_SORM": "SORM",
    "REL_FOSM": "FOSM",
    "REL_PEM": "Point estimates",
    ANSWERS: "Point estimates",
}
_IN_THE_HEADLINE = ("beta", "pf", "ci", "method")
_OF_THE_PARTS = ("parts", "governs", "sum", "bounds")
_OF_THE_EVIDENCE = ("posterior", "prior_pf")
_MOST_RUNS = 128
_MOST_COLUMNS = 8


def headline(run: MethodRun) -> Headline:
    """A run's row of the summary: its method, beta, pf and interval, or words where it has no index."""
    sampled = run.shown("method")
    method = _METHODS.get(run.function) or sampled[:1].upper() + sampled[1:]
    method = f"{method} ({run.function})" if method else run.function
    beta, pf = run.shown("beta"), run.shown("pf")
    if not (beta or pf):
        moments = run.shown("mean") and f"No index. Mean {run.shown('mean')}, SD {run.shown('sd')}"
        return Headline(method, run.level, text=moments or "No result")
    if isinstance(run.result, SamplingResult) and run.result.is_bound:  # no sample failed, or every one did
        beta, pf = (f"≥ {beta}", f"≤ {pf}") if run.result.pf < 0.5 else (f"≤ {beta}", f"≥ {pf}")
    return Headline(method, run.level, beta, pf, run.shown("ci"))


def results(subject: Subject, analysis: ReportedProblem, everything: Sequence[ReportedProblem]) -> Part:
    """The part "Results": a row for each method, then the tables of parts, design points and other arrays."""
    rows: list[list[str]] = []
    for run in analysis.direct:
        line = headline(run)
        rows.append([line.method, line.beta or line.text, line.pf, line.interval, run.level])
        if details := " ".join(_details(subject, run)):
            rows.append([details])
    tables = [ReportTable(("Method", "β", "pf", "95% interval of pf", "Status"), rows, "tnnns")]
    tables += [table for run in analysis.direct for table in parts_table(subject, analysis, run, everything)]
    tables += _by_variable(analysis)
    for run in analysis.direct:
        tables += [table for table in other_arrays(run, _OF_THE_EVIDENCE) if table not in tables]
    calls = [
        [headline(run).method, run.cells, sentence(run.values[key] for key in _counts(run))]
        for run in analysis.direct
    ]
    tables.append(ReportTable(("Method", "Called in", "Work"), calls, "ttt", "Calls", in_appendix=True))
    return Part("Results", (), tables)


def _counts(run: MethodRun) -> list[str]:
    """The keywords of the outputs that count the method's work."""
    return [
        key
        for key, value in run.values.items()
        if value.is_single and value.output.format is Format.COUNT and key not in _OF_THE_PARTS
    ]


def _by_variable(analysis: ReportedProblem) -> Iterator[ReportTable]:
    """The design point and the sensitivities. A method with only shares adds a column to the first."""
    groups: dict[str, tuple[str, list[OutputValue]]] = {}
    for run in sorted(analysis.direct, key=lambda run: -len(run.by_variable)):
        values, method = run.by_variable, _METHODS.get(run.function, run.function)
        if groups and len(values) == 1:
            output = replace(values[0].output, label=f"{values[0].output.label}, {method}")
            next(iter(groups.values()))[1].append(replace(values[0], output=output))
        elif values:  # FORM and SORM share a design point
            caption = "Design point" if "x" in run.values else f"Sensitivities by {method}"
            groups.setdefault(repr(values), (caption, values))
    observed = {row.name for row in analysis.model.table.observed} if analysis.model else set()
    for caption, values in groups.values():
        for table in by_variable_table(values, caption):
            is_of_design_point = any(value.keyword == "x" for value in values)
            yield replace(
                table, rows=[row for row in table.rows if is_of_design_point or row[0] not in observed]
            )


def other_numbers(run: MethodRun, leaving_out: Collection[str] = ()) -> str:
    """A sentence with each single result that the headline lacks."""
    told = (*_IN_THE_HEADLINE, *_OF_THE_PARTS, "verdict", *leaving_out)
    return sentence(value for key, value in run.values.items() if value.is_single and key not in told)


def other_arrays(run: MethodRun, leaving_out: Collection[str] = ()) -> Iterator[ReportTable]:
    """A table for each array that has no table or figure of its own."""
    for keyword, value in run.values.items():
        is_told = value.is_single or value in run.by_variable or keyword in (*_OF_THE_PARTS, *leaving_out)
        if not is_told and not value.output.is_for_drawing:
            table = array_table(value)
            yield replace(table, rows=wording.cut(table.rows, MOST_ROWS))


def _details(subject: Subject, run: MethodRun) -> Iterator[str]:
    if numbers := other_numbers(run, (*_OF_THE_EVIDENCE, *_counts(run))):
        yield numbers
    if run.function == "REL_SORM" and "formula" not in run.own_options:
        yield "By Hohenbichler's formula."
    yield from run.notes
    if run.own_options:
        yield f"Options: {run.own_options}."
    for result in run.results:
        shows, returned = subject.book.stored.get(result.cell), [item for row in result.rows for item in row]
        if isinstance(shows, float) and not any(same_scalar(shows, item) for item in returned):
            yield f"The formula in {result.cell} goes on to give {wording.result(shows)}."


def external_runs(analysis: ReportedProblem) -> Part:
    """The part "Runs": the points of REL_PEM_POINTS, with another program's answers if they are given.

    They are the runs that the answers are taken to belong to, whichever the sheet lists.
    """
    call = analysis.call if analysis.is_external else analysis.by(POINTS)[0].call
    try:
        (listed,) = CATALOGUE[POINTS].answer(replace(call, function=CATALOGUE[POINTS])).values
        block = call.block("results")
        answers = [value for value, _ in read_line(block, "results")] if block else []
    except BetasheetError as error:
        return Part("Runs", [f"The runs cannot be listed. {error}"])
    points = listed.rows
    columns = [
        [each.label, *(wording.given(row[at]) for row in points)] for at, each in enumerate(listed.columns)
    ]
    if block:
        given = [*answers, *[None] * len(points)][: len(points)]
        columns.append(["g", *(wording.given(answer) or "missing" for answer in given)])
    runs = ["Run", *map(str, range(1, len(points) + 1))]
    tables = []
    for start in range(0, len(columns), _MOST_COLUMNS):
        heading, *rows = zip(runs, *columns[start : start + _MOST_COLUMNS], strict=True)
        table = ReportTable(heading, wording.cut(rows, _MOST_RUNS), "n" * len(heading))
        tables.append(table if analysis.is_external else replace(table, caption="Runs", in_appendix=True))
    words = [f"Rosenblueth's {len(points):,} points."]
    if block:
        place = f" from {block.origin} on" if block.origin else ""
        words.append(
            f"Another program's answers are taken as they stand{place}: betasheet cannot check them."
        )
    words += [f"The runs are listed in {run.cells}." for run in analysis.by(POINTS)]
    words += [] if analysis.is_external else ["The appendix has them too."]
    return Part("Runs", [" ".join(words)], tables)
