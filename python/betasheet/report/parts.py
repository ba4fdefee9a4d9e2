"""What a report is made of. Every string is plain text, which the template escapes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from markupsafe import Markup

from betasheet.errors import UNFORESEEN, BetasheetError

Level = Literal["error", "warning", "held", "ok"]
LEVELS: tuple[Level, ...] = ("error", "warning", "held", "ok")
"""The levels, with the worst first. `held` is for calls that were not made."""


@dataclass(frozen=True)
class Message:
    """An error, a warning or a reason why calls were held back, with its place in words."""

    level: Level
    text: str
    where: str


@dataclass(frozen=True)
class ReportTable:
    """A table of texts, with the style of each column."""

    header: Sequence[str]
    """The columns' headings, or none for a table without a header row."""
    rows: Sequence[Sequence[str]]
    styles: str
    """Each column's initial: text, wide text, lines, number, formula, code, address or status."""
    caption: str = ""
    note: str = ""
    folded: bool = False
    """Whether the table is narrow, so that if it is long its second half stands beside its first."""
    in_appendix: bool = False
    """Whether it is only for tracing numbers to cells, and so is printed at the end."""


@dataclass(frozen=True)
class Figure:
    """A drawing with its caption, or the reason why there is none."""

    caption: str
    """The text under the drawing or, without a drawing, why it is missing."""
    svg: Markup | None = None
    wide: bool = False
    failed: bool = False
    """Whether it is missing through an error in betasheet, and not for want of a result to draw."""


@dataclass(frozen=True)
class Part:
    """The paragraphs, tables and figures under one heading of a section."""

    heading: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[ReportTable] = ()
    figures: Sequence[Figure] = ()
    small_print: str = ""
    layout: Literal["", "trio", "beside"] = ""
    """How it is laid out.

    `trio` stacks two figures beside a third, and `beside` puts the figures beside the tables.
    """
    failure: str = ""
    """Why it is missing, if an error in betasheet stopped it."""

    @property
    def failures(self) -> list[str]:
        """What is missing from it through an error in betasheet."""
        return (
            [self.failure] if self.failure else [figure.caption for figure in self.figures if figure.failed]
        )


def attempted_part(heading: str, make: Callable[[], Part]) -> Part:
    """The part that `make` gives, or one that says why it is missing, so that the rest is still written."""
    try:
        return make()
    except (BetasheetError, *UNFORESEEN) as error:
        failure = f"The part “{heading}” is missing: a fault in betasheet stopped it ({error!r})."
        return Part(heading, [failure], failure=failure)


@dataclass(frozen=True)
class Headline:
    """A row of the summary."""

    method: str
    level: Level
    beta: str = ""
    pf: str = ""
    interval: str = ""
    text: str = ""
    """Words to show in place of beta, pf and the interval."""


@dataclass(frozen=True)
class Section:
    """A numbered section of the report, with its rows of the summary and its messages."""

    title: str
    subtitle: str = ""
    headlines: Sequence[Headline] = ()
    messages: Sequence[Message] = ()
    parts: Sequence[Part] = field(default_factory=tuple)
