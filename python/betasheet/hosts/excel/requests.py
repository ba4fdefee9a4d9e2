"""Everything that VBA may ask for. Nothing else is run or imported on its behalf."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from betasheet import __version__
from betasheet.errors import BetasheetError
from betasheet.hosts.excel import calls, ribbon
from betasheet.hosts.excel.connection import LOG
from betasheet.hosts.excel.conversation import CellRequest, Conversation
from betasheet.hosts.live import commands, manual


def _one_item(command: Callable[..., str]) -> Callable[..., list[Any]]:
    return lambda *arguments: [command(*arguments)]


HANDLERS: Mapping[str, Callable[..., list[Any]]] = {
    "cancel": ribbon.cancel,
    "doctor": ribbon.doctor,
    "freeze": ribbon.freeze,
    "manual": _one_item(manual.first_page),
    "new": ribbon.new,
    "progress": ribbon.progress,
    "report": ribbon.report,
    "results": ribbon.results,
    "scratch": _one_item(commands.scratch),
    "starter": ribbon.starter,
    "study": _one_item(commands.study),
    "templates": ribbon.templates,
    "trial": _one_item(commands.trial),
    "verdict": ribbon.verdict,
    "version": lambda: [__version__],
}
CELL_REQUESTS: Mapping[str, Callable[..., CellRequest]] = {"call": calls.call, "explain": calls.explain}
"""These come inside a request called "facts", with what VBA has read for them."""

_conversation = Conversation()


def respond(request: Sequence[Any]) -> list[Any]:
    """The reply to a request from VBA: "ok", "need" or "error", and then its items.

    It never raises, as VBA takes an exception for the death of the server.
    """
    try:
        word, *details = request
        if word == "facts":
            (word, *about), is_first, batches = details
            return _conversation.reply(CELL_REQUESTS[word](*about), is_first, batches)
        if word not in HANDLERS:
            return [
                "error",
                "The add-in is of another version than the installed betasheet. Run install.ps1 again.",
            ]
        return ["ok", *HANDLERS[word](*details)]
    except BetasheetError as error:
        return ["error", str(error)]
    except Exception as error:
        traceback.print_exc()
        return ["error", f"betasheet met a fault of its own: {error!r}. The details are in {LOG}."]
