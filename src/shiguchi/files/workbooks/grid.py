"""A sheet of any kind of workbook, from its values and from what the values do not tell."""

import re
from dataclasses import dataclass, field
from typing import Any

from shiguchi.files import limits
from shiguchi.files.cells import FORMULA
from shiguchi.files.sheet import Cell, CellFormats, Sheet, decimal_mark_of, parse_rows, stack


@dataclass
class Grid:
    """A worksheet while it is being read."""

    rows: list[list[Any]] = field(default_factory=list)
    look: CellFormats = field(default_factory=CellFormats)
    errors: dict[Cell, str] = field(default_factory=dict)
    """Such as `#N/A`, which the quick reader gives as empty cells."""
    unsaved: list[Cell] = field(default_factory=list)
    """Formulas that have no saved value."""
    hidden: bool = False
    width: int = 0

    def put(self, cell: Cell, value: object) -> None:
        """Set a cell's value, and make room for it."""
        column, row = cell
        if row >= len(self.rows) or column >= self.width:
            self.width = max(self.width, column + 1)
            limits.check_shape(max(row + 1, len(self.rows)), self.width, limits.MAX_WORKBOOK_CELLS)
            self.rows.extend([] for _ in range(row + 1 - len(self.rows)))
        self.rows[row].extend([""] * (column + 1 - len(self.rows[row])))
        self.rows[row][column] = value

    def merge(self, first: Cell, columns: int, rows: int) -> None:
        """Note that a cell is merged over this many columns and rows."""
        if columns > 1 or rows > 1:
            column, row = first
            self.look.merged.append((first, (column + columns - 1, row + rows - 1)))

    def sheet(self, name: str, decimal: str | None) -> Sheet:
        """Return the finished sheet."""
        for cell, text in (dict.fromkeys(self.unsaved, "") | self.errors).items():
            self.put(cell, text)
        rows, percent = self.rows, self.look.percent
        numbers, kinds = stack([(len(rows), parse_rows(rows, decimal_mark_of(rows), decimal))], len(rows))
        for cell in self.unsaved:
            kinds[cell] = FORMULA
        # A format does nothing to a number that is stored as text.
        percent -= {cell for cell in percent if not isinstance(_at(rows, *cell), int | float)}

        def texts(row: int) -> list[str]:
            return [
                _as_text(_at(rows, column, row), (column, row) in percent) for column in range(len(kinds))
            ]

        return Sheet(name, numbers, kinds, texts, self.look, self.hidden)


def _at(rows: list[list[Any]], column: int, row: int) -> Any:
    return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""


def _as_text(value: Any, is_percent: bool) -> str:
    if is_percent:
        return f"{100 * value:.12g}%"
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


def is_percent_format(code: str) -> bool:
    """Tell whether a format multiplies by 100. A per cent sign in quotes, or after a backslash, does not."""
    return "%" in re.sub(r'"[^"]*"|[\\_*!].|\[[^]]*]', "", code) or code == "Percent"
