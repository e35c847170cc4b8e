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
    label: Words
    change: Change
    outcome: Analysis
    colour: str
    answer: Answer | None = None
    """None for keeping the values."""


def page(review: Review, results: Campaign, asked: Form) -> Shown | str:
    questions = open_questions(results)
    if not questions:
        return link("next")
    index = asked.get("n", 0, type=int) % len(questions)
    question = questions[index]
    options = _options(review, question)
    analysis = options[0].outcome
    shown = _part(question, asked.get("specimen", ""))
    return {
        "question": question,
        "key": key_of(question),
        "index": index,
        "count": len(questions),
        "series": analysis.series,
        "specimen": shown.specimen,
        "side": (side := analysis.side(shown.specimen, shown.side)),
        "options": options,
        "rows": [
            row_of(
                one.outcome.series, shown.specimen, _side_after(analysis, one.outcome, shown.specimen, side)
            )
            for one in options
        ],
        "design_value_at_stake": not all(why_no_design_value(one.outcome.series) for one in options),
        "of_a_mix": any(question in mix.questions for mix in results.mixes),
        "has_chart": bool(analysis.tested),
    }


def preview(review: Review, form: Form, words: Language) -> tuple[Shown, figures.Figure | None]:
    question = _asked(review, form)
    kept, *answers = _options(review, question)
    now, question = kept.outcome, _part(question, form["specimen"])
    names = [question.specimen] if question.specimen in now.tested else list(now.tested)
    others = []
    for number, option in enumerate(answers, 2):
        readings = [new for name in names if (new := _moved(now, option.outcome, name, form["side"]))]
        others.append((number, option.colour, readings))
    if question.specimen in now.tested:
        return {}, figures.of_question(now, form, words, others)
    return {}, figures.of_series(now, question.side, words, others)


def _moved(now: Analysis, outcome: Analysis, specimen: str, side: str) -> SideFit | None:
    """The specimen's fit after an answer, if the answer changes it."""
    side = now.side(specimen, side)
    before = now.reading(specimen, side)
    after = outcome.reading(specimen, outcome.side(specimen, _side_after(now, outcome, specimen, side)))
    return after if before and after and after.fit != before.fit else None


def _side_after(now: Analysis, outcome: Analysis, specimen: str, side: str) -> str:
    """An answer that changes which side is rated is shown by that side."""
    was, rated = (
        next((s.side for s in one.series.rated if s.name == specimen), side) for one in (now, outcome)
    )
    return side if rated == was else rated


def save(review: Review, form: Form) -> str:
    options = _options(review, _asked(review, form))
    option = next((one for n, one in enumerate(options, 1) if f"{n}" == form.get("answer")), None)
    if option is None:
        raise InputError(Text("Choose an answer."))
    if not form["reason"].strip():  # even where the answer only takes decisions out
        raise InputError(Text("Give a reason. The report will print it."))
    review.save([option.change], form["reason"])
    return link("question", n=form.get("index", 0, type=int))


def _part(question: Finding, specimen: str) -> Finding:
    """A shared question shows one specimen at a time. The first is the one that it changes most."""
    parts = sorted(question.parts, key=lambda part: part.specimen != specimen)
    return parts[0] if parts else question


def key_of(question: Finding) -> str:
    return repr((question.series, question.specimen, question.side, question.flag, question.text))


def _asked(review: Review, form: Form) -> Finding:
    for question in open_questions(review.results()):
        if key_of(question) == form["question"]:
            return question
    raise ChangedError


def _options(review: Review, question: Finding) -> list[Option]:
    """The first keeps the values as they are."""
    now = review.analyse(question.series)
    kept = Change(question.series, question.keeps)
    if question.flag == FILE_CHANGED:
        kept = _letting_go(review, question, now)
    label = Text("Withdraw those decisions") if kept.withdrawn else question.acceptance.label
    options = [Option(label, kept, now, traces.MODEL)]
    for answer, colour in zip(question.answers, cycle(traces.ANSWERS)):
        change = Change(question.series, answer.decisions)
        options.append(
            Option(answer.label, change, review.analyse(question.series, [change]), colour, answer)
        )
    return options


def _letting_go(review: Review, question: Finding, now: Analysis) -> Change:
    """Decisions on a changed file are deleted. Those of config.yaml cannot be, so they stay unused."""
    file = next(file for file in now.task.files if file.label == question.file)
    withdrawal = withdrawal_on(file, review.folder, now.series)
    if file in changed_files(review.folder.task(question.series, [withdrawal])):
        return Change(question.series, question.keeps, withdrawal.withdrawn)
    return withdrawal
