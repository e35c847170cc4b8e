"""Where the campaign stands, and what to do next."""

from shiguchi.config.keys import Config
from shiguchi.results import register
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Problem
from shiguchi.review.changes import Change
from shiguchi.review.forms.inputs import Single
from shiguchi.review.renaming import moved, orphans
from shiguchi.review.state import Review
from shiguchi.review.views.display import Form, Shown, link, open_questions
from shiguchi.review.views.entry import describe_problem
from shiguchi.review.views.notices import withdrawing_series
from shiguchi.review.views.photos import photo_cards
from shiguchi.review.views.report import run_news
from shiguchi.review.views.series_form import change_to
from shiguchi.text import InputError, Text


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    problems_of_series = {problem for series in results.series for problem in series.problems}
    other_problems = []
    for problem in results.problems:
        if problem not in problems_of_series:
            address = _where_to_fix(problem, review.folder.plan.config)
            other_problems.append((problem, address, describe_problem(problem, review, results)))
    return {
        "other_problems": other_problems,
        "unassigned_photos": [card for card in photo_cards(review.folder, results) if not card.specimen],
        "withdrawals": {name: withdrawing_series(review.folder, name) for name in orphans(review.folder)},
        "orphans": orphans(review.folder),
        "news": run_news(review, results),
    }


def save(review: Review, form: Form) -> str:
    """Give a renamed series its old decisions, or else save the walls' lengths."""
    if "old" in form:
        _move_decisions(review, form["old"], form.get(f"new:{form['old']}", ""))
    else:
        walls = [name for name in review.folder.names if f"length:{name}" in form]
        review.save([_length_change(review, name, form) for name in walls], "")
    return ""


def _move_decisions(review: Review, old_name: str, new_name: str) -> None:
    if new_name not in orphans(review.folder).get(old_name, ()):
        raise InputError(Text("Choose a series."))
    review.write(moved(review.folder, old_name, new_name))


def _length_change(review: Review, series: str, form: Form) -> Change:
    saved = review.folder.task(series).settings
    length = Single(number=True, unit="m").read(form, f"length:{series}", saved.length_m)
    return change_to(series, {"length_m": length}, saved, review.folder.beneath(series))


def _where_to_fix(problem: Problem, config: Config) -> str:
    """Return a link, or a blank if the problem must be fixed in the file that it names."""
    if problem.entry:
        key, name = problem.entry
        return link("entry", key=key, name=name)
    if problem.file == config.report.logo:
        return link("settings")
    if problem.file == config.report.template:
        return link("template")
    if problem.file in register.FILES:
        return link("register")
    return ""


def next_step(results: Campaign) -> str:
    """Return the link to what needs doing first: the problems, then the questions, then the report."""
    if results.problems and not results.series:
        return link("overview")
    for series in results.series:
        if series.problems:
            return link("series", series=series.name)
    return link("question") if open_questions(results) else link("report")
