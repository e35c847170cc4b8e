"""The model `given`: the user's own predicted values or curve, from any analysis."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import Field

from shiguchi.curves.polyline import Curve
from shiguchi.models.amounts import parse_amount
from shiguchi.models.case import Case, Findings, Pair, not_found
from shiguchi.models.prediction import Prediction
from shiguchi.models.presentation import name_of, on_curves, parity_charts, predicted
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.settings import Settings
from shiguchi.text import InputError, Text

_FROM_A_CURVE = ("Pmax", "Py", "dy", "K", "Pu", "du")


class Parameters(Settings):
    values: Annotated[dict[str, str], Text("Predicted")] = Field(default_factory=dict)
    """Each value with its unit, under the series' name for the quantity."""


def study(cases: Sequence[Case[Parameters]]) -> Findings:
    """Set the user's values, and those fitted to their curve, beside the tests."""
    pairs: list[Pair] = []
    charts = []
    for number, case in enumerate(cases, 1):
        if case.series is None or not (case.curve or case.parameters.values):
            raise InputError(Text("model: given needs a series, and values or a curve to compare with it."))
        for quantity, text in case.parameters.values.items():
            pairs += _value(case, case.series, quantity, text)
        if case.curve:
            specimen, curve = _curve(case.curve, case.series)
            pairs += _fitted(case, case.series, specimen)
            charts.append(on_curves(f"curves-{number}", case, predicted(curve.displacement, curve.load)))
    notes = [Text("The predictions are the user's own.")]
    if any(case.curve for case in cases):
        notes.append(Text("A predicted curve is evaluated as a series of its own."))
    return Findings(tuple(pairs), notes=tuple(notes), charts=(*charts, *parity_charts(pairs)))


def _units(series: Series) -> dict[str, str]:
    return {quantity.name: quantity.unit for quantity in series.quantities} | dict(series.units)


def _value(case: Case[Parameters], series: Series, quantity: str, text: str) -> list[Pair]:
    """Compare one typed value: with the specimens, or with a design value of the whole series."""
    units = _units(series)
    amount = parse_amount(text)
    if quantity not in units:
        raise not_found("values", quantity, units)
    if amount.low != amount.high:
        raise InputError(Text('A prediction is one value, not a range: "{text}".', text=text))
    unit = units[quantity]
    prediction = Prediction(quantity, name_of(quantity, series), amount.low * amount.factor(unit), unit)
    known = series.quantity(quantity)
    if known and known.mean is None and quantity not in series.units:
        return [case.compare_limit(prediction, quantity)]
    if case.specimens and quantity not in series.units:
        raise not_found("values", quantity, series.units)
    return case.compare(prediction)


def _curve(computed: Series, tested: Series) -> tuple[Specimen, Curve]:
    """Find the one curve of the user's analysis."""
    candidates = computed.rated or computed.specimens
    found = [(specimen, specimen.envelope) for specimen in candidates if specimen.envelope]
    if len(found) != 1 or (computed.kind, computed.limit) != (tested.kind, tested.limit):
        raise InputError(
            Text(
                '"{curve}" must hold one curve, with the kind and limit of "{series}".',
                curve=computed.name,
                series=tested.name,
            )
        )
    return found[0]


def _fitted(case: Case[Parameters], series: Series, computed: Specimen) -> Iterator[Pair]:
    """Compare the values fitted to the user's curve. A value that the user typed replaces the curve's."""
    units = _units(series)
    flags = tuple(flag for flag in computed.flags if flag != "pilot")
    for quantity, value in computed.values.items():
        wanted = quantity in _FROM_A_CURVE or quantity.startswith("P_at_")
        if wanted and quantity in units and quantity not in case.parameters.values:
            label = name_of(quantity, series)
            yield from case.compare(Prediction(quantity, label, value, units[quantity], flags))
