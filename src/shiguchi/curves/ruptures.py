"""Finds ruptures that no new amplitude shows: at a tip, in a repeat, or while reloading to the last tip."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from shiguchi.curves.polyline import Curve, Indices
from shiguchi.curves.sampling import FAILURE
from shiguchi.curves.slack import bearing
from shiguchi.curves.strokes import AT_THE_TURN, GREATEST_STEP, OVERSHOOT, Strokes

BROKEN = 0.5  # of the last tip's load: clearly less than any sound repeat keeps
_WEAK = 0.6  # of the same: sound walls and screws keep this much in a repeat
_LAG = 0.2  # of the amplitude: where the gauge lags, real strokes begin to unload within this
ROUGHNESS = 0.05  # of the load: a smaller fall is friction or noise
WELL_LOADED = 0.5  # of Pmax: a fall from a lower load is only the joint settling
_SHORT = 0.05  # of a stroke: a reloading that is steep at its end may gain much in a longer gap
_GAIN = 3.0  # times its load so far: a stroke with almost no load gains little in a short gap

Verdict = Literal["broke", "doubtful", "other side"]


@dataclass(frozen=True)
class Rupture:
    """A stroke comes back to the last tip, and shows that the specimen is much weaker than it was."""

    verdict: Verdict
    """With `other side`, a last push to that side broke the specimen. This side had been stopped by then."""
    tip: int
    """The envelope's last point before the rupture."""
    place: float
    """Where the load fell in a repeat cycle, or else the tip's displacement."""
    left: float
    """The load that the specimen then carries at the tip."""


@dataclass(frozen=True)
class _Tip:
    """The envelope's last point before a stroke."""

    index: int
    displacement: float
    load: float
    level: float
    """0.8 of the greatest load up to here. A specimen that carries this again has not failed."""


@dataclass(frozen=True)
class _Reloading:
    """How one stroke comes back to the last tip. The integers are points of the record."""

    start: int
    end: int
    is_repeat: bool
    crest: int
    """Where its deepest fall begins."""
    fallen: int
    """Where that fall ends. It equals `crest` if there is none."""
    left: float
    """The greatest load after the fall, up to the tip."""
    most: float
    """The same, up to the end of the stroke."""
    bound: float
    """The greatest load that this or a later stroke could carry at the tip."""


def ruptures(record: Strokes, curve: Curve, rows: Indices) -> Iterator[Rupture]:
    """Yield the ruptures, up to the first that is not doubtful.

    `rows` are the readings of the envelope's points.
    """
    d = record.displacement
    strengths = np.maximum.accumulate(curve.load)
    first_logged = np.minimum.accumulate(rows[::-1])[::-1]
    # For each turn of the record, the envelope's last point that was logged by then.
    known = (np.searchsorted(first_logged, record.rows[list(record.turns)], side="right") - 1).tolist()
    for (start, end), (before, after) in zip(pairwise(record.turns), pairwise(known), strict=True):
        if start == 0 or d[end] <= max(d[start], 0):
            continue
        tip = _Tip(before, curve.displacement[before], curve.load[before], FAILURE * strengths[before])
        if tip.load <= max(tip.level, WELL_LOADED * curve.peak):
            continue
        is_repeat = before == after and d[end] <= (1 + OVERSHOOT) * tip.displacement
        stroke = _weak_reloading(record, curve, tip, start, end, is_repeat=is_repeat)
        if stroke is None:
            continue
        carried_later = record.load[stroke.fallen :].max(initial=0.0, where=d[stroke.fallen :] > 0)
        place = _place(record, tip, stroke)
        tip_point = int(np.searchsorted(record.rows, rows[tip.index]))
        if carried_later < tip.level and _after_a_last_push(record, tip_point, stroke):
            if carried_later < BROKEN * tip.load:
                yield Rupture("other side", tip.index, place, stroke.left)
            return
        verdict = _verdict(record, tip, stroke, carried_later)
        if verdict:
            yield Rupture(verdict, tip.index, place, stroke.left)
        if verdict == "broke":
            return


def _weak_reloading(
    record: Strokes, curve: Curve, tip: _Tip, start: int, end: int, *, is_repeat: bool
) -> _Reloading | None:
    """Describe a stroke that falls, or carries little, on its way to the tip. Return None for a sound one."""
    d, p = record.displacement, record.load
    last = end
    if not is_repeat and d[end] >= tip.displacement:
        last = start + int(np.argmax(d[start : end + 1] >= tip.displacement))
    if p[last] >= FAILURE * tip.load:
        return None
    first = start + int(np.argmax(d[start : last + 1] > 0))
    crest, fallen = _deepest_fall(record, first, last, tip.load)
    stroke = _Reloading(
        start,
        end,
        is_repeat,
        crest,
        fallen,
        left=float(p[fallen : last + 1].max(initial=0.0)),
        most=float(p[fallen : end + 1].max(initial=0.0)),
        bound=_greatest_possible(record, curve, tip, start, fallen, last),
    )
    falls_short = crest < fallen and stroke.left < FAILURE * tip.load
    if falls_short or _is_halved(tip, stroke) or _is_weak(tip, stroke):
        return stroke
    return None


def _is_halved(tip: _Tip, stroke: _Reloading) -> bool:
    return max(stroke.left, stroke.bound) < BROKEN * tip.load


def _is_weak(tip: _Tip, stroke: _Reloading) -> bool:
    return max(stroke.most, stroke.bound) < _WEAK * tip.load


def _verdict(record: Strokes, tip: _Tip, stroke: _Reloading, carried_later: float) -> Verdict | None:
    """Judge a weak reloading, by the table in docs/method.md."""
    d, p = record.displacement, record.load
    crest, end = stroke.crest, stroke.end
    is_halved = _is_halved(tip, stroke)
    is_weak = _is_weak(tip, stroke)
    is_sudden = p[crest] - p[stroke.fallen] >= (1 - FAILURE) * tip.load
    # A fall just as the jack turns may be the unloading.
    fell_on_the_way = (p[crest:end] <= FAILURE * p[crest]).any() and d[crest] < (1 - AT_THE_TURN) * d[end]
    if carried_later >= tip.level:
        cracked = fell_on_the_way and is_sudden and not record.lags
        if stroke.most < FAILURE * tip.load and (is_halved or cracked):
            return "doubtful"
        return None
    stays_down = carried_later <= stroke.left + ROUGHNESS * tip.load
    if is_halved and stroke.is_repeat:
        return "broke"
    if is_weak and crest < stroke.fallen:
        return "broke"
    if is_sudden and (fell_on_the_way or stays_down):
        return "broke"
    reaches_the_tip = d[end] >= (1 - OVERSHOOT) * tip.displacement
    if carried_later < FAILURE * tip.load and (is_halved or is_weak or reaches_the_tip):
        return "doubtful"
    return None


def _place(record: Strokes, tip: _Tip, stroke: _Reloading) -> float:
    """Return where the load fell in a repeat cycle, or else the tip's displacement."""
    if stroke.is_repeat and stroke.crest < stroke.fallen and not record.lags:
        return float(min(record.displacement[stroke.crest], tip.displacement))
    return float(tip.displacement)


def _deepest_fall(record: Strokes, first: int, last: int, tip_load: float) -> tuple[int, int]:
    """Return the start and end of the deepest fall by a fifth, or `first` twice if there is none."""
    d, p = record.displacement, record.load
    loads = p[first : last + 1]
    following = p.take(np.arange(first, last + 1) + 1, mode="clip")  # one low reading is not a fall
    crests = np.maximum.accumulate(loads)
    depths = np.where(loads <= FAILURE * crests, crests - np.maximum(loads, following), 0.0)
    if depths.max() <= ROUGHNESS * tip_load:
        return first, first
    fallen = first + int(depths.argmax())
    crest = first + int(p[first:fallen].argmax())
    # Where the gauge lags, every sound stroke ends with a fall. A rupture begins sooner, or goes far deeper.
    begins_late = d[crest] > (1 - _LAG) * d[last]
    is_as_deep_as_usual = max(p[fallen], 0) >= BROKEN * (1 - record.lags) * p[crest]
    if record.lags and begins_late and is_as_deep_as_usual:
        return first, first
    return crest, fallen


def _greatest_possible(record: Strokes, curve: Curve, tip: _Tip, start: int, fallen: int, last: int) -> float:
    """Return the greatest load that this or a later stroke could carry at the tip.

    It is infinite if the stroke stops too far away.
    """
    d = record.displacement
    gap = max(tip.displacement - d[last], 0)
    if gap > _SHORT * (d[last] - d[start]):
        return np.inf
    _, steepest = bearing(curve)
    if steepest is None:
        return np.inf
    carried = float(record.load[fallen:].max(initial=0.0, where=d[fallen:] <= tip.displacement))
    return min(carried + float(gap) * steepest.slope, _GAIN * carried)


def _after_a_last_push(record: Strokes, tip_point: int, stroke: _Reloading) -> bool:
    """Whether the other side was pushed to failure since this side's tip, outside the protocol."""
    d, p = record.displacement[: stroke.end], record.load[: stroke.end]
    amplitude = np.abs(d[: tip_point + 1]).max()
    next_step = 1 if stroke.is_repeat else GREATEST_STEP
    farthest = int(d.argmin())
    was_pushed = -d[farthest] > (1 + OVERSHOOT) * next_step * amplitude
    return bool(was_pushed and p[farthest] > FAILURE * p.min())
