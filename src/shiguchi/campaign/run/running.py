"""One run: what the rules ask of it, and what it says at the end."""

import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from shiguchi.campaign.job_cache import receipt_in, value_in
from shiguchi.campaign.jobs import Job
from shiguchi.campaign.plan import ALL, Plan
from shiguchi.campaign.publishing import RESULTS, Results
from shiguchi.campaign.run.reruns import TRIGGER, sweep
from shiguchi.campaign.run.workers import Workers, logged
from shiguchi.config.decisions import Decided
from shiguchi.reporting.terminal import problem_lines, say, terminal_words
from shiguchi.text import Text, Words

_NOT_FOR_SNAKEMAKE = re.compile(r"[{}<>\\\x00-\x1f\ud800-\udfff]")


@dataclass
class Run:
    plan: Plan
    stale: set[Job[object]] = field(default_factory=set)
    workers: Workers | None = None
    """None where a cluster's node reads the Snakefile for one job."""
    refused: dict[str, str] = field(default_factory=dict)
    report: Path | None = None
    """Once it is up to date."""
    _started: Iterator[int] = field(default_factory=lambda: count(1))

    def job(self, rule: str, name: str = ALL) -> Job[object]:
        return self.plan.jobs[rule, name]

    def names(self, rule: str) -> str:
        """A pattern for the values of a rule's wildcard."""
        return "|".join(re.escape(job.name) for job in self.plan.jobs.values() if job.rule == rule) or "(?!)"

    def is_stale(self, job: Job[object]) -> bool:
        return job in self.stale

    def files_read_by(self, job: Job[object]) -> list[str]:
        """Without those that would stop Snakemake. Their checksums still show any change."""
        readable = [file for file in job.files if job.checksums[file]]
        return [*filter(self._suits_snakemake, (*readable, *self.plan.sources)), TRIGGER]

    def _suits_snakemake(self, file: str) -> bool:
        """A logger's clock may be ahead, and Snakemake fails a job whose output is older than an input."""
        return not _NOT_FOR_SNAKEMAKE.search(file) and (self.plan.root / file).stat().st_mtime <= time.time()

    def can_open(self, result: str, rule: str = "") -> bool:
        """With a `rule`, its wildcard stands for all its jobs. A file that cannot is reported at the end."""
        names = [job.name for job in self.plan.jobs.values() if job.rule == rule] if rule else [""]
        files = {name.join(re.split(r"{\w+}", result)).removeprefix(RESULTS) for name in names}
        self.refused |= (refused := Results(self.plan.root).unreadable(files))
        return not refused

    def memory_mb(self, name: str, rule: str = "fit") -> int:
        """For fitting. The files are read one at a time, and a workbook needs most memory."""
        paths = [self.plan.root / file for file in self.job(rule, name).files]
        return 1000 + 60 * max((path.stat().st_size for path in paths if path.is_file()), default=0) // 2**20

    def announce(self, rule: str, name: str) -> None:
        """For jobs that take seconds each."""
        jobs = [job for job in self.plan.jobs.values() if job.rule == rule and job in self.stale]
        if (job := self.job(rule, name)) in jobs:
            text = Text(
                "OpenSees {n}/{total}: {name}", n=next(self._started), total=len(jobs), name=job.subject
            )
            self.say(text)

    def script(self, rule: str, name: str = ALL, *, log: str) -> None:
        job = self.job(rule, name)
        (self.workers.do if self.workers else logged)(rule, job.work(), log)
        # Now, since Snakemake deletes the parcel if it misses an output.
        self.refused.update(receipt_in(self.plan.root / job.cache_file).refused)

    def say(self, *lines: Words) -> None:
        say("\n".join(map(terminal_words(self.plan.config), lines)))

    def finish(self) -> bool:
        """Says how it went, and returns whether all is well."""
        root, report = self.plan.root, self.job("report")
        receipts = {job: receipt_in(root / job.cache_file) for job in self.plan.jobs.values()}
        done = [job for job, receipt in receipts.items() if receipt.digest == job.digest]
        for refused in (sweep(self.plan), *(receipts[job].refused for job in done)):
            self.refused |= refused
        found = (problem for job in done for problem in value_in(root / job.cache_file, "problems"))
        problems = list(dict.fromkeys((*self.plan.problems, *found)))
        said = list(map(terminal_words(self.plan.config), problem_lines(problems)))
        if self._is_first:  # one example of config lines is enough, since the page needs none
            said[2:] = [line.partition("\n")[0] for line in said[2:]]
        self.say(*(value_in(root / report.cache_file, "lines") if report in done else ()), *said)
        self._say_refused()
        if len(done) < len(receipts):
            self.say(Text("Only what was asked for is up to date. The rest of results/ may not be."))
        if report in done and not receipts[report].refused:
            self.report = root / RESULTS / "report.html"
            self.say(Text("Report: {path}", path=self.report))
        if self._is_first and self.plan.series:
            self.say(
                "",
                Text("Next, open the review page:"),
                f'  shiguchi review "{root}"',
                Text("There you pick columns and units, answer the questions and fill in the cover."),
            )
        return not (problems or self.refused)

    @property
    def _is_first(self) -> bool:
        """Nothing has been said yet about any series."""
        config = self.plan.config
        return not (config.series or (isinstance(config, Decided) and config.decisions.series))

    def fail(self) -> None:
        self.refused |= sweep(self.plan)
        self._say_refused()
        self.say(Text("The run stopped early: results/ may be out of date. Each job has a log in logs/."))

    def _say_refused(self) -> None:
        for name, cause in self.refused.items():
            self.say(
                Text(
                    "{file} cannot be written ({cause}), and is out of date."
                    " Close it if it is open, and run again.",
                    file=RESULTS + name,
                    cause=cause,
                )
            )
