"""Finds a gauge that does not move while the load changes.

A good gauge also stops at times. The load relaxes during a hold, drops at a crack, and rises within one step
of a coarse gauge. So a stop counts only if none of these explains the load.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shiguchi.checks.earlier.signals import CLEARLY, NOTABLE, blur
from shiguchi.curves.polyline import Array
from shiguchi.curves.sampling import FAILURE, some_rows

Span = tuple[int, int] | None

_FEWEST_READINGS = 4  # fewer may be alike by chance
_SHORTEST = 0.01  # of the rows: a shorter standstill hides too little movement to matter
_DRIFT = 0.003  # of the travel: a real gauge that is stuck drifts by this much
_AT_REST = 0.01  # of the travel: no real curve gains a tenth of its peak within this at a tip
_CLIMB = 0.1  # of the peak: what a short standstill needs, so that it is not chance
_FRICTION = 0.5  # of the peak: it can hold a joint still at the start
_SINK = 1 / 6  # of the peak: between what a hold relaxes and failure
_GRADUAL = 0.15  # of the standstill, for the middle half of the fall: a crack is far quicker
_FOLLOWS = 0.5  # the correlation with the load: a gauge that is stuck has none


def stuck_span(d: Array, p: Array) -> Span:
    """The first and last reading of the first part where the gauge is stuck."""
    travel = np.ptp(d)
    band = min(blur(d, jitters=2), NOTABLE * travel)  # in a coarse log, bends look like jitter
    rows = some_rows(len(p))
    if frozen := _frozen(d[rows], p[rows], max(band, _DRIFT * travel)):
        frozen = int(rows[frozen[0]]), int(rows[frozen[1]])
    spans = frozen, _at_its_stop(d, p, band), _at_its_stop(-d, -p, band), _knocked_back(d, p)
    return min(filter(None, spans), default=None)


def _at_its_stop(d: Array, p: Array, band: float) -> Span:
    """The load rises while the gauge is at its greatest reading. In cycles, each such part is short."""
    if (stop := d.max()) - d[0] <= NOTABLE * np.ptp(d):
        return None
    at, least = np.flatnonzero(d >= stop - min(band, _AT_REST * (stop - d[0]))), _CLIMB * np.abs(p).max()
    for run in np.split(at, np.flatnonzero(np.diff(at) > 1) + 1):
        if len(run) >= _FEWEST_READINGS and p[run].max() - p[run[0]] > least:
            return int(at[0]), int(run[-1])
    return None


def _standstills(d: Array, shortest: int, band: float) -> list[int]:
    """The edges of the runs in which the gauge stays within the band. Empty if none can be long enough."""
    if np.ptp(sliding_window_view(d, len(d) - shortest + 1), axis=0).min() > 2 * band:  # no threshold
        return []
    edges, mean = [0], d[0]
    for index, value in enumerate(d.tolist()):
        if abs(value - mean) > band:
            edges.append(index)
        mean += (value - mean) / (index - edges[-1] + 1)
    return [*edges, len(d)]


def _frozen(d: Array, p: Array, band: float) -> Span:
    shortest, peak = max(_FEWEST_READINGS, int(_SHORTEST * len(d))), np.abs(p).max()
    runs = list(pairwise(_standstills(d, min(shortest, len(d)), band)))
    for at, (start, stop) in enumerate(runs):
        if stop - start < shortest:
            continue
        near = runs[max(0, at - 2) : at] + runs[at + 1 : at + 3]  # no threshold: two runs on each side
        # At the tip of a cycle, the gauge passes through the band twice.
        turns = 0 < at < len(runs) - 1 and np.prod(d[[start - 1, stop]] - d[start:stop].mean()) > 0
        if stop - start < (1 + turns) * CLEARLY * max((b - a for a, b in near), default=0):
            continue
        usual = max((np.ptp(p[a : b + (b != start)]) for a, b in near), default=0.0)
        least = max(usual + NOTABLE * peak, CLEARLY * blur(p))
        moves, loads = (each[start:stop] * (np.sign(p[start]) or 1) for each in (d, p))
        settled = loads[np.argmax(moves >= np.median(moves)) :]  # without the readings that enter the band
        climb = settled.max() - settled[0] if at else np.ptp(loads)
        # Where the gauge goes farther later on, a fall is more likely to be a long hold.
        resumes = np.abs(d[stop:]).max(initial=0) > np.abs(moves).max() + band
        climbs = climb > max(least, 0 if at else _FRICTION * peak)
        sinks = _sinks_slowly(loads, max(least, (1 + resumes) * _SINK * peak))
        if climbs or (sinks and not _follows(moves, loads)):
            return start, stop - 1
    return None


def _follows(d: Array, p: Array) -> bool:
    """Whether the gauge goes back with the load, even slightly. Then it works, and the unloading is stiff."""
    d, p = d - d.mean(), p - p.mean()
    return bool(d @ p > _FOLLOWS * np.sqrt((d @ d) * (p @ p)))


def _sinks_slowly(loads: Array, least: float) -> bool:
    fall = loads[0] - loads.min()
    middle = np.abs(loads - (loads[0] - fall / 2)) < fall / 4  # no threshold: the middle half
    return bool(fall > least and middle.sum() >= max(_FEWEST_READINGS, _GRADUAL * len(loads)))


def _knocked_back(d: Array, p: Array) -> Span:
    """The load collapses at the peak, but the gauge jumps back and stays there while the load changes.

    If the specimen had broken, the gauge would advance. If it were unloaded, the gauge would keep going back.
    """
    top = int(np.argmax(p) if p.max() > -p.min() else np.argmin(p))
    if top + _FEWEST_READINGS >= len(p) or p[top] == 0 or d[top] == d[0] or p[top + 1] / p[top] > FAILURE:
        return None
    loads, moves = p[top + 1 :] / p[top], (d[top + 1 :] - d[0]) / (d[top] - d[0])
    resting = int(np.argmax(np.append(np.abs(moves - moves[0]) > _AT_REST, True)))
    sprang = moves[0] < 1 - NOTABLE and moves.max() < 1
    rests = resting >= _FEWEST_READINGS and np.ptp(loads[:resting]) > _CLIMB
    return (top + 1, top + resting) if sprang and rests else None
