"""The page's forms, through its server. WORKED is (2, 5), (6, 8), (16, 10), (26, 7): δu is 22.67."""

import json
import re
from html import unescape

import numpy as np
import pytest
import yaml
from campaigns import add_series, configure, contents, numbers_of, put, row, table
from pytest import approx
from synthetic import WORKED

from shiguchi.decision import DECISIONS
from shiguchi.review.thinning import drawn

NAIL_1 = {"series": "nail", "specimen": "nail-1"}


@pytest.fixture
def root(tmp_path):
    add_series(tmp_path, "nail", (1, 1.02, 1.04))
    return tmp_path


def saved(root):
    return (yaml.safe_load((root / DECISIONS).read_text("utf-8")) or {}).get("series", {})


def shown(html, name):
    return float(re.search(rf'id="value-{name}">([\d.]+)', html)[1])


def test_a_run_gives_the_numbers_that_the_page_showed(root, serve):
    configure(root, title="Nails")
    before, page = contents(root), serve(root)
    form = page.form("specimen", **NAIL_1) | {"du": "１６", "reason": "split at the peak"}
    live = page.ask("preview/specimen", form)["html"]
    assert contents(root) == before
    assert "error" not in page.ask("save/specimen", form)
    assert before.items() <= contents(root).items()
    assert saved(root)["nail"]["specimens"] == {
        "nail-1": {"sides": {"+": {"du": 16}}, "reason": "split at the peak"}
    }
    assert list(saved(root)["nail"]["checksums"]) == ["raw/nail/nail-1.csv"]
    ran = row(numbers_of(root), "specimens", specimen="nail-1")
    assert [shown(live, name) for name in ("du", "Py", "Pu")] == approx([16, ran["Py"], ran["Pu"]], abs=0.005)
    assert shown(live, "P0") == approx(row(root, "series", quantity="P0")["value"], abs=0.005)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"du": "18", "reason": " "}, "Give a reason"),
        ({"du": "99"}, "du is set to 99"),
        ({"du": "soon"}, "Give a number above zero"),
        ({"skip_rows": "3 to 5"}, "such as 412"),
        ({"envelope": "[[5, 1], [2, 3]]"}, "rising displacement"),
        ({}, "Nothing has been changed"),
    ],
)
def test_what_a_run_would_refuse_is_not_saved(root, serve, changes, said):
    assert said in serve(root).save("specimen", {"reason": "why"} | changes, **NAIL_1)["error"]
    assert not (root / DECISIONS).exists()


def test_clearing_a_field_takes_its_decision_out_or_cancels_the_configs(root, serve):
    configure(root, series={"nail": {"specimens": {"nail-2": {"du": 18, "reason": "crack"}}}})
    page = serve(root)
    page.save("specimen", {"du": "18", "reason": "first thought"}, **NAIL_1)
    page.save("specimen", {"du": "17", "reason": "second thought"}, **NAIL_1)
    assert saved(root)["nail"]["specimens"]["nail-1"] == {
        "sides": {"+": {"du": 17}},
        "reason": "second thought",
    }
    page.save("specimen", {"du": "", "reason": "no"}, **NAIL_1)
    assert saved(root) == {}
    page.save("specimen", {"du": "", "reason": "no crack"}, series="nail", specimen="nail-2")
    assert row(numbers_of(root), "specimens", specimen="nail-2")["du"] == approx(68 / 3, 1e-4)


@pytest.mark.parametrize("meanwhile", ["tab", "hand", "config", "file"])
def test_nothing_is_overwritten_unseen(root, serve, meanwhile):
    page = serve(root)
    form = page.form("specimen", **NAIL_1) | {"du": "18", "reason": "split"}
    {
        "tab": lambda: page.save("specimen", {"exclude": "on", "reason": "loose"}, **NAIL_1),
        "hand": lambda: put(root, DECISIONS, "series: {nail: {limit: 20}}"),
        "config": lambda: configure(root, series={"nail": {"limit": 20}}),
        "file": lambda: add_series(root, "nail", (1.01,)),
    }[meanwhile]()
    before = contents(root / "config")
    assert page.ask("save/specimen", form)["changed"]
    assert contents(root / "config") == before


def test_what_was_typed_by_hand_survives_a_save_and_its_undoing(root, serve):
    typed = (
        "# 田中さんと確認\nseries:\n  nail:\n    limit: 25  # as agreed\n    description: 'no #1'\n"
        "    specimens: {nail-1: {skip_rows: 9, reason: glitch}}\n"
    )
    (root / "config").mkdir()
    (root / DECISIONS).write_bytes(typed.encode("cp932"))
    page = serve(root)
    page.save("specimen", {"du": "18", "reason": "split"}, **NAIL_1)
    comments = [line for line in (root / DECISIONS).read_text("utf-8").splitlines() if line.startswith("#")]
    assert comments[1:] == ["# 田中さんと確認", "# limit: 25  # as agreed"]
    assert saved(root)["nail"]["specimens"]["nail-1"] == {
        "skip_rows": [9],
        "sides": {"+": {"du": 18}},
        "reason": "split",
        "reasons": {"skip_rows": "glitch"},
    }
    page.ask("undo", page.form("decisions"))
    assert (root / DECISIONS).read_bytes() == typed.encode("cp932")


def test_a_save_that_fails_leaves_the_file_whole(root, serve, monkeypatch):
    page = serve(root)
    page.save("specimen", {"du": "18", "reason": "split"}, **NAIL_1)
    before = (root / DECISIONS).read_bytes()

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    assert "No space left" in page.save("specimen", {"du": "17", "reason": "x"}, **NAIL_1)["error"]
    assert [path.name for path in (root / "config").iterdir() if path.is_file()] == ["decisions.yaml"]
    assert (root / DECISIONS).read_bytes() == before


def test_a_decision_is_withdrawn_with_its_checksum(root, serve):
    page = serve(root)
    page.save("specimen", {"du": "18", "reason": "split"}, **NAIL_1)
    page.save("specimen", {"exclude": "on", "reason": "loose"}, series="nail", specimen="nail-2")
    exclusion, _ = map(unescape, re.findall('name="withdraw" value="(.*?)"', page.html("decisions")))
    page.save("decisions", {"withdraw": exclusion})
    assert {key: list(value) for key, value in saved(root)["nail"].items()} == {
        "specimens": ["nail-1"],
        "checksums": ["raw/nail/nail-1.csv"],
    }


def test_an_exclusion_whose_file_is_renamed_is_a_problem_until_it_is_withdrawn(root, serve):
    page = serve(root)
    page.save("series", {"limit": "29", "reason": "as agreed"}, series="nail")
    page.save("specimen", {"exclude": "on", "reason": "loose"}, **NAIL_1)
    (root / "raw/nail/nail-1.csv").rename(root / "raw/nail/nail-7.csv")
    assert "raw/nail/nail-1.csv is now called raw/nail/nail-7.csv" in page.html("overview")
    assert page.ask("view/next")["go"] == "#series?series=nail"
    _, exclusion = map(unescape, re.findall('name="withdraw" value="(.*?)"', page.html("decisions")))
    page.save("decisions", {"withdraw": exclusion})
    assert "nail-1" not in (root / DECISIONS).read_text("utf-8")
    assert page.ask("view/next")["go"] == "#report"


@pytest.mark.parametrize(("answer", "du"), [("1", 68 / 3), ("2", 18)])
@pytest.mark.parametrize("where", ["page", "config"])
def test_a_changed_file_is_asked_about_until_it_is_answered(root, serve, where, answer, du):
    page = serve(root)
    page.save("specimen", {"du": "18", "reason": "split"}, **NAIL_1)
    if where == "config":
        (root / DECISIONS).rename(root / "config/config.yaml")
    add_series(root, "nail", (1.01,))
    page.save("series", {"limit": "29", "reason": "another matter"}, series="nail")
    if where == "page":
        assert "Answer the question" in page.save("specimen", {"du": "9", "reason": "x"}, **NAIL_1)["error"]
    assert "raw/nail/nail-1.csv has changed" in page.html("question")
    assert "error" not in page.save("question", {"answer": answer, "reason": "looked again"})
    assert row(numbers_of(root), "specimens", specimen="nail-1")["du"] == approx(du, 1e-4)
    assert table(root, "questions", status="open") == []


def test_one_file_of_a_series_can_have_its_own_columns_or_be_excluded(root, serve):
    put(
        root,
        "raw/nail/nail-4.csv",
        "a,b\n" + "".join(f"{d},{p}\n" for d, p in [(0, 0), (2, 5e3), (6, 8e3), (16, 9e3), (26, 6e3)]),
    )
    put(root, "raw/nail/nail-5.csv", "")
    page = serve(root)
    own = {"load.a": '"b"', "load.unit": "N", "displacement.a": '"a"', "displacement.unit": "mm"}
    assert "error" not in page.save(
        "series", own | {"scope": "file", "reason": "other logger"}, series="nail"
    )
    page.save("series", {"scope": "exclude", "reason": "never logged"}, series="nail")
    assert [r["Pmax"] for r in table(numbers_of(root), "specimens")] == approx([10, 10.2, 10.4, 9, None])
    assert table(root, "problems") == []


def test_a_form_that_is_not_touched_changes_no_setting(root, serve):
    channel = {"sum": {"Displacement": 1}, "unit": "mm", "zero": False}
    configure(root, series={"nail": {"displacement": channel, "limit": "none", "side": "+", "sheet": 1}})
    page = serve(root)
    assert "Nothing has been changed" in page.save("series", {"reason": "x"}, series="nail")["error"]
    page.save("series", {"displacement.unit": "cm", "reason": "x"}, series="nail")
    assert saved(root)["nail"]["displacement"] == channel | {"unit": "cm"}


def test_a_box_takes_in_the_rows_that_thinning_hides(tmp_path, serve):
    d = np.linspace(0, 20, 20_001)
    add_series(tmp_path, "nail", curve=(d, np.minimum(d, 5)))
    page = serve(tmp_path)
    form = page.form("specimen", **NAIL_1) | {"box": json.dumps([9.9995, 10.0105, 0, 9])}
    assert page.ask("rows", form) == {"rows": "10002-10012"}  # under one row of headings, from row 1


def test_thinning_keeps_every_peak_and_drop():
    x = np.linspace(0, 30, 1_000_003)
    y = np.tanh(x) + np.random.default_rng(0).normal(0, 0.002, len(x))
    odd = np.arange(5_003, len(x), 41_234)
    y[odd] += np.resize([0.03, -0.03], len(odd))
    kept = drawn(x, y, 3000)
    assert set(odd) <= set(kept)
    assert len(kept) < 7000
    close = drawn(x, y, 3000, (10, 10.03, 0, 2))
    assert set(np.flatnonzero((x >= 10) & (x <= 10.03))) <= set(close)


def test_to_cancel_a_key_is_a_change_though_its_value_is_the_default(root, serve):
    """All that changes is `du: null` beside the Py of that side."""
    own = {"du": 18, "sides": {"+": {"Py": 5}}, "reason": "crack"}
    configure(root, series={"nail": {"specimens": {"nail-1": own}}})
    page = serve(root)
    form = page.form("specimen", **NAIL_1) | {"Py": "4"}
    assert shown(page.ask("preview/specimen", form)["html"], "du") == 18
    assert shown(page.ask("preview/specimen", form | {"du": ""})["html"], "du") == 22.7


def test_values_are_shown_and_typed_in_the_campaigns_units(root, serve):
    configure(root, units={"load": "kgf", "displacement": "cm"})
    page = serve(root)
    form = page.form("specimen", **NAIL_1) | {"du": "1.8 cm", "Py": "500", "reason": "split"}
    answer = page.ask("preview/specimen", form)
    assert shown(answer["html"], "Pmax") == 1020  # 10 kN
    assert answer["figure"]["titles"] == ["Displacement (cm)", "Load (kgf)"]
    assert answer["figure"]["scale"] == approx([0.1, 1000 / 9.80665])
    page.ask("save/specimen", form)
    assert saved(root)["nail"]["specimens"]["nail-1"] == {
        "sides": {"+": {"du": 18, "Py": 4.903325}},
        "reason": "split",
    }
    assert page.form("specimen", **NAIL_1)["Py"] == "500"


def test_values_are_typed_in_the_units_that_were_chosen_on_the_page(root, serve):
    configure(root, units={"load": "N"})
    page = serve(root)
    page.save("settings", {"units.load": "kgf", "units.displacement": "cm"})
    page.save("specimen", {"du": "1.8", "Py": "500", "reason": "split"}, **NAIL_1)
    assert saved(root)["nail"]["specimens"]["nail-1"]["sides"] == {"+": {"du": 18, "Py": 4.903325}}
    form = page.form("specimen", **NAIL_1)
    assert (form["du"], form["Py"]) == ("1.8", "500")


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"displacement.length": "2.73"}, "in mm"),
        ({"length_m": "910"}, "Wall length (m): It must be less"),
        ({"limit": "x"}, "Limit (mm, rad): "),
    ],
)
def test_a_slip_in_a_field_is_told_in_the_pages_own_words(root, serve, typed, said):
    assert said in serve(root).save("series", typed | {"reason": "plan"}, series="nail")["error"]


def test_an_answer_that_leaves_no_design_value_says_so(tmp_path, serve):
    add_series(tmp_path, "nail", (1, 1))
    keep, leave_out = serve(tmp_path).html("question").split('class="answer"')[1:]
    assert "No value" not in keep
    assert '"bad">No value: one specimen gives no lower limit' in leave_out


def test_what_is_set_on_the_chart_counts_from_its_zero(tmp_path, serve):
    """The crosshead starts at 15 mm, so a δu of 20 might be a position, 5 mm into the test."""
    d = np.arange(0, 26.01, 0.25)
    add_series(tmp_path, "nail", curve=(d + 15, np.interp(d, *WORKED)))
    page = serve(tmp_path)
    live = page.ask("preview/specimen", page.form("specimen", **NAIL_1) | {"du": "20"})["html"]
    assert [shown(live, name) for name in ("Pmax", "du")] == [10, 20]
    assert shown(live, "dy") < 6
