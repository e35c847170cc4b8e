"""The one rule of merging decisions: a later one changes what it names and no more, and lists add up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from shiguchi.config.reading import RECIPES
from shiguchi.config.specimens import ROW_LISTS
from shiguchi.config.values import listed
from shiguchi.decision import ACCEPT, CHECKSUM, DECISIONS, EXCLUDE, REMARK, SEEN, Decision, Place, seen_in

FILE_CHANGED = "file-changed"
"""The flag of the question on a file that has changed since decisions were made on it."""
CHANNELS = ("load", "displacement")
BETWEEN_REASONS = "; "


def combined(decisions: Iterable[Decision]) -> tuple[Decision, ...]:
    """Return one decision for each place, in the order in which the places first occur."""
    by_place: dict[Place, Decision] = {}
    for decision in decisions:
        earlier = by_place.get(decision.place)
        by_place[decision.place] = _laid_over(earlier, decision) if earlier else decision
    return tuple(by_place.values())


def _laid_over(earlier: Decision, later: Decision) -> Decision:
    """Merge two decisions that have the same place."""
    value = later.value
    if later.key in ROW_LISTS:
        value = _all_rows(earlier.value, later.value)
    elif later.key in CHANNELS and earlier.value and _only_adjusts(later.value):
        value = {**earlier.value, **later.value}

    is_series_acceptance = later.key == ACCEPT and not later.specimen
    if is_series_acceptance or later.key in (*ROW_LISTS, EXCLUDE, REMARK):
        reason = _both_reasons(earlier.reason, later.reason)
    else:
        reason = later.reason or earlier.reason
    return replace(later, value=value, reason=reason)


def _only_adjusts(channel: Mapping[str, Any] | None) -> bool:
    """`zero: true` alone changes the channel that is there. A channel that names its columns is new."""
    return channel is not None and channel.keys().isdisjoint(RECIPES)


def _all_rows(earlier: Any, later: Any) -> list[Any]:
    """Add up two lists of rows. `412` and `[412, 412]` are the same row."""

    def span(rows: Any) -> tuple[Any, Any]:
        return listed(rows)[0], listed(rows)[-1]

    known = {span(rows) for rows in listed(earlier)}
    return [*listed(earlier), *(rows for rows in listed(later) if span(rows) not in known)]


def _both_reasons(first: str, second: str) -> str:
    """Join two reasons, with nothing said twice."""
    parts = [*first.split(BETWEEN_REASONS), *second.split(BETWEEN_REASONS)]
    return BETWEEN_REASONS.join(dict.fromkeys(part for part in parts if part))


def amended(entry: Sequence[Decision], new: Sequence[Decision]) -> tuple[Decision, ...]:
    """Return the decisions of one entry, after new ones have been saved in it."""
    return without_idle_seen(combined([*with_seen(entry), *with_seen(new)]))


def with_seen(entry: Sequence[Decision]) -> list[Decision]:
    """Return one entry's decisions, with a `SEEN` for each acceptance of the whole series that has none."""
    said = {one.value for one in entry if one.key == SEEN}
    added = []
    for decision in entry:
        if decision.key == ACCEPT and not decision.specimen and decision.value not in said:
            seen = seen_in(decision.value, _files_seen_by_default(entry))
            added.append(replace(seen, series=decision.series, source=decision.source))
    return [*entry, *added]


def _files_seen_by_default(entry: Sequence[Decision]) -> tuple[str, ...] | None:
    """Return the files of the entry's checksums, if they were saved for an acceptance. Old campaigns do so.

    The page saves the checksums of all files with an acceptance. Checksums that only belong to decisions on
    single specimens say nothing about it, so it then holds for all files.
    """
    files = tuple(one.file for one in entry if one.key == CHECKSUM)
    named = {one.specimen for one in entry}
    if any(PurePosixPath(file).stem not in named for file in files):
        return files
    if entry[0].source == DECISIONS and len(files) > 1:
        return files
    return None


def without_idle_seen(decisions: Sequence[Decision]) -> tuple[Decision, ...]:
    """Leave out each `SEEN` whose flag is not accepted for the series."""
    # A specimen's acceptance of a changed file also keeps its versions under the series.
    accepted = {FILE_CHANGED} | {one.value for one in decisions if one.key == ACCEPT and not one.specimen}
    return tuple(one for one in decisions if one.key != SEEN or one.value in accepted)
