"""Other definitions of the yield point. None claims conformity to a standard.

Each takes the envelope, cut at its limit, and δu. To add one, write it and name it in `definitions`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from shiguchi.curves.bilinear import LOW, MIDDLE, Fit, Point, chord, corner, fit, plateau, point_at, tangent
from shiguchi.curves.polyline import Curve

Definition = Callable[[Curve, float], Point | None]
_FALLBACK = 0.85  # of Pmax, as the EEEP method defines it
_SECOND_SLOPE = 1 / 6  # of line I's, as the one-sixth method defines it
_OFFSET = 0.05  # of the diameter, as the offset method defines it


@dataclass(frozen=True)
class Yield:
    """The yield point by one method."""

    method: str
    Py: float | None
    dy: float | None
    flags: tuple[str, ...]


def definitions(diameter: float | None) -> dict[str, Definition]:
    """Return the methods that can be calculated, by their names in the config and the tables."""
    found: dict[str, Definition] = {"eeep": eeep, "one-sixth": one_sixth}
    if diameter:
        found["offset"] = partial(diameter_offset, diameter)
    found["half-Pmax"] = half_peak
    return found


def side_by_side(
    curve: Curve, made: Fit, others: dict[str, Definition], *, is_usual: bool
) -> tuple[Yield, ...]:
    """Return the 10/40/90 % point, then the others, with the δu of the fit that was `made`."""
    du = made.du or curve.end
    usual = made if is_usual else fit(curve, du=du)
    usual_flags = tuple(flag for flag in usual.flags if flag != "limited")
    found = [Yield("10-40-90", usual.Py, usual.dy, usual_flags)]
    for method, definition in others.items():
        dy, py = definition(curve, du) or (None, None)
        flags: tuple[str, ...] = ()
        if not py:
            flags = ("no-yield-point",)
        elif definition is eeep and _equal_area_load(curve, du) is None:
            flags = ("eeep-fallback",)
        found.append(Yield(method, py, dy, flags))
    return tuple(found)


def eeep(curve: Curve, du: float) -> Point | None:
    """Return the corner of the equivalent energy elastic-plastic model.

    It has the secant stiffness at 0.4 Pmax, and equal area up to δu. If there is none, its load is 0.85 Pmax.
    """
    stiffness = _secant_stiffness(curve)
    if stiffness is None:
        return None
    load = _equal_area_load(curve, du)
    if load is None:
        load = _FALLBACK * curve.peak
    return load / stiffness, load


def _secant_stiffness(curve: Curve) -> float | None:
    displacement = curve.rises_to(MIDDLE * curve.peak)
    if not displacement:
        return None
    return MIDDLE * curve.peak / displacement


def _equal_area_load(curve: Curve, du: float) -> float | None:
    stiffness = _secant_stiffness(curve)
    if stiffness is None:
        return None
    return plateau(stiffness, du, curve.up_to(du).area())


def one_sixth(curve: Curve, du: float) -> Point | None:
    """Return where line I crosses the tangent of one sixth its slope. That point lies above the curve."""
    first = chord(curve, LOW, MIDDLE)
    if first is None:
        return None
    on_the_curve = corner(curve, first, tangent(curve, first.slope * _SECOND_SLOPE))
    if on_the_curve is None:
        return None
    _, load = on_the_curve
    return (load - first.intercept) / first.slope, load


def diameter_offset(diameter: float, curve: Curve, du: float) -> Point | None:
    """Return where line I, moved by 5 % of the diameter, cuts the curve before its peak."""
    first = chord(curve, LOW, MIDDLE)
    if first is None:
        return None
    d, p = curve.displacement, curve.load
    above = p - (first.intercept + first.slope * (d - _OFFSET * diameter))
    crossings = np.flatnonzero((above[:-1] > 0) & (above[1:] <= 0) & (p[1:] > MIDDLE * curve.peak))
    if not crossings.size:
        return None
    i = crossings[0]
    share = above[i] / (above[i] - above[i + 1])
    displacement = float(d[i] + share * (d[i + 1] - d[i]))
    load = float(p[i] + share * (p[i + 1] - p[i]))
    is_past_the_peak = p[: i + 1].max() > max(load, curve.peak * (1 - 1e-9))
    if is_past_the_peak:
        return None
    return displacement, load


def half_peak(curve: Curve, du: float) -> Point | None:
    """Return where the curve reaches half of Pmax."""
    return point_at(curve, curve.peak / 2)
