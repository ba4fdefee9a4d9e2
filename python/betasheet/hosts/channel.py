"""The folder through which another program follows a run, and cancels it.

docs/developing/adding-a-study.md describes it.
"""

import _thread
import json
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from betasheet.errors import FileError
from betasheet.formula.address import Area
from betasheet.hosts.file.disk import write_atomically
from betasheet.workbook.studies import StudiesOutcome

PROGRESS, CANCEL, CELLS = "progress.jsonl", "cancel", "cells.json"
_INTERVAL = 0.25


class Channel:
    """A run's end of the folder, which it clears of earlier progress and results when it is made."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._latest = ("", 0.0)
        try:
            (folder / CELLS).unlink(missing_ok=True)
            (folder / PROGRESS).write_bytes(b"")
        except OSError as error:
            raise FileError(
                f"--channel needs a folder that can be written to: {folder}: {error.strerror}."
            ) from error

    def progress(self, study: str, done: int, total: int) -> None:
        """Add a line to the progress file, unless this study had one a moment ago and is not finished.

        Lines are appended, as Windows cannot replace a file that its reader has open.
        """
        now = time.monotonic()
        if study != self._latest[0] or done == total or now > self._latest[1] + _INTERVAL:
            self._latest = study, now
            with (self._folder / PROGRESS).open("a", encoding="ascii", newline="\n") as file:
                file.write(json.dumps({"study": study, "done": done, "total": total}) + "\n")

    @contextmanager
    def cancellable(self) -> Iterator[None]:
        """A context in which the cancel file acts as Ctrl-C.

        A process without a console cannot be sent the real one.
        """
        over = threading.Event()

        def watch() -> None:
            while not (self._folder / CANCEL).exists():
                if over.wait(_INTERVAL):
                    return
            _thread.interrupt_main()

        handler = signal.signal(signal.SIGINT, signal.default_int_handler)
        watcher = threading.Thread(target=watch, daemon=True)
        try:
            watcher.start()
            yield
        finally:
            over.set()
            watcher.join()
            signal.signal(signal.SIGINT, handler)

    def finish(self, studied: StudiesOutcome) -> None:
        """Write the file that lists the cells to clear and to fill, and the studies that were refused."""
        studies = [
            {
                "stored": _place(change.stored),
                "clear": [_place(area) for area in change.clear],
                "write": [{**_place(area), "values": rows} for area, rows in change.write],
            }
            for change in studied.written.values()
        ]
        document = {"format": 1, "studies": studies, "refused": studied.refused}
        write_atomically(self._folder / CELLS, json.dumps(document).encode())


def _place(area: Area) -> dict[str, str]:
    return {"sheet": area.sheet, "address": area.address}
