"""Where the jack turned. The envelope and the cycles are both built on these strokes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shiguchi.curves.polyline import Array, Indices
from shiguchi.curves.sampling import life

RELAXATION = 0.12  # of the load: timber loses up to about a tenth in a hold
_DEAD_BAND = 0.002  # of the travel: above a gauge's play, and under a protocol's smallest cycle
_LEAST_SWING = 0.15  # of the load carried: more than it loses in a hold
_IDLE = 0.02  # of the greatest load: the rig's friction and the load cell's drift
OVERSHOOT = 0.10  # of the amplitude: real repeats pass the first cycle by a few per cent
AT_THE_TURN = 0.02  # of the displacement: the gauge advances this far as the jack turns
GREATEST_STEP = 2.0  # times the last amplitude: no loading protocol takes a greater step
_LONG = 0.1  # of the travel: no gauge slips or springs back so far
_BOTH_ENDS = 0.1  # of the range squared: the smaller end is then 1/8 of the larger, too big for an offset
_LOADING = 0.2  # of the greatest load: a weaker stroke may be only friction
HABIT = 3  # strokes: one or two may end with a crack


@dataclass(frozen=True, eq=False)
class Strokes:
    """A record without its noise, divided where the jack turned."""

    displacement: Array
    load: Array
    rows: Indices
    """The index of each point among the readings."""
    turns: tuple[int, ...]
    """The first point, and the last point of each stroke."""

    @classmethod
    def of(cls, displacement: Array, load: Array, rows: Indices) -> "Strokes":
        return cls(displacement, load, rows, turns(displacement, load))

    @property
    def is_digitised(self) -> bool:
        """One stroke, from the end of one side to the end of the other: an envelope traced from a figure."""
        d, p = self.displacement, self.load
        spans = all(-each[0] * each[-1] > _BOTH_ENDS * np.ptp(each) ** 2 for each in (d, p))
        return len(self.turns) == 2 and spans and bool(d[0] * p[0] > 0)

    @cached_property
    def lags(self) -> float:
        """The greatest fraction of the load that is gone as a stroke before the peak ends. 0 if rare."""
        p, turns = self.load, np.array(self.turns)
        top = np.abs(p).argmax()
        turns = turns[: np.searchsorted(turns, top, side="right")]
        forward = np.diff(self.displacement[turns]) > 0
        crests = np.where(forward, np.maximum.reduceat(p, turns)[:-1], np.minimum.reduceat(p, turns)[:-1])
        loading = np.where(forward, crests, -crests) > _LOADING * abs(p[top])
        off = 1 - p[turns[1:]][loading] / crests[loading]
        return float(off.max()) if np.count_nonzero(off > RELAXATION) >= HABIT else 0.0

    def towards(self, side: str) -> "Strokes":
        """With that side positive."""
        if side == "+":
            return self
        return Strokes(0.0 - self.displacement, 0.0 - self.load, self.rows, self.turns)


def turns(displacement: Array, load: Array) -> tuple[int, ...]:
    """The jack has turned where the gauge goes back and the load goes with it.

    Jitter and backward slips do not change the load. A gauge may spring back at a crack, and pass the same
    place again with the load still low. That turn is then cancelled. A broken specimen has no load to show
    a turn. So every long movement is a stroke if it has no load, or comes after failure.
    """
    moves = np.flatnonzero(np.diff(displacement))
    if not moves.size:
        return (0,)
    forward = displacement[moves + 1] > displacement[moves]
    ends = np.concatenate([[0], moves[1:][forward[1:] != forward[:-1]], [len(load) - 1]])
    alive = life(load)
    travel = np.ptp(displacement[: max(alive, 2)])
    band, idle = _DEAD_BAND * travel, _IDLE * np.abs(load).max()
    low, high = (f(f.reduceat(load, ends)[:-1], load[ends[1:]]).tolist() for f in (np.minimum, np.maximum))
    d = displacement[ends].tolist()

    found, tip, sign, crest, settled = [0], 0, 0, 0.0, 1
    for i in range(1, len(d)):
        if not sign:
            if abs(d[i] - d[0]) <= band or max(high[i - 1] - load[0], load[0] - low[i - 1]) <= idle:
                continue
            sign, crest = 1 if d[i] > d[0] else -1, -np.inf
        least, most = (low[i - 1], high[i - 1]) if sign > 0 else (-high[i - 1], -low[i - 1])
        if (retreat := sign * (d[tip] - d[i])) <= band:
            tip, crest = i if retreat <= 0 else tip, max(crest, most)
        else:
            passed = len(found) > settled and sign * (d[found[-1]] - d[i]) > 0
            if passed:
                run = slice(ends[i - 1], ends[i] + 1)
                least = _least_before(sign * displacement[run], sign * load[run], sign * d[found[-1]])
            long = min(retreat, abs(d[tip] - d[found[-1]])) > _LONG * travel
            if (long and (ends[i] >= alive or crest <= idle)) or crest - least > max(
                idle, _LEAST_SWING * abs(crest)
            ):
                settled = len(found)
                found.append(tip)
            elif passed:
                found.pop()
            else:
                continue
            tip, sign, crest = i, -sign, -low[i - 1] if sign > 0 else high[i - 1]
    return tuple(ends[[*found, tip] if sign else [0, -1]].tolist())


def _least_before(d: Array, p: Array, place: float) -> float:
    """The smallest load while the gauge goes back, until it passes `place`."""
    return float(p[d >= place].min(initial=np.interp(-place, -d, p)))


def repeats(amplitude: float, last: float, step: float) -> bool:
    """Whether an amplitude is the last one again, given the step that led to that.

    A repeat may overshoot, but by less than half the last step, so that fine steps are still steps.
    """
    return abs(amplitude - last) <= min(OVERSHOOT * last, step / 2)  # no threshold: nearer to the last
