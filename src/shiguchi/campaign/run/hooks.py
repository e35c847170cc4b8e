"""Joins a run to Snakemake. All that we use of its undocumented parts is here, and in progress.py.

`onstart` and `onsuccess` are not enough: a Snakefile's own replace them, and they are skipped in a module and
when there is nothing to do. Yet every run must end non-zero while a file is unreadable.
"""

import shutil
import sys
from collections.abc import Callable, Mapping
from operator import attrgetter
from pathlib import Path
from typing import Any, NoReturn

import yaml
from filelock import BaseFileLock, FileLock, Timeout

from shiguchi.campaign import put_own_modules_last
from shiguchi.campaign.job_cache import CACHE_FOLDER
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.publishing import RESULTS
from shiguchi.campaign.run.progress import Progress, print_any_name
from shiguchi.campaign.run.reruns import cleared, set_clocks, stale_jobs, sweep
from shiguchi.campaign.run.running import Run
from shiguchi.campaign.run.workers import Workers
from shiguchi.config.sources import load_settings, merged, read_from
from shiguchi.config.yaml_file import parse_yaml
from shiguchi.reporting.terminal import say, terminal_words
from shiguchi.text import InputError, Text

TESTED_SNAKEMAKE = "9.27.1"
"""As in constraints.txt."""
_PARTS = """modifier.modify_path configfiles is_main_process execute delete_output resource_settings.cores
config_settings.replace_workflow_config config_settings.configfiles config_settings.config
config_settings.config_args output_settings.verbose output_settings.printshellcmds"""
_runs: dict[Path, tuple[Run, BaseFileLock]] = {}
"""A module's Snakefile is read again for each `use rule`."""


def attach(workflow: Any, config: Mapping[str, Any]) -> Run:
    put_own_modules_last()
    _parts(workflow, _PARTS)
    root = Path(workflow.modifier.modify_path("raw", "input")).absolute().parent  # a module's prefix
    if root in _runs:
        return _runs[root][0]
    print_any_name()
    try:
        entries, files = _as_typed(workflow, config)
        replacing = workflow.config_settings.replace_workflow_config
        run = Run(Plan(root, *load_settings(root, entries, files, replacing=replacing)))
    except InputError as error:
        _stop(f"{error.text}\nNothing was run: whatever is in {RESULTS} comes from an earlier run.")
    if workflow.is_main_process:
        _runs[root] = run, _lock(root)
        run.stale, run.workers = stale_jobs(run.plan), Workers(workflow.resource_settings.cores or 1)
        set_clocks(run.plan)
        workflow.execute = _executing(workflow, run, workflow.execute)
        workflow.delete_output = _deleting(run, workflow.delete_output)
    return run


def fresh_reports() -> list[Path]:
    """Those that this process has brought up to date, with problems or without."""
    return [run.report for run, _ in _runs.values() if run.report]


def _parts(whole: object, names: str) -> Any:
    try:
        return attrgetter(*names.split())(whole)
    except AttributeError as error:
        _stop(
            f"This version of Snakemake lacks `{error.name}`, which shiguchi needs. Install the tested one:\n"
            f'"{sys.executable}" -m pip install snakemake=={TESTED_SNAKEMAKE}'
        )


def _as_typed(workflow: Any, config: Mapping[str, Any]) -> tuple[dict[str, Any], list[Path]]:
    """Snakemake's `config`, and its files. They are read again, as it takes `sheet: 010` for 8."""
    settings = workflow.config_settings
    files = sorted(map(Path, workflow.configfiles), key=lambda file: file in settings.configfiles)
    theirs: dict[str, Any] = {}
    ours: dict[str, Any] = {}
    for file in files:
        ours = merged(ours, read_from(file))
        theirs = merged(theirs, yaml.safe_load(file.read_bytes()))
    theirs = merged(theirs, settings.config)
    for key, _, value in (argument.partition("=") for argument in settings.config_args or ()):
        ours = merged(ours, {key: value if isinstance(theirs.get(key), str) else parse_yaml(value)})
    entries = {key: ours.get(key, v) if theirs.get(key) == v else v for key, v in config.items()}
    return entries, files if entries else []


def _executing(workflow: Any, run: Run, execute: Callable[..., object]) -> Callable[..., None]:
    def watched(**arguments: Any) -> None:
        executor = _parts(arguments.get("executor_plugin"), "common_settings")
        dry, touch, local = _parts(executor, "dryrun_exec touch_exec local_exec")
        if dry or touch or _parts(workflow, "remote_execution_settings.immediate_submit"):
            execute(**arguments)
            if touch and run.stale:
                run.say(Text("Some contents have changed, so results/ is out of date even after --touch."))
            return
        if not (workflow.output_settings.verbose or workflow.output_settings.printshellcmds):
            Progress.install(terminal_words(run.plan.config))
        if run.workers and local:
            run.workers.warm({job.rule for job in run.stale} & {"fit", "plot"})
        sweep(run.plan)
        set_clocks(run.plan)
        try:
            execute(**arguments)
        except (Exception, KeyboardInterrupt) as error:
            if isinstance(error, ValueError):  # no job fails so: Snakemake cannot read its own cache
                shutil.rmtree(".snakemake/metadata", ignore_errors=True)
            run.fail()
            if isinstance(error, OSError):
                _stop(f"{error.filename}: {error.strerror}")
            raise
        if not run.finish():
            sys.exit(1)

    return watched


def _deleting(run: Run, delete_output: Callable[..., None]) -> Callable[..., None]:
    def with_figures(only_temp: bool = False, dryrun: bool = False) -> None:
        if only_temp or dryrun:
            return delete_output(only_temp=only_temp, dryrun=dryrun)
        sweep(run.plan)
        delete_output(only_temp=False, dryrun=False)
        sweep(run.plan, deleted=True)

    return with_figures


def _lock(root: Path) -> BaseFileLock:
    """A lock of the system ends with its process, so a killed run leaves none. Snakemake's lock stays."""
    lock = FileLock(cleared(root, f"{CACHE_FOLDER}/lock"), thread_local=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        _stop("Another run is active in this folder. Wait for it to end, or stop it, and then run again.")
    except OSError as error:
        _stop(f"{root} cannot be written to ({error.strerror}). Copy the campaign to a folder that can.")
    return lock


def _stop(message: str) -> NoReturn:
    say(message)
    sys.exit(1)
