"""Numbers as a reader sees them."""

from math import floor, log10


def decimals_for(value: float, figures: int = 3) -> int:
    return max(0, figures - 1 - floor(log10(abs(float(f"{value:.{figures}g}"))))) if value else 0


def significant(value: float, figures: int = 3) -> str:
    """At least so many figures, with no exponent."""
    return f"{value:.{min(decimals_for(value, figures), 9)}f}"


def one_over(angle: float) -> str:
    return f"1/{significant(1 / abs(angle), 2)}" if 1e-6 < abs(angle) < 1 else ""
