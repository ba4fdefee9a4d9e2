"""How many calls a template makes. In a live host each is a round trip, a closed form's too."""

import re
from io import BytesIO

import openpyxl
import pytest

from betasheet.formula.evaluator import Evaluator
from betasheet.hosts.file.workbook import open_bytes
from betasheet.sheet.answer import TABLE
from betasheet.templates.kit.table import SPARE_ROWS
from betasheet.workbook.calculation import Calculation
from support.each_template import EACH_BUT_FEW_IN_CI, EACH_TEMPLATE

MOST_CALLS = {
    "basal-heave": (7, 18),
    "bottom-plug": (20, 65),
    "column-strength": (4, 15),
    "custom": (4, 11),
    "excavation": (11, 20),
    "external-runs": (6, 6),
    "flotation-shaft": (27, 44),
    "heave-bounds": (9, 18),
    "treated-ground": (15, 21),
}
"""The most that the example may make for its first sheet, and in all."""


class LiveHost:
    """Calculates as a live host does: only what is asked for, and every closed form by a call."""

    def __init__(self, workbook):
        self.book, self.calls = open_bytes(workbook.data, "book.xlsx").book, []
        self.cells = Evaluator(self.book, Calculation(self._hear).analyses)

    def show(self, *sheets):
        return {
            cell: value
            for sheet in sheets
            for cell, value in self.cells.values(self.book.extent(sheet)).items()
        }

    def _hear(self, area, call, answer):
        if call.cells is self.cells:
            self.calls.append((area, call, answer))


@pytest.mark.parametrize("name", EACH_BUT_FEW_IN_CI)
def test_a_template_makes_few_calls(new, name):
    host = LiveHost(new(name))
    host.show(host.book.sheets[0])
    first = len(host.calls)
    host.show(*host.book.sheets)
    for_first, in_all = MOST_CALLS[name]
    assert 0 < first <= for_first
    assert len(host.calls) <= in_all


@pytest.mark.parametrize("name", EACH_TEMPLATE)
def test_each_table_fits_its_array(new, name):
    host = LiveHost(new(name))
    host.show("Output")
    for area, call, answer in host.calls:
        if "output" in call.arguments and call.output == TABLE:
            rows = [row for row in answer.rows if row[0] not in ("warning", "note")]
            assert max(map(len, rows)) == area.width, area
            assert len(rows) <= area.height - SPARE_ROWS, area


@pytest.mark.parametrize(("name", "first"), [("basal-heave", "Basal heave"), ("custom", "Reliability")])
def test_the_headline_beta_is_a_plain_call(new, name, first):
    book = openpyxl.load_workbook(BytesIO(new(name).data))
    sheet, cell = next(book.defined_names["beta"].destinations)
    assert sheet == first
    assert re.search(r'REL_FORM\(limit_state,variables,correlation,"beta"', book[sheet][cell].value)


def test_a_variable_is_not_taken_for_the_output_of_its_name(new):
    def results(names):
        changes = {f"name_{row}": name for row, name in enumerate(names, 1)}
        trial = new("custom", variables=4).trying(changes)
        return [
            *(trial[name] for name in ("pf", "beta_form", "beta_fosm")),
            *trial["design_point"],
            trial["status"],
        ]

    assert results(["pf", "status", "variable", "beta"]) == pytest.approx(results(["a", "b", "d", "e"]))


def test_a_failed_call_shows_dashes_and_its_status(new):
    failed = new("custom").trying({"limit_state": "c - nothing"})
    for method in ("form", "sorm", "fosm", "pem", "mc", "is", "subset", "verified"):
        assert (failed[f"beta_{method}"], failed[f"pf_{method}"]) == ("–", "–")
        assert failed[f"status_{method}"].startswith("error:")
        assert "nothing" in failed[f"status_{method}"]
    assert set(failed["design_point"]) == {""}


def test_a_table_that_is_cleared_gives_dashes_and_an_error(new):
    example = new("basal-heave")
    _, area = next(example.book.defined_names["results_form"].destinations)
    cleared = example.trying({"Output!" + area.replace("$", "").partition(":")[0]: None})
    assert {cleared["pf"], *cleared["design_point"]} == {"–"}
    assert cleared["status"].startswith("error: the table")


def test_moments_stand_without_an_index(new):
    trial = new("custom", variables=1).trying({"limit_state": "(R_1-100)^2"})
    assert trial["Methods!F6:G6"] == pytest.approx([625, 0])
    assert trial["beta_pem"] == "–"
    assert trial["status_pem"].startswith("error:")


def test_a_section_that_is_not_used_leaves_the_others_their_formulas(new):
    example = new("heave-bounds")
    edited = example.edited({"figure_width_2": None})
    host = LiveHost(edited)
    live = {str(cell): value for cell, value in host.show("Cases").items()}
    expected = [example["Cases!R5:S5"], ["–", "–"], example["Cases!R7:S7"]]
    for row, factors in enumerate(expected, 5):
        assert edited[f"Cases!R{row}:S{row}"] == pytest.approx(factors)
        assert [live[f"Cases!{column}{row}"] for column in "RS"] == pytest.approx(factors)
