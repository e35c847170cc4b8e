"""config/decisions.yaml, which the review page writes and every run applies after config.yaml."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from pydantic import Field, field_validator

from shiguchi.config.appearance import Appearance
from shiguchi.config.entries import Entry, read_entry, read_settings, write_entry
from shiguchi.config.keys import Config
from shiguchi.config.loading import config_of, validated
from shiguchi.config.names import normalize_name
from shiguchi.config.patches import patched
from shiguchi.config.series import SeriesSettings
from shiguchi.config.yaml_file import contents_of, parse_yaml, text_in
from shiguchi.decision import CONFIG, DECISIONS, Decision
from shiguchi.settings import Settings

_MAY_BE_EMPTIED = ("accept", "exclude", "specimens", "checksums")


@dataclass(frozen=True)
class DecisionsFile:
    """What decisions.yaml holds."""

    decisions: tuple[Decision, ...] = ()
    language: str | None = None
    """For a campaign whose config names none."""
    patch: Mapping[str, Any] = field(default_factory=dict)
    """Its keys beside `series`, which are those of config.yaml. They are checked after the merge."""
    series: Mapping[str, Entry] = field(default_factory=dict, compare=False)
    """Each entry as it was typed. An entry whose decisions have not changed is written back like this."""

    @property
    def is_empty(self) -> bool:
        return not (self.decisions or self.language or self.patch)

    def on_series(self, series: str) -> tuple[Decision, ...]:
        """Return the decisions in the entry of this name."""
        return tuple(one for one in self.decisions if normalize_name(one.series) == normalize_name(series))

    def with_series(self, series: str, decisions: Iterable[Decision]) -> Self:
        """Return the file with these decisions as the series' entry. Checksums go with the last decision."""
        decisions = tuple(decisions)
        key = next(
            (key for key in self.series if normalize_name(key) == normalize_name(series)),
            normalize_name(series),
        )
        entries = {
            name: one
            for name, one in self.series.items()
            if name == key or normalize_name(name) != normalize_name(key)
        }
        if all(decision.is_bookkeeping for decision in decisions):
            entries.pop(key, None)
        else:
            entries[key] = write_entry(decisions)
        return replace(self, series=entries, decisions=_read_entries(entries))

    def as_yaml(self) -> dict[str, Any]:
        """Return the keys to write, with `series` last."""
        keys = {"language": self.language, **self.patch, "series": dict(self.series)}
        return {key: value for key, value in keys.items() if value not in (None, {})}


class _OwnKeys(Settings):
    """The keys of decisions.yaml that can be checked without config.yaml."""

    language: str | None = None
    series: dict[str, SeriesSettings] = Field(default_factory=dict)

    @field_validator("language")
    @classmethod
    def _is_known(cls, code: str) -> str:
        return Appearance(language=code).language


class Decided(Config):
    """A config with its decisions. It is a separate class, so that config.yaml cannot hold these keys."""

    decisions: DecisionsFile = Field(default_factory=DecisionsFile)
    every_decision: tuple[Decision, ...] = ()
    """Those of config.yaml and then those of decisions.yaml, in the order in which they apply."""


def read_decisions(root: Path) -> DecisionsFile:
    """Read a campaign's decisions.yaml. Raises InputError, to which the caller adds the file's name."""
    if not (root / DECISIONS).exists():
        return DecisionsFile()
    return decisions_from(contents_of(root / DECISIONS))


@lru_cache(maxsize=32)  # the page reads the same few versions at every click
def decisions_from(data: bytes) -> DecisionsFile:
    """Read the contents of a decisions.yaml. Raises InputError."""
    return decisions_in(parse_yaml(text_in(data)))


def decisions_in(keys: object) -> DecisionsFile:
    """Check the keys of a decisions.yaml, and read them. Raises InputError."""
    if keys is None:
        return DecisionsFile()
    if not isinstance(keys, dict):
        validated(_OwnKeys, keys)  # which raises the error
        return DecisionsFile()
    patch = _without_blanks(keys)
    own = {key: patch.pop(key) for key in ("language", "series") if key in patch}
    language = validated(_OwnKeys, own).language
    entries = {str(name): entry for name, entry in own.get("series", {}).items()}
    return DecisionsFile(_read_entries(entries), language, patch, entries)


def _without_blanks(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Deleting a decision by hand leaves a heading with nothing under it. Any other null cancels a key."""
    kept = {key: value for key, value in keys.items() if value is not None}
    if not isinstance(kept.get("series"), dict):
        return kept
    entries = {}
    for name, entry in kept["series"].items():
        if isinstance(entry, dict):
            entries[name] = {k: v for k, v in entry.items() if v is not None or k not in _MAY_BE_EMPTIED}
        elif entry is not None:
            entries[name] = entry
    return kept | {"series": entries}


def _read_entries(entries: Mapping[str, Entry]) -> tuple[Decision, ...]:
    return tuple(replace(one, series=name) for name, entry in entries.items() for one in read_entry(entry))


def with_decisions(config: Config, saved: DecisionsFile) -> Decided:
    """Lay decisions.yaml over the config. Raises InputError for a mistake in its patch."""
    keys = {key: getattr(config, key) for key in config.model_fields_set}
    if saved.language:
        keys.setdefault("language", saved.language)
    if saved.patch:
        # An unknown key must be reported even if it only holds nulls, so each key starts as a mapping.
        below = {key: {} for key in saved.patch} | given_keys(config, *saved.patch)
        both = config_of(patched(below, saved.patch))
        keys |= {key: getattr(both, key) for key in saved.patch}
    keys["decisions"] = saved
    keys["every_decision"] = (*_decisions_in_config(config), *saved.decisions)
    return Decided.model_construct(**keys)


def _decisions_in_config(config: Config) -> list[Decision]:
    found = []
    for name, settings in config.series.items():
        found += [replace(one, series=name, source=CONFIG) for one in read_settings(settings)]
    return found


def decisions_of(config: Config) -> tuple[Decision, ...]:
    """Return all decisions on the campaign's series, in the order in which they apply."""
    if isinstance(config, Decided):
        return config.every_decision
    return tuple(_decisions_in_config(config))


def series_keys(config: Config) -> list[str]:
    """Return the names and patterns under `series`, in config.yaml and in decisions.yaml."""
    decided = config.decisions.series if isinstance(config, Decided) else {}
    return list(dict.fromkeys([*config.series, *decided]))


def file_with(config: Config, key: str, name: str) -> str:
    """Return the file to name for a mistake in an entry of `mixes`, `comparisons` or `plots`."""
    if isinstance(config, Decided) and name in config.decisions.patch.get(key, ()):
        return DECISIONS
    return CONFIG


def given_keys(settings: Settings, *keys: str) -> dict[str, Any]:
    """Return the keys that were given, as a mapping: those named, or else all."""
    return settings.model_dump(include=set(keys) or None, exclude_unset=True, by_alias=True, warnings=False)
