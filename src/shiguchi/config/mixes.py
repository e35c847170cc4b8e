"""One entry under `mixes:` in the config."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from shiguchi.config.values import Amount, SeriesName, amount
from shiguchi.settings import Settings
from shiguchi.text import Text


class PartSettings(Settings):
    """A tested series, or a fastener by its catalogue values."""

    series: SeriesName | None = None
    count: Annotated[int, Field(ge=1, strict=True)] = 1
    slip_mm: float | Literal["fit"] = 0.0
    name: str | None = None
    Py_kN: Amount | None = None
    dy_mm: Amount | None = None
    Pmax_kN: Amount | None = None
    d_Pmax_mm: Amount | None = None

    @field_validator("slip_mm", mode="before")
    @classmethod
    def _slip(cls, value: object) -> object:
        if value in ("fit", 0):
            return value
        return amount(value)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        values = [self.name, self.Py_kN, self.dy_mm, self.Pmax_kN, self.d_Pmax_mm]
        is_tested = self.series is not None and not any(values)
        is_from_a_catalogue = self.series is None and all(values)
        if not (is_tested or is_from_a_catalogue):
            raise ValueError(Text("Give either series, or all of name, Py_kN, dy_mm, Pmax_kN and d_Pmax_mm."))
        if self.catalogue:
            py, dy, pmax, d_pmax = self.catalogue
            is_beyond = py <= pmax and dy < d_pmax
            is_gentler = pmax / d_pmax < py / dy
            if not (is_beyond and is_gentler):
                raise ValueError(Text("The peak must lie beyond the yield point, on a gentler slope."))
        return self

    @property
    def catalogue(self) -> tuple[float, float, float, float] | None:
        """Py, δy, Pmax and the slip at Pmax. None for a tested series."""
        if self.Py_kN and self.dy_mm and self.Pmax_kN and self.d_Pmax_mm:
            return self.Py_kN, self.dy_mm, self.Pmax_kN, self.d_Pmax_mm
        return None

    @property
    def label(self) -> str:
        """The name of its series, or the name that it was given."""
        if self.series:
            return self.series
        return self.name or ""


class SweepSettings(Settings):
    """The part whose count is varied, and the range of that count."""

    series: SeriesName
    first: Annotated[int, Field(alias="from", ge=1)] = 2
    last: Annotated[int, Field(alias="to", ge=1, le=1000)] = 30


class MixSettings(Settings):
    """A joint that is made of several kinds of fastener."""

    parts: Annotated[tuple[PartSettings, ...], Field(min_length=1)]
    tested: SeriesName | None = None
    match: bool = True
    sweep: SweepSettings | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.tested is None and any(part.slip_mm == "fit" for part in self.parts):
            raise ValueError(Text("slip_mm: fit needs the tests of the whole joint. Name them under tested."))
        labels = [part.label for part in self.parts]
        if self.sweep and (self.sweep.series not in labels or self.sweep.first > self.sweep.last):
            raise ValueError(
                Text(
                    "A sweep must go from a lower count to a higher one, for one of these parts: {parts}.",
                    parts=", ".join(labels),
                )
            )
        return self

    @property
    def series_names(self) -> tuple[str, ...]:
        """The series that it needs."""
        names = [part.series for part in self.parts] + [self.tested]
        return tuple(dict.fromkeys(name for name in names if name))
