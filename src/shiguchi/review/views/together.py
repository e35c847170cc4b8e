"""The questions that hardly move a design value, to be accepted in one step."""

from shiguchi.results.campaign import Campaign
from shiguchi.review.changes import Change
from shiguchi.review.state import Review
from shiguchi.review.views.display import Form, Shown, link, minor_questions, open_questions
from shiguchi.review.views.question import key_of
from shiguchi.text import InputError, Text


def page(review: Review, results: Campaign, asked: Form) -> Shown | str:
    if not (minor := minor_questions(results)):
        return link("next")
    by_name, numbers = {series.name: series for series in results.series}, open_questions(results)
    return {"rows": [(one, key_of(one), numbers.index(one), by_name[one.series]) for one in minor]}


def save(review: Review, form: Form) -> str:
    ticked = set(form.values())
    chosen = [one for one in minor_questions(review.results()) if key_of(one) in ticked]
    if not chosen:
        raise InputError(Text("Tick the questions to accept."))
    review.save([Change(one.series, one.keeps) for one in chosen], form["reason"])
    return link("next")
