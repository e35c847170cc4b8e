"""Writes decisions.yaml in one step. It never overwrites a change that the page has not seen."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from filelock import FileLock

from shiguchi.config.decisions import DECISIONS, DecisionsFile
from shiguchi.config.yaml_file import decoded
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
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None


def written(saved: DecisionsFile, before: bytes | None) -> bytes:
    """Comments typed into the file are kept, at its top."""
    comments = dict.fromkeys((_HEAD, *_comments(before or b"")))
    ordered = saved.as_yaml()
    body = yaml.dump(ordered, Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=2**20)
    return "\n".join((*comments, body if ordered else "")).encode()


def _comments(data: bytes) -> Iterator[str]:
    """A comment at the end of a line is kept with that line, to show what it was about."""
    text = decoded(data) or ""
    ends = {token.end_mark.line: token.end_mark.column for token in yaml.scan(text) if _has_width(token)}
    inside = {
        line for token in yaml.scan(text) for line in range(token.start_mark.line + 1, token.end_mark.line)
    }
    for number, line in enumerate(text.splitlines()):
        if "#" in line[ends.get(number, 0) :] and number not in inside:
            yield line.strip() if line.lstrip().startswith("#") else f"# {line.strip()}"


def _has_width(token: Any) -> bool:
    return bool(token.end_mark.index > token.start_mark.index)


def replace_file(root: Path, seen: bytes | None, data: bytes | None) -> None:
    """Raises ChangedError unless the file still holds `seen`. None stands for no file."""
    path = root / DECISIONS
    draft = path.with_name(".decisions.yaml.part")
    try:
        path.parent.mkdir(exist_ok=True)
        # A second server may be working on the same folder.
        with FileLock(root / ".shiguchi" / "decisions.lock", timeout=10):
            try:
                with draft.open("wb") as file:
                    file.write(data or b"")
                    file.flush()
                    os.fsync(file.fileno())
                if contents(path) != seen:
                    raise ChangedError
                if data is None:
                    path.unlink()
                else:
                    draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            Text(
                "{file} cannot be written ({cause}), so nothing was saved. Close it if it is open.",
                file=DECISIONS,
                cause=error.strerror,
            )
        ) from None
