"""Sensitivities, the distribution of g, and sweeps."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from betasheet.errors import NoSolution
from betasheet.formula.scalars import Grid, Scalar
from betasheet.methods.problem import Problem
from betasheet.probability import Floats
from betasheet.report import wording
from betasheet.report.figures.canvas import BLUE, HALF_PAGE, PALE_RED, RED, SMALL, drawn, label, lines_to_draw
from betasheet.report.parts import Figure
from betasheet.sheet.output import Format, Output

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 14
_LONGEST_BAR = 20
_BINS = 50
_TAIL = 1e-3
_FENCE = 6
"""In interquartile ranges: beyond it a heavy tail would squeeze the rest into one bin."""


def sensitivities(shares: dict[str, float], method: str) -> Figure:
    """A bar for each variable's share of the variance, the largest first."""
    leading = sorted(shares.items(), key=lambda pair: -pair[1])[:_MOST_BARS]

    def paint(axes: "Axes") -> None:
        values = [100 * share for _, share in leading]
        bars = axes.barh(range(len(values)), values, 0.6, color=BLUE)
        axes.bar_label(bars, [f"{value:z.0f}%" for value in values], padding=2, fontsize=7)
        axes.set_yticks(range(len(values)), [label(name, _LONGEST_BAR) for name, _ in leading])
        axes.spines["bottom"].set_visible(False)
        spare = max(0, 4 - len(values)) / 2 + 0.6
        axes.set(xlim=(0, 1.2 * values[0]), ylim=(len(values) - 1 + spare, -spare), xticks=[])

    caption = f"Each variable's share of the margin's variance, by {method}."
    if len(shares) > _MOST_BARS:
        caption += f" The {_MOST_BARS} largest of {len(shares)} are shown."
    return Figure(caption, drawn(paint, SMALL, max(1.0, 0.2 + 0.14 * len(leading))))


def distribution(centres: Floats, densities: Floats, limit: float, fail: str, caption: str) -> Figure:
    """A histogram of g, with the side that fails shaded."""
    step = float(centres[1] - centres[0]) if len(centres) > 1 else 1 / float(densities[0])
    edges = np.append(centres - step / 2, centres[-1] + step / 2)
    low, high = min(edges[0], limit), max(edges[-1], limit)
    low, high = low - 0.08 * (high - low), high + 0.08 * (high - low)

    def paint(axes: "Axes") -> None:
        axes.axvspan(low if fail == "below" else high, limit, color=PALE_RED, linewidth=0)
        axes.stairs(densities, edges, fill=True, color=BLUE, alpha=0.8)
        axes.axvline(limit, color=RED, linewidth=1.6)
        axes.set(xlim=(low, high), xlabel="g", ylabel="density")

    return Figure(
        f"{caption} Failure is shaded, from the limit of {wording.given(limit)}.", drawn(paint, SMALL, 1.35)
    )


def sampled_distribution(problem: Problem, samples: int) -> Figure:
    """The histogram of g, from a sample that is drawn for the figure."""
    if not problem.joint.dimension:
        raise NoSolution("Every variable is a constant.")
    points = np.random.default_rng(0).standard_normal((problem.joint.dimension, samples))
    g = problem.g(problem.joint.from_standard(points))
    g = g[np.isfinite(g)]
    if len(g) < 2 or g.min() == g.max():
        raise NoSolution("g does not vary over a sample, or is no number there.")
    low, lower, upper, high = np.quantile(g, [_TAIL, 0.25, 0.75, 1 - _TAIL])
    if reach := _FENCE * (upper - lower):
        low, high = max(low, lower - reach), min(high, upper + reach)
    counts, edges = np.histogram(g, _BINS, (low, high))
    caption = f"The distribution of g, from {samples:,} samples drawn for this figure alone."
    if (outside := (len(g) - counts.sum()) / samples) > 3 * _TAIL:
        caption += f" {outside:.1%} of them lie beyond the bars."
    if len(g) < samples:
        caption += f" On {samples - len(g):,} of them g is undefined."
    densities = counts / np.diff(edges) / len(g)
    return distribution((edges[1:] + edges[:-1]) / 2, densities, problem.limit, problem.fail, caption)


def fitted_distribution(mean: float, sd: float, fit: str, limit: float, fail: str) -> Figure:
    """The density of the normal or lognormal distribution with this mean and SD of g."""
    g = np.linspace(mean - 4 * sd, mean + 5 * sd, 200)
    normal, slope = (g - mean) / sd, np.full_like(g, 1 / sd)
    if fit == "lognormal":
        g, spread = g[g > 0], math.sqrt(math.log1p((sd / mean) ** 2))
        normal, slope = np.log(g / mean) / spread + spread / 2, 1 / (g * spread)
    densities = slope * np.exp(-(normal**2) / 2) / math.sqrt(2 * math.pi)
    return distribution(g, densities, limit, fail, f"The {fit} distribution fitted to the mean and SD of g.")


def sweep_chart(
    names: Sequence[str], values: Sequence[Scalar], labels: Sequence[str], grid: Grid, output: Output
) -> Figure:
    """A sweep's output against the values of its first cell, with a line for each column of `grid`."""
    table = np.array(
        [
            [item if isinstance(item, float) else np.nan for item in (value, *row)]
            for value, row in zip(values, grid, strict=True)
            if isinstance(value, float)
        ]
    )
    table = table[table[:, 0].argsort()]
    if np.isnan(table[:, 1:]).all():
        raise NoSolution("No point gave a number.")
    lines = lines_to_draw(len(labels))

    def paint(axes: "Axes") -> None:
        from matplotlib.ticker import LogFormatter

        drawn_lines = [axes.plot(table[:, 0], table[:, 1 + at], ".-", linewidth=1.2)[0] for at in lines]
        if output.format is Format.PROBABILITY and np.nanmin(table[:, 1:]) > 0:
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter("{x:.3g}")
            axes.yaxis.set_minor_formatter(LogFormatter())
        axes.set(xlabel=label(names[0]), ylabel=output.heading)
        axes.grid()
        if len(labels) > 1:
            # matplotlib takes a leading underscore to mean no label.
            texts, title = [f" {label(labels[at])}" for at in lines], label("".join(names[1:]))
            axes.legend(drawn_lines, texts, title=title, loc="center left", bbox_to_anchor=(1, 0.5))

    caption = f"{output.label} against {names[0]}."
    if len(lines) < len(labels):
        caption += f" {len(lines)} of {len(labels)} lines are drawn."
    if np.isnan(table).any():
        caption += " A gap is a point with no result."
    wide = len(labels) > 4
    width, height = (2 * HALF_PAGE, 2.4) if wide else (HALF_PAGE, 1.9)
    return Figure(caption, drawn(paint, width, height), wide)
