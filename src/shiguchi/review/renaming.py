"""Decisions whose folder or file in raw/ was renamed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.merging import combined
from shiguchi.config.names import matching, normal
from shiguchi.decision import CHECKSUM, SEEN, Decision
from shiguchi.files.raw_file import RawFile
from shiguchi.review.folder import Folder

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
    return _with_new_names(folder, old, new, files)


def _file_now(checksum: Decision, task: SeriesTask) -> RawFile | None:
    """Find the file of a checksum, by its contents or else by its name.

    A file with that name but other contents keeps the old checksum, and so is asked about.
    """
    name = normal(PurePosixPath(checksum.file).name)
    named = [file for file in task.files if normal(file.label).endswith(f"/{name}")]
    same = [file for file in task.files if task.checksums[file.label] == checksum.value]
    best_first = [*(file for file in named if file in same), *same, *named]
    return best_first[0] if best_first else None


def _with_new_names(folder: Folder, old: str, new: str, files: Mapping[str, RawFile]) -> DecisionsFile:
    """`files` has the file that each path of the old checksums now is."""
    entry = folder.saved.on_series(old)
    specimens = _new_specimen_names(entry, files)
    paths = {path: file.label for path, file in files.items()}
    paths |= {PurePosixPath(path).name: file.label for path, file in files.items()}
    decisions = [_renamed(decision, specimens, paths) for decision in entry]

    series = {normal(old): new} | {f"{normal(old)}/{was}": f"{new}/{now}" for was, now in specimens.items()}
    studies = {}
    for key in _STUDY_KEYS:
        entries = getattr(folder.plan.config, key)
        wanted = {name: _with_names(one, series, specimens) for name, one in entries.items()}
        if wanted != entries:
            studies[key] = wanted
    return folder.entries_for(studies).with_series(old, ()).with_series(new, combined(decisions))


def _new_specimen_names(entry: Sequence[Decision], files: Mapping[str, RawFile]) -> dict[str, str]:
    names = {}
    for path, file in files.items():
        was = PurePosixPath(normal(path))
        if not normal(file.label).endswith(f"/{was.name}"):
            names[was.stem] = normal(file.specimen)
    return names


def _renamed(decision: Decision, specimens: Mapping[str, str], paths: Mapping[str, str]) -> Decision:
    if decision.key in (CHECKSUM, SEEN) and decision.files:
        return replace(decision, files=tuple(paths.get(path, path) for path in decision.files))
    return decision.on(specimens.get(normal(decision.specimen), decision.specimen), decision.side)


def _with_names(value: Any, series: Mapping[str, str], specimens: Mapping[str, str], key: str = "") -> Any:
    """Part of a mix, comparison or plot, with new names. `series` also has each new `series/specimen`."""
    if isinstance(value, Mapping) and key == "labels":
        return {series.get(normal(str(k))) or specimens.get(normal(str(k)), k): v for k, v in value.items()}
    if isinstance(value, Mapping) and key not in _NO_SERIES:
        return {inner: _with_names(one, series, specimens, inner) for inner, one in value.items()}
    if isinstance(value, list | tuple):
        return [_with_names(one, series, specimens, key) for one in value]
    if not isinstance(value, str | int):
        return value
    name = normal(str(value))
    if key != "specimens":
        return series.get(name, value) if key in _SERIES_KEYS else value
    owner, slash, specimen = name.rpartition("/")
    if slash and owner in series:
        return series.get(name, f"{series[owner]}/{specimen}")
    return specimens.get(name, value)
