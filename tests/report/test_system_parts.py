"""The table of a system's parts."""

import numpy as np
import pytest
from scipy.stats import norm

from support.analyses import HEADER
from support.reports import report_of, texts

pytestmark = pytest.mark.usefixtures("without_drawing")
NORMALS = [HEADER, ["u", "normal", 0, 1], ["v", "normal", 0, 1]]
TABLE = "//div[p='Parts of the system']"


def parts(page):
    return [texts(row, "td") for row in page.xpath(f"{TABLE}//tr[td]")], texts(page, f"{TABLE}/p")[1]


def test_forms_figures_stand_apart_from_the_sampled_ones_and_the_gap_is_explained():
    cells = {"F6": "=3-C2+0.05*C3^2", "F7": "=5+C2", "H6": "=F6", "I6": "=F7"}
    page = report_of(NORMALS, **cells, K9='=REL_PF(F6,A1:D3,,"pf")', K10='=REL_SYSTEM(H6:I6,A1:D3,,"pf")')
    (first, second, total, bounds, whole), note = parts(page)
    assert texts(page, f"{TABLE}//th")[2:4] == ["pf by FORM", "pf by sampling"]
    v = np.linspace(-8, 8, 1601)
    exact = norm.sf(3 + 0.05 * v**2) @ norm.pdf(v) * 0.01
    assert (first[2], second[2:4], total[2]) == ("1.350e-03", ["2.867e-07", ""], "1.350e-03")
    assert [float(first[3]), float(whole[3])] == pytest.approx([exact, exact], rel=0.05)
    assert "Ditlevsen" in bounds[1] and bounds[2].startswith("1.350e-03 to") and not bounds[3]
    assert "is below a part's pf by FORM and lies outside FORM's bounds. FORM is approximate" in note
    assert "Ditlevsen's bounds are the range" in note


def test_a_sample_of_another_limit_is_not_given_to_a_part_and_form_is_not_blamed_where_it_is_exact():
    calls = {"K9": '=REL_PF(F6,A1:D3,,"pf","limit=1")', "K10": '=REL_SYSTEM(F6:F7,A1:D3,,"pf")'}
    rows, note = parts(report_of(NORMALS, F6="=2-C2", F7="=2-C3", **calls))
    assert [row[2:4] for row in rows[:2]] == [["0.02275", ""]] * 2
    assert "approximate" not in note


def test_a_parallel_system_has_no_bounds_and_no_gap_to_explain():
    call = '=REL_SYSTEM(F6:F7,A1:D3,,"pf","type=parallel")'
    rows, note = parts(report_of(NORMALS, F6="=1-C2", F7="=1-C3", K9=call))
    assert len(rows) == 3 and float(rows[2][3]) == pytest.approx(norm.sf(1) ** 2, rel=0.06)
    assert "Ditlevsen" not in note and "The system's sampled pf" not in note


def test_a_part_that_the_system_samples_is_not_headed_as_forms():
    rows, _ = parts(
        report_of(NORMALS, F6="=2-ABS(C2-0.001)", F7="=5-C3", K9='=REL_SYSTEM(F6:F7,A1:D3,,"pf")')
    )
    assert [*map(float, rows[0][2:4])] == pytest.approx([norm.sf(2), 2 * norm.sf(2)], rel=0.15)
