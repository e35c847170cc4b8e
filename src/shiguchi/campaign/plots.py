"""The jobs that draw the figures for a paper."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from shiguchi.analysis.plots.specimens import series_named
from shiguchi.analysis.plots.studies import study_named
from shiguchi.campaign.jobs import Job
from shiguchi.config.appearance import Appearance
from shiguchi.config.decisions import file_with
from shiguchi.config.keys import Config
from shiguchi.config.loading import validated
from shiguchi.config.names import matching, normalize_name
from shiguchi.config.plots import PlotSettings
from shiguchi.config.sources import naming
from shiguchi.reporting.names import file_names, short_names
from shiguchi.results.questions import Problem
from shiguchi.text import InputError, Text

_ENDINGS = ("csv", "svg", "pdf", "png")


@dataclass(frozen=True)
class PlotTask:
    """One entry of `plots:`, with all that drawing it depends on."""

    name: str
    file: str
    """The config file that has it."""
    stem: str
    """Its files in `results/`, without their endings."""
    plot: PlotSettings
    appearance: Appearance

    @property
    def makes(self) -> tuple[str, ...]:
        return tuple(f"{self.stem}.{ending}" for ending in _ENDINGS)


def plan_plots(
    root: Path, config: Config, before: Sequence[Job[object]], stems: Mapping[str, Sequence[str]]
) -> tuple[list[Job[PlotTask]], list[Problem], list[str]]:
    """Return the plots' jobs, the problems of the plots that cannot be drawn, and the skipped names."""
    jobs, problems, skipped = [], [], []
    files = file_names(config.plots)
    appearance = Appearance.model_construct(language=config.language, units=config.units)
    for name, short in short_names(config.plots).items():
        file = file_with(config, "plots", name)
        try:
            plot = validated(PlotSettings, config.plots[name], "plots", name)
            task = PlotTask(name, file, f"figures/plots/{files[name]}", plot, appearance)
            with naming(f"plots → {name}"):
                needs = _needs(task, config, before, stems)
        except InputError as error:
            problems.append(Problem(file, error.text, entry=("plots", name)))
            continue
        if needs:
            jobs.append(Job(root, "paper", name, short, _always(task), needs=needs, makes=task.makes))
        else:
            skipped.append(name)
    return jobs, problems, skipped


def _always(task: PlotTask) -> Callable[[object], PlotTask]:
    return lambda _: task


def _needs(
    task: PlotTask, config: Config, jobs: Sequence[Job[object]], stems: Mapping[str, Sequence[str]]
) -> tuple[Job[object], ...]:
    """Return the jobs whose results a plot draws, or none if the plot is skipped. Raises InputError."""
    plot = task.plot
    if any(f".{ending}" in task.name.lower() for ending in _ENDINGS):  # it would pass for another's file
        raise InputError(Text("Leave the file's ending out of the plot's name."))
    planned = {(job.rule, job.subject): job for job in jobs}
    studies = _studies_of(plot, config)
    has_a_study = any(study in planned for study in studies)
    if not has_a_study and _has_lost_its_series(plot, config, stems):
        return ()
    for rule, name in studies:
        if (rule, name) not in planned:
            raise InputError(Text('"{name}" could not be calculated. Fix its problem first.', name=name))
    _check_font(plot.font)
    series = list(series_named(plot.series, stems))
    for specimen in plot.specimens:
        series += _series_that_may_have(specimen, stems)
    needed = [("fit", name) for name in series] + studies
    return tuple(planned[key] for key in dict.fromkeys(needed))


def _studies_of(plot: PlotSettings, config: Config) -> list[tuple[str, str]]:
    """Return the rule and the name of each mix and comparison that a plot draws."""
    studies = []
    for name in plot.mixes:
        studies.append(("mix", study_named("mixes", name, config.mixes)[0]))
    for name in plot.comparisons:
        studies.append(("compare", study_named("comparisons", name, config.comparisons)[0]))
    return studies


def _has_lost_its_series(plot: PlotSettings, config: Config, stems: Mapping[str, Sequence[str]]) -> bool:
    """Tell whether all its series are in the config but not in `raw/`, as when the example is deleted."""
    if plot.specimens:
        return False
    return all(name in config.series and not matching(name, stems) for name in plot.series)


def _series_that_may_have(specimen: str, stems: Mapping[str, Sequence[str]]) -> list[str]:
    """A specimen's name starts with its series' or its file's, unless a table of results names it."""
    found = []
    for series, files in stems.items():
        starts = tuple(normalize_name(start) for start in (f"{series}/", *files))
        if normalize_name(specimen).startswith(starts):
            found.append(series)
    return found if found else list(stems)


def _check_font(font: str) -> None:
    """Check the font while planning, so that the plot is drawn as soon as the font has been installed."""
    if font not in ("sans", "serif"):
        from shiguchi.reporting.figures.fonts import face_of

        with naming("font"):
            face_of(font)
