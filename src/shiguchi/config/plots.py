"""One entry under `plots:` in the config. docs/plots.md describes the keys for users."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from shiguchi.config.appearance import Appearance, Typed
from shiguchi.config.values import Among, Amount, SeriesName, listed
from shiguchi.settings import Settings
from shiguchi.text import Text

Show = Literal["envelopes", "mean", "records", "model"]
Format = Literal["svg", "pdf", "png"]
_LIST = BeforeValidator(listed)


class PlotSettings(Settings):
    """What a figure for a paper shows, and how it looks."""

    series: Annotated[tuple[SeriesName, ...], _LIST] = ()
    specimens: Annotated[tuple[Annotated[str, Among("specimens")], ...], _LIST] = ()
    """`nail-1`, or `nail/nail-1` with its series."""
    mixes: Annotated[tuple[Annotated[str, Among("mixes")], ...], _LIST] = ()
    comparisons: Annotated[tuple[Annotated[str, Among("comparisons")], ...], _LIST] = ()
    """`name`, or `name/figure` for one of its figures in the report. The same holds for mixes."""
    show: Annotated[tuple[Show, ...], _LIST] = ("envelopes",)
    both_sides: bool = False
    caption: Typed = ""
    """Printed below the figure in the report."""
    labels: dict[str, Typed] = Field(default_factory=dict)
    x_label: Typed = ""
    y_label: Typed = ""
    x_max: Amount | None = None
    y_max: Amount | None = None
    """Both are in the units that the axis shows."""
    width_mm: Annotated[float, Field(ge=40, le=400)] = 80
    height_mm: Annotated[float, Field(ge=30, le=400)] | None = None
    """Of the whole figure, with its legend."""
    language: str | None = None
    font: str = "sans"
    font_pt: Annotated[float, Field(ge=5, le=24)] = 8
    monochrome: bool = False
    formats: Annotated[tuple[Format, ...], _LIST] = ("svg", "png")
    dpi: Annotated[int, Field(ge=72, le=1200)] = 600

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, keys: object) -> object:
        if keys is None:
            return {}
        if isinstance(keys, dict):
            return {key: value for key, value in keys.items() if value not in (None, [])}
        return keys

    @field_validator("language")
    @classmethod
    def _known_language(cls, code: str) -> str:
        return Appearance(language=code).language

    @model_validator(mode="after")
    def _something_to_draw(self) -> Self:
        if not (self.series or self.specimens or self.mixes or self.comparisons):
            raise ValueError(Text("Choose what to draw: series, specimens, mixes or comparisons."))
        return self
