"""The config keys of a joint with dowel-type fasteners, and the formulas that they choose."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from shiguchi.models.keys import Needed, Usual
from shiguchi.models.yield_model import formulas
from shiguchi.settings import Settings
from shiguchi.text import Text, Words, placed

_AS_A_NAIL_UP_TO_MM = {"nail": 8, "screw": 6}
_THICKEST_BOLT_MM = 30
# These are wide enough for any real material, so a value outside them is refused.
_DENSITY_KG_M3 = (100, 1500)
_BEARING_MPA = (1, 1000)
_BENDING_MPA = (10, 2500)

_NEEDS = Text(
    "Describe both members: `main` and `side`.\n"
    "The model also needs diameter_mm, shear (single or double), and one of bending_yield_mpa, "
    "tensile_strength_mpa and yield_moment_nmm. A member is like {{thickness_mm: 45, bearing_mpa: 33}} or "
    "{{thickness_mm: 9, material: steel}}."
)
_MEMBER_STRENGTH = Needed(Text("Give the bearing strength or the density. A steel plate needs neither."))
_GRAIN_ANGLE = Needed(
    Text("Needed with a density. Nails up to 8 mm, screws up to 6 mm and plywood need no angle.")
)
_FASTENER_STRENGTH = Needed(
    Text("Give one of three: the bending yield strength, the tensile strength or the yield moment.")
)
_FASTENER_KIND = Needed(Text("Needed if a member is given by its density."))
_FASTENER_COUNT = Needed(Text("Needed with tests, unless their series gives the number of fasteners."))


class Member(Settings):
    """One member of timber, plywood or steel."""

    thickness_mm: Annotated[PositiveFloat, Text("Thickness or penetration"), Usual(0.5, 600)]
    material: Annotated[
        Literal["softwood", "hardwood", "lvl", "plywood", "steel"] | None, Text("Material")
    ] = None
    bearing_mpa: Annotated[
        PositiveFloat | None, Text("Bearing strength Fe"), Usual(3, 90), _MEMBER_STRENGTH
    ] = None
    density_kg_m3: Annotated[PositiveFloat | None, Text("Density ρ"), Usual(250, 1200), _MEMBER_STRENGTH] = (
        None
    )
    grain_angle_deg: Annotated[
        Annotated[float, Field(ge=0, le=90)] | None,
        Text("Angle between load and grain α"),
        Usual(0, 90),
        _GRAIN_ANGLE,
    ] = None
    acts_as: Annotated[Literal["thin", "thick"] | None, Text("How the plate holds the fastener")] = None

    @property
    def steel(self) -> bool:
        return self.material == "steel"

    @model_validator(mode="after")
    def _one_strength(self) -> Self:
        angled = self.grain_angle_deg is not None
        if self.steel:
            if self.bearing_mpa or self.density_kg_m3 or angled:
                raise ValueError(
                    Text(
                        "A steel plate has no bearing_mpa, density_kg_m3 or grain_angle_deg. Set it to null."
                    )
                )
        elif (self.bearing_mpa is None) == (self.density_kg_m3 is None):
            raise ValueError(Text("Give one of bearing_mpa, density_kg_m3 and material: steel."))
        elif self.bearing_mpa and angled:
            raise ValueError(
                Text("grain_angle_deg goes with density_kg_m3. Give bearing_mpa in the load's direction.")
            )
        elif self.acts_as:
            raise ValueError(Text("acts_as is for an outer steel plate only."))
        _check("bearing_mpa", self.bearing_mpa, _BEARING_MPA, "MPa")
        _check("density_kg_m3", self.density_kg_m3, _DENSITY_KG_M3, "kg/m³")
        return self


class Joint(Settings):
    """The fastener and its members. In double shear, `main` is the middle one."""

    shear: Annotated[Literal["single", "double"], Text("Single or double shear")]
    diameter_mm: Annotated[float, Field(ge=1), Text("Diameter of the fastener d"), Usual(1.5, 40)]
    bending_yield_mpa: Annotated[
        PositiveFloat | None,
        Text("Bending yield strength of the fastener Fyb"),
        Usual(50, 1600),
        _FASTENER_STRENGTH,
    ] = None
    tensile_strength_mpa: Annotated[
        PositiveFloat | None,
        Text("Tensile strength of the fastener fu"),
        Usual(200, 1600),
        _FASTENER_STRENGTH,
    ] = None
    yield_moment_nmm: Annotated[
        PositiveFloat | None,
        Text("Yield moment of the fastener My"),
        Usual(200, 5_000_000),
        _FASTENER_STRENGTH,
    ] = None
    fastener: Annotated[
        Literal["nail", "screw", "bolt", "drift-pin", "dowel"] | None,
        Text("Kind of fastener"),
        _FASTENER_KIND,
    ] = None
    predrilled: Annotated[bool, Text("Holes drilled for the nails or screws")] = False
    fasteners: Annotated[
        PositiveInt | None, Text("Fasteners that share a specimen's load"), _FASTENER_COUNT
    ] = None
    main: Annotated[Member, Text("Main member")]
    side: Annotated[Member, Text("Side member")]

    @property
    def planes(self) -> int:
        """The number of shear planes of one fastener."""
        return 2 if self.shear == "double" else 1

    @property
    def members(self) -> Mapping[str, Member]:
        return {"main": self.main, "side": self.side}

    @property
    def as_a_nail(self) -> bool:
        """Whether Eurocode 5's formulas for nails apply, and not those for bolts."""
        return self.diameter_mm <= _AS_A_NAIL_UP_TO_MM.get(self.fastener or "", 0)

    @model_validator(mode="before")
    @classmethod
    def _outlined(cls, keys: object) -> object:
        """If neither member is given, list the keys in one message."""
        if isinstance(keys, dict) and not keys.keys() & {"main", "side"}:
            raise ValueError(_NEEDS)
        return keys

    @model_validator(mode="after")
    def _possible(self) -> Self:
        strengths = ("bending_yield_mpa", "tensile_strength_mpa", "yield_moment_nmm")
        given = [key for key in strengths if getattr(self, key)]
        if len(given) != 1:
            raise ValueError(
                Text("Give one of bending_yield_mpa, tensile_strength_mpa and yield_moment_nmm.")
            )
        if self.yield_moment_nmm:
            low, high = (formulas.plastic_moment(self.diameter_mm, stress) for stress in _BENDING_MPA)
            _check("yield_moment_nmm", self.yield_moment_nmm, (low, high), "N·mm")
        _check("bending_yield_mpa", self.bending_yield_mpa, _BENDING_MPA, "MPa")
        _check("tensile_strength_mpa", self.tensile_strength_mpa, _BENDING_MPA, "MPa")
        if self.main.steel and self.side.steel:
            raise ValueError(Text("Only one of main and side can be steel."))
        if self.main.acts_as and self.planes == 2:
            raise ValueError(Text("acts_as is for an outer steel plate only."))
        for name, member in self.members.items():
            lack = self._lack(member) if member.density_kg_m3 else None
            if lack:
                raise ValueError(placed(name, lack))
        return self

    def _lack(self, member: Member) -> Text | None:
        """Say why the member's density gives no bearing strength. None if it gives one."""
        if self.fastener is None:
            return Text(
                "With density_kg_m3, add beside diameter_mm: fastener: nail, screw, bolt or drift-pin."
            )
        if self.diameter_mm > _THICKEST_BOLT_MM:
            return Text("The formula from density holds up to a diameter of 30 mm. Give bearing_mpa.")
        if member.grain_angle_deg is None and not self.as_a_nail and member.material != "plywood":
            return Text("Add grain_angle_deg: 0 for a load along the grain, 90 for one across it.")
        return None


def _check(key: str, value: float | None, span: tuple[float, float], unit: str) -> None:
    """Refuse a value that no material has. One that is only unusual is flagged instead."""
    if value and not span[0] <= value <= span[1]:
        raise ValueError(
            Text(
                "{key} is {value:g}, outside {low:.0f}–{high:.0f}. Is it in {unit}?",
                key=key,
                value=value,
                low=span[0],
                high=span[1],
                unit=unit,
            )
        )


def yield_moment(joint: Joint) -> tuple[float, Words]:
    """My in N·mm, and how it was found."""
    if joint.bending_yield_mpa:
        return formulas.plastic_moment(joint.diameter_mm, joint.bending_yield_mpa), "Fyb·d³/6"
    if joint.tensile_strength_mpa:
        moment = formulas.moment_from_tensile_strength(joint.diameter_mm, joint.tensile_strength_mpa)
        return moment, "0.3·fu·d^2.6"
    assert joint.yield_moment_nmm
    return joint.yield_moment_nmm, Text("as given")


def bearing(joint: Joint, member: Member) -> tuple[float, Words]:
    """Return Fe of a member that is not steel, in MPa, and how it was found."""
    if member.bearing_mpa:
        return member.bearing_mpa, Text("as given")
    assert member.density_kg_m3
    d, wood = joint.diameter_mm, member.material or "softwood"
    plywood = wood == "plywood"
    lead = "0.11" if plywood else "0.082"
    if joint.as_a_nail and (plywood or not joint.predrilled):
        return formulas.driven_bearing(d, member.density_kg_m3, plywood), f"{lead}·ρ·d^−0.3"
    along = formulas.drilled_bearing(d, member.density_kg_m3, plywood)
    formula = f"{lead}·(1 − 0.01d)·ρ"
    ignores_the_grain = joint.as_a_nail or plywood
    if ignores_the_grain or not member.grain_angle_deg:
        return along, formula
    formula += f" / (({formulas.K90[wood]:.2f} + 0.015d)·sin²α + cos²α)"
    return along * formulas.grain_factor(d, member.grain_angle_deg, wood), formula


@dataclass(frozen=True)
class Solution:
    """The modes with a plate taken as thin, or as thick, or with no outer plate."""

    plate: Literal["", "thin", "thick"]
    share: float
    """Its weight in the result: under 1 for a plate between thin and thick."""
    loads: Mapping[str, float]
    """The load of each mode on one shear plane, in N."""

    @property
    def governing(self) -> str:
        """The mode with the least load."""
        return min(self.loads, key=lambda mode: round(self.loads[mode], 6))  # the first of twins


def solutions(joint: Joint) -> Iterator[Solution]:
    """Give one solution, or two for an outer plate that is between thin and thick."""
    plate = joint.main if joint.main.steel else joint.side
    is_middle = plate is joint.main and joint.planes == 2
    if not plate.steel or is_middle:
        yield Solution("", 1, _modes(joint, clamped=True))
        return
    if plate.acts_as is None:
        thick = formulas.clamping(plate.thickness_mm, joint.diameter_mm)
    else:
        thick = 1.0 if plate.acts_as == "thick" else 0.0
    if thick < 1:
        yield Solution("thin", 1 - thick, _modes(joint, clamped=False))
    if thick > 0:
        yield Solution("thick", thick, _modes(joint, clamped=True))


def _modes(joint: Joint, clamped: bool) -> Mapping[str, float]:
    moment, _ = yield_moment(joint)

    def hold_of(member: Member) -> formulas.Hold:
        if member.steel:
            return formulas.thick_plate(moment) if clamped else formulas.THIN_PLATE
        strength, _ = bearing(joint, member)
        return formulas.timber(strength, joint.diameter_mm, member.thickness_mm, moment)

    main = hold_of(joint.main)
    if joint.planes == 2:
        main = formulas.middle(main)
    return formulas.modes(main, hold_of(joint.side))


def yield_load(joint: Joint) -> float:
    """The yield load of one fastener with all its shear planes, in N."""
    return joint.planes * sum(each.share * each.loads[each.governing] for each in solutions(joint))
