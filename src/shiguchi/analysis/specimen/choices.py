"""From the config's keys to the plain values that a specimen is fitted and rated with."""

from shiguchi.config.series import SeriesSettings
from shiguchi.config.specimens import SpecimenSettings
from shiguchi.config.values import amount
from shiguchi.quantities import Kind
from shiguchi.rating import design
from shiguchi.rating.design import Rule
from shiguchi.results.questions import SIDE_KEYS
from shiguchi.sides.choices import GREATEST_ANGLE, Method, Overrides
from shiguchi.text import InputError, Text


def rule_for(kind: Kind, settings: SeriesSettings) -> Rule:
    """Return how a series of this kind is rated."""
    true_shear = is_true_shear(settings)
    return Rule(
        kind=kind,
        criteria=settings.criteria or design.usual_criteria(kind, true_shear),
        level=settings.level or design.usual_level(kind),
        factor=settings.factor,
        alpha=settings.alpha,
        length_m=settings.length_m,
        fasteners=settings.fasteners,
        n_value=settings.n_value,
        multiplier_cap=settings.multiplier_cap,
        floor=settings.floor,
        true_shear=true_shear,
    )


def is_true_shear(settings: SeriesSettings) -> bool:
    """Tell whether the angle is a true shear angle. Four shear gauges give one by default."""
    if "true_shear" in settings.model_fields_set:
        return settings.true_shear
    return bool(settings.displacement.shear_gauges)


def method_for(kind: Kind, settings: SeriesSettings) -> Method:
    """Return how a record of this kind is fitted. Raises InputError for settings of another kind."""
    _check_units(kind, settings)
    return Method(
        rule=rule_for(kind, settings),
        side=settings.side,
        limit=settings.limit_for(kind),
        yield_method=settings.yield_method,
        diameter_mm=settings.diameter_mm if kind == "joint" else None,
        envelope_rule=settings.envelope_rule,
        load_at={label: amount(label) for label in settings.load_at},
    )


def overrides_in(specimen: SpecimenSettings) -> Overrides:
    """Return those keys of a specimen that act on its fits."""
    values = {("", key): getattr(specimen, key) for key in (*SIDE_KEYS, "side")}
    for side, named in specimen.sides.items():
        for key, value in specimen.given_for(side).items():
            values[side, key] = value
        values[side, "counted"] = named.counted
        values[side, "continued"] = named.continued
    return Overrides(values)


def _check_units(kind: Kind, settings: SeriesSettings) -> None:
    limit = settings.limit_for(kind)
    if kind != "joint":
        if max([limit or 0, *map(amount, settings.load_at)]) >= 1:
            raise InputError(
                Text("Its displacement is an angle, so give limit and load_at in rad, such as 1/15.")
            )
        return
    if limit and limit <= GREATEST_ANGLE:
        raise InputError(Text("Its displacement is in mm, but limit looks like an angle. Give limit in mm."))
    if settings.length_m and not settings.kind:
        raise InputError(
            Text(
                "length_m is set, as for a wall, but its displacement is in mm."
                " Give the wall's height as displacement: {{over_mm: …}}, or set kind: joint."
            )
        )
