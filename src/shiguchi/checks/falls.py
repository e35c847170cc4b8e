"""Doubts about where a side failed, as far as its envelope shows."""

import numpy as np

from shiguchi.checks.readings import rounded
from shiguchi.checks.signals import NOTABLE
from shiguchi.curves.polyline import Curve
from shiguchi.curves.ruptures import WELL_LOADED
from shiguchi.curves.sampling import FAILURE
from shiguchi.curves.side_fit import SideFit
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text

_NEARLY = 0.01  # of Pmax: about the accuracy of a load cell


def failure_at(place: float, label: Text) -> Alternative:
    """Return the reading in which the specimen failed at a displacement, so that the envelope ends there."""
    return Alternative("end-envelope", label, {"limit": rounded(place, up=True)})


def drop_doubts(used: SideFit) -> list[Doubt]:
    """Doubt a δu at a fall from which the load recovers."""
    last = _last_fall(used.cut, FAILURE)
    if not _lies_beyond(last, used.fit.du):
        return []
    text = Text("The load falls under 0.8 Pmax and then recovers. δu is taken at the first fall.")
    later = Alternative("last-fall", Text("Take δu at the last fall"), {"du": rounded(last)})
    return [Doubt("drop", text, (later,), quantity="du")]


def fragile_du_doubts(used: SideFit) -> list[Doubt]:
    """Doubt a δu that moves far if the load is only slightly wrong."""
    cut = used.cut
    alternatives = []
    sooner = cut.falls_to((FAILURE + _NEARLY) * cut.peak)
    if sooner and _lies_beyond(used.fit.du, sooner):
        label = Text("Take δu where the load first comes near 0.8 Pmax")
        alternatives.append(Alternative("sooner-fall", label, {"du": rounded(sooner)}))
    later = _last_fall(cut, FAILURE - _NEARLY)
    if _lies_beyond(later, _last_fall(cut, FAILURE)):
        label = Text("Take δu where the load is clearly under 0.8 Pmax")
        alternatives.append(Alternative("later-fall", label, {"du": rounded(later)}))
    if not alternatives:
        return []
    text = Text("The load stays near 0.8 Pmax, so δu depends on a very small difference in load.")
    return [Doubt("fragile-du", text, tuple(alternatives), quantity="du")]


def split_doubts(used: SideFit) -> list[Doubt]:
    """Doubt a peak that comes after the load has already fallen by a fifth."""
    cut = used.cut
    if used.choices.rule != "tips":  # an envelope through new highs has no dips
        cut = used.but(rule="tips").cut
    at_peak = np.flatnonzero(cut.load >= used.cut.peak)
    rising = cut.load[: at_peak[0]] if at_peak.size else cut.load
    crests = np.maximum.accumulate(rising)
    fallen = (rising <= FAILURE * crests) & (crests >= WELL_LOADED * cut.peak)
    if not fallen.any():
        return []
    end = int(fallen.argmax()) + 1
    first_part = Curve(cut.displacement[:end], cut.load[:end])
    place = first_part.falls_to(FAILURE * first_part.peak)
    if not place:
        return []
    text = Text("The load falls by over a fifth, as at a split, and later rises to a higher peak.")
    return [
        Doubt("split", text, (failure_at(place, Text("Take the first fall as the failure")),), quantity="du")
    ]


def past_failure_doubts(used: SideFit, *, du_is_meant: bool) -> list[Doubt]:
    """Doubt a δu that was set beyond the failure. If it was meant for this side, it may pass a drop."""
    own = used.but(du=None)
    failure = _last_fall(own.cut, FAILURE - _NEARLY) if du_is_meant else own.fit.du
    if not _lies_beyond(used.choices.du, failure):
        return []
    text = Text("The δu that was set lies beyond this side's failure, where the load is under 0.8 Pmax.")
    unset = Alternative("own-du", Text("Take δu where this side failed"), {"du": None})
    return [Doubt("du-past-failure", text, (unset,), quantity="du")]


def _lies_beyond(place: float | None, other: float | None) -> bool:
    """Whether one displacement is so far beyond another that a person would see two places."""
    return bool(place and other and place > (1 + NOTABLE) * other)


def _last_fall(curve: Curve, share: float) -> float:
    """Return where the load falls to a share of the peak for the last time, or else the curve's end."""
    last = np.flatnonzero(curve.load > share * curve.peak)[-1]
    tail = Curve(curve.displacement[last:], curve.load[last:])
    fall = tail.falls_to(share * curve.peak)
    return fall if fall else curve.end
