"""The manual's built site, which an editable install or `python tools/build_manual.py` makes."""

import re
import runpy
import shutil
import subprocess
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from lxml import html

from betasheet.hosts.live import manual
from betasheet.workbook.catalogue import CATALOGUE

DOCS = Path(__file__).parents[1] / "docs"


@pytest.fixture(scope="module")
def site():
    return Path(manual.first_page()).parent


def broken_links(site):
    """Each link, image, script or style that leads to no file or anchor of the site, or loads from afar."""
    parsed = cache(lambda path: html.parse(path).getroot())
    anchors = cache(lambda path: set(parsed(path).xpath("//@id")))

    @cache
    def leads_somewhere(folder, link):
        parts = urlsplit(link)
        target = (folder / unquote(parts.path)).resolve()
        is_there = not parts.netloc and target.is_relative_to(site) and target.is_file()
        return is_there and (not parts.fragment or unquote(parts.fragment) in anchors(target))

    for page in site.rglob("*.html"):
        for element, _, link, _ in parsed(page).iterlinks():
            is_citation = element.tag == "a" and link.startswith(("https://", "http://"))
            full = page.name + link if link.startswith("#") else link
            if not is_citation and not leads_somewhere(page.parent, full):
                yield page.name, link
    for style in site.rglob("*.css"):
        for link in re.findall(r"""(?:url\(|@import +(?=["']))["']?([^"')]+)""", style.read_text("utf-8")):
            if not link.startswith("data:") and not leads_somewhere(style.parent, link):
                yield style.name, link


def test_every_link_and_anchor_is_there_and_nothing_loads_from_the_network(site):
    assert list(broken_links(site.resolve())) == []


def test_broken_links_are_found(tmp_path):
    bad = ["gone.html", "index.html#gone", "../outside.html", "https://example.org/a.js", "//example.org/b"]
    links = "".join(f'<a href="{link}">a</a>' for link in ["#here", "https://example.org", *bad[:3]])
    (tmp_path / "index.html").write_text(f'<p id="here">{links}<script src="{bad[3]}"></script></p>')
    (tmp_path / "site.css").write_text(f'@import "{bad[4]}";')
    assert [link for _, link in broken_links(tmp_path.resolve())] == bad


def test_the_navigation_has_every_page_and_no_source_is_shipped(site):
    listed = html.parse(site / "index.html").xpath("//div[@class='sidebar-tree']//a/@href")
    pages = {page.relative_to(DOCS).with_suffix(".html").as_posix() for page in DOCS.glob("*/*.md")}
    assert set(listed) == pages, "If the site is out of date, run: python tools/build_manual.py"
    assert [path for path in site.rglob("*") if path.suffix in (".md", ".py", ".doctree", ".pickle")] == []


def test_the_search_knows_every_function(site):
    index = (site / "searchindex.js").read_text(encoding="utf-8")
    assert [name for name in CATALOGUE if f'"{name}":' not in index] == []


def test_a_link_to_the_source_becomes_text_but_code_stays_as_written():
    pytest.importorskip("sphinx")
    without_links = runpy.run_path(str(DOCS / "conf.py"))["_without_links_to_the_source"]
    code = "```python\nf[0](../x)\n```\n\n    g[1](../y)\n\n`h[2](../z)` and "
    assert without_links("index", code + "[`a.py`](../a.py)\n") == code + "`a.py`\n"


@pytest.mark.skipif(not shutil.which("node"), reason="needs node")
def test_the_search_ranks_a_users_page_over_a_heading_for_developers(site):
    ranks = "Scorer.score(['guide/a',,,, Scorer.term]) > Scorer.score(['developing/a',,,, Scorer.title])"
    script = (
        f"var window = {{}};{(site / '_static/language_data.js').read_text('utf-8')};console.log({ranks})"
    )
    assert subprocess.check_output(["node"], input=script, encoding="utf-8").strip() == "true"


def test_a_failure_of_sphinx_is_told_and_does_not_stop_an_install(monkeypatch, tmp_path, capsys):
    pytest.importorskip("hatchling")
    monkeypatch.syspath_prepend(DOCS.parent / "tools")
    import build_manual

    monkeypatch.delenv(build_manual.STRICT_VARIABLE, raising=False)
    monkeypatch.setattr(build_manual, "IN_CHECKOUT", tmp_path / "manual")
    monkeypatch.setattr(build_manual, "build", lambda _: 1 / 0)
    build_manual.ManualHook("", {}, None, None, "", "wheel").initialize("editable", {})
    assert "manual could not be built" in capsys.readouterr().err
    assert "ZeroDivisionError" in (tmp_path / "manual/failed.txt").read_text("utf-8")
