"""What the series and the engineer have chosen for one specimen, as plain values."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from shiguchi.curves.side_fit import USUAL
from shiguchi.decision import Decision
from shiguchi.rating.design import Rule

GREATEST_ANGLE = 0.1  # rad: no limit of an angle is larger, and no limit in mm is so small


@dataclass(frozen=True)
class Method:
    """How a series fits and rates each of its specimens."""

    rule: Rule
    side: str | None = None
    """None stands for the side that was pushed farthest."""
    limit: float | None = None
    yield_method: str = USUAL
    diameter_mm: float | None = None
    envelope_rule: Literal["tips", "new-highs"] = "tips"
    load_at: Mapping[str, float] = field(default_factory=dict)
    """Further displacements at which the load is read, by their labels."""


@dataclass(frozen=True)
class Overrides:
    """The engineer's keys for the fits of one specimen."""

    values: Mapping[tuple[str, str], Any] = field(default_factory=dict)
    """By side and key. The side is blank for the specimen's own keys. A side's None cancels an own key."""

    def get(self, key: str, side: str = "") -> Any:
        """Return the value that is given in just this place, or None."""
        return self.values.get((side, key))

    def given_for(self, side: str) -> dict[str, Any]:
        """Return the keys that name this side."""
        return {key: value for (named, key), value in self.values.items() if named == side}

    def keys_of(self, side: str, own_keys: Iterable[str]) -> dict[str, Any]:
        """Return a side's keys: the listed ones of the specimen's own, and those that name the side."""
        return {key: self.get(key) for key in own_keys} | self.given_for(side)

    def with_decisions(self, decisions: Iterable[Decision]) -> "Overrides":
        """Return the overrides after these further decisions."""
        return Overrides({**self.values, **{(one.side, one.key): one.value for one in decisions}})
