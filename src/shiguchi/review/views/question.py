"""One open question, with what each answer would give."""

from dataclasses import dataclass
from itertools import cycle

from shiguchi.analysis.decided_files import changed_files
from shiguchi.config.merging import FILE_CHANGED
from shiguchi.curves.side_fit import SideFit
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Answer, Finding
from shiguchi.review.analyses import Analysis
from shiguchi.review.changes import Change
from shiguchi.review.checksums import withdrawal_on
from shiguchi.review.state import Review
from shiguchi.review.store import ChangedError
from shiguchi.review.views import figures, traces
from shiguchi.review.views.display import Form, Shown, link, open_questions, row_of, why_no_design_value
from shiguchi.text import InputError, Text, Words


@dataclass(frozen=True)
class Option:
    """One choice on the page, and the series as it would then be."""

    label: Words
    change: Change
    outcome: Analysis
    colour: str
    answer: Answer | None = None
    """None for keeping the values."""


def page(review: Review, results: Campaign, asked: Form) -> Shown | str:
    """Return the values that show the open question with the number `n`, or the next view if none is open."""
    questions = open_questions(results)
    if not questions:
        return link("next")
    index = asked.get("n", 0, type=int) % len(questions)
    question = questions[index]
    options = _options(review, question)
    now = options[0].outcome
    part = _part(question, asked.get("specimen", ""))
    side = now.side(part.specimen, part.side)
    rows = []
    for option in options:
        side_after = _side_after(now, option.outcome, part.specimen, part.side)
        rows.append(row_of(option.outcome.series, part.specimen, side_after))
    return {
        "question": question,
        "key": key_of(question),
        "index": index,
        "count": len(questions),
        "series": now.series,
        "specimen": part.specimen,
        "side": side,
        "options": options,
        "rows": rows,
        "design_value_at_stake": not all(why_no_design_value(one.outcome.series) for one in options),
        "of_a_mix": any(question in mix.questions for mix in results.mixes),
        "has_chart": bool(now.tested),
    }


def preview(review: Review, form: Form, words: Language) -> tuple[Shown, figures.Figure | None]:
    """Return the chart: the specimen or the series as it is, with each fit that an answer changes."""
    question = _asked(review, form)
    keep, *answers = _options(review, question)
    now = keep.outcome
    part = _part(question, form["specimen"])
    is_of_one_record = part.specimen in now.tested
    names = [part.specimen] if is_of_one_record else list(now.tested)
    others = []
    for number, option in enumerate(answers, 2):
        fits = [_changed_fit(now, option.outcome, name, part.side) for name in names]
        others.append((number, option.colour, [fit for fit in fits if fit]))
    if is_of_one_record:
        return {}, figures.of_question(now, form, words, others)
    return {}, figures.of_series(now, part.side, words, others)


def save(review: Review, form: Form) -> str:
    """Save the chosen answer with its reason, and return the address of the next question."""
    options = _options(review, _asked(review, form))
    by_number = {str(number): option for number, option in enumerate(options, 1)}
    if form.get("answer") not in by_number:
        raise InputError(Text("Choose an answer."))
    if not form["reason"].strip():  # even where the answer only takes decisions out
        raise InputError(Text("Give a reason. The report will print it."))
    review.save([by_number[form["answer"]].change], form["reason"])
    return link("question", n=form.get("index", 0, type=int))


def key_of(question: Finding) -> str:
    """Return the key by which a form names its question. It changes if what was seen changes."""
    return repr((question.series, question.specimen, question.side, question.flag, question.text))


def _changed_fit(now: Analysis, outcome: Analysis, specimen: str, side: str) -> SideFit | None:
    """Return the specimen's fit after an answer, or None if the answer does not change it."""
    before = now.side_fit(specimen, now.side(specimen, side))
    after = outcome.side_fit(specimen, outcome.side(specimen, _side_after(now, outcome, specimen, side)))
    if before and after and after.fit != before.fit:
        return after
    return None


def _side_after(now: Analysis, outcome: Analysis, specimen: str, side: str) -> str:
    """Return the side that shows an answer: the question's side, or else the rated one.

    If the answer changes which side is rated, it is that side.
    """

    def rated_side(analysis: Analysis) -> str:
        return next((row.side for row in analysis.series.rated if row.name == specimen), side)

    if side and rated_side(outcome) == rated_side(now):
        return side
    return rated_side(outcome)


def _part(question: Finding, specimen: str) -> Finding:
    """A joined question shows one specimen at a time. The first is the one that it changes most."""
    for part in question.parts:
        if part.specimen == specimen:
            return part
    return question.parts[0] if question.parts else question


def _asked(review: Review, form: Form) -> Finding:
    """Return the question that the form was made for. Raises ChangedError if it is no longer open."""
    for question in open_questions(review.results()):
        if key_of(question) == form["question"]:
            return question
    raise ChangedError


def _options(review: Review, question: Finding) -> list[Option]:
    """List the choices. The first keeps the values as they are."""
    now = review.analyse(question.series)
    keep = Change(question.series, question.keeps)
    if question.flag == FILE_CHANGED:
        keep = _letting_go(review, question, now)
    label = Text("Withdraw those decisions") if keep.withdrawn else question.acceptance.label
    options = [Option(label, keep, now, traces.MODEL)]
    for answer, colour in zip(question.answers, cycle(traces.ANSWERS)):
        change = Change(question.series, answer.decisions)
        outcome = review.analyse(question.series, [change])
        options.append(Option(answer.label, change, outcome, colour, answer))
    return options


def _letting_go(review: Review, question: Finding, now: Analysis) -> Change:
    """Decisions on a changed file are deleted. Those of config.yaml cannot be, so they stay unused."""
    file = next(file for file in now.task.files if file.label == question.file)
    withdrawal = withdrawal_on(file, review.folder, now.series)
    if file in changed_files(review.folder.task(question.series, [withdrawal])):
        return Change(question.series, question.keeps, withdrawal.withdrawn)
    return withdrawal
