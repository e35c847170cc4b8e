"""Joins the same question on several specimens into one."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from shiguchi.analysis.series.answers import Offers
from shiguchi.analysis.series.on_decisions import with_checksums_and_reason
from shiguchi.checks.readings import ratio
from shiguchi.config.merging import combined
from shiguchi.flags import FLAGS, SHARED
from shiguchi.rating.design import unique
from shiguchi.results.questions import Answer, Finding
from shiguchi.results.series import Series
from shiguchi.text import Text, joined

_MOST_AT_ONCE = 12  # specimens: each question would list them all, and nobody has looked at more curves
Subject = tuple[str, str, str]
"""A question's flag, specimen and side."""


def joined_questions(
    questions: Sequence[Finding], only_together: Collection[Subject], series: Series, offers: Offers
) -> Iterator[Finding]:
    """Yield the questions to show, each with the checksums that its answers need.

    A question is asked once if its cause is the rig or the design and half of the specimens have it, or if
    it matters only on several specimens together.
    """
    common = _common_flags(series)
    accepted = series.accepted
    groups: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    single = []
    for question in questions:
        reason = series.reason_for(question.flag, question.specimen, question.side, question.about)
        is_joint = (question.flag, question.specimen, question.side) in only_together
        is_accepted_alone = bool(reason) and (question.specimen, question.flag) in accepted
        if question.specimen and (question.flag in common or is_joint) and not is_accepted_alone:
            groups[question.flag, reason].append(replace(question, reason=reason))
        else:
            single.append(replace(question, reason=reason))

    for question in _with_answers_for_all(single, series, offers):
        yield with_checksums_and_reason(question, series)
    for (flag, _), parts in groups.items():
        if flag in common:
            yield with_checksums_and_reason(_as_one(parts, series, offers), series)
        elif len(parts) == 1:
            yield with_checksums_and_reason(parts[0], series)
        else:
            # The same flag on another specimen may be a question of its own, so only these are accepted.
            whole = with_checksums_and_reason(_as_one(parts, series, offers), series)
            keeps = [decision for part in whole.parts for decision in part.keeps]
            yield replace(whole, keeps=combined(keeps))


def _with_answers_for_all(questions: Sequence[Finding], series: Series, offers: Offers) -> Iterator[Finding]:
    """If half of the specimens have the same first answer, also offer it for all of them at once.

    One specimen alone does not show how far P0 moves.
    """
    alike = defaultdict(list)
    for question in questions:
        if _has_own_first_answer(question):
            alike[question.flag, question.answers[0].code].append(question)
    for question in questions:
        group = alike[question.flag, question.answers[0].code] if _has_own_first_answer(question) else []
        names = unique(one.specimen for one in group)
        if _is_half(len(names), series) and len(names) <= _MOST_AT_ONCE:
            whole = _for_all([one.answers[0] for one in group])
            label = Text("{action}, on each of {names}", action=whole.action, names=", ".join(names))
            yield offers.with_further_answer(
                question, replace(whole, action=label, code=f"{whole.code}-on-all")
            )
        else:
            yield question


def _has_own_first_answer(question: Finding) -> bool:
    """Tell whether it is an open question on one curve, which can be settled without leaving it out."""
    is_on_a_curve = FLAGS[question.flag].concerns == "side"
    if not (is_on_a_curve and question.is_open and question.answers):
        return False
    return not question.answers[0].only_excludes


def _is_half(count: int, series: Series) -> bool:
    """Tell whether this is at least half of the specimens that count, and more than one."""
    return count >= max(2, len(series.rated) / 2)


def _common_flags(series: Series) -> set[str]:
    """Return the flags of the rig or the design that at least half of the specimens have."""
    counts = Counter(flag for row in series.rated for flag in set(row.flags))
    return {flag for flag in SHARED if _is_half(counts[flag], series)}


def _as_one(parts: Sequence[Finding], series: Series, offers: Offers) -> Finding:
    """Make one question from several. Each of its answers applies to all their specimens, and shows P0."""
    alike: dict[str, list[Answer]] = defaultdict(list)
    for part in parts:
        for answer in part.answers:
            if not answer.only_excludes:
                alike[answer.code].append(answer)
    names = ", ".join(unique(part.specimen for part in parts))
    parts = sorted(parts, key=lambda part: -ratio(part.used, part.alternative))
    worst = parts[0]
    whole = Finding(
        worst.flag,
        Text("{text} This concerns {names}.", text=worst.text, names=names),
        asks=True,
        answers=tuple(_for_all(answers) for answers in alike.values()),
        reason=worst.reason,
        why_no_answer=None if alike else worst.why_no_answer,
    )
    whole = offers.with_results(whole)
    # Only the whole is answered, so the answers of its parts need no checksums.
    kept = [
        replace(with_checksums_and_reason(replace(part, answers=()), series), answers=part.answers)
        for part in parts
    ]
    return replace(whole, parts=tuple(kept), minor=whole.minor and all(part.minor for part in parts))


def _for_all(answers: Sequence[Answer]) -> Answer:
    """Make one answer for several specimens. Its label lists the values of each."""
    first = answers[0]
    values = {}
    for name in first.action.values:
        each = dict.fromkeys(answer.action.values.get(name, "") for answer in answers)
        values[name] = joined(each, ", ")
    decisions = combined(decision for answer in answers for decision in answer.decisions)
    also = dict.fromkeys(label for answer in answers for label in answer.also)
    return Answer(first.action.with_values(values), decisions, also=tuple(also), code=first.code)
