"""A campaign whose decisions.yaml was written by the page of the third release. It is never edited.

It has corrections, keys of named sides, `reasons`, `seen`, a cover, a photo, a mix, a plot and a comparison.
The records are synthetic: (2, 5), (6, 8), (16, 10), (26, 7) in mm and kN, times a factor. By hand, Py is
226/37 and δu is 68/3. A wall's angle is that displacement over 500 mm.
"""

import shutil
from pathlib import Path

import pytest
from campaigns import add_series, numbers_of, row, table
from pytest import approx

from shiguchi.config.sources import load_settings

pytestmark = pytest.mark.xdist_group("stored-corrections")
STORED = Path(__file__).parents[1] / "stored/format-1-corrections-and-sides"
PY, DU = 226 / 37, 68 / 3


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return numbers_of(shutil.copytree(STORED, tmp_path_factory.mktemp("stored"), dirs_exist_ok=True))


@pytest.mark.parametrize(
    ("specimen", "side", "expected"),
    [
        ("nail-1", "+", {"du": 20, "Py": 6.5, "dy": 4}),  # two overrides, each with its own reason
        ("nail-2", "+", {"du": DU, "Py": 1.02 * PY}),  # a jump of 3 mm is removed
        ("nail-3", "+", {"du": DU, "Py": 1.04 * PY, "d_Pmax": 16}),  # a lag of two rows is removed
        ("nail-4", "+", {"du": 10.2}),  # the accepted fall, from (10, 10) to (10.25, 7.5)
        ("nail-5", "+", {"du": DU, "Py": 6}),  # the config's δu is cancelled, and its Py stays
        ("wall-1", "mean", {"Pmax": 9.5, "Py": 0.95 * PY, "du": DU / 500}),
        ("wall-2", "mean", {"du": 0.04}),
        ("wall-3", "-", {"Py": 5}),
        ("stopped-1", "weaker", {"du": 18 / 500}),  # the stopped side is counted
        ("stopped-2", "weaker", {"du": DU / 500}),
    ],
)
def test_every_decision_on_a_curve_is_in_force(root, specimen, side, expected):
    found = row(root, "specimens", specimen=f"synthetic-{specimen}", side=side)
    assert {name: found[name] for name in expected} == approx(expected, rel=1e-6)


def test_it_opens_with_no_problem_and_its_questions_stay_accepted(root):
    assert table(root, "problems") == []
    assert {(q["series"], q["flag"], q["status"], q["reason"]) for q in table(root, "questions")} == {
        ("nail", "drop", "accepted", "the photo shows the crack"),
        ("screw", "two-groups", "accepted", "two batches of timber"),
    }


def test_each_override_keeps_its_own_reason(root):
    overrides = table(root, "overrides", specimen="synthetic-nail-1")
    reasons = {("δu" in one["action"], one["reason"]) for one in overrides}
    assert reasons == {(True, "split at 20 mm"), (False, "yield read from the figure")}


def test_the_settings_are_in_force(root):
    config = load_settings(root)[0]
    assert (config.title, config.report.number, config.report.client) == ("Synthetic campaign", "S-7", "")
    assert config.photos == {"raw/nail/IMG_01.jpg": "synthetic-nail-2"}
    p0, multiplier = (row(root, "series", series="wall", quantity=q)["value"] for q in ("P0", "multiplier"))
    assert multiplier == approx(0.9 * p0 / (1.96 * 1.82))


def test_the_mix_the_comparison_and_the_plot_are_made(root):
    assert table(root, "mixes", mix="two-nails")
    assert table(root, "comparisons", comparison="wall-from-screws")
    assert list((root / "results/figures/plots").glob("fig-1*"))


def test_an_acceptance_does_not_cover_a_later_file(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    add_series(tmp_path, "screw", [0.61])
    assert row(numbers_of(tmp_path), "questions", series="screw", flag="two-groups")["status"] == "open"
