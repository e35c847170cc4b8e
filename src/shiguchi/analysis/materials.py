"""The jobs that calibrate OpenSees materials.

A fit takes seconds. To avoid refitting, its task has only the settings for reading, and none for rating.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from shiguchi.analysis.cache import Cache, or_cause
from shiguchi.analysis.file_task import FileTask
from shiguchi.analysis.series.summary import rated
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.checks.history import examine
from shiguchi.config.names import normalize_name
from shiguchi.config.reading import ReadSpec
from shiguchi.config.series import SeriesSettings
from shiguchi.config.specimens import PLAIN, SpecimenSettings
from shiguchi.curves.corrections import Readings
from shiguchi.files.raw_file import RawFile
from shiguchi.opensees.fits import Calibration, MaterialFit
from shiguchi.opensees.history import History, history_of, is_cyclic
from shiguchi.records.assembly import specimen_name
from shiguchi.records.reader import Record
from shiguchi.results.questions import Problem
from shiguchi.text import Text


@dataclass(frozen=True)
class SpecimensTask:
    """The task of fitting one material to each specimen of a file."""

    material: str
    version: str
    """The version of OpenSees."""
    file: FileTask
    excluded: bool

    @classmethod
    def of(cls, material: str, version: str, task: SeriesTask, file: RawFile) -> Self:
        """Make the task for one file of a series."""
        names = (file.specimen, Path(file.label).name)
        excluded = any(normalize_name(name) in task.settings.exclude for name in names)
        return cls(material, version, FileTask.of(task, file), excluded)


@dataclass(frozen=True)
class WholeSeriesTask:
    """The task of fitting one material to all counted specimens together."""

    material: str
    series: SeriesTask
    """It has only the keys that decide which specimens are counted."""

    @classmethod
    def of(cls, material: str, task: SeriesTask) -> Self:
        """Make the task from that of the series. Reasons are left out, so that a new one refits nothing."""
        settings = task.settings
        specimens: dict[str, SpecimenSettings] = {}
        for file in task.files:
            specimens.update(FileTask.of(task, file).specimens)
        for name, own in settings.specimens.items():
            if own.pilot:
                specimens[name] = specimens.get(name, PLAIN).model_copy(update={"pilot": True})
        keys = {key: getattr(settings, key) for key in (*ReadSpec.model_fields, "kind")}
        exclude = dict.fromkeys(sorted(settings.exclude), "")
        counting = SeriesSettings.model_construct(**keys, exclude=exclude, specimens=specimens)
        return cls(material, SeriesTask(task.name, task.files, counting, checksums=task.checksums))


def cyclic_history(record: Record) -> History | None:
    """Return the part of a record that a material is fitted to. None for a monotonic record."""
    strokes = examine(Readings(record.displacement, record.load)).strokes
    return history_of(strokes) if is_cyclic(strokes) else None


def _histories(task: FileTask, root: Path) -> dict[str, History | None]:
    records = [record for record in task.records(root) if isinstance(record, Record)]
    return {specimen_name(task.file.specimen, record.part): cyclic_history(record) for record in records}


def calibrate_specimens(task: SpecimensTask, root: Path) -> Calibration:
    """Fit the material to each cyclic specimen of the file."""
    if task.excluded:
        return Calibration()
    histories = or_cause(lambda: _histories(task.file, root))
    if isinstance(histories, Text):  # usually the series reports this too, and does not count the file
        return Calibration(problems=(Problem(task.file.file.label, histories),))
    fits = []
    monotonic = []
    for name, history in histories.items():
        if history is None:
            monotonic.append(name)
        else:
            fits.append(_fit(task.material, name, {name: history}))
    return Calibration(tuple(fits), tuple(monotonic))


def calibrate_series(task: WholeSeriesTask, root: Path, before: Sequence[Calibration]) -> Calibration:
    """Fit the material to the counted specimens together. `before` holds the fits of the single files."""
    series, _ = rated(task.series, Cache(root))
    counted = {specimen.name for specimen in series.rated}
    fits: list[MaterialFit] = []
    for calibration in before:
        fits += [fit for fit in calibration.fits if fit.specimen in counted]
    if len(fits) < 2:  # the fit of a single specimen is that of the series too
        return Calibration(tuple(replace(fit, specimen="") for fit in fits))
    histories: dict[str, History] = {}
    for fit in fits:
        histories.update(fit.histories)
    return Calibration((_fit(task.material, "", histories),))


def _fit(material: str, specimen: str, histories: Mapping[str, History]) -> MaterialFit:
    from shiguchi.opensees.calibration import calibrate  # slow (SciPy), and not needed for planning

    found = or_cause(lambda: calibrate(material, specimen, histories))
    if isinstance(found, Text):
        return MaterialFit(material, specimen, histories, failure=found)
    return found
