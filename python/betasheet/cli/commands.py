"""The commands of `betasheet`. Each imports what it needs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

import typer

from betasheet.cli import libreoffice
from betasheet.cli.exits import ExitStatus
from betasheet.errors import BetasheetError, FileError, InputError

_Book = Annotated[Path, typer.Argument(help="An .xlsx, .xlsm, .xls or .ods workbook. It is only read.")]
_Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="REF=VALUE", help="First type VALUE into a name, Sheet!B2 or B2."),
]
_TitleEntry = Annotated[str | None, typer.Option(help="For the title block, in place of the workbook's.")]
_AsJson = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.add_typer(libreoffice.app, name="libreoffice")


def _show_version(wanted: bool) -> None:
    if wanted:
        from betasheet import __version__

        print(f"betasheet {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Geotechnical reliability analysis on a workbook's own cells."""


@app.command()
def new(
    template: Annotated[str | None, typer.Argument(help="Leave it out to list the templates.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to make. By default, TEMPLATE.xlsx.")
    ] = None,
    blank: Annotated[bool, typer.Option("--blank", help="Leave the inputs empty.")] = False,
    variables: Annotated[int | None, typer.Option(help="How many, for custom or external-runs.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Make a workbook from a template, with its results stored."""
    from betasheet.templates import TEMPLATES, render

    if template is None:
        if output or blank or variables is not None:
            raise InputError(f"Name a template: {', '.join(TEMPLATES)}.")
        for listed in TEMPLATES.values():
            print(f"{listed.name:<18}{listed.summary}")
        return
    from betasheet.hosts.file.workbook import open_bytes
    from betasheet.workbook.recalculate import recalculate

    file = open_bytes(render(template, blank=blank, variables=variables), "the template")
    path = output or Path(f"{template.strip().lower()}.xlsx")
    if path.is_file() and path.stat().st_size and not force:
        raise FileError(f"{path} exists already. Choose another name with -o, or replace it with --force.")
    file.save(recalculate(file.book).book, path)
    print(f"Made {path}")


@app.command()
def calc(
    book: _Book,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Save the workbook here, with its results.")
    ] = None,
    settings: _Settings = None,
    as_json: _AsJson = False,
    freeze: Annotated[
        bool, typer.Option("--freeze", help="Save our functions as values, for a reader without the add-in.")
    ] = False,
    brief: Annotated[
        bool, typer.Option("--brief", help="Print only the answer: beta, Pf and what matters most.")
    ] = False,
) -> None:
    """Recalculate a workbook and print its results."""
    from betasheet.cli import calculating

    raise typer.Exit(calculating.calc(book, output, settings or (), as_json, freeze, brief))


@app.command()
def run(
    book: _Book,
    output: Annotated[Path, typer.Option("--output", "-o", help="Save the workbook here, with its results.")],
    settings: _Settings = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Worker processes. By default, one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use the workers of this Dask scheduler instead.")
    ] = None,
    as_json: _AsJson = False,
    folder: Annotated[
        Path | None,
        typer.Option("--channel", metavar="FOLDER", help="Report progress to another program through files."),
    ] = None,
) -> None:
    """Carry out the long studies that are out of date, then recalculate and save."""
    from contextlib import closing, nullcontext

    from betasheet.cli.opening import calculated, last_change, require_unchanged, summarised
    from betasheet.cli.printing import json_of, text_of
    from betasheet.cli.running import Runner, remove_checkpoints, say
    from betasheet.hosts.channel import Channel
    from betasheet.workbook.studies import with_studies

    if scheduler is not None and (jobs or not scheduler.strip()):
        raise InputError("--scheduler takes an address such as tcp://host:8786, and no --jobs beside it.")
    channel = Channel(folder) if folder else None
    runner, at_start = Runner(jobs, scheduler, channel), last_change(output)
    try:
        with closing(runner), channel.cancellable() if channel else nullcontext():
            file, done = calculated(book, settings or (), output)
            file.check_can_save(output)
            studied = with_studies(done, runner.run)
            summary = summarised(studied.done, settings or ())
        require_unchanged(output, at_start)
        file.save(studied.done.book, output)
    except KeyboardInterrupt:
        say(f"Cancelled, and nothing was saved.{runner.what_is_kept}")
        raise typer.Exit(ExitStatus.CANCELLED) from None
    except BetasheetError as error:
        raise BetasheetError(f"{error}{runner.what_is_kept}") from error
    if channel:
        channel.finish(studied)
    # The other program may yet fail to store the results.
    remove_checkpoints(() if channel else studied.ran)
    print((json_of if as_json else text_of)(summary, output, file.conversion))
    for title, reason in studied.refused.items():
        say(f"error: {title} has no new results. {reason}")
    if not studied.ran and not studied.refused:
        say("No study was run, as none is both ready and out of date.")
    if summary.failed or studied.refused:
        raise typer.Exit(ExitStatus.FAILED)


@app.command()
def report(
    book: _Book,
    output: Annotated[Path, typer.Option("--output", "-o", help="The HTML file to write.")],
    settings: _Settings = None,
    project: _TitleEntry = None,
    job_number: _TitleEntry = None,
    revision: _TitleEntry = None,
    author: _TitleEntry = None,
    checker: _TitleEntry = None,
) -> None:
    """Recalculate a workbook and write its calculation report, as one HTML file."""
    from dataclasses import replace

    from betasheet.cli.opening import calculated, is_same_file, summarised
    from betasheet.hosts.file.disk import write_atomically
    from betasheet.report.page import render
    from betasheet.report.subject import Subject
    from betasheet.sheet.answer import printable
    from betasheet.workbook.summarise import named_cells

    if is_same_file(output, book):
        raise InputError(f"The report would replace {book.name}. Give it another file with -o.")
    if output.suffix.lower().startswith((".xl", ".ods", ".pdf")):
        raise InputError(f"The report is HTML, so end its name in .html, not {output.suffix}.")
    file, done = calculated(book, settings or ())
    summary = summarised(done, settings or ())
    subject = Subject(
        book.name, done.book, summary, named_cells(done.book), file.without_placeholders(), settings or ()
    )
    entries = {
        "project": project,
        "job_number": job_number,
        "revision": revision,
        "author": author,
        "checker": checker,
    }
    subject = replace(subject, title_entries={key: text for key, text in entries.items() if text is not None})
    if conversion := file.conversion:
        subject = replace(subject, file_note=conversion.note, file_warnings=conversion.warnings)
        print(conversion.note)
    made = render(subject)
    write_atomically(output, made.html.encode(errors="replace"))
    for warning in summary.replaced.values():
        print(printable(f"warning: {warning}"))
    print(f"{made.verdict}\nSaved {output}")
    if summary.failed or made.is_incomplete:
        raise typer.Exit(ExitStatus.FAILED)


@app.command()
def doctor(
    profile: libreoffice.Profile = None,
    excel: Annotated[
        bool, typer.Option("--excel", help="Also try the add-in in a new Excel, and write a file to send us.")
    ] = False,
) -> None:
    """Check the installation, and say how to mend what would stop the add-in."""
    if excel:
        from betasheet.hosts.excel.doctor.rehearsing import check_in_excel

        if profile:
            raise InputError("--profile is for LibreOffice, so it does not go with --excel.")
        findings = check_in_excel(lambda text: print(text, flush=True))
    else:
        from betasheet.hosts.doctor import examine

        findings = examine(profile)
        print(*findings, sep="\n")
    if any(finding.level == "error" for finding in findings):
        raise typer.Exit(ExitStatus.FAILED)
