"""Checksums of the lab's files, and of shiguchi's own code."""

import hashlib
import os
import time
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path

from shiguchi.analysis.tasks import checksum
from shiguchi.campaign.installation import PACKAGE, WORKFLOW

_SETTLED_SECONDS = 3
"""A USB stick dates files to 2 s. A file that is newer than this can change and keep its date."""
_CODE_ENDINGS = (".py", ".smk", ".toml", ".html", ".css", ".js")
_NOT_CODE = ("__pycache__", "bundle")
_LIBRARIES = "numpy scipy pandas python-calamine xlrd nptdms matplotlib pillow xlsxwriter jinja2 python-docx"


def remembered_checksum(path: Path) -> str:
    """Return the file's SHA-256, or "". This process reads it again only if its size or dates change."""
    try:
        status = path.stat()
    except OSError:
        return ""
    if abs(time.time() - status.st_mtime) < _SETTLED_SECONDS:
        return checksum(path)
    remembered = _checksum_when(path, (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino))
    if not remembered:  # another program may have had it open
        return checksum(path)
    return remembered


@lru_cache(maxsize=2**16)
def _checksum_when(path: Path, status: tuple[int, ...]) -> str:
    return checksum(path)


def code_checksum() -> str:
    """Return the short checksum that a report prints beside the version."""
    return _installed_code()[:8]


@cache
def code_digest() -> str:
    """Return a text that changes with shiguchi's code, and with the libraries that make its results."""
    versions = [metadata.version(library) for library in _LIBRARIES.split()]
    return " ".join([_installed_code(), *versions])


@cache
def _installed_code() -> str:
    return checksum_of_code(PACKAGE, WORKFLOW)


def checksum_of_code(*folders: Path) -> str:
    """Return a SHA-256 of the code in the folders. It does not depend on their place or on line endings."""
    found = hashlib.sha256()
    for folder in folders:
        for name, path in sorted(_code_files(folder)):
            code = path.read_bytes().replace(b"\r\n", b"\n")
            found.update(f"{name} {len(code)}\n".encode() + code)
    return found.hexdigest()


def _code_files(folder: Path) -> Iterator[tuple[str, Path]]:
    """Yield each file of code, with its path from `folder`."""
    for place, subfolders, names in os.walk(folder):
        subfolders[:] = [name for name in subfolders if name not in _NOT_CODE and not name.startswith(".")]
        within = Path(place).relative_to(folder).as_posix()
        for name in names:
            if name.endswith(_CODE_ENDINGS) and not name.startswith("."):
                yield f"{within}/{name}", Path(place, name)
