"""The mixes, comparisons and plots, by the run's own code. Each is kept until its inputs change."""

from dataclasses import replace
from pathlib import Path

from shiguchi.analysis.plots import Records
from shiguchi.analysis.studies import study
from shiguchi.campaign.collecting import assemble
from shiguchi.campaign.plots import PaperTask
from shiguchi.config.names import normal
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Problem
from shiguchi.results.series import Series
from shiguchi.results.studies import Study
from shiguchi.review.folder import Folder

Drawn = tuple[dict[str, bytes], tuple[Problem, ...]]
"""A plot's files by ending, or why it has none."""
_PREVIEW_DPI = 300


class Studies:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._studies: dict[str, Study] = {}
        self._plots: dict[str, Drawn] = {}
        self.pictures: dict[str, bytes] = {}
        """A PNG of each plot in the latest results."""

    def results(self, folder: Folder, series: tuple[Series, ...], records: Records) -> Campaign:
        by_name, kept = {normal(one.name): one for one in series}, self._studies
        made_from = {
            ("fit", one.name): repr(folder.task(one.name)) for one in series if folder.plan.config.plots
        }
        found: dict[str, list[Study]] = {"mixes": [], "comparisons": []}
        self._studies = {}
        for planned in folder.plan.studies:
            sources = {given: by_name[normal(given)] for given in planned.settings.series_names}
            task = replace(planned, series=tuple(folder.task(one.name) for one in sources.values()))
            made_from["mix" if task.key == "mixes" else "compare", task.name] = key = repr(task)
            self._studies[key] = kept.get(key) or study(task, sources, self._root)
            found[task.key].append(self._studies[key])
        mixes, comparisons = map(tuple, found.values())
        problems = self._draw(folder, made_from, Campaign(series, mixes, comparisons, (), (), {}), records)
        return assemble(self._root, folder.plan.report_task, series, mixes, comparisons, problems)

    def _draw(
        self, folder: Folder, made_from: dict[tuple[str, str], str], results: Campaign, records: Records
    ) -> list[Problem]:
        kept, self._plots, self.pictures = self._plots, {}, {}
        for job in (job for job in folder.plan.jobs.values() if job.rule == "paper"):
            key = repr((job.task, [made_from[need.rule, need.subject] for need in job.needs]))
            files, _ = self._plots[key] = kept.get(key) or _drawn(job.task, results, records)
            self.pictures |= {job.subject: files["png"]} if files else {}
        return [problem for _, problems in self._plots.values() for problem in problems]


def _drawn(task: PaperTask, results: Campaign, records: Records) -> Drawn:
    from shiguchi.campaign.figures import plot_or_problem  # late, as Matplotlib takes long to load

    dpi = task.plot.dpi if "png" in task.plot.formats else _PREVIEW_DPI
    plot = task.plot.model_copy(update={"formats": ("png",), "dpi": dpi})
    return plot_or_problem(replace(task, plot=plot), results, records)
