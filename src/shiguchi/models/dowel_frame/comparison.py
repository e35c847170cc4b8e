"""A portal frame with four glued-in dowel joints, under a racking load (Koizumi et al., section 4.2).

The frame is taken as rigid-jointed, and fails when the joints at its feet reach Mmax.
"""

from typing import Annotated

from pydantic import Field, PositiveFloat

from shiguchi.models.glued_dowels import formulas as glued_dowels
from shiguchi.models.keys import Usual
from shiguchi.models.prediction import Prediction
from shiguchi.text import Text

SOURCE = Text(
    "Racking strength after Koizumi et al., equation 15: a rigid-jointed frame whose feet reach the "
    "computed Mmax of the dowel joint. The prediction is a mean, not a design value."
)


class Parameters(glued_dowels.Joint):
    """The frame, and the joint at each of its corners."""

    height_mm: Annotated[PositiveFloat, Text("Height of the frame"), Usual(500, 10_000)]
    head_share: Annotated[float, Field(ge=0, le=1), Text("Ratio of the moments at the head and the foot")]


def racking_strength(moment_nmm: float, height_mm: float, head_share: float) -> float:
    """Pmax, in N (eq. 15)."""
    return 2 * (moment_nmm + head_share * moment_nmm) / height_mm


def predict(frame: Parameters) -> tuple[Prediction, ...]:
    """Predict the racking strength, and the joint's moment that gives it."""
    moment = glued_dowels.maximum_moment(frame)
    flags = glued_dowels.flags(frame)
    strength = racking_strength(moment, frame.height_mm, frame.head_share)
    return (
        Prediction("Pmax", Text("Racking strength Pmax"), strength / 1e3, "kN", flags),
        Prediction("Mmax", Text("Maximum moment Mmax"), moment / 1e6, "kN·m", flags),
    )
