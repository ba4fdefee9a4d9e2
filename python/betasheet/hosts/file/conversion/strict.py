"""Strict Open XML, which for a workbook differs from the usual kind in little but its namespaces."""

import re

from betasheet.workbook.packaging.package import Package

_STRICT = b"http://purl.oclc.org/ooxml/"
_ADDRESS = re.compile(rb"""(\s(?:xmlns(?::\w+)?|Type|uri)=["'])http://purl\.oclc\.org/ooxml/(\w+)/([\w/]+)""")
_PROPERTIES = re.compile(rb"\b(extended|custom)Properties$")
_CONFORMANCE = re.compile(rb"""\sconformance=["']strict["']""")


def is_strict(package: Package) -> bool:
    """Whether a workbook was saved as Strict Open XML."""
    main = package.related("", "officeDocument")
    return main is not None and _STRICT + b"spreadsheetml/main" in package.read(main)


def transitional(package: Package) -> dict[str, bytes]:
    """The parts of a Strict workbook as those of an ordinary one.

    LibreOffice is not used, as it would lose spills and the stored results of arrays.
    """

    def usual(match: re.Match[bytes]) -> bytes:
        name = _PROPERTIES.sub(rb"\1-properties", match[3])
        return b"%shttp://schemas.openxmlformats.org/%s/2006/%s" % (match[1], match[2], name)

    main = package.related("", "officeDocument")
    parts = {
        part: _ADDRESS.sub(usual, data) if part.lower().endswith((".xml", ".rels")) else data
        for part, data in package.parts.items()
    }
    return {part: _CONFORMANCE.sub(b"", data, 1) if part == main else data for part, data in parts.items()}
