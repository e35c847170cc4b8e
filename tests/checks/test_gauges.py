"""One faulty gauge of a mean, a difference or a sum. All records are synthetic."""

import numpy as np
import pytest
from paths import between, doubts, path
from pytest import approx
from synthetic import WORKED

from shiguchi.curves.corrections import Gauge, Readings, corrected

D = np.linspace(0, 26, 261)
P = np.interp(D, *WORKED)
MEAN, DIFFERENCE = (0.5, 0.5), (1, -1)


def on_gauges(flag, weights, *columns):
    gauges = [
        Gauge(name, weight, values) for name, weight, values in zip("abc", weights, columns, strict=False)
    ]
    return doubts(flag, sum(gauge.weight * gauge.values for gauge in gauges), P, gauges=gauges)


@between(0.5, 0.7)
def test_a_gauge_of_a_mean_that_reads_half_is_not_a_tilt(size, seen):
    assert bool(on_gauges("gauges-disagree", MEAN, D, size * D)) == seen


@pytest.mark.parametrize("share", [0.12, 0, -0.9])
def test_the_odd_gauge_is_named_and_the_others_are_offered(share):
    (doubt,) = on_gauges("gauges-disagree", [1 / 3] * 3, D, share * D, D)
    assert "Gauge b moves" in str(doubt.text)
    assert doubt.alternatives[0].keys == {"displacement": {"mean": ["a", "c"]}}


def test_leaving_a_gauge_out_keeps_the_sign_and_the_height():
    gauges = [Gauge("a", 0.5, 3 - D), Gauge("b", 0.5, -0.2 * D)]
    readings = Readings(0.6 * D / 2730, P, gauges=gauges)
    assert corrected(readings, {"displacement": {"mean": ["a"]}}).displacement == approx(D / 2730)


def test_a_stuck_gauge_of_a_mean_is_named_and_the_other_is_offered():
    (doubt,) = on_gauges("gauge-stuck", MEAN, D, np.minimum(D, 12))
    assert "Gauge b stands still from row 121" in str(doubt.text)
    assert doubt.alternatives[0].keys == {"displacement": {"mean": ["a"]}}


@pytest.mark.parametrize("way", [1, -1])
def test_the_top_gauge_of_a_difference_is_checked_alone(way):
    (doubt,) = on_gauges("gauge-stuck", (way, -way), way * np.minimum(D, 12), way * 0.02 * D)
    assert ("Gauge a stands still" in str(doubt.text), doubt.alternatives) == (True, ())


@between(4, 1.8)
def test_a_sill_may_slide_a_little_and_then_rest(size, seen):
    sill = np.minimum(0.5 * D, size)
    assert bool(on_gauges("gauge-stuck", DIFFERENCE, D + sill, sill)) == seen


def test_a_sill_that_never_moves_is_no_fault():
    assert on_gauges("gauge-stuck", DIFFERENCE, D, 0 * D) == []
    assert on_gauges("gauges-disagree", DIFFERENCE, D, 0 * D) == []


@between(0, 0.04)
def test_small_cycles_are_no_standstill_if_the_gauge_follows_them(size, seen):
    cycles = [(size, 6, 5), (-size, -6, 5)] * 3
    assert bool(doubts("gauge-stuck", *path(*cycles, (0, 0, 3), (2, 8, 20), (20, 10, 60)))) == seen
