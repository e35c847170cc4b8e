"""The report's tables, as finished text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, cached_property
from unicodedata import east_asian_width

from shiguchi.config.appearance import Appearance
from shiguchi.quantities import Quantity
from shiguchi.reporting.numbers import format_quantity, one_over, quoted, significant
from shiguchi.reporting.words import language
from shiguchi.results.series import Series
from shiguchi.results.studies import Column, NamedValue, ReportCell, ReportTable
from shiguchi.text import Text, Words

# Widths are in characters. A full-width character counts as two.
_HALF_A_PAGE = 62
_WIDEST_PIECE = 1.8 * _HALF_A_PAGE
_CELL_PADDING = 2
_NARROWEST_COLUMN = 9
_WIDTH_OF_A_MARK = 3
_LONG_TEXT = 20  # a longer text may break anywhere, so that it cannot push a table off the page
_MOST_LINES_KEPT_WHOLE = 16
_LONG_TABLE = 20  # rows
_FEWEST_ROWS_TO_SHARE = 3


@dataclass(frozen=True)
class Span:
    """A piece of a line of text."""

    text: str
    look: str = ""
    link: str = ""
    """The anchor that it leads to."""


def with_code(text: str) -> tuple[Span, ...]:
    """Split a text into spans. What stands between backticks is shown as something to type."""
    spans = []
    for position, part in enumerate(re.split("`([^`]+)`", text)):
        is_code = position % 2 == 1
        if part:
            spans.append(Span(part, "code" if is_code else ""))
    return tuple(spans)


@dataclass(frozen=True)
class Entry:
    """A cell of a table."""

    text: str = ""
    below: str = ""
    """A second, smaller line: a unit, or an angle as 1/n."""
    look: str = ""
    flags: tuple[str, ...] = ()
    """They are shown as marks that link to the notes of its section."""
    questions: tuple[int, ...] = ()
    """The numbers of its open questions."""
    after: tuple[Span, ...] = ()
    """What follows the text on its line."""
    link: str = ""
    anchor: str = ""
    joins: int = 0
    """How many of the next cells it covers. They are left empty."""

    @property
    def is_long(self) -> bool:
        """Whether its text is so long that it may break anywhere."""
        return len(self.text) > _LONG_TEXT

    @property
    def is_empty(self) -> bool:
        return not (self.text or self.flags or self.after)

    @property
    def lines(self) -> int:
        """The number of its lines, if no text wraps."""
        lines = 1 + self.text.count("\n")
        return lines + 1 if self.below else lines

    @property
    def width(self) -> int:
        """The width of its text and marks, in characters."""
        width = len(self.text) + _WIDTH_OF_A_MARK * len(self.flags)
        if self.text.isascii():
            return width
        return width + sum(east_asian_width(character) in "WF" for character in self.text)


@dataclass(frozen=True)
class Grid:
    """A table of the report."""

    caption: str
    head: Sequence[Entry]
    rows: Sequence[tuple[str, Sequence[Entry]]]
    """Each row with its look."""
    note: str = ""
    look: str = ""
    number: int = 0
    common_flags: tuple[str, ...] = ()
    """The flags that every row has. The note names them, and the rows do not."""

    @classmethod
    def of(
        cls, caption: str, head: Sequence[Entry], rows: Sequence[Sequence[Entry]], look: str = ""
    ) -> "Grid":
        """Return a table of plain rows, without its empty columns."""
        return cls(caption, head, [("", row) for row in rows], look=look).without_empty_columns()

    def without_empty_columns(self) -> "Grid":
        """Return the table without the columns that have only a heading."""
        columns = zip(*(row for _, row in self.rows), strict=True)
        filled = []
        for position, cells in enumerate(columns):
            if not all(cell.is_empty for cell in cells):
                filled.append(position)
        return self._with_columns(filled)

    def _with_columns(self, columns: Sequence[int]) -> "Grid":
        rows = [(look, _cells_at(columns, row)) for look, row in self.rows]
        return replace(self, head=_cells_at(columns, self.head), rows=rows)

    @staticmethod
    def shown(row: Sequence[Entry]) -> Iterator[Entry]:
        """Yield the cells of a row that no other cell covers."""
        column = 0
        while column < len(row):
            yield row[column]
            column += 1 + row[column].joins

    @cached_property
    def lines(self) -> int:
        """The number of lines in its rows, if no text wraps."""
        return sum(max(cell.lines for cell in row) for _, row in self.rows)

    @property
    def has_head(self) -> bool:
        return any(cell.text for cell in self.head)

    @cached_property
    def is_narrow(self) -> bool:
        """Whether it fits in half the width of a page."""
        return sum(self._widths) <= _HALF_A_PAGE

    @cached_property
    def _widths(self) -> list[int]:
        columns = zip(self.head, *(row for _, row in self.rows), strict=True)
        return [_CELL_PADDING + max(cell.width for cell in column) for column in columns]

    def fits_beside(self, other: "Grid") -> bool:
        """Whether this table and the other fit side by side."""
        return not self.takes_a_row and sum(self._widths) + sum(other._widths) <= 2 * _HALF_A_PAGE

    def in_pieces(self) -> list["Grid"]:
        """Split the table into pieces that fit the page. Each piece repeats the first column.

        One table that is too wide would make a browser shrink every printed page.
        """
        widths = [min(max(width, _NARROWEST_COLUMN), _LONG_TEXT + _CELL_PADDING) for width in self._widths]
        pieces = [[0]]
        for column in range(1, len(widths)):
            used = sum(widths[earlier] for earlier in pieces[-1])
            if used + widths[column] > _WIDEST_PIECE:
                pieces.append([0])
            pieces[-1].append(column)
        return [self._with_columns(piece) for piece in pieces]

    @property
    def is_short(self) -> bool:
        return len(self.rows) < _LONG_TABLE

    @property
    def stays_whole(self) -> bool:
        """Whether it is kept on one page. A taller table would leave too much of the page before it empty."""
        lines = self.lines
        if not self.is_narrow:  # a long text then takes a second line
            lines += sum(any(cell.is_long for cell in row) for _, row in self.rows)
        return lines <= _MOST_LINES_KEPT_WHOLE

    @property
    def takes_a_row(self) -> bool:
        """Whether no other table can stand beside it."""
        return not (self.is_narrow and self.is_short)

    @property
    def flags(self) -> list[str]:
        """The flags of the whole table and of its cells, with repeats."""
        flags = list(self.common_flags)
        for _, row in self.rows:
            for cell in row:
                flags += cell.flags
        return flags


def _cells_at(columns: Sequence[int], row: Sequence[Entry]) -> list[Entry]:
    """Return a row's cells in these columns. A joined cell covers only the columns that are left."""
    cells = []
    for column in columns:
        cell = row[column]
        if cell.joins:
            covered = [other for other in columns if column < other <= column + cell.joins]
            cell = replace(cell, joins=len(covered))
        cells.append(cell)
    return cells


class Formatter:
    """Turns results into text, in one language and one choice of units."""

    def __init__(self, appearance: Appearance) -> None:
        self.words = language(appearance.language)
        self._shown = cache(appearance.units.shown)

    def for_kind(self, kind: str | None) -> "Formatter":
        """Return a formatter whose sentences use the symbols of this kind of test."""
        formatter = copy(self)
        formatter.words = language(self.words.code).for_kind(kind)
        return formatter

    def text(self, words: Words) -> Entry:
        """Return the cell of a text, in the report's language."""
        return Entry(self.words(words))

    def sentences(self, texts: Iterable[Words]) -> str:
        """Join sentences. Japanese has no space between them."""
        paragraph = ""
        for text in texts:
            sentence = self.words(text)
            if sentence:
                paragraph += sentence if sentence.endswith("。") else f"{sentence} "
        return paragraph.rstrip()

    def heading(self, words: Words, unit: str = "", look: str = "number") -> Entry:
        """Return the heading of a column, with the display unit below it."""
        shown_unit, _ = self._shown(unit)
        return Entry(self.words(words), shown_unit, look)

    def number(self, value: float | None, unit: str = "", figures: int = 3) -> Entry:
        """Return the cell of a value, in the display unit. An angle is also given as 1/n."""
        if value is None:
            return Entry("–", look="number")
        if isinstance(value, int) and not unit:
            return Entry(str(value), look="number")
        _, factor = self._shown(unit)
        return _number_cell(significant(value * factor, figures), value, unit)

    def quantity(self, name: str, value: float | None, unit: str = "") -> Entry:
        """Return the cell of a named value, rounded as the table of quantities says."""
        if value is None or not name:
            return self.number(value, unit)
        _, factor = self._shown(unit)
        return _number_cell(format_quantity(name, value * factor), value, unit)

    def amount(self, name: str, value: float | None, unit: str) -> str:
        """Return a named value with its unit beside it."""
        number = self.quantity(name, value, unit).text
        if value is None:
            return number
        shown_unit, _ = self._shown(unit)
        return f"{number} {shown_unit}".strip()

    def design_value(self, row: Quantity, series: Series) -> str:
        """Return a design value with its unit. A capped multiplier is printed as it is quoted."""
        if row.name == "multiplier_capped" and row.value is not None:
            return str(round(quoted(row.value, series), 4))
        return self.amount(row.name, row.value, row.unit)

    def report_table(self, report_table: ReportTable, note: Words = "") -> Grid:
        """Return the table of a mix, a comparison or another study."""
        common = _flags_on_every_row(report_table)
        rows = []
        for row in report_table.rows:
            cells = [_without_flags(common, cell) for cell in row]
            rows.append([self._cell(*pair) for pair in zip(cells, report_table.columns, strict=True)])
        head = []
        for position, column in enumerate(report_table.columns):
            head.append(self._column_heading(column, [row[position] for row in rows]))
        notes = [note]
        if common:
            names = self.words(Text(", ")).join(self.words.flag_name(flag) for flag in common)
            notes.append(Text("Notes on every row: {names}.", names=names))
        grid = Grid.of(self.words(report_table.caption), head, rows)
        return replace(grid, note=self.sentences(notes), common_flags=common)

    def _cell(self, cell: ReportCell, column: Column) -> Entry:
        if isinstance(cell, tuple):
            return Entry(flags=cell)
        if isinstance(cell, Text | str):
            return self.text(cell)
        if isinstance(cell, NamedValue):
            return self.quantity(cell.name, cell.value, column.unit)
        return self.quantity(column.quantity, cell, column.unit)

    def _column_heading(self, column: Column, cells: Sequence[Entry]) -> Entry:
        if any(cell.flags for cell in cells):
            return self.text(Text("Notes"))
        has_only_numbers = all(cell.look == "number" for cell in cells)
        return self.heading(column.heading, column.unit, "number" if has_only_numbers else "")


def _flags_on_every_row(report_table: ReportTable) -> tuple[str, ...]:
    """Return the flags to name once below a table. Repeated in each row, they would crush its columns."""
    if len(report_table.rows) < _FEWEST_ROWS_TO_SHARE:
        return ()
    first, *others = [_flags_of(row) for row in report_table.rows]
    return tuple(flag for flag in dict.fromkeys(first) if all(flag in flags for flags in others))


def _flags_of(row: Sequence[ReportCell]) -> list[str]:
    flags: list[str] = []
    for cell in row:
        if isinstance(cell, tuple):
            flags += cell
    return flags


def _without_flags(flags: Sequence[str], cell: ReportCell) -> ReportCell:
    if isinstance(cell, tuple):
        return tuple(flag for flag in cell if flag not in flags)
    return cell


def _number_cell(digits: str, value: float, unit: str) -> Entry:
    below = one_over(value) if unit == "rad" else ""
    return Entry(digits.replace("-", "−"), below, "number")
