"""The library's public function."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from shiguchi.curves.bilinear import Fit, fit
from shiguchi.curves.envelope import SIGNS, envelope, loaded_sides
from shiguchi.curves.noise import steady


def evaluate(displacement: ArrayLike, load: ArrayLike, side: str = "+", limit: float | None = None) -> Fit:
    """Build one side's envelope and fit it by the 10/40/90 % method.

    The record may be monotonic or cyclic, in the order logged and in any units. The result holds magnitudes
    in those units, None where there is no value, and `flags`. Raises ValueError for what is not a record.
    """
    d, p = np.asarray(displacement, dtype=np.float64), np.asarray(load, dtype=np.float64)
    if d.ndim != 1 or d.shape != p.shape or len(d) < 2:
        raise ValueError(
            f"displacement and load must be two sequences of one length, at least 2: got {d.shape}, {p.shape}"
        )
    if not (finite := np.isfinite(d) & np.isfinite(p)).all():
        raise ValueError(f"the value at index {finite.argmin()} is NaN or infinite: remove such rows first")
    if side not in SIGNS:
        raise ValueError(f'side must be "+" or "-", not {side!r}')
    if limit is not None and not limit > 0:
        raise ValueError(f"limit must be above zero, or None, not {limit!r}")
    record = steady(d, p)
    if side not in loaded_sides(record.displacement, record.load):
        return Fit(flags=("side-not-loaded", "no-yield-point"))
    result = fit(envelope(record.displacement, record.load, side), limit)
    return replace(result, flags=result.flags + record.flags)
