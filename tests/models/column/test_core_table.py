"""Tables of cores with what a laboratory's sheet has around them. The cores are in B2:C13."""

import pytest

from betasheet.errors import InputError
from betasheet.formula.evaluator import Evaluator
from betasheet.formula.reader import ExcelTable
from betasheet.models.column.arguments import read_cores
from betasheet.sheet.call import read_block
from support.cells import area, book_of, cell

_ = None
STRENGTHS = (2.55, 3.13, 2.03, 3.0, 2.37, 2.37, 3.45, 2.58, 2.48, 2.86, 3.06, 2.48)  # their mean is 2.697
CORES = [[_, strength, 1 + row / 2] for row, strength in enumerate(STRENGTHS)]


def read(*footer, ranges="B1:B20 C1:C20", merged=(), dates=(), tables=(), **cells):
    book = book_of(cells, rows=[[_, "qu (MPa)", "Depth (m)"], *CORES, *footer])
    book.merged_areas += map(area, merged)
    book.date_cells |= set(map(cell, dates))
    book.table_list += tables
    return read_cores(*(read_block(Evaluator(book, {}), area(each)) for each in ranges.split()))


@pytest.mark.parametrize(
    ("footer", "given"),
    [
        ([[_, "=AVERAGE(B2:B13)", "=AVERAGE(C2:C13)"]], {}),
        ([[], [_, "=SUM(B2:B13)/12", "Mean"], [_, "=STDEV(B2:B13)"], [_, "=0.8*B15", 0]], {}),
        ([["Total", 2.7, 12]], {"tables": [ExcelTable("Cores", area("A1:C14"), ("a", "b", "c"), 1, 1)]}),
    ],
)
def test_a_calculated_summary_is_no_core(footer, given):
    table = read(*footer, **given)
    assert (table.cores.strengths, table.warnings) == (STRENGTHS, ())
    assert table.notes[0].startswith("Taken for a summary of the others, not a core: Sheet!B1")


@pytest.mark.parametrize(
    ("footer", "given", "message"),
    [
        *(
            ([[label, 2.4, 9]], {}, "B14 is labelled")
            for label in ("Average", "Mittelwert:", "Moyenne", "平均值")
        ),
        ([[_, 3.45, 9, "max"]], {}, "B14 is labelled 'max' in Sheet!D14"),
        ([[_, 2.7, 3.75]], {}, "B14 looks like a summary"),
        ([[], [_, 2.697, 12]], {}, "B15 looks like a summary"),
        ([], {"ranges": "B1:B12 C1:C12"}, "B13 looks like another core"),
        ([], {"ranges": "B3:B13 C3:C13"}, "B2 looks like another core"),
        ([], {"ranges": "B2:B13 C2:C13", "C1": "Depth (in)"}, "C1 says 'Depth (in)', but positions are"),
        ([], {"C1": "Core no."}, "C1 says 'Core no.', but it is taken for the depth"),
        ([], {"B1": "ln qu"}, "B1 says 'ln qu'"),
        ([[_, "qu (kPa)"], [_, 9, 8]], {}, "but Sheet!B14 says 'qu (kPa)'"),
        (
            [],
            {"ranges": "B1:B13 C1:D13", **{f"D{row}": 5 for row in range(2, 14)}},
            "must be the last column",
        ),
    ],
)
def test_what_may_be_misread_is_a_warning(footer, given, message):
    (warning,) = read(*footer, **given).warnings
    assert message in warning


@pytest.mark.parametrize(
    ("footer", "given"),
    [
        ([[_, 2.7, 7, "below average"]], {}),
        ([["max", 3.9, 7]], {}),
        ([[_, "=AVERAGE(B2:B13)", 3.75]], {"ranges": "B1:B13 C1:C13"}),
        ([["Mean", 2.7, 3.75]], {"ranges": "B1:B13 C1:C13"}),
        ([["BH2", 2.2, 1]], {"ranges": "B1:B13 C1:C13", "A12": "BH1", "A13": "BH1"}),
        ([], {"B1": "UCS at 28 days, N/mm²", "C1": "Depth of core below the platform, in m"}),
    ],
)
def test_ordinary_tables_give_no_warning(footer, given):
    assert read(*footer, **given).warnings == ()


def test_a_borings_place_may_be_merged_over_its_cores():
    cells = {"A2": 0, "A8": 30, **{f"B{row + 2}": row % 6 for row in range(12)}, "B1": None, "C1": None}
    cells |= {f"C{row + 2}": strength for row, strength in enumerate(STRENGTHS)}
    table = read(ranges="C2:C13 A2:B13", merged=["A2:A7", "A8:A13"], **cells)
    assert table.cores.positions == tuple((x, depth) for x in (0, 30) for depth in range(6))


def test_a_date_is_no_depth():
    with pytest.raises(InputError, match="position in Sheet!C3 is the date 2026-05-01"):
        read(C3=46143, dates=["C3"])


def test_a_core_that_looks_like_a_summary_can_be_declared_real():
    book = Evaluator(book_of({}, rows=[*CORES, [_, 2.7, 3.75]]), {})
    blocks = [read_block(book, area(each)) for each in ("B1:B13", "C1:C13")]
    assert [len(read_cores(*blocks, summary_ok=given).warnings) for given in (False, True)] == [1, 0]
