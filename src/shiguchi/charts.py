"""What a figure shows, as plain data. `reporting.figures` draws all charts in one style.

Numbers are in the tables' units (kN, mm, rad, kN·m); they are converted to the display units on drawing.
Traces are named in a legend below the panels, so that no label can cover the data.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from shiguchi.text import Words

NEUTRAL = -1  # a grey style, for a key in the legend that stands for lines of all styles


@dataclass(frozen=True)
class Axis:
    label: Words
    unit: str = ""
    span: tuple[float, float] | None = None
    """The range to show, widened to round numbers. By default zero and all the data."""
    categories: tuple[Words, ...] = ()
    """Names for the positions 0, 1, 2, … Long names read best on the y axis."""
    end: float | None = None
    """Exactly where the axis ends, in the display unit. The negative side ends there too."""


@dataclass(frozen=True)
class Trace:
    """A line or a set of points. NaN breaks a line, and traces with one label share a legend entry."""

    x: ArrayLike
    y: ArrayLike
    label: Words = ""
    mark: Literal["line", "points", "line+points", "area"] = "line"
    """`area` fills the polygon of x and y."""
    style: int = 0
    """Chooses colour, dashes and marker together, so traces differ in greyscale too. 0 is solid black."""
    weight: Literal["faint", "pale", "guide", "thin", "normal", "bold", "halo"] = "normal"
    """`faint` is solid grey, for what lies behind, such as raw loops, and `guide` is dashed grey.
    `pale` lies behind too, but keeps its style. `halo` is wide and pale, so it shows beneath another line."""
    hollow: bool = False
    role: Literal["", "test", "prediction"] = ""
    """In a chart that has a `case`, a plot draws only the lines that have a role."""
    x_label: Words = ""
    """For a plot: whether its x is the apparent or the true shear angle, if the panel has both."""
    source: str = ""
    """The specimen, series or study that a plot's CSV names for it."""

    @property
    def has_points(self) -> bool:
        is_drawn = np.isfinite(np.asarray(self.x, float)) & np.isfinite(np.asarray(self.y, float))
        return bool(is_drawn.any())


@dataclass(frozen=True)
class Readout:
    """Values printed beside a row of panels, or below it where they would take too much of its width."""

    headings: tuple[Words, ...]
    rows: tuple[tuple[str, str, tuple[float | None, ...]], ...]
    """A symbol, its unit, and a value under each heading."""


@dataclass(frozen=True)
class Panel:
    x: Axis
    y: Axis
    traces: tuple[Trace, ...]
    title: Words = ""
    square: bool = False
    """One scale on both axes, for plans and for measured against predicted."""
    notes: tuple[tuple[float, float, str], ...] = ()
    """Short texts centred on (x, y), for places known to be free of data."""
    breadth: float = 1.0
    """Relative to the other panels of its row."""
    readout: Readout | None = None
    """Only for the last panel of a row."""

    @property
    def is_empty(self) -> bool:
        if self.readout or self.notes:
            return False
        return not any(trace.has_points for trace in self.traces)


@dataclass(frozen=True)
class Chart:
    name: str
    """The file's name without its ending; unique within its series, mix or comparison."""
    caption: Words
    panels: tuple[Panel, ...]
    synthetic: bool = False
    of_specimen: bool = False
    across: int = 1
    """Panels in a row, up to three. With one, the chart is a column wide; with more, as wide as the page."""
    tallness: float = 1.0
    """The height of its panels, relative to the usual height."""
    case: str | None = None
    """Set on a chart of tested and predicted curves. A plot combines the charts of one case."""
    legend: tuple[Trace, ...] | None = None
    """By default, the traces that have a label."""
    part: str = ""
    """The part of the report that it belongs to, if `report.omit` can leave that part out."""

    def without_empty_panels(self) -> "Chart":
        """Return the chart with only the panels that show something. There may be none."""
        panels = tuple(panel for panel in self.panels if not panel.is_empty)
        return replace(self, panels=panels, across=max(1, min(self.across, len(panels))))
