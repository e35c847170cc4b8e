"""One side's envelope and the engineer's keys → its fit and its values."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from shiguchi.curves.polyline import Curve
from shiguchi.curves.side_fit import Choices, SideFit, fit_side
from shiguchi.rating.design import completed
from shiguchi.sides.choices import Method
from shiguchi.text import InputError, Text

_ROUNDING = 1e-9
_USUAL_ANGLES = {"1/120": 1 / 120, "1/150": 1 / 150}


def fit_with_keys(envelope: Curve, method: Method, keys: Mapping[str, Any]) -> SideFit:
    """Fit one side. Raises InputError for a key that does not suit the envelope."""
    if keys.get("envelope"):
        envelope = _given_envelope(keys["envelope"])
    choices = Choices(
        limit=method.limit,
        slack=keys.get("slack"),
        end=keys.get("limit"),
        du=keys.get("du"),
        Py=keys.get("Py"),
        method=keys.get("yield_method") or method.yield_method,
        diameter_mm=method.diameter_mm,
        rule=method.envelope_rule,
    )
    _check_choices(choices, envelope)
    side_fit = fit_side(envelope, choices)
    _check_within_envelope(choices, side_fit.cut)
    return side_fit


def ratio_at_stop(stopped: SideFit, other: SideFit) -> float:
    """Return how much a stopped side carried, as a share of what the other side carried up to there."""
    reach = min(stopped.envelope.end, other.envelope.end)
    carried = other.envelope.up_to(reach).peak
    return stopped.envelope.up_to(reach).peak / carried if carried > 0 else 1.0


def can_be_continued(stopped: SideFit, other: SideFit) -> bool:
    """Tell whether one side was stopped, and the other side went farther without failing."""
    return stopped.ending == "stopped" and stopped.envelope.end < (other.fit.du or 0)


def continued(stopped: SideFit, other: SideFit) -> SideFit:
    """Continue a stopped side by the other's envelope, scaled by the ratio of their loads at the stop."""
    measured = stopped.envelope
    rest = other.envelope.beyond(measured.end)
    curve = Curve(
        np.append(measured.displacement, rest.displacement[1:]),
        np.append(measured.load, ratio_at_stop(stopped, other) * rest.load[1:]),
    )
    # Both envelopes are without their slack already.
    choices = replace(stopped.choices, slack=None, end=other.choices.end, du=other.choices.du)
    return replace(fit_side(curve, choices), origin=stopped.origin)


def values_of(side_fit: SideFit, method: Method) -> dict[str, float | None]:
    """Return a side's values by column name: those of its fit, and its loads at fixed displacements."""
    envelope, fit, kind = side_fit.envelope, side_fit.fit, method.rule.kind
    values = {name: value for name, value in vars(fit).items() if name != "flags"}
    displacements = dict(method.load_at)
    if kind != "joint":
        displacements |= _USUAL_ANGLES
    for label, displacement in displacements.items():
        values[f"P_at_{label}"] = envelope.load_at(displacement)
    if kind == "wall":
        values["P_at_half_d_Pmax"] = envelope.load_at(fit.d_Pmax / 2) if fit.d_Pmax else None
    values = {"2/3Pmax": None, "0.2Pu/Ds": None} | completed(values)
    slack = side_fit.origin[0]
    if slack:
        values["slack"] = slack
    return values


def _given_envelope(points: Any) -> Curve:
    """Make a curve from the engineer's points. It always starts at the origin."""
    table = np.array(points)
    if table[0].any():
        table = np.vstack([[0.0, 0.0], table])
    return Curve(table[:, 0], table[:, 1])


def _check_choices(choices: Choices, envelope: Curve) -> None:
    if choices.method == "offset" and not choices.diameter_mm:
        raise InputError(Text("yield_method: offset needs a record in mm, and diameter_mm."))
    slack = choices.slack
    if slack and slack != "auto" and slack >= envelope.displacement[envelope.load.argmax()]:
        raise InputError(Text("slack is set to {slack:g}, which is past the peak.", slack=slack))


def _check_within_envelope(choices: Choices, cut: Curve) -> None:
    if choices.du and choices.du > cut.end * (1 + _ROUNDING):
        text = Text(
            "du is set to {du:g}, but the envelope or its limit ends at {end:g}.", du=choices.du, end=cut.end
        )
        raise InputError(text)
    if choices.Py and choices.Py > cut.peak:
        text = Text(
            "Py is set to {py:g}, above Pmax ({peak:g}). Give it in kN or kN·m.", py=choices.Py, peak=cut.peak
        )
        raise InputError(text)
