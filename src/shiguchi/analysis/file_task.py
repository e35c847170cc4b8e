"""The settings for reading one file."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.names import normalize_name
from shiguchi.config.reading import ReadSpec
from shiguchi.config.specimens import CORRECTIONS, PLAIN, SpecimenSettings
from shiguchi.curves.corrections import Readings, corrected, rows_to_keep
from shiguchi.files.raw_file import RawFile
from shiguchi.records.assembly import specimen_name
from shiguchi.records.reader import Record, Unreadable, read_records
from shiguchi.text import InputError


@dataclass(frozen=True)
class FileTask:
    """A file's records depend only on this."""

    series: str
    file: RawFile
    checksum: str
    spec: ReadSpec
    specimens: Mapping[str, SpecimenSettings]
    """It holds only the keys that are corrections."""
    parts: tuple[str, ...]
    """The specimens within the file that the settings name."""

    @classmethod
    def of(cls, task: SeriesTask, file: RawFile) -> Self:
        """Pick out the settings of a series that concern the reading of this file."""
        settings, stem = task.settings, normalize_name(file.specimen)
        named = {*settings.exclude, *settings.specimens}
        parts = tuple(sorted(name for name in named if name.startswith(f"{stem}-")))
        specimens = {}
        for name in (stem, *parts):
            corrections = _corrections(settings.specimens.get(name, PLAIN))
            if corrections:
                specimens[name] = PLAIN.model_copy(update=corrections)
        checksum = task.checksums.get(file.label, "")
        return cls(task.name, file, checksum, settings.for_reading(), specimens, parts)

    @cached_property
    def key(self) -> str:
        """The name of its records in a cache."""
        return repr(self)

    def records(self, root: Path) -> list[Record | Unreadable]:
        """Read the file's records, with the engineer's corrections."""
        found = read_records(
            root / self.file.path,
            self.spec,
            self.series or None,
            keep=lambda part, rows: rows_to_keep(self._corrections_of(part), rows),
            stem=self.file.specimen,
            own={name: (one.load, one.displacement) for name, one in self.specimens.items()},
            named=self.parts,
        )
        return [self._corrected(each) if isinstance(each, Record) else each for each in found]

    def _corrections_of(self, part: str) -> dict[str, Any]:
        return _corrections(
            self.specimens.get(normalize_name(specimen_name(self.file.specimen, part)), PLAIN)
        )

    def _corrected(self, record: Record) -> Record | Unreadable:
        """Remove jumps and lag. The rows and channels were already chosen when the file was read."""
        corrections = self._corrections_of(record.part)
        keys = {key: value for key, value in corrections.items() if key in ("jump_rows", "lag_rows")}
        if not keys:
            return record
        # Removing the lag changes the first reading, so the gauge is zeroed again.
        if self.spec.displacement.under(corrections.get("displacement")).zero:
            keys["displacement"] = {"zero": True}
        try:
            new = corrected(Readings(record.displacement, record.load, record.rows, record.gauges), keys)
        except InputError as error:
            return Unreadable(record.part, error.text)
        return replace(
            record,
            displacement=new.displacement,
            load=new.load,
            rows=new.rows,
            gauges=tuple(new.gauges),
            lag_rows=new.lag_rows,
        )


def _corrections(settings: SpecimenSettings) -> dict[str, Any]:
    """Return the corrections that a specimen has, by key."""
    return {key: getattr(settings, key) for key in CORRECTIONS if getattr(settings, key)}
