"""The campaign as the page knows it. Every change is saved through here."""

from collections.abc import Sequence
from pathlib import Path

from shiguchi.analysis.plots import records_of
from shiguchi.campaign import history
from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.differences import Difference, differences
from shiguchi.decision import DECISIONS
from shiguchi.results.campaign import Campaign
from shiguchi.results.series import Series
from shiguchi.review import store
from shiguchi.review.analyses import Analyses, Analysis
from shiguchi.review.changes import Change
from shiguchi.review.checksums import with_checksums
from shiguchi.review.folder import Folder
from shiguchi.review.store import ChangedError
from shiguchi.review.studies import Studies
from shiguchi.text import InputError, Text


class Review:
    """A campaign under review. It is not for two threads at once."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.analyses = Analyses(root)
        self.studies = Studies(root)
        self._folder: Folder | None = None
        self._series: dict[str, tuple[str, Series]] = {}
        """Each series, with the `repr` of the task that it was calculated from."""

    @property
    def folder(self) -> Folder:
        """The folder as it was last read. A drag need not wait for the disk, since a save reads it again."""
        if self._folder is None:
            return self.reload()
        return self._folder

    def reload(self) -> Folder:
        """Read the folder again."""
        self._folder = Folder.read(self.root)
        return self._folder

    def analyse(self, series: str, changes: Sequence[Change] = ()) -> Analysis:
        """Rate a series as it would be after the changes."""
        return self.analyses.analyse(self.folder.task(series, changes))

    def series(self, name: str) -> Series:
        """Return a series with its questions. It is calculated again only if its task has changed."""
        task = self.folder.task(name)
        if name not in self._series or self._series[name][0] != repr(task):
            self._series[name] = repr(task), self.analyses.series(task)
        return self._series[name][1]

    def results(self, folder: Folder | None = None) -> Campaign:
        """Return what a run would report. A `folder` may have a draft of the mixes, comparisons or plots."""
        series = tuple(self.series(name) for name in self.folder.names)
        return self.studies.results(
            folder or self.folder, series, lambda name: records_of(self.analyse(name).tested.values())
        )

    def expect(self, series: str, version: str) -> None:
        """Raise ChangedError unless the folder is still as it was when a form was drawn."""
        folder = self.reload()
        if version not in (folder.version(series), folder.version_of_settings):
            raise ChangedError

    def save(self, changes: Sequence[Change], reason: str) -> None:
        """Save the changes in one step, with the checksums of their files."""
        if not any(changes):
            raise InputError(Text("Nothing has been changed."))
        reason = " ".join(reason.split())
        if not reason and any(change.needs_reason for change in changes):
            raise InputError(Text("Give a reason. The report will print it."))
        self.write(self.draft_with(self.folder.saved, changes, reason))

    def draft_with(self, draft: DecisionsFile, changes: Sequence[Change], reason: str) -> DecisionsFile:
        """Return the draft after the changes, with the checksums of their files."""
        for change in filter(None, changes):
            draft = self.folder.applied(draft, change, reason)
            if change.series in self.folder.names:
                draft = with_checksums(draft, change, self.folder, self.series(change.series))
        return draft

    def write(self, draft: DecisionsFile) -> None:
        """Make the draft the contents of decisions.yaml. A draft that a run would refuse is not written."""
        self.folder.config_with(draft)
        if draft == self.folder.saved:
            raise InputError(Text("Nothing has been changed."))
        before = self.folder.bytes_read[DECISIONS]
        store.replace_file(self.root, before, store.written(draft, before))
        self.reload()

    def last_save(self) -> list[Difference] | None:
        """Return what `undo` would take back. None if the file is not as a save on the page left it."""
        data = history.before_last_save(self.root, self.folder.bytes_read[DECISIONS])
        before = None if data is None else history.readable(data)
        if before is None:
            return None
        try:
            self.folder.config_with(before)
        except InputError:
            return None
        return differences(before, self.folder.saved)

    def undo(self) -> None:
        """Go back to the file as it was before the last save."""
        if self.last_save() is None:
            raise ChangedError
        now = self.folder.bytes_read[DECISIONS]
        before = history.before_last_save(self.root, now)
        store.replace_file(self.root, now, before or None, "undone")
        self.reload()
