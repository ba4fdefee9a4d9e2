"""Workbooks that are read through a converted copy."""

import json
import sys
from pathlib import Path

import psutil
import pytest

from betasheet.cli import main
from betasheet.hosts.file.conversion import headless
from betasheet.hosts.file.conversion.ods import read_ods
from betasheet.hosts.file.workbook import open_workbook
from betasheet.hosts.libreoffice.office import find_office
from betasheet.templates import TEMPLATES
from betasheet.workbook.packaging.package import Package
from support.libreoffice import convert
from support.old_xls import OMITTED, area, call, old_xls, reference, text
from support.packages import MAIN, OFFICE, SHEET, find, parts_of, written, zipped
from support.running import until

pytestmark = pytest.mark.slow

needs_office = pytest.mark.skipif(find_office() is None, reason="needs LibreOffice")

TABLE = [["Name", "Distribution", "Mean", "SD"], ["R", "normal", 25.0, 4.0], ["S", "normal", 10.0, 3.0]]
AS_EXCEL = 'table:case-sensitive="false" table:use-wildcards="true" table:use-regular-expressions="false"'


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def command(*words):
        monkeypatch.setattr(sys, "argv", ["betasheet", *map(str, words)])
        with pytest.raises(SystemExit) as stopped:
            main()
        printed = capsys.readouterr()
        return stopped.value.code, printed.out + printed.err

    return command


def xls(**options):
    cells = {(row, column): value for row, line in enumerate(TABLE) for column, value in enumerate(line)}
    cells[0, 5] = (reference(1, 2) + reference(2, 2) + b"\x04", 15.0)
    cells[1, 5] = (call(1, reference(0, 5), area(0, 0, 2, 3), OMITTED, text("beta")), 3.0)
    cells[2, 5] = (call(2, reference(1, 3)), 7.0)
    return old_xls(cells, ["REL_FORM", "Other"], **options)


def formula(words, result, more=""):
    value = f"office:value-type='float' office:value='{result}'"
    return f"<table:table-cell table:formula='of:={words}' {value} {more}/>"


def ods(*rows, settings=AS_EXCEL, inside="", parts=None):
    """The table of variables, and then a row for each text of cells."""

    def typed(value):
        kind = f'"float" office:value="{value}"' if isinstance(value, float) else '"string"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    lines = [*("".join(map(typed, line)) for line in TABLE), *rows]
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{urn}:{name}:1.0"' for name in ("office", "table", "text"))
    content = (
        f'<?xml version="1.0"?><office:document-content {spaces} xmlns:of="{urn}:of:1.2" '
        'office:version="1.2">'
        f"<office:body><office:spreadsheet><table:calculation-settings {settings}>{inside}"
        '</table:calculation-settings><table:table table:name="S">'
        + "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
        + "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    listed = ("content.xml", *(parts or ()))
    entries = "".join(f'<m:file-entry m:full-path="{part}" m:media-type="text/xml"/>' for part in listed)
    manifest = (
        f'<m:manifest xmlns:m="{urn}:manifest:1.0" m:version="1.2"><m:file-entry m:full-path="/" '
        f'm:media-type="{kind}"/>{entries}</m:manifest>'
    )
    return zipped(
        {"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": manifest, **(parts or {})}
    )


def strict():
    def fill(_, sheet):
        for row, line in enumerate(TABLE):
            sheet.write_row(row, 0, line)
        sheet.write_formula("F1", '=REL_FORM("R-S",A1:D3,,"beta")', None, 3)

    base = b"http://purl.oclc.org/ooxml/"
    parts = parts_of(written(fill))
    for usual, own in ((MAIN, b"spreadsheetml/main"), (OFFICE, b"officeDocument/relationships")):
        parts = {name: data.replace(usual.encode(), base + own) for name, data in parts.items()}
    return zipped(parts)


@needs_office
def test_an_xls_calls_the_add_in_and_keeps_what_cannot_be_followed(run):
    name = "-paroi moulée #1.dat"
    Path(name).write_bytes(xls())
    status, printed = run("calc", "--json", "--set", "C2=30", "-o", "new.xlsx", "--", name)
    found = json.loads(printed)
    assert (status, found["converted"]) == (0, {"format": "xls", "warnings": []})
    assert found["results"][0]["value"] == pytest.approx(4)
    assert list(found["kept"]) == ["S!F3"]
    saved = Path("new.xlsx").read_bytes()
    assert find(saved, SHEET, "//m:c[@r='F2']/m:f/text()") == ['[1]!REL_FORM(F1,A1:D3,,"beta")']
    assert find(saved, SHEET, "//m:c[@r='F3']/m:v/text()") == ["7"]
    assert {path.name for path in Path().iterdir()} == {name, "new.xlsx"}


@needs_office
def test_an_ods_has_our_calls_in_any_spelling_and_its_own_stored_results(run):
    names = ["ORG.BETASHEET.ADDIN.REL_FORM_TEXT", "REL_FORM.TEXT", "[1]!rel_form", "_xludf.rel_form"]
    calls = "".join(formula(f'{name}("R-S";[.A1:.D3];;"beta")', 3) for name in names)
    spanned = 'table:number-matrix-rows-spanned="1" table:number-matrix-columns-spanned="2"'
    array = formula("IFERROR(MINE([.C2]);0)", 7, spanned)
    array += '<table:table-cell office:value-type="float" office:value="8"/>'
    Path("a.ods").write_bytes(ods(calls, array))
    status, printed = run("calc", "a.ods", "--json", "-o", "a.xlsx")
    found = json.loads(printed)
    assert (status, found["converted"]["warnings"]) == (0, [])
    assert [each["value"] for each in found["results"]] == pytest.approx([3] * 4)
    stored = open_workbook("a.xlsx").book.stored
    assert [value for cell, value in sorted(stored.items()) if cell.row == 5] == [7, 8]


@needs_office
def test_the_report_warns_of_what_libreoffice_calculates_otherwise(run):
    cells = formula('COUNTIF([.B2:.B3];"n.*")', 2) + formula('IF([.A2]="r";1;0)', 0)
    iteration = '<table:iteration table:status="enable"/>'
    Path("a.ods").write_bytes(
        ods(cells, settings="", inside=iteration, parts={"Basic/Standard/M.xml": "<a/>"})
    )
    assert run("report", "a.ods", "-o", "a.html", "--set", "C2=30")[0] == 0
    page = Path("a.html").read_text(encoding="utf-8")
    for words in (
        "copy converted",
        "macros",
        "COUNTIF may match",
        "Case sensitive",
        "A4 (and 1 more)",
    ):
        assert words in page
    assert "iterates" not in page  # the copy keeps that setting


@needs_office
def test_a_value_kept_from_an_xls_under_manual_calculation_may_be_stale(run):
    Path("a.xls").write_bytes(xls(manual=True))
    assert "may be stale" in json.loads(run("calc", "--json", "a.xls")[1])["kept"]["S!F3"]


@pytest.mark.parametrize("automatic", ["true", "false"])
def test_an_ods_says_whether_it_calculates_manually(automatic):
    space = 'xmlns:c="urn:oasis:names:tc:opendocument:xmlns:config:1.0"'
    settings = f'<a {space}><c:config-item c:name="AutoCalculate">{automatic}</c:config-item></a>'
    package = Package(parts_of(ods(parts={"settings.xml": settings})))
    assert read_ods(package, "a.ods").calculates_manually == (automatic == "false")


def test_a_strict_workbook_needs_no_office(run, monkeypatch):
    monkeypatch.setenv("BETASHEET_SOFFICE", "nowhere")
    Path("a.xlsx").write_bytes(strict())
    status, printed = run("run", "a.xlsx", "-o", "b.xlsx")
    assert status == 0
    assert printed.startswith("This Strict Open XML file was read through a copy")
    assert b"purl.oclc.org" not in b"".join(parts_of(Path("b.xlsx").read_bytes()).values())
    assert json.loads(run("calc", "b.xlsx", "--json")[1])["converted"] is None


@pytest.mark.parametrize("output", ["a.xlsx", "b.ods"])
def test_a_copy_is_saved_only_as_another_xlsx(run, output):
    Path("a.xlsx").write_bytes(data := strict())
    status, printed = run("calc", "a.xlsx", "-o", output)
    assert (status, Path("a.xlsx").read_bytes()) == (2, data)
    assert "another name that ends in .xlsx" in printed


REFUSALS = {
    "needs LibreOffice": xls(),
    "set BETASHEET_SOFFICE": ods(),
    "digits displayed": xls(as_displayed=True),
    "Precision as shown": ods(settings='table:precision-as-shown="true"'),
    "encrypted": ods(parts={"META-INF/manifest.xml": "<encryption-data/>"}),
    "damaged": xls()[:2000],
}


@pytest.mark.parametrize("words", REFUSALS)
def test_a_refusal_gives_its_cause(run, monkeypatch, words):
    monkeypatch.setenv("BETASHEET_SOFFICE", "nowhere")
    Path("book").write_bytes(REFUSALS[words])
    status, printed = run("calc", "book")
    assert status == 2
    assert words in printed


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_an_office_that_hangs_is_ended_with_its_children(run, monkeypatch, tmp_path):
    office = tmp_path / "soffice"
    office.write_text("#!/bin/sh\nsleep 60 &\necho $! > child\nwait\n")
    office.chmod(0o755)
    monkeypatch.setenv("BETASHEET_SOFFICE", str(office))
    monkeypatch.setattr(headless, "MOST_SECONDS", 1)
    Path("a.xls").write_bytes(xls())
    status, printed = run("calc", "a.xls")
    assert status == 2
    assert "did not convert a.xls in 1 s" in printed
    child = int(Path("child").read_text())
    until(lambda: not psutil.pid_exists(child) or psutil.Process(child).status() == "zombie", 10)


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=() if name in ("basal-heave", "heave-bounds") else pytest.mark.further)
        for name in TEMPLATES
    ],
)
def test_a_template_that_libreoffice_saved_gives_the_same_results(run, tmp_path, name, suffix):
    def results(path):
        found = json.loads(run("calc", path, "--json")[1])
        assert not found["kept"] | found["cleared"]
        return [(each["cell"], each["status"].split()[0]) for each in found["results"]], found["names"]

    source = Path(__file__).parents[2] / "workbooks" / f"{name}.xlsx"
    (calls, names), (calls_now, names_now) = results(source), results(convert(source, tmp_path, suffix))
    assert calls_now == calls
    numbers = {name: value for name, value in names.items() if isinstance(value, float)}
    assert names_now == names | {name: pytest.approx(value) for name, value in numbers.items()}
