"""The model `regression`: results of any series against a covariate."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.models.case import Case, Findings, Pair, in_case
from shiguchi.models.keys import Names
from shiguchi.models.prediction import Prediction
from shiguchi.models.presentation import CASE, FLAGS, QUANTITY, headed, labelled, name_of
from shiguchi.models.summary import by_case
from shiguchi.rating.design import unique
from shiguchi.rating.regression import Regression, regress
from shiguchi.results.studies import ReportTable
from shiguchi.settings import Settings
from shiguchi.text import InputError, Text, Words, joined, placed

METHOD = Text(
    "Least-squares lines, with the 95 % confidence band of the mean. Single specimens scatter beyond it."
)


class Parameters(Settings):
    """The columns to fit, and where to read the lines."""

    x: Annotated[str, Text("Covariate")]
    y: Annotated[Names, Text("Results to fit")]
    at: Annotated[dict[str, float], Text("Value of x at which to read the line")] = Field(
        default_factory=dict
    )


@dataclass(frozen=True)
class Trend:
    """The line of one result y on the covariate x."""

    case: Case[Any]
    x: str
    y: str
    line: Regression
    points: tuple[Pair, ...]
    """There is one for each specimen, also for those that lack x or y."""

    @property
    def x_name(self) -> Words:
        return name_of(self.x, self.case.series)

    @property
    def y_name(self) -> Words:
        return name_of(self.y, self.case.series)

    @property
    def unit(self) -> str:
        return self.case.unit(self.y)

    @property
    def flags(self) -> tuple[str, ...]:
        """The doubts about any of its specimens are doubts about the line."""
        return tuple(flag for flag in by_case(self.points)[0].flags if flag != "fitted")

    def read(self, name: str, x: float) -> Pair:
        """Read the line at one value of x."""
        flags = unique((*self.line.flags(x), *self.flags))
        label = joined((self.y_name, name), ", ")
        return self.case.pair(Prediction(f"{self.y}_{name}", label, self.line.at(x), self.unit, flags))

    def pairs(self) -> Iterator[Pair]:
        """Give the rows of the line: its points, and then its constants."""
        yield from self.points
        x_unit = self.case.unit(self.x)
        slope_unit = f"{self.unit or 1}/({x_unit})" if x_unit else self.unit
        for name, label, value, unit in (
            ("intercept", Text("Intercept"), self.line.intercept, self.unit),
            ("slope", Text("Slope"), self.line.slope, slope_unit),
            ("r", "r", self.line.r, ""),
        ):
            worded = placed(self.y_name, label)
            yield self.case.pair(Prediction(f"{self.y}_{name}", worded, value, unit, self.flags))


def fit_trend(case: Case[Any], x: str, y: str) -> Trend:
    """Fit the column `y` against the column `x`, on the specimens that have both."""
    both = list(zip(case.values(x), case.values(y), strict=True))
    known = [(a, b) for a, b in both if a is not None and b is not None]
    try:
        line = regress([a for a, _ in known], [b for _, b in known])
    except InputError as error:
        raise in_case(case.name, error.text) from None
    fitted = Prediction(y, name_of(y, case.series), None, case.unit(y), ("fitted", *line.flags()))
    points = []
    for (x_value, y_value), specimen in zip(both, case.specimens, strict=True):
        on_line = None if x_value is None else line.at(x_value)
        points.append(case.pair(replace(fitted, value=on_line), y_value, specimen))
    return Trend(case, x, y, line, tuple(points))


def study(cases: Sequence[Case[Parameters]]) -> Findings:
    """Fit a line for each case and result, and read it where the keys ask."""
    trends = []
    for case in cases:
        trends += [fit_trend(case, case.parameters.x, y) for y in unique(case.parameters.y)]
    details: list[Pair] = []
    readings = []
    rows = []
    charts = []
    for number, trend in enumerate(trends, 1):
        details += trend.pairs()
        places = trend.case.parameters.at
        for name, x in places.items():
            pair = trend.read(name, x)
            readings.append(pair)
            label = labelled(pair.prediction)
            rows.append((pair.case, label, f"{x:g}", pair.prediction.value, trend.line.band(x), pair.flags))
        caption = Text("{case}: {y} against {x}", case=trend.case.name, y=trend.y_name, x=trend.x_name)
        charts.append(Chart(f"regression-{number}", caption, (panel([trend], places.values()),)))
    columns = headed(CASE, QUANTITY, Text("Covariate"), Text("Predicted"), Text("± at 95 %"), FLAGS)
    report_tables = (
        lines_table(trends),
        ReportTable(Text("Values read from the lines"), columns, tuple(rows)),
    )
    return Findings((), (*details, *readings), (METHOD, *omissions(trends)), report_tables, tuple(charts))


def _is_complete(point: Pair) -> bool:
    """Tell whether a specimen has both x and y."""
    return point.measured is not None and point.prediction.value is not None


def omissions(trends: Sequence[Trend]) -> Iterator[Text]:
    """Name the specimens that each line leaves out."""
    for trend in trends:
        names = [point.specimen for point in trend.points if not _is_complete(point)]
        if names:
            yield Text(
                "Left out of the line of {y}, because a value is missing: {names}.",
                y=trend.y_name,
                names=", ".join(names),
            )


def lines_table(trends: Sequence[Trend]) -> ReportTable:
    """Make the table of the lines' equations."""
    rows = []
    for trend in trends:
        line, quantity = trend.line, labelled(trend.points[0].prediction)
        span = f"{min(line.x):g}–{max(line.x):g} {trend.case.unit(trend.x)}".strip()
        tested = joined((trend.x_name, span), " ")
        # As text, with enough digits for the line to be used again.
        equation = f"{line.intercept:.5g} {'−' if line.slope < 0 else '+'} {abs(line.slope):.5g} x"
        scatter = by_case(trend.points)[0].cv
        rows.append(
            (trend.case.name, quantity, tested, str(len(line.x)), equation, line.r, scatter, trend.flags)
        )
    fit = (Text("Covariate"), "n", Text("Regression line"))
    columns = headed(CASE, QUANTITY, *fit, "r", Text("CV of the ratio"), FLAGS)
    return ReportTable(Text("Regression lines"), columns, tuple(rows))


def panel(trends: Sequence[Trend], reach: Iterable[float]) -> Panel:
    """Draw lines whose results have one unit. Each runs on, thinner, to the values of x in `reach`."""
    first = trends[0]
    everywhere = [*reach, *(x for trend in trends for x in trend.line.x)]
    span = (min(everywhere), max(everywhere))
    grid = np.linspace(*span, 50)
    bands, traces = [], []
    for style, trend in enumerate(trends):
        line = trend.line
        tested = (min(line.x), max(line.x))
        upper = [line.at(x) + line.band(x) for x in grid]
        lower = [line.at(x) - line.band(x) for x in grid]
        outline = upper + lower[::-1]
        measured = np.array([point.measured for point in trend.points if _is_complete(point)], dtype=float)
        bands.append(Trace([*grid, *grid[::-1]], outline, Text("95 % band"), "area", weight="faint"))
        traces += [
            Trace(span, [line.at(x) for x in span], style=style, weight="thin"),
            Trace(tested, [line.at(x) for x in tested], f"r = {line.r:.3f}", style=style, weight="bold"),
            Trace(line.x, measured, trend.y_name, "points", style, hollow=True),
        ]
    label = first.y_name if len(trends) == 1 else Text("Load")
    return Panel(
        Axis(first.x_name, first.case.unit(first.x), span), Axis(label, first.unit), (*bands, *traces)
    )
