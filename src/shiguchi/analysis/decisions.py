"""Ties each decision to its file. If the file changes, the decision is not used, and the user is asked."""

import posixpath
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from shiguchi.analysis.block_numbers import (
    for_saving,
    renumbered_blocks,
    renumbering_questions,
    with_current_names,
)
from shiguchi.analysis.decided_files import changed_files as changed_files
from shiguchi.analysis.decided_files import file_of as file_of
from shiguchi.analysis.decided_files import files_that_differ, keys_by_file, notes_on_missing_files
from shiguchi.analysis.decided_files import keys_for as keys_for
from shiguchi.analysis.tasks import SeriesDecisions, SeriesTask, decided_keys
from shiguchi.config.answers import Patch, as_decisions, as_patch, explained
from shiguchi.config.decisions import decisions_of
from shiguchi.config.keys import Config
from shiguchi.config.layers import Stems, by_entry, decisions_for, dropped, resolved, settings_from
from shiguchi.config.merging import FILE_CHANGED as FILE_CHANGED
from shiguchi.config.merging import amended, combined
from shiguchi.decision import (
    ACCEPT,
    CHECKSUM,
    DECISIONS,
    REMARK,
    Decision,
    acceptance,
    made_on,
    seen_in,
)
from shiguchi.files.raw_file import RawFile
from shiguchi.flags import FLAGS
from shiguchi.results.questions import Acceptance, Answer, Finding, question
from shiguchi.results.series import Series
from shiguchi.text import Text

DRAFT_REASON = "…"
"""The reason of a decision that is only being tried."""


def series_task(
    name: str,
    files: tuple[RawFile, ...],
    checksums: Mapping[str, str],
    config: Config,
    stems: Stems,
    folder: str = "",
    root: Path | None = None,
) -> SeriesTask:
    """Return the task of a series, with the decisions in force. `checksums` are by the files' labels."""
    given = decisions_for(name, decisions_of(config), stems)
    settings = settings_from(resolved(one for one in given if one.is_series_setting))
    renumbered = renumbered_blocks(root, files, settings) if root else {}
    task = SeriesTask(
        name, files, settings, folder, checksums, decided_keys(name, config), renumbered=renumbered
    )
    return _with_given(task, given)


def answered(task: SeriesTask, answer: Patch) -> SeriesTask:
    """Return the task as it would be if the answer were saved in decisions.yaml."""
    entries = by_entry(task.given)
    saved = entries.pop() if entries and entries[-1][0].source == DECISIONS else []
    name = saved[0].series if saved else task.name
    new = amended(saved, explained(for_saving(as_decisions(answer), task.renumbered), DRAFT_REASON))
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
        used = tuple(one for entry in by_entry(used) for one in _still_valid(entry, changed, task))
    in_force = resolved(used)
    return replace(task, settings=settings_from(in_force), decisions=SeriesDecisions(given, in_force))


def _still_valid(entry: Sequence[Decision], changed: Sequence[RawFile], task: SeriesTask) -> list[Decision]:
    """Return the decisions of an entry, without those that were made on a file that has changed.

    The series' own settings stay, because its other files need them.
    """
    checked = [one.file for one in entry if one.key == CHECKSUM]
    stale = [file for file in changed if keys_for(file, checked)]

    def has_lapsed(decision: Decision) -> bool:
        if decision.key == ACCEPT and decision.value == FILE_CHANGED and not decision.side:
            return False  # accepting `file-changed` keeps the old decisions switched off
        if not decision.specimen:
            return decision.key == ACCEPT
        file = file_of(decision.specimen, task)
        if file is None:  # a row of a table may be in any of the files
            return task.settings.form != "curves"
        return file in stale

    if not stale:
        return list(entry)
    return [decision for decision in entry if not has_lapsed(decision)]


def with_decisions(series: Series, task: SeriesTask) -> Series:
    """Adds the series' acceptances and checksums, and the questions and notes on its decisions."""
    changed = changed_files(task)
    questions = [
        *(_on_a_change(file, series, task) for file in changed),
        *_on_dropped(task),
        *renumbering_questions(task.given, task.renumbered),
    ]
    return replace(
        series,
        acceptances=tuple(_acceptances(series, task)),
        checksums={
            f.label: sha for f in task.files if f not in changed and (sha := task.checksums.get(f.label))
        },
        questions=(*series.questions, *questions),
        notes=(*series.notes, *notes_on_missing_files(task)),
    )


def _acceptances(series: Series, task: SeriesTask) -> Iterator[Acceptance]:
    versions = _versions_seen(task)
    again = [
        file.label for file in changed_files(task) if versions and task.checksums[file.label] not in versions
    ]
    changed = tuple(specimen.name for specimen in series.specimens if specimen.file in again)
    for name in dict.fromkeys(specimen.name for specimen in series.specimens):
        for decision in task.decisions_on(name):
            if decision.key == ACCEPT:
                unseen = changed if decision.value == FILE_CHANGED else ()
                yield Acceptance(decision.value, decision.reason, name, decision.side, unseen=unseen)
    for flag, reason in task.settings.accept.items():
        seen = task.settings.seen.get(flag) if flag != FILE_CHANGED else None
        named = keys_by_file(task.files, seen) if seen is not None else {}
        later = {file.label for file, keys in named.items() if not keys}
        unseen = tuple(specimen.name for specimen in series.specimens if specimen.file in later)
        if flag != FILE_CHANGED or not again:
            yield Acceptance(flag, reason, seen=seen and tuple(seen), unseen=unseen)


def _on_a_change(file: RawFile, series: Series, task: SeriesTask) -> Finding:
    names = {specimen.name for specimen in series.specimens if specimen.file == file.label}
    text = Text(
        "{file} has changed since decisions were made on it. Its acceptances, overrides and exclusions are"
        " not used. Nor are new ones in the same entry.",
        file=file.label,
    )
    key = keys_for(file, task.settings.checksums)[-1]
    checksum = task.checksums[file.label]
    renewal = Answer(
        Text("The decisions are still right"), as_patch([Decision(REMARK), made_on(key, checksum)])
    )
    keeps = as_patch([seen_in(FILE_CHANGED, (*_versions_seen(task), checksum))])
    specimen = names.pop() if len(names) == 1 else ""
    return question(FILE_CHANGED, text, renewal, specimen=specimen, keeps=keeps)


def _versions_seen(task: SeriesTask) -> list[str]:
    """For `file-changed`, `seen` lists checksums. So it is asked again if the file changes once more."""
    return [each for each in task.settings.seen.get(FILE_CHANGED) or () if re.fullmatch("[0-9a-f]{64}", each)]


def _on_dropped(task: SeriesTask) -> Iterator[Finding]:
    lost = dropped(with_current_names(task.given, task.renumbered))
    if lost:
        names = ", ".join(dict.fromkeys(decision.specimen or decision.key for decision in lost))
        text = Text("Two entries of the settings name {names}. Only the later one is used.", names=names)
        yield question("key-dropped", text, Answer(Text("Use the keys of both entries"), as_patch(lost)))


def with_checksums(decisions: Sequence[Decision], series: Series) -> tuple[Decision, ...]:
    """Return an answer's decisions, with the checksums of the files that they are made on."""
    names = {decision.specimen for decision in decisions if decision.specimen}
    files = {row.file for row in series.specimens if names & {row.name, posixpath.basename(row.file)}}
    for_all = any(not one.specimen and not one.is_bookkeeping and one.key != REMARK for one in decisions)
    checksums = [made_on(file, sha) for file, sha in series.checksums.items() if for_all or file in files]
    if not checksums:
        return tuple(decisions)
    return combined([*_files_seen(decisions, series), *decisions, *checksums])


def _files_seen(decisions: Sequence[Decision], series: Series) -> Iterator[Decision]:
    """Say which files each acceptance of the whole series holds for, since new checksums would blur that."""
    for earlier in series.acceptances:
        is_limited = bool(earlier.unseen) or not earlier.seen
        if is_limited and not earlier.specimen and earlier.flag != FILE_CHANGED:
            yield seen_in(earlier.flag, earlier.seen)
    accepted = [one.value for one in decisions if one.key == ACCEPT and not one.specimen]
    if accepted and series.rated:
        files = dict.fromkeys(row.file for row in series.rated)
        for flag in accepted:
            yield seen_in(flag, tuple(posixpath.basename(file) for file in files))


def guarded(asked: Finding, series: Series) -> Finding:
    """Add checksums to each answer, and the reason if the question was accepted."""
    is_of_a_side = bool(asked.specimen and asked.side) and FLAGS[asked.flag].concerns == "side"
    accepts = acceptance(asked.flag, asked.specimen, asked.side if is_of_a_side else "")
    keeps = combined([*with_checksums([accepts], series), *as_decisions(asked.keeps)])
    reason = asked.reason
    if not reason and not asked.parts:
        reason = series.reason_for(asked.flag, asked.specimen, asked.side, asked.about)
    answers = tuple(
        replace(answer, settings=as_patch(with_checksums(as_decisions(answer.settings), series)))
        for answer in asked.answers
    )
    return replace(asked, series=series.name, reason=reason, keeps=as_patch(keeps), answers=answers)
