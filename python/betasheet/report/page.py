"""The report's sections, and the HTML of them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from betasheet import __version__
from betasheet.caches import cached
from betasheet.formula.address import Area, Cell
from betasheet.report import site_data, sources, trials, updating, wording
from betasheet.report.appendix import appendix
from betasheet.report.figures import figures
from betasheet.report.fingerprint import fingerprint
from betasheet.report.functions import other_functions
from betasheet.report.gather import (
    DESIGN,
    POINTS,
    SWEEP,
    ReportedProblem,
    gather,
    is_analysis,
    messages_of,
    ranges_given,
    worst,
)
from betasheet.report.inputs import inputs
from betasheet.report.limit_state import criterion, limit_state, source_name
from betasheet.report.parts import (
    LEVELS,
    Headline,
    Level,
    Message,
    Part,
    ReportTable,
    Section,
    attempted_part,
)
from betasheet.report.requirements import Check, is_adverse, named_targets, overall, requirements
from betasheet.report.results import external_runs, headline, results
from betasheet.report.stages import stage
from betasheet.report.subject import Subject
from betasheet.report.title_block import title_block
from betasheet.report.whole_workbook import workbook_messages
from betasheet.sheet.answer import printable, shortened

_MOST_ILLUSTRATED = 40
_LONGEST_TITLE, _MOST_NAMED = 70, 3


@dataclass(frozen=True)
class Report:
    """A finished report, and what the command line tells of it."""

    html: str
    verdict: str
    """Its count of errors and warnings, in words."""
    is_incomplete: bool
    """Whether an error in betasheet left out some part or figure. The verdict counts each as an error."""


def render(subject: Subject) -> Report:
    """Make the calculation report of a recalculated workbook."""
    found = subject.summary.results
    sites, problems = site_data.by_tests(found), gather(found)
    fitted = {result.cell: number for number, calls in enumerate(sites, 1) for result in calls}
    analyses = [
        _section(subject, each, problems, fitted, at < _MOST_ILLUSTRATED) for at, each in enumerate(problems)
    ]
    others = [result for result in found if not (is_analysis(result) or site_data.is_fit(result))]
    sections = [
        *(site_data.site_section(subject, calls) for calls in sites),
        *_without_repeats(analyses, len(sites) + 1),
        *other_functions(subject, others),
    ]
    messages = [(0, message) for message in workbook_messages(subject)]
    messages += [(at, message) for at, section in enumerate(sections, 1) for message in section.messages]
    failures = [
        (at, Message("error", failure, "This report"))
        for at, section in enumerate(sections, 1)
        for part in section.parts
        for failure in part.failures
    ]
    messages += failures
    messages.sort(key=lambda pair: LEVELS.index(pair[1].level))
    level, verdict = _verdict([message for _, message in messages], bool(found))
    checks = [
        Check(number, _title(subject, each), each, rows)
        for number, each in enumerate(problems, len(sites) + 1)
        if (rows := requirements(each))
    ]
    standing, conclusion = overall(subject, checks, level == "ok")
    has_target = any(each.standing != "none" for each in checks)
    title = title_block(subject)
    html = _template().render(
        subject=subject,
        version=__version__,
        today=date.today().isoformat(),
        fingerprint=fingerprint(subject.book, subject.summary.kept, ranges_given(found, "variables")),
        title=title,
        checks=checks if has_target else [],
        standing=standing,
        conclusion=conclusion,
        named_targets=[] if has_target else list(named_targets(subject)),
        sections=sections,
        appendix=list(appendix(subject, sections, title)),
        messages=messages,
        verdicts=[
            (name, wording.result(value), is_adverse(value))
            for name, value in subject.summary.verdicts.items()
        ],
        level=level,
        verdict=verdict,
        missing=sum(not each.svg for section in sections for part in section.parts for each in part.figures),
    )
    # Escaping leaves control characters, and those that make a cell's text read backwards.
    return Report("\n".join(map(printable, html.split("\n"))), verdict, bool(failures))


@cached(1)
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("betasheet.report", "html"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["in_css"] = _in_css
    return environment.get_template("report.html")


def _in_css(text: str) -> str:
    """The text as it may stand inside a quoted string of a style sheet, where HTML's escapes mean nothing."""
    return "".join(each if each.isalnum() else f"\\{ord(each):06x} " for each in printable(text))


def _verdict(messages: Sequence[Message], any_calls: bool) -> tuple[Level, str]:
    counts = Counter(message.level for message in messages)
    words = [
        f"{count} {level}{'s' if count > 1 else ''}." for level in LEVELS[:2] if (count := counts[level])
    ]
    if counts["held"]:
        words.append("Some calls were not calculated.")
    if words:
        return worst(messages), " ".join(words)
    return (
        ("ok", "No errors and no warnings.") if any_calls else ("held", "No betasheet function was called.")
    )


def _section(
    subject: Subject,
    analysis: ReportedProblem,
    everything: Sequence[ReportedProblem],
    fitted: Mapping[Cell, int],
    illustrated: bool,
) -> Section:
    parts = [
        attempted_part(heading, make)
        for heading, make in _parts(subject, analysis, everything, fitted, illustrated)
    ]
    return Section(
        ", ".join(filter(None, [_title(subject, analysis), stage(analysis, everything)])),
        "" if analysis.call.function.name == POINTS else criterion(analysis),
        list(_headlines(subject, analysis)),
        messages_of(analysis.results),
        parts,
    )


def _without_repeats(sections: Sequence[Section], start: int) -> Iterator[Section]:
    """The sections, with each table of inputs that an earlier one has made a reference to that one."""
    first: dict[str, int] = {}

    def once(table: ReportTable, number: int) -> ReportTable:
        at = first.setdefault(repr(table), number) if table.caption and not table.in_appendix else number
        return table if at == number else ReportTable((), (), "", f"{table.caption}: as in section {at}.")

    for number, section in enumerate(sections, start):
        parts = [
            replace(part, tables=[once(table, number) for table in part.tables])
            if part.heading in ("Inputs", sources.HEADING, "Limit state")
            else part
            for part in section.parts
        ]
        yield replace(section, parts=parts)


def _title(subject: Subject, analysis: ReportedProblem) -> str:
    sources = analysis.model.limit_states.sources if analysis.model else ()
    if len(sources) == 1:
        name = source_name(subject, sources[0])
        return name if sources[0].cell else shortened(f"g = {name}", _LONGEST_TITLE)
    names = [subject.short_name(each.cell) if each.cell else "" for each in sources]
    if names and all(names) and len(set(names)) == len(names):
        return f"System: {wording.first_few(names, _MOST_NAMED, '; ')}"
    arguments = analysis.call.arguments
    given = arguments.get("g") or arguments.get("results") or arguments["variables"]
    kind = "External runs" if analysis.is_external else "System" if analysis.model else "Limit state"
    return (
        f"{kind}, {subject.place(given)}"
        if isinstance(given, Area)
        else f"{kind} in {analysis.runs[0].cells}"
    )


def _headlines(subject: Subject, analysis: ReportedProblem) -> Iterator[Headline]:
    yield from map(headline, analysis.direct)
    yield from (trials.design_headline(subject, analysis, run) for run in analysis.by(DESIGN))
    yield from (trials.sweep_headline(subject, analysis, run) for run in analysis.by(SWEEP))
    if not analysis.direct:
        yield from (Headline(POINTS, run.level, text="Runs to make") for run in analysis.by(POINTS))


def _parts(
    subject: Subject,
    analysis: ReportedProblem,
    everything: Sequence[ReportedProblem],
    fitted: Mapping[Cell, int],
    illustrated: bool,
) -> Iterator[tuple[str, Callable[[], Part]]]:
    yield "Inputs", partial(inputs, subject, analysis)
    yield sources.HEADING, partial(sources.sources, subject, analysis, fitted)
    if analysis.is_external:
        yield "Runs", partial(external_runs, analysis)
    else:
        yield "Limit state", partial(limit_state, subject, analysis)
        if analysis.by(POINTS):
            yield "Runs", partial(external_runs, analysis)
    if analysis.direct:
        yield "Results", partial(results, subject, analysis, everything)
        yield updating.HEADING, partial(updating.updating, analysis)
    designs = [("Design", partial(trials.design, subject, analysis, run)) for run in analysis.by(DESIGN)]
    # Figures follow what they show: the results, or without any, the first design.
    before = 0 if analysis.direct else 1
    yield from designs[:before]
    if not illustrated:
        yield "Figures", partial(Part, "Figures", [f"Only the first {_MOST_ILLUSTRATED} analyses have them."])
    elif analysis.direct or designs:
        yield "Figures", partial(figures, subject, analysis)
    yield from designs[before:]
    yield from (("Sweep", partial(trials.sweep, subject, analysis, run)) for run in analysis.by(SWEEP))
