"""A criterion as a lab writes it: a factor times a load, such as `0.3Pu/Ds` or `P_at_1/200`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from shiguchi.text import Text

_NUMBER = r"(?:[0-9]{1,9}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})"
_FRACTION = re.compile(rf"({_NUMBER})(?:/({_NUMBER}))?")
_FACTOR = rf"{_NUMBER}(?:/{_NUMBER})?"
_FACTOR_FIRST = re.compile(
    rf"(?:(?:(?P<plain>{_FACTOR})|\((?P<bracketed>{_FACTOR})\))\*?)?"
    r"(?P<load>Py|Pu/Ds|Pu|Pmax|P_peak|P_at_[\w./]+)"
)
# Pu×(0.2/Ds) and Pmax×2/3 are how Japanese test reports print them.
_FACTOR_LAST = (
    (re.compile(rf"Pu\*\(({_FACTOR})/Ds\)|Pu\*({_FACTOR})/Ds"), r"\1\2Pu/Ds"),
    (re.compile(rf"(Py|Pu/Ds|Pu|Pmax)\*(?:({_FACTOR})|\(({_FACTOR})\))"), r"\2\3\1"),
    (re.compile(rf"(Py|Pu|Pmax)/({_NUMBER})"), r"1/\2\1"),
)


@dataclass(frozen=True)
class Criterion:
    """`factor` times the specimen's value of `quantity`. `0.3Pu/Ds` is 1.5 times `0.2Pu/Ds`."""

    name: str
    factor: float
    quantity: str


def displacement_of(quantity: str) -> float | None:
    """Return where a load is read, or None if the quantity is not a load at a set displacement."""
    if not quantity.startswith("P_at_"):
        return None
    return _number(quantity.removeprefix("P_at_"))


@cache
def criterion(written: str) -> Criterion:
    """Read a criterion. Raises ValueError for anything else. The text is matched, and never evaluated."""
    match = _FACTOR_FIRST.fullmatch(_in_usual_form(written))
    if match:
        times, load = match["plain"] or match["bracketed"] or "", match["load"]
        factor = _number(times) if times else 1.0
        label = load.removeprefix("P_at_")
        # A label with letters in it can still name a column of a table.
        is_a_load = bool(_number(label) or re.search(r"[^\W\d_]", label))
        if factor and load == "Pu/Ds":
            return Criterion(times + load, round(5 * factor, 12), "0.2Pu/Ds")
        if factor and is_a_load:
            return Criterion(times + load, factor, load)
    raise ValueError(
        Text(
            '"{name}" is not a known criterion. Write Py, Pu, Pmax, Pu/Ds or P_at_ and a displacement, with'
            " any factor before it: 0.3Pu/Ds, 2/3Pmax, P_at_1/200.",
            name=written,
        )
    )


def _in_usual_form(written: str) -> str:
    """Return the text in ASCII, without spaces, and with its factor first."""
    text = unicodedata.normalize("NFKC", written).replace("⁄", "/")
    text = re.sub(r"(?<![0-9.])\s+|\s+(?![0-9.\s])", "", text)  # a space between two digits is a mistake
    text = re.sub(r"[×·・]", "*", text)
    for pattern, usual_order in _FACTOR_LAST:
        match = pattern.fullmatch(text)
        if match:
            text = match.expand(usual_order)
    return text


def _number(text: str) -> float | None:
    """Read a number or a fraction. Return None for anything else."""
    match = _FRACTION.fullmatch(text)
    if not match:
        return None
    denominator = float(match[2] or 1)
    return float(match[1]) / denominator if denominator else None
