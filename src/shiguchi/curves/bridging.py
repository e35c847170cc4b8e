"""What the envelope skips in a stroke: the notch of a reloading, a hold, and an unloading."""

from dataclasses import dataclass

import numpy as np

from shiguchi.curves.polyline import Curve, Indices
from shiguchi.curves.ruptures import BROKEN, ROUGHNESS
from shiguchi.curves.sampling import FAILURE
from shiguchi.curves.strokes import AT_THE_TURN, GREATEST_STEP, RELAXATION

_STEPS = 3  # times the load step with which a stroke arrives: by then its notch has ended
_STEEP = 3.0  # secant stiffnesses: softening is less steep than the fall in a hold
_TURN = 10  # secant stiffnesses: the fall as the jack turns is even steeper
_AT_REST = 0.25  # of the jack's speed: creep in a hold is slower
_LEAD = 0.05  # of the displacement: the speed is measured just before the fall
_LEAST_HOLD = 0.005  # of the load: a smaller fall is noise
_CREEP = 0.01  # of the displacement: the gauge moves no farther during one hold


@dataclass(frozen=True, eq=False)
class Piece(Curve):
    """A part of an envelope, which knows the readings that it was taken from."""

    rows: Indices
    """The index among the readings of each point, or of the reading that it leads to."""

    def __getitem__(self, which: slice | Indices) -> "Piece":
        return Piece(self.displacement[which], self.load[which], self.rows[which])


def single_point(displacement: float, load: float, row: int) -> Piece:
    """Return a piece of one point."""
    return Piece(np.array([displacement]), np.array([load]), np.array([row]))


def joined(pieces: list[Piece]) -> Piece:
    """Join pieces end to end, and drop each point that repeats the one before."""
    d = np.concatenate([piece.displacement for piece in pieces])
    p = np.concatenate([piece.load for piece in pieces])
    rows = np.concatenate([piece.rows for piece in pieces])
    moved = np.append(True, (np.diff(d) != 0) | (np.diff(p) != 0))
    return Piece(d[moved], p[moved], rows[moved])


def carried_between(later: Curve, start: float, end: float = np.inf) -> float:
    """Return the greatest load that later strokes carry between two displacements."""
    within = (later.displacement >= start) & (later.displacement <= end)
    return float(later.load[within].max(initial=0.0))


def rejoining_point(piece: Piece, tip: Piece, strength: float, *, by_crest: bool = False) -> int:
    """Return where a reloading is back on the envelope: the point that a line from the last tip touches.

    A stroke that arrives above the tip rejoins at its crest. With `by_crest`, none rejoins later than that.
    """
    d, p = piece.displacement, piece.load
    if p[0] == tip.peak or tip.end == 0:
        return 0
    if piece.peak < BROKEN * tip.peak:  # it broke between the strokes
        return 0
    stop = _end_of_notch(piece, tip.peak, strength)
    crest = int(p[:stop].argmax())
    if p[0] > tip.peak:
        return crest
    if by_crest:
        stop = crest + 1
    run = d[:stop] - tip.end
    slopes = np.divide(p[:stop] - tip.peak, run, out=np.full(stop, -np.inf), where=run > 0)
    return int(slopes.argmax())


def _end_of_notch(piece: Piece, tip_load: float, strength: float) -> int:
    """Return the point before which a reloading must have rejoined.

    The search begins where the stroke reaches 0.8 of the strength so far, if it does. It ends where the load
    falls, or at twice the displacement. It also ends where the load has risen by three times its first step
    from the tip. So a small step cannot cut the corner of a curve that stiffens.
    """
    step = abs(tip_load - piece.load[0])
    first = int(np.argmax(piece.load >= FAILURE * strength))
    d, p = piece.displacement[first:], piece.load[first:]
    crests = np.maximum.accumulate(p)
    has_fallen = p < crests - min(ROUGHNESS * tip_load, step)
    if p[0] < FAILURE * strength:  # still reloading: a fall that recovers is not a failure
        has_fallen &= crests >= p.max()
    is_far = (p > piece.load[0] + _STEPS * step) | (d >= GREATEST_STEP * d[0])
    is_past = np.append(False, is_far[:-1])
    return first + int(np.append(has_fallen | is_past, True).argmax())


def without_remaining_load(piece: Piece, first_side: Curve) -> Piece:
    """Start the second side as stiff as the first did. Some load remains as the gauge crosses zero."""
    d, p = piece.displacement, piece.load
    alike = int(np.argmax(first_side.load >= min(p[0], first_side.peak)))
    secant_loads = d * first_side.load[alike] / max(first_side.displacement[alike], 1e-12)
    # The stroke is taken up where it meets that secant, or at the latest where its notch has ended.
    above = np.minimum(p - secant_loads, _STEPS * p[0] - p)
    if above[0] <= 0:
        return piece
    if above.min() > 0:
        return piece[int(p.argmax()) :]
    i = int(np.argmax(above <= 0))
    around = [i, i - 1]
    place = float(np.interp(0.0, above[around], d[around]))
    load = float(np.interp(0.0, above[around], p[around]))
    return joined([single_point(place, load, piece.rows[i]), piece[i:]])


def without_holds(piece: Piece) -> Piece:
    """Remove the load lost while the jack was at rest. The stroke rejoins at or before its next crest."""
    d, p = piece.displacement, piece.load
    holds = _holds(piece)
    if not holds:
        return piece
    kept = np.ones(len(d), dtype=bool)
    resumed = 0
    for start, end in holds:
        if start < resumed:
            continue
        # Noise splits one hold into several falls, so the hold lasts to the lowest point nearby.
        nearby = np.searchsorted(d, (1 + _CREEP) * d[end], side="right")
        lowest = end + int(p[end:nearby].argmin())
        if d[-1] > (1 + _CREEP) * d[lowest]:
            resumed = lowest + rejoining_point(piece[lowest:], piece[start : start + 1], 0.0, by_crest=True)
        else:
            resumed = len(d)
        kept[start + 1 : resumed] = False
    return piece[np.flatnonzero(kept)]


def _holds(piece: Piece) -> list[tuple[int, int]]:
    """Return the first and last point of each small, steep fall in which the jack hardly moved."""
    d, p, rows = piece.displacement, piece.load, piece.rows
    lost = p[:-1] - p[1:]
    is_steep = (lost * d[:-1] >= _STEEP * np.diff(d) * np.abs(p[:-1])) & (lost >= 0) & (d[:-1] > 0)
    if not is_steep.any():
        return []
    edges = np.flatnonzero(np.diff(is_steep, prepend=False, append=False))
    start, end = edges[::2], edges[1::2]
    lead = np.maximum(np.searchsorted(d, (1 - _LEAD) * d[start]) - 1, 0)
    advance, rows_taken = d[end] - d[start], abs(rows[end] - rows[start])
    earlier_advance, earlier_rows = d[start] - d[lead], abs(rows[start] - rows[lead])
    is_slow = (advance == 0) | (advance * earlier_rows < _AT_REST * earlier_advance * rows_taken)
    depth = p[start] - p[end]
    is_held = is_slow & (depth > _LEAST_HOLD * p[start]) & (depth <= RELAXATION * p[start])
    return list(zip(start[is_held].tolist(), end[is_held].tolist(), strict=True))


def without_unloading(piece: Piece, later: Curve, level: float, lags: float) -> Piece:
    """Remove the stroke's last fall, if it is an unloading during which the gauge still advanced.

    The fall begins at the knee, where load times displacement is greatest. It is kept if it passes the
    failure `level` and no later stroke recovers. It is also kept if it is deep, and the gauge does not lag.
    """
    d, p = piece.displacement, piece.load
    if not later.load.size or p[-1] == piece.peak:
        return piece
    knee = _knee(piece)
    carried_there = carried_between(later, d[knee], d[-1])
    carried_beyond = carried_between(later, d[knee])
    is_slight = p[-1] >= FAILURE * p[knee] and carried_beyond > p[knee]
    is_carried_again = carried_there > p[-1] + ROUGHNESS * piece.peak
    if not (lags or is_slight or is_carried_again):  # the fall is real, so only the turn is removed
        turning = max(knee, int(np.searchsorted(d, (1 - AT_THE_TURN) * d[-1])))
        knee = turning + int((p[turning:] * d[turning:] ** _TURN).argmax())
    passes_failure = p[-1] < level <= p[knee]
    if not passes_failure or carried_beyond >= level:
        return piece[: knee + 1]
    # If a lagging gauge advances until the load is nearly zero, that part is always the unloading.
    floor = level if lags and p[-1] < (1 - FAILURE) * p[knee] else carried_there
    if p[-1] >= floor:
        return piece
    i = knee + int(np.argmax(p[knee:] < floor))
    place = float(np.interp(floor, p[[i, i - 1]], d[[i, i - 1]]))
    return joined([piece[:i], single_point(place, floor, piece.rows[i])])


def _knee(piece: Piece) -> int:
    """Return the point of greatest load times displacement, after the last dip that recovers."""
    d, p = piece.displacement, piece.load
    greatest_later = np.maximum.accumulate(p[::-1])[::-1]
    dips = np.flatnonzero(greatest_later > p + ROUGHNESS * piece.peak)
    first = int(dips[-1]) + 1 if dips.size else 0
    return first + int((p[first:] * d[first:]).argmax())
