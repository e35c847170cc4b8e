"""The perfect elasto-plastic model by the 10/40/90 % method. docs/method.md numbers the steps."""

from dataclasses import dataclass, replace
from math import sqrt

from shiguchi.curves.polyline import Curve

_ROUNDING = 1e-9
_FRAGILE_SHIFT = 0.02
_FRAGILE_CHANGE = 0.10


@dataclass(frozen=True)
class Line:
    slope: float
    intercept: float

    def at(self, displacement: float) -> float:
        return self.intercept + self.slope * displacement

    def meets(self, other: "Line") -> float:
        """The displacement where two lines cross."""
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


def fit(envelope: Curve, limit: float | None = None, du: float | None = None) -> Fit:
    """Fit the envelope up to `limit`. A given `du` replaces the fall to 0.8 Pmax."""
    curve = envelope.up_to(limit)
    flags = ["limited"] if envelope.peak > curve.peak * (1 + _ROUNDING) else []
    if curve.peak <= 0 or curve.end <= 0:
        return Fit(P_peak=envelope.peak, flags=(*flags, "no-yield-point"))
    du = ultimate_displacement(curve) if du is None else du
    d_peak = float(curve.displacement[curve.load.argmax()])
    bare = Fit(P_peak=envelope.peak, Pmax=curve.peak, d_Pmax=d_peak, du=du)

    py = _yield_load(curve)
    dy = None if py is None else curve.rises_to(py)
    pu = plateau(py / dy, du, curve.up_to(du).area()) if py and dy and dy <= du else None
    if not (py and dy and pu):
        return replace(bare, flags=(*flags, "no-yield-point"))
    shifted = (_yield_load(curve, 0.9 + shift) for shift in (-_FRAGILE_SHIFT, _FRAGILE_SHIFT))
    if any(other is None or abs(other - py) > _FRAGILE_CHANGE * py for other in shifted):
        flags.append("fragile")
    dv = pu * dy / py
    mu = du / dv
    return replace(
        bare, Py=py, dy=dy, K=py / dy, Pu=pu, dv=dv, mu=mu, Ds=1 / sqrt(2 * mu - 1), flags=tuple(flags)
    )


def ultimate_displacement(curve: Curve) -> float:
    fallen = curve.falls_to(0.8 * curve.peak)
    return curve.end if fallen is None else fallen


def plateau(stiffness: float, du: float, area: float) -> float | None:
    """The plastic load of the model that encloses `area` up to `du`; None where the root is imaginary."""
    square = du**2 - 2 * area / stiffness
    return stiffness * (du - sqrt(square)) if square >= 0 and area > 0 else None


def chord(curve: Curve, low: float, high: float) -> Line | None:
    """The line through the first crossings of two shares of Pmax; None where it is vertical."""
    start, end = curve.rises_to(low * curve.peak), curve.rises_to(high * curve.peak)
    if start is None or end is None or end <= start:
        return None
    slope = (high - low) * curve.peak / (end - start)
    return Line(slope, low * curve.peak - slope * start)


def tangent(curve: Curve, slope: float) -> Line:
    """The line of a given slope that touches the curve from above."""
    return Line(slope, float((curve.load - slope * curve.displacement).max()))


def construction(curve: Curve, upper: float = 0.9) -> tuple[Line, Line, Line] | None:
    """Lines I, II and III of an envelope already cut at its limit."""
    first, second = chord(curve, 0.1, 0.4), chord(curve, 0.4, upper)
    if first is None or second is None:
        return None
    return first, second, tangent(curve, second.slope)


def _yield_load(curve: Curve, upper: float = 0.9) -> float | None:
    lines = construction(curve, upper)
    if lines is None:
        return None
    first, _, third = lines
    if first.slope <= third.slope * (1 + _ROUNDING):
        return None
    load = first.at(first.meets(third))
    return min(load, curve.peak) if 0 < load <= curve.peak * (1 + _ROUNDING) else None
