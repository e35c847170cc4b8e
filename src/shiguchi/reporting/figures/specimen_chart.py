"""The figure for checking a specimen: its whole record, the construction enlarged, and its values."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from shiguchi.charts import Chart, Panel, Readout, Trace
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.polyline import Array, Curve
from shiguchi.curves.side_fit import SideFit
from shiguchi.quantities import unit_of
from shiguchi.results.labels import axes_for, side_name, symbol
from shiguchi.results.series import Series
from shiguchi.results.specimens import SideResult, SpecimenResult
from shiguchi.results.traces import model_trace, thinned
from shiguchi.text import Text, Words, joined

_PRINTED = ("Pmax", "Py", "Pu", "dy", "dv", "du", "mu", "Ds")
_OTHER_STYLES = (6, 5, 3)  # of other readings: more would look alike
_MOST_MARKED = 30  # points of an edited envelope: more markers would hide the line

Other = tuple[Words, SideFit]


def specimen_chart(series: Series, tested: SpecimenResult) -> Chart:
    """A row for each side that counts or is in question. The first row shows any other side's model too."""
    sides = sorted((s for s in tested.sides if s.specimen.envelope), key=lambda s: not s.specimen.rated)
    rows = [row for row in series.specimens if row.name == tested.name]
    others = {side.specimen.side: _others(series, tested, side) for side in sides}
    both_count = any(row.side == "weaker" for row in rows)
    enlarged = [s for s in sides if s is sides[0] or both_count or others[s.specimen.side]]
    excluded = [Text("excluded")] * any("excluded" in row.flags for row in rows)
    panels = []
    for side in enlarged:
        other = others[side.specimen.side]
        if side is sides[0]:
            whole = _whole(series, tested, sides, other, joined([tested.name, *excluded], ", "))
            beside = [one for one in sides if not any(one is shown for shown in enlarged)]
        else:
            whole, beside = _one_side(series, tested, side, other), []
        readout = _readout(series, side, other, beside, sided=len(sides) > 1 or side.specimen.side != "+")
        panels += [whole, replace(_enlarged(series, tested, side, other), breadth=1.2, readout=readout)]
    return Chart(
        tested.name, tested.name, tuple(panels), series.synthetic, of_specimen=True, across=2, tallness=0.9
    )


def _others(series: Series, tested: SpecimenResult, side: SideResult) -> list[Other]:
    """The other readings of its open questions, and of those that it shares with the whole series."""
    asked = [
        q for one in series.questions if one.is_open for q in (one, *one.parts) if q.specimen == tested.name
    ]
    mine = (side.specimen.side, "") if side.specimen.rated else (side.specimen.side,)
    readings = {q.other.fit: q.other for q in asked if q.other and q.side in mine}
    return [
        (Text("Other reading {number}", number=i) if len(readings) > 1 else Text("Other reading"), reading)
        for i, reading in enumerate(list(readings.values())[: len(_OTHER_STYLES)], 1)
    ]


def _origin(side: SideResult) -> Array:
    return np.array([side.slack, 0.0])


def _moved(traces: Iterable[Trace], by: Array, sign: int = 1) -> list[Trace]:
    return [replace(t, x=sign * np.add(t.x, by[0]), y=sign * np.add(t.y, by[1])) for t in traces]


def _sign(side: SideResult) -> int:
    return -1 if side.specimen.side == "-" else 1


def _envelope(side: SideResult) -> Curve:
    assert side.specimen.envelope is not None
    return side.specimen.envelope


def _whole(
    series: Series, tested: SpecimenResult, sides: Sequence[SideResult], others: Sequence[Other], title: Words
) -> Panel:
    """As logged, with its signs and any slack."""
    traces = [Trace(tested.displacement, tested.load, Text("Record"), weight="faint")]
    for side in sides:
        found = _fitted(series, side, others if side is sides[0] else ())
        if sides[0].specimen.side == "mean" and side is not sides[0]:
            found = [_part_of_mean(side)]
        traces += _moved(found, _origin(side), _sign(side))
    return Panel(*axes_for(series), tuple(traces), title)


def _one_side(series: Series, tested: SpecimenResult, side: SideResult, others: Sequence[Other]) -> Panel:
    curves = [_envelope(side), *(reading.envelope for _, reading in others)]
    axes = axes_for(series, (0, 1.03 * max(c.end for c in curves)), (0, 1.05 * max(c.peak for c in curves)))
    title = Text("Side {side}", side=side_name(side.specimen.side))
    return Panel(*axes, (*_behind(tested, side), *_fitted(series, side, others)), title)


def _enlarged(series: Series, tested: SpecimenResult, side: SideResult, others: Sequence[Other]) -> Panel:
    fit, curve = side.fit, _envelope(side).up_to(series.limit)
    reach = max([_reach(curve, fit), *(1.3 * (reading.fit.dv or 0) for _, reading in others)])
    fits = [fit, *(reading.fit for _, reading in others)]
    start = min([0, *(reading.origin[0] - side.slack for _, reading in others)])
    top = 1.1 * max(curve.up_to(reach).peak, *(one.Pu or 0 for one in fits))
    traces = [*_behind(tested, side), *_fitted(series, side, others), *_construction(side, reach)]
    found = Text("Construction of Py") if side.lines else Text("Yield point, enlarged")
    title = [found if fit.Py else Text("No yield point")]
    if len(tested.sides) > 1 or side.specimen.side != "+":
        title = [Text("{title} ({side})", title=title[0], side=side_name(side.specimen.side))]
    if side.slack:
        title.append(Text("slack taken out"))
    return Panel(*axes_for(series, (start, reach), (0, top)), tuple(traces), joined(title, ", "))


def _reach(curve: Curve, fit: Fit) -> float:
    """Far enough for all of line II, unless that would leave the yield point in the left fifth."""
    upper = 1.15 * (curve.rises_to(0.9 * curve.peak) or curve.end)
    if not (fit.dy and fit.dv and fit.du):
        return min(1.3 * upper, 1.05 * curve.end)
    return min(max(1.7 * fit.dv, min(upper, 4.5 * fit.dy)), 1.05 * max(fit.du, fit.d_Pmax or 0))


def _behind(tested: SpecimenResult, side: SideResult) -> list[Trace]:
    if side.specimen.side == "mean":
        return [_part_of_mean(one) for one in tested.sides if one is not side and one.specimen.envelope]
    record = Trace(
        _sign(side) * tested.displacement, _sign(side) * tested.load, Text("Record"), weight="faint"
    )
    return _moved([record], -_origin(side))


def _part_of_mean(side: SideResult) -> Trace:
    if side.unedited:
        return replace(_edited(side), weight="thin")
    return Trace(*thinned(_envelope(side)), Text("Envelope of one side"), weight="thin")


def _edited(side: SideResult) -> Trace:
    x, y = thinned(_envelope(side))
    edited = Trace(x, y, Text("Envelope given by the engineer"))
    return replace(edited, mark="line+points") if len(x) <= _MOST_MARKED else edited


def _fitted(series: Series, side: SideResult, others: Sequence[Other]) -> list[Trace]:
    """The envelope, the model and its points, over the other readings."""
    curve, fit, traces = _envelope(side), side.fit, list[Trace]()
    for (label, reading), style in zip(others, _OTHER_STYLES, strict=False):
        other, beneath = reading.fit, reading.envelope.up_to(reading.fit.du)
        found = [Trace(*thinned(beneath), label, style=style, weight="halo"), *model_trace(other, "", style)]
        for _, x, y, _ in _points(reading.envelope, other, series.kind)[1:]:
            found.append(Trace([x], [y], "", "points", style, "bold", hollow=True))
        if any(shift := np.subtract(reading.origin, _origin(side))):
            found.append(Trace([0], [0], "", "points", style, "bold", hollow=True))
        traces += _moved(found, shift)
    if side.unedited:
        own = Trace(*thinned(side.unedited), Text("Envelope of the record"), style=5, weight="thin")
        traces += _moved([own], -_origin(side))
        traces.append(_edited(side))
    else:
        traces.append(Trace(*thinned(curve), Text("Envelope")))
    if series.limit and series.limit < curve.end:
        name = Text("Limit of the ultimate angle") if series.kind == "wall" else Text("Limit")
        traces.append(Trace([series.limit] * 2, [0, 1.02 * curve.peak], name, style=7, weight="thin"))
    traces += model_trace(fit, Text("Elasto-plastic model"))
    if side.lines and fit.Pmax:
        levels = [share * fit.Pmax for share in (0.1, 0.4, 0.9)]
        at = [curve.rises_to(level) or 0 for level in levels]
        traces.append(Trace(at, levels, "0.1, 0.4, 0.9 Pmax", "points", weight="thin", hollow=True))
    return traces + [
        Trace([x], [y], label, "points", style) for label, x, y, style in _points(curve, fit, series.kind)
    ]


def _points(curve: Curve, fit: Fit, kind: str | None) -> list[tuple[str, float, float, int]]:
    """Each with its label and style. With no model, δu is marked on the envelope."""
    dy, du = symbol("dy", kind), symbol("du", kind)
    last = (f"{du}, Pu", fit.du, fit.Pu, 3) if fit.Pu else (du, fit.du, curve.load_at(fit.du or 0), 3)
    points = [("Pmax", fit.d_Pmax, fit.Pmax, 2), (f"{dy}, Py", fit.dy, fit.Py, 1), last]
    return [(label, x, y, style) for label, x, y, style in points if x and y]


def _construction(side: SideResult, reach: float) -> Iterator[Trace]:
    """Lines I to III, and the way from their crossing to Py and δy."""
    names = (Text("Line I"), Text("Line II"), Text("Line III"))
    for line, label, style in zip(side.lines or (), names, (2, 3, 4), strict=False):
        yield Trace([0, 2 * reach], [line.at(0), line.at(2 * reach)], label, style=style, weight="thin")
    if (py := side.fit.Py) and (dy := side.fit.dy):
        yield Trace([0, dy, dy], [py, py, 0], weight="guide")


def _readout(
    series: Series, side: SideResult, others: Sequence[Other], beside: Sequence[SideResult], sided: bool
) -> Readout:
    def heading(one: SideResult) -> Words:
        name = one.specimen.side
        return Text("Mean") if name == "mean" else Text("Side {side}", side=side_name(name))

    columns = [(heading(side) if sided else Text("Used") if others else Text("Value"), side.fit)]
    columns += [(label, reading.fit) for label, reading in others]
    columns += [(heading(one), one.fit) for one in beside]
    rows = (
        (
            symbol(name, series.kind),
            unit_of(name, series.kind) or "",
            tuple(getattr(fit, name) for _, fit in columns),
        )
        for name in (*_PRINTED, *["K"] * bool(others))  # a question may depend on K alone
    )
    return Readout(tuple(label for label, _ in columns), tuple(rows))
