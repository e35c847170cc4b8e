"""What is put to the engineer, and what the engineer decided."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from shiguchi.curves.side_fit import SideFit
from shiguchi.text import Text, joined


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
    """One way to settle a question: a small patch of the series' settings."""

    action: Text
    settings: Mapping[str, Any]
    """Keys of the series, without reasons: `{"specimens": {"nail-2": {"pilot": True}}}`.
    A check gives the keys alone, and `Finding.of` puts them under their specimen and side."""
    value: float | None = None
    """The question's quantity, once the patch is applied."""
    p0: float | None = None
    """The series' P0, once the patch is applied."""
    also: tuple[Text, ...] = ()
    """What else the patch does, because the action needs it."""
    code: str = field(default="", kw_only=True)
    """Names the kind of answer, such as `remove-slack`. It is the same for every specimen."""
    moved: tuple[MovedCriterion, ...] = field(default=(), kw_only=True)
    """The criteria that the patch moves by over 10 %."""
    raises_p0: bool = field(default=False, kw_only=True)

    @property
    def label(self) -> Text:
        return (
            Text("{action}. Also: {more}", action=self.action, more=joined(self.also, "; "))
            if self.also
            else self.action
        )


LEAVE_OUT = Answer(Text("Leave the specimen out"), {"exclude": ""}, code="leave-out")
"""For a specimen whose true values nobody can tell."""
SIDE_KEYS = ("slack", "limit", "du", "envelope", "Py", "yield_method")


@dataclass(frozen=True)
class Finding:
    """A flag that was raised, with what was seen. It is a note, or a question that a person must answer."""

    flag: str
    """One of `flags.FLAGS`. It is empty for a remark that needs no attention."""
    text: Text
    """In words that a client can read."""
    asks: bool = False
    answers: tuple[Answer, ...] = ()
    specimen: str = ""
    """Blank where it concerns the whole series."""
    side: str = ""
    """Blank where it concerns the rated row."""
    quantity: str = ""
    used: float | None = None
    """The value of `quantity` in the results."""
    other: SideFit | None = None
    """The side by its first answer, for a figure."""
    sure: bool = True
    """False for a mere suspicion, which is not even noted if it changes little."""
    about: tuple[str, ...] = ()
    """Of a question on a series: the specimens that an acceptance must have seen."""
    series: str = ""
    parts: tuple["Finding", ...] = ()
    """Of a question that specimens have in common: each one's own. The one that it changes most is first."""
    keeps: Mapping[str, Any] = field(default_factory=dict)
    """The patch that accepts it."""
    reason: str = ""
    """Why it was accepted; empty while it is open."""
    effect: float | None = None
    """The greatest share by which an answer changes P0, or a mix's value. None if that is unknown."""
    minor: bool = False
    """No answer changes any design value by over 2 %."""
    why_no_answer: Text | None = None
    """Why there is no answer but to keep the values."""

    @property
    def is_open(self) -> bool:
        return not self.reason

    @property
    def alternative(self) -> float | None:
        return self.answers[0].value if self.answers else None

    @property
    def acceptance(self) -> Answer:
        return Answer(Text("Keep the values as they are"), self.keeps, self.used)

    @property
    def urgency(self) -> float:
        """To sort by: an unknown effect comes first, then the greatest."""
        return -inf if self.effect is None else -self.effect

    def of(self, specimen: str, side: str = "") -> "Finding":
        """With its answers as keys of the series. An override always names its side."""

        def placed(answer: Answer) -> Answer:
            keys = dict(answer.settings)
            patch = dict(keys.pop("series", {}))
            if keys.pop("exclude", None) is not None:
                patch["exclude"] = {specimen: ""}
            if of_side := {key: keys.pop(key) for key in SIDE_KEYS if key in keys}:
                keys["sides"] = {side: of_side}
            return replace(answer, settings=patch | ({"specimens": {specimen: keys}} if keys else {}))

        return replace(self, specimen=specimen, side=side, answers=tuple(map(placed, self.answers)))


def question(flag: str, text: Text, *answers: Answer, **fields: Any) -> Finding:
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
