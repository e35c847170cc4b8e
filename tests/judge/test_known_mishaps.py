"""Synthetic campaigns whose true values are known. Each once gave too high a value with no question."""

import shutil

import pytest
from answers import decide
from pytest import approx

from shiguchi.analysis.cache import Cache
from shiguchi.analysis.series.summary import analyse
from shiguchi.analysis.studies import study
from shiguchi.campaign.plan import Plan
from shiguchi.config.answers import with_reason
from shiguchi.config.sources import load_settings


@pytest.fixture
def copy_of(tmp_path, lab_data):
    def copy(campaign):
        source = lab_data.parent / "faults/open/questions" / campaign
        if not source.is_dir():
            pytest.skip("these campaigns are not beside this checkout")
        root = shutil.copytree(source, tmp_path / campaign, copy_function=shutil.copyfile)
        (root / "config").chmod(0o755)
        return root

    return copy


def series_of(root, name, cache=None):
    return analyse(Plan(root, *load_settings(root)).series[name].task, root, cache)[0]


@pytest.mark.parametrize(
    ("campaign", "name", "flag", "multiplier"),
    [
        ("small-offset", "plywood-load-plus-0.9kN", "not-zeroed", 3.88),
        ("small-offset", "ductile-load-plus-0.2kN", "not-zeroed", 0.328),
        ("small-offset", "ductile-gauge-minus-5mm", "not-zeroed", 0.328),
        ("doubtful-break-on-minus", "default", "weak-cycle", 2.15),
        ("doubtful-break-on-minus", "weaker", "weak-cycle", 2.15),
        ("ductile-weak-side", "default", "other-side", 0.15),
        ("other-side-0.8", "same-strength", "other-side", 0.75),
        ("other-side-0.8", "80pc-strength", "other-side", 0.60),
        ("second-side-after-failure", "wall", "side-after-failure", 2.19),
        ("true-shear-weights", "wall", "which-shear", 0.74),
    ],
)
def test_one_answer_gives_the_true_multiplier(copy_of, campaign, name, flag, multiplier):
    root = copy_of(campaign)
    cache = Cache(root)
    questions = series_of(root, name, cache).questions
    assert {question.flag for question in questions} == {flag}
    answer = questions[0].answers[-1]  # the last one is for all specimens
    decide(root, {name: with_reason(answer.decisions, "as seen")})
    series = series_of(root, name, cache)
    assert series.quantity("multiplier").value == approx(multiplier, rel=0.035)
    assert (series.quantity("P0").value, series.questions) == (approx(answer.p0), ())


def test_an_accepted_offset_does_not_hide_a_rupture(copy_of):
    questions = series_of(copy_of("accept-hides-question"), "wall").questions
    found = {(question.flag, question.specimen, question.is_open) for question in questions}
    assert found == {("not-zeroed", "w-2", False), ("weak-cycle", "w-2", True)}


def test_the_same_sides_count_in_a_rating_and_in_a_prediction(copy_of):
    root = copy_of("both-sides-stopped")
    plan = Plan(root, *load_settings(root))
    predictions = []
    for name in ("a", "b"):
        series = series_of(root, name)
        assert [row.side for row in series.counted_sides("stop2-1")] == ["+", "-"]
        (task,) = (job.task for job in plan.jobs.values() if (job.rule, job.subject) == ("compare", name))
        rows = study(task, {name: series}, root).tables["comparisons"]
        predictions.append([row["predicted"] for row in rows])
    assert predictions[0]
    assert predictions[0] == approx(predictions[1])
