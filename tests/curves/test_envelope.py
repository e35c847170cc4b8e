import numpy as np
import pytest
import synthetic
from pytest import approx

from shiguchi import evaluate
from shiguchi.checks.history import examine
from shiguchi.curves.bilinear import fit
from shiguchi.curves.corrections import Readings
from shiguchi.curves.envelope import loaded_sides
from shiguchi.curves.polyline import Curve

BACKBONE = fit(Curve(*synthetic.monotonic()))
RECORDS = {
    "monotonic": synthetic.monotonic,
    "one-way": lambda step: synthetic.cyclic(step, signs=(1,)),
    "reversed": synthetic.cyclic,
}


def slipped(d, random):
    d = d.copy()
    for i in random.integers(5, len(d) - 10, 12):
        d[i : i + random.integers(1, 4)] -= random.uniform(0.05, 0.2)
    return d


FAULTS = {
    "none": lambda d, p, r: (d, p),
    "jitter": lambda d, p, r: (d + r.normal(0, 0.05, len(d)), p + r.normal(0, 0.02, len(d))),
    "rounding": lambda d, p, r: (d.round(1), p),
    "slips": lambda d, p, r: (slipped(d, r), p),
    "all": lambda d, p, r: (slipped(d + r.normal(0, 0.03, len(d)), r).round(1), p),
}


def envelope(d, p, side="+"):
    return examine(Readings(d, p)).envelopes[side]


def points(*pairs):
    curve = envelope(*np.array(pairs, dtype=float).T)
    return list(zip(curve.displacement.tolist(), curve.load.tolist(), strict=True))


@pytest.mark.parametrize("step", [0.002, 0.013, 0.05])
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("record", RECORDS)
def test_gauge_faults_move_py_and_pu_by_under_two_percent(record, fault, step):
    d, p = FAULTS[fault](*RECORDS[record](step), np.random.default_rng(0))
    for side in "+-" if record == "reversed" else "+":
        result = evaluate(d, p, side)
        assert (result.Py, result.Pu) == approx((BACKBONE.Py, BACKBONE.Pu), rel=0.02)
        assert result.P_peak == (p.max() if side == "+" else -p.min())


def test_a_load_so_noisy_that_it_lifts_the_peak_is_flagged():
    d, p = synthetic.monotonic()
    assert "noisy" in evaluate(d, p + np.random.default_rng(0).normal(0, 0.1, len(p))).flags


@pytest.mark.parametrize(
    "record",
    [
        [(0, 0), (2, 5), (6, 8), (16, 10), (26, 7)],
        [(0, 0), (2, 8), (10, 10), (10, 5), (20, 6)],
        [(0, 0), (2, 8), (10, 10), (10.1, 7), (15, 11), (20, 9)],
    ],
)
def test_a_monotonic_record_is_its_own_envelope_with_its_real_drops(record):
    assert points(*record) == record


def test_a_little_load_that_is_off_by_the_tip_leaves_no_notch():
    record = (0, 0), (4, 8), (4.15, 7.5), (2, 0), (4.15, 6), (8, 10), (12, 11)
    assert points(*record) == [(0, 0), (4, 8), (8, 10), (12, 11)]


def test_a_crack_at_the_end_of_a_stroke_stands_though_a_later_cycle_is_strong():
    record = (0, 0), (2, 8), (10, 10), (10.5, 7), (11, 7), (9, 0), (11, 6), (15, 9.5), (20, 9)
    result = evaluate(*np.transpose(record))
    assert (result.du, result.flags) == (approx(10 + 1 / 3), ("drop",))


def test_a_fall_in_a_strokes_last_row_is_bridged_and_asked_about():
    record = (0, 0), (2, 8), (10, 10), (10.1, 7), (9, 0), (10.1, 6), (15, 9.5), (20, 9), (22, 5)
    result = evaluate(*np.transpose(record))
    assert (result.du, result.flags) == (20.5, ("weak-cycle",))


def test_pulling_back_after_failure_makes_no_weak_side():
    d, p = synthetic.WORKED
    assert evaluate([*d, 20, 0, -10, -20], [*p, 0, -1, -2, -2]).flags == ()


def test_the_tips_of_softening_cycles_are_joined():
    record = (0, 0), (2, 8), (10, 10), (8, 0), (10, 6.8), (12, 7.1), (15, 7), (13, 0)
    assert points(*record) == [(0, 0), (2, 8), (10, 10), (15, 7)]


def test_a_weak_cycle_is_passed_over_if_a_later_one_is_strong():
    record = (0, 0), (2, 8), (10, 10), (8, 0), (12, 6), (10, 0), (12, 5), (16, 9.5), (20, 4)
    assert points(*record) == [(0, 0), (2, 8), (10, 10), (16, 9.5), (20, 4)]


def test_a_crack_stands_though_the_gauge_springs_back():
    record = (0, 0), (2, 8), (10, 10), (9.9, 7), (10.5, 7.2), (14, 9.5), (20, 9)
    assert evaluate(*np.transpose(record)).du == approx(10.5 - 0.5 * 0.8 / 2.8)


def test_the_second_side_starts_as_stiff_as_the_first():
    # It passes zero with 5 on. Side + had 5 at 2, so it rises at 2.5 until it meets 5 + d/2.
    d, p = np.transpose([(0, 0), (2, 5), (10, 8), (7, 0), (0, -5), (-10, -10), (-20, -10.0)])
    curve = envelope(d, p, "-")
    assert (curve.displacement[1], curve.load[1]) == approx((2.5, 6.25))


def test_a_digitised_envelope_has_both_its_sides():
    d, p = synthetic.WORKED
    both = np.append(-d[:0:-1], d), np.append(-p[:0:-1], p)
    assert evaluate(*both, "-") == evaluate(*both, "+") == evaluate(d, p)


def test_a_long_record_keeps_a_fall_of_a_few_rows():
    d, p = synthetic.monotonic(1e-4)
    p[200_000:200_005] *= 0.5
    assert evaluate(d, p).du == approx(20, abs=0.01)


def test_the_notch_after_a_reloading_is_bridged():
    record = (0, 0), (4, 8), (2, 0), (4, 6), (4.5, 7.5), (5, 9), (10, 10)
    assert points(*record) == [(0, 0), (4, 8), (5, 9), (10, 10)]


def test_a_specimen_that_broke_between_two_cycles_keeps_its_drop():
    record = (0, 0), (2, 8), (10, 10), (6, 0), (10, 4), (20, 4.5)
    assert points(*record) == [(0, 0), (2, 8), (10, 10), (10, 4), (20, 4.5)]


def test_a_repeat_that_overshoots_is_no_new_amplitude():
    record = (0, 0), (2, 8), (10, 10), (6, 0), (10.4, 7), (6, 0), (10.4, 6.5), (20, 11)
    assert points(*record) == [(0, 0), (2, 8), (10, 10), (20, 11)]


def test_relaxation_in_a_hold_is_no_failure():
    record = (0, 0), (2, 8), (10, 10), (15, 8.5), (15, 7.7), (15.2, 8.45), (20, 8.2)
    assert evaluate(*np.transpose(record)).du == 20


def test_a_noisy_hold_at_the_tip_is_no_softening():
    random, (d, p) = np.random.default_rng(0), synthetic.monotonic()
    d, p = np.append(d[:1500], np.full(2000, 15.0)), np.append(p[:1500], np.linspace(1, 0.9, 2000) * p[1500])
    noisy = (d + random.normal(0, 0.02, len(d)), p + random.normal(0, 0.01, len(d)))
    assert envelope(*noisy).load[-1] == approx(p.max(), rel=0.02)


def test_the_last_unloading_is_not_softening():
    record = (0, 0), (2, 8), (10, 10), (10.05, 9), (9, 3), (8, 0)
    assert points(*record) == [(0, 0), (2, 8), (10, 10)]


def test_a_gauge_that_runs_on_as_the_load_comes_off_leaves_no_dip():
    record = (0, 0), (4, 6), (4.6, 3), (2, 0), (4.6, 6.5), (10, 9)
    assert points(*record) == [(0, 0), (4, 6), (4.6, 6.5), (10, 9)]


def test_the_greatest_load_is_kept_where_it_came_just_after_the_tip():
    assert points((0, 0), (2, 8), (10, 9.5), (9.95, 10), (8, 0))[-1] == (10, 10)


def test_a_shallow_notch_does_not_cut_the_corner_of_a_slack_curve():
    record = (0, 0), (1, 0.2), (0.2, 0), (1, 0.18), (1.2, 0.25), (3, 0.6), (5, 8), (10, 10)
    assert (3, 0.6) in points(*record)


def test_the_side_pushed_farthest_comes_first_and_plus_on_a_tie():
    def sides(*d):
        return loaded_sides(np.array(d), np.sign(d))

    assert sides(0, 10, -10.3) == ("+", "-")
    assert sides(0, 10, -20) == ("-", "+")
    assert sides(0, 10, -0.1) == ("+",)
