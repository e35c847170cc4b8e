"""The page's charts, as static/chart.js takes them."""

import json
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from shiguchi.config.appearance import DisplayUnits
from shiguchi.curves.envelope import SIGNS
from shiguchi.curves.polyline import simplified
from shiguchi.curves.side_fit import SideFit
from shiguchi.reporting.words import Language
from shiguchi.results.labels import axes_for, side_name, symbol
from shiguchi.results.series import Series
from shiguchi.review.analyses import Analysis
from shiguchi.review.thinning import Box
from shiguchi.review.views import traces
from shiguchi.review.views.display import Form
from shiguchi.review.views.traces import Trace, named
from shiguchi.text import Text

Figure = dict[str, Any]
AnswerFits = tuple[int, str, Sequence[SideFit]]
"""An answer's number, its colour, and the fits that it changes."""
_MOST_REPLICATES = 30
_MOST_IN_LEGEND = 14
_MOST_CORNERS = 24


def box_in(text: str) -> Box | None:
    """Read a box that the browser sent, if it sent one."""
    try:
        left, right, bottom, top = map(float, json.loads(text))
    except (ValueError, TypeError):
        return None
    return left, right, bottom, top


def of_specimen(analysis: Analysis, form: Form, words: Language) -> Figure | None:
    """Draw a side to be edited, beside the same side of its replicates."""
    specimen, side = form["specimen"], form["side"]
    side_fit = analysis.side_fit(specimen, side)
    if side_fit is None:
        return None
    other_fits = [analysis.side_fit(name, side) for name in analysis.tested if name != specimen]
    replicates = [other for other in other_fits if other][:_MOST_REPLICATES]
    figure = _of_side(analysis, form, words, words(Text("Other specimens")), replicates)
    figure["handles"] = _handles(side_fit, analysis.series, words)
    if form.get("tool") == "envelope" and not form.get("envelope"):
        figure["points"] = _corners(side_fit)
    return figure


def of_question(
    analysis: Analysis, form: Form, words: Language, answers: Sequence[AnswerFits]
) -> Figure | None:
    """Draw a side with the answers to its question, beside the specimen's other side."""
    specimen, side = form["specimen"], form["side"]
    if side not in analysis.sides(specimen):
        return None
    other_sides = [name for name in analysis.sides(specimen) if name != side]
    other_fits = [analysis.side_fit(specimen, name) for name in other_sides]
    label = words(Text("Side {side}", side=", ".join(words(side_name(name)) for name in other_sides)))
    return _of_side(analysis, form, words, label, [other for other in other_fits if other], answers)


def of_series(analysis: Analysis, side: str, words: Language, answers: Sequence[AnswerFits]) -> Figure | None:
    """Draw the envelope of each specimen, with the answers to a question about the series."""
    side_fits = {}
    for name in analysis.tested:
        side_fit = analysis.side_fit(name, analysis.side(name, side))
        if side_fit:
            side_fits[name] = side_fit
    if not side_fits:
        return None
    lines = []
    for (name, side_fit), colour in zip(side_fits.items(), cycle(traces.SPECIMENS)):
        own_lines = [traces.envelope(side_fit, colour, 1.8), *traces.yield_point(side_fit, colour)]
        lines += named(name, own_lines) if len(side_fits) <= _MOST_IN_LEGEND else own_lines
    lines += _answer_traces(answers, words)
    return _figure(analysis, lines, words, list(side_fits.values()))


def of_file(analysis: Analysis, file: str, form: Form, words: Language) -> Figure | None:
    """Draw the whole record of a file's first specimen, with its signs."""
    names = [name for name in analysis.tested if analysis.file_of(name) == file]
    if not names:
        return None
    name = names[0]
    record = traces.record(analysis.record(name), "+", box_in(form.get("window", "")), words, traces.LINES)
    measured, inferred = [], []
    for side, result in analysis.sides(name).items():
        if side in SIGNS:
            own_measured, own_inferred = traces.measured_and_inferred(result, 2.2, SIGNS[side])
            measured += own_measured
            inferred += own_inferred
    figure = _figure(analysis, [record, *_named_envelopes(measured, inferred, words)], words, ())
    limit = analysis.series.limit
    rated_side = analysis.side(name)
    rated_fit = analysis.side_fit(name, rated_side)
    if limit and rated_fit and limit < rated_fit.envelope.end:
        figure["limit"] = SIGNS.get(rated_side, 1) * (limit + rated_fit.origin[0])
    return figure


def in_units(figure: Figure, units: DisplayUnits) -> Figure:
    """Add the titles of the axes. The numbers stay as they are: the chart multiplies them by `scale`."""
    titles, scales = [], []
    for label, unit in figure["axes"]:
        shown_unit, scale = units.shown(unit)
        titles.append(f"{label} ({shown_unit})")
        scales.append(scale)
    return figure | {"titles": titles, "scale": scales}


def _of_side(
    analysis: Analysis,
    form: Form,
    words: Language,
    beside_name: str,
    beside: Sequence[SideFit],
    answers: Sequence[AnswerFits] = (),
) -> Figure:
    """Draw a side's fit. Its backdrop is the record, and the envelopes that are `beside` it."""
    specimen, side = form["specimen"], form["side"]
    side_fit = analysis.side_fit(specimen, side)
    assert side_fit is not None
    end = min(side_fit.envelope.end, analysis.series.limit or np.inf)
    model_name = Text("Elasto-plastic model") if side_fit.fit.Pu else symbol("du", analysis.series.kind)
    lines = [
        *_named_envelopes(*traces.measured_and_inferred(analysis.sides(specimen)[side], 2.4), words),
        *named(words(Text("Lines I to III")), traces.construction(analysis.sides(specimen)[side], end)),
        *named(words(model_name), traces.model(side_fit, traces.MODEL)),
        *_answer_traces(answers, words, side_fit),
    ]
    framed = [side_fit, *beside]
    for _, _, answer_fits in answers:
        framed += answer_fits
    figure = _figure(analysis, lines, words, framed)

    # The backdrop is sent only when the page does not have it, and so never during a drag.
    record = analysis.record(specimen)
    window = box_in(form.get("window", ""))
    figure["stamp"] = repr((id(record), len(record.rows), len(beside), window))
    if form.get("stamp") != figure["stamp"]:
        envelopes = [traces.envelope(other, traces.BESIDE, 1.4) for other in beside]
        figure["backdrop"] = [traces.record(record, side, window, words), *named(beside_name, envelopes)]
    return figure


def _named_envelopes(measured: list[Trace], inferred: list[Trace], words: Language) -> list[Trace]:
    return named(words(Text("Envelope")), measured) + named(words(Text("Inferred part")), inferred)


def _answer_traces(
    answers: Sequence[AnswerFits], words: Language, in_use: SideFit | None = None
) -> list[Trace]:
    """Draw what each answer changes. The page shows one answer at a time, by `meta`."""
    found = []
    for number, colour, side_fits in answers:
        changed = [side_fit for side_fit in side_fits if not _is_same_envelope(side_fit, in_use)]
        lines = [traces.envelope(side_fit, colour, dash="dash") for side_fit in changed]
        if len(side_fits) == 1:
            lines += traces.model(side_fits[0], colour, "dash")
        for trace in named(words(Text("Answer {number}", number=number)), lines):
            found.append(trace | {"meta": str(number)})
    return found


def _is_same_envelope(one: SideFit, other: SideFit | None) -> bool:
    if other is None or one.origin != other.origin:
        return False
    return np.array_equal(one.envelope.load, other.envelope.load)


def _figure(analysis: Analysis, lines: list[Trace], words: Language, framed: Sequence[SideFit]) -> Figure:
    """The first zoom shows the `framed` fits. With none, it shows everything."""
    limit = analysis.series.limit
    limit_name = Text("Limit of the ultimate angle") if analysis.series.kind == "wall" else Text("Limit")
    return {
        "traces": lines,
        "axes": [(words(axis.label), axis.unit) for axis in axes_for(analysis.series)],
        "frame": _frame(framed, limit) if framed else None,
        "limit": limit + framed[0].origin[0] if limit and framed else None,
        "limitLabel": words(limit_name),
    }


def _frame(side_fits: Sequence[SideFit], limit: float | None) -> list[list[float]]:
    """Return the range of each axis. Points far beyond the limit are left out, so that the fit is clear."""
    farthest = 1.6 * limit if limit else np.inf
    right = max(min(one.envelope.end, farthest) + one.origin[0] for one in side_fits)
    top = max(max(one.envelope.peak, one.fit.Pu or 0) + one.origin[1] for one in side_fits)
    return [[-0.05 * right, 1.08 * right], [-0.05 * top, 1.08 * top]]


def _handles(side_fit: SideFit, series: Series, words: Language) -> list[dict[str, Any]]:
    """List the labels that can be dragged.

    Each is drawn at `at`. It sets its `field` to its place along one `axis`, less `offset`, up to `most`.
    """
    fit, envelope = side_fit.fit, side_fit.envelope
    if not (fit.du and fit.Pmax and fit.d_Pmax):
        return []
    slack = side_fit.origin[0]
    py = fit.Py or fit.Pmax / 2
    dy = fit.dy or envelope.rises_to(py) or 0
    du_handle = {
        "field": "du",
        "label": symbol("du", series.kind),
        "axis": "x",
        "at": [slack + fit.du, fit.Pu or fit.Pmax],
        "offset": slack,
        "most": min(envelope.end, series.limit or np.inf),
    }
    py_handle = {
        "field": "Py",
        "label": "Py",
        "axis": "y",
        "at": [slack + dy, py],
        "offset": 0,
        "most": fit.Pmax,
    }
    slack_handle = {
        "field": "slack",
        "label": words(Text("Slack")),
        "axis": "x",
        "at": [slack, 0],
        "offset": 0,
        "most": 0.9 * (slack + fit.d_Pmax),
    }
    return [du_handle, py_handle, slack_handle]


def _corners(side_fit: SideFit) -> list[list[float]]:
    """Return the envelope in few enough points to be moved by hand."""
    envelope = traces.thinned(side_fit.envelope)
    tolerance = 0.002
    corners = simplified(envelope, tolerance)
    while len(corners.load) > _MOST_CORNERS:
        tolerance *= 1.5
        corners = simplified(envelope, tolerance)
    points = zip(corners.displacement + side_fit.origin[0], corners.load, strict=True)
    return [[_to_four_figures(x), _to_four_figures(y)] for x, y in points]


def _to_four_figures(magnitude: float) -> float:
    return float(f"{max(0, magnitude):.4g}")
