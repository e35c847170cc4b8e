"""Splits one heading cell into the name, and the unit written with it."""

import re
import unicodedata

from shiguchi.files.cells import fold
from shiguchi.records.vocabulary import OTHER_UNIT
from shiguchi.units import parse_unit, unit_of_resolution

_OPEN, _CLOSE = r"(\[{<（［｛〔【＜〈", r")\]}>）］｝〕】＞〉"
_BRACKET = re.compile(rf"[{_OPEN}]((?:[^{_OPEN}{_CLOSE}]|\([^()]*\))*)[{_CLOSE}]")
_BEFORE_UNIT = re.compile(r"\s+in\s+|[\s_,/:：，／＿]+|(?<=[^\0-\x7f])(?=[A-Za-z%ａ-ｚＡ-Ｚ％])|(?=×)")
_MULTIPLIER = re.compile(
    r"(?:(?:[×*]|(?<![a-z])x)\s*(?:(?:1/)?1[0e]|0[.,]0*1)|(?<![\w/.])(?:10\s*[\^⁻−]|1/1000\b))"
    r"[\d^⁻−⁰¹²³⁴⁵⁶-]*",
    re.IGNORECASE,
)
_ONLY_FIGURES = re.compile(r"[\d/.]+(\s*rad)?")
_ENDS_IN_A_CAPACITY = re.compile(r"(?<![\w/])\d\d+$")
_LONGEST = 200


def tidy(cell: str) -> str:
    """Remove a comment mark and needless spaces."""
    return " ".join(cell.strip().lstrip("#").replace("\u200b", "").split())


def unbracketed(cell: str) -> str:
    """Return `kN` for `(kN)` or `[kN]`. Any other cell stays as it is."""
    match = _BRACKET.fullmatch(cell)
    return match[1].strip() if match else cell


def is_unit(cell: str) -> bool:
    """Tell whether the cell is only a unit. It may be one that is not used here, such as seconds."""
    text = unbracketed(cell)
    if unit_of_resolution(text):
        return False  # by itself, `0.01 mm` is more often a reading or a setting
    return bool(parse_unit(text) or OTHER_UNIT.fullmatch(fold(text)))


def split_label(cell: str) -> tuple[str, str]:
    """Return the name and the unit, both as written."""
    if len(cell) > _LONGEST:
        return cell, ""
    parts = _split_at_bracket(cell) or _split_at_suffix(cell)
    if parts is None:
        return cell, ""
    name, unit = parts
    # `Angle ×10⁻³ (rad)` must not pass as radians.
    multiplier = _MULTIPLIER.search(name)
    if unit and multiplier:
        name = re.sub(r"\(\)|\[\]", "", name.replace(multiplier[0], ""))
        return tidy(name), f"{multiplier[0]} {unit}"
    return name, unit


def _split_at_bracket(cell: str) -> tuple[str, str] | None:
    brackets = list(_BRACKET.finditer(cell))
    with_units = [bracket for bracket in brackets if parse_unit(_inside(bracket))]
    if with_units:
        return _name_and_bracket(cell, with_units[-1])
    # Any other bracket at the end is an unknown unit, unless it holds only figures, as in `P(1/120)`.
    if not brackets or brackets[-1].end() < len(cell) or _ONLY_FIGURES.fullmatch(brackets[-1][1]):
        return None
    last = brackets[-1]
    before = _split_at_suffix(cell[: last.start()].strip())
    if before:  # as in `Disp mm (front)`
        name, unit = before
        return f"{name} {last[0]}", unit
    return _name_and_bracket(cell, last)


def _name_and_bracket(cell: str, bracket: re.Match[str]) -> tuple[str, str]:
    name = tidy(f"{cell[: bracket.start()]} {cell[bracket.end() :]}")
    return name.rstrip("_"), _inside(bracket)


def _inside(bracket: re.Match[str]) -> str:
    return re.sub(r"^(in\s+|(unit|単位)\s*[:：]\s*)", "", bracket[1].strip())


def _split_at_suffix(cell: str) -> tuple[str, str] | None:
    for gap in _BEFORE_UNIT.finditer(cell):
        name, unit = cell[: gap.start()], cell[gap.end() :]
        if not name or not parse_unit(unit):
            continue
        # In `Load cell 100 kN` the unit belongs to the figure, not to the column.
        is_capacity = _ENDS_IN_A_CAPACITY.search(unicodedata.normalize("NFKC", name)) and gap[0].isspace()
        if is_capacity and not _MULTIPLIER.search(name):
            return None
        return name, unit
    return None
