"""A specimen that broke is rated as broken, in whichever cycle it broke. All records are synthetic."""

from dataclasses import replace

import numpy as np
import pytest
from breaking import CyclicTest, dead_cycles
from pytest import approx
from random_records import Joint, values, with_noise

from shiguchi import evaluate
from shiguchi.curves.envelope import envelope
from shiguchi.curves.strokes import Strokes

RISE = (0, 0), (2, 8), (10, 10), (4, 0)
WALL = CyclicTest(Joint(2, 20, 0.3, 0.5, 10), (1, 2, 4, 7, 10, 15))
kinds = pytest.mark.parametrize("signs", [(1,), (1, -1)], ids=["one-way", "reversed"])
rates = pytest.mark.parametrize("rows", [15, 120], ids=["coarse", "fine"])
noises = pytest.mark.parametrize("noisy", [False, True], ids=["clean", "noisy"])


def through(*corners, side="+"):
    return evaluate(*np.transpose(corners), side)


def ruptures(*corners):
    curve = envelope(Strokes.of(*np.array(corners, dtype=float).T, np.arange(len(corners))))
    return tuple(rupture.place for rupture in curve.ruptures)


def followed(record, more):
    return tuple(np.append(*each) for each in zip(record, more, strict=True))


@pytest.mark.parametrize(
    ("load", "flags", "places"),
    [(3.5, (), (10,)), (5.5, ("stopped-early",), (10,)), (6, ("stopped-early",), ())],
)
def test_a_repeat_that_carries_under_half_shows_a_failure_and_a_little_more_is_doubted(load, flags, places):
    corners = *RISE, (10, load), (4, 0)
    assert (through(*corners).du, through(*corners).flags, ruptures(*corners)) == (10, flags, places)


@pytest.mark.parametrize("repeats", [1, 2])
def test_a_push_that_bears_again_after_a_rupture_at_the_tip_adds_no_ductility(repeats):
    result = through(*RISE, *[(10, 2), (4, 0)] * repeats, (10, 2), (18, 6.6))
    assert (result.du, result.flags) == (10, ())


def test_a_sudden_fall_in_a_repeat_is_a_failure_though_over_half_is_left():
    result = through(*RISE, (9.5, 8.5), (9.6, 5.8), (10, 6), (4, 0), (10, 5.5), (18, 7.5))
    assert (result.du, result.flags) == (10, ())


def test_a_small_fall_in_a_repeat_is_a_failure_if_it_leaves_the_repeat_weak():
    result = through(*RISE, (9.4, 5), (9.5, 3.5), (9.6, 3.6), (10, 5.5), (4, 0))
    assert (result.du, result.flags) == (10, ())


@pytest.mark.parametrize(
    ("last", "failed"),
    [
        ([(8.5, 8), (10, 5)], False),
        ([(7, 8), (10, 5)], True),
        ([(9.5, 8), (10, 2)], True),
    ],
    ids=["as usual", "sooner", "deeper"],
)
def test_where_the_gauge_lags_only_an_unusual_fall_is_a_rupture(last, failed):
    # Each stroke has lost 15 % of its load when the gauge turns.
    tips = (2, 6), (4, 8), (6, 9), (10, 10)
    cycles = [corner for d, p in tips for corner in ((d, p), (1.02 * d, 0.85 * p), (0, 0))]
    result = through((0, 0), *cycles, *last, (0, 0))
    assert (result.du, "stopped-early" not in result.flags) == (approx(10, rel=0.03), failed)


def test_a_stroke_that_turns_short_of_the_tip_is_not_weak():
    # The joint slides through its own dent, and bears over the last 2 mm only.
    assert ruptures(*RISE[:3], (8, 0), (1, 0), (8, 0.2), (9, 4), (8, 0)) == ()


@pytest.mark.parametrize(("end", "flags"), [(9.93, ()), (9.86, ("stopped-early",))])
def test_a_weak_stroke_is_judged_only_if_it_comes_near_to_the_tip(end, flags):
    assert through(*RISE[:3], (8, 0), (end, 2), (8, 0)).flags == flags


def test_a_reversed_stroke_that_turns_short_may_still_have_gained_at_the_initial_stiffness():
    assert ruptures(*RISE, (-10, -10), (-8, 0), (9, 0.5), (9.2, 3), (8, 0)) == ()


def test_a_stroke_that_turns_short_with_only_friction_shows_a_failure_however_stiff_the_joint_was():
    result = through((0, 0), (0.5, 8), (10, 10), (-10, -10), (-9, 1), (9.5, 1), (9, -1))
    assert (result.du, result.flags) == (10, ())


def test_one_low_reading_in_a_repeat_is_no_rupture():
    assert ruptures(*RISE, (8, 5), (8.5, 0), (9, 6.5), (10, 7.5), (4, 0)) == ()


@pytest.mark.parametrize(("fall", "expected"), [(0.35, ()), (0.7, (6,))])
def test_a_fall_on_the_way_back_is_doubted_if_it_is_more_than_roughness(fall, expected):
    assert ruptures(*RISE, (6, 1), (6.1, 1 - fall), (6.2, 1 - fall), (10, 6), (4, 0)) == expected


@pytest.mark.parametrize(("tip", "expected"), [(3.5, ()), (7, (2,))])
def test_a_weak_repeat_early_in_the_test_is_a_joint_that_beds_in(tip, expected):
    assert ruptures((0, 0), (2, tip), (0, 0), (2, tip / 4), (0, 0), (10, 10)) == expected


@pytest.mark.parametrize(
    ("push", "back", "stopped"), [(30, 10, True), (30, 30, True), (15, 10, True), (15, 15, False)]
)
def test_a_side_is_not_blamed_for_a_last_push_that_broke_the_other(push, back, stopped):
    minus = (0, 0), (2, 8), (10, 10), (7, 0), (0, 0), (-2, -8), (-10, -10), (-7, 0)
    result = through(*minus, (10, 9), (13, 10), (push, 2), (push - 1, 0), (-back, -1), side="-")
    assert (result.du, "stopped-early" in result.flags) == (10, stopped)


@kinds
@rates
@pytest.mark.parametrize("loss", [0.2, 0.4])
def test_the_usual_loss_of_strength_in_repeats_is_no_rupture(signs, rows, loss):
    record = replace(WALL, signs=signs, rows=rows, kept=(1, 1 - loss, 1 - loss)).record()
    for side in "+-"[: len(signs)]:
        result = evaluate(*record, side)
        assert (result.du, result.flags) == (15, ("stopped-early",))


@kinds
@rates
@noises
@pytest.mark.parametrize("seed", range(4))
def test_a_rupture_gives_the_same_du_or_a_question_in_whichever_cycle(signs, rows, noisy, seed):
    random = np.random.default_rng([seed, rows, noisy, len(signs)])
    test = CyclicTest.random(random, signs, rows)
    # A one-way reloading bears only near the tip, and a rupture without load leaves no trace of its place.
    share = 1 if seed == 0 else random.uniform(0.82 if len(signs) > 1 else 0.94, 1)
    amplitude, left = test.amplitudes[-2], random.uniform(0, 0.4)
    test = replace(test, amplitudes=test.amplitudes[:-1]) if seed % 2 else test
    for cycle in range(3):
        record = test.record((signs[-1], amplitude, cycle, share), left, both=seed == 2)
        record = with_noise(*record, test.joint, random) if noisy else record
        result = evaluate(*record, "+-"[len(signs) - 1])
        assert "stopped-early" not in result.flags
        assert result.du == approx(share * amplitude, rel=0.1) or "weak-cycle" in result.flags


@kinds
@rates
@noises
@pytest.mark.parametrize("load", [0, 0.002, 0.02, 0.06, 0.2])
def test_whole_cycles_after_failure_change_nothing(signs, rows, noisy, load):
    random = np.random.default_rng([int(1000 * load), rows, noisy, len(signs)])
    joint = Joint.random(random)
    for shape in ("spring", "friction", "offset"):
        test = joint.cyclic(random, 4 * rows, signs) if shape != "friction" else joint.monotonic(10 * rows)
        amplitudes = np.repeat(test[0].max() * random.choice([0.5, 1, 1.2]) * 1.3 ** np.arange(3), 2)
        d, p = followed(test, dead_cycles(test[0][-1], amplitudes, signs, load * joint.peak, shape, rows))
        d, p = with_noise(d, p, joint, random) if noisy else (d, p)
        before, after = evaluate(d[: len(test[0])], p[: len(test[0])]), evaluate(d, p)
        assert (values(after), after.flags) == (approx(values(before), rel=1e-4), before.flags)


def test_dead_cycles_are_counted_and_erase_no_real_ones():
    record = followed(WALL.record(), dead_cycles(-13, (20, 25, 30), (1, -1), 0, "spring"))
    tips = record[0][list(Strokes.of(*record, np.arange(len(record[0]))).turns)]
    assert tips[1::2][:-1] == approx([*np.repeat(WALL.amplitudes, 3), 20, 25, 30])
