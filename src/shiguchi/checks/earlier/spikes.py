"""Finds readings that jump away and back, if they would change the envelope."""

from collections.abc import Iterator

import numpy as np

from shiguchi.checks.earlier.signals import (
    CLEARLY,
    FEWEST_FOR_NOISE,
    LEAP,
    MOST_TRIED,
    NEIGHBOURS,
    NOTABLE,
    beside,
    blur,
    leaps,
)
from shiguchi.curves.polyline import Array, Indices
from shiguchi.curves.sampling import FAILURE, clipped, thinned

_WIDEST = 3  # readings: a longer change may come from the specimen
_BEYOND = 0.25  # above every other reading: no real peak is so far above them
_PACE = 0.4  # of the jack's speed: it slows down as it turns


def find_spikes(displacement: Array, load: Array) -> tuple[Indices, Indices]:
    """The indices of spikes in the displacement, and in the load."""
    found: tuple[set[int], set[int]] = (set(), set())
    if len(load) >= NEIGHBOURS:
        for indices, values, other in ((found[0], displacement, load), (found[1], load, displacement)):
            for spike in _spikes(values):
                if not _is_driven(values, other, spike, _PACE if values is load else 1) and (
                    _is_outermost(displacement, spike) or _is_outermost(load, spike)
                ):
                    indices.update(spike)
        # The displacement is not checked here. It can really jump at the end, when the specimen breaks.
        found[1].update(end for end in (0, len(load) - 1) if _starts_wild(load[:: -1 if end else 1]))
    return np.array(sorted(found[0]), np.int64), np.array(sorted(found[1]), np.int64)


def _spikes(values: Array) -> Iterator[range]:
    least = max(NOTABLE * np.ptp(clipped(thinned(values))), CLEARLY * blur(values))
    widest = _WIDEST if len(values) >= FEWEST_FOR_NOISE else 1
    found = leaps(values, least)
    # Only a jump that soon returns can be a spike.
    ahead = values[np.minimum(found[:, None] + np.arange(2, widest + 2), len(values) - 1)]
    back = (values[found + 1, None] - ahead) * np.sign(values[found + 1] - values[found])[:, None]
    for before in found[back.max(axis=1) > least][:MOST_TRIED].tolist():
        for after in range(before + 2, min(len(values) - 1, before + 2 + widest)):
            if _stands_out(values, before, after, least):
                yield range(before + 1, after)
                break


def _stands_out(values: Array, before: int, after: int, least: float) -> bool:
    """Whether it is a spike. Even a brittle real peak has steps of its own size before or after it."""
    inside, edges = values[before + 1 : after], values[[before, after]]
    if FAILURE * np.abs(edges).min() < np.abs(inside).min() < np.abs(edges).min():
        return False  # relaxation in a hold, or a small crack
    height = max(inside.min() - edges.max(), edges.min() - inside.max())
    usual = max(max(steps[0], np.median(steps)) for steps in beside(values, before, after) if len(steps))
    return bool(height > max(least, np.ptp(edges)) and abs(inside[0] - edges[0]) > CLEARLY * usual)


def _is_driven(values: Array, other: Array, spike: range, pace: float) -> bool:
    """Whether the other channel also goes out and back, as at a coarsely logged tip or unloading."""
    before = spike.start - 1
    moves = np.diff(other[before : spike.stop + 1]) * np.sign(values[spike.start] - values[before])
    usual = np.concatenate(beside(other, before, spike.stop)).max()
    return bool(min(moves.max(), -moves.min()) > pace * usual) and not _is_beyond(values, spike)


def _is_beyond(values: Array, spike: range) -> bool:
    return bool(np.abs(values[spike]).max() > (1 + _BEYOND) * np.abs(np.delete(values, spike)).max())


def _is_outermost(values: Array, spike: range) -> bool:
    """Whether the spike or its neighbours reach the record's extreme so far. Those inside a loop do not."""
    earlier, here = thinned(values[: spike.start]), values[spike.start - 1 : spike.stop + 1]
    return bool(max(0, earlier.max()) <= here.max() or here.min() <= min(0, earlier.min()))


def _starts_wild(values: Array) -> bool:
    """Whether the first reading is far beyond all others, with a sudden step to the next."""
    return abs(values[0] - values[1]) > LEAP * beside(values, 0, 1)[1].max() and _is_beyond(values, range(1))
