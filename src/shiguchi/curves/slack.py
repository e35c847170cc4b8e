"""Initial slack: movement with little load, or a slide under friction, before the joint carries load."""

import numpy as np

from shiguchi.curves.bilinear import LOW, MIDDLE, Line
from shiguchi.curves.polyline import Array, Curve

_CHORDS = 13  # no threshold: one every 0.025 Pmax
_CLEARLY = 1.25  # times as steep: the chords of a rough curve differ by less
_SLIDING = 0.3  # of the stiffness once it bears: a wall that only softens for a while stays steeper


def bearing(curve: Curve) -> tuple[float, Line | None]:
    """Return where the joint begins to carry load, and the line that it then follows.

    That is line I, unless a similar chord higher up is clearly steeper. Friction may hold over 0.1 Pmax.
    """
    shares = np.linspace(LOW, MIDDLE, _CHORDS)
    rise = MIDDLE - LOW
    foot_loads = shares * curve.peak
    feet = _first_crossings(curve, foot_loads)
    runs = _first_crossings(curve, (shares + rise) * curve.peak) - feet
    steepest = int(np.where(runs > 0, runs, np.inf).argmin())
    i = steepest if runs[0] > _CLEARLY * runs[steepest] else 0
    if runs[i] <= 0:
        return float(feet[0]), None
    slope = float(rise * curve.peak / runs[i])
    return float(feet[i]), Line(slope, float(foot_loads[i] - slope * feet[i]))


def _first_crossings(curve: Curve, loads: Array) -> Array:
    """Return the displacement at which the curve first reaches each load."""
    d, p = curve.displacement, curve.load
    after = np.maximum(np.searchsorted(np.maximum.accumulate(p), loads), 1)
    share = (p[after] - loads) / np.maximum(p[after] - p[after - 1], np.finfo(float).tiny)
    return np.asarray(d[after] - share.clip(0, 1) * (d[after] - d[after - 1]))


def slack_of(curve: Curve) -> float:
    """Return where the line from `bearing` meets the displacement axis."""
    _, line = bearing(curve)
    if line is None:
        return 0.0
    return max(0.0, -line.intercept / line.slope)


def has_slip(curve: Curve) -> bool:
    """Whether the curve starts soft, or slides under friction, for as far as its slack.

    A curve that is steepest at the origin, softens and stiffens again has a slack by its lines, but no slip.
    """
    _, line = bearing(curve)
    slack = slack_of(curve)
    if line is None or slack == 0:
        return False
    d = curve.displacement
    carried = np.maximum.accumulate(curve.load)
    # Friction is overcome within a small part of the slide that follows.
    starts = np.linspace(0, slack / 2, _CHORDS)
    slopes = (np.interp(starts + slack, d, carried) - np.interp(starts, d, carried)) / slack
    places = np.array([slack / 4, slack])  # no threshold: near the origin, but clear of its noise
    starts_soft = _CLEARLY * (np.interp(places, d, carried) / places).max() < line.slope
    return bool(starts_soft or slopes.min() < _SLIDING * line.slope)


def without_slack(curve: Curve, slack: float, toe: float) -> Curve:
    """Return the curve moved back by `slack`, and replaced up to `toe` by a line from the origin."""
    rest = curve.beyond(max(toe, slack))
    ahead = rest.displacement > slack
    return Curve(np.append(0.0, rest.displacement[ahead] - slack), np.append(0.0, rest.load[ahead]))
