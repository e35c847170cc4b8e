"""A number or a range with its unit, as a publication prints it: `68.1 kN`, `2,462–2,492 N·m`."""

import re
from dataclasses import dataclass

from shiguchi.text import InputError, Text
from shiguchi.units import parse_unit

_NUMBER = r"-?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?"
_AMOUNT = re.compile(rf"({_NUMBER})(?:\s*(?:[-–~]|to)\s*({_NUMBER}))?(?:\s*([^\d\s,.].*))?")
_SLACK = 0.005
"""The share by which a printed value may differ, since authors round their intermediate results too."""


@dataclass(frozen=True)
class Amount:
    """A printed number or range. For a single number, `low` and `high` are equal."""

    low: float
    high: float
    decimals: int
    unit: str

    def factor(self, unit: str) -> float:
        """Return the factor from the unit as written to the tables' `unit`."""
        written = parse_unit(self.unit) if self.unit else None
        if self.unit == unit:
            return 1.0
        if written is None or written.base != unit:
            raise InputError(
                Text(
                    'The unit "{written}" of {value:g} cannot be converted to "{unit}".',
                    written=self.unit,
                    value=self.low,
                    unit=unit,
                )
            )
        return written.factor

    def admits(self, value: float) -> bool:
        """Tell whether a value in the same unit could have been printed like this."""
        margin = 0.5 * 10.0**-self.decimals + _SLACK * abs(value)
        return self.low - margin <= value <= self.high + margin


def parse_amount(text: str) -> Amount:
    """Read a number or a range, and its unit if it has one."""
    match = _AMOUNT.fullmatch(text.replace("−", "-").strip())
    if match is None:
        raise InputError(Text('"{text}" is not a number with its unit, such as 68.1 kN.', text=text))
    first, last, unit = match.groups()
    ends = [end.replace(",", "") for end in (first, last) if end]
    values = [float(end) for end in ends]
    decimals = max(len(end.partition(".")[2]) for end in ends)
    return Amount(min(values), max(values), decimals, unit or "")
