"""Finds the jobs that are out of date, and removes the results that no job makes any more.

Snakemake's own triggers are not enough. They need its metadata, which a copied folder may lack. They see
neither a result that was edited nor the figures, which are too many to declare. So contents decide here.
"""

import os
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from shiguchi.campaign.job_cache import CACHE_FOLDER, cleared, is_intact, overwrite, receipt_in
from shiguchi.campaign.jobs import Job
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.publishing import Results
from shiguchi.campaign.safe_writing import SCRATCH

TRIGGER = f"{CACHE_FOLDER}/out-of-date"
_LONG_AGO = (1_000_000_000, 1_000_000_000)


def is_up_to_date(plan: Plan) -> bool:
    """Tell whether a run would do nothing. This writes nothing, and needs no lock."""
    results = Results(plan.root)
    # The last jobs depend on all others, so they show most changes at once.
    return all(_is_done(job, results) for job in reversed(plan.jobs.values()))


def stale_jobs(plan: Plan) -> set[Job[object]]:
    """Return the jobs that a run must do."""
    results = Results(plan.root)
    stale: set[Job[object]] = set()
    for job in plan.jobs.values():
        if stale.intersection(job.needs) or not _is_done(job, results):
            stale.add(job)
    return stale


def _is_done(job: Job[object], results: Results) -> bool:
    """Tell whether the job was done with today's inputs, and its results are still as it wrote them."""
    receipt = receipt_in(job.root / job.cache_file)
    if receipt.digest != job.digest or receipt.refused or receipt.changed_inputs:
        return False
    return results.holds(receipt.files) and is_intact(job.root / job.cache_file)


def set_clocks(plan: Plan) -> None:
    """Make every cache file old and `TRIGGER` new.

    Snakemake then runs exactly those jobs that have `TRIGGER` as an input that is not `ancient`.
    """
    for job in plan.jobs.values():
        _make_old(cleared(plan.root, job.cache_file))
    overwrite(cleared(plan.root, TRIGGER), uuid.uuid4().hex.encode())


def _make_old(path: Path) -> None:
    if not path.exists():
        return
    if os.access(path, os.R_OK | os.W_OK):
        with suppress(OSError):
            os.utime(path, _LONG_AGO)
            return
    # In a shared folder, only the owner may date a file. A new copy of it is our own.
    data = path.read_bytes() if os.access(path, os.R_OK) else b""
    overwrite(path, data)
    os.utime(path, _LONG_AGO)


def sweep(plan: Plan, *, deleted: bool = False) -> dict[str, str]:
    """Remove what no job of the plan makes, and return why any result could not be removed.

    After Snakemake has `deleted` a job's declared outputs, the rest of its results go too.
    """
    root = plan.root
    jobs = list(plan.jobs.values())
    if deleted:
        jobs = [job for job in jobs if (root / job.cache_file).exists()]
    wanted_caches = {root / job.cache_file for job in jobs}
    wanted_results = tuple(place for job in jobs for place in job.makes)

    results = Results(root)
    for cache_file in root.glob(f"{CACHE_FOLDER}/*/**/*.zip"):
        results.claim(receipt_in(cache_file).files)
        if cache_file not in wanted_caches:
            log = root / "logs" / cache_file.relative_to(root / CACHE_FOLDER).with_suffix(".log")
            _remove([cache_file, log])
    _remove(root.glob(f"{CACHE_FOLDER}/**/{SCRATCH}*"))
    refused = results.remove(lambda name: not name.startswith(wanted_results))
    results.tidy()
    return refused


def _remove(paths: Iterable[Path]) -> None:
    for path in list(paths):
        with suppress(OSError):
            path.unlink()
