"""Strength against each column of the lab's register that holds numbers, and varies."""

from collections.abc import Sequence
from dataclasses import dataclass

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.results.labels import axes_for, column_name, symbol
from shiguchi.results.register import Register
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text, Words, joined


@dataclass(frozen=True)
class _Sample:
    """The rated specimens of one series that have a number in a column of the register."""

    series: Series
    specimens: Sequence[Specimen]
    numbers: Sequence[float]


def register_charts(series: Sequence[Series], register: Register) -> dict[str, tuple[Chart, ...]]:
    """Return the charts by series. Under "" are those of a column that varies only between series."""
    charts: dict[str, list[Chart]] = {}
    for column in register.columns:
        label = _axis_label(column, register)
        samples = [_sample(one, register, column) for one in series if one.kind]
        samples = [sample for sample in samples if sample.specimens]
        varied = [sample for sample in samples if _varies(sample.numbers)]
        for sample in varied:
            name, traces = sample.series.name, _strengths(sample)
            if traces:
                panel = _panel(sample.series, label, sample.numbers, traces, name)
                charts.setdefault(name, []).append(_chart(f"{name}-{column}", column, [panel], [sample]))
        if not varied:
            panels = _panels_across_series(samples, label)
            if panels:
                charts.setdefault("", []).append(_chart(column, column, panels, samples))
    return {name: tuple(found) for name, found in charts.items()}


def _axis_label(column: str, register: Register) -> Words:
    """Add the per cent sign if the cells have it and the heading does not."""
    has_percentages = any(row[column].is_percentage for row in register.rows.values() if column in row)
    if has_percentages and "%" not in column and "％" not in column:
        return joined([column_name(column), "(%)"], " ")
    return column_name(column)


def _sample(series: Series, register: Register, column: str) -> _Sample:
    specimens, numbers = [], []
    for specimen in series.rated:
        entry = register.rows.get((series.name, specimen.name), {}).get(column)
        if entry and entry.number is not None:
            specimens.append(specimen)
            numbers.append(entry.number)
    return _Sample(series, specimens, numbers)


def _varies(numbers: Sequence[float]) -> bool:
    return len(set(numbers)) > 1


def _trace(sample: _Sample, quantity: str, label: str, style: int) -> list[Trace]:
    """Return the points of one quantity, or nothing if no specimen has it."""
    x, y = [], []
    for number, specimen in zip(sample.numbers, sample.specimens, strict=True):
        value = specimen.values.get(quantity)
        if value is not None:
            x.append(number)
            y.append(value)
    return [Trace(x, y, label, "points", style, hollow=style % 2 == 1)] if x else []


def _strengths(sample: _Sample) -> list[Trace]:
    series = sample.series
    names = [name for name in ("Pmax", "Py") if name in series.units]
    if not names:  # a table of results may give only the load that it is rated by
        names = list(series.criteria)
    traces = []
    for style, name in enumerate(names):
        traces += _trace(sample, name, symbol(name, series.kind), style)
    return traces


def _panels_across_series(samples: Sequence[_Sample], label: Words) -> list[Panel]:
    """Return a panel of Pmax for each kind of test."""
    panels = []
    for kind in dict.fromkeys(sample.series.kind for sample in samples):
        alike = [sample for sample in samples if sample.series.kind == kind]
        numbers: list[float] = []
        traces = []
        for style, sample in enumerate(alike):
            numbers += sample.numbers
            traces += _trace(sample, "Pmax", sample.series.name, style)
        if traces and _varies(numbers):
            panels.append(_panel(alike[0].series, label, numbers, traces, "Pmax"))
    return panels


def _panel(series: Series, label: Words, numbers: Sequence[float], traces: list[Trace], title: str) -> Panel:
    low, high = min(numbers), max(numbers)
    margin = 0.05 * (high - low)  # so that no point lies on the frame
    _, load = axes_for(series)
    return Panel(Axis(label, span=(low - margin, high + margin)), load, tuple(traces), title)


def _chart(name: str, column: str, panels: Sequence[Panel], samples: Sequence[_Sample]) -> Chart:
    caption = Text("Strength against {column}", column=column_name(column))
    return Chart(name, caption, tuple(panels), any(sample.series.synthetic for sample in samples))
