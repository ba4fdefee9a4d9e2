"""What the items of Excel's ribbon and LibreOffice's menu do."""

from collections.abc import Iterable
from pathlib import Path

from betasheet import __version__
from betasheet.errors import FileError, InputError
from betasheet.formula.address import Cell
from betasheet.formula.scalars import ErrorValue, Scalar, as_text
from betasheet.hosts.file.workbook import open_bytes
from betasheet.hosts.live import jobs
from betasheet.hosts.live.finding import Finding
from betasheet.hosts.live.scratch import is_scratch, opened_once, refuse_encrypted, scratch_path
from betasheet.hosts.live.study_results import Delivery
from betasheet.sheet.answer import Status
from betasheet.templates import render
from betasheet.workbook.freeze import frozen
from betasheet.workbook.recalculate import recalculate

_TRIAL_BETA, _TRIAL_TOLERANCE = 1.1755, 1e-4


def new(template: str, path: str) -> str:
    """Save a calculated copy of a template at a path that is not in use, and return that path."""
    target = _unused(path)
    file = open_bytes(render(template), "the template")
    file.save(recalculate(file.book).book, target)
    return path


def explanation(cell: Cell, statuses: Iterable[tuple[str, Status]]) -> str:
    """The full status of each function that a cell calls, as text for a dialog."""
    paragraphs = [f"{name or cell}\n{status.full_text}" for name, status in statuses]
    return "\n\n".join(paragraphs) or f"{cell} calls no betasheet function. Select a cell that does."


def scratch(name: str) -> str:
    """Where the host is to save a scratch copy of that name."""
    return str(scratch_path(name))


def freeze(source: str, target: str) -> str:
    """Save a copy at `target` with values in place of betasheet's calls, and return a message about it.

    The values are those that the host stored in `source`, a scratch copy, which is then deleted.
    """
    file = opened_once(source)
    copy = frozen(file.book)
    file.save(copy, _unused(target), without_addin=True)
    replaced = file.book.filled.keys() - copy.filled.keys()
    errors = sorted(cell for cell in replaced if isinstance(copy.stored.get(cell), ErrorValue))
    warning = f"\n\nError values were frozen too: {len(errors)}, from {errors[0]}." if errors else ""
    return f"Saved {target}\n\nCells that now hold values, and follow no edit: {len(replaced)}.{warning}"


def report(source: str, target: str) -> str:
    """Start a report on `source`, a scratch copy, and return the ticket with which to ask for progress."""
    return _started("report", source, target)


def study(source: str) -> str:
    """Start the studies of `source`, a scratch copy, and return the ticket with which to ask for progress."""
    return _started("run", source)


def results(ticket: str, source: str) -> Delivery:
    """The next study's results from a finished job.

    `source` is a scratch copy of the workbook as it is now.
    """
    return jobs.next_results(ticket, opened_once(source))


def problems(findings: Iterable[Finding]) -> str:
    """The doctor's warnings and errors as text. Checks that pass are left out, as it must fit a dialog."""
    failed = [str(finding) for finding in findings if finding.level != "ok"]
    return "\n\n".join(failed) or "The other checks found nothing wrong."


def trial() -> str:
    """Write the self-test workbook, and return its path.

    It has no stored results, so that only a working add-in can show beta.
    """
    path = scratch_path("betasheet-self-test.xlsx")
    path.write_bytes(render("basal-heave"))
    return str(path)


def verdict(beta: Scalar, status: object, advice: str) -> str:
    """A message that the self-test's beta is right. Raises InputError, with the host's advice, if not."""
    if isinstance(beta, float) and abs(beta - _TRIAL_BETA) <= _TRIAL_TOLERANCE:
        return f"ok: betasheet {__version__} gives beta {beta:.4f} for the basal heave example."
    cause = f"\nIts status: {status}" if isinstance(status, str) else ""
    raise InputError(
        f"The basal heave example gave {as_text(beta) or 'nothing'}, not {_TRIAL_BETA}. {advice}{cause}"
    )


def _started(command: str, source: str, target: str | None = None) -> str:
    if not is_scratch(source):
        raise FileError(f"{source} is not a scratch copy.")
    try:
        refuse_encrypted(source)
        return jobs.start(command, Path(source), None if target is None else _unused(target))
    finally:
        Path(source).unlink(missing_ok=True)


def _unused(path: str) -> Path:
    if path.lower().startswith(("http:", "https:")):
        raise FileError("betasheet cannot save to a web address. Choose a folder on this computer.")
    if Path(path).exists():
        raise FileError(f"{path} exists already. Choose another name.")
    return Path(path)
