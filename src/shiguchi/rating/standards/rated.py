"""What a standard gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shiguchi.curves.polyline import Curve


@dataclass(frozen=True)
class Rated:
    """A standard's values for one specimen or series, and their flags."""

    values: Mapping[str, float | None] = field(default_factory=dict)
    flags: tuple[str, ...] = ()


def raised(conditions: Mapping[str, object]) -> tuple[str, ...]:
    """Return the flags whose conditions hold."""
    return tuple(flag for flag, holds in conditions.items() if holds)


def ends_unbroken(curve: Curve, reach: float | None) -> bool:
    """Tell whether the record ends short of `reach`, and before the load has fallen to 0.8 of its peak."""
    return curve.falls_to(0.8 * curve.peak) is None and (reach is None or curve.end < 0.99 * reach)
