"""The campaign as the page knows it. Every change is saved through here."""

from collections.abc import Sequence
from pathlib import Path

from shiguchi.analysis.plots import records_of
from shiguchi.config.decisions import DECISIONS, DecisionsFile, decisions_in
from shiguchi.results.campaign import Campaign
from shiguchi.results.series import Series
from shiguchi.review import store
from shiguchi.review.analyses import Analyses, Analysis
from shiguchi.review.changes import Change, applied
from shiguchi.review.checksums import with_checksums
from shiguchi.review.folder import Folder
from shiguchi.review.store import ChangedError
from shiguchi.review.studies import Studies
from shiguchi.text import InputError, Text


class Review:
    """A campaign under review. Not for two threads at once."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.analyses = Analyses(root)
        self._folder: Folder | None = None
        self._series: dict[str, tuple[str, Series]] = {}
        self.studies = Studies(root)
        self._saves: list[tuple[bytes | None, bytes]] = []

    @property
    def folder(self) -> Folder:
        """As last seen. A drag does not wait for the disk, since saving checks that nothing has changed."""
        return self._folder or self.look()

    def look(self) -> Folder:
        self._folder = Folder.read(self.root)
        return self._folder

    def analyse(self, series: str, changes: Sequence[Change] = ()) -> Analysis:
        return self.analyses.analyse(self.folder.task(series, changes))

    def series(self, name: str) -> Series:
        task = self.folder.task(name)
        if name not in self._series or self._series[name][0] != repr(task):
            self._series[name] = repr(task), self.analyses.series(task)
        return self._series[name][1]

    def results(self, folder: Folder | None = None) -> Campaign:
        """What a run would report. A `folder` may have a draft of the mixes, comparisons or plots."""
        series = tuple(self.series(name) for name in self.folder.names)
        return self.studies.results(
            folder or self.folder, series, lambda name: records_of(self.analyse(name).tested.values())
        )

    def expect(self, series: str, version: str) -> None:
        """Raise ChangedError unless the folder is still as it was when a form was drawn."""
        folder = self.look()
        if version not in (folder.version(series), folder.version_of_settings):
            raise ChangedError

    def save(self, changes: Sequence[Change], reason: str) -> None:
        if not any(changes):
            raise InputError(Text("Nothing has been changed."))
        if not (reason := " ".join(reason.split())) and any(change.needs_reason for change in changes):
            raise InputError(Text("Give a reason. The report will print it."))
        self.write(self.draft_with(changes, reason))

    def draft_with(self, changes: Sequence[Change], reason: str) -> DecisionsFile:
        """Return what decisions.yaml would hold after the changes, with the checksums of their files."""
        draft = self.folder.saved
        for change in filter(None, changes):
            draft = applied(draft, change, reason)
            if change.series in self.folder.names:
                draft = with_checksums(draft, change, self.folder, self.series(change.series))
        return draft

    def write(self, draft: DecisionsFile) -> None:
        if isinstance(draft, dict):
            draft = decisions_in(draft)
        self.folder.config_with(draft)
        if draft == self.folder.saved:
            raise InputError(Text("Nothing has been changed."))
        before = self.folder.bytes_read[DECISIONS]
        after = store.written(draft, before)
        store.replace_file(self.root, before, after)
        self._saves.append((before, after))
        self.look()

    @property
    def can_undo(self) -> bool:
        return bool(self._saves) and self._saves[-1][1] == self.folder.bytes_read[DECISIONS]

    def undo(self) -> None:
        if not self.can_undo:
            raise ChangedError
        before, after = self._saves[-1]
        store.replace_file(self.root, after, before)
        self._saves.pop()
        self.look()
