"""The config keys by which the engineer overrules one specimen."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PositiveInt,
    field_validator,
)

from shiguchi.config.reading import DisplacementChannel, LoadChannel
from shiguchi.config.values import Amount, Reason, amount, listed
from shiguchi.settings import Settings
from shiguchi.text import Text


def _slack(value: object) -> object:
    return value if value == "auto" else amount(value)


def _ascending(rows: tuple[int, int]) -> tuple[int, int]:
    if rows[0] > rows[1]:
        raise ValueError(Text("Give the first row, then the last."))
    return rows


def _span(value: object) -> object:
    return [value, value] if isinstance(value, int) else value


Rows = Annotated[tuple[int, int], AfterValidator(_ascending)]


YieldMethod = Literal["10-40-90", "eeep", "one-sixth", "offset", "half-Pmax"]


class SideSettings(Settings):
    """Displacements are in mm or rad, loads in kN or kN·m."""

    slack: Annotated[float | Literal["auto"], BeforeValidator(_slack)] | None = None
    limit: Amount | None = None
    du: Amount | None = None
    envelope: Annotated[tuple[tuple[float, float], ...], Field(min_length=2)] | None = None
    Py: Amount | None = None
    yield_method: YieldMethod | None = None

    @field_validator("envelope")
    @classmethod
    def _runs_forward(
        cls, points: tuple[tuple[float, float], ...] | None
    ) -> tuple[tuple[float, float], ...] | None:
        if points and (min(map(min, points)) < 0 or any(b[0] < a[0] for a, b in pairwise(points))):
            raise ValueError(
                Text("Give [displacement, load] pairs without signs, in order of rising displacement.")
            )
        return points


Flags = Annotated[tuple[str, ...], BeforeValidator(listed)]


class NamedSide(SideSettings):
    accept: Flags = ()
    counted: bool = False
    """Under `side: weaker`, it counts as far as it went, though its test was stopped."""
    continued: bool = False
    """Its test was stopped. The other side's envelope continues it, scaled by the ratio of their loads."""


class SpecimenSettings(SideSettings):
    """The engineer's decisions on one specimen. The keys of a side are those of the rated one."""

    reason: Reason
    reasons: dict[str, Reason] = Field(default_factory=dict)
    """Of the decisions that have another reason, by names such as `du` or `sides.+.accept.drop`."""
    rows: Rows | None = None
    skip_rows: Annotated[tuple[Annotated[Rows, BeforeValidator(_span)], ...], BeforeValidator(listed)] = ()
    jump_rows: Annotated[tuple[PositiveInt, ...], BeforeValidator(listed)] = ()
    """Where the gauge was knocked or zeroed again: the first row after each jump."""
    lag_rows: Annotated[int, Field(strict=True)] | None = None
    """How many rows later than the load the gauge was logged. Negative if it was earlier."""
    pilot: bool = False
    accept: Flags = ()
    side: Literal["+", "-"] | None = None
    sides: dict[Literal["+", "-", "mean"], NamedSide] = Field(default_factory=dict)
    """For a side by name, rated or not."""
    load: LoadChannel | None = None
    displacement: DisplacementChannel | None = None
    """Laid over the series' channels, key by key."""

    def named(self, side: str) -> NamedSide:
        return next((keys for name, keys in self.sides.items() if name == side), NamedSide())

    def given_for(self, side: str) -> dict[str, Any]:
        """The overrides under `sides`. A null is kept, since it cancels the specimen's own key."""
        named = self.named(side)
        return {
            key: getattr(named, key) for key in SideSettings.model_fields if key in named.model_fields_set
        }


PLAIN = SpecimenSettings.model_construct(reason="")
ROW_LISTS = ("skip_rows", "jump_rows")
"""The keys whose lists add up when several entries give them."""
CORRECTIONS = ("rows", "skip_rows", "jump_rows", "lag_rows", "load", "displacement")
"""The keys that act on the record, before anything else."""
