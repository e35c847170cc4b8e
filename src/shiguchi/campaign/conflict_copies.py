"""Copies of decisions.yaml that hold other decisions. A sync program makes one when two people save at once.

Each program, in each language, names the copy in its own way. But all of them keep the words `decisions`
and `.yaml` in the name, and leave the copy beside the original.
"""

import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

from shiguchi.config.decisions import DecisionsFile, decisions_in
from shiguchi.config.differences import Difference, differences
from shiguchi.config.merging import CHANNELS, combined
from shiguchi.config.yaml_file import read_yaml
from shiguchi.decision import DECISIONS, Decision
from shiguchi.files.raw_file import printable
from shiguchi.text import InputError, Text

_BACKUP_ENDINGS = ("~", ".bak", ".swp", ".tmp", ".part")
"""An editor's backup or scratch file holds an earlier version, and nobody else's decisions."""


@dataclass(frozen=True)
class ConflictCopy:
    """A file beside decisions.yaml that the user must be told about."""

    path: Path
    saved: DecisionsFile | None
    """None if it cannot be read."""
    others: tuple[Difference, ...] = ()
    """What it holds that decisions.yaml does not. `before` is what decisions.yaml has in that place."""

    @property
    def name(self) -> str:
        """Its path from the campaign's folder."""
        return printable(f"config/{self.path.name}")

    @property
    def text(self) -> Text:
        """What the terminal and the page say about it."""
        if self.saved is None:
            return Text(
                "{file} looks like a copy of decisions.yaml, but it cannot be read. It is not used.",
                file=self.name,
            )
        return Text(
            "{file} holds decisions that decisions.yaml does not ({count}). They are not used.",
            file=self.name,
            count=len(self.others),
        )


def conflict_copies(root: Path, saved: DecisionsFile) -> list[ConflictCopy]:
    """List the copies that hold anything that is not in `saved`, or that cannot be read."""
    found = []
    for path in sorted((root / DECISIONS).parent.glob("*")):
        if not (_is_named_like_a_copy(path.name) and path.is_file()):
            continue
        try:
            theirs = decisions_in(read_yaml(path))
        except InputError:
            found.append(ConflictCopy(path, None))
            continue
        others = tuple(one for one in differences(saved, theirs) if _is_new(one))
        if others:
            found.append(ConflictCopy(path, theirs, others))
    return found


def _is_named_like_a_copy(name: str) -> bool:
    name = unicodedata.normalize("NFKC", name).casefold()
    if name == "decisions.yaml" or name.startswith((".", "~")) or name.endswith(_BACKUP_ENDINGS):
        return False
    return "decisions" in name and (".yaml" in name or ".yml" in name)


def _is_new(difference: Difference) -> bool:
    """Whether copying the item in would change anything. Fewer rows to skip, for example, would not."""
    ours, theirs = difference.before, difference.after
    if isinstance(ours, Decision) and isinstance(theirs, Decision):
        return taken_over(ours, theirs) != ours
    return theirs is not None


def taken_over(ours: Decision, theirs: Decision) -> Decision:
    """Return the decision after theirs was copied over ours. Rows add up, but a channel is taken whole."""
    (both,) = combined([ours, theirs])
    if theirs.key in CHANNELS:
        return replace(both, value=theirs.value)
    return both
