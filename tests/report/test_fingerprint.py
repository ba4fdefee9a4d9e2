from dataclasses import replace

from betasheet.formula.reader import Iteration, VbaModule, VbaSource
from betasheet.report.fingerprint import fingerprint
from support.cells import area, book_of, cell
from support.reports import report_on, rows_of, texts

CELLS = {"A1": 0.3, "A2": "normal", "A3": '=REL_FORM(Data!B1,A1:A2,,"beta")*1000', "A4": "=SUM(A1:A2)"}


def of(names=(), **changes):
    return fingerprint(book_of({**CELLS, **changes}, names=names), ())


def test_every_kind_of_edit_changes_it():
    edits = [
        of(),
        of(A1=0.30000000000001),
        of(A1="0.3"),
        of(A1=None, B1=0.3),
        of(A2="lognormal"),
        of(A3=CELLS["A3"].replace("beta", "pf")),
        of(A3=CELLS["A3"].replace("Data", "Other")),
        of(A4="{=SUM(A1:A2)}"),
        of(names={"width": "Sheet!$A$1"}),
        of(names={"width": "Sheet!$A$2"}),
    ]
    assert len(set(edits)) == len(edits)


def test_how_a_file_spells_it_does_not():
    spellings = ("[1]!REL_FORM", "_xludf.rel_form", "'C:\\XLSTART\\betasheet.xlam'!REL_FORM")
    respelled = [of(A3=f"={name}('Data'!b1, A1:A2,,\"beta\") * 1E3") for name in spellings]
    assert {*respelled, of(A1=0.1 + 0.2), of(names={"Sheet!_xlnm.Print_Area": "Sheet!$A$1"})} == {of()}


def test_a_stored_result_counts_only_where_it_is_kept():
    book = book_of(CELLS)
    book.put(cell("A4"), 5.0)
    assert fingerprint(book, ()) == of() != fingerprint(book, [cell("A4")])


def test_a_percent_format_counts_where_it_can_change_a_variable(without_drawing):
    rows = [["Name", "Distribution", "Mean", "COV %"], ["res", "normal", 10, 1.5], [0.5]]

    def made(*shown_as_percent):
        book = book_of({"F1": '=REL_FOSM("res-4",A1:D2,,"beta")'}, rows=rows)
        book.percent_cells |= {cell(address) for address in shown_as_percent}
        page = report_on(book)
        return rows_of(page, "summary")[0][1], texts(page, "//*[@id='fingerprint']")

    plain, percent = made(), made("D2")
    assert (plain[0], percent[0]) == ("40.0000", "0.4000")
    assert plain[1] != percent[1]
    assert made("A3") == plain


def test_a_merged_cell_counts_if_it_gives_a_variable_a_value():
    book = book_of(rows=[["Name", "Distribution", "Mean", "SD", "Truncate min"], ["a", "N", 9, 1, 8], ["b"]])

    def of(*merged):
        book.merged_areas = [area(each) for each in merged]
        return fingerprint(book, (), [area("A1:E3")])

    assert of("A3:D3") == of() != of("E2:E3")


def test_the_order_of_sheets_counts_only_for_a_reference_across_them():
    def is_changed(formula):
        book = book_of({"A1": formula, "Top!A1": 1, "Mid!A1": 2, "End!A1": 3})
        before = fingerprint(book, ())
        book.sheets[2:] = "End", "Mid"
        return fingerprint(book, ()) != before

    assert is_changed("=SUM(Top:End!A1)")
    assert not is_changed("=SUM(Top!A1:A2)")


def test_an_edit_of_a_vba_function_changes_it(without_drawing):
    def made(factor, line_end="\n"):
        rows = [["Name", "Distribution", "Mean", "SD"], ["res", "normal", 10, 2]]
        book = book_of({"E1": "=Margin(C2)", "F1": '=REL_FOSM(E1,A1:D2,,"beta")'}, rows=rows)
        source = line_end.join(["Function Margin(x)", f"Margin = x - {factor}", "End Function"])
        book.read_vba = lambda: VbaSource((VbaModule("Module1", source),))
        page = report_on(book)
        return rows_of(page, "summary")[0][1], texts(page, "//*[@id='fingerprint']")

    first, second = made(4), made(6)
    assert (first[0], second[0]) == ("3.0000", "2.0000")
    assert first[1] != second[1]
    assert made(4, "\r\n") == first


def test_the_settings_that_change_results_change_it():
    book = book_of(CELLS)
    settings = [{}, {"iterates": Iteration()}, {"iterates": Iteration(5)}, {"dates_from_1904": True}]
    assert len({fingerprint(replace(book, **each), ()) for each in settings}) == len(settings)
