"""A load–displacement curve as straight lines between points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve whose displacement never decreases. Two points at one displacement make a vertical step."""

    displacement: Array
    load: Array

    @property
    def end(self) -> float:
        """The last displacement."""
        return float(self.displacement[-1])

    @cached_property
    def peak(self) -> float:
        """The greatest load."""
        return float(self.load.max())

    def load_at(self, displacement: float) -> float | None:
        """Return the load on first arriving at a displacement, or None beyond the end."""
        d, p = self.displacement, self.load
        if displacement > d[-1] * (1 + 1e-9):  # unit conversion may leave the end slightly short
            return None
        i = min(int(np.searchsorted(d, displacement)), len(d) - 1)
        if i == 0:
            return float(p[0])
        return _between(displacement, d[i - 1 : i + 1], p[i - 1 : i + 1])

    def rises_to(self, load: float) -> float | None:
        """Return the displacement at which a load is first reached, or None if it never is."""
        reached = self.load >= load
        i = int(reached.argmax())
        if not reached[i]:
            return None
        if i == 0:
            return float(self.displacement[0])
        return _between(load, self.load[i - 1 : i + 1], self.displacement[i - 1 : i + 1])

    def falls_to(self, load: float) -> float | None:
        """Return the displacement at which the load has first fallen to a value, after the peak."""
        top = int(self.load.argmax())
        fallen = np.flatnonzero(self.load[top + 1 :] <= load)
        if not fallen.size:
            return None
        i = top + 1 + int(fallen[0])
        return _between(load, self.load[i - 1 : i + 1], self.displacement[i - 1 : i + 1])

    def up_to(self, displacement: float | None) -> "Curve":
        """Return the curve cut at a displacement. With None, it stays whole."""
        if displacement is None or displacement >= self.end:
            return self
        load = self.load_at(displacement)
        if load is None:
            return self
        n = int(np.searchsorted(self.displacement, displacement, side="right"))
        if n and self.displacement[n - 1] == displacement:
            return Curve(self.displacement[:n], self.load[:n])
        return Curve(np.append(self.displacement[:n], displacement), np.append(self.load[:n], load))

    def beyond(self, displacement: float) -> "Curve":
        """Return the rest of the curve, from a displacement within it."""
        n = int(np.searchsorted(self.displacement, displacement, side="right"))
        start = np.interp(displacement, self.displacement, self.load)
        return Curve(np.append(displacement, self.displacement[n:]), np.append(start, self.load[n:]))

    def area(self) -> float:
        """Return the area under the curve."""
        return float(np.trapezoid(self.load, self.displacement))


def without_repeats(displacement: Array, load: Array) -> Curve:
    """Return the curve through these points, without any that repeats the one before."""
    moved = np.append(True, (np.diff(displacement) != 0) | (np.diff(load) != 0))
    return Curve(displacement[moved], load[moved])


def outline(x: Array, y: Array, count: int) -> Indices:
    """Return about `count` points spread evenly along a path, with its ends and extremes."""
    if len(x) <= count:
        return np.arange(len(x))
    length = np.cumsum(np.hypot(np.diff(x) / (np.ptp(x) or 1), np.diff(y) / (np.ptp(y) or 1)))
    before = np.searchsorted(length, np.linspace(0, length[-1], count // 2))
    ends = [0, len(x) - 1, x.argmin(), x.argmax(), y.argmin(), y.argmax()]
    return np.unique(np.concatenate([before, before + 1, ends]))


def simplified(curve: Curve, tolerance: float) -> Curve:
    """Keep the peak, and enough other points to stay within a relative `tolerance` (Douglas and Peucker)."""
    x = curve.displacement / (curve.end or 1)
    y = curve.load / (curve.peak or 1)
    kept = np.zeros(len(x), dtype=bool)
    kept[[0, int(y.argmax()), -1]] = True
    while True:
        corners = np.flatnonzero(kept)
        # Each point lies on the stretch between two corners, `a` and `b`.
        stretch = np.cumsum(kept) - 1
        a = corners[stretch]
        b = np.append(corners[1:], corners[-1])[stretch]
        dx, dy = x[b] - x[a], y[b] - y[a]
        off = np.abs(dx * (y - y[a]) - dy * (x - x[a])) / np.maximum(np.hypot(dx, dy), tolerance)
        worst = (off > tolerance) & (off == np.maximum.reduceat(off, corners)[stretch])
        if not worst.any():
            return Curve(curve.displacement[kept], curve.load[kept])
        kept |= worst


def _between(x: float, xs: Array, ys: Array) -> float:
    if xs[1] == xs[0]:
        return float(ys[0])
    return float(ys[0] + (ys[1] - ys[0]) * (x - xs[0]) / (xs[1] - xs[0]))
