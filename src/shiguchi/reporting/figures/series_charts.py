"""The figures of a series."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.curves.cycles import Cycle
from shiguchi.quantities import unit_of
from shiguchi.reporting.figures.specimen_chart import specimen_chart
from shiguchi.results.labels import YIELD_METHODS, axes_for
from shiguchi.results.series import Series
from shiguchi.results.specimens import SideResult, SpecimenResult
from shiguchi.results.traces import thinned
from shiguchi.text import Text, placed

_MOST_NAMED = 16  # lines in a legend


def series_charts(series: Series, records: Sequence[SpecimenResult]) -> tuple[Chart, ...]:
    records = [tested for tested in records if any(side.specimen.envelope for side in tested.sides)]
    if not records:
        return ()
    pens = list(_pens(series, records))
    rated = {specimen.name for specimen in series.rated}
    sides = (side for tested in records if tested.name in rated for side in tested.sides)
    counted = [side for side in sides if side.specimen.envelope and side.specimen.rated]
    charts = [Chart("envelopes", Text("Envelopes"), (_envelopes(series, records, pens),), tallness=0.85)]
    if any(point.Py for side in counted for point in side.yields):
        caption = Text("Yield points by each definition")
        charts.append(
            Chart(
                "yield-points", caption, (_yield_points(series, counted),), tallness=0.85, part="other-yields"
            )
        )
    if any(len(tested.cycles) > 1 for tested in records):
        panels = _cycles(series, records, pens)
        if panels[-1].is_empty:
            caption = Text("Stiffness and damping, by cycle")
        else:
            caption = Text("Stiffness, damping and loss of strength, by cycle")
        charts.append(
            Chart("cycles", placed(series.name, caption), panels, across=3, tallness=0.7, part="cycles")
        )
    return (
        *(replace(chart.without_empty_panels(), synthetic=series.synthetic) for chart in charts),
        *(specimen_chart(series, tested) for tested in records),
    )


def _pens(series: Series, records: Sequence[SpecimenResult]) -> Iterator[Trace]:
    """An empty trace for each specimen, so that it looks the same in every figure."""
    left_out = {s.name for s in series.specimens if "excluded" in s.flags}
    for i, tested in enumerate(records):
        if tested.name in left_out:
            yield Trace((), (), Text("Excluded"), weight="faint")
        elif len(records) <= _MOST_NAMED:
            yield Trace((), (), tested.name, style=i)
        else:
            yield Trace((), (), Text("Each specimen"), weight="thin")


def _envelopes(series: Series, records: Sequence[SpecimenResult], pens: Sequence[Trace]) -> Panel:
    """Points far beyond the limit are not drawn."""
    traces = []
    for tested, pen in zip(records, pens, strict=True):
        for side in (side.specimen for side in tested.sides if side.specimen.side != "mean"):
            if side.envelope:
                x, y = thinned(side.envelope.up_to(series.limit and 1.6 * series.limit))
                traces.append(replace(pen, x=-x, y=-y) if side.side == "-" else replace(pen, x=x, y=y))
    return Panel(*axes_for(series), tuple(traces), series.name)


def _yield_points(series: Series, sides: Sequence[SideResult]) -> Panel:
    curves = [side.specimen.envelope.up_to(series.limit) for side in sides if side.specimen.envelope]
    traces = [Trace(*thinned(curve), Text("Envelope"), weight="faint") for curve in curves]
    farthest = 0.0
    for style, (method, label) in enumerate(YIELD_METHODS.items()):
        points = [(y.dy, y.Py) for side in sides for y in side.yields if y.method == method and y.Py and y.dy]
        if points:
            x, y = np.transpose(points)
            traces.append(Trace(x, y, label, "points", style, hollow=style > 0))
            farthest = max(farthest, x.max())
    reach = 1.03 * min(2 * farthest or np.inf, max(curve.end for curve in curves))
    top = 1.08 * max(float(np.max(trace.y)) for trace in traces)
    return Panel(*axes_for(series, (0, reach), (0, top)), tuple(traces), series.name)


def _cycles(series: Series, records: Sequence[SpecimenResult], pens: Sequence[Trace]) -> tuple[Panel, ...]:
    small = [
        replace(p, mark="line+points", weight="thin" if p.weight == "normal" else p.weight) for p in pens
    ]

    def traces(values: list[list[float | None]]) -> tuple[Trace, ...]:
        pairs = zip(values, small, strict=True)
        return tuple(replace(pen, x=np.arange(len(y)) + 1, y=np.array(y, float)) for y, pen in pairs if y)

    stiffness = [[cycle.stiffness for cycle in tested.cycles] for tested in records]
    damping = [[cycle.damping and 100 * cycle.damping for cycle in tested.cycles] for tested in records]
    loss = [[_loss(cycle) for cycle in tested.cycles] for tested in records]
    number = Axis(Text("Cycle"), span=(0, max(4, *map(len, stiffness)) + 0.3))
    return (
        Panel(number, Axis("", unit_of("K", series.kind) or ""), traces(stiffness), Text("Secant stiffness")),
        Panel(number, Axis("", "%"), traces(damping), Text("Equivalent viscous damping")),
        Panel(number, Axis("", "%"), traces(loss), Text("Strength lost on repeating")),
    )


def _loss(cycle: Cycle) -> float | None:
    """In per cent, on the side that lost more. The first cycle at an amplitude has none."""
    return max((100 * loss for loss in (cycle.loss_pos, cycle.loss_neg) if loss), default=None)
