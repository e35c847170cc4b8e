"""A series' envelopes and models, with a chart of Excel's own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal

from shiguchi.curves.envelope import SIGNS
from shiguchi.curves.polyline import Curve, simplified
from shiguchi.reporting.figures.style import COLOURS
from shiguchi.reporting.words import Language
from shiguchi.reporting.workbook.sheets import Sheet, storable
from shiguchi.results.labels import axis_names
from shiguchi.results.series import Series
from shiguchi.text import Text

_TOLERANCE = 0.002  # of the chart's size; results/envelopes/ has every point
_MOST_LINES = 254  # Excel's limit
_CHART_WIDTH, _COLUMN_WIDTH = 96, 18  # characters
_PENS: dict[str, dict[str, object]] = {
    "measured": {"width": 1.5},
    "inferred": {"width": 1.5, "dash_type": "round_dot"},
    "model": {"width": 0.75, "dash_type": "dash"},
}


@dataclass(frozen=True, eq=False)
class _Line:
    name: str
    specimen: str
    colour: str
    part: Literal["measured", "inferred", "model"]
    displacements: list[float]
    loads: list[float]


def title_of(series: Series, words: Language) -> str:
    """Return a series' name, marked if its data are synthetic."""
    if series.synthetic:
        return words(Text("[Synthetic data] {title}", title=series.name))
    return series.name


def add_curves(sheet: Sheet, series: Series, words: Language) -> None:
    """Fill a sheet with two columns for each line, and put the chart in its wide first column."""
    lines, title = list(_lines(series, words)), title_of(series, words)
    displacement, load = axis_names(series)
    axes = [f"{words(displacement)} ({series.displacement_unit})", f"{words(load)} ({series.load_unit})"]
    names, units, columns = [title], [""], []
    for line in lines:
        names += [line.name, ""]
        units += axes
        columns += [line.displacements, line.loads]
    sheet.head([names, units], [_CHART_WIDTH, *(_COLUMN_WIDTH for _ in columns)], frozen_columns=0)
    sheet.fill(2, list(zip_longest((), *columns)))  # the first column stays empty
    _add_chart(sheet, title, axes, lines[:_MOST_LINES])


def _lines(series: Series, words: Language) -> Iterator[_Line]:
    """Yield the envelope and the model of each side. Both sides of a specimen have one colour."""
    envelope_name, model_name = words(Text("Envelope")), words(Text("Elasto-plastic model"))
    colours: dict[str, str] = {}
    for specimen in series.specimens:
        if specimen.envelope is None or specimen.side == "weaker":  # that is one of the other two
            continue
        colour = colours.setdefault(specimen.name, COLOURS[len(colours) % len(COLOURS)])
        name, sign = f"{specimen.name} ({specimen.side})", SIGNS.get(specimen.side, 1)
        stop = specimen.inferred_from
        x, y = _points(specimen.envelope.up_to(stop), sign)
        yield _Line(f"{name} {envelope_name}", specimen.name, colour, "measured", x, y)
        if stop is not None and stop < specimen.envelope.end:
            x, y = _points(specimen.envelope.beyond(stop), sign)
            label = words(Text("Inferred part of the envelope"))
            yield _Line(f"{name} {label}", specimen.name, colour, "inferred", x, y)
        pu, dv, du = specimen.values["Pu"], specimen.values["dv"], specimen.values["du"]
        if pu and dv and du:
            x, y = _rounded([0, dv, du], sign), _rounded([0, pu, pu], sign)
            yield _Line(f"{name} {model_name}", specimen.name, colour, "model", x, y)


def _points(curve: Curve, sign: float) -> tuple[list[float], list[float]]:
    curve = simplified(curve, _TOLERANCE)
    return _rounded(curve.displacement.tolist(), sign), _rounded(curve.load.tolist(), sign)


def _rounded(values: Sequence[float], sign: float) -> list[float]:
    """Return the values with their sign, to five figures. Adding 0 turns −0 into 0."""
    return [float(f"{sign * value + 0:.5g}") for value in values]


def _add_chart(sheet: Sheet, title: str, axes: Sequence[str], lines: Sequence[_Line]) -> None:
    chart = sheet.book.line_chart()
    sheet_name = sheet.cells.name
    for position, line in enumerate(lines):
        x_column, y_column = 2 * position + 1, 2 * position + 2
        last_row = 1 + len(line.loads)
        chart.add_series(
            {
                "name": [sheet_name, 0, x_column],
                "categories": [sheet_name, 2, x_column, last_row, x_column],
                "values": [sheet_name, 2, y_column, last_row, y_column],
                "categories_data": line.displacements,  # a preview draws the chart from these copies
                "values_data": line.loads,
                "line": {"color": line.colour, **_PENS[line.part]},
            }
        )
    # XlsxWriter would take a title such as a!B1 for a formula, and one read from a cell, 001, for a number.
    name = [sheet_name, 0, 0] if "!" in title else storable(title)
    chart.set_title({"name": name, "name_font": {"size": 13}})
    for set_axis, label in zip((chart.set_x_axis, chart.set_y_axis), axes, strict=True):
        set_axis({"name": label, "label_position": "low", "major_gridlines": {"visible": False}})
    chart.set_legend({"position": "bottom", "delete_series": _left_out_of_legend(lines)})
    chart.set_size({"width": 670, "height": 490})
    sheet.cells.insert_chart(2, 0, chart)


def _left_out_of_legend(lines: Sequence[_Line]) -> list[int]:
    """Only one envelope of each specimen is named, and one line of each other kind."""
    named: set[tuple[str, str]] = set()
    left_out = []
    for position, line in enumerate(lines):
        entry = line.part, line.specimen if line.part == "measured" else ""
        if entry in named:
            left_out.append(position)
        named.add(entry)
    return left_out
