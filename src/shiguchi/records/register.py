"""Reads the lab's register: rows of mostly text, under a heading that names the specimen.

`tables.py` finds a table by its numbers. A register may have none, so it is found by that heading.
"""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from shiguchi.config.reading import ReadSpec
from shiguchi.files import limits
from shiguchi.files.cells import BLANK, MARK, NUMBER, fold, parse_column
from shiguchi.files.text.decoding import ascii_compatible, doubt
from shiguchi.files.workbooks.excel import read_workbook
from shiguchi.records.header.labels import is_unit, unbracketed
from shiguchi.records.vocabulary import SPECIMEN, UNITS_ROW
from shiguchi.results.register import Entry
from shiguchi.text import InputError, Text

_SERIES = re.compile(r"(series|serie|reihe|シリーズ)[\W_]*(name|名)?")
_ROW_NUMBER = re.compile(r"(no|nr|id|#|番号|通し番号|連番)\.?")
# Leading zeros, or more digits than a number keeps.
_CODE = re.compile(r"0\d+|\d{13,}")


@dataclass(frozen=True)
class RegisterRow:
    """What one row says of a specimen."""

    sheet: str
    number: int
    """The row's number, as Excel shows it."""
    series: str
    specimen: str
    entries: Mapping[str, Entry]
    """Its filled cells, by column."""


@dataclass(frozen=True)
class RegisterFile:
    """The rows of all sheets of a register."""

    columns: tuple[str, ...]
    rows: tuple[RegisterRow, ...]
    skipped_sheets: tuple[str, ...]
    """The sheets with no heading for the specimen."""


@dataclass(frozen=True)
class _Grid:
    name: str
    """It is empty for a text file."""
    rows: Sequence[Sequence[str]]
    decimal: str | None

    @property
    def headings_row(self) -> int | None:
        """The index of the row of headings. A title above it may read `Specimen` too, but says less."""

        def words_in(index: int) -> int:
            return len(set(self.rows[index]) - {""})

        found = [i for i, row in enumerate(self.rows[:100]) if _column_of(SPECIMEN, row) is not None]
        if not found:
            return None
        fullest = max(found, key=words_in)
        # Of two rows of headings, the upper may be the one that says less.
        above = fullest - 1
        return above if above in found and words_in(above) > 1 else fullest


def read_register_file(data: bytes) -> RegisterFile:
    """Read a register from the bytes of a workbook or a text file."""
    limits.check_bytes(len(data), limits.MAX_FILE_BYTES)
    is_workbook = data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
    grids = list(_sheets(data)) if is_workbook else [_text(data)]
    if all(grid.headings_row is None for grid in grids):
        raise InputError(Text("no column has the heading specimen. Write that above the specimens' names."))
    columns, rows, skipped = [], [], []
    for grid in grids:
        top = grid.headings_row
        if top is not None:
            own_columns, own_rows = _table(grid, top)
            columns += own_columns
            rows += own_rows
        elif any(map(any, grid.rows)):
            skipped.append(grid.name)
    return RegisterFile(tuple(dict.fromkeys(columns)), tuple(rows), tuple(skipped))


def _sheets(data: bytes) -> Iterator[_Grid]:
    """Yield the sheets that Excel shows. A merged cell is repeated in each of the places that it covers."""
    for sheet in read_workbook(data, ReadSpec()):
        if sheet.hidden:
            continue
        rows = [list(sheet.texts(row)) for row in range(sheet.height)]
        for (left, top), (right, bottom) in sheet.look.merged:
            if left >= len(sheet.kinds):
                continue
            for cells in rows[top : bottom + 1]:
                cells[left : right + 1] = [rows[top][left]] * len(cells[left : right + 1])
        yield _Grid(sheet.name, rows, ".")


def _text(data: bytes) -> _Grid:
    """Split a text file by the separator that gives the most headings."""
    try:
        data, encoding = ascii_compatible(data, None)
        text = data.decode(encoding).replace("\ufeff", "").replace("\r\n", "\n")
    except (InputError, UnicodeError) as error:
        raise InputError(Text("its encoding is unknown. Save it as CSV UTF-8, or as .xlsx.")) from error
    garbled = doubt(data, encoding)
    if garbled:
        raise InputError(garbled)

    def count_headings(delimiter: str) -> int:
        grid = _split(text, delimiter, strict=False)
        return 0 if grid.headings_row is None else len(grid.rows[grid.headings_row])

    return _split(text, max(",;\t", key=count_headings), strict=True)


def _split(text: str, delimiter: str, strict: bool) -> _Grid:
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict):
            rows.append([cell.strip() for cell in row])
    except csv.Error as error:
        cause = Text("row {row} has a quotation mark without its pair. Remove it.", row=len(rows) + 1)
        raise InputError(cause) from error
    return _Grid("", rows, "." if delimiter == "," else None)


def _column_of(heading: re.Pattern[str], row: Sequence[str]) -> int | None:
    """Find the column with this heading. Of several, the shortest wins: 試験体名 before 試験体番号."""
    found = [i for i, cell in enumerate(row) if heading.fullmatch(fold(cell))]
    return min(found, key=lambda i: len(fold(row[i])), default=None)


def _table(grid: _Grid, top: int) -> tuple[list[str], list[RegisterRow]]:
    """Return the names of the lab's own columns, and the rows below the headings."""
    headings = grid.rows[top]
    specimen, series = _column_of(SPECIMEN, headings), _column_of(_SERIES, headings)
    assert specimen is not None
    body = {}
    for number, row in enumerate(grid.rows[top + 1 :], top + 2):
        if any(row) and row != headings and not row[0].startswith("# "):
            body[number] = row
    units: Sequence[str] = ()
    if body and _is_heading(body[min(body)], specimen):
        units = body.pop(min(body))
    if not grid.name:
        _check_widths(body, len(headings))

    # Each column begins with its heading and its unit.
    columns = list(zip_longest(headings, units, *body.values(), fillvalue=""))
    entries: dict[str, list[Entry]] = {}
    for index, (heading, unit, *cells) in enumerate(columns):
        if index not in (specimen, series) and (heading or any(cells)):
            entries[_name(heading, unit, index, entries)] = _entries(heading, cells, grid.decimal)
    rows = []
    for index, (number, row) in enumerate(body.items()):
        filled = {name: column[index] for name, column in entries.items() if column[index].text}
        rows.append(RegisterRow(grid.name, number, _cell(row, series), _cell(row, specimen), filled))
    return list(entries), rows


def _cell(row: Sequence[str], column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""


def _check_widths(body: Mapping[int, Sequence[str]], width: int) -> None:
    """Refuse a row of text with a stray comma. What follows that comma stands under the wrong headings."""
    for number, row in body.items():
        if any(row[width:]):
            raise InputError(
                Text(
                    "row {row} has more cells than there are headings. Put quotes around cells with a comma.",
                    row=number,
                )
            )


def _is_heading(row: Sequence[str], specimen: int) -> bool:
    """Tell whether a row holds units, or is the lower of two over which the specimen's heading is merged."""
    name = unbracketed(_cell(row, specimen))
    if SPECIMEN.fullmatch(fold(name)):
        return True
    if name not in ("", "-") and not UNITS_ROW.fullmatch(fold(name)):
        return False
    return any(is_unit(cell) or unbracketed(cell) != cell or "/" in cell for cell in row if cell)


def _name(heading: str, unit: str, index: int, taken: Mapping[str, object]) -> str:
    """Return a column's name with its unit. If that is taken, a number is added."""
    name = " ".join(heading.split()) or f"column {index + 1}"
    unit = unbracketed(" ".join(unit.split()))
    if unit not in ("", "-", name) and not UNITS_ROW.fullmatch(fold(unit)):
        name = f"{name} ({unit})"
    unique, count = name, 1
    while unique in taken:
        count += 1
        unique = f"{name} {count}"
    return unique


def _entries(heading: str, cells: Sequence[str], decimal: str | None) -> list[Entry]:
    """Read a column's cells. They are amounts if most of them are numbers, and none is a code."""
    numbers, kinds = parse_column([cell.rstrip("%％") for cell in cells], decimal, None)
    filled = ((kinds != BLANK) & (kinds != MARK)).sum()
    is_code = _ROW_NUMBER.fullmatch(fold(heading)) or any(map(_CODE.fullmatch, cells))
    if is_code or 2 * (kinds == NUMBER).sum() <= filled:
        return [Entry(cell) for cell in cells]
    read = zip(cells, numbers.tolist(), kinds, strict=True)
    return [Entry(cell, number if kind == NUMBER else None) for cell, number, kind in read]
