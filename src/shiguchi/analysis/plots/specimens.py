"""The lines of a plot's series and specimens."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from shiguchi.analysis.plots.groups import LineGroup, mean_trace
from shiguchi.charts import Trace
from shiguchi.config.names import matching, normalize_name
from shiguchi.config.plots import PlotSettings, Show
from shiguchi.curves.polyline import Array
from shiguchi.results.labels import axes_for
from shiguchi.results.series import Series
from shiguchi.results.sides import BOTH
from shiguchi.results.specimens import Specimen, SpecimenResult
from shiguchi.results.traces import thinned
from shiguchi.settings import unknown
from shiguchi.text import InputError, Text, placed

Records = Callable[[str], Mapping[str, tuple[Array, Array]]]
"""Gives `records_of` for a series' name. It is called only for a plot that shows records."""


def records_of(tested: Iterable[SpecimenResult]) -> dict[str, tuple[Array, Array]]:
    """Return the displacements and loads of each specimen, by its name."""
    return {one.name: (one.displacement, one.load) for one in tested}


def tested_groups(plot: PlotSettings, every: Sequence[Series], records: Records) -> Iterator[LineGroup]:
    """Yield a group for each series that the plot names, and then for each single specimen."""
    by_name = {series.name: series for series in every}
    for name in series_named(plot.series, by_name):
        series = by_name[name]
        yield _group(name, series, {specimen.name for specimen in series.rated}, plot, records)
    # One specimen has no mean.
    shown = tuple("envelopes" if show == "mean" else show for show in plot.show)
    without_mean = plot.model_copy(update={"show": shown})
    for name in dict.fromkeys(plot.specimens):
        series, specimen = _specimen_named(name, every)
        group = _group(name, series, {specimen.name}, without_mean, records)
        if "excluded" in specimen.flags:
            group = replace(group, remarks=(*group.remarks, Text("excluded")))
        yield group


def series_named(keys: Sequence[str], names: Iterable[str]) -> list[str]:
    """Return the series that match these names or globs. Raise InputError for one that matches nothing."""
    names = list(names)
    found = []
    for key in keys:
        exact = [name for name in names if normalize_name(name) == normalize_name(key)]
        matched = exact or matching(key, names)
        if not matched:
            raise InputError(placed("series", unknown(key, names)))
        found += matched
    return list(dict.fromkeys(found))


def _specimen_named(name: str, every: Sequence[Series]) -> tuple[Series, Specimen]:
    """Find a specimen by `series/specimen`, or by its own name if only one series has that."""
    known = {}
    for series in every:
        for specimen in series.specimens:
            known[f"{series.name}/{specimen.name}"] = (series, specimen)
    found = [key for key in known if normalize_name(key) == normalize_name(name)]
    if not found:
        found = [
            key
            for key, (_, specimen) in known.items()
            if normalize_name(specimen.name) == normalize_name(name)
        ]
    if not found:
        choices = list(known) if "/" in name else [specimen.name for _, specimen in known.values()]
        raise InputError(placed("specimens", unknown(name, choices)))
    if len(found) > 1:
        text = Text(
            'Several series have a specimen "{name}". Choose from: {choices}.',
            name=name,
            choices=", ".join(found),
        )
        raise InputError(text)
    return known[found[0]]


def _group(name: str, series: Series, chosen: set[str], plot: PlotSettings, records: Records) -> LineGroup:
    rows = [row for row in series.specimens if row.name in chosen]
    lines: dict[Show, list[Trace]] = {show: [] for show in plot.show}
    if "records" in plot.show:
        for specimen, record in records(series.name).items():
            if specimen in chosen:
                lines["records"].append(Trace(*record, source=f"{series.name}/{specimen}"))
    is_signed = plot.both_sides or "records" in plot.show
    drawn = rows if is_signed else _one_row_each(rows)
    if is_signed:
        # The lines stand where they were logged: with their signs, and with their slack.
        for side, sign in (("+", 1), ("-", -1)):
            of_this_side = [row for row in rows if row.side == side]
            for show, line, slack in _lines(series.name, of_this_side, plot):
                lines[show].append(replace(line, x=sign * np.add(line.x, slack), y=np.multiply(sign, line.y)))
    else:
        for show, line, _ in _lines(series.name, drawn, plot):
            lines[show].append(replace(line, x=np.asarray(line.x, float), y=np.asarray(line.y)))
    if not any(lines.values()):
        raise InputError(_why_no_line(name, series, rows))
    is_inferred = set(plot.show) != {"records"} and any(row.inferred_from is not None for row in drawn)
    remarks = (Text("partly inferred"),) if is_inferred else ()
    return LineGroup(name, axes_for(series), lines, remarks, series.synthetic)


def _one_row_each(rows: Sequence[Specimen]) -> list[Specimen]:
    """Return each specimen's rated row. If it has none, take that of both sides, or the longer side."""

    def merit(row: Specimen) -> tuple[bool, bool, float]:
        return row.rated, row.side in BOTH, row.envelope.end if row.envelope else 0

    best = {row.name: row for row in sorted(rows, key=merit)}
    return [row for row in rows if best[row.name] is row]


def _lines(series: str, rows: Sequence[Specimen], plot: PlotSettings) -> Iterator[tuple[Show, Trace, float]]:
    """Yield the lines of one side of each specimen, without signs. Each has the slack that was removed."""
    curves = [(row, row.envelope) for row in rows if row.envelope]
    if "envelopes" in plot.show:
        for row, curve in curves:
            yield "envelopes", Trace(*thinned(curve), source=f"{series}/{row.name}"), _mean("slack", [row])
    if "mean" in plot.show and curves:
        yield "mean", mean_trace([curve for _, curve in curves], series), _mean("slack", rows)
    if "model" not in plot.show:
        return
    fitted = [row for row in rows if _has_a_model(row)]
    if len(rows) > 1:  # the model of a stopped side would show only where the test ended
        fitted = [row for row in fitted if row.rated or row.ending != "stopped"]
    if "mean" not in plot.show:
        for row in fitted:
            yield "model", _mean_model([row], f"{series}/{row.name}"), _mean("slack", [row])
    elif fitted:
        yield "model", _mean_model(fitted, series), _mean("slack", fitted)


def _has_a_model(row: Specimen) -> bool:
    return all(row.values.get(name) for name in ("dv", "du", "Pu"))


def _mean_model(rows: Sequence[Specimen], source: str) -> Trace:
    dv, du, pu = (_mean(quantity, rows) for quantity in ("dv", "du", "Pu"))
    return Trace([0, dv, du], [0, pu, pu], source=source)


def _mean(quantity: str, rows: Sequence[Specimen]) -> float:
    return sum(row.values.get(quantity) or 0 for row in rows) / len(rows)


def _why_no_line(name: str, series: Series, rows: Sequence[Specimen]) -> Text:
    if series.form != "curves":
        return Text('"{name}" comes from a table of results, and has no curve to draw.', name=name)
    if any(row.envelope for row in rows):
        return Text('"{name}" has no elasto-plastic model. Show its envelopes instead.', name=name)
    return Text(
        '"{name}" has no curve to draw. Its files cannot be used, or its specimens are not counted.',
        name=name,
    )
