"""One specimen, beside its replicates, with a field for every override."""

from typing import Any

import numpy as np

from shiguchi.config.names import normalize_name
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.review.analyses import Analysis
from shiguchi.review.changes import Change
from shiguchi.review.language import page_words
from shiguchi.review.state import Review
from shiguchi.review.store import ChangedError
from shiguchi.review.thinning import inside
from shiguchi.review.views import figures, traces
from shiguchi.review.views.display import Form, Shown, link, open_questions
from shiguchi.review.views.specimen_form import SpecimenForm, listed_spans
from shiguchi.text import InputError, Text

_MOST_SPANS = 200


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    saved = review.analyse(asked.get("series", ""))
    series = saved.series.name
    name = asked.get("specimen", "")
    if all(specimen.name != name for specimen in saved.series.specimens):
        raise ChangedError
    side = saved.side(name, asked.get("side", ""))
    specimen_form = SpecimenForm(review.folder, saved, name, side, page_words(review))
    own_questions = []
    for number, question in enumerate(open_questions(results)):
        if question.series == series and question.specimen == name:
            own_questions.append((number, question))
    return {
        "series": review.series(series),
        "specimen": name,
        "side": side,
        "sides": saved.sides(name),
        "fields": specimen_form.fields(),
        "more": specimen_form.more_inputs,
        "more_values": specimen_form.more_values(saved.task.settings),
        "excluded_by_config": normalize_name(name) in review.folder.beneath(series).exclude,
        "questions": own_questions,
    }


def preview(review: Review, form: Form, words: Language) -> tuple[Shown, dict[str, Any] | None]:
    saved = review.analyse(form["series"])
    draft = _try_change(review, saved, _change(review, saved, form))
    shown = {
        "series": draft.series,
        "saved": saved.series,
        "specimen": form["specimen"],
        "side": form["side"],
    }
    return shown, figures.of_specimen(draft, form, words)


def save(review: Review, form: Form) -> str:
    saved = review.analyse(form["series"])
    change = _change(review, saved, form)
    _try_change(review, saved, change)
    review.save([change], form["reason"])
    return link("specimen", series=form["series"], specimen=form["specimen"], side=form["side"])


def _change(review: Review, saved: Analysis, form: Form) -> Change:
    return SpecimenForm(review.folder, saved, form["specimen"], form["side"], page_words(review)).change(form)


def _try_change(review: Review, saved: Analysis, change: Change) -> Analysis:
    """Analyse the series with the change. Raise InputError if it causes a problem."""
    if not change:
        return saved
    draft = review.analyse(change.series, [change])
    for problem in draft.series.problems:
        if problem not in saved.series.problems:
            raise InputError(problem.text)
    return draft


def rows_in_box(review: Review, form: Form) -> str:
    """List the rows inside a box on the chart, as the field of rows to skip takes them."""
    saved = review.analyse(form["series"])
    box = figures.box_in(form["box"])
    if box is None or form["specimen"] not in saved.tested:
        return ""
    record = saved.record(form["specimen"])
    indices = inside(*traces.turned(record, form["side"]), box)
    if len(indices) == 0:
        return ""
    after_gaps = np.flatnonzero(np.diff(indices) > 1) + 1
    runs = np.split(record.rows[indices], after_gaps)
    if len(runs) > _MOST_SPANS:
        raise InputError(Text("That box contains too many separate rows. Zoom in, and draw a smaller one."))
    return listed_spans((run[0], run[-1]) for run in runs)
