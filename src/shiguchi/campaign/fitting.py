"""Analyses a series while a logger may still be writing one of its files."""

from shiguchi.analysis.cache import Cache
from shiguchi.analysis.series.summary import analyse
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.campaign.jobs import Work, still_being_written
from shiguchi.results.series import Series
from shiguchi.results.specimens import SpecimenResult
from shiguchi.text import Text


def analyse_finished_files(work: Work[SeriesTask]) -> tuple[Series, list[SpecimenResult]]:
    """Analyse the series. A file that changes meanwhile becomes a problem, and the others are still used."""
    unusable: dict[str, Text] = {}
    while True:
        analysed = analyse(work.task, work.root, Cache(work.root, unusable))
        newly_changed = [file for file in work.changed_inputs() if file not in unusable]
        if not newly_changed:
            return analysed
        for file in newly_changed:
            unusable[file] = still_being_written(file).text
