"""All the questions on one side of a record."""

from dataclasses import replace

from shiguchi.checks.earlier import construction, falls
from shiguchi.checks.earlier.signals import digit
from shiguchi.checks.readings import MATTERS, differing
from shiguchi.checks.record import History
from shiguchi.curves.envelope import SIGNS
from shiguchi.curves.side_fit import SideFit, read
from shiguchi.results.questions import Finding
from shiguchi.text import Text

_MUCH_LESS = 0.75  # the two sides of a sound reversed test differ by up to a fifth
_UNDER_WAY = 0.5  # of Pmax: below this, the sides differ because the zero is not exact


def on_the_record(history: History, side: str, used: SideFit) -> list[Finding]:
    """The questions on the record itself. They are not asked if the engineer gives the envelope."""
    if not used.fit.Pmax:
        return []
    found = []
    for fault, envelopes in history.faults:
        other = read(envelopes[side], used.choices) if side in envelopes else None
        name = differing(used, other) if other else ""
        if (name or fault.asks) and not (fault.flag == "not-zeroed" and _is_slack(history, side, used)):
            found.append(replace(fault, asks=True, quantity=name, other=other))
    found += construction.clipped_load(history.envelopes[side], used, digit(history.readings.load))
    if not {"gauge-jump", "gauge-stuck", "restart", "rows-sorted", "spike"} & {each.flag for each in found}:
        jig = construction.jig_bears(used)  # a rise after a deep fall is asked about as a split
        found += [] if jig and any(each.flag == "split" for each in falls.on_the_envelope(used)) else jig
    if not used.choices.du and not found:
        found += falls.between_readings(history.strokes.towards(side), used)
    return found


def _is_slack(history: History, side: str, used: SideFit) -> bool:
    """Whether the engineer's slack already removes the offset. Zeroing would then remove it twice."""
    slack, offset = used.choices.slack, SIGNS[side] * history.readings.displacement[0]
    return isinstance(slack, float) and abs(offset - slack) < slack


def on_the_curve(used: SideFit, earlier: list[Finding]) -> list[Finding]:
    """`earlier`, and the questions on the envelope's shape that its corrections would not remove."""
    found = [] if any(each.flag == "rows-sorted" for each in earlier) else _on_the_shape(used)
    for repaired in (each.other for each in earlier if each.other and found):
        remaining = {each.flag for each in _on_the_shape(repaired)}
        found = [each for each in found if each.flag in remaining or each.flag == "no-yield-point"]
    return [*earlier, *found]


def _on_the_shape(used: SideFit) -> list[Finding]:
    if not used.fit.Pmax:
        return []
    failure = () if used.choices.du else falls.on_the_envelope(used)
    return [*failure, *(construction.yielding(used) or construction.slack(used))]


def on_the_other_side(rated: SideFit, other: SideFit) -> Text | None:
    """A message if the side that does not count is much weaker, or broke much earlier."""
    ours, theirs = rated.fit, other.fit
    if not (ours.du and ours.Pmax and theirs.du and theirs.Pmax):
        return None
    carried, less = (reading.envelope.up_to(min(ours.du, theirs.du)).peak for reading in (rated, other))
    if carried < _UNDER_WAY * ours.Pmax and other.ending == "stopped":
        return None
    if less < _MUCH_LESS * carried:
        return Text("It carries {share:.0%} as much at the same displacement.", share=less / carried)
    if other.ending == "failed" and theirs.du < ours.du * (
        _MUCH_LESS if rated.ending == "failed" else 1 / MATTERS
    ):
        return Text("It broke at {share:.0%} of the rated side's δu.", share=theirs.du / ours.du)
    return None
