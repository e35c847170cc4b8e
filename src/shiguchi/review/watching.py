"""Notices that something in the campaign's folder has changed, without reading any file."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from shiguchi.campaign.job_cache import CACHE_FOLDER

_WATCHED_FOLDERS = ("raw", "config", "results", CACHE_FOLDER)


def folder_stamp(root: Path, other_files: Iterable[str] = ()) -> str:
    """Return a hash of the name, size and time of each file that a run reads or writes.

    `other_files` are those that the config names, such as the logo. They may be in any folder.
    """
    paths = [root / name for name in other_files]
    visited: set[Path] = set()
    for name in _WATCHED_FOLDERS:
        paths.extend(_files_under(root / name, visited))
    states = sorted({(str(path), _size_and_time(path)) for path in paths if path.exists()})
    return hashlib.sha256(ascii(states).encode()).hexdigest()


def _files_under(top: Path, visited: set[Path]) -> Iterator[Path]:
    """Yield the files at every depth. Links are followed, but no folder is entered twice."""
    for folder, subfolders, files in os.walk(top, followlinks=True):
        real_folder = Path(os.path.realpath(folder))
        if real_folder in visited:
            subfolders.clear()
            continue
        visited.add(real_folder)
        subfolders.sort()
        for name in files:
            yield Path(folder, name)


def _size_and_time(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns
