"""The questions of a series: those of its files, of the judge and of its population, in order of urgency."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from shiguchi.analysis.cache import Cache
from shiguchi.analysis.series.answers import Offers
from shiguchi.analysis.series.copies import cut_copies, likely_copies
from shiguchi.analysis.series.joining import joined_questions
from shiguchi.analysis.series.population import on_strength, population_questions
from shiguchi.analysis.series.reruns import Reruns
from shiguchi.analysis.series.setting_questions import setting_questions
from shiguchi.analysis.series.tabulated import unclear_rows
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.merging import FILE_CHANGED
from shiguchi.config.specimens import CORRECTIONS
from shiguchi.judge.weighing import Verdict
from shiguchi.quantities import DESIGN_VALUES
from shiguchi.rating.design import flagged, unique
from shiguchi.results.questions import LEAVE_OUT, Answer, Finding, question
from shiguchi.results.series import Series
from shiguchi.results.specimens import SpecimenResult
from shiguchi.text import Text


def with_questions(
    series: Series,
    records: Sequence[SpecimenResult],
    verdicts: Sequence[Verdict],
    task: SeriesTask,
    cache: Cache,
    reruns: Reruns,
) -> Series:
    """Add all questions to a rated series, which has only the questions on its decisions so far."""
    asked = [verdict for verdict in verdicts if verdict.asks]
    corrections = _open_corrections(asked, series)
    offers = Offers(reruns, corrections)

    questions = list(_on_decisions(series, offers))
    if series.rule:
        changed = {one.specimen for one in series.questions if one.flag == FILE_CHANGED}
        others = [
            *_on_files(series, records, task, cache),
            *setting_questions(series, task.settings, reruns),
            *_on_population(series, records, corrections, reruns),
        ]
        tried = [offers.with_results(one, must_change=_is_on_a_changed_file(one, changed)) for one in others]
        tried += [_from_verdict(verdict, offers) for verdict in asked]
        for one in tried:
            if not one.answers and _is_on_a_changed_file(one, changed):
                one = replace(one, why_no_answer=_changed_file_comes_first())
            questions.append(one)

    series = _with_flags_of(series, [one for one in questions if one.flag == "no-mean"])
    only_together = {(one.flag, one.specimen, one.side) for one in asked if one.only_together}
    shown = sorted(joined_questions(questions, only_together, series, offers), key=lambda one: one.urgency)
    return _marked_if_open(replace(series, questions=tuple(shown)))


def _open_corrections(asked: Sequence[Verdict], series: Series) -> dict[str, list[Answer]]:
    """Return, by specimen, the first answer to each open question that a correction of the record settles."""
    corrections = defaultdict(list)
    for verdict in asked:
        if not verdict.answers or series.reason_for(verdict.flag, verdict.specimen, verdict.side):
            continue
        first = verdict.answers[0]
        if all(decision.key in CORRECTIONS for decision in first.decisions):
            corrections[verdict.specimen].append(first)
    return dict(corrections)


def _on_decisions(series: Series, offers: Offers) -> Iterator[Finding]:
    """Yield the questions on the series' decisions. A dropped key is asked only if it changes a value."""
    for raised in series.questions:
        if raised.flag != "key-dropped" or offers.changes_a_value(raised.answers[0]):
            yield offers.with_results(raised)


def _on_files(
    series: Series, records: Sequence[SpecimenResult], task: SeriesTask, cache: Cache
) -> Iterator[Finding]:
    """Yield the questions on copies, and those that the reader raised on the specimens that count."""
    files = {file.label: file for file in task.files}
    fingerprints = {tested.name: tested.fingerprint for tested in records}
    yield from likely_copies(series.specimens)
    yield from cut_copies(
        series.specimens, fingerprints, lambda row: cache.record(task, files[row.file], row.name)
    )
    yield from unclear_rows(series.specimens)
    counted = {row.name for row in series.rated}
    for tested in records:
        if tested.name in counted:
            yield from tested.questions


def _on_population(
    series: Series,
    records: Sequence[SpecimenResult],
    corrections: Mapping[str, Sequence[Answer]],
    reruns: Reruns,
) -> Iterator[Finding]:
    """Yield the questions on specimens that differ, unless an open question's fault is the only cause."""
    for raised in population_questions(series, records):
        answers = [answer for name in raised.about for answer in corrections.get(name, ())]
        decisions = [decision for answer in answers for decision in answer.decisions]
        may_wait = bool(decisions) and not series.reason_for(raised.flag, about=raised.about)
        if not may_wait or on_strength(reruns.series_after(decisions)):
            yield raised


def _from_verdict(verdict: Verdict, offers: Offers) -> Finding:
    """Make a question from the judge's verdict. If no reading can be trusted, it offers to leave it out."""
    doubt = verdict.placed.doubt
    raised = question(doubt.flag, doubt.text, *verdict.answers, quantity=verdict.quantity)
    if not doubt.effect_unknown:
        tried = offers.with_results(raised.of(verdict.specimen, verdict.side), must_change=True)
        if tried.answers or verdict.only_together:
            return tried
    raised = replace(raised, answers=(*raised.answers, LEAVE_OUT))
    tried = offers.with_results(raised.of(verdict.specimen, verdict.side), must_change=True)
    return replace(tried, minor=False) if verdict.is_of_a_sensor else tried


def _is_on_a_changed_file(raised: Finding, changed: set[str]) -> bool:
    """A new decision on a changed file is not used. A blank name stands for a file with many specimens."""
    return "" in changed or raised.specimen in changed


def _changed_file_comes_first() -> Text:
    return Text("No other answer is offered yet. First answer the question on the file that has changed.")


def _with_flags_of(series: Series, questions: Sequence[Finding]) -> Series:
    """Put each question's flag on its specimen's rated row."""
    flags = {one.specimen: one.flag for one in questions}
    rows = []
    for row in series.specimens:
        is_asked = row.rated and row.name in flags
        rows.append(replace(row, flags=(*row.flags, flags[row.name])) if is_asked else row)
    return replace(series, specimens=tuple(rows))


def _marked_if_open(series: Series) -> Series:
    """Flag the series and its design values while a question is open."""
    if not any(one.is_open for one in series.questions):
        return series
    quantities = []
    for row in series.quantities:
        quantities.append(flagged(row, "open-question") if row.name in DESIGN_VALUES else row)
    return replace(series, quantities=tuple(quantities), flags=unique((*series.flags, "open-question")))
