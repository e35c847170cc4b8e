"""The settings of one series, from all the decisions that name it: the config's, then the page's."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import PurePosixPath
from typing import Any, TypeVar

from shiguchi.config.decisions import decisions_of
from shiguchi.config.entries import write_entry
from shiguchi.config.keys import Config
from shiguchi.config.loading import validated
from shiguchi.config.merging import CHANNELS, combined, with_seen, without_idle_seen
from shiguchi.config.names import matching, normalize_name
from shiguchi.config.reading import Channel, DisplacementChannel, LoadChannel
from shiguchi.config.series import SeriesSettings
from shiguchi.config.specimens import PLAIN, SpecimenSettings
from shiguchi.decision import CHECKSUM, CONFIG, EXCLUDE, REMARK, Decision

Keys = TypeVar("Keys", SeriesSettings, SpecimenSettings)
Stems = Mapping[str, Sequence[str]]
"""The names of the files of every series, without their extensions."""


def decisions_for(series: str, decisions: Iterable[Decision], stems: Stems) -> tuple[Decision, ...]:
    """Return those of a campaign's decisions that concern this series, in the order in which they apply."""
    found = []
    for entry in by_entry(decisions):
        if not _names_series(entry[0], series, stems):
            continue
        neighbours = [other for other in matching(entry[0].series, stems) if other != series]
        for decision in entry:
            if not _is_for_a_neighbour(decision, series, neighbours, stems):
                found.append(_with_normal_names(decision))
    return tuple(found)


def by_entry(decisions: Iterable[Decision]) -> list[list[Decision]]:
    """Split a list of decisions into its entries."""
    return [list(entry) for _, entry in groupby(decisions, key=lambda decision: decision.entry)]


def _names_series(decision: Decision, series: str, stems: Stems) -> bool:
    if decision.source != CONFIG:
        # The page writes a series' name as it is, and a name may hold [ or *. That is then no pattern.
        same = [name for name in stems if normalize_name(name) == normalize_name(decision.series)]
        if same:
            return series in same
    return bool(matching(decision.series, [series]))


def _is_for_a_neighbour(decision: Decision, series: str, neighbours: Sequence[str], stems: Stems) -> bool:
    """Whether a decision under a pattern names a specimen or file of another series that matches it."""
    name = PurePosixPath(decision.file).name if decision.key == CHECKSUM else decision.specimen
    if not name or not neighbours or _holds(stems[series], name):
        return False
    return any(_holds(stems[other], name) for other in neighbours)


def _holds(stems: Sequence[str], name: str) -> bool:
    """Whether the name is one of these files, or a specimen in one of them."""
    return any(
        re.match(rf"{re.escape(normalize_name(stem))}($|[-.])", normalize_name(name)) for stem in stems
    )


def _with_normal_names(decision: Decision) -> Decision:
    if decision.key == CHECKSUM:
        return replace(decision, files=(normalize_name(decision.file),))
    return decision.on(normalize_name(decision.specimen), decision.side)


def resolved(decisions: Iterable[Decision]) -> tuple[Decision, ...]:
    """Merge the decisions on one series, so that each place has only one."""
    return _merged(_without_superseded(by_entry(decisions)))


def _merged(entries: Iterable[Sequence[Decision]]) -> tuple[Decision, ...]:
    every = [decision for entry in entries for decision in entry]
    return without_idle_seen(combined(every))


def _without_superseded(entries: Iterable[Sequence[Decision]]) -> list[list[Decision]]:
    """A specimen or channel that config.yaml names again starts afresh. Old campaigns rely on this.

    Where it changes a result, the question `key-dropped` is asked.
    """
    kept: list[list[Decision]] = []
    for entry in entries:
        if entry[0].source == CONFIG:
            named_again = {_subject(decision) for decision in entry} - {None}
            kept = [[one for one in earlier if _subject(one) not in named_again] for earlier in kept]
        kept.append(with_seen(entry))
    return kept


def _subject(decision: Decision) -> tuple[str, str] | None:
    """Return the specimen or the series' channel that a later entry of config.yaml can name again."""
    if decision.specimen and decision.key != EXCLUDE:
        return "specimen", decision.specimen
    if decision.key in CHANNELS:
        return "channel", decision.key
    return None


def dropped(decisions: Sequence[Decision]) -> tuple[Decision, ...]:
    """Return the decisions that bring back what a later entry of config.yaml has dropped."""
    if len({one.series for one in decisions if one.source == CONFIG}) < 2:
        return ()
    now = {one.place: one.value for one in resolved(decisions)}
    lost = []
    for decision in _merged(by_entry(decisions)):
        # Under a side, a null is a value too: it cancels the specimen's own key.
        is_missing = bool(decision.side) and decision.place not in now
        differs = is_missing or now.get(decision.place) != decision.value
        if differs and _subject(decision) and decision.key != REMARK:
            lost.append(Decision(decision.key, decision.value, decision.specimen, decision.side))
    return tuple(sorted(lost, key=lambda decision: not decision.specimen))


def settings_from(decisions: Iterable[Decision]) -> SeriesSettings:
    """Build a series' settings from its resolved decisions. Raises InputError for a value that is wrong."""
    entry = write_entry(decisions)
    specimens = {name: _checked(SpecimenSettings, keys) for name, keys in entry.get("specimens", {}).items()}
    if specimens:
        entry["specimens"] = specimens
    return _checked(SeriesSettings, entry)


def _checked(model: type[Keys], keys: Mapping[str, Any]) -> Keys:
    """Check the merged keys of a series or specimen, but not the rules between the keys of its channels.

    Those rules hold within each entry. If two entries clash, the reader reports it for that series alone.
    """
    channels: dict[str, Channel] = {}
    for role, kind in (("load", LoadChannel), ("displacement", DisplacementChannel)):
        if keys.get(role) is not None:
            values = {
                key: getattr(validated(kind, {key: value}, role), key) for key, value in keys[role].items()
            }
            channels[role] = kind.model_construct(**values)
    others = {key: value for key, value in keys.items() if key not in channels}
    return validated(model, others).model_copy(update=channels)


def settings_of(series: str, config: Config, stems: Stems) -> SeriesSettings:
    """Return the settings of a series, as they are while none of its files has changed."""
    return settings_from(resolved(decisions_for(series, decisions_of(config), stems)))


def override_of(name: str, settings: SeriesSettings) -> SpecimenSettings:
    """Return the engineer's keys for one specimen. They are all blank if nothing was decided on it."""
    return settings.specimens.get(normalize_name(name), PLAIN)
