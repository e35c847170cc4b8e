"""A record's cycles, and the stiffness, energy and damping of each."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import pi

import numpy as np

from shiguchi.curves.polyline import Array
from shiguchi.curves.ruptures import BROKEN
from shiguchi.curves.strokes import AT_THE_TURN, Strokes, repeats

_MOST_DAMPING = 2 / pi  # of a rigid-plastic loop
_NEAR_ZERO = 0.05  # of the tip's displacement or load: a jack returning to zero stops this near
_CLOSED = 0.1  # of the stroke: a loop that ends this near its start has nearly its true area
_SLIGHT = 0.01  # of the stroke, and in the damping: what noise and coarse logging add


@dataclass(frozen=True)
class Cycle:
    """Magnitudes by side. A side that the cycle did not load is None."""

    amplitude_pos: float | None
    amplitude_neg: float | None
    P_pos: float | None
    P_neg: float | None
    stiffness: float | None
    energy: float
    damping: float | None
    residual_pos: float | None
    residual_neg: float | None
    flags: tuple[str, ...]
    cumulative_energy: float = 0.0
    loss_pos: float | None = None
    loss_neg: float | None = None

    @property
    def amplitude(self) -> float:
        """The greater of its two amplitudes."""
        return max(self.amplitude_pos or 0.0, self.amplitude_neg or 0.0)


@dataclass(frozen=True)
class _Half:
    """One side of a cycle, as magnitudes. Every value is None if that side was not loaded."""

    amplitude: float | None = None
    load: float | None = None
    residual: float | None = None


def cycles(record: Strokes) -> list[Cycle]:
    """Return the record's cycles. A record that is never loaded a second time has none.

    A cycle runs from its start through a tip, and back to zero displacement or to the next loading.
    """
    turns = list(record.turns)
    has_third_stroke = len(turns) > 3  # no threshold
    if not has_third_stroke and not _is_reversed(record.displacement[turns[1:]]):
        return []
    lead = 1.0 if record.displacement[turns[1]] > record.displacement[turns[0]] else -1.0
    d, p = lead * record.displacement, lead * record.load
    tips, valleys = turns[1::2], turns[2::2]
    next_tips = [*tips[1:], len(d) - 1]
    ends = [_end_of_cycle(d, valley, tip) for valley, tip in zip(valleys, next_tips, strict=False)]
    # A last stroke that only returns to zero or to the last tip ends a cycle. It is not a new one.
    if len(tips) > len(ends) and not _only_returns(d[tips[-1]], d[tips[-2]], d[valleys[-1]]):
        ends.append(len(d) - 1.0)
    found = []
    for start, end in pairwise([0.0, *ends]):
        found.append(_measure(_between_rows(d, start, end), _between_rows(p, start, end), lead))
    return _with_history(found)


def _is_reversed(ends: Array) -> bool:
    """Whether the second of at most two strokes ends well on the other side."""
    if len(ends) < 2:
        return False
    tip, valley = ends
    return bool(-tip * valley > _CLOSED * tip**2)


def _only_returns(end: float, tip: float, valley: float) -> bool:
    returns_to_zero = end <= _NEAR_ZERO * max(tip, -valley)
    returns_to_tip = valley > 0 and end <= (1 + AT_THE_TURN) * tip
    return returns_to_zero or returns_to_tip


def _end_of_cycle(d: Array, valley: int, next_tip: int) -> float:
    """Return the row, with a fraction, at which the displacement is back at zero from the other side."""
    if d[valley] >= 0:
        return float(valley)
    back = np.flatnonzero(d[valley : next_tip + 1] >= 0)
    if not back.size:
        return float(next_tip)
    i = valley + int(back[0])
    return float(i - d[i] / (d[i] - d[i - 1]))


def _between_rows(values: Array, start: float, end: float) -> Array:
    """Return the values between two rows that have a fraction, with both ends interpolated."""
    whole = np.arange(int(start), min(int(end) + 2, len(values)))
    return np.asarray(np.interp(whole.clip(start, end), whole, values[whole]))


def _measure(d: Array, p: Array, lead: float) -> Cycle:
    """Measure a cycle that starts towards +. `lead` is -1 if the record was mirrored for that."""
    tip = int(d.argmax())
    valley = tip + int(d[tip:].argmin())
    flags = []
    first_half = _Half(float(d[tip]), float(p.max()), _residual(d[tip:], p[tip:]))
    if d[valley] < -_NEAR_ZERO * d[tip] and p[valley] < 0:
        # A reversed cycle is measured from tip to tip.
        second_half = _Half(-float(d[valley]), -float(p.min()), _residual(-d[valley:], -p[valley:]))
        stroke, rise = d[tip] - d[valley], p[tip] - p[valley]
        swing = p.max() - p.min()
        elastic_energy = (p[tip] * d[tip] + p[valley] * d[valley]) / 2
        has_turned = True
        has_returned = abs(d[-1]) <= _CLOSED * stroke
    else:
        # A one-way cycle is measured from where it started.
        flags.append("one-way")
        second_half = _Half()
        stroke, rise = d[tip] - d[0], p[tip] - p[0]
        swing = p.max() - p[0]
        elastic_energy = rise * stroke / 2
        has_turned = has_returned = d[tip] - d[valley] > _SLIGHT * stroke
    ends_at_its_start = abs(d[-1] - d[0]) <= _CLOSED * stroke and abs(p[-1] - p[0]) <= _CLOSED * rise
    if not (has_returned and ends_at_its_start):
        flags.append("unclosed")
    # If most of the load was gone at the tip, the specimen broke or the gauge lags. No secant is given.
    has_secant = has_turned and min(stroke, rise) > 0 and rise >= BROKEN * swing
    energy = float(np.trapezoid(p, d))
    pos, neg = (first_half, second_half) if lead > 0 else (second_half, first_half)
    return Cycle(
        amplitude_pos=pos.amplitude,
        amplitude_neg=neg.amplitude,
        P_pos=pos.load,
        P_neg=neg.load,
        stiffness=float(rise / stroke) if has_secant else None,
        energy=energy,
        damping=_damping(energy, elastic_energy) if has_secant and has_returned else None,
        residual_pos=pos.residual,
        residual_neg=neg.residual,
        flags=tuple(flags),
    )


def _damping(energy: float, elastic_energy: float) -> float | None:
    """Return the equivalent viscous damping, or None if no loop could have that value."""
    if elastic_energy <= 0:
        return None
    damping = float(energy / (2 * pi * elastic_energy))
    if -_SLIGHT < damping < _MOST_DAMPING + _SLIGHT:
        return max(damping, 0.0)
    return None


def _residual(d: Array, p: Array) -> float | None:
    """Return the displacement that remains after unloading. The arrays start at the tip."""
    unloaded = np.flatnonzero(p <= 0)
    if unloaded.size and unloaded[0] > 0:
        i = unloaded[0]
        return float(d[i] + (d[i - 1] - d[i]) * p[i] / (p[i] - p[i - 1]))
    least = p.argmin()
    if 0 < p[least] <= _NEAR_ZERO * p[0]:
        return float(d[least])
    return None


def _with_history(found: list[Cycle]) -> list[Cycle]:
    """Add the energy so far, and the loss of load since the first cycle of the same amplitude."""
    firsts: list[Cycle] = []
    result = []
    total = 0.0
    for cycle in found:
        first = _first_of_its_amplitude(cycle, firsts)
        if first is None:
            first = cycle
            firsts.append(cycle)
        total += cycle.energy
        loss_pos = _loss(cycle.P_pos, first.P_pos)
        loss_neg = _loss(cycle.P_neg, first.P_neg)
        result.append(replace(cycle, cumulative_energy=total, loss_pos=loss_pos, loss_neg=loss_neg))
    return result


def _first_of_its_amplitude(cycle: Cycle, firsts: list[Cycle]) -> Cycle | None:
    """Return the latest of the `firsts` that this cycle repeats."""
    for i in reversed(range(len(firsts))):
        before = firsts[i - 1].amplitude if i > 0 else 0.0
        if repeats(cycle.amplitude, firsts[i].amplitude, abs(firsts[i].amplitude - before)):
            return firsts[i]
    return None


def _loss(load: float | None, first: float | None) -> float | None:
    if load is None or not first:
        return None
    return 1 - load / first
