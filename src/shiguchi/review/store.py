"""Writes decisions.yaml in one step, and keeps each version. It never overwrites a change unseen."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from filelock import FileLock

from shiguchi.campaign import history
from shiguchi.campaign.job_cache import CACHE_FOLDER
from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.yaml_file import decoded
from shiguchi.decision import DECISIONS
from shiguchi.text import InputError, Text

_HEAD = (
    "# Decisions made in `shiguchi review`. They are applied after config.yaml, and may be edited by hand."
)


class ChangedError(Exception):
    """The campaign is no longer as the page showed it."""


class _Dumper(yaml.SafeDumper):
    """One key a line, so that a diff shows a decision; but a list of numbers or names stays on its line."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_list(self, data: Any) -> yaml.SequenceNode:
        flat = not any(isinstance(item, list | dict) for item in data)
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=flat)


_Dumper.add_representer(list, _Dumper.represent_list)


def contents(path: Path) -> bytes | None:
    """Return the file's bytes, or None if there is no such file."""
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None


def written(saved: DecisionsFile, before: bytes | None) -> bytes:
    """Return the file's new contents. The comments that were typed into it are kept, at its top."""
    comments = dict.fromkeys([_HEAD, *_comments(before or b"")])
    keys = saved.as_yaml()
    body = ""
    if keys:
        body = yaml.dump(keys, Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=2**20)
    return "\n".join([*comments, body]).encode()


def _comments(data: bytes) -> Iterator[str]:
    """Yield each comment. One at the end of a line is kept with that line, to show what it was about."""
    text = decoded(data) or ""
    last_columns: dict[int, int] = {}  # where the last token of each line ends
    inside_a_text: set[int] = set()
    for token in yaml.scan(text):
        if token.end_mark.index > token.start_mark.index:
            last_columns[token.end_mark.line] = token.end_mark.column
        inside_a_text.update(range(token.start_mark.line + 1, token.end_mark.line))
    for number, line in enumerate(text.splitlines()):
        if number in inside_a_text or "#" not in line[last_columns.get(number, 0) :]:
            continue
        line = line.strip()
        yield line if line.startswith("#") else f"# {line}"


def replace_file(
    root: Path, seen: bytes | None, data: bytes | None, origin: history.Origin = "saved"
) -> None:
    """Write the file. Raises ChangedError unless it still holds `seen`. None stands for no file."""
    path = root / DECISIONS
    try:
        path.parent.mkdir(exist_ok=True)
        # A second server may be working on the same folder.
        with FileLock(root / CACHE_FOLDER / "decisions.lock", timeout=10):
            if contents(path) != seen:
                raise ChangedError
            history.keep_found(root, seen)
            _replace(path, seen, data)
            with suppress(OSError):  # the save is done, and the next one keeps this version first
                history.keep(root, data, origin, replaced=seen)
    except OSError as error:
        text = Text(
            "{file} cannot be written ({cause}), so nothing was saved. Close it if it is open.",
            file=DECISIONS,
            cause=error.strerror,
        )
        raise InputError(text) from None


def _replace(path: Path, seen: bytes | None, data: bytes | None) -> None:
    draft = path.with_name(".decisions.yaml.part")
    try:
        with draft.open("wb") as file:
            file.write(data or b"")
            file.flush()
            os.fsync(file.fileno())
        # An editor or a sync program takes no lock, so look again at the last moment.
        if contents(path) != seen:
            raise ChangedError
        if data is None:
            path.unlink()
        else:
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
