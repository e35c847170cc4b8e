"""Slips, slip moduli and the greatest load after EN 26891."""

from collections.abc import Iterator

import numpy as np

from shiguchi.curves.polyline import Array, Curve
from shiguchi.rating.standards.rated import Rated, ends_unbroken, raised

UNITS = {
    "v01": "{displacement}",
    "v04": "{displacement}",
    "vi_mod": "{displacement}",
    "ki": "{load}/{displacement}",
    "ks": "{load}/{displacement}",
    "Fmax": "{load}",
}
REACH_MM = 15.0
_LEEWAY = 0.04  # of F_est: how far from 0.4 and 0.1 F_est a jack may turn


def rate(envelope: Curve, load: Array, f_est: float, reach: float | None) -> Rated:
    """Rate one envelope. `load` is the whole record's, positive on the envelope's side."""
    unloadings = list(_unloadings(load / f_est))
    first = unloadings[0][0] if unloadings else 0.0
    as_asked = len(unloadings) == 1 and np.allclose(unloadings[0], (0.4, 0.1), rtol=0, atol=_LEEWAY)
    v01, v04 = envelope.rises_to(0.1 * f_est), envelope.rises_to(0.4 * f_est)
    if 0.4 - _LEEWAY <= first < 0.4:
        v04 = _continued(envelope, first * f_est, 0.4 * f_est)
    vi_mod = None if v01 is None or v04 is None else 4 / 3 * (v04 - v01)
    ki = 0.4 * f_est / v04 if v04 else None
    ks = 0.4 * f_est / vi_mod if vi_mod else None
    f_max = envelope.up_to(reach).peak
    flags = {
        "other-loading": not as_asked,
        "estimate-off": abs(f_max - f_est) > 0.2 * f_est,
        "no-fall": ends_unbroken(envelope, reach),
    }
    return Rated({"v01": v01, "v04": v04, "vi_mod": vi_mod, "ki": ki, "ks": ks, "Fmax": f_max}, raised(flags))


def _unloadings(share: Array) -> Iterator[tuple[float, float]]:
    """Yield the top and bottom of each fall by over 0.15 F_est before the peak."""
    rising = share[: share.argmax() + 1]
    highest = np.maximum.accumulate(rising)
    for top in np.unique(highest[highest - rising > 0.15]).tolist():
        yield top, float(rising[highest == top].min())


def _continued(envelope: Curve, turned: float, wanted: float) -> float | None:
    """Return the slip at a load, with the first loading extended from where the jack turned too early.

    The envelope gets there only on reloading, after the creep of the hold.
    """
    low, high = envelope.rises_to(0.9 * turned), envelope.rises_to(0.98 * turned)
    if low is None or high is None:
        return None
    return high + (high - low) * (wanted - 0.98 * turned) / (0.08 * turned)
