"""A load whose zero moved during reversed cycles. All records are synthetic."""

import numpy as np
import pytest
from paths import between, doubts, path


def loops(friction=0.3):
    """Four pinched cycles up to 10 kN, which pass zero displacement with the load `friction`."""
    legs = []
    for amplitude, load in ((2, 4), (4, 6), (8, 8), (16, 10)):
        for sign in (1, -1):
            legs += [(sign * amplitude, sign * load, 20), (sign * 0.7 * amplitude, 0, 10)]
            legs.append((0, -sign * friction, 10))
    return path(*legs)


def moved(p, by, row=80):
    return p + by * (np.arange(len(p)) > row)


@pytest.mark.parametrize("sign", [1, -1])
@between(0.7, 0.4)
def test_a_zero_that_moved_by_a_twentieth_of_the_peak_is_seen(size, seen, sign):
    d, p = loops()
    assert bool(doubts("load-drifts", d, moved(p, sign * size))) == seen


def test_the_doubt_gives_the_load_at_the_centre_of_the_loops():
    d, p = loops()
    (doubt,) = doubts("load-drifts", d, moved(p, 0.8), units=("kN", "mm"))
    assert "0.8 kN" in str(doubt.text)
    assert doubt.effect_unknown


def test_a_slow_drift_is_seen():
    d, p = loops()
    assert doubts("load-drifts", d, p + np.linspace(0, 1.5, len(p)))


@between(1.2, 0.8)
def test_friction_may_differ_between_the_directions(size, seen):
    d, p = loops(friction=1.3)
    assert bool(doubts("load-drifts", d, moved(p, size))) == seen


@between(1.5, 2.2)
def test_wide_loops_say_nothing_about_the_zero(size, seen):
    d, p = loops(friction=size)
    assert bool(doubts("load-drifts", d, moved(p, 2))) == seen


def test_an_offset_from_the_start_is_not_asked_about_twice():
    d, p = loops()
    assert doubts("not-zeroed", d, p + 1)
    assert doubts("load-drifts", d, p + 1) == []


def test_one_odd_pass_is_not_enough():
    d, p = loops()
    assert doubts("load-drifts", d, moved(p, 1.5, row=250)) == []
