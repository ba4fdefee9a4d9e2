"""Site data beside their fit: against depth or as a distribution, and on normal probability paper."""

import re
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from betasheet.methods.site.fit import FittedGround, SiteFit
from betasheet.methods.site.inputs import FitRequest
from betasheet.probability import Floats
from betasheet.reliability.site.number_columns import NumberColumn
from betasheet.reliability.site.tests_table import TestsTable
from betasheet.report.figures.canvas import BLUE, GREY, HALF_PAGE, ORANGE, PALE_BLUE, attempted, drawn, label
from betasheet.report.parts import Figure
from betasheet.special import normal_quantile

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Z_90 = 1.645
_MOST_POINTS, _MOST_NAMED = 300, 8
_HEIGHT = 2.7
_LEVEL = re.compile(r"(?<!ground )level|elev|\b(m?a?od|rl)\b", re.IGNORECASE)


def site_figures(table: TestsTable, ground: FittedGround, wanted: FitRequest, fit: SiteFit) -> list[Figure]:
    """The tests with their fit, and a check of its distribution."""
    first = _profile if table.depths and ground.profile.extent else _histogram
    return [
        attempted("The figure of the tests", partial(first, table, ground, wanted, fit)),
        attempted("The probability plot", partial(_probability_plot, ground)),
    ]


def _heading(column: NumberColumn | None, otherwise: str) -> str:
    texts = [text for text, _ in column.headings[-2:] if text.strip(" -–—")] if column else []
    return label(" ".join(texts) or otherwise, 40)


def _as_tested(ground: FittedGround, fitted: Floats) -> Floats:
    """Values on the scale that is fitted, in the tests' own unit."""
    return np.exp(fitted) if ground.profile.model.lognormal else fitted


def _profile(table: TestsTable, ground: FittedGround, wanted: FitRequest, fit: SiteFit) -> Figure:
    profile, (intercept, gradient) = ground.profile, ground.trend
    ends = [*profile.depths, *(end for layer in wanted.layers for end in layer[1:])]
    depths = np.linspace(min(ends), max(ends), 40)
    trend, reach = intercept + gradient * depths, _Z_90 * np.sqrt(ground.scale.used.variance)
    values, vertical = _as_tested(ground, profile.values), _heading(table.depths, "depth")
    spans = [layer[1:] for layer in wanted.layers] or [(profile.middle, profile.middle)]

    def paint(axes: "Axes") -> None:
        low, high = _as_tested(ground, trend - reach), _as_tested(ground, trend + reach)
        axes.fill_betweenx(depths, low, high, color=PALE_BLUE, linewidth=0, label="90% of tests")
        if profile.count <= _MOST_POINTS:
            axes.plot(values, profile.depths, "o", color=GREY, markersize=2.5, label="Tests")
        else:
            tops = np.flatnonzero(np.isinf(profile.gaps))
            lines = (np.insert(each, tops, np.nan) for each in (values, profile.depths))
            axes.plot(*lines, color=GREY, linewidth=0.4, label="Tests")
        axes.plot(_as_tested(ground, trend), depths, "--", color=BLUE, linewidth=1, label="Trend")
        for at, span in enumerate(spans):
            for numbers, colour, name in (
                (fit.mean, BLUE, "Mean"),
                (fit.characteristic, ORANGE, "Characteristic"),
            ):
                marker = "D" if span[0] == span[1] else "_"
                axes.plot(
                    [numbers[at]] * 2,
                    span,
                    marker=marker,
                    markersize=5,
                    color=colour,
                    label=None if at else name,
                )
            if 1 < len(spans) <= _MOST_NAMED:
                place = (fit.characteristic[at], sum(span) / 2)
                axes.annotate(
                    label(fit.names[at], 12),
                    place,
                    (-4, 0),
                    textcoords="offset points",
                    ha="right",
                    va="center",
                    fontsize=7,
                    bbox={"facecolor": "white", "linewidth": 0, "alpha": 0.8, "pad": 0.5},
                )
        axes.set(xlabel=_heading(table.values, "value"), ylabel=vertical)
        axes.margins(x=0.15)
        if not _LEVEL.search(vertical) and profile.middle > 0:
            axes.invert_yaxis()
        axes.figure.legend(loc="outside lower center", ncols=3, columnspacing=1, fontsize=7)

    caption = (
        "The tests and their trend, with each variable's mean and characteristic value where it applies."
    )
    return Figure(caption, drawn(paint, HALF_PAGE, _HEIGHT))


def _histogram(table: TestsTable, ground: FittedGround, wanted: FitRequest, fit: SiteFit) -> Figure:
    profile, sd = ground.profile, np.sqrt(ground.scale.used.variance)
    normal = np.linspace(-3.3, 3.3, 120)
    along, values = _as_tested(ground, ground.trend[0] + sd * normal), _as_tested(ground, profile.values)
    density = np.exp(-(normal**2) / 2) / np.sqrt(2 * np.pi) / sd / (along if profile.model.lognormal else 1)

    def paint(axes: "Axes") -> None:
        axes.hist(values, "sturges", density=True, color=PALE_BLUE, edgecolor="white", label="Tests")
        if profile.count <= _MOST_POINTS:
            axes.plot(values, np.zeros_like(values), "|", color="black", markersize=9, clip_on=False)
        axes.plot(along, density, color=BLUE, label="Fit")
        for at, value in enumerate(fit.characteristic):
            axes.axvline(value, color=ORANGE, label=None if at else "Characteristic")
        axes.set(xlabel=_heading(table.values, "value"), ylabel="density")
        axes.figure.legend(loc="outside lower center", ncols=3, fontsize=7)

    caption = "The tests, and the distribution of one test that is fitted to them."
    caption += " The characteristic value is that of their mean." if wanted.of_mean else ""
    return Figure(caption, drawn(paint, HALF_PAGE, _HEIGHT))


def _probability_plot(ground: FittedGround) -> Figure:
    profile, used = ground.profile, ground.scale.used
    scores = np.sort(profile.values - profile.rows @ used.coefficients) / np.sqrt(used.variance)
    expected = np.array([normal_quantile((rank + 0.5) / profile.count) for rank in range(profile.count)])
    # Of many tests, those in the tails are all kept and the middle is thinned.
    kept = np.unique(expected.searchsorted(np.linspace(expected[0], expected[-1], _MOST_POINTS)))
    kept = kept.clip(max=profile.count - 1) if profile.count > _MOST_POINTS else np.arange(profile.count)

    def paint(axes: "Axes") -> None:
        axes.axline((0, 0), slope=1, color=BLUE, linewidth=1)
        axes.plot(expected[kept], scores[kept], "o", color=GREY, markersize=2.5)
        axes.set(xlabel="expected, in SDs from the fit", ylabel="found, in SDs from the fit")
        axes.grid()

    kind = "lognormal" if profile.model.lognormal else "normal"
    caption = f"The scatter of the tests about their fit. It follows the line as far as they are {kind}."
    return Figure(caption, drawn(paint, HALF_PAGE, _HEIGHT))
