"""What each result of a worksheet function is called, and how it is shown. It is declared here once."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto

from betasheet.formula.scalars import Grid, Scalar, as_text


class Format(Enum):
    """How a number is written for a reader. A cell always gets all its digits."""

    NUMBER = auto()
    """Five figures."""
    INDEX = auto()
    """Four decimals, for a reliability index and other distances in standard space."""
    PROBABILITY = auto()
    """Four figures, and never rounded up to 1."""
    COUNT = auto()
    """A whole number, with its thousands marked."""
    RATIO = auto()
    """Three figures, for a rough measure such as a COV."""
    TEXT = auto()
    """Words, which a table sets to the left."""

    def show(self, value: Scalar) -> str:
        """A value as text in this format. Anything but a number is written as it is."""
        if not isinstance(value, float):
            return as_text(value)
        if self is Format.PROBABILITY and 0 < value < 1:
            if value > 0.9999:
                return f"1 - {1 - value:.3e}"
            return f"{value:#.4g}" if value >= 0.01 else f"{value:.3e}"
        if self is Format.INDEX:
            return f"{value:z.4f}"
        if value.is_integer() and abs(value) < 1e12:
            return f"{int(value):,}" if self is Format.COUNT else str(int(value))
        if self is Format.RATIO:
            return f"{value:.3g}"
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:#.5g}".removesuffix(".")


@dataclass(frozen=True)
class Column:
    """The heading and format of one column of an array."""

    label: str
    format: Format = Format.NUMBER
    unit: str = ""

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Output:
    """One result that a function offers, under a keyword of its `output` argument."""

    label: str
    """Its short name in a report, written to stand in the middle of a sentence."""
    help: str
    format: Format = Format.NUMBER
    _: KW_ONLY
    unit: str = ""
    """The unit of its numbers. It is empty for a pure number, and where the unit is the user's own."""
    columns: Sequence[Column] = ()
    """The headings and formats of an array with several columns."""
    row_labels: Sequence[str] = ()
    """The labels of an array whose rows always stand for the same things."""
    is_interval: bool = False
    """Whether it is a lower and an upper limit, side by side."""
    has_header_row: bool = False
    """Whether its first row in the sheet holds headings."""
    in_table: bool = True
    """Whether a single result has a row in the function's table. A row added there moves those below it."""
    is_for_drawing: bool = False
    """Whether it feeds a chart or a picture, so that a report does not list its numbers."""

    @property
    def heading(self) -> str:
        """The label with its unit, for the top of a column."""
        return Column(self.label, unit=self.unit).heading


def interval(label: str, help: str) -> Output:
    """An output that is the lower and upper limits of a probability."""
    limits = [Column(end, Format.PROBABILITY) for end in ("lower", "upper")]
    return Output(label, help, Format.PROBABILITY, columns=limits, is_interval=True)


def columns(*labels: str, format: Format = Format.NUMBER, unit: str = "") -> list[Column]:
    """Several columns that differ only in their labels."""
    return [Column(label, format, unit) for label in labels]


@dataclass(frozen=True)
class OutputValue:
    """The result of one output in one call, with all that is needed to show it."""

    keyword: str
    output: Output
    rows: Grid
    """The values alone, without headings."""
    columns: Sequence[Column] = ()
    """A heading and format for each column of `rows`, or none."""
    row_labels: Sequence[str] = ()
    """A label for each of `rows`, or none."""

    @property
    def is_single(self) -> bool:
        """Whether it reads as one value: a number, a text or an interval."""
        one_row = len(self.rows) == 1 and not self.row_labels
        return one_row and (self.output.is_interval or len(self.rows[0]) == 1)

    def texts(self) -> list[list[str]]:
        """Each value in the format of its column."""
        formats = [each.format for each in self.columns] or [self.output.format] * len(self.rows[0])
        return [[format.show(item) for format, item in zip(formats, row, strict=False)] for row in self.rows]

    def __str__(self) -> str:
        """Its first row with its unit, which is all of it where `is_single`."""
        words = (" to " if self.output.is_interval else ", ").join(self.texts()[0])
        return f"{words} {self.output.unit}".strip() if words else ""
