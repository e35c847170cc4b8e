"""Finds the series in `raw/`, and the photos that belong to them."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from shiguchi.campaign.loose_files import group_loose
from shiguchi.config.keys import Config
from shiguchi.files.raw_file import RawFile, is_data_file, is_hidden, printable
from shiguchi.results.questions import Problem
from shiguchi.text import Text, unopenable

_PHOTOS = (".jpg", ".jpeg", ".png", ".webp", ".bmp", ".tif", ".tiff", ".heic")


@dataclass(frozen=True)
class Found:
    """What `raw/` holds. Paths are from the campaign's folder."""

    series: dict[str, tuple[RawFile, ...]]
    skipped: tuple[str, ...]
    """The files that are neither records nor the photos of a series."""
    problems: tuple[Problem, ...]
    photos: dict[str, tuple[str, ...]]
    """By series: those in or below its folder. Those beside loose files go to each of their series."""
    notes: tuple[Text, ...]


@dataclass
class _Listing:
    """The files in and below `raw/`, without the hidden ones."""

    records: dict[Path, list[Path]] = field(default_factory=dict)
    """By folder."""
    others: list[Path] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def natural(name: str) -> tuple[list[str], str]:
    """Return a sort key that puts nail-2 before nail-10."""
    parts = re.split(r"(\d+)", name)
    return [part.zfill(20) if part.isdigit() else part.casefold() for part in parts], name


def discover(root: Path, config: Config | None = None) -> Found:
    """Find the series. Each folder with records is one. Loose records are grouped by their names."""
    raw = root / "raw"
    listing = _list_files(root)
    loose = listing.records.pop(raw, [])
    series_of_folder = {folder: _label(folder, raw) for folder in listing.records}
    records: dict[str, list[Path]] = defaultdict(list)
    for folder, series in series_of_folder.items():
        records[series] += listing.records[folder]
    loose_stems = [printable(path.stem) for path in loose]
    series_of_stem, notes = group_loose(loose_stems, records.keys(), config or Config())
    for path, stem in zip(loose, loose_stems, strict=True):
        records[series_of_stem[stem]].append(path)
    names = sorted(records, key=natural)

    photos = defaultdict(list)
    skipped = []
    for path in sorted(listing.others, key=lambda path: natural(path.as_posix())):
        owners: set[str] = set()
        if path.suffix.casefold() in _PHOTOS:
            owners = _owners_of_photo(path, raw, series_of_folder, set(series_of_stem.values()))
        for series in owners:
            photos[series].append(path.relative_to(root).as_posix())
        if not owners:
            skipped.append(_label(path, root))

    return Found(
        series={name: _with_specimen_names(records[name], root) for name in names},
        skipped=tuple(skipped),
        problems=tuple(listing.problems),
        photos={name: tuple(photos[name]) for name in names if name in photos},
        notes=notes,
    )


def _list_files(root: Path) -> _Listing:
    listing = _Listing()
    if not (root / "raw").is_dir():
        return listing

    def note_problem(error: OSError) -> None:
        listing.problems.append(Problem(_label(Path(error.filename), root), unopenable(error)))

    for place, subfolders, names in os.walk(root / "raw", onerror=note_problem, followlinks=True):
        folder = Path(place)
        subfolders[:] = [name for name in subfolders if _is_searched(folder / name)]
        for name in names:
            if is_data_file(folder / name):
                listing.records.setdefault(folder, []).append(folder / name)
            elif not is_hidden(name):
                listing.others.append(folder / name)
    return listing


def _is_searched(folder: Path) -> bool:
    """Skip a hidden folder, and a link that leads back to a folder above it."""
    if is_hidden(folder.name):
        return False
    return folder.resolve() not in {above.resolve() for above in folder.parents}


def _owners_of_photo(
    photo: Path, raw: Path, series_of_folder: Mapping[Path, str], loose_series: set[str]
) -> set[str]:
    """Return the series that show this photo."""
    for folder in photo.parents:
        if folder in series_of_folder:
            return {series_of_folder[folder]}
    is_above_a_series = any(photo.parent in folder.parents for folder in series_of_folder)
    if is_above_a_series and photo.parent != raw:
        return set()
    return loose_series


def _with_specimen_names(paths: Sequence[Path], root: Path) -> tuple[RawFile, ...]:
    """Name each file's specimen by its stem. Where stems are equal, add the ending, or else the path."""
    stems = Counter(path.stem for path in paths)
    names = Counter(path.name for path in paths)
    files = []
    for path in paths:
        relative = path.relative_to(root).as_posix()
        if stems[path.stem] == 1:
            specimen = path.stem
        elif names[path.name] == 1:
            specimen = path.name
        else:
            specimen = relative
        files.append(RawFile(relative, printable(specimen)))
    return tuple(sorted(files, key=lambda file: natural(file.specimen)))


def _label(path: Path, start: Path) -> str:
    return printable(path.relative_to(start).as_posix())
