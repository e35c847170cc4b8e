import numpy as np
import pytest
from pytest import approx
from synthetic import cyclic, monotonic

from shiguchi.curves.strokes import Strokes
from shiguchi.opensees.fits import MaterialFit
from shiguchi.opensees.history import History, errors, finer, history_of, is_cyclic


def strokes(d, p):
    return Strokes.of(np.asarray(d, float), np.asarray(p, float), np.arange(len(d)))


def through(*corners):
    d, p = np.transpose([(0, 0), *corners])
    at, rows = np.arange(50 * len(corners) + 1) / 50, np.arange(len(d))
    return strokes(np.interp(at, rows, d), np.interp(at, rows, p))


def test_a_history_has_about_1500_equal_steps_and_every_reversal():
    history = history_of(through((1, 5), (-1, -5), (3, 10), (-2, -8), (0, 0)))
    steps = np.diff(history.displacement)
    assert np.abs(steps) == approx(np.full(len(steps), 14 / 1500), rel=0.01)  # 1 + 2 + 4 + 5 + 2 mm
    assert history.displacement[1:-1][steps[1:] * steps[:-1] < 0].tolist() == [1, -1, 3, -2]
    assert history.peaks == (10, 8)


def test_it_ends_one_stroke_after_the_last_that_carried_four_tenths_of_its_side():
    record = through((1, 10), (-1, -4), (2, 3), (-2, -1.7), (3, 3), (-3, -1), (4, 2))
    assert history_of(record).displacement[-1] == 3  # 1.7 is over 0.4 of 4; 3 is under 0.4 of 10


def test_hundreds_of_cycles_keep_their_energy():
    loop = [(1, 4), (0.5, -4), (-1, -4), (-0.5, 4)]  # a parallelogram, 1.5 mm by 8 kN
    history = history_of(through(*loop * 600))
    assert history.energy(history.load)[-1] == approx(600 * 12, rel=0.02)


def test_the_errors_by_hand():
    history = History(np.array([0.0, 2, 0, -2]), np.array([0.0, 10, 0, -5]), (10, 5))
    found = errors(history, np.array([0.0, 9, 0, -6]))
    assert (found.rms, found.energy, found.peak) == approx((0.5**0.5 / 10, 6 / 5 - 1, 0.2))


def test_finer_steps_pass_through_the_same_points():
    assert finer(np.array([2.0, -2]), 4).tolist() == [0.5, 1, 1.5, 2, 1, 0, -1, -2]


def test_a_monotonic_test_is_not_cyclic_even_with_the_unloading_of_en_26891():
    assert not is_cyclic(strokes(*monotonic()))
    assert not is_cyclic(through((1, 4), (0.6, 1), (1.1, 4), (10, 10), (15, 6), (12, 0)))


@pytest.mark.parametrize(("signs", "untested"), [((1, -1), ""), ((1,), "-"), ((-1,), "+")])
def test_a_side_that_was_not_tested_is_named(signs, untested):
    record = strokes(*cyclic(signs=signs))
    history = history_of(record)
    fit = MaterialFit("saws", "a", {"a": history}, ("SAWS",), {"a": history.load})
    assert is_cyclic(record)
    assert (fit.untested_side, fit.flags) == (untested, ("side-assumed",) * bool(untested))


@pytest.mark.parametrize(
    ("force", "step_change", "flags"),
    [
        ([0, 9.1, 2, -10], 0.009, ()),
        ([0, 8.9, 0, -10], 0.0, ("peak-missed",)),
        ([0, 10, 2.5, -10], 0.0, ("loops-missed",)),
        ([0, 10, 0, -10], 0.011, ("step-dependent",)),
        ([0, 10, 0, -10], np.nan, ("step-dependent",)),
    ],
)
def test_the_limits_of_the_flags(force, step_change, flags):
    history = History(np.array([0.0, 2, 0, -2]), np.array([0.0, 10, 0, -10]), (10, 10))
    fit = MaterialFit("saws", "a", {"a": history}, ("SAWS",), {"a": np.array(force, float)}, step_change)
    assert fit.flags == flags


@pytest.mark.parametrize(
    ("checks", "flags"),
    [
        ({"least_damping": -0.0004, "greatest_jump": 0.004}, ()),
        ({"least_damping": -0.001}, ("creates-energy",)),
        ({"greatest_jump": 0.006}, ("force-jumps",)),
        ({"least_damping": np.nan, "greatest_jump": np.nan}, ("creates-energy", "force-jumps")),
        ({"converged": False}, ("analysis-stopped",)),
    ],
)
def test_a_failed_check_is_a_flag(checks, flags):
    history = History(np.array([0.0, 2, 0, -2]), np.array([0.0, 10, 0, -10]), (10, 10))
    assert MaterialFit("saws", "a", {"a": history}, ("SAWS",), {"a": history.load}, **checks).flags == flags
