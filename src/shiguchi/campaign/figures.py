"""Charts as the files of `results/figures/`, and as pictures for the report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from shiguchi.analysis.cache import cause_of
from shiguchi.analysis.plots import Records, plot_chart
from shiguchi.campaign.jobs import Work
from shiguchi.campaign.plots import PlotTask
from shiguchi.charts import Chart
from shiguchi.config.appearance import Appearance, FigureSettings
from shiguchi.config.plots import PlotSettings
from shiguchi.reporting.figures.drawing import Painter
from shiguchi.reporting.figures.paper import plot_files
from shiguchi.reporting.names import file_names
from shiguchi.reporting.page.pictures import Picture, Pictures
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Problem
from shiguchi.results.studies import Study
from shiguchi.text import Text, Words, placed


def draw(
    charts: Mapping[str, Sequence[Chart]], folder: str, appearance: Appearance
) -> tuple[dict[str, bytes], dict[tuple[str, str], list[Picture]]]:
    """Draw the charts of each subject. Return the files by path, and the pictures for the report.

    The report keeps the usual sizes. So a chart is drawn twice only if the config asks for another size.
    """
    charts = {subject: _with_content(some) for subject, some in charts.items()}
    stems = _file_stems(charts, folder)
    asked = appearance.figures
    usual = FigureSettings(formats=asked.formats, dpi=min(asked.dpi, FigureSettings().dpi))
    is_resized = usual.model_dump() != asked.model_dump()
    painter = Painter(appearance)
    report_painter = Painter(appearance.model_copy(update={"figures": usual}))
    section = folder.partition("/")[0]

    files: dict[str, bytes] = {}
    pictures: dict[tuple[str, str], list[Picture]] = {}
    for subject, some in charts.items():
        pictures[section, subject] = []
        for chart in some:
            stem = stems[chart.of_specimen, chart.name]
            for ending in dict.fromkeys(("png", *asked.formats)):
                files[f"{stem}.{ending}"] = painter.draw(chart, ending)
            png = report_painter.draw(chart, "png") if is_resized else files[f"{stem}.png"]
            pictures[section, subject].append(Picture(replace(chart, panels=()), png))
    return files, pictures


def _with_content(charts: Sequence[Chart]) -> list[Chart]:
    trimmed = [chart.without_empty_panels() for chart in charts]
    return [chart for chart in trimmed if chart.panels]


def _file_stems(charts: Mapping[str, Sequence[Chart]], folder: str) -> dict[tuple[bool, str], str]:
    """Return each chart's path without its ending, by whether it shows a specimen and by its name."""
    stems = {}
    for of_specimen, place in ((False, folder), (True, f"{folder}/specimens")):
        names = []
        for some in charts.values():
            names += [chart.name for chart in some if chart.of_specimen == of_specimen]
        for name, file in file_names(names).items():
            stems[of_specimen, name] = f"figures/{place}/{file}"
    return stems


def draw_plot(
    plot: PlotSettings, results: Campaign, records: Records, appearance: Appearance
) -> dict[str, bytes]:
    """Return the files of one plot by their endings, with `csv` among them. Raises InputError."""
    return plot_files(plot_chart(plot, results, records), plot, appearance)


def plot_or_problem(
    task: PlotTask, results: Campaign, records: Records
) -> tuple[dict[str, bytes], tuple[Problem, ...]]:
    """Return the files of one plot by their endings, or the problem that prevents them."""
    try:
        return draw_plot(task.plot, results, records, task.appearance), ()
    except Exception as error:
        text = placed(f"plots → {task.name}", cause_of(error))
        return {}, (Problem(task.file, text, entry=("plots", task.name)),)


def paper_files(work: Work[PlotTask]) -> tuple[dict[str, bytes], tuple[Problem, ...], Pictures]:
    """Do a plot's job. Return its files by path, its problems, and its picture for the report."""
    task = work.task
    series = work.values("fit", "result")
    records = {}
    if "records" in task.plot.show:
        records = dict(zip([one.name for one in series], work.values("fit", "records"), strict=True))
    results = Campaign(series, _studies(work, "mix"), _studies(work, "compare"), (), (), {})
    files, problems = plot_or_problem(task, results, records.__getitem__)
    if problems:
        return {}, problems, {}
    picture = _picture_for_report(task, plot_chart(task.plot, results, records.__getitem__))
    paths = {f"{task.stem}.{ending}": data for ending, data in files.items()}
    return paths, (), {("plots", task.name): [picture]}


def _studies(work: Work[PlotTask], rule: str) -> tuple[Study, ...]:
    """A job stores a study's charts apart from the study. This puts them together again."""
    pairs = zip(work.values(rule, "result"), work.values(rule, "charts"), strict=True)
    return tuple(replace(study, charts=charts) for study, charts in pairs)


def _picture_for_report(task: PlotTask, chart: Chart) -> Picture:
    """Draw a plot at the size, and in the font and language, of the report's other figures."""
    png = Painter(task.appearance, monochrome=task.plot.monochrome).draw(chart, "png")
    return Picture(replace(chart, caption=_caption(task.plot, chart), panels=()), png)


def _caption(plot: PlotSettings, chart: Chart) -> Words:
    """The plot's own name is not used. It is often a number from the user's paper, such as "fig-3"."""
    if plot.caption:
        return plot.caption
    subjects = (*plot.series, *plot.specimens, *plot.mixes, *plot.comparisons)
    if chart.caption:  # a figure of a mix or comparison, named as `study/figure`
        return placed(subjects[0].rpartition("/")[0], chart.caption)
    names = [plot.labels.get(name) or name for name in subjects]
    return Text("Load–deformation curves: {names}", names=", ".join(names))
