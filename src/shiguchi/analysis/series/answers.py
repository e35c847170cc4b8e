"""Decides which answers a question offers, and finds what each one gives."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from shiguchi.analysis.series.outcome import SHOWN, Change
from shiguchi.analysis.series.reruns import Reruns
from shiguchi.checks.readings import ratio
from shiguchi.curves.side_fit import SideFit
from shiguchi.decision import Decision
from shiguchi.judge.case import Case
from shiguchi.judge.places import moved_places
from shiguchi.quantities import DESIGN_VALUES
from shiguchi.results.labels import YIELD_METHODS, side_name
from shiguchi.results.questions import LEAVE_OUT, Answer, Finding
from shiguchi.text import Text, joined

_MINOR = 0.02  # of a design value: a smaller change is lost when the value is rounded for use
_SAME = 0.001  # of P0: a smaller rise comes only from rounding an answer's value
_FALLBACK_METHODS = ("eeep", "half-Pmax")


class Offers:
    """Tries the answers to the questions of one series."""

    def __init__(self, reruns: Reruns, corrections: Mapping[str, Sequence[Answer]]) -> None:
        """`corrections` has, by specimen, the first answer to each open question on its record."""
        self._reruns = reruns
        self._now = reruns.now
        self._corrections = corrections

    def with_results(self, question: Finding, *, must_change: bool = False) -> Finding:
        """Return the question with the answers that can be offered, and with the values that each gives.

        With `must_change`, an answer that changes no value is not offered: it would only hide the cause.
        """
        offers = []
        for answer in question.answers:
            offer = self._offer(question, self._with_places_moved(question, answer))
            if offer and (not must_change or self._changes_something(question, offer)):
                offers.append(offer)
        # Leaving out a faulty specimen does not show what its true values would give.
        readings = [offer for offer in offers if offer.code != LEAVE_OUT.code]
        changes = [self._reruns.change(offer.decisions) for offer in readings]

        quantity = self._quantity_to_show(question, changes)
        with_p0 = [change for change in changes if change.before.p0 and change.after.p0]
        all_are_known = (
            bool(changes) and len(with_p0) == len(changes) and len(offers) == len(question.answers)
        )
        return replace(
            question,
            quantity=quantity,
            used=self._now.value(quantity, question.specimen, question.side),
            answers=tuple(self._with_values(offer, question, quantity) for offer in offers),
            other=self._other_fit(question, changes[0]) if changes else None,
            effect=max((change.largest_share(["P0"]) for change in with_p0), default=None),
            minor=all_are_known and all(one.largest_share(DESIGN_VALUES) <= _MINOR for one in changes),
            why_no_answer=None if offers else self._why_no_answer(question),
        )

    def with_further_answer(self, question: Finding, answer: Answer) -> Finding:
        """Add a last answer to a question that has its results already, if that answer can be offered."""
        offer = self._offer(question, answer)
        if offer is None:
            return question
        change = self._reruns.change(offer.decisions)
        return replace(
            question,
            answers=(*question.answers, self._with_values(offer, question, question.quantity)),
            minor=question.minor and change.largest_share(DESIGN_VALUES) <= _MINOR,
        )

    def changes_a_value(self, answer: Answer) -> bool:
        """Tell whether an answer changes any rated value."""
        return self._reruns.change(answer.decisions).changes_a_value

    def _offer(self, question: Finding, answer: Answer) -> Answer | None:
        """Return the answer with any help that it needs, or None if it leaves a value blank or impossible."""
        if self._reruns.change(answer.decisions).adds_a_problem:
            return None
        if answer.only_excludes:
            return answer
        for offer in self._with_more_and_more_help(question, answer):
            change = self._reruns.change(offer.decisions)
            if not (change.adds_a_problem or change.failed_sides or change.loses_a_value):
                return offer
        return None

    def _with_more_and_more_help(self, question: Finding, answer: Answer) -> Iterator[Answer]:
        """Yield the answer alone, then with the record's corrections, then with another yield method."""
        yield answer
        corrections = self._corrections.get(question.specimen, ())
        answer = answer.including(*(other for other in corrections if other.code != answer.code))
        yield answer
        if question.quantity == "Py":  # its own answers offer the other methods
            return
        failed_sides = self._reruns.change(answer.decisions).failed_sides
        for method in _FALLBACK_METHODS:
            label = Text("Use {method} where the usual Py fails", method=YIELD_METHODS[method])
            decisions = [Decision("yield_method", method, name, side) for name, side in failed_sides]
            yield answer.including(Answer(label, tuple(decisions)))

    def _with_places_moved(self, question: Finding, answer: Answer) -> Answer:
        """A slack, δu or limit that was set earlier stays at its row when the answer moves the curve."""
        if question.specimen not in self._now.cases or question.flag == "which-zero":
            return answer

        def apply(decisions: Sequence[Decision]) -> Case | None:
            return self._reruns.change(decisions).after.cases.get(question.specimen)

        moved = moved_places(self._now.cases[question.specimen], answer.decisions, apply)
        if not moved:
            return answer
        return answer.including(
            Answer(Text("Move your slack, δu or limit together with the curve"), tuple(moved))
        )

    def _changes_something(self, question: Finding, answer: Answer) -> bool:
        change = self._reruns.change(answer.decisions)
        return change.changes_a_value or self._other_fit(question, change) is not None

    def _other_fit(self, question: Finding, change: Change) -> SideFit | None:
        """Return the question's side after an answer, for its figure. None if it does not change."""
        old = change.before.side_fit(question.specimen, question.side)
        new = change.after.side_fit(question.specimen, question.side)
        if not old or not new or old.fit == new.fit:
            return None
        return SideFit(new.envelope, new.fit, new.origin)

    def _quantity_to_show(self, question: Finding, changes: Sequence[Change]) -> str:
        """Return the question's own quantity. With none, return the value that its answers change most."""
        has_p0 = bool(self._now.p0) or any(change.after.p0 for change in changes)
        if question.quantity and (question.quantity != "P0" or has_p0):
            return question.quantity
        if not changes:
            return ""

        def greatest_ratio(name: str) -> float:
            old = self._now.value(name, question.specimen, question.side)
            return max(ratio(old, one.after.value(name, question.specimen, question.side)) for one in changes)

        for names in (SHOWN, self._now.criteria):
            most = max(names, key=greatest_ratio, default="")
            if greatest_ratio(most) > 1 + _MINOR:
                return most
        return "P0" if has_p0 else ""

    def _with_values(self, answer: Answer, question: Finding, quantity: str) -> Answer:
        change = self._reruns.change(answer.decisions)
        old, new = change.before.p0, change.after.p0
        return replace(
            answer,
            value=change.after.value(quantity, question.specimen, question.side),
            p0=new,
            moved=change.moved_criteria,
            raises_p0=bool(old and new and new > (1 + _SAME) * old),
        )

    def _why_no_answer(self, question: Finding) -> Text:
        """Say why only keeping the values is offered."""
        if question.why_no_answer:
            return question.why_no_answer
        if not question.answers:
            return Text(
                "No other answer is offered, because the files do not show what the right values would be."
                " Check them against your notes of the test."
            )
        first = question.answers[0]
        failed_sides = self._reruns.change(first.decisions).failed_sides
        if failed_sides:
            sides = [Text("{name} ({side})", name=name, side=side_name(side)) for name, side in failed_sides]
            return Text(
                "“{action}” is not offered, because {sides} would then have no usable yield point, and there"
                " would be no P0. To go that way, first open the specimen and give its Py.",
                action=first.action,
                sides=joined(sides, ", "),
            )
        return Text(
            "No other answer is offered. The other readings were tried, but each leaves a value blank or"
            " impossible, or changes nothing."
        )
