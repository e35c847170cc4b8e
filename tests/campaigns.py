"""Small campaigns, and two ways to run them: through Snakemake, or the same jobs in this process."""

import csv
import os
import subprocess
import sys

import numpy as np
import yaml
from synthetic import WORKED, write

from shiguchi.campaign.plan import Plan
from shiguchi.campaign.run.reruns import stale_jobs, sweep
from shiguchi.campaign.run.worker import script
from shiguchi.campaign.safeguards import guard_decisions
from shiguchi.config.sources import load_settings

NAIL = np.array([(0, 0), (0.5, 0.8), (2, 1.4), (8, 2), (14, 2.1), (25, 1.5)], dtype=float).T
BOLT = np.array([(0, 0), (1, 3), (3, 6), (25, 16)], dtype=float).T


def add_series(root, name, scales=(1.0,), curve=WORKED, header="Displacement (mm),Load (kN)"):
    for i, scale in enumerate(scales, 1):
        write(root / "raw" / name / f"{name}-{i}.csv", curve[0], scale * curve[1], header)


def put(root, name, text):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_text(text, encoding="utf-8")


def configure(root, **config):
    put(root, "config/config.yaml", yaml.safe_dump(config, allow_unicode=True, sort_keys=False))


def run_here(root, only=None):
    """Runs the jobs that are out of date, as Snakemake would, and returns them as (rule, subject)."""
    guard_decisions(root)
    plan = Plan(root, *load_settings(root))
    stale = stale_jobs(plan)
    jobs = [job for job in plan.jobs.values() if job in stale and (only is None or job.rule in only)]
    sweep(plan)
    for job in jobs:
        script(job.rule)(job.work())
    sweep(plan)
    return [(job.rule, job.subject) for job in jobs]


def numbers_of(root):
    """The tables alone, which is much quicker than drawing."""
    run_here(root, only=("fit", "mix", "compare", "paper", "tables"))
    return root


def shiguchi(*arguments, **options):
    return python("shiguchi", *arguments, **options)


def python(module, *arguments, **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, **options)


def table(root, name, **where):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    with (root / "results" / "tables" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if all(row[k] == v for k, v in where.items())]
    return [
        {k: set(v.split(";")) - {""} if k == "flags" else cell(v) for k, v in row.items()} for row in rows
    ]


def row(root, name, **where):
    (found,) = table(root, name, **where)
    return found


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.is_file() and p.read_bytes() for p in folder.rglob("*")}
