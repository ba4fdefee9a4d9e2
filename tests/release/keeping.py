"""Make a version's folder: the workbooks, and the checkpoint of a stopped run, whose format is new in it."""

import os
import shutil
from io import BytesIO
from pathlib import Path
from unittest import mock

import openpyxl

from betasheet.folders import FOLDER_VARIABLE
from betasheet.hosts.file.workbook import open_bytes, open_workbook
from betasheet.sheet.studies.layout import MARK, TABLE_MARK
from betasheet.studies.checkpoint import Checkpoint
from betasheet.studies.runner import run_study
from betasheet.workbook.conventions import TEMPLATE_MARK
from betasheet.workbook.recalculate import recalculate
from betasheet.workbook.studies import with_studies
from betasheet.workbook.summarise import summarise
from release.surface import ROOT
from support.closed_forms import CLOSED_FORMS, possible_arguments

KEPT = Path(__file__).with_name("kept")
RELEASED = ("0.1.0",)
"""The versions that users have, whose folders never change. Add a version when it is released."""
CHECKPOINTS = "checkpoints"
CALLS = "calls.xlsx"
"""Has the calls and tables that no template has, and the study of the checkpoint."""

_TABLES = {
    "Columns": [
        ["Name", "Distribution", "Mean", "SD", "COV", "Min", "Mode", "Max", "Truncate min", "Truncate max"],
        ["a", "normal", 10, 2, None, None, None, None, 5, 14],
        ["b", "lognormal", 10, None, 0.2],
        ["c", "gumbel", 10, 2],
        ["d", "uniform", None, None, None, 7, None, 13],
        ["e", "exponential", 10, 2],
        ["f", "gamma", 10, 2],
        ["h", "weibull", 10, 2],
        ["i", "beta", 10, 2, None, 4, None, 20],
        ["j", "triangular", None, None, None, 6, 9, 15],
        ["k", "pert", None, None, None, 6, 9, 17],
        ["m", "constant", 10],
    ],
    "Paras": [
        ["Distribution", "Name", "Para1", "Para2", "Para3", "Para4"],
        ["normal", "a", 10, 2],
        ["lognormal", "b", 10, 2],
        ["gumbel", "c", 10, 2],
        ["uniform", "d", 7, 13],
        ["exponential", "e", 10],
        ["gamma", "f", 25, 0.4],
        ["weibull", "h", 6, 11],
        ["beta", "i", 5, 8, 4, 20],
        ["triangular", "j", 6, 9, 15],
        ["pert", "k", 6, 9, 17],
        ["constant", "m", 10],
    ],
    "Pair": [
        ["Name", "Distribution", "Mean", "SD", None, "=C2-C3-G1", 0, 1, 0.3],
        ["res", "lognormal", 10, 1, None, "=13-C2", 1, 0.3, 1],
        ["load", "gumbel", 7, 0.8],
    ],
    "Inner": [
        ["Name", "Distribution", "Mean", "SD", "Min", "Max", "Cell", "Residual", None, 1, 0],
        ["load", "normal", 4, 1, None, None, None, None, None, "=J1^2-C2-(K1-1)^2"],
        ["root", "solve", None, None, 0.1, 6, "=J1", "=J2"],
        ["place", "search", None, None, -3, 3, "=K1"],
    ],
    "Seen": [
        ["Name", "Distribution", "Mean", "SD", "Min", "Max", "Cell"],
        ["res", "lognormal", 10, 2],
        ["load", "gumbel", 7, 0.8],
        ["gauge", "observed", 21, 2, None, None, "=2*C2"],
        ["test", "observed", None, None, 8, 20, "=C2"],
    ],
    "Options": [["limit", 1.2], ["correlation", "pearson"]],
    "Sections": [[50, 0, 0, 16, 10, 20, 10, 4, 0], [50, 300, 1, 16, 10, 20, 10, 4, 2]],
    "Results": [],
    "Tails": [
        ["Name", "Distribution", "Mean", "SD", "Min", "Degrees of freedom"],
        ["a", "gumbel min", 10, 2],
        ["b", "shifted lognormal", 10, 2, 4],
        ["c", "shifted gamma", 10, 2, 4],
        ["d", "shifted weibull", 10, 2, 4],
        ["e", "student t", 10, 2, None, 12],
        ["f", "log student t", 10, 2, None, 12],
    ],
    "Site": [
        ["Boring", "Depth (m)", "s_u (kPa)", None, "Name", "From", "To"],
        ["BH1", 2, 14, None, "upper", 2, 6],
        ["BH1", 4, 22, None, "lower", 6, 10],
        *(["BH1", depth, value] for depth, value in ((6, 23), (8, 24), (10, 33))),
        *(["BH2", depth, value] for depth, value in ((2, 17), (4, 18), (6, 20), (8, 29), (10, 31))),
    ],
    "Code": [
        ["Name", "Distribution", "Nominal", "Bias", "COV", "Characteristic", "Largest of", "Smallest of"],
        ["res", "lognormal", 150, 1.1, 0.1, 140, None, 4],
        ["load", "gumbel", 60, 1.05, 0.2, None, 50],
    ],
}
_SUM, _PAIR = '"a+b+c+d+e+f+h+i+j+k+m-95"', "Pair!F1,Pair!A1:D3,Pair!H1:I2"
_FIT = 'REL_FIT(Site!C1:C11,Site!A1:B11,Site!E1:G3,"{}","trend=linear; theta=2; transformation=0.1")'
_CALLS = [
    f"REL_FORM({_SUM},Columns!A1:J12)",
    f"REL_FORM({_SUM},Paras!A1:F12)",
    'REL_FORM(Inner!J1,Inner!A1:H4,,"beta","limit=1.2")',
    'REL_FORM("res/load",Pair!A1:D3,Pair!H1:I2,"beta",Options!A1:B2)',
    *(f"REL_{method}({_PAIR})" for method in ("SORM", "FOSM", "PEM")),
    *(f'REL_{method}({_PAIR},"pf","cov=0.05")' for method in ("MC", "IS", "SUBSET", "PF")),
    'REL_SYSTEM(Pair!F1:F2,Pair!A1:D3,,"pf","cov=0.05")',
    f'REL_DESIGN({_PAIR},Pair!G1,2,"value")',
    f'REL_SWEEP({_PAIR},Pair!G1,{{0;1}},"beta",,Pair!D3,{{0.8,0.5}})',
    'REL_FORM("res-load",Seen!A1:G4,,"beta","limit=0")',
    'REL_PF("res-load",Seen!A1:G5,,"pf","limit=0")',
    'REL_PERCENTILE("res-load",Seen!A1:G5,,0.5)',
    "REL_PEM_POINTS(Pair!A1:D3)",
    "REL_PEM_RESULTS({3.2;4.8;1.2;2.8},Pair!A1:D3)",
    'GEO_UNTREATED_RATIO(1.5,1.8,0.1,0.5,15,400,"mean")',
    'GEO_HEAVE_STUDY(Sections!A1:I2,Results!A:F,"bounds","gap=0.2")',
    'GEO_HEAVE_SOLVES_STUDY(20,16,4,0,,,Results!H:W,"gap","gap=0.2; clay=uniform")',
    'REL_FORM("a+b+c+d+e+f-48",Tails!A1:F7,,"beta")',
    _FIT.format(""),
    f'REL_FORM("upper+lower-35",{_FIT.format("variables")},{_FIT.format("correlation")},"beta")',
    "REL_CORRELATION(Site!B1:B4,3)",
    'REL_TARGET("CC2",10)',
    *(
        f'REL_FORM("res-load",Code!A1:H3,Pair!H1:I2,"{output}","target=3.8")'
        for output in ("verdict", "share", "partial_factors")
    ),
    'REL_DESIGN("res-load",Code!A1:H3,,Code!C2,3.8,"value","step=10")',
    'REL_SYSTEM({"res";"load"},Code!A1:H3,,"pf","limits=120 | 150; fails=below | above; cov=0.05")',
]


def as_numbers(version):
    return tuple(int(part) for part in version.split("."))


def kept_folders():
    """Each kept version's folder, the oldest first."""
    return sorted(KEPT.glob("*"), key=lambda folder: as_numbers(folder.name))


def write_new_formats(folder, earlier):
    """Write into an empty folder each file whose format is not that of its last copy in those `earlier`."""
    for path in (*ROOT.glob("workbooks/*.xlsx"), *ROOT.glob("examples/*.xls[xm]")):
        if not is_kept(path, earlier):
            shutil.copyfile(path, folder / path.name)
    _write_calls(folder)
    # A checkpoint's name stands for its format, and for its study's class, revision and inputs.
    (checkpoint,) = (folder / CHECKPOINTS).iterdir()
    if any((each / CHECKPOINTS / checkpoint.name).exists() for each in earlier):
        shutil.rmtree(folder / CHECKPOINTS)
        if is_kept(folder / CALLS, earlier):
            (folder / CALLS).unlink()


def is_kept(path, folders):
    """Whether the last workbook of that name in the folders has the same format."""
    copies = [folder / path.name for folder in folders if (folder / path.name).exists()]
    return bool(copies) and format_of(copies[-1]) == format_of(path)


def format_of(path):
    """A workbook's formulas, defined names and headings of stored studies; in CALLS, its tables too.

    Results, example inputs, labels, looks, version stamps and the mark of a template are no part of it.
    """
    book = open_workbook(path).book
    formulas = {each.area.first: each.text for each in book.all_formulas()}
    names = {key: text for key, text in book.names.items() if key[1] != TEMPLATE_MARK}
    typed = {cell: value for cell, value in book.stored.items() if cell not in book.filled}
    stored = {cell.sheet for cell, value in typed.items() if value == MARK}
    tables = {cell: value for cell, value in typed.items() if path.name == CALLS and cell.sheet not in stored}
    return formulas, names, tables, _study_headings(typed, stored)


def _study_headings(typed, sheets):
    """The layout's number, the study's revision, and each table's name and column headings."""
    cells = sorted(cell for cell in typed if cell.sheet in sheets)
    labels = {(cell.sheet, cell.row): typed[cell] for cell in cells if cell.column == 1}
    return [
        typed[cell]
        for cell in cells
        if (labels.get((cell.sheet, cell.row)) in ("format", "revision", TABLE_MARK) and cell.column == 2)
        or labels.get((cell.sheet, cell.row - 1)) == TABLE_MARK
    ]


def _write_calls(folder):
    file = open_bytes(_calls_workbook(), CALLS)
    with mock.patch.dict(os.environ, {FOLDER_VARIABLE: str(folder)}):
        done = with_studies(recalculate(file.book), _run_and_keep_half).done
    errors = [f"{each.cell}: {each.status.error}" for each in summarise(done).results if each.status.error]
    assert not errors, errors
    file.save(done.book, folder / CALLS)
    shutil.rmtree(
        folder / "interpreter", ignore_errors=True
    )  # shares the cache folder, and is made again at need


def is_checkpointed(found):
    return found.title.startswith("GEO_HEAVE_STUDY")


def _run_and_keep_half(found):
    """As a kill leaves it: the first batch, and part of the second one's line. One study stands for all."""
    if not is_checkpointed(found):
        return run_study(found.state.study)
    checkpoint = Checkpoint(found.state.study)
    results = run_study(found.state.study, checkpoint=checkpoint)
    checkpoint.path.write_bytes(checkpoint.path.read_bytes()[:-20])
    return results


def _calls_workbook():
    workbook = openpyxl.Workbook()
    closed_forms = workbook.active
    closed_forms.title = "Forms"
    for name in CLOSED_FORMS:
        closed_forms.append([f"={name}({','.join(map(str, possible_arguments(name)))})"])
    calls = workbook.create_sheet("Calls")
    for position, call in enumerate(_CALLS):
        calls.cell(1 + 30 * position, 1, f"={call}")
    for title, rows in _TABLES.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(data := BytesIO())
    return data.getvalue()
