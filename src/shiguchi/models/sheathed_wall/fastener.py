"""One fastener, from the series that tested it: its constants, its mean envelope, and the doubts on both."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from shiguchi.curves.mixing import mean_part, until_failure
from shiguchi.curves.polyline import Curve
from shiguchi.models.sheathed_wall.formulas import Constants
from shiguchi.models.sheathed_wall.keys import Parameters
from shiguchi.models.sheathed_wall.solver import Nail
from shiguchi.rating.design import completed, unique
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.text import InputError, Text

_USUAL_LIMIT_MM = 30  # a rule for rating a joint. It does not say that the record ends there


@dataclass(frozen=True)
class Fastener:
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


def fastener_of(series: Series | None, wall: Parameters) -> Fastener:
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
    constants = given or _constants(series, wall.slips_in_series)
    found = Fastener(constants, flags=_flags(series, constants), notes=tuple(_notes(series, wall, constants)))
    envelopes = {s.name: own for s in series.rated if (own := _envelope(s, series))}
    if envelopes:
        return _with_curves(found, envelopes, series, wall.slips_in_series)
    if constants is None:
        raise InputError(
            Text(
                'The fastener series "{name}" has no usable K, δv, δu and Pu. Check its exclusions.'
                " A table needs Pu and du, and either K, dv, or Py and dy.",
                name=series.name,
            )
        )
    return found


def _constants(series: Series, slips: int) -> Constants | None:
    """Fasteners side by side share the load, and slips in series share the displacement."""
    means = completed({quantity.name: quantity.mean for quantity in series.quantities})
    k, dv, du, pu, mu = (means.get(name) for name in ("K", "dv", "du", "Pu", "mu"))
    if not (pu and dv and (du := du or (mu and mu * dv)) and du >= dv):
        return None
    return Constants((k or pu / dv) * slips / series.fasteners, dv / slips, du / slips, pu / series.fasteners)


def _envelope(specimen: Specimen, series: Series) -> tuple[Curve, float | None] | None:
    """With any δu that the engineer set. For `weaker`, it is the lower side at each slip."""
    if specimen.envelope is None or specimen.envelope.peak <= 0 or specimen.envelope.end <= 0:
        return None
    sides = [(side.envelope, side.own_du) for side in series.counted_sides(specimen.name) if side.envelope]
    if len(sides) < 2:
        return specimen.envelope, specimen.own_du
    own_du = specimen.values.get("du") if any(du for _, du in sides) else None
    return _lower([until_failure(*side) for side in sides]), own_du


def _lower(curves: Sequence[Curve]) -> Curve:
    slips = np.unique(np.concatenate([curve.displacement for curve in curves]))
    slips = slips[slips <= min(curve.end for curve in curves)]
    slips = np.sort(np.append(slips, slips[1:] * (1 - 1e-9)))  # a point just before each vertical step
    return Curve(slips, np.min([np.interp(slips, c.displacement, c.load) for c in curves], axis=0))


def _with_curves(
    found: Fastener, envelopes: dict[str, tuple[Curve, float | None]], series: Series, slips: int
) -> Fastener:
    def one(curve: Curve) -> Nail:
        return Nail(Curve(curve.displacement / slips, curve.load / series.fasteners))

    limit = None if series.limit == _USUAL_LIMIT_MM else series.limit
    envelopes = {name: (curve.up_to(limit), du) for name, (curve, du) in envelopes.items()}
    mean = mean_part(list(envelopes.values()), None)
    each = {name: until_failure(*envelope) for name, envelope in envelopes.items()}
    ranked = sorted(each, key=lambda name: each[name].peak)
    return replace(
        found,
        mean=one(mean.curve),
        unbroken=one(mean.unbroken) if mean.unbroken else None,
        extremes=tuple((name, one(each[name])) for name in (ranked[0], ranked[-1]) if len(each) > 1),
        shortest="" if mean.curve.end == limit else min(each, key=lambda name: each[name].end),
    )


def _flags(series: Series, constants: Constants | None) -> tuple[str, ...]:
    used = (quantity for quantity in series.quantities if quantity.name in ("K", "dv", "du", "Pu"))
    return unique(
        (
            # The series' own design value may lack a criterion that is not needed here.
            *(flag for flag in series.flags if flag != "missing-criterion" or constants is None),
            *(flag for quantity in used for flag in quantity.flags),
            *(flag for specimen in series.rated for flag in specimen.flags),
            *("fasteners-not-given",) * (not (series.rule and series.rule.fasteners)),
        )
    )


def _notes(series: Series, wall: Parameters, constants: Constants | None) -> Iterator[Text]:
    yield Text(
        "Fastener tests: {series}. Their flags and open questions apply to the prediction too.",
        series=series.name,
    )
    if series.fasteners > 1:
        yield Text(
            "Each specimen of {name} has {count} fasteners, so its loads are divided by {count}.",
            name=series.name,
            count=series.fasteners,
        )
    if wall.slips_in_series > 1:
        yield Text("Each specimen of {name} slips in two places, so its slip is halved.", name=series.name)
    if left_out := sorted({s.name for s in series.specimens} - {s.name for s in series.rated}):
        yield Text("Left out, as in series {series}: {names}.", series=series.name, names=", ".join(left_out))
    if constants is None:
        yield Text("No specimen of {name} has a Pu, so the closed form gives no value.", name=series.name)
