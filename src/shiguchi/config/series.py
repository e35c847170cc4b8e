"""The config keys of a series.

docs/development.md lists the steps for a new key.
"""

from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from shiguchi.config.reading import ReadSpec
from shiguchi.config.specimens import SpecimenSettings, YieldMethod
from shiguchi.config.values import Amount, Reason, amount, listed
from shiguchi.quantities import Kind
from shiguchi.rating.criteria import criterion
from shiguchi.settings import unknown

Standard = Literal["en-14358", "en-26891", "en-12512", "astm-e2126"]


def _kind(value: object) -> object:
    """A floor is read and rated as a wall."""
    kinds = (*get_args(Kind), "floor")
    if value is not None and value not in kinds:
        raise ValueError(unknown(str(value), kinds))
    return "wall" if value == "floor" else value


def _is_floor(kind: object) -> bool:
    return kind == "floor"


def _limit(value: object) -> float | str | None:
    """None stands for no limit. It is typed as `none`, or left blank."""
    if value == "usual":
        return "usual"
    if str(value).lower() == "none":
        return None
    return amount(value)


def _label(value: object) -> str:
    """Return a displacement as it will stand in a column's name. A fraction stays a fraction."""
    number = amount(value)
    if "/" in str(value):
        return str(value).replace(" ", "")
    return f"{number:g}"


def _criteria(written: tuple[str, ...]) -> tuple[str, ...]:
    """Give each criterion its usual spelling."""
    return _without_repeats(tuple(criterion(text).name for text in written))


def _without_repeats(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


def _listed_or_blank(names: object) -> object:
    return () if names is None else listed(names)


Criteria = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(listed), AfterValidator(_criteria)]
Material = Literal["pinching4", "dowel-type", "saws"]
Materials = Annotated[
    tuple[Material, ...], BeforeValidator(_listed_or_blank), AfterValidator(_without_repeats)
]


class SeriesSettings(ReadSpec):
    """One entry under `series`, or all the entries of one series after they were merged."""

    form: Literal["curves", "table", "data"] = "curves"
    description: str = ""
    source: str = ""
    assumed: str = ""
    synthetic: bool = False
    kind: Annotated[Kind | None, BeforeValidator(_kind)] = None
    floor: Annotated[bool, BeforeValidator(_is_floor), Field(alias="kind")] = False
    """It has no key of its own. It is read from `kind: floor`."""
    side: Literal["+", "-", "weaker", "mean"] | None = None
    limit: Annotated[float | Literal["usual"] | None, BeforeValidator(_limit)] = "usual"
    load_at: Annotated[tuple[Annotated[str, BeforeValidator(_label)], ...], BeforeValidator(listed)] = ()
    diameter_mm: Amount | None = None
    envelope_rule: Literal["tips", "new-highs"] = "tips"
    yield_method: YieldMethod = "10-40-90"
    length_m: Annotated[Amount, Field(lt=100)] | None = None
    true_shear: bool = False
    criteria: Criteria | None = None
    level: Literal[50, 95] | None = None
    factor: Annotated[Amount, Field(le=1)] | None = None
    alpha: Annotated[Amount, Field(le=1)] | None = None
    fasteners: Annotated[int, Field(ge=1, strict=True)] | None = None
    """How many fasteners one specimen has."""
    n_value: bool = False
    multiplier_cap: Amount | None = None
    also: Annotated[tuple[Standard, ...], BeforeValidator(listed)] = ()
    opensees: Annotated[Materials, Field(repr=False)] = ()
    """It is left out of the `repr`, so that a change does not make a run fit the series again."""
    f_est: Amount | None = None
    """The estimated greatest load of EN 26891, in kN."""
    reason: Reason | None = None
    """Why the series has these settings."""
    reasons: dict[str, Reason] = Field(default_factory=dict)
    """The reasons that differ from `reason`, by key."""
    checksums: dict[str, str] = Field(default_factory=dict)
    """The SHA-256 of each file that a decision was made on."""
    accept: dict[str, Reason] = Field(default_factory=dict)
    """The reason for each question that is closed for every specimen, by its flag."""
    seen: dict[str, tuple[str, ...] | None] = Field(default_factory=dict)
    """The files that each `accept` holds for. Null stands for all; by default, those under `checksums`."""
    exclude: dict[str, Reason] = Field(default_factory=dict)
    specimens: dict[str, SpecimenSettings] = Field(default_factory=dict)

    def limit_for(self, kind: str) -> float | None:
        """Return the displacement at which the envelope is cut, in mm or rad. None stands for no limit."""
        if self.limit != "usual":
            return self.limit
        return 30.0 if kind == "joint" else 1 / 15


TEXT_KEYS = tuple(name for name, field in SeriesSettings.model_fields.items() if field.annotation is str)
"""The keys that hold the user's own words, such as `description`."""
