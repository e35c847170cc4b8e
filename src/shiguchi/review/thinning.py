"""Picks the few rows that are enough to draw a long record."""

from math import ceil

import numpy as np

from shiguchi.curves.polyline import Array, Indices, outline

Box = tuple[float, float, float, float]
"""Left, right, bottom and top."""
_EXTREMES_PER_STRETCH = 4  # the least and the greatest of x, and of y


def extremes(x: Array, y: Array, count: int) -> Indices:
    """Pick at most about `count` rows: the extremes of each stretch, so that every peak and drop stays."""
    if len(x) <= count:
        return np.arange(len(x))
    stretch_length = ceil(_EXTREMES_PER_STRETCH * len(x) / count)
    rest_start = len(x) // stretch_length * stretch_length
    starts = np.arange(0, rest_start, stretch_length)
    picked = [np.array([0, len(x) - 1])]
    for values in (x, y):
        stretches = values[:rest_start].reshape(-1, stretch_length)
        picked.append(starts + stretches.argmin(axis=1))
        picked.append(starts + stretches.argmax(axis=1))
        rest = values[rest_start:]
        if len(rest):
            picked.append(rest_start + np.array([rest.argmin(), rest.argmax()]))
    return np.unique(np.concatenate(picked))


def inside(x: Array, y: Array, box: Box) -> Indices:
    """Return the rows that lie in a box."""
    left, right, bottom, top = box
    return np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))


def drawn(x: Array, y: Array, count: int, window: Box | None = None) -> Indices:
    """Pick the rows to draw: by time for a long hold, and by distance for a quick stroke.

    More rows are picked inside the `window` that the user has zoomed in on.
    """
    picked = np.union1d(extremes(x, y, count), outline(x, y, count))
    if window is None or len(picked) == len(x):
        return picked
    visible = inside(x, y, window)
    if len(visible) == 0:
        return picked
    detail = visible[extremes(x[visible], y[visible], 2 * count)]
    # Where the curve leaves the window and comes back, the rows on both sides of the edge are kept.
    gaps = np.flatnonzero(np.diff(visible) > 1)[:count]
    leaving, returning = visible[gaps], visible[gaps + 1]
    return np.union1d(picked, np.concatenate([detail, leaving, leaving + 1, returning - 1, returning]))
