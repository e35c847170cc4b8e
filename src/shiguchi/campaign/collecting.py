"""The one place where series and studies become a campaign's results, for a run and for the review page."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from shiguchi.analysis.register import read_register
from shiguchi.analysis.tasks import ReportTask
from shiguchi.campaign.jobs import Work, still_being_written
from shiguchi.reporting.page.photos import with_logo
from shiguchi.reporting.page.pictures import Pictures
from shiguchi.reporting.tables.results import table_files
from shiguchi.results.campaign import Campaign, Photo
from shiguchi.results.questions import Problem
from shiguchi.results.series import Series
from shiguchi.results.studies import Study


def collect(work: Work[ReportTask]) -> Campaign:
    """Put the campaign's results together from the jobs that this one needs."""
    materials = work.values("opensees", "result")
    other_problems = list(chain(*work.values("paper", "problems")))
    for study in materials:
        other_problems += study.problems
    campaign = assemble(
        work.root,
        work.task,
        series=work.values("fit", "result"),
        mixes=work.values("mix", "result"),
        comparisons=work.values("compare", "result"),
        other_problems=other_problems,
        photos=list(chain(*work.values("photos", "photos"))),
    )
    unfinished = map(still_being_written, work.changed_inputs())
    not_yet_listed = [problem for problem in unfinished if problem not in campaign.problems]
    return replace(
        campaign,
        problems=(*campaign.problems, *not_yet_listed),
        notes=(*campaign.notes, *chain(*work.values("opensees", "notes"))),
        supplements=materials,
        code_checksum=work.code_checksum,
    )


def pictures_of(work: Work[ReportTask]) -> Pictures:
    """Return the report's pictures, from the jobs that drew them."""
    pictures = {}
    for rule in ("plot", "register", "paper"):
        for drawn in work.values(rule, "pictures"):
            pictures.update(drawn)
    return pictures


def assemble(
    root: Path,
    task: ReportTask,
    series: tuple[Series, ...],
    mixes: tuple[Study, ...],
    comparisons: tuple[Study, ...],
    other_problems: Sequence[Problem],
    photos: Sequence[Photo] = (),
) -> Campaign:
    """Add the register, logo, problems and notes. `other_problems` are those of plots and of OpenSees."""
    register = read_register(root, series)
    results: tuple[Series | Study, ...] = (*series, *mixes, *comparisons)
    problems = [*task.problems, *other_problems]
    for result in results:
        problems += result.problems
    notes = list(task.notes)
    for one in series:
        notes += one.notes
    campaign = Campaign(
        series=series,
        mixes=mixes,
        comparisons=comparisons,
        problems=(*problems, *register.problems),
        notes=(*notes, *register.notes),
        checksums=task.checksums,
        register=register,
        photos=tuple(photos),
        plots=task.plots,
    )
    campaign = with_logo(campaign, task.appearance.report, root)
    if not task.appearance.report.template:
        return campaign
    from shiguchi.reporting.word.template import with_template_problems  # late, as most runs do not need it

    return with_template_problems(campaign, task.appearance, root)


def own_table(table: str, result: Series | Study) -> bytes:
    """Return the rows that one series or study adds to a table, as CSV."""
    if isinstance(result, Series):
        alone = Campaign((result,), (), (), (), (), {})
    else:
        alone = Campaign((), (result,), (), (), (), {})
    return next(data for name, data in table_files(alone) if name == f"{table}.csv")
