"""One run: what the rules ask of it. ending.py has what it says at the end."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from shiguchi.campaign.job_cache import CACHE_FOLDER, receipt_in
from shiguchi.campaign.jobs import Job
from shiguchi.campaign.plan import ALL, Plan
from shiguchi.campaign.publishing import RESULTS, unreadable_results
from shiguchi.campaign.run.reruns import TRIGGER
from shiguchi.campaign.run.worker import run_logged
from shiguchi.campaign.run.workers import Workers
from shiguchi.reporting.terminal import say, terminal_words
from shiguchi.text import Text, Words

_NOT_FOR_SNAKEMAKE = re.compile(r"[{}<>\\\x00-\x1f\ud800-\udfff]")
_WILDCARD = re.compile(r"{\w+}")


@dataclass
class Run:
    plan: Plan
    stale: set[Job[object]] = field(default_factory=set)
    workers: Workers | None = None
    """None where a cluster's node reads the Snakefile for one job."""
    declared: set[str] = field(default_factory=set)
    """The results that are Snakemake's outputs, by their paths in `results/`."""
    refused: dict[str, str] = field(default_factory=dict)
    """Why a result could not be written or removed, by its path in `results/`."""
    warnings: list[Text] = field(default_factory=list)
    """For the terminal only, such as a conflict copy of the decisions."""
    report: Path | None = None
    """The report, once it is up to date."""
    _calibrations_started: Iterator[int] = field(default_factory=lambda: count(1))

    def job(self, rule: str, name: str = ALL) -> Job[object]:
        return self.plan.jobs[rule, name]

    def names(self, rule: str) -> str:
        """Return a pattern that matches the values of a rule's wildcard, and nothing else."""
        names = self._job_names(rule)
        if not names:
            return "(?!)"
        return "|".join(map(re.escape, names))

    def is_stale(self, job: Job[object]) -> bool:
        return job in self.stale

    def files_read_by(self, job: Job[object]) -> list[str]:
        """Return the input files that Snakemake accepts. The checksums of the others still show a change."""
        readable = [file for file in job.files if job.checksums[file]]
        accepted = [file for file in (*readable, *self.plan.sources) if not _NOT_FOR_SNAKEMAKE.search(file)]
        return [*accepted, TRIGGER]

    def declare(self, result: str, rule: str = "") -> bool:
        """Note an output of a rule, and tell whether it can be opened. If not, the end of the run says so.

        With a `rule`, the wildcard in `result` stands for each of its jobs.
        """
        pattern = result.removeprefix(RESULTS)
        files = {pattern}
        if rule:
            files = {name.join(_WILDCARD.split(pattern)) for name in self._job_names(rule)}
        unreadable = unreadable_results(self.plan.root, files)
        self.refused |= unreadable
        self.declared |= files
        return not unreadable

    def is_own_output(self, output: Path) -> bool:
        """Tell whether an output of Snakemake's is this run's, and not that of a lab's own rule."""
        path = output.absolute()
        results = self.plan.root / RESULTS
        if path.is_relative_to(results):
            return path.relative_to(results).as_posix() in self.declared
        return path.is_relative_to(self.plan.root / CACHE_FOLDER)

    def memory_mb(self, name: str, rule: str = "fit") -> int:
        """Estimate the memory for fitting. The files are read one at a time, and a workbook needs most."""
        paths = [self.plan.root / file for file in self.job(rule, name).files]
        largest = max((path.stat().st_size for path in paths if path.is_file()), default=0)
        return 1000 + 60 * largest // 2**20

    def announce(self, rule: str, name: str) -> None:
        """Say which OpenSees fit is starting, since each takes seconds."""
        job = self.job(rule, name)
        if job not in self.stale:
            return
        total = sum(other.rule == rule for other in self.stale)
        number = next(self._calibrations_started)
        self.say(Text("OpenSees {n}/{total}: {name}", n=number, total=total, name=job.subject))

    def script(self, rule: str, name: str = ALL, *, log: str) -> None:
        """Do one job."""
        job = self.job(rule, name)
        if self.workers is None:
            run_logged(rule, job.work(), log)
        else:
            self.workers.do(rule, job.work(), log)
        # Read now, because Snakemake deletes the cache file if it misses an output.
        self.refused.update(receipt_in(self.plan.root / job.cache_file).refused)

    def say(self, *lines: Words) -> None:
        words = terminal_words(self.plan.config)
        say("\n".join(map(words, lines)))

    def _job_names(self, rule: str) -> list[str]:
        return [job.name for job in self.plan.jobs.values() if job.rule == rule]
