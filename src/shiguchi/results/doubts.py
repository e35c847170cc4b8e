"""What a check saw in a record, and how else the record could be read."""

from collections.abc import Mapping
from dataclasses import dataclass

from shiguchi.text import Text


@dataclass(frozen=True)
class Alternative:
    """Another way to read a record. If the doubt becomes a question, this is one of its answers."""

    code: str
    """Names the kind of answer, such as `remove-slack`. It is the same for every specimen."""
    action: Text
    """The answer's label."""
    keys: Mapping[str, object]
    """The config keys that give this reading, with no specimen or side: `{"du": 23.1}`.

    A correction, such as `lag_rows`, acts on the record. Any other key acts on the side that was checked.
    """


@dataclass(frozen=True)
class Doubt:
    """Something that a check saw. Only the judge decides whether it is worth a question."""

    flag: str
    """One of `flags.FLAGS`."""
    text: Text
    """What was seen, in words that a client can read."""
    alternatives: tuple[Alternative, ...] = ()
    """The most likely one comes first."""
    effect_unknown: bool = False
    """True if no calculation can give the true values, as with a stuck gauge.

    Such a doubt is always asked about. Its alternatives are then only ways to go on.
    """
    sure: bool = False
    """True if the record certainly has this fault. It is then noted, even if it changes little."""
    quantity: str = ""
    """The value that the doubt is mainly about, such as `du`. A question shows it if it changes."""
