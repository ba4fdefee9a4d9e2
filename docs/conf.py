"""Settings for the site. The pages are plain Markdown, so what Sphinx needs is added here."""

import re
import tomllib
from pathlib import Path

from sphinx.application import Sphinx

_DOCS = Path(__file__).resolve().parent
_LINK = re.compile(r"\[([^\[\]]+)\]\((?!https?:)([^)#\s]+)(#[^)\s]*)?\)")
_CODE = r"^ *(?P<fence>`{3,}|~{3,})(?s:.*?)^ *(?P=fence)|(?<=\n\n)(?: {4}.*\n)+|(?P<ticks>`+)[^`]+(?P=ticks)"
_LINK_OR_CODE = re.compile(f"{_LINK.pattern}|{_CODE}", re.MULTILINE)
_DOWNLOADS = (".xlsx", ".xlsm")
# Words that a reader searches for, on the pages that do that job but whose example is of something else.
_KEYWORDS = dict.fromkeys(("start/monitored-wall", "guide/updating"), "settlement, piezometer, inclinometer")

project = "betasheet"
release = tomllib.loads((_DOCS.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
extensions = ["myst_parser"]
myst_heading_anchors = 6
highlight_language = "none"
smartquotes = False  # they would spoil flags and formulas that a reader copies

html_theme = "furo"
html_title = f"betasheet {release}"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = False
html_use_index = False
html_show_copyright = False
html_show_sphinx = False
html_search_scorer = str(_DOCS / "search_scorer.js")
html_show_search_summary = False  # a summary is fetched, which browsers refuse under file://


def _navigation(index: str) -> str:
    """A hidden table of contents for each heading of index.md that has a folder of its name."""
    trees = []
    for heading, text in re.findall(r"^## +(.+?) *\n(.*?)(?=^## |\Z)", index, re.MULTILINE | re.DOTALL):
        links = [link for link in _LINK.findall(text) if link[1].startswith(f"{heading.lower()}/")]
        titles = {page: title.replace("`", "") for title, page, anchor in links if not anchor}
        if titles:
            entries = "".join(f"{' '.join(title.split())} <{page}>\n" for page, title in titles.items())
            trees.append(f"\n\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{entries}```\n")
    return "".join(trees)


def _without_links_to_the_source(page: str, text: str) -> str:
    """The page with plain text for each link out of docs/, except to a workbook, which becomes a download."""

    def replaced(link: re.Match[str]) -> str:
        if link[2] is None:  # code, which stays as it is written
            return link[0]
        target = ((_DOCS / page).parent / link[2]).resolve()
        return link[0] if target.is_relative_to(_DOCS) or target.suffix in _DOWNLOADS else link[1]

    return _LINK_OR_CODE.sub(replaced, text)


def _prepare(_: Sphinx, page: str, source: list[str]) -> None:
    text = _without_links_to_the_source(page, source[0])
    if page in _KEYWORDS:
        text += f"\n\n```{{eval-rst}}\n.. meta::\n   :keywords: {_KEYWORDS[page]}\n```\n"
    source[0] = text + _navigation(text) if page == "index" else text


def setup(app: Sphinx) -> None:
    app.connect("source-read", _prepare)
