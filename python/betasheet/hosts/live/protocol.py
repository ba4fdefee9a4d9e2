"""One exchange with a live host. Python never calls back: it answers, or says what it needs to know."""

import traceback
from collections.abc import Callable, Mapping
from typing import Any

from betasheet.errors import BetasheetError
from betasheet.hosts.live.facts import FactsNeeded, read_facts
from betasheet.hosts.live.snapshot import Snapshot

Handler = Callable[..., Any]
"""Takes the workbook's Snapshot and then the request's own arguments, and returns the result as JSON."""


def respond(handlers: Mapping[str, Handler], request: Mapping[str, Any]) -> dict[str, Any]:
    """The reply to one request, as docs/developing/live-protocol.md describes them. It never raises."""
    try:
        cells = Snapshot(read_facts(request.get("document", ""), request.get("facts", ())))
        result = handlers[request["do"]](cells, *request.get("with", ()))
        return {"result": result, "footprint": cells.footprint()}
    except FactsNeeded as needed:
        return {"need": needed.questions}
    except BetasheetError as error:
        return {"error": str(error)}
    except Exception as error:
        traceback.print_exc()
        return {"error": f"betasheet met a fault of its own: {error!r}."}
