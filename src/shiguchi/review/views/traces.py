"""Curves as Plotly's traces. A side is drawn in magnitudes, at the place where it lies on its record."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shiguchi.curves.envelope import SIGNS
from shiguchi.curves.polyline import Array, Curve
from shiguchi.curves.side_fit import SideFit
from shiguchi.records.reader import Record
from shiguchi.reporting.words import Language
from shiguchi.results.specimens import SideResult
from shiguchi.review.thinning import Box, drawn, extremes, inside
from shiguchi.text import Text

Trace = dict[str, Any]

# The colours.
ENVELOPE = "#0b4f7c"
MODEL = "#d55e00"
RECORD = "#a9b1ba"
BESIDE = "#8fc3e6"
LINES = "#6b7580"
ANSWERS = ("#009e73", "#a04fa8", "#b58900", "#3a9ad9", "#6b7580")
SPECIMENS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")

_RECORD_POINTS = 2000
_ENVELOPE_POINTS = 800
_MOST_MARKED_POINTS = 300  # with more in view, their dots would hide the line


def line(x: ArrayLike, y: ArrayLike, colour: str, width: float = 1, dash: str = "solid") -> Trace:
    return {
        "x": _rounded(x),
        "y": _rounded(y),
        "mode": "lines",
        "line": {"color": colour, "width": width, "dash": dash},
        "marker": {"color": colour, "size": 9},
        "hoverinfo": "skip",
    }


def named(name: str, traces: Iterable[Trace]) -> list[Trace]:
    """Give some traces one entry in the legend. The page draws that, since Plotly reads names as markup."""
    listed = list(traces)
    if listed:
        listed[0] = listed[0] | {"label": name}
    return listed


def turned(record: Record, side: str) -> tuple[Array, Array]:
    """Turn a record so that the side lies up and to the right. For the mean of the sides, both do."""
    sign = SIGNS[side] if side in SIGNS else np.where(record.displacement < 0, -1, 1)
    return sign * record.displacement, sign * record.load


def record(source: Record, side: str, window: Box | None, words: Language, colour: str = RECORD) -> Trace:
    """Draw a record with few enough points. Pointing at one shows its row in the file."""
    x, y = turned(source, side)
    picked = drawn(x, y, _RECORD_POINTS, window)
    x, y = x[picked], y[picked]
    points_in_view = len(inside(x, y, window)) if window else len(picked)
    row = words(Text("Row {row}", row="%{customdata}"))
    return line(x, y, colour) | {
        "label": words(Text("Record")),
        "mode": "lines+markers" if points_in_view <= _MOST_MARKED_POINTS else "lines",
        "marker": {"size": 4, "color": colour},
        "customdata": source.rows[picked].tolist(),
        "hoverinfo": "all",
        "hovertemplate": row + "<br>%{x:.4~g}, %{y:.4~g}<extra></extra>",
    }


def thinned(curve: Curve) -> Curve:
    picked = extremes(curve.displacement, curve.load, _ENVELOPE_POINTS)
    return Curve(curve.displacement[picked], curve.load[picked])


def envelope(
    side_fit: SideFit, colour: str, width: float = 1.6, dash: str = "solid", sign: float = 1
) -> Trace:
    curve = thinned(side_fit.envelope)
    x0, y0 = side_fit.origin
    return line(sign * (curve.displacement + x0), sign * (curve.load + y0), colour, width, dash)


def measured_and_inferred(side: SideResult, width: float, sign: float = 1) -> tuple[list[Trace], list[Trace]]:
    """Draw a side's envelope in two parts. The part that continues a stopped side is dashed."""
    if side.side_fit is None:
        return [], []
    if side.inferred_from is None:
        return [envelope(side.side_fit, ENVELOPE, width, sign=sign)], []
    curve = side.side_fit.envelope
    measured_points = int(np.searchsorted(curve.displacement, side.inferred_from, side="right"))
    measured, inferred = slice(measured_points), slice(max(0, measured_points - 1), None)
    parts = []
    for points, dash in ((measured, "solid"), (inferred, "dash")):
        part = replace(side.side_fit, envelope=Curve(curve.displacement[points], curve.load[points]))
        parts.append(envelope(part, ENVELOPE, width, dash, sign))
    return parts[:1], parts[1:]


def model(side_fit: SideFit, colour: str, dash: str = "solid") -> list[Trace]:
    """Draw the elasto-plastic model. If there is no yield point, draw δu alone."""
    fit = side_fit.fit
    x0, y0 = side_fit.origin
    if not (fit.du and fit.Pmax):
        return []
    if not (fit.Pu and fit.dv):
        return [line([x0 + fit.du, x0 + fit.du], [y0, y0 + fit.Pmax], colour, 2, dash)]
    x = x0 + np.array([0, fit.dv, fit.du, fit.du])
    y = y0 + np.array([0, fit.Pu, fit.Pu, 0])
    return [line(x, y, colour, 2, dash), *yield_point(side_fit, colour)]


def yield_point(side_fit: SideFit, colour: str) -> list[Trace]:
    """Draw the yield point, if there is one."""
    fit = side_fit.fit
    x0, y0 = side_fit.origin
    if not (fit.dy and fit.Py):
        return []
    return [line([x0 + fit.dy], [y0 + fit.Py], colour) | {"mode": "markers"}]


def construction(side: SideResult, end: float) -> list[Trace]:
    """Draw lines I to III, each up to a little above Pmax, or else to the displacement `end`."""
    top = 1.04 * (side.fit.Pmax or 0)
    traces = []
    for straight in side.lines or ():
        reaches_top = (top - straight.intercept) / straight.slope
        x = np.array([0, min(end, reaches_top)])
        traces.append(line(side.slack + x, straight.intercept + straight.slope * x, LINES, dash="dot"))
    return traces


def _rounded(values: ArrayLike) -> list[float]:
    """Round to a millionth of the largest value, which halves what is sent."""
    array = np.asarray(values, dtype=float)
    largest = np.abs(array).max(initial=0) or 1
    decimals = 6 - int(np.floor(np.log10(largest)))
    return list(array.round(decimals).tolist())
