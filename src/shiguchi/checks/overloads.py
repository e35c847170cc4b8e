"""Doubts about a greatest load that is not the specimen's: the load cell was clipped, or the jig bore."""

import numpy as np

from shiguchi.checks.readings import rounded
from shiguchi.checks.signals import CLEARLY, NOTABLE
from shiguchi.curves.polyline import Curve, Indices
from shiguchi.curves.side_fit import SideFit
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text

_ROUNDING = 1e-6
_FLAT = 0.001  # of the load: real curves are rougher than this, but a clipped signal is not
_FEWEST_FLAT = 5  # readings: fewer may be equal by chance
_NEAR_TOP = 0.01  # of the load: a step that is well above that noise
_AT_AN_ANGLE = 1.5  # times the step before: a curve that levels off takes longer for each step
_BY_CHANCE = 0.2  # of the displacement: real curves are not flat for so long
_LATE = 1 / 3  # of the displacement at the peak: an earlier rise is only the end of the slack
_STEEP = 0.7  # of the secant stiffness: a fastener that begins to pull, like a rope, adds less
_ENDLESS = 0.35  # the same, for a rise that never ends: a specimen that only hardens is flatter
_STRETCH = 0.4  # of the displacement: slopes are taken over this, so that a notch or a step hardly counts
_CARRIED = 0.2  # of the peak: a slide at a lower load is friction


def clipping_doubts(curve: Curve, used: SideFit, digit: float) -> list[Doubt]:
    """Doubt a flat top that begins with a corner. `digit` is the step of a rounded load."""
    if np.count_nonzero(curve.load == curve.peak) == 1:  # the greatest reading keeps its noise
        top = curve.load.argmax()
        curve = Curve(np.delete(curve.displacement, top), np.delete(curve.load, top))
    p = curve.load
    level = float(np.median(p[p >= (1 - _NEAR_TOP) * curve.peak]))
    flat = np.flatnonzero(np.abs(p - level) <= _FLAT * level)
    if len(np.unique(curve.displacement[flat])) < _FEWEST_FLAT:
        return []
    is_mostly_flat = len(flat) >= np.ptp(flat) - len(flat)
    is_within_the_limit = used.cut.peak >= (1 - _FLAT) * level
    if not (is_mostly_flat and is_within_the_limit and _is_cut_off(curve, flat, level, digit)):
        return []
    text = Text("The load is flat at its greatest value, as at the end of a load cell's range.")
    return [Doubt("load-clipped", text, effect_unknown=True, quantity="Pmax")]


def _is_cut_off(curve: Curve, flat: Indices, level: float, digit: float) -> bool:
    """Whether the curve meets its flat top at an angle, and stays there longer than rounding explains."""
    d, p = curve.displacement, curve.load
    floor = (1 - _FLAT) * level
    # A rounded load stays on each value for a while. It does so as it falls, too.
    last_digit = flat[-1] + np.count_nonzero(p[flat[-1] + 1 :] > floor - digit)
    way_down = d[last_digit] - d[flat[-1]]
    is_exact = np.count_nonzero(p > (1 - _ROUNDING) * curve.peak) >= _FEWEST_FLAT
    if is_exact:
        shares, margin, shortest = [_NEAR_TOP, _FLAT], CLEARLY, NOTABLE
    else:
        shares, margin, shortest = [_NEAR_TOP], 2 * CLEARLY, _BY_CHANCE
    for share in shares:
        step = max(2 * digit, share * level)
        low = curve.rises_to(floor - 2 * step) or 0.0
        middle = curve.rises_to(floor - step) or 0.0
        top = curve.rises_to(floor) or 0.0
        arrives_at_once = np.count_nonzero(d[: flat[0]] > low) <= 1
        is_at_an_angle = arrives_at_once or top - middle <= _AT_AN_ANGLE * (middle - low)
        explained = margin * max(top - low, way_down)
        if is_at_an_angle and np.ptp(d[flat]) > max(explained, shortest * top):
            return True
    return False


def bearing_doubts(used: SideFit, digit: float = 0.0) -> list[Doubt]:
    """Doubt a load that rises steeply again, long after yield. `digit` is the step of a rounded load."""
    top = int(used.cut.load.argmax())
    rising = Curve(used.cut.displacement[: top + 1], np.maximum.accumulate(used.cut.load[: top + 1]))
    # Screws also gain load again, and then fail. A rise that never ends is more likely to be the jig.
    never_falls = used.envelope.load[-1] >= (1 - _NEAR_TOP) * used.envelope.peak
    least_gain = NOTABLE * rising.peak + 2 * digit
    place = _late_kink(rising, least_gain, never_falls=bool(never_falls))
    if place is None:
        return []
    text = Text("The load rises steeply long after yield, as when the jig or the specimen touches something.")
    label = Text("Count the curve only up to {end}", end=f"{place:.4g}")
    shorter = Alternative("end-envelope", label, {"limit": rounded(place)})
    return [Doubt("jig-bears", text, (shorter,), quantity="Pmax")]


def _late_kink(rising: Curve, least_gain: float, *, never_falls: bool) -> float | None:
    """Return where a flat curve turns steeply upwards.

    It must stay steep up to its peak. If it never falls, a gentler or a shorter rise is enough.
    """
    d, p = rising.displacement, rising.load
    if len(d) < 2:
        return None
    latest = max(d[-2], (1 - _NEAR_TOP) * d[-1])  # one vertical step is where two cycles were joined
    is_late = (d > _LATE * d[-1]) & (d < latest) & (p > _CARRIED * p[-1])
    places, loads = d[is_late], p[is_late]
    secants = loads / places
    slopes_before = (loads - np.interp((1 - _STRETCH) * places, d, p)) / (_STRETCH * places)
    had_yielded = slopes_before < _STEEP * secants
    steepness = _ENDLESS if never_falls else _STEEP
    least_slopes = np.maximum(CLEARLY * slopes_before, steepness * secants)
    all_ends = [np.full(len(places), d[-1])]
    if never_falls:
        all_ends.append(np.minimum((1 + _STRETCH) * places, d[-1]))
    # The kink is the place from which the curve rises farthest above a line of the least slope.
    heights = np.zeros(len(places))
    for ends in all_ends:
        gains = np.interp(ends, d, p) - loads
        is_a_rise = had_yielded & (gains > least_gain)
        heights = np.maximum(heights, np.where(is_a_rise, gains - least_slopes * (ends - places), 0))
    if not heights.any():
        return None
    return float(places[heights.argmax()])
