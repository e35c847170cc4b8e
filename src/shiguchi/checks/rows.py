"""Finds rows that are out of order, or that belong to another test."""

import numpy as np

from shiguchi.checks.history import History
from shiguchi.checks.signals import CLEARLY, LEAP, MOST_TRIED, NOTABLE, greatest_step_beside, large_steps
from shiguchi.curves.corrections import Readings
from shiguchi.curves.polyline import Array
from shiguchi.curves.sampling import FAILURE, thinned
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text

_FAR_BACK = 0.5  # of the travel: real logs with a gap in mid-cycle jump back by less
_AT_START = 0.01  # of the travel: a new test is zeroed, but the end of a gap is near zero only by chance
_WILD = 0.25  # of a channel's range in one step: more than noise, or what a hold relaxes
_MANY_ZIGZAGS = 0.02  # of the rows, each way: cracks and spikes are fewer
_FEW_ZIGZAGS = 4  # a short record may have this many from cracks alone


def sorting_doubts(history: History) -> list[Doubt]:
    """Doubt a sheet that was sorted by displacement or by load."""
    if not is_sorted(history.readings):
        return []
    text = Text("The rows are out of order: they seem to have been sorted by displacement or by load.")
    return [Doubt("rows-sorted", text, effect_unknown=True, sure=True)]


def is_sorted(readings: Readings) -> bool:
    """Whether the rows are in the order of the displacement or of the load, and not of time."""
    d, p = readings.displacement, readings.load
    return is_sorted_by(d, p) or is_sorted_by(p, d)


def is_sorted_by(key: Array, other: Array) -> bool:
    """Whether one channel never turns, while the other zigzags between branches of the curve."""
    other = thinned(other)
    steps = np.diff(other)
    wild = _WILD * np.ptp(other)
    zigzags = min(np.count_nonzero(steps > wild), np.count_nonzero(steps < -wild))
    if zigzags <= max(_FEW_ZIGZAGS, _MANY_ZIGZAGS * len(other)):
        return False
    return bool((key[1:] >= key[:-1]).all() or (key[1:] <= key[:-1]).all())


def restart_doubts(history: History) -> list[Doubt]:
    """Doubt rows that seem to come from another test. Nothing shows which test is this specimen's."""
    readings, marks = history.readings, history.marks
    after = start_of_another_test(readings.displacement[marks], readings.load[marks])
    if after is None:
        return []
    at = reading_after_jump(readings, marks[after - 1], marks[after])
    text = Text("The record jumps at row {row}, as if another test follows.", row=readings.rows[at])
    return [Doubt("restart", text, (rows_before(readings, at),), effect_unknown=True, sure=True)]


def reading_after_jump(readings: Readings, first: int, last: int) -> int:
    """Find a jump among all the readings between two points of a thinned record."""
    shares = np.zeros(last - first)
    for values in (readings.displacement, readings.load):
        steps = np.abs(np.diff(values[first : last + 1]))
        if steps.any():
            shares += steps / steps.sum()
    return int(first + 1 + shares.argmax())


def rows_before(readings: Readings, at: int) -> Alternative:
    """Return the reading that ends the record just before the index `at`."""
    first, last = readings.rows[[0, at - 1]].tolist()
    return Alternative(
        "earlier-rows", Text("Use only the rows up to {row}", row=last), {"rows": [first, last]}
    )


def start_of_another_test(d: Array, p: Array) -> int | None:
    """Return the first reading of another test that follows in the same record.

    No specimen can cause the jump there. The record goes far back to its start, or to a much higher load with
    no movement, or from failure back to full strength.
    """
    travel = np.ptp(thinned(d))
    peak = np.abs(thinned(p)).max()
    gauge_jumps = _lasting_jumps(d, NOTABLE * travel)
    load_jumps = _lasting_jumps(p, _WILD * peak)
    for at in sorted(gauge_jumps | load_jumps):
        greatest_later = np.abs(p[at:]).max()
        if greatest_later < _WILD * peak:  # the jack's return after the test
            break
        gains = at in load_jumps and abs(p[at]) > abs(p[at - 1]) + _WILD * peak
        if gains and greatest_later >= FAILURE * peak and not _reloads(d, p, at):
            return at
        if at not in gauge_jumps:
            continue
        is_at_start = abs(d[at] - d[0]) < _AT_START * travel and abs(p[at] - p[0]) < NOTABLE * peak
        if is_at_start and abs(d[at] - d[at - 1]) > _FAR_BACK * travel:
            return at
        if _revives(d, p, at):
            return at
    return None


def _lasting_jumps(values: Array, least: float) -> set[int]:
    """Return the index after each jump that is far larger than the steps on both sides."""
    found = set()
    for i in large_steps(values, least)[:MOST_TRIED].tolist():
        is_inside = 0 < i < len(values) - 2
        if is_inside and abs(values[i + 1] - values[i]) > LEAP * greatest_step_beside(values, i, i + 1):
            found.add(i + 1)
    return found


def _reloads(d: Array, p: Array, at: int) -> bool:
    """Whether a reloading explains the jump: the gauge also jumps, or the load was carried here before."""
    side = np.sign(p[at])
    d, p = side * d, side * p
    step = d[at] - d[at - 1]
    usual = CLEARLY * greatest_step_beside(d, at - 1, at)
    carried = (d[:at] >= (1 - NOTABLE) * d[at - 1]) & (p[:at] >= FAILURE * p[at])
    return bool(step > usual or (step >= -usual and carried.any()))


def _revives(d: Array, p: Array, at: int) -> bool:
    """Whether the side loaded last had failed, but is strong again at a much smaller displacement."""
    sizes = np.abs(p[:at])
    last_loaded = np.flatnonzero(sizes >= _WILD * sizes.max())[-1]
    side = np.sign(p[last_loaded])
    d, p = side * d, side * p
    farthest = at - 1 - int(d[at - 1 :: -1].argmax())
    level = FAILURE * p[:farthest].max(initial=0)
    had_failed = p[farthest:at].max() < level
    strong_again = (p[at:] >= level) & (d[at:] < FAILURE * d[farthest])
    return bool(had_failed and strong_again.any())
