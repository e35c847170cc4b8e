"""Kinds of value that several parts of the config take."""

from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Annotated, Any

from pydantic import BeforeValidator, StringConstraints

from shiguchi.text import Text


@dataclass(frozen=True)
class Among:
    """Marks a text as the name of something in the campaign, so that the review page offers a list."""

    what: str
    """`series`, `specimens`, or a key whose entries have names, such as `mixes`."""


def amount(value: object) -> float:
    """Read a number above zero, or a fraction such as 1/15. Raises ValueError."""
    try:
        number = _quotient(str(value))
    except (ValueError, ArithmeticError):
        number = 0.0
    if number <= 0:
        text = Text("Give a number above zero, or a fraction such as 1/15, not {found!r}.", found=value)
        raise ValueError(text)
    return number


def _quotient(text: str) -> float:
    above, _, below = text.partition("/")
    numerator = above.strip()
    denominator = below.strip() or "1"
    # Fraction would write out all the digits of 1e999999999.
    if not all(0 < abs(float(part)) < inf for part in (numerator, denominator)):
        raise ValueError(text)
    return float(Fraction(numerator) / Fraction(denominator))


def listed(value: object) -> list[Any] | tuple[Any, ...]:
    """Return the value as a list. A single item may be typed without brackets."""
    if isinstance(value, list | tuple):
        return value
    return [value]


Amount = Annotated[float, BeforeValidator(amount)]
SeriesName = Annotated[str, Among("series")]
Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
