"""A record's loading history: its strokes, and the envelope of each side."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shiguchi.curves.corrections import Readings
from shiguchi.curves.cycles import Cycle, cycles
from shiguchi.curves.envelope import Envelope, envelope, loaded_sides
from shiguchi.curves.noise import Steady, steady
from shiguchi.curves.polyline import Array, Indices, outline
from shiguchi.curves.sampling import landmarks, rows_until_failure
from shiguchi.curves.strokes import Strokes

_POINTS_DRAWN = 12_000  # more than a figure can show, and few enough to draw quickly


@dataclass(frozen=True, eq=False)
class History:
    """One record, with all that is found in it before any side is fitted."""

    readings: Readings
    marks: Indices
    """The indices of the readings that define its shape."""
    strokes: Strokes
    loaded: tuple[str, ...]
    """The sides that were loaded. The side that was pushed farthest comes first."""
    before_failure: tuple[str, ...]
    """The sides that were loaded before the specimen failed."""
    envelopes: Mapping[str, Envelope]
    rows_until_failure: int
    """How many readings there are up to the last at 0.8 of the greatest load."""
    peak_is_noisy: bool
    """Whether noise raises the greatest reading."""

    @cached_property
    def cycles(self) -> tuple[Cycle, ...]:
        return tuple(cycles(self.strokes))

    @cached_property
    def drawn(self) -> tuple[Array, Array]:
        """Enough of the displacements and loads to draw the record."""
        d = self.readings.displacement[self.marks]
        p = self.readings.load[self.marks]
        shown = outline(d, p, _POINTS_DRAWN)
        return d[shown], p[shown]


def examine(readings: Readings) -> History:
    """Remove the record's noise, divide it into strokes, and build the envelope of each loaded side."""
    d, p = readings.displacement, readings.load
    alive = rows_until_failure(p)
    marks = landmarks(d, p, alive)
    clean = steady(d, p, alive)
    if clean is None:
        clean = Steady(d[marks], p[marks], marks)
    strokes = Strokes.of(clean.displacement, clean.load, clean.rows)
    loaded = loaded_sides(clean.displacement, clean.load)
    before_failure = loaded
    if len(loaded) > 1:
        intact = slice(np.searchsorted(clean.rows, alive) + 1)
        before_failure = loaded_sides(clean.displacement[intact], clean.load[intact])
    envelopes = {side: envelope(strokes, side) for side in loaded}
    return History(readings, marks, strokes, loaded, before_failure, envelopes, alive, clean.lifted)
