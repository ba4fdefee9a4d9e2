"""The work of `betasheet calc`."""

import gc
from collections.abc import Sequence
from pathlib import Path

from betasheet.caches import clear_caches
from betasheet.cli.exits import ExitStatus
from betasheet.cli.opening import calculated, is_same_file, last_change, require_unchanged, summarised
from betasheet.cli.printing import framed, json_of, text_of
from betasheet.cli.progress import watched
from betasheet.errors import InputError
from betasheet.workbook.freeze import frozen

_MANY_FORMULAS = 50_000


def calc(
    book: Path, output: Path | None, settings: Sequence[str], as_json: bool, freeze: bool, brief: bool = False
) -> int:
    """Recalculate a workbook, save it if there is an `output`, print its results, and give the exit code."""
    if freeze and (output is None or is_same_file(output, book)):
        raise InputError("--freeze makes a copy without our formulas, so give it another file with -o.")
    if brief and as_json:
        raise InputError("--brief is for a person and --json is for a program, so give only one of them.")
    at_start = last_change(output) if output else None
    with watched() as progress:
        file, done = calculated(book, settings, output, progress)
        progress.stage = "Checking"
        summary, result = summarised(done, settings), done.book
        if brief:
            from betasheet.cli.brief import brief_lines  # loads the report, which a plain calc does without

            text = framed(brief_lines(summary, result), output, file.conversion)
        else:
            text = (json_of if as_json else text_of)(summary, output, file.conversion)
        has_failed = summary.failed
        if output:
            progress.start_saving()
            if len(result.filled) > _MANY_FORMULAS:
                # A sheet's XML takes as much memory as its models, so they are let go first.
                del done, summary
                clear_caches()
                gc.collect()
            require_unchanged(output, at_start)
            file.save(frozen(result) if freeze else result, output, without_addin=freeze)
    print(text)
    return ExitStatus.FAILED if has_failed else 0
