"""Finds a gauge that was logged some rows later or earlier than the load.

Timber also loses load while the jack slows down. But only a lag takes the same number of rows at every tip.
"""

from dataclasses import dataclass

import numpy as np

from shiguchi.checks.history import History
from shiguchi.checks.signals import CLEARLY, FEWEST_FOR_NOISE, blur
from shiguchi.curves.corrections import Readings
from shiguchi.curves.polyline import Array
from shiguchi.curves.strokes import Strokes
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text

_STRONG = 0.2  # of the peak: weaker cycles may be all friction
_OFF = 0.01  # of a stroke's greatest load: noise can make this much difference at a tip
_WELL_OFF = 0.5  # of the same: relaxation and cracks leave more load than this
_AT_SPEED = 0.25  # of the jack's speed just before: creep in a hold is slower
_FEWEST_LATE = 3  # strokes: fewer may each have ended in a break
_MOST = 0.5  # of the strong strokes: a lag shows in all of them, but noise hides some
_EXCEPTIONS = 0.2  # of the strong strokes: a crack or a hold may change how these end
_SCATTER = 0.3  # of the lag: noise moves the row of a crest or a tip this far
_SAME_RATE = 1.5  # times: a channel's rate changes more than this where friction lets go


@dataclass(frozen=True)
class _Turn:
    """How the load and the gauge turn at the tip of one stroke."""

    rows_late: int
    """How many rows after the load the gauge arrives. It is 0 if the difference is not clear."""
    load_left: float
    """The share of the stroke's greatest load that is carried as the gauge turns."""
    most_rows: int
    """How many rows after the load's crest the gauge goes back. No lag can be greater."""

    def allows(self, rows: int) -> bool:
        """Whether this turn could look as it does, if the gauge were so many rows late."""
        scatter = round(_SCATTER * abs(rows))
        if self.rows_late:
            return abs(self.rows_late - rows) <= scatter
        return self.most_rows >= rows - scatter


def lag_doubts(history: History) -> list[Doubt]:
    """Doubt the timing if the channels turn at different rows in most cycles, or start at different rows."""
    turns = _strong_turns(history.strokes)
    doubt = _doubt_at_the_turns(turns, history.readings)
    if doubt is None:
        doubt = _doubt_at_the_start(turns, history)
    return [doubt] if doubt else []


def _doubt_at_the_turns(turns: list[_Turn], readings: Readings) -> Doubt | None:
    late = [turn for turn in turns if turn.rows_late > 0]
    early = [turn for turn in turns if turn.rows_late < 0]
    apart = max(late, early, key=len)
    if len(apart) < max(_FEWEST_LATE, _MOST * len(turns)):
        return None
    rows = int(np.median([turn.rows_late for turn in apart]))
    is_plain = bool(np.median([turn.load_left for turn in apart]) < _WELL_OFF)
    if not (is_plain or _all_allow(turns, rows)):
        return None
    text = Text(
        "In many cycles, the gauge and the load turn at different rows. One may have been logged late."
    )
    return Doubt("gauge-lags", text, (_shifted(readings, rows),), sure=is_plain)


def _doubt_at_the_start(turns: list[_Turn], history: History) -> Doubt | None:
    in_step = [turn for turn in turns if turn.most_rows <= 0]
    if len(in_step) > _EXCEPTIONS * len(turns):  # the cycles allow no lag at all
        return None
    rows = _rows_late_at_the_start(history)
    if not (rows and _all_allow(turns, rows)):
        return None
    text = Text(
        "The load rises for {count} rows before the gauge starts. The gauge may have been logged late.",
        count=rows,
    )
    return Doubt("gauge-lags", text, (_shifted(history.readings, rows),))


def _all_allow(turns: list[_Turn], rows: int) -> bool:
    """Whether nearly all turns allow this lag.

    If most show exactly this lag, the others may be later. The load may also relax at their tips.
    """
    exceptions = [turn for turn in turns if not turn.allows(rows)]
    exact = [turn for turn in turns if turn.rows_late == rows]
    if rows > 0 and len(exact) > _MOST * len(turns):
        exceptions = [turn for turn in exceptions if turn.rows_late < rows]
    return len(exceptions) <= _EXCEPTIONS * len(turns)


def _shifted(readings: Readings, rows: int) -> Alternative:
    label = Text("Shift the gauge by {count} rows, to match the load", count=abs(rows))
    return Alternative("shift-gauge", label, {"lag_rows": readings.lag_rows + rows})


def _strong_turns(record: Strokes) -> list[_Turn]:
    """Return the turns of the strong strokes before the peak. From there on, the load falls by itself."""
    d, p = record.displacement, record.load
    top = int(np.abs(p).argmax())
    found = []
    for start, turn, end in zip(record.turns, record.turns[1:], record.turns[2:], strict=False):
        if turn > top:
            break
        direction = np.sign(d[turn] - d[start])
        if (direction * p[start : end + 1]).max() > _STRONG * abs(p[top]):
            found.append(_compared(record, start, turn, end))
    return found


def _compared(record: Strokes, start: int, turn: int, end: int) -> _Turn:
    """Compare the row of a stroke's greatest load with the row at which the gauge arrives at its tip."""
    direction = np.sign(record.displacement[turn] - record.displacement[start])
    d = direction * record.displacement[start : end + 1]
    p = direction * record.load[start : end + 1]
    rows = record.rows[start : end + 1]
    tip = turn - start
    crest = _crest(p, tip)
    most_rows = int(rows[tip] - rows[crest])
    load_left = float(p[tip] / p[crest]) if crest < tip else 1.0
    arrival = tip if load_left < _WELL_OFF else _arrival(d, crest, tip)
    is_clear = p[arrival] < (1 - _OFF) * p[crest]
    rows_late = int(rows[arrival] - rows[crest]) if is_clear else 0
    return _Turn(rows_late, load_left, most_rows)


def _crest(p: Array, tip: int) -> int:
    """Return the point of a cycle's greatest load.

    With a late gauge, the next cycle's load is rising before the gauge has come back. That load is left out.
    """
    crests = np.maximum.accumulate(p)
    was_loaded = crests > max(p[0], 0) + _STRONG * crests[-1]
    is_unloaded = was_loaded & (p < _WELL_OFF * crests)
    unloaded = np.flatnonzero(is_unloaded[tip:])
    end = tip + int(unloaded[0]) if unloaded.size else len(p)
    return int(p[:end].argmax())


def _arrival(d: Array, crest: int, tip: int) -> int:
    """Return the point at which the gauge slows down after the load's crest. It may then creep in a hold."""
    if tip <= crest:
        return tip
    before = max(crest - (tip - crest), 0)
    least_step = _AT_SPEED * (d[crest] - d[before]) / max(crest - before, 1)
    moving = np.flatnonzero(np.diff(d[crest : tip + 1]) > least_step)
    steps = int(moving[-1]) + 1 if len(moving) else 0
    if d[crest + steps] - d[crest] <= least_step * steps:  # one jittery reading, and no real advance
        return crest
    return crest + steps


def _rows_late_at_the_start(history: History) -> int:
    """Return for how many rows the load rises before the gauge starts, if friction does not explain it.

    After a lag, the gauge starts at full speed and the load goes on at the rate that it had.
    """
    readings, strokes = history.readings, history.strokes
    if len(readings.load) < FEWEST_FOR_NOISE or len(strokes.turns) < 2:
        return 0
    first_stroke = slice(strokes.rows[strokes.turns[1]] + 1)
    d = np.abs(readings.displacement[first_stroke] - readings.displacement[0])
    p = np.abs(readings.load[first_stroke] - readings.load[0])
    load_noise = blur(readings.load, jitters=2)
    load_starts = _start_of(p, load_noise)
    gauge_starts = _start_of(d, blur(readings.displacement, jitters=2))
    rows = gauge_starts - load_starts
    if rows <= 0 or gauge_starts + rows >= len(p):
        return 0
    if p[gauge_starts] - p[load_starts] <= load_noise:
        return 0
    if not _keeps_its_rate(p, gauge_starts, rows, load_noise):
        return 0
    first_move = d[gauge_starts + rows] - d[gauge_starts]
    usual_move = rows * d[-1] / (len(d) - 1 - gauge_starts)
    was_at_rest = d[gauge_starts] < _AT_SPEED * first_move
    starts_at_full_speed = _SAME_RATE * first_move > usual_move
    return rows if was_at_rest and starts_at_full_speed else 0


def _keeps_its_rate(p: Array, at: int, most_rows: int, noise: float) -> bool:
    """Whether the load rises as fast after a row as before it.

    A curve that soon bends shows this over a few rows. Uneven steps hide it, except over all the rows.
    """
    rows = 1
    while rows < most_rows and p[at] - p[at - rows] <= CLEARLY * noise:
        rows += 1
    return _has_one_rate(p, at, rows) or _has_one_rate(p, at, most_rows)


def _has_one_rate(p: Array, at: int, rows: int) -> bool:
    before = p[at] - p[at - rows]
    after = p[at + rows] - p[at]
    return bool(before / _SAME_RATE < after < before * _SAME_RATE)


def _start_of(values: Array, noise: float) -> int:
    """Return the last row at rest, by following the first clear rise back to zero."""
    first = int(np.argmax(values > noise))
    if first == 0:
        return 0
    second = int(np.argmax(values > 2 * values[first]))  # no threshold: far enough on to give a slope
    if second <= first:
        return first - 1
    slope = (values[second] - values[first]) / (second - first)
    return min(max(0, round(float(first - values[first] / slope))), first - 1)
