# Validates the config, finds the series, and tells from their contents which jobs are out of date.
#
# In the rules:
# - update() keeps Snakemake from deleting a result first, which fails while Excel has it open.
# - The zip in .shiguchi/ holds what later jobs need, and lists the job's figures and envelopes.
# - RUN.script() runs workflow/scripts/<rule>.py in a process that has its imports already.

from shiguchi.campaign.run.hooks import attach
from shiguchi.reporting.tables.results import TABLES as RESULT_TABLES

RUN = attach(workflow, config)
WANTS_WORD = RUN.plan.config.report.wants_word_file


def result(path, rule=""):
    """Declare a result. One that cannot be opened is left out, or it would stop the other jobs."""
    return update(path) if RUN.declare(path, rule) else []


def files_read_by(rule):
    """Give the lab's files and the config as inputs. They are `ancient` unless the job is out of date."""

    def files(wildcards):
        job = RUN.job(rule, *wildcards)
        return [file if RUN.is_stale(job) else ancient(file) for file in RUN.files_read_by(job)]

    return files


def jobs_before(rule):
    """Give the cache files of the needed jobs as inputs."""
    return lambda wildcards: [job.cache_file for job in RUN.job(rule, *wildcards).needs]
