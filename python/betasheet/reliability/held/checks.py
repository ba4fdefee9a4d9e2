"""All the warnings about what a model holds fixed."""

from collections.abc import Iterator

from betasheet.formula.address import Area, Cell
from betasheet.formula.compiler import CompiledCells
from betasheet.reliability.held.probe import Probe
from betasheet.reliability.held.repeats import repeat_warnings
from betasheet.reliability.held.results import result_warnings
from betasheet.sheet.call import Call

CHANGES = ("change", "change2")
"""The arguments that give the cells which a design or sweep sets."""


def held_warnings(call: Call, probe: Probe, compiled: CompiledCells) -> Iterator[str]:
    """Warnings about typed numbers that should vary, other than those that the call is told about."""
    meant, table = _meant(call, probe), call.arguments["variables"]
    yield from result_warnings(probe, compiled, meant)
    yield from repeat_warnings(probe, compiled, meant, table if isinstance(table, Area) else None)


def held_result(call: Call, probe: Probe) -> str | None:
    """The warning of a result of Solver or Goal Seek that may stand between g and its variables."""
    compiled = probe.states.compiled
    if compiled is None or call.options.get("fixed") == "ok":
        return None
    return next(result_warnings(probe, compiled, _meant(call, probe), is_suspected=True), None)


def _meant(call: Call, probe: Probe) -> set[Cell]:
    changed = (area.first for name in CHANGES if isinstance(area := call.arguments.get(name), Area))
    return {*probe.states.tied_cells, *changed}
