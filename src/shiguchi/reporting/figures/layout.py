"""A chart laid out as strokes and labels, in points from the top left. No two parts overlap.

It is done by arithmetic: Matplotlib's axes, ticks and layout engines would take longer than all the rest
of a run.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from shiguchi.charts import Axis, Chart, Panel, Readout, Trace
from shiguchi.config.appearance import Appearance
from shiguchi.curves.polyline import Array
from shiguchi.reporting.figures.lettering import lettering_of
from shiguchi.reporting.figures.scales import Scale, category_scale, cut_scale, numeric_scale
from shiguchi.reporting.figures.style import AXIS, COLUMN_MM, FONT_PT, GRID, PAGE_MM, WIDE_MM, Pen
from shiguchi.reporting.numbers import significant
from shiguchi.reporting.words import language
from shiguchi.text import Text, Words

PT_PER_MM = 72 / 25.4
_LINE = 1.3 * FONT_PT
_EDGE = 3.0
_GAP = 7.0  # between columns
_TICK = 2.5
_ASCENT = 0.77  # the share of a line's height above its baseline
_PANEL_SPACING = 13  # what a panel needs above and below its frame, besides three lines of text
_TALLEST_SHAPE = 1.5  # the height over the width of a panel with one scale on both axes
_KEY = 2.9 * FONT_PT  # a legend's sample, and the gap after it

Area = tuple[float, float, float, float]
"""Left, top, right, bottom."""


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Array
    pen: Pen
    clip: Area | None = None


@dataclass(frozen=True)
class Label:
    """One line, from the start of its baseline. An upright one reads upwards."""

    x: float
    y: float
    text: str
    scale: float = 1.0
    upright: bool = False
    anchor: float = 0.0
    """0, 0.5 or 1: whether its start, middle or end stays in place when its font is changed."""

    @property
    def rotation(self) -> int:
        """The angle of the text, in degrees, anticlockwise."""
        return 90 if self.upright else 0

    def point_along(self, distance: float) -> tuple[float, float]:
        """Return the point of its baseline at a distance from its start."""
        return (self.x, self.y - distance) if self.upright else (self.x + distance, self.y)


@dataclass(frozen=True)
class Finish:
    """What a plot for a paper chooses, beyond the appearance of all figures."""

    font: str = "sans"
    monochrome: bool = False
    frame_height: float | None = None
    """The height inside each panel's axes, in points. A square panel may be lower."""


class Layout:
    """Each `_add_…` method draws one part below `top`, and returns that part's bottom edge."""

    def __init__(self, chart: Chart, appearance: Appearance, finish: Finish | None = None) -> None:
        self._finish = finish or Finish()
        self.lettering = lettering_of(self._finish.font)
        self._width_of = self.lettering.width_of
        self._wrapped = self.lettering.wrapped
        self._units = appearance.units
        self._words = language(appearance.language)
        self.strokes: list[Stroke] = []
        self.labels: list[Label] = []
        self.missing: set[str] = set()
        """The characters that no font has."""

        usual_width_mm = PAGE_MM if chart.across > 1 else COLUMN_MM
        width_mm = appearance.figures.width_mm or usual_width_mm
        self.width = width_mm * PT_PER_MM
        self._across = chart.across if width_mm >= WIDE_MM else 1
        panel_height = appearance.figures.height_mm * PT_PER_MM * chart.tallness
        self._frame_height = self._finish.frame_height or panel_height - 3 * _LINE - _PANEL_SPACING
        self.rows = ceil(len(chart.panels) / self._across)
        self.height = self._add_legend(chart, self._add_rows(chart)) + _EDGE

    def _say(self, words: Words) -> str:
        """Return words as one line that can be drawn, and note the characters that no font has."""
        text, missing = self.lettering.legible(self._words(words).strip())
        self.missing.update(missing)
        return text

    def _widest(self, texts: Iterable[str]) -> float:
        return max(map(self._width_of, texts))

    def _text(self, x: float, y: float, text: str, across: float, down: float, scale: float = 1.0) -> None:
        """Place a text. `across` and `down` are the shares of its width and height that lie before (x, y)."""
        top = y - down * scale * _height_of(text)
        for number, line in enumerate(text.splitlines()):
            start = x - across * scale * self._width_of(line)
            baseline = top + scale * (number + _ASCENT) * _LINE
            self.labels.append(Label(start, baseline, line, scale, anchor=across))

    def _rules(self, ends: Iterable[Area], pen: Pen) -> None:
        """Draw straight lines as one stroke. NaN lifts the pen between them."""
        points = []
        for x0, y0, x1, y1 in ends:
            points += [(x0, y0), (x1, y1), (np.nan, np.nan)]
        self.strokes.append(Stroke(np.array(points), pen))

    def _axis_label(self, axis: Axis) -> str:
        shown_unit, _ = self._units.shown(axis.unit)
        label, unit = self._say(axis.label), self._say(shown_unit)
        if label and unit:
            return f"{label} ({unit})"
        return label or unit

    def _x_scale(self, panel: Panel, width: float) -> Scale:
        if panel.x.categories:
            return self._category_scale(panel.x, 0.8 * width / len(panel.x.categories) - 3)
        return self._numeric_scale(panel.x, panel.x.span or _extent(_x_values(panel)))

    def _y_scale(self, panel: Panel, width: float) -> Scale:
        if panel.y.categories:
            return self._category_scale(panel.y, 0.38 * width)
        return self._numeric_scale(panel.y, panel.y.span or _extent(self._visible_y_values(panel)))

    def _category_scale(self, axis: Axis, room_for_a_name: float) -> Scale:
        names = tuple(self._wrapped(self._say(name), room_for_a_name) for name in axis.categories)
        return category_scale(self._axis_label(axis), names)

    def _numeric_scale(self, axis: Axis, span: tuple[float, float]) -> Scale:
        _, factor = self._units.shown(axis.unit)
        low, high = factor * span[0], factor * span[1]
        if axis.end:
            return cut_scale(self._axis_label(axis), low, axis.end)
        return numeric_scale(self._axis_label(axis), low, high)

    def _visible_y_values(self, panel: Panel) -> Array:
        """Return the y values, without those that lie beyond the end of the x axis."""
        values = _with_zero([trace.y for trace in panel.traces])
        if not panel.x.end:
            return values
        _, factor = self._units.shown(panel.x.unit)
        is_beyond = np.abs(_x_values(panel)) > panel.x.end / factor
        is_hidden = is_beyond & np.roll(is_beyond, 1)  # a line runs on to its first point beyond
        return values[~is_hidden]

    def _add_rows(self, chart: Chart) -> float:
        titles = [panel.title for panel in chart.panels]
        if chart.synthetic:
            titles[0] = Text("[Synthetic data] {title}", title=titles[0])
        bottom = _EDGE
        for start in range(0, len(titles), self._across):
            row = slice(start, start + self._across)
            bottom = self._add_row(chart.panels[row], titles[row], bottom, chart.panels)
        return bottom

    def _add_row(
        self, panels: Sequence[Panel], titles: Sequence[Words], top: float, all_panels: Sequence[Panel]
    ) -> float:
        """Draw a row of panels, with its table of values beside it if that is narrow, or else below it."""
        readout = panels[-1].readout
        room = self.width - 2 * _EDGE - _GAP * (len(panels) - 1)
        if readout is None:
            return self._add_panels(panels, titles, top, room, all_panels)
        is_wide = self._across > 1
        is_beside = is_wide and len(readout.headings) <= 2
        columns = self._readout_columns(readout, lying=is_wide and not is_beside)
        table_width = self._span(columns)
        if not is_beside:
            bottom = self._add_panels(panels, titles, top, room, all_panels)
            return self._add_readout(columns, (self.width - table_width) / 2, bottom, _LINE)
        bottom = self._add_panels(panels, titles, top, room - (table_width + _GAP), all_panels)
        return max(bottom, self._add_readout(columns, self.width - _EDGE - table_width, top, 1.3 * _LINE))

    def _add_panels(
        self,
        panels: Sequence[Panel],
        titles: Sequence[Words],
        top: float,
        room: float,
        all_panels: Sequence[Panel],
    ) -> float:
        total_breadth = sum(panel.breadth for panel in panels)
        widths = [room * panel.breadth / total_breadth for panel in panels]
        headings = []
        for title, width in zip(titles, widths, strict=True):
            headings.append(self._wrapped(self._say(title), width))
        frame_top = top + _tallest(headings) + 5
        left, bottom = _EDGE, frame_top
        for panel, heading, width in zip(panels, headings, widths, strict=True):
            self._text(left, top, heading, 0, 0)
            aligned = [panel] if self._across > 1 else all_panels  # stacked panels share their left edge
            margin = max(self._left_margin(one, width) for one in aligned)
            bottom = max(bottom, self._add_panel(panel, left, frame_top, width, margin))
            left += width + _GAP
        return bottom

    def _y_label(self, scale: Scale) -> str:
        return self._wrapped(scale.label, self._frame_height - _LINE + _PANEL_SPACING)

    def _left_margin(self, panel: Panel, width: float) -> float:
        """Return the room that the y axis needs for its label and its numbers."""
        scale = self._y_scale(panel, width)
        return _height_of(self._y_label(scale)) + self._widest(scale.names) + 8

    def _add_panel(self, panel: Panel, left: float, top: float, width: float, margin: float) -> float:
        x, y = self._x_scale(panel, width), self._y_scale(panel, width)
        overhang = 0 if x.categorical else self._width_of(x.names[-1]) / 2  # of the last number
        room = width - margin - overhang
        middle = left + margin + room / 2
        frame_width, height = self._frame_size(panel, x, y, room)
        frame = (middle - frame_width / 2, top, middle + frame_width / 2, top + height)
        self._draw_axes(x, y, frame)
        self._draw_data(panel, x, y, frame)
        for number, line in enumerate(self._y_label(y).splitlines()):
            baseline = frame[0] - margin + (number + _ASCENT) * _LINE
            start = top + (height + self._width_of(line)) / 2
            self.labels.append(Label(baseline, start, line, upright=True, anchor=0.5))
        x_label = self._wrapped(x.label, room)
        label_top = top + height + _tallest(x.names) + 4
        self._text(middle, label_top, x_label, 0.5, 0)
        return label_top + _height_of(x_label) + 3

    def _frame_size(self, panel: Panel, x: Scale, y: Scale, room: float) -> tuple[float, float]:
        """Return the width and the height within a panel's axes."""
        if panel.square:
            shape = (y.limits[1] - y.limits[0]) / (x.limits[1] - x.limits[0])
            height = room * min(shape, _TALLEST_SHAPE)
            if self._finish.frame_height:
                height = min(height, self._finish.frame_height)
            return height / shape, height
        if y.categorical:
            return room, max(self._frame_height, len(y.names) * (_tallest(y.names) + 2))
        return room, self._frame_height

    def _draw_axes(self, x: Scale, y: Scale, frame: Area) -> None:
        left, top, right, bottom = frame
        xs = _along(x, x.ticks, left, right).tolist()
        ys = _upwards(y, y.ticks, frame).tolist()
        grid = [(at, top, at, bottom) for at in xs] + [(left, at, right, at) for at in ys]
        self._rules(grid, GRID)
        axes = [(left, top, left, bottom), (left, bottom, right, bottom)]
        ticks = [(at, bottom, at, bottom + _TICK) for at in xs] + [(left - _TICK, at, left, at) for at in ys]
        self._rules(axes + ticks, AXIS)
        # Where long numbers would touch, only every other tick is named, counted from zero.
        is_crowded = not x.categorical and len(xs) > 1 and self._widest(x.names) + 5 > xs[1] - xs[0]
        every = 2 if is_crowded else 1
        zero = x.ticks.index(0) if 0 in x.ticks else 0
        for position, (at, name) in enumerate(zip(xs, x.names, strict=True)):
            if (position - zero) % every == 0:
                self._text(at, bottom + 3, name, 0.5, 0)
        for at, name in zip(ys, y.names, strict=True):
            self._text(left - 4.5, at, name, 1, 0.5)

    def _draw_data(self, panel: Panel, x: Scale, y: Scale, frame: Area) -> None:
        left, top, right, bottom = frame
        _, x_factor = self._units.shown(panel.x.unit)
        _, y_factor = self._units.shown(panel.y.unit)

        def on_page(xs: ArrayLike, ys: ArrayLike) -> Array:
            across = _along(x, np.asarray(xs, dtype=float) * x_factor, left, right)
            down = _upwards(y, np.asarray(ys, dtype=float) * y_factor, frame)
            return np.column_stack([across, down])

        top_left, bottom_right = (left - 0.01, top - 0.01), (right + 0.01, bottom + 0.01)
        for trace in sorted(panel.traces, key=lambda trace: trace.mark == "points"):  # points lie on top
            points, pen = on_page(trace.x, trace.y), Pen.of(trace, self._finish.monochrome)
            is_outside = ((points < top_left) | (points > bottom_right)).any(axis=1)
            # A trace is clipped only if it must be, so that all of a marker on an axis is visible.
            if not is_outside.any():
                self.strokes.append(Stroke(points, pen))
            elif trace.mark == "points":
                self.strokes.append(Stroke(points[~is_outside], pen))
            else:
                self.strokes.append(Stroke(points, pen, clip=frame))
        for note_x, note_y, note in panel.notes:
            middle, level = on_page(note_x, note_y)[0]
            self._text(middle, level, self._say(note), 0.5, 0.5, scale=0.8)

    def _readout_columns(self, readout: Readout, lying: bool) -> list[list[str]]:
        """Return the columns of a table of values, each with its heading first.

        A `lying` table has a column for each symbol. Otherwise each symbol has a row.
        """
        headings = [self._say(heading) for heading in readout.headings]
        lines = []
        for symbol, unit, values in readout.rows:
            shown_unit, factor = self._units.shown(unit)
            name = f"{symbol} ({shown_unit})" if shown_unit else symbol
            numbers = ["–" if value is None else significant(value * factor) for value in values]
            lines.append([name, *numbers])
        if lying:
            return [["", *headings], *lines]
        head = ["", *(self._wrapped(heading, 5 * FONT_PT) for heading in headings)]
        return [list(column) for column in zip(head, *lines, strict=True)]

    def _add_readout(self, columns: list[list[str]], left: float, top: float, row_height: float) -> float:
        right = left + self._span(columns)
        head_bottom = top + _tallest(column[0] for column in columns) + 2
        bottom = head_bottom + row_height * (len(columns[0]) - 1) + 2
        column_left = left
        for position, column in enumerate(columns):
            width = self._widest(column)
            # The symbols are aligned on the left, and the numbers on the right.
            x, across = (column_left, 0) if position == 0 else (column_left + width, 1)
            heading, *cells = column
            self._text(x, head_bottom - 1, heading, across, 1)
            for row, text in enumerate(cells):
                self._text(x, head_bottom + 1 + (row + 0.5) * row_height, text, across, 0.5)
            column_left += width + _GAP
        self._rules([(left, head_bottom, right, head_bottom), (left, bottom, right, bottom)], AXIS)
        return bottom + 4

    def _add_legend(self, chart: Chart, top: float) -> float:
        room = self.width - 2 * _EDGE
        pens: dict[str, Pen] = {}
        for trace in _legend_traces(chart):
            label = self._wrapped(self._say(trace.label), room - _KEY)
            if label not in pens:
                pens[label] = Pen.of(trace, self._finish.monochrome)
        columns = self._legend_columns(list(pens), room)
        x, bottom = (self.width - self._span(columns, _KEY)) / 2, top
        for column in columns:
            y = top
            for label in column:
                self._draw_key(pens[label], x, y + _LINE / 2)
                self._text(x + _KEY, y, label, 0, 0)
                y += _height_of(label)
            x += self._span([column], _KEY) + _GAP
            bottom = max(bottom, y)
        return bottom

    def _legend_columns(self, labels: list[str], room: float) -> list[list[str]]:
        """Arrange the labels in as few rows as fit."""
        for rows in range(1, len(labels) + 1):
            columns = [labels[start : start + rows] for start in range(0, len(labels), rows)]
            if rows == len(labels) or self._span(columns, _KEY) <= room:
                return columns
        return []

    def _span(self, columns: list[list[str]], key_width: float = 0.0) -> float:
        """Return the width of columns that stand side by side."""
        return sum(key_width + self._widest(column) + _GAP for column in columns) - _GAP

    def _draw_key(self, pen: Pen, left: float, y: float) -> None:
        """Draw the sample of a pen in the legend."""
        right = left + _KEY - 4
        if pen.fills:
            corners = [(left, y - 3), (right, y - 3), (right, y + 3), (left, y + 3)]
            self.strokes.append(Stroke(np.array(corners), pen))
            return
        line = Stroke(np.array([(left, y), (right, y)]), replace(pen, marker=""))
        marker = Stroke(np.array([((left + right) / 2, y)]), replace(pen, width=0))
        self.strokes += [line, marker]


def _legend_traces(chart: Chart) -> list[Trace]:
    traces = list(chart.legend or ())
    if not traces:
        for panel in chart.panels:
            traces += panel.traces
    return [trace for trace in traces if trace.label]


def _with_zero(arrays: Sequence[ArrayLike]) -> Array:
    return np.concatenate([[0.0], *(np.ravel(np.asarray(values, dtype=float)) for values in arrays)])


def _x_values(panel: Panel) -> Array:
    return _with_zero([trace.x for trace in panel.traces])


def _extent(values: Array) -> tuple[float, float]:
    """Return the range of the finite values, with a margin."""
    finite = values[np.isfinite(values)]
    return 1.03 * float(finite.min()), 1.03 * float(finite.max())


def _along(scale: Scale, values: ArrayLike, start: float, end: float) -> Array:
    """Return the places of values on an axis that runs from `start` to `end`."""
    low, high = scale.limits
    return start + (np.asarray(values, dtype=float) - low) * ((end - start) / (high - low))


def _upwards(scale: Scale, values: ArrayLike, area: Area) -> Array:
    """Numbers go up the y axis, but a list of names goes down."""
    _, top, _, bottom = area
    return _along(scale, values, top, bottom) if scale.categorical else _along(scale, values, bottom, top)


def _height_of(text: str) -> float:
    return _LINE * (text.count("\n") + 1) if text else 0.0


def _tallest(texts: Iterable[str]) -> float:
    return max(map(_height_of, texts))
