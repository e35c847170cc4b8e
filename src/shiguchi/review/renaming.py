"""Decisions whose folder or file in raw/ was renamed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any

from shiguchi.analysis.decided_files import (
    files_with,
    is_decided,
    matched_keys,
    missing_keys,
    path_of,
    stem_of,
)
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.merging import amended, combined, with_seen
from shiguchi.config.names import matching, normalize_name
from shiguchi.decision import CHECKSUM, Decision
from shiguchi.files.raw_file import RawFile
from shiguchi.review.folder import Folder
from shiguchi.text import InputError, Text

_STUDY_KEYS = ("mixes", "comparisons", "plots")
_SERIES_KEYS = ("series", "tested", "curve", "fastener_series", "needs")
_NO_SERIES = ("parameters", "assumed", "inferred", "where", "printed")
"""The keys under these are a model's or the user's own."""


def orphans(folder: Folder) -> dict[str, list[str]]:
    """Return each entry that matches no series, with the series that it may be for.

    Those are the series with no decisions that hold one of its files. If none does, all of them.
    """
    free = [name for name in folder.names if not folder.saved.on_series(name)]
    found = {}
    for old in folder.saved.series:
        if matching(old, folder.names):
            continue
        checksums = {one.value for one in folder.saved.on_series(old) if one.key == CHECKSUM}
        same = [name for name in free if checksums.intersection(folder.task(name).checksums.values())]
        found[old] = same or free
    return found


def moved(folder: Folder, old: str, new: str) -> DecisionsFile:
    """Return the draft in which the decisions of `old` are those of the series `new`.

    A file that was renamed too is found by its checksum. The mixes, comparisons and plots get the new names.
    """
    entry = folder.saved.on_series(old)
    task = folder.task(new)
    files = {}
    for decision in entry:
        file = _file_now(decision, task) if decision.key == CHECKSUM else None
        if file:
            files[decision.file] = file
    names = _new_specimen_names(entry, files)
    draft = _with_names_in_studies(folder, old, new, names, whole_series=True)
    return draft.with_series(old, ()).with_series(new, combined(_renamed(one, names, files) for one in entry))


def _file_now(checksum: Decision, task: SeriesTask) -> RawFile | None:
    """Find the file of a checksum, by its contents or else by its name.

    A file with that name but other contents keeps the old checksum, and so is asked about.
    """
    name = normalize_name(PurePosixPath(checksum.file).name)
    named = [file for file in task.files if normalize_name(file.label).endswith(f"/{name}")]
    same = [file for file in task.files if task.checksums[file.label] == checksum.value]
    best_first = [*(file for file in named if file in same), *same, *named]
    return best_first[0] if best_first else None


@dataclass(frozen=True)
class RenamedFiles:
    """Files of one series that have decisions, and are now found under other names."""

    old_series: str
    new_series: str
    """It differs from `old_series` if the files were moved to another folder."""
    files: Mapping[str, RawFile]
    """The file that each old path now is."""


def renamed_files(folder: Folder) -> list[RenamedFiles]:
    """Find, by their contents, the files that the page's decisions have lost."""
    found = []
    for series in folder.names:
        by_series: dict[str, dict[str, RawFile]] = {}
        for checksum in _lost_checksums(folder, series):
            taken = [file for files in by_series.values() for file in files.values()]
            candidates = [one for one in _files_like(checksum, folder, series) if one[1] not in taken]
            if candidates:
                name, file = candidates[0]
                by_series.setdefault(name, {})[checksum.file] = file
        found += [RenamedFiles(series, name, files) for name, files in by_series.items()]
    return [one for one in found if one.new_series == one.old_series or _decisions_on(folder, one)]


def _files_like(checksum: Decision, folder: Folder, series: str) -> Iterator[tuple[str, RawFile]]:
    """Yield the files that have the checksum, each with its series. The series' own files come first."""
    for file in files_with(checksum.value, folder.task(series)):
        yield series, file
    for other in folder.names:
        task = folder.task(other)
        for file in files_with(checksum.value, task):
            # A lab may rate one record in two series. Such a file has not moved.
            if other != series and not is_decided(file, task):
                yield other, file


def _lost_checksums(folder: Folder, series: str) -> list[Decision]:
    """Return the page's checksums whose file is missing, or has other contents."""
    checksums = [one for one in folder.saved.on_series(series) if one.key == CHECKSUM]
    matched = matched_keys(folder.task(series), {one.file: one.value for one in checksums})
    return [one for one in checksums if one.file not in matched]


def with_renamed_files(folder: Folder, renamed: RenamedFiles) -> DecisionsFile:
    """Return the draft in which the files have their decisions again."""
    old, new = renamed.old_series, renamed.new_series
    entry = with_seen(folder.saved.on_series(old))
    names = _new_specimen_names(entry, renamed.files)
    draft = _with_names_in_studies(folder, old, new, names, whole_series=False)
    if old == new:
        # A file that now has the name of a deleted one must not get that one's decisions too.
        _refuse_a_clash(entry, names)
        entry.sort(key=lambda one: one.key == CHECKSUM and one.file in renamed.files)  # the last one holds
        return draft.with_series(old, combined(_renamed(one, names, renamed.files) for one in entry))
    leaving = _decisions_on(folder, renamed)
    leaving += [one for one in entry if one.key == CHECKSUM and one.file in renamed.files]
    arriving = [_renamed(one, names, renamed.files) for one in leaving]
    there = folder.saved.on_series(new)
    _refuse_a_clash(there, {f"{old}/{was}": now for was, now in names.items()})
    draft = draft.with_series(old, [one for one in entry if one not in leaving])
    return draft.with_series(new, amended(there, arriving))


def _refuse_a_clash(entry: Sequence[Decision], names: Mapping[str, str]) -> None:
    staying = {normalize_name(one.specimen) for one in entry} - names.keys()
    for name in staying.intersection(names.values()):
        raise InputError(Text("There are other decisions on {name}. Withdraw them first.", name=name))


def _decisions_on(folder: Folder, renamed: RenamedFiles) -> list[Decision]:
    """Return the decisions on the specimens of the renamed files."""
    entry = folder.saved.on_series(renamed.old_series)
    names = _new_specimen_names(entry, renamed.files)
    return [one for one in entry if normalize_name(one.specimen) in names]


def missing_files(folder: Folder, series: str) -> list[str]:
    """Return the files that the page's decisions on a series were made on, and that it no longer has."""
    keys = [one.file for one in folder.saved.on_series(series) if one.key == CHECKSUM]
    return missing_keys(folder.task(series), keys)


def withdrawal_on_missing(folder: Folder, series: str, files: Sequence[str]) -> DecisionsFile:
    """Return the draft without the decisions on these missing files."""
    entry = with_seen(folder.saved.on_series(series))
    paths = [one.file for one in entry if one.key == CHECKSUM]
    kept = []
    for decision in entry:
        file = decision.file if decision.key == CHECKSUM else path_of(decision.specimen, paths)
        if file not in files:
            kept.append(decision)
    return folder.saved.with_series(series, kept)


def _new_specimen_names(entry: Sequence[Decision], files: Mapping[str, RawFile]) -> dict[str, str]:
    """Return the new name of each specimen in these files. `files` has the file that each old path now is."""
    paths = [one.file for one in entry if one.key == CHECKSUM]
    stems = [stem_of(path) for path in files]
    names = {}
    for specimen in dict.fromkeys([*stems, *(normalize_name(one.specimen) for one in entry)]):
        path = path_of(specimen, paths)
        if path is None or path not in files:
            continue
        if specimen.startswith(f"{stem_of(path)}-"):  # one of several specimens in the file
            names[specimen] = normalize_name(files[path].specimen) + specimen.removeprefix(stem_of(path))
        else:
            names[specimen] = normalize_name(files[path].specimen)
    return names


def _renamed(decision: Decision, specimens: Mapping[str, str], files: Mapping[str, RawFile]) -> Decision:
    """Return the decision with the new names of its specimen and files."""
    if not decision.files:
        return decision.on(specimens.get(normalize_name(decision.specimen), decision.specimen), decision.side)
    labels = {PurePosixPath(path).name: file.label for path, file in files.items()}
    labels |= {path: file.label for path, file in files.items()}
    return replace(decision, files=tuple(labels.get(path, path) for path in decision.files))


def _with_names_in_studies(
    folder: Folder, old: str, new: str, specimens: Mapping[str, str], *, whole_series: bool
) -> DecisionsFile:
    """Return the draft in which the mixes, comparisons, plots and photos use the new names."""
    names = _NewNames(
        series={normalize_name(old): new} if whole_series else {},
        paths={f"{normalize_name(old)}/{was}": f"{new}/{now}" for was, now in specimens.items()},
        specimens=specimens,
    )
    config = folder.plan.config
    wanted: dict[str, Any] = {}
    for key in _STUDY_KEYS:
        wanted[key] = {name: names.within(entry) for name, entry in getattr(config, key).items()}
    photos = {normalize_name(path) for path in folder.plan.found.photos.get(new, ())}
    wanted["photos"] = {
        path: specimens.get(normalize_name(specimen), specimen)
        if normalize_name(path) in photos
        else specimen
        for path, specimen in config.photos.items()
    }
    return folder.draft_for({key: value for key, value in wanted.items() if value != getattr(config, key)})


@dataclass(frozen=True)
class _NewNames:
    """Each mapping has the new names by the old ones."""

    series: Mapping[str, str]
    paths: Mapping[str, str]
    """Names of the form `series/specimen`."""
    specimens: Mapping[str, str]

    def within(self, value: Any, key: str = "") -> Any:
        """Return a part of a mix, comparison or plot with the new names. `key` is the one that holds it."""
        if isinstance(value, Mapping) and key == "labels":
            return {self._of_a_label(name): label for name, label in value.items()}
        if isinstance(value, Mapping) and key not in _NO_SERIES:
            return {inner: self.within(item, inner) for inner, item in value.items()}
        if isinstance(value, list | tuple):
            return [self.within(item, key) for item in value]
        if isinstance(value, str | int) and key == "specimens":
            return self._of_a_specimen(value)
        if isinstance(value, str | int) and key in _SERIES_KEYS:
            return self.series.get(normalize_name(str(value)), value)
        return value

    def _of_a_label(self, old: Any) -> Any:
        return {**self.specimens, **self.paths, **self.series}.get(normalize_name(str(old)), old)

    def _of_a_specimen(self, old: str | int) -> str | int:
        name = normalize_name(str(old))
        series, slash, specimen = name.rpartition("/")
        if name in self.paths:
            return self.paths[name]
        if slash and series in self.series:
            return f"{self.series[series]}/{specimen}"
        return self.specimens.get(name, old)
