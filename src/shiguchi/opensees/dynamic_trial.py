"""A short time-history analysis, to see whether Newton's method can follow a material.

The material is in series with an elastic member, with no mass between them, as a joint is in a frame.
The ground motion is made up. It grows steadily, so the material sees small cycles and then large ones.
"""

import numpy as np

from shiguchi.curves.polyline import Array
from shiguchi.opensees.engine import Command, Engine, EngineError
from shiguchi.opensees.materials.parameters import Scales
from shiguchi.opensees.replayer import Shaking

_STIFFER = 5  # the elastic member, over the material's initial stiffness
_PERIOD = 0.3  # s, at the measured secant stiffness at 0.4 of the peak: a low timber building
_DAMPING = 0.02
_TIME_STEP = 0.005  # s
_DURATION = 10.0  # s
_FREQUENCIES = np.geomspace(0.5, 10, 24)  # Hz
_STRONGEST = 1.5  # the greatest inertia force of the ground motion, over the peak load
_TOLERANCE = 1e-8  # of the tested range


def ground_motion() -> Array:
    """Make the accelerations: sine waves with seeded phases, which grow to a greatest value of 1."""
    time = np.arange(0, _DURATION, _TIME_STEP)
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, len(_FREQUENCIES))
    waves = np.sin(2 * np.pi * np.outer(time, _FREQUENCIES) + phases).sum(axis=1)
    growing = waves * time
    return np.asarray(growing / np.abs(growing).max())


def converges(engine: Engine, command: Command, scales: Scales) -> bool:
    """Tell whether the analysis reaches the end of the motion, or the end of the tested range."""
    side = scales.stronger
    early = max(side.rises_to(0.4), float(side.displacement[1]))
    secant = 0.4 * side.peak / (early * side.reach)
    frequency = 2 * np.pi / _PERIOD
    mass = secant / frequency**2

    tiny = 1e-6 * scales.reach
    initial = np.abs(engine.replay([command], [np.array([tiny]), np.array([-tiny])])).max() / tiny
    shaking = Shaking(
        member_stiffness=_STIFFER * max(float(initial), secant),
        mass=mass,
        mass_damping=2 * _DAMPING * frequency,
        accelerations=(_STRONGEST * scales.peak / mass * ground_motion()).tolist(),
        time_step=_TIME_STEP,
        tolerance=_TOLERANCE * scales.reach,
        reach=scales.reach,
    )
    try:
        return engine.shake(command, shaking)
    except EngineError:  # it would end or hang the user's analysis too
        return False
