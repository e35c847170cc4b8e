"""What the checks see in a side: cracks, a jig, slack, and a log that starts under load. All is synthetic."""

import numpy as np
import pytest
import synthetic
from paths import between, doubts, offered, path
from pytest import approx

from shiguchi import evaluate
from shiguchi.checks.construction import is_possible
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.polyline import Curve
from shiguchi.curves.side_fit import Choices
from shiguchi.curves.slack import has_slip

TO_THE_TIP = (2, 8, 20), (10, 10, 80), (6, 0, 40)
RECOVERY = (15, 8.5, 50), (20, 8.4, 50), (24, 6, 40)
AT_THE_TIP = {"limit": approx(10, abs=0.011)}


def cracked(load, left):
    """A reloading that loses a part of its load at 9 mm, and reaches the tip with 7 kN."""
    return (9, load, 30), (9.1, left * load, 1), (10, 7, 9)


@between(0.85, 0.93)
def test_a_crack_just_before_the_last_tip_is_doubted_though_the_load_recovers(size, seen):
    assert offered("weak-cycle", *path(*TO_THE_TIP, *cracked(7, size), *RECOVERY)) == [AT_THE_TIP] * seen


def test_a_break_just_beyond_the_tip_is_on_the_envelope_and_in_no_doubt():
    record = path(*TO_THE_TIP, (10, 9, 40), (10.6, 10.2, 6), (10.7, 6, 1), (15, 5, 43))
    assert doubts("weak-cycle", *record) == []


@between(3.4, 1.7)
def test_a_drop_at_a_low_load_is_friction(size, seen):
    assert bool(doubts("weak-cycle", *path(*TO_THE_TIP, *cracked(size, 0.6), *RECOVERY))) == seen


@between(2, 3)
def test_a_drop_in_many_reloadings_is_no_crack(size, seen):
    repeats = [*cracked(5, 0.7), (6, 0, 40)] * size
    assert bool(doubts("weak-cycle", *path(*TO_THE_TIP, *repeats, (10, 7, 40), *RECOVERY))) == seen


def test_a_doubtful_rupture_in_a_repeat_ends_the_envelope_at_the_tip():
    repeat = (8.5, 5, 25), (8.6, 3.5, 1), (10, 6.5, 14), (6, 0, 40)
    assert offered("weak-cycle", *path(*TO_THE_TIP, *repeat))[0] == AT_THE_TIP


@between(1, 0.5)
def test_a_late_rise_is_the_jig_if_it_is_nearly_as_steep_as_the_secant(size, seen):
    # The secant at the kink is 0.5 kN/mm.
    record = path((3, 9, 30), (20, 10, 170), (30, 10 + 5 * size, 100), (35, 5, 50))
    assert offered("jig-bears", *record) == [{"limit": 20}] * seen


@between(0.5, 0.25)
def test_a_gentler_rise_is_doubted_if_it_never_ends(size, seen):
    record = path((3, 10, 30), (20, 10, 170), (30, 10 + 5 * size, 100))
    assert offered("jig-bears", *record) == [{"limit": 20}] * seen


@between(10, 14)
def test_a_short_flat_step_before_a_rise_is_no_plateau(size, seen):
    # It bends at `size` mm, and is flat from there to 20 mm.
    record = path((size, 10, 50), (20, 10, 100), (24, 11.5, 40))
    assert bool(doubts("jig-bears", *record)) == seen


@between(0.21, 0.42)
def test_a_slide_under_friction_is_nearly_flat(size, seen):
    # Friction holds 3 kN. The curve goes on at `size` kN/mm for 6 mm, and then bears at 1 kN/mm.
    toe = 3 + 6 * size
    assert has_slip(Curve(*path((0.05, 3, 5), (6.05, toe, 60), (22.05, toe + 16, 160)))) == seen


@pytest.mark.parametrize(
    ("start", "has_a_slip"),
    [([(0.3, 1, 3), (1, 1.6, 7), (3, 2.9, 20)], False), ([(3, 2, 30)], True)],
    ids=["steepest at the origin", "soft from the origin"],
)
def test_a_slip_is_offered_only_where_there_is_one(start, has_a_slip):
    (doubt,) = doubts("no-yield-point", *path(*start, (7, 8, 40), (8.2, 9.2, 12), (14, 10, 58)))
    assert ("remove-slack" in [each.code for each in doubt.alternatives]) == has_a_slip


def started_under_load(rows, bend=0.0):
    along = np.linspace(0, 1, rows)
    return 0.006 + 0.35 * along, 6 + 14 * (along + 4 * bend * along * (1 - along))


def test_a_log_that_starts_under_load_and_stays_straight_has_no_yield_point():
    result = evaluate(*started_under_load(80))
    assert (result.Py, result.mu, result.Pmax, "no-yield-point" in result.flags) == (None, None, 20, True)
    (doubt,) = doubts("no-yield-point", *started_under_load(80))
    assert "starts under load" in str(doubt.text)


@pytest.mark.parametrize(("rows", "bend", "straight"), [(14, 0.014, True), (14, 0.028, False), (7, 0, False)])
def test_a_bend_or_a_few_typed_points_keep_their_yield_point(rows, bend, straight):
    assert (evaluate(*started_under_load(rows, bend)).Py is None) == straight


@between(10.5, 11.5)
def test_a_plateau_a_little_above_the_peak_is_possible(size, seen):
    assert is_possible(Fit(Pmax=10, Py=6, Pu=size)) == seen


@between(21.4, 20.7)
def test_a_du_that_was_read_from_a_figure_may_be_a_little_past_the_failure(size, seen):
    record = path((2, 8, 20), (19.99, 10, 180), (20, 3, 1), (30, 3, 100))
    assert bool(doubts("du-past-failure", *record, choices=Choices(du=size))) == seen


@between(0.28, 0.14)
def test_a_spike_is_higher_than_a_rough_curve(size, seen):
    d, p = path((2, 8, 200), (20, 10, 200))
    p[390] += size
    assert offered("spike", d, p) == [{"skip_rows": [[391, 391]]}] * seen


def test_rows_that_are_missing_across_the_bend_are_doubted_with_nearly_the_true_py():
    d, p = synthetic.monotonic(step=0.05)
    kept = (d < 0.6) | (d > 6)
    true_py = evaluate(d, p).Py
    assert evaluate(d[kept], p[kept]).Py > 1.15 * true_py
    assert offered("rows-missing", d[kept], p[kept]) == [{"Py": approx(true_py, rel=0.08)}]
    assert offered("rows-missing", d[::20], p[::20]) == []
