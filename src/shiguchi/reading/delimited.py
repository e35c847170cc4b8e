"""A text file as a sheet. A long log is read in chunks, its clean stretches by pandas."""

import io
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate

import numpy as np

from shiguchi.reading import limits
from shiguchi.reading.cells import BLANK, MARK, NUMBER, is_reading, parse_column
from shiguchi.reading.decoding import decode
from shiguchi.reading.dialects import SPACES, Dialect, find_dialect
from shiguchi.reading.sheet import Columns, Sheet, decimal_mark_of, parse_rows, stack
from shiguchi.reading.spec import ReadSpec

# Below this many characters, importing pandas takes longer than it saves.
LONG_TEXT = 4_000_000
_EDGE = 50_000
_CHUNK = 2_000_000


def read_text(data: bytes, spec: ReadSpec) -> list[Sheet]:
    text = decode(data, spec.encoding)
    spans = list(_chunks(text))
    dialect = find_dialect(text[slice(*spans[0])])

    @lru_cache(maxsize=2)
    def rows_of(chunk: int) -> list[list[str]]:
        return dialect.split(text[slice(*spans[chunk])])

    mark = spec.decimal or decimal_mark_of(rows_of(0)) or ("." if dialect.delimiter == "," else None)
    pieces: list[tuple[int, Columns]] = []
    for chunk, (start, end) in enumerate(spans):
        inner = 0 < chunk < len(spans) - 1
        piece = _read_quickly(text[start:end], dialect, mark, spec.decimal) if inner else None
        pieces.append(piece or (len(rows_of(chunk)), parse_rows(rows_of(chunk), mark, spec.decimal)))
        limits.check_shape(sum(rows for rows, _ in pieces), len(pieces[-1][1]), limits.MAX_TEXT_CELLS)
    tops = list(accumulate((rows for rows, _ in pieces), initial=0))

    def texts(row: int) -> list[str]:
        chunk = bisect_right(tops, row) - 1
        return [cell.strip() for cell in rows_of(chunk)[row - tops[chunk]]]

    return [Sheet("", *stack(pieces), texts)]


def _chunks(text: str) -> Iterator[tuple[int, int]]:
    """Spans of whole lines. The first and last are short, since preambles and summaries live there."""
    start = 0
    if len(text) > LONG_TEXT:
        if len(text) > limits.MAX_ROWS:
            limits.check_shape(text.count("\n"), 1, limits.MAX_TEXT_CELLS)
        for position in (*range(_EDGE, len(text) - _EDGE, _CHUNK), len(text) - _EDGE):
            end = text.find("\n", position) + 1
            if start < end < len(text):
                yield start, end
                start = end
    yield start, len(text)


def _read_quickly(
    text: str, dialect: Dialect, mark: str | None, stated: str | None
) -> tuple[int, Columns] | None:
    """None where the rows are too irregular for pandas to keep every cell in its place."""
    import pandas as pd

    if not dialect.delimiter.isascii() or mark in (None, dialect.delimiter):
        return None
    aligned = dialect.delimiter == SPACES
    data = text.encode()
    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if aligned else dialect.delimiter,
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
    lines = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    if len(frame) != lines or (aligned and frame.isna().any(axis=None)):
        return None
    columns: Columns = []
    for _, cells in frame.items():
        if cells.dtype.kind in "fiu":
            numbers = cells.to_numpy(dtype=np.float64)
            kinds = np.full(len(numbers), NUMBER, np.uint8)
            odd = ~is_reading(numbers)
            kinds[odd] = np.where(np.isnan(numbers[odd]), BLANK, MARK)
            columns.append((numbers, kinds))
        else:
            columns.append(parse_column(cells.to_numpy(dtype=object, na_value="").tolist(), mark, stated))
    return len(frame), columns
