"""The part of a figure that is not data: axes, ticks and legend, each with room of its own."""

import re
from dataclasses import dataclass
from functools import cache
from math import ceil, floor, log10

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from shiguchi.reporting.appearance import FigureSettings
from shiguchi.reporting.style import FONT_PT, Pen

_PT_PER_MM = 72 / 25.4
_LINE = 1.3 * FONT_PT
_EDGE = 3.0  # all lengths here are in points
_KEY = 3.1 * FONT_PT  # a legend's sample, and the gap after it
_COLUMN_GAP = 1.2 * FONT_PT


@dataclass(frozen=True)
class Scale:
    label: str
    limits: tuple[float, float]
    ticks: tuple[float, ...]
    names: tuple[str, ...]
    categorical: bool = False


@dataclass(frozen=True)
class Box:
    x: Scale
    y: Scale
    title_lines: int
    square: bool


@dataclass(frozen=True)
class Frame:
    boxes: tuple[Box, ...]
    legend: tuple[tuple[str, Pen], ...]


def numeric_scale(label: str, low: float, high: float) -> Scale:
    """At most seven round steps that cover the range. An end that only just passes a tick gets no new one."""
    high = high if high > low else low + 1
    power = floor(log10((high - low) / 7))
    step = next(m * 10.0**power for m in (1, 2, 5, 10) if (high - low) / (m * 10.0**power) <= 7)
    ticks = [i * step for i in range(floor(low / step + 0.15), ceil(high / step - 0.15) + 1)]
    decimals = max(0, -floor(log10(step) + 1e-9))
    names = tuple(f"{tick:.{decimals}f}".replace("-", "−") if tick else "0" for tick in ticks)
    return Scale(label, (min(ticks[0], low), max(ticks[-1], high)), tuple(ticks), names)


def category_scale(label: str, names: list[str], room: float) -> Scale:
    wrapped_names = tuple(wrapped(name, room) for name in names)
    return Scale(label, (-0.5, len(names) - 0.5), tuple(range(len(names))), wrapped_names, categorical=True)


def points(settings: FigureSettings) -> tuple[float, float]:
    return settings.width_mm * _PT_PER_MM, settings.height_mm * _PT_PER_MM


@cache
def _ruler() -> RendererAgg:
    return RendererAgg(1, 1, 288)


@cache
def width_of(text: str) -> float:
    sizes = (
        _ruler().get_text_width_height_descent(line, FontProperties(), False) for line in text.split("\n")
    )
    return float(max(size[0] for size in sizes)) / 4


def wrapped(text: str, room: float) -> str:
    """Broken at spaces, or anywhere in Japanese and in a word longer than a line."""
    text = "".join(c if c.isprintable() else " " for c in text)
    if width_of(text) <= room:
        return text
    lines = [""]
    for word in re.findall(r"[!-\u2fff]+\s*|.", text):
        for piece in [word] if width_of(word) <= room else word:
            if lines[-1] and width_of((lines[-1] + piece).rstrip()) > room:
                lines.append("")
            lines[-1] += piece
    return "\n".join(line.strip() for line in lines)


def _height_of(text: str) -> float:
    return _LINE * (text.count("\n") + 1) if text else 0.0


@dataclass(frozen=True)
class Sheet:
    """A frame laid out. `titles` are the places of the panels' titles, as shares of the figure."""

    canvas: FigureCanvasAgg
    axes: tuple[Axes, ...]
    titles: tuple[tuple[float, float], ...]


def title_room(settings: FigureSettings) -> float:
    return points(settings)[0] - 2 * _EDGE


def lay_out(frame: Frame, settings: FigureSettings) -> Sheet:
    """By arithmetic: Matplotlib's layout engines would draw each figure three times."""
    width, panel = points(settings)
    y_labels = [wrapped(box.y.label, panel - 4 * _LINE) for box in frame.boxes]
    label_room = max(map(_height_of, y_labels))
    left = _EDGE + label_room + max(width_of(n) for box in frame.boxes for n in box.y.names) + 8
    right = _EDGE + max(0 if box.x.categorical else width_of(box.x.names[-1]) / 2 for box in frame.boxes)
    inner = width - left - right
    x_labels = [wrapped(box.x.label, inner) for box in frame.boxes]

    tops, heights, used = [], [], _EDGE
    for box, x_label in zip(frame.boxes, x_labels, strict=True):
        tops.append(used := used + box.title_lines * _LINE + 5)
        rows = len(box.y.names) * (max(map(_height_of, box.y.names)) + 2) if box.y.categorical else 0
        shape = (box.y.limits[1] - box.y.limits[0]) / (box.x.limits[1] - box.x.limits[0])
        heights.append(inner * min(shape, 1.5) if box.square else max(panel - 3 * _LINE - 13, rows))
        used += heights[-1] + max(map(_height_of, box.x.names)) + _height_of(x_label) + 10
    labels = [wrapped(label, width - 2 * _EDGE - _KEY) for label, _ in frame.legend]
    columns = _legend_columns(labels, width - 2 * _EDGE)
    total = (
        used
        + max((sum(_height_of(label) + 1.5 for label in column) for column in columns), default=0)
        + _EDGE
    )

    figure = Figure((width / 72, total / 72), dpi=settings.dpi)
    canvas, all_axes = FigureCanvasAgg(figure), []
    for box, top, height, x_label, y_label in zip(
        frame.boxes, tops, heights, x_labels, y_labels, strict=True
    ):
        axes = figure.add_axes((left / width, 1 - (top + height) / total, inner / width, height / total))
        _rule(axes, box, inner)
        below = top + height + max(map(_height_of, box.x.names)) + 6
        figure.text((left + inner / 2) / width, 1 - below / total, x_label, ha="center", va="top")
        middle = 1 - (top + height / 2) / total
        figure.text(_EDGE / width, middle, y_label, rotation=90, ha="left", va="center", ma="center")
        all_axes.append(axes)
    if labels:
        figure.legend(
            [Patch(**p.area()) if p.mark == "area" else Line2D([], [], **p.line()) for _, p in frame.legend],
            labels,
            loc="upper center",
            bbox_to_anchor=(0.5, 1 - used / total),
            ncols=len(columns),
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            labelspacing=0.35,
            handlelength=2.6,
            handletextpad=0.5,
            columnspacing=_COLUMN_GAP / FONT_PT,
        )
    return Sheet(canvas, tuple(all_axes), tuple((_EDGE / width, 1 - (top - 5) / total) for top in tops))


def _rule(axes: Axes, box: Box, room: float) -> None:
    # Where long numbers would touch, only every other tick is named.
    crowded = not box.x.categorical and sum(width_of(name) + 5 for name in box.x.names) > room
    odd = box.x.ticks.index(0) % 2 if 0 in box.x.ticks else 0
    axes.set_xticks(box.x.ticks, ["" if crowded and i % 2 != odd else n for i, n in enumerate(box.x.names)])
    axes.set_yticks(box.y.ticks, box.y.names)
    axes.set_xlim(box.x.limits)
    axes.set_ylim(box.y.limits[::-1] if box.y.categorical else box.y.limits)  # a list reads downwards
    axes.grid(True)
    if box.square:
        axes.set_aspect("equal")


def _legend_columns(labels: list[str], room: float) -> list[list[str]]:
    """As many columns as fit, filled as Matplotlib fills them."""
    for count in range(min(4, len(labels)), 0, -1):
        size, longer = divmod(len(labels), count)
        starts = [i * size + min(i, longer) for i in range(count + 1)]
        columns = [labels[starts[i] : starts[i + 1]] for i in range(count)]
        if (
            count == 1
            or sum(_KEY + max(map(width_of, c)) + _COLUMN_GAP for c in columns) - _COLUMN_GAP <= room
        ):
            return columns
    return []
