"""The examples of the manual's first pages and its guide, typed in as they are printed.

Each printed figure is also compared with a closed form, or with a separate model in scipy.
"""

import re

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from betasheet.formula.coercion import number_in
from betasheet.formula.scalars import ErrorValue
from betasheet.workbook.calculation import Calculation
from support.cells import book_of, result_of
from support.worked_examples import ROOT, as_printed

FIRST = "start/first-beta"


def text_of(page):
    return (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")


def rows_of(page, heading):
    """The header, and then the rows, of all the page's tables whose header starts with `heading`."""
    tables = re.findall(rf"^(\| {heading} \|.*)\n.*\n((?:\|.*\n)+)", text_of(page), re.M)
    lines = [tables[0][0], *"".join(body for _, body in tables).splitlines()] if tables else []
    return [[part.strip(" `") for part in line.split("|")[1:-1]] for line in lines]


def typed(text):
    number = number_in(text)
    return (text or None) if number is None else number


def calculated(page, formula):
    """In the footing's workbook, with the page's own cells, and its own table of variables if it has one."""
    cells = {}
    for address, content, *_ in rows_of(FIRST, "cell")[1:] + rows_of(page, "cell")[1:]:
        if column := re.fullmatch(r"(\w)1:\w+", address):
            cells |= {f"{column[1]}{n}": typed(each) for n, each in enumerate(content.split(", "), 1)}
        else:
            cells[address] = typed(content)
    table = [list(map(typed, row)) for row in rows_of(page, "Name") or rows_of(FIRST, "Name")]
    return result_of(book_of(cells, rows=table), formula, array=True, functions=Calculation().functions)


def lognormal(mean, sd):
    return stats.lognorm(np.sqrt(np.log1p((sd / mean) ** 2)), scale=mean / np.hypot(1, sd / mean))


def gumbel(mean, sd):
    scale = sd * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


PHI, LOAD = lognormal(33, 2.5), gumbel(500, 75)


def resistance(phi, weight, width):
    n_q = np.exp(np.pi * np.tan(np.radians(phi))) * np.tan(np.radians(45 + phi / 2)) ** 2
    return width * weight * (n_q + width * (n_q - 1) * np.tan(np.radians(phi)))


def footing_form(width=2, factor=1, rho=0):
    """Beta and the design point. The load at failure is the resistance, which leaves two unknowns."""

    def point(u):
        phi, weight = PHI.ppf(stats.norm.cdf(u[0])), 19 + rho * u[0] + np.sqrt(1 - rho**2) * u[1]
        return phi, weight, resistance(phi, weight, width) / factor

    found = optimize.minimize(lambda u: u @ u + stats.norm.isf(LOAD.sf(point(u)[2])) ** 2, [-2.5, -0.5])
    return np.sqrt(found.fun), point(found.x)


def footing_pf(width=2, phi=PHI):
    angles, weights = np.linspace(10, 50, 401)[:, None], np.linspace(12, 26, 57)
    density = phi.pdf(angles) * stats.norm.pdf(weights, 19) * LOAD.sf(resistance(angles, weights, width))
    return density.sum() * 0.1 * 0.25


def width_for_target():
    return optimize.brentq(lambda width: footing_form(width)[0] - 3.8, 1.5, 2, xtol=1e-4)


def least(values, pf):
    return next(value for value in values if stats.norm.isf(pf(value)) >= 3.8)


def first_beta():
    return [footing_form(factor=1.4)[0], footing_form()[0], footing_pf(), width_for_target()]


def resistance_less_load():
    return [2, stats.norm.sf(2), 132, 132, 15 / 25, -20 / 25, 0.6**2, 0.8**2]


def site_data():
    statistical, bias = stats.sem([31, 35, 33, 36, 30, 34, 32, 33]), 0.05 * 33
    sd = np.hypot(statistical, bias)

    def below(value):
        return stats.t(7).expect(lambda t: stats.norm.cdf(value, 33 + statistical * t, bias))

    characteristic = optimize.brentq(lambda value: below(value) - 0.05, 29, 31, xtol=0.01)
    beta = stats.norm.isf(footing_pf(phi=stats.t(53.1, 33, sd)))
    return [33, sd, characteristic, 0, (statistical / sd) ** 2, (bias / sd) ** 2, beta]


def updating():
    strength, load = lognormal(1500, 300), gumbel(700, 100)

    def pf(survived):
        values = np.linspace(survived, 4000, 2001)
        return integrate.simpson(strength.pdf(values) * load.sf(values), x=values) / strength.sf(survived)

    return [pf(0), pf(1200), least(range(800, 2000, 50), pf)]


def verdict():
    points = [footing_form(width)[1] for width in (2, width_for_target())]
    factors = [each for phi, weight, load in points for each in (30 / phi, 18 / weight, load / 600)]
    return [3.8, "PASS" if footing_pf() < stats.norm.sf(3.8) else "FAIL", *factors]


def sizing():
    return [*(footing_form(width)[0] for width in (1.5, 2, 2.5)), least(np.arange(1, 3, 0.25), footing_pf)]


def goal_seek():
    """The moments balance where K_a squared is the cube of the embedment over the wall's whole length."""
    phi = 90 - 2 * np.degrees(np.arctan((4.5 / 8.5) ** 0.75))
    return [stats.norm.isf(lognormal(32, 2).cdf(phi)), phi, 4.5]


SEPARATE = {
    FIRST: first_beta,
    "start/what-beta-means": resistance_less_load,
    "guide/uncertainty": lambda: [footing_form(rho=0.5)[0]],
    "guide/from-site-data": site_data,
    "guide/updating": updating,
    "guide/verdict": verdict,
    "guide/sizing": sizing,
    "guide/goal-seek": goal_seek,
}
EXAMPLES = [(page, *row) for page in [*SEPARATE, "guide/status"] for row in rows_of(page, "formula")[1:]]


def figures(printed):
    return as_printed(printed.removesuffix(", #N/A"))


@pytest.mark.parametrize("page", SEPARATE)
def test_a_separate_calculation_gives_what_is_printed(page):
    printed = [text for name, formula, text in EXAMPLES if name == page and '"status"' not in formula]
    assert SEPARATE[page]() == [figure for text in printed for figure in figures(text)]


@pytest.mark.parametrize(("page", "formula", "printed"), EXAMPLES)
def test_each_formula_gives_what_is_printed(page, formula, printed):
    result = calculated(page, formula)
    values = [value for row in result for value in row] if isinstance(result, list) else [result]
    if '"status"' in formula:
        assert result.startswith(printed.removesuffix(" …"))
    else:
        assert values == figures(printed) + [ErrorValue.NA] * printed.count("#N/A")


def test_the_trace_shows_the_partial_factor():
    trace = calculated(FIRST, re.search(r'`(=REL_FORM[^`]*"trace"[^`]*)`', text_of(FIRST))[1])
    assert [row[1] for row in trace if row[0] == "fixed"] == ["Footing!B1", "Footing!B2", "Footing!B6"]
    assert sum(row[0] == "compiled" for row in trace) == 3
