"""Type into a book from outside, as `--set REF=VALUE` does."""

import re

from betasheet.errors import InputError
from betasheet.formula.address import Area, Cell
from betasheet.formula.book import Book
from betasheet.formula.coercion import number_in
from betasheet.formula.lexer import FormulaSyntaxError
from betasheet.formula.locator import Locator, Site, parsed
from betasheet.formula.parser import parse
from betasheet.formula.reader import Entry, Formula
from betasheet.formula.refusals import Unsupported
from betasheet.formula.scalars import Scalar
from betasheet.formula.syntax import Name, Reference

_SETTING = re.compile(r"((?:'(?:[^']|'')*')?[^=]*)=(.*)", re.DOTALL)
_LIKE_A_NAME = re.compile(r"[A-Za-z]{2,3}[0-9]")  # such as su1, which is also the address of a far cell
_COMMA_NUMBER = re.compile(r"\s*[-+]?[0-9.]*[0-9],[0-9][0-9.,]*%?\s*")


def cell_set_by(book: Book, setting: str) -> Cell:
    """The cell that one `REF=VALUE` types into."""
    return find_cell(book, _parts(setting)[1].strip())


def _parts(setting: str) -> re.Match[str]:
    match = _SETTING.fullmatch(setting)
    if not match or not match[1].strip():
        raise InputError(f"--set needs REF=VALUE, such as B2=20, not {setting!r}.")
    return match


def apply_setting(book: Book, setting: str) -> None:
    """Type the value or formula of one `REF=VALUE` into the book, in place."""
    match = _parts(setting)
    cell, typed = find_cell(book, match[1].strip()), match[2]
    _refuse_stray_cell(book, match[1].strip(), cell, typed)
    if old := book.filled.get(cell):
        if old.area.size > 1 and (old.entry is Entry.ARRAY or cell != old.area.first):
            raise InputError(f"--set {match[1]}: {cell} is a part of the array formula in {old.area}.")
        book.remove(old)
    if typed.startswith("="):
        try:
            parse(typed[1:])
        except FormulaSyntaxError as error:
            raise InputError(f"--set {match[1]}: the formula cannot be read: {error}.") from None
        from betasheet.formula.file_spelling import as_in_a_file  # few settings are formulas

        book.put(cell, None)
        book.enter(Formula(as_in_a_file(typed[1:]), cell.area))
    elif _COMMA_NUMBER.fullmatch(typed):
        raise InputError(f"--set {match[1]}: write {typed!r} with a decimal point and no commas.")
    else:
        book.put(cell, _typed_value(typed))
        if typed.strip().endswith("%"):
            book.percent_cells.add(cell)


def _refuse_stray_cell(book: Book, reference: str, cell: Cell, typed: str) -> None:
    """Refuse a number for a cell that nobody can have meant, as the results would be those without it."""
    if number_in(typed) is None:
        return
    for area in book.merged(cell.area):
        if cell != area.first:
            raise InputError(f"--set {reference}: {cell} is merged into {area.first}. Set that cell.")
    is_address = _LIKE_A_NAME.fullmatch(reference) and cell.address == reference.upper()
    if is_address and cell.column > book.extent(cell.sheet).right:
        raise InputError(
            f"--set: the workbook has no name {reference!r}. If you mean that empty cell, write {cell}."
        )


def _typed_value(typed: str) -> Scalar:
    if typed.startswith("'"):
        return typed[1:]
    if typed.strip().upper() in ("TRUE", "FALSE"):
        return typed.strip().upper() == "TRUE"
    number = number_in(typed)
    return number if number is not None else typed or None


def find_cell(book: Book, reference: str) -> Cell:
    """The one cell that a reference means: a defined name, `Sheet!B2`, or `B2` on the first sheet."""
    sheet, mark, rest = reference.rpartition("!")
    if mark and not sheet.startswith("'"):
        reference = "'" + sheet.replace("'", "''") + "'!" + rest  # a shell has often eaten the quotes
    locator, site = Locator(book), Site.of(Area(book.sheets[0], 1, 1, 1, 1))
    try:
        node = parsed(reference)
        if isinstance(node, Name) and (definition := locator.definition(_scoped(book, node), site)):
            node, site = definition
        elif isinstance(node, Name):
            import difflib  # only a mistake needs it

            nearest = difflib.get_close_matches(node.name, [name for _, name in book.names], 1)
            hint = f" Did you mean {nearest[0]}?" if nearest else ""
            raise InputError(f"--set: the workbook has no name {node.name!r}.{hint}")
        areas = locator.areas(node, site) if isinstance(node, Reference) else []
    except Unsupported as error:
        raise InputError(f"--set {reference} {error}.") from None
    if len(areas) != 1 or areas[0].size != 1:
        raise InputError(f"--set: {reference} is not one cell.")
    return areas[0].first


def _scoped(book: Book, name: Name) -> Name:
    """The name with its sheet, if only one sheet has it, so that none need be typed in front of it."""
    scopes = [scope for scope, known in book.names if known.lower() == name.name.lower()]
    return Name(scopes[0], name.name) if name.sheet is None and len(scopes) == 1 else name
