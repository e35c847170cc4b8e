"""One series, from its files to its design values and its questions."""

from dataclasses import dataclass, replace
from pathlib import Path

from shiguchi.analysis.cache import Cache
from shiguchi.analysis.series.assembly import unrated_series, with_design_values
from shiguchi.analysis.series.flagging import with_verdict_flags
from shiguchi.analysis.series.questions import with_questions
from shiguchi.analysis.series.reruns import Reruns
from shiguchi.analysis.series.rows import SeriesRows, rows_of
from shiguchi.analysis.series.tables import tables_of
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.judge.verdicts import judge
from shiguchi.judge.weighing import Verdict
from shiguchi.results.series import Series
from shiguchi.results.specimens import SpecimenResult


@dataclass(frozen=True)
class _Judged:
    series: Series
    records: list[SpecimenResult]
    read: SeriesRows
    verdicts: list[Verdict]


def analyse(task: SeriesTask, root: Path, cache: Cache | None = None) -> tuple[Series, list[SpecimenResult]]:
    """Return all results of a series, and of each of its records. The same `cache` makes a repeat faster."""
    cache = cache or Cache(root)
    judged = _judged(task, cache)
    reruns = Reruns(task, cache, judged.series, judged.read.cases)
    series = with_questions(judged.series, judged.records, judged.verdicts, task, cache, reruns)
    if series.rule:
        series = replace(series, tables=tables_of(series, judged.records, task.settings))
    return series, judged.records


def rated(task: SeriesTask, cache: Cache) -> tuple[Series, list[SpecimenResult]]:
    """Return the results up to the design values, with no questions and no further tables."""
    judged = _judged(task, cache)
    return judged.series, judged.records


def _judged(task: SeriesTask, cache: Cache) -> _Judged:
    read = rows_of(task, cache)
    unrated = unrated_series(task, read)

    def is_accepted(flag: str, specimen: str, side: str) -> bool:
        return bool(unrated.reason_for(flag, specimen, side))

    counted = {row.name for row in unrated.rated}
    verdicts = judge(list(read.cases.values()), counted, is_accepted)
    series, records = with_verdict_flags(unrated, read.records, verdicts)
    doubtful = [tested.name for tested in records if tested.doubtful]
    return _Judged(with_design_values(series, task, read, doubtful), records, read, verdicts)
