"""The live protocol. res - load has mean 3 and SD 1, so beta is 3."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betasheet.caches import clear_caches
from betasheet.formula.address import Area
from betasheet.formula.scalars import ErrorValue
from betasheet.hosts.libreoffice.extension.pipe import ServerError
from betasheet.hosts.live.protocol import respond
from betasheet.workbook.recalculate import recalculate
from support.analyses import HEADER, MARGIN_OF_THREE
from support.cells import area, book_of, cell
from support.live_host import BookHost
from support.random_edits import RandomWorkbook

MODEL = {"F1": "=G5-Loads!A1*factor", "G5": "=C2+H9", "H9": 0, "Loads!A1": "=Sheet!C3"}


def calculated(rows=MARGIN_OF_THREE, **changes):
    return recalculate(book_of({**MODEL, **changes}, rows=rows, names={"factor": "1"})).book


def beta(host, output="beta"):
    host.requests.clear()
    return host.call("REL_FORM", area("F1"), area("A1:D3"), None, output, caller=area("K1"))[0][0]


def test_after_the_first_calls_an_edit_takes_one_exchange_and_sends_only_what_changed():
    host = BookHost(calculated())
    assert [beta(host), beta(host)] == pytest.approx([3, 3])
    host.book = calculated(H9=1)
    assert beta(host) == pytest.approx(4)
    (request,) = host.requests
    assert {question[0] for question, _, *whole in request["facts"] if whole} == {"values"}


def test_a_server_that_has_lost_its_memory_asks_again():
    host = BookHost(calculated())
    beta(host), beta(host)
    clear_caches()
    assert beta(host) == pytest.approx(3)
    assert len(host.requests) == 2


def test_no_formula_is_calculated_that_the_call_does_not_depend_on():
    """Not even one that it did depend on before an edit: that may depend on the call by now."""
    host = BookHost(calculated(G6="=1+1", H5="=2+2"))
    beta(host), beta(host)
    assert host.values_read.isdisjoint({cell("G6"), cell("H5")})
    host.book = calculated(F1="=C2-C3", G5="=K1*2")
    host.values_read.clear()
    assert beta(host) == pytest.approx(3)
    assert cell("G5") not in host.values_read


def test_a_formula_that_appears_between_two_precedents_is_not_calculated():
    apart = {"F1": "=C2-C3+M20+M22", "M20": 0, "M22": 0}
    host = BookHost(calculated(**apart))
    beta(host), beta(host)
    assert cell("M21") in host.values_read
    host.book = calculated(**apart, M21="=K1")
    host.values_read.clear()
    assert beta(host) == pytest.approx(3)
    assert cell("M21") not in host.values_read


def test_a_logical_is_told_from_one():
    typed = {"F1": "=C2-C3+IF(ISLOGICAL(H9),1,0)"}
    host = BookHost(calculated(**typed, H9=1))
    assert [beta(host), beta(host)] == pytest.approx([3, 3])
    host.book = calculated(**typed, H9=True)
    assert beta(host) == pytest.approx(4)


def test_a_percent_format_is_seen():
    rows = [[*HEADER[:3], "COV (%)"], ["res", "normal", 10, 0.06], ["load", "normal", 8, 0.1]]
    host = BookHost(calculated(rows))
    host.book.percent_cells |= {cell("D2"), cell("D3")}
    assert beta(host) == pytest.approx(2)


def test_dates_and_merged_cells_are_seen():
    host = BookHost(calculated([*MARGIN_OF_THREE[:2], ["load", "normal", 7]]))
    host.book.merged_areas.append(area("D2:D3"))
    assert beta(host) == pytest.approx(3 / (0.6 * 2**0.5))
    host.book.date_cells.add(cell("C3"))
    assert "Sheet!C3: the Mean of 'load' is a date" in beta(host, "status")


def test_looking_past_the_edge_of_a_table_calculates_no_formula_there():
    host = BookHost(calculated(E1="Truncate min", E2="=K1", A4="=K1", B4="normal", C5="=K1"))
    assert "'Truncate min' in Sheet!E1 is outside" in beta(host, "status")
    assert host.values_read.isdisjoint(map(cell, ("E2", "A4", "C5")))


def test_two_documents_with_the_same_addresses_are_kept_apart():
    first, second = BookHost(calculated(), "first"), BookHost(calculated(G5="=C2+H9+2"), "second")
    assert [beta(host) for host in (first, second) * 3] == pytest.approx([3, 5] * 3)


def test_an_error_value_crosses_both_ways():
    host = BookHost(calculated(H9="=1/0"))
    assert beta(host) is ErrorValue.VALUE
    assert "#DIV/0!" in beta(host, "status")


def test_a_request_that_fails_is_an_error_and_never_an_exception(capsys):
    assert "fault of its own" in respond({}, {"do": "anything"})["error"]
    with pytest.raises(ServerError, match="no function REL_LATER"):
        BookHost(calculated()).call("REL_LATER", caller=area("K1"))


@settings(max_examples=25)
@given(st.integers(0, 10**6))
@pytest.mark.slow
def test_after_any_edits_a_live_call_gives_what_a_fresh_calc_does(seed):
    workbook, edits = RandomWorkbook(seed), []
    shown = []
    for _ in range(8):
        clear_caches()
        shown.append(recalculate(workbook.book))
        edits.append(workbook.edit())
    clear_caches()
    host = BookHost(None)
    for done in shown:
        host.book = done.book
        if (
            done.cleared
        ):  # a host calculates what we cannot follow, and `calc` has no value to stand in for it
            continue
        for record in done.calls:
            given_ = record.call.arguments.values()
            arguments = [each if isinstance(each, Area) else each and each[0][0] for each in given_]
            live = host.call(record.call.function.name, *arguments, caller=record.call.caller)
            assert live == record.answer.fitted(1, 1), edits
