"""Finds a load whose zero moved during reversed cycles: it drifted, or was zeroed again.

As the displacement passes zero, only friction holds a load. Friction acts against the movement, so the loops
are narrow there, and lie on both sides of zero load.
"""

from itertools import pairwise

import numpy as np

from shiguchi.checks.history import History
from shiguchi.checks.signals import NOTABLE
from shiguchi.curves.polyline import Array
from shiguchi.results.doubts import Doubt
from shiguchi.text import Text

_PASSES = 4  # two cycles: in one, a piece of the specimen may be jammed
_NARROW = 0.15  # of the peak: in a wider loop the specimen itself holds load, and may do so unevenly
_ONE_SIDED = 0.75  # of the friction: it differs between the two directions, but not so much


def drift_doubts(history: History) -> list[Doubt]:
    """Doubt the load's zero if the last loops before the failure lie to one side of it."""
    loads = _last_loads_at_zero(history)
    if len(loads) < _PASSES:
        return []
    centres = (loads[1:] + loads[:-1]) / 2
    frictions = np.abs(np.diff(loads)) / 2
    peak = np.abs(history.strokes.load).max()
    if frictions.mean() > _NARROW * peak:
        return []
    least = np.maximum(NOTABLE * peak, _ONE_SIDED * frictions)
    # Loops around the first reading show an offset, which has a check of its own.
    low, high = sorted([0.0, float(history.readings.load[0])])
    if not ((centres > high + least).all() or (centres < low - least).all()):
        return []
    load_unit, _ = history.readings.units
    text = Text(
        "The last loops are centred on a load of {load}, and not on zero. The load's zero may have moved.",
        load=f"{centres.mean():.3g} {load_unit}".strip(),
    )
    return [Doubt("load-drifts", text, effect_unknown=True)]


def _last_loads_at_zero(history: History) -> Array:
    """Return the load at zero displacement in each of the last strokes from one loaded side to the other."""
    record = history.strokes
    d, p = record.displacement, record.load
    passes = []
    for start, end in pairwise(record.turns):
        if record.rows[start] >= history.rows_until_failure:
            break
        if d[start] * d[end] < 0 < d[start] * p[start]:
            passes.append((start, end))
    loads: list[float] = []
    for start, end in passes[-_PASSES:]:
        advance = np.maximum.accumulate(np.sign(d[end]) * d[start : end + 1])
        loads.append(float(np.interp(0, advance, p[start : end + 1])))
    return np.array(loads)
