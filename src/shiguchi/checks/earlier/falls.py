"""Questions on where a side failed, when the record can be read in more than one way."""

from collections.abc import Iterator

import numpy as np

from shiguchi.checks.earlier.gauges import is_leap
from shiguchi.checks.readings import MATTERS, asked, differing, ratio, rounded
from shiguchi.curves.envelope import Envelope
from shiguchi.curves.polyline import Curve
from shiguchi.curves.ruptures import ROUGHNESS, WELL_LOADED
from shiguchi.curves.sampling import FAILURE
from shiguchi.curves.side_fit import SideFit
from shiguchi.curves.strokes import AT_THE_TURN, GREATEST_STEP, RELAXATION, Strokes
from shiguchi.results.questions import Answer, Finding, question
from shiguchi.text import Text

_NEARLY = 0.01  # of Pmax: about the accuracy of a load cell
_FEW = 8  # readings: after a rupture, the load is gone within this many


def on_the_envelope(used: SideFit) -> Iterator[Finding]:
    yield from _later_or_sooner(used)
    # An envelope through new highs has no dips. So splits are found on the envelope through the tips.
    cut = used.cut if used.choices.rule == "tips" else used.but(rule="tips").cut
    peak = np.flatnonzero(cut.load >= used.cut.peak)
    crests = np.maximum.accumulate(cut.load[: peak[0] if peak.size else None])
    fallen = (cut.load[: len(crests)] <= FAILURE * crests) & (crests >= WELL_LOADED * cut.peak)
    if fallen.any():
        i = int(fallen.argmax())
        first = Curve(cut.displacement[: i + 1], cut.load[: i + 1])
        text = Text("The load falls by over a fifth, as at a split, and later rises to a higher peak.")
        answer = Text("Take the first fall as the failure")
        yield from _ending("split", text, answer, first.falls_to(FAILURE * first.peak), used)


def _later_or_sooner(used: SideFit) -> list[Finding]:
    def at(flag: str, text: Text, label: Text, du: float | None) -> list[Finding]:
        if not du or ratio(du, used.fit.du) <= MATTERS:
            return []
        return asked(flag, text, used, used.but(du=du), Answer(label, {"du": rounded(du)}), "du")

    cut = used.cut
    text = Text("The load falls under 0.8 Pmax and then recovers. δu is taken at the first fall.")
    if found := at("drop", text, Text("Take δu at the last fall"), _last_fall(cut, FAILURE)):
        return found
    text = Text("The load stays near 0.8 Pmax, so δu depends on a very small difference in load.")
    sooner, later = cut.falls_to((FAILURE + _NEARLY) * cut.peak), _last_fall(cut, FAILURE - _NEARLY)
    return at("fragile-du", text, Text("Take δu where the load first comes near 0.8 Pmax"), sooner) or at(
        "fragile-du", text, Text("Take δu where the load is clearly under 0.8 Pmax"), later
    )


def past_failure(used: SideFit, *, meant: bool) -> list[Finding]:
    """Asks about a δu that was set beyond the failure.

    If `meant` for this side, it may pass a fall that recovers.
    """
    if not (used.choices.du and used.fit.Pmax):
        return []
    own = used.but(du=None)
    failure = _last_fall(own.cut, FAILURE - _NEARLY) if meant else own.fit.du
    if not failure or used.choices.du <= MATTERS * failure:
        return []
    text = Text("The δu that was set lies beyond this side's failure, where the load is under 0.8 Pmax.")
    answer = Answer(Text("Take δu where this side failed"), {"du": None})
    return [question("du-past-failure", text, answer, quantity="du")]


def _last_fall(curve: Curve, share: float) -> float:
    last = np.flatnonzero(curve.load > share * curve.peak)[-1]
    tail = Curve(curve.displacement[last:], curve.load[last:])
    return tail.falls_to(share * curve.peak) or curve.end


def _ending(flag: str, text: Text, label: Text, end: float | None, used: SideFit) -> list[Finding]:
    """Asks whether to end the envelope at `end`. A side that seems stopped is always asked."""
    if not end or end <= 0:
        return []
    name = differing(used, used.but(end=end), "du") or "du" * (used.ending == "stopped")
    answer = Answer(label, {"limit": rounded(end, up=True)})
    return [question(flag, text, answer, quantity=name)] if name else []


def between_readings(record: Strokes, used: SideFit) -> list[Finding]:
    """The first place before δu where the record may show a failure that the envelope does not."""
    curve = used.found or used.envelope
    d, p, slack = curve.displacement, curve.load, used.origin[0]
    crests = np.maximum.accumulate(p)
    long = (d[1:] > (1 + AT_THE_TURN) * d[:-1]) & (crests[:-1] >= WELL_LOADED * (used.fit.Pmax or 0))
    tips = record.displacement[list(record.turns)]
    for i in np.flatnonzero(long & (MATTERS * (d[:-1] - slack) < (used.fit.du or 0))).tolist():
        bridge, level = Curve(d[i : i + 2], p[i : i + 2]), FAILURE * crests[i]
        turns = ((tips > d[i]) & (tips < d[i + 1])).any()
        # A short jump decides δu only if the load is gone within a few readings.
        decides = d[i + 1] > MATTERS * d[i] or p[i + 1 : i + _FEW].min() <= level
        if decides and p[i + 1] <= crests[i] and _leaps_over(record, d[i], d[i + 1]):
            flag = "gauge-leap"
            text = Text(
                "The displacement jumps forward as the load falls. Nothing was logged during the jump."
            )
            label = Text("Take the start of the jump as the failure")
        elif d[i + 1] > GREATEST_STEP * d[i] and _stays_weak(record, bridge, level):
            flag = "weak-cycle"
            text = Text("The envelope skips a long part in which every cycle stayed under 0.8 Pmax.")
            label = Text("Take the last strong cycle as the failure")
        elif turns and p[i + 1] > level and _falls_at_the_tip(record, bridge, level):
            flag = "weak-cycle"
            text = Text(
                "The load falls by over a fifth just as a cycle turns. A later cycle carries that load again."
            )
            label = Text("Take that fall as the failure")
        else:
            continue
        if found := _ending(flag, text, label, float(d[i] - slack), used):
            return found
    text = Text("A later cycle carries much less than the one before. The specimen may have broken there.")
    end = min(curve.ruptures, default=np.inf) - slack if isinstance(curve, Envelope) else np.inf
    matters = end <= used.cut.end if used.ending == "stopped" else MATTERS * end < (used.fit.du or 0)
    return _ending("weak-cycle", text, Text("Take that fall as the failure"), end, used) if matters else []


def _leaps_over(record: Strokes, start: float, end: float) -> bool:
    """Whether the gauge first reached `end` in one jump, from `start` or before."""
    d = record.displacement
    i = int(np.argmax(d >= end))
    return i > 0 and d[i - 1] <= start and is_leap(d, i - 1)


def _falls_at_the_tip(record: Strokes, bridge: Curve, level: float) -> bool:
    """Whether a fall at a tip, read as an unloading, may be a crack.

    It may be, if other strokes do not end in this way, and no later stroke carries more there.
    """
    d, p, start, load = record.displacement, record.load, bridge.displacement[0], bridge.load[0]
    turn = record.turns[int(np.searchsorted(record.turns, np.argmax(d >= start)))]
    if p[turn] >= min(level, (1 - RELAXATION) * load) or not start < d[turn] < bridge.end or record.lags:
        return False
    there = d[turn:] <= (1 + AT_THE_TURN) * d[turn]  # repeats turn a little short of the tip, or beyond it
    return bool(p[turn:][there].max() <= p[turn] + ROUGHNESS * load)


def _stays_weak(record: Strokes, bridge: Curve, level: float) -> bool:
    d, p, start = record.displacement, record.load, bridge.displacement[0]
    within = (d > MATTERS * start) & (d <= bridge.end)
    shown = d.min(initial=bridge.end, where=within & (p >= level))
    weak = (d > GREATEST_STEP * start) & (d < shown) & (d >= np.maximum.accumulate(d))
    return (bridge.load_at(GREATEST_STEP * start) or 0) > level and bool(weak.any())
