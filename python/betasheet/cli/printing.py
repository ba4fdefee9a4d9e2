"""A recalculation's results, for a person or for a program."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path

from betasheet.cli.result_lines import result_lines
from betasheet.formula.address import Cell
from betasheet.formula.scalars import ErrorValue
from betasheet.hosts.file.workbook import Conversion
from betasheet.sheet.answer import printable
from betasheet.sheet.output import Format
from betasheet.workbook.summary import CallResult, Summary

_MOST_LISTED = 12


def json_of(summary: Summary, saved: Path | None, conversion: Conversion | None = None) -> str:
    """The summary as one JSON document. `saved` is where the workbook is written, if it is."""

    def result(each: CallResult) -> dict[str, object]:
        single = len(each.rows) == len(each.rows[0]) == 1
        return {
            "cell": str(each.cell),
            "name": each.name,
            "function": each.function,
            "output": each.output,
            "value": each.rows[0][0] if single else each.rows,
            "status": each.status.full_text,
        }

    document = {
        "results": [result(each) for each in summary.results],
        "names": summary.named,
        "checks": {str(cell): text for cell, text in summary.own_statuses.items()},
        "kept": {str(cell): reason for cell, reason in summary.kept.items()},
        "cleared": {str(cell): reason for cell, reason in summary.cleared.items()},
        "replaced": {str(cell): warning for cell, warning in summary.replaced.items()},
        "saved": saved and str(saved),
        "converted": conversion and asdict(conversion),
    }
    return json.dumps(document, indent=2, default=ErrorValue.__str__)


def text_of(summary: Summary, saved: Path | None, conversion: Conversion | None = None) -> str:
    """The summary for a person, by function and status. `saved` is as for `json_of`."""
    return framed(_lines(summary), saved, conversion)


def framed(lines: Iterable[str], saved: Path | None, conversion: Conversion | None) -> str:
    """The lines as one text, after any note on converting the workbook and before one on saving it."""
    opening = (
        [conversion.note, *(f"warning: {text}" for text in conversion.warnings), ""] if conversion else []
    )
    ending = [f"Saved {saved}"] if saved else []
    return "\n".join(printable(line).rstrip() for line in (*opening, *lines, *ending))


def _lines(summary: Summary) -> Iterator[str]:
    groups: defaultdict[tuple[str, str], list[CallResult]] = defaultdict(list)
    for result in summary.results:
        groups[result.function, result.status.full_text].append(result)
    for (function, status), results in groups.items():
        yield f"{function} {status}"
        listed = _worth_listing(results)
        yield from (f"  {line}" for line in result_lines(listed))
        if len(listed) < len(results):
            yield f"  and {len(results) - len(listed):,} more cells, which --json lists"
        yield ""
    yield from closing_lines(summary)


def closing_lines(summary: Summary) -> Iterator[str]:
    """The workbook's own verdicts and statuses, what could not be calculated, and any idle `--set`."""
    yield from (f"{name}: {Format.NUMBER.show(value)}" for name, value in summary.verdicts.items())
    for text, cell in {text: cell for cell, text in reversed(summary.own_statuses.items())}.items():
        if text != summary.held_back:
            yield f"{cell} says {text}"
    if summary.held_back:
        yield f"Not calculated. {summary.held_back}"
    elif not summary.results:
        yield "No cell calls a betasheet function."
    yield from _unfollowed(summary.kept, "kept the stored value")
    yield from _unfollowed(summary.cleared, "left without a value, until Excel recalculates")
    yield from (f"warning: {warning}" for warning in summary.replaced.values())


def _worth_listing(results: list[CallResult]) -> list[CallResult]:
    """The results to print, which leaves out most of a closed form that is filled down a long table.

    Its first few cells stay, as do those with a name or a status other than ok.
    """
    return [
        each
        for place, each in enumerate(results)
        if place < _MOST_LISTED or each.call or each.name or each.status.level != "ok"
    ]


def _unfollowed(cells: dict[Cell, str], outcome: str) -> Iterator[str]:
    by_cause: defaultdict[str, list[Cell]] = defaultdict(list)
    for cell, cause in cells.items():
        by_cause[cause].append(cell)
    for cause, affected in list(by_cause.items())[:_MOST_LISTED]:
        others = f" and {len(affected) - 1:,} more" if len(affected) > 1 else ""
        yield f"{cause} {affected[0]}{others}: {outcome}."
    if len(by_cause) > _MOST_LISTED:
        yield f"{len(by_cause) - _MOST_LISTED:,} more cells: {outcome}. --json lists them all."
