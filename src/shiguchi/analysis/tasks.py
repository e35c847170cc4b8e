"""The input of each job. A task's `repr` is part of its job's digest, so it must show every setting."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from shiguchi.config.appearance import Appearance
from shiguchi.config.comparisons import ComparisonSettings
from shiguchi.config.entries import read_settings
from shiguchi.config.layers import resolved
from shiguchi.config.mixes import MixSettings
from shiguchi.config.names import normalize_name
from shiguchi.config.series import SeriesSettings
from shiguchi.decision import CONFIG, EXCLUDE, REMARK, Decision
from shiguchi.files.raw_file import RawFile
from shiguchi.results.questions import Problem
from shiguchi.text import Text


def checksum(path: Path) -> str:
    """Return the file's SHA-256. It is blank if the file cannot be opened; the reader will report why."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


@dataclass(frozen=True)
class SeriesDecisions:
    """The decisions on one series."""

    given: tuple[Decision, ...]
    """The decisions as the files have them, in the order in which they apply."""
    in_force: tuple[Decision, ...]
    """One for each place, without those on files that have changed. The settings are built from these."""

    def __repr__(self) -> str:
        """A key that the settings leave out of a job's digest is left out here too."""
        hidden = {key for key, field in SeriesSettings.model_fields.items() if not field.repr}
        return repr([decision for decision in self.given if decision.key not in hidden])


@dataclass(frozen=True)
class SeriesTask:
    """The input of the job that fits and rates one series."""

    name: str
    """Empty for `shiguchi fit`, which has no series."""
    files: tuple[RawFile, ...]
    settings: SeriesSettings
    folder: str = ""
    checksums: Mapping[str, str] = field(default_factory=dict)
    decisions: SeriesDecisions | None = None
    """What `settings` were built from. None if they were given directly, as for `shiguchi fit`."""
    renumbered: Mapping[str, str] = field(default_factory=dict)
    """The new name of each block whose number has changed. See `block_numbers`."""

    @property
    def given(self) -> tuple[Decision, ...]:
        """The decisions as the files have them."""
        if self.decisions:
            return self.decisions.given
        return tuple(replace(one, source=CONFIG) for one in read_settings(self.settings))

    @cached_property
    def _by_specimen(self) -> dict[str, list[Decision]]:
        in_force = self.decisions.in_force if self.decisions else resolved(self.given)
        found: dict[str, list[Decision]] = {}
        for decision in sorted(in_force, key=_order_in_a_report):
            found.setdefault(decision.specimen, []).append(decision)
        return found

    def decisions_on(self, specimen: str) -> list[Decision]:
        """Return the decisions in force on a specimen, or on the whole series for a blank name."""
        return self._by_specimen.get(normalize_name(specimen), [])

    def file_with(self, key: str, specimen: str = "") -> str:
        """Return the file to name for a mistake in a key. A blank key stands for any override."""
        for decision in reversed(self.decisions_on(specimen)):
            is_named = decision.key == key if key else decision.key != EXCLUDE
            if is_named and decision.source != CONFIG:
                return decision.source
        return CONFIG

    @property
    def synthetic(self) -> bool:
        """Whether the config, or the path of a file, says that the records are made up."""
        return self.settings.synthetic or any("synthetic" in file.path.casefold() for file in self.files)


def _order_in_a_report(decision: Decision) -> tuple[bool, str, str, str]:
    """Sort by key, with the decisions on named sides together, and a remark last."""
    return decision.key == REMARK, "sides" if decision.side else decision.key, decision.side, decision.key


@dataclass(frozen=True)
class StudyTask:
    """The input of the job that calculates one mix or comparison."""

    name: str
    settings: MixSettings | ComparisonSettings
    series: tuple[SeriesTask, ...] = ()
    """They are in the order of `settings.series_names`."""
    file: str = CONFIG
    """The file that has its entry."""

    @property
    def key(self) -> str:
        """The key of the config that holds its entry."""
        return "mixes" if isinstance(self.settings, MixSettings) else "comparisons"


@dataclass(frozen=True)
class FiguresTask:
    """The input of the job that draws another job's charts."""

    rule: str
    """The rule that made the charts."""
    subject: str
    folder: str
    appearance: Appearance


@dataclass(frozen=True)
class ReportTask:
    """The input of the jobs that write the tables, the workbook and the reports."""

    appearance: Appearance
    problems: tuple[Problem, ...]
    notes: tuple[Text, ...]
    checksums: Mapping[str, str]
    plots: tuple[str, ...] = ()
    """The names under `plots:`, also of those that cannot be drawn."""
