"""Lets a doubt wait while an open question would remove it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from shiguchi.judge.case import Case
from shiguchi.judge.weighing import IsAccepted, Verdict, weigh_doubts
from shiguchi.rating.sample import Sample
from shiguchi.results.questions import Answer

_STEPS = {"rows": 0, "slack": 2, "limit": 3}
"""The order from record to fit. The keys of each step move the curve that later steps are measured on."""
_OTHER_CORRECTION = 1
_OTHER_OVERRIDE = 4


@dataclass(frozen=True)
class Visible:
    """The verdicts on one specimen that no open question hides."""

    verdicts: list[Verdict]
    answered: Case | None
    """The specimen after the first answer to each open question. None if that leaves the specimen out."""


def without_hidden(
    case: Case, verdicts: Sequence[Verdict], sample: Sample, is_accepted: IsAccepted
) -> Visible:
    """Go through one specimen's verdicts from record to fit, taking the first answer to each open question.

    A doubt that those answers remove is left out. An accepted question hides nothing, and is never hidden.
    """
    accepted = [one for one in verdicts if is_accepted(one.flag, case.name, one.side)]
    visible = list(accepted)
    taken: list[Answer] = []
    answered = corrected = case
    for verdict in sorted(verdicts, key=_step):
        if any(verdict is one for one in accepted):
            continue
        later = _after_earlier_answers(verdict, answered, sample) if taken else verdict
        if later is None:
            # If the record is right, an unreliable model is a fact about the values in the tables.
            if verdict.placed.doubt.effect_unknown and _after_earlier_answers(verdict, corrected, sample):
                visible.append(replace(verdict, asks=False))
            continue
        visible.append(replace(verdict, answers=_with_earlier(later, verdict, taken)))
        if verdict.asks and _can_only_be_left_out(verdict):
            return Visible([*accepted, verdict], None)
        first = _first_possible(later, answered) if verdict.asks else None
        if first:
            answer, answered = first
            taken.append(answer)
            if _step(verdict) < (_STEPS["slack"], 0):
                corrected = answered
    return Visible(visible, answered)


def _first_possible(verdict: Verdict, case: Case) -> tuple[Answer, Case] | None:
    """Return the first answer that can be applied, and the specimen after it."""
    for answer in verdict.placed.answers:
        after = case.after(answer.decisions)
        if after:
            return answer, after
    return None


def _step(verdict: Verdict) -> tuple[int, float]:
    """Return where the verdict's first answer acts, from record to fit. Of two ends, the sooner is first."""
    if _can_only_be_left_out(verdict):  # a correction may still explain it
        return _OTHER_CORRECTION, 1.0
    if not verdict.placed.answers:
        return _OTHER_OVERRIDE, 0.0
    steps = []
    for decision in verdict.placed.answers[0].decisions:
        usual = _OTHER_OVERRIDE if decision.side else _OTHER_CORRECTION
        end = decision.value if decision.key == "limit" else 0.0
        steps.append((_STEPS.get(decision.key, usual), end))
    return max(steps)


def _can_only_be_left_out(verdict: Verdict) -> bool:
    """Tell whether it is a sensor's fault that nothing corrects. Its answer removes all other doubts."""
    return not verdict.placed.doubt.alternatives and verdict.is_of_a_sensor


def _after_earlier_answers(verdict: Verdict, answered: Case, sample: Sample) -> Verdict | None:
    """Return the verdict on the same doubt after the earlier answers, or None if they remove it."""
    for later in weigh_doubts(answered, sample, verdict.flag):
        if later.subject != verdict.subject:
            continue
        if verdict.asks and not verdict.only_together:
            return later if later.asks else None
        if verdict.noted_on and not verdict.asks:
            return later if later.noted_on else None
        return later
    return None


def _with_earlier(later: Verdict, alone: Verdict, taken: Sequence[Answer]) -> tuple[Answer, ...]:
    """An answer that the earlier answers change is right only together with them, so it includes them."""
    unchanged = [answer.decisions for answer in alone.placed.answers]
    combined = []
    for answer in later.placed.answers:
        if answer.decisions not in unchanged:
            sides = {"", *(decision.side for decision in answer.decisions)}
            needed = [one for one in taken if "mean" in sides or one.decisions[0].side in sides]
            answer = answer.including(*needed)
        combined.append(answer)
    return tuple(combined)
