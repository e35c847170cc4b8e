"""What must hold for any record, tried on records of random shape, scale and logging rate."""

import numpy as np
import pytest
from pytest import approx
from random_records import Joint, any_record, values, with_hold, with_loops, with_noise

from shiguchi import evaluate
from shiguchi.checks.history import examine
from shiguchi.curves.corrections import Readings

seeds = pytest.mark.parametrize("seed", range(18))


@seeds
def test_a_sound_record_gives_its_backbones_values_and_no_flag(seed):
    d, p, joint, random = any_record(seed)
    truth = evaluate(*joint.monotonic(5000))
    assert truth.du == approx(joint.du, rel=0.005)
    for result in (evaluate(d, p), evaluate(*with_noise(d, p, joint, random))):
        assert (values(result), result.flags) == (approx(values(truth), rel=0.06), ())


@seeds
@pytest.mark.parametrize("noisy", [False, True])
def test_rows_after_failure_change_nothing(seed, noisy):
    d, p, joint, random = any_record(seed)
    d, p = with_noise(d, p, joint, random) if noisy else (d, p)
    before, rows = evaluate(d, p), random.integers(1, 3000)
    more_d = d[-1] + np.cumsum(random.normal(seed % 2, 1, rows)) * joint.d_peak * 10 ** random.uniform(-3, 0)
    more_p = random.uniform(-0.79 * random.integers(2), 0.79, rows) * before.Pmax
    assert values(evaluate(np.append(d, more_d), np.append(p, more_p))) == approx(values(before), rel=1e-9)


@seeds
def test_one_row_less_changes_little_or_there_is_a_question(seed):
    d, p, joint, random = any_record(seed)
    # A notch near the 0.8 level, where one row decides the most.
    notch = np.clip(1 - np.abs(d / joint.d_peak - 1.05) / 0.02, 0, 1)
    p = p * (1 - random.uniform(0.15, 0.25) * notch)
    before = evaluate(d, p)
    for row in (p.argmax(), notch.argmax(), *random.integers(len(d), size=3)):
        after = evaluate(np.delete(d, row), np.delete(p, row))
        asked = {*before.flags, *after.flags} & {"drop", "fragile-du", "spike"}
        assert asked or values(after) == approx(values(before), rel=0.1)


@seeds
@pytest.mark.parametrize("pause", ["hold", "loops"])
def test_holds_unloadings_and_repeats_leave_the_envelope_as_it_was(seed, pause):
    random = np.random.default_rng(seed)
    joint = Joint.random(random)
    d, p = plain = joint.monotonic(int(10 ** random.uniform(2.3, 3.3)))
    for at in sorted(random.choice(np.arange(5, len(d) - 5, 20), 4, replace=False), reverse=True):
        d, p = with_hold(d, p, at, random) if pause == "hold" else with_loops(d, p, at, joint, random)
    curve = examine(Readings(d, p)).envelopes["+"]
    assert np.interp(plain[0], curve.displacement, curve.load) == approx(plain[1], abs=0.01 * joint.peak)
    result = evaluate(d, p)
    assert (values(result), result.flags) == (approx(values(evaluate(*plain)), rel=0.005), ())


@seeds
def test_a_gauge_that_lags_leaves_no_unloading_in_the_envelope(seed):
    random = np.random.default_rng(seed)
    d, p = Joint.random(random).cyclic(random, 1500)
    rows = random.integers(1, 15)
    load = examine(Readings(d[:-rows], p[rows:])).envelopes["+"].load
    rising = load[: load.argmax()]
    assert (np.maximum.accumulate(rising) - rising).max() < 0.1 * load.max()


def test_any_numbers_at_all_give_an_envelope_that_runs_forward():
    random = np.random.default_rng(0)
    for rows in random.choice([2, 3, 5, 12, 60], 150):
        d, p = random.normal(size=(2, rows)).cumsum(axis=1).round(random.integers(2))
        assert all((np.diff(c.displacement) >= 0).all() for c in examine(Readings(d, p)).envelopes.values())
        assert (evaluate(d, p).Pmax or 0) <= max(p.max(), 0)
