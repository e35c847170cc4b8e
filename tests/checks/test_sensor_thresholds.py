"""Each threshold of the sensor checks, between a synthetic case just under it and one just over it."""

import numpy as np
import pytest
from paths import between, path
from pytest import approx
from synthetic import WORKED

from shiguchi.checks import construction, overloads, signals, zeroes
from shiguchi.checks.history import examine
from shiguchi.checks.record import record_doubts
from shiguchi.checks.rows import is_sorted_by, start_of_another_test
from shiguchi.checks.spikes import find_spikes
from shiguchi.checks.stuck_gauges import stuck_span
from shiguchi.curves.bilinear import point_at
from shiguchi.curves.corrections import Readings
from shiguchi.curves.polyline import Curve
from shiguchi.curves.side_fit import Choices, fit_side

D = np.linspace(0, 26, 261)
P = np.interp(D, *WORKED)


def faults(d, p):
    return [doubt.flag for doubt in record_doubts(examine(Readings(d, p)))]


def load_spikes(d, p):
    return [i for spike in find_spikes(d, p)[1] for i in spike]


def noise(rows):
    return np.random.default_rng(0).normal(size=rows)


def test_jitter_reaches_three_standard_deviations():
    assert signals.blur(noise(2000)) == approx(3, rel=0.1)


def test_smooth_cycles_are_no_jitter():
    assert signals.blur(np.sin(np.arange(500) / 5)) < 0.001


@between(42, 21)
def test_jitter_needs_enough_readings(size, seen):
    assert bool(signals.blur(noise(size))) == seen


@between(70, 140)
def test_an_offset_is_compared_with_the_jitter_of_the_first_rows(size, seen):
    load = np.linspace(0, 10, 1000) + 0.5 * noise(1000) * (np.arange(1000) < size)
    load[0] = -0.3
    assert ("load" in zeroes.offsets(np.linspace(0, 26, 1000), load)) == seen


@between(1.4, 0.7)
def test_a_tiny_offset_is_not_looked_into(size, seen):
    assert ("displacement" in zeroes.offsets(D - size * 0.026, P)) == seen
    assert ("load" in zeroes.offsets(D, P - size * 0.04)) == seen


@between(0.7, 0.35)
def test_an_offset_of_a_twentieth_is_worth_a_note(size, seen):
    (doubt,) = record_doubts(examine(Readings(D, P - size)))
    assert (doubt.flag, doubt.sure) == ("not-zeroed", seen)


@between(14, 7)
def test_a_short_leap_back_to_zero_is_a_gap_in_the_log(size, seen):
    first, second = path((size, 8, 50)), path((20, 10, 70))
    assert bool(start_of_another_test(*map(np.append, first, second))) == seen


@between(0.14, 0.28)
def test_another_test_starts_where_the_first_did(size, seen):
    first, (d, p) = path((15, 8, 50)), path((20 - size, 10, 70))
    assert bool(start_of_another_test(*map(np.append, first, (d + size, p)))) == seen


def test_a_reloading_in_one_row_is_no_other_test():
    assert not start_of_another_test(
        *path((5, 8, 50), (4.8, 0, 2), (0, 0, 48), (4.9, 0, 49), (5, 7, 1), (9, 10, 40))
    )


@between(3.5, 1.8)
def test_a_load_that_leaps_up_by_a_quarter_is_another_test(size, seen):
    assert (
        bool(start_of_another_test(*path((6, 10, 60), (20, 5, 140), (20.1, 5 + size, 1), (25, 8, 49))))
        == seen
    )


@pytest.mark.parametrize(
    ("rows", "dips", "seen"), [(1000, 28, True), (1000, 14, False), (90, 6, True), (90, 3, False)]
)
def test_a_few_dips_are_no_sorted_sheet(rows, dips, seen):
    load = np.ones(rows)
    load[np.arange(1, dips + 1) * 10] = 0
    assert is_sorted_by(np.arange(rows), load) == seen


@pytest.mark.parametrize(("count", "listed"), [(35, 35), (70, 50)])
def test_the_fifty_largest_spikes_are_listed_at_a_time(count, listed):
    d, p = path((26, 10, 4000))
    p[np.arange(1, count + 1) * 40] += 20
    assert len(load_spikes(d, p)) == listed


@between(3, 5)
def test_a_spike_is_up_to_three_readings_wide(size, seen):
    assert len(load_spikes(D, P + 10 * np.isin(np.arange(261), 100 + np.arange(size)))) == size * seen


@between(13.5, 11.8)
def test_a_last_reading_far_above_the_rest_is_a_spike(size, seen):
    assert load_spikes(D, np.append(P[:-1], size)) == [260] * seen


@between(0.028, 0.056)
def test_a_load_peak_at_which_the_jack_turns_is_a_tip(size, seen):
    d, p = path((3, 9, 30), (1, 0, 20), (4, 1, 30), (4 + size, 10, 1), (4, 1, 1), (1, 0, 30))
    assert load_spikes(d, p) == [81] * seen


@between(7, 3.5)
def test_a_leap_is_five_times_the_steps_before(size, seen):
    assert signals.is_leap(np.cumsum([0, *[1] * 20, size]), 20) == seen


@between(11, 6)
def test_a_leap_is_compared_with_the_last_eight_steps(size, seen):
    steps = np.ones(101)
    steps[[100 - size, 100]] = 3, 10
    assert signals.is_leap(np.cumsum([0, *steps]), 100) == seen


@between(5, 2)
def test_a_standstill_needs_four_readings(size, seen):
    assert bool(stuck_span(*path((5, 5, 30), (5, 8, size), (15, 10, 60)))) == seen


SWINGS = [(20, 10, 50), (0, 0, 50)] * 19


@between(27, 13)
def test_a_standstill_in_mid_stroke_needs_a_hundredth_of_the_rows(size, seen):
    assert bool(stuck_span(*path(*SWINGS, (8, 4, 20), (8, 7, size), (20, 10, 30)))) == seen


@between(1.4, 0.7)
def test_a_short_standstill_at_the_stop_needs_a_climb_of_a_tenth(size, seen):
    assert bool(stuck_span(*path(*SWINGS, (21, 8, 50), (21, 8 + size, 6), (0, 0, 50)))) == seen


@between(0.004, 0.009)
def test_a_stuck_gauge_may_wander_a_little(size, seen):
    assert bool(stuck_span(*path((8, 4, 20), (8 + 20 * size, 9, 100), (20, 10, 30)))) == seen


@between(7, 3.5)
def test_friction_may_hold_the_gauge_up_to_half_the_peak(size, seen):
    assert bool(stuck_span(*path((0, size, 30), (20, 10, 100)))) == seen


@between(2.3, 1.2)
def test_a_last_standstill_may_relax_by_a_sixth(size, seen):
    assert bool(stuck_span(*path((20, 10, 100), (20, 10 - size, 50)))) == seen


@between(42, 21)
def test_a_quick_fall_at_a_standstill_is_a_crack(size, seen):
    assert bool(stuck_span(*path((20, 10, 100), (20, 5, size), (20, 5, 100 - size)))) == seen


@between(0.35, 0.7)
def test_a_gauge_that_goes_back_with_the_load_is_not_stuck(size, seen):
    d, p = path((20, 10, 50), (20, 0, 400))
    flicker = np.resize([1, -1], 401) * p[50:].std()
    d[50:] += 0.002 * (size * (p[50:] - 5) + np.sqrt(1 - size**2) * flicker)  # `size` is the correlation
    assert bool(stuck_span(d, p)) == seen


@between(0.007, 0.014)
def test_a_gauge_that_is_knocked_back_rests_there(size, seen):
    d, p = path((20, 10, 100), (15, 4, 1), (15 - 20 * size, 2.8, 3), (8, 0, 10))
    assert bool(stuck_span(d, p)) == seen


@between(70, 170)
def test_what_happens_long_after_failure_is_not_looked_at(size, seen):
    assert (
        "gauge-stuck"
        in faults(*path((20, 10, 100), (20, 10, 1), (20, 7.9, 1), (20, 7.9, size), (20, 0, 120)))
    ) == seen


def test_a_long_record_is_drawn_with_some_ten_thousand_points():
    assert 8000 < len(examine(Readings(*path((20, 10, 40_000)))).drawn[0]) < 16_000


def is_clipped(d, p):
    return bool(overloads.clipping_doubts(Curve(d, p), fit_side(Curve(d, p), Choices()), 0.0))


def rough(size, top, *, rise=((5, 10, 100),)):
    """A top at 10 kN up to a displacement. Its readings differ, by up to a share of the load."""
    d, p = path(*rise, (top, 10, 200), (top + 5, 5, 50))
    flat = p == 10
    p[flat] *= 1 + size * np.sin(np.arange(flat.sum()))
    return d, p


@between(0.001, 0.002)
def test_a_top_that_is_rough_is_not_clipped(size, seen):
    assert is_clipped(*rough(size, 15)) == seen


@between(6.4, 5.7)
def test_a_short_top_with_noise_may_be_flat_by_chance(size, seen):
    assert is_clipped(*rough(0.0004, size)) == seen


@between(6, 2)
def test_a_flat_top_needs_five_readings(size, seen):
    assert is_clipped(*path((5, 10, 50), (15, 10, size), (20, 5, 50))) == seen


@between(1.1, 2.1)
def test_a_top_that_is_reached_ever_more_slowly_is_not_clipped(size, seen):
    # Each 0.1 kN takes `size` times as far as the one before. Elsewhere the curve bends sharply.
    rise = (4.7, 9.59, 100), (4.71, 9.79, 10), (4.81, 9.89, 10), (4.81 + 0.02 * size, 9.94, 10)
    assert is_clipped(*rough(0.0004, 15, rise=(*rise, (4.81 + 0.1 * size, 9.99, 10), (5.1, 10, 1)))) == seen


def bears(*corners):
    return bool(
        overloads.bearing_doubts(fit_side(Curve(*path(*((d, p, 20) for d, p in corners))), Choices()))
    )


@between(9, 4.5)
def test_an_early_rise_is_the_specimen_after_its_slack(size, seen):
    assert bears((1, 2.9), (size, 3), (20, 10)) == seen


@between(2.8, 1.4)
def test_a_rise_from_little_load_is_the_end_of_a_slide(size, seen):
    assert bears((1, size), (18, size), (20, 10)) == seen


@between(1.014, 1.007)
def test_a_method_that_gives_the_same_yield_load_is_no_way_out(size, seen, monkeypatch):
    curve = Curve(*path((0.5, 2, 1), (0.8, 2.4, 1), (2.7, 7.8, 1), (3.8, 9.6, 1), (10, 10, 1), (20, 7, 1)))
    lower = fit_side(curve, Choices()).fit.Py / size
    monkeypatch.setattr(Choices, "methods", {"eeep": lambda cut, _: point_at(cut, lower)})
    (asked,) = construction.yield_doubts(fit_side(curve, Choices()))
    assert ({"yield_method": "eeep"} in [each.keys for each in asked.alternatives]) == seen
