"""A record's readings, and the corrections that repair them for both sides."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shiguchi.curves.polyline import Array, Indices
from shiguchi.text import InputError, Text

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Gauge:
    """One of the columns whose mean, difference or sum is the displacement."""

    column: int | str
    """Its name or number, as the config would give it."""
    weight: float
    """Its factor in the sum, such as 0.5 in a mean of two, or −1 in a difference."""
    values: Array
    """Its readings in mm or rad, as logged."""


@dataclass(frozen=True, eq=False)
class Readings:
    """The load and the displacement of one test, in the order logged."""

    displacement: Array
    load: Array
    numbers: Indices | None = None
    """Each reading's row, as the user counts them."""
    gauges: Sequence[Gauge] = ()
    """The gauges that the displacement is made from. It is empty if there is only one."""
    confirmed: tuple[str, ...] = ()
    """The channels whose zero the engineer has confirmed."""
    units: tuple[str, str] = ("", "")
    """The units of the load and of the displacement."""
    lag_rows: int = 0
    """The lag that was removed. Each displacement was logged this many rows after its load."""

    @cached_property
    def rows(self) -> Indices:
        """The row number of each load."""
        if self.numbers is None:
            return np.arange(1, len(self.load) + 1)
        return self.numbers

    def rows_at(self, indices: Indices) -> Indices:
        """Return the row numbers of a few readings, without numbering a long record."""
        if self.numbers is None:
            return indices + 1
        return self.numbers[indices]

    def paired(self, loads: slice | Mask, displacements: slice | Mask) -> "Readings":
        """Return the chosen loads, each paired with one of the chosen displacements."""
        gauges = tuple(replace(gauge, values=gauge.values[displacements]) for gauge in self.gauges)
        return replace(
            self,
            displacement=self.displacement[displacements],
            load=self.load[loads],
            numbers=self.rows[loads],
            gauges=gauges,
        )


def rows_to_keep(keys: Mapping[str, Any], rows: Indices) -> Mask:
    """Return which rows remain after the keys `rows` and `skip_rows`."""
    keep = np.ones(len(rows), dtype=bool)
    if keys.get("rows"):
        first, last = keys["rows"]
        keep = (rows >= first) & (rows <= last)
    for span in keys.get("skip_rows", ()):
        keep &= (rows < np.min(span)) | (rows > np.max(span))
    return keep


def corrected(readings: Readings, keys: Mapping[str, Any]) -> Readings:
    """Apply the config keys `rows`, `skip_rows`, `jump_rows`, `lag_rows` and each channel's `zero`.

    The displacement's `mean` may name some of the gauges that it is already the mean of.
    """
    if "rows" in keys or "skip_rows" in keys:
        keep = rows_to_keep(keys, readings.rows) & rows_to_keep(keys, readings.rows + readings.lag_rows)
        readings = readings.paired(keep, keep)
    if keys.get("displacement", {}).get("mean"):
        readings = _with_mean_of(readings, keys["displacement"]["mean"])
    if keys.get("jump_rows"):
        readings = _without_jumps(readings, keys["jump_rows"])
    if "lag_rows" in keys:
        readings = _without_lag(readings, keys["lag_rows"])
    if keys.get("load", {}).get("zero"):
        readings = replace(readings, load=readings.load - readings.load[0])
    if keys.get("displacement", {}).get("zero"):
        readings = replace(readings, displacement=readings.displacement - readings.displacement[0])
    return readings


def _with_mean_of(readings: Readings, columns: Sequence[int | str]) -> Readings:
    """Make the displacement from fewer gauges. It keeps its sign, its unit and its first reading."""
    kept = [gauge for gauge in readings.gauges if gauge.column in columns]
    if not kept:
        return readings
    old = np.mean([gauge.values - gauge.values[0] for gauge in readings.gauges], axis=0)
    new = np.mean([gauge.values - gauge.values[0] for gauge in kept], axis=0)
    d = readings.displacement
    if not old.any():
        return readings
    # The gauges are as logged. The displacement may have been reversed, or divided by a height.
    scale = (d - d[0]) @ old / (old @ old)
    gauges = [replace(gauge, weight=1 / len(kept)) for gauge in kept] if len(kept) > 1 else []
    return replace(readings, displacement=d + scale * (new - old), gauges=gauges)


def _without_jumps(readings: Readings, rows: Sequence[int]) -> Readings:
    """Assume that at each of these rows the gauge moved as far as in the row before."""
    d = readings.displacement
    logged = readings.rows + readings.lag_rows
    at = np.unique(np.searchsorted(logged, rows))
    if at[0] < 2 or at[-1] >= len(d):
        text = Text("jump_rows must lie from row {first} to row {last}.", first=logged[2], last=logged[-1])
        raise InputError(text)
    shifts = np.zeros(len(d))
    shifts[at] = d[at] - 2 * d[at - 1] + d[at - 2]
    return replace(readings, displacement=d - np.cumsum(shifts))


def _without_lag(readings: Readings, lag_rows: int) -> Readings:
    """Pair each load with the displacement that was logged `lag_rows` later."""
    shift = lag_rows - readings.lag_rows
    if shift == 0:
        return readings
    if abs(shift) + 2 >= len(readings.load):  # no threshold
        raise InputError(Text("lag_rows leaves no curve. Give a smaller number."))
    early = slice(-abs(shift))
    late = slice(abs(shift), None)
    if shift > 0:
        return replace(readings.paired(loads=early, displacements=late), lag_rows=lag_rows)
    return replace(readings.paired(loads=late, displacements=early), lag_rows=lag_rows)
