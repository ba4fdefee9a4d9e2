"""The questions that a live host is asked about its workbook, and its replies as Python objects.

docs/developing/live-protocol.md lists them. A host sends a reply whole only when it has changed, so the
last one is kept.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from betasheet.caches import cached
from betasheet.formula.address import Area, Cell
from betasheet.formula.reader import Entry, ExcelTable, Formula
from betasheet.formula.scalars import ErrorValue, Grid, Scalar
from betasheet.hosts.file.dialect import without_text_repair

Question = tuple[Any, ...]
"""A word, and then its arguments. An area is given as its sheet, top, left, bottom and right."""
Facts = Mapping[Question, Any]
"""The replies that came with one request, as the `_READERS` make them."""

_REPLIES_KEPT = 4096
_ERRORS = {str(error): error for error in ErrorValue}


class FactsNeeded(Exception):
    """The host has not sent something that is needed. Nothing on the way to the host may catch this."""

    def __init__(self, questions: Iterable[Question]) -> None:
        super().__init__()
        self.questions = list(questions)


@dataclass(frozen=True)
class ValueBlock:
    """The values of one area."""

    every_cell: Mapping[Cell, Scalar]
    """With None for a blank."""
    filled: Mapping[Cell, Scalar]

    @staticmethod
    def of(area: Area, rows: Grid) -> "ValueBlock":
        """`rows` may stop short of the area, whose other cells are then blank and left out."""
        every_cell = {
            Cell(area.sheet, row, column): value
            for row, values in enumerate(rows, area.top)
            for column, value in enumerate(values, area.left)
        }
        return ValueBlock(
            every_cell, {cell: value for cell, value in every_cell.items() if value is not None}
        )


def scalar_from(sent: Any) -> Scalar:
    """A cell's value from its JSON. An error that Excel lacks becomes #VALUE!."""
    if isinstance(sent, dict):
        return bool(sent["logical"]) if "logical" in sent else _ERRORS.get(sent["error"], ErrorValue.VALUE)
    return float(sent) if type(sent) is int else sent


def grid_from(sent: Sequence[Sequence[Any]]) -> Grid:
    """Rows of values from their JSON."""
    return [[item if type(item) is float else scalar_from(item) for item in row] for row in sent]


def grid_to_json(rows: Grid) -> list[list[Any]]:
    """Rows of values as JSON, in which an error value is an object such as {"error": "#N/A"}."""
    return [[{"error": str(item)} if isinstance(item, ErrorValue) else item for item in row] for row in rows]


def formula_from(sent: Sequence[Any]) -> Formula:
    """A formula from its JSON: its area, how it was entered, and its text."""
    *area, entry, text = sent
    return Formula(without_text_repair(text), Area(*area), Entry[entry.upper()])


def _formulas(sent: Iterable[Sequence[Any]], *asked: Any) -> dict[Cell, Formula]:
    area = Area(*asked)
    formulas = map(formula_from, sent)
    return {cell: each for each in formulas if (part := each.area.overlap(area)) for cell in part.cells()}


_READERS: dict[str, Callable[..., Any]] = {
    "extent": lambda sent, sheet: Area(sheet, 1, 1, *sent),
    "formulas": _formulas,
    "values": lambda sent, *area: ValueBlock.of(Area(*area), grid_from(sent)),
    "names": lambda sent: {(scope, name.lower()): without_text_repair(text) for scope, name, text in sent},
    "name": lambda sent, name, sheet: sent and without_text_repair(sent),
    "tables": lambda sent: [
        ExcelTable(name, Area(*area), tuple(columns), *rows) for name, area, columns, *rows in sent
    ],
}
"""By question. Any other reply is used as it is sent."""


def read_reply(question: Question, sent: Any) -> Any:
    """A host's reply to a question, as a Snapshot takes it."""
    word, *arguments = question
    return _READERS[word](sent, *arguments) if word in _READERS else sent


@cached(_REPLIES_KEPT)
def _last_reply(document: str, question: Question) -> dict[int, Any]:
    """The place for the last reply to a question, under the version that the host gave it."""
    return {}


def read_facts(document: str, sent: Iterable[Sequence[Any]]) -> Facts:
    """The facts of one request. Each is a question, its reply's version, and the reply if that is new.

    The host is asked again for any version that is not kept here, as after a restart.
    """
    facts, lost = {}, []
    for asked, version, *whole in sent:
        question = tuple(asked)
        last = _last_reply(document, question)
        if whole and version not in last:
            last.clear()
            last[version] = read_reply(question, whole[0])
        if version in last:
            facts[question] = last[version]
        else:
            lost.append(question)
    if lost:
        raise FactsNeeded(lost)
    return facts
