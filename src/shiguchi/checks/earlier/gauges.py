"""A displacement gauge that jumps or lags, and the keys that correct it."""

from collections.abc import Iterator

import numpy as np

from shiguchi.checks.earlier.signals import CLEARLY, LEAP, MOST_TRIED, NEIGHBOURS, NOTABLE
from shiguchi.curves.corrections import Readings
from shiguchi.curves.polyline import Array
from shiguchi.curves.sampling import life
from shiguchi.curves.strokes import Strokes
from shiguchi.results.questions import Answer, Finding
from shiguchi.text import Text, row_ranges

_LOADED = 0.2  # of the peak: at a lower load, the logger may have paused while the jack moved
_UNCHANGED = 0.1  # of the peak: a specimen that really moved so far would change its load by more
_STRONG = 0.5  # of the peak: weaker cycles may be all friction
_WELL_OFF = 0.5  # of a stroke's greatest load: relaxation and cracks leave more load than this
_STILL_RISING = 0.01  # of the same, after the turn: noise can add this much, but unloading cannot
_FEWEST_LATE = 3  # strokes: fewer may each have ended in a break
_MOST = 0.5  # of the strong strokes: a lag shows in all of them, but noise hides some


def is_leap(d: Array, i: int) -> bool:
    """Whether the step after point `i` is far larger than those just before it, and than the usual step."""
    if i < NEIGHBOURS:
        return False
    steps = np.abs(np.diff(d[: i + 2]))
    leap, before = steps[-1], steps[:-1]
    # Weighted by distance, so that the rows of a hold do not count.
    usual = (before @ before) / (before.sum() or 1)
    return bool(leap > LEAP * max(before[-NEIGHBOURS:].max(), usual))


def leap_between(readings: Readings, first: int, last: int) -> int:
    """The reading after a jump. A long record is thinned, so all its readings are searched here."""
    steps = (np.abs(np.diff(each[first : last + 1])) for each in (readings.displacement, readings.load))
    return first + 1 + int(np.argmax(sum(each / (each.sum() or 1) for each in steps)))


def rows_before(readings: Readings, at: int) -> Answer:
    first, last = readings.rows[[0, at - 1]].tolist()
    return Answer(Text("Use only the rows up to {row}", row=last), {"rows": [first, last]})


def jumps(record: Strokes, readings: Readings, earlier: list[Finding]) -> Iterator[Finding]:
    """Finds lasting jumps of the gauge with no change in load, unless an `earlier` finding explains them."""
    d, p = record.displacement, record.load
    alive = life(p)
    steps, size = np.abs(np.diff(d)), np.abs(p).max()
    reach = np.maximum.accumulate(np.abs(d[:alive]))[:-1]
    moved, lost = steps[: alive - 1], -np.diff(p[:alive]) * np.sign(p[: alive - 1])
    least = NOTABLE * np.maximum(reach, NOTABLE * reach.max(initial=0))
    large = np.flatnonzero((moved > least) & (lost < _UNCHANGED * size))
    found, zeroed = [], False
    for i in sorted(large[np.argsort(-moved[large])[:MOST_TRIED]].tolist()):
        pace = steps[i + 1 : i + 1 + NEIGHBOURS].max(initial=0)
        loaded, to_zero = abs(p[i]) > _LOADED * size, abs(d[i + 1]) < NOTABLE * abs(d[i]) + pace
        leaps = (
            (loaded or to_zero) and -lost[i] < _UNCHANGED * size and moved[i] > LEAP * pace and is_leap(d, i)
        )
        if pace and (leaps or (loaded and to_zero and moved[i] > CLEARLY * max(pace, moved[i - 1]))):
            at = leap_between(readings, record.rows[i], record.rows[i + 1])
            if all(rows_before(readings, at) not in each.answers for each in earlier):
                found.append(at)
                zeroed |= bool(to_zero and loaded)
    if not found:
        return
    numbers = (readings.rows[found] + readings.lag_rows).tolist()
    rows = row_ranges(numbers)
    text = (
        Text("The gauge goes back to zero under load at row {rows}, as if zeroed again.", rows=rows)
        if zeroed
        else Text("The gauge jumps at row {rows} while the load stays the same.", rows=rows)
    )
    answers = Answer(Text("Remove the jump"), {"jump_rows": numbers}), rows_before(readings, found[0])
    # Near the end of the file, what follows a jump may be left from an older test.
    may_be_stale = not zeroed and found[0] > len(readings.load) - found[0]
    yield Finding("gauge-jump", text, zeroed, answers[: 1 + may_be_stale], sure=zeroed)


def lag(record: Strokes, readings: Readings) -> Iterator[Finding]:
    """Finds a lag: in many cycles before the peak, the load turns clearly before or after the gauge."""
    d, p, top = record.displacement, record.load, np.abs(record.load).argmax()
    late = []
    for start, turn, end in zip(record.turns, record.turns[1:], record.turns[2:], strict=False):
        if start > top:
            break
        loads = p[start : end + 1] * np.sign(d[turn] - d[start])
        crest = start + int(loads.argmax())
        if loads.max() > _STRONG * abs(p[top]):
            is_off = p[turn] / p[crest] < (_WELL_OFF if crest < turn else 1 - _STILL_RISING)
            late.append(is_off * int(record.rows[turn] - record.rows[crest]))
    off = max(([each for each in late if way * each > 0] for way in (1, -1)), key=len)
    if len(off) < max(_FEWEST_LATE, _MOST * len(late)):
        return
    by = int(np.median(off))
    text = Text(
        "In many cycles, the gauge and the load turn at different rows. One may have been logged late."
    )
    label = Text("Shift the gauge by {count} rows, to match the load", count=abs(by))
    answer = Answer(label, {"lag_rows": readings.lag_rows + by})
    yield Finding("gauge-lags", text, answers=(answer,), sure=by > 0)  # a few rows early is common
