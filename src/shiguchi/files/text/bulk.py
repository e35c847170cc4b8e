"""Quick readers for regular stretches of a text file. Each gives None where it might misplace a cell."""

import io
import re
from typing import TYPE_CHECKING, Any

import numpy as np

from shiguchi.files.cells import BLANK, MARK, NUMBER, Floats, Kinds, is_reading, parse_column
from shiguchi.files.sheet import Columns
from shiguchi.files.text.aligned import cells_of
from shiguchi.files.text.dialects import SPACES, Dialect

if TYPE_CHECKING:
    import pandas as pd

_FIGURES = re.compile(rb"[-+\d.,;|eE\s]*")


def count_lines(data: bytes | memoryview) -> int:
    """Count the line ends. This is several times quicker than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def keep_buffers_warm() -> None:
    """Free one large block. On Linux, pandas' buffers are then reused, which saves a quarter of the time."""
    np.empty(30_000_000, np.uint8)


def read_with_numpy(
    data: bytes, lines: int, dialect: Dialect, mark: str | None, stated: str | None
) -> Columns | None:
    """Read rows of nothing but numbers. `data` is UTF-8, and has this many `lines`."""
    if not _is_plain(data, dialect, mark) or (mark == "," and b"." in data):
        return None
    if mark == ",":
        data = data.replace(b",", b".")
    delimiter = None if dialect.delimiter == SPACES else dialect.delimiter
    try:
        grid = np.loadtxt(
            data.decode().split("\n"), delimiter=delimiter, comments=None, quotechar='"', ndmin=2
        )
    except ValueError:
        return None
    if not _fits(grid.shape, lines, dialect):
        return None
    return [_classified(numbers, nan=MARK) for numbers in grid.T]


def read_with_pandas(
    data: bytes, lines: int, dialect: Dialect, mark: str | None, stated: str | None
) -> Columns | None:
    """Read rows that may also have clock times, gaps and marks."""
    if not _is_plain(data, dialect, mark):
        return None
    if _FIGURES.fullmatch(data, 0, 2000):
        # Told that all are numbers, pandas takes a third less time.
        frame = _frame(data, dialect, mark, dtype=float, na_filter=False)
        if frame is not None and _fits(frame.shape, lines, dialect):
            return [_classified(cells.to_numpy(), nan=MARK) for _, cells in frame.items()]
    frame = _frame(data, dialect, mark, skipinitialspace=True, keep_default_na=False, na_values=[""])
    if frame is None or not _fits(frame.shape, lines, dialect):
        return None
    if dialect.delimiter == SPACES and frame.isna().any(axis=None):
        return None  # between spaces, only the position shows which cell is empty
    columns = []
    for _, cells in frame.items():
        if cells.dtype.kind in "fiu":
            columns.append(_classified(cells.to_numpy(dtype=np.float64), nan=BLANK))
        else:
            columns.append(parse_column(cells.to_numpy(dtype=object, na_value="").tolist(), mark, stated))
    return columns


def _frame(data: bytes, dialect: Dialect, mark: str | None, **options: Any) -> "pd.DataFrame | None":
    import pandas as pd

    try:
        frame: pd.DataFrame = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if dialect.delimiter == SPACES else dialect.delimiter,
            decimal=mark or ".",
            header=None,
            skip_blank_lines=False,
            low_memory=False,
            **options,
        )
    except ValueError:
        return None
    return frame


def _is_plain(data: bytes, dialect: Dialect, mark: str | None) -> bool:
    """Tell whether the separator and the decimal mark are simple enough for a quick reader."""
    if mark is None and (b"." in data or b"," in data):
        return False
    return dialect.delimiter.isascii() and mark != dialect.delimiter and not data.isspace()


def _fits(shape: tuple[int, ...], lines: int, dialect: Dialect) -> bool:
    """Tell whether each line gave one row, and aligned text gave the usual number of columns."""
    rows, columns = shape
    return rows == lines and (not dialect.model or columns == len(cells_of(dialect.model)))


def _classified(numbers: Floats, nan: int) -> tuple[Floats, Kinds]:
    """Return the numbers with their kinds. A NaN is of the kind `nan`."""
    kinds = np.full(len(numbers), NUMBER, np.uint8)
    if not is_reading(np.array([numbers.min(), numbers.max()])).all():
        odd = ~is_reading(numbers)
        kinds[odd] = np.where(np.isnan(numbers[odd]), nan, MARK)
    return numbers, kinds
