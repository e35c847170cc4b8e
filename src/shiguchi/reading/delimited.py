"""A text file as a sheet, read in chunks so that one odd row slows only its neighbours."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache

from shiguchi.reading import limits
from shiguchi.reading.bulk import count_lines, read_with_numpy, read_with_pandas
from shiguchi.reading.decoding import decode
from shiguchi.reading.dialects import find_dialect
from shiguchi.reading.sheet import Piece, Sheet, decimal_mark_of, parse_rows, stack
from shiguchi.reading.spec import ReadSpec

# Sizes in characters. Below LONG_TEXT, importing pandas takes longer than it saves.
LONG_TEXT = 4_000_000
_CHUNK = 2_000_000
_EDGE = 4_000
_SAMPLES = 30


def read_text(data: bytes, spec: ReadSpec) -> list[Sheet]:
    text = decode(data, spec.encoding)
    spans = list(_chunks(text))
    most_rows = 1 + sum(count_lines(text[start:end]) for start, end in spans)
    limits.check_shape(most_rows - 1, 1, limits.MAX_TEXT_CELLS)
    lines = _sample_lines(text)
    dialect = find_dialect(lines)
    mark = spec.decimal or decimal_mark_of([row for line in lines for row in dialect.split(line)])
    mark = mark or ("." if dialect.delimiter == "," else None)
    read_in_bulk = read_with_pandas if len(text) > LONG_TEXT else read_with_numpy
    tops = [0]

    @lru_cache(maxsize=4)
    def rows_of(chunk: int) -> list[list[str]]:
        return dialect.split(text[slice(*spans[chunk])].replace("\r\n", "\n"))

    def pieces() -> Iterator[Piece]:
        for chunk, (start, end) in enumerate(spans):
            inner = 0 < chunk < len(spans) - 1
            piece = read_in_bulk(text[start:end], dialect, mark, spec.decimal) if inner else None
            piece = piece or (len(rows_of(chunk)), parse_rows(rows_of(chunk), mark, spec.decimal))
            tops.append(tops[-1] + piece[0])
            yield piece

    def texts(row: int) -> list[str]:
        chunk = bisect_right(tops, row) - 1
        return [cell.strip() for cell in rows_of(chunk)[row - tops[chunk]]]

    return [Sheet("", *stack(pieces(), most_rows), texts)]


def _chunks(text: str) -> Iterator[tuple[int, int]]:
    """Spans of whole lines. The first and last are short, since preambles and summaries live there."""
    start = 0
    if len(text) > 4 * _EDGE:
        for position in (*range(_EDGE, len(text) - _EDGE, _CHUNK), len(text) - _EDGE):
            end = text.find("\n", position) + 1
            # The cut must not fall within a quoted cell of several lines.
            if start < end < len(text) and (start or text.count('"', 0, end) % 2 == 0 or position > _EDGE):
                yield start, end
                start = end
    yield start, len(text)


def _sample_lines(text: str) -> list[str]:
    """Lines from all over the file, so that most are rows of numbers however long the preamble is."""
    if len(text) > 4 * _EDGE:
        starts = sorted({text.rfind("\n", 0, at) + 1 for at in range(0, len(text), len(text) // _SAMPLES)})
        lines = [text[start : text.find("\n", start) + 1 or None] for start in starts]
    else:
        lines = text.split("\n")
    lines = [line.rstrip("\r\n") for line in lines if line.strip() and not line.startswith("#")]
    return lines[:: max(1, len(lines) // _SAMPLES)]
