"""The `solve` and `search` rows of a variables table, worked out inside g."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from betasheet.reliability.inner.checks import cut_short, medians, warnings_at, worked_out
    from betasheet.reliability.inner.functions import HeldLimitState, SearchedLimitState, inner_work
    from betasheet.reliability.inner.nested import NestedModel
    from betasheet.reliability.inner.tuning import tuned

__all__ = [
    "HeldLimitState",
    "NestedModel",
    "SearchedLimitState",
    "cut_short",
    "inner_work",
    "medians",
    "tuned",
    "warnings_at",
    "worked_out",
]


def __getattr__(name: str) -> Any:
    """One of `__all__`, loaded on first use. Most tables have no such rows, and need not wait for solvers."""
    if name not in __all__:
        raise AttributeError(name)
    modules = (vars(import_module(f"{__name__}.{each}")) for each in ("checks", "functions"))
    globals()[name] = found = next(module[name] for module in modules if name in module)
    return found
