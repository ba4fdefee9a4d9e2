"""The rule for when a job is worth a routine: once the slow way has taken as long as making one would."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from betasheet.machine.loading import Interpreter
    from betasheet.machine.routine import Routine

SWITCH = "BETASHEET_INTERPRETER"
"""The environment variable that is "off" for never using the interpreter, or "always" for not waiting."""

_TO_LOAD = 80e6


def is_switched_off() -> bool:
    """Whether the user has asked that the interpreter is never used."""
    return os.environ.get(SWITCH) == "off"


class LazyRoutine:
    """A routine that is made at most once, and not before it is asked for.

    Times are rough nanoseconds. They are reckoned and not measured, so the same calls always go the same way.
    """

    __slots__ = ("_is_made", "_lock", "_routine", "_spent")

    _spent_by_all: ClassVar[float] = 0.0

    def __init__(self) -> None:
        self._spent = 0.0
        self._lock = threading.Lock()
        self._is_made = False
        self._routine: Routine | None = None

    def is_due(self, slow_way: float, to_make: float) -> bool:
        """Whether to use the routine for a job that would take so long without it.

        So a small job never waits for a routine to be made, or for the interpreter to load.
        """
        self._spent += slow_way
        LazyRoutine._spent_by_all += slow_way
        return self.is_earned(to_make) or os.environ.get(SWITCH) == "always"

    def is_earned(self, to_make: float) -> bool:
        """Whether the slow way has taken so long that the routine is due for every job from now on."""
        return self._spent >= to_make and LazyRoutine._spent_by_all >= _TO_LOAD

    def get(self, make: Callable[[Interpreter], Routine | None]) -> Routine | None:
        """The routine, or None if there is no interpreter or `make` gives none."""
        if is_switched_off():
            return None
        if not self._is_made:
            from betasheet.machine.loading import LOADER

            with self._lock:
                if not self._is_made:
                    interpreter = LOADER.interpreter()
                    LazyRoutine._spent_by_all += _TO_LOAD  # no one need wait for that again
                    self._routine = make(interpreter) if interpreter else None
                    self._is_made = True
        return self._routine
