"""How large a file may be. Each limit is checked before the memory for it is asked for."""

from shiguchi.text import InputError, Text

MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 20_000_000
MAX_COLUMNS = 2_000
MAX_LINE_BYTES = 1_000_000
MAX_TEXT_CELLS = 300_000_000
MAX_WORKBOOK_CELLS = 30_000_000


def check_bytes(size: int, limit: int) -> None:
    """Refuse a file of more bytes than the limit."""
    if size > limit:
        raise InputError(
            Text(
                "it holds {size:,} MB, and the limit is {limit:,} MB. Export fewer channels or fewer rows.",
                size=-(-size // 10**6),
                limit=limit // 10**6,
            )
        )


def check_lines(data: bytes) -> None:
    """Refuse a text with a line that is too long."""
    start = 0
    while start + MAX_LINE_BYTES < len(data):
        stop = start + MAX_LINE_BYTES + 1
        end = max(data.rfind(b"\n", start, stop), data.rfind(b"\r", stop - 4000, stop))
        if end < 0:
            raise InputError(
                Text(
                    "line {line:,} is over {limit} MB long, which is the limit. "
                    "Export the record with one row for each reading.",
                    line=data.count(b"\n", 0, start) + 1,
                    limit=MAX_LINE_BYTES // 10**6,
                )
            )
        start = end + 1


def check_shape(rows: int, columns: int, max_cells: int) -> None:
    """Refuse a sheet with too many rows, columns or cells."""
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > max_cells:
        raise InputError(
            Text(
                "it extends to row {rows:,} and column {columns:,}; the limits are {max_rows:,} rows,"
                " {max_columns:,} columns and {max_cells:,} cells. Delete stray cells far from the data, or"
                " export fewer channels or rows.",
                rows=rows,
                columns=columns,
                max_rows=MAX_ROWS,
                max_columns=MAX_COLUMNS,
                max_cells=max_cells,
            )
        )
