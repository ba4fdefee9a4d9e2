"""Files that earlier releases saved. When one fails, mend the code, or list the change in intended.py."""

import re
import shutil

import pytest

from betasheet import __version__
from betasheet.hosts.file.workbook import open_workbook
from betasheet.sheet.studies.layout import read_stored
from betasheet.studies import checkpoint
from betasheet.studies.runner import run_study
from betasheet.workbook.catalogue import CATALOGUE
from betasheet.workbook.own_calls import OwnCalls
from betasheet.workbook.recalculate import recalculate
from betasheet.workbook.studies import studies_as_saved
from release.comparing import Comparison, keeps_its_meaning
from release.intended import CORRECTED, REWORDED
from release.keeping import (
    CALLS,
    CHECKPOINTS,
    KEPT,
    RELEASED,
    as_numbers,
    is_checkpointed,
    kept_folders,
    write_new_formats,
)
from release.record import COMMAND
from release.tolerances import UNCHECKED, Coarse

WORKBOOKS = {
    f"{each.name}/{path.name}": path for each in kept_folders() for path in sorted(each.glob("*.xls[xm]"))
}


def at_their_revisions(book, monkeypatch):
    """A new revision puts stored results out of date, as it should. They must still be read."""
    for found in studies_as_saved(book):
        revision = read_stored(book, found.state.area).revision
        monkeypatch.setattr(type(found.state.study), "revision", revision)


def predates(path, reworded):
    return as_numbers(path.parent.name) < as_numbers(reworded.version)


def not_really_compared(book, comparison):
    """The cells whose number could double unnoticed, but for counts of evaluations and Coarse ones."""
    for cell in book.filled:
        if isinstance(number := book.stored.get(cell), float):
            tolerance = comparison.tolerance(cell)
            is_exempt = tolerance is UNCHECKED or isinstance(tolerance, Coarse)
            if not is_exempt and tolerance.allows(number, 2 * number or 0.01):
                yield str(cell), number


def test_every_function_is_called_in_some_kept_file():
    missing = set(CATALOGUE)
    for path in sorted(WORKBOOKS.values(), key=lambda path: path.name != CALLS):
        if missing:
            book = open_workbook(path).book
            own = OwnCalls(book)
            ours = (each for each in book.all_formulas() if re.search("REL_|GEO_", each.text))
            missing -= {name for formula in ours for name in own.made_by(formula)}
    assert missing == set(), f"Call what is new in keeping.py or a template, and run: {COMMAND}"


@pytest.mark.slow
def test_every_present_format_is_kept(tmp_path):
    write_new_formats(tmp_path, kept_folders())
    assert [path.name for path in tmp_path.iterdir()] == [], f"Run: {COMMAND}"


def test_only_the_present_version_can_be_unreleased():
    assert {folder.name for folder in kept_folders()} <= {*RELEASED, __version__}, "List it in RELEASED."


def marks_of(name):
    """An unreleased version's workbooks are copies of those that other tests calculate."""
    if name.endswith(CALLS):
        return ()
    return (
        [pytest.mark.slow] if name.partition("/")[0] in RELEASED else [pytest.mark.slow, pytest.mark.further]
    )


@pytest.mark.parametrize("name", [pytest.param(name, marks=marks_of(name)) for name in WORKBOOKS])
def test_a_workbook_opens_whole_and_gives_its_stored_results(name, monkeypatch):
    file = open_workbook(WORKBOOKS[name])
    at_their_revisions(file.book, monkeypatch)
    assert [each.title for each in studies_as_saved(file.book) if not each.state.has_results] == []
    done = recalculate(file.book)
    assert done.calls
    assert (done.kept, done.cleared) == ({}, {})
    corrected = {cell: now for each in CORRECTED if each.workbook == name for cell, now in each.now.items()}
    reworded = [each for each in REWORDED if predates(WORKBOOKS[name], each)]
    comparison = Comparison(file.book, done, corrected, reworded)
    assert comparison.differences() == {}
    assert list(not_really_compared(file.book, comparison)) == []


def test_each_intended_change_has_a_reason_and_applies():
    assert [each for each in CORRECTED if not (each.reason and each.now and each.workbook in WORKBOOKS)] == []
    for each in REWORDED:
        assert each.reason
        assert keeps_its_meaning(each), "This is more than a rewording. List its cells as Corrected."
        books = (open_workbook(path).book for path in WORKBOOKS.values() if predates(path, each))
        assert any(each.old in str(book.stored.get(cell)) for book in books for cell in book.filled), each


@pytest.mark.parametrize("folder", sorted(KEPT.glob(f"*/{CHECKPOINTS}")), ids=lambda each: each.parent.name)
def test_a_stopped_run_goes_on_from_its_checkpoint(folder, monkeypatch, tmp_path):
    shutil.copytree(folder, tmp_path / CHECKPOINTS)
    monkeypatch.setenv("BETASHEET_CACHE", str(tmp_path))
    book = open_workbook(folder.parent / CALLS).book
    at_their_revisions(book, monkeypatch)
    (found,) = filter(is_checkpointed, studies_as_saved(book))
    study, counts = found.state.study, []

    with monkeypatch.context() as revised:
        revised.setattr(type(study), "revision", study.revision + 1)
        assert list(checkpoint.Checkpoint(study).read()) == []
    results = run_study(study, checkpoint=checkpoint.Checkpoint(study), progress=counts.append)

    assert counts == [1, 2]
    for bound in ("lower", "upper"):
        first, second = found.state.current.tables["bounds"].column(bound)
        expected = [pytest.approx(first, rel=1e-11), pytest.approx(second, rel=0.03)]
        assert results.tables["bounds"].column(bound).tolist() == expected
