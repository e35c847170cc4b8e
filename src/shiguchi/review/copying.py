"""Copies decisions from a conflict copy into decisions.yaml, and puts the copy away."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from shiguchi.analysis.decided_files import keys_for
from shiguchi.campaign.conflict_copies import ConflictCopy, taken_over
from shiguchi.campaign.history import HISTORY
from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.differences import CampaignSetting, Item
from shiguchi.config.merging import with_seen
from shiguchi.config.names import normalize_name
from shiguchi.decision import ACCEPT, CHECKSUM, SEEN, Decision, made_on
from shiguchi.review.checksums import decided_files
from shiguchi.review.state import Review
from shiguchi.text import InputError, Text


def with_copied(review: Review, theirs: DecisionsFile, chosen: Sequence[Item]) -> DecisionsFile:
    """Return the draft that has the chosen items of their file."""
    draft = review.folder.saved
    by_series: dict[str, list[Decision]] = {}
    for item in chosen:
        if isinstance(item, CampaignSetting):
            draft = item.put_into(draft)
        else:
            by_series.setdefault(item.series, []).append(item)
    for series, decisions in by_series.items():
        ours = with_seen(draft.on_series(series))
        whole = with_seen(theirs.on_series(series))
        entry = {one.place: one for one in ours}
        for decision in decisions:
            earlier = entry.get(decision.place)
            entry[decision.place] = taken_over(earlier, decision) if earlier else decision
        for decision in _files_seen(decisions, whole):
            entry.setdefault(decision.place, decision)
        for decision in _checksums(review, series, decisions, whole):
            entry[decision.place] = decision
        draft = draft.with_series(series, entry.values())
    return draft


def _files_seen(copied: Sequence[Decision], theirs: Sequence[Decision]) -> list[Decision]:
    """A copied acceptance holds only for the files that its author saw."""
    flags = {one.value for one in copied if one.key == ACCEPT}
    return [one for one in theirs if one.key == SEEN and one.value in flags]


def _checksums(
    review: Review, series: str, copied: Sequence[Decision], theirs: Sequence[Decision]
) -> list[Decision]:
    """Return their checksums of the files that the copied decisions were made on.

    If either side decided on another version of a file, that checksum stays. The user is then asked.
    """
    ours = {one.file: one.value for one in review.folder.saved.on_series(series) if one.key == CHECKSUM}
    given = {one.file: one.value for one in theirs if one.key == CHECKSUM}
    name = next((name for name in review.folder.names if normalize_name(name) == series), None)
    if name is None:
        return [made_on(file, checksum) for file, checksum in given.items() if file not in ours]
    task = review.folder.task(name)
    labels = decided_files(copied, task, review.series(name))
    # The checksum of a file that is missing is how the file is known again under another name.
    missing = {key: checksum for key, checksum in given.items() if key not in ours}
    found = []
    for file in task.files:
        for key in keys_for(file, given):
            missing.pop(key, None)
            is_stale = given[key] != task.checksums[file.label]
            if file.label in labels and (is_stale or not keys_for(file, ours)):
                found.append(made_on(key, given[key]))
    if not labels.issubset(task.checksums):
        found += [made_on(key, checksum) for key, checksum in missing.items()]
    return found


def put_away(root: Path, copy: ConflictCopy) -> str:
    """Move the copy into the history's folder, and return its new path. Nothing is overwritten."""
    places = (root / HISTORY / f"copy-{number}_{copy.path.name}" for number in count(1))
    target = next(place for place in places if not place.exists())
    try:
        target.parent.mkdir(exist_ok=True)
        copy.path.rename(target)
    except OSError as error:
        text = Text(
            "{file} cannot be moved ({cause}). Close it if it is open.", file=copy.name, cause=error.strerror
        )
        raise InputError(text) from None
    return target.relative_to(root).as_posix()
