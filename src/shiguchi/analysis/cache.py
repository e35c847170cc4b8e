"""Caches the slow steps from a file to its fits, for trying answers and for the review page.

The key of a result is the `repr` of its settings, so it cannot be out of date.
"""

import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from math import inf
from pathlib import Path
from typing import TypeVar

from shiguchi.analysis.file_task import FileTask
from shiguchi.analysis.specimen.evaluation import evaluate, history_of
from shiguchi.analysis.specimen.positions import as_meant
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.checks.record import History
from shiguchi.config.layers import normal, override_of
from shiguchi.files.raw_file import RawFile
from shiguchi.records.assembly import specimen_name
from shiguchi.records.reader import Record, Unreadable
from shiguchi.records.tables import Table, read_table
from shiguchi.results.specimens import SpecimenResult
from shiguchi.text import InputError, Text, unopenable

_MOST_ROWS = 8_000_000  # not counting the current file
_MOST_FITS = 2000
_NOT_FOR_A_FIT: dict[str, object] = {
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
    """By specimen. A `Text` says why a record cannot be used."""
    histories: dict[str, History] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return 10_000 + sum(len(each.rows) for each in self.records.values() if isinstance(each, Record))


class Cache:
    def __init__(self, root: Path, unusable: Mapping[str, Text] | None = None) -> None:
        """`unusable` has the files that must not be read, by path, each with the cause."""
        self.root = root
        self._unusable = unusable or {}
        self._files: dict[str, _File] = {}
        self._fits: dict[str, dict[str, SpecimenResult | Text]] = {}
        self._tables: dict[str, Table] = {}

    def tested(self, task: SeriesTask, file: RawFile) -> dict[str, SpecimenResult | Text]:
        """The file's specimens, by name. A decision on another file does not refit them."""
        reading = FileTask.of(task, file)
        own = {
            k: v for k, v in task.settings.specimens.items() if k in (normal(file.specimen), *reading.parts)
        }
        settings = task.settings.model_copy(update=_NOT_FOR_A_FIT | {"specimens": own})

        def fit(read: _File, name: str) -> SpecimenResult | Text:
            if isinstance(record := read.records[name], Text):
                return record
            record, keys = as_meant(record, name, settings), override_of(name, settings)
            spec = reading.spec.with_channels(keys.load, keys.displacement)
            history = kept(read.histories, repr((name, record.origin)), lambda: history_of(record, spec))
            return evaluate(record, history, name, file.label, settings)

        def fits() -> dict[str, SpecimenResult | Text]:
            read = self._file(reading)
            return {name: or_cause(partial(fit, read, name)) for name in read.records}

        return kept(self._fits, repr((reading, settings)), fits, _MOST_FITS)

    def record(self, task: SeriesTask, file: RawFile, specimen: str) -> Record:
        found = self._file(FileTask.of(task, file)).records[specimen]
        if isinstance(found, Text):
            raise InputError(found)
        return as_meant(found, specimen, task.settings)

    def table(self, task: SeriesTask, file: RawFile) -> Table:
        if file.path in self._unusable:
            raise InputError(self._unusable[file.path])
        key = repr((task.name, file, task.checksums.get(file.label), task.settings))
        return kept(
            self._tables, key, lambda: read_table(self.root / file.path, task.settings, task.name), _MOST_FITS
        )

    def _file(self, task: FileTask) -> _File:
        def read() -> _File:
            if task.file.path in self._unusable:
                return _File({task.file.specimen: self._unusable[task.file.path]})
            if isinstance(found := or_cause(lambda: task.records(self.root)), Text):
                return _File({task.file.specimen: found})
            named = {specimen_name(task.file.specimen, each.part): each for each in found}
            return _File({k: v.text if isinstance(v, Unreadable) else v for k, v in named.items()})

        found, rows = kept(self._files, repr(task), read), 0
        for key in list(reversed(self._files))[1:]:
            rows += self._files[key].rows
            if rows > _MOST_ROWS:
                del self._files[key]
        return found


def kept(store: dict[str, Value], key: str, make: Callable[[], Value], most: float = inf) -> Value:
    """The stored value, or a new one. When the store is full, the least recently used is dropped."""
    store[key] = store.pop(key) if key in store else make()
    if len(store) > most:
        del store[next(iter(store))]
    return store[key]


def or_cause(make: Callable[[], Value]) -> Value | Text:
    """The value, or why it could not be made. Lack of memory is no fault of the input, so it is raised."""
    try:
        return make()
    except MemoryError:
        raise
    except Exception as error:
        return cause_of(error)


def cause_of(error: Exception) -> Text:
    """The message for the user. A bug in shiguchi also prints its traceback to the job's log."""
    if isinstance(error, InputError):
        return error.text
    if isinstance(error, OSError):
        return unopenable(error)
    traceback.print_exception(error)
    return Text("shiguchi failed on it ({error}). Please report this, with the log.", error=repr(error))
