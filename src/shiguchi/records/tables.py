"""Reads a table of results: one row for each specimen, under a row of names."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from shiguchi.config.reading import ReadSpec
from shiguchi.files.cells import BLANK, ERROR, NUMBER, TEXT, fold, percentage
from shiguchi.files.formats import read_sheets
from shiguchi.files.sheet import Sheet
from shiguchi.records.advice import Remedies, quoted
from shiguchi.records.blocks import Block
from shiguchi.records.channels.signals import check_cells
from shiguchi.records.header.headings import Header
from shiguchi.records.header.labels import is_unit, split_label, tidy, unbracketed
from shiguchi.records.regions import Region
from shiguchi.records.vocabulary import SPECIMEN, UNITS_ROW
from shiguchi.text import InputError, Text
from shiguchi.units import parse_unit

_DASHES = ("-", "–", "—", "−", "－")


@dataclass(frozen=True)
class TableColumn:
    """One column of a table, with a cell for each row."""

    name: str
    """Without its unit."""
    unit: str
    """As written; empty if there is none."""
    numbers: tuple[float | None, ...]
    """Not converted. None where the cell is blank or no number."""
    texts: tuple[str, ...]

    def number(self, index: int, unit: str) -> float | None:
        """Return a cell's number. A cell that shows 16 % holds 0.16, but is 16 where the unit is %."""
        number = self.numbers[index]
        if number and "%" in fold(unit) and fold(self.texts[index]).endswith("%"):
            return 100 * number
        return number


@dataclass(frozen=True)
class Table:
    """The rows below a table's header, by column."""

    columns: tuple[TableColumn, ...]
    rows: tuple[int, ...]
    """Row numbers, as Excel or an editor shows them."""
    sheet: str
    hidden_rows: frozenset[int] = frozenset()
    notes: tuple[Text, ...] = ()


def read_table(path: Path, spec: ReadSpec, series: str | None = None) -> Table:
    """Read every row below the header, with its summary rows, but without blank rows and `#` comments."""
    cures = Remedies(series)
    found = []
    for sheet in read_sheets(path, spec):
        names_row = _names_row(sheet)
        if names_row is not None:
            found.append((sheet, names_row))
    if not found:
        raise InputError(
            Text(
                "it holds no table. A table needs a row of names, "
                "such as `specimen, Py (kN)`, with numbers below."
            )
        )
    notes = []
    hidden = [sheet.name for sheet, _ in found if sheet.hidden]
    if 0 < len(hidden) < len(found):
        notes.append(Text("Hidden sheets were skipped: {sheets}.", sheets=", ".join(hidden)))
        found = [(sheet, names_row) for sheet, names_row in found if not sheet.hidden]
    if len(found) > 1:
        names = [sheet.name for sheet, _ in found]
        cause = Text("more than one sheet holds a table: {sheets}.", sheets=", ".join(names))
        raise cures.error(cause, f"sheet: {quoted(names[0])}")
    sheet, names_row = found[0]
    return _table(sheet, names_row, cures, notes)


def _is_comment(sheet: Sheet, row: int) -> bool:
    """Tell `# Source: …` from a first column headed `#`, a specimen called `#1`, and `#N/A`."""
    first = sheet.text(0, row)
    return first.startswith("#") and first != "#" and not first[1].isdigit() and not ERROR.fullmatch(first)


def _filled_rows(sheet: Sheet) -> list[int]:
    return [row for row in np.flatnonzero(sheet.kinds.any(axis=0)).tolist() if not _is_comment(sheet, row)]


def _is_units(sheet: Sheet, row: int) -> bool:
    """Tell whether a row holds units. Dashes do not count: `A, -, -` is a specimen with no results."""
    cells = [cell for cell in sheet.texts(row) if cell and unbracketed(cell) not in _DASHES]
    units = [cell for cell in cells if _looks_like_a_unit(cell)]
    if not units or (sheet.kinds[:, row] >= NUMBER).any():
        return False
    return bool(UNITS_ROW.fullmatch(fold(cells[0]))) or 2 * len(units) >= len(cells)


def _looks_like_a_unit(cell: str) -> bool:
    is_bracketed = unbracketed(cell) != cell
    # One letter, such as `A` or `s`, is more often a specimen's name.
    return is_bracketed or parse_unit(cell) is not None or (len(cell) > 1 and is_unit(cell))


def _has_units(sheet: Sheet, row: int) -> bool:
    return any(parse_unit(split_label(tidy(cell))[1]) for cell in sheet.texts(row))


def _names_row(sheet: Sheet) -> int | None:
    """Find the row that names most columns of numbers. Of equals, prefer units, then numbers right below."""
    rows = _filled_rows(sheet)
    is_number, is_word = sheet.kinds[:, rows] >= NUMBER, sheet.kinds[:, rows] == TEXT
    has_number_below = np.logical_or.accumulate(is_number[:, ::-1], axis=1)[:, ::-1]
    names_in_row = (is_word & has_number_below).sum(axis=0)

    def merit(index: int) -> tuple[int, bool, bool]:
        has_units = _is_units(sheet, rows[index + 1]) or _has_units(sheet, rows[index])
        return names_in_row[index], has_units, bool(is_number[:, index + 1].any())

    with_names = np.flatnonzero(names_in_row).tolist()[:200]
    candidates = [index for index in with_names if not _is_units(sheet, rows[index])]
    return rows[max(candidates, key=merit)] if candidates else None


def _check_rows(sheet: Sheet, names_row: int, rows: list[int]) -> None:
    """Refuse a row that is wider than the header, or that begins another table."""
    names = sheet.texts(names_row)
    for row in rows:
        is_number = sheet.kinds[:, row] >= NUMBER
        if is_number[len(names) :].any():
            raise InputError(
                Text(
                    "row {row} has more cells than the header has names. "
                    "Put quotes around cells that hold a comma.",
                    row=row + 1,
                )
            )
        is_words = not is_number.any() and np.count_nonzero(sheet.kinds[:, row]) > 1
        is_other_header = is_words and _has_units(sheet, row) and sheet.texts(row) != names
        if is_other_header and sheet.has_number()[row:].any():
            raise InputError(
                Text(
                    "row {row} begins a second table. Give each table a sheet or a file of its own.",
                    row=row + 1,
                )
            )


def _table(sheet: Sheet, names_row: int, cures: Remedies, notes: list[Text]) -> Table:
    filled = _filled_rows(sheet)
    rows = [row for row in filled if row > names_row]
    units_row = rows.pop(0) if _is_units(sheet, rows[0]) else None
    _check_rows(sheet, names_row, rows)
    body = Region(sheet, Header((), names_row), tuple(Block(row, row + 1, ()) for row in rows))
    above = names_row - 1
    has_upper_names = above in filled and np.count_nonzero(sheet.kinds[:, above]) > 1

    columns: list[TableColumn] = []
    for index in np.flatnonzero((sheet.kinds[:, [names_row, *rows]] != BLANK).any(axis=1)).tolist():
        check_cells(body, index, cures)
        label = sheet.text(index, names_row)
        if not label and has_upper_names:  # a name merged down over two rows is saved in the upper one
            label = sheet.text(index, above)
        name, unit = _name_and_unit(sheet, index, label, units_row)
        texts = tuple(sheet.text(index, row) for row in rows)
        names_specimens = not columns or SPECIMEN.fullmatch(fold(name))
        if not names_specimens:
            texts = _with_merged_words(sheet, index, dict(zip(rows, texts, strict=True)))
        cells = zip(body.numbers(index).tolist(), texts, strict=True)
        numbers = tuple(percentage(text) if np.isnan(number) else number for number, text in cells)
        columns.append(TableColumn(name, unit, numbers, texts))
        if index in sheet.look.hidden_columns and name:
            note = Text("Column {column} is hidden, and was read like the others.", column=quoted(name))
            notes.append(note)
    hidden = frozenset(row + 1 for row in rows if row in sheet.look.hidden_rows)
    return Table(tuple(columns), tuple(row + 1 for row in rows), sheet.name, hidden, (*sheet.notes, *notes))


def _with_merged_words(sheet: Sheet, column: int, texts: dict[int, str]) -> tuple[str, ...]:
    """Repeat a word that is merged down over several rows. A number is not, as it would count twice."""
    for (left, top), (_, bottom) in sheet.look.merged:
        is_word = left == column and top in texts and sheet.kinds[left, top] < NUMBER
        if is_word and percentage(texts[top]) is None:
            texts |= {row: texts[top] for row in texts if top < row <= bottom}
    return tuple(texts.values())


def _name_and_unit(sheet: Sheet, column: int, label: str, units_row: int | None) -> tuple[str, str]:
    name, unit = split_label(tidy(label) or label)
    if unit in _DASHES:
        unit = ""
    below = "" if units_row is None else unbracketed(sheet.text(column, units_row))
    if below in _DASHES or UNITS_ROW.fullmatch(fold(below)):
        below = ""
    if unit and below and fold(unit) != fold(below):
        raise InputError(
            Text(
                'column {column} is in "{unit}" by its name and in "{other}" by the row below. '
                "Keep only one.",
                column=quoted(name),
                unit=unit,
                other=below,
            )
        )
    return name, unit or below
