import io
from dataclasses import replace

import numpy as np
import pytest
import synthetic
from campaigns import NAIL, add_series, configure, run_here
from PIL import Image
from pytest import approx

from shiguchi.campaign.figures import draw
from shiguchi.campaign.job_cache import value_in
from shiguchi.campaign.single_file import fit_file
from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.config.appearance import Appearance
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.polyline import Curve
from shiguchi.curves.side_fit import SideFit
from shiguchi.reporting.figures.drawing import Painter
from shiguchi.reporting.figures.layout import Layout
from shiguchi.reporting.figures.lettering import lettering_of
from shiguchi.reporting.figures.series_charts import series_charts
from shiguchi.reporting.page import engineer
from shiguchi.reporting.page.pictures import Picture
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Finding

lettering = lettering_of()


@pytest.fixture(scope="module")
def nail(tmp_path_factory):
    """By hand: Pmax 2.1, Py 1.21291, δy 1.53228, Pu 1.89758, δv 2.39722; 0.8 Pmax is reached at 21.7."""
    root = tmp_path_factory.mktemp("nail")
    add_series(root, "nail", curve=NAIL)
    return fit_file(root / "raw/nail/nail-1.csv", {})


def printed(chart, **appearance):
    return [label.text for label in Layout(chart, Appearance(**appearance)).labels]


def titled(title):
    return Chart("a", "", (Panel(Axis("x"), Axis("y"), (Trace([0, 1], [0, 1]),), title),))


def test_a_specimens_figure_prints_its_values(nail):
    chart = series_charts(*nail)[-1]
    assert "Pmax (kN) Py (kN) Pu (kN) δy (mm) δv (mm) δu (mm) μ Ds" in " ".join(printed(chart))
    assert "2.10 1.21 1.90 1.53 2.40 21.7 9.05 0.242" in " ".join(printed(chart))
    assert "214 124 193" in " ".join(printed(chart, units={"load": "kgf"}))


def test_the_construction_is_enlarged_beside_the_whole_record(nail):
    whole, enlarged = series_charts(*nail)[-1].panels
    assert whole.x.span is None
    assert max(whole.traces[0].x) == 25
    assert 1.53228 / enlarged.x.span[1] > 0.2
    assert {"Line I", "Line II", "Line III"} <= {str(trace.label) for trace in enlarged.traces}


def test_the_other_reading_is_drawn_and_printed_until_its_question_is_accepted(nail):
    series, records = nail
    other = SideFit(Curve(*NAIL), Fit(Pmax=2.1, Py=1.5, dy=2, Pu=1.75, dv=2.5, du=12.5), origin=(0.5, 0))
    question = Finding("drop", "", specimen="nail-1", side="+", other=other)

    chart = series_charts(replace(series, questions=(question,)), records)[-1]
    assert "12.5" in printed(chart)
    for panel in chart.panels:
        assert any(np.array_equal(trace.x, [0.5, 3, 13]) for trace in panel.traces)
    accepted = replace(series, questions=(replace(question, reason="seen"),))
    assert "12.5" not in printed(series_charts(accepted, records)[-1])


def test_an_edited_envelope_is_drawn_against_the_record_and_its_own_envelope(tmp_path):
    add_series(tmp_path, "nail", curve=NAIL)
    keys = {"envelope": [[1, 1], [8, 1.8], [20, 1.4]], "reason": "the gauge was knocked"}
    configure(tmp_path, series={"nail": {"specimens": {"nail-1": keys}}})
    run_here(tmp_path, only=("fit",))
    for panel in value_in(tmp_path / ".shiguchi/fit/nail.zip", "charts")[-1].panels:
        lines = {str(trace.label): trace for trace in panel.traces}
        assert list(lines["Envelope given by the engineer"].y) == [0, 1, 1.8, 1.4]
        assert [max(lines[name].y) for name in ("Record", "Envelope of the record")] == approx([2.1, 2.1])


def test_a_specimen_outside_the_statistics_has_no_yield_points_among_the_others(nail):
    series, records = nail
    aside = replace(series, specimens=tuple(replace(one, rated=False) for one in series.specimens))
    assert [chart.name for chart in series_charts(series, records)] == ["envelopes", "yield-points", "nail-1"]
    assert [chart.name for chart in series_charts(aside, records)] == ["envelopes", "nail-1"]


def test_only_a_cyclic_series_has_a_figure_of_cycles(nail, tmp_path):
    assert "cycles" not in [chart.name for chart in series_charts(*nail)]
    # Two rigid-plastic loops to ±10 mm, at 10 and then 9 kN.
    loop = [(0, 1), (10, 1), (9.99, -1), (-10, -1), (-9.99, 1), (0, 1)]
    d, p = np.transpose([(0, 0), *((x, load * y) for load in (10, 9) for x, y in loop)])
    synthetic.write(tmp_path / "loops.csv", d, p)
    (chart,) = (c for c in series_charts(*fit_file(tmp_path / "loops.csv", {})) if c.name == "cycles")
    stiffness, damping, loss = (panel.traces[0].y for panel in chart.panels)
    assert list(stiffness) == approx([1, 0.9], rel=0.01)
    assert damping[0] == approx(100 * 2 / np.pi, rel=0.02)
    assert loss[1] == approx(10, abs=0.5)


@pytest.mark.parametrize("ending", ["png", "svg", "pdf"])
def test_a_figure_is_the_same_bytes_whatever_was_drawn_before(ending):
    def chart(name, y):
        return Chart(
            name, "", (Panel(Axis("x"), Axis("y", span=(0, 3)), (Trace([0, 1], y, "a$_^$"),), name),)
        )

    used = Painter(Appearance())
    used.draw(chart("first", [3, 1]), ending)
    assert used.draw(chart("釘", [0, 2]), ending) == Painter(Appearance()).draw(chart("釘", [0, 2]), ending)


def test_a_png_is_as_wide_as_the_config_says():
    chart = Chart("a", "", (Panel(Axis("x"), Axis("y"), (Trace([0, 1], [0, 1]),)),))
    drawn = Painter(Appearance(figures={"width_mm": 127, "dpi": 100})).draw(chart, "png")
    assert Image.open(io.BytesIO(drawn)).width == 500


def test_the_size_of_the_files_does_not_change_the_reports_pictures(nail, monkeypatch):
    charts, sizes = {"nail": series_charts(*nail)[-1:]}, {"width_mm": 80, "height_mm": 90, "dpi": 254}
    files, pictures = draw(charts, "series/nail", Appearance(figures=sizes))
    assert [Image.open(io.BytesIO(png)).width for png in files.values()] == [800]
    (usual,) = draw(charts, "series/nail", Appearance())[0].values()
    assert pictures["series", "nail"][0].png == usual

    endings = []
    monkeypatch.setattr(Painter, "draw", lambda _, chart, ending: endings.append(ending))
    draw(charts, "series/nail", Appearance(figures={"formats": ["svg"]}))
    assert endings == ["png", "svg"]


def test_a_panel_with_no_data_is_left_out(tmp_path):
    loop = [(0, 1), (1, 1), (0.999, -1), (-1, -1), (-0.999, 1), (0, 1)]
    d, p = np.transpose([(0, 0), *((size * x, size * y) for size in (5, 10, 15) for x, y in loop)])
    synthetic.write(tmp_path / "loops.csv", d, p)  # no cycle is repeated
    (chart,) = (c for c in series_charts(*fit_file(tmp_path / "loops.csv", {})) if c.name == "cycles")
    assert [str(panel.title) for panel in chart.panels] == ["Secant stiffness", "Equivalent viscous damping"]
    blank = Chart("a", "", (Panel(Axis("x"), Axis("y"), (Trace([1], [np.nan]),)),))
    assert draw({"a": [blank]}, "series/a", Appearance()) == ({}, {("series", "a"): []})


@pytest.mark.parametrize("width_mm", [None, 70, 150])
@pytest.mark.parametrize("language", ["en", "ja"])
def test_no_label_leaves_the_figure_or_covers_another(nail, width_mm, language):
    series, records = nail
    for chart in series_charts(replace(series, name="a long name " * 6, synthetic=True), records):
        layout = Layout(chart, Appearance(language=language, figures={"width_mm": width_mm}))
        assert layout.width * 25.4 / 72 == approx(width_mm or (180 if chart.of_specimen else 85))
        level = [label for label in layout.labels if not label.upright]
        boxes = [(one.x, one.x + lettering.width_of(one.text), one.y - 6, one.y + 1) for one in level]
        assert all(
            x0 >= 0 and x1 <= layout.width and y0 >= 0 and y1 <= layout.height for x0, x1, y0, y1 in boxes
        )
        for i, a in enumerate(boxes):
            assert not any(a[0] < b[1] and b[0] < a[1] and a[2] < b[3] and b[2] < a[3] for b in boxes[:i])


def test_a_rare_kanji_is_drawn_in_an_installed_font():
    if lettering.legible("𠮷")[1]:
        pytest.skip("no installed font has 𠮷")
    assert printed(titled("𠮷田"))[0] == "𠮷田"
    assert lettering.outline_of("𠮷").get_extents().width > 5
    for ending in ("svg", "pdf"):  # where Matplotlib would warn of a missing glyph
        Painter(Appearance()).draw(titled("𠮷田"), ending)


def test_a_character_that_no_font_has_is_named_in_the_figure_and_the_report():
    chart = titled("a\U000e0fff")  # unassigned
    assert printed(chart)[0] == "a[U+E0FFF]"
    pictures = {("series", "a"): [Picture(chart, Painter(Appearance()).draw(chart, "png"))]}
    (remark,) = engineer.remarks(Campaign((), (), (), (), (), {}), pictures)
    assert "U+E0FFF" in str(remark)


def test_a_name_typed_on_a_mac_is_drawn_whole():
    assert lettering.legible("ほそ\u3099") == ("ほぞ", "")


def test_the_inferred_part_of_a_continued_side_is_not_drawn_as_measured(nail):
    series, (tested,) = nail
    row = replace(tested.sides[0].specimen, inferred_from=11.0)
    side = replace(tested.sides[0], specimen=row, unedited=Curve(*NAIL).up_to(11))
    envelopes, *_, specimen = series_charts(series, [replace(tested, sides=(side,))])
    for panel, measured in ((envelopes.panels[0], "nail-1"), (specimen.panels[0], "Envelope")):
        lines = {str(trace.label): trace for trace in panel.traces}
        inferred = lines["Inferred part of the envelope"]
        assert max(lines[measured].x) == 11
        assert (list(inferred.x), list(inferred.y)) == ([11, 14, 25], approx([2.05, 2.1, 1.5]))
        assert "Envelope given by the engineer" not in lines
