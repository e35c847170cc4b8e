"""Finds readings that jump away and back."""

from collections.abc import Iterator
from statistics import median

import numpy as np

from shiguchi.checks.history import History
from shiguchi.checks.signals import (
    CLEARLY,
    FEWEST_FOR_NOISE,
    LEAP,
    MOST_TRIED,
    NEIGHBOURS,
    NOTABLE,
    blur,
    greatest_step_beside,
    large_steps,
    steps_beside,
)
from shiguchi.curves.polyline import Array, Indices
from shiguchi.curves.sampling import FAILURE, clipped, thinned
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text, row_ranges, spans

_WIDEST = 3  # readings: a longer change may come from the specimen
_LEAST = 0.02  # of a channel's range: a real curve is this rough where it sticks and slips
_BEYOND = 0.25  # above every other reading: no real peak is so far above them
_PACE = 0.4  # of the jack's speed: it slows down as it turns


def spike_doubts(history: History) -> list[Doubt]:
    """Doubt the spikes up to the failure. One answer leaves them all out."""
    readings = history.readings
    marks = history.marks[: np.searchsorted(history.marks, history.rows_until_failure) + FEWEST_FOR_NOISE]
    d, p = readings.displacement[marks], readings.load[marks]
    in_displacement, in_load = find_spikes(d, p)
    if not (in_displacement or in_load):
        return []
    displacement_rows = readings.rows[marks[_indices(in_displacement)]] + readings.lag_rows
    numbers = np.union1d(displacement_rows, readings.rows[marks[_indices(in_load)]])
    rows = row_ranges(numbers)
    if not in_displacement:
        text = Text("The load has a spike at row {rows}.", rows=rows)
    elif not in_load:
        text = Text("The displacement has a spike at row {rows}.", rows=rows)
    else:
        text = Text("Load and displacement have spikes at row {rows}.", rows=rows)
    skipped = Alternative("skip-rows", Text("Do not use those rows"), {"skip_rows": spans(numbers)})
    is_plain = any(_is_plain(d, p, spike) for spike in in_displacement)
    is_plain = is_plain or any(_is_plain(p, d, spike) for spike in in_load)
    return [Doubt("spike", text, (skipped,), sure=is_plain)]


def _indices(spikes: list[range]) -> Indices:
    return np.array([i for spike in spikes for i in spike], dtype=np.intp)


def find_spikes(displacement: Array, load: Array) -> tuple[list[range], list[range]]:
    """Return the indices of each spike in the displacement, and of each in the load."""
    if len(load) < NEIGHBOURS:
        return [], []
    in_displacement = [
        spike for spike in _spikes(displacement) if not _is_driven(displacement, load, spike, 1)
    ]
    in_load = [spike for spike in _spikes(load) if not _is_driven(load, displacement, spike, _PACE)]
    # Only the load's ends are checked. The displacement can really jump at the end, when the specimen breaks.
    if _starts_wild(load):
        in_load.append(range(1))
    if _starts_wild(load[::-1]):
        in_load.append(range(len(load) - 1, len(load)))
    return in_displacement, in_load


def _range_of(values: Array) -> float:
    return float(np.ptp(clipped(thinned(values))))


def _spikes(values: Array) -> Iterator[range]:
    least = max(_LEAST * _range_of(values), CLEARLY * blur(values))
    widest = _WIDEST if len(values) >= FEWEST_FOR_NOISE else 1
    for before in _jumps_that_return(values, least, widest)[:MOST_TRIED].tolist():
        for after in range(before + 2, min(len(values) - 1, before + 2 + widest)):
            if _stands_out(values, before, after, least):
                yield range(before + 1, after)
                break


def _jumps_that_return(values: Array, least: float, widest: int) -> Indices:
    """Return the index before each sudden jump that comes back within `widest` readings."""
    before = large_steps(values, least)
    step_before = np.abs(values[before] - values[np.maximum(before - 1, 0)])
    before = before[np.abs(values[before + 1] - values[before]) > CLEARLY * step_before]
    jumped = values[before + 1]
    ahead = np.minimum(before[:, None] + np.arange(2, widest + 2), len(values) - 1)
    way_back = (jumped[:, None] - values[ahead]) * np.sign(jumped - values[before])[:, None]
    step_after = np.abs(values[np.minimum(ahead + 1, len(values) - 1)] - values[ahead])
    jump = np.abs(jumped - values[before])[:, None]
    settles = (jump > CLEARLY * step_after) & (jump > np.abs(values[ahead] - values[before, None]))
    return np.asarray(before[((way_back > least) & settles).any(axis=1)])


def _stands_out(values: Array, before: int, after: int, least: float) -> bool:
    """Whether it is a spike. Even a brittle real peak has steps of its own size before or after it."""
    inside = values[before + 1 : after].tolist()
    edges = values[[before, after]].tolist()
    if FAILURE * min(map(abs, edges)) < min(map(abs, inside)) < min(map(abs, edges)):
        return False  # relaxation in a hold, or a small crack
    height = max(min(inside) - max(edges), min(edges) - max(inside))
    if height <= max(least, abs(edges[1] - edges[0])):
        return False
    usual = 0.0
    for steps in steps_beside(values, before, after):
        if len(steps):
            usual = max(usual, steps[0], median(steps.tolist()))
    return bool(abs(inside[0] - edges[0]) > CLEARLY * usual)


def _is_driven(values: Array, other: Array, spike: range, pace: float) -> bool:
    """Whether the other channel also goes out and back, as at a coarsely logged tip or unloading."""
    before = spike.start - 1
    moves = np.diff(other[before : spike.stop + 1])
    out_and_back = min(moves.max(), -moves.min())
    if out_and_back <= pace * greatest_step_beside(other, before, spike.stop):
        return False
    return not _is_beyond(values, spike)


def _is_beyond(values: Array, spike: range) -> bool:
    return bool(np.abs(values[spike]).max() > (1 + _BEYOND) * np.abs(np.delete(values, spike)).max())


def _starts_wild(values: Array) -> bool:
    """Whether the first reading is far beyond all others, with a sudden step to the next."""
    _, later_steps = steps_beside(values, 0, 1)
    return abs(values[0] - values[1]) > LEAP * later_steps.max() and _is_beyond(values, range(1))


def _is_plain(values: Array, other: Array, spike: range) -> bool:
    """Whether a spike is large, and stands at the edge of the figure. A real loop may be rough inside."""
    around = slice(max(spike.start - 1, 0), spike.stop + 1)
    if np.ptp(values[around]) <= NOTABLE * _range_of(values):
        return False
    return _is_outermost(values, around) or _is_outermost(other, around)


def _is_outermost(values: Array, around: slice) -> bool:
    """Whether these readings reach the record's extreme so far."""
    earlier = thinned(values[: around.start + 1])
    here = values[around]
    return bool(here.max() >= max(0, earlier.max()) or here.min() <= min(0, earlier.min()))
