"""The XML of a workbook's parts: safe parsing, and the format's own escapes for text."""

import contextlib
import re
from collections.abc import Callable, Collection, Iterator
from io import BytesIO
from operator import itemgetter
from typing import Any, NoReturn, TypeAlias
from xml.parsers import expat

from lxml import etree

Element: TypeAlias = etree._Element

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
RELATIONSHIP_ID = f"{{{RELATIONSHIPS}}}id"

children_of: Callable[[Any], list[Element]] = itemgetter(slice(None))
"""An element's children. For a few, this is quicker than lxml's iterator."""

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_UNWRITABLE = r"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
_NEEDS_ESCAPE = re.compile(rf"[{_UNWRITABLE}]|_(?=x[0-9A-Fa-f]{{4}}[_{_UNWRITABLE}])")


class FileDamage(Exception):
    """Something in the file breaks the format. Whoever knows the file's name reports it."""


class _RootReached(Exception):
    pass


def parse(data: bytes, part: str) -> Element:
    """The root element of a part. Raises FileDamage if it is not well-formed, or has a DOCTYPE."""
    with _well_formed(data, part):
        return etree.fromstring(data, etree.XMLParser(resolve_entities=False))


def stream(data: bytes, part: str, tags: Collection[str]) -> Iterator[Element]:
    """The elements with these tags, each discarded when the next is asked for."""
    with _well_formed(data, part):
        for _, element in etree.iterparse(BytesIO(data), tag=tags, resolve_entities=False):
            yield element
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]


@contextlib.contextmanager
def _well_formed(data: bytes, part: str) -> Iterator[None]:
    def refuse(*_: object) -> NoReturn:
        raise FileDamage(
            f"{part} has a DOCTYPE, which could declare XML entities and which Excel never writes"
        )

    def stop(*_: object) -> NoReturn:
        raise _RootReached

    # libxml2 expands entities in attributes whatever it is told, so expat reads as far as the root first.
    prolog = expat.ParserCreate()
    prolog.StartDoctypeDeclHandler = refuse
    prolog.StartElementHandler = stop
    try:
        with contextlib.suppress(_RootReached):
            prolog.ParseFile(BytesIO(data))
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise FileDamage(f"{part} is not well-formed XML") from error
    try:
        yield
    except etree.XMLSyntaxError as error:
        raise FileDamage(f"{part} is not well-formed XML") from error


def serialise(root: Element) -> bytes:
    """The bytes of the XML part that has this root."""
    return etree.tostring(root.getroottree(), xml_declaration=True, encoding="UTF-8", standalone=True)


def is_on(element: Element, attribute: str) -> bool:
    """Whether a boolean attribute is present and true."""
    return element.get(attribute) in ("1", "true")


def whole_number(element: Element, attribute: str, default: int) -> int:
    """An attribute as a whole number, or `default` if it is absent. Anything else raises FileDamage."""
    text = element.get(attribute)
    if text is None:
        return default
    if not text.isdecimal() or len(text) > 10:
        raise FileDamage(
            f"{etree.QName(element).localname} has {attribute}={text[:20]!r} in place of a number"
        )
    return int(text)


def discard(element: Element, *attributes: str) -> None:
    """Remove those of the attributes that the element has."""
    for attribute in attributes:
        if attribute in element.attrib:
            del element.attrib[attribute]


def detach(element: Element) -> None:
    """Remove an element from its parent, if it has one."""
    parent = element.getparent()
    if parent is not None:
        parent.remove(element)


def add_child(parent: Element, tag: str, after: Collection[str] = ()) -> Element:
    """A new child, behind the last one whose tag is in `after`, or else first. Excel insists on the order."""
    earlier = [child for child in parent if child.tag in [MAIN + name for name in after]]
    element = etree.SubElement(parent, MAIN + tag)
    parent.insert(parent.index(earlier[-1]) + 1 if earlier else 0, element)
    return element


def unescaped(text: str) -> str:
    """The text with each of the format's `_xHHHH_` escapes turned into its character."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def escaped(text: str) -> str:
    """The text with `_xHHHH_` for each character that XML cannot hold, or that would read as an escape."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def set_text(element: Element, text: str) -> None:
    """Set an element's text, escaped, and marked so that its spaces and line breaks are kept."""
    element.text = escaped(text)
    if text != text.strip() or "\n" in text:
        element.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
