"""Finds records that hold the same readings, though one may be cut short at either end.

To compare every pair would take too long in a large series. So each record has a fingerprint of a few
numbers. Only records with a number in common are compared row by row.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from shiguchi.files.cells import Floats
from shiguchi.records.blocks import Rows

Fingerprint = tuple[float, ...]
"""The greatest load. Then, for each window that fits, the scatter of the first loads and of the last."""
Log = tuple[Floats, Floats, Rows]
"""A record's displacements, loads and row numbers."""

_WINDOWS = (8, 64, 512, 4096)  # rows
# Rounding moves a number of a fingerprint by less than this share.
_ALIKE = 0.005
# The numbers of a copy are among the nearest. This limit keeps the time linear if many specimens are alike.
_NEIGHBOURS = 3
# Of a channel's range. A copy is not rounded more coarsely, and two tests always differ by more.
_MOST_ROUNDING = 0.002
_SINGLE_PRECISION = 1e-6


def fingerprint_of(load: Floats) -> Fingerprint:
    """Return numbers of which a copy keeps at least one, unless it loses both ends and the peak."""
    numbers = [max(load.max(), -load.min())]
    for window in _WINDOWS:
        if window < len(load):  # the last row may be cut in mid-line
            numbers += [load[:window].std(), load[-window:].std()]
    return tuple(map(float, numbers))


def suspects(fingerprints: Sequence[Fingerprint]) -> list[tuple[int, int]]:
    """Return the pairs of indices whose records may hold the same readings."""
    pairs = set()
    for place in range(max(map(len, fingerprints), default=0)):
        ranked = sorted((each[place], index) for index, each in enumerate(fingerprints) if place < len(each))
        for rank, (_, one) in enumerate(ranked):
            for _, other in ranked[rank + 1 : rank + 1 + _NEIGHBOURS]:
                if _agree(fingerprints[one], fingerprints[other]):
                    pairs.add((min(one, other), max(one, other)))
    return sorted(pairs)


def _agree(one: Fingerprint, other: Fingerprint) -> bool:
    """Compare the peaks, and the start and the end in the widest window that both records have."""
    common = min(len(one), len(other))
    places = (0, common - 2, common - 1)
    return common > 1 and any(abs(one[i] - other[i]) <= _ALIKE * one[i] for i in places)


def share_readings(one: Log, other: Log) -> bool:
    """Tell whether most rows of the shorter record stand in the other too, with the same readings.

    Sign and rounding may differ. Two tests that only begin alike do not share their readings.
    """
    fewest = max(_WINDOWS[0], min(len(one[2]), len(other[2])) // 2)
    for mine, theirs in _alignments(one, other):
        if len(mine) < fewest:
            continue
        # A record that was cut may have been counted from another first reading.
        is_cut = len(mine) < max(len(one[2]), len(other[2]))
        mine, theirs = mine[:-1], theirs[:-1]  # the last row may be cut in mid-line
        channels = zip(one[:2], other[:2], strict=True)
        if all(_are_equal(own[mine], others[theirs], any_zero=is_cut) for own, others in channels):
            return True
    return False


def _alignments(one: Log, other: Log) -> Iterator[tuple[Rows, Rows]]:
    """Yield the indices that meet if the two records have the same start, the same end or the same peak."""
    (_, load, rows), (_, other_load, other_rows) = one, other
    meetings = [(0, 0), (-1, -1), (int(np.abs(load).argmax()), int(np.abs(other_load).argmax()))]
    # Row numbers still match if rows were skipped in one. Counts still match if one has blank lines.
    numberings = [(np.arange(len(rows)), np.arange(len(other_rows)))]
    if np.ptp(rows) >= len(rows) or np.ptp(other_rows) >= len(other_rows):
        numberings.append((rows, other_rows))
    for mine, theirs in numberings:
        for shift in {theirs[there] - mine[here] for here, there in meetings}:
            met = mine + shift
            yield np.flatnonzero(np.isin(met, theirs)), np.flatnonzero(np.isin(theirs, met))


def _are_equal(one: Floats, other: Floats, any_zero: bool) -> bool:
    """Tell whether two channels have the same readings, apart from sign and rounding."""
    extent = np.ptp(one)
    differences = one - other, one + other
    difference = min(np.ptp(each) if any_zero else np.abs(each).max() for each in differences)
    if not extent or difference > _MOST_ROUNDING * extent:
        return False
    return bool(difference <= max(_last_digit(one), _last_digit(other)) + _SINGLE_PRECISION * extent)


def _last_digit(values: Floats) -> float:
    """Return the decimal place that the values were rounded to, such as 0.01. Return 0 if there is none."""
    for step in 10.0 ** -np.arange(7):
        steps = (values - values[0]) / step
        if np.allclose(steps, steps.round(), rtol=0, atol=0.01):
            return float(step)
    return 0.0
