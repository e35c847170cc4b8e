"""Makes a mix or a comparison from its series. An error becomes a problem, and stops only that study."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from shiguchi.analysis.cache import or_cause
from shiguchi.analysis.comparison import compare
from shiguchi.analysis.mix import mix
from shiguchi.analysis.series.sources import readable_records
from shiguchi.analysis.tasks import StudyTask
from shiguchi.config.loading import validated
from shiguchi.config.mixes import MixSettings
from shiguchi.config.series import SeriesSettings
from shiguchi.records.reader import Record
from shiguchi.results.questions import Problem
from shiguchi.results.series import Series
from shiguchi.results.studies import Study
from shiguchi.text import Text, placed


def study(task: StudyTask, series: Mapping[str, Series], root: Path) -> Study:
    """The keys of `series` are the names used in the study's settings."""
    made = or_cause(lambda: _made(task, series, root))
    if isinstance(made, Text):
        problem = Problem(task.file, placed(f"{task.key} → {task.name}", made), entry=(task.key, task.name))
        return Study(task.name, problems=(problem,), flags=("incomplete",))
    return made


def _made(task: StudyTask, series: Mapping[str, Series], root: Path) -> Study:
    if isinstance(task.settings, MixSettings):
        return mix(task.name, task.settings, series)
    return compare(task.name, task.settings, series, partial(_channels, task, root))


def _channels(task: StudyTask, root: Path, name: str, keys: object) -> dict[str, Record]:
    """Reads a series' files again, with some of its keys replaced."""
    source = task.series[task.settings.series_names.index(name)]
    given = validated(SeriesSettings, keys)
    settings = source.settings.model_copy(update={k: getattr(given, k) for k in given.model_fields_set})
    return readable_records(replace(source, settings=settings), root)
