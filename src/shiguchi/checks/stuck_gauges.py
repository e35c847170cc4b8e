"""Finds where a gauge does not move while the load changes.

A good gauge also stops at times. The load relaxes during a hold, drops at a crack, and rises within one step
of a coarse gauge. So a stop counts only if none of these explains the load.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shiguchi.checks.signals import CLEARLY, NOTABLE, blur
from shiguchi.curves.polyline import Array
from shiguchi.curves.sampling import FAILURE, some_rows

Span = tuple[int, int] | None
"""The first and the last reading of a part of a record, or None if there is no such part."""

_FEWEST_READINGS = 4  # fewer may be alike by chance
_SHORTEST = 0.01  # of the rows: a jack that turns or changes its speed may rest this long
_DRIFT = 0.003  # of the travel: a real gauge that is stuck drifts by this much
_AT_REST = 0.01  # of the travel: no real curve gains a tenth of its peak within this at a tip
_CLIMB = 0.1  # of the peak: what a short standstill needs, so that it is not chance
_FRICTION = 0.5  # of the peak: it can hold a joint still at the start
_SINK = 1 / 6  # of the peak: between what a hold relaxes and failure
_GRADUAL = 0.15  # of the standstill, for the middle half of the fall: a crack is far quicker
_FOLLOWS = 0.5  # the correlation with the load: a gauge that is stuck has none


def stuck_span(d: Array, p: Array) -> Span:
    """Return the first part of the record in which the gauge is stuck."""
    band = _resting_band(d)
    spans = [
        _frozen_span(d, p, max(band, _DRIFT * np.ptp(d))),
        _at_its_stop(d, p, band),
        _at_its_stop(-d, -p, band),
        _knocked_back(d, p),
    ]
    return min((span for span in spans if span), default=None)


def span_at_its_stop(d: Array, p: Array) -> Span:
    """Return the part in which the load rises while the gauge rests at its greatest reading."""
    return _at_its_stop(d, p, _resting_band(d))


def _resting_band(d: Array) -> float:
    """Return how far apart the readings of a gauge at rest can be."""
    # In a coarse log, bends look like jitter.
    return min(blur(d, jitters=2), NOTABLE * float(np.ptp(d)))


def _at_its_stop(d: Array, p: Array, band: float) -> Span:
    """In cycles the gauge reaches its stop many times, and each of these parts is short."""
    stop = d.max()
    if stop - d[0] <= NOTABLE * np.ptp(d):
        return None
    resting = np.flatnonzero(d >= stop - min(band, _AT_REST * (stop - d[0])))
    least_climb = _CLIMB * np.abs(p).max()
    for run in np.split(resting, np.flatnonzero(np.diff(resting) > 1) + 1):
        if len(run) >= _FEWEST_READINGS and p[run].max() - p[run[0]] > least_climb:
            return int(resting[0]), int(run[-1])
    return None


def _frozen_span(displacement: Array, load: Array, band: float) -> Span:
    """Return the first long standstill in which the load changes more than a working gauge allows."""
    rows = some_rows(len(load))
    d, p = displacement[rows], load[rows]
    shortest = max(_FEWEST_READINGS, int(_SHORTEST * len(d)))
    runs = _runs_within(d, band, min(shortest, len(d)))
    for at, run in enumerate(runs):
        if len(run) < shortest:
            continue
        beside = runs[max(0, at - 2) : at] + runs[at + 1 : at + 3]  # no threshold: two runs on each side
        if _outlasts(run, beside, d) and _load_goes_on(run, beside, d, p, band):
            return int(rows[run[0]]), int(rows[run[-1]])
    return None


def _runs_within(d: Array, band: float, shortest: int) -> list[range]:
    """Divide the record into runs in which the gauge stays within the band. Return none if all are short."""
    spreads = np.ptp(sliding_window_view(d, len(d) - shortest + 1), axis=0)
    if spreads.min() > 2 * band:  # no threshold: the band lies to both sides of the mean
        return []
    edges = [0]
    mean = d[0]
    for index, value in enumerate(d.tolist()):
        if abs(value - mean) > band:
            edges.append(index)
        mean += (value - mean) / (index - edges[-1] + 1)
    return [range(start, stop) for start, stop in pairwise([*edges, len(d)])]


def _outlasts(run: range, beside: list[range], d: Array) -> bool:
    """Whether a run is clearly longer than its neighbours."""
    usual = max((len(each) for each in beside), default=0)
    if run.start > 0 and run.stop < len(d):
        middle = d[run.start : run.stop].mean()
        is_a_tip = (d[run.start - 1] - middle) * (d[run.stop] - middle) > 0
        if is_a_tip:
            usual *= 2  # no threshold: the gauge passes through the band twice
    return len(run) >= CLEARLY * usual


def _load_goes_on(run: range, beside: list[range], d: Array, p: Array, band: float) -> bool:
    """Whether the load climbs, or sinks slowly, during a run in which the gauge rests."""
    peak = np.abs(p).max()
    usual = 0.0
    for other in beside:
        # The step that ends a neighbour belongs to it, unless it leads into this run.
        stop = other.stop if other.stop == run.start else other.stop + 1
        usual = max(usual, float(np.ptp(p[other.start : stop])))
    least = max(usual + NOTABLE * peak, CLEARLY * blur(p))
    side = -1 if p[run.start] < 0 else 1
    moves = side * d[run.start : run.stop]
    loads = side * p[run.start : run.stop]
    # Beside the jitter of large cycles in a coarse log, whole small cycles can lie within the band.
    if _swings(loads, _CLIMB * peak) and _follows(moves, loads):
        return False
    if run.start == 0:
        climbs = np.ptp(loads) > max(least, _FRICTION * peak)
    else:
        settled = loads[np.argmax(moves >= np.median(moves)) :]  # without the readings that enter the band
        climbs = settled.max() - settled[0] > least
    if climbs:
        return True
    least_fall = _SINK * peak
    if np.abs(d[run.stop :]).max(initial=0) > np.abs(moves).max() + band:
        least_fall *= 2  # no threshold: the gauge goes farther later on, so this may well be a long hold
    return _sinks_slowly(loads, max(least, least_fall)) and not _follows(moves, loads)


def _swings(loads: Array, least: float) -> bool:
    """Whether the load both rises and falls by more than `least`."""
    rise = (loads - np.minimum.accumulate(loads)).max()
    fall = (np.maximum.accumulate(loads) - loads).max()
    return bool(min(rise, fall) > least)


def _follows(d: Array, p: Array) -> bool:
    """Whether the gauge goes back with the load, even slightly. Then it works, and the unloading is stiff."""
    d, p = d - d.mean(), p - p.mean()
    return bool(d @ p > _FOLLOWS * np.sqrt((d @ d) * (p @ p)))


def _sinks_slowly(loads: Array, least: float) -> bool:
    fall = loads[0] - loads.min()
    middle = np.abs(loads - (loads[0] - fall / 2)) < fall / 4  # no threshold: the middle half
    return bool(fall > least and middle.sum() >= max(_FEWEST_READINGS, _GRADUAL * len(loads)))


def _knocked_back(d: Array, p: Array) -> Span:
    """Return where the gauge rests after it jumped back, as the load collapsed at the peak.

    If the specimen had broken, the gauge would advance. If it were unloaded, the gauge would keep going back.
    """
    top = int(p.argmax() if p.max() > -p.min() else p.argmin())
    if top + _FEWEST_READINGS >= len(p) or p[top] == 0 or d[top] == d[0]:
        return None
    loads = p[top + 1 :] / p[top]
    if loads[0] > FAILURE:
        return None
    moves = (d[top + 1 :] - d[0]) / (d[top] - d[0])
    if moves[0] >= 1 - NOTABLE or moves.max() >= 1:
        return None
    has_moved = np.abs(moves - moves[0]) > _AT_REST
    resting = int(np.argmax(np.append(has_moved, True)))
    if resting >= _FEWEST_READINGS and np.ptp(loads[:resting]) > _CLIMB:
        return top + 1, top + resting
    return None
