# Validates the config, finds the series and checksums their files. Raw files are no rule's input:
# each output's name holds a digest of their contents instead (shiguchi.campaign.plan).

from pathlib import Path

from shiguchi.campaign import running, steps
from shiguchi.campaign.publishing import publish

RUN = running.begin(
    Path.cwd(),
    cores=workflow.resource_settings.cores or 1,
    leading=workflow.is_main_process,
    brief=not (workflow.output_settings.dryrun or workflow.output_settings.verbose),
)


def task_of(rule):
    return lambda wildcards: RUN.plan.job(rule, wildcards.name).task


def inputs_of(rule):
    return lambda wildcards: RUN.plan.job(rule, wildcards.name).inputs


wildcard_constraints:
    name=r"[\w-]+",
    key="[0-9a-f]+",


onstart:
    RUN.started()


onsuccess:
    RUN.succeeded()


onerror:
    RUN.failed()
