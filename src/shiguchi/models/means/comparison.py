"""The model `means`: the groups of one table side by side, and ratios between them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.models.case import Case, Findings, Pair, cell, columns, flags_of, grouped, not_found
from shiguchi.models.keys import Names
from shiguchi.models.prediction import Prediction
from shiguchi.models.presentation import CASE, FLAGS, headed, name_of
from shiguchi.models.summary import mean
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Column, ReportTable
from shiguchi.settings import Settings
from shiguchi.text import InputError, Text


class Parameters(Settings):
    """How to group the specimens, and what to compare between the groups."""

    by: Annotated[str, Text("Column that names the groups")]
    quantities: Annotated[Names, Text("Results to average")]
    ratios: Annotated[dict[str, tuple[str, str]], Text("First group / second group")] = Field(
        default_factory=dict
    )


Rows = dict[str, list[Pair]]
"""By the name of a group or a ratio, one pair for each quantity."""


def study(cases: Sequence[Case[Parameters]]) -> Findings:
    """Take the means of each group, and the ratios between pairs of groups."""
    if len(cases) > 1:
        raise InputError(Text("model: means makes its own cases, from the column named in by."))
    case = cases[0]
    units = {quantity: case.unit(quantity) for quantity in case.parameters.quantities}
    groups = _groups(case)
    means: Rows = {}
    for name, group in groups.items():
        means[name] = [_mean(case, name, group, quantity) for quantity in units]
    ratios = _ratios(case.parameters, means)

    labels = [name_of(quantity, case.series) for quantity in units]
    with_units = [Column(label, unit) for label, unit in zip(labels, units.values(), strict=True)]
    mean_rows = tuple((name, str(len(groups[name])), *_cells(pairs)) for name, pairs in means.items())
    ratio_rows = []
    for name, pairs in ratios.items():
        ratio_rows.append((name, " / ".join(case.parameters.ratios[name]), *_cells(pairs)))
    ratio_columns = headed(CASE, Text("First group / second group"), *labels, FLAGS)
    report_tables = (
        ReportTable(Text("Means by group"), (*headed(CASE, "n"), *with_units, *headed(FLAGS)), mean_rows),
        ReportTable(Text("Ratios of the means"), ratio_columns, tuple(ratio_rows)),
    )
    details = tuple(pair for pairs in (means | ratios).values() for pair in pairs)
    return Findings((), details, report_tables=report_tables, charts=(_chart(ratios),) if ratios else ())


def _ratios(parameters: Parameters, means: Rows) -> Rows:
    ratios: Rows = {}
    for name, (first, second) in parameters.ratios.items():
        if name in means:
            raise InputError(Text('The ratio "{name}" has the name of a group. Rename it.', name=name))
        for group in (first, second):
            if group not in means:
                raise not_found("ratios", group, means)
        both = zip(means[first], means[second], strict=True)
        ratios[name] = [_ratio(name, above, below) for above, below in both]
    return ratios


def _groups(case: Case[Parameters]) -> dict[str, list[Specimen]]:
    if case.parameters.by not in columns(case.specimens):
        raise not_found("by", case.parameters.by, columns(case.specimens))
    return grouped(case.specimens, lambda specimen: cell(specimen, case.parameters.by) or "–")


def _mean(case: Case[Parameters], name: str, group: Sequence[Specimen], quantity: str) -> Pair:
    values = [specimen.values.get(quantity) for specimen in group]
    flags: list[str] = []
    if 0 < values.count(None) < len(values):
        flags.append("missing-values")
    for specimen in group:
        flags += specimen.flags
    blank = Prediction(quantity, name_of(quantity, case.series), None, case.unit(quantity), tuple(flags))
    return replace(case.pair(blank, mean(values)), case=name)


def _ratio(name: str, above: Pair, below: Pair) -> Pair:
    ratio = above.measured / below.measured if above.measured is not None and below.measured else None
    prediction = replace(above.prediction, quantity=f"{above.prediction.quantity}_ratio", unit="")
    return replace(above, case=name, prediction=prediction, measured=ratio, flags=flags_of((above, below)))


def _cells(pairs: Sequence[Pair]) -> tuple[float | tuple[str, ...] | None, ...]:
    return (*(pair.measured for pair in pairs), flags_of(pairs))


def _chart(ratios: Rows) -> Chart:
    names = tuple(ratios)
    traces = [Trace((1, 1), (-0.5, len(names) - 0.5), weight="faint")]
    by_quantity = list(zip(*ratios.values(), strict=True))
    values = [1.0]
    for style, pairs in enumerate(by_quantity):
        shift = 0.6 * ((style + 0.5) / len(by_quantity) - 0.5)  # so that no marker hides another
        x, y = [], []
        for place, pair in enumerate(pairs):
            if pair.measured is not None:
                x.append(pair.measured)
                y.append(place + shift)
        traces.append(Trace(x, y, pairs[0].prediction.label, "points", style))
        values += [ratio for ratio in x if ratio]
    panel = Panel(
        Axis(Text("Ratios of the means"), span=(min(values) - 0.05, max(values) + 0.05)),
        Axis("", categories=names),
        tuple(traces),
    )
    return Chart("ratios", Text("Ratios of the means"), (panel,))
