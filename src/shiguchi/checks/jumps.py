"""Finds a gauge whose reading jumps while the load goes on as before: it was knocked, or zeroed again.

The displacement also jumps where rows are missing. Then the load changes with it, and the later cycles stay
where they were.
"""

from itertools import pairwise

import numpy as np

from shiguchi.checks.history import History
from shiguchi.checks.rows import reading_after_jump, rows_before
from shiguchi.checks.signals import (
    CLEARLY,
    LEAP,
    MOST_TRIED,
    NEIGHBOURS,
    NOTABLE,
    blur,
    greatest_step_beside,
    steps_beside,
    usual_step,
)
from shiguchi.curves.polyline import Array
from shiguchi.curves.sampling import rows_until_failure
from shiguchi.curves.strokes import Strokes
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text, row_ranges

_LOADED = 0.2  # of the peak: at a lower load, the gauge is often near zero by itself
_UNLOADED = 0.02  # of the peak: the load drifts this much before a test starts
_UNCHANGED = 0.1  # of the peak: a specimen that really moved far would change its load by more
_SKIPPED = 1.5  # steps: a logger that is triggered by the gauge may miss one
_STEADY = 4  # steps in one direction: jitter seldom gives so many on both sides of a step
_SOFTEST = 0.5  # of the peak over the travel: a real slip changes the load at least this steeply


def jump_doubts(history: History) -> list[Doubt]:
    """Doubt the lasting jumps of the gauge before the failure. One answer removes them all."""
    record, readings = history.strokes, history.readings
    jumps = _jumps(history)
    found = [reading_after_jump(readings, record.rows[i], record.rows[i + 1]) for i in jumps]
    after = sorted({*found, *_jump_before_loading(history)})
    if not after:
        return []
    numbers = (readings.rows[after] + readings.lag_rows).tolist()
    rows = row_ranges(numbers)
    alternatives = [Alternative("remove-jump", Text("Remove the jump"), {"jump_rows": numbers})]
    if any(_is_zeroed_under_load(record, i) for i in jumps):
        text = Text("The gauge goes back to zero under load at row {rows}, as if zeroed again.", rows=rows)
        return [Doubt("gauge-jump", text, tuple(alternatives), sure=True)]
    # Near the end of the file, what follows a jump may be left from an older test.
    if after[0] > len(readings.load) - after[0]:
        alternatives.append(rows_before(readings, after[0]))
    text = Text("The gauge jumps at row {rows} while the load stays the same.", rows=rows)
    return [Doubt("gauge-jump", text, tuple(alternatives))]


def _jump_before_loading(history: History) -> list[int]:
    """Return the reading after a lasting jump backwards, made before the load starts.

    No steps of the jack come before it. A jump forwards is slack, which has a check of its own.
    """
    d, p = history.readings.displacement, history.readings.load
    loaded = _first_loaded(history)
    if loaded < 2 or loaded + NEIGHBOURS >= len(d):  # no threshold: `jump_rows` needs two rows before it
        return []
    forwards = np.sign(p[loaded] - p[0]) * d[: loaded + NEIGHBOURS + 1]
    steps = np.diff(forwards)
    i = 1 + int(steps[1:loaded].argmin())
    size = -steps[i]
    is_lasting = forwards[loaded] < forwards[0] - size / 2  # no threshold: nearer to all of it than to none
    follows_the_load = forwards[-1] > forwards[loaded]
    if is_lasting and follows_the_load and size > np.abs(steps[loaded:]).max() and size > blur(d, jitters=2):
        return [i + 1]
    return []


def _first_loaded(history: History) -> int:
    """Return the first reading whose load has clearly left its start, or 0 if none has."""
    record, p = history.strokes, history.readings.load
    changes = np.abs(record.load - p[0])
    least = _UNLOADED * changes.max()
    # The record without its noise tells how far to search, so that jitter does not count as a load.
    latest = record.rows[np.argmax(changes > least)]
    unloaded = np.flatnonzero(np.abs(p[: latest + 1] - p[0]) <= least)
    return min(int(unloaded[-1]) + 1, int(latest))


def _jumps(history: History) -> list[int]:
    """Return the point before each jump."""
    record = history.strokes
    d = record.displacement
    alive = rows_until_failure(record.load)
    steps = np.abs(np.diff(d[:alive]))
    reach = np.maximum.accumulate(np.abs(d[:alive]))[:-1]
    least = NOTABLE * np.maximum(reach, NOTABLE * reach.max(initial=0))
    large = np.flatnonzero(steps > least)
    large = large[(large >= 2) & (large < len(d) - 3)]  # no threshold: it needs steps on both sides
    # In a coarse log many steps are large. Only those that are unlike their neighbours are tried.
    before, step, after, next_after = (d[large + k + 1] - d[large + k] for k in (-1, 0, 1, 2))
    is_longer = np.abs(step) > (1 + _SKIPPED) * np.abs([before, after, next_after]).max(axis=0)
    is_opposite = (step * before < 0) & (step * after < 0)
    odd = large[is_longer | is_opposite]
    tried = odd[np.argsort(-steps[odd])[:MOST_TRIED]]
    return [i for i in sorted(tried.tolist()) if _is_a_jump(history, i)]


def _is_a_jump(history: History, i: int) -> bool:
    """Whether the step after point `i` is not one that the jack makes."""
    record = history.strokes
    d = record.displacement
    step = d[i + 1] - d[i]
    before, after = steps_beside(d, i, i + 1)
    is_sudden = abs(step) > CLEARLY * max(before[0], after.max())
    is_zeroed = is_sudden and _is_zeroed_under_load(record, i)
    if not (is_zeroed or _is_out_of_step(history, i)) or not _load_goes_on(history, i):
        return False
    shifts = _shifts_of_the_cycles(record, i) / step
    if shifts.size and (shifts < 0.5).all():  # no threshold: nearer to none of the jump than to all of it
        return False
    if is_zeroed or _is_backwards(d, i):
        return True
    if shifts.size and (np.abs(shifts - 1) < 0.5).all():  # no threshold: the same
        return True
    # With no other sign, a jump forwards must be far larger than the jack's uneven steps.
    steps = np.concatenate([before, after])
    return bool(abs(step) > steps.max() + CLEARLY * np.ptp(steps))


def _is_backwards(d: Array, i: int) -> bool:
    """Whether the step after point `i` goes against a steady movement on both sides of it."""
    step = d[i + 1] - d[i]
    before = np.diff(d[max(i - _STEADY, 0) : i + 1])
    after = np.diff(d[i + 1 : i + 2 + _STEADY])
    return bool((step * before < 0).all() and (step * after < 0).all())


def _is_out_of_step(history: History, i: int) -> bool:
    """Whether a step differs from those beside it by more than noise or a skipped row can explain."""
    if i < NEIGHBOURS:
        return False
    record = history.strokes
    d = record.displacement
    steps = np.concatenate(steps_beside(d, i, i + 1))
    # The jack moves on during rows that were left out, as those with an empty cell are.
    points = record.rows[[i, i + 1]]
    left_out = np.ptp(history.readings.rows_at(points)) - np.ptp(points)
    size = abs(d[i + 1] - d[i]) / (1 + left_out)
    excess = size + np.median(steps) if _is_backwards(d, i) else size - steps.max()
    # Smoothing hides the jitter beside a step, but keeps a step that is a rare piece of that jitter.
    logged = history.readings.displacement
    greatest = max(steps.max(), greatest_step_beside(logged, *points))
    if excess <= _SKIPPED * greatest or size <= blur(logged, jitters=2):
        return False
    # Beside a hold, the steps are far smaller than the jack's own.
    is_moving = CLEARLY * steps.min() > np.median(steps)
    return bool(is_moving or size > LEAP * usual_step(d[: i + 1]))


def _is_zeroed_under_load(record: Strokes, i: int) -> bool:
    d, p = record.displacement, record.load
    _, after = steps_beside(d, i, i + 1)
    lands_at_zero = abs(d[i + 1]) < NOTABLE * abs(d[i]) + after.max()
    comes_from_afar = (
        abs(d[i]) > CLEARLY * after.max() and abs(d[i + 1] - d[i]) > NOTABLE * np.abs(d[:i]).max()
    )
    return bool(lands_at_zero and comes_from_afar and abs(p[i]) > _LOADED * np.abs(p).max())


def _load_goes_on(history: History, i: int) -> bool:
    """Whether the load takes its usual step during the jump, and not that of a real movement."""
    d, p = history.strokes.displacement, history.strokes.load
    peak = np.abs(p).max()
    *before, change = np.diff(p[i - 2 : i + 2])
    surprise = max(change - max(before), min(before) - change)
    real_change = _SOFTEST * peak * abs(d[i + 1] - d[i]) / np.ptp(d)
    noise = blur(history.readings.load, jitters=2)
    return bool(surprise <= min(_UNCHANGED * peak, real_change + noise))


def _shifts_of_the_cycles(record: Strokes, i: int) -> Array:
    """Return how far the centres move from the last whole cycle before a jump to the first after it.

    A gauge that really jumped moves every later loop with it. The result is empty without such cycles.
    """
    turns = record.turns
    cycles = [turns[at : at + 3] for at in range(0, len(turns) - 2, 2)]  # no threshold: two strokes each
    earlier = [cycle for cycle in cycles if cycle[-1] <= i]
    later = [cycle for cycle in cycles if cycle[0] > i]
    if not (earlier and later):
        return np.empty(0)
    before, after = _centres(record, earlier[-1]), _centres(record, later[0])
    if before is None or after is None:
        return np.empty(0)
    return after - before


def _centres(record: Strokes, cycle: tuple[int, ...]) -> Array | None:
    """Return the middle of a reversed cycle's tips, and of the places where it reaches half its load.

    The first moves if the jack has its own gauge. The second moves even if the jack follows this gauge.
    """
    d, p = record.displacement, record.load
    tips = list(cycle[1:])
    if p[tips].prod() >= 0:
        return None
    level = np.abs(p[tips]).min() / 2
    places = []
    for start, end in pairwise(cycle):
        loads = np.sign(p[end]) * p[start : end + 1]
        places.append(d[start + int(np.argmax(loads >= level))])
    return np.array([d[tips].mean(), np.mean(places)])
