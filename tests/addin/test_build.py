import re
import tomllib
from dataclasses import replace
from zipfile import ZipFile

import pytest
from lxml import etree
from pyopenvba.apps.excel import Application
from pyvbaanalysis import analyze_loose_files, analyze_office_file

import build
import generate
from betasheet.hosts.excel import connection
from betasheet.hosts.excel.requests import CELL_REQUESTS, HANDLERS
from betasheet.sheet.declaration import Parameter
from betasheet.workbook.catalogue import CATALOGUE
from support.libreoffice import convert
from support.vba import Session, addin_modules, is_class, to_python

pytestmark = pytest.mark.slow

ADDIN = connection.addin_path()


def problems(analysis):
    return [(module, each.code, each.message) for module, found in analysis.items() for each in found]


def test_the_committed_addin_is_up_to_date():
    stale = [path.name for path, data in build.built().items() if path.read_bytes() != data]
    assert not stale, "Rebuild the add-in, and commit addin/: python addin/build.py"


def test_static_checks_find_nothing():
    assert problems(analyze_office_file(ADDIN)) == []


def test_lines_and_text_are_within_the_limits_of_vba():
    for name, text in build.sources().items():
        assert text.isascii(), name
        assert "Option Explicit" in text, name
        assert max(map(len, text.splitlines())) <= 1023, name


def test_libreoffice_reads_back_every_module(tmp_path):
    """It opens no add-in, not even xlwings' own, so the copy's content type says workbook."""
    with ZipFile(ADDIN) as addin, ZipFile(tmp_path / "copy.xlsm", "w") as copy:
        for part in addin.namelist():
            copy.writestr(part, addin.read(part).replace(b"excel.addin.macro", b"excel.sheet.macro"))
    document = etree.parse(convert(tmp_path / "copy.xlsm", tmp_path / "read", "fods"))
    read = "\n".join(code.text for code in document.iter("{*}source-code"))
    for text in build.sources().values():
        assert [
            line for line in text.splitlines() if line not in read and not line.startswith("Attribute")
        ] == []


def test_the_ribbon_is_attached_and_its_callbacks_exist():
    with ZipFile(ADDIN) as archive:
        (part,) = (
            each.get("Target")
            for each in etree.fromstring(archive.read("_rels/.rels"))
            if each.get("Type").endswith("/2007/relationships/ui/extensibility")
        )
        ribbon = etree.fromstring(archive.read(part))
    ids = ribbon.xpath("//@id")
    assert len(ids) == len(set(ids))
    defined = dict(re.findall(r"Public Sub (\w+)\((.*)\)", addin_modules()["Ribbon"]))
    control = "control As IRibbonControl"
    assert defined == {
        **dict.fromkeys([*ribbon.xpath("//@onAction"), "BetasheetNew"], control),
        **dict.fromkeys(ribbon.xpath("//@getContent"), f"{control}, ByRef content As Variant"),
    }


def test_vba_asks_only_for_what_python_answers():
    asked = re.findall(r'(?:Ask|Succeeded)\(Array\("(\w+)"', "".join(addin_modules().values()))
    assert set(asked) == {*HANDLERS, "facts"}
    about_cells = re.findall(r'Held\(Array\("(\w+)"', "".join(addin_modules().values()))
    assert set(about_cells) == CELL_REQUESTS.keys()


def test_no_cell_can_choose_a_library_a_command_or_a_request():
    """A formula can call any function of a standard module, private or declared, with its own arguments."""
    for name, text in addin_modules().items():
        if not is_class(text):
            assert "Declare " not in text, name
            assert re.findall(r'\bPython\.(?:Ask|Succeeded)\b(?!\(Array\(").*', text) == [], name
            harmless = {"NextWindowOf", "IsShownByThisExcel", "Show", "Scripted", "Outcome"}
            assert set(re.findall(r"\b(?:Os|Prompts)\.(\w+)", text)) <= harmless, name


def test_no_reply_is_overwritten_while_one_of_its_items_is_an_argument():
    """VBA may lock the array for the call, and then fail with error 10."""
    assert re.findall(r"Succeeded\(.*reply\(.*, reply\)", "".join(addin_modules().values())) == []


def test_the_declared_dlls_are_those_that_are_loaded():
    declared = re.findall(r'XLPyDLLActivateAuto Lib "(.*?)"', addin_modules()["Connector"])
    assert declared == [connection.DLL_NAMES[64], connection.DLL_NAMES[32]]


def test_xlwings_is_pinned_to_the_version_in_the_name_of_the_dll():
    project = tomllib.loads((build.FOLDER.parent / "pyproject.toml").read_text())["project"]
    pins = [*project["dependencies"], *project["optional-dependencies"]["addin"]]
    assert {pin.split(";")[0] for pin in pins if "xlwings" in pin} == {
        f"xlwings=={connection.XLWINGS_VERSION}"
    }


@pytest.fixture
def awkward():
    names = ["H", "h", "type", "φ'", "array", "phi_", *(f"a_long_name_{number}" for number in range(14))]
    parameters = tuple(Parameter(name, 'γ is "heavy" ' * 30, optional=name == "type") for name in names)
    return generate.modules([replace(CATALOGUE["REL_FORM"], summary="β " * 30, parameters=parameters)])


def test_awkward_declarations_still_compile(awkward, tmp_path):
    for name, text in (build.sources() | awkward).items():
        assert text.isascii()
        assert max(map(len, text.splitlines())) <= 1023
        if name != "ThisWorkbook":
            suffix = "cls" if name in build.CLASSES else "bas"
            (tmp_path / f"{name}.{suffix}").write_text(f'Attribute VB_Name = "{name}"\n{text}')
    assert "Array(H, h_, type_, phi_, array_, phi__, " in awkward["Functions"]
    assert [
        each for each in problems(analyze_loose_files(list(tmp_path.iterdir()))) if "unused" not in each[1]
    ] == []


def test_help_keeps_greek_and_quotes(awkward, monkeypatch):
    session, helps = Session(monkeypatch, awkward), []

    def options(_, Macro, Description, Category, ArgumentDescriptions):
        helps.extend(to_python(ArgumentDescriptions))

    session.supply(Application, MacroOptions=options)
    session.run("RegisterWizardHelp")
    assert [(text[:13], len(text)) for text in helps] == [('γ is "heavy" ', 255)] * 20
