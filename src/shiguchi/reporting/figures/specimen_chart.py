"""The figure for checking a specimen: its whole record, the construction enlarged, and its values."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from shiguchi.charts import Chart, Panel, Readout, Trace
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.polyline import Array, Curve
from shiguchi.curves.side_fit import SideFit
from shiguchi.quantities import QUANTITIES
from shiguchi.results.labels import axes_for, side_name, symbol
from shiguchi.results.series import Series
from shiguchi.results.specimens import SideResult, SpecimenResult
from shiguchi.results.traces import model_trace, thinned
from shiguchi.text import Text, Words, joined

_OTHER_STYLES = (6, 5, 3)  # of other readings: more would look alike
_MOST_MARKED = 30  # points of an edited envelope: more markers would hide the line


@dataclass(frozen=True)
class _OtherReading:
    """A side as an open question's first answer would fit it."""

    label: Words
    side_fit: SideFit
    style: int


def specimen_chart(series: Series, tested: SpecimenResult) -> Chart:
    """Return a figure with a row of two panels for each side that counts or is in question.

    The first row also shows the envelope and the values of any other side.
    """
    sides = [side for side in tested.sides if side.specimen.envelope]
    sides.sort(key=lambda side: not side.specimen.rated)
    rows = [row for row in series.specimens if row.name == tested.name]
    both_count = any(row.side == "weaker" for row in rows)
    title: Words = tested.name
    if any("excluded" in row.flags for row in rows):
        title = joined([tested.name, Text("excluded")], ", ")

    first, *others = [_SideView(series, tested, side, _other_readings(series, side)) for side in sides]
    with_own_row = [view for view in others if both_count or view.other_readings]
    without_own_row = [view for view in others if view not in with_own_row]
    names_sides = len(sides) > 1 or first.side.specimen.side != "+"

    panels = [_whole_record(first, others, title), first.enlarged(without_own_row, names_sides)]
    for view in with_own_row:
        panels += [view.whole_side(), view.enlarged([], names_sides)]
    return Chart(
        tested.name, tested.name, tuple(panels), series.synthetic, of_specimen=True, across=2, tallness=0.9
    )


def _other_readings(series: Series, side: SideResult) -> list[_OtherReading]:
    """Return the other readings of a side's open questions, and of those that it shares with the series."""
    specimen = side.specimen
    own_sides = (specimen.side, "") if specimen.rated else (specimen.side,)
    by_fit: dict[Fit, SideFit] = {}
    for question in series.questions:
        if not question.is_open:
            continue
        for part in (question, *question.parts):
            if part.other and part.specimen == specimen.name and part.side in own_sides:
                by_fit[part.other.fit] = part.other
    readings = []
    for number, (side_fit, style) in enumerate(zip(by_fit.values(), _OTHER_STYLES, strict=False), 1):
        label = Text("Other reading {number}", number=number) if len(by_fit) > 1 else Text("Other reading")
        readings.append(_OtherReading(label, side_fit, style))
    return readings


def _whole_record(first: "_SideView", others: Sequence["_SideView"], title: Words) -> Panel:
    """Draw the record as it was logged, with its signs and any slack."""
    tested = first.tested
    traces = [Trace(tested.displacement, tested.load, Text("Record"), weight="faint")]
    traces += _moved([*first.other_traces(), *first.own_traces()], first.origin, first.sign)
    is_mean = first.side.specimen.side == "mean"
    for view in others:
        own = _part_of_mean(view.side) if is_mean else view.own_traces()
        traces += _moved(own, view.origin, view.sign)
    return Panel(*axes_for(first.series), tuple(traces), title)


@dataclass(frozen=True, eq=False)
class _SideView:
    """Draws one side in its own coordinates: without its sign, and from the origin of its envelope."""

    series: Series
    tested: SpecimenResult
    side: SideResult
    other_readings: Sequence[_OtherReading]

    @property
    def origin(self) -> Array:
        """The point where the model starts, after any slack."""
        return np.array([self.side.slack, 0.0])

    @property
    def sign(self) -> int:
        return -1 if self.side.specimen.side == "-" else 1

    @property
    def name(self) -> Text:
        side = self.side.specimen.side
        return Text("Mean") if side == "mean" else Text("Side {side}", side=side_name(side))

    def whole_side(self) -> Panel:
        """Return a panel with this side's whole envelope, and its other readings."""
        curves = [_envelope(self.side), *(other.side_fit.envelope for other in self.other_readings)]
        right = 1.03 * max(curve.end for curve in curves)
        top = 1.05 * max(curve.peak for curve in curves)
        traces = (*self._background(), *self.other_traces(), *self.own_traces())
        title = Text("Side {side}", side=side_name(self.side.specimen.side))
        return Panel(*axes_for(self.series, (0, right), (0, top)), traces, title)

    def enlarged(self, further_sides: Sequence["_SideView"], names_sides: bool) -> Panel:
        """Return the panel of the yield point. Beside it stand the values, with those of `further_sides`."""
        side = self.side
        curve = _envelope(side).up_to(self.series.limit)
        left, right, highest_model = 0.0, _right_edge(curve, side.fit), side.fit.Pu or 0
        for other in self.other_readings:
            left = min(left, other.side_fit.origin[0] - side.slack)
            right = max(right, 1.3 * (other.side_fit.fit.dv or 0))
            highest_model = max(highest_model, other.side_fit.fit.Pu or 0)
        top = 1.1 * max(curve.up_to(right).peak, highest_model)
        return Panel(
            *axes_for(self.series, (left, right), (0, top)),
            (*self._background(), *self.other_traces(), *self.own_traces(), *_construction(side, right)),
            self._enlarged_title(),
            breadth=1.2,
            readout=self._readout(further_sides, names_sides),
        )

    def _enlarged_title(self) -> Text:
        side = self.side
        if not side.fit.Py:
            title = Text("No yield point")
        elif side.lines:
            title = Text("Construction of Py")
        else:
            title = Text("Yield point, enlarged")
        if len(self.tested.sides) > 1 or side.specimen.side != "+":
            title = Text("{title} ({side})", title=title, side=side_name(side.specimen.side))
        if side.slack:
            title = joined([title, Text("slack taken out")], ", ")
        return title

    def _background(self) -> list[Trace]:
        """Return what the envelope was made from: the record, or the two sides of a mean."""
        tested = self.tested
        if self.side.specimen.side == "mean":
            traces = []
            for side in tested.sides:
                if side is not self.side and side.specimen.envelope:
                    traces += _part_of_mean(side)
            return traces
        record = Trace(
            self.sign * tested.displacement, self.sign * tested.load, Text("Record"), weight="faint"
        )
        return _moved([record], -self.origin)

    def other_traces(self) -> list[Trace]:
        """Return the envelope, the model and the points of each other reading."""
        traces = []
        for other in self.other_readings:
            envelope, fit = other.side_fit.envelope, other.side_fit.fit
            own = [Trace(*thinned(envelope.up_to(fit.du)), other.label, style=other.style, weight="halo")]
            own += model_trace(fit, "", other.style)
            ring = Trace([0], [0], "", "points", other.style, "bold", hollow=True)
            points = _marked_points(envelope, fit, self.series.kind)[1:]  # all but the peak
            own += [replace(ring, x=point.x, y=point.y) for point in points]
            shift = np.subtract(other.side_fit.origin, self.origin)
            if shift.any():  # its origin is marked too
                own.append(ring)
            traces += _moved(own, shift)
        return traces

    def own_traces(self) -> list[Trace]:
        """Return the envelope, the limit, the model and its points."""
        series, side = self.series, self.side
        curve, fit = _envelope(side), side.fit
        if side.inferred_from is not None:
            traces = with_inferred_part(curve, side.inferred_from, Trace((), (), Text("Envelope")))
        elif side.unedited:
            recorded = Trace(*thinned(side.unedited), Text("Envelope of the record"), style=5, weight="thin")
            traces = [*_moved([recorded], -self.origin), _edited(side)]
        else:
            traces = [Trace(*thinned(curve), Text("Envelope"))]
        if series.limit and series.limit < curve.end:
            name = Text("Limit of the ultimate angle") if series.kind == "wall" else Text("Limit")
            x, y = [series.limit, series.limit], [0, 1.02 * curve.peak]
            traces.append(Trace(x, y, name, style=7, weight="thin"))
        traces += model_trace(fit, Text("Elasto-plastic model"))
        if side.lines and fit.Pmax:
            loads = [share * fit.Pmax for share in (0.1, 0.4, 0.9)]
            places = [curve.rises_to(load) or 0 for load in loads]
            traces.append(Trace(places, loads, "0.1, 0.4, 0.9 Pmax", "points", weight="thin", hollow=True))
        return traces + _marked_points(curve, fit, series.kind)

    def _readout(self, further_sides: Sequence["_SideView"], names_sides: bool) -> Readout:
        if names_sides:
            heading = self.name
        elif self.other_readings:
            heading = Text("Used")
        else:
            heading = Text("Value")
        columns: list[tuple[Words, Fit]] = [(heading, self.side.fit)]
        columns += [(other.label, other.side_fit.fit) for other in self.other_readings]
        columns += [(view.name, view.side.fit) for view in further_sides]

        printed = [quantity for quantity in QUANTITIES.values() if quantity.in_figure]
        printed.sort(key=lambda quantity: quantity.dimension != "load")  # the loads come first
        if self.other_readings:  # a question may depend on K alone
            printed.append(QUANTITIES["K"])
        kind, rows = self.series.kind, []
        for quantity in printed:
            values = tuple(getattr(fit, quantity.name) for _, fit in columns)
            rows.append((symbol(quantity.name, kind), quantity.unit(kind), values))
        return Readout(tuple(label for label, _ in columns), tuple(rows))


def _moved(traces: Iterable[Trace], by: Array, sign: int = 1) -> list[Trace]:
    """Shift traces, and then give them a sign."""
    return [replace(one, x=sign * np.add(one.x, by[0]), y=sign * np.add(one.y, by[1])) for one in traces]


def _envelope(side: SideResult) -> Curve:
    assert side.specimen.envelope is not None
    return side.specimen.envelope


def _right_edge(curve: Curve, fit: Fit) -> float:
    """Go far enough to show all of line II, unless that would leave the yield point in the left fifth."""
    end_of_line_ii = 1.15 * (curve.rises_to(0.9 * curve.peak) or curve.end)
    if not (fit.dy and fit.dv and fit.du):
        return min(1.3 * end_of_line_ii, 1.05 * curve.end)
    wanted = max(1.7 * fit.dv, min(end_of_line_ii, 4.5 * fit.dy))
    last_point = max(fit.du, fit.d_Pmax or 0)
    return min(wanted, 1.05 * last_point)


def with_inferred_part(curve: Curve, inferred_from: float | None, style: Trace) -> list[Trace]:
    """Draw an envelope in a style. A part that continues a stopped side is grey and dashed instead."""
    x, y = thinned(curve.up_to(inferred_from))
    traces = [replace(style, x=x, y=y)]
    if inferred_from is not None and inferred_from < curve.end:
        is_beyond = curve.displacement > inferred_from
        rest = Curve(np.append(x[-1], curve.displacement[is_beyond]), np.append(y[-1], curve.load[is_beyond]))
        traces.append(Trace(*thinned(rest), Text("Inferred part of the envelope"), weight="guide"))
    return traces


def _part_of_mean(side: SideResult) -> list[Trace]:
    if side.unedited and side.inferred_from is None:
        return [replace(_edited(side), weight="thin")]
    style = Trace((), (), Text("Envelope of one side"), weight="thin")
    return with_inferred_part(_envelope(side), side.inferred_from, style)


def _edited(side: SideResult) -> Trace:
    x, y = thinned(_envelope(side))
    edited = Trace(x, y, Text("Envelope given by the engineer"))
    return replace(edited, mark="line+points") if len(x) <= _MOST_MARKED else edited


def _marked_points(curve: Curve, fit: Fit, kind: str | None) -> list[Trace]:
    """Return the peak, the yield point and the ultimate point. With no model, δu is on the envelope."""
    dy, du = symbol("dy", kind), symbol("du", kind)
    points = [("Pmax", fit.d_Pmax, fit.Pmax, 2), (f"{dy}, Py", fit.dy, fit.Py, 1)]
    if fit.Pu:
        points.append((f"{du}, Pu", fit.du, fit.Pu, 3))
    else:
        points.append((du, fit.du, curve.load_at(fit.du or 0), 3))
    return [Trace([x], [y], label, "points", style) for label, x, y, style in points if x and y]


def _construction(side: SideResult, right: float) -> Iterator[Trace]:
    """Yield lines I to III, and the way from their crossing to Py and δy."""
    if side.lines:
        names = (Text("Line I"), Text("Line II"), Text("Line III"))
        for line, name, style in zip(side.lines, names, (2, 3, 4), strict=True):
            yield Trace([0, 2 * right], [line.at(0), line.at(2 * right)], name, style=style, weight="thin")
    py, dy = side.fit.Py, side.fit.dy
    if py and dy:
        yield Trace([0, dy, dy], [py, py, 0], weight="guide")
