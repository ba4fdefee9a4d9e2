"""The manual's walk-through, typed in as it is printed."""

import re
from pathlib import Path

import pytest

from betasheet.formula.coercion import number_in
from betasheet.workbook.calculation import Calculation
from support.analyses import HEADER
from support.cells import book_of, result_of

PAGE = (Path(__file__).resolve().parents[1] / "docs/start/first-beta.md").read_text(encoding="utf-8")
ROWS = [[part.strip(" `") for part in line.split("|")[1:-1]] for line in re.findall(r"^\|.*", PAGE, re.M)]


def typed(text):
    number = number_in(text)
    return (text or None) if number is None else number


def calculated(formula):
    model = {row[0]: typed(row[1]) for row in ROWS if row[0].startswith("Footing!")}
    table = [list(map(typed, row)) for row in ROWS if row[-1].startswith("=Footing!")]
    book = book_of(model, rows=[[*HEADER, "Cell"], *table])
    return result_of(book, formula, array=True, functions=Calculation().functions)


@pytest.mark.parametrize(("formula", "printed"), [row for row in ROWS if row[0].startswith("=REL_")])
def test_each_formula_gives_what_is_printed(formula, printed):
    """The printed numbers are those of scipy's SLSQP and of quadrature."""
    result = calculated(formula)
    if "e-" in printed:
        assert result == pytest.approx(float(printed), rel=0.06)
    else:
        assert (result if isinstance(result, str) else f"{result:.2f}") == printed


def test_the_trace_shows_the_partial_factor():
    trace = calculated(re.search(r'`(=REL_FORM[^`]*"trace"[^`]*)`', PAGE)[1])
    assert [row[1] for row in trace if row[0] == "fixed"] == ["Footing!B1", "Footing!B2", "Footing!B6"]
    assert sum(row[0] == "compiled" for row in trace) == 3
