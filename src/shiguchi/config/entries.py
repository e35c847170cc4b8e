"""Reads a series' entry into decisions, and writes decisions as an entry.

An entry is what stands under one name in `series:`. No other module knows where an entry keeps its
reasons, acceptances and checksums.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from shiguchi.config.series import SeriesSettings
from shiguchi.config.specimens import ROW_LISTS
from shiguchi.config.values import listed
from shiguchi.decision import (
    ACCEPT,
    CHECKSUM,
    EXCLUDE,
    REMARK,
    SEEN,
    Decision,
    acceptance,
    exclusion,
    made_on,
    seen_in,
)

Entry = dict[str, Any]
"""As YAML has it."""
HEADINGS = ("accept", "exclude", "specimens", "seen", "checksums")
"""The keys of an entry that hold several decisions."""
NO_SETTINGS = ("reason", "reasons", *HEADINGS)
"""Every other key of an entry is a setting of the series."""


def read_entry(entry: Mapping[str, Any]) -> list[Decision]:
    """Return the decisions of an entry, in its order. The entry must have been checked."""
    settings = [Decision(key, value) for key, value in entry.items() if key not in NO_SETTINGS]
    decisions = _with_reasons(settings, entry)
    for flag, reason in entry.get("accept", {}).items():
        decisions.append(replace(acceptance(str(flag)), reason=_text(reason)))
    for name, reason in entry.get("exclude", {}).items():
        decisions.append(replace(exclusion(_specimen_name(name)), reason=_text(reason)))
    for name, keys in entry.get("specimens", {}).items():
        for decision in _with_reasons(list(_read_keys(keys)), keys):
            decisions.append(decision.on(_specimen_name(name), decision.side))
    for flag, files in entry.get("seen", {}).items():
        decisions.append(seen_in(str(flag), None if files is None else tuple(map(str, files))))
    for file, checksum in entry.get("checksums", {}).items():
        decisions.append(made_on(str(file), str(checksum)))
    return decisions


def read_settings(settings: SeriesSettings) -> list[Decision]:
    """Return the decisions that these checked settings stand for."""
    entry = settings.model_dump(exclude_unset=True, exclude={"floor"}, warnings=False)
    if settings.floor:
        entry["kind"] = "floor"
    return read_entry(entry)


def _read_keys(keys: Mapping[str, Any], side: str = "") -> Iterator[Decision]:
    """Yield the decisions under one specimen, or under one of its sides."""
    for key, value in keys.items():
        if key == "sides":
            for name, of_side in value.items():
                yield from _read_keys(of_side, name)
        elif key == "accept":
            for flag in listed(value):
                yield acceptance(str(flag), side=side)
        elif key in ROW_LISTS:
            yield Decision(key, list(listed(value)))
        elif key not in ("reason", "reasons"):
            yield Decision(key, value, side=side)


def _with_reasons(decisions: Sequence[Decision], keys: Mapping[str, Any]) -> list[Decision]:
    """Give each decision its own reason, or else the shared one. A reason that stands alone is a remark."""
    shared = _text(keys.get("reason"))
    own = keys.get("reasons", {})
    found = [replace(one, reason=_text(own.get(_reason_name(one), shared))) for one in decisions]
    if REMARK in own:
        found.append(Decision(REMARK, reason=_text(own[REMARK])))
    elif shared and not decisions:
        found.append(Decision(REMARK, reason=shared))
    return found


def _reason_name(decision: Decision) -> str:
    """Return the decision's name under `reasons`, such as `du` or `sides.+.accept.drop`."""
    name = f"accept.{decision.value}" if decision.key == ACCEPT else decision.key
    return f"sides.{decision.side}.{name}" if decision.side else name


def _text(reason: object) -> str:
    return "" if reason is None else str(reason).strip()


def _specimen_name(name: object) -> str:
    """A blank name would mean the whole series. A space is reported as an unknown specimen instead."""
    return str(name) or " "


def write_entry(decisions: Iterable[Decision]) -> Entry:
    """Return the entry that holds these decisions. Each place must occur only once."""
    of_series: list[Decision] = []
    of_specimens: dict[str, list[Decision]] = {}
    headings: dict[str, Entry] = {heading: {} for heading in HEADINGS}
    for decision in decisions:
        if decision.key == EXCLUDE:
            headings["exclude"][decision.specimen] = decision.reason
        elif decision.specimen:
            of_specimens.setdefault(decision.specimen, []).append(decision)
        elif decision.key == ACCEPT:
            headings["accept"][decision.value] = decision.reason
        elif decision.key == SEEN:
            headings["seen"][decision.value] = None if decision.files is None else list(decision.files)
        elif decision.key == CHECKSUM:
            headings["checksums"][decision.file] = decision.value
        else:
            of_series.append(decision)
    headings["specimens"] = {name: _write_keys(own) for name, own in of_specimens.items()}
    return _write_keys(of_series) | {heading: keys for heading, keys in headings.items() if keys}


def _write_keys(decisions: Sequence[Decision]) -> Entry:
    """Return the keys of a series' own settings or of one specimen, followed by their reasons."""
    keys: Entry = {}
    for decision in decisions:
        if decision.key == REMARK:
            continue
        holder = keys
        if decision.side:
            holder = keys.setdefault("sides", {}).setdefault(decision.side, {})
        if decision.key == ACCEPT:
            holder.setdefault("accept", []).append(decision.value)
        else:
            holder[decision.key] = decision.value
    return keys | _write_reasons(decisions)


def _write_reasons(decisions: Sequence[Decision]) -> Entry:
    """Return `reason`, which is the last one given, and `reasons` for the decisions that have another.

    `reason` is left out if a setting has none, because it would seem to be that setting's reason too.
    """
    others = [one for one in decisions if one.key != REMARK]
    sharing = others or decisions
    shared = ""
    if sharing and all(one.reason for one in sharing):
        shared = sharing[-1].reason
    own = {}
    for decision in decisions:
        can_share = decision.key != REMARK or not others
        is_shared = can_share and decision.reason == shared
        if decision.reason and not is_shared:
            own[_reason_name(decision)] = decision.reason
    keys: Entry = {"reason": shared, "reasons": own}
    return {key: value for key, value in keys.items() if value}
