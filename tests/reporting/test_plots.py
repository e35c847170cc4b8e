import csv
import io
import re
import shutil
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import synthetic
from campaigns import BOLT, NAIL, add_series, configure, run_here, table
from PIL import Image
from pytest import approx

from shiguchi.campaign.figures import draw_plot
from shiguchi.campaign.job_cache import value_in
from shiguchi.config.appearance import Appearance
from shiguchi.config.plots import PlotSettings
from shiguchi.reporting.figures.fonts import face_of
from shiguchi.results.campaign import Campaign
from shiguchi.text import InputError

JOBS = ("fit", "mix", "compare", "paper", "tables")
WALL = "Angle (rad),Load (kN)"


@pytest.fixture(scope="module")
def draw(tmp_path_factory):
    """Nails at 0.9, 1.1 and (excluded) 3 times NAIL; a wall pushed to 10 kN and pulled to 8 kN."""
    root = tmp_path_factory.mktemp("plots")
    add_series(root, "nail", (0.9, 1.1, 3), NAIL)
    add_series(root, "bolt", curve=BOLT)
    add_series(root, "synthetic-bolt", curve=BOLT)
    loop = np.array([(0, 0), (0.01, 8), (0.05, 10), (0.04, 0), (0, -1), (-0.01, -6), (-0.03, -8)]).T
    for name in ("wall", "true"):
        synthetic.write(root / "raw" / name / "1.csv", *loop, WALL)
    configure(
        root,
        series={"nail": {"exclude": {"nail-3": "split"}}, "true": {"true_shear": True}},
        mixes={"both": {"parts": [{"series": "nail", "count": 2}, {"series": "bolt"}]}},
        comparisons={"own": {"model": "given", "series": "nail", "curve": "bolt"}},
    )
    run_here(root, only=JOBS)

    def results(rule):
        found = [(value_in(p, "result"), value_in(p, "charts")) for p in root.glob(f".shiguchi/{rule}/*.zip")]
        return tuple(one if rule == "fit" else replace(one, charts=charts) for one, charts in found)

    campaign = Campaign(results("fit"), results("mix"), results("compare"), (), (), {})

    def records(series):
        return value_in(root / f".shiguchi/fit/{series}.zip", "records")

    def drawn(units=None, **keys):
        plot = PlotSettings(**{"formats": "svg", "dpi": 127} | keys)
        return draw_plot(plot, campaign, records, Appearance(units=units or {}))

    return drawn


def lines(files):
    """Each line of the CSV: its label, source, x and y."""
    found = {}
    for row in csv.DictReader(io.StringIO(files["csv"].decode("utf-8-sig"))):
        found.setdefault((row["line"], row["label"], row["source"]), []).append((row["x"], row["y"]))
    return [(label, source, *np.array(points, float).T) for (_, label, source), points in found.items()]


def peaks(files):
    return [(label, approx(y[np.abs(y).argmax()], rel=1e-4)) for label, _, _, y in lines(files)]


def texts(files):
    return [one.text for one in ElementTree.fromstring(files["svg"]).findall("{*}text")]


def test_the_mean_is_of_the_specimens_that_count(draw):
    files = draw(series="nail", show=["envelopes", "mean"], labels={"nail": "CN50"})
    assert peaks(files) == [("CN50 (envelope)", 1.89), ("CN50 (envelope)", 2.31), ("CN50 (mean)", 2.1)]
    assert np.interp(8, *lines(files)[-1][2:]) == approx(2, rel=1e-4)


def test_the_model_beside_a_mean_goes_through_the_mean_values(draw):
    """By hand for NAIL: Pu 1.89758, δv 2.39722, δu 21.7."""
    _, _, x, y = lines(draw(series="nail", show=["mean", "model"]))[-1]
    assert (*x, *y) == approx((0, 2.39722, 21.7, 0, 1.89758, 1.89758), rel=1e-3)


def test_an_excluded_specimen_is_drawn_only_by_name_and_says_so(draw):
    assert "bad (excluded)" in texts(draw(specimens="nail-3", labels={"nail-3": "bad"}))


@pytest.mark.parametrize("show", [["mean"], ["envelopes", "mean"]])
def test_one_specimen_is_not_called_a_mean(draw, show):
    assert peaks(draw(specimens="nail-1", show=show)) == [("nail-1 (envelope)", 0.9 * 2.1)]


def test_points_and_the_ends_of_the_axes_are_in_the_display_units(draw):
    files = draw({"load": "N", "displacement": "cm"}, series="bolt", x_max=1.25, y_max=12000)
    assert (lines(files)[0][2].max(), lines(files)[0][3].max()) == approx((2.5, 16000))
    assert {"Load (N)", "Displacement (cm)", "1.2", "12000"} <= set(texts(files))
    assert not {"1.4", "14000"} & set(texts(files))


def test_the_other_side_is_drawn_with_its_signs_on_request_or_with_the_record(draw):
    assert [peak for _, peak in peaks(draw(series="wall"))] == [10]
    assert [peak for _, peak in peaks(draw(series="wall", both_sides=True))] == [10, -8]
    record, *envelopes = lines(draw(specimens="wall/1", show=["records", "envelopes"]))
    assert (record[3].min(), record[3].max(), len(envelopes)) == approx((-8, 10, 2))


def test_apparent_and_true_angles_in_one_plot_are_named_in_the_legend(draw):
    assert "見かけのせん断変形角 (rad)" in texts(draw(series="wall", language="ja"))
    wanted = {"Shear angle (rad)", "wall (Apparent shear angle)", "true (True shear angle)"}
    assert wanted <= set(texts(draw(series=["wall", "true"])))


def test_a_mix_and_a_comparison_share_axes_with_a_series_whose_tests_are_drawn_once(draw):
    files = draw(series="nail", mixes="both", comparisons="own", show="mean")
    # At 25 mm two nails carry 2 × 1.5 kN, and the bolt 16 kN.
    assert [peak for _, peak in peaks(files)] == [2.1, 19, 16]


def test_a_figure_of_the_report_can_be_drawn_at_a_papers_size(draw):
    assert "Measured (kN)" in texts(draw(comparisons="own/parity-1", height_mm=90))


def test_made_up_data_are_marked_in_the_figure_and_its_points(draw):
    real, mixed = draw(series="bolt"), draw(series=["bolt", "synthetic-bolt"], labels={"synthetic-bolt": "B"})
    assert "[Synthetic data]" in texts(mixed)
    assert "[Synthetic data]" not in texts(real)
    assert (mixed["csv"].endswith(b"yes\r\n"), b"yes" in real["csv"]) == (True, False)


@pytest.mark.parametrize("font_pt", [6, 10])
def test_every_format_has_the_exact_size(draw, font_pt):
    size = {"width_mm": 80, "height_mm": 60, "font_pt": font_pt}
    files = draw(series=["nail", "bolt"], show=["envelopes", "mean"], formats=["svg", "pdf", "png"], **size)
    svg, points = ElementTree.fromstring(files["svg"]), approx([80 * 72 / 25.4, 60 * 72 / 25.4], abs=0.01)
    assert [float(svg.get(key).removesuffix("pt")) for key in ("width", "height")] == points
    assert list(map(float, re.search(rb"MediaBox \[ 0 0 (\S+) (\S+)", files["pdf"]).groups())) == points
    assert Image.open(io.BytesIO(files["png"])).size == (400, 300)
    assert {float(text.get("font-size")) for text in svg.findall("{*}text")} == {font_pt}
    assert max(float(text.get("y")) for text in svg.findall("{*}text")) < 60 * 72 / 25.4 - 2


def test_monochrome_lines_are_grey_and_differ_in_their_dashes(draw):
    svg = draw(series=["nail", "bolt", "synthetic-bolt"], show="mean", monochrome=True)["svg"].decode()
    assert all(code[:2] == code[2:4] == code[4:] for code in re.findall(r": #([0-9a-f]{6})", svg))
    assert len(set(re.findall(r"stroke-dasharray: ([^;]+)", svg))) == 2


@pytest.mark.parametrize("font", ["sans", "serif", "Noto Serif CJK JP"])
def test_a_label_stays_text_and_a_pdf_embeds_truetype(draw, font):
    try:
        face_of(font)
    except InputError:
        pytest.skip(f"{font} is not installed")
    label = "=釘 $x_1$ <b>&\\"
    keys = {"series": "bolt", "labels": {"bolt": label}, "font": font, "formats": ["svg", "pdf"]}
    files = draw(**keys)
    assert label in texts(files)
    assert lines(files)[0][0].startswith("'=")
    assert b"/FontFile2" in files["pdf"]
    assert b"/Type3" not in files["pdf"]
    assert draw(**keys) == files


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"series": ["nail", "wall"]}, r'"nail" \(kN, mm\) and "wall" \(kN, rad\) cannot share'),
        ({"specimens": "1"}, "Several series have"),
        ({"specimens": "nail-9"}, "Did you mean"),
        ({"series": "nail", "labels": {"nial": "x"}}, 'labels: "nial" is unknown'),
        ({"series": "nail", "labels": {"nail": "\U000e0fff"}}, r"U\+E0FFF"),
        ({"series": "nail", "height_mm": 30}, r"at least \d+ mm"),
        ({"series": "nail", "comparisons": "own/parity-1"}, "is a whole figure"),
        ({"comparisons": "own/parity"}, "Did you mean"),
        ({"series": "nail", "formats": "png", "width_mm": 400, "dpi": 1200}, "too large"),
    ],
)
def test_what_cannot_be_drawn_says_why(draw, keys, said):
    with pytest.raises(InputError, match=said):
        draw(**keys)


def made(root):
    return sorted(path.name for path in root.glob("results/figures/plots/*"))


def test_a_plot_is_drawn_again_only_when_it_changes_and_its_files_go_with_it(tmp_path):
    add_series(tmp_path, "nail", curve=NAIL)
    add_series(tmp_path, "bolt", curve=BOLT)
    plot = {"specimens": "nail-1", "formats": ["svg", "pdf"]}
    configure(tmp_path, plots={"a": plot, "ab": plot})
    run_here(tmp_path, only=JOBS)
    assert made(tmp_path) == ["a.csv", "a.pdf", "a.svg", "ab.csv", "ab.pdf", "ab.svg"]

    add_series(tmp_path, "bolt", (2,), BOLT)
    configure(tmp_path, plots={"a": plot | {"formats": "svg"}, "ab": plot}, title="Other")
    assert [name for rule, name in run_here(tmp_path, only=JOBS) if rule == "paper"] == ["a"]
    assert made(tmp_path) == ["a.csv", "a.svg", "ab.csv", "ab.pdf", "ab.svg"]

    configure(tmp_path, plots={"ab": plot | {"specimens": "nail-7"}})
    run_here(tmp_path, only=JOBS)
    assert made(tmp_path) == []


def test_a_mistake_stops_only_its_own_plot(tmp_path):
    add_series(tmp_path, "nail", curve=NAIL)
    good = {"series": "nail", "formats": "svg"}
    mistakes = {
        "key": good | {"colour": 1},
        "typo": {"series": "nial"},
        "blank": None,
        "font": good | {"font": "No Such Font"},
        "label": good | {"labels": {"bolt": "B"}},
        "a.svg": good,
    }
    configure(tmp_path, plots=mistakes | {"con": good, "図 3: a/b?": good})
    run_here(tmp_path, only=JOBS)
    problems = [row["problem"] for row in table(tmp_path, "problems")]
    assert sorted(re.match(r"plots → ([\w.]+)", text)[1] for text in problems) == sorted(mistakes)
    assert [re.sub("^[0-9a-f]{6}-", "#-", name) for name in made(tmp_path)[1::2]] == [
        "#-con.svg",
        "図 3_ a_b_.svg",
    ]


def test_a_plot_goes_quietly_when_the_data_of_its_configured_series_are_deleted(tmp_path):
    add_series(tmp_path, "nail", curve=NAIL)
    add_series(tmp_path, "bolt", curve=BOLT)
    configure(tmp_path, series={"nail": {}}, plots={"a": {"series": "nail", "formats": "svg"}})
    run_here(tmp_path, only=JOBS)
    shutil.rmtree(tmp_path / "raw/nail")
    run_here(tmp_path, only=JOBS)
    assert (made(tmp_path), table(tmp_path, "problems")) == ([], [])
