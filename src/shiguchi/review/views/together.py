"""The questions that hardly move a design value, to be accepted in one step."""

from shiguchi.results.campaign import Campaign
from shiguchi.review.changes import Change
from shiguchi.review.state import Review
from shiguchi.review.views.display import Form, Shown, link, minor_questions, open_questions
from shiguchi.review.views.question import key_of
from shiguchi.text import InputError, Text


def page(review: Review, results: Campaign, asked: Form) -> Shown | str:
    """Return the list of minor questions, or the next view if there is none."""
    minor = minor_questions(results)
    if not minor:
        return link("next")
    series = {one.name: one for one in results.series}
    numbers = {key_of(question): number for number, question in enumerate(open_questions(results))}
    rows = [
        (question, key_of(question), numbers[key_of(question)], series[question.series]) for question in minor
    ]
    return {"rows": rows}


def save(review: Review, form: Form) -> str:
    """Accept the ticked questions with one reason."""
    ticked = set(form.values())
    chosen = [question for question in minor_questions(review.results()) if key_of(question) in ticked]
    if not chosen:
        raise InputError(Text("Tick the questions to accept."))
    review.save([Change(question.series, question.keeps) for question in chosen], form["reason"])
    return link("next")
