"""Characters that look alike, which text pasted from a paper or typed on another keyboard mixes up."""

import re
import unicodedata

INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
"""A table for `str.translate` that drops the marks that take no room."""

_TWINS = {
    "'": "′’‘ʹʼ´`ˈ",
    "''": "″",
    "°": "º˚",
    "/": "⁄∕",
    "β": "ß",
    "γ": "ɣ",
    "φ": "ɸф",
    "Δ": "∆",
    "Σ": "∑",
    "α": "ɑ",
}
# Greek and Cyrillic letters that are printed exactly as Latin ones are. Greek ν, ρ and κ are not.
_SAME_SHAPE = str.maketrans(
    "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο" + "АВЕКМНОРСТХасеорхуі", "ABEZHIKMNOPTYXo" + "ABEKMHOPCTXaceopxyi"
)
_PLAIN = INVISIBLE | {ord(twin): plain for plain, twins in _TWINS.items() for twin in twins} | _SAME_SHAPE
# A superscript or a fraction means something other than its digits.
_KEPT = ("<super>", "<fraction>")


def as_it_looks(text: str) -> str:
    """The text with one spelling for all that looks alike, and single spaces. Letter case is kept."""
    if text.isascii() and text.isidentifier():
        return text
    if not text.isascii():
        text = "".join(map(_compatible, unicodedata.normalize("NFC", text).translate(_PLAIN)))
    return re.sub(r"\s+", " ", text.translate(_PLAIN))


def _compatible(character: str) -> str:
    if unicodedata.decomposition(character).startswith(_KEPT):
        return character
    return unicodedata.normalize("NFKC", character)
