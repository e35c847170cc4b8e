"""Writes to `results/`. It replaces or removes only files that shiguchi made and nobody has changed since."""

import json
import os
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from shiguchi.campaign.safe_writing import SCRATCH, is_disk_full, replacing, write_whole

RESULTS = "results/"
_MANIFEST = ".made-by-shiguchi.json"
_MANIFESTS = ".made-by-shiguchi*"
"""The manifest, and the conflict copies that a sync program has made of it."""
_KEPT_NAME = re.compile(r"(.+)-edited-\d+(\.\w+)")


def stamp(data: bytes) -> str:
    """Return a short text by which these contents are recognised."""
    return f"{len(data)}-{zlib.crc32(data):08x}"


def original_name(kept: str) -> str:
    """Return `report.docx` for `report-edited-1.docx`."""
    return _KEPT_NAME.sub(r"\1\2", kept)


def unreadable_results(root: Path, names: Iterable[str]) -> dict[str, str]:
    """Return those of the results that are there but cannot be opened, each with the cause."""
    folder = root / RESULTS
    present = [name for name in names if os.path.lexists(folder / name)]
    return _refusals(lambda name: (folder / name).open("rb").close(), present)


class Results:
    """The folder `results/`, and its manifest: the stamps of the files that shiguchi wrote there.

    The manifest is in the folder itself, so that `.shiguchi/` can be deleted. Jobs run side by side, so they
    only read it. The run writes it, before the jobs and after them. Names are paths from the folder.
    """

    def __init__(self, root: Path) -> None:
        self._folder = root / RESULTS
        self._made: dict[str, set[str]] = {}
        for manifest in self._folder.glob(_MANIFESTS):
            # Without a manifest, files are taken to be the user's. So a damaged one loses nothing.
            with suppress(OSError, ValueError, TypeError, AttributeError):
                for name, stamps in json.loads(manifest.read_bytes()).items():
                    self._made.setdefault(name, set()).update(stamps)

    def claim(self, stamps: Mapping[str, str]) -> None:
        """Note that shiguchi wrote files with these stamps."""
        for name, value in stamps.items():
            self._made.setdefault(name, set()).add(value)

    def holds(self, stamps: Mapping[str, str]) -> bool:
        """Tell whether every one of these files is there, with that stamp."""
        return all(self._stamp_of(name) == wanted for name, wanted in stamps.items())

    def write(self, files: Mapping[str, bytes]) -> dict[str, str]:
        """Write the files, and return why any could not be written. A user's file is renamed first."""
        return _refusals(lambda name: self._write(name, files[name]), files)

    def remove(self, is_unwanted: Callable[[str], bool]) -> dict[str, str]:
        """Remove the unwanted files that are shiguchi's own, and return why any could not be removed."""

        def remove(name: str) -> None:
            if self._is_inside(name) and self._is_own(name):
                (self._folder / name).unlink()

        return _refusals(remove, filter(is_unwanted, self._made))

    def keep_edited(self, names: Iterable[str]) -> None:
        """Rename those of these files that are not shiguchi's own. Raises OSError."""
        for name in names:
            if (self._folder / name).is_file() and not self._is_own(name):
                _rename_as_edited(self._folder / name)

    def kept_files(self) -> list[str]:
        """Return the files that any run has renamed because they were edited."""
        names = (name for name in self._names_present() if name not in self._made)
        return sorted(name for name in names if _KEPT_NAME.fullmatch(name))

    def tidy(self) -> None:
        """Write the manifest for the files that are still there, and remove the folders left empty."""
        present = self._names_present()
        listed = {}
        for name in sorted(self._made):
            if name not in present:
                self._remove_empty_folders_of(name)
                continue
            stamps = self._stamps_to_list(name)
            if stamps:
                listed[name] = sorted(stamps)
        with suppress(OSError):
            for scratch in self._folder.glob(f"{SCRATCH}*"):
                scratch.unlink()
        with suppress(OSError):
            self._write_manifest(listed)

    def _write(self, name: str, data: bytes) -> None:
        path = self._folder / name
        if self._stamp_of(name) == stamp(data):
            return
        with replacing(path, self._folder) as scratch:
            scratch.write_bytes(data)
            # A file that cannot be read raises here, and stays: nobody knows what it holds.
            if path.exists() and stamp(path.read_bytes()) not in self._made.get(name, ()):
                _rename_as_edited(path)

    def _write_manifest(self, listed: Mapping[str, list[str]]) -> None:
        if not listed:
            (self._folder / _MANIFEST).unlink(missing_ok=True)
            self._folder.rmdir()  # fails if the user has files there
            return
        data = json.dumps(listed, indent=0).encode()
        if self._stamp_of(_MANIFEST) != stamp(data):
            write_whole(self._folder / _MANIFEST, data)

    def _stamps_to_list(self, name: str) -> set[str]:
        """Drop the stamps of the file's earlier versions. The file is read only if there are some."""
        stamps = self._made[name]
        if len(stamps) == 1:
            return stamps
        found = self._stamp_of(name)
        if found is None:
            return stamps
        return stamps & {found}

    def _names_present(self) -> set[str]:
        """List the files as the folder spells them. Windows would also find `a.csv` for `A.csv`."""
        names = set()
        for place, _, files in os.walk(self._folder):
            folders = Path(place).relative_to(self._folder).parts
            for file in files:
                # macOS may store が as two characters.
                names.add(unicodedata.normalize("NFC", "/".join((*folders, file))))
        return names

    def _remove_empty_folders_of(self, name: str) -> None:
        if not self._is_inside(name):
            return
        for folder in Path(name).parents[:-1]:
            with suppress(OSError):
                (self._folder / folder).rmdir()

    def _is_own(self, name: str) -> bool:
        return self._stamp_of(name) in self._made.get(name, ())

    def _is_inside(self, name: str) -> bool:
        """A manifest comes with the folder, so its names are not trusted."""
        return (self._folder / name).resolve().is_relative_to(self._folder.resolve())

    def _stamp_of(self, name: str) -> str | None:
        try:
            return stamp((self._folder / name).read_bytes())
        except OSError:
            return None


def _rename_as_edited(path: Path) -> None:
    """Give `report.docx` the first free name of `report-edited-1.docx`, `report-edited-2.docx` and so on."""
    for number in count(1):
        kept = path.with_stem(f"{path.stem}-edited-{number}")
        if not os.path.lexists(kept):
            path.rename(kept)
            return


def _refusals(action: Callable[[str], None], names: Iterable[str]) -> dict[str, str]:
    """Do the action for each name, and return the cause of each failure. A full disk stops it."""
    refused = {}
    for name in names:
        try:
            action(name)
        except OSError as error:
            if is_disk_full(error):
                raise
            refused[name] = str(error.strerror)
    return refused
