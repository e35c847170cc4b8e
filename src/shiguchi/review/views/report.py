"""The report and the other results, and the run that updates them."""

from dataclasses import dataclass
from pathlib import Path

from shiguchi.campaign.folders import own_code
from shiguchi.campaign.last_run import last_run, p0_by_series, p0_changes
from shiguchi.campaign.plan import Plan
from shiguchi.campaign.run.reruns import is_up_to_date
from shiguchi.config.decisions import given_keys
from shiguchi.reporting.names import digest
from shiguchi.results.campaign import Campaign
from shiguchi.review.state import Review
from shiguchi.review.views.display import Form, Shown
from shiguchi.text import Text

_MAIN_RESULTS = ("report.html", "report.docx", "results.xlsx", "figures")


@dataclass(frozen=True)
class RunNews:
    """What the user must not miss about the last run, whether the page or a terminal started it."""

    changes_since: list[Text]
    """Each P0 that is no longer as that run gave it."""
    changes_made: list[Text]
    """Each P0 that the run changed."""
    kept_files: list[Text]
    """Each edited result that it kept under another name."""


def run_news(review: Review, results: Campaign) -> RunNews:
    run = last_run(review.root)
    units = review.folder.plan.config.units
    changes_since = p0_changes(run.p0, p0_by_series(results.series))
    return RunNews(
        changes_since=[change.text(units) for change in changes_since],
        changes_made=[change.text(units) for change in run.p0_changes],
        kept_files=run.kept_texts(),
    )


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    folder = review.root / "results"
    plan = review.folder.plan
    return {
        "up_to_date": is_up_to_date(plan),
        "news": run_news(review, results),
        "made": _times_made(folder),
        "wants_word": plan.config.report.wants_word_file,
        "plots": _plot_files(plan, folder),
        "own_code": list(own_code(review.root)) if "ask" in asked else [],
        "code_version": code_version(review.root),
    }


def _times_made(folder: Path) -> dict[str, int]:
    """Return when each main result was written. The page shows the report again when its time changes."""
    times = {}
    for name in _MAIN_RESULTS:
        try:
            times[name] = (folder / name).stat().st_mtime_ns
        except OSError:
            continue
    return times


def _plot_files(plan: Plan, folder: Path) -> dict[str, list[str]]:
    """Return the files that have been made of each entry under `plots`."""
    found = {}
    for job in plan.jobs.values():
        if job.rule != "paper":
            continue
        files = [name for name in job.makes if (folder / name).is_file()]
        if files:
            found[job.subject] = files
    return found


def code_version(root: Path) -> str:
    """Return a digest of the folder's own code, or a blank if it has none. Trust ends when it changes."""
    code = own_code(root)
    return digest(repr(code), 32) if code else ""


def ask_for_word(review: Review) -> None:
    """Add the Word file to the report's formats, so that every later run makes it too."""
    report = review.reload().plan.config.report
    if not report.wants_word_file:
        wanted = given_keys(report) | {"formats": [*report.formats, "docx"]}
        review.write(review.folder.draft_for({"report": wanted}))
