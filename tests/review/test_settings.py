"""What else the page sets, through its server. WORKED is (2, 5), (6, 8), (16, 10), (26, 7), and synthetic."""

import io
import json
import re
import zipfile
from html import unescape

import numpy as np
import pytest
import yaml
from campaigns import add_series, configure, numbers_of, put, row, table
from PIL import Image
from pytest import approx
from synthetic import WORKED
from typer.testing import CliRunner

from shiguchi.campaign.folders import create, own_code
from shiguchi.cli import app
from shiguchi.config.sources import load_settings
from shiguchi.decision import DECISIONS


@pytest.fixture
def root(tmp_path):
    add_series(tmp_path, "nail", (1, 1.02))
    return tmp_path


def decided(root):
    return yaml.safe_load((root / DECISIONS).read_text("utf-8")) or {}


def add_logged(root, series, header, *factors):
    """Columns without units: the load in kN, then the displacement in mm times each factor."""
    d = np.arange(0, 26.01, 0.5)
    for n in (1, 2):
        rows = np.column_stack([np.interp(d, *WORKED) * (1 + n / 100), *(d * one for one in factors)])
        lines = (",".join(f"{value:g}" for value in values) for values in rows)
        put(root, f"raw/{series}/{series}-{n}.csv", "\n".join((header, *lines)))


def test_the_cover_is_laid_over_the_configs(root, serve):
    configure(root, title="Old", report={"client": "A", "number": "7"})
    page = serve(root)
    assert "Nothing has been changed" in page.save("settings", {})["error"]
    page.save("settings", {"title": "", "report.client": "", "report.date": "2024.10", "units.load": "kgf"})
    assert decided(root) == {
        "title": "",
        "report": {"date": "2024.10", "client": None},
        "units": {"load": "kgf"},
    }
    config = load_settings(root)[0]
    assert (config.title, config.report.client, config.report.number) == ("", "", "7")
    assert "Units shown → Load" in page.save("settings", {"units.load": "mm"})["error"]


def test_a_setting_needs_no_reason_and_a_blank_cancels_the_configs(root, serve):
    configure(root, series={"nail": {"also": ["en-14358"], "n_value": True, "limit": 20}})
    typed = {
        "alpha": "0.8",
        "fasteners": "4",
        "description": "CN50",
        "also.0": "",
        "n_value": "",
        "limit": "",
    }
    assert "error" not in serve(root).save("series", typed, series="nail")
    value = {one["quantity"]: one["value"] for one in table(numbers_of(root), "series")}
    assert (value["Pa"], value["P0_per_fastener"]) == approx((0.8 * value["P0"], value["P0"] / 4))
    assert "N_value" not in value
    assert row(root, "specimens", specimen="nail-1")["du"] == approx(68 / 3)
    assert not (root / "results/tables/standards.csv").exists() or table(root, "standards") == []


def test_only_the_way_of_reading_is_copied_to_other_series(tmp_path, serve):
    for series in ("long", "short"):
        add_logged(tmp_path, series, "a,b,c", 6, 1)
    typed = {"load.a": '"a"', "load.unit": "kN", "displacement.unit": "mm", "displacement.length": "2000"}
    typed |= {"displacement.how": "sum", "displacement.sum.0:key": '"b"', "displacement.sum.0": "1"}
    typed |= {"displacement.sum.1:key": "3", "displacement.sum.1": "-4/2", "true_shear": "on"}
    typed |= {"length_m": "1.82", "alpha": "0.9", "also": "short"}
    page = serve(tmp_path)
    assert "A size is not copied" in page.save("series", typed, series="long")["error"]
    typed["displacement.length:short"] = "2500"
    assert "weights of a sum" in page.save("series", typed, series="long")["error"]
    page.save("series", typed | {"displacement.sum.1": "-1"}, series="long")
    assert decided(tmp_path)["series"]["short"].keys() - {"checksums"} == {"load", "displacement"}
    assert [page.form("overview")[f"length:{name}"] for name in ("long", "short")] == ["1.82", ""]
    page.save("overview", {"length:short": "0.91"})
    assert row(numbers_of(tmp_path), "specimens", specimen="short-1")["du"] == approx(68 / 3 * (6 - 1) / 2500)
    p0, multiplier = (
        row(tmp_path, "series", series="short", quantity=q)["value"] for q in ("P0", "multiplier")
    )
    assert multiplier == approx(p0 / (1.96 * 0.91))


def test_columns_can_be_picked_by_number(tmp_path, serve):
    add_logged(tmp_path, "nail", "Load,Gauge", 1, 3)  # one more cell than names
    page = serve(tmp_path)
    assert '<option value="3"' in page.html("series", series="nail")
    typed = {"load.a": "1", "load.unit": "kN", "displacement.a": "2", "displacement.unit": "mm"}
    page.save("series", typed, series="nail")
    assert row(numbers_of(tmp_path), "specimens", specimen="nail-1")["du"] == approx(68 / 3)


def test_a_mix_is_added_renamed_and_deleted(root, serve):
    configure(root, mixes={"broken": {"parts": [{"series": "nail", "cuont": 2}]}})
    page = serve(root)
    assert 'href="#entry?key=mixes&amp;name=broken">Fix it' in page.html("overview")
    page.save("entry", {"entry.parts.0.count": "2", "entry:name": "two"}, key="mixes", name="broken")
    assert table(numbers_of(root), "problems") == []
    assert row(root, "mixes", mix="two", method="A", specimen="1")["Py"] == approx(2 * 226 / 37)
    wrong = {"entry.parts.0.series": "nail", "entry.parts.0.count": "0"}
    assert page.save("entry", wrong, key="mixes")["error"].startswith(
        "Fasteners → 1 → Number: It must be at least 1"
    )
    assert "not in use" in page.save("entry", wrong | {"entry:name": "two"}, key="mixes")["error"]
    page.save("entry", {"entry:delete": "1"}, key="mixes", name="two")
    assert load_settings(root)[0].mixes == {}


def test_a_comparison_and_a_plot_are_shown_before_they_are_saved(root, serve):
    page = serve(root)
    typed = {"entry.series": "nail", "entry.assumed.values.0:key": "Pmax", "entry.assumed.values.0": "8 kN"}
    form = page.form("entry", key="comparisons", model="given") | typed
    assert "1.26" in page.ask("preview/entry", form)["html"]  # 10.1 / 8
    plot = page.form("entry", key="plots") | {"entry.series.0": "nail", "entry.dpi": "72"}
    assert "data:image/png" in page.ask("preview/entry", plot)["html"]
    assert not (root / DECISIONS).exists()
    page.ask("save/entry", form)
    assert decided(root)["comparisons"] == {
        "comparison-1": {"model": "given", "series": "nail", "assumed": {"values": {"Pmax": "8 kN"}}}
    }


def test_a_renamed_folder_is_offered_its_decisions(root, serve):
    page = serve(root)
    page.save("specimen", {"du": "18", "reason": "split"}, series="nail", specimen="nail-1")
    add_series(root, "bolt", (2,))
    plot = {
        "series": ["bolt", "nail"],
        "specimens": ["nail/nail-1", "nail/nail-2"],
        "labels": {"nail": "nail"},
    }
    mix = {"parts": [{"series": "nail", "count": 2}]}
    given = {"model": "given", "cases": {"nail": {"series": "nail"}}, "assumed": {"values": {"Pmax": "8 kN"}}}
    configure(root, mixes={"nail": mix}, plots={"fig": plot}, comparisons={"mine": given})
    (root / "raw/nail").rename(root / "raw/CN50")
    (root / "raw/CN50/nail-1.csv").rename(root / "raw/CN50/CN50-1.csv")
    assert page.form("overview")["new:nail"] == "CN50"
    page.save("overview", {"old": "nail"})
    assert row(numbers_of(root), "specimens", specimen="CN50-1")["du"] == 18
    assert table(root, "problems") == table(root, "questions", flag="file-changed") == []
    assert row(root, "mixes", mix="nail", method="A", specimen="2")["Py"] > 0
    assert table(root, "comparisons", case="nail")
    assert load_settings(root)[0].plots["fig"] == {
        "series": ["bolt", "CN50"],
        "specimens": ["CN50/CN50-1", "CN50/nail-2"],
        "labels": {"CN50": "nail"},
    }


def test_a_blank_form_lists_what_it_needs_in_one_sentence(root, serve):
    page = serve(root)
    said = page.save("entry", {}, key="comparisons", model="sheathed-wall")["error"]
    assert (said.count("Fill in"), said.count("(mm)"), "key" in said) == (1, 3, False)


def test_an_empty_folder_does_not_lead_to_the_report(tmp_path, serve):
    (tmp_path / "raw").mkdir()
    page = serve(tmp_path)
    assert "Look in the folder again" in page.html("overview")
    assert page.ask("view/next") == {"go": "#overview"}


def test_the_overview_names_a_model_s_keys_by_their_labels(root, serve):
    member = {"thickness_mm": 45, "bearing_mpa": 33}
    without_strength = {"shear": "single", "diameter_mm": 3, "main": member, "side": member}
    entry = {"model": "yield-model", "series": "nail", "parameters": without_strength}
    configure(root, language="ja", comparisons={"mine": entry})
    said = re.search(r'<p class="problem">(.+?)<a', serve(root).html("overview"))[1]
    assert "接合具の曲げ降伏強度" in said
    assert re.findall(r"[a-z]+_[a-z]+|[{}]|single|steel", said) == []


def test_each_reason_can_be_edited_and_each_decision_withdrawn(root, serve):
    own = {"du": 18, "Py": 6, "accept": "drop", "reason": "both"}
    entry = {"alpha": 0.9, "exclude": {"nail-2": "lose"}, "specimens": {"nail-1": own}}
    put(root, DECISIONS, yaml.safe_dump({"series": {"nail": entry}}, sort_keys=False))
    page = serve(root)
    alpha, excluded, du, *_ = (name for name in page.form("decisions") if name.startswith("reason."))
    assert "Give a reason" in page.save("decisions", {du: " "})["error"]
    page.save("decisions", {alpha: "outdoors", excluded: "loose", du: "split"})
    reasons = {one["action"][:2]: one["reason"] for one in table(numbers_of(root), "overrides")}
    assert reasons == {"Se": "outdoors", "δu": "split", "Py": "both", "Ex": "loose"}
    for _ in ("accept", "Py"):
        last = re.findall('name="withdraw" value="(.*?)"', page.html("decisions"))[-1]
        page.save("decisions", {"withdraw": unescape(last)})
    assert decided(root)["series"]["nail"]["specimens"] == {"nail-1": {"du": 18, "reason": "split"}}


def test_a_specimens_other_keys_have_fields_too(root, serve):
    configure(root, series={"nail": {"specimens": {"nail-1": {"pilot": True, "reason": "first try"}}}})
    typed = {"more.pilot": "", "more.rows": "2, 5", "more.load.unit": "N", "reason": "as logged"}
    assert "error" not in serve(root).save("specimen", typed, series="nail", specimen="nail-1")
    first = row(numbers_of(root), "specimens", specimen="nail-1")
    assert (first["Pmax"], first["du"], "pilot" in first["flags"]) == (0.01, 16, False)


def test_only_questions_that_move_little_are_accepted_together(tmp_path, serve):
    """δu is no criterion of a joint, so a dip after the peak cannot move P0. One specimen has no P0."""
    d = np.arange(0, 26.01, 0.5)
    dip = d, np.interp(d, [0, 2, 6, 16, 18, 20, 22, 24, 26], [0, 5, 8, 10, 7, 7, 9, 9, 7])
    add_series(tmp_path, "nail", (1, 1.02, 1.04), dip)
    add_series(tmp_path, "alone", (1.1,), dip)
    page = serve(tmp_path)
    html = page.html("together")
    assert (html.count("<b>17.3</b> → 25.0"), "alone" in html) == (3, False)
    assert "Give a reason" in page.save("together", {})["error"]
    ticked = {name: value for name, value in page.form("together").items() if "nail-3" not in value}
    page.ask("save/together", ticked | {"reason": "cracks on the photos"})
    assert [q["specimen"] for q in table(numbers_of(tmp_path), "questions", status="open")] == [
        "alone-1",
        "nail-3",
    ]
    form = page.form("together") | {"reason": "a crack too"}
    add_series(tmp_path, "nail", (1, 1.02, 1.05), dip)
    assert page.ask("save/together", form)["changed"]


def test_a_photo_is_given_to_a_specimen(root, serve):
    for name in ("IMG_1", "nail-1"):
        Image.new("RGB", (8, 8)).save(root / f"raw/nail/{name}.jpg")
    page = serve(root)
    assert "Photos that match no specimen: 1" in page.html("overview")
    page.save("photos", {"raw/nail/IMG_1.jpg": "nail-2"})
    assert decided(root) == {"photos": {"raw/nail/IMG_1.jpg": "nail-2"}}
    assert "match no specimen" not in page.html("overview")


@pytest.mark.parametrize(
    ("given", "browser", "shown"),
    [(None, "de, ja-JP;q=0.8, en;q=0.5", "ja"), (None, "de", "en"), ("en", "ja", "en")],
)
def test_with_no_language_set_the_page_follows_the_browser(root, serve, given, browser, shown):
    configure(root, language=given)
    page = serve(root)
    view = json.loads(page.request(f"/{page.token}/view/overview", **{"Accept-Language": browser})[1])
    assert view["language"] == shown
    assert ("報告書も日本語にする" in view["main"]) == (shown == "ja")


def test_init_speaks_the_systems_language(tmp_path):
    said = CliRunner().invoke(app, ["init", str(tmp_path)], env={"LANGUAGE": "ja_JP"}).stdout
    assert "確認画面" in said
    assert said.endswith(f'shiguchi review "{tmp_path}"\n')


@pytest.mark.parametrize(
    ("file", "line"),
    [("Snakefile", "print('mine')"), ("profiles/default/config.yaml", "snakefile: other.smk")],
)
def test_the_page_asks_before_it_runs_a_folders_own_code(root, serve, monkeypatch, file, line):
    runs = []
    monkeypatch.setattr("shiguchi.review.runs.Runner.begin", lambda *arguments: runs.append(arguments))
    create(root, example=False)
    put(root, file, usual := (root / file).read_text("utf-8") + "\r\n# a remark\n")
    assert own_code(root) == {}
    put(root, file, usual + line)
    page = serve(root)
    assert (page.ask("run", {"trust": "yes"})["go"], runs) == ("#report?ask", [])
    asked = page.html("report", ask="")
    assert f"own code: {file}" in asked
    trust = {"trust": re.search(r'name="trust" value="(\w+)"', asked)[1]}
    assert [page.ask("run", form)["go"] for form in (trust, {})] == ["#report", "#report"]
    put(root, file, usual + line + "\nmore: 1")
    assert (page.ask("run", trust)["go"], len(runs)) == ("#report?ask", 2)


def test_the_figures_come_as_one_file(root, serve):
    put(root, "results/figures/plots/図.svg", "a figure")
    put(root, "results/tables/series.csv", "a table")
    page = serve(root)
    archive = zipfile.ZipFile(io.BytesIO(page.request(f"/{page.token}/figures.zip", raw=True)[1]))
    assert archive.namelist() == ["figures/plots/図.svg"]
    assert page.request("/figures.zip")[0] == page.request(f"/{page.token[:-1]}/figures.zip")[0] == 403


def add_racked_wall(root, series, height, distance):
    """Its true shear angle is WORKED ÷ 400. The sill slips by a tenth of the top, and the wall rocks."""
    d = np.arange(0, 26.01, 0.5)
    shear, rocking = d / 400, d / 4000
    slip = height * shear / 10
    gauges = (slip + height * (shear + rocking), slip, 0.8 * distance * rocking, 0.2 * distance * rocking)
    rows = np.column_stack([np.interp(d, *WORKED), *gauges])
    lines = (",".join(f"{value:g}" for value in values) for values in rows)
    put(root, f"raw/{series}/{series}-1.csv", "\n".join(("p,a,b,c,d", *lines)))


def test_true_shear_is_picked_from_four_gauges_and_its_sizes_are_not_copied(tmp_path, serve):
    add_racked_wall(tmp_path, "long", 2730, 1820)
    add_racked_wall(tmp_path, "short", 2400, 910)
    page = serve(tmp_path)
    typed = {"load.a": '"p"', "load.unit": "kN", "displacement.unit": "mm", "also": "short"}
    typed |= {"displacement.how": "shear_gauges", "displacement.length": "2730"}  # typed before the choice
    assert "Pick the four gauges" in page.save("series", typed, series="long")["error"]
    gauges = {"top": '"a"', "bottom": '"b"', "left": '"c"', "right": '"d"', "reversed.3": "right"}
    gauges |= {"height_mm": "2730", "distance_mm": "１８２０ mm"}
    typed |= {f"displacement.shear_gauges.{key}": text for key, text in gauges.items()}
    assert "A size is not copied" in page.save("series", typed, series="long")["error"]
    typed |= {"displacement.height_mm:short": "2400", "displacement.distance_mm:short": "910"}
    assert "error" not in page.save("series", typed, series="long")
    assert [one["du"] for one in table(numbers_of(tmp_path), "specimens")] == approx([68 / 3 / 400] * 2, 1e-4)
    assert "Nothing has been changed" in page.save("series", {}, series="long")["error"]
    assert "distance_mm" not in page.html("decisions")  # but its label

    apparent = {"displacement.how": "difference", "displacement.a": '"a"', "displacement.b": '"b"'}
    assert "error" not in page.save("series", apparent | {"displacement.length": "2730"}, series="long")
    du = row(numbers_of(tmp_path), "specimens", series="long")["du"]
    assert du == approx(68 / 3 * (1 / 400 + 1 / 4000), 1e-4)


def test_a_new_form_shows_no_error_and_marks_what_it_may_need(root, serve):
    page = serve(root)
    keys = {"key": "comparisons", "model": "yield-model"}
    outcome = page.ask("preview/entry", page.form("entry", **keys))["html"]
    assert "Fill in the form" in outcome
    assert 'class="hint"' not in outcome
    html = page.html("entry", **keys)
    strength = re.search(r'<span title="bending_yield_mpa">(.*?)</label>', html, re.DOTALL)[1]
    assert "(*)" in strength
    assert re.search(r"Usually [\d,]+–[\d,]+ MPa", strength)


def test_a_models_form_has_no_field_of_another_model(root, serve):
    page = serve(root)
    for model in ("yield-model", "sheathed-wall", "given"):
        html = page.html("entry", key="comparisons", model=model)
        assert ("fastener_series" in html, "entry.curve" in html) == (
            model == "sheathed-wall",
            model == "given",
        )


def test_a_new_plot_with_nothing_to_draw_is_refused(root, serve):
    assert (
        "Choose what to draw" in serve(root).save("entry", {"entry.caption": "Nails"}, key="plots")["error"]
    )


def test_a_problem_leads_to_its_own_entry_whatever_that_is_called(root, serve):
    configure(root, plots={"a": {"series": "nail", "dpi": 72}, "a: b": {"series": "nail", "dpi": 1}})
    (address,) = re.findall(r'href="(#entry.*?)">Fix it', serve(root).html("overview"))
    assert unescape(address) == "#entry?key=plots&name=a%3A+b"


def test_the_inferred_part_of_a_continued_side_is_drawn_apart(tmp_path, serve):
    """Side − is pulled to 4 mm, and stopped. Side + then follows WORKED to its end."""
    pull, push = np.arange(0, 4.01, 0.25), np.arange(0, 26.01, 0.25)
    d = np.concatenate([-pull, -pull[::-1], push])
    add_series(tmp_path, "nail", curve=(d, np.sign(d) * np.interp(abs(d), *WORKED)))
    continued = {"sides": {"-": {"continued": True}}, "reason": "the jack ran out of stroke"}
    configure(tmp_path, series={"nail": {"side": "weaker", "specimens": {"nail-1": continued}}})
    page = serve(tmp_path)
    form = page.form("specimen", series="nail", specimen="nail-1", side="-")
    traces = {one.get("label"): one for one in page.ask("preview/specimen", form)["figure"]["traces"]}
    measured, inferred = traces["Envelope"], traces["Inferred part"]
    assert (measured["x"][-1], inferred["x"][0], inferred["x"][-1]) == approx((4, 4, 26))
    assert inferred["line"]["dash"] == "dash"
