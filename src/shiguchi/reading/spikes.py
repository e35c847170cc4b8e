"""Readings that leap away and back, where they would shape the envelope."""

import numpy as np

from shiguchi.reading.blocks import Rows
from shiguchi.reading.cells import Floats
from shiguchi.reading.doubts import clipped, leaps, thinned

_WIDEST = 3
_MOST_LEAPS = 100
_FEWEST_READINGS = 8


def find_spikes(displacement: Floats, load: Floats) -> tuple[Rows, Rows]:
    """The indices of spikes in the displacement, and in the load."""
    found: tuple[set[int], set[int]] = (set(), set())
    if len(load) >= _FEWEST_READINGS:
        for indices, values, other in ((found[0], displacement, load), (found[1], load, displacement)):
            for spike in _spikes(values, other):
                if _is_outermost(displacement, spike) or _is_outermost(load, spike):
                    indices.update(spike)
        # The displacement is left out here: it does leap at the end, when the specimen breaks.
        found[1].update(end for end in (0, len(load) - 1) if _starts_wild(load[:: -1 if end else 1]))
    return np.array(sorted(found[0]), np.int64), np.array(sorted(found[1]), np.int64)


def _is_outermost(values: Floats, spike: range) -> bool:
    """Whether the spike or its neighbours go as far as the record had gone, unlike those within a loop."""
    earlier, here = thinned(values[: spike.start]), values[spike.start - 1 : spike.stop + 1]
    margin = 0.02 * np.ptp(earlier)
    return bool(max(0, earlier.max() - margin) < here.max() or here.min() < min(0, earlier.min() + margin))


def _spikes(values: Floats, other: Floats) -> list[range]:
    least = 0.05 * np.ptp(clipped(thinned(values)))
    if len(values) >= 30:  # with fewer, the steps are the curve's shape and not its jitter
        least = max(least, 10 * np.median(np.abs(thinned(values[1:]) - thinned(values[:-1]))))
    found = leaps(values, least)
    highest = found[np.argsort(-np.abs(values[found + 1] - values[found]))[:_MOST_LEAPS]]
    return list(filter(None, (_spike_after(leap, values, other, least) for leap in highest.tolist())))


def _spike_after(before: int, values: Floats, other: Floats, least: float) -> range | None:
    for after in range(before + 2, min(len(values), before + 2 + _WIDEST)):
        inside, edges = values[before + 1 : after], values[[before, after]]
        height = max(inside.min() - edges.max(), edges.min() - inside.max())
        if height < max(least, 2 * np.ptp(edges)):
            continue
        sides = [slice(max(0, before - 4), before + 1), slice(after, after + 5)]
        sides = [side for side in sides if len(values[side]) > 1]
        # The steep side of a brittle peak has steps nearly as high as the peak itself.
        usual = max(np.median(np.abs(np.diff(values[side]))) for side in sides)
        # A real excursion, such as unloading logged in one step, shows in both channels.
        moves = np.diff(other[before : after + 1])
        echoed = min(moves.max(), -moves.min()) > max(np.abs(np.diff(other[side])).max() for side in sides)
        if height > 4 * usual and not (echoed and height < 2 * np.abs(edges).max()):
            return range(before + 1, after)
    return None


def _starts_wild(values: Floats) -> bool:
    """Whether the first reading is far beyond all others, with nothing leading up to it."""
    if abs(values[0] - values[1]) <= 10 * np.abs(np.diff(values[1:6])).max():
        return False
    return bool(abs(values[0]) > 1.25 * max(values[1:].max(), -values[1:].min()))
