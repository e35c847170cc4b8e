"""A record's envelopes, kept without its readings."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from shiguchi.checks.history import History, examine
from shiguchi.checks.record import record_doubts
from shiguchi.curves.corrections import corrected
from shiguchi.curves.polyline import Array, Indices
from shiguchi.curves.side_fit import SideFit
from shiguchi.results.doubts import Doubt
from shiguchi.sides.choices import Method
from shiguchi.sides.one_side import fit_with_keys
from shiguchi.text import InputError, Text

_MOST_FITS = 32


class ExaminedRecord:
    """The envelopes of a record, and its doubts.

    The readings of a whole series may not fit in memory. So they are fetched again when they are needed.
    """

    def __init__(self, fetch_history: Callable[[], History]) -> None:
        """Raises InputError if no side was loaded."""
        history = fetch_history()
        if not history.loaded:
            raise InputError(
                Text(
                    "Load and displacement never grow together. Check the columns, and the order of the rows."
                )
            )
        self.fetch_history = fetch_history
        self.envelopes = history.envelopes
        self.loaded = history.loaded
        """The side that was pushed farthest comes first."""
        whole = tuple(side for side in history.loaded if side in history.before_failure)
        self.loaded_before_failure = whole or history.loaded
        self.rows: dict[str, tuple[Array, Indices]] = {}
        """For each side, the displacements of its envelope, and the row at which each was logged."""
        for side, envelope in history.envelopes.items():
            rows = np.maximum.accumulate(history.readings.rows_at(envelope.rows))
            self.rows[side] = envelope.displacement, rows
        self._fits: dict[str, SideFit] = {}
        self._corrected: dict[str, ExaminedRecord] = {}

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        """What the checks saw in its sensors and rows."""
        return tuple(record_doubts(self.fetch_history()))

    def fit(self, side: str, method: Method, keys: Mapping[str, Any]) -> SideFit:
        """Fit one side. Trying an answer on one side leaves the other as it is, so each fit is kept."""
        given = {key: value for key, value in keys.items() if value}
        name = repr(
            (side, given, method.limit, method.yield_method, method.diameter_mm, method.envelope_rule)
        )
        if name not in self._fits:
            if len(self._fits) >= _MOST_FITS:  # the review page fits anew at each drag of a handle
                self._fits.clear()
            self._fits[name] = fit_with_keys(self.envelopes[side], method, given)
        return self._fits[name]

    def with_corrections(self, keys: Mapping[str, object]) -> "ExaminedRecord":
        """Return the record after corrections, such as `lag_rows`. Raises InputError if no curve is left."""

        def fetch_corrected() -> History:
            return examine(corrected(self.fetch_history().readings, keys))

        name = repr(keys)
        if name not in self._corrected:
            self._corrected[name] = ExaminedRecord(fetch_corrected)
        return self._corrected[name]
