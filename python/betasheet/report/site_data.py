"""The sections on site data: each set of tests that REL_FIT reads, with the variables that it gives."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

from betasheet.methods.site.fit import SiteFit, fit_ground
from betasheet.methods.site.inputs import FitRequest, GroundModel
from betasheet.reliability.site.fit_function import read_fit
from betasheet.reliability.site.tests_table import TestsTable
from betasheet.report import wording
from betasheet.report.cases import FunctionCase, cases_of
from betasheet.report.figures.site import site_figures
from betasheet.report.gather import messages_of, options_of
from betasheet.report.outputs import array_table
from betasheet.report.parts import Headline, Part, ReportTable, Section, attempted_part
from betasheet.report.subject import Subject
from betasheet.sheet.answer import shortened
from betasheet.sheet.output import Format
from betasheet.sheet.solves import solved
from betasheet.workbook.summary import CallResult

_MOST_DRAWN, _MOST_TESTS, _MOST_PAIRS, _MOST_NAMED = 4, 200, 40, 3
_LONGEST_NAME = 40
_THETA = {
    "given": "is {:.3g}, as given",
    "estimated": "is {:.3g}, as estimated from the tests",
    "cautious": "is assumed to be {:.3g}",
}


def is_fit(result: CallResult) -> bool:
    """Whether a call is of REL_FIT, and its arguments are known."""
    return result.function == "REL_FIT" and result.call is not None


def by_tests(results: Iterable[CallResult]) -> list[list[CallResult]]:
    """The calls of REL_FIT, grouped by the tests that they read."""
    same: defaultdict[Hashable, list[CallResult]] = defaultdict(list)
    for result in filter(is_fit, results):
        assert result.call
        same[repr([result.call.arguments[name] for name in ("values", "depths")])].append(result)
    return list(same.values())


def site_section(subject: Subject, calls: Sequence[CallResult]) -> Section:
    """The section on one set of tests, with a part for each way in which it is fitted."""
    cases = cases_of(calls)
    fitted = [(case, fit) for case in cases if (fit := _fit_of(case))]
    names = list(dict.fromkeys(name for case, fit in fitted for name in _names(subject, case, fit)))
    parts = [
        attempted_part("Fit", partial(_part, subject, case, fit, is_first=not at, is_drawn=at < _MOST_DRAWN))
        for at, (case, fit) in enumerate(fitted)
    ]
    lines = [Headline(f"REL_FIT in {case.cells}", case.level, text=_outcome(subject, case)) for case in cases]
    title = f"Site data: {wording.first_few(names, _MOST_NAMED)}" if names else "Site data"
    return Section(title, "", lines, messages_of(calls), parts or [Part("", ["The tests gave no fit."])])


def _names(subject: Subject, case: FunctionCase, fit: SiteFit) -> list[str]:
    """What the report calls a fit's variables. The tests' header stands in for the default name, x."""
    assert case.call
    table, _, _, wanted = read_fit(case.call)
    first = table.values.lines.cell(table.lines[0], 0)
    if first is None or wanted.name != FitRequest.name or options_of(case.call).get("name"):
        return list(fit.names)
    header = (subject.labels.beside if table.values.lines.across else subject.labels.above)(first)
    if header in ("", wanted.name):
        return list(fit.names)
    # A table that the call gives has the default name, and so has any analysis that reads that table.
    is_passed_on = any(value.keyword in ("variables", "pairs") for value in case.values)
    header = shortened(header, _LONGEST_NAME)
    return [
        name
        if name.partition("_")[0] != wanted.name
        else f"{header}, as {name}"
        if is_passed_on or name != wanted.name
        else header
        for name in fit.names
    ]


def _fit_of(case: FunctionCase) -> SiteFit | None:
    found = (result.findings.result for result in case.results if result.findings)
    return next((each for each in found if isinstance(each, SiteFit)), None)


def _outcome(subject: Subject, case: FunctionCase) -> str:
    if (fit := _fit_of(case)) is None:
        return "No result"
    rows = zip(_names(subject, case, fit), fit.mean, fit.sd, strict=True)
    return wording.first_few(
        [f"{name}: mean {mean:.4g}, SD {sd:.3g}" for name, mean, sd in rows], _MOST_NAMED, "; "
    )


def _part(subject: Subject, case: FunctionCase, fit: SiteFit, *, is_first: bool, is_drawn: bool) -> Part:
    assert case.call
    table, _, model, wanted = read_fit(case.call)
    ground = solved(fit_ground, table.tests, model)
    named = replace(fit, names=tuple(_names(subject, case, fit)))
    tables = [_variables(table, wanted, named), *_correlation(named)]
    tables += [array_table(value) for value in case.values if value.keyword == "ranking"]
    if is_first:
        tables += _tests(table)
    figures = site_figures(table, ground, wanted, fit) if is_drawn else []
    words = [*_tests_in_words(case, table), *_model_in_words(model, wanted, fit, ground.scale.how)]
    return Part(f"Fit in {case.cells}", [" ".join(words), " ".join(case.notes)], tables, figures)


def _unit(table: TestsTable) -> str:
    """The tests' unit in their heading's own spelling, or an empty text."""
    headings, unit = " ".join(text for text, _ in table.values.headings), table.values.unit
    spelt = re.findall(re.escape(unit[0].text), unicodedata.normalize("NFKC", headings), re.I) if unit else []
    return spelt[-1] if spelt else ""


def _tests_in_words(case: FunctionCase, table: TestsTable) -> Iterator[str]:
    tests = table.tests
    borings = f" in {wording.counted(len(set(tests.borings)), 'boring')}" if tests.borings else ""
    place = f", from {case.place('values')}," if case.place("values") else ""
    span = f"{wording.given(min(tests.values))} to {wording.given(max(tests.values))} {_unit(table)}".strip()
    yield f"The {wording.counted(len(tests.values), 'test')}{borings}{place} range from {span}."
    yield "The appendix lists them." if len(tests.values) <= _MOST_TESTS else "They are left in the workbook."


def _model_in_words(model: GroundModel, wanted: FitRequest, fit: SiteFit, how: str) -> Iterator[str]:
    """Every assumption of the fit, as a checker must agree to each. `how` is how theta was found."""
    subject, (intercept, gradient) = "Their logarithms are" if model.lognormal else "They are", fit.trend
    trend = f"the trend {intercept:.4g} {'−' if gradient < 0 else '+'} {abs(gradient):.4g} z"
    trend += ", for a depth or level z"
    yield f"{subject} taken as normal about {trend if model.degree else 'a constant mean'}."
    if math.isfinite(fit.theta):
        theta = _THETA[how].format(fit.theta)
        yield f"The scale of fluctuation θ, the distance over which the ground is alike, {theta}."
    if model.cov:
        yield f"Their COV is given as {model.cov:g}."
    if model.measurement:
        yield f"A test's own error, with a COV of {model.measurement:g}, is taken out of the scatter."
    if wanted.transformation:
        yield f"A bias that all share adds a COV of {wanted.transformation:g}."
    else:
        yield "Nothing is added for a bias of the method of testing."
    for count, what in ((wanted.more_tests, "tests"), (wanted.more_borings, "borings")):
        if count:
            yield f"This is a forecast, with {count:g} more {what} that have not been made."


def _variables(table: TestsTable, wanted: FitRequest, fit: SiteFit) -> ReportTable:
    unit = f" ({_unit(table)})" if _unit(table) else ""
    spans = [
        f"at {top:g}" if top == bottom else f"mean from {top:g} to {bottom:g}"
        for _, top, bottom in wanted.layers
    ] or ["mean of a large volume" if wanted.of_mean else "at a point"]
    rows = [
        [
            name,
            spans[at],
            *(wording.result(float(each[at])) for each in (fit.mean, fit.sd, fit.characteristic)),
            "∞" if math.isinf(fit.freedom[at]) else Format.RATIO.show(float(fit.freedom[at])),
            *(f"{share:.0%}" for share in fit.parts[at]),
        ]
        for at, name in enumerate(fit.names)
    ]
    header = ("Variable", "Stands for", f"Mean{unit}", "SD", "Characteristic", "ν")
    note = (
        f"The characteristic value is the {100 * wanted.fractile:g}% fractile. "
        "ν is the degrees of freedom of Student's tail, which the SD does not include. "
        "The last three columns are shares of the variance."
    )
    return ReportTable((*header, "Spatial", "Statistical", "Transformation"), rows, "ttnnnnnnn", note=note)


def _correlation(fit: SiteFit) -> Iterator[ReportTable]:
    pairs = combinations(range(len(fit.names)), 2)
    if rows := [[fit.names[a], fit.names[b], f"{fit.correlation[a, b]:z.3f}"] for a, b in pairs]:
        header = ("Variable", "With", "Correlation")
        yield ReportTable(header, wording.cut(rows, _MOST_PAIRS), "ttn", folded=True)


def _tests(table: TestsTable) -> Iterator[ReportTable]:
    """The tests as they were read, for the appendix."""
    tests = table.tests
    if len(tests.values) > _MOST_TESTS:
        return
    columns = [("Read from", "a", [table.values.where(line) for line in table.lines])]
    if labels := table.boring_labels():
        columns.append(("Boring", "t", labels))
    if tests.depths:
        columns.append(("Depth", "n", [*map(wording.given, tests.depths)]))
    columns.append(("Value", "n", [*map(wording.given, tests.values)]))
    header, styles, entries = zip(*columns, strict=True)
    rows = list(zip(*entries, strict=True))
    yield ReportTable(header, rows, "".join(styles), "Tests", folded=True, in_appendix=True)
