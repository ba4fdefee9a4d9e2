"""The limit state about the design point: with Low's ellipse, or against the only variable."""

from typing import TYPE_CHECKING

import numpy as np

from betasheet.methods.form import FormResult
from betasheet.methods.problem import Problem
from betasheet.probability import Floats, Normal
from betasheet.report import wording
from betasheet.report.figures.canvas import BLUE, GREY, LARGE, ORANGE, PALE_RED, RED, drawn, label
from betasheet.report.figures.dispersion import Dispersion
from betasheet.report.parts import Figure
from betasheet.sheet.output import Format

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GRID, _COARSE_GRID = 141, 41
_PADDING = 0.18
_MOST_HELD = 10


def low_ellipse(problem: Problem, result: FormResult, *, nested: bool) -> Figure:
    """Low's ellipse and the limit state, in the plane of the two variables that matter most.

    `nested` says that g has solve or search rows. It is then slow, and is drawn from a coarser grid.
    """
    plane = Dispersion.of(problem.joint, result)
    ring, unit = plane.ring(plane.radius), plane.ring(1.0)
    exact, design = plane.exact(ring), result.x[list(plane.rows)]
    normal = all(isinstance(each, Normal) for each in plane.marginals)
    seen = np.hstack([exact, plane.exact(unit), plane.equivalent(ring)])
    low, high = seen.min(axis=1), seen.max(axis=1)
    low, high = low - _PADDING * (high - low), high + _PADDING * (high - low)
    across, up, margin = margins(problem, result, plane, low, high, _COARSE_GRID if nested else _GRID)
    undefined = np.isnan(margin)

    def paint(axes: "Axes") -> None:
        known = np.ma.masked_invalid(margin)
        if known.count() and known.min() < 0:
            axes.contourf(across, up, known, [1.01 * known.min(), 0], colors=[PALE_RED])
        axes.contour(across, up, known, [0], colors=[RED], linewidths=1.6, linestyles="solid")
        axes.plot([], [], color=RED, linewidth=1.6, label="Limit state")
        axes.fill([], [], color=PALE_RED, label="Failure")
        if undefined.any():
            axes.contourf(across, up, undefined, [0.5, 1.5], colors=["#dddddd"])
            axes.fill([], [], color="#dddddd", label="g is undefined")
        axes.plot(*exact, color=BLUE, linewidth=1.6, label=f"β ellipse, β = {Format.INDEX.show(result.beta)}")
        if not normal:
            axes.plot(*plane.equivalent(ring), "--", color=ORANGE, label="Of equivalent normals")
        axes.plot(*plane.exact(unit), ":", color=GREY, linewidth=1, label="One-SD ellipse")
        axes.plot(*plane.exact(plane.centre[:, None]), "+", color=GREY, label="Centre")
        axes.plot(*design, "o", color="black", markersize=5, label="Design point")
        first, second = (label(result.names[row]) for row in plane.rows)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel=first, ylabel=second)
        axes.figure.legend(loc="outside lower center", ncols=3, columnspacing=1, fontsize=7)

    return Figure(_caption(problem, result, plane, normal, nested), drawn(paint, LARGE, 2.9))


def margins(
    problem: Problem, result: FormResult, plane: Dispersion, low: Floats, high: Floats, count: int
) -> tuple[Floats, Floats, Floats]:
    """A grid of the two variables and the margin on it, with the other variables at the design point.

    It covers as much of the window from `low` to `high` as the two can reach.
    """
    ends = plane.exact(np.array([[-np.inf, np.inf]] * 2).clip(-30, 30))
    lines = np.linspace(np.maximum(low, ends[:, 0]), np.minimum(high, ends[:, 1]), count).T
    across, up = np.meshgrid(*lines)
    x = np.repeat(result.x[:, None], across.size, axis=1)
    x[list(plane.rows)] = across.ravel(), up.ravel()
    margin = (problem.g(x) - problem.limit) * (1 if problem.fail == "below" else -1)
    return across, up, margin.reshape(across.shape)


def _caption(problem: Problem, result: FormResult, plane: Dispersion, normal: bool, nested: bool) -> str:
    first, second = (result.names[row] for row in plane.rows)
    words = [
        f"Low's dispersion ellipse for {first} and {second}, touching the limit state at the design point."
    ]
    held = [
        f"{result.names[row]}\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{wording.result(float(result.x[row]))}"
        for row in sorted(problem.joint.random_rows)
        if row not in plane.rows
    ]
    if held:
        words.append(
            f"Held at the design point: {wording.first_few(held, _MOST_HELD)}. So this is a section of the β "
            f"ellipsoid, {plane.radius:.3f} times the one-SD ellipse. Both are conditional on those values."
        )
    if not normal:
        words.append(
            "The solid curve is an ellipse in standard normal values, which the distributions bend in these "
            "units. The dashed one is Low's, of the equivalent normals, and holds only near the design point."
        )
    if nested:
        words.append("Solve and search rows are worked out afresh at each point.")
    if result.beta < 0:
        words.append("β is negative: the ellipse lies on the side that fails.")
    return " ".join(words)


def against_variable(problem: Problem, result: FormResult) -> Figure:
    """A plot of g against the only random variable."""
    reach = max(3.0, abs(result.beta) + 1)
    x = problem.joint.from_standard(np.linspace(-reach, reach, _GRID)[None])
    (row,) = problem.joint.random_rows

    def paint(axes: "Axes") -> None:
        axes.plot(x[row], problem.g(x), color=BLUE, label="g")
        axes.axhline(problem.limit, color=RED, label="Limit")
        axes.plot(result.x[row], problem.limit, "o", color="black", markersize=5, label="Design point")
        axes.set(xlabel=label(result.names[row]), ylabel="g")
        axes.legend()

    caption = f"With one random variable there is no ellipse. This is g against {result.names[row]}."
    return Figure(caption, drawn(paint, LARGE, 2.9))
