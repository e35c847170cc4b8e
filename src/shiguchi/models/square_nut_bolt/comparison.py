"""A bolt pulling on a square nut let into the timber (HOWTEC's report of March 1992, chapter 1, section 4.4).

The wood's strength comes from tests, as a line on specific gravity (Table 8): valid for the sizes tested.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from pydantic import Field, PositiveFloat

from shiguchi.charts import Chart, Trace
from shiguchi.models.case import Case, Findings, Pair
from shiguchi.models.keys import Usual
from shiguchi.models.prediction import Prediction
from shiguchi.models.presentation import CASE, FLAGS, headed
from shiguchi.models.regression import comparison as trends
from shiguchi.results.studies import ReportTable
from shiguchi.settings import Settings
from shiguchi.text import InputError, Text, joined

SOURCE = Text(
    "Square-nut bolts after HOWTEC (1992), chapter 1: the design strength of a species group is the lesser "
    "of the bolt's least tensile strength and the line of Pmax at the group's specific gravity. "
    "That line is a mean, with no allowance for scatter or load duration."
)

_SPECIES_GROUPS = {"J1": 0.42, "J2": 0.37, "J3": 0.32}
"""The specific gravity of each group. The report's text lists them in reverse; its Table 8 does not."""
_GRAVITY = "specific_gravity"
_Gravity = Annotated[float, Field(gt=0, lt=1.5)]


class Parameters(Settings):
    """The bolt, and the species groups for which a design strength is wanted."""

    bolt_kn: Annotated[PositiveFloat, Text("Least tensile strength of the bolt"), Usual(6, 600)]
    groups: Annotated[
        dict[str, _Gravity], Field(min_length=1), Text("Specific gravity of a species group"), Usual(0.2, 1.2)
    ] = _SPECIES_GROUPS


def study(cases: Sequence[Case[Parameters]]) -> Findings:
    """Fit the tests against specific gravity, and find the design strength of each species group."""
    fitted, charts, rows = [], [], []
    pairs: list[Pair] = []
    for number, case in enumerate(cases, 1):
        lines = _lines(case)
        of_pmax = lines[0]
        bolt = case.parameters.bolt_kn
        fitted += lines
        charts.append(_chart(number, case, lines))
        pairs += [pair for line in lines for pair in line.pairs()]
        for group, gravity in case.parameters.groups.items():
            wood = of_pmax.read(group, gravity)
            strength = of_pmax.line.at(gravity)
            design = min(strength, bolt)
            label = Text("Design strength, {group}", group=group)
            pairs += [wood, case.pair(Prediction(f"design_{group}", label, design, "kN", wood.flags))]
            governs = Text("Bolt") if design == bolt else Text("Wood")
            loads = (strength, of_pmax.line.band(gravity), bolt, design)
            rows.append((case.name, group, f"{gravity:g}", *loads, governs, wood.flags))
    table = ReportTable(
        Text("Design strength by species group"),
        (
            *headed(CASE, Text("Species group"), Text("Specific gravity")),
            *headed(Text("Wood"), Text("± at 95 %"), Text("Bolt"), Text("Design strength"), unit="kN"),
            *headed(Text("Governs"), FLAGS),
        ),
        tuple(rows),
    )
    notes = (SOURCE, trends.METHOD, *trends.omissions(fitted))
    return Findings((), tuple(pairs), notes, (table, trends.lines_table(fitted)), tuple(charts))


def _lines(case: Case[Parameters]) -> list[trends.Trend]:
    """Fit the line of Pmax, and that of the load at a gap of 4 mm where the series has it."""
    case.unit("Pmax", "kN")
    if any(value and not 0 < value < 1.5 for value in case.values(_GRAVITY)):
        raise InputError(Text("specific_gravity must be a ratio such as 0.42, not a density in kg/m³."))
    lines = [trends.fit_trend(case, _GRAVITY, "Pmax")]
    if case.has("P_at_4") and any(case.values("P_at_4", "kN")):
        lines.append(trends.fit_trend(case, _GRAVITY, "P_at_4"))
    return lines


def _chart(number: int, case: Case[Parameters], lines: Sequence[trends.Trend]) -> Chart:
    panel = trends.panel(lines, case.parameters.groups.values())
    bolt = Trace(panel.x.span or (), [case.parameters.bolt_kn] * 2, Text("Bolt"), style=2)
    panel = replace(panel, x=replace(panel.x, label=Text("Specific gravity")), traces=(*panel.traces, bolt))
    names = joined((line.y_name for line in lines), ", ")
    caption = Text("{case}: {y} against {x}", case=case.name, y=names, x=Text("specific gravity"))
    return Chart(f"specific-gravity-{number}", caption, (panel,))
