"""Compares and rounds the values of another reading."""

from math import floor, log10


def ratio(a: float | None, b: float | None) -> float:
    """Return the larger value over the smaller, or 1 if either is missing."""
    return max(a / b, b / a) if a and b else 1.0


def rounded(value: float, *, up: bool = False) -> float:
    """Round down to four digits, for a config line. Choose `up` so that the result has the same effect."""
    digits = 3 - floor(log10(value))  # no threshold
    whole = floor(value * 10.0**digits)
    if up:
        whole += 1
    return round(whole / 10.0**digits, digits)
