"""The live protocol's questions and replies as they cross COM. docs/developing/addin.md has their texts.

Python sees one workbook, the model's. A sheet of any other is called `[workbook]sheet`, as no name of a
sheet has brackets.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from betasheet.caches import cached
from betasheet.errors import FileError, InputError
from betasheet.formula.address import LAST_COLUMN, LAST_ROW, Area, Cell, sheet_prefix
from betasheet.formula.lexer import FormulaSyntaxError, Token, tokens
from betasheet.formula.reader import HIDDEN_FORMULA
from betasheet.formula.scalars import is_date_format, is_percent_format
from betasheet.formula.syntax import Corner
from betasheet.hosts.excel.names import from_r1c1
from betasheet.hosts.excel.synced_folders import local_path
from betasheet.hosts.excel.variants import to_grid
from betasheet.hosts.live.facts import Question, ValueBlock, read_reply

SEPARATOR = "\0"
"""It starts each question and a refusal, and ends each field of a reply. No formula or name can hold it."""

_OF_THE_WORKBOOK = ("sheets", "names", "tables", "iteration", "calendar", "file")
_REPLIES_KEPT = 1024
_UNREADABLE = "?"
_WORKBOOK_FILE = re.compile(r"\.xl[a-z]{1,2}$", re.IGNORECASE)


class Home(NamedTuple):
    """The model's workbook."""

    name: str
    sheets: tuple[str, ...]

    def linked(self, text: str) -> str:
        """A formula as a file has it. Excel shows an open workbook's name or table as `Book.xlsx!rate`."""
        if not self.sheets or "!" not in text:
            return text
        try:
            return "".join(self._prefix(token) + token.body for token in tokens(text))
        except FormulaSyntaxError:
            return text

    def _prefix(self, token: Token) -> str:
        owner = _unquoted(token.prefix[:-1])
        if token.kind not in ("name", "table") or owner in self.sheets:
            return token.prefix
        if owner == self.name:
            return "[0]!"
        return "[1]!" if _WORKBOOK_FILE.search(owner) else token.prefix


def _unquoted(name: str) -> str:
    return name[1:-1].replace("''", "'") if name.startswith("'") else name


def sheet_seen(workbook: str, sheet: str, home: str) -> str:
    """What Python calls a workbook's sheet, when the model is in the workbook `home`."""
    return sheet if workbook == home else f"[{workbook}]{sheet}"


def written(question: Question, home: str) -> str:
    """A question as VBA takes it: `word/workbook/sheet/detail`. No name can hold a slash."""
    word, *about = question
    sheet, detail = "", ""
    if word == "name":
        detail, sheet = about
    elif word == "extent":
        (sheet,) = about
    elif about:
        sheet, detail = about[0], Area(*about).address
    workbook, _, sheet = sheet[1:].rpartition("]") if sheet.startswith("[") else (home, "", sheet)
    return f"{SEPARATOR}{word}/{workbook}/{sheet}/{detail}"


def question_in(text: str, home: str) -> Question | None:
    """The question that VBA has answered, or None if it was another model's and means nothing here."""
    word, workbook, sheet, detail = text.split("/")
    if word in _OF_THE_WORKBOOK or word == "name":
        about = (detail, sheet) if word == "name" else ()
        return (word, *about) if workbook == home else None
    sheet = sheet_seen(workbook, sheet, home)
    return (word, sheet) if word == "extent" else (word, *Area.parse(sheet, detail))


def refusal_in(question: Question, reply: Any) -> InputError | None:
    """The error for a question that Excel refused to answer, or None if it answered."""
    if not (isinstance(reply, str) and reply.startswith(SEPARATOR)):
        return None
    word, *about = question
    place = Area(*about) if len(about) == len(Area._fields) else next(iter(about), "the workbook")
    return InputError(
        f"Excel would not let betasheet read {place} ({word}: {reply[1:].strip()}). "
        "Press Check on the betasheet tab, which also calculates again."
    )


def fact_from(question: Question, reply: Any, home: Home) -> Any:
    """VBA's reply to a question, as a Snapshot takes it."""
    if question[0] == "values":
        return ValueBlock.of(Area(*question[1:]), to_grid(reply))
    return _decoded(question, reply, home)


@cached(_REPLIES_KEPT)
def _decoded(question: Question, reply: str, home: Home) -> Any:
    word, *about = question
    return read_reply(question, _DECODERS[word](reply.split(SEPARATOR)[:-1], home, *about))


def _records(fields: Sequence[str], length: int) -> Iterator[Sequence[str]]:
    return (fields[start : start + length] for start in range(0, len(fields), length))


def _area(sheet: str, address: str) -> Area:
    """The area at one of Excel's addresses, which for whole rows or columns is like `$B:$C`."""
    first, _, rest = address.partition(":")
    start, end = Corner.parse(first), Corner.parse(rest or first)
    assert start
    assert end
    return Area(sheet, start.row or 1, start.column or 1, end.row or LAST_ROW, end.column or LAST_COLUMN)


def _formulas(fields: Sequence[str], home: Home, sheet: str, *edges: int) -> list[list[Any]]:
    """An array or a spill comes after its cells' own formulas, and so takes their place."""
    found = []
    for address, entry, text in _records(fields, 3):
        area = _area(sheet, address)
        meaning = _link_to(area.first) if sheet.startswith("[") else home.linked(text[1:]) or HIDDEN_FORMULA
        found.append([*area, entry, meaning])
    return found


def _link_to(cell: Cell) -> str:
    """Another workbook's formula is held at its value, as a link to it is. Its references are not ours."""
    return sheet_prefix(cell.sheet) + cell.address


def _names(fields: Sequence[str], home: Home) -> list[tuple[str, str, str]]:
    found = []
    for full_name, text in _records(fields, 2):
        scope, _, name = full_name.rpartition("!")
        found.append((_unquoted(scope), name, home.linked(from_r1c1(text[1:])) or _UNREADABLE))
    return found


def _name(fields: Sequence[str], home: Home, wanted: str, sheet: str) -> str | None:
    by_scope = {scope: text for scope, name, text in _names(fields, home) if name.lower() == wanted}
    return by_scope.get(sheet, by_scope.get(""))


def _tables(fields: Sequence[str], home: Home) -> list[list[Any]]:
    found, rest = [], list(fields)
    while rest:
        name, sheet, address, has_headers, has_totals, *rest = rest
        area = _area(sheet, address)
        found.append([name, area, rest[: area.width], int(has_headers != "0"), int(has_totals != "0")])
        del rest[: area.width]
    return found


def _file(fields: Sequence[str], home: Home) -> str:
    """The workbook's path, or its web address if that is in no folder here. It is empty until it is saved."""
    folder, path = fields
    try:
        return local_path(path) if folder else ""
    except FileError:
        return path


def _formatted(is_wanted: Callable[[str], bool]) -> Callable[..., list[Sequence[int]]]:
    return lambda fields, *asked: [
        _area("", address)[1:] for address, code in _records(fields, 2) if is_wanted(code)
    ]


_DECODERS: dict[str, Callable[..., Any]] = {
    "sheets": lambda fields, home: fields,
    "names": _names,
    "name": _name,
    "tables": _tables,
    "extent": lambda fields, *asked: [*map(int, fields)],
    "formulas": _formulas,
    "percent": _formatted(is_percent_format),
    "dates": _formatted(is_date_format),
    "merged": lambda fields, *asked: [_area("", address)[1:] for address in dict.fromkeys(fields[::3])],
    "iteration": lambda fields, home: [*map(float, fields)] or None,
    "calendar": lambda fields, home: int(fields[0]),
    "file": _file,
    "hidden": lambda fields, *asked: bool(fields),
}
"""By question: from the fields of VBA's reply, the Home and the question's arguments, to its JSON."""
