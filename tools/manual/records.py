"""Synthetic records for the drawings, in mm and kN. Each shows one rule or one question, and nothing else."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from shiguchi.curves.polyline import Array

Point = tuple[float, float]
_STEP = 0.05  # mm, or kN where the load changes faster


@dataclass(frozen=True, eq=False)
class Case:
    records: Sequence[Array]
    """One for each specimen: rows of displacement, load, and perhaps a second gauge."""
    keys: dict[str, Any] = field(default_factory=dict)
    """Of the series. The specimens are named 1, 2, …"""
    marks: Sequence[Point] = ()
    """Where the reader should look."""
    shows: str = ""
    """Any of: `level` for 0.8 Pmax, `lines` for lines I to III, `Py` and `model`."""
    window: tuple[Point | None, Point | None] = (None, None)
    """The ranges of displacement and load, to enlarge a part."""


def logged(*corners: Point) -> Array:
    """Straight from corner to corner, at a steady pace."""
    legs = [np.array(corners[:1], dtype=float)]
    for start, end in pairwise(np.array(corners, dtype=float)):
        legs.append(np.linspace(start, end, max(1, round(np.abs(end - start).max() / _STEP)) + 1)[1:])
    return np.concatenate(legs)


_SOUND = np.array([(0, 0), (1, 3.2), (2, 5.2), (3.5, 6.8), (6, 8), (10, 9.1), (16, 10), (20, 9.4), (27, 7)])


def on(start: float, end: float, load: float = 1.0) -> list[Point]:
    """The corners of a sound joint's curve, from one displacement to another."""
    places = (start, *(d for d in _SOUND[:, 0] if start < d < end), end)
    return [(d, load * float(np.interp(d, *_SOUND.T))) for d in places]


def back(tip: Point, to: float = 0.5) -> list[Point]:
    """The load comes off, and the jack goes back."""
    return [(max(tip[0] - tip[1] / 8, to), 0), (to, 0)]


def again(d: float, p: float) -> list[Point]:
    """A pinched reloading that reaches this point."""
    return [(0.55 * d, 0.15 * p), (0.8 * d, 0.5 * p), (d, p)]


def cycles(*amplitudes: float, turn: Callable[[Point], list[Point]] = lambda tip: []) -> list[Point]:
    """One-way cycles of the sound joint. Each reloading is a little low at the last tip."""
    corners = on(0, amplitudes[0])
    for last, amplitude in pairwise(amplitudes):
        tip = corners[-1]
        corners += turn(tip)
        corners += [*back(corners[-1]), *again(last, 0.85 * tip[1]), *on(1.2 * last, amplitude)]
    return corners


def both_ways(*amplitudes: tuple[float, float], minus: float = 1.0, at_zero: float = 0.4) -> Array:
    """Reversed cycles. Side − carries `minus` times the load of side +."""
    corners: list[Point] = [(0, 0)]
    reached = {1: (0.0, 0.0), -1: (0.0, 0.0)}
    for pair in amplitudes:
        for (sign, share), amplitude in zip(((1, 1.0), (-1, minus)), pair, strict=True):
            d, p = reached[sign]
            if amplitude <= d:
                continue
            stroke = [(0, at_zero)] * (len(corners) > 1) + (again(d, 0.85 * p) if d else [])
            stroke += on(1.2 * d or 1, amplitude, share)
            reached[sign] = tip = stroke[-1]
            corners += [(sign * x, sign * y) for x, y in (*stroke, back(tip)[0])]
    return logged(*corners)


def sound(load: float = 1.0, stretch: float = 1.0) -> Array:
    return logged(*on(0, 27)) * (stretch, load)


def _changed(record: Array, column: int, change: Callable[[Array], Array]) -> Array:
    record = record.copy()
    record[:, column] = change(record[:, column])
    return record


def _one(*corners: Point, **more: Any) -> Case:
    return Case([logged(*corners)], **more)


def _after(corners: list[Point], *more: Point) -> list[Point]:
    """One more stroke."""
    return [*corners, *back(corners[-1]), *more]


def _jitter() -> Case:
    record = logged(*on(0, 5), (4.3, 7.5), *on(5.4, 27))
    record[1:, 0] += np.random.default_rng(1).normal(0, 0.08, len(record) - 1)
    return Case([record], marks=[(4.3, 7.5)], window=((2, 7), (5, 9)))


def _zeroed_again() -> Array:
    record = both_ways((3, 3), (8, 8), (15, 15), (27, 27))
    d, p = record.T
    first_cycle_ends = np.flatnonzero((d[:-1] < 0) & (d[1:] >= 0))[0]
    return np.column_stack([d, p + 0.9 * (np.arange(len(p)) > first_cycle_ends)])


def _lagging(rows: int) -> Case:
    """The load comes off within a few rows, so the gauge is still advancing by then."""
    record = logged(*cycles(3, 6, 10, 16, 27))
    quick = np.diff(record[:, 1], prepend=0) < -_STEP / 2
    d, p = record[~quick | (np.arange(len(record)) % 20 == 0)].T
    return Case(
        [np.column_stack([np.append(np.zeros(rows), d[:-rows]), p])], shows="Py", window=((0, 17), None)
    )


def _last_push() -> Case:
    """Side + is pushed to failure. The broken specimen is then pulled back past the tip of side −."""
    record = both_ways((3, 3), (8, 8), (27, 8))
    return Case([np.concatenate([record, logged((26, 0), (0, -0.4), (-12, -2.5))])], marks=[(-12, -2.5)])


_TO_12 = cycles(4, 12)
_DIPS = _after(_after(on(0, 4), *again(4, 5), (5, 6), *on(7, 9)), *again(9, 6.2), (10.5, 7.6), *on(14, 27))
RULES = {
    "jitter": _jitter(),
    "reloading": _one(*_after(on(0, 8), *again(8, 6.4), (9, 8), *on(11, 27)), marks=[(8, 6.4)]),
    "hold": _one(*on(0, 8), (8, 7.65), (8.3, 8.3), *on(9, 27), marks=[(8, 7.65)], window=((4, 12), (6, 10))),
    "repeat": _one(
        *_after(_after(_TO_12, *again(12.9, 7.9)), *again(12, 7), *on(15, 27)), marks=[(12.9, 7.9)]
    ),
    "unloading": _one(
        *cycles(3, 7, 13, 27, turn=lambda tip: [(tip[0] + 0.6, 0.7 * tip[1])]), marks=[(13.6, 6.7)]
    ),
    "weak-stroke": _one(
        *_after(_after(cycles(4, 9), *again(9, 5.6), (12.5, 6.4)), *again(12.5, 6), *on(16, 27)),
        marks=[(12.5, 6.4)],
    ),
    "fall": _one(*cycles(4, 10), (10.3, 7.6), *on(14, 27), marks=[(10.3, 7.6)]),
    "rupture": _one(*_after(_TO_12, *again(12, 3), (20, 3.4)), marks=[(12, 3)]),
    "rupture-in-repeat": _one(
        *_after(_TO_12, *again(11, 7.6), (11.2, 2), (12, 2.3), (11.7, 0)), marks=[(11, 7.6)]
    ),
    "last-push": _last_push(),
    "second-side": Case([both_ways((4, 4), at_zero=2.5)], marks=[(0, -2.5)]),
    "digitised": Case([np.concatenate([-0.9 * _SOUND[:0:-1], _SOUND])], marks=[(-24.3, -6.3)]),
    "new-highs": _one(*_DIPS, keys={"envelope_rule": "new-highs"}),
    "model": _one((0, 0), (2, 5), (6, 8), (16, 10), (26, 7), shows="model lines level"),
}

_SOUND_RECORD = sound()
_LOOPS = logged(*cycles(3, 6, 10, 16, 27))
_PINCHED = _LOOPS[::16]
_FAILURE, _YIELD = "model level", "Py lines"
_STOPPED = both_ways((3, 3), (8, 8), (15, 15), (27, 15), minus=0.68)
QUESTIONS = {
    "drop": _one(*on(0, 16), (16.5, 7.2), (19, 9), (23, 8.8), (28, 7), marks=[(16.5, 7.2)], shows=_FAILURE),
    "split": _one(*on(0, 7), (7.3, 5.6), (10, 8.2), *on(16, 27), marks=[(7.3, 5.6)], shows="model"),
    "gauge-leap": Case(
        [np.concatenate([logged(*on(0, 16)), logged((24, 7), (27, 5))])], marks=[(16, 10)], shows=_FAILURE
    ),
    "rows-missing": Case(
        [np.concatenate([logged(*on(0, 0.7)), logged(*on(6, 27))])], marks=[(0.7, 2.24)], shows="Py"
    ),
    "weak-cycle": _one(
        *_after(_after(cycles(3, 7), *again(7, 5), (17, 6)), *again(17, 6), (20, 9.6), (22, 9.4), (28, 7)),
        marks=[(17, 6)],
        shows=_FAILURE,
    ),
    "fragile-du": _one(*on(0, 16), (19, 8.08), (27, 7.95), (29, 6.5), shows=_FAILURE),
    "du-past-failure": _one(
        *on(0, 16),
        (19, 6),
        (28, 4),
        keys={"specimens": {"1": {"du": 26, "reason": "synthetic"}}},
        shows=_FAILURE,
    ),
    "slack": _one(
        (0, 0), (2.5, 0.3), *((d + 2.5, p) for d, p in on(1, 27)), marks=[(2.5, 0.3)], shows="model"
    ),
    "no-yield-point": _one((0, 0), (5, 1.5), (9, 4), (13, 9), (17, 10), (24, 7), shows=_YIELD),
    "fragile": _one((0, 0), (1.5, 4), (5, 8.9), (17, 9.15), (20, 10), (26, 7), shows=_YIELD),
    "kinked": _one((0, 0), (1, 3.9), (3.5, 4.1), (5, 7), (9, 9), (16, 10), (26, 7), shows=_YIELD),
    "Pu-under-Py": _one(
        (0, 0),
        (1.5, 4),
        (3.3, 8.7),
        (5, 9),
        (6, 10),
        (8, 8.2),
        (24, 8.2),
        (25, 6),
        shows="model",
        window=((0, 12), (4, 10.5)),
    ),
    "Py-out-of-range": _one((0, 0), (3, 2.5), (4, 6), (10, 10), (16, 8.5), (18, 7), shows=_YIELD),
    "Pu-above-Pmax": _one((0, 0), (4, 2.5), (11, 8), (24, 10), (24.3, 7), shows="model"),
    "not-zeroed": Case([_SOUND_RECORD + np.array([2, 0])], marks=[(2, 0)], shows="model"),
    "spike": Case(
        [_changed(_SOUND_RECORD, 1, lambda p: p + 4.5 * (np.arange(len(p)) == 300))], shows="model"
    ),
    "gauge-jump": Case(
        [_changed(_SOUND_RECORD, 0, lambda d: d + 5 * (d > 8))], marks=[(8, 8.55)], shows="model"
    ),
    "gauge-lags": _lagging(rows=24),
    "gauge-stuck": Case(
        [_changed(_SOUND_RECORD, 0, lambda d: np.where(d < 5, d, np.maximum(d - 7, 5)))],
        marks=[(5, 8.4)],
        shows="model",
    ),
    "gauges-disagree": Case(
        [np.column_stack([_SOUND_RECORD, 0.03 * _SOUND_RECORD[:, 0]])],
        {"displacement": {"mean": ["Slip 1", "Slip 2"]}},
    ),
    "load-clipped": Case([_changed(_SOUND_RECORD, 1, lambda p: p.clip(max=8.5))], marks=[(7.8, 8.5)]),
    "load-drifts": Case([_zeroed_again()]),
    "restart": Case(
        [np.concatenate([logged(*on(0, 16, 0.7), (19, 4)), sound()])], marks=[(19, 4)], shows="model"
    ),
    "rows-sorted": Case([_PINCHED[np.argsort(_PINCHED[:, 0], kind="stable")]]),
    "jig-bears": _one(*on(0, 16), (19, 10), (22, 14), (23, 14.2), (24, 9), marks=[(19, 10)], shows="model"),
    "other-side": Case([both_ways((3, 3), (8, 8), (15, 15), (27, 27), minus=0.65)]),
    "stopped-side": Case([_STOPPED], {"side": "weaker"}, marks=[(-15, -6.7)]),
    "no-mean": Case([both_ways((3, 3), (8, 8), (27, 8))], {"side": "mean"}, marks=[(-8, -8.55)]),
    "two-groups": Case([sound(load) for load in (0.58, 0.61, 0.64, 0.95, 1, 1.04)]),
    "scatter": Case([sound(load) for load in (0.35, 0.5, 0.65, 0.8, 1, 1.2)]),
    "odd-gauge": Case([sound(stretch=0.1), sound(0.94), sound(1.03, 1.05), sound(0.98, 0.93)]),
    "likely-pilot": Case([sound(1.1), _LOOPS, _LOOPS * (1.03, 0.95), _LOOPS * (0.97, 1.03)]),
}
CASES = {f"rule-{name}": case for name, case in RULES.items()} | QUESTIONS
"""By the drawing's name. That of a question is its flag."""
