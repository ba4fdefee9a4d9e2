"""A module's text as lines of tokens."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(
    r"""(?P<space>\s*)(?:
        (?P<comment>'.*)
      | (?P<text>"(?:[^"]|"")*+")
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][-+]?[0-9]+)?(?:[%!\#@]|&(?![\w"]))?
                   |&h[0-9a-f]+[%&]?|&o[0-7]+[%&]?)
      | (?P<name>[^\W\d]\w*+)(?P<suffix>[%&!\#@$](?![\w"]))?
      | (?P<sign>:=|<=|>=|<>|=<|=>|><|\S)
    )""",
    re.VERBOSE | re.IGNORECASE,
)
_SPELLINGS = {"=<": "<=", "=>": ">=", "><": "<>"}


class Unreadable(Exception):
    """Some source is not VBA that we can read. The message completes "line 3 of Module1 ..."."""


class Token(NamedTuple):
    """One word, number, text or sign."""

    kind: str
    text: str
    word: str
    """A name in lower case, or a sign. It is empty for anything else."""
    suffix: str = ""
    """A name's type character, such as the # of `x#`."""
    is_spaced: bool = False
    """Whether a space comes before it."""


Line = tuple[int, list[Token]]
"""A line's number and its tokens."""

END = Token("end", "the end of the line", "")


def lines(source: str) -> Iterator[Line]:
    """Each line that has tokens, joined to its continuations, with its number in VBA's editor."""
    number, parts = 0, list[str]()
    for text in re.split(r"\r\n|\r|\n", source + "\n"):
        if text.startswith("Attribute ") and not parts:  # the editor hides these
            continue
        number += 1
        text = text.rstrip()
        if text[-2:] in (" _", "\t_", "_"):
            parts.append(text[:-1])
            continue
        if tokens := _tokens("".join([*parts, text]).rstrip()):
            yield number - len(parts), tokens
        parts = []


def _tokens(line: str) -> list[Token]:
    tokens: list[Token] = []
    for match in _TOKEN.finditer(line):
        kind = next(kind for kind in ("name", "sign", "number", "text", "comment") if match[kind])
        text = match[kind]
        word = text.lower() if kind == "name" else _SPELLINGS.get(text, text) if kind == "sign" else ""
        if kind == "comment" or (word == "rem" and not (tokens and tokens[-1].word == ".")):
            break
        tokens.append(Token(kind, text, word, match["suffix"] or "", bool(match["space"])))
    return tokens


class TokenCursor:
    """A place in one line's tokens."""

    def __init__(self, tokens: list[Token]) -> None:
        self._tokens, self.place = tokens, 0

    def peek(self, ahead: int = 0) -> Token:
        place = self.place + ahead
        return self._tokens[place] if place < len(self._tokens) else END

    def take(self) -> Token:
        token = self.peek()
        self.place += 1
        return token

    def skip(self, *words: str) -> bool:
        """Pass over these words if they come next, and say whether they did."""
        found = all(self.peek(ahead).word == word for ahead, word in enumerate(words))
        if found:
            self.place += len(words)
        return found

    def require(self, word: str) -> None:
        if not self.skip(word):
            raise self.unexpected()

    def name(self) -> Token:
        if self.peek().kind != "name":
            raise self.unexpected()
        return self.take()

    @property
    def ends_statement(self) -> bool:
        return self.peek() is END or self.peek().word in (":", "else")

    def skip_statement(self) -> None:
        while not self.ends_statement:
            self.take()

    def unexpected(self) -> Unreadable:
        return Unreadable(f"cannot be read at {self.peek().text[:30]}")
