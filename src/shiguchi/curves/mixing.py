"""Joints that combine fasteners (Toda and Tomitaka): summed curves, and the sum of bilinear models."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from shiguchi.curves.bilinear import HIGH, Fit, fit, ultimate_displacement
from shiguchi.curves.polyline import Array, Curve, without_repeats
from shiguchi.curves.sampling import FAILURE
from shiguchi.curves.strokes import AT_THE_TURN

_AS_TYPED = 0.002  # of δu: an engineer types three or four figures
_STEEP = 1 / 6  # of K: method B assumes a flatter second slope
_JUMP = 0.2  # of the displacement at 0.9 Pmax: one more fastener moves it by much less
_JUMP_IN_PY = 0.03  # of A over B: less does not show in a figure
_GRID = 400  # no threshold: points at which two curves are compared


@dataclass(frozen=True)
class Part:
    """Fasteners of one type: the envelope and fit of one, their number, and their initial slip."""

    curve: Curve
    fit: Fit
    count: float = 1
    slip: float = 0.0
    unbroken: Curve | None = None
    """The curve without the falls that the engineer judged not to be failures. Used only to find δu."""

    @property
    def placed(self) -> Curve:
        """The curve of all these fasteners together, which carry no load before their slip."""
        d = self.curve.displacement + self.slip
        p = self.count * self.curve.load
        if self.slip:
            return Curve(np.append(0.0, d), np.append(0.0, p))
        return Curve(d, p)

    def shared_by(self, fasteners: int) -> "Part":
        """Return one of the fasteners that were tested together. They slip and share the load equally."""
        loads = {}
        for name in ("P_peak", "Pmax", "Py", "K", "Pu"):
            load = getattr(self.fit, name)
            if load:
                loads[name] = load / fasteners
        curve = _divided(self.curve, fasteners)
        unbroken = _divided(self.unbroken, fasteners) if self.unbroken else None
        return replace(self, curve=curve, fit=replace(self.fit, **loads), unbroken=unbroken)


def _divided(curve: Curve, count: int) -> Curve:
    return Curve(curve.displacement, curve.load / count)


def added(curves: Sequence[Curve]) -> Curve:
    """Return the exact sum, vertical steps included, up to where the shortest curve ends."""
    grid = np.unique(np.concatenate([curve.displacement for curve in curves]))
    grid = grid[grid <= min(curve.end for curve in curves)]
    loads = np.sum([_loads_around(curve, grid) for curve in curves], axis=0)
    return without_repeats(np.repeat(grid, len(loads)), loads.T.ravel())


def _loads_around(curve: Curve, grid: Array) -> Array:
    """Return the load on arriving at each displacement, the greatest there, and the load on leaving."""
    loads = np.tile(np.interp(grid, curve.displacement, curve.load), (3, 1))  # no threshold
    places, firsts = np.unique(curve.displacement, return_index=True)
    within = places <= grid[-1]
    at = np.searchsorted(grid, places[within])
    loads[0, at] = curve.load[firsts][within]
    loads[1, at] = np.maximum.reduceat(curve.load, firsts)[within]
    return loads


def mean_curve(curves: Sequence[Curve]) -> Curve:
    """Return the mean of the curves, up to where the shortest ends."""
    return _divided(added(curves), len(curves))


def mean_part(envelopes: Sequence[tuple[Curve, float | None]], limit: float | None) -> Part:
    """Return the mean of envelopes, each with any δu that an engineer set on it."""
    curve = mean_curve([until_failure(*each) for each in envelopes])
    if not any(du for _, du in envelopes):
        return Part(curve, fit(curve, limit))
    unbroken = mean_curve([_unbroken(until_failure(each, du), du) for each, du in envelopes])
    return Part(curve, fit(curve, limit, ultimate_displacement(unbroken.up_to(limit))), unbroken=unbroken)


def until_failure(curve: Curve, du: float | None) -> Curve:
    """Cut the curve at the engineer's δu, unless the rest of it shows that failure."""
    if not du or (1 + _AS_TYPED) * du >= curve.end:
        return curve
    sound = curve.up_to(du)
    rest = curve.beyond((1 + _AS_TYPED) * du)
    return sound if rest.peak > FAILURE * sound.peak else curve


def _unbroken(curve: Curve, du: float | None) -> Curve:
    """Fill the dips between the peak and the engineer's δu, and keep the load just above failure."""
    if not du:
        return curve
    sound = curve.up_to(du)
    top = int(sound.load.argmax())
    load = sound.load.copy()
    greatest_later = np.maximum.accumulate(load[top:][::-1])[::-1]
    load[top:] = greatest_later.clip(min=(FAILURE + 1e-6) * sound.peak)
    rest = curve.beyond(sound.end)
    return Curve(np.append(sound.displacement, rest.displacement), np.append(load, rest.load))


def summed(parts: Sequence[Part]) -> Curve:
    """Return the sum of the parts' curves, each times its count and moved by its slip."""
    return added([part.placed for part in parts])


def method_a(parts: Sequence[Part], limit: float | None) -> Fit:
    """Return the 10/40/90 % fit of the summed curve."""
    return _fit_sum(summed(parts), parts, limit)


def _fit_sum(total: Curve, parts: Sequence[Part], limit: float | None) -> Fit:
    du = None
    if any(part.unbroken for part in parts):
        unbroken = summed([replace(part, curve=part.unbroken or part.curve) for part in parts])
        du = ultimate_displacement(unbroken.up_to(limit))
    result = fit(total, limit, du)
    longest = max(part.curve.end for part in parts)
    if limit:
        longest = min(longest, limit)
    if result.du == total.end and (1 + AT_THE_TURN) * total.end < longest:
        return replace(result, flags=(*result.flags, "cut-short"))
    return result


def method_b(parts: Sequence[Part]) -> Fit:
    """Apply equations 1–9, each term times its count, with the smallest δu of the parts. Slip is ignored."""
    pu = moment = yield_energy = 0.0
    du = np.inf
    flags = []
    if any(part.slip for part in parts):
        flags.append("slip-ignored")
    for part in parts:
        one = part.fit
        if not (one.Py and one.dy and one.Pu and one.dv and one.du):
            return Fit(flags=("no-yield-point",))
        pu += part.count * one.Pu  # eq. 3
        moment += part.count * one.Pu * one.dv
        yield_energy += part.count * one.Py * one.dy / 2  # eq. 6 and 7
        du = min(du, one.du)
        flags += [flag for flag in one.flags if flag in ("fragile", "kinked")]
        if second_slope(one) > _STEEP:
            flags.append("steep-second-slope")
    dv = moment / pu  # eq. 5, which follows from eq. 1 to 4
    if dv > du:
        return Fit(du=du, flags=("no-yield-point",))  # one part fails before the whole has yielded
    k = pu / dv
    py = sqrt(2 * k * yield_energy)  # eq. 8
    dy = py / k  # eq. 9
    return Fit(Py=py, dy=dy, K=k, Pu=pu, dv=dv, du=du, flags=tuple(dict.fromkeys(flags)))


def second_slope(f: Fit) -> float:
    """Return (Pmax − Py)/(δu − δy), as a fraction of K."""
    if not (f.Pmax and f.Py and f.dy and f.du and f.K) or f.du <= f.dy:
        return 0.0
    return (f.Pmax - f.Py) / (f.du - f.dy) / f.K


def plain_sum(parts: Sequence[Part]) -> Fit:
    """Add up the parts' Py, as if all yielded at one displacement."""
    loads = [part.count * part.fit.Py for part in parts if part.fit.Py]
    if len(loads) < len(parts):
        return Fit(flags=("no-yield-point",))
    return Fit(Py=sum(loads))


def two_slopes(py: float, dy: float, pmax: float, d_pmax: float) -> Part:
    """Make a fastener from catalogue values. This is shiguchi's own method, not the paper's."""
    curve = Curve(np.array([0.0, dy, d_pmax]), np.array([0.0, py, pmax]))
    return Part(curve, fit(curve, other_yield=lambda *_: (dy, py)))


def with_best_slips(parts: Sequence[Part], free: Sequence[int], tested: Curve) -> list[Part]:
    """Fit the slips of the `free` parts to a test, by least squares.

    The curves are compared up to the test's peak. A slip may be up to half of that displacement.
    """
    parts = list(parts)
    for i in free:
        parts[i] = replace(parts[i], slip=0.0)
    at_peak = float(tested.displacement[tested.load.argmax()])
    reach = min(at_peak, *(part.placed.end for part in parts))
    grid = np.linspace(0, reach, _GRID)
    target = np.interp(grid, tested.displacement, tested.load)
    rounds = 1 if len(free) == 1 else 20  # no threshold: one slip is fitted at a time
    for _ in range(rounds):
        for i in free:
            others = [_loads_on(grid, part, part.slip) for j, part in enumerate(parts) if j != i]
            parts[i] = replace(parts[i], slip=_best_slip(parts[i], grid, target - sum(others)))
    return parts


def _loads_on(grid: Array, part: Part, slip: Array | float) -> Array:
    return part.count * np.interp(grid - slip, part.curve.displacement, part.curve.load, left=0.0)


def _best_slip(part: Part, grid: Array, wanted: Array) -> float:
    """Return the slip that brings the part's loads closest to those wanted."""
    slips = np.linspace(0, grid[-1] / 2, 101)  # no threshold
    slip = 0.0
    for _ in range(3):  # no threshold: each search is fifty times as fine
        errors = ((_loads_on(grid, part, slips[:, None]) - wanted) ** 2).sum(axis=1)
        best = int(errors.argmin())
        slip = float(slips[best])
        slips = np.linspace(slips[max(best - 1, 0)], slips[min(best + 1, len(slips) - 1)], len(slips))
    return slip


@dataclass(frozen=True)
class SweepStep:
    """The summed curve and the results of methods A and B, for one count of the part that is varied."""

    count: int
    total: Curve
    a: Fit
    b: Fit
    d90: float | None
    """Where the sum reaches 0.9 Pmax."""
    jump: bool = False


def sweep(parts: Sequence[Part], varied: int, counts: range, limit: float | None) -> list[SweepStep]:
    """Apply methods A and B for each count of one part, and mark the counts where method A jumps."""
    steps: list[SweepStep] = []
    for count in counts:
        these = list(parts)
        these[varied] = replace(parts[varied], count=count)
        total = summed(these)
        cut = total.up_to(limit)
        d90 = cut.rises_to(HIGH * cut.peak)
        step = SweepStep(count, cut, _fit_sum(total, these, limit), method_b(these), d90)
        if steps and _jumps(steps[-1], step):
            step = replace(step, jump=True)
        steps.append(step)
    return steps


def _jumps(before: SweepStep, after: SweepStep) -> bool:
    """Whether the end of line II moves far, and Py by method A leaves the trend of method B."""
    if not (before.d90 and after.d90) or abs(after.d90 / before.d90 - 1) <= _JUMP:
        return False
    if not (before.a.Py and after.a.Py):
        return before.a.Py != after.a.Py
    ratio_before = before.a.Py / (before.b.Py or 1)
    ratio_after = after.a.Py / (after.b.Py or 1)
    return abs(ratio_after / ratio_before - 1) > _JUMP_IN_PY
