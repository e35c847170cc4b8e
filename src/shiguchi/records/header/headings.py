"""Gathers the name and unit of each column of a block from the rows above it."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from shiguchi.files.cells import NUMBER, TEXT, fold, number_and_unit
from shiguchi.files.sheet import Sheet
from shiguchi.records import vocabulary
from shiguchi.records.blocks import Block
from shiguchi.records.header.labels import is_unit, split_label, tidy, unbracketed
from shiguchi.records.header.lines import (
    HeaderRow,
    find_names,
    units_line,
    with_merged_cells,
    with_serial_numbers,
)
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD, OTHER, SPECIMEN, roles_of
from shiguchi.units import Unit, parse_unit


@dataclass(frozen=True)
class Heading:
    """What the header says of one column."""

    index: int
    name: str = ""
    unit_text: str = ""
    aliases: frozenset[str] = frozenset()
    """Every text, folded, by which the config may call it."""
    group: str = ""
    """A label above it and its neighbours, such as the specimen's name."""

    @property
    def roles(self) -> frozenset[str]:
        """What its name suggests: `load`, `displacement` or `other`."""
        return roles_of(self.name)

    @property
    def unit(self) -> Unit | None:
        """Its unit, if that is one of load or displacement."""
        # A load in kg can only be in kgf, whereas a column of kg by itself may be a mass.
        if LOAD in self.roles and fold(self.unit_text) == "kg":
            return parse_unit("kgf")
        return parse_unit(self.unit_text)

    @property
    def title(self) -> str:
        """Its name, or its number if it has none."""
        return self.name or f"#{self.index + 1}"


@dataclass(frozen=True)
class Header:
    """The headings of a block, and where they stand."""

    headings: tuple[Heading, ...]
    """One for each column of readings."""
    top: int
    names_row: int | None = None
    title: str = ""
    """A title that stands before the names and may have shifted them. The columns then have no names."""


@dataclass(frozen=True)
class _Layout:
    """The rows that a column's heading is put together from."""

    names: HeaderRow | None
    units: HeaderRow | None
    upper: HeaderRow | None
    """The row above the names. It may label groups of columns."""
    lower: list[HeaderRow]
    """Further rows of words between the names and the numbers."""
    above: list[HeaderRow]
    """All rows above the names, nearest first."""


def read_header(sheet: Sheet, block: Block, wanted: Collection[str]) -> Header:
    """Read the header of a block. `wanted` has the folded names that the config asks for, as a hint."""
    layout = _layout(sheet, block, wanted)
    names = layout.names
    wider = _with_empty_columns(sheet, block, names)
    headings = [_heading(sheet, wider, column, layout) for column in wider.columns]
    top = min((line.row for line in (names, layout.units) if line), default=block.start)
    if names and _is_shifted(sheet, block, names, headings):
        return Header(tuple(map(Heading, block.columns)), top, title=names.cells[0])
    headings = _with_signal_names(headings, layout.above)
    return Header(_without_false_units(headings), top, names.row if names else None)


def _layout(sheet: Sheet, block: Block, wanted: Collection[str]) -> _Layout:
    lines, index = find_names(sheet, block, wanted)
    if index is None:
        units = units_line(lines[:1], [], block)
        return _Layout(None, with_merged_cells(sheet, units) if units else None, None, [], [])
    below, above = lines[:index], lines[index + 1 :]
    names = with_merged_cells(sheet, with_serial_numbers(sheet, lines[index], block))
    units = units_line(below, above, block)
    lower = [line for line in below if line is not units and not line.has_numbers]
    upper = next((line for line in above[:2] if line is not units), None)
    if upper and (upper.has_numbers or upper.after_gap):
        upper = None
    return _Layout(names, with_merged_cells(sheet, units) if units else None, upper, lower, above)


def _with_empty_columns(sheet: Sheet, block: Block, names: HeaderRow | None) -> Block:
    """Add the loads and displacements that have a name and no reading, so that this is reported."""
    if names is None:
        return block
    columns = list(block.columns)
    for column, cell in names.cells.items():
        if column in block.columns or not roles_of(split_label(cell)[0]) & {LOAD, DISPLACEMENT}:
            continue
        if not (sheet.kinds[column, block.start : block.stop] == TEXT).any():
            columns.append(column)
    return replace(block, columns=tuple(sorted(columns)))


def _with_signal_names(headings: list[Heading], above: list[HeaderRow]) -> list[Heading]:
    """Graphtec heads its columns CH1, CH2, and lists their names above, one channel a row. Use those."""
    names = _signal_names([line.cells for line in reversed(above)])
    named = []
    for heading in headings:
        name = names.get(fold(heading.name))
        if name and heading.name and _is_channel(heading.name) and not _is_channel(name):
            heading = replace(heading, name=name, aliases=heading.aliases | {fold(name)})
        named.append(heading)
    return named


def _signal_names(rows: list[dict[int, str]]) -> dict[str, str]:
    """Read a table whose first column has channels, and whose second is headed as their names."""
    for index, row in enumerate(rows):
        if vocabulary.NAMES_ROW.fullmatch(fold(row.get(1, ""))):
            # If a channel is listed twice, its first row counts.
            return {fold(each.get(0, "")): each[1] for each in reversed(rows[index + 1 :]) if 1 in each}
    return {}


def _is_channel(name: str) -> bool:
    return bool(vocabulary.CHANNEL.fullmatch(fold(name)))


def _cell(line: HeaderRow | None, column: int) -> str:
    return line.cells.get(column, "") if line else ""


def _spread(line: HeaderRow | None, column: int, block: Block) -> str:
    """Return the cell over `column`, or the merged cell that begins to its left and reaches it."""
    while line and column not in line.cells and column - 1 in block.columns:
        column -= 1
    return _cell(line, column)


def _heading(sheet: Sheet, block: Block, column: int, layout: _Layout) -> Heading:
    lower = [line.cells[column] for line in layout.lower if column in line.cells]
    unit_cell = _cell(layout.units, column)
    own = _cell(layout.names, column)
    if not own and (lower or unit_cell):
        own = _spread(layout.names, column, block)
    group = _spread(layout.upper, column, block)

    # The cells that make up the name, from the top down. Several lower rows are settings.
    cells = [own, *lower] if len(layout.lower) == 1 else [own]
    if not any(cells) and not unit_cell:
        cells = _words_within(sheet, block, column) or [_cell(layout.upper, column)]
    elif layout.upper and _completes(layout.upper, column, block, own):
        cells.insert(0, group)
    labels = [_label(cell, own) for cell in cells]
    parts = [part for part, _ in labels if part]
    name = " ".join(dict.fromkeys(parts))

    units = [unit for _, unit in labels]
    if not vocabulary.UNITS_ROW.fullmatch(fold(unit_cell)):
        units.append(unbracketed(unit_cell))
    units = [unit for unit in units if unit]
    units += _units_in_rows(sheet, block, column, or_beside=bool(roles_of(name)) and not units)
    aliases = {name, *cells, *lower, *parts, _cell(layout.upper, column)}
    return Heading(column, name, _one_unit(units), frozenset(fold(each) for each in aliases if each), group)


def _label(cell: str, own: str) -> tuple[str, str]:
    """Return a cell's name and unit. Only in the row of names is a cell such as `M` a name."""
    if cell != own and is_unit(cell):
        return "", unbracketed(cell)
    return split_label(cell)


def _units_in_rows(sheet: Sheet, block: Block, column: int, or_beside: bool) -> list[str]:
    """Return the units that are typed with a column's numbers: in the same cells, or in the next column."""

    def units() -> Iterator[str]:
        for row in range(block.start, block.stop):
            if sheet.kinds[column, row] < NUMBER:
                continue
            parts = number_and_unit(sheet.text(column, row))
            if parts:
                yield parts[1]
            else:
                yield sheet.text(column + 1, row) if or_beside else ""

    has_numbers = sheet.kinds[column, block.start : block.stop].max(initial=0) >= NUMBER
    if not has_numbers or not any(map(parse_unit, islice(units(), 3))):
        return []
    return [unit for unit in dict.fromkeys(units()) if unit]


def _is_shifted(sheet: Sheet, block: Block, names: HeaderRow, headings: list[Heading]) -> bool:
    """Tell whether the row of names starts with a title, so that its last name stands over nothing."""
    spare = block.columns[-1] + 1
    name, unit = split_label(names.cells.get(spare, ""))
    if not (roles_of(name) or is_unit(unit)) or sheet.kinds[spare, block.start : block.stop].any():
        return False
    if min(names.cells) != 0:
        return False
    first, _ = split_label(names.cells[0])
    if roles_of(first) or vocabulary.COUNTER.fullmatch(fold(first)) or SPECIMEN.fullmatch(fold(first)):
        return False
    first_has_a_unit = headings[0].index == 0 and is_unit(headings[0].unit_text)
    return not first_has_a_unit


def _completes(upper: HeaderRow, column: int, block: Block, own: str) -> bool:
    """Tell whether the cell above is part of the name, as `Slip (mm)` is above `left` and `right`."""
    name, _ = split_label(own)
    if not name:
        return column in upper.cells
    is_title = len(upper.cells) == 1 and min(upper.cells) <= block.columns[0]
    roles_above = roles_of(split_label(_spread(upper, column, block))[0])
    return (
        not is_title and len(roles_above) == 1 and OTHER not in roles_above and roles_of(name) <= roles_above
    )


def _words_within(sheet: Sheet, block: Block, column: int) -> list[str]:
    """Return the heading of a column that begins lower than its neighbours."""
    first = block.start + int(np.argmax(sheet.kinds[column, block.start : block.stop] >= NUMBER))
    rows = range(max(block.start, first - 2), first)
    return [tidy(sheet.text(column, row)) for row in rows if sheet.kinds[column, row] == TEXT]


def _one_unit(written: list[str]) -> str:
    """Return a column's unit. Two that differ become one text that is no unit, so the user is asked."""
    known: dict[Unit, str] = {}
    foreign = []
    for text in written:
        unit = parse_unit(text)
        if unit:
            known[unit] = text
        elif is_unit(text) or re.search("10|1e", text):
            foreign.append(text)
    return " ≠ ".join([*known.values(), *foreign] or written[-1:])


def _without_false_units(headings: list[Heading]) -> tuple[Heading, ...]:
    """Beside `slip_out`, `slip_in` is not in inches. Beside `slip_l`, `slip_m` is not in metres."""
    endings = {re.split("[_ ]", fold(heading.name))[-1] for heading in headings if not heading.unit_text}
    if "out" in endings:
        false_unit = "in"
    elif endings & {"l", "r"}:
        false_unit = "m"
    else:
        return tuple(headings)
    return tuple(replace(each, unit_text="") if each.unit_text == false_unit else each for each in headings)
