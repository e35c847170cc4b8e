"""What a material's module is given, and what it gives."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from shiguchi.curves.polyline import Array
from shiguchi.opensees.engine import Command
from shiguchi.opensees.history import SIGNS, History

DIGITS = 5
"""Significant digits of a command. It is rounded before each replay, so the printed digits are the fit."""
CEILING = 1.04
"""No point of an envelope is above this share of the measured peak."""
_STIFFER = 4.0  # than the secant to 0.4 of the peak, which a fit would exceed to unload steeply
_APART = 1.03  # the least ratio between the displacements of two points
Values = Mapping[str, float]


@dataclass(frozen=True)
class Range:
    """The values that the search may give a parameter."""

    low: float
    high: float
    log: bool = False

    def share(self, value: float) -> float:
        """Return where a value lies in the range, from 0 to 1."""
        value = min(max(value, self.low), self.high)
        if self.log:
            return float(np.log(value / self.low) / np.log(self.high / self.low))
        return (value - self.low) / (self.high - self.low)

    def value(self, share: float) -> float:
        """Return the value at a share of the range."""
        if self.log:
            return float(self.low * (self.high / self.low) ** share)
        return self.low + share * (self.high - self.low)


@dataclass(frozen=True, eq=False)
class Side:
    """The measured envelope of a side, with the displacement over `reach` and the load over `peak`."""

    name: str
    """`+` or `-`. The names of its parameters end in this."""
    reach: float
    peak: float
    displacement: Array
    load: Array

    @property
    def d_peak(self) -> float:
        return float(self.displacement[self.load.argmax()])

    @cached_property
    def stiffest(self) -> float:
        """The limit of a material's initial stiffness, in real units. Periods and damping depend on it."""
        strong = self.load >= 0.4 * self.load.max()
        secant = (self.load[strong] / self.displacement[strong].clip(self.displacement[1])).max()
        return float(_STIFFER * secant * self.peak / self.reach)

    def displacements(self, values: Values, numbers: Iterable[int], forces: Sequence[float]) -> list[float]:
        """Return the displacements of an envelope's points: sorted, apart, and not too stiff at first."""
        found = [forces[0] / self.stiffest / _APART]
        for d in sorted(self.reach * values[f"d{i}{self.name}"] for i in numbers):
            found.append(max(d, _APART * found[-1]))
        return found[1:]

    def rises_to(self, share: float) -> float:
        """Find the displacement at which the envelope first reaches a share of its peak."""
        return float(np.interp(share * self.load.max(), np.maximum.accumulate(self.load), self.displacement))

    def load_at(self, displacement: float) -> float:
        return float(np.interp(displacement, self.displacement, self.load))


@dataclass(frozen=True, eq=False)
class Scales:
    """The sizes of one or more tests. Parameters are ratios to these, so their ranges suit any unit."""

    sides: tuple[Side, Side]
    """+ and −. A side that was not tested is the other one again."""
    energy: float

    @classmethod
    def of(cls, histories: Sequence[History]) -> "Scales":
        found = []
        for sign in SIGNS:
            tested = [history for history in histories if sign in history.signs]
            if tested:
                found.append(_side(tested, sign))
        energy = max(float(h.energy(h.load).max()) for h in histories)
        return cls((found[0], found[-1]), energy)

    @property
    def reach(self) -> float:
        return max(side.reach for side in self.sides)

    @property
    def peak(self) -> float:
        return max(side.peak for side in self.sides)

    @property
    def one_way(self) -> bool:
        return self.sides[0] is self.sides[1]

    @property
    def stronger(self) -> Side:
        return max(self.sides, key=lambda side: side.peak)


def _side(histories: Sequence[History], sign: int) -> Side:
    """Average the envelopes of one side."""
    reach = max(history.reach(sign) for history in histories)
    peak = max(history.peak(sign) for history in histories)
    grid = np.linspace(0, 1, 201) ** 2
    loads = []
    for history in histories:
        rows = history.envelope(sign)
        d = np.append(0.0, sign * history.displacement[rows])
        p = np.append(0.0, sign * history.load[rows])
        loads.append(np.interp(grid * reach, d, p))
    return Side("+" if sign > 0 else "-", reach, peak, grid, np.mean(loads, axis=0).clip(0) / peak)


@dataclass(frozen=True)
class Material:
    """What the search needs to know of one OpenSees material."""

    name: str
    """Its name in OpenSees."""
    shared: Mapping[str, Range]
    by_side: Mapping[str, Range]
    """The parameters that each side has for itself."""
    starts: Callable[[Scales], Sequence[Values]]
    """Guesses from the envelope."""
    arguments: Callable[[Values, Scales], Sequence[str | float]]
    """Turns the searched values into the arguments of the command."""
    peak_above: float = -np.inf
    """The search counts the model's peak only where the test carried this share of its own."""

    @property
    def symmetric(self) -> bool:
        return not self.by_side

    def ranges(self, scales: Scales) -> dict[str, Range]:
        """Return the range of each parameter that is searched, by name."""
        ranges = dict(self.shared)
        for side in scales.sides:
            ranges |= {name + side.name: limits for name, limits in self.by_side.items()}
        return ranges

    def command(self, values: Values, scales: Scales) -> Command:
        """Make the command for these values, rounded as it will be printed."""
        return (self.name, *map(_rounded, self.arguments(values, scales)))


@lru_cache(1024)  # the search changes one parameter at a time
def _rounded(argument: str | float) -> str | float:
    return argument if isinstance(argument, str) else float(f"{argument:.{DIGITS}g}") + 0.0


def for_sides(scales: Scales, guess: Callable[[Side], Values]) -> dict[str, float]:
    """Make a guess for each side, and add the side's name to the names of its values."""
    values: dict[str, float] = {}
    for side in scales.sides:
        values |= {name + side.name: value for name, value in guess(side).items()}
    return values


def one_hump(forces: Sequence[float]) -> list[float]:
    """Make forces rise to their greatest, and fall after it.

    A dip would trap an analysis, and a flat part would stall it.
    """
    found, top = list(forces), forces.index(max(forces))
    for i in range(top - 1, -1, -1):
        found[i] = min(max(found[: i + 1]), 0.998 * found[i + 1])
    for i in range(top + 1, len(found)):
        found[i] = min(max(found[i:]), 0.998 * found[i - 1])
    return found


def corners(side: Side, count: int, first: float) -> list[float]:
    """Find the corners of a polyline that follows the envelope, from the point where it rises to `first`.

    It has the peak, and the end. Each further corner is where the polyline is farthest from the envelope.
    """
    d, p = side.displacement, side.load
    start = max(side.rises_to(first), float(d[1]))
    found = {start, max(side.d_peak, 1.1 * start)}
    found.add(1.0 if max(found) < 0.9 else 1.5)
    while len(found) < count:
        at = sorted(found)
        gap = np.abs(np.interp(d, at, [side.load_at(x) for x in at]) - p)
        gap[d <= start] = 0
        farthest = float(d[gap.argmax()])
        found.add(farthest if gap.max() > 1e-6 else (at[0] + at[1]) / 2)
    return sorted(found)
