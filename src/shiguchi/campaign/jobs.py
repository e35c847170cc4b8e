"""A job as it is planned, and as its script sees it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from shiguchi.analysis.tasks import checksum
from shiguchi.campaign.checksums import code_checksum, code_digest, remembered_checksum
from shiguchi.campaign.job_cache import CACHE_FOLDER, Receipt, pack, receipt_in, value_in
from shiguchi.campaign.publishing import RESULTS, Results, stamp
from shiguchi.files.raw_file import printable
from shiguchi.reporting.names import digest
from shiguchi.results.questions import Problem
from shiguchi.text import Text

Task = TypeVar("Task", covariant=True)


def still_being_written(file: str) -> Problem:
    """Return the problem of a file that changed during the run."""
    text = Text("It changed during the run. If a logger or a copy is still writing it, wait and run again.")
    return Problem(printable(file), text)


@dataclass(frozen=True, eq=False)
class Job(Generic[Task]):
    """One use of a rule: what it reads, which jobs it needs, and what it makes."""

    root: Path
    rule: str
    subject: str
    """The series, mix, comparison or plot, by the name that the user gave it."""
    name: str
    """The value of the rule's wildcard."""
    make_task: Callable[[Mapping[str, str]], Task]
    """Makes the task from `checksums`. It is called late, so a job on a cluster reads only its own files."""
    files: tuple[str, ...] = ()
    """The lab's files that it reads."""
    needs: tuple["Job[object]", ...] = ()
    makes: tuple[str, ...] = ()
    """Its files and folders in `results/`."""

    @property
    def cache_file(self) -> str:
        return f"{CACHE_FOLDER}/{self.rule}/{self.name}.zip"

    @cached_property
    def checksums(self) -> dict[str, str]:
        """The SHA-256 of each of `files`, as it was when this was first asked."""
        return {file: remembered_checksum(self.root / file) for file in self.files}

    @cached_property
    def task(self) -> Task:
        return self.make_task(self.checksums)

    @cached_property
    def digest(self) -> str:
        """A hash of the code, settings and inputs."""
        needed = [job.digest for job in self.needs]
        return digest(repr((code_digest(), self.task, self.checksums, needed)), 32)

    def work(self) -> "Work[Task]":
        """Return all that the job's script needs, in a form that can be sent to another process."""
        return Work(
            root=self.root,
            name=self.name,
            task=self.task,
            checksums=self.checksums,
            digest=self.digest,
            needs=tuple(NeededJob(job.rule, job.cache_file, job.digest) for job in self.needs),
            cache_file=self.cache_file,
            makes=self.makes,
            code_checksum=code_checksum(),
        )


@dataclass(frozen=True)
class NeededJob:
    rule: str
    cache_file: str
    digest: str


@dataclass(frozen=True)
class Work(Generic[Task]):
    """What a script in workflow/scripts/ is handed. `Job` describes the fields."""

    root: Path
    name: str
    task: Task
    checksums: Mapping[str, str]
    digest: str
    needs: tuple[NeededJob, ...]
    cache_file: str
    makes: tuple[str, ...]
    code_checksum: str

    def values(self, rule: str, name: str) -> tuple[Any, ...]:
        """Return the value of that name from each needed job of that rule."""
        values = []
        for job in self.needs:
            if job.rule != rule:
                continue
            if self._receipts[job].digest != job.digest:
                raise RuntimeError(f"{job.cache_file} is out of date. Run again, with no rule left out.")
            values.append(value_in(self.root / job.cache_file, name))
        return tuple(values)

    def changed_inputs(self) -> list[str]:
        """Return the files, of this job and of those that it needs, that changed during the run."""
        changed = [file for file, planned in self.checksums.items() if checksum(self.root / file) != planned]
        for receipt in self._receipts.values():
            changed += receipt.changed_inputs
        return list(dict.fromkeys(changed))

    def save(self, files: Mapping[str, bytes], problems: Sequence[Problem] = (), **values: object) -> None:
        """Write `files` to `results/`, in place of all that this job made before, and store the values."""
        for name in files:
            print(RESULTS + name)
        for problem in problems:
            print(f"{problem.file}: {problem.text}")
        stamps = {name: stamp(data) for name, data in files.items()}
        receipt = Receipt(self.digest, stamps, changed_inputs=self.changed_inputs())
        # The receipt comes first. If the run is killed after it, the next run knows which files are its own.
        pack(self.root / self.cache_file, receipt, problems=problems, **values)

        results = Results(self.root)
        refused = results.remove(lambda name: name.startswith(self.makes) and name not in files)
        refused |= results.write(files)
        if refused:
            pack(self.root / self.cache_file, replace(receipt, refused=refused), problems=problems, **values)

    @cached_property
    def _receipts(self) -> dict[NeededJob, Receipt]:
        return {job: receipt_in(self.root / job.cache_file) for job in self.needs}
