"""The ribbon's requests that need something of Excel's. Each returns the flat items of its reply to VBA."""

from typing import Any
from xml.sax.saxutils import quoteattr

from betasheet.formula.scalars import ErrorValue
from betasheet.hosts.excel.calls import DescribedArgument, area_of
from betasheet.hosts.excel.doctor import check_excel
from betasheet.hosts.excel.synced_folders import local_path
from betasheet.hosts.excel.variants import flattened, to_scalar
from betasheet.hosts.live import commands, jobs, starters
from betasheet.hosts.live.doctor import check_betasheet
from betasheet.templates import TEMPLATES

_RIBBON = "http://schemas.microsoft.com/office/2009/07/customui"


def templates() -> list[str]:
    """The XML of the ribbon's menu of templates. It is made here so that a new one needs no new add-in."""
    buttons = (
        f'<button id="betasheetTemplate{number}" label={quoteattr(template.name)} '
        f'tag={quoteattr(template.name)} supertip={quoteattr(template.summary)} onAction="BetasheetNew"/>'
        for number, template in enumerate(TEMPLATES.values())
    )
    return [f'<menu xmlns="{_RIBBON}">{"".join(buttons)}</menu>']


def new(template: str, target: str) -> list[str]:
    """Save a template, and give the path at which Excel is to open it."""
    return [commands.new(template, local_path(target))]


def freeze(source: str, target: str) -> list[str]:
    """Save a frozen copy of a scratch copy, and give a message about it."""
    return [commands.freeze(source, local_path(target))]


def report(source: str, target: str) -> list[str]:
    """Start a report on a scratch copy, and give its ticket."""
    return [commands.report(source, local_path(target))]


def starter(place: DescribedArgument, kind: str = "") -> list[Any]:
    """The cells of a small problem to type over, with formulas written to start at `place`."""
    return flattened(starters.starter(area_of(place).first, kind))


def progress(ticket: str) -> list[str]:
    """A word for the state of a job, and the items that go with it, as in docs/developing/addin.md."""
    state = jobs.progress(ticket)
    if state.path:
        return [state.word, state.path, state.text]
    if state.word == "results":
        return [state.word]
    return [state.word, state.progress.drawn if state.progress else state.text]


def cancel(ticket: str) -> list[str]:
    """Stop a job. Its next progress tells how it ended."""
    jobs.cancel(ticket)
    return []


def results(ticket: str, source: str) -> list[Any]:
    """Whether more studies follow, whether all is well, what to tell the user, and any cells to write.

    Those are a sheet and an address, and then for each row that has cells: its number, their count, and the
    cells.
    """
    delivery = commands.results(ticket, source)
    items: list[Any] = [delivery.has_more, delivery.is_well, delivery.message]
    if delivery.area:
        items += [delivery.area.sheet, delivery.area.address]
        for number, row in enumerate(delivery.rows, 1):
            if row:
                items += [number, len(row), *("" if item is None else item for item in row)]
    return items


def doctor() -> list[str]:
    """The doctor's warnings and errors. This is the server, so no other need be started."""
    return [commands.problems([*check_betasheet(), *check_excel(start_server=False)])]


def verdict(variant: Any, status: Any = None) -> list[str]:
    """A message that the self-test's beta, `variant`, is right. Raises InputError, with advice, if not."""
    beta = to_scalar(variant)
    advice = (
        "Excel did not find the add-in's functions. Check that betasheet.xlam is in XLSTART and not disabled."
        if beta is ErrorValue.NAME
        else "Do not rely on this installation. Run betasheet doctor, and then install.ps1 again."
    )
    return [commands.verdict(beta, status, advice)]
