"""The figures of the simulations and studies, drawn from their outputs."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from betasheet.errors import NoSolution
from betasheet.probability import Floats
from betasheet.report.figures.canvas import (
    BLUE,
    GREY,
    HALF_PAGE,
    ORANGE,
    RED,
    attempted,
    drawn,
    drawn_panels,
    lines_to_draw,
)
from betasheet.report.parts import Figure
from betasheet.sheet.call import Call
from betasheet.sheet.findings import Findings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEIGHT = 2.2


def study_figures(call: Call, findings: Findings) -> list[Figure]:
    """The figures of one solve of a function, which for most functions are none."""
    return [
        attempted("A figure", partial(draw, call, findings)) for draw in _FIGURES.get(call.function.name, ())
    ]


def _numbers(findings: Findings, keyword: str) -> Floats:
    rows = findings.cells(keyword)
    numbers = np.array([[item if isinstance(item, float) else np.nan for item in row] for row in rows])
    if np.isnan(numbers).all():
        raise NoSolution(f"The output {keyword} has no numbers.")
    return numbers


def _posterior_of_cores(call: Call, findings: Findings) -> Figure:
    symbols = {"mu": "μ", "sigma": "σ", "theta": "θ"}

    def paint(each: "Sequence[Axes]") -> None:
        for axes, (name, symbol) in zip(each, symbols.items(), strict=True):
            centres, densities = _numbers(findings, f"{name}_histogram").T
            axes.fill_between(centres, densities, step="mid", color=BLUE, alpha=0.8, linewidth=0)
            axes.set(xlabel=symbol, ylabel="density", ylim=(0, None))

    caption = "The site's mean μ, its SD σ and its correlation length θ, as far as the cores fix them."
    return Figure(caption, drawn_panels(paint, 3, 3, 2 * HALF_PAGE, 1.6), wide=True)


def _strength_of_columns(call: Call, findings: Findings) -> Figure:
    shares, uncertain, fixed = _numbers(findings, "distribution").T

    def paint(axes: "Axes") -> None:
        axes.plot(uncertain, shares, color=BLUE, label="With statistical uncertainty")
        axes.plot(fixed, shares, "--", color=GREY, label="At fixed statistics")
        if isinstance(limit := call.scalar("q_uck"), float):
            axes.axvline(limit, color=RED, label="q_uck")
        axes.set(xlabel="Q_u", ylabel="share of columns below", ylim=(0, 1))
        axes.grid()
        axes.figure.legend(loc="outside lower center", ncols=3, columnspacing=1, handlelength=1.4, fontsize=7)

    return Figure(
        "The strength of the tested columns, against the design strength.", drawn(paint, HALF_PAGE, _HEIGHT)
    )


def _weak_column(call: Call, findings: Findings) -> Figure:
    def paint(each: "Sequence[Axes]") -> None:
        for axes, (keyword, name, colours) in zip(
            each,
            (("picture_strength", "q_u", "Blues"), ("picture_damage", "cohesion lost", "Oranges")),
            strict=True,
        ):
            _field(axes, _numbers(findings, keyword), name, colours)
            axes.set(xticks=[], yticks=[])

    caption = "A vertical section of the column at the 5% point: its strength, and its damage past the peak."
    return Figure(caption, drawn_panels(paint, 2, 2, HALF_PAGE, _HEIGHT))


def _field(axes: "Axes", values: Floats, name: str, colours: str, *places: Floats) -> None:
    """A grid of cells from the top down, with its scale. It stays vector: the page allows no images."""
    mesh = axes.pcolormesh(*places, values, cmap=colours, edgecolors="face", linewidth=0.2)
    scale = axes.figure.colorbar(
        mesh, ax=axes, label=name, shrink=0.8, boundaries=np.linspace(*mesh.get_clim(), 13), format="%.2g"
    )
    scale.ax.locator_params(nbins=4)
    axes.set_aspect("equal")
    axes.invert_yaxis()


def _bearing_factors(call: Call, findings: Findings) -> Figure:
    centres, counts, normal, lognormal = _numbers(findings, "histogram").T

    def paint(axes: "Axes") -> None:
        axes.bar(centres, counts, 0.92 * (np.ptp(centres) / len(centres) or 0.01), color=BLUE, alpha=0.7)
        axes.plot(centres, normal, "--", color=GREY, label="Normal fit")
        axes.plot(centres, lognormal, color=ORANGE, label="Lognormal fit")
        axes.set(xlabel="N_c", ylabel="realisations")
        axes.figure.legend(loc="outside lower center", ncols=2, fontsize=7)

    return Figure(
        f"The {findings.texts['bound']} values of N_c, with their fits.", drawn(paint, HALF_PAGE, _HEIGHT)
    )


def _median_ground(call: Call, findings: Findings) -> Figure:
    across, down, strength, _, right, up = _numbers(findings, "picture").T
    xs, depths = np.unique(across), np.unique(down)
    moving = (np.hypot(right, up) > 0.05) & (np.arange(len(across)) % 2 == 0)

    def paint(axes: "Axes") -> None:
        _field(axes, strength.reshape(len(depths), len(xs)), "strength / mean", "Blues", xs, depths)
        axes.quiver(across[moving], down[moving], right[moving], up[moving], color=RED, width=0.003)
        axes.set(xlabel="x / B", ylabel="depth / B")

    caption = "The ground of the median realisation, with the movement at collapse."
    return Figure(caption, drawn(paint, HALF_PAGE, 1.5))


def _grid(heading: str, keyword: str, call: Call, findings: Findings) -> Figure:
    header, cases = findings.cells("cases")[0], _numbers(findings, "cases")[1:]
    covs, thetas, values = (cases[:, header.index(key)] for key in ("cov_strength", "theta_over_B", keyword))
    lengths = np.unique(thetas)
    lines = lengths[lines_to_draw(len(lengths))]

    def paint(axes: "Axes") -> None:
        for theta in lines:
            axes.plot(covs[thetas == theta], values[thetas == theta], ".-", linewidth=1.2, label=f"{theta:g}")
        axes.set(xlabel="COV of strength", ylabel=heading)
        axes.grid()
        axes.legend(title="θ / B", loc="center left", bbox_to_anchor=(1, 0.5))

    return Figure(f"The {heading} over the grid, by the bound for design.", drawn(paint, HALF_PAGE, _HEIGHT))


def _bounds(keyword: str, call: Call, findings: Findings) -> Figure:
    table = _numbers(findings, keyword)[:, :2]
    solved = np.flatnonzero(np.isfinite(table).all(axis=1))
    names = call.function.outputs[keyword].row_labels

    def paint(axes: "Axes") -> None:
        lower, upper = table[solved].T
        axes.vlines(solved + 1, lower, upper, color=GREY)
        axes.plot(solved + 1, upper, "v", color=ORANGE, markersize=4, label="Upper bound")
        axes.plot(solved + 1, lower, "^", color=BLUE, markersize=4, label="Lower bound")
        axes.axhline(1, color=RED, linewidth=1, label="Collapse")
        axes.set(ylabel="factor of safety", xlabel="" if names else "row")
        axes.locator_params("x", integer=True)
        if names:
            axes.set_xticks(range(1, len(names) + 1), names)
        axes.margins(0.12)
        axes.figure.legend(loc="outside lower center", ncols=3, columnspacing=1, fontsize=7)

    caption = f"The bounds on the factor of safety{', at the means' if names else ' of each section'}."
    return Figure(caption, drawn(paint, HALF_PAGE, _HEIGHT))


def _heave(call: Call, findings: Findings) -> Figure:
    lines = _numbers(findings, "mechanism")

    def paint(axes: "Axes") -> None:
        axes.plot(lines[:, ::2], lines[:, 1::2], color=BLUE, linewidth=1)
        axes.set(xlabel="from the centre line (m)", ylabel="depth (m)", aspect="equal", xlim=(0, None))
        axes.invert_yaxis()
        width, depth = call.scalar("width"), call.scalar("depth")
        if isinstance(width, float) and isinstance(depth, float):
            axes.plot([0, width / 2, width / 2, axes.get_xlim()[1]], [depth, depth, 0, 0], color="black")

    return Figure(
        "The upper bound's mechanism, as flow lines under the ground's surface.",
        drawn(paint, HALF_PAGE, _HEIGHT),
    )


def _heave_solves(call: Call, findings: Findings) -> Figure:
    labels, solves = (
        [each.label for each in call.function.outputs["solves"].columns],
        _numbers(findings, "solves"),
    )
    bond, carried = (solves[:, labels.index(each)] for each in ("needs: wall on grout", "carried"))

    def paint(axes: "Axes") -> None:
        axes.plot(bond, carried, ".", color=BLUE)
        axes.set(xlabel="adhesion between slab and wall that is used", ylabel="gamma H + q carried")

    return Figure(
        "The lower bound of each solve. Both axes are in the clay's strength at the formation.",
        drawn(paint, HALF_PAGE, _HEIGHT),
    )


_FIGURES: Mapping[str, Sequence[Callable[[Call, Findings], Figure]]] = {
    "GEO_CORES": [_posterior_of_cores],
    "GEO_COLUMN_STUDY": [_strength_of_columns, _weak_column],
    "GEO_FOOTING_STUDY": [_bearing_factors, _median_ground],
    "GEO_FOOTING_GRID_STUDY": [partial(_grid, "mean of N_c", "mean"), partial(_grid, "COV of N_c", "cov")],
    "GEO_HEAVE_BOUNDS": [_heave],
    "GEO_HEAVE_STUDY": [partial(_bounds, "bounds")],
    "GEO_HEAVE_SOLVES_STUDY": [_heave_solves],
    "GEO_SHAFT_STUDY": [partial(_bounds, "cases")],
}
