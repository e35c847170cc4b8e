"""The config keys that say how a file is read."""

import codecs
import re
from collections.abc import Callable
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, field_validator, model_validator
from pydantic.functional_validators import WrapValidator

from shiguchi.quantities import Kind
from shiguchi.settings import Settings
from shiguchi.text import Text
from shiguchi.units import parse_unit


def _name_or_number(value: object) -> object:
    # YAML reads `02` and `1_2` as numbers. They are names first, and numbers only if nothing has that name.
    is_written_as_name = isinstance(value, int) and re.match(r"0\d|\d+_", str(value))
    if is_written_as_name or (isinstance(value, float | str) and value != ""):
        return str(value)
    if isinstance(value, bool) or not isinstance(value, int) or value < 1:
        raise ValueError(Text("Give a name, or a number counted from 1."))
    return int(value)


def _fraction(value: object) -> object:
    if not isinstance(value, str) or "/" not in value:
        return value
    above, _, below = value.partition("/")
    try:
        return float(above) / float(below)
    except (ValueError, ZeroDivisionError):
        raise ValueError(Text("Give a number, or a fraction such as -2730/1820.")) from None


def _sign(value: object, check: Callable[[object], object]) -> object:
    """The first release took `yes` for 1, so it must still open."""
    return True if str(value).lower() in ("yes", "on", "true") else check(value)


def _unit_in(*bases: str, examples: str) -> AfterValidator:
    def check(text: str) -> str:
        unit = parse_unit(text)
        if unit is None or unit.base not in bases:
            raise ValueError(
                Text(
                    '"{unit}" is not a unit for this channel. Use one of: {units}.', unit=text, units=examples
                )
            )
        return text

    return AfterValidator(check)


Reference = Annotated[int | str, BeforeValidator(_name_or_number)]
"""A column or sheet: its name, or its number counted from 1."""
Weight = Annotated[float, BeforeValidator(_fraction)]
RECIPES = ("column", "mean", "difference", "sum", "shear_gauges")
"""The keys by which a channel names its columns. Only a displacement has the last."""
Term = tuple[int | str, float]
"""A column with its weight."""
Place = Literal["top", "bottom", "left", "right"]
PLACES: tuple[Place, ...] = get_args(Place)
_NOT_WITH_SHEAR_GAUGES = ("over_mm", "post_ei_knm2")
_SMALLEST_WALL_MM = 100  # a smaller size was typed in metres


class ShearGauges(Settings):
    """The four gauges of a wall's true shear angle: (top − bottom) / height − (left − right) / distance.

    `top` and `bottom` are horizontal, and read positive to the right. `left` and `right` are vertical, at
    the feet of the columns, and read positive upwards. So `left` lifts when `top` is positive.
    """

    top: Reference
    bottom: Reference
    left: Reference
    right: Reference
    height_mm: Annotated[float, Field(ge=_SMALLEST_WALL_MM)]
    """Between the two horizontal gauges."""
    distance_mm: Annotated[float, Field(ge=_SMALLEST_WALL_MM)]
    """Between the two vertical gauges."""
    reversed: tuple[Place, ...] = ()
    """The gauges that read the other way."""

    @model_validator(mode="after")
    def _four_different_columns(self) -> Self:
        if len({self.top, self.bottom, self.left, self.right}) < len(PLACES):
            raise ValueError(Text("Choose a different column for each of the four gauges."))
        return self

    @property
    def terms(self) -> tuple[Term, ...]:
        """The columns in the order of `PLACES`. Their weighted sum is the angle times `height_mm`."""
        rocking = self.height_mm / self.distance_mm
        weights = {"top": 1.0, "bottom": -1.0, "left": -rocking, "right": rocking}
        for place in set(self.reversed):
            weights[place] = -weights[place]
        return tuple((getattr(self, place), weights[place]) for place in PLACES)


class Channel(Settings):
    """How load or displacement is made from the columns. With no column named, the header decides."""

    column: Reference | None = None
    mean: Annotated[tuple[Reference, ...], Field(min_length=1)] | None = None
    difference: tuple[Reference, Reference] | None = None
    sum: Annotated[dict[Reference, Weight], Field(min_length=1)] | None = None
    """Each column with its weight."""
    unit: str | None = None
    """The unit of the columns, and not of what is made from them."""
    sign: Annotated[Literal[1, -1] | None, WrapValidator(_sign)] = None
    """-1 reverses the channel; 1 confirms it as logged. True acts as 1, and the user is asked."""
    zero: bool | None = None
    """True subtracts the first reading; false confirms the offset as real."""

    @model_validator(mode="after")
    def _one_recipe(self) -> Self:
        given = self._recipes_given()
        if len(given) > 1:
            raise ValueError(Text("Give only one of `{one}` and `{other}`.", one=given[0], other=given[1]))
        return self

    def _recipes_given(self) -> list[str]:
        return [recipe for recipe in RECIPES if getattr(self, recipe, None) is not None]

    @property
    def recipe(self) -> str:
        """The key that names its columns. It is `column` also when the header decides."""
        given = self._recipes_given()
        return given[0] if given else "column"

    @property
    def terms(self) -> tuple[Term, ...]:
        """The columns named, each with its weight."""
        if self.mean:
            return tuple((column, 1 / len(self.mean)) for column in self.mean)
        if self.difference:
            return ((self.difference[0], 1.0), (self.difference[1], -1.0))
        if self.sum:
            return tuple(self.sum.items())
        return () if self.column is None else ((self.column, 1.0),)

    def under(self, own: "Channel | None") -> Self:
        """Lay one specimen's own keys over this channel. Columns that it names replace the others."""
        if own is None:
            return self
        replaced: list[str] = []
        if own.terms:
            replaced += [recipe for recipe in RECIPES if recipe in type(self).model_fields]
        if own.recipe == "shear_gauges":
            replaced += _NOT_WITH_SHEAR_GAUGES
        own_keys = {key: getattr(own, key) for key in own.model_fields_set}
        return self.model_copy(update=dict.fromkeys(replaced) | own_keys)


class LoadChannel(Channel):
    """How the load is made from the columns."""

    unit: Annotated[str, _unit_in("kN", "kN·m", examples="N, kN, kgf, tf, lbf, kip, kN·m")] | None = None
    arm_mm: PositiveFloat | None = None
    """The lever arm that makes the load a moment."""


DisplacementUnit = Annotated[str, _unit_in("mm", "rad", examples="mm, cm, m, in, rad, mrad, %, deg")]


class SecondGauge(Channel):
    """A gauge that takes over. Only its travel counts, and its direction is found from the first's."""

    unit: DisplacementUnit | None = None
    at: Annotated[Weight, Field(gt=0)] | None = None
    """The first gauge's reading at the hand-over, as a magnitude in mm or rad."""

    @model_validator(mode="before")
    @classmethod
    def _column_alone(cls, value: object) -> object:
        return {"column": value} if isinstance(value, str | int | float) else value

    @model_validator(mode="after")
    def _is_named(self) -> Self:
        if not self.terms:
            raise ValueError(Text("Name the second gauge, with `column`, `mean`, `difference` or `sum`."))
        return self


class DisplacementChannel(Channel):
    """How the displacement is made from the columns."""

    shear_gauges: ShearGauges | None = None
    unit: DisplacementUnit | None = None
    then: SecondGauge | None = None
    """The gauge that takes over where this one runs out of stroke."""
    over_mm: PositiveFloat | None = None
    """The length that makes the displacement an angle."""
    post_ei_knm2: PositiveFloat | dict[str, PositiveFloat] | None = None
    """EI of a cantilever post, whose own bending is taken out: one value, or one for each specimen."""

    @model_validator(mode="after")
    def _has_one_height(self) -> Self:
        conflict = self.conflict()
        if conflict:
            raise ValueError(conflict)
        return self

    def conflict(self) -> Text | None:
        """Say why its keys do not fit together. Keys from different entries may meet only at reading."""
        for key in _NOT_WITH_SHEAR_GAUGES:
            if self.shear_gauges and getattr(self, key):
                return Text("`shear_gauges` already gives an angle. Remove `{key}`.", key=key)
        return None

    @property
    def terms(self) -> tuple[Term, ...]:
        """The columns named, each with its weight."""
        return self.shear_gauges.terms if self.shear_gauges else super().terms

    @property
    def divisor_mm(self) -> float | None:
        """The length that the weighted sum of its columns is divided by, to give an angle."""
        return self.shear_gauges.height_mm if self.shear_gauges else self.over_mm


class ReadSpec(Settings):
    """The keys that say where a file has its readings, and how they are written."""

    load: LoadChannel = Field(default_factory=LoadChannel)
    displacement: DisplacementChannel = Field(default_factory=DisplacementChannel)
    kind: Kind | None = None
    sheet: Reference | Annotated[tuple[Reference, ...], Field(min_length=1)] | None = None
    block: Annotated[int, Field(ge=1, strict=True)] | Literal["join", "split"] | None = None
    """Which of several blocks of numbers to read, or whether they are one record or one each."""
    blocks_from_top: bool = False
    """The names in this series' decisions count blocks from the top, and not as before version 0.5."""
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None

    def for_reading(self) -> "ReadSpec":
        """Return only the keys of this class, without those that a series adds."""
        return ReadSpec.model_construct(**{key: getattr(self, key) for key in ReadSpec.model_fields})

    def with_channels(self, load: LoadChannel | None, displacement: DisplacementChannel | None) -> Self:
        """Return the settings for a specimen that has channels of its own."""
        channels = {"load": self.load.under(load), "displacement": self.displacement.under(displacement)}
        return self.model_copy(update=channels)

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "".encode(codecs.lookup(name or "utf-8").name)
        except (LookupError, ValueError):
            raise ValueError(Text("It is not an encoding. Use utf-8, cp932, euc-jp or cp1252.")) from None
        return name

    @model_validator(mode="after")
    def _post_has_its_heights(self) -> Self:
        if self.displacement.post_ei_knm2 and not (self.load.arm_mm and self.displacement.over_mm):
            raise ValueError(
                Text("post_ei_knm2 needs the heights of the load and the gauge: arm_mm and over_mm.")
            )
        return self
