"""The campaign's folder at one moment: its config, its decisions and its files."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from shiguchi.analysis.decisions import DRAFT_REASON
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.campaign.plan import Plan
from shiguchi.config.answers import plain
from shiguchi.config.decisions import Decided, DecisionsFile, decisions_in, given_keys, with_decisions
from shiguchi.config.keys import Config
from shiguchi.config.layers import settings_of
from shiguchi.config.loading import load_config
from shiguchi.config.merging import BETWEEN_REASONS
from shiguchi.config.patches import patch_from
from shiguchi.config.series import SeriesSettings
from shiguchi.config.sources import load_settings
from shiguchi.decision import CONFIG, DECISIONS
from shiguchi.review.changes import Change, applied, with_stored_names
from shiguchi.review.store import ChangedError, contents


@dataclass(frozen=True)
class Folder:
    """What the page has read. A draft is a `DecisionsFile` that is not saved yet."""

    root: Path
    config: Config
    """As config.yaml alone has it."""
    saved: DecisionsFile
    bytes_read: Mapping[str, bytes | None]
    """Of config.yaml and decisions.yaml. None stands for no file."""
    plan: Plan
    checksums: Mapping[str, str]

    @classmethod
    def read(cls, root: Path) -> Self:
        """Read the folder as a run would. Raises InputError for a mistake in either YAML file."""
        # The bytes are read first, so that any later edit makes a save fail.
        data = {name: contents(root / name) for name in (CONFIG, DECISIONS)}
        plan = Plan(root, *load_settings(root))
        assert isinstance(plan.config, Decided)
        return cls(root, load_config(root), plan.config.decisions, data, plan, plan.checksums)

    @property
    def names(self) -> list[str]:
        """The names of the series."""
        return list(self.plan.found.series)

    @property
    def reasons(self) -> list[str]:
        """The reasons that were given so far, to be offered again."""
        parts = [part for one in self.saved.decisions for part in one.reason.split(BETWEEN_REASONS)]
        return list(dict.fromkeys(part for part in parts if part))

    def version(self, series: str = "") -> str:
        """Return a digest of the config, the decisions and the series' files, or else of all files."""
        files = self.plan.found.series.get(series)
        checksums = [self.checksums[file.label] for file in files] if files else self.checksums
        return hashlib.sha256(repr((self.bytes_read, checksums)).encode()).hexdigest()

    @property
    def version_of_settings(self) -> str:
        """A digest of the config and the decisions alone, for a form that does not depend on raw/."""
        return hashlib.sha256(repr(self.bytes_read).encode()).hexdigest()

    def task(self, series: str, changes: Sequence[Change] = ()) -> SeriesTask:
        """Return the task that a run would have if the changes were saved."""
        if series not in self.plan.found.series:
            raise ChangedError
        if not changes:
            return self.plan.series[series].task
        draft = self.saved
        for change in changes:
            draft = self.applied(draft, change, DRAFT_REASON)
        return self.plan.series_task(series, self.config_with(draft))

    def applied(self, draft: DecisionsFile, change: Change, reason: str) -> DecisionsFile:
        """Return the draft after one change."""
        if change.series in self.plan.series:
            change = with_stored_names(change, draft, self.task(change.series))
        return applied(draft, change, reason)

    def config_with(self, draft: DecisionsFile) -> Config:
        """Check a draft as a run would check the file, and lay it over the config. Raises InputError."""
        return with_decisions(self.config, decisions_in(draft.as_yaml()))

    def with_draft(self, draft: DecisionsFile) -> Self:
        """Return the folder as it would be if the draft were saved."""
        return replace(self, saved=draft, plan=Plan(self.root, self.config_with(draft)))

    def draft_for(self, wanted: Mapping[str, Any]) -> DecisionsFile:
        """Return the draft that gives these values to keys at the top of the config. None is a blank."""
        patch = dict(self.saved.patch)
        given = plain(given_keys(self.config, *wanted))
        for key, value in plain(wanted).items():
            if value == given.get(key):
                patch[key] = None
            elif value:
                patch[key] = patch_from(given.get(key), value)
            elif key in given:  # cleared on the page, so an empty text or mapping cancels the config's
                empty = type(given[key])()
                patch[key] = patch_from(given[key], empty)
            else:
                patch[key] = None
        language = patch.pop("language", self.saved.language)
        patch = {key: value for key, value in patch.items() if value not in (None, {})}
        return replace(self.saved, language=language, patch=patch)

    def beneath(self, series: str) -> SeriesSettings:
        """Return the settings that the page's own entry for the series is laid over."""
        others = self.saved.with_series(series, ())
        return settings_of(series, with_decisions(self.config, others), self.plan.stems)
