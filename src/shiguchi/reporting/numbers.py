"""Numbers as a reader sees them."""

from math import floor, isfinite, isnan, log10

from shiguchi.config.appearance import DisplayUnits
from shiguchi.quantities import QUANTITIES, Quantity
from shiguchi.results.series import Series

_LARGEST_WRITTEN_OUT = 1e15  # a larger number comes from a mistaken input, and has too many digits to read
_MOST_DECIMALS = 9


def format_quantity(name: str, value: float | None, unit: str = "", units: DisplayUnits | None = None) -> str:
    """Return a value, rounded as the table of quantities says. A missing value is a dash.

    `unit` is its unit in the tables. With `units`, it is converted to the display unit, which is not added.
    A name that is not in the table gets three figures.
    """
    if value is None:
        return "–"
    if units is not None:
        value *= units.shown(unit)[1]
    rounding = QUANTITIES[name].rounding if name in QUANTITIES else "three figures"
    if rounding == "three figures" or not _is_ordinary(value):
        return significant(value, 3)
    if rounding == "four figures":
        return significant(value, 4)
    if rounding == "multiplier":
        return f"{value:.{decimals_of_multiplier(value)}f}"
    return f"{_tenths(value) / 10:.1f}"


def _is_ordinary(value: float) -> bool:
    return abs(value) < _LARGEST_WRITTEN_OUT


def decimals_for(value: float, figures: int = 3) -> int:
    """Return the number of decimals that shows so many significant figures."""
    if value == 0 or not _is_ordinary(value):
        return 0
    rounded = float(f"{value:.{figures}g}")
    return max(0, figures - 1 - floor(log10(abs(rounded))))


def significant(value: float, figures: int = 3) -> str:
    """Return a value with at least so many figures. Only an absurdly large one gets an exponent."""
    if isnan(value):
        return "–"
    if not isfinite(value):
        return "∞" if value > 0 else "-∞"
    if not _is_ordinary(value):
        return f"{value:.{figures}g}"
    decimals = min(decimals_for(value, figures), _MOST_DECIMALS)
    return f"{value:.{decimals}f}"


def decimals_of_multiplier(value: float) -> int:
    """Return the decimals for four figures, or more: 4.9996 must not show as 5.000 beside the quoted 4.9."""
    if not _is_ordinary(value):
        return 0
    for decimals in range(decimals_for(value, 4), _MOST_DECIMALS + 1):
        if _tenths(round(value, decimals)) == _tenths(value):
            return decimals
    return _MOST_DECIMALS + 1


def _tenths(value: float) -> int:
    return floor(round(10 * value, 9))


def quoted(multiplier: float, series: Series) -> float:
    """Return a multiplier as it is quoted: no higher than the one that is rounded down."""
    rounded = series.quantity("multiplier_rounded")
    if rounded is None or rounded.value is None:
        return multiplier
    return min(multiplier, rounded.value)


def multiplier_to_quote(series: Series) -> Quantity | None:
    """Return the row of the one multiplier to quote: the capped one if the cap lowers it."""
    rounded = series.quantity("multiplier_rounded")
    capped = series.quantity("multiplier_capped")
    if rounded is None or rounded.value is None or capped is None or capped.value is None:
        return rounded
    if "capped" in capped.flags and capped.value < rounded.value:
        return capped
    return rounded


def one_over(angle: float) -> str:
    """Return an angle as 1/n, or nothing if that would not help."""
    if 1e-6 < abs(angle) < 1:
        return f"1/{significant(1 / abs(angle), 2)}"
    return ""
