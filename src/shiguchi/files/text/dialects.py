"""Finds what separates the cells of a text file, and splits lines by it."""

import csv
import io
from collections import Counter
from dataclasses import dataclass

from shiguchi.files.cells import is_number, number_and_unit, starts_with_figure
from shiguchi.files.text.aligned import cells_of, split_aligned

SPACES = " "
# The rarer a character is within a cell, the sooner it is tried.
_DELIMITERS = ("\t", ";", "|", "；", ",", "，", "、", SPACES)
_MOST_LINES_IN_A_CELL = 10


@dataclass(frozen=True)
class Dialect:
    """How the lines of a text file are split into cells."""

    delimiter: str
    model: str = ""
    """A typical row, if the columns are aligned with spaces."""

    def split(self, text: str) -> list[list[str]]:
        """Split whole lines into rows of cells."""
        if self.delimiter == SPACES:
            return split_aligned(text.removesuffix("\n").split("\n"), self.model)
        try:
            rows = list(csv.reader(io.StringIO(text), delimiter=self.delimiter, skipinitialspace=True))
            if len(rows) >= text.count("\n") or not any(map(_swallowed_lines, rows)):
                return rows
        except csv.Error:
            pass
        return [_split_line(line, self.delimiter) for line in text.removesuffix("\n").split("\n")]


def _swallowed_lines(row: list[str]) -> bool:
    """Tell a quote that was left open from a heading that is wrapped in its cell."""
    wrapped = [cell.split("\n") for cell in row if "\n" in cell]
    return any(len(lines) > _MOST_LINES_IN_A_CELL or _best_delimiter(lines[1:]) for lines in wrapped)


def _split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return cells_of(line)
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return line.split(delimiter)
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _splits(line: str, delimiter: str) -> bool:
    """Tell whether `delimiter` makes a row of data of this line."""
    if delimiter not in line and delimiter != SPACES:
        return False
    cells = _split_line(line, delimiter)
    if delimiter == "\t" and cells[0].endswith((",", ";")):
        return False
    if delimiter == "," and _has_decimal_commas(line):
        return False
    return len(cells) > 1 and any(is_number(cell) or number_and_unit(cell) for cell in cells)


def _has_decimal_commas(line: str) -> bool:
    """Tell whether spaces separate the numbers of this line, and its commas are within them."""
    words = line.split()
    return (
        len(words) > 1
        and sum(map(is_number, words)) > 1
        and all(is_number(word) for word in words if "," in word)
    )


def _best_delimiter(lines: list[str]) -> str | None:
    """Return the first delimiter that splits over half as many lines as the best one does."""
    counts = {each: sum(_splits(line, each) for line in lines) for each in _DELIMITERS}
    most = max(counts.values())
    return next((each for each, count in counts.items() if 2 * count > most), None)


def find_dialect(lines: list[str]) -> Dialect:
    """Find the dialect from the rows of numbers among these lines, since a preamble follows no rule."""
    delimiter = _best_delimiter(lines)
    if delimiter is None:
        return Dialect(max(_DELIMITERS[:-1], key="".join(lines).count))
    if delimiter != SPACES:
        return Dialect(delimiter)
    rows = [(line, cells_of(line)) for line in lines if _splits(line, SPACES)]
    # Specimens side by side end one after another, so the fullest rows need not be the commonest.
    widths = [len(cells) for _, cells in rows if all(map(starts_with_figure, cells))]
    if widths:
        width = max(widths)
    else:
        width, _ = Counter(len(cells) for _, cells in rows).most_common(1)[0]
    models = [line for line, cells in rows if len(cells) == width]
    return Dialect(SPACES, models[-1])
