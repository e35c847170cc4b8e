"""Caches the slow steps from a file to its fits, for trying answers and for the review page.

The key of a result is the `repr` of its settings, so it cannot be out of date.
"""

import traceback
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from math import inf
from pathlib import Path
from typing import TypeVar

from shiguchi.analysis.file_task import FileTask
from shiguchi.analysis.specimen.choices import method_for, overrides_in
from shiguchi.analysis.specimen.evaluation import history_of, specimen_result
from shiguchi.analysis.specimen.positions import as_meant
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.checks.history import History
from shiguchi.config.layers import override_of
from shiguchi.config.names import normalize_name
from shiguchi.config.series import SeriesSettings
from shiguchi.files.raw_file import RawFile
from shiguchi.judge.case import Case
from shiguchi.records.assembly import specimen_name
from shiguchi.records.reader import Record, Unreadable
from shiguchi.records.tables import Table, read_table
from shiguchi.results.specimens import SpecimenResult
from shiguchi.sides.examined import ExaminedRecord
from shiguchi.text import InputError, Text, unopenable

_MOST_ROWS = 8_000_000  # in memory, not counting the current file
_ROWS_OF_ANY_FILE = 10_000  # even a short file takes about as much memory as this many rows
_MOST_FITS = 2000
_NOT_FOR_A_FIT: dict[str, object] = {
    "accept": {},
    "exclude": {},
    "checksums": {},
    "seen": {},
    "reason": None,
    "reasons": {},
}
Value = TypeVar("Value")


@dataclass
class _File:
    """A file, read with one set of settings."""

    records: dict[str, Record | Text]
    """The record of each specimen. A `Text` says why a record cannot be used."""
    rows: int
    histories: dict[str, History] = field(default_factory=dict)


class _Files:
    """The files in memory. When it is full, those that were used longest ago are dropped."""

    def __init__(self) -> None:
        self._by_key: dict[str, _File] = {}
        self._rows = 0

    def get(self, key: str, read: Callable[[], _File]) -> _File:
        is_new = key not in self._by_key
        file = get_or_compute(self._by_key, key, read)
        if is_new:
            self._rows += file.rows
            while self._rows - file.rows > _MOST_ROWS:
                oldest = next(iter(self._by_key))
                self._rows -= self._by_key.pop(oldest).rows
        return file


@dataclass(frozen=True)
class _Fitted:
    """One specimen, as the judge and the report need it."""

    case: Case
    result: SpecimenResult


class Cache:
    """Reads and fits the files of a campaign, and keeps the results."""

    def __init__(self, root: Path, unusable: Mapping[str, Text] | None = None) -> None:
        """`unusable` has the files that must not be read, by path, each with the cause."""
        self.root = root
        self._unusable = unusable or {}
        self._only_specimen = ""
        self._files = _Files()
        self._examined: dict[str, ExaminedRecord] = {}
        self._fits: dict[str, dict[str, _Fitted | Text]] = {}
        self._tables: dict[str, Table] = {}

    def for_specimen(self, name: str) -> "Cache":
        """Return a view that fits only this specimen of a file. It shares all that was read."""
        view = copy(self)
        view._only_specimen = name
        return view

    def tested(self, task: SeriesTask, file: RawFile) -> dict[str, SpecimenResult | Text]:
        """Return the file's specimens by name. A `Text` says why one cannot be used."""
        fits = self._fitted(task, file)
        return {name: one if isinstance(one, Text) else one.result for name, one in fits.items()}

    def cases(self, task: SeriesTask, file: RawFile) -> dict[str, Case]:
        """Return the file's usable specimens by name, as the judge needs them."""
        fits = self._fitted(task, file)
        return {name: one.case for name, one in fits.items() if not isinstance(one, Text)}

    def record(self, task: SeriesTask, file: RawFile, specimen: str) -> Record:
        """Return a specimen's whole record, after its corrections. Raises InputError if it cannot be read."""
        return self._record(FileTask.of(task, file), specimen, task.settings)

    def table(self, task: SeriesTask, file: RawFile) -> Table:
        """Return a file that is a table of results. Raises InputError if it cannot be read."""
        if file.path in self._unusable:
            raise InputError(self._unusable[file.path])
        key = repr((task.name, file, task.checksums.get(file.label), task.settings))
        read = partial(read_table, self.root / file.path, task.settings, task.name)
        return get_or_compute(self._tables, key, read, _MOST_FITS)

    def _fitted(self, task: SeriesTask, file: RawFile) -> dict[str, _Fitted | Text]:
        """Fit a file's specimens. A decision on another file does not fit them again."""
        file_task = FileTask.of(task, file)
        specimens = task.settings.specimens
        own = {
            name: specimens[name]
            for name in (normalize_name(file.specimen), *file_task.parts)
            if name in specimens
        }
        settings = task.settings.model_copy(update=_NOT_FOR_A_FIT | {"specimens": own})
        if "absolute-position" in task.settings.accept:  # it decides which zero an override counts from
            settings = settings.model_copy(update={"accept": {"absolute-position": ""}})

        def fit_all() -> dict[str, _Fitted | Text]:
            names = [name for name in self._file(file_task).records if self._only_specimen in ("", name)]
            return {name: or_cause(partial(self._fit, file_task, name, settings)) for name in names}

        return get_or_compute(
            self._fits, repr((file_task.key, settings, self._only_specimen)), fit_all, _MOST_FITS
        )

    def _fit(self, task: FileTask, name: str, settings: SeriesSettings) -> _Fitted:
        record, keys = self._record(task, name, settings), override_of(name, settings)
        method = method_for(record.kind, settings)
        examine = partial(ExaminedRecord, partial(self._history, task, name, settings))
        examined = get_or_compute(self._examined, repr((task.key, name, record.origin)), examine, _MOST_FITS)
        case = Case.of(name, examined, method, overrides_in(keys), record.doubts)
        case.try_alternatives()
        return _Fitted(case, specimen_result(case, record, task.file.label, keys))

    def _history(self, task: FileTask, name: str, settings: SeriesSettings) -> History:
        record, keys = self._record(task, name, settings), override_of(name, settings)

        def examine() -> History:
            return history_of(record, task.spec.with_channels(keys.load, keys.displacement))

        return get_or_compute(self._file(task).histories, repr((name, record.origin)), examine)

    def _record(self, task: FileTask, name: str, settings: SeriesSettings) -> Record:
        found = self._file(task).records[name]
        if isinstance(found, Text):
            raise InputError(found)
        return as_meant(found, name, settings)

    def _file(self, task: FileTask) -> _File:
        return self._files.get(task.key, partial(self._read, task))

    def _read(self, task: FileTask) -> _File:
        found: list[Record | Unreadable] | Text
        if task.file.path in self._unusable:
            found = self._unusable[task.file.path]
        else:
            found = or_cause(partial(task.records, self.root))
        if isinstance(found, Text):
            return _File({task.file.specimen: found}, _ROWS_OF_ANY_FILE)
        records: dict[str, Record | Text] = {}
        rows = _ROWS_OF_ANY_FILE
        for record in found:
            name = specimen_name(task.file.specimen, record.part)
            if isinstance(record, Unreadable):
                records[name] = record.text
            else:
                records[name] = record
                rows += len(record.rows)
        return _File(records, rows)


def get_or_compute(store: dict[str, Value], key: str, make: Callable[[], Value], most: float = inf) -> Value:
    """Return the stored value, or make one. When the store is full, the least recently used is dropped."""
    store[key] = store.pop(key) if key in store else make()
    if len(store) > most:
        del store[next(iter(store))]
    return store[key]


def or_cause(make: Callable[[], Value]) -> Value | Text:
    """Return the value, or why there is none. Lack of memory is not the input's fault: it is raised."""
    try:
        return make()
    except MemoryError:
        raise
    except Exception as error:
        return cause_of(error)


def cause_of(error: Exception) -> Text:
    """Return the message for the user. A bug in shiguchi also prints its traceback to the job's log."""
    if isinstance(error, InputError):
        return error.text
    if isinstance(error, OSError):
        return unopenable(error)
    traceback.print_exception(error)
    return Text("shiguchi failed on it ({error}). Please report this, with the log.", error=repr(error))
