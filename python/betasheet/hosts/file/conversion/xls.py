"""The stored results and settings of an .xls file, from its records as set out in [MS-XLS]."""

import struct
from collections.abc import Iterator

from pyopenvba.cfb import CFB  # type: ignore[import-untyped]
from pyopenvba.exceptions import CFBError  # type: ignore[import-untyped]

from betasheet.errors import FileError
from betasheet.formula.address import Cell
from betasheet.formula.scalars import ERROR_NUMBERS, ErrorValue, Scalar
from betasheet.hosts.file.conversion.original import Original
from betasheet.workbook.packaging.archive import ENCRYPTED
from betasheet.workbook.packaging.markup import FileDamage

_START, _END, _SHEET, _FORMULA, _STRING = 0x809, 0x0A, 0x85, 0x06, 0x207
_PASSWORD, _FULL_PRECISION, _ITERATION, _CODE_PAGE = 0x2F, 0x0E, 0x11, 0x42
_CALCULATION_MODE = 0x0D
_EXCEL_97 = b"\x00\x06"
_ERRORS = {number - 2000: error for error, number in ERROR_NUMBERS.items()}


def read_xls(data: bytes, name: str) -> Original:
    """Read an .xls file of Excel 5 to 2003. `name` is the file's, for messages."""
    try:
        file = CFB.from_bytes(data)
        streams, folders = (
            {*map(str.lower, each)} for each in (file.list_streams_at(), file.list_storages_at())
        )
        stream = next(
            (file.get_stream_at((), each) for each in ("workbook", "book") if each in streams), None
        )
        if stream is None:
            raise FileError(f"{name} is not a workbook, though it may be another Office document.")
        original = Original(has_macros="_vba_project_cur" in folders)
        _read_workbook(stream, name, original)
    except (CFBError, struct.error, LookupError) as error:
        raise FileDamage("its records cannot be read") from error
    return original


def _read_workbook(stream: bytes, name: str, original: Original) -> None:
    is_unicode = stream[4:6] == _EXCEL_97
    code_page = None if is_unicode else "cp1252"
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:
            raise FileError(f"{name} {ENCRYPTED}")
        if kind == _FULL_PRECISION:
            original.precision_as_displayed = not any(body)
        elif kind == _CODE_PAGE and not is_unicode:
            page = struct.unpack("<H", body)[0]
            code_page = f"cp{page}" if 437 <= page <= 1258 else code_page
        elif kind == _SHEET and body[5] == 0:  # a worksheet
            sheet = _text(body[7:], body[6], code_page) or ""
            _read_sheet(_records(stream, struct.unpack_from("<I", body)[0]), sheet, code_page, original)


def _read_sheet(
    records: Iterator[tuple[int, bytes]], sheet: str, code_page: str | None, original: Original
) -> None:
    cell = None
    for kind, body in records:
        if kind == _ITERATION:
            original.iterates |= any(body)
        elif kind == _CALCULATION_MODE:
            original.calculates_manually |= not any(body)
        elif kind == _FORMULA:
            row, column = struct.unpack_from("<HH", body)
            cell = Cell(sheet, row + 1, column + 1)
            original.results[cell] = _result(body[6:14])
        elif kind == _STRING and cell:
            original.results[cell] = _text(body[2:], struct.unpack_from("<H", body)[0], code_page)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the section that starts there, without those of the charts inside it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _START) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _result(field: bytes) -> Scalar:
    """A formula's result. None for text, which is in a record of its own."""
    if field[6:] != b"\xff\xff":
        return float(struct.unpack("<d", field)[0])
    others: dict[int, Scalar] = {1: bool(field[2]), 2: _ERRORS.get(field[2], ErrorValue.NA), 3: ""}
    return others.get(field[0])


def _text(data: bytes, length: int, code_page: str | None) -> str | None:
    """Text of that length, or None if it runs on into another record. Unicode has no `code_page`."""
    if code_page is None:
        is_wide = any(flags & 1 for flags in data[:1])
        data, length, code_page = data[1:], length * (1 + is_wide), "utf-16-le" if is_wide else "latin-1"
    return data[:length].decode(code_page, "replace") if len(data) >= length else None
