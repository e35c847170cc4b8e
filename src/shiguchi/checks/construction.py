"""Doubts about the envelope's shape, where it makes the 10/40/90 % method unreliable."""

from collections.abc import Iterator

import numpy as np

from shiguchi.checks.readings import ratio, rounded
from shiguchi.checks.signals import NOTABLE
from shiguchi.curves.bilinear import (
    FRAGILE_CHANGE,
    HIGH,
    MIDDLE,
    Fit,
    construction,
    shifted_yield_points,
    yield_point,
)
from shiguchi.curves.side_fit import SideFit
from shiguchi.curves.slack import has_slip, slack_of
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.results.labels import YIELD_METHODS
from shiguchi.text import Text

_ROUNDING = 1e-6
_SAME = 0.01  # of Py: an answer that changes it by less does not help
_GREATEST_PU = 1.1  # times Pmax: the equal-area rule lifts Pu a little above a curve that is nearly straight
_WITHOUT_SLACK = Alternative("remove-slack", Text("Remove the slack"), {"slack": "auto"})


def slack_doubts(used: SideFit) -> list[Doubt]:
    """Doubt a curve that moves before it carries load."""
    if not (used.fit.dy and _has_slack(used)) or slack_of(used.cut) < NOTABLE * used.fit.dy:
        return []
    text = Text("The specimen moves before it carries load. This slack is counted in its displacement.")
    return [Doubt("slack", text, (_WITHOUT_SLACK,), quantity="Py")]


def _has_slack(used: SideFit) -> bool:
    return not used.choices.slack and has_slip(used.cut)


def yield_doubts(used: SideFit) -> list[Doubt]:
    """Doubt the yield point once, for its worst problem. No calculation tells where it really is."""
    problem = _worst_problem(used)
    if problem is None:
        return []
    flag, text = problem
    alternatives = _helpful_ways_out(flag, used)
    if flag != "no-yield-point":  # there is a value to keep, so two other ways are enough
        alternatives = alternatives[:2]
    return [Doubt(flag, text, tuple(alternatives), effect_unknown=True, quantity="Py")]


def is_possible(fit: Fit) -> bool:
    """Whether the model has all its values, and Pu is between Py and a little over Pmax."""
    if not (fit.Py and fit.Pu and fit.Pmax):
        return False
    return fit.Py * (1 - _ROUNDING) <= fit.Pu <= _GREATEST_PU * fit.Pmax


def _worst_problem(used: SideFit) -> tuple[str, Text] | None:
    """Return the flag of the worst problem with the yield point, and what was seen."""
    fit = used.fit
    if not (fit.Py and fit.Pmax):
        return "no-yield-point", _why_there_is_none(used)
    if fit.Pu and fit.Pu < fit.Py * (1 - _ROUNDING):
        return "Pu-under-Py", Text("The ultimate strength Pu is lower than the yield strength Py.")
    if not used.choices.is_usual:
        return None
    if not MIDDLE - _ROUNDING <= fit.Py / fit.Pmax <= HIGH + _ROUNDING:
        return "Py-out-of-range", Text("Py is outside the range 0.4 to 0.9 Pmax.")
    if fit.Pu and fit.Pu > _GREATEST_PU * fit.Pmax:
        return "Pu-above-Pmax", Text("The curve is so straight that Pu is well above the greatest load.")
    if "fragile" in fit.flags:
        text = Text("Py changes by over 10 %, or cannot be found, if line II ends 0.02 Pmax higher or lower.")
        return "fragile", text
    if "kinked" in fit.flags:
        text = Text(
            "There is a step near 0.4 Pmax. If line I ends a little higher or lower, Py changes by over"
            " 10 % or cannot be found."
        )
        return "kinked", text
    return None


def _why_there_is_none(used: SideFit) -> Text:
    if not used.choices.is_usual:
        return Text("There is no yield point: the chosen Py or method gives no elasto-plastic model.")
    if used.bends_only_at_its_start:
        return Text(
            "There is no yield point: the log starts under load, and the curve is straight from there."
        )
    lines = construction(used.cut)
    if lines is None:
        return Text("There is no yield point: the load rises with no displacement, so a line is vertical.")
    if lines[0].slope <= lines[1].slope * (1 + _ROUNDING):
        return Text(
            "There is no yield point: line I is no steeper than line II. The curve starts with slack,"
            " stiffens or stays straight."
        )
    if yield_point(used.cut) is None:
        return Text("There is no yield point: lines I and III meet above the greatest load.")
    return Text("There is no yield point: no model of that stiffness encloses the area under the envelope.")


def _helpful_ways_out(flag: str, used: SideFit) -> list[Alternative]:
    """Return the ways out that give a possible model with another Py, the best first.

    The best raises no new doubt. Next it keeps the method, or else gives the lowest Py.
    """
    ranked = []
    for alternative, other in _ways_out(flag, used):
        if not is_possible(other.fit) or ratio(other.fit.Py, used.fit.Py or np.inf) <= 1 + _SAME:
            continue
        raises_a_doubt = _worst_problem(other) is not None
        py_by_another_method = other.fit.Py if "yield_method" in alternative.keys else 0.0
        ranked.append(((raises_a_doubt, py_by_another_method), alternative))
    ranked.sort(key=lambda each: each[0])
    return [alternative for _, alternative in ranked]


def _ways_out(flag: str, used: SideFit) -> Iterator[tuple[Alternative, SideFit]]:
    """Yield each other way to find Py, with the fit that it gives."""
    moved_points = shifted_yield_points(used.cut).get(flag, [])
    moved_loads = [point[1] for point in moved_points if point]
    py = max(moved_loads, key=lambda load: ratio(load, used.fit.Py), default=None)
    if py and ratio(py, used.fit.Py) > 1 + FRAGILE_CHANGE:
        yield (
            Alternative("moved-line", Text("Take Py from the moved line"), {"Py": rounded(py)}),
            used.but(Py=py),
        )
    if _has_slack(used):
        yield _WITHOUT_SLACK, used.but(slack="auto")
    for method in used.choices.methods:
        keys: dict[str, object] = {"yield_method": method}
        if used.choices.Py:
            keys["Py"] = None
        label = Text("Find Py by another method: {name}", name=YIELD_METHODS[method])
        yield Alternative(f"yield-{method}", label, keys), used.but(method=method, Py=None)
