"""Where the command starts.

typer takes longer to load than a small workbook takes to calculate. So a plain `calc` is read here, and
everything else, help and mistakes included, is typer's.
"""

import io
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from betasheet.cli.exits import ExitStatus
from betasheet.errors import BetasheetError
from betasheet.hosts.process import tune_process

_EXPANDED_ON_WINDOWS = re.compile(r"[*?\[~%$]")  # by typer, as the shell does not
_FLAGS = ("--json", "--freeze", "--brief")  # in the order of PlainCalc


class PlainCalc(NamedTuple):
    """The arguments of `calc`."""

    book: Path
    output: Path | None
    settings: list[str]
    as_json: bool
    freeze: bool
    brief: bool


def plain_calc(words: Sequence[str]) -> PlainCalc | None:
    """The arguments, if the words are a `calc` with each option spelt out and apart from its value."""
    if not words or words[0] != "calc" or (os.name == "nt" and any(map(_EXPANDED_ON_WINDOWS.search, words))):
        return None
    books, outputs, settings, flags = list[str](), list[str](), list[str](), set[str]()
    rest = iter(words[1:])
    for word in rest:
        if word in _FLAGS:
            flags.add(word)
            continue
        takes_it = {"-o": outputs, "--output": outputs, "--set": settings}.get(word, books)
        value = word if takes_it is books else next(rest, "")
        if not value or value.startswith("-"):
            return None
        takes_it.append(value)
    if len(books) != 1 or len(outputs) > 1:
        return None
    output = Path(outputs[0]) if outputs else None
    return PlainCalc(Path(books[0]), output, settings, *(flag in flags for flag in _FLAGS))


def main() -> None:
    """Run the command line. An exception ends it with one line on stderr, and no traceback."""
    tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe has no Greek letters
    try:
        if arguments := plain_calc(sys.argv[1:]):
            sys.exit(_calc(arguments))
        from betasheet.cli.commands import app

        app()
    except Exception as error:
        from betasheet.sheet.answer import printable

        known = isinstance(error, BetasheetError)
        message = f"betasheet: {error}" if known else f"betasheet met a fault of its own: {error!r}"
        print(printable(message), file=sys.stderr)
        sys.exit(ExitStatus.UNUSABLE)


def _calc(arguments: PlainCalc) -> int:
    """Carry out `calc`, and give the exit code. It ends on Ctrl+C or a closed pipe as typer's commands do."""
    try:
        from betasheet.cli.calculating import calc

        return int(calc(*arguments))
    except KeyboardInterrupt:
        return ExitStatus.CANCELLED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or flushing it at exit fails again
        return ExitStatus.FAILED
