"""The benchmark of mishaps, and synthetic campaigns whose true values are known."""

import importlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from synthetic import WORKED

from shiguchi.analysis.series.summary import analyse
from shiguchi.campaign.plan import Plan
from shiguchi.config.loading import load_config


@pytest.fixture
def mishaps(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module("mishaps")


def test_the_true_p0_is_that_of_the_worked_example(mishaps):
    any_test = mishaps.random_series(np.random.default_rng(0))[0]
    scales = (0.9, 0.9, 1, 1, 1.1, 1.1)
    tests = [
        replace(
            any_test,
            family="nailed joint",
            tips=(26,),
            backbones={1: lambda d, scale=scale: scale * np.interp(d, *WORKED)},
        )
        for scale in scales
    ]
    # Py is 6.10811, the CV is 8.944 %, and k is 2.3356.
    assert mishaps.true_p0(tests) == approx(6.10811 * (1 - 2.3356 * 0.08944), rel=1e-3)


@pytest.mark.parametrize("number", range(3))
def test_a_sound_series_is_rated_right_with_no_question(mishaps, tmp_path, number):
    result = mishaps.rate(mishaps.make_case("sound", 0, number), tmp_path)
    assert (result.questions, result.error) == ([], approx(0, abs=0.03))


@pytest.fixture
def series_of(lab_data):
    def read(campaign, name):
        root = lab_data.parent / "faults/open/questions" / campaign
        if not root.is_dir():
            pytest.skip("these campaigns are not beside this checkout")
        return analyse(Plan(root, load_config(root)).series[name].task, root)[0]

    return read


PER_WALL = 1.96 * 1.82  # kN for a multiplier of 1


@pytest.mark.parametrize(
    ("campaign", "name", "flag", "p0"),
    [
        ("crack-before-last-tip", "crack-at-52mm", "weak-cycle", 3.01 * PER_WALL),
        ("crack-before-last-tip", "all-three-at-52mm", "weak-cycle", 2.30 * PER_WALL),
        ("gauge-lag", "lag-2-rows", "gauge-lags", 4.19 * PER_WALL),
        ("gauge-lag", "lag-4-rows", "gauge-lags", 4.19 * PER_WALL),
        ("gauge-faults", "knocked", "gauge-jump", 3.14),
        ("gauge-faults", "one-gauge-low", "gauges-disagree", 10.84),
    ],
)
def test_an_answer_gives_the_true_p0(series_of, campaign, name, flag, p0):
    questions = series_of(campaign, name).questions
    assert {question.flag for question in questions} == {flag}
    assert questions[0].answers[-1].p0 == approx(p0, rel=0.035)  # the last answer is for all specimens


def test_single_records(series_of):
    preload = series_of("single-records", "preload")
    assert preload.rated[0].values["Py"] is None
    assert "no-yield-point" in [question.flag for question in preload.questions]
    gap = series_of("single-records", "gap-at-zero")
    assert (gap.rated[0].values["du"], gap.questions) == (approx(24), ())
    (asked,) = series_of("single-records", "top-gauge-at-its-stop").questions
    assert (asked.flag, "Gauge Top" in str(asked.text)) == ("gauge-stuck", True)
