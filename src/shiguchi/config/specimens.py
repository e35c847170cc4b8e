"""The config keys by which the engineer overrules one specimen."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PositiveInt, field_validator

from shiguchi.config.reading import DisplacementChannel, LoadChannel
from shiguchi.config.values import Amount, Reason, amount, listed
from shiguchi.settings import Settings
from shiguchi.text import Text


def _amount_or_auto(value: object) -> object:
    return value if value == "auto" else amount(value)


def _ascending(rows: tuple[int, int]) -> tuple[int, int]:
    if rows[0] > rows[1]:
        raise ValueError(Text("Give the first row, then the last."))
    return rows


def _as_span(value: object) -> object:
    """One row may be given as a plain number."""
    return [value, value] if isinstance(value, int) else value


Rows = Annotated[tuple[int, int], AfterValidator(_ascending)]
"""The first row and the last."""
RowOrSpan = Annotated[Rows, BeforeValidator(_as_span)]
Points = tuple[tuple[float, float], ...]
YieldMethod = Literal["10-40-90", "eeep", "one-sixth", "offset", "half-Pmax"]


class SideSettings(Settings):
    """The overrides of one side's fit. Displacements are in mm or rad, loads in kN or kN·m."""

    slack: Annotated[float | Literal["auto"], BeforeValidator(_amount_or_auto)] | None = None
    limit: Amount | None = None
    du: Amount | None = None
    envelope: Annotated[Points, Field(min_length=2)] | None = None
    Py: Amount | None = None
    yield_method: YieldMethod | None = None

    @field_validator("envelope")
    @classmethod
    def _runs_forward(cls, points: Points | None) -> Points | None:
        if not points:
            return points
        has_a_sign = any(number < 0 for point in points for number in point)
        goes_back = any(second[0] < first[0] for first, second in pairwise(points))
        if has_a_sign or goes_back:
            text = Text("Give [displacement, load] pairs without signs, in order of rising displacement.")
            raise ValueError(text)
        return points


Flags = Annotated[tuple[str, ...], BeforeValidator(listed)]


class NamedSide(SideSettings):
    """The keys of one side under `sides`."""

    accept: Flags = ()
    counted: bool = False
    """Under `side: weaker`, it counts as far as it went, though its test was stopped."""
    continued: bool = False
    """Its test was stopped. The other side's envelope continues it, scaled by the ratio of their loads."""


class SpecimenSettings(SideSettings):
    """The engineer's decisions on one specimen. The keys of a side are those of the rated one."""

    reason: Reason
    reasons: dict[str, Reason] = Field(default_factory=dict)
    """The reasons that differ from `reason`. The code reads them from `SeriesTask.decisions_on`."""
    rows: Rows | None = None
    skip_rows: Annotated[tuple[RowOrSpan, ...], BeforeValidator(listed)] = ()
    jump_rows: Annotated[tuple[PositiveInt, ...], BeforeValidator(listed)] = ()
    """Where the gauge was knocked or zeroed again: the first row after each jump."""
    lag_rows: Annotated[int, Field(strict=True)] | None = None
    """How many rows later than the load the gauge was logged. Negative if it was earlier."""
    pilot: bool = False
    accept: Flags = ()
    side: Literal["+", "-"] | None = None
    sides: dict[Literal["+", "-", "mean"], NamedSide] = Field(default_factory=dict)
    """The keys of each side, whether it is rated or not."""
    load: LoadChannel | None = None
    displacement: DisplacementChannel | None = None
    """The specimen's channels are laid over those of the series, key by key."""

    def named(self, side: str) -> NamedSide:
        """Return the keys of a side under `sides`. They are all blank if that side is not there."""
        for name, keys in self.sides.items():
            if name == side:
                return keys
        return NamedSide()

    def given_for(self, side: str) -> dict[str, Any]:
        """Return a side's overrides under `sides`. A null is kept, since it cancels the specimen's key."""
        named = self.named(side)
        keys = [key for key in SideSettings.model_fields if key in named.model_fields_set]
        return {key: getattr(named, key) for key in keys}


PLAIN = SpecimenSettings.model_construct(reason="")
"""The keys of a specimen on which nothing was decided."""
ROW_LISTS = ("skip_rows", "jump_rows")
"""The keys whose lists add up when several entries give them."""
CORRECTIONS = ("rows", "skip_rows", "jump_rows", "lag_rows", "load", "displacement")
"""The keys that act on the record, before anything else."""
