"""The config keys of a wall."""

from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from shiguchi.models.keys import SHEET_MODULUS, Modulus, Usual
from shiguchi.models.sheathed_wall import layout
from shiguchi.models.sheathed_wall.formulas import Constants
from shiguchi.settings import Settings
from shiguchi.text import Text

# What one nail, screw or staple through a sheet has, in kN and mm. Tested fasteners are checked too.
USUAL_STRENGTH = Usual(0.1, 12)
USUAL_YIELD_SLIP = Usual(0.1, 15)
USUAL_ULTIMATE_SLIP = Usual(3, 80)


class GivenFastener(Settings):
    """The constants of one fastener, typed in. The upper bounds refuse a load in N."""

    strength_kn: Annotated[float, Field(gt=0, lt=50), Text("Strength ΔPv"), USUAL_STRENGTH]
    yield_slip_mm: Annotated[PositiveFloat, Text("Yield slip δv"), USUAL_YIELD_SLIP]
    ultimate_slip_mm: Annotated[PositiveFloat, Text("Ultimate slip δu"), USUAL_ULTIMATE_SLIP]
    stiffness_kn_per_mm: Annotated[
        Annotated[float, Field(gt=0, lt=50)] | None, Text("Stiffness k"), Usual(0.03, 20)
    ] = None

    @model_validator(mode="after")
    def _yields_first(self) -> Self:
        if self.ultimate_slip_mm < self.yield_slip_mm:
            raise ValueError(Text("ultimate_slip_mm must be at least yield_slip_mm."))
        return self

    @property
    def constants(self) -> Constants:
        """Return the closed form's constants. Without a stiffness, it is ΔPv/δv."""
        stiffness = self.stiffness_kn_per_mm or self.strength_kn / self.yield_slip_mm
        return Constants(stiffness, self.yield_slip_mm, self.ultimate_slip_mm, self.strength_kn)


class Parameters(Settings):
    """A wall, its sheets, and how its fastener was tested."""

    height_mm: Annotated[layout.Size, Text("Height of the wall H"), Usual(600, 20_000)]
    length_mm: Annotated[layout.Size, Text("Length of the wall L"), Usual(400, 30_000)]
    thickness_mm: Annotated[float, Field(ge=1), Text("Thickness of the sheets t"), Usual(3, 36)]
    shear_modulus_mpa: Annotated[Modulus, Text("Shear modulus of the sheets G"), SHEET_MODULUS]
    sheets: Annotated[tuple[layout.Sheet, ...], Field(min_length=1, max_length=30), Text("Sheet type")]
    faces: Annotated[int, Field(ge=1, le=2, strict=True), Text("Sheathed faces")] = 1
    kind: Annotated[Literal["wall", "floor"] | None, Text("Wall or floor")] = None
    shear_strength_mpa: Annotated[
        PositiveFloat | None, Text("Shear strength of the sheets"), Usual(0.5, 12)
    ] = None
    fastener: Annotated[GivenFastener | None, Text("One fastener")] = None
    shear_planes: Annotated[
        int, Field(ge=1, le=4, strict=True), Text("Shear planes of each fastener in a fastener specimen")
    ] = 1
    slips_in_series: Annotated[
        int, Field(ge=1, le=2, strict=True), Text("Slips in series in a fastener specimen")
    ] = 1
    pitches_mm: Annotated[
        tuple[layout.Pitch, ...], Field(max_length=20), Text("Other pitches to try"), layout.USUAL_PITCH
    ] = (
        75,
        100,
        150,
        200,
    )

    @model_validator(mode="after")
    def _sheets_fit(self) -> Self:
        if not layout.fit_on(self.sheets, self.length_mm, self.height_mm):
            raise ValueError(
                Text(
                    "The sheets do not fit on a wall {length:g} mm long and {height:g} mm high."
                    " Check their sizes and how many there are. List the sheets of one face only;"
                    " for both faces, set faces to 2.",
                    length=self.length_mm,
                    height=self.height_mm,
                )
            )
        return self

    @property
    def rigidity(self) -> float:
        """G·t, in kN/mm."""
        return self.shear_modulus_mpa * self.thickness_mm / 1e3

    @property
    def counts(self) -> list[int]:
        """The number of sheets of each type, on all faces."""
        return [self.faces * sheet.count for sheet in self.sheets]

    def at_pitch(self, pitch: float) -> Self:
        """Return the same wall at another pitch. Nails that are given by coordinates stay where they are."""
        sheets = []
        for sheet in self.sheets:
            sheets.append(sheet.model_copy(update={"pitch_mm": pitch}) if sheet.pitch_mm else sheet)
        return self.model_copy(update={"sheets": tuple(sheets)})
