"""Johansen's yield modes of a dowel-type fastener, named as in the NDS, and Eurocode 5's strengths for them.

Timber and fastener are rigid-plastic, the members touch, and the fastener carries no axial force.
Equation numbers are those of EN 1995-1-1:2004. docs/models/yield-model.md says where each was confirmed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import cos, inf, radians, sin, sqrt

K90 = {"softwood": 1.35, "lvl": 1.30, "hardwood": 0.90}
"""k90 without its term 0.015 d (eq. 8.33)."""


def plastic_moment(diameter_mm: float, bending_mpa: float) -> float:
    """My of a round section, in N·mm."""
    return bending_mpa * diameter_mm**3 / 6


def moment_from_tensile_strength(diameter_mm: float, tensile_mpa: float) -> float:
    """My of a round steel fastener, in N·mm (eqs. 8.14 and 8.30)."""
    return 0.3 * tensile_mpa * float(diameter_mm**2.6)


def driven_bearing(diameter_mm: float, density_kg_m3: float, plywood: bool) -> float:
    """Fe of a nail with no hole, in MPa, at any angle to the grain (eqs. 8.15 and 8.20)."""
    return (0.11 if plywood else 0.082) * density_kg_m3 * float(diameter_mm**-0.3)


def drilled_bearing(diameter_mm: float, density_kg_m3: float, plywood: bool) -> float:
    """Fe in a drilled hole, in MPa; for a bolt in timber, along the grain (eq. 8.32)."""
    return (0.11 if plywood else 0.082) * (1 - 0.01 * diameter_mm) * density_kg_m3


def grain_factor(diameter_mm: float, angle_deg: float, wood: str) -> float:
    """A bolt's Fe at an angle to the grain, over that along it (eq. 8.31)."""
    k90, angle = K90[wood] + 0.015 * diameter_mm, radians(angle_deg)
    return 1 / (k90 * sin(angle) ** 2 + cos(angle) ** 2)


def clamping(plate_mm: float, diameter_mm: float) -> float:
    """0 for a thin plate (up to d/2), 1 for a thick one (from d), and in proportion between (8.2.3)."""
    return min(1.0, max(0.0, 2 * plate_mm / diameter_mm - 1))


Moment = tuple[float, float, float]
"""a, b and c of c − b·P − a·P²: the fastener's moment at the shear plane under a load P, from one side."""


@dataclass(frozen=True)
class Hold:
    """How one member can give way. None for what it cannot do."""

    crushing_n: float
    turning: Moment | None
    """The fastener turns in it, and stays straight."""
    hinging: Moment | None


def timber(bearing_mpa: float, diameter_mm: float, length_mm: float, moment_nmm: float) -> Hold:
    """Return how a timber member holds the fastener."""
    q = bearing_mpa * diameter_mm
    turning = (1 / (4 * q), length_mm / 2, q * length_mm**2 / 4)
    hinging = (1 / (2 * q), 0, moment_nmm)
    return Hold(q * length_mm, turning, hinging)


def middle(hold: Hold) -> Hold:
    """In double shear each plane has half of the middle member, and symmetry keeps the fastener level."""
    return replace(hold, crushing_n=hold.crushing_n / 2, turning=None)


THIN_PLATE = Hold(inf, (0, 0, 0), None)
"""The fastener turns freely in it."""


def thick_plate(moment_nmm: float) -> Hold:
    """Return the hold of a thick plate, which clamps the fastener."""
    return Hold(inf, None, (0, 0, moment_nmm))


def modes(main: Hold, side: Hold) -> Mapping[str, float]:
    """The load on one shear plane in each mode that can form, in N."""
    loads = {"Im": main.crushing_n, "Is": side.crushing_n}
    for mode, one, other in (
        ("II", main.turning, side.turning),
        ("IIIm", main.turning, side.hinging),
        ("IIIs", main.hinging, side.turning),
        ("IV", main.hinging, side.hinging),
    ):
        if one and other:
            # The two sides' moments balance.
            a, b, c = (x + y for x, y in zip(one, other, strict=True))
            loads[mode] = 2 * c / (b + sqrt(b**2 + 4 * a * c))
    return {mode: load for mode, load in loads.items() if load < inf}
