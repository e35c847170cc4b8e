"""Headings and charts that serve any model."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.models.case import Case, Pair, grouped
from shiguchi.models.prediction import Prediction
from shiguchi.quantities import DESIGN_VALUES
from shiguchi.rating.criteria import displacement_of
from shiguchi.results.labels import axes_for, column_name, meaning
from shiguchi.results.series import Series
from shiguchi.results.studies import Column
from shiguchi.text import Text, Words, joined, placed

CASE, QUANTITY, FLAGS = Text("Case"), Text("Quantity"), Text("Flags")
_GREATEST_ANGLE = 0.1  # `form: data` has no kind to say whether P_at_4 is at 4 mm or 4 rad


def headed(*headings: Words, unit: str = "") -> tuple[Column, ...]:
    """Make a column for each heading, all with one unit."""
    return tuple(Column(heading, unit) for heading in headings)


def name_of(quantity: str, series: Series | None = None) -> Words:
    """Name a quantity for a reader of the report, who does not know the tables' codes."""
    series = series or Series("")
    if quantity in DESIGN_VALUES and quantity not in ("P0", "Pa"):
        return meaning(quantity, series)
    displacement = displacement_of(quantity) or 0
    if series.kind is None and displacement > _GREATEST_ANGLE:
        return column_name(quantity, "joint")
    return column_name(quantity, series.kind)


def labelled(prediction: Prediction) -> Words:
    """Add the unit to a prediction's label, for tables whose rows differ in unit."""
    label, unit = prediction.label, prediction.unit
    return Text("{label} ({unit})", label=label, unit=unit) if unit else label


def parity_charts(pairs: Sequence[Pair]) -> tuple[Chart, ...]:
    """Draw measured against predicted, in one chart for each unit."""
    tested = [pair for pair in pairs if pair.ratio is not None]
    by_unit = grouped(tested, lambda pair: pair.prediction.unit)
    return tuple(_parity(number, unit, group) for number, (unit, group) in enumerate(by_unit.items(), 1))


def _parity(number: int, unit: str, pairs: Sequence[Pair]) -> Chart:
    groups = grouped(pairs, lambda pair: (pair.case, pair.prediction.quantity))
    one_case = len({case for case, _ in groups}) == 1
    traces = []
    values = [0.0]
    for style, ((case, _), group) in enumerate(groups.items()):
        x = [pair.prediction.value or 0 for pair in group]
        y = [pair.measured or 0 for pair in group]
        label = group[0].prediction.label
        traces.append(Trace(x, y, label if one_case else placed(case, label), "points", style))
        values += x + y
    span = (1.05 * min(values), 1.05 * max(values))
    equal = Trace(span, span, Text("Measured = predicted"), weight="faint")
    panel = Panel(
        Axis(Text("Predicted"), unit, span), Axis(Text("Measured"), unit, span), (equal, *traces), square=True
    )
    names = joined(dict.fromkeys(pair.prediction.label for pair in pairs), ", ")
    return Chart(f"parity-{number}", Text("Measured against predicted: {names}", names=names), (panel,))


def envelopes(case: Case[Any]) -> list[Trace]:
    """Draw the envelopes of the case's specimens that were logged as curves."""
    curves = (specimen.envelope for specimen in case.specimens if specimen.envelope)
    label, x_label = Text("Tests (envelopes)"), axes_for(case.series)[0].label
    return [Trace(c.displacement, c.load, label, weight="thin", role="test", x_label=x_label) for c in curves]


def predicted(x: ArrayLike, y: ArrayLike) -> Trace:
    """Draw a predicted line, in the style that all models use."""
    return Trace(x, y, Text("Predicted"), style=1, weight="bold", role="prediction")


def on_curves(name: str, case: Case[Any], *traces: Trace, reach: float | None = None) -> Chart:
    """Draw a prediction on the measured envelopes, whole or as far as `reach`."""
    axes = axes_for(case.series, (0, reach) if reach else None)
    panel = Panel(*axes, (*envelopes(case), *traces))
    caption = Text("{case}: the predicted line on the measured curves", case=case.name)
    return Chart(name, caption, (panel,), case=case.name)


def case_axis(cases: Sequence[Case[Any]]) -> Axis:
    """Make an axis with one place for each case."""
    return Axis("", categories=tuple(case.name for case in cases))
