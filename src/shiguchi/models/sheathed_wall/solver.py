"""The whole load–drift curve of sheets nailed to a rigid, pinned frame. Units are kN, mm and rad.

The kinematics are those of Folz and Filiatrault's CASHEW, but each nail's force acts along its slip.
Places, slips and forces in the plane of a sheet are complex numbers, x + iy.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shiguchi.curves.bilinear import ultimate_displacement
from shiguchi.curves.mixing import added
from shiguchi.curves.polyline import Array, Curve, simplified

Points = NDArray[np.complex128]

_DETAIL = 5e-4  # of the envelope's size: finer wiggles are dropped
_STEEPEST = 1e-4  # of the slip at failure: the width that a vertical step is given
_BROKEN = 0.05  # of its peak: a nail or a sheet that carries less has failed, and carries nothing farther on
_STEPS = 300  # until the first nail fails; 100 would put Py 2 % high
_GROWTH = 0.04  # of the angle so far: the first steps are small, for the lines at 10 and 40 % of Pmax
_BOUND = 4  # steps' worth of slip in one iteration, so that it cannot leap to a sheet that has come off
_BALANCED = 1e-7  # of the sum of the nails' strengths
_ITERATIONS = 1000
_HALVINGS = 0.5 ** np.arange(24)


class NoEquilibriumError(ArithmeticError):
    """The search for a sheet's position did not settle."""


class Nail:
    """One fastener. It loads along its envelope, and unloads along the envelope's steepest secant."""

    def __init__(self, envelope: Curve) -> None:
        self.peak = envelope.peak
        self.failure = ultimate_displacement(envelope)
        self.peak_slip = float(envelope.displacement[envelope.load.argmax()])
        self.slip, self.load = _corners(envelope, _STEEPEST * (self.failure or envelope.end))
        self.end = np.inf if self.load[-1] <= _BROKEN * self.peak else float(self.slip[-1])
        """The slip beyond which nothing is known."""
        if self.end == np.inf:  # it has broken, and carries nothing from here on
            self.slip = np.append(self.slip, (1 + _STEEPEST) * self.slip[-1])
            self.load = np.append(self.load, 0)
        widths = np.diff(self.slip)
        self.stiffness = float((self.load[1:] / self.slip[1:]).max())
        self._slope = np.append(np.diff(self.load) / widths, 0.0)
        self._work = np.append(0.0, np.cumsum(widths * (self.load[1:] + self.load[:-1]) / 2))

    def respond(self, slip: Array, reached: Array) -> tuple[Array, Array, Array]:
        """Return force, tangent stiffness and work done, for nails that have slipped to `reached` before."""
        farthest = np.maximum(slip, reached)
        segment = self.slip.searchsorted(farthest, "right") - 1
        along = farthest - self.slip[segment]
        start, slope = self.load[segment], self._slope[segment]
        on_envelope = start + slope * along
        force = np.maximum(on_envelope - self.stiffness * (farthest - slip), 0.0)
        recovered = (on_envelope * on_envelope - force * force) / (2 * self.stiffness)
        work = self._work[segment] + along * (start + on_envelope) / 2 - recovered
        unloading = np.where(force > 0, self.stiffness, 0.0)
        return force, np.where(slip < reached, unloading, slope), work


def _corners(envelope: Curve, width: float) -> tuple[Array, Array]:
    """Turn the envelope into a function of slip from the origin, with its points at least `width` apart."""
    curve = simplified(envelope, _DETAIL)
    slips, loads = [0.0], [0.0]
    for slip, load in zip(curve.displacement.tolist(), curve.load.clip(min=0).tolist(), strict=True):
        if slips[-1] > slip + 10 * width:  # a crowd of points must not stretch the curve
            loads[-1] = load
        elif slip > 0 or load > 0:
            slips.append(max(slip, slips[-1] + width))
            loads.append(load)
    return np.array(slips), np.array(loads)


@dataclass(frozen=True, eq=False)
class Racked:
    """The state of one sheet at each step of its racking."""

    angle: Array
    """True shear. It goes back where the sheet springs back as its nails fail."""
    moment: Array
    slips: Points
    forces: Points
    """This and `slips` have a row for each step and a column for each nail."""

    @property
    def curve(self) -> Curve:
        """Moment against an angle that only grows: where the angle would go back, the moment drops."""
        angle, moment = self.angle, self.moment
        farthest = np.maximum.accumulate(angle)
        points = [(0.0, 0.0)]
        for i in np.flatnonzero(angle[1:] > farthest[:-1]) + 1:
            if angle[i - 1] < farthest[i - 1]:
                landing = np.interp(farthest[i - 1], angle[i - 1 : i + 1], moment[i - 1 : i + 1])
                points.append((farthest[i - 1], float(landing)))
            points.append((angle[i], moment[i]))
        if angle[-1] < farthest[-1]:
            points.append((farthest[-1], moment[-1]))
        return Curve(*np.array(points).T)

    def step_at(self, angle: float) -> int:
        """Find the first step that reaches an angle."""
        return min(int(np.maximum.accumulate(self.angle).searchsorted(angle)), len(self.angle) - 1)


class _State(NamedTuple):
    """One position of a sheet, and the slip and force of each nail in it."""

    motion: Array
    """The sheet's u, v, and θ times the farthest nail's distance."""
    slips: Points
    size: Array
    """The length of each slip."""
    force: Array
    tangent: Array
    energy: float


class _Sheet:
    """Finds where a sheet comes to rest: the nearest minimum of its nails' energy."""

    def __init__(self, places: Points, nail: Nail) -> None:
        places = places - places.mean()
        self.nail = nail
        self.y = places.imag
        self.reached = np.zeros(len(places))
        """The greatest slip of each nail so far."""
        radius, ones = np.abs(places).max(), np.ones(len(places))
        self.modes = np.array([ones, 1j * ones, 1j * places / radius])
        """The nails' slips for a unit of each motion."""
        self.elastic_rate = np.array([0, 0, radius * (self.y**2).sum() / (np.abs(places) ** 2).sum()])
        """The sheet's motion for a unit angle, while the nails are elastic."""
        self.lever = float(np.abs(self.y + self.elastic_rate @ self.modes).max())
        """The greatest slip for a unit angle, while the nails are elastic."""
        self._tolerance = _BALANCED * nail.peak * len(places)

    def state(self, angle: float, motion: Array) -> _State:
        """Return the nails' slips and forces, at an angle of the frame and a motion of the sheet."""
        slips = angle * self.y + motion @ self.modes
        size = np.maximum(np.abs(slips), 1e-12)
        force, tangent, work = self.nail.respond(size, self.reached)
        return _State(motion, slips, size, force, tangent, float(work.sum()))

    def settle(self, angle: float, guess: Array, bound: float) -> _State:
        """Balance the sheet by Newton's method, but always downhill, and by at most `bound` at a time."""
        now = self.state(angle, guess)
        for _ in range(_ITERATIONS):
            turned = self.modes * (now.slips.conj() / now.size)
            along, across = turned.real, turned.imag
            residual = along @ now.force
            stiffness = (along * now.tangent) @ along.T + (across * (now.force / now.size)) @ across.T
            values, vectors = np.linalg.eigh(stiffness)
            pull = residual @ vectors  # the unbalanced force along each eigenvector
            least = self._tolerance / bound  # a stiffness below this counts as zero
            balanced = np.abs(pull).max() < self._tolerance
            stable = values[0] > -least
            if balanced and stable:
                return now
            step = -pull / np.maximum(np.abs(values), least)
            if not stable:  # in balance or not, the sheet shifts aside, and one edge fails first
                step[0] = np.copysign(max(abs(step[0]), bound / _BOUND), step[0])
            lower = self._downhill(angle, now, vectors @ step * min(1, bound / np.abs(step).max()))
            if lower is None:
                if np.abs(pull).max() < 1e3 * self._tolerance:  # as near as rounding allows
                    return now
                break
            now = lower
        raise NoEquilibriumError

    def _downhill(self, angle: float, now: _State, step: Array) -> _State | None:
        """Halve a step until it lowers the energy. None if it never does."""
        for share in _HALVINGS:
            state = self.state(angle, now.motion + share * step)
            if state.energy < now.energy:
                return state
        return None


def rack(places: Points, nail: Nail, rigidity: float, limit: float) -> Racked:
    """Shear one sheet up to the angle `limit`, or until a nail reaches the end of its data.

    `rigidity` is G·t·Aw. The nails' share of the angle is stepped, since the whole angle can go back.
    """
    sheet = _Sheet(places, nail)
    usual_step = min(max(nail.failure, nail.slip[1]) / sheet.lever, limit) / _STEPS
    share = 0.0  # the nails' share of the angle
    motion = np.zeros(3)
    rate = sheet.elastic_rate  # the motion for a unit angle, which guesses the next position
    shortened = 1.0  # steps are halved as a nail nears the end of its data
    peak = 0.0
    at_rest = np.zeros(len(places), dtype=complex)
    steps = [(0.0, 0.0, at_rest, at_rest)]  # angle, moment, slips and forces
    while steps[-1][0] < limit and shortened > 1 / 64:
        full_step = max(usual_step, share / _STEPS)
        step = shortened * min(max(_GROWTH * share, usual_step / 50), full_step)
        state = sheet.settle(share + step, motion + step * rate, _BOUND * full_step * sheet.lever)
        if state.size.max() > nail.end:
            shortened /= 2
            continue
        moved = (state.motion - motion) / step
        if np.abs(moved).max() < _BOUND * np.abs(sheet.y).max():  # a leap is no guide to the next step
            rate = moved
        share += step
        motion = state.motion
        sheet.reached = np.maximum(sheet.reached, state.size)

        forces = state.force * state.slips / state.size
        moment = float(forces.real @ sheet.y)
        peak = max(peak, moment)
        has_come_off = moment < _BROKEN * peak and state.size.max() > nail.failure
        steps.append((share + moment / rigidity, 0.0 if has_come_off else moment, state.slips, forces))
        if has_come_off and share < limit:
            steps.append((limit, 0.0, state.slips, forces))
    return Racked(*(np.array(column) for column in zip(*steps, strict=True)))


def wall_curve(sheets: Sequence[tuple[Racked, int]], height: float, limit: float) -> Curve:
    """Add up the sheets at each angle: P = ΣM/H. Each sheet comes with its number in the wall."""
    loads = []
    for sheet, count in sheets:
        moments = sheet.curve
        loads.append(Curve(moments.displacement, count * moments.load / height))
    return added(loads).up_to(limit)
