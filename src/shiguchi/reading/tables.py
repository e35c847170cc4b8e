"""Results already reduced: one row a specimen."""

import re
from dataclasses import dataclass
from pathlib import Path

from shiguchi.reading.records import _cells, _number
from shiguchi.reading.spec import ReadSpec


@dataclass(frozen=True)
class TableColumn:
    name: str
    unit: str
    numbers: tuple[float | None, ...]
    texts: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    columns: tuple[TableColumn, ...]
    rows: tuple[int, ...]
    sheet: str
    preamble: tuple[str, ...]


def read_table(path: Path, spec: ReadSpec, series: str | None = None) -> Table:
    cells = _cells(path)
    top = next(i for i, row in enumerate(cells) if len(row) > 1 and not row[0].startswith("#"))
    columns = []
    for j, heading in enumerate(cells[top]):
        name, unit, *_ = [*re.split(r" \(|\)$", heading), ""]
        texts = tuple(row[j] if j < len(row) else "" for row in cells[top + 1 :])
        numbers = tuple(x if x == x else None for x in map(_number, texts))
        columns.append(TableColumn(name, unit, numbers, texts))
    preamble = tuple(",".join(row).lstrip("# ") for row in cells[:top])
    return Table(tuple(columns), tuple(range(top + 2, len(cells) + 1)), "", preamble)
