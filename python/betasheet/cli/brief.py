"""The short answer that `calc --brief` prints."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from betasheet.cli.brief_choice import BriefChoice, BriefProblem, choose
from betasheet.cli.brief_names import case_in_words, titles
from betasheet.cli.printing import closing_lines
from betasheet.cli.result_lines import aligned
from betasheet.formula.book import Book
from betasheet.formula.precedents import Precedents
from betasheet.report import wording
from betasheet.report.cases import FunctionCase
from betasheet.report.gather import MethodRun, messages_of
from betasheet.report.parts import Message
from betasheet.report.requirements import Requirement, requirements
from betasheet.report.results import headline
from betasheet.report.subject import Subject
from betasheet.report.whole_workbook import workbook_messages
from betasheet.workbook.summarise import named_cells
from betasheet.workbook.summary import CallResult, Summary

_MOST_BLOCKS = 3  # more problems than this make one table
_MOST_SHARES, _LEAST_SHARE = 3, 0.05
_MOST_ERRORS = 5
_MOST_SHEETS = 6
_WIDTH = 100

_Row = tuple[str, str]


def brief_lines(summary: Summary, book: Book) -> Iterator[str]:
    """The workbook's answer, its errors and warnings, its own verdicts, and where the other results are."""
    subject, choice = Subject("", book, summary, named_cells(book), book), choose(summary.results)
    problems, messages = choice.problems, messages_of(choice.shown)
    if len(problems) > _MOST_BLOCKS:
        paragraphs = [_table(subject, problems, messages)]
    else:
        headings = titles(subject, problems)
        paragraphs = [_block(*each, messages) for each in zip(problems, headings, strict=True)]
    paragraphs += [
        _cases(subject, choice.cases, messages),
        _labelled(((f"[{at}]", _in_words(each)) for at, each in enumerate(messages, 1)), indent=""),
        (line for text in closing_lines(summary) for line in _wrapped(text)),
        _held_back(subject),
        _left_out(subject, choice),
    ]
    for at, lines in enumerate(filter(None, map(list, paragraphs))):
        yield from ["", *lines] if at else lines


def _block(problem: BriefProblem, title: tuple[str, str], messages: Sequence[Message]) -> Iterator[str]:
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
    rows.append(("Matters most", _shares(problem)))
    rows += [("Verdict", _verdict(each)) for each in _judged(problem)]
    rows.append(("Status", _status(problem.shown, messages)))
    name, failure = title
    yield f"Limit state: {name}. Failure is {failure}." if failure else f"Limit state: {name}."
    yield from _labelled(row for row in rows if row[1])


def _table(subject: Subject, problems: Sequence[BriefProblem], messages: Sequence[Message]) -> Iterator[str]:
    """Many problems, with a line for each figure, and below it one for each verdict."""
    rows: list[Sequence[str]] = [
        ("Limit state", "Failure", "By", "Beta", "Pf", "Verified Pf", "Matters most", "Status")
    ]
    below: list[list[str]] = [[]]
    for problem, title in zip(problems, titles(subject, problems, short=True), strict=True):
        verified = _pf(problem.verified) if problem.verified else "none"
        if problem.verified and problem.verified.level != "ok":
            verified = f"none; {problem.verified.function} gives {verified}"
        figures = [(_method(run), headline(run).beta, _pf(run)) for run in problem.estimates]
        first, *others = figures or [("", "", "")]
        rows.append((*title, *first, verified, _shares(problem, 1), _status(problem.shown, messages)))
        rows += [("", "", *each, "") for each in others]
        below += [[] for _ in others]
        below.append(list(_labelled(("Verdict", _verdict(each)) for each in _judged(problem))))
    for line, verdicts in zip(aligned(rows), below, strict=True):
        yield from (line, *verdicts)


def _cases(subject: Subject, cases: Sequence[FunctionCase], messages: Sequence[Message]) -> Iterator[str]:
    """Calls that give no probability, each with its results and any status other than ok."""
    rows: list[_Row] = []
    for case in cases:
        first, words = case.results[0], case_in_words(subject, case)
        if case.level != "ok":
            words += f": {_status(case.results, messages)}"
        rows.append((first.name or str(first.cell), words))
    return _labelled(rows, indent="")


def _held_back(subject: Subject) -> Iterator[str]:
    """The calls that the workbook does not make, unless it holds back all of them."""
    for message in () if subject.summary.held_back else workbook_messages(subject):
        if message.level == "held":
            yield from _wrapped(f"Not calculated in {message.where}: {message.text}")


def _left_out(subject: Subject, choice: BriefChoice) -> Iterator[str]:
    """Where the other results are, how many have an error or a warning, and the first errors."""
    if not (others := choice.left_out):
        return
    sheets = list(dict.fromkeys(result.cell.sheet for result in others))
    where = f"the sheet{'s' if sheets[1:] else ''} {wording.first_few(sheets, _MOST_SHEETS)}"
    words = [f"Not shown: {wording.counted(len(others), 'other result')}, on {where}."]
    if troubled := [result for result in others if result.status.level != "ok"]:
        levels = Counter(result.status.level for result in troubled)
        counts = " and ".join(
            f"the {levels[level]:,} with {noun}"
            for level, noun in (("error", "an error"), ("warning", "a warning"))
            if levels[level]
        )
        if _may_rest_on(subject, choice.shown, troubled):
            words.append(f"The answer above may rest on {counts}.")
        else:
            words.append(f"The answer above does not rest on {counts.replace(' and ', ' or ')}.")
    yield from _wrapped(" ".join([*words, "Leave out --brief to see every result."]))
    for message in messages_of(result for result in others if result.status.error)[:_MOST_ERRORS]:
        yield from _wrapped(_in_words(message))


def _may_rest_on(subject: Subject, shown: Sequence[CallResult], others: Sequence[CallResult]) -> bool:
    """Whether a shown result, or one of the workbook's own verdicts, may read the cells of the others."""
    filled = subject.book.filled
    answer = {result.cell for result in shown} | {subject.names[name] for name in subject.summary.verdicts}
    theirs = {cell for result in others for cell in filled[result.cell].area.cells()}
    upstream = Precedents(subject.book, theirs)
    return any(cell in theirs or upstream.varies(filled[cell]) for cell in answer)


def _method(run: MethodRun) -> str:
    return "FORM" if run.function == "REL_FORM" else run.function


def _pf(run: MethodRun) -> str:
    line = headline(run)
    return line.text or (f"{line.pf} (95%: {line.interval})" if line.interval else line.pf)


def _why_unverified(problem: BriefProblem) -> str:
    if problem.is_external:
        return "another program works out g"
    return "no REL_PF is called on this problem"


def _shares(problem: BriefProblem, most: int = _MOST_SHARES) -> str:
    """The largest shares, from the first run that has them. One with no warning is preferred."""
    for run in sorted(problem.quoted, key=lambda run: run.level != "ok"):
        if value := run.values.get("share"):
            pairs = zip(value.row_labels, value.rows, strict=True)
            shares = Counter({name: share for name, (share,) in pairs if isinstance(share, float)})
            largest = shares.most_common(most)
            least = min([_LEAST_SHARE, *(share for _, share in largest[:1])])
            return ", ".join(f"{name} {share:.0%}" for name, share in largest if share >= least)
    return ""


def _judged(problem: BriefProblem) -> list[Requirement]:
    """The rows of the report's table of verdicts that have a target."""
    return [each for each in requirements(problem) if each.standing != "none"]


def _verdict(row: Requirement) -> str:
    words = f"{row.standing.upper()}: beta {row.required} is required, and {row.method} gives {row.beta}."
    if row.standing == "undecided":
        words += f" {wording.capitalised(row.reason.replace('β', 'beta'))}"
    return words.replace("≥", ">=").replace("≤", "<=")  # which a Windows pipe lacks


def _status(results: Iterable[CallResult], messages: Sequence[Message]) -> str:
    """The word ok, or the results' errors and warnings by their numbers among `messages`."""
    own = {(each.level, each.text) for each in messages_of(results)}
    numbered = (f"{m.level} [{at}]" for at, m in enumerate(messages, 1) if (m.level, m.text) in own)
    return ", ".join(numbered) or "ok"


def _in_words(message: Message) -> str:
    return f"{message.level} from {message.where}: {message.text}"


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
