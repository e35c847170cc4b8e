"""One thing that the engineer has said about a series: a setting, correction, override or acceptance.

A decision does not know the shape of the YAML files. `config/entries.py` reads and writes that shape.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

CONFIG = "config/config.yaml"
DECISIONS = "config/decisions.yaml"

# A decision's key is a key of the config, such as `du` or `length_m`, or one of these.
ACCEPT = "accept"
"""Closes a question. The value is its flag."""
EXCLUDE = "exclude"
"""Leaves a specimen out of the statistics."""
REMARK = "remark"
"""A reason that stands alone."""
CHECKSUM = "checksum"
"""Ties the other decisions of its entry to a file. The value is the SHA-256 of the one file in `files`."""
SEEN = "seen"
"""Limits a series' acceptance to `files`. The value is the accepted flag."""

Place = tuple[str, str, str, str]
"""What a decision is about: its specimen, side and key, and its flag or file if it has one."""


@dataclass(frozen=True)
class Decision:
    """For example, `Decision("du", 18.0, specimen="nail-2", side="+")`."""

    key: str
    value: Any = True
    """As a person would type it: a number, text, list or mapping. None cancels an earlier decision."""
    specimen: str = ""
    """Blank for the whole series."""
    side: str = ""
    """`+`, `-` or `mean`. Blank if the decision names no side."""
    series: str = ""
    """The name or pattern of its entry. Blank in an answer, which is not yet in any entry."""
    reason: str = ""
    files: tuple[str, ...] | None = None
    """The files of a `CHECKSUM` or `SEEN`. None stands for all files."""
    source: str = DECISIONS
    """The file that has its entry."""

    @property
    def place(self) -> Place:
        """Two decisions with the same place are about the same thing, so the later one amends the other."""
        item = ""
        if self.key in (ACCEPT, SEEN):
            item = str(self.value)
        elif self.key == CHECKSUM:
            item = self.file
        return self.specimen, self.side, self.key, item

    @property
    def entry(self) -> tuple[str, str]:
        """The entry that holds it. The decisions of one entry share its checksums."""
        return self.source, self.series

    @property
    def file(self) -> str:
        """The file of a `CHECKSUM`."""
        return self.files[0] if self.files else ""

    @property
    def is_bookkeeping(self) -> bool:
        """Whether it only records which files the other decisions were made on."""
        return self.key in (CHECKSUM, SEEN)

    @property
    def is_series_setting(self) -> bool:
        """Whether it says how the whole series is read, rated or shown. Such a setting needs no reason."""
        return not self.specimen and self.key not in (ACCEPT, REMARK, CHECKSUM, SEEN)

    def on(self, specimen: str, side: str = "") -> Self:
        """Return the same decision for this specimen, or for this side of it."""
        return replace(self, specimen=specimen, side=side)


def acceptance(flag: str, specimen: str = "", side: str = "") -> Decision:
    """Return the decision that closes a question. With no specimen, it holds for the whole series."""
    return Decision(ACCEPT, flag, specimen, side)


def exclusion(specimen: str = "") -> Decision:
    """Return the decision that leaves a specimen out."""
    return Decision(EXCLUDE, True, specimen)


def made_on(file: str, checksum: str) -> Decision:
    """Return the record that decisions were made on this version of a file."""
    return Decision(CHECKSUM, checksum, files=(file,))


def seen_in(flag: str, files: tuple[str, ...] | None) -> Decision:
    """Return the record that a series' acceptance holds for these files only. None stands for all."""
    return Decision(SEEN, flag, files=files)
