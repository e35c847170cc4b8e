"""Four changes to Snakemake's behaviour. The first two concern only shiguchi's own jobs."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.dag import DAG
from snakemake.persistence import PersistenceBase
from snakemake.scheduling.job_scheduler import JobScheduler


def patch_snakemake(is_own_output: Callable[[Path], bool], stop_workers: Callable[[], None]) -> None:
    """Raises AttributeError if this version of Snakemake lacks a part."""
    _make_no_backups(is_own_output)
    _allow_newer_inputs(is_own_output)
    _stop_promptly(stop_workers)
    _keep_one_timer()


def _make_no_backups(is_own_output: Callable[[Path], bool]) -> None:
    """When a job fails, Snakemake copies a backup over the result. That could destroy a user's edit.

    Our results need no backup, since each is replaced in one step.
    """
    back_up, restore = PersistenceBase.backup_output, PersistenceBase.restore_output

    def backup_output(persistence: Any, path: Path) -> None:
        if not is_own_output(path):
            back_up(persistence, path)

    def restore_output(persistence: Any, path: Path) -> bool:
        if is_own_output(path):
            return True  # otherwise Snakemake deletes the file
        return bool(restore(persistence, path))

    PersistenceBase.backup_output = backup_output
    PersistenceBase.restore_output = restore_output


def _allow_newer_inputs(is_own_output: Callable[[Path], bool]) -> None:
    """Snakemake fails a job whose input is newer than its output.

    That happens while a logger is writing, or if its clock is ahead. Our jobs check contents instead.
    """
    check = DAG.check_output_mtime

    async def check_output_mtime(dag: Any, job: Any, outputs: list[str]) -> None:
        if not any(is_own_output(Path(output)) for output in outputs):
            await check(dag, job, outputs)

    DAG.check_output_mtime = check_output_mtime


def _stop_promptly(stop_workers: Callable[[], None]) -> None:
    """Snakemake's handler of SIGTERM takes a lock. If the interrupted code holds it, the run never ends.

    So the handler gets a thread of its own. The workers are ended too, as an OpenSees fit may take minutes.
    """
    handle = JobScheduler.exit_gracefully

    def stop(scheduler: Any) -> None:
        stop_workers()
        handle(scheduler)

    def exit_gracefully(scheduler: Any, *_: object) -> None:
        threading.Thread(target=stop, args=(scheduler,), daemon=True).start()

    JobScheduler.exit_gracefully = exit_gracefully


def _keep_one_timer() -> None:
    """Each time Snakemake looks for jobs to start, it sets a timer to look again in a second.

    So the timers multiply, and keep a core busy in a long run. Python also waits for the last one at the end.
    """
    is_set = threading.Lock()

    def look_again(scheduler: Any) -> None:
        is_set.release()
        scheduler._open_jobs.release()

    def set_timer(scheduler: Any, delay: float) -> None:
        if is_set.acquire(blocking=False):
            timer = threading.Timer(delay, look_again, args=(scheduler,))
            timer.daemon = True
            timer.start()

    JobScheduler._schedule_reevalutation = set_timer
