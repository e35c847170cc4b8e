"""The jobs that draw the figures for a paper."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from shiguchi.analysis.plots.specimens import series_named
from shiguchi.analysis.plots.studies import study_named
from shiguchi.campaign.jobs import Job
from shiguchi.config.appearance import Appearance
from shiguchi.config.decisions import file_with
from shiguchi.config.keys import Config
from shiguchi.config.layers import matching, normal
from shiguchi.config.loading import validated
from shiguchi.config.plots import PlotSettings
from shiguchi.config.sources import naming
from shiguchi.reporting.names import file_names, short_names
from shiguchi.results.questions import Problem
from shiguchi.text import InputError, Text

_ENDINGS = ("csv", "svg", "pdf", "png")


@dataclass(frozen=True)
class PaperTask:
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
) -> tuple[list[Job[PaperTask]], list[Problem], list[str]]:
    """A job for each plot that can have one, the problems of the others, and the names of those skipped."""
    jobs, problems, skipped = [], [], []
    files = file_names(config.plots)
    appearance = Appearance.model_construct(language=config.language, units=config.units)
    for name, short in short_names(config.plots).items():
        file = file_with(config, "plots", name)
        try:
            plot = validated(PlotSettings, config.plots[name], "plots", name)
            task = PaperTask(name, file, f"figures/plots/{files[name]}", plot, appearance)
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


def _always(task: PaperTask) -> Callable[[object], PaperTask]:
    return lambda _: task


def _needs(
    task: PaperTask, config: Config, jobs: Sequence[Job[object]], stems: Mapping[str, Sequence[str]]
) -> tuple[Job[object], ...]:
    """The jobs whose results it draws. Raises InputError.

    It has none if all that it names is in the config but not in `raw/`, as when the example is deleted.
    """
    plot, made = task.plot, {(job.rule, job.subject): job for job in jobs}
    if re.search(rf"\.({'|'.join(_ENDINGS)})", task.name, re.IGNORECASE):  # it would pass for another's file
        raise InputError(Text("Leave the file's ending out of the plot's name."))
    studies = [("mix", study_named("mixes", name, config.mixes)[0]) for name in plot.mixes]
    studies += [("compare", study_named("comparisons", n, config.comparisons)[0]) for n in plot.comparisons]
    configured = all(name in config.series for name in plot.series)
    present = any(matching(name, stems) for name in plot.series) or made.keys() & studies
    if configured and not (present or plot.specimens):
        return ()
    if absent := [name for rule, name in studies if (rule, name) not in made]:
        raise InputError(Text('"{name}" could not be calculated. Fix its problem first.', name=absent[0]))
    _check_font(plot.font)
    series = [
        *series_named(plot.series, stems),
        *(s for name in plot.specimens for s in _holders(name, stems)),
    ]
    return tuple(made[key] for key in dict.fromkeys([*(("fit", name) for name in series), *studies]))


def _holders(specimen: str, stems: Mapping[str, Sequence[str]]) -> list[str]:
    """The series that may have it. A specimen's name starts with its file's, unless a table names it."""
    name = normal(specimen)
    starts = {series: tuple(map(normal, (f"{series}/", *files))) for series, files in stems.items()}
    return [series for series in stems if name.startswith(starts[series])] or list(stems)


def _check_font(font: str) -> None:
    """While planning, so that the plot is drawn as soon as its font has been installed."""
    if font not in ("sans", "serif"):
        from shiguchi.reporting.figures.fonts import face_of

        with naming("font"):
            face_of(font)
