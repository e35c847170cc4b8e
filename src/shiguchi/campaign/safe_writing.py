"""Writes a file in one step, so that a killed run or a full disk leaves no half file."""

import errno
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from shiguchi.text import Text

DISK_FULL = Text("The disk is full, so results/ may be out of date. Make room on it, and try again.")
SCRATCH = ".shiguchi-writing"
"""The start of the name of a file that is not complete yet."""


@contextmanager
def replacing(path: Path, scratch_folder: Path) -> Iterator[Path]:
    """Give a scratch file to write. When the block ends without an error, it replaces `path`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = scratch_folder / f"{SCRATCH}-{uuid.uuid4().hex[:12]}"
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_whole(path: Path, data: bytes | memoryview) -> None:
    """Replace the file's contents, or raise OSError and leave it as it was."""
    with replacing(path, path.parent) as scratch:
        scratch.write_bytes(data)


def is_disk_full(error: BaseException | None) -> bool:
    """Tell whether a full disk or a used-up quota caused the error, or an error that led to it."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            return True
        error = error.__cause__ or error.__context__
    return False
