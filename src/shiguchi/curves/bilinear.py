"""The perfect elasto-plastic model by the 10/40/90 % method. docs/method.md numbers the steps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import sqrt

from shiguchi.curves.polyline import Curve
from shiguchi.curves.sampling import FAILURE

_ROUNDING = 1e-9
LOW = 0.1  # of Pmax: by the method, line I starts here
MIDDLE = 0.4  # by the method, line I ends and line II starts here
HIGH = 0.9  # by the method, line II ends here
_FRAGILE_SHIFT = 0.02  # of Pmax: about the error of a point picked from a plot
FRAGILE_CHANGE = 0.10  # of Py: two sound specimens differ by about this much


@dataclass(frozen=True)
class Line:
    """A straight line on the load–displacement diagram."""

    slope: float
    intercept: float

    def at(self, displacement: float) -> float:
        """Return the line's load at a displacement."""
        return self.intercept + self.slope * displacement

    def meets(self, other: "Line") -> float:
        """Return the displacement where two lines cross."""
        return (other.intercept - self.intercept) / (self.slope - other.slope)


@dataclass(frozen=True)
class Fit:
    """Characteristic values of one side, as magnitudes in the units given; None where there is no value."""

    P_peak: float | None = None
    Pmax: float | None = None
    d_Pmax: float | None = None
    Py: float | None = None
    dy: float | None = None
    K: float | None = None
    Pu: float | None = None
    dv: float | None = None
    du: float | None = None
    mu: float | None = None
    Ds: float | None = None
    flags: tuple[str, ...] = ()


Point = tuple[float, float]
"""Displacement and load."""


def fit(
    envelope: Curve,
    limit: float | None = None,
    du: float | None = None,
    other_yield: Callable[[Curve, float], Point | None] | None = None,
) -> Fit:
    """Fit the envelope up to `limit`.

    A given `du` replaces the fall to 0.8 Pmax. `other_yield(curve, du)` replaces lines I to III.
    """
    curve = envelope.up_to(limit)
    flags = []
    if envelope.peak > curve.peak * (1 + _ROUNDING):
        flags.append("limited")
    if curve.peak <= 0 or curve.end <= 0:
        return Fit(P_peak=envelope.peak, flags=(*flags, "no-yield-point"))
    if du is None:
        du = ultimate_displacement(curve)
    d_peak = float(curve.displacement[curve.load.argmax()])
    bare = Fit(P_peak=envelope.peak, Pmax=curve.peak, d_Pmax=d_peak, du=du)
    no_yield = replace(bare, flags=(*flags, "no-yield-point"))

    point = other_yield(curve, du) if other_yield else yield_point(curve)
    if point is None or not 0 < point[0] <= du:
        return no_yield
    dy, py = point
    elastic = replace(bare, Py=py, dy=dy, K=py / dy)
    pu = plateau(py / dy, du, curve.up_to(du).area())
    if pu is None and other_yield:  # a joint's design value needs no Pu
        return replace(elastic, flags=(*flags, "other-yield", "no-plateau"))
    if pu is None:
        return no_yield
    if other_yield:
        flags.append("other-yield")
    else:
        flags += _instabilities(curve, py)
    if pu > curve.peak * (1 + _ROUNDING):
        flags.append("Pu-above-Pmax")
    dv = pu * dy / py
    mu = du / dv
    return replace(elastic, Pu=pu, dv=dv, mu=mu, Ds=1 / sqrt(2 * mu - 1), flags=tuple(flags))


def ultimate_displacement(curve: Curve) -> float:
    """Return δu: where the load has fallen to 0.8 Pmax after the peak, or else the curve's end."""
    fallen = curve.falls_to(FAILURE * curve.peak)
    return curve.end if fallen is None else fallen


def plateau(stiffness: float, du: float, area: float) -> float | None:
    """Return Pu of the model that encloses `area` up to `du`, or None where the root is imaginary."""
    square = du**2 - 2 * area / stiffness
    if square < 0 or area <= 0:
        return None
    # This equals K(δu − √square), but is not rounded to zero where K is very great.
    return 2 * area / (du + sqrt(square))


def chord(curve: Curve, low: float, high: float) -> Line | None:
    """Return the line through the first crossings of two shares of Pmax, or None where it is vertical."""
    start, end = curve.rises_to(low * curve.peak), curve.rises_to(high * curve.peak)
    if start is None or end is None or end <= start:
        return None
    slope = (high - low) * curve.peak / (end - start)
    return Line(slope, low * curve.peak - slope * start)


def tangent(curve: Curve, slope: float) -> Line:
    """Return the line of a given slope that touches the curve from above."""
    return Line(slope, float((curve.load - slope * curve.displacement).max()))


def construction(curve: Curve, middle: float = 0, high: float = 0) -> tuple[Line, Line, Line] | None:
    """Return lines I, II and III of an envelope that is cut at its limit. The levels may be shifted."""
    first = chord(curve, LOW, MIDDLE + middle)
    second = chord(curve, MIDDLE + middle, HIGH + high)
    if first is None or second is None:
        return None
    return first, second, tangent(curve, second.slope)


def yield_point(curve: Curve, middle: float = 0, high: float = 0) -> Point | None:
    """Return δy and Py, where lines I and III meet. The 0.4 and 0.9 levels may be shifted."""
    lines = construction(curve, middle, high)
    if lines is None:
        return None
    first, _, third = lines
    return corner(curve, first, third)


def corner(curve: Curve, steep: Line, flat: Line) -> Point | None:
    """Return the curve's point at the load where two lines cross, or None if there is no such point."""
    if steep.slope <= flat.slope * (1 + _ROUNDING):
        return None
    load = steep.at(steep.meets(flat))
    if not 0 < load <= curve.peak * (1 + _ROUNDING):
        return None
    return point_at(curve, min(load, curve.peak))


def point_at(curve: Curve, load: float) -> Point | None:
    """Return the point at which the curve first reaches a load."""
    displacement = curve.rises_to(load)
    return None if displacement is None else (displacement, load)


def shifted_yield_points(curve: Curve) -> dict[str, list[Point | None]]:
    """Return the yield points with the 0.9 or the 0.4 level slightly moved.

    The keys are the flags they can raise.
    """
    shifts = (-_FRAGILE_SHIFT, _FRAGILE_SHIFT)
    return {
        "fragile": [yield_point(curve, high=shift) for shift in shifts],
        "kinked": [yield_point(curve, middle=shift) for shift in shifts],
    }


def _instabilities(curve: Curve, py: float) -> list[str]:
    """Return the flags of a Py that depends on exactly where the 0.9 or the 0.4 level falls."""
    flags = []
    for flag, points in shifted_yield_points(curve).items():
        if any(point is None or abs(point[1] - py) > FRAGILE_CHANGE * py for point in points):
            flags.append(flag)
    return flags
