"""The envelope of one side: the first loading curve, continued through each new amplitude.

If a later cycle carries the load again, the dip before it is not a failure. Within one stroke, the envelope
follows the record. docs/method.md has the details. Neither the units nor the logging rate matter.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shiguchi.curves.bridging import (
    Piece,
    carried_between,
    joined,
    rejoining_point,
    single_point,
    without_holds,
    without_remaining_load,
    without_unloading,
)
from shiguchi.curves.polyline import Array, Curve, without_repeats
from shiguchi.curves.ruptures import Rupture, ruptures
from shiguchi.curves.sampling import FAILURE, rows_until_failure
from shiguchi.curves.strokes import AT_THE_TURN, GREATEST_STEP, Strokes, repeats

SIGNS = {"+": 1.0, "-": -1.0}

_LEAST_LOAD = 0.05  # of the greatest load: less is the rig's friction
_LEAST_REACH = 0.02  # of the travel: less is an unloading that passes zero
_DEAD = 0.3  # of the greatest load: a stroke that carries less only moves a broken specimen
_FARTHER = 0.1  # of the reach: the sides of a symmetric protocol differ by less
_SEATING = 0.05  # of the displacement at the crest: a shorter stroke only closes the gaps
_NO_STEP = 0.02  # of the peak: a reloading that arrives this near the tip has no notch


@dataclass(frozen=True, eq=False)
class Envelope(Piece):
    """The whole envelope of one side."""

    ruptures: tuple[Rupture, ...] = ()
    """Where a reloading shows that the specimen broke, or may have broken."""
    highs: Curve | None = None
    """The part before the peak, by the other rule: through each new highest load."""


def loaded_sides(displacement: Array, load: Array) -> tuple[str, ...]:
    """Return the sides that were loaded. The one pushed farthest comes first, and + on a tie."""
    peak = np.abs(load).max()
    reach = {}
    for side, sign in SIGNS.items():
        reach[side] = (sign * displacement).max(initial=0.0, where=sign * load > _LEAST_LOAD * peak)
    travel = min(np.abs(displacement[: rows_until_failure(load)]).max(), max(reach.values()))
    order = "-+" if _minus_went_farther(displacement, load, reach["+"]) else "+-"
    return tuple(side for side in order if reach[side] > _LEAST_REACH * travel)


def _minus_went_farther(d: Array, p: Array, plus_reach: float) -> bool:
    """Cycles after failure do not count, but side + may still follow a step of the protocol."""
    last_alive = np.flatnonzero(np.abs(p) >= _DEAD * np.abs(p).max())[-1]
    has_crossed_zero = np.append(d[last_alive:] * d[last_alive] < 0, True)
    tested = d[: last_alive + has_crossed_zero.argmax()]
    plus = np.clip(plus_reach, tested.max(), GREATEST_STEP * tested.max())
    return bool(-tested.min() > (1 + _FARTHER) * plus)


def envelope(record: Strokes, side: str = "+") -> Envelope:
    """Return the side's envelope, without signs, starting at the origin."""
    record = _outwards(record.towards(side))
    curve = _with_greatest_load(_through_new_amplitudes(record), record)
    found = list(ruptures(record, curve, curve.rows))
    if found:
        curve = _after_rupture(curve, found[-1])
    on_this_side = tuple(each for each in found if each.verdict != "other side")
    return Envelope(curve.displacement, curve.load, curve.rows, on_this_side, _new_highs(curve, record))


def by_new_highs(curve: Curve) -> Curve:
    """Return the envelope by the rule `new-highs`. One that the engineer gave is not changed."""
    if not (isinstance(curve, Envelope) and curve.highs):
        return curve
    rising = curve.highs
    rest = curve[int(curve.load.argmax()) :]
    return Curve(np.append(rising.displacement, rest.displacement), np.append(rising.load, rest.load))


def _outwards(record: Strokes) -> Strokes:
    """Read a digitised envelope backwards, on the side where it begins."""
    d, p = record.displacement, record.load
    if record.is_digitised and d[0] > 0:
        return Strokes(d[::-1], p[::-1], record.rows[::-1], (0, len(d) - 1))
    return record


def _through_new_amplitudes(record: Strokes) -> Piece:
    """Join what each stroke adds beyond the farthest point so far."""
    d, p = record.displacement, record.load
    peak = p.max()
    pieces = [single_point(0.0, 0.0, record.rows[0])]
    strength = 0.0  # the envelope's greatest load so far
    amplitude = 0.0  # the last amplitude that was not a repeat
    step = 0.0  # from the amplitude before that one
    for start, end in pairwise(record.turns):
        reach = pieces[-1].end
        if d[end] <= max(d[start], reach):
            continue
        piece = _advance(record, start, end, reach)
        comes_from_other_side = start > 0 and d[start] < 0
        if comes_from_other_side and _is_first_loading(piece, reach, strength):
            del pieces[1:]
            first_side = Curve(0.0 - d[: start + 1], 0.0 - p[: start + 1])
            piece = without_remaining_load(piece, first_side)
        tip = pieces[-1][-1:]
        later = Curve(d[end + 1 :], p[end + 1 :])
        is_repeat = d[end] < amplitude or repeats(d[end], amplitude, step)
        # A repeat that overshoots by some per cent counts only if it loses no more than that in load.
        if is_repeat and piece.peak < tip.peak * (2 - d[end] / amplitude):
            continue
        if piece.peak < FAILURE * strength <= carried_between(later, piece.end):
            continue
        arrives_level = 0 <= piece.load[0] - tip.peak <= _NO_STEP * peak
        if not arrives_level:
            piece = piece[rejoining_point(piece, tip, strength) :]
        piece = without_holds(piece)
        strength = max(strength, piece.peak)
        pieces.append(without_unloading(piece, later, FAILURE * strength, record.lags))
        if not is_repeat:
            step = d[end] - amplitude
            amplitude = d[end]
    return joined(pieces)


def _advance(record: Strokes, start: int, end: int, reach: float) -> Piece:
    """Return the points of a stroke that go farther than any before, from where it passes `reach`."""
    first = start + int(np.argmax(record.displacement[start : end + 1] >= reach))
    beyond = record.displacement[first : end + 1]
    new = first + np.flatnonzero(beyond >= np.maximum.accumulate(beyond))
    passes_between_rows = first > start and beyond[0] > reach
    if passes_between_rows:
        new = np.append(first - 1, new)
    d = record.displacement[new]
    p = record.load[new].clip(0.0)
    rows = record.rows[new]
    if passes_between_rows:
        p[0] = np.interp(reach, d[:2], p[:2])
        d[0] = reach
        rows[0] = rows[1]
    return Piece(d, p, rows)


def _is_first_loading(piece: Piece, reach: float, strength: float) -> bool:
    """Whether this side has had only a small seating load, which this stroke exceeds at once."""
    at_crest = piece.displacement[piece.load.argmax()]
    return bool(piece.load[0] > strength and reach <= _SEATING * at_crest)


def _with_greatest_load(curve: Piece, record: Strokes) -> Piece:
    """Add the greatest load if it is missing. It may be just after a tip, or in a reloading."""
    d, p = record.displacement, record.load
    top = int(np.where(d >= 0, p, -np.inf).argmax())
    if d[top] < 0 or p[top] <= curve.peak:
        return curve
    at = int(np.searchsorted(curve.displacement, d[top], side="right"))
    near = int(np.searchsorted(curve.displacement, (1 + AT_THE_TURN) * d[top], side="right"))
    if near > at:
        at += int(curve.load[at:near].argmax()) + 1
    place = max(d[top], curve.displacement[at - 1])
    return joined([curve[:at], single_point(place, p[top], record.rows[top]), curve[at:]])


def _after_rupture(curve: Piece, rupture: Rupture) -> Piece:
    """Let the envelope fall at the last tip before a rupture, so that the side counts as failed."""
    if rupture.verdict == "doubtful":
        return curve
    sound = curve[: rupture.tip + 1]
    if rupture.verdict == "other side":
        return sound
    fall = single_point(sound.end, rupture.left, sound.rows[-1])
    return joined([sound, fall, curve[rupture.tip + 1 :]])


def _new_highs(curve: Piece, record: Strokes) -> Curve | None:
    """Return each reading whose displacement and load are both the greatest so far, up to the peak."""
    top = int(curve.load.argmax())
    if top <= 1:
        return None
    first = int(np.argmax(record.rows == curve.rows[1]))
    last = int(np.argmax(record.rows == curve.rows[top]))
    # It starts as the envelope does, which matters on the second side.
    d = np.append(curve.displacement[:2], record.displacement[first:last])
    p = np.append(curve.load[:2], record.load[first:last])
    is_new = (d >= np.maximum.accumulate(d)) & (p >= np.maximum.accumulate(p))
    is_new &= d <= curve.displacement[top]
    return without_repeats(d[is_new], p[is_new])
