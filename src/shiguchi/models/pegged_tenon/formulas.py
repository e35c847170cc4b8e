"""A long tenon pegged through a sill (長ほぞ差し込栓打ち), in tension.

Toda, "Performance of wooden joints in Japanese traditional wooden house, part 2", section 4.
Tested with one or two oak pegs of 18 to 21 mm in members 120 and 150 mm square.
"""

from math import pi, sqrt
from typing import Annotated, Literal, Self

from pydantic import PositiveFloat, PositiveInt, model_validator

from shiguchi.models.keys import Usual
from shiguchi.settings import Settings
from shiguchi.text import Text

Mode = Literal["peg", "tenon-shear", "sill-splitting"]

SOURCE = Text(
    "Pegged long tenons after Toda: the short-term allowable load is 2 × ½ × ⅔ × Kr × Pu0, with Kr = 0.9 for "
    "yielding of the peg and 0.75 for shear of the tenon and splitting of the sill. The least governs."
)

_TOUGHNESS: dict[Mode, float] = {"peg": 0.9, "tenon-shear": 0.75, "sill-splitting": 0.75}
_BEARING_INCREASE = 1.25
_SHEAR_INCREASE = 2.0
"""α1, from article 89(2) of the Building Standard Law's enforcement order."""


class Joint(Settings):
    """The peg, the tenon and the sill."""

    peg_shape: Annotated[Literal["square", "round"], Text("Shape of the peg")]
    peg_mm: Annotated[PositiveFloat, Text("Side or diameter of the peg d"), Usual(9, 40)]
    pegs: Annotated[PositiveInt, Text("Number of pegs")]
    peg_bearing_mpa: Annotated[
        PositiveFloat, Text("Bearing strength of the peg, before the factor 1.25"), Usual(4, 50)
    ]
    peg_bending_mpa: Annotated[PositiveFloat, Text("Bending strength of the peg Fb"), Usual(15, 200)]
    peg_shear_mpa: Annotated[PositiveFloat, Text("Shear strength of the peg Fsd"), Usual(1.5, 25)]
    tenon_thickness_mm: Annotated[PositiveFloat, Text("Thickness of the tenon l"), Usual(15, 120)]
    tenon_compression_mpa: Annotated[PositiveFloat, Text("Compressive strength of the tenon"), Usual(10, 80)]
    tenon_shear_mpa: Annotated[PositiveFloat, Text("Shear strength of the tenon Fst"), Usual(0.6, 15)]
    end_distance_mm: Annotated[PositiveFloat, Text("From the peg to the tenon's end e"), Usual(15, 400)]
    sill_width_mm: Annotated[PositiveFloat, Text("Width of the sill"), Usual(60, 450)]
    sill_depth_mm: Annotated[PositiveFloat, Text("Depth of the sill h"), Usual(60, 900)]
    edge_distance_mm: Annotated[PositiveFloat, Text("From the peg to the sill's top he"), Usual(15, 600)]
    splitting_width_mm: Annotated[PositiveFloat, Text("Width that resists splitting w"), Usual(30, 450)]
    sill_bearing_mpa: Annotated[PositiveFloat, Text("Bearing strength of the sill Fe′"), Usual(2, 30)]
    sill_shear_mpa: Annotated[PositiveFloat, Text("Shear strength of the sill Fss"), Usual(0.6, 15)]
    sill_splitting_n_per_mm1_5: Annotated[
        PositiveFloat, Text("Splitting constant of the sill Cr"), Usual(4, 22)
    ]

    @model_validator(mode="after")
    def _possible(self) -> Self:
        radius = self.peg_mm / 2
        if self.end_distance_mm <= radius or not radius < self.edge_distance_mm < self.sill_depth_mm - radius:
            raise ValueError(
                Text("The peg must lie inside the timber: check end_distance_mm and edge_distance_mm.")
            )
        if self.tenon_thickness_mm >= self.sill_width_mm or self.splitting_width_mm > self.sill_width_mm:
            raise ValueError(Text("tenon_thickness_mm and splitting_width_mm must fit within sill_width_mm."))
        return self


def _bearing_strength(joint: Joint) -> float:
    """Fe: the lesser of the tenon's and the peg's, in MPa."""
    return min(joint.tenon_compression_mpa, _BEARING_INCREASE * joint.peg_bearing_mpa)


def _bearing_load(joint: Joint) -> float:
    """Fe·d·l, in N."""
    return _bearing_strength(joint) * joint.peg_mm * joint.tenon_thickness_mm


def peg_shear(joint: Joint) -> float:
    """Double shear of one peg, in N (①, term v)."""
    if joint.peg_shape == "square":
        area, kappa = joint.peg_mm**2, 3 / 2
    else:
        area, kappa = pi * joint.peg_mm**2 / 4, 4 / 3
    return 2 * area * _SHEAR_INCREASE * joint.peg_shear_mpa / kappa


def yield_factors(joint: Joint) -> dict[str, float]:
    """C of each yield mode (①, terms i–v). Term v is printed as a force, so it is divided by Fe·d·l."""
    thickness, bearing = joint.tenon_thickness_mm, _bearing_strength(joint)
    alpha = (joint.sill_width_mm - thickness) / 2 / thickness
    beta = joint.sill_bearing_mpa / bearing
    gamma = joint.peg_bending_mpa / bearing
    shape_factor = 4 if joint.peg_shape == "square" else 8 / 3
    bending = shape_factor * beta * gamma * (joint.peg_mm / thickness) ** 2
    crushed = 2 * alpha * beta / (2 * beta + 1)
    return {
        "i": 2 * alpha * beta,
        "ii": 1.0,
        "iii": sqrt(2 * (1 + beta) * crushed**2 + bending / (2 * beta + 1)) - crushed,
        "iv": sqrt(bending / (1 + beta)),
        "v": peg_shear(joint) / _bearing_load(joint),
    }


def peg_yield(joint: Joint) -> float:
    """Puj, in N (①)."""
    return min(yield_factors(joint).values()) * _bearing_load(joint) * joint.pegs


def tenon_shear(joint: Joint) -> float:
    """Pus, in N (②)."""
    length = joint.end_distance_mm - joint.peg_mm / 2
    return joint.tenon_shear_mpa * length * joint.tenon_thickness_mm * 2 * joint.pegs


def sill_splitting(joint: Joint) -> float:
    """Puw, in N, whatever the number of pegs (③)."""
    edge, width = joint.edge_distance_mm, joint.splitting_width_mm
    fracture = 2 * joint.sill_splitting_n_per_mm1_5 * width * sqrt(edge / (1 - edge / joint.sill_depth_mm))
    return min(fracture, 4 / 3 * edge * width * joint.sill_shear_mpa)


def ultimate_loads(joint: Joint) -> dict[Mode, float]:
    """Pu0 of each failure mode, in N."""
    return {
        "peg": peg_yield(joint),
        "tenon-shear": tenon_shear(joint),
        "sill-splitting": sill_splitting(joint),
    }


def allowable_loads(joint: Joint) -> dict[Mode, float]:
    """Short-term allowable load of each mode, in N: load duration × jK0 × jKf × jKr × Pu0."""
    return {
        mode: 2 * (1 / 2) * (2 / 3) * _TOUGHNESS[mode] * load for mode, load in ultimate_loads(joint).items()
    }


def governing_mode(joint: Joint) -> Mode:
    """The failure mode with the least allowable load."""
    loads = allowable_loads(joint)
    return min(loads, key=loads.__getitem__)
