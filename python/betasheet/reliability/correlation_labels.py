"""Tells which variables the labels of a correlation speak of, where they are not simply their names."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import permutations

_KEYWORDS = ("correlation", "correl", "corr", "rho")
_FILLERS = frozenset({"coefficient", "coeff", "cross", "of", "between", "and", "with", "vs", "to", "assumed"})
_LONGEST_SYMBOL = 5  # letters, as in gamma
_GREEK = re.compile("[α-ω]")


def named_pair(label: str, names: Sequence[str]) -> tuple[str, str] | None:
    """The two variables of a label such as "Correlation c-phi" or "ρ(c, φ)", which must say nothing else.

    If there are only two variables, "Correlation" is enough.
    """
    words = _words(label)
    keyword = next((each for each in _KEYWORDS if each in words), None)
    if keyword is None:
        return None
    words.remove(keyword)
    rest = "".join(word for word in words if word not in _FILLERS)
    if rest in ("", "rho") and keyword != "rho" and len(names) == 2:
        return names[0], names[1]
    spelt = {name: text for name in names if (text := "".join(_words(name))) and text in rest}
    pairs = permutations(spelt, 2)
    return next(((a, b) for a, b in pairs if spelt[a] + spelt[b] in (rest, rest.removeprefix("rho"))), None)


def are_of_other_things(down: Sequence[str], across: Sequence[str], names: Sequence[str]) -> bool:
    """Whether a matrix's labels show that it is no correlation of these variables.

    Rows and columns then list different things, or both have other symbols. Descriptions and numbered
    labels, such as X1 and X2, may well stand for the variables.
    """
    rows, columns, own = (["".join(_words(text)) for text in texts] for texts in (down, across, names))
    if not set(own).isdisjoint(rows + columns):
        return False
    if any(label[:1] == name[:1] for side in (rows, columns) for label, name in zip(side, own, strict=True)):
        return False
    is_numbered = len({label.rstrip("0123456789") for label in rows}) == 1
    return rows != columns or (not is_numbered and max(map(len, rows)) <= _LONGEST_SYMBOL)


def _words(text: str) -> list[str]:
    """The words in lower case, with each Greek letter spelt out as one."""
    text = unicodedata.normalize("NFKC", text).casefold()
    text = _GREEK.sub(lambda letter: f" {unicodedata.name(letter[0]).split()[-1].lower()} ", text)
    return re.findall(r"[^\W_]+", text)
