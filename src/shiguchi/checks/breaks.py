"""Doubts about a failure that the record may show, but the envelope does not."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from shiguchi.checks.falls import failure_at
from shiguchi.checks.signals import is_leap
from shiguchi.curves.envelope import Envelope
from shiguchi.curves.polyline import Curve
from shiguchi.curves.ruptures import ROUGHNESS, WELL_LOADED
from shiguchi.curves.sampling import FAILURE
from shiguchi.curves.side_fit import SideFit
from shiguchi.curves.strokes import AT_THE_TURN, GREATEST_STEP, HABIT, OVERSHOOT, RELAXATION, Strokes
from shiguchi.results.doubts import Doubt
from shiguchi.text import Text

_FEW = 8  # readings: after a rupture, the load is gone within this many
_CARRYING = 0.25  # of the last tip's load: under this, a reloading sticks and slips by itself

_Break = tuple[float, str, Text, Text]
"""Its place on the envelope, its flag, what was seen, and the label of the answer."""


def break_doubts(record: Strokes, curve: Envelope, used: SideFit) -> list[Doubt]:
    """Doubt each place up to δu where the side may have broken. `record` has that side positive."""
    breaks = [
        *_bridged_breaks(record, curve, used),
        *_cracks_in_reloading(record, curve, used),
        *_weak_reloadings(curve),
    ]
    slack = used.origin[0]
    doubts = []
    for place, flag, text, label in sorted(breaks, key=lambda each: each[0]):
        if 0 < place - slack <= (used.fit.du or 0):
            doubts.append(Doubt(flag, text, (failure_at(place - slack, label),), quantity="du"))
    return doubts


def _weak_reloadings(curve: Envelope) -> Iterator[_Break]:
    """A rupture ends the envelope at the last tip, since an earlier cycle carried the load that far."""
    text = Text("A later cycle carries much less than the one before. The specimen may have broken there.")
    label = Text("Take that fall as the failure")
    for rupture in curve.ruptures:
        tip = float(curve.displacement[rupture.tip])
        if rupture.verdict == "doubtful":
            yield tip, "weak-cycle", text, label
        elif (1 + OVERSHOOT) * rupture.place < tip:  # it broke at what is clearly a smaller amplitude
            yield rupture.place, "weak-cycle", text, label


def _bridged_breaks(record: Strokes, curve: Curve, used: SideFit) -> Iterator[_Break]:
    """Look under each long straight part of the envelope."""
    d, p = curve.displacement, curve.load
    crests = np.maximum.accumulate(p)
    is_long = d[1:] > (1 + AT_THE_TURN) * d[:-1]
    is_loaded = crests[:-1] >= WELL_LOADED * used.cut.peak
    is_before_failure = d[:-1] - used.origin[0] < (used.fit.du or 0)
    tips = record.displacement[list(record.turns)]
    for i in np.flatnonzero(is_long & is_loaded & is_before_failure).tolist():
        bridge = Curve(d[i : i + 2], p[i : i + 2])
        start = float(d[i])
        level = FAILURE * crests[i]
        # A short jump is a failure only if the load is gone within a few readings.
        may_fail = bridge.end > (1 + OVERSHOOT) * start or p[i + 1 : i + _FEW].min() <= level
        has_a_tip = ((tips > start) & (tips < bridge.end)).any()
        if may_fail and p[i + 1] <= crests[i] and _leaps_over(record, start, bridge.end):
            text = Text(
                "The displacement jumps forward as the load falls. Nothing was logged during the jump."
            )
            yield start, "gauge-leap", text, Text("Take the start of the jump as the failure")
        elif bridge.end > GREATEST_STEP * start and _stays_weak(record, bridge, level):
            text = Text("The envelope skips a long part in which every cycle stayed under 0.8 Pmax.")
            yield start, "weak-cycle", text, Text("Take the last strong cycle as the failure")
        elif may_fail and _steps_down(record, bridge, level):
            text = Text(
                "After a tip, the load stays under 0.8 Pmax but still rises. It may have fallen at once."
            )
            yield start, "weak-cycle", text, Text("Take the last strong cycle as the failure")
        elif has_a_tip and p[i + 1] > level and _falls_at_the_tip(record, bridge, level):
            text = Text(
                "The load falls by over a fifth just as a cycle turns. A later cycle carries that load again."
            )
            yield start, "weak-cycle", text, Text("Take that fall as the failure")


def _leaps_over(record: Strokes, start: float, end: float) -> bool:
    """Whether the gauge first reached `end` in one jump, from `start` or before."""
    d = record.displacement
    i = int(np.argmax(d >= end))
    return i > 0 and d[i - 1] <= start and is_leap(d, i - 1)


def _stays_weak(record: Strokes, bridge: Curve, level: float) -> bool:
    """Whether the record goes far out under the bridge before it carries `level` again."""
    d, p = record.displacement, record.load
    start = bridge.displacement[0]
    far_out = GREATEST_STEP * start
    if (bridge.load_at(far_out) or 0) <= level:
        return False
    is_strong = (d > (1 + OVERSHOOT) * start) & (d <= bridge.end) & (p >= level)
    strong_again = d.min(initial=bridge.end, where=is_strong)
    is_new = d >= np.maximum.accumulate(d)
    return bool((is_new & (d > far_out) & (d < strong_again)).any())


def _steps_down(record: Strokes, bridge: Curve, level: float) -> bool:
    """Whether the bridge falls through `level` to a stroke that then gains load, but stays under it.

    The bridge shows a specimen that softens gradually. One that still gains load has lost the rest at once.
    """
    first_load, last_load = bridge.load
    if not last_load < level < first_load:
        return False
    d, p = record.displacement, record.load
    is_new = d > (1 + OVERSHOOT) * bridge.displacement[0]
    later = p[d > bridge.end].max(initial=0)
    is_skipped = (is_new & (d < bridge.end)).any()
    return bool(is_skipped and later > last_load and p[is_new].max() < level)


def _falls_at_the_tip(record: Strokes, bridge: Curve, level: float) -> bool:
    """Whether a fall at a tip, read as an unloading, may be a crack.

    It may be, if other strokes do not end in this way, and no later stroke carries more there.
    """
    d, p = record.displacement, record.load
    start, load = bridge.displacement[0], bridge.load[0]
    turn = record.turns[int(np.searchsorted(record.turns, np.argmax(d >= start)))]
    if record.lags or not start < d[turn] < bridge.end:
        return False
    if p[turn] >= min(level, (1 - RELAXATION) * load):
        return False
    there = d[turn:] <= (1 + AT_THE_TURN) * d[turn]  # repeats turn a little short of the tip, or beyond it
    return bool(p[turn:][there].max() <= p[turn] + ROUGHNESS * load)


def _cracks_in_reloading(record: Strokes, curve: Curve, used: SideFit) -> Iterator[_Break]:
    """Look for a sudden fall on the way back to an earlier tip. The envelope skips that part of a stroke."""
    d, p = record.displacement, record.load
    drops = np.flatnonzero((p[1:] < (1 - ROUGHNESS) * p[:-1]) & (p[:-1] > 0) & (d[1:] > 0))
    drops_before = np.searchsorted(drops, record.turns).tolist()
    places = []
    for stroke, (start, end) in enumerate(pairwise(record.turns)):
        if d[end] <= d[start] or drops_before[stroke] == drops_before[stroke + 1]:
            continue
        reach = max(float(d[: start + 1].max()), 0.0)
        tip_load = curve.load_at(reach) or 0.0
        is_intact = tip_load > FAILURE * p[: start + 1].max() and tip_load >= WELL_LOADED * used.cut.peak
        reloading = Curve(np.maximum.accumulate(d[start : end + 1]), p[start : end + 1])
        if is_intact and _cracks(reloading, reach, tip_load):
            places.append(reach)
    if len(places) >= HABIT:  # the specimen or the rig sticks and slips
        return
    text = Text("The load drops suddenly on the way back to an earlier tip, as at a crack.")
    for place in places:
        yield place, "weak-cycle", text, Text("Take that fall as the failure")


def _cracks(stroke: Curve, reach: float, tip_load: float) -> bool:
    """Whether the load drops suddenly before `reach`, rises again, and arrives under 0.8 of the tip's load.

    A stroke whose gauge lags also ends with a fall, but its load does not rise again.
    """
    d, p = stroke.displacement, stroke.load
    rejoined = (1 + OVERSHOOT) * reach
    count = int(np.searchsorted(d, rejoined))
    if count < 4:  # no threshold: two readings before the drop, and two after it
        return False
    # The drop is measured from where the reloading was heading, since a coarse log hides some of it.
    gains = np.diff(p[:count])
    expected = p[1 : count - 2] + np.maximum(gains[:-2], 0)
    following = p[2 : count - 1]
    drops = (following < (1 - RELAXATION) * expected) & (gains[1:-1] < -ROUGHNESS * expected)
    drops &= (expected > _CARRYING * tip_load) & (d[2 : count - 1] > 0) & (gains[2:] > -ROUGHNESS * expected)
    # Beyond the tip, the envelope itself follows a stroke that has come back to 0.8 of the tip's load.
    drops &= (d[1 : count - 2] < reach) | (expected < FAILURE * tip_load)
    for after in (np.flatnonzero(drops) + 2).tolist():
        at_the_tip = max(after + 1, int(np.searchsorted(d, reach)))
        goes_on = d[-1] > d[after]
        if goes_on and p[after : at_the_tip + 1].max() < FAILURE * tip_load:
            return True
    return False
