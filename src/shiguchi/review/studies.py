"""The mixes, comparisons and plots, by the run's own code. Each is kept until its inputs change."""

from dataclasses import replace
from pathlib import Path

from shiguchi.analysis.plots import Records
from shiguchi.analysis.studies import study
from shiguchi.campaign.collecting import assemble
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.plots import PlotTask
from shiguchi.config.names import normalize_name
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Problem
from shiguchi.results.series import Series
from shiguchi.results.studies import Study
from shiguchi.review.folder import Folder

DrawnPlot = tuple[dict[str, bytes], tuple[Problem, ...]]
"""A plot's files by ending, and why it has none."""
_PREVIEW_DPI = 300


class Studies:
    """Keeps the latest studies and plots under the digests of the run's jobs."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._studies: dict[str, Study] = {}
        self._plots: dict[str, DrawnPlot] = {}
        self.pictures: dict[str, bytes] = {}
        """A PNG of each plot in the latest results, by name."""

    def results(self, folder: Folder, series: tuple[Series, ...], records: Records) -> Campaign:
        """Add to the series all else that a run would report."""
        studies = self._make_studies(folder.plan, series)
        mixes, comparisons = tuple(studies["mix"]), tuple(studies["compare"])
        problems = self._draw_plots(folder.plan, Campaign(series, mixes, comparisons, (), (), {}), records)
        return assemble(self._root, folder.plan.report_task, series, mixes, comparisons, problems)

    def _make_studies(self, plan: Plan, all_series: tuple[Series, ...]) -> dict[str, list[Study]]:
        """Return the studies by their rule."""
        series_by_name = {normalize_name(series.name): series for series in all_series}
        studies: dict[str, list[Study]] = {"mix": [], "compare": []}
        latest = {}
        for job in plan.jobs.values():
            if job.rule not in studies:
                continue
            if job.digest in self._studies:
                latest[job.digest] = self._studies[job.digest]
            else:
                sources = {
                    name: series_by_name[normalize_name(name)] for name in job.task.settings.series_names
                }
                latest[job.digest] = study(job.task, sources, self._root)
            studies[job.rule].append(latest[job.digest])
        self._studies = latest
        return studies

    def _draw_plots(self, plan: Plan, results: Campaign, records: Records) -> list[Problem]:
        """Renew `pictures`, and return the problems of the plots that cannot be drawn."""
        latest = {}
        problems: list[Problem] = []
        self.pictures = {}
        for job in plan.jobs.values():
            if job.rule != "paper":
                continue
            if job.digest in self._plots:
                latest[job.digest] = self._plots[job.digest]
            else:
                latest[job.digest] = _draw_as_png(job.task, results, records)
            files, own_problems = latest[job.digest]
            if files:
                self.pictures[job.subject] = files["png"]
            problems += own_problems
        self._plots = latest
        return problems


def _draw_as_png(task: PlotTask, results: Campaign, records: Records) -> DrawnPlot:
    from shiguchi.campaign.figures import plot_or_problem  # late, as Matplotlib takes long to load

    dpi = task.plot.dpi if "png" in task.plot.formats else _PREVIEW_DPI
    plot = task.plot.model_copy(update={"formats": ("png",), "dpi": dpi})
    return plot_or_problem(replace(task, plot=plot), results, records)
