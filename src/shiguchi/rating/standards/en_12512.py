"""Ductility and impairment of strength after EN 12512."""

from collections.abc import Sequence
from dataclasses import dataclass

from shiguchi.curves.bilinear import ultimate_displacement
from shiguchi.curves.polyline import Curve
from shiguchi.curves.strokes import repeats
from shiguchi.curves.yields import one_sixth
from shiguchi.rating.standards.rated import Rated, ends_unbroken, raised

UNITS = {"Vy": "{displacement}", "Vu": "{displacement}", "D": "", "impairment": ""}
REACH_MM = 30.0
_OVERSHOOT = 1.02  # a step that was aimed at Vu may go this much farther

Tips = Sequence[tuple[float, float]]
"""The amplitude and the greatest load of each cycle, on one side."""


def rate(
    envelope: Curve, sides: Sequence[Tips], is_reversed: bool, reach: float | None, du: float | None = None
) -> Rated:
    """Rate one envelope. The impairment is the greatest up to Vu, as a share of the first cycle's load."""
    curve = envelope.up_to(reach)
    vu = min(du, curve.end) if du else ultimate_displacement(curve)
    vy, _ = one_sixth(curve, vu) or (None, None)
    if not (vy and 0 < vy <= vu):
        vy = None

    losses = []
    lacks_cycles = False
    for tips in sides:
        steps = [step for step in _steps(tips) if step.amplitude <= _OVERSHOOT * vu]
        losses += [1 - step.loads[2] / step.loads[0] for step in steps if len(step.loads) >= 3]
        # The steps below yield are run once, and the last is cut short by the failure.
        lacks_cycles |= any(len(step.loads) < 3 and step.amplitude > (vy or 0) for step in steps[:-1])

    flags = {
        "other-loading": lacks_cycles or not losses or not is_reversed,
        "no-one-sixth": vy is None,
        "no-fall": not du and ends_unbroken(curve, reach),
    }
    values = {"Vy": vy, "Vu": vu, "D": vu / vy if vy else None, "impairment": max(losses, default=None)}
    return Rated(values, raised(flags))


@dataclass(frozen=True)
class _Step:
    """One amplitude of the protocol, and the greatest load of each cycle at it."""

    amplitude: float
    loads: list[float]


def _steps(tips: Tips) -> list[_Step]:
    """Group the cycles by each new amplitude. Smaller cycles between them belong to none."""
    steps: list[_Step] = []
    reached = increment = 0.0
    for amplitude, load in tips:
        if steps and repeats(amplitude, reached, increment):
            steps[-1].loads.append(load)
        elif amplitude > reached and load > 0:
            steps.append(_Step(amplitude, [load]))
            increment = amplitude - reached
            reached = amplitude
    return steps
