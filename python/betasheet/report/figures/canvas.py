"""Drawing with matplotlib into SVG that can stand inside HTML, and may fail without harm."""

import hashlib
import io
import math
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from lxml import etree
from markupsafe import Markup

from betasheet.errors import BetasheetError
from betasheet.report.parts import Figure
from betasheet.sheet.answer import printable, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, ORANGE, RED, PALE_RED, GREY = "#1f5a96", "#d9822b", "#b3261e", "#f9e3e0", "#666666"
PALE_BLUE = "#d5e2f0"
HALF_PAGE, SMALL, LARGE = 3.5, 2.8, 4.15
"""Widths in inches. Two small figures stand one over the other, beside a large one."""

# There is no green, which is kept for a target that is met.
_LINES = [BLUE, ORANGE, "#7b4fa3", RED, GREY, "#5fb0e0", "#8c564b", "#e377c2", "#000000", "#c9a800"]
_STYLE = {
    "text.parse_math": False,  # a cell's $...$ is text
    "svg.fonttype": "none",
    "svg.hashsalt": "betasheet",
    "font.size": 8,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "grid.color": "#e4e4e4",
    "axes.prop_cycle": f"cycler(color={_LINES})",
}
_LONGEST_LABEL = 28


def label(text: str, length: int = _LONGEST_LABEL) -> str:
    """A cell's text, short enough for an axis, and with nothing that XML cannot hold."""
    return shortened(printable(text), length)


def lines_to_draw(count: int) -> list[int]:
    """The places of those of so many lines that a chart shows: one for each colour at most, evenly spread."""
    return sorted({round(at) for at in np.linspace(0, count - 1, len(_LINES))})


def attempted(what: str, make: Callable[[], Figure]) -> Figure:
    """The figure that `make` gives, or else one that says why `what` is missing."""
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # such as of letters that only the reader's fonts have
            return make()
    except BetasheetError as error:
        return Figure(f"{what} is missing. {error}")
    except Exception as error:
        return Figure(f"{what} is missing. It could not be drawn ({error!r}).", failed=True)


def drawn(paint: "Callable[[Axes], None]", width: float, height: float) -> Markup:
    """A drawing of one panel, with its size in inches."""
    return drawn_panels(lambda each: paint(each[0]), 1, 1, width, height)


def drawn_panels(
    paint: "Callable[[Sequence[Axes]], None]", count: int, across: int, width: float, height: float
) -> Markup:
    """A drawing of `count` panels, in rows of `across`."""
    import matplotlib.figure
    import matplotlib.style

    text = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]):
        figure = matplotlib.figure.Figure((width, height), layout="constrained")
        grid = figure.add_gridspec(math.ceil(count / across), across)
        paint([figure.add_subplot(grid[at]) for at in range(count)])
        figure.savefig(text, format="svg")
    return _inline(text.getvalue())


def _inline(document: bytes) -> Markup:
    """An SVG without its metadata, namespaces and style sheet, and with ids that no other drawing has."""
    root = etree.fromstring(document, etree.XMLParser(remove_blank_text=True, remove_comments=True))
    etree.strip_elements(root, "{*}metadata", "{*}style")
    own = "f" + hashlib.sha256(etree.tostring(root)).hexdigest()[:8]
    for element in root.iter():
        element.tag = etree.QName(element).localname
        for key, value in element.items():
            if key == "id" and element.tag == "g":
                del element.attrib[key]
            elif key == "id":
                element.set("id", own + str(value))
            elif key == "clip-path":
                element.set("clip-path", str(value).replace("#", f"#{own}"))
            elif str(key).endswith("}href"):
                del element.attrib[key]
                element.set("href", str(value).replace("#", f"#{own}"))
    etree.cleanup_namespaces(root)
    return Markup(etree.tostring(root, encoding="unicode"))
