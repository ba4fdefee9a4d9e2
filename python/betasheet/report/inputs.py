"""An analysis's variables and their correlation, as they were read."""

import math
from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import combinations

from betasheet.errors import BetasheetError
from betasheet.formula.address import Area, Cell
from betasheet.formula.scalars import as_text
from betasheet.probability import Distribution, JointDistribution, Lognormal, Truncated
from betasheet.probability.extremes import Extreme
from betasheet.probability.kinds import DISTRIBUTION_KINDS
from betasheet.reliability.tables.correlation import read_joint
from betasheet.reliability.tables.variables import (
    ObservedRow,
    SolveRow,
    VariableRow,
    VariablesTable,
    read_variables,
)
from betasheet.report import wording
from betasheet.report.gather import ReportedProblem, options_of
from betasheet.report.parts import Part, ReportTable
from betasheet.report.subject import Subject
from betasheet.report.units import is_unit_heading, unit_of

_MEASURES = {
    "normal": "of the underlying standard normals, as in Low's method",
    "pearson": "of the variables themselves (Pearson), converted by Nataf's method",
    "spearman": "of the ranks (Spearman), converted to that of the underlying standard normals",
}
_OWN_MOMENTS = {
    Truncated: "Mean and SD are those of the distribution after truncation.",
    Extreme: "For the largest or smallest of several values, Mean and SD are those of that extreme.",
}
_SYMBOLS = {
    "λ": "λ and ζ are the mean and SD of the variable's natural logarithm.",
    "ν": "ν is the degrees of freedom of Student's t: the fewer, the longer its tails.",
}
_PARAMETERS = {"sd": "SD", "freedom": "ν"}
_MOST_PAIRS = 120


def inputs(subject: Subject, analysis: ReportedProblem) -> Part:
    """The part "Inputs": the tables of variables and correlation, or why they cannot be read."""
    call = analysis.call
    try:
        from_risk = analysis.model if call.arguments["variables"] is None else None
        table = from_risk.table if from_risk else read_variables(call.required_block("variables"))
    except BetasheetError as error:
        return Part("Inputs", [f"The variables cannot be read. {error}"])
    tables = [_variables(subject, analysis, replace(table, rows=tuple(table.inputs)))] if table.inputs else []
    if table.observed:
        tables.append(_observed(subject, analysis, table))
    places = [
        [
            wording.counted(len(table.rows), "row"),
            ", ".join(f"{row.name} in {row.where}" for row in table.rows),
        ]
    ]
    tables.append(ReportTable(("Table", "Rows"), places, "tw", "Variables", in_appendix=True))
    try:
        joint = (
            from_risk.problem.joint
            if from_risk
            else read_joint(table, call.block("correlation"), options_of(call).get("correlation", "normal"))
        )
    except BetasheetError as error:
        return Part("Inputs", [f"The correlation cannot be read. {error}"], tables)
    if joint.correlation is None:
        before = " before the evidence" if table.observed else ""
        return Part(
            "Inputs", [f"The variables are independent{before}."] if joint.dimension > 1 else [], tables
        )
    return Part("Inputs", (), [*tables, _correlation(analysis, joint)])


def _units(subject: Subject, analysis: ReportedProblem, table: VariablesTable) -> dict[str, str]:
    """Each variable's unit: from a column headed Unit, in the table or on its right, or else its mean's."""
    area, start, stored = analysis.call.arguments["variables"], table.start, subject.book.stored
    if start and isinstance(area, Area):
        for column in range(area.left, area.right + 2):
            if is_unit_heading(subject, Cell(area.sheet, start.row - 1, column)):
                cells = {row.name: Cell(area.sheet, start.row + row.position, column) for row in table.rows}
                return {name: as_text(stored.get(cell)) for name, cell in cells.items()}
    return {row.name: unit_of(subject, row.mean_cell, is_mean=True) for row in table.rows}


def _variables(subject: Subject, analysis: ReportedProblem, table: VariablesTable) -> ReportTable:
    ties = analysis.model.limit_states.ties if analysis.model else {}
    unit = _units(subject, analysis, table)
    parameters = [", ".join(_parameters(analysis, row)) for row in table.rows]
    columns = [
        ("Variable", "t", [row.name for row in table.rows]),
        ("Unit", "t", [unit.get(row.name, "") for row in table.rows]),
        (
            "Distribution",
            "t",
            [_kind(row.role) if isinstance(row.role, Distribution) else row.role.kind for row in table.rows],
        ),
        *zip(("Mean", "SD", "COV"), "nnn", zip(*map(_moments, table.rows), strict=True), strict=True),
        ("Characteristic", "n", [_characteristic(row) for row in table.rows]),
        ("Parameters", "t", parameters),
        ("Stands in for", "a", [str(ties[row.name].cell) if row.name in ties else "" for row in table.rows]),
    ]
    header, styles, entries = zip(*(column for column in columns if any(column[2])), strict=True)
    notes = [note for kind, note in _OWN_MOMENTS.items() if any(isinstance(r.role, kind) for r in table.rows)]
    notes += [note for symbol, note in _SYMBOLS.items() if any(f"{symbol} " in each for each in parameters)]
    return ReportTable(
        header,
        list(zip(*entries, strict=True)),
        "".join(styles),
        f"Variables{_origin(analysis, 'variables')}",
        " ".join(notes),
    )


def _observed(subject: Subject, analysis: ReportedProblem, table: VariablesTable) -> ReportTable:
    observed = analysis.model and analysis.model.observed
    cells = {source.name: source.shown for source in observed.sources} if observed else {}
    unit, rows = _units(subject, analysis, table), []
    for row in table.rows:
        if isinstance(row.role, ObservedRow):
            cell = cells.get(row.name) or row.link_cell
            formula = cell and subject.book.filled.get(cell)
            predicted = row.role.text or (wording.formula(formula.text) if formula else "")
            seen = f"{_seen(row.role)} {unit.get(row.name, '')}".rstrip()
            rows.append([row.name, seen, str(cell or ""), predicted])
    header = ("Observation", "What was seen", "Predicted in", "Formula")
    note = "The errors of readings are taken to be normal and independent."
    has_readings = any(isinstance(row.role, ObservedRow) and row.role.sd for row in table.rows)
    return ReportTable(
        header, rows, "tlaf", f"Evidence{_origin(analysis, 'variables')}", note if has_readings else ""
    )


def _seen(row: ObservedRow) -> str:
    if row.mean is not None:
        return f"{wording.given(row.mean)} with an SD of {wording.given(row.sd)}"
    ends = (("at least", row.min), ("at most", row.max))
    return " and ".join(f"{words} {wording.given(end)}" for words, end in ends if math.isfinite(end))


def _characteristic(row: VariableRow) -> str:
    return wording.given(row.characteristic) if isinstance(row.characteristic, float) else ""


def _kind(distribution: Distribution) -> str:
    if isinstance(distribution, Extreme):
        return f"{distribution.word} of {distribution.count:g}, each {_kind(distribution.base)}"
    if isinstance(distribution, Truncated):
        return f"truncated {_kind(distribution.base)}"
    kinds = (kind.name for kind in DISTRIBUTION_KINDS if isinstance(distribution, kind.cls))
    return next(kinds, "constant")


def _moments(row: VariableRow) -> tuple[str, str, str]:
    role = row.role
    if not isinstance(role, Distribution):
        return "", "", ""
    if role.is_constant:
        return wording.given(float(role.mean)), "", ""
    cov = f"{role.sd / abs(role.mean):.3g}" if role.mean else ""
    return wording.given(float(role.mean)), wording.given(float(role.sd)), cov


def _parameters(analysis: ReportedProblem, row: VariableRow) -> Iterator[str]:
    role = row.role
    if not isinstance(role, Distribution):
        yield f"between {wording.given(role.min)} and {wording.given(role.max)}"
        residuals = analysis.model.limit_states.residuals if analysis.model else {}
        solved = f"makes {residuals.get(row.name, 'its residual')} zero"
        yield solved if isinstance(role, SolveRow) else "takes the value that is worst for g"
    elif isinstance(role, Truncated | Extreme):
        yield from _numbers(role, ())
    elif isinstance(role, Lognormal):
        yield f"λ {role.log_mean:.5g}, ζ {role.log_sd:.5g}"
    else:
        yield from _numbers(role, ("mean", "sd", "value"))


def _numbers(distribution: Distribution, leaving_out: tuple[str, ...]) -> Iterator[str]:
    if isinstance(distribution, Truncated | Extreme):
        yield from _numbers(distribution.base, leaving_out)
        if isinstance(distribution, Truncated):
            ends = (("below", distribution.min), ("above", distribution.max))
            yield from (f"cut {side} {wording.given(end)}" for side, end in ends if end is not None)
        return
    for field in fields(distribution):  # type: ignore[arg-type]  # every distribution is a dataclass
        if field.name not in leaving_out:
            name = _PARAMETERS.get(field.name, field.name.replace("_", " "))
            yield f"{name} {wording.given(getattr(distribution, field.name))}"


def _correlation(analysis: ReportedProblem, joint: JointDistribution) -> ReportTable:
    assert joint.correlation
    converted, normal = joint.measure != "normal", joint.normal_correlation
    rows = [
        [
            joint.names[a],
            joint.names[b],
            wording.given(entry),
            *([f"{normal[a, b]:.4f}"] if converted else []),
        ]
        for a, b in combinations(range(len(joint.names)), 2)
        if (entry := joint.correlation[a][b])
    ]
    note = f"The correlation is that {_MEASURES[joint.measure]}. Other pairs are independent."
    if analysis.by("REL_FOSM", "REL_PEM") or analysis.is_external:
        note += " FOSM and point estimates use the entries as given."
    return ReportTable(
        ["Variable", "With", "Correlation", *(["Of the normals"] if converted else [])],
        wording.cut(rows, _MOST_PAIRS),
        "ttnn" if converted else "ttn",
        f"Correlation{_origin(analysis, 'correlation')}",
        note,
    )


def _origin(analysis: ReportedProblem, argument: str) -> str:
    given = analysis.call.arguments[argument]
    if given is None:
        return ", from @RISK's functions"
    return f", from {given}" if isinstance(given, Area) else ", from an array in the call"
