"""Finds signs of a fault in a sensor or a file. No check changes a reading."""

import numpy as np

from shiguchi.curves.polyline import Array, Indices
from shiguchi.curves.sampling import FAILURE, clipped, some_rows, thinned

FEWEST_FOR_NOISE = 30  # with fewer readings, jitter looks like the shape of the curve
CLEARLY = 3.0  # times its neighbours, or standard deviations: chance seldom gives so much
LEAP = 5.0  # times the steps beside it: a jack that changes its speed stays under this
NEIGHBOURS = 8  # steps on each side, enough to show the jack's speed
NOTABLE = 0.05  # of a channel's range: a smaller fault seldom moves a result by 10 %
MOST_TRIED = 50  # a record with more large steps is only logged coarsely, so only the largest are tried
_START = 200  # rows: the first cycles are small, so their bends hardly add to the jitter
_LEAST_SHIFT = 0.001  # of the travel: δy can be a hundredth of it, so this can move K by 10 %
_LEAST_PRELOAD = 0.01  # of the peak: less cannot move Py by 10 %
_DEAD = 0.1  # of the largest movement: a joint that only tilts moves its gauges more evenly
_FAR_BACK = 0.5  # of the travel: real logs with a gap in mid-cycle jump back by less
_AT_START = 0.01  # of the travel: a new test is zeroed, but the end of a gap is near zero only by chance
_WILD = 0.25  # of a channel's range in one step: more than noise, or what a hold relaxes
_MANY_ZIGZAGS = 0.02  # of the rows, each way: cracks and spikes are fewer
_FEW_ZIGZAGS = 4  # a short record may have this many from cracks alone


def blur(values: Array, jitters: float = 1, rows: int | None = None) -> float:
    """How far jitter and rounding can move one reading. A smaller change means nothing."""
    if len(values) < FEWEST_FOR_NOISE:
        return 0.0
    at = some_rows(len(values[:rows]) - 4)  # no threshold
    bends = np.diff([values[at + i] for i in range(5)], 2, axis=0)  # no threshold
    # Smooth cycles add to the second differences, and sharp tips to the fourth. Noise shows in both.
    near, far = (np.sort(np.abs(each))[len(at) // 2] for each in (bends[0], np.diff(bends, 2, axis=0)[0]))
    jitter = float(min(near / 1.65, far / 5.64))  # no threshold: their medians for normal noise
    return max(jitters * CLEARLY * jitter, 1.5 * digit(values))  # no threshold: over one digit and under two


def digit(values: Array) -> float:
    """The step of a coarsely rounded channel, which repeats each value. Otherwise 0."""
    values = thinned(values)
    steps = np.abs(np.diff(values))
    if steps.all():
        return 0.0
    gap = np.diff(np.unique(values[1:][steps == 0])).min(initial=np.inf)
    return float(gap) if gap < 1.5 * steps.min(initial=np.inf, where=steps > 0) else 0.0  # no threshold


def leaps(values: Array, least: float) -> Indices:
    """The indices after which the values step by more than `least`, the largest step first."""
    steps = np.abs(np.diff(values))
    found = np.flatnonzero(steps > least)
    return found[np.argsort(-steps[found])]


def beside(values: Array, first: int, last: int) -> tuple[Array, Array]:
    """The size of the steps before one reading and after another, the nearest first."""
    before, after = values[max(first - NEIGHBOURS, 0) : first + 1], values[last : last + NEIGHBOURS + 1]
    return np.abs(np.diff(before[::-1])), np.abs(np.diff(after))


def offsets(displacement: Array, load: Array) -> dict[str, bool]:
    """The channels that do not start at zero, and whether that is clear.

    A start on the rising curve is fine.
    """
    d, p = thinned(displacement), thinned(load)
    if _points_back_to_origin(d, p):
        return {}
    channels = (
        ("displacement", displacement, np.ptp(clipped(d)), _LEAST_SHIFT),
        ("load", load, np.abs(clipped(p)).max(), _LEAST_PRELOAD),
    )
    return {
        name: bool(abs(values[0]) > NOTABLE * size)
        for name, values, size, least in channels
        if abs(values[0]) > least * size > 0
        # In a coarse log, the cycles themselves look like jitter.
        and abs(values[0]) > min(blur(values, rows=_START), NOTABLE * size + digit(values))
    }


def _points_back_to_origin(d: Array, p: Array) -> bool:
    """Whether the first reading's secant is close to the slope after it. A short record may soften more."""
    if d[0] * p[0] <= 0:
        return False
    later = int(np.argmax(np.abs(p) >= min(2 * abs(p[0]), np.abs(p).max())))  # no threshold
    if later == 0 or d[later] == d[0]:
        return later == 0
    softening = (p[0] / d[0]) / ((p[later] - p[0]) / (d[later] - d[0]))
    return bool(1 / CLEARLY < softening < (np.inf if len(p) < FEWEST_FOR_NOISE else CLEARLY))


def seam(d: Array, p: Array) -> int | None:
    """The first reading of another test that follows in the same record.

    No specimen can cause the jump there. The record goes far back to its start, or to a much higher load with
    no movement, or from failure back to full strength.
    """
    travel, peak = np.ptp(thinned(d)), np.abs(thinned(p)).max()
    moves, gains = _lasting(d, NOTABLE * travel), _lasting(p, _WILD * peak)
    for i in sorted(moves | gains):
        if (later := np.abs(p[i + 1 :]).max()) < _WILD * peak:
            break  # the jack's return after the test
        at_start = abs(d[i + 1] - d[0]) < _AT_START * travel and abs(p[i + 1] - p[0]) < NOTABLE * peak
        restarts = at_start and abs(d[i + 1] - d[i]) > _FAR_BACK * travel
        gained = i in gains and abs(p[i + 1]) > abs(p[i]) + _WILD * peak and later >= FAILURE * peak
        if (gained and not _reloads(d, p, i + 1)) or (i in moves and (restarts or _revives(d, p, i + 1))):
            return i + 1
    return None


def _reloads(d: Array, p: Array, at: int) -> bool:
    """Whether a reloading explains the jump: the gauge also jumps, or the load was carried here before."""
    d, p = np.sign(p[at]) * d, np.sign(p[at]) * p
    step, usual = d[at] - d[at - 1], CLEARLY * np.concatenate(beside(d, at - 1, at)).max()
    carried = (d[:at] >= (1 - NOTABLE) * d[at - 1]) & (p[:at] >= FAILURE * p[at])
    return bool(step > usual or (step >= -usual and carried.any()))


def _revives(d: Array, p: Array, at: int) -> bool:
    """Whether the side loaded last had failed, but is strong again at a much smaller displacement."""
    loads = p[:at]
    side = np.sign(loads[np.abs(loads) >= _WILD * np.abs(loads).max()][-1])
    d, p = side * d, side * p
    far = at - 1 - int(d[at - 1 :: -1].argmax())
    level = FAILURE * p[:far].max(initial=0)
    return bool(p[far:at].max() < level and ((p[at:] >= level) & (d[at:] < FAILURE * d[far])).any())


def _lasting(values: Array, least: float) -> set[int]:
    """The jumps that are far larger than the steps on both sides."""
    found = leaps(values, least)[:MOST_TRIED]
    return {
        i
        for i in found[(found > 0) & (found < len(values) - 2)].tolist()
        if abs(values[i + 1] - values[i]) > LEAP * np.concatenate(beside(values, i, i + 1)).max()
    }


def is_sorted_by(key: Array, other: Array) -> bool:
    """Whether one channel never turns, while the other zigzags between branches of the curve."""
    steps = np.diff(other := thinned(other))
    zigzags = min(np.count_nonzero(way * steps > _WILD * np.ptp(other)) for way in (1, -1))
    if zigzags <= max(_FEW_ZIGZAGS, _MANY_ZIGZAGS * len(other)):
        return False
    return bool((key[1:] >= key[:-1]).all() or (key[1:] <= key[:-1]).all())


def gauges_disagree(gauges: list[Array]) -> bool:
    """Whether a gauge in a mean hardly moves, or moves opposite to the gauge that moves most."""
    moves = [clipped(thinned(gauge)) - gauge[0] for gauge in gauges]
    largest = max(moves, key=lambda move: float(move @ move))
    return any(move @ largest < _DEAD * (largest @ largest) for move in moves)
