"""Glued-in dowel joints against moment tests (Figures 5 to 8 of Koizumi et al.)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import PositiveFloat

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.curves.polyline import Array
from shiguchi.models.case import Case, Findings, Logged, Pair, grouped
from shiguchi.models.glued_dowels import formulas as model
from shiguchi.models.keys import Usual
from shiguchi.models.presentation import envelopes, on_curves, predicted
from shiguchi.settings import Settings
from shiguchi.text import InputError, Text

_SEATED = 0.1
"""Below this share of the greatest moment the faces are not yet in contact, and λ is noise."""


class Gauges(Settings):
    """Two vertical gauges, equally far from the post's centre, that read with the same sign.

    They are named for what their sides do under + loading.
    """

    compressed: Annotated[int | str, Text("Gauge on the compressed side")]
    lifted: Annotated[int | str, Text("Gauge on the lifted side")]
    apart_mm: Annotated[PositiveFloat, Text("Distance between the gauges"), Usual(40, 2000)]
    unit: Annotated[str | None, Text("Unit of the gauges")] = None


class Parameters(model.Joint):
    """The joint, and any gauges that show its neutral axis."""

    gauges: Gauges | None = None


Joint = Case[Parameters]
Track = tuple[Array, Array]
"""Moments, and the measured λ at each."""


def study(cases: Sequence[Joint]) -> Findings:
    """Set each joint's predictions beside its tests, and its neutral axis beside the gauges'."""
    pairs: list[Pair] = []
    charts = [_against_edge_distance(cases)]
    for number, case in enumerate(cases, 1):
        gauges = case.parameters.gauges
        tracks = _tracks(case, gauges) if gauges else []
        for prediction in model.predict(case.parameters):
            if prediction.quantity == "lambda" and tracks:
                for specimen, track in zip(case.specimens, tracks, strict=True):
                    pairs.append(_axis_pair(case, case.pair(prediction, None, specimen), track))
            else:
                pairs += case.compare(prediction)
        if envelopes(case):
            charts.append(_moment_rotation(number, case))
        if tracks:
            charts.append(_neutral_axis(number, case, tracks))
    return Findings(tuple(pairs), notes=(model.SOURCE,), charts=tuple(charts))


def _tracks(case: Joint, gauges: Gauges) -> list[Track]:
    """Read the two gauges, and follow the neutral axis of each specimen."""
    if not envelopes(case):
        raise InputError(Text("gauges needs a series of logged curves."))
    # The moment is the series' own: reading it against one gauge might turn its sign over.
    # A moment needs an angle beside it, so over_mm is set. λ depends only on the ratio of the two readings.
    keys = {"unit": gauges.unit, "zero": True, "sign": 1, "over_mm": gauges.apart_mm}
    try:
        moments = case.reread({})
        compressed = case.reread({"displacement": {"column": gauges.compressed, **keys}})
        lifted = case.reread({"displacement": {"column": gauges.lifted, **keys}})
    except InputError as error:
        advice = Text("Correct the keys under gauges, not those of the series. {problem}", problem=error.text)
        raise InputError(advice) from None
    tracks = []
    for specimen in case.specimens:
        name = specimen.name
        if specimen.side == "-":  # the two gauges change roles
            tracks.append(_track(case.parameters, gauges, moments[name], -1, lifted[name], compressed[name]))
        else:
            tracks.append(_track(case.parameters, gauges, moments[name], 1, compressed[name], lifted[name]))
    return tracks


def _track(joint: Parameters, gauges: Gauges, record: Logged, sign: int, near: Logged, far: Logged) -> Track:
    """Find λ at each new greatest moment. `near` is the gauge on the side that this loading compresses."""
    rows = np.intersect1d(record.rows, np.intersect1d(near.rows, far.rows))
    moment = sign * record.load[np.isin(record.rows, rows)]
    closing = near.displacement[np.isin(near.rows, rows)]
    opening = far.displacement[np.isin(far.rows, rows)]
    first_loading = (moment == np.maximum.accumulate(moment)) & (moment > _SEATED * moment.max())
    use = first_loading & (closing != opening)
    axis = model.measured_axis(closing[use], opening[use], gauges.apart_mm, joint.post_depth_mm)
    return moment[use], axis


def _axis_pair(case: Joint, pair: Pair, track: Track) -> Pair:
    """Add the measured λ: its median over the upper half of the moment, where the faces are in contact."""
    moment, axis = track
    median = float(np.median(axis[moment >= moment.max() / 2])) if moment.size else np.nan
    if 0 < median < case.parameters.post_depth_mm:
        return replace(pair, measured=median)
    return replace(pair, flags=(*pair.flags, "axis-outside"))


def _against_edge_distance(cases: Sequence[Joint]) -> Chart:
    blank = {"edge_distance_mm": 0, "gauges": None}
    families = grouped(cases, lambda case: case.parameters.model_copy(update=blank))
    panels = []
    for index, label in enumerate((Text("Maximum moment Mmax"), Text("Rotation at Mmax θ"))):
        traces = []
        for style, family in enumerate(families.values()):
            traces += _family(family, index, style)
        unit = model.predict(cases[0].parameters)[index].unit
        panels.append(Panel(Axis(Text("Edge distance g"), "mm"), Axis(label, unit), tuple(traces)))
    caption = Text("Maximum moment and rotation against edge distance")
    return Chart("edge-distance", caption, tuple(panels), across=2)


def _family(cases: Sequence[Joint], index: int, style: int) -> list[Trace]:
    """Draw joints that differ only in g: one predicted line, grey where the sill crushes, and their tests.

    `index` says which of the model's predictions is drawn.
    """
    joint = cases[0].parameters
    names = ", ".join(case.name for case in cases)
    distances = np.linspace(joint.diameter_mm / 2, joint.post_depth_mm / 2, 120)
    swept = [model.predict(joint.model_copy(update={"edge_distance_mm": g}))[index] for g in distances]
    values = np.array([prediction.value for prediction in swept])
    crushed = np.array([bool(prediction.flags) for prediction in swept])
    tests = []
    for case in cases:
        for pair in case.compare(model.predict(case.parameters)[index]):
            if pair.measured is not None:
                tests.append((case.parameters.edge_distance_mm, pair.measured))
    traces = []
    if crushed.any():
        traces.append(Trace(distances, values, Text("Past the crushing limit"), weight="faint"))
    if not crushed.all():
        label = Text("Predicted: {names}", names=names)
        traces.append(Trace(distances, np.where(crushed, np.nan, values), label, style=style, weight="bold"))
    if tests:
        x, y = zip(*tests, strict=True)
        traces.append(Trace(x, y, Text("Tests: {names}", names=names), "points", style, hollow=True))
    return traces


def _moment_rotation(number: int, case: Joint) -> Chart:
    line = predicted((0, model.rotation(case.parameters)), (0, model.maximum_moment(case.parameters) / 1e6))
    return on_curves(f"moment-rotation-{number}", case, replace(line, mark="line+points"))


def _neutral_axis(number: int, case: Joint, tracks: Sequence[Track]) -> Chart:
    joint = case.parameters
    measured = [Trace(*track, Text("From the two gauges"), weight="thin") for track in tracks]
    line = predicted((0, model.maximum_moment(joint) / 1e6), [model.neutral_axis(joint)] * 2)
    axes = Axis(Text("Moment"), "kN·m"), Axis(Text("Neutral axis λ"), "mm", (0, joint.post_depth_mm))
    caption = Text("{case}: the neutral axis against moment, on first loading", case=case.name)
    return Chart(f"neutral-axis-{number}", caption, (Panel(*axes, (*measured, line)),))
