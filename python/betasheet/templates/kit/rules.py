"""What an input cell accepts when it is typed into, and the hint that Excel shows beside it."""

from collections.abc import Sequence
from typing import Any

from openpyxl.worksheet.datavalidation import DataValidation


def _rule(message: str, hint: str | None, **condition: Any) -> DataValidation:
    return DataValidation(
        allow_blank=True,
        showErrorMessage=True,
        errorTitle="Check this input",
        error=message,
        showInputMessage=hint is not None,
        prompt=hint,
        **condition,
    )


def one_of(choices: Sequence[str], hint: str | None = None) -> DataValidation:
    """A drop-down list of these choices."""
    return _rule(f"Choose from: {', '.join(choices)}.", hint, type="list", formula1=f'"{",".join(choices)}"')


def any_number(hint: str | None = None) -> DataValidation:
    """A rule that accepts any number."""
    return _rule("Enter a number.", hint, type="decimal", operator="greaterThan", formula1="-1E+300")


def positive(hint: str | None = None) -> DataValidation:
    """A rule that accepts a number above 0."""
    return _rule("Enter a number above 0.", hint, type="decimal", operator="greaterThan", formula1="0")


def not_negative(hint: str | None = None) -> DataValidation:
    """A rule that accepts 0 or more."""
    return _rule("Enter 0 or more.", hint, type="decimal", operator="greaterThanOrEqual", formula1="0")


def not_negative_or(word: str, first_cell: str, hint: str | None = None) -> DataValidation:
    """A rule that accepts 0 or more, or the word. `first_cell` is the first that it applies to."""
    condition = f'IF(ISNUMBER({first_cell}),{first_cell}>=0,TRIM({first_cell})="{word}")'
    return _rule(f"Enter 0 or more, or {word}.", hint, type="custom", formula1=condition)


def correlation() -> DataValidation:
    """A rule that accepts a number from -1 to 1."""
    message = "Enter a number between -1 and 1, or leave the cell empty for 0."
    return _rule(message, None, type="decimal", operator="between", formula1="-1", formula2="1")
