"""The questions of a series: which are asked, which are still open, and in what order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from shiguchi.analysis.decisions import guarded
from shiguchi.analysis.series.answers import Apply, Trials
from shiguchi.analysis.series.copies import likely_copies
from shiguchi.analysis.series.design_values import shear_questions
from shiguchi.analysis.series.population import population_questions
from shiguchi.analysis.series.side_questions import side_questions
from shiguchi.analysis.series.tabulated import unclear_rows
from shiguchi.config.series import SeriesSettings
from shiguchi.flags import FLAGS, SHARED
from shiguchi.quantities import DESIGN_VALUES
from shiguchi.rating.design import flagged, unique
from shiguchi.results.questions import Finding
from shiguchi.results.series import Series
from shiguchi.results.sides import by_specimen, counted_sides
from shiguchi.results.specimens import Specimen, SpecimenResult


def with_questions(
    series: Series, records: Sequence[SpecimenResult], settings: SeriesSettings, apply: Apply
) -> Series:
    """`series` must already be rated, and have the questions on its decisions."""
    rows, raised = by_specimen(series.specimens), [*series.questions]
    if series.rule:
        own = [q for one in records for q in _of_a_specimen(one, rows[one.name])]
        # A faulty sensor makes the two sides differ, so that question comes first.
        faulty = {q.specimen for q in own if _on_a_sensor(q) and not series.reason_for(q.flag, q.specimen)}
        sides = [*side_questions(series, records, settings, faulty)]
        series = _flagging(series, sides)
        raised += [*likely_copies(series.specimens), *unclear_rows(series.specimens), *own, *sides]
        raised += [*population_questions(series, records), *shear_questions(series, settings)]
    trials = Trials(series, records, apply)
    tried = [guarded(each, series) for each in trials.all(raised)]
    questions = sorted(_joined(tried, series, trials), key=lambda question: question.urgency)
    flags = ("open-question",) if any(question.is_open for question in questions) else ()
    return replace(
        series,
        questions=tuple(questions),
        quantities=tuple(
            flagged(row, *flags) if row.name in DESIGN_VALUES else row for row in series.quantities
        ),
        flags=unique((*series.flags, *flags)),
    )


def _on_a_sensor(question: Finding) -> bool:
    return FLAGS[question.flag].concerns == "sensor"


def _of_a_specimen(tested: SpecimenResult, rows: Sequence[Specimen]) -> list[Finding]:
    """Asks only about the sides that count. A sensor fault is asked once for both sides."""
    sides = [row.side for row in counted_sides(rows)]
    found: dict[object, Finding] = {}
    for one in (one for one in tested.sides if one.specimen.side in sides or "mean" in sides):
        for question in one.questions:
            found.setdefault(question.flag if _on_a_sensor(question) else id(question), question)
    return [*tested.questions, *found.values()] if sides else []


def is_doubtful(tested: SpecimenResult, rows: Sequence[Specimen], series: Series) -> bool:
    flags = (*tested.doubts, *(q.flag for q in _of_a_specimen(tested, rows) if _on_a_sensor(q)))
    return not all(series.reason_for(flag, tested.name) for flag in flags)


def _flagging(series: Series, questions: Sequence[Finding]) -> Series:
    def marked(row: Specimen) -> Specimen:
        flags = (q.flag for q in questions if q.specimen == row.name and row.rated)
        return replace(row, flags=(*row.flags, *flags))

    return replace(series, specimens=tuple(map(marked, series.specimens)))


def _joined(questions: Sequence[Finding], series: Series, trials: Trials) -> Iterator[Finding]:
    """If half of the specimens have the same question, it is asked once."""
    shared: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    for question in questions:
        common = question.flag in SHARED and question.specimen
        bearers = sum(question.flag in specimen.flags for specimen in series.rated) if common else 0
        alone = not question.is_open and (question.specimen, question.flag) in series.accepted
        if bearers >= max(2, len(series.rated) / 2) and not alone:
            shared[question.flag, question.reason].append(question)
        else:
            yield question
    yield from (guarded(trials.together(parts), series) for parts in shared.values())
