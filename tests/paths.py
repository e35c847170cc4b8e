"""Synthetic records drawn from corner to corner, and what the checks see in them."""

import numpy as np
import pytest

from shiguchi.checks.history import examine
from shiguchi.checks.record import record_doubts
from shiguchi.checks.side import curve_doubts, side_doubts
from shiguchi.curves.corrections import Readings
from shiguchi.curves.side_fit import Choices, fit_side


def between(seen, not_seen):
    """Run a test on a size to each side of a threshold."""
    return pytest.mark.parametrize(("size", "seen"), [(seen, True), (not_seen, False)])


def path(*legs):
    """From the origin, straight to each (displacement, load) in the number of rows that is given with it."""
    d, p, rows = np.transpose([(0, 0, 0), *legs])
    return tuple(np.interp(np.arange(rows.sum() + 1), rows.cumsum(), each) for each in (d, p))


def doubts(flag, d, p, choices=None, **more):
    """The doubts with that flag, on the record and on side +."""
    history = examine(Readings(d, p, **more))
    fit = fit_side(history.envelopes["+"], choices or Choices())
    found = [*record_doubts(history), *side_doubts(history, "+", fit), *curve_doubts(fit)]
    return [doubt for doubt in found if doubt.flag == flag]


def offered(flag, d, p, **more):
    """The keys of the first alternative of each such doubt."""
    return [doubt.alternatives[0].keys for doubt in doubts(flag, d, p, **more)]
