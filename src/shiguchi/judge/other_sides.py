"""The questions on sides that do not count. Two sides always differ a little, so only a large fall asks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from shiguchi.decision import Decision
from shiguchi.judge.case import Case, PlacedDoubt
from shiguchi.judge.effects import all_after_change, fall_of_p0, fall_of_specimen
from shiguchi.judge.margins import MUCH_LOWER_P0
from shiguchi.judge.weighing import Verdict
from shiguchi.rating.design import Values
from shiguchi.rating.sample import Sample
from shiguchi.results.doubts import Doubt
from shiguchi.results.labels import side_name, symbol
from shiguchi.results.questions import Answer
from shiguchi.results.sides import BOTH
from shiguchi.sides.one_side import can_be_continued, ratio_at_stop
from shiguchi.text import Text

_ROUNDING = 1e-9
_MUCH_LESS = 0.75  # at one displacement, the two sides of a sound reversed test differ by up to a fifth
_UNDER_WAY = 0.5  # of Pmax: below this, the sides differ because the zero is not exact
RATE_WEAKER = Answer(Text("Rate the weaker side"), (Decision("side", "weaker"),), code="rate-weaker")


@dataclass(frozen=True)
class _Trial:
    """One specimen with a side counted that does not count now."""

    before: Case
    after: Case
    verdict: Verdict
    """The question to ask, if the trial lowers P0 by enough."""
    is_much_weaker: bool = False
    """The side was stopped, and carried much less than the other as far as it went."""


def side_verdicts(now: Mapping[str, Case], answered: Mapping[str, Case], sample: Sample) -> list[Verdict]:
    """Return the questions on the sides that do not count.

    `answered` has the specimens after the first answer to each open question. A faulty sensor makes two
    sides differ, so a difference is asked about only if it remains there.
    """
    verdicts = _verdicts(now, sample)
    if not verdicts or answered == now:
        return verdicts
    flags = {verdict.flag for verdict in verdicts}
    return [verdict for verdict in _verdicts(answered, sample) if verdict.flag in flags]


def _verdicts(cases: Mapping[str, Case], sample: Sample) -> list[Verdict]:
    """Try the unrated sides as they are, then with a weak stopped side counted, then with a doubt taken."""
    on_weaker_side = [trial for trial in map(_on_weaker_side, cases.values()) if trial]
    verdicts = _asked(on_weaker_side, cases, sample)
    if not verdicts:
        much_weaker = [trial for trial in map(_with_weak_stopped_side, on_weaker_side) if trial]
        verdicts = _asked(much_weaker, cases, sample, others=on_weaker_side)
    if not verdicts:
        verdicts = _on_doubtful_failures(on_weaker_side, cases, sample)
    return [*verdicts, *_on_left_out_sides(cases, sample)]


def _on_left_out_sides(cases: Mapping[str, Case], sample: Sample) -> list[Verdict]:
    """Ask about the sides that `side: weaker` leaves out.

    A stopped side that is much weaker is always asked about, since the weaker row then misleads.
    """
    by_flag = defaultdict(list)
    for trial in map(_with_left_out_side, cases.values()):
        if trial:
            by_flag[trial.verdict.flag].append(trial)
    verdicts = []
    for trials in by_flag.values():
        lowering = {verdict.specimen for verdict in _asked(trials, cases, sample)}
        verdicts += [one.verdict for one in trials if one.is_much_weaker or one.before.name in lowering]
    return verdicts


def _asked(
    trials: Sequence[_Trial], cases: Mapping[str, Case], sample: Sample, others: Sequence[_Trial] = ()
) -> list[Verdict]:
    """Ask if the trials together lower P0 by over 10 %. `others` are tried with them, but not asked about."""
    if not trials:
        return []
    before = {name: case.rated.values for name, case in cases.items()}
    after = {trial.before.name: trial.after.rated.values for trial in (*others, *trials)}
    if fall_of_p0(sample, before, after) <= MUCH_LOWER_P0 + _ROUNDING:
        return []
    # The question names the specimens that cause the fall.
    criteria = _governing(sample, before, after)
    falls = [fall_of_specimen(one.before.rated.values, one.after.rated.values, criteria) for one in trials]
    least = min(MUCH_LOWER_P0, max(falls) / 2)
    return [trial.verdict for trial, fall in zip(trials, falls, strict=True) if fall > least]


def _governing(sample: Sample, before: Mapping[str, Values], after: Mapping[str, Values]) -> tuple[str, ...]:
    """Return the criterion that gives P0 after the change, or all criteria if there is no P0."""
    limits = sample.values_with(all_after_change(before, after))
    if limits["P0"] is None:
        return sample.rule.criteria
    return tuple(name for name in sample.rule.criteria if limits[name] == limits["P0"])


def _on_weaker_side(case: Case) -> _Trial | None:
    """Try `side: weaker` on a specimen of which one side is rated."""
    if case.fitted.wanted in BOTH or len(case.record.loaded) < 2:
        return None
    decisions = [] if case.method.side in BOTH else list(RATE_WEAKER.decisions)
    if case.overrides.get("side"):
        decisions.append(Decision("side", None, case.name))
    weaker = case.after(decisions)
    if weaker is None:
        return None
    rule, rated = case.method.rule, case.rated
    shares = {}
    for name in rule.criteria:
        old, new = rated.values.get(name), weaker.rated.values.get(name)
        if old and new is not None:
            shares[name] = new / old
    if not shares:
        return None
    lowest = min(shares, key=shares.__getitem__)
    text = Text(
        "Side {side} is not rated. Its {quantity} is {share:.0%} of that of the rated side.",
        side=side_name(_opposite(rated.side)),
        quantity=symbol(lowest, rule.kind),
        share=shares[lowest],
    )
    answer = Answer(RATE_WEAKER.action, tuple(decisions), code=RATE_WEAKER.code)
    return _Trial(case, weaker, _question(Doubt("other-side", text), case, rated.side, answer))


def _with_weak_stopped_side(weaker: _Trial) -> _Trial | None:
    """Try `side: weaker` with the stopped side counted, if it carried much less as far as it went."""
    case = weaker.before
    counted = _with_left_out_side(weaker.after)
    if counted is None or not counted.is_much_weaker or weaker.after.counted_sides != case.counted_sides:
        return None
    side = _opposite(case.rated.side)
    share = ratio_at_stop(case.fitted.sides[side].side_fit, case.fitted.sides[case.rated.side].side_fit)
    text = Text(
        "Side {side} is not rated. As far as it went, it carried {share:.0%} as much as the rated side.",
        side=side_name(side),
        share=share,
    )
    answers = [answer.including(*weaker.verdict.answers) for answer in counted.verdict.answers]
    return _Trial(case, counted.after, _question(Doubt("other-side", text), case, case.rated.side, *answers))


def _on_doubtful_failures(
    on_weaker_side: Sequence[_Trial], cases: Mapping[str, Case], sample: Sample
) -> list[Verdict]:
    """Ask about an unrated side that seems stopped, if it may have failed, and would then lower P0 much."""
    by_flag: dict[str, dict[str, _Trial]] = defaultdict(dict)
    for weaker in on_weaker_side:
        case = weaker.before
        for placed in case.doubts:
            trial = _as_failed(placed, weaker)
            if trial:
                by_flag[placed.doubt.flag].setdefault(case.name, trial)
    verdicts = []
    for trials in by_flag.values():
        verdicts += _asked(list(trials.values()), cases, sample, others=on_weaker_side)
    return verdicts


def _as_failed(placed: PlacedDoubt, weaker: _Trial) -> _Trial | None:
    """Try `side: weaker` with the first alternative by which a stopped side has failed."""
    case, side = weaker.before, placed.side
    if side in ("", *weaker.after.counted_sides, *case.counted_sides) or placed.doubt.effect_unknown:
        return None
    for alone in placed.answers:
        after = weaker.after.after(alone.decisions)
        if after and side in after.counted_sides:
            answers = (alone.including(*weaker.verdict.answers),)
            verdict = Verdict(placed, answers, asks=True, side=side, quantity="P0", noted_on=(side,))
            return _Trial(case, after, verdict)
    return None


def _with_left_out_side(case: Case) -> _Trial | None:
    """Try counting the side that a weaker row leaves out."""
    if case.rated.side != "weaker" or len(case.counted_sides) > 1:
        return None
    side = _opposite(case.counted_sides[0])
    if case.side_rows[side].after_failure:
        return _with_late_side(case, side)
    return _with_stopped_side(case, side)


def _with_late_side(case: Case, side: str) -> _Trial | None:
    text = Text(
        "Side {side} was loaded only after the specimen had failed, so it is not counted.",
        side=side_name(side),
    )
    counted = Decision("counted", True, case.name, side)
    answer = Answer(Text("Count that side too"), (counted,), code="count-late-side")
    after = case.after(answer.decisions)
    if after is None:
        return None
    return _Trial(case, after, _question(Doubt("side-after-failure", text), case, "", answer))


def _with_stopped_side(case: Case, side: str) -> _Trial | None:
    """Try the stopped side by what was measured on both sides: the ratio of their loads.

    Counting it as it is comes second, because its δu then shows only where the test was stopped.
    """
    stopped, other = case.fitted.sides[side].side_fit, case.fitted.sides[_opposite(side)].side_fit
    if other.envelope.up_to(stopped.envelope.end).peak < _UNDER_WAY * (other.fit.Pmax or 0):
        return None
    share = ratio_at_stop(stopped, other)
    answers = []
    if can_be_continued(stopped, other):
        label = Text(
            "Continue the stopped side at the measured ratio of loads, {ratio}", ratio=f"{share:.2f}"
        )
        answers.append(Answer(label, (Decision("continued", True, case.name, side),), code="continue"))
    label = Text("Count the stopped side as if it failed at the stop")
    answers.append(Answer(label, (Decision("counted", True, case.name, side),), code="count"))
    after = case.after(answers[0].decisions)
    if after is None:
        return None
    text = Text(
        "Side {side} did not fail, so its Py and Pmax are not used. As far as it went, it carried"
        " {share:.0%} as much as the other side.",
        side=side_name(side),
        share=share,
    )
    verdict = _question(Doubt("stopped-side", text), case, "", *answers)
    return _Trial(case, after, verdict, is_much_weaker=share < _MUCH_LESS)


def _opposite(side: str) -> str:
    return "-" if side == "+" else "+"


def _question(doubt: Doubt, case: Case, side: str, *answers: Answer) -> Verdict:
    placed = PlacedDoubt(doubt, case.name, side)
    noted_on = (case.rated.side,)
    return Verdict(
        placed, answers, asks=True, only_together=True, side=side, quantity="P0", noted_on=noted_on
    )
