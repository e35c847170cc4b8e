"""What is typed into a field, and the setting that it stands for.

A `scale` turns a value in the config's unit into one in the field's unit: 1000 for N instead of kN.
"""

import unicodedata

from shiguchi.config.values import amount
from shiguchi.text import InputError, Words, placed


def typed(value: object, scale: float = 1) -> str:
    """Return a setting as it stands in a field."""
    if value is None:
        return ""
    if not isinstance(value, float):
        return str(value)
    if scale == 1:
        return f"{value:.10g}"
    return f"{value * scale:.6g}"


def as_typed(text: str) -> str:
    """Tidy a field's text. A Japanese keyboard gives １８ for 18."""
    return unicodedata.normalize("NFKC", text).strip()


def as_amount(text: str, label: Words, unit: str = "", scale: float = 1) -> float | str:
    """Return a field's amount in the config's unit. The field's `unit` may be typed after the number.

    A fraction such as 1/30 stays a fraction, unless it must be converted.
    """
    text = text.removesuffix(as_typed(unit)).rstrip()
    try:
        number = amount(text)
    except ValueError as error:
        raise InputError(placed(label, error.args[0])) from None
    if scale != 1:
        return float(f"{number / scale:.8g}")
    if "/" in text:
        return text
    return int(text) if text.isdecimal() else number
