"""Quick readers for regular stretches of a text file. Each gives None where it might misplace a cell."""

import io

import numpy as np

from shiguchi.reading.aligned import cells_of
from shiguchi.reading.cells import BLANK, MARK, NUMBER, Floats, Kinds, is_reading, parse_column
from shiguchi.reading.dialects import SPACES, Dialect
from shiguchi.reading.sheet import Piece


def count_lines(text: str) -> int:
    # Several times quicker than str.count.
    return int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n")))


def read_with_numpy(text: str, dialect: Dialect, mark: str | None, stated: str | None) -> Piece | None:
    """For rows of nothing but numbers."""
    if not _is_plain(text, dialect, mark) or (mark == "," and "." in text):
        return None
    try:
        grid = np.loadtxt(
            io.StringIO(text.replace(",", ".") if mark == "," else text),
            delimiter=None if dialect.delimiter == SPACES else dialect.delimiter,
            comments=None,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    if not _fits(grid.shape, text, dialect):
        return None
    return len(grid), [_classified(numbers, nan=MARK) for numbers in grid.T]


def read_with_pandas(text: str, dialect: Dialect, mark: str | None, stated: str | None) -> Piece | None:
    """For rows with clock times, gaps and marks too."""
    import pandas as pd

    if not _is_plain(text, dialect, mark):
        return None
    try:
        frame = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=r"\s+" if dialect.delimiter == SPACES else dialect.delimiter,
            decimal=mark or ".",
            header=None,
            skip_blank_lines=False,
            skipinitialspace=True,
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
        )
    except ValueError:
        return None
    if not _fits(frame.shape, text, dialect) or (dialect.delimiter == SPACES and frame.isna().any(axis=None)):
        return None
    return len(frame), [
        _classified(cells.to_numpy(dtype=np.float64), nan=BLANK)
        if cells.dtype.kind in "fiu"
        else parse_column(cells.to_numpy(dtype=object, na_value="").tolist(), mark, stated)
        for _, cells in frame.items()
    ]


def _is_plain(text: str, dialect: Dialect, mark: str | None) -> bool:
    unmarked = mark is None and ("." in text or "," in text)
    return dialect.delimiter.isascii() and mark != dialect.delimiter and not unmarked and not text.isspace()


def _fits(shape: tuple[int, ...], text: str, dialect: Dialect) -> bool:
    return shape[0] == count_lines(text) and (not dialect.model or shape[1] == len(cells_of(dialect.model)))


def _classified(numbers: Floats, nan: int) -> tuple[Floats, Kinds]:
    kinds = np.full(len(numbers), NUMBER, np.uint8)
    if not is_reading(np.array([numbers.min(), numbers.max()])).all():
        odd = ~is_reading(numbers)
        kinds[odd] = np.where(np.isnan(numbers[odd]), nan, MARK)
    return numbers, kinds
