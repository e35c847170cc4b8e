"""Reads the rows above a block, and finds those that hold its names and its units."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import takewhile

from shiguchi.files.cells import MARK, NUMBER, TEXT, fold
from shiguchi.files.sheet import Sheet
from shiguchi.records import vocabulary
from shiguchi.records.blocks import Block
from shiguchi.records.header.labels import is_unit, split_label, tidy, unbracketed
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD, roles_of
from shiguchi.units import parse_unit

MANY_SETTINGS = 10  # rows
_TALLEST_HEADER = 500
_MOST_BARE_ROWS = 3
_MOST_ROWS_WITH_NUMBERS = 60


@dataclass(frozen=True)
class HeaderRow:
    """A row above the block."""

    row: int
    cells: dict[int, str]
    """Its words, by column."""
    has_numbers: bool
    after_gap: bool
    """Whether a blank row separates it from the rows below."""

    def over(self, block: Block) -> list[str]:
        """Return its words that stand above the block's columns of numbers."""
        return [self.cells[column] for column in block.columns if column in self.cells]

    def is_called(self, label: re.Pattern[str]) -> bool:
        """Tell whether its first word is this label."""
        if not self.cells:
            return False
        return bool(label.fullmatch(fold(next(iter(self.cells.values())))))


def find_names(sheet: Sheet, block: Block, wanted: Collection[str]) -> tuple[list[HeaderRow], int | None]:
    """Return the rows of the header, nearest first, and the index of the one that has the names."""
    lines = _lines_above(sheet, block)
    near = list(takewhile(lambda line: line.cells, lines))
    near_names = _names_line(near, block, wanted)
    far_names = _far_names_line(lines, block)
    if far_names is not None and not _is_a_header(near, near_names, block):
        return lines, far_names
    return near, near_names


def _lines_above(sheet: Sheet, block: Block) -> list[HeaderRow]:
    """Read upwards as far as the readings of another block. A few rows of bare numbers may be settings."""
    lines: list[HeaderRow] = []
    bare_rows = rows_with_numbers = 0  # in an unbroken run
    for row in range(block.start - 1, max(-1, block.start - _TALLEST_HEADER), -1):
        kinds = sheet.kinds[:, row]
        words = _words(sheet, row, block)
        has_numbers = bool((kinds[list(block.columns)] >= NUMBER).any())
        is_labelled = kinds[block.columns[0]] == TEXT
        bare_rows = bare_rows + 1 if has_numbers and not words else 0
        # Readings with a clock time are not bare, but run on for longer than settings do.
        rows_with_numbers = rows_with_numbers + 1 if has_numbers and not is_labelled else 0
        if bare_rows > _MOST_BARE_ROWS or rows_with_numbers > _MOST_ROWS_WITH_NUMBERS:
            break
        if words or has_numbers:
            after_gap = bool(lines) and lines[-1].row > row + 1
            lines.append(HeaderRow(row, words, has_numbers, after_gap))
    return lines


def _words(sheet: Sheet, row: int, block: Block) -> dict[int, str]:
    """Return the words of a row, by column."""
    # A comment mark in a cell of its own heads no column.
    has_mark = sheet.text(0, row) == "#" and len(sheet.texts(row)) == len(sheet.texts(block.start)) + 1
    shift = 1 if has_mark else 0
    words = {}
    for column, kind in enumerate(sheet.kinds[:, row].tolist()):
        if kind not in (TEXT, MARK):
            continue
        text = tidy(sheet.text(column, row))
        if re.search(r"[\w%°‰％]", text):
            words[column - shift] = text
    return words


def _is_units(line: HeaderRow, block: Block) -> bool:
    if line.is_called(vocabulary.UNITS_ROW):
        return True
    cells = line.over(block)
    if not cells or any(roles_of(cell) & {LOAD, DISPLACEMENT} and not is_unit(cell) for cell in cells):
        return False
    like_units = [cell for cell in cells if is_unit(cell) or unbracketed(cell) != cell]
    if any(parse_unit(unbracketed(cell)) for cell in cells):
        return 2 * len(like_units) >= len(cells)
    return len(like_units) == len(cells)


def _names_line(lines: list[HeaderRow], block: Block, wanted: Collection[str]) -> int | None:
    """Find the nearest row that reads as names of channels, or else the nearest row of words."""
    fallback, is_past_numbers = None, False
    for index, line in enumerate(lines):
        cells = line.over(block)
        # Names above other numbers head those numbers, unless the row says that it names the channels.
        may_name = not is_past_numbers or line.is_called(vocabulary.NAMES_ROW)
        if may_name and not _is_units(line, block):
            channels = sum(_names_a_channel(cell, wanted) for cell in cells)
            if channels >= 2:
                return index
            if fallback is None and (len(cells) >= 2 or channels):
                fallback = index
        is_setting = fallback is None and any(map(vocabulary.is_row_label, line.cells.values()))
        if line.has_numbers and len(cells) < 2 and not is_setting:
            is_past_numbers = True
    return fallback


def _names_a_channel(cell: str, wanted: Collection[str]) -> bool:
    name, unit = split_label(cell)
    return bool(roles_of(name)) or parse_unit(unit) is not None or fold(name) in wanted


def _far_names_line(lines: list[HeaderRow], block: Block) -> int | None:
    """Find names that have their units in or below them, and then rows of settings, as catman writes."""
    for index in range(3, len(lines)):
        if _heads_settings(lines, index, block):
            return index
    return None


def _heads_settings(lines: list[HeaderRow], index: int, block: Block) -> bool:
    names, below = lines[index], lines[index - 1]
    labels = [split_label(cell) for cell in names.over(block)]
    if names.has_numbers or len(labels) < len(block.columns) or _is_units(names, block):
        return False
    roles = [roles_of(name) for name, _ in labels]
    names_both = {LOAD} in roles and {DISPLACEMENT} in roles

    def has_label(settings: HeaderRow) -> bool:
        return names_both and block.columns[0] in settings.cells

    if _is_units(below, block) and _are_of_a_record(below.over(block)):
        if below.has_numbers or names.after_gap:
            return False
        # A table of results has bare numbers right below its units.
        settings = lines[index - 2]
        return has_label(settings) or not settings.has_numbers
    return index >= MANY_SETTINGS and _are_of_a_record(unit for _, unit in labels) and has_label(below)


def _are_of_a_record(units: Iterable[str]) -> bool:
    """Tell whether there is a unit of load and a unit of displacement among them."""
    parsed = [parse_unit(unbracketed(text)) for text in units]
    bases = {unit.base for unit in parsed if unit}
    return bool(bases & {"kN", "kN·m"} and bases & {"mm", "rad"})


def _is_a_header(lines: list[HeaderRow], index: int | None, block: Block) -> bool:
    """Tell whether a row is itself a header. `Zero: 0.2 kN` is a setting, and names no column."""
    if index is None:
        return False
    line = lines[index]
    labels = [split_label(cell) for cell in line.over(block) if not re.search(r"[:=]\s*[-+]?\d", cell)]
    channels = [name for name, _ in labels if roles_of(name) & {LOAD, DISPLACEMENT}]
    if index == 0 and len(channels) > 1:
        return True
    units = units_line(lines[:index], [], block)
    if units and units.row < line.row + 3:
        return True
    return _are_of_a_record(unit for _, unit in labels)


def with_merged_cells(sheet: Sheet, line: HeaderRow) -> HeaderRow:
    """Let a cell that is merged over several columns head each of them."""
    cells = dict(line.cells)
    for (left, top), (right, _) in sheet.look.merged:
        if top == line.row and left in line.cells:
            for column in range(left, min(right + 1, len(sheet.kinds))):
                cells[column] = line.cells[left]
    return replace(line, cells=cells)


def with_serial_numbers(sheet: Sheet, names: HeaderRow, block: Block) -> HeaderRow:
    """In the row of names, a whole number is a name too, such as a gauge's serial number."""
    cells = dict(names.cells)
    for column in block.columns:
        text = sheet.text(column, names.row)
        if sheet.kinds[column, names.row] == NUMBER and re.fullmatch(r"\d+", text):
            cells.setdefault(column, text)
    return replace(names, cells=cells)


def units_line(below: list[HeaderRow], above: list[HeaderRow], block: Block) -> HeaderRow | None:
    """Find the units: under the names, straight above them, or labelled as such in the same paragraph."""
    labelled_first = sorted(below, key=lambda line: (not line.is_called(vocabulary.UNITS_ROW), line.row))
    for line in labelled_first:
        if _is_units(line, block):
            return line
    for distance, line in enumerate(above):
        if line.after_gap:
            break
        count = len(line.over(block))
        if line.is_called(vocabulary.UNITS_ROW) and count >= len(block.columns) - 1:
            return line
        if distance == 0 and count >= 2 and _is_units(line, block):
            return line
    return None
