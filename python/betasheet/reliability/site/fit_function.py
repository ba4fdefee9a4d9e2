"""REL_FIT: tests or profiles in, and a variables table and its correlation out."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from betasheet.errors import InputError
from betasheet.formula.scalars import Scalar
from betasheet.methods.site.checks import Misfits, find_misfits, fit_notes, request_warnings
from betasheet.methods.site.fit import SiteFit, fit_ground, predict
from betasheet.methods.site.inputs import MOST_TESTS, RANGES, FitRequest, GroundModel, SiteTests
from betasheet.methods.site.ranking import rank_distributions
from betasheet.probability.kinds import DISTRIBUTION_KINDS
from betasheet.reliability.site.layers_table import LayersTable, read_layers
from betasheet.reliability.site.tests_table import TestsTable, read_tests
from betasheet.reliability.tables.vocabulary import Field
from betasheet.sheet.answer import Answer, Status
from betasheet.sheet.call import Call
from betasheet.sheet.declaration import STRICT, Option, Parameter
from betasheet.sheet.findings import Findings
from betasheet.sheet.function import WorksheetFunction
from betasheet.sheet.output import Column, Format, Output, columns
from betasheet.sheet.paired_blocks import paired_blocks
from betasheet.sheet.presenting import STATUS_OUTPUTS, present
from betasheet.sheet.solves import solved
from betasheet.sheet.tables.options import Choice, Number, Text

_Rows = Sequence[Sequence[Scalar]]

_HEADER = [str(each) for each in (Field.NAME, Field.DISTRIBUTION, Field.MEAN, Field.SD, Field.FREEDOM)]
_LABELS = {kind.cls: kind.label for kind in DISTRIBUTION_KINDS}
_SYMBOL = re.compile(r"\s*([^\W\d]\w{0,15}['′]?)\s*([(\[].*)?", re.DOTALL)


def _read_tests(call: Call, lognormal: bool) -> TestsTable:
    summary_ok = call.options.get("summary") == "ok"

    def read() -> TestsTable:
        if call.arguments["depths"] is None:
            return read_tests(call.required_block("values"), None, lognormal=lognormal, summary_ok=summary_ok)
        values, depths = paired_blocks(call, "values", "depths")
        return read_tests(values, depths, lognormal=lognormal, summary_ok=summary_ok)

    return call.calculation.once((read_tests, lognormal, summary_ok, call.identity("values", "depths")), read)


def _default_name(table: TestsTable) -> str:
    """The symbol that heads the values within their range, as c_u does in "c_u (kPa)", or else x."""
    heading = next((line[0] for line in table.values.lines.values[: table.lines[0]][::-1] if line[0]), None)
    symbol = _SYMBOL.fullmatch(heading) if isinstance(heading, str) else None
    return symbol[1] if symbol and (symbol[2] or not table.values.unit) else FitRequest.name


# What is cached takes the inputs alone, which are equal for equal numbers wherever they stand.
def _predicted(tests: SiteTests, model: GroundModel, wanted: FitRequest) -> SiteFit:
    return predict(solved(fit_ground, tests, model), wanted)


def _misfits(tests: SiteTests, model: GroundModel) -> Misfits:
    return find_misfits(tests, solved(fit_ground, tests, model))


def _ranking(tests: SiteTests, model: GroundModel) -> _Rows:
    ranked = rank_distributions(solved(fit_ground, tests, model))
    return [[name, score, fitted.mean, fitted.sd] for name, score, fitted in ranked]


def _variables(fit: SiteFit) -> _Rows:
    rows = zip(fit.variables.items(), fit.freedom.tolist(), strict=True)
    return [
        _HEADER,
        *(
            [name, _LABELS[type(each)], each.mean, each.sd, None if math.isinf(freedom) else freedom]
            for (name, each), freedom in rows
        ),
    ]


def _pairs(fit: SiteFit) -> _Rows:
    pairs = [*combinations(range(len(fit.names)), 2)] or [(0, 0)]
    return [[fit.names[i], fit.names[j], float(fit.correlation[i, j])] for i, j in pairs]


def read_fit(call: Call) -> tuple[TestsTable, LayersTable, GroundModel, FitRequest]:
    """A call's tests and layers, what it assumes of the ground, and what it asks for."""
    options: Mapping[str, Any] = call.options
    model = GroundModel(
        options.get("distribution") == "lognormal",
        int(options.get("trend") == "linear"),
        **{key: options[key] for key in ("theta", "measurement", "cov") if key in options},
    )
    table = _read_tests(call, model.lognormal)
    name = options.get("name") or _default_name(table)
    layers = read_layers(call.block("layers"), name, table.depths)
    if layers.layers and "of" in options:
        raise InputError("Option of applies only without layers. For a point, give a layer two equal depths.")
    own = ("transformation", "fractile", "more_tests", "more_borings")
    wanted = FitRequest(
        layers.layers,
        options.get("of") == "mean",
        name,
        **{key: options[key] for key in own if key in options},
    )
    return table, layers, model, wanted


def _answer(call: Call) -> Answer:
    table, layers, model, wanted = read_fit(call)
    tests = table.tests
    ground, fit = solved(fit_ground, tests, model), solved(_predicted, tests, model, wanted)

    def warnings() -> Iterator[str]:
        yield from solved(_misfits, tests, model).warnings(table.name_tests)
        yield from request_warnings(ground, wanted, fit)

    findings = Findings(
        {"count": len(tests.values), "equivalent": ground.equivalent},
        by_variable={"mean": fit.mean, "sd": fit.sd, "characteristic": fit.characteristic},
        warnings=lambda: [*warnings()],
        notes=tuple(fit_notes(ground, wanted, fit)),
        grids={
            "variables": lambda: _variables(fit),
            "correlation": fit.correlation.tolist,
            "pairs": lambda: _pairs(fit),
            "trend": lambda: [fit.trend],
            "theta": lambda: [[fit.theta]],
            "theta_interval": lambda: [fit.theta_interval],
            "parts": fit.parts.tolist,
            "ranking": lambda: solved(_ranking, tests, model),
        },
        grids_in_table=("trend",) if math.isinf(fit.theta) else ("trend", "theta", "theta_interval"),
        names=fit.names,
        row_labels={"parts": fit.names, "correlation": fit.names},
        columns={"correlation": columns(*fit.names)},
        result=fit,
    )
    return present(call, findings, Status("", (*table.warnings, *layers.warnings), table.notes))


def _number(key: str, help: str) -> Option:
    return Option(Number(*RANGES[key]), help)


REL_FIT = WorksheetFunction(
    "REL_FIT",
    "Variables, their correlation and their characteristic values, from the results of tests or soundings.",
    (
        Parameter("values", f"A column of up to {MOST_TESTS:,} test results. It may have a header."),
        Parameter(
            "depths", "Each test's depth, or its boring's label and its depth. Left out, independent.", True
        ),
        Parameter(
            "layers", "A row for each interval that g averages over: an optional name, from, to.", True
        ),
        Parameter(
            "output", 'One result, such as "variables", "correlation" or "status". Left out, a table.', True
        ),
        Parameter("options", 'Text such as "trend=linear; theta=2", or a range of keys and values.', True),
    ),
    _answer,
    details=(
        "The values, or their logarithms, are taken as a trend, a stationary field with the correlation "
        "`exp(-2 r / theta)`, and each test's own error. They are fitted by generalised least squares. "
        "Borings are independent, and the works are away from them.",
    ),
    outputs={
        "variables": Output(
            "variables",
            "A whole variables table with its header, ready to pass on. It keeps Student's tail.",
            columns=[
                *columns(*_HEADER[:2], format=Format.TEXT),
                *columns(*_HEADER[2:4]),
                Column(_HEADER[4], Format.RATIO),
            ],
            has_header_row=True,
        ),
        "correlation": Output("correlation", "The matrix between the layers, ready to pass on."),
        "pairs": Output(
            "correlations",
            "The same as a list of two names and a number, which suits a table that has other variables too.",
            columns=[*columns("variable", "with", format=Format.TEXT), Column("correlation")],
        ),
        "mean": Output("mean", "Each layer's mean, as a column."),
        "sd": Output(
            "SD", "Each layer's SD, as a column. It lacks Student's tail, so pass `variables` to an analysis."
        ),
        "characteristic": Output(
            "characteristic value", "Each layer's predictive fractile, as a column: 5% by default."
        ),
        "parts": Output(
            "shares of the variance",
            "A row for each layer: the spatial, statistical and transformation shares of its variance.",
            columns=columns("spatial", "statistical", "transformation", format=Format.RATIO),
        ),
        "trend": Output(
            "trend",
            "The intercept and the gradient, side by side. For a lognormal, those of the logarithm.",
            columns=columns("intercept", "gradient"),
        ),
        "theta": Output("θ", "The scale of fluctuation that was used, in the depths' unit."),
        "theta_interval": Output(
            "90% interval of θ",
            "Its 90% limits, side by side. Where the tests set none, they are 0 and an error value.",
            Format.RATIO,
            columns=columns("lower", "upper", format=Format.RATIO),
            is_interval=True,
        ),
        "ranking": Output(
            "ranking of distributions",
            "A row for each distribution, best first: its name, its score behind the best (under 2 is as "
            "good), and its fitted mean and SD.",
            columns=[
                Column("distribution", Format.TEXT),
                Column("score", Format.RATIO),
                *columns("mean", "SD"),
            ],
        ),
        "count": Output("tests", "How many tests were read.", Format.COUNT),
        "equivalent": Output(
            "equivalent independent tests",
            "How many independent tests would fix the mean as well.",
            Format.RATIO,
        ),
        **STATUS_OUTPUTS,
    },
    options={
        "distribution": Option(Choice("normal", "lognormal"), "Of the values: normal by default."),
        "trend": Option(Choice("none", "linear"), "With depth: none by default."),
        "theta": _number("theta", "The scale of fluctuation. Left out, it is estimated."),
        "of": Option(
            Choice("point", "mean"),
            "Without layers: the value at a point (default), or a large volume's mean.",
        ),
        "measurement": _number(
            "measurement", "The COV of a test's own error, which is taken out of the scatter."
        ),
        "transformation": _number(
            "transformation", "The COV of a bias that all layers share, as of a cone factor."
        ),
        "cov": _number("cov", "The COV of the tests, known beforehand, in place of the sample's."),
        "fractile": _number("fractile", "Of the characteristic value: 0.05 by default."),
        "name": Option(
            Text(), "The variable's name where no layer gives one: by default the values' header."
        ),
        "more_tests": _number(
            "more_tests", "For a forecast: so many further independent tests, with like results."
        ),
        "more_borings": _number(
            "more_borings", "For a forecast: so many further borings like those that were made."
        ),
        "strict": STRICT,
        "summary": Option(Choice("warn", "ok"), "Whether to warn of a test that looks like a typed mean."),
    },
)
