"""What a run says at its end."""

from collections.abc import Mapping

from shiguchi.campaign.checksums import remembered_checksum
from shiguchi.campaign.job_cache import Receipt, is_intact, receipt_in, value_in
from shiguchi.campaign.jobs import Job, still_being_written
from shiguchi.campaign.last_run import P0, LastRun, last_run, next_run, store_run
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.publishing import RESULTS
from shiguchi.campaign.run.reruns import sweep
from shiguchi.campaign.run.running import Run
from shiguchi.config.decisions import series_keys
from shiguchi.reporting.terminal import problem_lines, terminal_words
from shiguchi.results.questions import Problem
from shiguchi.text import Text, Words, joined

Done = Mapping[Job[object], Receipt]
"""The jobs that are up to date, with their receipts."""


def finish(run: Run) -> bool:
    """Tidy `results/`, say how the run went, and return whether all is well."""
    plan = run.plan
    done = _done_jobs(run)
    run.refused |= sweep(plan)
    for receipt in done.values():
        run.refused |= receipt.refused
    problems = _problems(plan, done)
    this_run = _described(plan, done)
    report = run.job("report")

    lines: list[Words] = []
    if report in done:
        lines += value_in(plan.root / report.cache_file, "lines")
    lines += _problem_lines(plan, problems)
    lines += _refusal_lines(run)
    lines += run.warnings
    lines += _change_lines(plan, this_run)
    if len(done) < len(plan.jobs):
        lines.append(Text("Only what was asked for is up to date. The rest of results/ may not be."))
    if report in done and not done[report].refused:
        run.report = plan.root / RESULTS / "report.html"
        lines.append(Text("Report: {path}", path=run.report))
    if _is_first_run(plan) and plan.series:
        lines += _first_steps(plan)
    run.say(*lines)
    store_run(plan.root, this_run)
    return not problems and not run.refused


def fail(run: Run) -> None:
    """Say that the run stopped early. Its changes are not stored, so the next run lists them again."""
    run.refused |= sweep(run.plan)
    this_run = _described(run.plan, _done_jobs(run))
    run.say(
        *_refusal_lines(run),
        *run.warnings,
        *_change_lines(run.plan, this_run),
        Text("The run stopped early: results/ may be out of date. Each job has a log in logs/."),
    )


def _done_jobs(run: Run) -> Done:
    done = {}
    for job in run.plan.jobs.values():
        cache_file = run.plan.root / job.cache_file
        receipt = receipt_in(cache_file)
        if receipt.digest != job.digest:
            continue
        if run.is_stale(job) and not is_intact(cache_file):  # it was damaged, and was not asked for
            continue
        done[job] = receipt
    return done


def _problems(plan: Plan, done: Done) -> list[Problem]:
    """Return each problem once. Files that changed come first, as the tables may not list them."""
    changed = [file for receipt in done.values() for file in receipt.changed_inputs]
    for job in done:
        for file, planned in job.checksums.items():
            if remembered_checksum(plan.root / file) != planned:
                changed.append(file)
    problems = [*map(still_being_written, changed), *plan.problems]
    for job in done:
        problems += value_in(plan.root / job.cache_file, "problems")
    return list(dict.fromkeys(problems))


def _described(plan: Plan, done: Done) -> LastRun:
    """Describe this run. A series that it did not fit keeps the P0 of the last run."""
    before = last_run(plan.root).p0
    p0: dict[str, P0] = {}
    for series, job in plan.series.items():
        if job in done:
            p0 |= value_in(plan.root / job.cache_file, "p0")
        elif series in before:
            p0[series] = before[series]
    return next_run(plan.root, p0)


def _problem_lines(plan: Plan, problems: list[Problem]) -> list[str]:
    lines = list(map(terminal_words(plan.config), problem_lines(problems)))
    if _is_first_run(plan):
        # The heading and the first problem stay whole. One example of config lines is enough.
        lines[2:] = [line.partition("\n")[0] for line in lines[2:]]
    return lines


def _refusal_lines(run: Run) -> list[Text]:
    return [
        Text(
            "{file} cannot be written ({cause}), and is out of date. Close it if it is open, and run again.",
            file=RESULTS + name,
            cause=cause,
        )
        for name, cause in run.refused.items()
    ]


def _change_lines(plan: Plan, this_run: LastRun) -> list[Text]:
    lines = this_run.kept_texts()
    if this_run.p0_changes:
        lines.append(Text("P0 differs from the last run's:"))
    for change in this_run.p0_changes:
        lines.append(joined(["  ", change.text(plan.config.units)], ""))
    return lines


def _first_steps(plan: Plan) -> list[Words]:
    return [
        "",
        Text("Next, open the review page:"),
        f'  shiguchi review "{plan.root}"',
        Text("There you pick columns and units, answer the questions and fill in the cover."),
    ]


def _is_first_run(plan: Plan) -> bool:
    """Tell whether the user has said nothing yet about any series."""
    return not series_keys(plan.config)
