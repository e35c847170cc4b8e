"""A chart as the files of a plot: at an exact size, in a chosen font, and with its points as CSV."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from shiguchi.charts import Chart
from shiguchi.config.appearance import Appearance, FigureSettings
from shiguchi.config.plots import PlotSettings
from shiguchi.quantities import Cell
from shiguchi.reporting.figures.drawing import pixels, png, vectors
from shiguchi.reporting.figures.layout import PT_PER_MM, Finish, Layout
from shiguchi.reporting.figures.style import FONT_PT
from shiguchi.reporting.tables.results import csv_bytes
from shiguchi.reporting.words import language
from shiguchi.text import InputError, Text

_COLUMNS = ("line", "label", "source", "x", "y", "x_unit", "y_unit", "synthetic")
_SHAPE = 0.6  # the height within the axes, over the width of a panel
_LEAST_FRAME = 6 * FONT_PT  # lower than this, the numbers of the y axis would touch
_MOST_TRIES = 40
_MOST_PIXELS = 100_000_000  # A4 at 1000 dpi


def plot_files(chart: Chart, plot: PlotSettings, appearance: Appearance) -> dict[str, bytes]:
    """Return the files by their endings. Raises InputError if the figure cannot be drawn as it was asked."""
    zoom = plot.font_pt / FONT_PT  # it is laid out at the usual size of text, and then scaled
    figures = FigureSettings.model_construct(width_mm=plot.width_mm / zoom)
    appearance = appearance.model_copy(
        update={"language": plot.language or appearance.language, "figures": figures}
    )
    layout = _layout(chart, plot, appearance, zoom)
    if layout.missing:
        codes = ", ".join(f"{character} (U+{ord(character):04X})" for character in sorted(layout.missing))
        raise InputError(Text("No installed font has {characters}. Change the label.", characters=codes))
    files: dict[str, bytes] = {}
    for ending in plot.formats:
        files[ending] = _png(layout, plot, zoom) if ending == "png" else vectors(layout, ending, zoom)
    files["csv"] = csv_bytes(_COLUMNS, _points(chart, appearance))
    return files


def _png(layout: Layout, plot: PlotSettings, zoom: float) -> bytes:
    if layout.width * layout.height * (zoom * plot.dpi / 72) ** 2 > _MOST_PIXELS:
        raise InputError(Text("The PNG would be too large. Lower its resolution."))
    image = pixels(layout, plot.dpi, zoom)
    if plot.monochrome:
        image = image.convert("L")
    return png(image, plot.dpi, ())


def _layout(chart: Chart, plot: PlotSettings, appearance: Appearance, zoom: float) -> Layout:
    """Lay a chart out at the plot's size. The panels get the height that the texts and the legend leave."""

    def with_frame(frame_height: float) -> Layout:
        return Layout(chart, appearance, Finish(plot.font, plot.monochrome, frame_height))

    width = plot.width_mm * PT_PER_MM / zoom
    if width < 2 * _LEAST_FRAME:
        raise InputError(Text("The figure is too narrow for its text. Widen it, or make the text smaller."))
    if plot.height_mm is None:
        shape = 1.0 if chart.panels[0].square else _SHAPE
        return with_frame(max(shape * width / len(chart.panels), 2 * _LEAST_FRAME))

    # A lower frame can make the y label wrap, so the frame is lowered in steps until the figure fits.
    height = plot.height_mm * PT_PER_MM / zoom
    frame = height
    for _ in range(_MOST_TRIES):
        layout = with_frame(frame)
        excess = layout.height - height
        if excess < 0.01:
            layout.height = height
            return layout
        if frame <= _LEAST_FRAME:
            break
        step = max(excess / layout.rows, 0.5)
        frame = max(frame - step, _LEAST_FRAME)
    needed = ceil(with_frame(_LEAST_FRAME).height * zoom / PT_PER_MM)
    raise InputError(
        Text(
            "The axes and the legend need a height of at least {needed} mm."
            " Raise the height, or draw fewer lines.",
            needed=needed,
        )
    )


def _points(chart: Chart, appearance: Appearance) -> Iterator[list[Cell]]:
    """Yield a row of the CSV file for each point that is drawn, in the units of the axes."""
    words = language(appearance.language)
    synthetic = "yes" if chart.synthetic else ""
    line = 0
    for panel in chart.panels:
        x_unit, x_factor = appearance.units.shown(panel.x.unit)
        y_unit, y_factor = appearance.units.shown(panel.y.unit)
        for trace in panel.traces:
            line += 1
            label = words(trace.label)
            points = np.column_stack([trace.x, trace.y]).astype(float) * (x_factor, y_factor)
            points += 0.0  # this turns −0 into 0
            for x, y in points[np.isfinite(points).all(axis=1)].tolist():
                yield [line, label, trace.source, x, y, x_unit, y_unit, synthetic]
