"""Finds a gauge that stands still, or that disagrees with the others of a mean.

A mean, a difference or a sum hides the fault of one gauge, so each gauge is also checked alone.
"""

from collections.abc import Sequence

import numpy as np

from shiguchi.checks.history import History
from shiguchi.checks.signals import FEWEST_FOR_NOISE
from shiguchi.checks.stuck_gauges import Span, span_at_its_stop, stuck_span
from shiguchi.curves.corrections import Gauge
from shiguchi.curves.polyline import Array, Indices
from shiguchi.curves.sampling import clipped, thinned
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text, joined

_AFTER_FAILURE = 1.0  # times the rows before it: enough to see the load fall, but not a long tail
_UNEVEN = 0.55  # of the largest movement: a joint that only tilts moves its gauges more evenly
_PLAY = 0.1  # of the main gauge's travel: a sill or a post may move this far, and then bear on its bolt


def gauge_doubts(history: History) -> list[Doubt]:
    """Doubt the gauges of a mean that disagree, and the first gauge that stands still."""
    return [*_disagreement(history), *_standstill(history)]


def _is_mean(gauges: Sequence[Gauge]) -> bool:
    """Whether the gauges measure the same movement: they have one weight, and the weights add up to 1."""
    return bool(gauges) and all(np.isclose(gauge.weight * len(gauges), 1) for gauge in gauges)


def _disagreement(history: History) -> list[Doubt]:
    gauges = history.readings.gauges
    if not _is_mean(gauges):
        return []
    shares = shares_of_movement([gauge.values for gauge in gauges])
    odd = [gauge for gauge, share in zip(gauges, shares, strict=True) if share < _UNEVEN]
    if not odd:
        return []
    least = int(np.argmin(shares))
    text = Text(
        "Gauge {name} moves {share:.2f} times as far as gauge {other}, though both are in one mean.",
        name=gauges[least].column,
        share=shares[least],
        other=gauges[shares.index(1)].column,
    )
    return [Doubt("gauges-disagree", text, (_without(odd, gauges),), effect_unknown=True, sure=True)]


def shares_of_movement(gauges: Sequence[Array]) -> list[float]:
    """Return how far each gauge moves, as a share of the one that moves most. It is negative if backwards."""
    moves = [clipped(thinned(gauge)) - gauge[0] for gauge in gauges]
    largest = max(moves, key=lambda move: float(move @ move))
    if not largest.any():
        return [1.0 for _ in moves]
    return [float(move @ largest / (largest @ largest)) for move in moves]


def _without(faulty: Sequence[Gauge], gauges: Sequence[Gauge]) -> Alternative:
    others = [gauge.column for gauge in gauges if gauge not in faulty]
    label = Text("Leave gauge {names} out of the mean", names=joined((str(g.column) for g in faulty), ", "))
    return Alternative("other-gauges", label, {"displacement": {"mean": others}})


def _standstill(history: History) -> list[Doubt]:
    readings = history.readings
    end = (1 + _AFTER_FAILURE) * history.rows_until_failure + FEWEST_FOR_NOISE
    marks = history.marks[history.marks < end]
    load = readings.load[marks]
    stuck = []
    for gauge in readings.gauges:
        rows = _rows_before_failure(history, marks, _span_of_one(gauge, readings.gauges, marks, load))
        if rows:
            stuck.append((gauge, rows))
    if stuck:
        return [_one_stands_still(stuck, readings.gauges)]
    rows = _rows_before_failure(history, marks, stuck_span(readings.displacement[marks], load))
    if not rows:
        return []
    text = Text(
        "A gauge stands still from row {first} to row {last} while the load changes.",
        first=rows[0],
        last=rows[1],
    )
    return [Doubt("gauge-stuck", text, effect_unknown=True, sure=True)]


def _span_of_one(gauge: Gauge, gauges: Sequence[Gauge], marks: Indices, load: Array) -> Span:
    """Return where one of several gauges is stuck.

    A gauge on a sill or a post may rest for good reason. It is stuck only if it stops after a long way.
    """
    values = gauge.values[marks]
    farthest = values[np.abs(values - values[0]).argmax()]
    # A gauge may be mounted either way round. Here it is turned to run with the load.
    if (values - values[0]) @ load < 0:
        values, farthest = -values, -farthest
    main = max(gauges, key=_travel)
    if gauge is main or _is_mean(gauges):
        return stuck_span(values, load)
    if _travel(gauge) <= _PLAY * _travel(main):
        return None
    side = np.sign(farthest - values[0])
    return span_at_its_stop(side * values, side * load)


def _travel(gauge: Gauge) -> float:
    return abs(gauge.weight) * float(np.ptp(clipped(thinned(gauge.values))))


def _rows_before_failure(history: History, marks: Indices, span: Span) -> Span:
    """Return the row numbers of a span, if it begins before the failure."""
    if span is None:
        return None
    first, last = marks[list(span)]
    if first > history.rows_until_failure:
        return None
    return int(history.readings.rows[first]), int(history.readings.rows[last])


def _one_stands_still(stuck: list[tuple[Gauge, tuple[int, int]]], gauges: Sequence[Gauge]) -> Doubt:
    gauge, (first, last) = stuck[0]
    text = Text(
        "Gauge {name} stands still from row {first} to row {last} while the load changes.",
        name=gauge.column,
        first=first,
        last=last,
    )
    alternatives = []
    if _is_mean(gauges) and len(stuck) < len(gauges):
        alternatives.append(_without([each for each, _ in stuck], gauges))
    return Doubt("gauge-stuck", text, tuple(alternatives), effect_unknown=True, sure=True)
