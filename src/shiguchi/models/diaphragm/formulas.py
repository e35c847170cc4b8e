"""The allowable shear of a floor or roof of boards or plywood (HOWTEC's report of March 1992, chapter 3).

Short-term allowable-stress design of nailed sugi, with no openings, and every edge of a sheet nailed.
"""

from math import floor
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from shiguchi.models.keys import SHEET_MODULUS, Modulus, Needed, Usual
from shiguchi.settings import Settings
from shiguchi.text import Text

SOURCE = Text(
    "Diaphragms after HOWTEC (1992), chapter 3: short-term allowable shear from the nails, for sheathing "
    "with no openings. Stresses from gravity loads, and buckling of boards, are not checked."
)

_NEWTONS_PER_KGF = 9.80665
_FOR_PARALLEL = Needed(Text("Needed for parallel boards."))
_FOR_DIAGONAL = Needed(Text("Needed for diagonal and crossed boards."))
_NAIL = Needed(Text("Give the nail's allowable load. For sugi boards, its diameter can be given instead."))


class Boards(Settings):
    """Sheathing of boards."""

    layout: Annotated[Literal["parallel", "diagonal", "crossed"], Text("Layout of the boards")]
    width_mm: Annotated[PositiveFloat, Text("Width of a board B"), Usual(50, 400)]
    nails_per_end: Annotated[PositiveInt | None, Text("Nails at each end of a board n"), _FOR_DIAGONAL] = None
    nail_spacing_mm: Annotated[
        PositiveFloat | None, Text("Between a board's outer nails e"), Usual(20, 350), _FOR_PARALLEL
    ] = None
    joist_spacing_mm: Annotated[
        PositiveFloat | None, Text("Spacing of the joists S"), Usual(150, 2000), _FOR_PARALLEL
    ] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.layout == "parallel":
            complete = self.nail_spacing_mm is not None and self.joist_spacing_mm is not None
        else:
            complete = self.nails_per_end is not None
        if not complete:
            raise ValueError(
                Text("Parallel boards need nail_spacing_mm and joist_spacing_mm; others, nails_per_end.")
            )
        if self.nail_spacing_mm and self.nail_spacing_mm >= self.width_mm:
            raise ValueError(
                Text("nail_spacing_mm is measured across one board, so it must be under width_mm.")
            )
        return self


class Plywood(Settings):
    """Sheathing of plywood."""

    sheet_length_mm: Annotated[PositiveFloat, Text("Long side of a sheet"), Usual(600, 4000)]
    nail_spacing_mm: Annotated[PositiveFloat, Text("Spacing of the nails on a sheet's edge"), Usual(24, 400)]
    thickness_mm: Annotated[PositiveFloat | None, Text("Thickness of the plywood t"), Usual(3, 40)] = None
    allowable_mpa: Annotated[
        PositiveFloat | None, Text("Allowable shear stress of the plywood fs"), Usual(0.4, 5)
    ] = None
    shear_modulus_mpa: Annotated[Modulus | None, Text("Shear modulus of the plywood G"), SHEET_MODULUS] = None
    nail_slip_mm: Annotated[
        PositiveFloat | None, Text("Slip of the nails at the floor's ends S0"), Usual(0.05, 5)
    ] = None
    graded_nailing: Annotated[bool, Text("Nails spaced to follow the shear")] = False

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.thickness_mm is None and (self.allowable_mpa or self.shear_modulus_mpa):
            raise ValueError(Text("allowable_mpa and shear_modulus_mpa need the plywood's thickness_mm."))
        if self.nail_spacing_mm > self.sheet_length_mm:
            raise ValueError(Text("nail_spacing_mm must not exceed sheet_length_mm."))
        return self


class Sheathing(Settings):
    """Boards or plywood, and their nails."""

    boards: Boards | None = None
    plywood: Plywood | None = None
    nail_kn: Annotated[
        PositiveFloat | None, Text("Short-term allowable load of a nail"), Usual(0.1, 5), _NAIL
    ] = None
    nail_diameter_mm: Annotated[PositiveFloat | None, Text("Diameter of a nail"), Usual(1.5, 8), _NAIL] = None
    increase: Annotated[float, Field(ge=1, le=1.3), Text("Increase for many nails acting together")] = 1.0

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if (self.boards is None) == (self.plywood is None):
            raise ValueError(Text("Give either boards or plywood."))
        has_one = (self.nail_kn is None) != (self.nail_diameter_mm is None)
        if not has_one or (self.plywood and not self.nail_kn):
            raise ValueError(Text("Give nail_kn or, for sugi boards only, nail_diameter_mm; not both."))
        return self


def nail_in_sugi(diameter_mm: float) -> float:
    """fN, short-term, in N: 400·d^1.8 in kgf and cm (section 4)."""
    return 400 * float((diameter_mm / 10) ** 1.8) * _NEWTONS_PER_KGF


def parallel_shear(nail_n: float, nail_spacing_mm: float, joist_spacing_mm: float, width_mm: float) -> float:
    """Q from the couple of each board's two outer nails, in N/mm (section 4)."""
    return nail_n * nail_spacing_mm / (joist_spacing_mm * width_mm)


def diagonal_shear(nail_n: float, nails_per_end: int, width_mm: float) -> float:
    """Q of one layer of boards at 45°, in N/mm (section 5)."""
    return nails_per_end * nail_n / (2 * width_mm)


def nails_on_edge(edge_mm: float, spacing_mm: float) -> int:
    """Count the nails on an edge. There is one in each corner, as the table of section 6 implies."""
    return floor(edge_mm / spacing_mm + 1e-9) + 1


def plywood_shear(nail_n: float, nails: int, edge_mm: float) -> float:
    """Q at which the nails reach their allowable load, in N/mm (section 6, check ②)."""
    return nail_n * nails / edge_mm


def nail_load(sheathing: Sheathing) -> float:
    """The allowable load of one nail, in N."""
    if sheathing.nail_diameter_mm:
        return nail_in_sugi(sheathing.nail_diameter_mm)
    assert sheathing.nail_kn
    return 1e3 * sheathing.nail_kn


def nailed_shear(sheathing: Sheathing) -> float:
    """Q that the nails allow before the increase, in N/mm."""
    nail, boards, plywood = nail_load(sheathing), sheathing.boards, sheathing.plywood
    if plywood:
        edge = plywood.sheet_length_mm
        return plywood_shear(nail, nails_on_edge(edge, plywood.nail_spacing_mm), edge)
    assert boards
    if boards.layout == "parallel":
        assert boards.nail_spacing_mm
        assert boards.joist_spacing_mm
        return parallel_shear(nail, boards.nail_spacing_mm, boards.joist_spacing_mm, boards.width_mm)
    assert boards.nails_per_end
    layers = 2 if boards.layout == "crossed" else 1
    return layers * diagonal_shear(nail, boards.nails_per_end, boards.width_mm)


def panel_shear(plywood: Plywood | None) -> float | None:
    """Q at which the sheet reaches its allowable stress, in N/mm (section 6, check ①); None where unknown."""
    if plywood and plywood.allowable_mpa and plywood.thickness_mm:
        return plywood.allowable_mpa * plywood.thickness_mm
    return None


def allowable_shear(sheathing: Sheathing) -> float:
    """Q that both the nails and the sheet allow, in N/mm. The increase applies to the nails alone."""
    return capped_by_panel(sheathing.increase * nailed_shear(sheathing), sheathing.plywood)


def capped_by_panel(shear: float, plywood: Plywood | None) -> float:
    """Limit a shear to what the sheet itself allows, where that is known."""
    panel = panel_shear(plywood)
    return shear if panel is None else min(shear, panel)
