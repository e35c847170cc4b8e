"""Checks that a material can be trusted on other paths than the one that it was fitted to."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from shiguchi.curves.polyline import Array
from shiguchi.opensees.engine import Command, Engine
from shiguchi.opensees.history import SIGNS, History, finer
from shiguchi.opensees.materials.parameters import Scales

FINER = 4
STEP_LIMIT = 0.01
"""How much the forces may move with finer steps: RMS, over the greatest load."""
OVERLOAD_LIMIT = 1.05
"""The most that a material may carry beyond the tested range, over the measured peak."""
DAMPING_LIMIT = -0.0005
"""The least damping ratio of a closed cycle. It is not quite zero, because ∫P dδ is summed in steps."""
JUMP_LIMIT = 0.005
"""The greatest step of force that counts as continuous, over the greatest load."""

_FARTHER = (1.1, 1.1, 1.3, 1.6, 2, 3)  # amplitudes, over the tested range
_STEPS = 40  # within the tested range

_AMPLITUDES = np.geomspace(0.002, 1, 32)  # of the closed cycles, over the tested range
_BEFORE = ((0, 0), (0.03, 0), (0.1, 0), (0.3, 0), (0.9, 0), (0.5, 0.2))
"""The amplitude of one earlier cycle, and the centre of the closed cycles, over the tested range."""
_REPEATS = 5
_A_CYCLE = 32  # points

_GROWING = np.append(np.geomspace(0.002, 0.19, 45), np.linspace(0.2, 1, 41))  # by 11 %, then by 0.02
_GROWING_FINER = 3
_ZOOMS, _ZOOM = 4, 8  # a suspect step is divided by 8, up to four times over


def step_change(engine: Engine, commands: list[Command], history: History, forces: Array) -> Array:
    """Measure how far each command's `forces` on the history move with finer steps."""
    fine = engine.replay(commands, [finer(history.displacement, FINER)])
    change = fine[:, FINER - 1 :: FINER] - forces
    return np.asarray(np.sqrt(np.mean(change**2, axis=1)) / max(history.peaks))


def overload(engine: Engine, command: Command, scales: Scales, history: History, symmetric: bool) -> float:
    """Find the greatest load beyond the tested range, over that side's peak.

    It is tried on a push, and on larger cycles. A symmetric material is held to the greater peak.
    """
    plus, minus = scales.sides
    reach = {1: plus.reach, -1: minus.reach}
    step = min(reach.values()) / _STEPS
    paths = []
    for sign, far in reach.items():
        paths.append(_through([0, 0.9 * sign * far, 1.5 * sign * far, 10 * sign * far], step))
    tips = [sign * factor * reach[sign] for factor in _FARTHER for sign in SIGNS]
    paths.append(_through([0, *tips], step))
    after_the_test = _through([float(history.displacement[-1]), *tips], step)
    paths.append(np.append(history.displacement, after_the_test))

    displacement = np.concatenate(paths)
    force = engine.replay([command], paths)[0]
    outside = force[(displacement > plus.reach) | (displacement < -minus.reach)]
    peaks = (scales.peak, scales.peak) if symmetric else (plus.peak, minus.peak)
    return float(np.max([outside.max() / peaks[0], -outside.min() / peaks[1]]))


def _through(tips: list[float], step: float) -> Array:
    """Make a path of straight strokes from one tip to the next."""
    strokes = []
    for start, end in pairwise(tips):
        count = min(int(abs(end - start) / step) + 2, 4 * _STEPS)
        strokes.append(np.linspace(start, end, count)[1:])
    return np.concatenate(strokes)


def _sine_cycles(amplitudes: Sequence[float] | Array) -> Array:
    """Make a path from zero, with one sine cycle of each amplitude."""
    cycle = np.sin(2 * np.pi * np.arange(1, _A_CYCLE + 1) / _A_CYCLE)
    return np.outer(amplitudes, cycle).ravel()


def closed_cycles(reach: float) -> list[Array]:
    """Make paths that each end in equal cycles: from rest, after a larger cycle, and about an offset."""
    paths = []
    for earlier, centre in _BEFORE:
        start = _sine_cycles([earlier] if earlier else [])
        if centre:
            start = np.append(start, np.linspace(0, centre, _A_CYCLE // 4 + 1)[1:])
        for amplitude in _AMPLITUDES[centre + _AMPLITUDES <= 1]:
            cycles = centre + _sine_cycles([amplitude] * _REPEATS)
            paths.append(reach * np.append(start, cycles))
    return paths


def dampings(engine: Engine, commands: Sequence[Command], paths: Sequence[Array]) -> Array:
    """Find the damping ratio of the last cycle of each path, in a row for each command.

    It is negative where the material creates energy.
    """
    ends = np.cumsum([len(path) for path in paths])
    last_cycles = ends[:, None] + np.arange(-_A_CYCLE - 1, 0)
    displacement = np.concatenate(paths)[last_cycles]
    force = engine.replay(commands, paths)[:, last_cycles]
    dissipated = np.sum((force[..., 1:] + force[..., :-1]) / 2 * np.diff(displacement), axis=-1)
    elastic = np.ptp(displacement, axis=-1) * np.abs(force).max(axis=-1) / 4
    return np.asarray(dissipated / (4 * np.pi * elastic + np.finfo(float).tiny))


def least_damping(engine: Engine, command: Command, scales: Scales) -> float:
    """Find the least damping ratio of any closed cycle within the tested range."""
    return float(dampings(engine, [command], closed_cycles(scales.reach)).min())


def greatest_jump(engine: Engine, command: Command, scales: Scales) -> float:
    """Find the greatest jump of force in slowly growing cycles, over the greatest load.

    Each step that looks like a jump is divided again and again. A short steep line then passes.
    """
    path = finer(_sine_cycles(scales.reach * _GROWING), _GROWING_FINER)
    jumps = _jumps(engine, command, path) / scales.peak
    for _ in range(_ZOOMS):
        suspects = np.flatnonzero(jumps > JUMP_LIMIT / 2)
        if len(suspects) == 0:
            break
        points = np.arange(len(path))
        inside = suspects[:, None] + np.arange(1, _ZOOM) / _ZOOM
        path = np.interp(np.sort(np.append(points, inside)), points, path)
        jumps = _jumps(engine, command, path) / scales.peak
    return float(jumps.max())


def _jumps(engine: Engine, command: Command, path: Array) -> Array:
    """For each step of a path, find the change of force that the slopes beside it do not explain."""
    changes = np.diff(engine.replay([command], [path])[0])
    steps = np.diff(path)
    slopes = np.pad(changes / steps, 1, mode="edge")
    usual_slopes = np.median([slopes[:-2], slopes[1:-1], slopes[2:]], axis=0)
    return np.asarray(np.abs(changes - usual_slopes * steps))
