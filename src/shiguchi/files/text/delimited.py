"""Reads a text file as a sheet. It is read in chunks, so that one odd row slows only its neighbours."""

from bisect import bisect_right
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache

from shiguchi.config.reading import ReadSpec
from shiguchi.files import limits
from shiguchi.files.sheet import Piece, Sheet, decimal_mark_of, parse_rows, stack
from shiguchi.files.text.bulk import count_lines, keep_buffers_warm, read_with_numpy, read_with_pandas
from shiguchi.files.text.decoding import ascii_compatible, doubt
from shiguchi.files.text.dialects import Dialect, find_dialect

# Sizes in bytes. Below LONG_TEXT, importing pandas takes longer than it saves.
LONG_TEXT = 4_000_000
_CHUNK = 2_000_000
_EDGE = 4_000
_SAMPLES = 30
_ENOUGH_OF_A_LINE = 40_000


@dataclass(frozen=True)
class _Chunk:
    """Some whole lines of a file, as a span of its bytes."""

    start: int
    end: int
    lines: int


def read_text(data: bytes, spec: ReadSpec) -> list[Sheet]:
    """Return the one sheet of a text file."""
    limits.check_lines(data)
    data, encoding = ascii_compatible(data, spec.encoding)
    chunks = [_Chunk(start, end, count_lines(memoryview(data)[start:end])) for start, end in _spans(data)]
    line_ends = sum(chunk.lines for chunk in chunks)
    limits.check_shape(line_ends, 1, limits.MAX_TEXT_CELLS)
    dialect, mark = _dialect_and_mark(_sample_lines(data, encoding), line_ends, spec)
    is_long = len(data) > LONG_TEXT
    read_in_bulk = read_with_pandas if is_long else read_with_numpy
    first_rows = [0]  # of each chunk that has been read

    @lru_cache(maxsize=4)
    def rows_of(chunk: _Chunk) -> list[list[str]]:
        return dialect.split(_decoded(data[chunk.start : chunk.end], encoding))

    def piece_of(chunk: _Chunk) -> Piece:
        if chunk not in (chunks[0], chunks[-1]):
            text = _as_utf8(data[chunk.start : chunk.end], encoding)
            columns = read_in_bulk(text, chunk.lines, dialect, mark, spec.decimal)
            if columns:
                return chunk.lines, columns
        rows = rows_of(chunk)
        return len(rows), parse_rows(rows, mark, spec.decimal)

    def pieces() -> Iterator[Piece]:
        # pandas parses outside the interpreter's lock, so a second thread pays for the checks that follow.
        with ThreadPoolExecutor(2) as pool:
            for rows, columns in pool.map(piece_of, chunks) if is_long else map(piece_of, chunks):
                first_rows.append(first_rows[-1] + rows)
                yield rows, columns

    def texts(row: int) -> list[str]:
        index = bisect_right(first_rows, row) - 1
        return [cell.strip() for cell in rows_of(chunks[index])[row - first_rows[index]]]

    if is_long:
        keep_buffers_warm()
    numbers, kinds = stack(pieces(), line_ends + 1)
    note = None if spec.encoding else doubt(data, encoding)
    return [Sheet("", numbers, kinds, texts, notes=(note,) if note else ())]


def _dialect_and_mark(lines: list[str], row_count: int, spec: ReadSpec) -> tuple[Dialect, str | None]:
    """Find the separator and the decimal mark from a sample of lines. The mark may stay unknown."""
    dialect = find_dialect([line[:_ENOUGH_OF_A_LINE] for line in lines])
    longest_line = dialect.split(max(lines, key=len, default=""))
    limits.check_shape(row_count, max(map(len, longest_line), default=1), limits.MAX_TEXT_CELLS)
    mark = spec.decimal or decimal_mark_of([row for line in lines for row in dialect.split(line)])
    if mark is None and dialect.delimiter == ",":
        return dialect, "."
    return dialect, mark


def _decoded(data: bytes, encoding: str) -> str:
    return data.decode(encoding).replace("\ufeff", "").replace("\r\n", "\n")


def _as_utf8(data: bytes, encoding: str) -> bytes:
    if encoding == "utf-8" or data.isascii():
        return data
    return data.decode(encoding).encode()


def _spans(data: bytes) -> Iterator[tuple[int, int]]:
    """Cut the file at line ends. The first and last spans are short, as preambles and summaries are there."""
    start = 0
    if len(data) > 4 * _EDGE:
        for position in (*range(_EDGE, len(data) - _EDGE, _CHUNK), len(data) - _EDGE):
            end = data.find(b"\n", position) + 1
            within_quotes = position == _EDGE and data.count(b'"', 0, end) % 2
            if start < end < len(data) and not within_quotes:
                yield start, end
                start = end
    yield start, len(data)


def _is_mostly_figures(line: str) -> bool:
    return 2 * sum(map(str.isalpha, line)) < sum(map(str.isdigit, line))


def _sample_lines(data: bytes, encoding: str) -> list[str]:
    """Return lines from all over the file, so that most are rows of numbers however long the preamble is."""
    if len(data) > 4 * _EDGE:
        positions = range(0, len(data), len(data) // _SAMPLES)
        lines = []
        for start in sorted({data.rfind(b"\n", 0, position) + 1 for position in positions}):
            end = data.find(b"\n", start) + 1 or len(data)
            lines.append(_decoded(data[start:end], encoding).rstrip("\n"))
    else:
        lines = _decoded(data, encoding).split("\n")
    lines = [line for line in lines if line.strip() and not line.startswith("#")]
    # A header may be longer than the readings, and need not be split as they are.
    figures = [index for index, line in enumerate(lines) if _is_mostly_figures(line[:200])]
    if len(lines) > 8 and len(figures) >= 3 and figures[len(figures) // 2] > len(lines) / 2:
        lines = [lines[index] for index in figures]
    return lines[:: max(1, len(lines) // _SAMPLES)]
