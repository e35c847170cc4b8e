"""Builds a series' task from its decisions. A decision on a file that has since changed is not used."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from shiguchi.analysis.block_numbers import for_saving, renumbered_blocks, with_current_names
from shiguchi.analysis.decided_files import file_of, files_that_differ, keys_for
from shiguchi.analysis.tasks import SeriesDecisions, SeriesTask
from shiguchi.config.answers import explained
from shiguchi.config.decisions import decisions_of
from shiguchi.config.keys import Config
from shiguchi.config.layers import Stems, by_entry, decisions_for, resolved, settings_from
from shiguchi.config.merging import FILE_CHANGED, amended
from shiguchi.decision import ACCEPT, CHECKSUM, DECISIONS, Decision
from shiguchi.files.raw_file import RawFile

DRAFT_REASON = "…"
"""The reason of a decision that is only being tried."""


def series_task(
    name: str,
    files: tuple[RawFile, ...],
    checksums: Mapping[str, str],
    config: Config,
    stems: Stems,
    folder: str,
    root: Path,
) -> SeriesTask:
    """Return the task of a series, with the decisions in force. `checksums` are by the files' labels."""
    given = decisions_for(name, decisions_of(config), stems)
    settings = settings_from(resolved(one for one in given if one.is_series_setting))
    renumbered = renumbered_blocks(root, files, settings)
    task = SeriesTask(name, files, settings, folder, checksums, renumbered=renumbered)
    return _with_given(task, given)


def answered(task: SeriesTask, answer: Iterable[Decision]) -> SeriesTask:
    """Return the task as it would be if the answer were saved in decisions.yaml."""
    entries = by_entry(task.given)
    ends_with_saved_entry = bool(entries) and entries[-1][0].source == DECISIONS
    saved = entries.pop() if ends_with_saved_entry else []
    name = saved[0].series if saved else task.name
    new = amended(saved, explained(for_saving(answer, task.renumbered), DRAFT_REASON))
    given = [decision for entry in entries for decision in entry]
    given += [replace(decision, series=name, source=DECISIONS) for decision in new]
    return _with_given(task, tuple(given))


def _with_given(task: SeriesTask, given: tuple[Decision, ...]) -> SeriesTask:
    """Build the task's settings from these decisions, without those on files that have changed."""
    checksums = {one.file: one.value for one in given if one.key == CHECKSUM}
    changed = files_that_differ(task, checksums)
    used = with_current_names(given, task.renumbered)
    if changed:
        task = replace(task, settings=settings_from(resolved(used)))
        valid = []
        for entry in by_entry(used):
            valid += _still_valid(entry, changed, task)
        used = tuple(valid)
    in_force = resolved(used)
    return replace(task, settings=settings_from(in_force), decisions=SeriesDecisions(given, in_force))


def _still_valid(entry: Sequence[Decision], changed: Sequence[RawFile], task: SeriesTask) -> list[Decision]:
    """Return the decisions of an entry, without those that were made on a file that has changed.

    The series' own settings stay, because its other files need them.
    """
    checked = [one.file for one in entry if one.key == CHECKSUM]
    stale = [file for file in changed if keys_for(file, checked)]
    only_stale = replace(task, files=tuple(stale))

    def has_lapsed(decision: Decision) -> bool:
        if decision.key == ACCEPT and decision.value == FILE_CHANGED and not decision.side:
            return False  # accepting `file-changed` keeps the old decisions switched off
        if not decision.specimen:
            return decision.key == ACCEPT
        if task.settings.form == "curves" and file_of(decision.specimen, only_stale) is None:
            return False  # this spares a search through all the files
        file = file_of(decision.specimen, task)
        return file is None or file in stale  # a row of a table may be in any of the files

    if not stale:
        return list(entry)
    return [decision for decision in entry if not has_lapsed(decision)]
