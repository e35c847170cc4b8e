"""Decides whether a doubt is worth a question: alone, or together with the same doubt on other specimens."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from shiguchi.flags import FLAGS
from shiguchi.judge.case import Case, PlacedDoubt
from shiguchi.judge.effects import (
    change_in,
    changed_sides,
    changed_value,
    fall_of_p0,
)
from shiguchi.judge.margins import LOWER_P0
from shiguchi.rating.design import Values
from shiguchi.rating.sample import Sample
from shiguchi.results.questions import Answer

_NOTICEABLE = 1.005  # a specimen that changes less than this adds nothing to a joint effect
_WORTH_ADDING = 0.01  # of P0: a smaller fall is not worth a decision on further specimens

IsAccepted = Callable[[str, str, str], bool]
"""Given a flag, a specimen and a side, tells whether the engineer has accepted that question."""


@dataclass(frozen=True)
class Verdict:
    """What the judge makes of one doubt on one specimen."""

    placed: PlacedDoubt
    answers: tuple[Answer, ...] = ()
    asks: bool = False
    only_together: bool = False
    """It is asked because of what it does together with the same doubt on other specimens."""
    side: str = ""
    """The side that its question shows."""
    quantity: str = ""
    """The value that its question shows."""
    noted_on: tuple[str, ...] = ()
    """The sides whose rows get its flag."""
    p0_fall: float = 0.0
    """The greatest share by which one of its alternatives lowers P0."""
    values: Mapping[str, Values] = field(default_factory=dict)
    """The specimen's rated values under each alternative, by its code."""

    @property
    def flag(self) -> str:
        return self.placed.doubt.flag

    @property
    def specimen(self) -> str:
        return self.placed.specimen

    @property
    def is_of_a_sensor(self) -> bool:
        return FLAGS[self.flag].concerns == "sensor"

    @property
    def subject(self) -> tuple[str, str]:
        """The flag and the side. A specimen is asked once for each, and once for a sensor's fault."""
        return self.flag, "" if self.is_of_a_sensor else self.placed.side


def weigh_doubts(case: Case, sample: Sample, flag: str = "") -> list[Verdict]:
    """Return one verdict for each flag and side of a specimen. Give `flag` to weigh only its doubts.

    If a flag was raised several times on a side, the verdict is on the doubt that lowers P0 most.
    """
    alike: dict[tuple[str, str], list[Verdict]] = defaultdict(list)
    for placed in case.doubts:
        if FLAGS[placed.doubt.flag].asks and flag in ("", placed.doubt.flag):
            verdict = _weigh(case, placed, sample)
            alike[verdict.subject].append(verdict)
    chosen = []
    for verdicts in alike.values():
        worst = max(verdicts, key=lambda verdict: (verdict.asks, verdict.p0_fall))
        noted_on = dict.fromkeys(side for verdict in verdicts for side in verdict.noted_on)
        chosen.append(replace(worst, noted_on=tuple(noted_on)))
    return chosen


def _weigh(case: Case, placed: PlacedDoubt, sample: Sample) -> Verdict:
    """Try each alternative of one doubt, and apply the rules of docs/questions.md."""
    doubt, answers = placed.doubt, placed.answers
    if doubt.effect_unknown or not answers:
        return _of_unknown_effect(case, placed, sample)
    counts = case.name in sample.specimens
    changed: dict[str, str] = {}
    changes_a_criterion = False
    p0_fall = 0.0
    values = {}
    for answer in answers:
        after = case.after(answer.decisions)
        if after is None:
            return _of_unknown_effect(case, placed, sample)
        changed = changed_sides(case, after, doubt.quantity) | changed
        if counts and after.rated.values != case.rated.values:
            old, new = case.rated.values, after.rated.values
            values[answer.code] = new
            changes_a_criterion |= bool(changed_value(old, new, sample.rule.criteria))
            p0_fall = max(p0_fall, fall_of_p0(sample, {case.name: old}, {case.name: new}))

    side = _side_to_show(case, placed, changed)
    changes_a_counted_side = any(one in changed for one in case.counted_sides)
    asks = counts and (changes_a_counted_side or changes_a_criterion or p0_fall > LOWER_P0)
    quantity = changed.get(side, "P0")
    noted_on = (*changed, side) if asks else tuple(changed)
    return Verdict(
        placed,
        answers,
        asks=asks,
        side=side,
        quantity=quantity,
        noted_on=noted_on,
        p0_fall=p0_fall,
        values=values,
    )


def _of_unknown_effect(case: Case, placed: PlacedDoubt, sample: Sample) -> Verdict:
    """A doubt whose effect cannot be calculated is asked wherever it touches a side that counts."""
    touched = (placed.side,) if placed.side else case.measured_sides
    used = case.counted_sides
    if used == ("mean",):  # both sides enter the mean
        used += case.record.loaded
    asked_on = [side for side in used if side in touched]
    asks = case.name in sample.specimens and bool(asked_on)
    side = asked_on[0] if asked_on else placed.side
    unknown = replace(placed, doubt=replace(placed.doubt, effect_unknown=True))
    return Verdict(unknown, placed.answers, asks, side=side, quantity=placed.doubt.quantity, noted_on=touched)


def _side_to_show(case: Case, placed: PlacedDoubt, changed: Mapping[str, str]) -> str:
    """Return the doubt's own side. For a doubt about the record, return a side that counts and changes."""
    if placed.side:
        return placed.side
    for side in case.counted_sides:
        if side in changed:
            return side
    return case.fitted.rated if case.fitted.rated in case.counted_sides else case.counted_sides[0]


def with_joint_effects(verdicts: Sequence[Verdict], sample: Sample, is_accepted: IsAccepted) -> list[Verdict]:
    """Ask about the doubts that are small on each specimen, but lower P0 when they are tried together."""
    small: dict[tuple[str, str], list[Verdict]] = defaultdict(list)
    asked: dict[tuple[str, str], list[Verdict]] = defaultdict(list)
    for verdict in verdicts:
        for code, values in verdict.values.items():
            if not verdict.asks and _is_noticeable(sample, verdict.specimen, values):
                small[verdict.flag, code].append(verdict)
            elif verdict.asks and not is_accepted(verdict.flag, verdict.specimen, verdict.side):
                asked[verdict.flag, code].append(verdict)

    joint = set()
    for (flag, code), alike in small.items():
        fall = _joint_fall(alike, code, sample)
        # A fault of the rig is corrected on all specimens at once, so the small ones join an open question.
        if FLAGS[flag].shared and fall > _WORTH_ADDING:
            fall = max(fall, _joint_fall([*alike, *asked[flag, code]], code, sample))
        if fall > LOWER_P0:
            joint |= {(verdict.specimen, verdict.subject) for verdict in alike}

    judged = []
    for verdict in verdicts:
        if (verdict.specimen, verdict.subject) in joint:
            noted_on = (*verdict.noted_on, verdict.side)
            judged.append(replace(verdict, asks=True, only_together=True, noted_on=noted_on))
        else:
            judged.append(verdict)
    return judged


def _joint_fall(verdicts: Sequence[Verdict], code: str, sample: Sample) -> float:
    """Return the share by which P0 falls if each of these doubts takes the alternative with this code."""
    after: dict[str, Values] = {}
    for verdict in verdicts:
        after[verdict.specimen] = _lower_of(sample, after.get(verdict.specimen), verdict.values[code])
    return fall_of_p0(sample, {name: sample.specimens[name] for name in after}, after)


def _is_noticeable(sample: Sample, specimen: str, values: Values) -> bool:
    old = sample.specimens[specimen]
    return any(change_in(old.get(name), values.get(name)) > _NOTICEABLE for name in sample.rule.criteria)


def _lower_of(sample: Sample, first: Values | None, second: Values) -> Values:
    """Return the lower of each criterion. Both sides of one specimen may have the same doubt."""
    if first is None:
        return second
    lower = dict(second)
    for name in sample.rule.criteria:
        known = [value for value in (first.get(name), second.get(name)) if value is not None]
        lower[name] = min(known, default=None)
    return lower
