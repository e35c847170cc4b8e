"""One reading of a side: its envelope with the engineer's choices applied, and the fit of that."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np

from shiguchi.curves import yields
from shiguchi.curves.bilinear import LOW, Fit, Point, fit, point_at
from shiguchi.curves.envelope import Envelope, by_new_highs
from shiguchi.curves.polyline import Curve
from shiguchi.curves.sampling import FAILURE
from shiguchi.curves.slack import bearing, slack_of, without_slack
from shiguchi.curves.strokes import AT_THE_TURN

USUAL = "10-40-90"
Ending = Literal["failed", "limit", "stopped"]
"""How a side ended. After a stop, δu and μ are only lower bounds."""

_STRAIGHT = 0.02  # of the rise in load: noise moves a reading this far from a line, and a real bend farther
_FEWEST_ON_A_LINE = 10  # readings: a curve that was typed in is straight between its few points


@dataclass(frozen=True)
class Choices:
    """The engineer's settings and overrides that affect one side's fit."""

    limit: float | None = None
    slack: float | Literal["auto"] | None = None
    end: float | None = None
    """Where this envelope is cut, after any slack is removed."""
    du: float | None = None
    Py: float | None = None
    method: str = USUAL
    diameter_mm: float | None = None
    rule: Literal["tips", "new-highs"] = "tips"

    @property
    def methods(self) -> dict[str, yields.Definition]:
        """The other yield methods that can be calculated."""
        return yields.definitions(self.diameter_mm)

    @property
    def is_usual(self) -> bool:
        """Whether Py is by the 10/40/90 % method."""
        return self.method == USUAL and not self.Py


@dataclass(frozen=True)
class SideFit:
    """An envelope, how it ended, and its fit."""

    envelope: Curve
    fit: Fit
    origin: tuple[float, float] = (0.0, 0.0)
    """Its origin on the side's record, without signs. It is not zero if slack was removed."""
    ending: Ending = "failed"
    choices: Choices = field(default_factory=Choices)
    found: Curve | None = None
    """The envelope before the choices were applied."""

    @cached_property
    def cut(self) -> Curve:
        """The part that is fitted."""
        return self.envelope.up_to(self.choices.limit)

    @property
    def bends_only_at_its_start(self) -> bool:
        """Whether the log starts under load and is straight from there, so that it shows no yielding."""
        return _bends_only_at_its_start(self.found or self.envelope, self.choices)

    def but(self, **choices: Any) -> "SideFit":
        """Return the same side with other choices."""
        return fit_side(self.found or self.envelope, replace(self.choices, **choices))


def fit_side(found: Curve, choices: Choices) -> SideFit:
    """Apply the choices to a side's envelope, and fit the result."""
    curve = by_new_highs(found) if choices.rule == "new-highs" else found
    slack = 0.0
    if choices.slack and found.peak > 0:
        curve, slack = _without_slack(curve, choices.slack, choices.limit)
    curve = curve.up_to(choices.end)
    du = min(choices.du, curve.end) if choices.du else None
    result = fit(curve, choices.limit, du, _other_yield(found, choices))
    result = replace(result, P_peak=found.peak)
    return SideFit(curve, result, (slack, 0.0), _ending(curve, choices), choices, found)


def _without_slack(curve: Curve, slack: float | Literal["auto"], limit: float | None) -> tuple[Curve, float]:
    """Return the curve without its slack, and the size of that slack."""
    if slack == "auto":
        within = curve.up_to(limit)
        slack = slack_of(within)
    else:
        within = curve.up_to(limit + slack) if limit else curve
    if not slack:
        return curve, 0.0
    toe, _ = bearing(within)
    return without_slack(curve, slack, toe), slack


def _other_yield(found: Curve, choices: Choices) -> yields.Definition | None:
    """Return what replaces lines I to III, if anything does."""
    if choices.Py:
        return partial(_given_yield, choices.Py)
    if choices.is_usual and _bends_only_at_its_start(found, choices):
        return _no_yield
    return choices.methods.get(choices.method)


def _given_yield(load: float, curve: Curve, du: float) -> Point | None:
    return point_at(curve, load)


def _no_yield(curve: Curve, du: float) -> Point | None:
    return None


def _bends_only_at_its_start(found: Curve, choices: Choices) -> bool:
    """The envelope joins the origin to the first reading. That corner was never measured."""
    if not isinstance(found, Envelope) or len(found.rows) <= _FEWEST_ON_A_LINE:
        return False
    if found.rows[0] != found.rows[1]:
        return False
    cut = found.up_to(choices.limit)
    logged = slice(1, int(cut.load.argmax()) + 1)
    d, p = cut.displacement[logged], cut.load[logged]
    if len(p) < _FEWEST_ON_A_LINE or p[0] <= LOW * cut.peak:
        return False
    off_the_line = np.abs(p - np.interp(d, d[[0, -1]], p[[0, -1]]))
    return bool(off_the_line.max() < _STRAIGHT * (p[-1] - p[0]))


def _ending(curve: Curve, choices: Choices) -> Ending:
    """Return how the side ended. A rupture in any stroke, repeats too, is a fall of the envelope."""
    cut = curve.up_to(choices.limit)
    if choices.du or choices.end or cut.peak <= 0:
        return "failed"
    if cut.falls_to(FAILURE * cut.peak) is not None:
        return "failed"
    if choices.limit and curve.end >= (1 - AT_THE_TURN) * choices.limit:
        return "limit"
    return "stopped"
