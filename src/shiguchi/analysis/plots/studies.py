"""The lines of a plot's mixes and comparisons, taken from their own charts."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from shiguchi.analysis.plots.groups import LineGroup, mean_trace
from shiguchi.charts import Axis, Chart, Trace
from shiguchi.config.names import normalize_name
from shiguchi.config.plots import PlotSettings, Show
from shiguchi.curves.polyline import Curve
from shiguchi.results.studies import Study
from shiguchi.settings import unknown
from shiguchi.text import InputError, Text, Words, placed

_DOUBTS = {
    "assumed-input": Text("assumed inputs"),
    "inferred-input": Text("inferred inputs"),
    "fitted": Text("fitted to the tests"),
}


@dataclass(frozen=True)
class Chosen:
    """What one name under `mixes` or `comparisons` refers to."""

    name: str
    study: Study
    figure: Chart | None
    """A figure of the report, to draw as it is. None for the study's tested and predicted curves."""

    @property
    def doubts(self) -> tuple[Words, ...]:
        """What a reader of the plot must know about the prediction."""
        return tuple(words for flag, words in _DOUBTS.items() if flag in self.study.flags)


def study_named(key: str, name: str, names: Iterable[str]) -> tuple[str, str]:
    """Split `study` or `study/figure` into the two names. Raise InputError if there is no such study."""
    known = {normalize_name(one): one for one in names}
    study, _, figure = normalize_name(name).rpartition("/")
    if normalize_name(name) in known:
        return known[normalize_name(name)], ""
    if study in known:
        return known[study], figure
    raise InputError(placed(key, unknown(name, known)))


def chosen(key: str, name: str, studies: Sequence[Study]) -> Chosen:
    """Find what a name under the key `mixes` or `comparisons` refers to, or raise InputError."""
    by_name = {study.name: study for study in studies}
    own, figure = study_named(key, name, by_name)
    study = by_name[own]
    filled = [chart.without_empty_panels() for chart in study.charts]
    charts = {normalize_name(chart.name): chart for chart in filled if chart.panels}
    if study.problems:
        raise InputError(Text('"{name}" could not be calculated. Fix its problem first.', name=own))
    if not charts:
        raise InputError(Text('"{name}" has no figure.', name=own))
    if figure and figure not in charts:
        raise InputError(placed(f"{key} → {own}", unknown(figure, charts)))
    if not figure and any(chart.case is not None for chart in study.charts):
        return Chosen(name, study, None)
    return Chosen(name, study, charts[figure or next(iter(charts))])


def study_groups(
    one: Chosen, plot: PlotSettings, drawn: Collection[tuple[float, float]]
) -> Iterator[LineGroup]:
    """Yield each case's tests, then its predictions. `drawn` has the ends and peaks of tests to skip."""
    cases: dict[str, list[Chart]] = {}
    for chart in one.study.charts:
        if chart.case is not None:
            cases.setdefault(chart.case, []).append(chart)
    # If the plot has no other study, the cases' own names are enough.
    is_only_study = len(plot.mixes) + len(plot.comparisons) == 1
    by_case = len(cases) > 1 and is_only_study and one.name not in plot.labels
    for case, charts in cases.items():
        panel = charts[0].panels[0]
        of_case = [case] if len(cases) > 1 and not by_case else []
        for remarks, traces in _tests_and_predictions(charts, one, drawn):
            axes = Axis(traces[0].x_label or panel.x.label, panel.x.unit), replace(panel.y, span=None)
            name = case if by_case else one.name
            yield LineGroup(name, axes, _lines(traces, one, plot), (*of_case, *remarks), one.study.synthetic)


def _tests_and_predictions(
    charts: Sequence[Chart], one: Chosen, drawn: Collection[tuple[float, float]]
) -> Iterator[tuple[list[Words], list[Trace]]]:
    """Yield the lines of one case that share a label, with the remarks that the legend gives them."""
    for traces in _by_label(charts, "test").values():
        if not all((curve.end, curve.peak) in drawn for curve in map(_curve, traces)):
            yield [Text("test")], traces
    predictions = _by_label(charts, "prediction")
    for label, traces in predictions.items():
        yield [label if len(predictions) > 1 else Text("predicted"), *one.doubts], traces


def _by_label(charts: Sequence[Chart], role: str) -> dict[Words, list[Trace]]:
    found: dict[Words, list[Trace]] = {}
    for chart in charts:
        for trace in chart.panels[0].traces:
            if trace.role == role:
                found.setdefault(trace.label, []).append(trace)
    return found


def _curve(trace: Trace) -> Curve:
    return Curve(np.asarray(trace.x, float), np.asarray(trace.y, float))


def _lines(traces: Sequence[Trace], one: Chosen, plot: PlotSettings) -> dict[Show, list[Trace]]:
    """Return the kinds of line that a study can show. It has no records or models, and one curve no mean."""
    lines: dict[Show, list[Trace]] = {}
    if "mean" in plot.show and len(traces) > 1:
        lines["mean"] = [mean_trace(list(map(_curve, traces)), one.study.name)]
    if "envelopes" in plot.show or not lines:
        lines["envelopes"] = [Trace(trace.x, trace.y, source=one.study.name) for trace in traces]
    return lines
