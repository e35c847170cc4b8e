"""The questions and problems for the engineer, and the engineer's decisions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from shiguchi.curves.side_fit import SideFit
from shiguchi.decision import EXCLUDE, Decision, exclusion
from shiguchi.text import Text, joined

SIDE_KEYS = ("slack", "limit", "du", "envelope", "Py", "yield_method")
"""The keys that override the fit of one side."""
THIS_SPECIMEN = "\0"
"""Stands for a specimen's name in the answers of a file's reader, which does not know the name."""


@dataclass(frozen=True)
class Problem:
    """A file or setting that could not be used."""

    file: str
    text: Text
    entry: tuple[str, str] | None = field(default=None, compare=False)
    """The section and the name of the mix, comparison or plot that has the problem."""


@dataclass(frozen=True)
class Override:
    """A decision of the engineer's, with the reason from the config."""

    subject: str
    action: Text
    reason: str
    key: str = ""
    """Its config key. It is `zero` for a channel that is zeroed, and `series` for a series' settings."""


@dataclass(frozen=True)
class MovedCriterion:
    """A criterion that an answer moves, on the specimen where it moves most."""

    name: str
    specimen: str
    """Blank if only the series' lower limit moves so much. The values are then those of the lower limit."""
    before: float | None
    after: float | None


@dataclass(frozen=True)
class Answer:
    """One way to settle a question: a few decisions, and the results that they give."""

    action: Text
    decisions: tuple[Decision, ...]
    """They have no reasons yet."""
    value: float | None = None
    """The question's quantity after the answer."""
    p0: float | None = None
    """The series' P0 after the answer."""
    also: tuple[Text, ...] = ()
    """What else the decisions do, because the action needs it."""
    code: str = field(default="", kw_only=True)
    """Names the kind of answer, such as `remove-slack`. It is the same for every specimen."""
    moved: tuple[MovedCriterion, ...] = field(default=(), kw_only=True)
    """The criteria that the answer moves by over 10 %."""
    raises_p0: bool = field(default=False, kw_only=True)

    @property
    def label(self) -> Text:
        """The action, with whatever else the answer does."""
        if not self.also:
            return self.action
        return Text("{action}. Also: {more}", action=self.action, more=joined(self.also, "; "))

    @property
    def only_excludes(self) -> bool:
        """Whether all that it does is to leave specimens out."""
        keys = {decision.key for decision in self.decisions if not decision.is_bookkeeping}
        return keys == {EXCLUDE}

    def including(self, *others: "Answer") -> "Answer":
        """Return this answer, with others that it needs. Its own decisions come last, so they prevail."""
        needed = [decision for other in others for decision in other.decisions]
        new = [decision for decision in needed if decision not in self.decisions]
        also = dict.fromkeys((*self.also, *(other.action for other in others)))
        return replace(self, decisions=(*new, *self.decisions), also=tuple(also))


def for_this_specimen(keys: Mapping[str, object]) -> tuple[Decision, ...]:
    """Return decisions on a specimen whose name is not known yet. `Finding.of` fills the name in."""
    return tuple(Decision(key, value, THIS_SPECIMEN) for key, value in keys.items())


LEAVE_OUT = Answer(Text("Leave the specimen out"), (exclusion(THIS_SPECIMEN),), code="leave-out")
"""The answer for a specimen whose true values cannot be known."""


@dataclass(frozen=True)
class Finding:
    """A flag that was raised, with what was seen. It is a note, or a question that a person must answer."""

    flag: str
    """One of `flags.FLAGS`. It is empty for a remark that needs no attention."""
    text: Text
    """What was seen, in words that a client can read."""
    asks: bool = False
    answers: tuple[Answer, ...] = ()
    specimen: str = ""
    """It is blank if the finding concerns the whole series."""
    side: str = ""
    """It is blank if the finding concerns the rated row."""
    quantity: str = ""
    used: float | None = None
    """The value of `quantity` in the results."""
    other: SideFit | None = None
    """The fit of its side after the first answer, for a figure."""
    about: tuple[str, ...] = ()
    """For a question on a whole series, the specimens that an acceptance must have seen."""
    series: str = ""
    parts: tuple["Finding", ...] = ()
    """The questions that were joined into this one. The one whose specimen changes most is first."""
    file: str = ""
    """For `file-changed`, the label of the file."""
    keeps: tuple[Decision, ...] = ()
    """The decisions that accept it."""
    reason: str = ""
    """Why it was accepted; empty while it is open."""
    effect: float | None = None
    """The greatest share by which an answer changes P0, or a mix's value. None if that is unknown."""
    minor: bool = False
    """True if no answer changes any design value by over 2 %."""
    why_no_answer: Text | None = None
    """Why there is no answer but to keep the values."""

    @property
    def is_open(self) -> bool:
        return not self.reason

    @property
    def alternative(self) -> float | None:
        """The value of `quantity` after the first answer."""
        return self.answers[0].value if self.answers else None

    @property
    def acceptance(self) -> Answer:
        """The answer that keeps the values as they are."""
        return Answer(Text("Keep the values as they are"), self.keeps, self.used, code="keep")

    @property
    def urgency(self) -> float:
        """The key to sort by: an unknown effect comes first, then the greatest."""
        return -inf if self.effect is None else -self.effect

    def of(self, specimen: str, side: str = "") -> "Finding":
        """Return the finding on a named specimen. An override in its answers always names its side."""

        def placed(decision: Decision) -> Decision:
            if decision.specimen != THIS_SPECIMEN:
                return decision
            return decision.on(specimen, side if decision.key in SIDE_KEYS else "")

        answers = [replace(one, decisions=tuple(map(placed, one.decisions))) for one in self.answers]
        return replace(self, specimen=specimen, side=side, answers=tuple(answers))


def question(flag: str, text: Text, *answers: Answer, **fields: Any) -> Finding:
    """Return a finding that a person must answer."""
    return Finding(flag, text, True, answers, **fields)


@dataclass(frozen=True)
class Acceptance:
    """An `accept` of the engineer's. A blank specimen or side stands for every one."""

    flag: str
    reason: str
    specimen: str = ""
    side: str = ""
    seen: tuple[str, ...] | None = None
    """The files that it holds for, if not all."""
    unseen: tuple[str, ...] = ()
    """The specimens whose files came later."""
