"""Finds a gauge that was logged some rows later or earlier than the load."""

from dataclasses import dataclass

import numpy as np

from shiguchi.checks.history import History
from shiguchi.checks.signals import FEWEST_FOR_NOISE, blur
from shiguchi.curves.corrections import Readings
from shiguchi.curves.polyline import Array
from shiguchi.curves.strokes import Strokes
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text

_STRONG = 0.2  # of the peak: weaker cycles may be all friction
_ALREADY_OFF = 0.02  # of a stroke's greatest load: timber relaxes this much while the jack slows down
_WELL_OFF = 0.5  # of the same: relaxation and cracks leave more load than this
_STILL_RISING = 0.01  # of the same, after the turn: noise can add this much, but unloading cannot
_AT_SPEED = 0.25  # of the jack's speed just before: creep in a hold is slower
_FEWEST_LATE = 3  # strokes: fewer may each have ended in a break
_MOST = 0.5  # of the strong strokes: a lag shows in all of them, but noise hides some
_SAME_RATE = 1.5  # times: the load's rate changes more than this where friction lets go


@dataclass(frozen=True)
class _Turn:
    """How the load and the gauge turn at the tip of one stroke."""

    rows_late: int
    """How many rows after the load the gauge turns. It is 0 if the difference is not clear."""
    load_left: float
    """The share of the stroke's greatest load that is carried as the gauge turns."""
    most_rows: int
    """The greatest lag that this turn allows."""


def lag_doubts(history: History) -> list[Doubt]:
    """Doubt the timing if the channels turn at different rows in most cycles, or start at different rows."""
    turns = _strong_turns(history)
    late = [turn for turn in turns if turn.rows_late > 0]
    early = [turn for turn in turns if turn.rows_late < 0]
    apart = max(late, early, key=len)
    if len(apart) >= max(_FEWEST_LATE, _MOST * len(turns)):
        rows = int(np.median([turn.rows_late for turn in apart]))
        text = Text(
            "In many cycles, the gauge and the load turn at different rows. One may have been logged late."
        )
        is_plain = rows > 0 and np.median([turn.load_left for turn in apart]) < _WELL_OFF
        return [Doubt("gauge-lags", text, (_shifted(history.readings, rows),), sure=bool(is_plain))]
    rows = _rows_late_at_the_start(history)
    allowing = [turn for turn in turns if turn.most_rows >= rows]
    if rows and len(allowing) >= _MOST * len(turns):
        text = Text(
            "The load rises for {count} rows before the gauge starts. The gauge may have been logged late.",
            count=rows,
        )
        return [Doubt("gauge-lags", text, (_shifted(history.readings, rows),))]
    return []


def _shifted(readings: Readings, rows: int) -> Alternative:
    label = Text("Shift the gauge by {count} rows, to match the load", count=abs(rows))
    return Alternative("shift-gauge", label, {"lag_rows": readings.lag_rows + rows})


def _strong_turns(history: History) -> list[_Turn]:
    """Return the turns of the strong strokes up to the peak. After the peak, the load falls by itself."""
    record = history.strokes
    d, p = record.displacement, record.load
    top = int(np.abs(p).argmax())
    found = []
    for start, turn, end in zip(record.turns, record.turns[1:], record.turns[2:], strict=False):
        if start > top:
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
    crest = int(p.argmax())
    tip = turn - start
    most_rows = int(rows[tip] - rows[crest])
    if crest > tip:
        is_clear = p[tip] < (1 - _STILL_RISING) * p[crest]
        return _Turn(most_rows if is_clear else 0, 1.0, most_rows)
    # The gauge has arrived once it slows down. It may then creep on during a hold.
    pace = (d[crest] - d[max(crest - max(tip - crest, 1), 0)]) / max(min(tip - crest, crest), 1)
    arrival = crest
    if tip > crest:
        moving = np.flatnonzero(np.diff(d[crest : tip + 1]) > _AT_SPEED * pace)
        arrival = crest + 1 + int(moving[-1]) if len(moving) else crest
    at_speed = d[arrival] - d[crest] > _AT_SPEED * pace * (arrival - crest)
    is_clear = at_speed and p[arrival] < (1 - _ALREADY_OFF) * p[crest]
    rows_late = int(rows[arrival] - rows[crest]) if is_clear else 0
    return _Turn(rows_late, float(p[tip] / p[crest]), most_rows)


def _rows_late_at_the_start(history: History) -> int:
    """Return for how many rows the load rises before the gauge starts, if friction does not explain it.

    After a lag, the gauge starts at full speed and the load goes on at the rate that it had.
    """
    d, p = history.readings.displacement, history.readings.load
    if len(p) < FEWEST_FOR_NOISE:
        return 0
    first_stroke = slice(history.strokes.rows[history.strokes.turns[min(1, len(history.strokes.turns) - 1)]])
    d, p = np.abs(d[first_stroke] - d[0]), np.abs(p[first_stroke] - p[0])
    if len(p) < _FEWEST_LATE:
        return 0
    load_starts = _start_of(p, blur(history.readings.load, jitters=2))
    gauge_starts = _start_of(d, blur(history.readings.displacement, jitters=2))
    rows = gauge_starts - load_starts
    if rows <= 0 or gauge_starts + rows >= len(p):
        return 0
    gained_before = p[gauge_starts] - p[load_starts]
    gained_after = p[gauge_starts + rows] - p[gauge_starts]
    if not gained_before / _SAME_RATE < gained_after < gained_before * _SAME_RATE:
        return 0
    moved_first = d[gauge_starts + rows] - d[gauge_starts]
    moved_at_all = d[gauge_starts]
    return rows if moved_at_all < _AT_SPEED * moved_first else 0


def _start_of(values: Array, noise: float) -> int:
    """Return the last row at rest, by following the first clear rise back to zero."""
    first = int(np.argmax(values > noise))
    if first == 0:
        return 0
    second = int(np.argmax(values > 2 * values[first]))  # no threshold: far enough on to give a slope
    if second <= first:
        return first - 1
    slope = (values[second] - values[first]) / (second - first)
    return max(0, round(first - values[first] / slope))
