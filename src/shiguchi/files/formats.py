"""Reads a file's sheets. The first bytes decide the format, because some machines save text as .xls."""

import codecs
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from shiguchi.config.reading import ReadSpec
from shiguchi.files import limits
from shiguchi.files.cells import fold
from shiguchi.files.foreign import check_format, unread
from shiguchi.files.sheet import Sheet
from shiguchi.files.tdms import read_tdms
from shiguchi.files.text.decoding import NotTextError
from shiguchi.files.text.delimited import read_text
from shiguchi.files.workbooks.excel import read_workbook
from shiguchi.files.workbooks.html import read_html
from shiguchi.files.workbooks.xml2003 import read_xml2003
from shiguchi.text import InputError, Text

Reader = Callable[[bytes, ReadSpec], list[Sheet]]
# To add a format, add a pattern for its first bytes, and its reader. The first match wins.
_READERS: tuple[tuple[bytes, Reader], ...] = (
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", read_workbook),
    (rb"TDSm", read_tdms),
    (rb"(?is)\s*(<[?!][^>]*>\s*)*<(\w+:)?Workbook\s[^>]*office:spreadsheet", read_xml2003),
    (rb"(?is)\s*(?=<).*?<(html|meta|style|tr)[\s>]", read_html),
)
_ENDS = 4000
_TEXT_ENDINGS = ("", ".csv", ".tsv", ".txt", ".dat", ".asc", ".xls", ".xlsx")


def read_sheets(path: Path, spec: ReadSpec) -> list[Sheet]:
    """Return the sheets that hold anything, or those of them that the spec names."""
    try:
        limits.check_bytes(path.stat().st_size, limits.MAX_FILE_BYTES)
        data = path.read_bytes()
    except OSError as error:
        cause = Text(
            "it cannot be opened ({cause}). Check the name, and close any program that is using it.",
            cause=error.strerror,
        )
        raise InputError(cause) from error
    try:
        sheets = _reader(data, path.suffix)(data, spec)
    except NotTextError as error:
        if path.suffix.casefold() in _TEXT_ENDINGS:
            raise
        raise unread(path.suffix) from error
    if spec.sheet is not None and any(sheet.name for sheet in sheets):
        wanted = spec.sheet if isinstance(spec.sheet, tuple) else (spec.sheet,)
        found = [_find(sheets, each) for each in wanted]
        sheets = list({sheet.name: sheet for sheet in found}.values())  # each once
    filled = [sheet for sheet in sheets if sheet.kinds.any()]
    if not filled:
        raise InputError(Text("it is empty. Export it again, or move it out of raw/."))
    return filled


def _reader(data: bytes, ending: str) -> Reader:
    start, end = data[:_ENDS], data[-_ENDS:]
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        start, end = start[2:].replace(b"\0", b""), end.replace(b"\0", b"")
    start = start.removeprefix(codecs.BOM_UTF8)
    reader = next((reader for pattern, reader in _READERS if re.match(pattern, start)), None)
    if reader in (None, read_workbook):  # other formats are zipped too
        check_format(start, end, ending)
    return reader or read_text


def _find(sheets: list[Sheet], wanted: int | str) -> Sheet:
    """Find a sheet by name or position, including hidden sheets."""
    namesake = next((sheet for sheet in sheets if fold(sheet.name) == fold(str(wanted))), None)
    place = int(wanted) if re.fullmatch(r"\d{1,6}", str(wanted)) else 0
    counted = sheets[place - 1] if 1 <= place <= len(sheets) else None
    if isinstance(wanted, int) and counted and namesake and namesake is not counted:
        note = Text(
            'Sheet {number} was taken as a position, so "{name}" was read. The sheet called "{number}" was'
            " not.",
            number=wanted,
            name=counted.name,
        )
        return replace(counted, hidden=False, notes=(note,))
    found = namesake or counted
    if found:
        return replace(found, hidden=False)
    raise InputError(
        Text(
            'there is no sheet "{sheet}". Set the key `sheet` to one of: {sheets}.',
            sheet=wanted,
            sheets=", ".join(sheet.name for sheet in sheets),
        )
    )
