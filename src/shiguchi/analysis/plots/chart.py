"""Puts a plot's lines on one pair of axes, each with its style and its name in the legend."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from shiguchi.analysis.plots.groups import LineGroup
from shiguchi.analysis.plots.specimens import Records, series_named, tested_groups
from shiguchi.analysis.plots.studies import Chosen, chosen, study_groups
from shiguchi.charts import NEUTRAL, Axis, Chart, Panel, Trace
from shiguchi.config.names import normalize_name
from shiguchi.config.plots import PlotSettings, Show
from shiguchi.results.campaign import Campaign
from shiguchi.results.labels import axes_for
from shiguchi.settings import unknown
from shiguchi.text import InputError, Text, Words, joined, placed

_SHOWN: dict[Show, Text] = {
    "records": Text("record"),
    "envelopes": Text("envelope"),
    "mean": Text("mean"),
    "model": Text("model"),
}
"""In the order in which they are drawn."""
_KEYS: dict[Show, Text] = {
    "records": Text("Record"),
    "envelopes": Text("Envelope"),
    "mean": Text("Mean envelope"),
    "model": Text("Elasto-plastic model"),
}


def plot_chart(plot: PlotSettings, results: Campaign, records: Records) -> Chart:
    """Return the chart of a plot, or raise InputError. `results` needs only what the plot names."""
    studies = [chosen("mixes", name, results.mixes) for name in dict.fromkeys(plot.mixes)]
    studies += [chosen("comparisons", name, results.comparisons) for name in dict.fromkeys(plot.comparisons)]
    groups = list(tested_groups(plot, results.series, records))
    whole_figures = [study for study in studies if study.figure]
    if whole_figures and (groups or len(studies) > 1):
        text = Text(
            '"{name}" is a whole figure, and cannot share its axes. Give it a plot of its own.',
            name=whole_figures[0].name,
        )
        raise InputError(text)
    if whole_figures:
        chart = _redrawn(whole_figures[0], plot)
    else:
        drawn = _drawn_tests(plot, results)
        for study in studies:
            groups += study_groups(study, plot, drawn)
        chart = _together(groups, plot)
    return replace(chart, panels=tuple(_with_own_axes(panel, plot) for panel in chart.panels))


def _drawn_tests(plot: PlotSettings, results: Campaign) -> set[tuple[float, float]]:
    """Return the end and the peak of each envelope of the plot's series. A study need not draw them again."""
    names = series_named(plot.series, (series.name for series in results.series))
    drawn = set()
    for series in results.series:
        if series.name in names:
            drawn |= {(row.envelope.end, row.envelope.peak) for row in series.rated if row.envelope}
    return drawn


def _labels(plot: PlotSettings, names: Sequence[str]) -> dict[str, str]:
    """Return the user's label for each of the names that has one."""
    known = {normalize_name(name): name for name in names}
    labels = {}
    for key, label in plot.labels.items():
        if normalize_name(key) not in known:
            raise InputError(placed("labels", unknown(key, names)))
        labels[known[normalize_name(key)]] = label
    return labels


def _redrawn(one: Chosen, plot: PlotSettings) -> Chart:
    """Return a figure of the report. `labels` replace its titles and line names, by their English text."""
    assert one.figure
    texts = []
    for panel in one.figure.panels:
        texts += [panel.title, *(trace.label for trace in panel.traces)]
    labels = _labels(plot, [str(text) for text in texts if text])

    def relabelled(text: Words) -> Words:
        return labels.get(str(text), text)

    panels = []
    for panel in one.figure.panels:
        traces = (replace(each, label=relabelled(each.label), source=one.study.name) for each in panel.traces)
        panels.append(replace(panel, traces=tuple(traces), title=relabelled(panel.title)))
    titles = [panels[0].title] if panels[0].title else []
    panels[0] = replace(panels[0], title=joined([*titles, *one.doubts], ", "))
    return replace(one.figure, panels=tuple(panels))


def _together(groups: Sequence[LineGroup], plot: PlotSettings) -> Chart:
    """Draw all groups in one panel, each in a style of its own."""
    _check_units(groups)
    labels = _labels(plot, [group.name for group in groups])
    x, y = groups[0].axes
    if len({group.axes[0].label for group in groups}) > 1:  # apparent and true shear angles
        x = replace(x, label=axes_for("wall")[0].label)
        groups = [_with_own_angle(group, x) for group in groups]
    names = [labels.get(group.name, group.name) for group in groups]
    traces = []
    for style, (group, name) in enumerate(zip(groups, names, strict=True)):
        for show in _shown(group):
            pen = _styled(show, group, style, alone=len(groups) == 1)
            pen = replace(pen, label=_label(name, [*group.remarks, _SHOWN[show]]))
            traces += [replace(pen, x=line.x, y=line.y, source=line.source) for line in group.lines[show]]
    legend = _legend_of_one(groups[0], names[0]) if len(groups) == 1 else _legend(groups, names)
    synthetic = any(group.synthetic for group in groups)
    return Chart("plot", "", (Panel(x, y, tuple(traces)),), synthetic, legend=tuple(legend))


def _check_units(groups: Sequence[LineGroup]) -> None:
    first, *others = groups
    for other in others:
        if _units(other) != _units(first):
            raise InputError(
                Text(
                    '"{first}" ({units}) and "{other}" ({other_units}) cannot share axes.'
                    " Give each a plot of its own.",
                    first=first.name,
                    units=_units(first),
                    other=other.name,
                    other_units=_units(other),
                )
            )


def _units(group: LineGroup) -> str:
    x, y = group.axes
    return f"{y.unit}, {x.unit}"


def _with_own_angle(group: LineGroup, shared: Axis) -> LineGroup:
    """Say in the legend which shear angle a group has, since the shared axis does not."""
    own, _ = group.axes
    return group if own == shared else replace(group, remarks=(*group.remarks, own.label))


def _shown(group: LineGroup) -> list[Show]:
    return [show for show in _SHOWN if group.lines.get(show)]


def _label(name: str, remarks: Sequence[Words]) -> Words:
    if not remarks:
        return name
    if not name:
        return joined(remarks, ", ")
    return Text("{name} ({remark})", name=name, remark=joined(remarks, ", "))


def _styled(show: Show, group: LineGroup, style: int, *, alone: bool = False) -> Trace:
    """Return an empty line in the style of one kind of line.

    Groups differ in colour and dashes. Within a group, the lines differ in weight, and a model has markers.
    """
    pen = Trace((), (), style=style)
    if show == "model":
        # With only one group, the second style is free for its model.
        return Trace(
            (), (), style=style + 1 if alone else style, mark="line+points", weight="thin", hollow=True
        )
    if show == "records":
        return replace(pen, weight="faint" if alone else "pale")
    if show == "envelopes" and group.lines.get("mean"):
        return replace(pen, weight="thin" if group.lines.get("records") else "pale")
    return replace(pen, weight="thin" if len(group.lines[show]) > 2 else "normal")


def _legend_of_one(group: LineGroup, name: str) -> Iterator[Trace]:
    """Yield an entry for each kind of line. The main one has the group's name."""
    shown = _shown(group)
    for show in shown:
        label: Words = _KEYS[show]
        if show == _main(group):
            label = _label(name, [*group.remarks, _SHOWN[show]] if len(shown) > 1 else group.remarks)
        yield replace(_styled(show, group, 0, alone=True), label=label)


def _legend(groups: Sequence[LineGroup], names: Sequence[str]) -> Iterator[Trace]:
    """Yield an entry for each group, then one for each kind of line. All their pairs would not fit."""
    for style, (group, name) in enumerate(zip(groups, names, strict=True)):
        yield replace(_styled(_main(group), group, style), label=_label(name, group.remarks))
    with_several_kinds = [group for group in groups if len(_shown(group)) > 1]
    for show in _SHOWN:
        examples = [group for group in with_several_kinds if group.lines.get(show)]
        if examples:
            yield replace(_styled(show, examples[-1], NEUTRAL), label=_KEYS[show])


def _main(group: LineGroup) -> Show:
    """Return the kind of line that stands for the group in the legend."""
    return min(_shown(group), key=("mean", "envelopes", "model", "records").index)


def _with_own_axes(panel: Panel, plot: PlotSettings) -> Panel:
    x = replace(panel.x, label=plot.x_label or panel.x.label, end=plot.x_max)
    y = replace(panel.y, label=plot.y_label or panel.y.label, end=plot.y_max)
    return replace(panel, x=x, y=y)
