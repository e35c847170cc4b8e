"""The keys of config.yaml. docs/config.md describes them for users."""

from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    JsonValue,
    StringConstraints,
    field_validator,
    model_validator,
)

from shiguchi.reading.spec import ReadSpec
from shiguchi.reporting.appearance import Appearance
from shiguchi.results import unit_of
from shiguchi.settings import Settings, unknown
from shiguchi.text import Text

FORMAT = 1


def amount(value: object) -> float:
    """A number above zero, or a fraction such as 1/15."""
    try:
        above, _, below = str(value).partition("/")
        number = float(Fraction(above.strip()) / Fraction(below.strip() or 1))
    except (ValueError, ArithmeticError):
        number = 0.0
    if number <= 0:
        raise ValueError(
            Text("Give a number above zero, or a fraction such as 1/15, not {found!r}.", found=value)
        )
    return number


def _limit(value: object) -> float | None:
    return None if str(value).lower() == "none" else amount(value)


def _label(value: object) -> str:
    """A displacement as it will stand in a column's name."""
    number = amount(value)
    return str(value).replace(" ", "") if "/" in str(value) else f"{number:g}"


def _slack(value: object) -> object:
    return value if value == "auto" else amount(value)


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _ascending(rows: tuple[int, int]) -> tuple[int, int]:
    if rows[0] > rows[1]:
        raise ValueError(Text("Give the first row, then the last."))
    return rows


def _span(value: object) -> object:
    return [value, value] if isinstance(value, int) else value


Amount = Annotated[float, BeforeValidator(amount)]
Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
Rows = Annotated[tuple[int, int], AfterValidator(_ascending)]


class SpecimenSettings(Settings):
    """The engineer's last word on one specimen. Displacements are in mm or rad, loads in kN or kN·m."""

    reason: Reason
    rows: Rows | None = None
    skip_rows: Annotated[tuple[Annotated[Rows, BeforeValidator(_span)], ...], BeforeValidator(_listed)] = ()
    slack: Annotated[float | Literal["auto"], BeforeValidator(_slack)] | None = None
    du: Amount | None = None
    envelope: Annotated[tuple[tuple[float, float], ...], Field(min_length=2)] | None = None
    pilot: bool = False

    @field_validator("envelope")
    @classmethod
    def _runs_forward(
        cls, points: tuple[tuple[float, float], ...] | None
    ) -> tuple[tuple[float, float], ...] | None:
        if points and (min(map(min, points)) < 0 or any(b[0] < a[0] for a, b in pairwise(points))):
            raise ValueError(Text("Give [displacement, load] pairs as magnitudes, by rising displacement."))
        return points


class SeriesSettings(ReadSpec):
    form: Literal["curves", "table", "data"] = "curves"
    source: str = ""
    assumed: str = ""
    synthetic: bool = False
    side: Literal["+", "-"] | None = None
    limit: Annotated[float | Literal["usual"] | None, BeforeValidator(_limit)] = "usual"
    load_at: Annotated[tuple[Annotated[str, BeforeValidator(_label)], ...], BeforeValidator(_listed)] = ()
    diameter_mm: Amount | None = None
    yield_method: Literal["10-40-90", "eeep", "one-sixth", "offset", "half-Pmax"] = "10-40-90"
    length_m: Annotated[Amount, Field(lt=100)] | None = None
    true_shear: bool = False
    criteria: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    level: Literal[50, 95] | None = None
    factor: Annotated[Amount, Field(le=1)] | None = None
    alpha: Annotated[Amount, Field(le=1)] | None = None
    exclude: dict[str, Reason] = Field(default_factory=dict)
    specimens: dict[str, SpecimenSettings] = Field(default_factory=dict)

    @field_validator("criteria")
    @classmethod
    def _loads(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        for name in (name for name in names or () if unit_of(name, "joint") != "kN"):
            raise ValueError(unknown(name, ("Py", "Pu", "Pmax", "2/3Pmax", "0.2Pu/Ds", "P_at_1/120")))
        return names

    def limit_for(self, kind: str) -> float | None:
        if self.limit != "usual":
            return self.limit
        return 30.0 if kind == "joint" else 1 / 15


class PartSettings(Settings):
    """A tested series, or a fastener by its catalogue values."""

    series: str | None = None
    name: str | None = None
    Py_kN: Amount | None = None
    dy_mm: Amount | None = None
    Pmax_kN: Amount | None = None
    d_Pmax_mm: Amount | None = None
    count: Annotated[int, Field(ge=1, strict=True)] = 1
    slip_mm: float | Literal["fit"] = 0.0

    @field_validator("slip_mm", mode="before")
    @classmethod
    def _slip(cls, value: object) -> object:
        return value if value in ("fit", 0) else amount(value)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        values = [self.name, self.Py_kN, self.dy_mm, self.Pmax_kN, self.d_Pmax_mm]
        if not (all(values) if self.series is None else not any(values)):
            raise ValueError(Text("Give either series, or all of name, Py_kN, dy_mm, Pmax_kN and d_Pmax_mm."))
        if self.catalogue:
            py, dy, pmax, d_pmax = self.catalogue
            if not (py <= pmax and dy < d_pmax and pmax / d_pmax < py / dy):
                raise ValueError(Text("The peak must lie beyond the yield point, on a gentler slope."))
        return self

    @property
    def catalogue(self) -> tuple[float, float, float, float] | None:
        if self.Py_kN and self.dy_mm and self.Pmax_kN and self.d_Pmax_mm:
            return self.Py_kN, self.dy_mm, self.Pmax_kN, self.d_Pmax_mm
        return None

    @property
    def label(self) -> str:
        return self.series or self.name or ""


class SweepSettings(Settings):
    series: str
    first: Annotated[int, Field(alias="from", ge=1)] = 2
    last: Annotated[int, Field(alias="to", ge=1, le=1000)] = 30


class MixSettings(Settings):
    parts: Annotated[tuple[PartSettings, ...], Field(min_length=1)]
    tested: str | None = None
    match: bool = True
    sweep: SweepSettings | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.tested is None and any(part.slip_mm == "fit" for part in self.parts):
            raise ValueError(Text("slip_mm: fit needs the tests of the whole joint. Name them under tested."))
        labels = [part.label for part in self.parts]
        if self.sweep and (self.sweep.series not in labels or self.sweep.first > self.sweep.last):
            raise ValueError(
                Text("A sweep runs upwards, over one of the parts: {parts}.", parts=", ".join(labels))
            )
        return self

    @property
    def series_names(self) -> tuple[str, ...]:
        names = (*(part.series for part in self.parts), self.tested)
        return tuple(dict.fromkeys(name for name in names if name))


class Config(Appearance):
    format: int = FORMAT
    series: dict[str, SeriesSettings] = Field(default_factory=dict)
    # Each of these is checked by itself, so that a mistake in one does not stop the run.
    mixes: dict[str, JsonValue] = Field(default_factory=dict)
    comparisons: dict[str, JsonValue] = Field(default_factory=dict)
