"""Finds the file that a decision was made on, by its name or by its contents."""

import posixpath
import re
from collections.abc import Collection, Iterable, Mapping

from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.names import normalize_name
from shiguchi.files.raw_file import RawFile
from shiguchi.results.series import Series
from shiguchi.settings import unknown
from shiguchi.text import Text

_ENDING = re.compile(r"\.[A-Za-z]\w*$")


def keys_for(file: RawFile, keys: Collection[str]) -> list[str]:
    """Return the keys that name this file. A key is the file's path, or any last part of it.

    The extension need not match. A file that is saved in another format is still the same specimen.
    """
    return keys_by_file([file], keys)[file]


def keys_by_file(files: Iterable[RawFile], keys: Collection[str]) -> dict[RawFile, list[str]]:
    """Return `keys_for` each file, in a time that grows only with the number of files and keys."""
    listed = list(keys)
    by_path: dict[str, list[int]] = {}
    by_specimen: dict[str, list[int]] = {}
    for number, key in enumerate(listed):
        ending = "/" + posixpath.normpath(normalize_name(key).replace("\\", "/"))
        by_path.setdefault(ending, []).append(number)
        by_specimen.setdefault(_ENDING.sub("", ending), []).append(number)
    found = {}
    for file in files:
        path = f"/{normalize_name(file.label)}"
        specimen = f"{posixpath.dirname(path)}/{normalize_name(file.specimen)}"
        numbers: set[int] = set()
        for ending in _endings(path):
            numbers.update(by_path.get(ending, ()))
        for ending in _endings(specimen):
            numbers.update(by_specimen.get(ending, ()))
        found[file] = [listed[number] for number in sorted(numbers)]
    return found


def _endings(path: str) -> list[str]:
    """Return `/a/b` and `/b` for `/a/b`."""
    return [path[index:] for index, character in enumerate(path) if character == "/"]


def changed_files(task: SeriesTask) -> list[RawFile]:
    """Return the files that have changed since decisions were made on them."""
    return files_that_differ(task, task.settings.checksums)


def files_that_differ(task: SeriesTask, checksums: Mapping[str, str]) -> list[RawFile]:
    """Return the files that do not have these checksums. If a file has several, the last one is used."""
    changed = []
    for file, keys in keys_by_file(task.files, checksums).items():
        if keys and checksums[keys[-1]].lower() != task.checksums.get(file.label):
            changed.append(file)
    return changed


def file_of(specimen: str, task: SeriesTask, series: Series | None = None) -> RawFile | None:
    """Return the file of a name under `exclude` or `specimens`. To find a row of a table, give `series`."""
    name = normalize_name(specimen)
    rows = series.specimens if series else ()
    label = next((row.file for row in rows if normalize_name(row.name) == name), None)
    candidates = []
    for file, keys in keys_by_file(task.files, [name]).items():
        if file.label == label:
            return file
        if keys or f"{name}-".startswith(f"{normalize_name(file.specimen)}-"):
            candidates.append(file)
    return max(candidates, key=lambda file: len(file.specimen), default=None)


def stem_of(path: str) -> str:
    """Return the name of a checksum's file, without folder and extension."""
    return _ENDING.sub("", _name_of(path))


def _name_of(path: str) -> str:
    return posixpath.basename(normalize_name(path).replace("\\", "/"))


def path_of(specimen: str, paths: Iterable[str]) -> str | None:
    """Return the path that a specimen's name belongs to. It needs no file, so it also finds a missing one."""
    name = normalize_name(specimen)
    if not name:
        return None
    candidates = []
    for path in paths:
        if name == _name_of(path):
            return path
        if f"{name}-".startswith(f"{stem_of(path)}-"):
            candidates.append(path)
    return max(candidates, key=lambda path: len(stem_of(path)), default=None)


def missing_keys(task: SeriesTask, keys: Collection[str]) -> list[str]:
    """Return the keys that name no file of the series."""
    known: set[str] = set()
    for keys_of_one_file in keys_by_file(task.files, keys).values():
        known.update(keys_of_one_file)
    return [key for key in keys if key not in known]


def matched_keys(task: SeriesTask, checksums: Mapping[str, str]) -> set[str]:
    """Return the keys whose file is there, and still has that checksum."""
    matched = set()
    for file, keys in keys_by_file(task.files, checksums).items():
        matched |= {key for key in keys if checksums[key].lower() == task.checksums.get(file.label)}
    return matched


def files_with(checksum: str, task: SeriesTask) -> list[RawFile]:
    """Return the files that have these contents. Those that no decision is tied to come first."""
    same = [file for file in task.files if task.checksums.get(file.label) == checksum.lower()]
    return sorted(same, key=lambda file: is_decided(file, task))


def is_decided(file: RawFile, task: SeriesTask) -> bool:
    """Whether decisions are tied to this file, as it is now."""
    checksums = task.settings.checksums
    return any(checksums[key].lower() == task.checksums.get(file.label) for key in keys_for(file, checksums))


def _missing_files(task: SeriesTask) -> dict[str, RawFile | None]:
    """Return each decided file that is missing, with the file that now has its contents."""
    checksums = task.settings.checksums
    found = {}
    for key in missing_keys(task, checksums):
        same = files_with(checksums[key], task)
        found[key] = same[0] if same else None
    return found


def notes_on_missing_files(task: SeriesTask) -> list[Text]:
    """Return a note on the files that decisions were made on, and that were then renamed or removed.

    A file with decisions on its own specimens gets none, since that is reported as a problem.
    """
    missing = _missing_files(task)
    if not missing:
        return []
    named = [*task.settings.specimens, *task.settings.exclude]
    reported = {path_of(specimen, task.settings.checksums) for specimen in named}
    missing = {old: new for old, new in missing.items() if old not in reported}
    notes = [_was_renamed(old, new) for old, new in missing.items() if new]
    removed = ", ".join(old for old, new in missing.items() if not new)
    if removed:
        notes.append(_were_removed(removed))
    return notes


def why_unknown(specimen: str, names: Iterable[str], task: SeriesTask) -> Text:
    """Say why a decision's specimen is not among `names`. Only a typing mistake gets a suggestion."""
    missing = _missing_files(task)
    path = path_of(specimen, task.settings.checksums)
    if path is None or path not in missing:
        return unknown(specimen, names)
    renamed = missing[path]
    return _was_renamed(path, renamed) if renamed else _were_removed(path)


def _was_renamed(old: str, new: RawFile) -> Text:
    return Text(
        "{old} is now called {new}, so the decisions on it are not used. `shiguchi review` can give them to"
        " the new name. In config/config.yaml, change the name yourself.",
        old=old,
        new=new.label,
    )


def _were_removed(files: str) -> Text:
    return Text(
        "Decisions were made on files that are no longer in the series: {files}. Put the files back, or"
        " withdraw the decisions: in `shiguchi review`, or in config/config.yaml if they are there.",
        files=files,
    )
