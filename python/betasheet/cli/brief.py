"""The short answer that `calc --brief` prints."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from betasheet.cli.brief_choice import BriefChoice, BriefProblem, choose
from betasheet.cli.printing import closing_lines
from betasheet.cli.result_lines import aligned
from betasheet.errors import BetasheetError
from betasheet.formula.book import Book
from betasheet.report import Subject, wording
from betasheet.report.cases import FunctionCase
from betasheet.report.gather import MethodRun, messages_of, options_of, worst
from betasheet.report.limit_state import source_name
from betasheet.report.results import headline
from betasheet.report.whole_workbook import workbook_messages
from betasheet.sheet.output import Format
from betasheet.workbook.summarise import named_cells
from betasheet.workbook.summary import CallResult, Summary

_MOST_BLOCKS = 3  # more problems than this make one table
_MOST_SHARES, _LEAST_SHARE = 3, 0.05
_MOST_ERRORS = 5
_WIDTH = 100

_Row = tuple[str, str]


def brief_lines(summary: Summary, book: Book) -> Iterator[str]:
    """The workbook's answer, its own verdicts and warnings, and a count of what is left out."""
    subject, choice = Subject("", book, summary, named_cells(book), book), choose(summary.results)
    if len(choice.problems) > _MOST_BLOCKS:
        paragraphs = [_table(subject, choice.problems)]
    else:
        paragraphs = [_block(subject, each) for each in choice.problems]
    paragraphs += [_cases(choice.cases), closing_lines(summary), _left_out(subject, choice)]
    for at, lines in enumerate(filter(None, map(list, paragraphs))):
        yield from ["", *lines] if at else lines


def _block(subject: Subject, problem: BriefProblem) -> Iterator[str]:
    """One problem, with a line for each figure."""
    rows: list[_Row] = []
    for run in problem.estimates:
        line, by = headline(run), _method(run)
        if line.text:
            rows.append((f"By {by}", line.text))
        else:
            rows += [(f"Beta by {by}", line.beta), (f"Pf by {by}", _pf(run))]
    if verified := problem.verified:
        # A pf with a warning may be one that the second method did not bear out.
        label = "Verified Pf" if verified.level == "ok" else f"Pf by {verified.function}"
        beta = headline(verified).beta
        rows.append((label, _pf(verified) + (f", which is a beta of {beta}" if beta else "")))
    else:
        rows.append(("Verified Pf", f"none, as {_why_unverified(problem)}"))
    rows += [("Matters most", _shares(problem)), ("Verdict", _verdicts(problem))]
    rows += [("Status", text) for text in _messages(problem.results, with_cells=True) or ["ok"]]
    yield f"Limit state: {_name(subject, problem)}. {_criterion(problem)}"
    yield from _labelled(row for row in rows if row[1])


def _table(subject: Subject, problems: Sequence[BriefProblem]) -> Iterator[str]:
    """Many problems, with a line for each, and then their warnings and errors."""
    rows = [("Limit state", "By", "Beta", "Pf", "Verified Pf", "Matters most", "Status")]
    for problem in problems:
        level = worst(messages_of(problem.results))
        verified = _pf(problem.verified) if problem.verified else "none"
        if problem.verified and problem.verified.level != "ok":
            verified = f"none; {problem.verified.function} gives {verified}"
        status = "; ".join(filter(None, [level, _verdicts(problem)]))
        figures = [(_method(run), headline(run).beta, _pf(run)) for run in problem.estimates]
        first, *others = figures or [("", "", "")]
        rows.append((_name(subject, problem, short=True), *first, verified, _shares(problem, 1), status))
        rows += [("", *each, "", "", "") for each in others]
    yield from aligned(rows)
    for problem in problems:
        for text in _messages(problem.results, with_cells=True):
            yield from _wrapped(f"{_name(subject, problem, short=True)}: {text}")


def _cases(cases: Sequence[FunctionCase]) -> Iterator[str]:
    """Calls that give no probability, each with its single results and any warnings."""
    rows: list[_Row] = []
    for case in cases:
        first = case.results[0]
        changed = case.call and "change" in case.call.arguments and case.place("change")
        source = f"{first.function}, changing {changed}" if changed else first.function
        given = case.returned(briefly=True) or ("an array, not shown" if case.values else case.level)
        label = first.name or str(first.cell)
        rows += [(label, text) for text in (f"{given} ({source})", *_messages(case.results))]
    return _labelled(rows, indent="")


def _left_out(subject: Subject, choice: BriefChoice) -> Iterator[str]:
    """The calls that a workbook holds back, and a count of the other results with the first errors."""
    if not subject.summary.held_back:
        for message in workbook_messages(subject):
            if message.level == "held":
                yield from _wrapped(f"Not calculated in {message.where}: {message.text}")
    if not choice.left_out:
        return
    levels = Counter(result.status.level for result in choice.left_out)
    counts = [wording.counted(len(choice.left_out), "other result")]
    counts += [f"{levels['error']:,} with an error"] if levels["error"] else []
    counts += [f"{levels['warning']:,} with a warning"] if levels["warning"] else []
    yield f"Not shown: {', '.join(counts)}. Leave out --brief to see every result."
    errors = _messages([result for result in choice.left_out if result.status.error], with_cells=True)
    for text in errors[:_MOST_ERRORS]:
        yield from _wrapped(text)


def _name(subject: Subject, problem: BriefProblem, *, short: bool = False) -> str:
    """The problem's limit states. `short` leaves out the address of a cell that has a name."""
    if not (model := problem.problem.model):
        return f"that of the call in {problem.results[0].cell}"
    return ", ".join(
        (short and source.cell and subject.name_of.get(source.cell)) or source_name(subject, source)
        for source in model.limit_states.sources
    )


def _criterion(problem: BriefProblem) -> str:
    return next(filter(None, (result.status.criterion for result in problem.results)), "")


def _method(run: MethodRun) -> str:
    return "FORM" if run.function == "REL_FORM" else run.function


def _pf(run: MethodRun) -> str:
    line = headline(run)
    return line.text or (f"{line.pf} (95%: {line.interval})" if line.interval else line.pf)


def _why_unverified(problem: BriefProblem) -> str:
    if problem.problem.is_external:
        return "another program works out g"
    return "no REL_PF is called on this problem"


def _shares(problem: BriefProblem, most: int = _MOST_SHARES) -> str:
    """The largest shares, from the first run that has them. One with no warning is preferred."""
    for run in sorted(problem.runs, key=lambda run: run.level != "ok"):
        if value := run.values.get("share"):
            pairs = zip(value.row_labels, value.rows, strict=True)
            shares = Counter({name: share for name, (share,) in pairs if isinstance(share, float)})
            largest = shares.most_common(most)
            least = min([_LEAST_SHARE, *(share for _, share in largest[:1])])
            return ", ".join(f"{name} {share:.0%}" for name, share in largest if share >= least)
    return ""


def _verdicts(problem: BriefProblem) -> str:
    """The verdict of each shown run that has a target."""
    found = []
    for result in problem.results:
        if result.call and result.findings and "verdict" in result.findings:
            with suppress(BetasheetError):  # the status says why
                ((verdict,),) = result.findings.cells("verdict")
                target = Format.RATIO.show(options_of(result.call)["target"])
                found.append(f"{verdict} by {result.function}, against a target beta of {target}")
    return "; ".join(dict.fromkeys(found))


def _messages(results: Iterable[CallResult], *, with_cells: bool = False) -> list[str]:
    """Each error and warning once, after its level and, if wanted, the calls that have it."""
    return [
        f"{each.level} from {each.where}: {each.text}" if with_cells else f"{each.level}: {each.text}"
        for each in messages_of(results)
    ]


def _labelled(rows: Iterable[_Row], indent: str = "  ") -> Iterator[str]:
    """Texts in a column beside their labels. A label that repeats is given once."""
    rows, last = list(rows), None
    width = max((len(label) for label, _ in rows), default=0)
    for label, text in rows:
        yield from _wrapped(text, f"{indent}{'' if label == last else label:<{width}}  ")
        last = label


def _wrapped(text: str, start: str = "") -> list[str]:
    below = " " * max(len(start), 2)
    return textwrap.wrap(
        text,
        max(_WIDTH, len(start) + _WIDTH // 2),
        initial_indent=start,
        subsequent_indent=below,
        break_long_words=False,
        break_on_hyphens=False,
    )
