"""The jobs of a campaign, from its config and `raw/`. It needs no Snakemake, and writes nothing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from shiguchi.analysis.decisions import series_task
from shiguchi.analysis.tasks import FiguresTask, ReportTask, SeriesTask, StudyTask, checksum
from shiguchi.campaign.discovery import discover
from shiguchi.campaign.jobs import Job
from shiguchi.campaign.materials import ScriptsTask, material_jobs, missing_engine
from shiguchi.campaign.plots import plan_plots
from shiguchi.config.appearance import Appearance, ReportSettings
from shiguchi.config.comparisons import ComparisonSettings
from shiguchi.config.decisions import file_with, series_keys
from shiguchi.config.keys import Config
from shiguchi.config.layers import settings_of
from shiguchi.config.loading import validated
from shiguchi.config.mixes import MixSettings
from shiguchi.config.names import matching, normalize_name
from shiguchi.config.series import SeriesSettings
from shiguchi.opensees.engine import installed_version
from shiguchi.reporting.names import file_names, short_names
from shiguchi.results import register
from shiguchi.results.questions import Problem
from shiguchi.settings import unknown
from shiguchi.text import InputError, Text, placed

Task = TypeVar("Task")
Entry = TypeVar("Entry", MixSettings, ComparisonSettings)
ALL = "all"
"""The name of a rule's only job."""
_RULES_FOR_TABLES = ("fit", "mix", "compare", "paper", "opensees")
"""The tables and the workbook need these. `paper` is among them because the tables list its problems."""


class Plan:
    """All the jobs of one run. It describes the folder at one moment, so make a new one after a change."""

    def __init__(
        self, root: Path, config: Config, sources: Sequence[str] = (), notes: Sequence[Text] = ()
    ) -> None:
        """`sources` are the files that the config was read from, and `notes` are remarks on them."""
        self.root = root
        self.config = config
        self.sources = sources
        self.found = discover(root, config)
        self.problems = list(self.found.problems)
        self.notes = [*notes, *self.found.notes]
        self.stems = {name: [file.specimen for file in files] for name, files in self.found.series.items()}
        """The specimens' names, as their files give them, by series."""
        self.appearance = Appearance.model_construct(
            **{key: getattr(config, key) for key in Appearance.model_fields}
        )
        self.jobs: dict[tuple[str, str], Job[Any]] = {}
        """By rule and name. Each job comes after those that it needs."""
        self.series: dict[str, Job[SeriesTask]] = {}
        """The job of the rule `fit`, by series."""
        self.studies: list[StudyTask] = []

        self._folders = file_names(self.stems)
        for series, job_name in short_names(self.stems).items():
            self._add_series(series, job_name)
        self._add_studies("mix", "mixes", MixSettings, config.mixes)
        self._add_studies("compare", "comparisons", ComparisonSettings, config.comparisons)
        self._add_plots()
        self._note_what_is_unused()
        self.report_task = ReportTask(
            self.appearance, tuple(self.problems), tuple(self.notes), {}, plots=tuple(config.plots)
        )
        self._add_reports()

    @property
    def checksums(self) -> dict[str, str]:
        """The SHA-256 of every record in `raw/`, by its label."""
        found: dict[str, str] = {}
        for series in self.series:
            found |= self._checksums_of(series)
        return found

    def series_task(self, series: str, config: Config | None = None) -> SeriesTask:
        """Return the series' task. With another `config`, it is the task that a run would then have."""
        if config is None:
            config = self.config
        files = self.found.series[series]
        checksums = self._checksums_of(series)
        return series_task(series, files, checksums, config, self.stems, self._folders[series], self.root)

    def _checksums_of(self, series: str) -> dict[str, str]:
        by_path = self.series[series].checksums
        return {file.label: by_path[file.path] for file in self.found.series[series]}

    def _add(
        self, rule: str, subject: str, name: str, task: Callable[[Mapping[str, str]], Task], **parts: Any
    ) -> Job[Task]:
        job = Job(self.root, rule, subject, name, task, **parts)
        self.jobs[rule, name] = job
        return job

    def _add_all(self, jobs: Sequence[Job[Any]]) -> None:
        for job in jobs:
            self.jobs[job.rule, job.name] = job

    def _add_figures(self, source: Job[object], section: str, folder: str) -> None:
        """Add the job that draws the charts which `source` has made."""
        task = FiguresTask(source.rule, source.subject, f"{section}/{folder}", self.appearance.of_figures())
        name = f"{section}/{source.name}"
        makes = (f"figures/{task.folder}/",)
        self._add("plot", source.subject, name, lambda _: task, needs=(source,), makes=makes)

    def _add_series(self, series: str, job_name: str) -> None:
        settings = settings_of(series, self.config, self.stems)
        folder = self._folders[series]
        files = tuple(file.path for file in self.found.series[series])
        makes = (f"series/{job_name}.csv", f"envelopes/{folder}/")
        fit = self._add("fit", series, job_name, lambda _: self.series_task(series), files=files, makes=makes)
        self.series[series] = fit
        if settings.form == "curves":
            self._add_figures(fit, "series", folder)
        if series in self.found.photos:
            self._add_photos(fit, self.found.photos[series])
        if settings.opensees:
            self._add_materials(fit, settings)

    def _add_photos(self, fit: Job[SeriesTask], photos: tuple[str, ...]) -> None:
        assigned = {normalize_name(path): specimen for path, specimen in self.config.photos.items()}
        specimens = {path: assigned.get(normalize_name(path), "") for path in photos}
        self._add("photos", fit.subject, fit.name, lambda _: specimens, files=photos, needs=(fit,))

    def _add_materials(self, fit: Job[SeriesTask], settings: SeriesSettings) -> None:
        folder = self._folders[fit.subject]
        records = self.found.series[fit.subject] if settings.form == "curves" else ()
        try:
            jobs = material_jobs(fit, records, settings.opensees, ScriptsTask(folder, installed_version()))
        except InputError as error:
            self.problems.append(missing_engine(fit.subject, error.text))
            return
        self._add_all(jobs)
        self._add_figures(jobs[-1], "opensees", folder)

    def _add_studies(self, rule: str, key: str, model: type[Entry], entries: Mapping[str, object]) -> None:
        """Add the jobs of the mixes or the comparisons. `key` is where the config has them."""
        fits = {normalize_name(series): job for series, job in self.series.items()}
        folders = file_names(entries)
        skipped = []
        for study, job_name in short_names(entries).items():
            file = file_with(self.config, key, study)
            try:
                settings = validated(model, entries[study], key, study)
            except InputError as error:
                self.problems.append(Problem(file, error.text, entry=(key, study)))
                continue
            missing = [series for series in settings.series_names if normalize_name(series) not in fits]
            if not missing:
                needs = tuple(fits[normalize_name(series)] for series in settings.series_names)
                job = self._add_study(rule, job_name, StudyTask(study, settings, file=file), needs)
                self._add_figures(job, key, folders[study])
            elif len(missing) == len(settings.series_names):
                skipped.append(study)
            else:
                cause = Text("No such series: {cause}", cause=unknown(missing[0], fits))
                self.problems.append(Problem(file, placed(f"{key} → {study}", cause), entry=(key, study)))
        self._note_skipped(key, skipped)

    def _add_study(
        self, rule: str, job_name: str, task: StudyTask, needs: tuple[Job[SeriesTask], ...]
    ) -> Job[StudyTask]:
        def with_its_series(_: object) -> StudyTask:
            return replace(task, series=tuple(job.task for job in needs))

        files: tuple[str, ...] = ()
        if rule == "compare":  # a comparison may read other channels of the records
            files = tuple(file for job in needs for file in job.files)
        makes = (f"{task.key}/{job_name}.csv",)
        self.studies.append(task)
        return self._add(rule, task.name, job_name, with_its_series, files=files, needs=needs, makes=makes)

    def _add_plots(self) -> None:
        jobs, problems, skipped = plan_plots(self.root, self.config, tuple(self.jobs.values()), self.stems)
        self._add_all(jobs)
        self.problems += problems
        self._note_skipped("plots", skipped)

    def _note_skipped(self, key: str, skipped: list[str]) -> None:
        if not skipped:
            return
        names = ", ".join(skipped)
        note = Text("Skipped under {key}, as none of their series is in raw/: {names}.", key=key, names=names)
        self.notes.append(note)

    def _note_what_is_unused(self) -> None:
        unused = [key for key in series_keys(self.config) if not matching(key, self.series)]
        if unused:
            names = ", ".join(unused)
            self.notes.append(Text("No file matches these series of the config: {names}.", names=names))
        if self.found.skipped:
            self.notes.append(Text("Skipped as not data: {names}.", names=", ".join(self.found.skipped)))
        if self.series:
            return
        empty = Text("There is no record here. Put each specimen's file in raw/, a folder for each series.")
        if self.studies:  # a prediction needs no records
            self.notes.append(placed("raw/", empty))
        else:
            self.problems.append(Problem("raw/", empty))

    def _add_reports(self) -> None:
        """Add the jobs that put all results together: the tables, the workbook and the reports."""
        registers = tuple(file for file in register.FILES if (self.root / file).exists())
        if registers:
            self._add_register_figures(registers)
        everything = tuple(self.jobs.values())
        numbers = tuple(job for job in everything if job.rule in _RULES_FOR_TABLES)
        settings = self.appearance.report
        files = (*registers, *settings.named_files)

        def for_tables(_: object) -> ReportTask:
            """Keep only what can be a problem, so that a new cover writes no table again."""
            if settings.template:  # its markers may name any part of the cover
                return self.report_task
            logo_only = ReportSettings(logo=settings.logo)
            return replace(self.report_task, appearance=Appearance(report=logo_only))

        def for_workbook(_: object) -> ReportTask:
            return self.report_task

        def for_report(own_checksums: Mapping[str, str]) -> ReportTask:
            """Add the checksums that the report prints."""
            checksums = {file: checksum(self.root / file) for file in self.sources}
            checksums |= {file: own_checksums[file] for file in registers}
            return replace(self.report_task, checksums=checksums | self.checksums)

        self._add("tables", ALL, ALL, for_tables, files=files, needs=numbers, makes=("tables/",))
        self._add("workbook", ALL, ALL, for_workbook, files=files, needs=numbers, makes=("results.xlsx",))
        self._add("report", ALL, ALL, for_report, files=files, needs=everything, makes=("report.html",))
        if settings.wants_word_file:
            self._add("word", ALL, ALL, for_report, files=files, needs=everything, makes=("report.docx",))

    def _add_register_figures(self, registers: tuple[str, ...]) -> None:
        task = self.appearance.of_figures()
        fits = tuple(self.series.values())
        makes = ("figures/register/",)
        self._add("register", ALL, ALL, lambda _: task, files=registers, needs=fits, makes=makes)
