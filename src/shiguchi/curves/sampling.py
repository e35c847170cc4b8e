"""A few of a long record's readings, for a look at its overall shape."""

from functools import lru_cache
from math import ceil

import numpy as np

from shiguchi.curves.polyline import Array, Indices

FAILURE = 0.8  # of the greatest load: by the method, a specimen has failed under this
_ENOUGH = 2000  # rows: they give a share or a correlation to about 2 %
_OUTLIERS = 0.02  # of the rows, at each end: spikes are fewer
_FEWEST = 10  # rows: with so few, the greatest is not an outlier
_SLICE = 20_000  # no threshold: rows searched at a time
_BLOCKS = 6000  # a hundred to a stroke, for a protocol of thirty cycles
_LEAST_BLOCK = 8  # rows: five are kept of each, so a smaller block saves little


def some_rows(count: int) -> Indices:
    """Return a sample of rows at uneven steps. Even steps might hit the same place in every cycle."""
    return _one_row_in(ceil(count / _ENOUGH), count)


@lru_cache
def _one_row_in(stride: int, count: int) -> Indices:
    blocks = np.arange(count // stride)
    return blocks * stride + blocks**2 * 7919 % 10007 % stride  # no threshold: two primes, to look random


def thinned(values: Array) -> Array:
    """Return a sample of the values, in their order."""
    return values[some_rows(len(values))]


def clipped(values: Array) -> Array:
    """Limit the extreme values, so that a spike cannot dominate the record."""
    if len(values) <= _FEWEST:
        return values
    ordered = np.sort(values)
    few = ceil(_OUTLIERS * len(values))
    return values.clip(ordered[few], ordered[-1 - few])


def rows_until_failure(load: Array) -> int:
    """Return the number of rows up to the last that is above failure.

    Every scale is measured on these, so that nothing depends on how long the logger ran afterwards.
    """
    level = FAILURE * max(load.max(), -load.min())
    # A long record is searched from its end, one slice at a time.
    for end in range(len(load), 0, -_SLICE):
        start = max(end - _SLICE, 0)
        strong = np.flatnonzero(np.abs(load[start:end]) >= level)
        if strong.size:
            return start + int(strong[-1]) + 1
    return len(load)


def landmarks(displacement: Array, load: Array, lifetime: int) -> Indices:
    """Return the rows that define a long record's shape: the first and the extremes of each block."""
    block = lifetime // _BLOCKS
    if block < _LEAST_BLOCK:
        return np.arange(len(load))
    whole = len(load) // block * block
    starts = np.arange(0, whole, block)
    chosen = [starts]
    for values in (displacement, load):
        blocks = values[:whole].reshape(-1, block)
        chosen += [starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1)]
    rows = np.sort(np.concatenate(chosen))
    is_new = np.append(True, np.diff(rows) > 0)
    return np.append(rows[is_new], np.arange(whole, len(load)))
