"""All the doubts about one side of a record."""

from shiguchi.checks.breaks import break_doubts
from shiguchi.checks.construction import slack_doubts, yield_doubts
from shiguchi.checks.falls import drop_doubts, fragile_du_doubts, past_failure_doubts, split_doubts
from shiguchi.checks.gaps import gap_doubts
from shiguchi.checks.history import History
from shiguchi.checks.overloads import bearing_doubts, clipping_doubts
from shiguchi.checks.signals import digit
from shiguchi.curves.side_fit import SideFit
from shiguchi.results.doubts import Doubt


def side_doubts(history: History, side: str, fit: SideFit) -> list[Doubt]:
    """Return the doubts that need the record as well as the side's envelope."""
    if not fit.fit.Pmax:
        return []
    envelope = history.envelopes[side]
    load_digit = digit(history.readings.load)
    doubts = [*clipping_doubts(envelope, fit, load_digit), *bearing_doubts(fit, load_digit)]
    record = history.strokes.towards(side)
    doubts += gap_doubts(record, envelope, fit)
    if not fit.choices.du:  # otherwise the engineer has said where it failed
        doubts += break_doubts(record, envelope, fit)
    return doubts


def curve_doubts(fit: SideFit, *, du_is_meant: bool = True) -> list[Doubt]:
    """Return the doubts that need only an envelope and its fit.

    `du_is_meant` is false if a δu that was set may have been meant for the other side.
    """
    if not fit.fit.Pmax:
        return []
    if fit.choices.du:
        doubts = past_failure_doubts(fit, du_is_meant=du_is_meant)
    else:
        doubts = [*drop_doubts(fit), *fragile_du_doubts(fit), *split_doubts(fit)]
    return [*doubts, *yield_doubts(fit), *slack_doubts(fit)]
