"""The inferred part of a continued side is marked wherever its envelope shows. The record is synthetic."""

import csv

import numpy as np
import pytest
from campaigns import add_series, configure
from synthetic import WORKED

from shiguchi.analysis.plots.specimens import tested_groups as groups_of
from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.config.plots import PlotSettings
from shiguchi.config.sources import load_settings
from shiguchi.reporting.figures.series_charts import series_charts
from shiguchi.reporting.tables.results import envelope_files
from shiguchi.reporting.words import language
from shiguchi.reporting.workbook.curves import _lines

STOPPED = np.transpose([(0, 0), (-2, -2.5), (-6, -4), (-5.6, 0)])  # half of WORKED, as far as 6 mm


def continued(root, side="weaker"):
    add_series(root, "s", curve=np.hstack([STOPPED, WORKED]))
    keys = {"sides": {"-": {"continued": True}}, "reason": "the jack was at its end"}
    configure(root, series={"s": {"side": side, "specimens": {"s-1": keys}}})
    return analyse(Plan(root, *load_settings(root)).series["s"].task, root)


@pytest.mark.parametrize("side", ["weaker", "mean"])
def test_the_file_of_envelopes_marks_the_points_beyond_the_stop(tmp_path, side):
    ((_, content),) = envelope_files(continued(tmp_path, side)[0])
    rows = csv.DictReader(content.decode("utf-8-sig").splitlines())
    inferred = {(row["side"], float(row["displacement (mm)"])) for row in rows if row["inferred"] == "yes"}
    assert inferred == {(name, displacement) for name in ("-", side) for displacement in (16, 26)}


def test_the_figure_of_yield_points_and_the_workbook_draw_it_as_a_line_of_its_own(tmp_path):
    series, records = continued(tmp_path)
    (chart,) = (chart for chart in series_charts(series, records) if chart.name == "yield-points")
    lines = {str(trace.label): trace for trace in chart.panels[0].traces}
    assert list(lines["Inferred part of the envelope"].x) == [6, 16, 26]
    (line,) = (line for line in _lines(series, language("en")) if line.part == "inferred")
    assert (line.displacements, line.loads) == ([-6, -16, -26], [-4, -5, -3.5])


@pytest.mark.parametrize(("side", "remarks"), [("weaker", ["partly inferred"]), ("+", [])])
def test_a_plot_says_so_in_its_legend_if_it_draws_that_side(tmp_path, side, remarks):
    (group,) = groups_of(PlotSettings(series=["s"]), [continued(tmp_path, side)[0]], lambda _: {})
    assert [str(remark) for remark in group.remarks] == remarks
