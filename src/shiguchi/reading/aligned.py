"""Columns that are kept apart by spaces, where a name may hold a space and an empty cell leaves no trace."""

import re
from collections.abc import Sequence
from itertools import pairwise

_CELL = re.compile(r'"[^"]*"|\S+')
# From the strictest guess at a heading to the loosest: quoted, two spaces apart, a word with its unit.
_HEADINGS = (
    re.compile(r"\S+(?: \S+)*"),
    re.compile(r"\S+(?:\s\d+(?!\S))?(?:\s+(?:[(\[（［][^)\]）］]*[)\]）］]|(?:in|/)\s\S+))*"),
    re.compile(r"(?:[^\s(\[]+\s*)+?[(\[][^)\]]*[)\]]|\S+"),
    _CELL,
)


def cells_of(line: str) -> list[str]:
    return [cell.strip('"') for cell in _CELL.findall(line)] if '"' in line else line.split()


def split_aligned(lines: Sequence[str], model: str) -> list[list[str]]:
    """The lines' cells. `model` is a full row of data, whose cells show where the columns stand."""
    spans = [match.span() for match in _CELL.finditer(model)]
    rows = []
    for line in lines:
        cells = cells_of(line)
        if cells and (len(cells) != len(spans) or not cells[-1][-1:].isdigit()):
            cells = _fit(re.sub(r"^\s*#", lambda mark: " " * len(mark[0]), line), spans)
        rows.append(cells)
    return rows


def _fit(line: str, spans: list[tuple[int, int]]) -> list[str]:
    cells = cells_of(line)
    if len(cells) >= len(spans) and re.match(r"\s*[-+.]?\d", line):
        return cells
    for pattern in _HEADINGS:
        if len(found := pattern.findall(line)) == len(spans):
            return [cell.strip('"') for cell in found]
    if len(cells) > len(spans):
        return _by_position(line, spans, _HEADINGS[0]) or [line.strip()]
    # A short row whose cells cannot be placed is kept as text, so that no number lands in a wrong column.
    return _by_position(line, spans, _CELL) or [" | ".join(cells)]


def _by_position(line: str, spans: list[tuple[int, int]], pattern: re.Pattern[str]) -> list[str] | None:
    widest_gap = max(after[0] - before[1] for before, after in pairwise(spans))
    if widest_gap < 2:
        return None  # single spaces do not align anything
    cells = [""] * len(spans)
    for match in pattern.finditer(line):
        under = [i for i, (start, end) in enumerate(spans) if match.start() < end and start < match.end()]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = match[0].strip('"')
    return cells
