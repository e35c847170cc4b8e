"""The earlier versions of decisions.yaml, in config/history/.

Each version is a file of its own, which is never changed or deleted. So two computers that share the
folder never write to the same file. The file's name holds all that is known about it.
"""

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal, cast

from shiguchi.campaign.safe_writing import write_whole
from shiguchi.config.decisions import DecisionsFile, decisions_from
from shiguchi.text import InputError

HISTORY = "config/history"
Origin = Literal["saved", "undone", "found"]
"""The review page saved the version, or went back to it. Or it was found: typed by hand, or synced."""
_NAME = re.compile(r"(\d+)_(\d{4}-\d\d-\d\d_\d{6})_(saved|undone|found)_([0-9a-f]{8})-([0-9a-f]{8})\.yaml")
_TIME = "%Y-%m-%d_%H%M%S"


@dataclass(frozen=True, order=True)
class Version:
    """One kept version of decisions.yaml."""

    number: int
    """Versions are ordered by this, because the clocks of two computers may differ."""
    time: str
    origin: Origin
    digest: str
    """Of its contents."""
    replaced: str
    """The digest of the contents that the page replaced by it."""
    path: Path

    @property
    def when(self) -> str:
        """For example, `2026-04-01 14:05`."""
        day, _, clock = self.time.partition("_")
        return f"{day} {clock[:2]}:{clock[2:4]}"

    def holds(self, data: bytes | None) -> bool:
        """Whether these are its contents. None stands for no file, which is kept as an empty one."""
        return self.digest == _digest(data)

    def contents(self) -> bytes | None:
        """Return its bytes, or None if its file is gone or was itself damaged."""
        try:
            data = self.path.read_bytes()
        except OSError:
            return None
        return data if self.holds(data) else None

    def decisions(self) -> DecisionsFile | None:
        """Return what it holds, or None if that cannot be read."""
        data = self.contents()
        return None if data is None else readable(data)


def readable(data: bytes | None) -> DecisionsFile | None:
    """Return what these contents of decisions.yaml hold, or None if they cannot be read."""
    try:
        return decisions_from(data or b"")
    except InputError:
        return None


def versions(root: Path) -> list[Version]:
    """List the kept versions, the oldest first."""
    found = []
    for path in (root / HISTORY).glob("*.yaml"):
        parts = _NAME.fullmatch(path.name)
        if parts:
            found.append(Version(int(parts[1]), parts[2], cast(Origin, parts[3]), parts[4], parts[5], path))
    return sorted(found)


def keep_found(root: Path, data: bytes | None) -> None:
    """Keep what decisions.yaml holds, unless that is the newest version already. Raises OSError."""
    kept = versions(root)
    if kept and kept[-1].holds(data) and kept[-1].contents() is not None:
        return
    if kept or data:
        keep(root, data, "found", replaced=None)


def keep(root: Path, data: bytes | None, origin: Origin, replaced: bytes | None) -> None:
    """Keep these contents as the newest version. Raises OSError."""
    number = max((version.number for version in versions(root)), default=0) + 1
    time = datetime.now().strftime(_TIME)
    name = f"{number:04}_{time}_{origin}_{_digest(data)}-{_digest(replaced)}.yaml"
    write_whole(root / HISTORY / name, data or b"")


def before_last_save(root: Path, data: bytes | None) -> bytes | None:
    """Return the contents that Undo goes back to. None unless `data` comes from a save on the page."""
    kept = versions(root)
    steps = _steps_not_undone(kept)
    if not steps or steps[-1].origin != "saved" or not steps[-1].holds(data):
        return None
    if steps[-1].replaced == _digest(None):
        return b""
    for version in kept:
        if version.digest == steps[-1].replaced and version.contents() is not None:
            return version.contents()
    return None


def _steps_not_undone(kept: list[Version]) -> list[Version]:
    """Go through the versions in their order, and take off each save that was undone."""
    steps: list[Version] = []
    for version in kept:
        if steps and version.origin == "undone" and version.digest == steps[-1].replaced:
            steps.pop()
        elif not steps or version.digest != steps[-1].digest:
            steps.append(version)
    return steps


def lost_version(root: Path, data: bytes | None) -> Version | None:
    """Return the last version with decisions, if they have all vanished without the page's doing."""
    now = readable(data)
    if now is not None and not now.is_empty:
        return None
    for version in reversed(versions(root)):
        held = version.decisions()
        if held is not None and not held.is_empty:
            return version
        if held is not None and version.origin != "found":
            return None  # the user withdrew everything on the page
    return None


def _digest(data: bytes | None) -> str:
    return hashlib.sha256(data or b"").hexdigest()[:8]
