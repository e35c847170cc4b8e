"""The sentences that say how a series was rated."""

from collections.abc import Iterator

from shiguchi.config.series import SeriesSettings
from shiguchi.curves.side_fit import USUAL
from shiguchi.rating.design import KN_PER_N_VALUE, Rule
from shiguchi.results.labels import YIELD_METHODS
from shiguchi.results.series import Series
from shiguchi.text import Text


def basis(series: Series, rule: Rule, settings: SeriesSettings) -> Iterator[Text]:
    """Yield the sentences on a rated series, in the order of the report."""
    if rule.factor:
        yield Text("Lower limits are the mean times a fixed factor of {factor:g}.", factor=rule.factor)
    else:
        yield Text("Lower limits are at the {level} % level, with 75 % confidence.", level=rule.level)
    if series.form == "curves" and series.kind:
        yield from _on_envelopes(series, settings)
    yield from _on_sides(series)
    if settings.yield_method != USUAL:
        yield Text("Py is found by another method: {name}.", name=YIELD_METHODS[settings.yield_method])
    yield from _on_design_values(series, rule)


def _on_envelopes(series: Series, settings: SeriesSettings) -> Iterator[Text]:
    if settings.envelope_rule == "tips":
        yield Text("Envelopes rise through the tips of the cycles.")
    else:
        yield Text("Envelopes rise through each new highest load.")
    if not series.limit:
        yield Text("No displacement limit is applied.")
    elif series.displacement_unit == "rad":
        yield Text("Envelopes are fitted up to {limit}.", limit=f"1/{1 / series.limit:.4g} rad")
    else:
        yield Text("Envelopes are fitted up to {limit}.", limit=f"{series.limit:g} mm")


def _on_sides(series: Series) -> Iterator[Text]:
    sides = {row.side for row in series.rated}
    if "weaker" in sides:
        yield Text(
            "Each criterion is taken from the side where it is lower. If a side reached neither failure nor"
            " the limit, only its loads at fixed displacements are used."
        )
    if "mean" in sides:
        yield Text("The mean of the two sides' envelopes is rated.")


def _on_design_values(series: Series, rule: Rule) -> Iterator[Text]:
    if rule.fasteners:
        yield Text("Fasteners in each specimen: {count}.", count=rule.fasteners)
    if rule.kind == "wall" and rule.length_m:
        if rule.floor:
            yield Text("The floor is {length:g} m long.", length=rule.length_m)
        else:
            yield Text("The wall is {length:g} m long.", length=rule.length_m)
    if rule.kind == "wall" or rule.alpha or series.quantity("N_value"):
        yield Text("The reduction factor α is {alpha:g}.", alpha=rule.alpha or 1)
    if series.quantity("N_value"):
        yield Text("The N value is α·P0 / {unit:g} kN.", unit=KN_PER_N_VALUE)
    if series.quantity("multiplier_capped"):
        yield Text("The multiplier is capped at {cap:g}.", cap=rule.multiplier_cap)
