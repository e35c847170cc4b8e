"""The report's numbers and words, on small synthetic campaigns."""

import io
import re
from base64 import b64decode
from dataclasses import replace
from html import unescape
from pathlib import Path

import numpy as np
import pytest
import synthetic
from campaigns import add_series, configure, put, row, run_here
from PIL import Image

from shiguchi.campaign.figures import draw
from shiguchi.campaign.job_cache import value_in
from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.config.appearance import Appearance, DisplayUnits
from shiguchi.config.specimens import NamedSide, SpecimenSettings
from shiguchi.quantities import Quantity
from shiguchi.reporting.decision_kinds import DECISION_KINDS
from shiguchi.reporting.figures.scales import numeric_scale
from shiguchi.reporting.numbers import format_quantity
from shiguchi.reporting.page.grids import Formatter
from shiguchi.reporting.page.questions import all_asked
from shiguchi.reporting.page.report import page_bytes
from shiguchi.reporting.words import language
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Answer, Finding, MovedCriterion
from shiguchi.results.series import Series
from shiguchi.results.studies import Column, NamedValue, ReportTable, Study
from shiguchi.text import Text

pytestmark = pytest.mark.xdist_group("client")
POLITE_ENDING = re.compile(r".{0,20}(?:です|でした|ます|ません|ました|ください)(?![ぁ-ん])")
WALL_TABLE = """specimen,Py (kN),0.2Pu/Ds (kN),Pmax (kN),P_at_1/120 (kN),P_at_half_d_Pmax (kN)
w1,9,7,18,10,15
w2,10,8,21,12,16
w3,11,9,24,14,17
"""


def printed(root):
    """The HTML of the report, without the notes for the engineer."""
    page = (root / "results/report.html").read_text(encoding="utf-8")
    return page.partition("</head>")[2].partition('id="engineer"')[0]


def text_of(markup):
    return " ".join(unescape(re.sub("<[^>]*>", " ", markup)).split())


def table_rows(page, caption):
    table = re.search(f"(?s)</b> {caption}</caption>(.*?)</table>", page)[1]
    rows = re.findall("(?s)<tr.*?</tr>", table)
    return [[text_of(cell) for cell in re.findall("(?s)<t[dh].*?</t[dh]>", one)] for one in rows]


def bold_cells(page):
    return re.findall('class="number key[^>]*>([^<]*)', page)


def rate_wall_table(root, table=WALL_TABLE, series=None, **config):
    put(root, "raw/wall/results.csv", table)
    keys = {"form": "table", "kind": "wall", "length_m": 1} | (series or {})
    configure(root, series={"wall": keys}, **config)
    run_here(root)
    return printed(root)


def test_the_rating_table_agrees_with_a_hand_calculation(tmp_path):
    # With 2 degrees of freedom, t at 75 % is √(2/3). So k = √(2/3)/√3 = 0.47140.
    # The standard deviations are 1, 1, 2 and 2, and a lower limit is the mean − k × the deviation.
    page = rate_wall_table(tmp_path, series={"alpha": 0.9})
    head, *rows = table_rows(page, "Rating")
    assert head == ["Specimen", "Py kN", "0.2 Pu/Ds kN", "2/3 Pmax kN", "P(1/120) kN"]
    assert [cells[1:] for cells in rows[:3]] == [
        ["9.000", "7.000", "12.00", "10.00"],
        ["10.00", "8.000", "14.00", "12.00"],
        ["11.00", "9.000", "16.00", "14.00"],
    ]
    assert rows[3:] == [
        ["Specimens, n", "3", "3", "3", "3"],
        ["Mean", "10.00", "8.000", "14.00", "12.00"],
        ["CV", "0.100", "0.125", "0.143", "0.167"],
        ["Coefficient k", "0.471", "0.471", "0.471", "0.471"],
        ["Variability factor", "0.953", "0.941", "0.933", "0.921"],
        ["Lower limit", "9.529", "▶ 7.529", "13.06", "11.06"],
    ]
    # Pa = 0.9 × 7.5286 = 6.7757, and 6.7757 / 1.96 = 3.4570.
    assert [cells[1] for cells in table_rows(page, "Design values")[1:]] == [
        "7.529 kN",
        "6.776 kN",
        "3.457",
        "3.4",
    ]
    assert "7.529 kN 0.2 Pu/Ds Pa Wall multiplier 6.776 kN 3.4" in text_of(page.partition("<nav")[0])


@pytest.mark.parametrize(("cap", "quoted"), [(None, "3.8"), (5, "3.8"), (2.5, "2.5")])
def test_only_the_multiplier_to_quote_is_bold(tmp_path, cap, quoted):
    keys = {"multiplier_cap": cap} if cap else {}
    page = rate_wall_table(tmp_path, series=keys, report={"multiplier_before_2000": True})
    first_page, _, chapters = page.partition("<nav")
    assert bold_cells(first_page) == ["7.529 kN", quoted]  # 7.5286 / 1.96 = 3.8411
    assert bold_cells(chapters) == ["▶ 7.529", "7.529 kN", quoted]
    assert "3.841" in chapters


def test_the_old_rule_is_printed_only_on_request_and_stays_in_the_table(tmp_path):
    old = 0.75 * 12 / (130 * 9.80665e-3)  # 7.0596: P(1/120) has the least mean
    assert "2000" not in rate_wall_table(tmp_path)
    assert row(tmp_path, "series", quantity="multiplier_before_2000")["value"] == pytest.approx(old)
    page = text_of(rate_wall_table(tmp_path, report={"multiplier_before_2000": True}))
    assert "Wall multiplier by the rule before 2000 7.060" in page
    assert "By the rule before 2000" in page


def test_a_flag_names_the_missing_quantity_and_the_outlier(tmp_path):
    rows = "w1,,8,21,12\nw2,,8.1,21,12\nw3,10,7.9,21,12\nw4,10,4,21,12\n"
    table = "specimen,Py (kN),0.2Pu/Ds (kN),Pmax (kN),P_at_1/120 (kN)\n" + rows
    page = rate_wall_table(tmp_path, table, language="ja")
    assert "Py の求まる試験体が不足" in page
    assert "0.2 Pu/Ds の外れ値（w4）" in page
    assert "試験体数不足" not in page


@pytest.fixture(scope="module")
def walls(tmp_path_factory):
    """Four cyclic walls. One is excluded, and one has a δu of the engineer's."""
    root = tmp_path_factory.mktemp("walls")
    displacement, load = synthetic.cyclic(0.2, amplitudes=(2, 8, 16, 30), repeats=2)
    for number in (1, 2, 3, 4):
        path = root / f"raw/synthetic-wall/w{number}.csv"
        synthetic.write(path, displacement / 400, load * (1 + number / 100), "Angle (rad),Load (kN)")
    put(root, "config/specimens.csv", "specimen,density\nw1,400\nw2,420\nw3,410\n")
    Image.new("RGB", (40, 30), "blue").save(root / "raw/synthetic-wall/w1_a.jpg")
    Image.new("RGB", (40, 30), "blue").save(root / "raw/synthetic-wall/w1_b.jpg")
    return root


def report_of_walls(root, **config):
    series = {
        "length_m": 1.82,
        "exclude": {"w4": "the jig slipped"},
        "specimens": {"w2": {"du": 0.06, "reason": "δu as in the photo"}},
    }
    plots = {
        "fig-1": {"series": "synthetic-wall", "monochrome": True, "dpi": 72},
        "fig-2": {"specimens": ["w1", "w2"], "caption": "Two <walls>", "dpi": 72},
    }
    captions = {"raw\\synthetic-wall\\w1_a.jpg": "Nails <pulled> out"}
    keys = {"figures": {"dpi": 72}, "plots": plots, "captions": captions}
    configure(root, series={"synthetic-wall": series}, **keys, **config)
    run_here(root)
    return printed(root)


def test_the_japanese_report_is_plain_in_style_and_uses_gamma_for_a_wall(walls):
    text = text_of(report_of_walls(walls, language="ja"))
    assert POLITE_ENDING.findall(text) == []
    assert "δu as in the photo" in text  # the user's own words stay as they are
    assert "δ" not in text.replace("δu as in the photo", "")
    assert "γu を指定" in text
    charts = value_in(walls / ".shiguchi/fit/synthetic-wall.zip", "charts")
    whole, enlarged = charts[-1].panels[:2]
    labels = [language("ja")(trace.label) for trace in whole.traces]
    assert {"γy, Py", "γu, Pu", "終局変形角の上限"} <= set(labels)
    assert "γu" in [symbol for symbol, _, _ in enlarged.readout.rows]


def test_the_examples_japanese_report_has_no_polite_ending():
    """tests/test_pinned.py holds this file equal to the report of a run."""
    pinned = Path(__file__).parents[1] / "pinned/ja/report.txt"
    text, heading, _ = pinned.read_text(encoding="utf-8").rpartition("試験担当者向けのメモ")
    assert heading
    assert POLITE_ENDING.findall(text) == []


def test_no_flag_is_explained_with_a_polite_ending():
    assert [flag for flag, text in language("ja").flags.items() if POLITE_ENDING.search(text)] == []


def test_the_method_explains_only_the_kinds_of_decision_that_were_used(walls):
    method = text_of(report_of_walls(walls).partition('id="method"')[2])
    assert "An excluded specimen is shown, but is not counted" in method
    assert "A γu that is set replaces" in method
    assert "Initial slack" not in method


def test_every_key_of_a_specimen_has_an_explanation():
    keys = SpecimenSettings.model_fields.keys() | NamedSide.model_fields.keys()
    assert keys - DECISION_KINDS.keys() == {"reason", "reasons", "accept", "sides"}


def test_the_loading_history_shows_each_turn_of_the_jack(walls):
    assert "Loading history, as applied" in report_of_walls(walls)
    charts = value_in(walls / ".shiguchi/fit/synthetic-wall.zip", "charts")
    (chart,) = [chart for chart in charts if chart.name == "loading-history"]
    tips = np.repeat([2, 8, 16, 30], 4) * np.tile([1, -1], 8) / 400
    assert list(chart.panels[0].traces[0].y[:17]) == pytest.approx([0, *tips], abs=1e-4)


def test_photos_and_plots_have_the_captions_that_were_typed(walls):
    page = report_of_walls(walls)
    assert re.findall("<figcaption>([^<]+)</figcaption>", page) == ["Nails &lt;pulled&gt; out", "w1_b"]
    assert "</b> Two &lt;walls&gt;" in page
    assert "</b> Load–deformation curves: synthetic-wall" in page
    assert "fig-1" not in page


def test_a_monochrome_plot_stays_monochrome(walls):
    images = re.findall('png;base64,([^"]*)', report_of_walls(walls))
    monochrome, coloured = (
        np.array(Image.open(io.BytesIO(b64decode(x))).convert("RGB")) for x in images[-2:]
    )
    assert np.ptp(monochrome, axis=2).max() == 0
    assert np.ptp(coloured, axis=2).max() > 100


@pytest.mark.parametrize(
    ("part", "gone"),
    [
        ("other-yields", ["Py by other definitions", "Yield points by each", "definitions of yield"]),
        ("cycles", ["by cycle", "viscous damping"]),
        ("loading-history", ["Loading history"]),
        ("specimen-figures", ['alt="w3"']),
        ("register", ["register", "density"]),
        ("checksums", ["SHA-256"]),
    ],
)
def test_an_omitted_part_is_gone_and_the_decisions_stay(walls, part, gone):
    whole, shorter = report_of_walls(walls), report_of_walls(walls, report={"omit": [part]})
    assert [(text in whole, text in shorter) for text in gone] == [(True, False)] * len(gone)
    assert shorter.count("the jig slipped") == whole.count("the jig slipped") == 2
    assert shorter.count("image/jpeg") == 2
    assert "small enough to mail" not in shorter
    numbers = re.findall(r'<figure id="figure-(\d+)', shorter)
    assert numbers == [str(number) for number in range(1, len(numbers) + 1)]


def test_the_materials_can_be_omitted_with_their_figures():
    table = ReportTable("Fitted materials", (Column("Specimen"),), (("a-1",),))
    campaign = Campaign((Series("a"),), (), (), (), (), {}, supplements=(Study("a", report_tables=(table,)),))
    chart = Chart("loops", "Replayed loops", (Panel(Axis("x"), Axis("y"), (Trace([0, 1], [0, 1]),)),))
    _, pictures = draw({"a": [chart]}, "opensees/a", Appearance(figures={"dpi": 72}))
    for omit, is_printed in (([], True), (["materials"], False)):
        page = page_bytes(campaign, pictures, Appearance(report={"omit": omit})).decode()
        assert ("Fitted materials" in page, "Replayed loops" in page) == (is_printed, is_printed)


def test_the_word_file_omits_the_same_parts(walls):
    import docx

    report_of_walls(walls, report={"omit": ["checksums", "loading-history"], "formats": ["docx"]})
    text = "".join(docx.Document(walls / "results/report.docx").element.body.itertext())
    assert [words in text for words in ("Yield points", "SHA-256", "Loading history")] == [True, False, False]


def test_the_figure_of_an_open_question_cannot_be_omitted(tmp_path):
    add_series(tmp_path, "a", [1, 1.02])
    corners = np.transpose([(0, 0), (2, 5), (6, 8), (10, 10), (10.1, 7.5), (16, 9.5), (26, 6.5)])
    displacement = np.arange(261) / 10
    synthetic.write(tmp_path / "raw/a/a-3.csv", displacement, np.interp(displacement, *corners))
    configure(tmp_path, figures={"dpi": 72}, report={"omit": "specimen-figures"})
    run_here(tmp_path)
    assert re.findall(r'alt="(a-\d)"', printed(tmp_path)) == ["a-3"]


@pytest.mark.parametrize("part", ["decisions", "questions"])
def test_decisions_and_questions_cannot_be_named_under_omit(part):
    with pytest.raises(ValueError, match="omit"):
        Appearance(report={"omit": [part]})


def test_a_question_says_which_criterion_moves_and_that_p0_rises():
    moved = (MovedCriterion("P_at_1/120", "w1", 0.55, 1.92),)
    answer = replace(Answer(Text("Remove the slack"), ()), value=2.0, p0=1.5, moved=moved, raises_p0=True)
    question = Finding("slack", Text("x"), answers=(answer,), series="s", quantity="Py", used=1.0)
    series = Series("s", kind="wall", questions=(question,))
    formatter = Formatter(Appearance())
    (asked,) = all_asked(Campaign((series,), (), (), (), (), {}), formatter)
    assert text_of(formatter.sentences(asked.readings)) == (
        "Py used: 1.00 kN. Other reading (Remove the slack): 2.00 kN."
        " P(1/120) of w1 goes from 0.550 kN to 1.92 kN. That reading raises P0 to 1.500 kN."
    )


def test_the_report_names_the_checksum_of_the_code():
    campaign = Campaign((), (), (), (), (), {}, code_checksum="0123abcd")
    assert re.search(
        r"Made by shiguchi [\d.]+ \(0123abcd\)\.", page_bytes(campaign, {}, Appearance()).decode()
    )


def test_the_flags_of_every_row_are_named_once_below_the_table():
    rows = (("a", ("capped", "noisy")), ("b", ("noisy",)), ("c", ("noisy",)))
    grid = Formatter(Appearance()).report_table(ReportTable("", (Column("Case"), Column("Flags")), rows))
    assert [cells[1].flags for _, cells in grid.rows] == [("capped",), (), ()]
    assert grid.note == f"Notes on every row: {language('en').flag_name('noisy')}."
    assert set(grid.flags) == {"capped", "noisy"}  # so that both get a footnote


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("multiplier", 1.997, "1.997"),
        ("multiplier", 1.99996, "1.99996"),
        ("multiplier_rounded", 0.7, "0.7"),
        ("P0", 10.4249, "10.42"),
        ("Py", 1.997, "2.00"),
        ("Py", None, "–"),
        ("Py", 1e308, "1e+308"),
        ("multiplier", float("inf"), "∞"),
        ("P0", float("nan"), "–"),
    ],
)
def test_each_quantity_has_its_own_rounding(name, value, text):
    assert format_quantity(name, value) == text


def test_a_multiplier_is_not_rounded_up_in_any_table():
    formatter = Formatter(Appearance())
    columns = (Column("a", quantity="multiplier"), Column("b"), Column("c"))
    ((_, cells),) = formatter.report_table(
        ReportTable("", columns, ((1.997, NamedValue("multiplier", 1.997), 1.997),))
    ).rows
    assert [cell.text for cell in cells] == ["1.997", "1.997", "2.00"]
    assert formatter.design_value(Quantity("multiplier", "", 3, value=1.997), Series("")) == "1.997"
    assert format_quantity("P0", 9.80665, "kN", DisplayUnits(load="kgf")) == "1000"


@pytest.mark.parametrize(("low", "high"), [(0, float("inf")), (-1e308, 1e308), (0, 1e-320), (1e305, 1e305)])
def test_an_axis_takes_an_absurd_range(low, high):
    scale = numeric_scale("", low, high)
    assert scale.limits[0] < scale.limits[1]
    assert max(map(len, scale.names)) <= 15
