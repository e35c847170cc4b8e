"""Splits columns that are kept apart by spaces. A name may hold a space, and a cell may be empty."""

import re
from collections.abc import Sequence
from itertools import pairwise

_DATE_AND_TIME = re.compile(r"\d+[-/.]\d+[-/.]\d+\s+\d+:\S+(?: [AP]M)?")
_DATE_AND_TIME_NAMES = re.compile(r"(?i)(date|datum|日付) +(time|(uhr)?zeit|時刻)")
_CELL = re.compile(rf'"[^"]*"|{_DATE_AND_TIME.pattern}|\S+')
_STARTS_WITH_FIGURE = re.compile(r"\s*[-+.]?\d")
# Ways to split a header, tried in turn: at two spaces, after a word and its unit, after a unit, at any space.
_HEADINGS = (
    re.compile(r"\S+(?: \S+)*"),
    re.compile(r"\S+(?:\s\d+(?!\S))?(?:\s+(?:[(\[（［][^)\]）］]*[)\]）］]|(?:in|/)\s\S+))*"),
    re.compile(r"[^\s(\[][^(\[]{0,80}[(\[][^)\]]*[)\]]|\S+"),
    _CELL,
)


def cells_of(line: str) -> list[str]:
    """Split a line at its spaces, except within quotes and between a date and its time."""
    if '"' not in line and ":" not in line:
        return line.split()
    return [cell.strip('"') for cell in _CELL.findall(line)]


def split_aligned(lines: Sequence[str], model: str) -> list[list[str]]:
    """Split lines into cells. `model` is a full row of data, whose cells show where the columns stand."""
    spans = [match.span() for match in _CELL.finditer(model)]
    is_stamped = bool(_DATE_AND_TIME.search(model))
    rows = []
    for line in lines:
        if is_stamped:
            line = _DATE_AND_TIME_NAMES.sub(lambda names: names[0].replace(" ", "_"), line)
        cells = cells_of(line)
        is_full_row = len(cells) == len(spans) and cells[-1][-1:].isdigit()
        if cells and not is_full_row:
            without_comment_mark = re.sub(r"^\s*#", lambda mark: " " * len(mark[0]), line)
            cells = _fit(without_comment_mark, spans)
        rows.append(cells)
    return rows


def _fit(line: str, spans: list[tuple[int, int]]) -> list[str]:
    """Split a heading, a remark or a row with gaps so that its cells stand over the right columns."""
    cells = cells_of(line)
    if len(cells) >= len(spans) and _STARTS_WITH_FIGURE.match(line):
        return cells
    for pattern in _HEADINGS:
        found = pattern.findall(line)
        if len(found) == len(spans):
            return [cell.strip('"') for cell in found]
    if len(cells) > len(spans):
        return _by_position(line, spans, _HEADINGS[0]) or [line.strip()]
    # Numbers that cannot be placed count as missing, so that none lands in a wrong column.
    unplaced = ["n/a"] * len(spans) if _STARTS_WITH_FIGURE.match(line) else [" ".join(cells)]
    return _by_position(line, spans, _CELL) or unplaced


def _by_position(line: str, spans: list[tuple[int, int]], pattern: re.Pattern[str]) -> list[str] | None:
    """Put each cell in the column that it overlaps. Return None if that is not clear for every cell."""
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
