"""Everything that the extension may ask for. Nothing else is run or imported on its behalf."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from betasheet import __version__
from betasheet.hosts.file.spelling import spell_for_excel
from betasheet.hosts.libreoffice import menu_requests
from betasheet.hosts.libreoffice.calls import call
from betasheet.hosts.libreoffice.explaining import explain
from betasheet.hosts.live import commands, jobs, manual
from betasheet.hosts.live.protocol import Handler


def _reading_no_cell(command: Callable[..., Any]) -> Handler:
    return lambda cells, *arguments: command(*arguments)


HANDLERS: Mapping[str, Handler] = {
    "call": call,
    "cancel": _reading_no_cell(jobs.cancel),
    "doctor": menu_requests.doctor,
    "explain": explain,
    "freeze": _reading_no_cell(commands.freeze),
    "manual": _reading_no_cell(manual.first_page),
    "new": _reading_no_cell(commands.new),
    "progress": menu_requests.progress,
    "report": menu_requests.report,
    "results": menu_requests.results,
    "saved": lambda cells, path: spell_for_excel(Path(path)),
    "scratch": _reading_no_cell(commands.scratch),
    "starter": menu_requests.starter,
    "study": _reading_no_cell(commands.study),
    "trial": _reading_no_cell(commands.trial),
    "verdict": menu_requests.verdict,
    "version": lambda cells: __version__,
}
