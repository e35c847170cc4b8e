"""The worker processes that do the jobs on this machine.

Snakemake's `script:` starts Python anew for each job, and importing Matplotlib and SciPy takes longer than a
series' work. Workers stay for the whole run instead. Snakemake still decides what is run, and when.
"""

import atexit
import errno
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shiguchi.campaign.jobs import Work

_SPECIALITIES = (("fit", "workbook", "tables"), ("plot", "report", "word"))
"""The rules of the first two workers. In a short rerun, each slow library is then imported only once."""


class _Worker:
    def __init__(self, rules: Sequence[str]) -> None:
        self.rules = set(rules)
        """Those whose scripts it has loaded, or will load while it waits."""
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}  # each worker has one core
        # With -P, a lab's own `statistics.py` does not hide Python's.
        command = [sys.executable, "-P", "-m", "shiguchi.campaign.run.worker", *rules]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        )

    def ask(self, rule: str, work: "Work[object]", log: str) -> tuple[str, bool] | None:
        """Have the job done, and return the worker's answer."""
        assert self.process.stdin
        assert self.process.stdout
        self.rules.add(rule)
        # Pickled twice, so that the worker's receiving thread imports nothing.
        request = pickle.dumps((rule, work, log))
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            answer: tuple[str, bool] | None = pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise RuntimeError("The job's process was ended, perhaps for lack of memory.") from None
        return answer


class Workers:
    """Snakemake limits how many jobs run at once. So a new worker is started whenever none is idle."""

    def __init__(self) -> None:
        self._all: list[_Worker] = []
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()
        self.stopped = False

    def warm_up(self, rules: Collection[str]) -> None:
        """Start the first workers, so that they load these rules' scripts while Snakemake is starting."""
        if self._all:
            return
        for speciality in _SPECIALITIES:
            wanted = [rule for rule in speciality if rule in rules]
            if wanted:
                self._idle.append(self._start(wanted))

    def do(self, rule: str, work: "Work[object]", log: str) -> None:
        """Run a job in a worker, and wait for it. Raises OSError for a full disk, else RuntimeError."""
        worker = self._take(rule)
        failure = worker.ask(rule, work, str(Path(log).absolute()))
        with self._lock:
            self._idle.append(worker)
        if failure is None:
            return
        message, is_disk_full = failure
        if is_disk_full:
            raise OSError(errno.ENOSPC, message)
        raise RuntimeError(f"{message} (see {log})")

    def stop(self) -> None:
        """End every worker at once. Their jobs fail, and no other is started."""
        with self._lock:
            self.stopped = True
            for worker in self._all:
                worker.process.kill()

    def close(self) -> None:
        """End the workers, and wait until they are gone. On Windows they would hold their folder open."""
        self.stop()
        for worker in self._all:
            worker.process.wait()

    def _take(self, rule: str) -> _Worker:
        """Return an idle worker. One that has the rule's script is preferred."""
        with self._lock:
            if self.stopped:
                raise RuntimeError("The run was stopped.")
            self._idle = [worker for worker in self._idle if worker.process.poll() is None]
            if not self._idle:
                return self._start([rule])
            worker = max(self._idle, key=lambda worker: rule in worker.rules)
            self._idle.remove(worker)
            return worker

    def _start(self, rules: Sequence[str]) -> _Worker:
        worker = _Worker(rules)
        self._all.append(worker)
        return worker


@cache
def shared_workers() -> Workers:
    """Return this process's workers. They end when it does."""
    workers = Workers()
    atexit.register(workers.close)
    return workers
