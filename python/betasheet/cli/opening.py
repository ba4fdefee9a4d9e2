"""The steps that every command on a workbook starts with."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from betasheet.errors import FileError
from betasheet.hosts.file.conversion.opening import open_any
from betasheet.hosts.file.workbook import WorkbookFile
from betasheet.hosts.libreoffice.office import find_office
from betasheet.hosts.process import make_room_for
from betasheet.workbook.progress import WorkbookProgress
from betasheet.workbook.recalculate import Recalculation, recalculate
from betasheet.workbook.settings import apply_setting, cell_set_by
from betasheet.workbook.summarise import summarise
from betasheet.workbook.summary import Summary


def calculated(
    book: Path, settings: Sequence[str], output: Path | None = None, progress: WorkbookProgress | None = None
) -> tuple[WorkbookFile, Recalculation]:
    """Open a workbook, type in the `--set` settings and recalculate. The file is returned as it was read.

    `output` is where the workbook is to be saved, if it is.
    """
    file = open_any(book, find_office())
    if file.conversion and output and (is_same_file(output, book) or output.suffix.lower() != file.suffix):
        raise FileError(
            f"{book.name} is read through a converted copy, which is saved only as {file.suffix} and never "
            f"in its place. Give -o another name that ends in {file.suffix}."
        )
    if file.precision_as_displayed:
        raise FileError(
            f"{book.name} is set to round each cell to the digits displayed, which betasheet does not do. "
            'In Excel, clear File > Options > Advanced > "Set precision as displayed".'
        )
    make_room_for(len(file.book.filled))
    saved = file.without_placeholders()
    typed = saved.copy() if settings else saved
    for setting in settings:
        apply_setting(typed, setting)
    done = recalculate(typed, stored=saved, progress=progress)
    if conversion := file.conversion:
        from betasheet.hosts.file.conversion.differences import changed_results

        untouched = recalculate(saved) if settings else done
        changed = changed_results(saved, untouched.book)
        file.conversion = replace(conversion, warnings=(*conversion.warnings, *changed))
    return file, done


def summarised(done: Recalculation, settings: Sequence[str]) -> Summary:
    """The summary of a recalculation, with any warnings about its `--set` settings."""
    summary = summarise(done)
    if not settings or not any(each.call and "variables" in each.call.arguments for each in summary.results):
        return summary
    from betasheet.cli.replaced_cells import replaced_cells  # loads what other workbooks do without

    typed = dict.fromkeys(cell_set_by(done.book, setting) for setting in settings)
    return replace(summary, replaced=replaced_cells(summary, done.book, typed))


def is_same_file(first: Path, second: Path) -> bool:
    """Whether two paths lead to one existing file."""
    try:
        return first.samefile(second)
    except OSError:
        return False


def last_change(path: Path) -> tuple[int, int] | None:
    """A file's modification time in ns and its size, or None if they cannot be read."""
    try:
        facts = path.stat()
    except OSError:
        return None
    return facts.st_mtime_ns, facts.st_size


def require_unchanged(output: Path, at_start: tuple[int, int] | None) -> None:
    """Raise a FileError if the file to be replaced was saved or made since `last_change` gave `at_start`."""
    if last_change(output) not in (at_start, None):
        raise FileError(
            f"{output.name} was changed during the run, so it was not replaced. "
            "Give -o another name, or work from that file if it has the inputs that you want."
        )
