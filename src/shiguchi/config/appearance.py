"""The config keys that change how results look, and the units and words that follow from them."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StringConstraints, ValidationInfo, field_validator

from shiguchi.settings import Settings, unknown
from shiguchi.text import LANGUAGES, Text
from shiguchi.units import parse_unit

_TABLE_UNITS = {"load": "kN", "displacement": "mm", "angle": "rad", "moment": "kN·m"}
_ENERGY_UNITS = ("kN·mm", "kN·rad", "kN·m·rad")

OptionalPart = Literal[
    "other-yields", "cycles", "loading-history", "specimen-figures", "register", "materials", "checksums"
]
"""The reference material that `report.omit` can leave out."""


class DisplayUnits(Settings):
    """The units of the report and the figures. The tables always have kN, mm, rad and kN·m."""

    load: str = "kN"
    displacement: str = "mm"
    angle: str = "rad"
    moment: str | None = None
    """By default the unit of load, times metres."""

    @field_validator(*_TABLE_UNITS)
    @classmethod
    def _usual_spelling(cls, text: str | None, info: ValidationInfo) -> str | None:
        if text is None:
            return None
        unit = parse_unit(text)
        base = _TABLE_UNITS[info.field_name or ""]
        if unit is None or unit.base != base:
            raise ValueError(Text('"{unit}" cannot be converted to {base}.', unit=text, base=base))
        return unit.name

    def shown(self, unit: str) -> tuple[str, float]:
        """Return the display unit for a unit of the tables, and the factor that converts to it.

        Any other unit stays as it is.
        """
        if "/" in unit:
            numerator, denominator = unit.split("/", 1)
            top, top_factor = self.shown(numerator)
            bottom, bottom_factor = self.shown(denominator)
            if " " in bottom:
                bottom = f"({bottom})"
            return f"{top}/{bottom}", top_factor / bottom_factor
        if unit in _ENERGY_UNITS:
            load, displacement = unit.rsplit("·", 1)
            left, left_factor = self.shown(load)
            right, right_factor = self.shown(displacement)
            return f"{left}·{right}", left_factor * right_factor
        moment = self.moment or f"{self.load}·m"
        chosen = {"kN": self.load, "mm": self.displacement, "rad": self.angle, "kN·m": moment}
        target = parse_unit(chosen[unit]) if unit in chosen else None
        if target is None:
            return unit, 1.0
        return target.name, 1 / target.factor


class FigureSettings(Settings):
    """The files of `results/figures/`."""

    formats: tuple[Literal["png", "svg", "pdf"], ...] = ("png",)
    """PNG is always made: the report shows it."""
    width_mm: Annotated[float, Field(ge=70, le=400)] | None = None
    """By default a column, or the page for a figure with panels side by side."""
    height_mm: Annotated[float, Field(ge=40, le=300)] = 56
    """The height of one panel, without the legend."""
    dpi: Annotated[int, Field(ge=72, le=1200)] = 220


def _as_typed(value: object) -> object:
    """A blank key is an empty text. YAML reads a date as a date, but it is shown as it was typed."""
    if value is None:
        return ""
    if isinstance(value, date):
        return str(value)
    return value


def _as_list(value: object) -> object:
    if value is None:
        return ()
    if isinstance(value, str):
        return (value,)
    return value


def _as_mapping(value: object) -> object:
    return {} if value is None else value


Typed = Annotated[str, BeforeValidator(_as_typed), StringConstraints(strip_whitespace=True)]


class ReportSettings(Settings):
    """The cover, the signature block, the parts and the file formats. What is not given is not printed."""

    laboratory: Typed = ""
    client: Typed = ""
    number: Typed = ""
    date: Typed = ""
    tested_by: Typed = ""
    approved_by: Typed = ""
    logo: Typed = ""
    """A path from the campaign's folder."""
    formats: Annotated[tuple[Literal["html", "docx"], ...], BeforeValidator(_as_list)] = ("html",)
    """HTML is always made."""
    template: Typed = ""
    """The lab's own Word document, as a path from the campaign's folder."""
    omit: Annotated[tuple[OptionalPart, ...], BeforeValidator(_as_list)] = ()
    multiplier_before_2000: bool = False
    """Whether the multiplier by the old rule is printed. series.csv always has it."""

    @property
    def wants_word_file(self) -> bool:
        """A template asks for report.docx, even if `formats` does not."""
        return "docx" in self.formats or bool(self.template)

    @property
    def named_files(self) -> tuple[str, ...]:
        """The paths of the logo and the template, with forward slashes. A blank one is left out."""
        return tuple(path.replace("\\", "/") for path in (self.logo, self.template) if path)


class Appearance(Settings):
    """The keys at the top of the config that change no value."""

    language: str = "en"
    title: str = ""
    report: Annotated[ReportSettings, BeforeValidator(_as_mapping)] = Field(default_factory=ReportSettings)
    captions: Annotated[dict[str, Typed], BeforeValidator(_as_mapping)] = Field(default_factory=dict)
    """The caption of a photo, by the photo's path. A photo without one is titled by its file's name."""
    units: DisplayUnits = Field(default_factory=DisplayUnits)
    figures: FigureSettings = Field(default_factory=FigureSettings)

    @field_validator("language")
    @classmethod
    def _known_language(cls, code: str) -> str:
        if code not in LANGUAGES:
            raise ValueError(unknown(code, LANGUAGES))
        return code

    def of_figures(self) -> "Appearance":
        """Return only what the figures depend on, so that a change of the cover redraws nothing."""
        return self.model_copy(update={"title": "", "report": ReportSettings(), "captions": {}})
