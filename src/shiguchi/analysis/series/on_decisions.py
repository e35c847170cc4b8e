"""The questions on a series' decisions, and the checksums that tie each answer to its files."""

import posixpath
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from shiguchi.analysis.block_numbers import for_saving, renumbering_questions, with_current_names
from shiguchi.analysis.decided_files import changed_files, keys_by_file, keys_for, notes_on_missing_files
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.layers import dropped
from shiguchi.config.merging import FILE_CHANGED, combined
from shiguchi.decision import ACCEPT, REMARK, Decision, acceptance, made_on, seen_in
from shiguchi.files.raw_file import RawFile
from shiguchi.flags import FLAGS
from shiguchi.rating.design import unique
from shiguchi.results.questions import Acceptance, Answer, Finding, question
from shiguchi.results.series import Series
from shiguchi.text import Text


def with_decisions(series: Series, task: SeriesTask) -> Series:
    """Add the series' acceptances and checksums, and the questions and notes on its decisions."""
    changed = changed_files(task)
    questions = [
        *(_on_a_change(file, series, task) for file in changed),
        *_on_dropped(task),
        *renumbering_questions(task.given, task.renumbered),
    ]
    unchanged = [file.label for file in task.files if file not in changed]
    return replace(
        series,
        acceptances=tuple(_acceptances(series, task, changed)),
        checksums={label: task.checksums[label] for label in unchanged if task.checksums.get(label)},
        renumbered=task.renumbered,
        questions=(*series.questions, *questions),
        notes=(*series.notes, *notes_on_missing_files(task)),
    )


def _acceptances(series: Series, task: SeriesTask, changed: Sequence[RawFile]) -> Iterator[Acceptance]:
    """Yield the acceptances on single specimens, and then those on the whole series."""

    def specimens_in(files: Collection[str]) -> tuple[str, ...]:
        return tuple(row.name for row in series.specimens if row.file in files)

    # An acceptance of `file-changed` does not cover a file that has changed once more.
    versions = _versions_seen(task)
    changed_again = {
        file.label for file in changed if versions and task.checksums[file.label] not in versions
    }

    for name in dict.fromkeys(row.name for row in series.specimens):
        for decision in task.decisions_on(name):
            if decision.key == ACCEPT:
                unseen = specimens_in(changed_again) if decision.value == FILE_CHANGED else ()
                yield Acceptance(decision.value, decision.reason, name, decision.side, unseen=unseen)

    for flag, reason in task.settings.accept.items():
        seen = task.settings.seen.get(flag)
        if flag == FILE_CHANGED:
            if not changed_again:
                yield Acceptance(flag, reason)
        elif seen is None:
            yield Acceptance(flag, reason)
        else:
            later = {file.label for file, keys in keys_by_file(task.files, seen).items() if not keys}
            yield Acceptance(flag, reason, seen=tuple(seen), unseen=specimens_in(later))


def _on_a_change(file: RawFile, series: Series, task: SeriesTask) -> Finding:
    names = {specimen.name for specimen in series.specimens if specimen.file == file.label}
    text = Text(
        "{file} has changed since decisions were made on it. Its acceptances, overrides and exclusions are"
        " not used. Nor are new ones in the same entry.",
        file=file.label,
    )
    key = keys_for(file, task.settings.checksums)[-1]
    checksum = task.checksums[file.label]
    renewed = (Decision(REMARK), made_on(key, checksum))
    renewal = Answer(Text("The decisions are still right"), renewed, code="renew-checksum")
    keeps = (seen_in(FILE_CHANGED, (*_versions_seen(task), checksum)),)
    specimen = names.pop() if len(names) == 1 else ""
    return question(FILE_CHANGED, text, renewal, specimen=specimen, file=file.label, keeps=keeps)


def _versions_seen(task: SeriesTask) -> list[str]:
    """For `file-changed`, `seen` lists checksums. So it is asked again if the file changes once more."""
    seen = task.settings.seen.get(FILE_CHANGED) or ()
    return [checksum for checksum in seen if re.fullmatch("[0-9a-f]{64}", checksum)]


def _on_dropped(task: SeriesTask) -> Iterator[Finding]:
    lost = dropped(with_current_names(task.given, task.renumbered))
    if lost:
        names = ", ".join(dict.fromkeys(decision.specimen or decision.key for decision in lost))
        text = Text("Two entries of the settings name {names}. Only the later one is used.", names=names)
        both = Answer(Text("Use the keys of both entries"), tuple(lost), code="use-both-entries")
        yield question("key-dropped", text, both)


def with_checksums(decisions: Sequence[Decision], series: Series) -> tuple[Decision, ...]:
    """Return an answer's decisions, with the checksums of the files that they are made on."""
    if any(not one.specimen and not one.is_bookkeeping and one.key != REMARK for one in decisions):
        files = list(series.checksums)  # a decision on the whole series is made on all its files
    else:
        files = [file for decision in decisions for file in series.files_of(decision.specimen)]
    checksums = [made_on(file, series.checksums[file]) for file in unique(files) if file in series.checksums]
    saved = for_saving(decisions, series.renumbered)
    if not checksums:
        return saved
    return combined([*_files_seen(decisions, series), *saved, *checksums])


def _files_seen(decisions: Sequence[Decision], series: Series) -> Iterator[Decision]:
    """Say which files each acceptance of the whole series holds for, since new checksums would blur that."""
    for earlier in series.acceptances_of(""):
        is_limited = bool(earlier.unseen) or not earlier.seen
        if is_limited and earlier.flag != FILE_CHANGED:
            yield seen_in(earlier.flag, earlier.seen)
    accepted = [one.value for one in decisions if one.key == ACCEPT and not one.specimen]
    if accepted and series.rated:
        files = dict.fromkeys(row.file for row in series.rated)
        for flag in accepted:
            yield seen_in(flag, tuple(posixpath.basename(file) for file in files))


def with_checksums_and_reason(asked: Finding, series: Series) -> Finding:
    """Add checksums to each answer, and the reason if the question was accepted."""
    is_of_a_side = bool(asked.specimen and asked.side) and FLAGS[asked.flag].concerns == "side"
    accepts = acceptance(asked.flag, asked.specimen, asked.side if is_of_a_side else "")
    keeps = combined([*with_checksums([accepts], series), *asked.keeps])
    reason = asked.reason
    if not reason and not asked.parts:
        reason = series.reason_for(asked.flag, asked.specimen, asked.side, asked.about)
    answers = tuple(replace(one, decisions=with_checksums(one.decisions, series)) for one in asked.answers)
    return replace(asked, series=series.name, reason=reason, keeps=keeps, answers=answers)
