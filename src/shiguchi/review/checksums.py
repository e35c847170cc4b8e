"""Keeps an entry's checksums in step with its decisions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from shiguchi.analysis.decided_files import changed_files, file_of, keys_for
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.decisions import DecisionsFile
from shiguchi.decision import ACCEPT, CHECKSUM, Decision, made_on
from shiguchi.files.raw_file import RawFile
from shiguchi.results.series import Series
from shiguchi.review.changes import Change
from shiguchi.review.folder import Folder
from shiguchi.text import InputError, Text

_GONE = ""
"""Stands for the file of a specimen that is no longer in the series."""


def with_checksums(draft: DecisionsFile, change: Change, folder: Folder, series: Series) -> DecisionsFile:
    """Give each decided file a checksum, and remove the others'. `draft` has the change; `folder` does not.

    Only the answer to `file-changed` renews the checksum of a file that has changed.
    """
    task = folder.task(series.name)
    entry = draft.on_series(series.name)
    given = {one.file: one.value for one in entry if one.key == CHECKSUM}
    renewed = task.settings.model_copy(update={"checksums": folder.beneath(series.name).checksums | given})
    changed = changed_files(replace(task, settings=renewed))
    _refuse_decisions_on([file for file in changed if keys_for(file, given)], change, task, series)

    decided = decided_files(entry, task, series)
    withdrawn = decided_files(folder.saved.on_series(series.name), task, series) - decided
    # The checksum of a missing file is how it is known again under another name.
    kept = dict(given) if _GONE in decided else {}
    for file in task.files:
        keys = keys_for(file, given)
        if keys and file.label not in withdrawn:
            kept |= {key: given[key] for key in keys}
        elif file.label in decided and file not in changed and task.checksums[file.label]:
            kept[file.label] = task.checksums[file.label]
    decisions = [one for one in entry if one.key != CHECKSUM]
    decisions += [made_on(file, checksum) for file, checksum in kept.items()]
    return draft.with_series(series.name, decisions)


def _refuse_decisions_on(
    changed: Sequence[RawFile], change: Change, task: SeriesTask, series: Series
) -> None:
    """A new decision on a changed file would be saved, but not used."""
    accepts_for_all = any(one.key == ACCEPT and not one.specimen for one in change.decisions)
    named = _files_of_specimens(change.decisions, task, series)
    for file in changed:
        if accepts_for_all or file.label in named:
            raise InputError(Text("{file} has changed. Answer the question on that first.", file=file.label))


def decided_files(entry: Sequence[Decision], task: SeriesTask, series: Series) -> set[str]:
    """Return the files that the decisions were made on.

    A setting without a reason, such as a description, holds for any file.
    """
    files = _files_of_specimens(entry, task, series)
    if any(one.reason and not one.specimen for one in entry):
        files.update(task.checksums)
    return files


def _files_of_specimens(decisions: Iterable[Decision], task: SeriesTask, series: Series) -> set[str]:
    labels = set()
    for specimen in {one.specimen for one in decisions if one.specimen}:
        file = file_of(specimen, task, series)
        labels.add(file.label if file else _GONE)
    return labels


def withdrawal_on(file: RawFile, folder: Folder, series: Series) -> Change:
    """Return the change that takes out the page's decisions on a changed file. It may be empty."""
    entry = folder.saved.on_series(series.name)
    keys = keys_for(file, [one.file for one in entry if one.key == CHECKSUM])
    if not keys:
        return Change(series.name)
    task = folder.task(series.name)

    def is_on_the_file(decision: Decision) -> bool:
        if decision.specimen:
            return file_of(decision.specimen, task, series) == file
        return decision.key == ACCEPT or (decision.key == CHECKSUM and decision.file in keys)

    return Change(series.name, withdrawn=tuple(filter(is_on_the_file, entry)))
