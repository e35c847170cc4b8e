"""Rates a series again with an answer's decisions, by the code of a run.

A decision on a specimen fits only that specimen again. So the time that all answers take grows with
the number of questions, and not also with the number of specimens.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import PurePosixPath

from shiguchi.analysis.cache import Cache
from shiguchi.analysis.decided_files import keys_by_file
from shiguchi.analysis.decisions import answered
from shiguchi.analysis.series.assembly import unrated_series, with_design_values
from shiguchi.analysis.series.outcome import Change, Outcome
from shiguchi.analysis.series.rows import rows_of
from shiguchi.analysis.tasks import SeriesDecisions, SeriesTask
from shiguchi.config.names import normalize_name
from shiguchi.decision import CHECKSUM, Decision
from shiguchi.files.raw_file import RawFile
from shiguchi.judge.case import Case
from shiguchi.rating.sample import Sample
from shiguchi.results.series import Series
from shiguchi.results.sides import by_specimen


class Reruns:
    """Tries decisions on one series, and remembers each result."""

    def __init__(self, task: SeriesTask, cache: Cache, series: Series, cases: Mapping[str, Case]) -> None:
        self._task = task
        self._cache = cache
        self._series = series
        self.now = _outcome_of(series, cases)
        self._changes: dict[str, Change] = {}

    def change(self, decisions: Sequence[Decision]) -> Change:
        """Return what these decisions would do."""
        key = repr(decisions)
        if key not in self._changes:
            after = self._with_one_specimen_again(decisions)
            if after is None:
                after = self._with_all_files_again(decisions)
            self._changes[key] = Change(self.now, after)
        return self._changes[key]

    def series_after(self, decisions: Sequence[Decision]) -> Series:
        """Return the whole series after these decisions, with no questions."""
        series, _ = self._rate_again(decisions)
        return series

    def _rate_again(self, decisions: Sequence[Decision]) -> tuple[Series, Mapping[str, Case]]:
        task = answered(self._task, decisions)
        read = rows_of(task, self._cache)
        return with_design_values(unrated_series(task, read), task, read), read.cases

    def _with_all_files_again(self, decisions: Sequence[Decision]) -> Outcome:
        after = _outcome_of(*self._rate_again(decisions))
        names = dict.fromkeys((*self.now.rows, *after.rows))  # a specimen that is gone has no rows
        return replace(after, rows={name: after.rows.get(name, ()) for name in names})

    def _with_one_specimen_again(self, decisions: Sequence[Decision]) -> Outcome | None:
        """Return the outcome of decisions on one specimen, or None if they may change others too."""
        name = decisions[0].specimen
        if name not in self._files or any(decision.specimen != name for decision in decisions):
            return None
        file = self._files[name]
        read = rows_of(answered(self._task_of(file), decisions), self._cache.for_specimen(name))
        rows = by_specimen(read.rows)
        if read.found.problems or read.found.kind != self._series.kind or list(rows) != [name]:
            return None
        values = next((row.values for row in read.rows if row.rated), None)
        statistics = self.now.statistics  # a problem withholds them, whatever the answer
        if not self._series.problems:
            statistics = self._sample.values_with({name: values})
        return replace(self.now, rows=rows, cases=read.cases, statistics=statistics)

    @cached_property
    def _sample(self) -> Sample:
        assert self._series.rule
        return Sample({row.name: row.values for row in self._series.rated}, self._series.rule)

    @cached_property
    def _files(self) -> dict[str, RawFile]:
        """The file of each specimen. It is empty if a decision on one specimen may change another."""
        series = self._series
        flags = {flag for row in series.specimens for flag in row.flags}
        if series.form != "curves" or series.renumbered or flags & {"likely-copy", "duplicate"}:
            return {}
        by_label = {file.label: file for file in self._task.files}
        return {row.name: by_label[row.file] for row in series.specimens}

    def _task_of(self, file: RawFile) -> SeriesTask:
        """Return the task with one file alone, and without the decisions that are on other files."""
        given = self._given
        numbers = sorted((*self._numbers_by_file[None], *self._numbers_by_file[file]))
        decisions = SeriesDecisions(tuple(given[number] for number in numbers), ())
        return replace(self._task, files=(file,), decisions=decisions)

    @cached_property
    def _given(self) -> tuple[Decision, ...]:
        return self._task.given

    @cached_property
    def _numbers_by_file(self) -> dict[RawFile | None, list[int]]:
        """Where each file's decisions stand among all. None has those that are not on one known file."""
        file_named = {normalize_name(name): file for name, file in self._files.items()}
        for file in self._task.files:  # a file can also be excluded by its own name
            file_named.setdefault(normalize_name(PurePosixPath(file.label).name), file)
        keys = [decision.file for decision in self._given if decision.key == CHECKSUM]
        checked = defaultdict(list)
        for file, own_keys in keys_by_file(self._task.files, keys).items():
            for key in dict.fromkeys(own_keys):
                checked[key].append(file)

        numbers: dict[RawFile | None, list[int]] = defaultdict(list)
        for number, decision in enumerate(self._given):
            if decision.key != CHECKSUM:
                numbers[file_named.get(normalize_name(decision.specimen))].append(number)
                continue
            for file in checked[decision.file]:
                numbers[file].append(number)
        return numbers


def _outcome_of(series: Series, cases: Mapping[str, Case]) -> Outcome:
    statistics = {row.name: row.value for row in series.quantities}
    rows = by_specimen(series.specimens)
    return Outcome(rows, cases, statistics, series.criteria, frozenset(series.problems))
