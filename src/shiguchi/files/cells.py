"""Reads what a cell holds: a number in any of its spellings, a mark in place of one, or text."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shiguchi.units import parse_unit

Floats = NDArray[np.float64]
Kinds = NDArray[np.uint8]

BLANK, TEXT, MARK, NUMBER, UNSURE, FORMULA = range(6)
"""The last three stand for a number: one that was read, `1,234`, and a formula with no saved value."""

# Instruments write 9.9E+37, or the greatest float, for a reading out of range.
_OVERFLOW = 1e30
# Cells are tried as plain numbers this many at a time. A run that has other cells is tried in smaller runs.
_RUNS = (256, 16)
ERROR = re.compile(r"#[a-zäöü/0_]+[!?]|#n/a|#nv|#getting_data|#スピル!|err:\d+", re.IGNORECASE)
"""What a spreadsheet shows where a formula has failed."""
_MARK = re.compile(
    r"[\W_]+|[-+<>*\s]*(nan|inf(inity)?|n[./]?a\.?|null|none|o\.?[lfr]\.?|ov[a-z]*(\W?(range|load|flow))?"
    r"|under(\W?(range|flow))?|err(or)?|open|burn\W?out|f{4,}[.f]*|オーバー?|レンジオーバー?|断線|欠測)[-+*\s]*"
    rf"|{ERROR.pattern}|[<>]\s*[-+]?[\d.,]+",
    re.IGNORECASE,
)
_SPELLING = {
    mark: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?(?<!,)"
    )
    for mark, group in (".,", ",.")
}
_SIGNS = str.maketrans(dict.fromkeys("−‐‑–ー▲△", "-"))
_NUMBER_AND_UNIT = re.compile(r"(.{0,30}?\d) ?([^\d\s.,%].{0,9})")
_THREE_DIGITS = re.compile(r"\s*[-+]?[1-9]\d\d\s*")


def fold(text: str) -> str:
    """Return one spelling for texts that differ only in letter case, character width or spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _tidy(cell: str) -> str:
    """Remove full-width forms, Excel's leading apostrophe, and a space after the sign."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_SIGNS)
    cell = cell.strip().lstrip("'")
    return cell[0] + cell[1:].lstrip() if cell.startswith(("- ", "+ ")) else cell


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with either decimal mark."""
    cell = _tidy(cell)
    return bool(_SPELLING["."].fullmatch(cell) or _SPELLING[","].fullmatch(cell))


def number_and_unit(cell: str) -> tuple[str, str] | None:
    """Split `12.5 kN` into its number and its unit. Return None for any other cell."""
    match = _NUMBER_AND_UNIT.fullmatch(_tidy(cell))
    if match and is_number(match[1]) and parse_unit(match[2]):
        return match[1], match[2]
    return None


def percentage(cell: str) -> float | None:
    """Return 0.16 for `16 %`, and None for a cell that is no percentage."""
    if not cell.endswith(("%", "％")):
        return None
    match = re.fullmatch(r"([-+]?\d+(?:[.,]\d+)?) ?%", _tidy(cell))
    return float(match[1].replace(",", ".")) / 100 if match else None


def starts_with_figure(cell: str) -> bool:
    """Tell whether a cell begins like a number, a date or a time."""
    return cell.lstrip("-+.")[:1].isdigit()


def sample(items: Sequence[Any] | Floats, count: int) -> Any:
    """Return about `count` of the items, evenly spread."""
    return items[:: max(1, len(items) // count)]


def decimal_mark(cells: Iterable[object]) -> str | None:
    """Return the mark that most cells prove, or None. `1,234` and `1.234` prove nothing."""
    points = commas = 0
    for cell in cells:
        if not isinstance(cell, str):
            continue
        cell = _tidy(cell)
        fits_point, fits_comma = _SPELLING["."].fullmatch(cell), _SPELLING[","].fullmatch(cell)
        if fits_point and not fits_comma:
            points += 1
        elif fits_comma and not fits_point:
            commas += 1
    if points == commas:
        return None
    return "." if points > commas else ","


def is_reading(numbers: Floats) -> NDArray[np.bool_]:
    """Mark the numbers that are neither NaN nor an instrument's sign for out of range."""
    return np.abs(numbers) < _OVERFLOW


def parse_column(cells: Sequence[Any], fallback: str | None, stated: str | None) -> tuple[Floats, Kinds]:
    """Return the cells' numbers and kinds.

    The decimal mark is the stated one, or else the one that the column proves, or else `fallback`.
    """
    mark = stated
    if mark is None:
        mark = decimal_mark(sample(cells, 40)) or fallback
    if mark is None:
        mark = _mark_without_proof(cells)
    numbers, kinds = np.zeros(len(cells)), np.zeros(len(cells), np.uint8)
    _parse_into(numbers, kinds, cells, mark, _RUNS)
    kinds[~is_reading(numbers)] = MARK
    return numbers, kinds


def _mark_without_proof(cells: Sequence[Any]) -> str | None:
    """Look at every cell. A point is decimal, unless the column runs like `850, 1.200`."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    proven = decimal_mark(text for text in texts if "," in text or "." in text)
    if proven:
        return proven
    doubtful = any(("," in text and is_number(text)) or _THREE_DIGITS.fullmatch(text) for text in texts)
    return None if doubtful else "."


def _parse_into(
    numbers: Floats, kinds: Kinds, cells: Sequence[Any], mark: str | None, run_lengths: tuple[int, ...]
) -> None:
    """Fill in the numbers and kinds of these cells, a run at a time where that is possible."""
    if not run_lengths:
        numbers[:], kinds[:] = zip(*(_parse_cell(cell, mark) for cell in cells), strict=True)
        return
    for start in range(0, len(cells), run_lengths[0]):
        run = slice(start, start + run_lengths[0])
        parsed = _parse_uniform(cells[run], mark)
        if parsed:
            numbers[run], kinds[run] = parsed
        else:
            _parse_into(numbers[run], kinds[run], cells[run], mark, run_lengths[1:])


def _parse_uniform(cells: Sequence[Any], mark: str | None) -> tuple[Sequence[float] | float, int] | None:
    """Read cells that are all numbers, all blank or all clock times at once. Return None for any others."""
    types = set(map(type, cells))
    if types <= {float, int}:
        return cells, NUMBER
    if types != {str}:
        return None
    if not any(cells):
        return 0.0, BLANK
    joined = "\0".join(cells)
    if ":" in joined and "Err:" not in joined and all(":" in cell for cell in cells):
        return 0.0, TEXT
    # Python would read `1_2` as 12, and `1.200` as 1.2 whatever the decimal mark is.
    if "_" in joined or (mark != "." and "." in joined):
        return None
    plain = joined.replace(",", ".").split("\0") if mark == "," else cells
    try:
        return list(map(float, plain)), NUMBER
    except ValueError:
        return None


def _parse_cell(cell: object, mark: str | None) -> tuple[float, int]:
    if isinstance(cell, str):
        return _parse_text(cell, mark)
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell, NUMBER
    return 0.0, TEXT


@lru_cache(maxsize=1024)
def _parse_text(cell: str, mark: str | None) -> tuple[float, int]:
    cell = _tidy(cell)
    if not cell:
        return 0.0, BLANK
    if not _SPELLING[mark or "."].fullmatch(cell):
        return 0.0, MARK if _MARK.fullmatch(cell) else TEXT
    if mark is None and ("," in cell or "." in cell):
        return 0.0, UNSURE
    cell = cell.replace(".", "").replace(",", ".") if mark == "," else cell.replace(",", "")
    return float(cell.replace(" ", "").replace("'", "").replace("’", "")), NUMBER
