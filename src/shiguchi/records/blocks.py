"""Finds where the numbers are: runs of rows between headings, without the labelled rows at their edges."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from shiguchi.files.cells import (
    BLANK,
    ERROR,
    MARK,
    NUMBER,
    TEXT,
    fold,
    number_and_unit,
    parse_column,
    starts_with_figure,
)
from shiguchi.files.sheet import Sheet
from shiguchi.records.vocabulary import STATISTIC, UNITS_ROW, is_row_label, roles_of

Rows = NDArray[np.int64]
Mask = NDArray[np.bool_]
_LONGEST_SUMMARY = 8
_HEADER_ROWS = 100


@dataclass(frozen=True)
class Block:
    """A run of rows that hold readings. Rows and columns are counted from 0."""

    start: int
    stop: int
    columns: tuple[int, ...]
    """The columns that hold numbers."""
    summary: tuple[int, ...] = ()
    """Rows of numbers below it that are no readings."""

    def __len__(self) -> int:
        return self.stop - self.start


def with_numbered_names(sheet: Sheet) -> Sheet:
    """Mark a row such as `000, 001, 002` as text. They are names, though they read as numbers."""
    numbers_in_row = np.count_nonzero(sheet.kinds[:, :_HEADER_ROWS] == NUMBER, axis=0)
    rows = np.flatnonzero(numbers_in_row > 1).tolist()
    for row, following in pairwise(rows):
        if row - 1 in rows:
            continue
        if len(set(_zero_padded(sheet, row))) > 1 and not _zero_padded(sheet, following):
            kinds = sheet.kinds.copy()
            kinds[kinds[:, row] == NUMBER, row] = TEXT
            return replace(sheet, kinds=kinds)
    return sheet


def _zero_padded(sheet: Sheet, row: int) -> list[str]:
    """Return the numbers of a row as written, if all are whole and padded with zeros to one length."""
    cells = _cells_of_kind(sheet, row, NUMBER)
    are_alike = all(map(str.isdecimal, cells)) and len(set(map(len, cells))) == 1
    is_padded = any(re.fullmatch(r"0\d+", cell) for cell in cells)
    return cells if are_alike and is_padded else []


def _cells_of_kind(sheet: Sheet, row: int, kind: int) -> list[str]:
    return [sheet.text(column, row) for column in np.flatnonzero(sheet.kinds[:, row] == kind).tolist()]


def with_typed_units(sheet: Sheet, decimal: str | None) -> Sheet:
    """Read cells such as `12.5 kN` as numbers, in a column that is full of them."""
    typical_row = min(sheet.height // 2, _HEADER_ROWS)
    for column in np.flatnonzero(sheet.kinds[:, typical_row] == TEXT).tolist():
        if not number_and_unit(sheet.text(column, typical_row)):
            continue
        typed = {}
        for row in range(sheet.height):
            parts = number_and_unit(sheet.text(column, row))
            if parts:
                typed[row] = parts
        # A size, or the amplitude of each step, repeats a few values and is a remark.
        is_varied = len(set(typed.values())) > max(8, sheet.height / 50)
        if is_varied and 2 * len(typed) > sheet.height:
            sheet = replace(sheet, numbers=sheet.numbers.copy(), kinds=sheet.kinds.copy())
            numbers, kinds = parse_column([number for number, _ in typed.values()], None, decimal)
            sheet.numbers[column, list(typed)] = numbers
            sheet.kinds[column, list(typed)] = kinds
    return sheet


def find_blocks(sheet: Sheet) -> list[Block]:
    """Return the blocks of a sheet, from the top down. Rows of headings separate them."""
    is_data = _at_least_two((kinds >= NUMBER for kinds in sheet.kinds), sheet.height)
    if not is_data.any():
        return []
    blocks = []
    for above, below in pairwise([-1, *_heading_rows(sheet, is_data), sheet.height]):
        if is_data[above + 1 : below].any():
            block = _trimmed(sheet, above + 1, below, is_data)
            if block:
                blocks.append(block)
    return blocks


def _at_least_two(columns: Iterable[Mask], rows: int) -> Mask:
    """Mark the rows that are true in two or more columns. For a long log, this is quicker than counting."""
    once, twice = np.zeros((2, rows), bool)
    for column in columns:
        twice |= once & column
        once |= column
    return twice


def _last(mask: Mask) -> int:
    return len(mask) - 1 - int(np.argmax(mask[::-1]))


def _heading_rows(sheet: Sheet, is_data: Mask) -> list[int]:
    """Find the rows that have words where the next row of data has numbers."""
    has_words = _at_least_two((kinds == TEXT for kinds in sheet.kinds), sheet.height)
    rows = np.flatnonzero(has_words[: _last(is_data)])
    next_data = _next_data_rows(rows, is_data)
    kinds, number_below = sheet.kinds[:, rows], sheet.kinds[:, next_data] >= NUMBER
    word_over_number = (kinds == TEXT) & number_below
    # Numbers that run on through the row show that the words belong to a table at the side.
    runs_on = ((kinds >= NUMBER) & number_below).sum(axis=0) >= 2
    words = {}
    for index in np.flatnonzero((word_over_number.sum(axis=0) >= 2) & ~runs_on):
        row = int(rows[index])
        columns = np.flatnonzero(word_over_number[:, index]).tolist()
        words[row] = {sheet.text(column, row) for column in columns}

    headings = []
    for row, own in words.items():
        # One word, repeated, marks a lost reading. But a logger's settings may also be the same for each
        # channel. They differ from row to row.
        with_rows_above = own | words.get(row - 1, set()) | words.get(row - 2, set())
        if len(own) > 1 or len(with_rows_above) > 2:
            headings.append(row)
    return headings


def _next_data_rows(rows: Rows, is_data: Mask) -> Rows:
    """Return the first row of data below each of these rows."""
    starts_of_data = np.flatnonzero(is_data[1:] & ~is_data[:-1]) + 1
    following = rows + 1
    is_apart = ~is_data[following]
    following[is_apart] = starts_of_data[np.searchsorted(starts_of_data, following[is_apart])]
    return following


def _trimmed(sheet: Sheet, top: int, bottom: int, is_data: Mask) -> Block | None:
    """Return the readings from row `top` to just above `bottom`, without settings and summaries."""
    first, last = top + int(np.argmax(is_data[top:bottom])), top + _last(is_data[top:bottom])
    spread = np.linspace(first, last, min(50, last - first + 1)).astype(int)
    typical_rows = spread[is_data[spread]]
    # The core columns are those that often hold a number.
    core = np.flatnonzero((sheet.kinds[:, typical_rows] >= NUMBER).mean(axis=1) >= 0.4)
    if not len(core):
        return None
    middle = int(typical_rows[len(typical_rows) // 2])
    top = _below_labelled_rows(sheet, top, middle)
    filled = np.flatnonzero(sheet.kinds[:, last:bottom].max(axis=0) >= MARK)
    end = last + int(filled[-1]) + 1

    start, stop = top, end
    while start < bottom and not _is_reading(sheet, start, core, middle):
        start += 1
    while stop > start and not _is_reading(sheet, stop - 1, core, middle):
        stop -= 1
    if stop <= start:
        return None
    if top:  # under no heading, a row such as `Width, 105` above the numbers is a preamble
        start = _past_spoilt_readings(sheet, start, range(start - 1, top - 1, -1))
    stop = _past_spoilt_readings(sheet, stop - 1, range(stop, end)) + 1
    stop = _before_summary(sheet, start, stop, core)
    while not sheet.kinds[:, stop - 1].any():
        stop -= 1

    counts = np.array([np.count_nonzero(kinds[start:stop] >= NUMBER) for kinds in sheet.kinds])
    columns = tuple(np.flatnonzero(counts >= min(2, stop - start)).tolist())
    summary = stop + np.flatnonzero((sheet.kinds[core, stop:end] >= NUMBER).any(axis=0))
    return Block(start, stop, columns, tuple(summary.tolist())) if columns else None


def _below_labelled_rows(sheet: Sheet, top: int, typical_row: int) -> int:
    """Skip the labelled rows of a header whose first column says `Unit`. Its readings have no label."""
    if top and sheet.kinds[0, typical_row] == BLANK and UNITS_ROW.fullmatch(fold(sheet.text(0, top - 1))):
        return top + int(np.argmax(sheet.kinds[0, top : typical_row + 1] != TEXT))
    return top


def _is_reading(sheet: Sheet, row: int, core: Rows, typical_row: int) -> bool:
    """Return False for a row with no number, and for one such as `Max, 12.3` or `Range, 500, 50`."""
    kinds = sheet.kinds[:, row]
    if not (kinds >= NUMBER).any():
        return _is_lost_reading(sheet, row, core)
    first_value = next((column for column in core.tolist() if kinds[column] >= MARK), len(kinds))
    for column in np.flatnonzero(kinds[:first_value] == TEXT).tolist():
        label, usual = sheet.text(column, row), sheet.text(column, typical_row)
        # A word in place of a number or a clock time is a label. In a column of remarks it must say so.
        has_figures = column in core or (starts_with_figure(usual) and column < core[-1])
        if has_figures and not starts_with_figure(label):
            return False
        if is_row_label(label) and not (kinds[column:first_value] >= NUMBER).any():
            return False
    return True


def _is_lost_reading(sheet: Sheet, row: int, core: Rows) -> bool:
    """Tell a row such as `#N/A, #N/A` or `OVER, OVER` from a remark or a rule of dashes."""
    kinds = sheet.kinds[core, row]
    if TEXT not in kinds and any(ERROR.fullmatch(sheet.text(column, row)) for column in core.tolist()):
        return True
    return bool((kinds == MARK).all()) and any(map(str.isalnum, "".join(sheet.texts(row))))


def _past_spoilt_readings(sheet: Sheet, edge: int, beyond: range) -> int:
    """Move the edge of a block outwards over the rows that are spoilt readings."""
    outermost = edge
    for row in beyond:
        if not _is_spoilt_reading(sheet, row, edge):
            break
        outermost = row
    return outermost


def _is_spoilt_reading(sheet: Sheet, row: int, neighbour: int) -> bool:
    """Tell whether a row is like its neighbour, but has an unknown word for a number. It will be reported."""
    kinds, usual = sheet.kinds[:, row], sheet.kinds[:, neighbour]
    if not np.array_equal(kinds == BLANK, usual == BLANK) or not (kinds >= NUMBER).any():
        return False
    words = _cells_of_kind(sheet, row, TEXT)
    return not any(STATISTIC.match(fold(word)) or roles_of(word) or is_row_label(word) for word in words)


def _before_summary(sheet: Sheet, start: int, stop: int, core: Rows) -> int:
    """Cut off a few last rows that do two of these: stand apart, have a statistic's name, equal it."""
    for row in range(max(start + 2, stop - _LONGEST_SUMMARY), stop):
        stands_apart = not (sheet.kinds[core, row] >= MARK).any()
        words = _cells_of_kind(sheet, row, TEXT)
        if stands_apart and any(map(is_row_label, words)):
            return row
        is_named = any(STATISTIC.match(fold(word)) for word in words)
        if (stands_apart or is_named) and _is_statistic(sheet, start, row, stop, core):
            return row
    return stop


def _is_statistic(sheet: Sheet, start: int, gap: int, stop: int, core: Rows) -> bool:
    """Tell whether the first row from `gap` on holds the greatest, least, mean or sum of each column."""
    row = gap + int(np.argmax((sheet.kinds[core, gap:stop] >= MARK).any(axis=0)))
    columns = core[sheet.kinds[core, row] == NUMBER]
    for column in columns:
        above = sheet.numbers[column, start:gap][sheet.kinds[column, start:gap] == NUMBER]
        if not len(above):
            return False
        statistics = [above.max(), above.min(), above.mean(), above.sum()]
        if not np.isclose(statistics, sheet.numbers[column, row], rtol=1e-4, atol=0).any():
            return False
    return len(columns) > 0
