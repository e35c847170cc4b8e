"""One fastener, from the series that tested it: its constants, its mean envelope, and the doubts on both.

"One fastener" is one nail or screw with one shear plane, as it is in a wall. A specimen may have several
side by side, which share its load, and two in series, which share its slip.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from shiguchi.curves.bilinear import fit
from shiguchi.curves.mixing import mean_part, until_failure
from shiguchi.curves.polyline import Curve
from shiguchi.models.case import left_out_note
from shiguchi.models.sheathed_wall.formulas import Constants
from shiguchi.models.sheathed_wall.keys import USUAL_STRENGTH, USUAL_ULTIMATE_SLIP, Parameters
from shiguchi.models.sheathed_wall.solver import Nail
from shiguchi.models.summary import mean
from shiguchi.models.usual import OTHER_UNITS, Usual
from shiguchi.rating.design import Values, completed, unique
from shiguchi.rating.weaker import weaker_sides
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.text import InputError, Text, joined

_USUAL_LIMIT_MM = 30  # a rule for rating one joint. It does not say that the record ends there
_USED = ("K", "dv", "du", "Pu")
_MISREAD = {
    "kN": {**OTHER_UNITS["kN"], "lbf": 4.44822e-3},
    "mm": {**OTHER_UNITS["mm"], "in": 25.4},
}
"""The units that a logger's column may really be in, when it is read as kN or mm."""

Envelope = tuple[Curve, float | None]
"""A specimen's envelope, and the δu that the engineer set on it."""


@dataclass(frozen=True)
class Fastener:
    """What the two methods need to know of one fastener."""

    constants: Constants | None
    mean: Nail | None = None
    """None where there are no curves."""
    unbroken: Nail | None = None
    """The mean without the dips that the engineer did not count as failure. It serves only to find δu."""
    extremes: tuple[tuple[str, Nail], ...] = ()
    """The specimens with the lowest and the highest peak."""
    shortest: str = ""
    """The specimen whose record ends first. The mean ends with it. Blank if the series' limit does."""
    flags: tuple[str, ...] = ()
    notes: tuple[Text, ...] = ()
    diameter_mm: float | None = None


def fastener_of(series: Series | None, wall: Parameters) -> Fastener:
    """Find one fastener from its tests. Constants that are given in the keys replace the tested ones."""
    given = wall.fastener.constants if wall.fastener else None
    if series is None:
        if given is None:
            raise InputError(
                Text("Name the fastener's tests in fastener_series, or give its constants under fastener.")
            )
        return Fastener(given)
    if series.kind != "joint" or series.form == "data":
        raise InputError(
            Text(
                'The fastener series "{name}" must hold load–slip curves in kN and mm, or their results'
                " with form: table. Check its name, its kind and its problems.",
                name=series.name,
            )
        )
    tested = _constants(series, wall)
    found = Fastener(given or tested, diameter_mm=series.diameter_mm)
    envelopes = _envelopes(series)
    if envelopes:
        found = _with_curves(found, envelopes, series, wall)
    elif found.constants is None:
        raise InputError(
            Text(
                'The fastener series "{name}" has no usable K, δv, δu and Pu. Check its exclusions.'
                " A table needs Pu and du, and either K, dv, or Py and dy.",
                name=series.name,
            )
        )
    doubts = _doubts(series, tested, found.mean)
    flags = _flags(series, wall, found.constants)
    if doubts:
        flags = ("unusual-fastener", *flags)
    return replace(found, flags=flags, notes=(*doubts, *_notes(series, wall, found.constants)))


def _side_by_side(series: Series, wall: Parameters) -> int:
    """Count the shear planes that share the load of one specimen."""
    return series.fasteners * wall.shear_planes


def _is_fitted_again(series: Series, wall: Parameters) -> bool:
    """Tell whether the series' 30 mm limit cuts one fastener's slip short, since two slips add up to it."""
    return wall.slips_in_series > 1 and series.limit == _USUAL_LIMIT_MM


def _constants(series: Series, wall: Parameters) -> Constants | None:
    """Find one fastener's constants from the means of the series. None if a needed mean is missing."""
    slips = wall.slips_in_series
    if _is_fitted_again(series, wall):
        means = completed(_means_up_to(slips * _USUAL_LIMIT_MM, series))
    else:
        means = completed({quantity.name: quantity.mean for quantity in series.quantities})
    pu, dv, du, mu = (means.get(name) for name in ("Pu", "dv", "du", "mu"))
    if not pu or not dv:
        return None
    if not du and mu:
        du = mu * dv
    if not du or du < dv:
        return None
    stiffness = means.get("K") or pu / dv
    planes = _side_by_side(series, wall)
    return Constants(stiffness * slips / planes, dv / slips, du / slips, pu / planes)


def _means_up_to(limit: float, series: Series) -> Values:
    """Fit each rated specimen again, up to another limit, and take the means."""
    specimens = []
    for specimen in series.rated:
        by_side = {side.side: _fitted_up_to(limit, side) for side in series.counted_sides(specimen.name)}
        taken_from = weaker_sides(by_side, set(), ())
        specimens.append({name: by_side[side].get(name) for name, side in taken_from.items()})
    return {name: mean(values.get(name) for values in specimens) for name in _USED}


def _fitted_up_to(limit: float, side: Specimen) -> Values:
    """Fit one side again. The engineer's δu stays, and so does a yield point that is not by 10/40/90 %."""
    if side.envelope is None:
        return side.values
    du = min(side.own_du, side.envelope.end) if side.own_du else None
    dy, py = side.values.get("dy"), side.values.get("Py")
    if "other-yield" in side.flags and dy and py:
        fitted = fit(side.envelope, limit, du, lambda *_: (dy, py))
    else:
        fitted = fit(side.envelope, limit, du)
    return {name: value for name, value in asdict(fitted).items() if name != "flags"}


def _envelopes(series: Series) -> dict[str, Envelope]:
    """Collect the envelopes of the rated specimens, by name."""
    envelopes = {}
    for specimen in series.rated:
        curve = specimen.envelope
        if curve is not None and curve.peak > 0 and curve.end > 0:
            envelopes[specimen.name] = _of_both_sides(specimen, series) or (curve, specimen.own_du)
    return envelopes


def _of_both_sides(specimen: Specimen, series: Series) -> Envelope | None:
    """Take the lower side at each slip. None unless two sides count, as they may with `side: weaker`."""
    sides = [(side.envelope, side.own_du) for side in series.counted_sides(specimen.name) if side.envelope]
    if len(sides) < 2:
        return None
    has_own_du = any(du for _, du in sides)
    lower = _lower([until_failure(curve, du) for curve, du in sides])
    return lower, specimen.values.get("du") if has_own_du else None


def _lower(curves: Sequence[Curve]) -> Curve:
    slips = np.unique(np.concatenate([curve.displacement for curve in curves]))
    slips = slips[slips <= min(curve.end for curve in curves)]
    slips = np.sort(np.append(slips, slips[1:] * (1 - 1e-9)))  # a point just before each vertical step
    return Curve(slips, np.min([np.interp(slips, c.displacement, c.load) for c in curves], axis=0))


def _with_curves(
    found: Fastener, envelopes: dict[str, Envelope], series: Series, wall: Parameters
) -> Fastener:
    """Add the mean envelope of one fastener, and those of the weakest and the strongest specimen."""

    def one_fastener(curve: Curve) -> Nail:
        return Nail(
            Curve(curve.displacement / wall.slips_in_series, curve.load / _side_by_side(series, wall))
        )

    limit = None if series.limit == _USUAL_LIMIT_MM else series.limit
    within_limit = {name: (curve.up_to(limit), du) for name, (curve, du) in envelopes.items()}
    average = mean_part(list(within_limit.values()), None)
    curves = {name: until_failure(curve, du) for name, (curve, du) in within_limit.items()}
    by_peak = sorted(curves, key=lambda name: curves[name].peak)
    extremes = (by_peak[0], by_peak[-1]) if len(curves) > 1 else ()
    shortest = min(curves, key=lambda name: curves[name].end)
    return replace(
        found,
        mean=one_fastener(average.curve),
        unbroken=one_fastener(average.unbroken) if average.unbroken else None,
        extremes=tuple((name, one_fastener(curves[name])) for name in extremes),
        shortest="" if average.curve.end == limit else shortest,
    )


def _doubts(series: Series, tested: Constants | None, curve: Nail | None) -> list[Text]:
    """Say where the tests give a strength or a slip that no real fastener has."""
    if tested:
        strength, slip = tested.strength, tested.du
    elif curve:
        strength, slip = curve.peak, curve.failure
    else:
        return []
    doubts = (
        _doubt(series, Text("Strength ΔPv"), strength, "kN", USUAL_STRENGTH),
        _doubt(series, Text("Ultimate slip δu"), slip, "mm", USUAL_ULTIMATE_SLIP),
    )
    return [doubt for doubt in doubts if doubt is not None]


def _doubt(series: Series, label: Text, value: float, unit: str, usual: Usual) -> Text | None:
    doubt = usual.doubt(value, unit, _MISREAD[unit])
    if doubt is None:
        return None
    return Text(
        "Unusual fastener in the tests {name}. {label}: {doubt}", name=series.name, label=label, doubt=doubt
    )


def _flags(series: Series, wall: Parameters, constants: Constants | None) -> tuple[str, ...]:
    """Collect the flags of the tests that apply to the prediction too."""
    # The series' own design value may lack a criterion that is not needed here.
    flags = [flag for flag in series.flags if flag != "missing-criterion" or constants is None]
    for quantity in series.quantities:
        if quantity.name in _USED:
            flags += quantity.flags
    for specimen in series.rated:
        flags += specimen.flags
    if not (series.rule and series.rule.fasteners):
        flags.append("fasteners-not-given")
    if _is_fitted_again(series, wall):
        limit = wall.slips_in_series * _USUAL_LIMIT_MM
        curves = [curve for curve, _ in _envelopes(series).values()]
        if all(curve.peak <= curve.up_to(limit).peak for curve in curves):
            flags = [flag for flag in flags if flag != "limited"]
    return unique(flags)


def _notes(series: Series, wall: Parameters, constants: Constants | None) -> Iterator[Text]:
    yield Text(
        "Fastener tests: {series}. Their flags and open questions apply to the prediction too.",
        series=series.name,
    )
    yield _what_one_fastener_is(series, wall)
    left_out = left_out_note(series)
    if left_out:
        yield left_out
    if constants is None:
        yield Text("No specimen of {name} has a Pu, so the closed form gives no value.", name=series.name)


def _what_one_fastener_is(series: Series, wall: Parameters) -> Text:
    sentences = [
        Text(
            "One fastener is taken as one nail or screw with one shear plane. Each specimen of {name} is"
            " taken to have {fasteners} fastener(s) with {planes} shear plane(s) each, so its load is"
            " divided by {count}.",
            name=series.name,
            fasteners=series.fasteners,
            planes=wall.shear_planes,
            count=_side_by_side(series, wall),
        )
    ]
    if wall.slips_in_series > 1:
        sentences.append(
            Text("Each specimen of {name} slips in two places, so its slip is halved.", name=series.name)
        )
    if _is_fitted_again(series, wall):
        sentences.append(
            Text(
                "The 30 mm limit applies to the halved slip, so the constants can differ from the series' own"
                " results."
            )
        )
    return joined(sentences, " ")
