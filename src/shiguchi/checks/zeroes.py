"""Finds a load or a displacement that does not start at zero."""

import numpy as np

from shiguchi.checks.history import History
from shiguchi.checks.rows import is_sorted
from shiguchi.checks.signals import CLEARLY, FEWEST_FOR_NOISE, NOTABLE, blur, digit
from shiguchi.curves.polyline import Array
from shiguchi.curves.sampling import clipped, thinned
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text, joined

_START = 200  # rows: the first cycles are small, so their bends hardly add to the jitter
_GAUGE_ZERO = 0.001  # of the travel: about the accuracy of a gauge
_LOAD_ZERO = 0.004  # of the peak: about the accuracy of a load cell that is used to half its range


def zero_doubts(history: History) -> list[Doubt]:
    """Doubt each channel's first reading, unless the engineer has confirmed its zero."""
    readings = history.readings
    if history.strokes.is_digitised or is_sorted(readings):  # the first row is not the start of the test
        return []
    intact = slice(history.rows_until_failure + 1)
    shares = offsets(readings.displacement[intact], readings.load[intact])
    channels = [name for name in shares if name not in readings.confirmed]
    if not channels:
        return []
    load_unit, displacement_unit = readings.units
    first_readings = {
        "load": f"{readings.load[0]:.3g} {load_unit}".strip(),
        "displacement": f"{readings.displacement[0]:.3g} {displacement_unit}".strip(),
    }
    offset = joined((first_readings[name] for name in channels), ", ")
    label = Text("Measure from the first reading, which is {offset}", offset=offset)
    zeroed = Alternative("zero", label, {name: {"zero": True} for name in channels})
    is_plain = any(shares[name] > NOTABLE for name in channels)
    return [Doubt("not-zeroed", _what_was_seen(channels), (zeroed,), sure=is_plain)]


def _what_was_seen(channels: list[str]) -> Text:
    if channels == ["displacement"]:
        return Text("The displacement does not start at zero.")
    if channels == ["load"]:
        return Text("The load does not start at zero.")
    return Text("Neither load nor displacement starts at zero.")


def offsets(displacement: Array, load: Array) -> dict[str, float]:
    """Return the channels that do not start at zero, each with its offset as a share of its range.

    A record that starts on its rising curve has no offset.
    """
    d, p = thinned(displacement), thinned(load)
    if _points_back_to_origin(d, p):
        return {}
    travel = float(np.ptp(clipped(d)))
    peak = float(np.abs(clipped(p)).max())
    found = {}
    if _is_off_zero(displacement, travel, _GAUGE_ZERO):
        found["displacement"] = abs(float(displacement[0])) / travel
    if _is_off_zero(load, peak, _LOAD_ZERO):
        found["load"] = abs(float(load[0])) / peak
    return found


def _is_off_zero(values: Array, size: float, accuracy: float) -> bool:
    offset = abs(values[0])
    if size == 0 or offset <= accuracy * size:
        return False
    # In a coarse log, the cycles themselves look like jitter.
    return bool(offset > min(blur(values, rows=_START), NOTABLE * size + digit(values)))


def _points_back_to_origin(d: Array, p: Array) -> bool:
    """Whether the first reading's secant is close to the slope after it. A short record may soften more."""
    if d[0] * p[0] <= 0:
        return False
    doubled = min(2 * abs(p[0]), np.abs(p).max())  # no threshold
    later = int(np.argmax(np.abs(p) >= doubled))
    if later == 0:
        return True
    if d[later] == d[0]:
        return False
    secant = p[0] / d[0]
    slope = (p[later] - p[0]) / (d[later] - d[0])
    most = np.inf if len(p) < FEWEST_FOR_NOISE else CLEARLY
    return bool(1 / CLEARLY < secant / slope < most)
