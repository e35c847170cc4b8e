"""Where the jack turned. The envelope and the cycles are both built on these strokes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shiguchi.curves.polyline import Array, Indices
from shiguchi.curves.sampling import rows_until_failure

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
        """Find the turns of a record that has no noise."""
        return cls(displacement, load, rows, turns(displacement, load))

    @property
    def is_digitised(self) -> bool:
        """Whether it is an envelope traced from a figure: one stroke, from one side's end to the other's."""
        d, p = self.displacement, self.load
        if len(self.turns) != 2 or d[0] * p[0] <= 0:
            return False
        return _spans_both_sides(d) and _spans_both_sides(p)

    @cached_property
    def lags(self) -> float:
        """The greatest share of the load that is gone as a stroke before the peak ends. It is 0 if rare."""
        p = self.load
        top = np.abs(p).argmax()
        turns = np.array(self.turns)
        turns = turns[: np.searchsorted(turns, top, side="right")]
        forward = np.diff(self.displacement[turns]) > 0
        crests = np.where(forward, np.maximum.reduceat(p, turns)[:-1], np.minimum.reduceat(p, turns)[:-1])
        is_loading = np.where(forward, crests, -crests) > _LOADING * abs(p[top])
        gone = 1 - p[turns[1:]][is_loading] / crests[is_loading]
        if np.count_nonzero(gone > RELAXATION) < HABIT:
            return 0.0
        return float(gone.max())

    def towards(self, side: str) -> "Strokes":
        """Return the record with that side positive."""
        if side == "+":
            return self
        return Strokes(0.0 - self.displacement, 0.0 - self.load, self.rows, self.turns)


def _spans_both_sides(values: Array) -> bool:
    return bool(-values[0] * values[-1] > _BOTH_ENDS * np.ptp(values) ** 2)


@dataclass(frozen=True)
class _Runs:
    """A record, divided wherever the gauge changes its direction, however slightly."""

    ends: Indices
    """The first point, and the last point of each run. So run `i` ends at `ends[i]`."""
    places: list[float]
    """The displacement at each of these."""
    lows: list[float]
    """The least load of each run, from run 1 on."""
    highs: list[float]

    @classmethod
    def of(cls, displacement: Array, load: Array) -> "_Runs":
        moves = np.flatnonzero(np.diff(displacement))
        forward = displacement[moves + 1] > displacement[moves]
        reversals = moves[1:][forward[1:] != forward[:-1]]
        ends = np.concatenate([[0], reversals, [len(load) - 1]])
        lows = np.minimum(np.minimum.reduceat(load, ends)[:-1], load[ends[1:]])
        highs = np.maximum(np.maximum.reduceat(load, ends)[:-1], load[ends[1:]])
        return cls(ends, displacement[ends].tolist(), lows.tolist(), highs.tolist())

    def loads(self, run: int, sign: int) -> tuple[float, float]:
        """Return the least and the greatest load of a run, counted in the direction `sign`."""
        if sign > 0:
            return self.lows[run - 1], self.highs[run - 1]
        return -self.highs[run - 1], -self.lows[run - 1]

    def first_real(self, first_load: float, band: float, idle: float) -> int | None:
        """Return the first run in which both the gauge and the load have left their start."""
        for run in range(1, len(self.places)):
            low, high = self.loads(run, 1)
            has_moved = abs(self.places[run] - self.places[0]) > band
            if has_moved and max(high - first_load, first_load - low) > idle:
                return run
        return None


def turns(displacement: Array, load: Array) -> tuple[int, ...]:
    """Return the first point and each point at which the jack turned, or stopped for good.

    The jack has turned where the gauge goes back and the load goes with it. Jitter and backward slips do not
    change the load. A gauge may spring back at a crack, and pass the same place again with the load still
    low. That turn is then cancelled. A broken specimen has no load to show a turn. So every long movement is
    a stroke if it has no load, or comes after failure.
    """
    if not np.diff(displacement).any():
        return (0,)
    runs = _Runs.of(displacement, load)
    ends, d = runs.ends, runs.places
    alive = rows_until_failure(load)
    travel = np.ptp(displacement[: max(alive, 2)])
    band = _DEAD_BAND * travel
    idle = _IDLE * np.abs(load).max()
    first = runs.first_real(load[0], band, idle)
    if first is None:
        return 0, len(load) - 1

    found = [0]  # the runs that end in a turn
    settled = 1  # so many of them can no longer be cancelled
    sign = 1 if d[first] > d[0] else -1  # the direction of the present stroke
    tip = 0  # the run that has gone farthest in it
    crest = -np.inf  # its greatest load
    for run in range(first, len(d)):
        least, most = runs.loads(run, sign)
        retreat = sign * (d[tip] - d[run])
        if retreat <= band:
            crest = max(crest, most)
            if retreat <= 0:
                tip = run
            continue
        last_turn = d[found[-1]]
        passes_last_turn = len(found) > settled and sign * (last_turn - d[run]) > 0
        if passes_last_turn:
            points = slice(ends[run - 1], ends[run] + 1)
            least = _least_before(sign * displacement[points], sign * load[points], sign * last_turn)
        is_long = min(retreat, abs(d[tip] - last_turn)) > _LONG * travel
        is_broken = ends[run] >= alive or crest <= idle
        unloads = crest - least > max(idle, _LEAST_SWING * abs(crest))
        if unloads or (is_long and is_broken):
            settled = len(found)
            found.append(tip)
        elif passes_last_turn:
            found.pop()
        else:
            continue
        tip = run
        sign = -sign
        _, crest = runs.loads(run, sign)
    return tuple(ends[[*found, tip]].tolist())


def _least_before(d: Array, p: Array, place: float) -> float:
    """Return the smallest load while the gauge goes back, until it passes `place`."""
    return float(p[d >= place].min(initial=np.interp(-place, -d, p)))


def repeats(amplitude: float, last: float, step: float) -> bool:
    """Whether an amplitude is the last one again, given the step that led to that.

    A repeat may overshoot, but by less than half the last step, so that fine steps are still steps.
    """
    return abs(amplitude - last) <= min(OVERSHOOT * last, step / 2)  # no threshold: nearer to the last
