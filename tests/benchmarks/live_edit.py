"""Time from pressing Enter in LibreOffice until a template's first sheet is on the screen.

    python tests/benchmarks/live_edit.py [TEMPLATE ...]

It needs Xvfb, a window manager (openbox) and xdotool. The new value is typed into a real window, and the
screen's memory is watched. Each edit gives a value that has not been solved before. The peer is `betasheet
calc --set` on the same file, which is what a user without the add-in waits for.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from betasheet.hosts.live.rehearsal.templates import TYPICAL_EDITS
from support.live_office import LiveOffice

WORKBOOKS = Path(__file__).resolve().parents[2] / "workbooks"
EDITS = 5
WIDTH, HEIGHT = 1600, 1200
GRID = np.s_[170:-90:3, 45:-80]  # without the toolbars, headings and status bar; some rows, to be quick


class Screen:
    def __init__(self, folder):
        memory = np.memmap(Path(folder, "Xvfb_screen0"), np.uint8, "r")
        self._pixels = memory[-4 * WIDTH * HEIGHT :].view(np.uint32).reshape(HEIGHT, WIDTH)

    def frames_after(self, key, seconds=2.5):
        """Each different picture of the grid, with the seconds since this key was pressed."""
        frames = [(0.0, self._pixels[GRID].copy())]
        # It is started beforehand, so that its own start is not timed.
        with subprocess.Popen(["xdotool", "-"], stdin=subprocess.PIPE, text=True) as keyboard:
            time.sleep(0.3)
            start = time.perf_counter()
            keyboard.stdin.write(f"key {key}\n")
            keyboard.stdin.close()
            while time.perf_counter() < start + seconds:
                time.sleep(0.01)
                if not np.array_equal(self._pixels[GRID], frames[-1][1]):
                    frames.append((time.perf_counter() - start, self._pixels[GRID].copy()))
        return frames


def first_at_its_end(frames, where):
    """When the pixels of a mask first looked as they did at last."""
    assert (frames[0][1] != frames[-1][1])[where].any(), "the edit changed nothing there"
    return next(seconds for seconds, frame in frames if (frame == frames[-1][1])[where].all())


def measure(office, screen, template, folder):
    name, value = TYPICAL_EDITS[template]
    path = Path(shutil.copy(WORKBOOKS / f"{template}.xlsx", folder))
    start = time.perf_counter()
    document = office.open(path)
    document.used_rows(0)
    opening = time.perf_counter() - start
    document.run(f"book.CurrentController.Frame.ContainerWindow.setPosSize(0, 0, {WIDTH}, {HEIGHT}, 15)")
    time.sleep(2)
    # Calc redraws a chart by a timer of its own, so the cells are timed apart from the charts.
    show = "for shape in book.Sheets[0].DrawPage: shape.Visible = {}"
    document.run(show.format(False))
    bare = screen.frames_after("shift")[-1][1]
    document.run(show.format(True))
    is_cell = screen.frames_after("shift")[-1][1] == bare
    rows, columns = np.nonzero(~is_cell)
    if len(rows):
        # With a margin, as the corner of a chart's faint border may show only once it is redrawn.
        is_cell[max(rows.min() - 1, 0) : rows.max() + 2, max(columns.min() - 3, 0) : columns.max() + 4] = (
            False
        )
    cells, everything = [], []
    for step in range(EDITS):
        document.select(name)
        subprocess.run(["xdotool", "type", f"{value * (1 + step / 100):.6g}"], check=True)
        time.sleep(0.5)
        frames = screen.frames_after("Return", 15 if template == "excavation" else 2.5)
        cells.append(first_at_its_end(frames, is_cell))
        everything.append(first_at_its_end(frames, np.s_[:]))
    document.close()
    start = time.perf_counter()
    command = [sys.executable, "-m", "betasheet", "calc", path, "--set", f"{name}={value}"]
    subprocess.run(command, capture_output=True, check=False)
    peer, edit = time.perf_counter() - start, statistics.median(cells)
    figures = " | ".join(f"{each:.2f}" for each in (opening, edit, max(cells), statistics.median(everything)))
    print(f"| {template} | `{name}` | {figures} | {peer / edit:.0f} |", flush=True)


if __name__ == "__main__":
    print("| template | edit | opening | cells, median | cells, slowest | charts too | against `calc` |")
    with tempfile.TemporaryDirectory() as folder, ExitStack() as running:
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder]
        display = running.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        running.callback(display.terminate)
        os.environ["DISPLAY"] = f":{display.stdout.readline().strip()}"
        running.callback(subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL).terminate)
        office = running.enter_context(LiveOffice(Path(folder, "profile"), headless=False))
        for template in sys.argv[1:] or TYPICAL_EDITS:
            measure(office, Screen(folder), template, folder)
