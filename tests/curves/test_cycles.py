from math import pi

import numpy as np
import pytest
import synthetic
from pytest import approx

from shiguchi.checks.history import examine
from shiguchi.curves.corrections import Readings
from shiguchi.curves.cycles import cycles


def logged(d, p):
    return cycles(examine(Readings(d, p)).strokes)


def through(*points):
    return logged(*np.array(points, dtype=float).T)


def test_an_ellipse_has_its_known_energy_and_damping():
    t = np.linspace(0, 6 * pi, 6001)
    found = logged(4 * np.sin(t), 10 * np.sin(t) + 2 * np.cos(t))
    assert [c.energy for c in found] == approx([pi * 4 * 2] * 3, rel=1e-4)
    assert found[-1].cumulative_energy == approx(3 * pi * 8, rel=1e-4)
    second = found[1]
    assert (second.amplitude, second.stiffness, second.damping) == approx((4, 2.5, 0.1), rel=1e-3)
    assert (second.P_pos, second.residual_pos, second.residual_neg) == approx(
        (104**0.5, *[8 / 104**0.5] * 2), rel=1e-3
    )
    assert second.flags == ()


def test_an_elasto_plastic_loop_has_its_known_energy_and_damping():
    loop = [(5, 10), (3, -10), (-5, -10), (-3, 10), (0, 10)]
    first, second = through((0, 0), (1, 10), *loop, *loop)
    assert (second.energy, second.stiffness, second.residual_pos) == approx((4 * 10 * (5 - 1), 2, 4))
    assert second.damping == approx(2 * (5 - 1) / (pi * 5))
    assert (first.flags, second.flags) == (("unclosed",), ())


def test_one_way_cycles_and_a_last_push_that_never_returns():
    first, repeat, last = through((0, 0), (1, 10), (4, 10), (3, 0), (4, 8), (3, 0), (4, 7), (9, 11))
    assert (first.energy, first.stiffness, first.residual_pos, first.amplitude_neg) == (30, 2.5, 3, None)
    assert first.damping == approx(30 / (2 * pi * 20))
    assert (repeat.energy, repeat.loss_pos, repeat.flags) == (0, approx(0.2), ("one-way",))
    assert (last.damping, last.residual_pos, last.loss_pos, last.flags) == (
        None,
        None,
        0,
        ("one-way", "unclosed"),
    )


def test_a_record_that_sets_off_towards_minus_keeps_its_sides():
    (cycle,) = through((0, 0), (-2, -6), (0, 1), (3, 9), (0, 0))
    assert (cycle.amplitude_neg, cycle.P_neg, cycle.amplitude_pos, cycle.P_pos) == (2, 6, 3, 9)


def test_jitter_makes_no_cycles():
    random = np.random.default_rng(0)
    for (d, p), count in ((synthetic.monotonic(), 0), (synthetic.cyclic(), 16)):
        noisy = (d + random.normal(0, 0.05, len(d))).round(1), p + random.normal(0, 0.03, len(d))
        assert len(logged(*noisy)) == count


def test_loops_under_a_preload_are_cycles():
    loops = [(1.5, 2.4), (2, 4)] * 10 + [(4, 7)] + [(3.2, 4.2), (4, 7)] * 10
    assert len(through((0, 0), (2, 4), *loops)) == 20


def test_fine_steps_are_no_repeats_and_a_last_push_has_no_stiffness():
    tips = [(sign * a, sign * (20 - a / 2)) for a in range(1, 31) for sign in (1, -1)]
    *steps, push = through((0, 0), *tips, (40, 3))
    assert [cycle.loss_pos for cycle in steps] == [0] * 30
    assert (push.stiffness, push.damping) == (None, None)


def test_a_cycle_that_lost_its_load_before_the_tip_has_no_secant():
    loop = [(4, 10), (5, 0.5), (0, 0), (-4, -10), (-5, -0.5), (0, 0)]
    assert {(c.stiffness, c.damping) for c in through((0, 0), *loop, *loop)} == {(None, None)}


def test_a_gauge_that_slips_as_the_specimen_softens_makes_no_cycle():
    assert through((0, 0), (5, 10), (12, 7), (11.8, 7), (20, 5), (19.8, 5), (30, 2)) == []


@pytest.mark.parametrize(("end", "count"), [(4.06, 2), (4.12, 3)])
def test_a_last_stroke_that_only_returns_to_the_tip_is_no_cycle(end, count):
    assert len(through((0, 0), (4, 10), (3, 5), (4, 10), (3, 5), (end, 10))) == count


@pytest.mark.parametrize(("least", "residual"), [(0.35, 3), (0.7, None)])
def test_a_residual_displacement_needs_the_load_nearly_off(least, residual):
    assert through((0, 0), (4, 10), (3, least), (8, 11))[0].residual_pos == residual


@pytest.mark.parametrize(("valley", "unclosed"), [(0.7, False), (1.4, True)])
def test_a_loop_is_closed_if_it_ends_within_a_tenth_of_its_start(valley, unclosed):
    assert ("unclosed" in through((0, 0), (10, 10), (valley, 0), (15, 11))[0].flags) == unclosed


@pytest.mark.parametrize(("back", "stiffness"), [(0.07, None), (0.14, 1)])
def test_a_push_from_which_the_gauge_hardly_returns_has_no_secant(back, stiffness):
    assert through((0, 0), (2, 8), (1, 0), (2, 8), (11, 10), (11 - back, 0))[-1].stiffness == stiffness


def test_no_loop_has_more_damping_than_a_rigid_plastic_one():
    # The load is 10 all round, but only 8 at the tips: 400 / (2π · 40).
    loop = [(4.999, 10), (5, 8), (4.999, -10), (-4.999, -10), (-5, -8), (-4.999, 10), (0, 10)]
    assert through((0, 0), *loop, *loop)[1].damping is None
