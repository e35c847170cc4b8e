"""Removes gauge jitter and rounding from a record."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from shiguchi.curves.polyline import Array, Indices

_FEWEST_ROWS = 50  # with fewer rows, noise looks like the shape of the curve
_SAMPLE = 2500  # no threshold: rows that are enough to measure the noise on
_WORKING_ROWS = 40_000  # longer noisy records are first averaged in blocks, for speed
_BLOCK_TRAVEL = 0.005  # of the range: a longer block would round the tips
_LAG = 3  # rows: over this many, real movement bends a channel much more than over one
_WHITE = 1.7  # times the bend over one row: between 1 for noise and 3 for movement
_NEGLIGIBLE = 2e-5  # of a channel's range: the last printed digit
_MOST_JITTER = 0.02  # of the range: a gauge that swings more is following very short cycles
_MOST_NOISE = 0.05  # the same for the load, which a cycle of a few rows swings by over a tenth
_IN_STEP = 0.4  # the agreement of the channels' bends: between 0 for noise and 1 for uneven steps
_RESTING = 0.1  # of a gauge's moves: a rounded gauge pauses more often, and a held jack less
_COARSEST = 0.04  # of the range: greater steps are the jack's, not the gauge's rounding
_WIDEST = 64  # rows to each side: a wider mean gains little
_TOLERATED_LIFT = 0.01  # of Pmax: Py then stays within 2 %
_CONFIDENCE = 2.5  # standard errors: noise stays within them 99 times in 100


@dataclass(frozen=True, eq=False)
class Steady:
    """A record without its noise."""

    displacement: Array
    load: Array
    rows: Indices
    """The index of each point among the readings."""
    lifted: bool = False
    """Whether noise raises the greatest reading. It then raises Pmax and Py too."""


def steady(displacement: Array, load: Array, lifetime: int) -> Steady | None:
    """Return the record without its noise, or None if it has no noise.

    The noise is measured on the first `lifetime` rows. The greatest and least loads stay exactly as logged.
    """
    if lifetime < _FEWEST_ROWS:
        return None
    rows = np.arange(_LAG, lifetime - _LAG, 1 + 2 * (lifetime // (2 * _SAMPLE)))
    if _moves_in_steps(displacement, load, rows):
        return None
    d_noise = _jitter(displacement, rows)
    p_noise = _jitter(load, rows)
    resolution = 0.0 if d_noise else _resolution(displacement, rows)
    if resolution:
        displacement = _unround(displacement, resolution)
        d_noise = resolution / sqrt(12) / 2  # no threshold: half the error of rounding remains
    if not (d_noise or p_noise):
        return None
    if d_noise > _MOST_JITTER * np.ptp(displacement[rows]) or p_noise > _MOST_NOISE * np.ptp(load[rows]):
        return None

    block = _block_size(displacement[:lifetime])
    d = _smooth(_block_means(displacement, block), d_noise / sqrt(block))
    p = _smooth(_block_means(load, block), p_noise / sqrt(block))
    extremes = np.array([load.argmin(), load.argmax()])
    lifted = np.abs(load[extremes]).max() > (1 + _TOLERATED_LIFT) * np.abs(p).max()
    p = p.clip(*load[extremes])
    p[extremes // block] = load[extremes]
    return Steady(d, p, np.arange(0, len(load), block), bool(lifted))


def _bend(values: Array, rows: Indices, lag: int) -> Array:
    return values[rows + lag] - 2 * values[rows] + values[rows - lag]


def _moves_in_steps(displacement: Array, load: Array, rows: Indices) -> bool:
    """Whether the jack moves in uneven steps. They show in both channels at once, but noise does not."""
    slope = (displacement[rows + _LAG] - displacement[rows - _LAG]) * (load[rows + _LAG] - load[rows - _LAG])
    agreement = np.sign(_bend(displacement, rows, 1) * _bend(load, rows, 1) * slope)
    return bool(agreement.sum() > _IN_STEP * np.count_nonzero(agreement))


def _jitter(values: Array, rows: Indices) -> float:
    """Return the standard deviation of white noise, or 0.

    Noise bends a channel as much over three rows as over one; real movement bends it at least three times
    as much (in the square). The sharpest tenth of the bends is left out: those are tips and fractures.
    """
    gentle = len(rows) * 9 // 10  # no threshold
    over_one_row = np.sort(_bend(values, rows, 1) ** 2)[:gentle].mean()
    over_more_rows = np.sort(_bend(values, rows, _LAG) ** 2)[:gentle].mean()
    sigma = sqrt(over_one_row / (6 * 0.623))  # no threshold: the mean of those squares, for a sigma of 1
    if over_more_rows < _WHITE * over_one_row and sigma > _NEGLIGIBLE * np.ptp(values[rows]):
        return sigma
    return 0.0


def _resolution(values: Array, rows: Indices) -> float:
    """Return the step of a gauge that moves less than one step a row, or 0."""
    steps = np.abs(values[rows + 1] - values[rows])
    moves = steps[steps > 0]
    if not moves.size:
        return 0.0
    rests_after_a_move = np.mean(values[rows + 2] == values[rows + 1], where=steps > 0)
    if rests_after_a_move < _RESTING:
        return 0.0
    step = float(moves.min())
    span = np.ptp(values[rows])
    moves_by_one_step = np.median(moves) < 1.01 * step  # no threshold: equal, but for the printed digits
    if moves_by_one_step and _NEGLIGIBLE * span < step < _COARSEST * span:
        return step
    return 0.0


def _unround(values: Array, step: float) -> Array:
    """Undo a gauge's rounding. A rounded reading is true in the middle of its run of equal readings."""
    starts = np.append(0, np.flatnonzero(values[1:] != values[:-1]) + 1)
    middles = (starts + np.append(starts[1:], len(values)) - 1) / 2
    middles[0], middles[-1] = 0, len(values) - 1
    between = np.interp(np.arange(len(values)), middles, values[starts])
    return np.asarray(between.clip(values - step / 2, values + step / 2))


def _block_size(displacement: Array) -> int:
    """Return how many rows to average. The jack must move very little within a block."""
    block = max(1, len(displacement) // _WORKING_ROWS)
    while block > 1:
        means = _block_means(displacement, block)
        if np.quantile(np.abs(np.diff(means)), 0.95) < _BLOCK_TRAVEL * np.ptp(means):  # no threshold
            break
        block //= 2
    return block


def _block_means(values: Array, block: int) -> Array:
    starts = np.arange(0, len(values), block)
    return np.asarray(np.add.reduceat(values, starts) / np.diff(starts, append=len(values)))


def _smooth(values: Array, sigma: float) -> Array:
    """Replace each value by the mean of the widest window that agrees with all narrower ones.

    So windows are wide along straight stretches and narrow at tips and drops (Lepski's rule).
    """
    if not sigma:
        return values
    total = np.append(0.0, np.cumsum(values))
    best = values.copy()
    # The range on which the windows so far agree, within their noise.
    low = values - 2 * _CONFIDENCE * sigma
    high = values + 2 * _CONFIDENCE * sigma
    half = 1
    while half <= _WIDEST:
        width = 2 * half + 1
        inner = slice(half, -half)
        mean = (total[width:] - total[:-width]) / width
        margin = _CONFIDENCE * sigma / sqrt(width)
        np.maximum(low[inner], mean - margin, out=low[inner])
        np.minimum(high[inner], mean + margin, out=high[inner])
        # A window that only just agrees is already biased. So its mean must also be in the agreed range.
        np.copyto(best[inner], mean, where=(low[inner] <= mean) & (mean <= high[inner]))
        half *= 2
    return best
