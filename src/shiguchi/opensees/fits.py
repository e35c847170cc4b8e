"""A calibrated material, with its errors and flags."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from shiguchi.curves.polyline import Array
from shiguchi.opensees.engine import Command
from shiguchi.opensees.history import SIGNS, Errors, History, errors
from shiguchi.opensees.safety import DAMPING_LIMIT, JUMP_LIMIT, STEP_LIMIT
from shiguchi.results.questions import Problem
from shiguchi.text import Text

_RMS_LIMIT, _PEAK_LIMIT = 0.12, 0.10


@dataclass(frozen=True, eq=False)
class MaterialFit:
    """One material, fitted to one specimen or to a whole series."""

    material: str
    """Its name in the config."""
    specimen: str
    """Blank for the fit to the whole series."""
    histories: Mapping[str, History]
    """By specimen."""
    command: Command = ()
    """Empty where the fit failed."""
    forces: Mapping[str, Array] = field(default_factory=dict)
    """The material's forces along each history, by specimen."""
    step_change: float = 0.0
    failure: Text | None = None
    least_damping: float = 0.0
    greatest_jump: float = 0.0
    """`safety.py` defines this, `least_damping` and `step_change`."""
    converged: bool = True
    """Whether the dynamic trial ran to its end."""

    @property
    def errors(self) -> Errors | None:
        """The errors of the fit. For several specimens, each is the worst of its kind."""
        each = [errors(self.histories[name], force) for name, force in self.forces.items()]
        if not each:
            return None
        return Errors(
            rms=max(one.rms for one in each),
            energy=max((one.energy for one in each), key=abs),
            peak=max((one.peak for one in each), key=abs),
        )

    @property
    def untested_side(self) -> str:
        """`+` or `-` for a side that no history loads. Blank if both were tested."""
        tested = {sign for history in self.histories.values() for sign in history.signs}
        return "".join(side for side, sign in zip("+-", SIGNS, strict=True) if sign not in tested)

    @property
    def tested_range(self) -> tuple[float, float]:
        every = np.concatenate([history.displacement for history in self.histories.values()])
        return float(every.min()), float(every.max())

    @property
    def flags(self) -> tuple[str, ...]:
        found = self.errors
        if found is None:
            return ("no-material",)
        # A check that gave NaN has failed, so these ask "not within the limit".
        raised = {
            "loops-missed": found.rms > _RMS_LIMIT,
            "peak-missed": abs(found.peak) > _PEAK_LIMIT,
            "step-dependent": not self.step_change < STEP_LIMIT,
            "creates-energy": not self.least_damping >= DAMPING_LIMIT,
            "force-jumps": not self.greatest_jump <= JUMP_LIMIT,
            "analysis-stopped": not self.converged,
            "side-assumed": bool(self.untested_side),
        }
        return tuple(flag for flag, holds in raised.items() if holds)


@dataclass(frozen=True)
class Calibration:
    """What one job found: one material for the specimens of one file, or for a whole series."""

    fits: tuple[MaterialFit, ...] = ()
    monotonic: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    """Of a file that could not be read."""
