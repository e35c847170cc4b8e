"""Joins a run to Snakemake. We use its undocumented parts only here, in patches.py and in progress.py.

`onstart` and `onsuccess` are not enough: a Snakefile's own replace them, and they are skipped in a module and
when there is nothing to do. Yet every run must end with an error code while a file is unreadable.
"""

import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from operator import attrgetter
from pathlib import Path
from typing import Any, NoReturn

import yaml
from filelock import BaseFileLock, FileLock, Timeout

from shiguchi.campaign import put_own_modules_last
from shiguchi.campaign.job_cache import CACHE_FOLDER, cleared
from shiguchi.campaign.last_run import begin_run, next_run
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.publishing import Results
from shiguchi.campaign.run.ending import fail, finish
from shiguchi.campaign.run.progress import Progress, never_fail_to_log
from shiguchi.campaign.run.reruns import set_clocks, stale_jobs, sweep
from shiguchi.campaign.run.running import Run
from shiguchi.campaign.run.workers import shared_workers
from shiguchi.campaign.safe_writing import DISK_FULL, is_disk_full
from shiguchi.campaign.safeguards import guard_decisions
from shiguchi.config.loading import load_config
from shiguchi.config.sources import load_settings, merged, read_from
from shiguchi.config.yaml_file import parse_yaml
from shiguchi.reporting.terminal import say, system_language, terminal_words
from shiguchi.reporting.words import Language, language
from shiguchi.text import InputError, Text, Words, joined

TESTED_SNAKEMAKE = "9.27.1"
"""As in constraints.txt."""
_PARTS = """modifier.modify_path configfiles is_main_process execute delete_output
config_settings.replace_workflow_config config_settings.configfiles config_settings.config
config_settings.config_args output_settings.verbose output_settings.printshellcmds output_settings.dryrun"""
_runs: dict[Path, tuple[Run, BaseFileLock]] = {}
"""By the campaign's folder. A module's Snakefile is read again for each `use rule`."""


def attach(workflow: Any, config: Mapping[str, Any]) -> Run:
    """Plan the run, and make Snakemake's `workflow` call it. common.smk does this before any rule."""
    put_own_modules_last()
    _parts(workflow, _PARTS)
    root = Path(workflow.modifier.modify_path("raw", "input")).absolute().parent  # a module may have a prefix
    if root in _runs:
        return _runs[root][0]
    never_fail_to_log()
    run = _planned_run(root, workflow, config)
    if not workflow.is_main_process:
        return run

    with _explaining_disk_errors(run):
        _runs[root] = run, _lock(root)
        run.stale = stale_jobs(run.plan)
        set_clocks(run.plan)
    run.workers = shared_workers()
    _patch(run)
    workflow.execute = _executing(workflow, run, workflow.execute)
    workflow.delete_output = _deleting(run, workflow.delete_output)
    return run


def fresh_reports() -> list[Path]:
    """Return the reports that this process has brought up to date, with problems or without."""
    return [run.report for run, _ in _runs.values() if run.report]


def _planned_run(root: Path, workflow: Any, config: Mapping[str, Any]) -> Run:
    """Read the settings and plan the jobs. If the settings cannot be used, end before anything is changed."""
    try:
        warnings = []
        if workflow.is_main_process:
            warnings = guard_decisions(root, dry_run=workflow.output_settings.dryrun)
        entries, files = _config_as_typed(workflow, config)
        replacing = workflow.config_settings.replace_workflow_config
        plan = Plan(root, *load_settings(root, entries, files, replacing=replacing))
        return Run(plan, warnings=warnings)
    except InputError as error:
        nothing_run = Text("Nothing was run: whatever is in results/ comes from an earlier run.")
        _stop(joined([error.text, nothing_run], "\n"), _words_of_config(root))


def _words_of_config(root: Path) -> Language:
    """Return the language that config.yaml names. If it cannot be read, return the system's."""
    try:
        return terminal_words(load_config(root))
    except InputError:
        return language(system_language())


def _config_as_typed(workflow: Any, config: Mapping[str, Any]) -> tuple[dict[str, Any], list[Path]]:
    """Return Snakemake's `config`, and its files. They are read again, since it takes `sheet: 010` for 8."""
    settings = workflow.config_settings
    # Files from the command line win over those that a Snakefile names.
    files = sorted(map(Path, workflow.configfiles), key=lambda file: file in settings.configfiles)
    their_reading: dict[str, Any] = {}
    our_reading: dict[str, Any] = {}
    for file in files:
        our_reading = merged(our_reading, read_from(file))
        their_reading = merged(their_reading, yaml.safe_load(file.read_bytes()))
    their_reading = merged(their_reading, settings.config)
    for argument in settings.config_args or ():
        key, _, typed = argument.partition("=")
        is_text = isinstance(their_reading.get(key), str)
        our_reading = merged(our_reading, {key: typed if is_text else parse_yaml(typed)})

    entries = dict(config)
    for key, value in config.items():
        # Another value than Snakemake read was set by a Snakefile's own code, and stays.
        if key in our_reading and their_reading.get(key) == value:
            entries[key] = our_reading[key]
    if not entries:
        return {}, []
    return entries, files


def _lock(root: Path) -> BaseFileLock:
    """Take a lock of the system. It ends with its process, whereas Snakemake's lock stays after a kill."""
    lock = FileLock(cleared(root, f"{CACHE_FOLDER}/lock"), thread_local=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        _stop(
            Text("Another run is active in this folder. Wait for it to end, or stop it, and then run again.")
        )
    except OSError as error:
        if is_disk_full(error):
            raise
        _stop(
            Text(
                "{folder} cannot be written to ({cause}). Copy the campaign to a folder that can.",
                folder=root,
                cause=error.strerror,
            )
        )
    return lock


def _patch(run: Run) -> None:
    try:
        from shiguchi.campaign.run.patches import patch_snakemake

        patch_snakemake(run.is_own_output, shared_workers().stop)
    except (ImportError, AttributeError) as error:
        _stop_for_lack_of(error.name)


def _executing(workflow: Any, run: Run, execute: Callable[..., object]) -> Callable[..., None]:
    """Wrap Snakemake's `execute`, which runs all jobs."""

    def execute_and_finish(**arguments: Any) -> None:
        executor = _parts(arguments.get("executor_plugin"), "common_settings")
        is_dry, is_touch, is_local = _parts(executor, "dryrun_exec touch_exec local_exec")
        if is_dry or is_touch or _parts(workflow, "remote_execution_settings.immediate_submit"):
            execute(**arguments)
            if is_touch and run.stale:
                run.say(Text("Some contents have changed, so results/ is out of date even after --touch."))
            return
        if is_local:
            shared_workers().warm_up({job.rule for job in run.stale})
        shows_all = workflow.output_settings.verbose or workflow.output_settings.printshellcmds
        with _explaining_disk_errors(run):
            _prepare_folder(run.plan)
            _run_jobs(run, lambda: execute(**arguments), shows_all=shows_all)
            if not finish(run):
                sys.exit(1)

    return execute_and_finish


def _prepare_folder(plan: Plan) -> None:
    sweep(plan)
    set_clocks(plan)
    begin_run(plan.root)


def _run_jobs(run: Run, execute: Callable[[], object], *, shows_all: bool) -> None:
    progress = Progress(terminal_words(run.plan.config), shows_all=shows_all)
    progress.install()
    try:
        execute()
    except (Exception, KeyboardInterrupt) as error:
        if isinstance(error, ValueError):  # no job fails so: Snakemake cannot read its own metadata
            shutil.rmtree(".snakemake/metadata", ignore_errors=True)
        if progress.is_disk_full or is_disk_full(error):
            sweep(run.plan)
            run.say(DISK_FULL)
            sys.exit(1)
        fail(run)
        raise
    if not (run.stale or progress.steps_done or shows_all):
        run.say(Text("Nothing to be done."))


def _deleting(run: Run, delete_output: Callable[..., None]) -> Callable[..., None]:
    """Wrap Snakemake's --delete-all-output, so that it removes the figures too, and no edited result."""

    def delete_own_results(only_temp: bool = False, dryrun: bool = False) -> None:
        if only_temp or dryrun:
            delete_output(only_temp=only_temp, dryrun=dryrun)
            return
        root = run.plan.root
        with _explaining_disk_errors(run):
            sweep(run.plan)
            begin_run(root)
            Results(root).keep_edited(run.declared - run.refused.keys())
            delete_output(only_temp=False, dryrun=False)
            sweep(run.plan, deleted=True)
        for line in next_run(root, {}).kept_texts():
            run.say(line)

    return delete_own_results


@contextmanager
def _explaining_disk_errors(run: Run) -> Iterator[None]:
    """End the run with one sentence, in place of an OSError's traceback."""
    try:
        yield
    except OSError as error:
        if is_disk_full(error):
            run.say(DISK_FULL)
        else:
            run.say(f"{error.filename}: {error.strerror}")
        sys.exit(1)


def _parts(whole: object, names: str) -> Any:
    """Return these attributes of an object of Snakemake's, or end the run if one is missing."""
    try:
        return attrgetter(*names.split())(whole)
    except AttributeError as error:
        _stop_for_lack_of(error.name)


def _stop_for_lack_of(part: str | None) -> NoReturn:
    _stop(
        Text(
            "This version of Snakemake lacks `{part}`, which shiguchi needs."
            " Install the tested one:\n{command}",
            part=part,
            command=f'"{sys.executable}" -m pip install snakemake=={TESTED_SNAKEMAKE}',
        )
    )


def _stop(message: Words, words: Language | None = None) -> NoReturn:
    if words is None:
        words = language(system_language())
    say(words(message))
    sys.exit(1)
