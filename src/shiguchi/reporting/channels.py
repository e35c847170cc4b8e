"""How a channel was read, as the report and the review page show it."""

import re
from collections.abc import Mapping

# The formula is a column of specimens.csv, so its form is fixed.
_OVER_A_LENGTH = re.compile(r"(?P<columns>.+) (?P<operator>[/×]) (?P<length>[\d.e+]+ mm)")


def read_from(source: Mapping[str, object], role: str) -> str:
    """Return a channel's columns, with their unit before any length: `(d1 - d2) [mm] ÷ 2730 mm`."""
    formula, unit = str(source[f"{role}_column"]), source[f"{role}_read_as"]
    parts = _OVER_A_LENGTH.fullmatch(formula)
    if parts is None:
        return f"{formula} [{unit}]"
    operator = "÷" if parts["operator"] == "/" else "×"
    return f"{parts['columns']} [{unit}] {operator} {parts['length']}"
