"""The manual: its links, and its examples run as printed. A new example is found by itself.

The two tutorials also have tests of their own, which compare their figures with separate models.
"""

import re
import runpy
import shlex
import shutil
import sys
import tomllib
from pathlib import Path
from types import ModuleType

import pytest
import typer

from betasheet.cli import main
from betasheet.cli.commands import app
from betasheet.formula.coercion import number_in
from betasheet.formula.scalars import ErrorValue
from betasheet.hosts.file.workbook import open_bytes, open_workbook
from betasheet.sheet.declaration import Parameter
from betasheet.sheet.output import Output
from betasheet.templates import TEMPLATES
from betasheet.templates.kit.document import Document
from betasheet.workbook.calculation import Calculation
from betasheet.workbook.catalogue import CATALOGUE
from betasheet.workbook.recalculate import recalculate
from betasheet.workbook.settings import apply_setting
from betasheet.workbook.summarise import summarise
from support import slopes, studies
from support.cells import book_of, result_of

ROOT = Path(__file__).resolve().parents[1]
GENERATED = runpy.run_path(str(ROOT / "tools" / "write_reference.py"))["PAGES"]
README = ROOT / "README.md"
PAGES = {page: page.read_text(encoding="utf-8") for page in [README, *sorted(ROOT.glob("docs/**/*.md"))]}
TEXT = {page.name: text for page, text in PAGES.items()}
COMMANDS = typer.main.get_command(app).commands


def anchors(page):
    headings = re.findall(r"^#+ (.*)", PAGES[page], re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def displayed(text):
    """The lines that are set apart as code, with commands that are joined by && taken singly."""
    shell = "".join(re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S)).splitlines()
    indented = re.findall(r"^ {4,}(\S.*)", re.sub(r"^```.*?^```", "", text, flags=re.M | re.S), re.M)
    return [part for line in (*shell, *indented) for part in line.split(" && ")]


def commands(text):
    """The words after `betasheet`, except in a synopsis."""
    found = (re.fullmatch(r"(?:\.venv/bin/)?betasheet ([^[]*)", line) for line in displayed(text))
    return [shlex.split(match[1], comments=True) for match in found if match]


def parsed(words):
    return COMMANDS[words[0]].make_context(words[0], words[1:]).params


def is_signature(formula):
    return re.fullmatch(r"=\w+\([\w, \[\]]*\)", formula) and not re.search(r"[( ]\d", formula)


FORMULAS = [(name, line) for name, text in TEXT.items() for line in displayed(text) if line.startswith("=")]


@pytest.mark.parametrize("name", GENERATED)
def test_generated_pages_are_current(name):
    assert TEXT[name] == GENERATED[name](), "Run: python tools/write_reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_its_heading(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


def test_no_two_pages_share_a_name():
    assert len(TEXT) == len(PAGES)


def test_the_contents_list_every_page():
    listed = {ROOT / "docs" / target for target in re.findall(r"\]\(([^)#]*)", TEXT["index.md"])}
    assert set(PAGES) - listed == {README, ROOT / "docs" / "index.md"}


def test_the_pages_that_are_read_in_order_are_short():
    in_order = [text for page, text in PAGES.items() if page.parent.name in ("docs", "start", "guide")]
    assert sum(len(text.split()) for text in in_order) < 12_000


def test_every_template_is_listed():
    assert set(re.findall(r"^\| \[`([\w-]+)`\]", TEXT["templates.md"], re.M)) == set(TEMPLATES)


@pytest.mark.parametrize("name", TEXT)
def test_the_scripts_and_extras_that_are_named_exist(name):
    """Benchmarks and installations are too long to run here."""
    paths = re.findall(r"(?<![\w/])(?:tests|tools|addin|workbooks|examples|\.ci)/[\w/.-]*\w", TEXT[name])
    assert [path for path in paths if not (ROOT / path).exists() and "NAME" not in path] == []
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    assert set(re.findall(r'"\.\[(\w+)\]"', TEXT[name])) <= set(extras)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_synopsis_has_every_flag(name):
    synopsis = re.search(rf"^    betasheet {name}\b(.*)", TEXT["command-line.md"], re.M)[1]
    # A group's first line of synopsis is that of its first command.
    command = next(iter(getattr(COMMANDS[name], "commands", {}).values()), COMMANDS[name])
    flags = {min(each.opts, key=len) for each in command.params if each.opts[0].startswith("-")}
    assert set(re.findall(r"--?[a-z][a-z-]*", synopsis)) == flags


def betasheet(words, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["betasheet", *words])
    with pytest.raises(SystemExit) as stopped:
        main()
    return stopped.value.code


def test_the_readme_gives_what_it_says(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    assert betasheet(commands(PAGES[README])[0], monkeypatch) == 0
    shown = re.search(r"^```text\n(.*?)^```", PAGES[README], re.M | re.S)[1]
    assert shown == capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name for name in TEXT if commands(TEXT[name]) and name not in ("README.md", "retaining-wall.md")]
)
def test_commands_run_in_the_order_printed(name, tmp_path, monkeypatch):
    """A plain `new` is a copy of what other tests hold it equal to. `run` only opens and types."""
    monkeypatch.chdir(tmp_path)
    for folder in ("workbooks", "examples"):
        shutil.copytree(ROOT / folder, folder)
    for words in commands(TEXT[name]):
        given = parsed(words)
        if words[0] == "new" and given["output"] and not (given["blank"] or given["variables"]):
            shutil.copy(f"workbooks/{given['template']}.xlsx", given["output"])
        elif words[0] == "run":
            book = open_workbook(Path(given["book"])).book.copy()
            for setting in given["settings"] or ():
                apply_setting(book, setting)
        elif words[0] != "libreoffice":  # which would change the profile of whoever runs the tests
            assert betasheet(words, monkeypatch) == 0, words


def run_python(name, capsys, monkeypatch, /, **given):
    """A page's blocks share their names. Each prints the block of text that follows it, or nothing."""
    module = ModuleType("manual")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    vars(module).update(given)
    blocks = re.findall(r"^```python\n(.*?)^```\s*(?:```text\n(.*?)^```)?", TEXT[name], re.M | re.S)
    for code, shown in blocks:
        exec(compile(code, name, "exec"), vars(module))  # noqa: S102
        assert capsys.readouterr().out == shown
    return module


@pytest.mark.parametrize(
    "name", [name for name in TEXT if "```python" in TEXT[name] and name != "adding-a-study.md"]
)
def test_python_prints_what_is_shown(name, capsys, monkeypatch):
    run_python(name, capsys, monkeypatch)


def test_the_steps_of_adding_a_study_run(capsys, monkeypatch):
    document = Document("A chain", blank=False)
    made = run_python(
        "adding-a-study.md",
        capsys,
        monkeypatch,
        name="GEO_CHAIN_STUDY",
        summary="The strength of a chain.",
        input_parameters=[Parameter(name, "A number.") for name in ("top", "links", "realisations")],
        read=studies.read,
        find=studies.find,
        outputs={"mean": Output("mean", "The mean strength.")},
        options={},
        document=document,
        page=document.page("Chain", [10] * 12),
    )
    assert made.GEO_CHAIN_STUDY.signature == studies.GEO_CHAIN_STUDY.signature
    assert made.chain.call("mean") == 'GEO_CHAIN_STUDY(top,links,realisations,chain_stored,"mean")'


def test_the_least_template_calculates(capsys, monkeypatch):
    document = Document("A margin", blank=False)
    run_python("adding-a-template.md", capsys, monkeypatch).build(document)
    named = summarise(recalculate(open_bytes(document.to_bytes(), "margin").book)).named
    assert named["beta"] == pytest.approx((150 - 100) / 25)
    assert named["status"].startswith("ok")


def test_signatures_are_the_catalogues():
    for page, formula in FORMULAS:
        if is_signature(formula):
            name, *printed = re.findall(r"\w+", formula)
            parameters = CATALOGUE[name].parameters
            assert printed == [each.name for each in parameters[: len(printed)]], (page, formula)
            assert all(each.optional for each in parameters[len(printed) :]), (page, formula)


def slope():
    """The page's table, on the slope that the page times."""
    rows = [line.split("|")[1:-1] for line in TEXT["solve-and-search.md"].splitlines() if line[:1] == "|"]
    table = [[part.strip(" `") for part in row] for row in rows if len(row) == 8 and "---" not in row[0]]
    cells = {**slopes.slope_cells(), "C2": 12, "C3": 24, "C4": 19}
    return book_of(
        {f"Slope!{address}": content for address, content in cells.items()},
        rows=[
            [(part or None) if number_in(part) is None else number_in(part) for part in row] for row in table
        ],
    )


def site():
    """The page's eight tests, and the fit that its forecast changes."""
    fit = re.search(r"`(=REL_FIT[^`]*more_tests[^`]*)`", TEXT["site-data.md"])[1]
    tests = [[each] for each in ("c_u (kPa)", 28, 35, 31, 40, 26, 33, 37, 30)]
    return book_of({"B12": 0, "A13:E14": f"{{{fit}}}"}, rows=tests)


def sections():
    return book_of({"Results!A1": None}, rows=[[], [50, 300, 1, 16, 10, 20, 16, 4, 4]])


WORKBOOKS = {
    "site-data.md": site,
    "design.md": lambda: open_workbook(ROOT / "workbooks" / "basal-heave.xlsx").book,
    "vba.md": lambda: open_workbook(ROOT / "examples" / "settlement.xlsm").book,
    "methods.md": lambda: open_workbook(ROOT / "examples" / "retaining-wall.xlsx").book,
    "solve-and-search.md": slope,
    "heave-bounds.md": sections,
}
"""What each page's formulas read. Those of any other page are typed into an empty workbook."""


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        pytest.param(name, formula, marks=[pytest.mark.slow] * (name == "solve-and-search.md"))
        for name, formula in FORMULAS
        if not is_signature(formula)
    ],
)
def test_formulas_give_numbers(name, formula):
    """Except a study's, which is accepted and waits to be run."""
    result = result_of(WORKBOOKS.get(name, book_of)(), formula, array=True, functions=Calculation().functions)
    values = [value for row in result for value in row] if isinstance(result, list) else [result]
    if "_STUDY(" in formula:
        assert values == [ErrorValue.NA]
    else:
        assert {type(value) for value in values} == {float}, result
