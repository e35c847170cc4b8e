"""Questions and decisions, as the report numbers and words them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from shiguchi.config.answers import config_lines
from shiguchi.decision import Decision
from shiguchi.quantities import QUANTITIES, unit_of
from shiguchi.rating.criteria import displacement_of
from shiguchi.reporting.numbers import one_over
from shiguchi.reporting.page.grids import Formatter
from shiguchi.results.campaign import Campaign
from shiguchi.results.labels import column_name, meaning, side_name, symbol
from shiguchi.results.questions import Answer, Finding, MovedCriterion
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Study
from shiguchi.text import Text, Words


class WordedAnswer(NamedTuple):
    label: str
    outcome: str
    """The values that it gives."""
    line: str
    """Its line of the config. It is empty if the answer can be chosen only on the review page."""


@dataclass(frozen=True, eq=False)
class Asked:
    """A question, with its values as finished text."""

    question: Finding
    source: Series | Study
    number: int
    """Zero once it is accepted."""
    subject: str
    """The specimen, and its side unless that is the rated one. Blank where it concerns them all."""
    quantity: str
    used: str
    alternative: str
    """Blank where there is no other reading."""
    readings: tuple[Text, ...]
    """The sentences that compare the value that was used with the other reading."""
    answers: tuple[WordedAnswer, ...]
    parts: tuple["Asked", ...]
    """The specimens whose figures show another reading, if the question is on several."""

    @property
    def is_open(self) -> bool:
        return self.number > 0

    @property
    def example(self) -> str:
        """The specimen that it changes most, if the question is on several."""
        return self.question.parts[0].specimen if self.question.parts else ""

    @cached_property
    def _specimens(self) -> set[str]:
        return {question.specimen for question in (self.question, *self.question.parts)}

    def names(self, specimen: str) -> bool:
        """Tell whether the question, or one of its parts, is about this specimen."""
        return specimen in self._specimens

    def concerns(self, specimen: Specimen) -> bool:
        """Tell whether the question applies to this side. A question on the whole series applies to all."""
        return self.question.specimen in ("", specimen.name) and self.question.side in ("", specimen.side)


@dataclass(frozen=True)
class WordedDecision:
    """One line of the list of the engineer's decisions."""

    subject: str
    action: str
    reason: str
    specimen: str = ""
    accepted_flag: str = ""
    """The flag of the question, if this decision accepts one."""


def all_asked(campaign: Campaign, formatter: Formatter) -> Iterator[Asked]:
    """Yield every question. The open ones are numbered as the review page orders them: most urgent first."""
    open_questions = [question for question in campaign.questions if question.is_open]
    numbers = {id(question): number for number, question in enumerate(open_questions, 1)}
    series_by_name = {series.name: series for series in campaign.series}
    sources: tuple[Series | Study, ...] = (*campaign.series, *campaign.mixes, *campaign.comparisons)
    for source in sources:
        for question in source.questions:
            series = series_by_name.get(question.series, Series(question.series))
            wording = _Wording(series, formatter.for_kind(series.kind))
            yield wording.asked(question, source, numbers.get(id(question), 0))


@dataclass(frozen=True)
class _Wording:
    """Words the questions of one series."""

    series: Series
    formatter: Formatter

    def asked(self, question: Finding, source: Series | Study, number: int) -> Asked:
        """Put a question into the words and numbers that the report prints."""
        no_value = self.formatter.words(Text("no value"))
        quantity = self._quantity_name(question.quantity)
        used = self._amount(question.quantity, question.used)
        if not used and question.quantity:
            used = no_value
        alternative = self._amount(question.quantity, question.alternative)
        if not alternative and question.other:
            alternative = no_value
        readings = _both_values(question, quantity, used, alternative)
        if question.is_open and question.answers:
            readings += self._further_effects(question.answers[0], question)
        return Asked(
            question,
            source,
            number,
            self._subject(question),
            quantity,
            used,
            alternative,
            tuple(readings),
            answers=tuple(self._answer(one, question) for one in (*question.answers, question.acceptance)),
            parts=tuple(self.asked(part, source, number) for part in question.parts if part.other),
        )

    def _subject(self, question: Finding) -> str:
        if not question.side:
            return question.specimen
        for row in self.series.specimens:
            if row.name == question.specimen and row.side == question.side and row.rated:
                return question.specimen
        return f"{question.specimen} ({self.formatter.words(side_name(question.side))})".strip()

    def _quantity_name(self, name: str) -> str:
        return self.formatter.words(self._quantity_words(name))

    def _quantity_words(self, name: str) -> Words:
        series = self.series
        if name == "cv":
            return Text("CV")
        if name in QUANTITIES and not QUANTITIES[name].symbol:
            return meaning(name, series)
        angle = displacement_of(name) if series.displacement_unit == "rad" else None
        if angle and series.quantity(name) is None:
            name = f"P_at_{one_over(angle) or angle}"  # as the criteria are written
        return column_name(name, series.kind)

    def _amount(self, name: str, value: float | None) -> str:
        """Return a value of the series with its unit, or nothing if there is no value."""
        if value is None:
            return ""
        return self.formatter.amount(name, value, self._unit(name))

    def _unit(self, name: str) -> str:
        row = self.series.quantity(name)
        if row is not None:
            return row.unit
        if self.series.units.get(name):
            return self.series.units[name]
        return unit_of(name, self.series.kind) or ""

    def _further_effects(self, answer: Answer, question: Finding) -> list[Text]:
        """Say which criteria an answer moves, and whether it raises P0."""
        sentences = []
        for moved in answer.moved:
            is_said = moved.name == question.quantity and moved.before == question.used
            if not is_said:
                sentences.append(self._move(moved))
        if answer.raises_p0 and answer.p0 is not None:
            p0 = self.formatter.amount("P0", answer.p0, self.series.load_unit)
            sentences.append(Text("That reading raises P0 to {p0}.", p0=_unbroken(p0)))
        return sentences

    def _move(self, moved: MovedCriterion) -> Text:
        def load(value: float | None) -> Words:
            if value is None:
                return Text("no value")
            return _unbroken(self.formatter.amount(moved.name, value, self.series.load_unit))

        criterion = symbol(moved.name, self.series.kind)
        values = {"criterion": criterion, "before": load(moved.before), "after": load(moved.after)}
        if moved.specimen:
            return Text("{criterion} of {name} goes from {before} to {after}.", name=moved.specimen, **values)
        return Text("The lower limit of {criterion} goes from {before} to {after}.", **values)

    def _answer(self, answer: Answer, question: Finding) -> WordedAnswer:
        words = self.formatter.words
        values = {}
        if answer.value is not None:
            values[self._quantity_name(question.quantity)] = self._amount(question.quantity, answer.value)
        if answer.p0 is not None:
            values["P0"] = self.formatter.amount("P0", answer.p0, self.series.load_unit)
        outcome = ", ".join(f"{name} {value}" for name, value in values.items())
        effects = self.formatter.sentences(self._further_effects(answer, question))
        if effects:
            outcome = f"{outcome} · {effects}" if outcome else effects
        line = _line(self.series.name, answer.decisions, words(Text("your reason")))
        return WordedAnswer(words(answer.label), outcome, line)


def _unbroken(amount: str) -> str:
    """Keep a number and its unit on one line."""
    return amount.replace(" ", "\N{NO-BREAK SPACE}")


def _both_values(question: Finding, quantity: str, used: str, alternative: str) -> list[Text]:
    """Return the sentence that gives the value that was used and the other reading, if there are values."""
    if not alternative and question.used is None:
        return []
    values = {"quantity": quantity, "used": _unbroken(used), "alternative": _unbroken(alternative)}
    if not alternative:
        return [Text("{quantity} used: {used}.", **values)]
    if not question.is_open:
        return [Text("{quantity} {used}, not {alternative}", **values)]
    if not question.answers:
        return [Text("{quantity} used: {used}. Other reading: {alternative}.", **values)]
    how = question.answers[0].label
    return [Text("{quantity} used: {used}. Other reading ({how}): {alternative}.", how=how, **values)]


def _line(series: str, decisions: Sequence[Decision], reason: str) -> str:
    """Return an answer's line of the config. It is empty for an envelope, which has too many points."""
    if any(decision.key == "envelope" for decision in decisions):
        return ""
    return config_lines(series, decisions, reason)


def decisions_on(
    source: Series | Study, asked: Sequence[Asked], formatter: Formatter
) -> list[WordedDecision]:
    """Return the decisions on a series or study. `asked` are its questions, open or accepted."""
    if isinstance(source, Study):
        return _accepted_questions(asked, formatter)
    formatter = formatter.for_kind(source.kind)
    return [
        *_overrides(source, formatter),
        *_accepted_questions(asked, formatter),
        *_accepted_notes(source, formatter),
    ]


def _overrides(series: Series, formatter: Formatter) -> Iterator[WordedDecision]:
    """Overrides of one specimen with the same reason share a line."""
    for (name, reason), alike in groupby(series.overrides, lambda one: (one.subject, one.reason)):
        actions = [formatter.words(override.action) for override in alike]
        yield WordedDecision(name, " · ".join(actions), reason, name)


def _acceptance_of(flag: str, formatter: Formatter) -> str:
    return formatter.words(Text("Accepted without change: {text}", text=formatter.words.flag_name(flag)))


def _accepted_questions(asked: Iterable[Asked], formatter: Formatter) -> list[WordedDecision]:
    found = []
    for one in asked:
        if one.is_open:
            continue
        question = one.question
        parts = [_acceptance_of(question.flag, formatter), *(formatter.words(text) for text in one.readings)]
        action = " · ".join(parts)
        found.append(WordedDecision(one.subject, action, question.reason, question.specimen, question.flag))
    return found


def _accepted_notes(series: Series, formatter: Formatter) -> Iterator[WordedDecision]:
    """A note needs no answer, but a reason that was given for one is still part of the record."""
    for (name, flag), reason in series.accepted.items():
        on_specimen = any(flag in one.flags for one in series.specimens if name in ("", one.name))
        is_raised = on_specimen or flag in series.flags
        is_asked = any(one.flag == flag and name in ("", one.specimen) for one in series.questions)
        if is_raised and not is_asked:
            yield WordedDecision(name, _acceptance_of(flag, formatter), reason, name)


def notes_among(flags: Iterable[str], asked: Iterable[Asked]) -> tuple[str, ...]:
    """Return the flags that are not shown as open questions already."""
    shown = {one.question.flag for one in asked if one.is_open}
    if shown:
        shown.add("open-question")
    return tuple(flag for flag in flags if flag not in shown)
