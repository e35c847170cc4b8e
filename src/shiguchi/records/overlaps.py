"""Finds records that hold the same readings, though one may be cut short at either end.

To compare every pair would take too long in a large series. So each record has a fingerprint: a few short
runs of its loads. Only records that have a run in common are compared row by row.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from shiguchi.files.cells import Floats
from shiguchi.records.blocks import Rows

Fingerprint = tuple[float, ...]
"""The fields of each `_Probe`, one after another."""
Log = tuple[Floats, Floats, Rows]
"""A record's displacements, loads and row numbers."""

_RUN = 8  # rows
_WINDOWS = (8, 64, 512, 4096)  # rows
# Rounding moves the size of a probe by less than this share.
_ALIKE = 0.005
# The size of a copy's probe is among the nearest. This keeps the time linear if many specimens are alike.
_NEIGHBOURS = 3
# Of a channel's range. A copy is not rounded more coarsely, and two tests always differ by more.
_MOST_ROUNDING = 0.002
_SINGLE_PRECISION = 1e-6


@dataclass(frozen=True)
class _Probe:
    """A run of loads at a place that a copy has too: the peak, or a fixed distance from one end."""

    size: float
    """A number to sort by, which rounding hardly changes."""
    last_digit: float
    loads: tuple[float, ...]

    def matches(self, other: "_Probe") -> bool:
        """Tell whether the two runs are the same, apart from zero, sign and rounding."""
        allowed = max(self.last_digit, other.last_digit) + _SINGLE_PRECISION * max(map(abs, self.loads))
        for sign in (1, -1):
            differences = [own - sign * others for own, others in zip(self.loads, other.loads, strict=True)]
            if max(differences) - min(differences) <= allowed:
                return True
        return False


def fingerprint_of(load: Floats) -> Fingerprint:
    """Return a probe at the peak, and one from each end for each window that fits.

    A copy keeps at least one of them, unless it loses both ends and the peak.
    """
    peak = int(max(load.argmax(), load.argmin(), key=lambda row: abs(load[row])))
    probes = [(abs(load[peak]), load.take(range(peak + 1 - _RUN, peak + 1), mode="clip"))]
    for window in _WINDOWS:
        if window < len(load):  # the last row may be cut in mid-line
            first, last = load[:window], load[-window:]
            probes += [(first.std(), first[-_RUN:]), (last.std(), last[:_RUN])]
    last_digit = _last_digit(np.concatenate([run for _, run in probes]))
    numbers = []
    for size, run in probes:
        numbers += [float(size), last_digit, *run.tolist()]
    return tuple(numbers)


def _probes(fingerprint: Fingerprint) -> list[_Probe]:
    probes = []
    for start in range(0, len(fingerprint), 2 + _RUN):
        size, last_digit, *loads = fingerprint[start : start + 2 + _RUN]
        probes.append(_Probe(size, last_digit, tuple(loads)))
    return probes


def suspects(fingerprints: Sequence[Fingerprint]) -> list[tuple[int, int]]:
    """Return the pairs of indices whose records may hold the same readings."""
    records = [_probes(each) for each in fingerprints]
    pairs = set()
    for place in range(max(map(len, records), default=0)):
        ranked = sorted(
            (probes[place].size, index) for index, probes in enumerate(records) if place < len(probes)
        )
        for rank, (_, one) in enumerate(ranked):
            for _, other in ranked[rank + 1 : rank + 1 + _NEIGHBOURS]:
                if _is_telling(place, records[one], records[other]):
                    pairs.add((min(one, other), max(one, other)))
    return sorted(pairs)


def _is_telling(place: int, one: list[_Probe], other: list[_Probe]) -> bool:
    """Tell whether two records match at this place. Only their widest common window counts."""
    is_widest = place >= min(len(one), len(other)) - 2
    if place > 0 and not is_widest:
        return False
    mine, theirs = one[place], other[place]
    # Runs at rest always match, so the sizes must agree too.
    return abs(mine.size - theirs.size) <= _ALIKE * mine.size and mine.matches(theirs)


def share_readings(one: Log, other: Log) -> bool:
    """Tell whether most rows of the shorter record stand in the other too, with the same readings.

    Sign and rounding may differ. Two tests that only begin alike do not share their readings.
    """
    fewest = max(_RUN, min(len(one[2]), len(other[2])) // 2)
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
