"""A grid of cells, the same whatever file it came from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shiguchi.files import limits
from shiguchi.files.cells import BLANK, NUMBER, Floats, Kinds, decimal_mark, parse_column, sample
from shiguchi.text import Text

Columns = list[tuple[Floats, Kinds]]
Piece = tuple[int, Columns]
"""Some rows of a sheet: how many, and their columns."""


Cell = tuple[int, int]
"""Column and row, from 0 at A1."""


@dataclass(frozen=True)
class CellFormats:
    """How a spreadsheet program shows the cells, where that differs from what they hold."""

    percent: set[Cell] = field(default_factory=set)
    """Such a cell shows 1.5 % and holds 0.015."""
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    """The first and last cell of each range."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


@dataclass(frozen=True)
class Sheet:
    """The cells of a sheet or a text file. The arrays are indexed [column, row], from 0 at A1."""

    name: str
    numbers: Floats
    """Meaningful only where the kind is `NUMBER`."""
    kinds: Kinds
    texts: Callable[[int], list[str]]
    """Returns one row as it was written, with no padding."""
    look: CellFormats = field(default_factory=CellFormats)
    hidden: bool = False
    notes: tuple[Text, ...] = ()
    clocks: tuple[tuple[int, str | None], ...] = ()
    """Where each column is logged by itself: how many readings it has, and a name for its times."""

    @property
    def height(self) -> int:
        """The number of rows."""
        return int(self.kinds.shape[1])

    def has_number(self, columns: slice = slice(None)) -> NDArray[np.bool_]:
        """Mark the rows that have a number in one of these columns."""
        return np.asarray(self.kinds[columns].max(axis=0, initial=BLANK) >= NUMBER)

    def text(self, column: int, row: int) -> str:
        """Return one cell as it was written."""
        cells = self.texts(row)
        return cells[column] if column < len(cells) else ""


def decimal_mark_of(rows: Sequence[Sequence[Any]]) -> str | None:
    """Return the decimal mark that a sample of the rows proves, or None."""
    return decimal_mark(chain.from_iterable(sample(rows, 40)))


def parse_rows(rows: Sequence[Sequence[Any]], fallback: str | None, stated: str | None) -> Columns:
    """Turn rows of cells into columns of numbers and kinds."""
    limits.check_shape(len(rows), max(map(len, rows), default=0), limits.MAX_TEXT_CELLS)
    return [parse_column(cells, fallback, stated) for cells in zip_longest(*rows, fillvalue="")]


def stack(pieces: Iterable[Piece], most_rows: int) -> tuple[Floats, Kinds]:
    """Put the pieces one below the other, and return their numbers and kinds."""
    numbers, kinds = np.zeros((0, most_rows)), np.zeros((0, most_rows), np.uint8)
    top = 0
    for rows, columns in pieces:
        if len(columns) > len(kinds):
            limits.check_shape(most_rows, len(columns), limits.MAX_TEXT_CELLS)
            numbers, kinds = _widened(numbers, len(columns), top), _widened(kinds, len(columns), top)
        for index, column in enumerate(columns):
            numbers[index, top : top + rows], kinds[index, top : top + rows] = column
        top += rows
    return numbers[:, :top], kinds[:, :top]


def _widened(grid: NDArray[Any], width: int, filled: int) -> NDArray[Any]:
    # Zeros that are never written take no memory, so a wide preamble above a long log costs little.
    wider = np.zeros((width, grid.shape[1]), grid.dtype)
    wider[: len(grid), :filled] = grid[:, :filled]
    return wider
