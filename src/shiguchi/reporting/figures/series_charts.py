"""The figures of a series."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.curves.cycles import Cycle
from shiguchi.quantities import QUANTITIES
from shiguchi.reporting.figures.specimen_chart import specimen_chart, with_inferred_part
from shiguchi.results.labels import YIELD_METHODS, axes_for
from shiguchi.results.series import Series
from shiguchi.results.specimens import SideResult, SpecimenResult
from shiguchi.text import Text, placed

_MOST_NAMED = 16  # lines in a legend
_BEYOND_THE_LIMIT = 1.6  # an envelope is drawn up to so many times the limit

Styled = Sequence[tuple[SpecimenResult, Trace]]
"""Each specimen with an empty trace that holds its style, so that it looks the same in every figure."""


def series_charts(series: Series, records: Sequence[SpecimenResult]) -> tuple[Chart, ...]:
    """Return the figures of the whole series, and then one for each specimen."""
    records = [tested for tested in records if any(side.specimen.envelope for side in tested.sides)]
    if not records:
        return ()
    styled = _styled(series, records)
    charts = [_envelopes(series, styled)]
    rated_sides = _rated_sides(series, records)
    if any(_has_yield_point(side) for side in rated_sides):
        charts.append(_yield_points(series, rated_sides))
    if any(len(tested.cycles) > 1 for tested in records):
        charts += [_loading_history(series, styled), _cycles(series, styled)]
    overviews = [replace(chart.without_empty_panels(), synthetic=series.synthetic) for chart in charts]
    return (*overviews, *(specimen_chart(series, tested) for tested in records))


def _styled(series: Series, records: Sequence[SpecimenResult]) -> Styled:
    excluded = {specimen.name for specimen in series.specimens if "excluded" in specimen.flags}
    styled = []
    for position, tested in enumerate(records):
        if tested.name in excluded:
            style = Trace((), (), Text("Excluded"), weight="faint")
        elif len(records) <= _MOST_NAMED:
            style = Trace((), (), tested.name, style=position)
        else:
            style = Trace((), (), Text("Each specimen"), weight="thin")
        styled.append((tested, style))
    return styled


def _thinner(style: Trace) -> Trace:
    return replace(style, weight="thin") if style.weight == "normal" else style


def _envelopes(series: Series, styled: Styled) -> Chart:
    end = _BEYOND_THE_LIMIT * series.limit if series.limit else None
    traces = []
    for tested, style in styled:
        for side in tested.sides:
            specimen = side.specimen
            if specimen.envelope is None or specimen.side == "mean":
                continue
            parts = with_inferred_part(specimen.envelope.up_to(end), side.inferred_from, style)
            if specimen.side == "-":
                parts = [replace(part, x=np.negative(part.x), y=np.negative(part.y)) for part in parts]
            traces += parts
    panel = Panel(*axes_for(series), tuple(traces), series.name)
    return Chart("envelopes", Text("Envelopes"), (panel,), tallness=0.85)


def _rated_sides(series: Series, records: Sequence[SpecimenResult]) -> list[SideResult]:
    rated = {specimen.name for specimen in series.rated}
    sides = []
    for tested in records:
        if tested.name in rated:
            sides += [side for side in tested.sides if side.specimen.envelope and side.specimen.rated]
    return sides


def _has_yield_point(side: SideResult) -> bool:
    return any(point.Py for point in side.yields)


def _yield_points(series: Series, sides: Sequence[SideResult]) -> Chart:
    curves, traces = [], []
    faint = Trace((), (), Text("Envelope"), weight="faint")
    for side in sides:
        if side.specimen.envelope:
            curves.append(side.specimen.envelope.up_to(series.limit))
            traces += with_inferred_part(curves[-1], side.inferred_from, faint)
    farthest_point = 0.0
    for style, (method, label) in enumerate(YIELD_METHODS.items()):
        points = _points_by(method, sides)
        if points:
            x, y = np.transpose(points)
            traces.append(Trace(x, y, label, "points", style, hollow=style > 0))
            farthest_point = max(farthest_point, x.max())
    # The points are to fill the left half of the figure.
    right = max(curve.end for curve in curves)
    if farthest_point:
        right = min(right, 2 * farthest_point)
    top = max(float(np.max(trace.y)) for trace in traces)
    panel = Panel(*axes_for(series, (0, 1.03 * right), (0, 1.08 * top)), tuple(traces), series.name)
    caption = Text("Yield points by each definition")
    return Chart("yield-points", caption, (panel,), tallness=0.85, part="other-yields")


def _points_by(method: str, sides: Sequence[SideResult]) -> list[tuple[float, float]]:
    points = []
    for side in sides:
        for point in side.yields:
            if point.method == method and point.Py and point.dy:
                points.append((point.dy, point.Py))
    return points


def _loading_history(series: Series, styled: Styled) -> Chart:
    """Draw the displacement at the end of each stroke of the cyclic records, as it was measured."""
    traces = []
    for tested, style in styled:
        if tested.cycles:
            traces.append(replace(_thinner(style), x=np.arange(len(tested.turns)), y=tested.turns))
    displacement, _ = axes_for(series)
    panel = Panel(Axis(Text("Stroke number")), displacement, tuple(traces), series.name)
    caption = Text("Loading history, as applied")
    return Chart("loading-history", caption, (panel,), tallness=0.85, part="loading-history")


def _cycles(series: Series, styled: Styled) -> Chart:
    stiffness, damping, loss = [], [], []
    for tested, style in styled:
        if tested.cycles:
            stiffness.append(_by_cycle(style, [cycle.stiffness for cycle in tested.cycles]))
            damping.append(_by_cycle(style, [_damping_percent(cycle) for cycle in tested.cycles]))
            loss.append(_by_cycle(style, [_loss_percent(cycle) for cycle in tested.cycles]))
    most_cycles = max(len(tested.cycles) for tested, _ in styled)
    number = Axis(Text("Cycle"), span=(0, max(4, most_cycles) + 0.3))
    stiffness_axis = Axis("", QUANTITIES["K"].unit(series.kind))
    panels = (
        Panel(number, stiffness_axis, tuple(stiffness), Text("Secant stiffness")),
        Panel(number, Axis("", "%"), tuple(damping), Text("Equivalent viscous damping")),
        Panel(number, Axis("", "%"), tuple(loss), Text("Strength lost on repeating")),
    )
    if panels[-1].is_empty:  # no cycle was repeated
        caption = Text("Stiffness and damping, by cycle")
    else:
        caption = Text("Stiffness, damping and loss of strength, by cycle")
    return Chart("cycles", placed(series.name, caption), panels, across=3, tallness=0.7, part="cycles")


def _by_cycle(style: Trace, values: Sequence[float | None]) -> Trace:
    numbers = np.arange(1, len(values) + 1)
    return replace(_thinner(style), x=numbers, y=np.array(values, float), mark="line+points")


def _damping_percent(cycle: Cycle) -> float | None:
    return None if cycle.damping is None else 100 * cycle.damping


def _loss_percent(cycle: Cycle) -> float | None:
    """Return the loss of the side that lost more. The first cycle at an amplitude has none."""
    losses = [100 * loss for loss in (cycle.loss_pos, cycle.loss_neg) if loss]
    return max(losses, default=None)
