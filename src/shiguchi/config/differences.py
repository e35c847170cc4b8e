"""What differs between two versions of decisions.yaml."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.names import normalize_name
from shiguchi.decision import Decision


@dataclass(frozen=True)
class CampaignSetting:
    """One value of decisions.yaml beside `series`: the title, a field of the cover, or a whole mix."""

    key: str
    name: str
    """Its name under `key`. Blank if the key holds only one value."""
    value: Any
    """None removes what config.yaml has there."""

    def put_into(self, saved: DecisionsFile) -> DecisionsFile:
        """Return the file with this value."""
        if self.key == "language":
            return replace(saved, language=self.value)
        value = self.value
        if self.name:
            value = {**saved.patch.get(self.key, {}), self.name: value}
        return replace(saved, patch={**saved.patch, self.key: value})


Item = Decision | CampaignSetting
"""Anything that a user has saved."""


@dataclass(frozen=True)
class Difference:
    """One item, as two versions have it. None stands for a version that lacks it."""

    before: Item | None
    after: Item | None


def differences(before: DecisionsFile, after: DecisionsFile) -> list[Difference]:
    """List what was added or changed, and then what was taken out. Checksums are not listed."""
    old, new = items_of(before), items_of(after)
    found = [Difference(old.get(place), item) for place, item in new.items() if old.get(place) != item]
    found += [Difference(item, None) for place, item in old.items() if place not in new]
    return found


def items_of(saved: DecisionsFile) -> dict[tuple[str, ...], Item]:
    """Return all that a user has saved in the file, by its place."""
    items: list[Item] = []
    for decision in saved.decisions:
        if not decision.is_bookkeeping:
            items.append(
                replace(
                    decision,
                    series=normalize_name(decision.series),
                    specimen=normalize_name(decision.specimen),
                )
            )
    items += _campaign_settings(saved)
    return {place_of(item): item for item in items}


def place_of(item: Item) -> tuple[str, ...]:
    """Return what an item is about. No two items of one file have the same place."""
    if isinstance(item, Decision):
        return ("series", item.series, *item.place)
    return item.key, item.name


def _campaign_settings(saved: DecisionsFile) -> Iterator[CampaignSetting]:
    if saved.language:
        yield CampaignSetting("language", "", saved.language)
    for key, value in saved.patch.items():
        if isinstance(value, Mapping):
            for name, inner in value.items():
                yield CampaignSetting(key, name, inner)
        else:
            yield CampaignSetting(key, "", value)
