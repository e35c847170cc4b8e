"""An axis' range, its ticks and their names."""

from dataclasses import dataclass
from itertools import compress
from math import ceil, floor, log10

_MOST_STEPS = 7
# Only a mistaken input gives values beyond these. They keep the arithmetic of an axis from overflowing.
_FARTHEST_END = 1e300
_SHORTEST_RANGE = 1e-300
_LONGEST_NAME = 15  # characters: a longer number gets an exponent


@dataclass(frozen=True)
class Scale:
    label: str
    limits: tuple[float, float]
    ticks: tuple[float, ...]
    names: tuple[str, ...]
    """The text at each tick."""
    categorical: bool = False


def numeric_scale(label: str, low: float, high: float) -> Scale:
    """Return a scale with round steps. An end goes on to the next tick only if that wastes little room."""
    low = min(max(low, -_FARTHEST_END), _FARTHEST_END)
    high = min(high, _FARTHEST_END)
    if not high - low > _SHORTEST_RANGE:
        high = low + max(1, 1e-6 * abs(low))
    step = _round_step(high - low)
    ticks = [i * step for i in range(floor(low / step + 0.5), ceil(high / step - 0.5) + 1)]
    decimals = max(0, -floor(log10(step) + 1e-9))
    names = tuple(_tick_name(tick, decimals) for tick in ticks)
    return Scale(label, (min(ticks[0], low), max(ticks[-1], high)), tuple(ticks), names)


def _round_step(length: float) -> float:
    """Return the smallest of 1, 2 or 5 times a power of ten that covers a length in few enough steps."""
    unit = 10.0 ** floor(log10(length / _MOST_STEPS))
    for multiple in (1, 2, 5):
        if length / (multiple * unit) <= _MOST_STEPS:
            return multiple * unit
    return 10 * unit


def _tick_name(tick: float, decimals: int) -> str:
    if tick == 0:
        return "0"
    name = f"{tick:.{decimals}f}"
    if len(name) > _LONGEST_NAME:
        name = f"{tick:.3g}"
    return name.replace("-", "−")


def cut_scale(label: str, low: float, end: float) -> Scale:
    """Return a scale that ends exactly at `end`, and starts at −`end` or above."""
    scale = numeric_scale(label, max(low, -end), end)
    start = max(scale.limits[0], -end)
    is_within = [abs(tick) <= end * (1 + 1e-9) for tick in scale.ticks]
    ticks = tuple(compress(scale.ticks, is_within))
    names = tuple(compress(scale.names, is_within))
    return Scale(label, (start, end), ticks, names)


def category_scale(label: str, names: tuple[str, ...]) -> Scale:
    """Return a scale with one name at each of the positions 0, 1, 2, …"""
    return Scale(label, (-0.5, len(names) - 0.5), tuple(range(len(names))), names, categorical=True)
