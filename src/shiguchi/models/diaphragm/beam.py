"""A diaphragm as a simply supported deep beam under a uniform lateral load (HOWTEC, March 1992, chapter 3).

The sheathing is the web, and carries the shear. The members along its two long edges are the flanges.
"""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from shiguchi.models.diaphragm import formulas as diaphragm
from shiguchi.models.diaphragm.formulas import Sheathing
from shiguchi.models.keys import TIMBER_MODULUS, Modulus, Usual
from shiguchi.settings import Settings
from shiguchi.text import Text


class Flange(Settings):
    """The member along each long edge of the floor."""

    area_mm2: Annotated[PositiveFloat, Text("Area of a flange A"), Usual(1000, 500_000)]
    modulus_mpa: Annotated[Modulus, Text("Young's modulus of a flange"), TIMBER_MODULUS]
    allowable_mpa: Annotated[PositiveFloat, Text("Allowable tensile stress of a flange ft"), Usual(2, 40)]


class Splices(Settings):
    """The joints along a flange."""

    at_mm: Annotated[
        tuple[PositiveFloat, ...],
        Field(min_length=1),
        Text("Splices in both flanges, from one end"),
        Usual(300, 60_000),
    ]
    fasteners: Annotated[PositiveInt, Text("Fasteners on one side of a splice")]
    fastener_kn: Annotated[PositiveFloat, Text("Allowable load of a splice's fastener"), Usual(0.2, 60)]
    slip_mm: Annotated[float, Field(ge=0), Text("Whole opening or closing of a splice S"), Usual(0.05, 10)]


class EndMember(Settings):
    """The member along each short edge of the floor."""

    section_modulus_mm3: Annotated[
        PositiveFloat, Text("Section modulus of an end member Z"), Usual(10_000, 100_000_000)
    ]
    allowable_mpa: Annotated[PositiveFloat, Text("Allowable bending stress of an end member"), Usual(3, 50)]
    joint_kn: Annotated[PositiveFloat, Text("Allowable load of an end member's joint"), Usual(0.5, 200)]


class Floor(Settings):
    """A floor as a beam, and its load."""

    span_mm: Annotated[PositiveFloat, Text("Span of the floor ℓ"), Usual(1500, 60_000)]
    depth_mm: Annotated[PositiveFloat, Text("Depth of the floor d"), Usual(900, 40_000)]
    load_kn_per_m: Annotated[PositiveFloat, Text("Lateral load w"), Usual(0.2, 60)]
    flange: Flange
    splices: Splices | None = None
    end_member: EndMember | None = None

    @model_validator(mode="after")
    def _splices_inside(self) -> Self:
        if self.splices and max(self.splices.at_mm) >= self.span_mm:
            raise ValueError(Text("Every splice must lie within span_mm."))
        return self


@dataclass(frozen=True)
class Check:
    """A force in N or a stress in MPa, and what is allowed. Each is None where its input is missing."""

    demand: float | None
    allowed: float | None

    @property
    def use(self) -> float | None:
        """The demand as a share of what is allowed."""
        if not self.demand or not self.allowed:
            return None
        return self.demand / self.allowed


def end_shear(floor: Floor) -> float:
    """Q at the supports, in N/mm."""
    return floor.load_kn_per_m * floor.span_mm / (2 * floor.depth_mm)


def flange_force(floor: Floor, x_mm: float) -> float:
    """M/d at a distance from one end, in N (sections 5 and 6)."""
    return floor.load_kn_per_m * x_mm * (floor.span_mm - x_mm) / 2 / floor.depth_mm


def checks(floor: Floor, sheathing: Sheathing) -> dict[str, Check]:
    """Make the checks that apply: ① to ④ of section 6, and those of section 5 for the end members."""
    shear = end_shear(floor)
    nail = diaphragm.nail_load(sheathing)
    flange_stress = flange_force(floor, floor.span_mm / 2) / floor.flange.area_mm2
    found = {
        "nail": Check(nail * shear / diaphragm.nailed_shear(sheathing), nail * sheathing.increase),
        "flange": Check(flange_stress, floor.flange.allowable_mpa),
    }
    plywood = sheathing.plywood
    if plywood:
        stress = shear / plywood.thickness_mm if plywood.thickness_mm else None
        found["panel"] = Check(stress, plywood.allowable_mpa)
    splices = floor.splices
    if splices:
        force = max(flange_force(floor, x) for x in splices.at_mm)
        found["splice"] = Check(force / splices.fasteners, 1e3 * splices.fastener_kn)
    # One layer of diagonal boards pulls the end members sideways; in crossed layers the pulls cancel.
    if sheathing.boards and sheathing.boards.layout == "diagonal":
        found |= _end_member_checks(floor)
    return found


def _end_member_checks(floor: Floor) -> dict[str, Check]:
    shear, member = end_shear(floor), floor.end_member
    reaction = shear * floor.depth_mm / 2
    if member is None:
        return {"end_joint": Check(reaction, None), "end_member": Check(None, None)}
    moment = shear * floor.depth_mm**2 / 8
    return {
        "end_joint": Check(reaction, 1e3 * member.joint_kn),
        "end_member": Check(moment / member.section_modulus_mm3, member.allowable_mpa),
    }


def panel_deflection(floor: Floor, shear_modulus_mpa: float, thickness_mm: float) -> float:
    """δP, in mm (section 6, deflection ①)."""
    return floor.load_kn_per_m * floor.span_mm**2 / (8 * shear_modulus_mpa * floor.depth_mm * thickness_mm)


def nail_deflection(floor: Floor, sheet_length_mm: float, slip_mm: float, graded: bool) -> float:
    """δN, in mm, for sheets twice as long as wide (deflection ②)."""
    return (3 if graded else 3 / 2) * floor.span_mm / sheet_length_mm * slip_mm


def flange_deflection(floor: Floor) -> float:
    """δF, in mm (deflection ③)."""
    rigidity = floor.flange.modulus_mpa * floor.flange.area_mm2 * floor.depth_mm**2 / 2
    return 5 * floor.load_kn_per_m * floor.span_mm**4 / (384 * rigidity)


def splice_deflection(floor: Floor) -> float:
    """δJ = ΣS·x / 2d over both flanges, in mm, with x from the nearer end (④, printed without 2d)."""
    if floor.splices is None:
        return 0.0
    one_flange = sum(floor.splices.slip_mm * min(x, floor.span_mm - x) for x in floor.splices.at_mm)
    return 2 * one_flange / (2 * floor.depth_mm)


def deflections(floor: Floor, sheathing: Sheathing) -> dict[str, float] | None:
    """The four parts at mid-span, in mm. None for boards, which have no formula, or without G, t and S0."""
    sheet = sheathing.plywood
    if not (sheet and sheet.shear_modulus_mpa and sheet.thickness_mm and sheet.nail_slip_mm):
        return None
    return {
        "P": panel_deflection(floor, sheet.shear_modulus_mpa, sheet.thickness_mm),
        "N": nail_deflection(floor, sheet.sheet_length_mm, sheet.nail_slip_mm, sheet.graded_nailing),
        "F": flange_deflection(floor),
        "J": splice_deflection(floor),
    }
