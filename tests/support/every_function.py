"""The workbooks on which a host is shown to pass every function of the catalogue."""

from betasheet.hosts.file.workbook import open_workbook
from betasheet.workbook.catalogue import CATALOGUE, has_our_name
from betasheet.workbook.own_calls import OwnCalls
from release.keeping import CALLS, kept_folders
from support.windows_tools import ROOT


def covering_workbooks():
    """Few workbooks, each with the names of the functions that it is the first to call.

    The newest kept workbook of calls has most. The templates have the rest, which need stored studies.
    """
    calls = [folder / CALLS for folder in kept_folders() if (folder / CALLS).exists()][-1]
    templates = sorted(ROOT.glob("workbooks/*.xlsx"), key=lambda path: path.stat().st_size)
    missing, found = set(CATALOGUE), {}
    for path in (calls, *templates):
        book = open_workbook(path).book
        own = OwnCalls(book)
        ours = (each for each in book.all_formulas() if has_our_name(each.text))
        if names := missing.intersection(name for formula in ours for name in own.made_by(formula)):
            found[path] = names
            missing -= names
    assert not missing, f"Call {missing} in tests/release/keeping.py, and run: python tools/record_release.py"
    return found
