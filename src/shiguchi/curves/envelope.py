"""The envelope of one side: the first loading curve, continued through each new amplitude.

Every rule is a matter of geometry and ratios, so neither the units nor the logging rate matter.
docs/method.md gives the reasons.
"""

from itertools import pairwise

import numpy as np

from shiguchi.curves.polyline import Array, Curve, Indices, without_repeats

SIGNS = {"+": 1.0, "-": -1.0}
SAME_AMPLITUDE = 0.10  # a repeat cycle may overshoot the first by this share

_BLOCK = 256  # rows
_STEEP = 3.0  # a fall steeper than this many secant stiffnesses happened with the jack at rest, or nearly
_CREEP = 0.02  # how far a held jack may drift, as a share of its displacement
_DEEPEST_RELAXATION = 0.25  # of the load
_RECOVERY_REACH = 0.05  # of the side's range, within which relaxed load comes back


def loaded_sides(displacement: Array, load: Array) -> tuple[str, ...]:
    """The sides that were pushed in earnest, the one pushed farthest first, and + on a tie."""
    least_load = 0.05 * max(load.max(), -load.min())
    reach = {
        "+": displacement.max(initial=0.0, where=load > least_load),
        "-": -displacement.min(initial=0.0, where=load < -least_load),
    }
    order = ("-", "+") if reach["-"] > (1 + SAME_AMPLITUDE) * reach["+"] else ("+", "-")
    return tuple(side for side in order if reach[side] > 0.02 * max(reach.values()))


def envelope(displacement: Array, load: Array, side: str = "+") -> Curve:
    """Magnitudes, from the origin. The record should have been through `noise.steady`."""
    d, p = (displacement, load) if side == "+" else (0.0 - displacement, 0.0 - load)
    rows = _rows_that_matter(d, p)
    d, p = np.append(0.0, d[rows]), np.append(0.0, p[rows])
    top = int(np.where(d >= 0, p, -np.inf).argmax())
    frontier = np.maximum.accumulate(d)
    if d[top] >= (1 - _CREEP) * frontier[top]:
        d[top] = frontier[top]

    pieces = _advances(d, p, frontier)
    entries = [*(float(piece.load[0]) for piece in pieces[1:]), -np.inf]
    first, *later = (
        _settled(_confirmed(piece, entry), float(frontier[-1]))
        for piece, entry in zip(pieces, entries, strict=True)
    )
    kept = [first]
    for piece in later:
        tip = float(kept[-1].displacement[-1]), float(kept[-1].load[-1])
        if not _is_repeat(piece, *tip):
            kept.append(_past_notch(piece, *tip))
    ds, ps = np.concatenate([k.displacement for k in kept]), np.concatenate([k.load for k in kept])
    if ps.max() < p[top]:  # reached in a reloading, well short of the amplitude
        at = np.searchsorted(ds, d[top], side="right")
        ds, ps = np.insert(ds, at, d[top]), np.insert(ps, at, p[top])
    return without_repeats(ds, ps)


def without_slack(curve: Curve, slack: float) -> Curve:
    """The curve moved back by `slack`, with its toe below 0.1 Pmax replaced by a line from the origin."""
    toe = curve.rises_to(0.1 * curve.peak) or 0.0
    rest = curve.beyond(max(toe, slack))
    ahead = rest.displacement > slack
    return Curve(np.append(0.0, rest.displacement[ahead] - slack), np.append(0.0, rest.load[ahead]))


def _rows_that_matter(d: Array, p: Array) -> Indices | slice:
    """Most of a long cyclic record lies inside earlier loops. Of such blocks, only the extremes can count."""
    count, top = len(d) // _BLOCK, p.argmax()
    if count < 20 or d[top] < 0:
        return slice(None)
    whole = count * _BLOCK
    reach = d[:whole].reshape(count, _BLOCK).max(axis=1)
    advancing = reach >= np.maximum.accumulate(np.maximum(reach, 0))
    keep = np.append(np.repeat(advancing, _BLOCK), np.ones(len(d) - whole, dtype=bool))
    starts = np.arange(0, whole, _BLOCK)
    keep[starts + p[:whole].reshape(count, _BLOCK).argmin(axis=1)] = True
    keep[starts + _BLOCK - 1] = keep[top] = True
    return np.flatnonzero(keep)


def _advances(d: Array, p: Array, frontier: Array) -> list[Curve]:
    """Where the record broke new ground, in pieces divided by its unloadings."""
    new = np.flatnonzero(d >= frontier)
    after_gap = np.flatnonzero(np.diff(new) > 1) + 1
    left, back = new[after_gap - 1], new[after_gap]
    # The load at which the record comes back to where it left the frontier.
    share = (d[left] - d[back - 1]) / (d[back] - d[back - 1])
    entry = p[back - 1] + share * (p[back] - p[back - 1])
    # In a cycle the load comes off and goes on again. In a backward slip or a fracture it does not.
    lowest = np.minimum.reduceat(p, np.column_stack([left, back]).ravel())[::2]
    cycle = lowest < 0.5 * np.minimum(entry, p[left])
    # Where only the gauge slipped, and the load went on rising, the curve simply resumes.
    shown = cycle | (entry < p[left])
    at = after_gap[shown]
    ds, ps = np.insert(d[new], at, d[left][shown]), np.insert(p[new], at, entry[shown])
    cuts = [0, *(at + np.arange(len(at)))[cycle[shown]], len(ds)]
    return [Curve(ds[start:end], ps[start:end]) for start, end in pairwise(cuts)]


def _confirmed(piece: Curve, next_entry: float) -> Curve:
    """Without a last fall below what the next cycle carries there: the gauge ran on as the load came off."""
    count = np.flatnonzero(piece.load >= min(next_entry, piece.peak))[-1] + 1
    return Curve(piece.displacement[:count], piece.load[:count])


def _stalls(piece: Curve) -> tuple[Indices, Indices]:
    """First and last points of each fall in load that came with almost no displacement."""
    d, p = piece.displacement, piece.load
    steep = p[1:] <= p[:-1]
    i = np.flatnonzero(steep)
    steep[i] = ((p[i] - p[i + 1]) * d[i] >= _STEEP * (d[i + 1] - d[i]) * np.abs(p[i])) & (d[i] > 0)
    edges = np.flatnonzero(np.diff(steep, prepend=False, append=False))
    start, end = edges[::2], edges[1::2]
    held = (d[end] - d[start] <= _CREEP * d[start]) & (p[start] > p[end])
    return start[held], end[held]


def _tip(piece: Curve) -> int:
    """The last point, or the one at which a steep last fall begins if that is within creeping distance."""
    d, p = piece.displacement, piece.load
    near = int(np.searchsorted(d, (1 - _CREEP) * piece.end))
    first = max(near - 1, 0)
    # Seen from a steeply falling line, the tip is the highest point, even where noise roughens the fall.
    highest = first + int((p[first:] * piece.end + _STEEP * abs(p[near:].max()) * d[first:]).argmax())
    return highest if highest >= near and piece.end > 0 else len(d) - 1


def _settled(piece: Curve, span: float) -> Curve:
    """Without the load lost while the jack was held, or as it began to return."""
    count = _tip(piece) + 1
    d, p = piece.displacement[:count], piece.load[:count].copy()
    starts, ends = _stalls(Curve(d, p))
    lost = p[starts] - p[ends]
    relaxed = (lost > 0.005 * piece.peak) & (lost <= _DEEPEST_RELAXATION * p[starts])
    bridged = 0
    for start, end in zip(starts[relaxed], ends[relaxed], strict=True):
        if start < bridged:
            continue
        ahead = Curve(d[end:], p[end:]).up_to(d[end] + _RECOVERY_REACH * span)
        if ahead.peak >= (p[start] + p[end]) / 2 and ahead.end > d[start]:
            # The bridge ends on a logged point, which may lie beyond the reach in a sparse record.
            reach = slice(end, end + len(ahead.load))
            bridged = end + _landing(Curve(d[reach], p[reach]), d[start], p[start], p[end])
            p[start:bridged] = np.interp(d[start:bridged], d[[start, bridged]], p[[start, bridged]])
    return Curve(d, p)


def _is_repeat(piece: Curve, tip: float, tip_load: float) -> bool:
    """It hardly passes the last tip, and falls short of that load by a greater share than it passes."""
    if tip <= 0 or tip_load <= 0:
        return False
    overshoot = piece.end / tip - 1
    return overshoot <= SAME_AMPLITUDE and 1 - piece.peak / tip_load > overshoot


def _past_notch(piece: Curve, tip: float, tip_load: float) -> Curve:
    """The piece from where a straight bridge from the last tip lands on it; all of it after a real drop."""
    entry = float(piece.load[0])
    if entry >= tip_load or tip_load <= 0 or piece.end <= tip:
        return piece
    # The notch is over when the load next falls in earnest.
    falls = np.flatnonzero(piece.load < np.maximum.accumulate(piece.load) - 0.05 * tip_load)
    count = falls[0] if falls.size else len(piece.load)
    rise = Curve(piece.displacement[:count], piece.load[:count])
    recovered = (rise.peak - entry) / (tip_load - entry)
    broken = rise.peak < 0.8 * tip_load and (recovered < 1 / 3 or entry < 0.5 * tip_load)
    if broken or rise.end <= tip:
        return piece
    landing = _landing(rise, tip, tip_load, entry)
    return Curve(piece.displacement[landing:], piece.load[landing:])


def _landing(curve: Curve, tip: float, tip_load: float, bottom: float) -> int:
    """The point that a line from the tip touches from above.

    It is sought no higher above the tip than twice the notch's depth, so that a shallow notch cannot cut the
    corner of a curve that stiffens.
    """
    beyond = np.flatnonzero(curve.load > tip_load + 2 * (tip_load - bottom))
    count = beyond[0] + 1 if beyond.size else len(curve.load)
    run = curve.displacement[:count] - tip
    slope = np.divide(curve.load[:count] - tip_load, run, out=np.full(count, -np.inf), where=run > 0)
    return int(slope.argmax())
