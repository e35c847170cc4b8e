"""A gauge that was logged late or early, and what only looks like that. All records are synthetic."""

import numpy as np
import pytest
import synthetic
from paths import between, doubts, offered, path


def delayed(values, rows):
    return np.append(np.full(rows, values[0]), values[:-rows])


def cycles(*tips, speed=1.0):
    """One-way cycles at 0.1 mm a row, and a last push to 10 kN.

    Each is (its greatest load, the share that is left at the turn, the rows between the two).
    """
    legs = []
    for amplitude, (top, left, rows) in enumerate(tips, 2):
        legs.append((amplitude, top, 10 * amplitude))
        if rows:
            legs.append((amplitude + 0.1 * speed * rows, left * top, rows))
        legs.append((0, 0, 10 * amplitude))
    return path(*legs, (30, 10, 300))


LATE, VERY_LATE, IN_STEP = (7, 0.9, 2), (7, 0.35, 2), (7, 1, 0)


@pytest.mark.parametrize("rows", [1, 2, 5])
def test_a_lag_of_a_few_rows_is_measured_exactly(rows):
    d, p = synthetic.cyclic(step=0.1)
    assert offered("gauge-lags", delayed(d, rows), p) == [{"lag_rows": rows}]
    assert offered("gauge-lags", d, delayed(p, rows)) == [{"lag_rows": -rows}]
    assert offered("gauge-lags", d, p) == []


@pytest.mark.parametrize(
    ("tips", "seen"),
    [
        ([LATE] * 3, True),
        ([LATE] * 2, False),
        ([(2.8, 0.9, 2)] * 3, True),
        ([(1.4, 0.9, 2)] * 3, False),
        ([(7, 0.986, 2)] * 3, True),
        ([(7, 0.993, 2)] * 3, False),
        ([LATE] * 6 + [IN_STEP], True),
        ([LATE] * 7 + [IN_STEP] * 3, False),
        ([VERY_LATE] * 7 + [IN_STEP] * 3, True),
        ([VERY_LATE] * 4 + [IN_STEP] * 7, False),
        ([(7, 0.9, rows) for rows in (7, 10, 13)], True),
        ([(7, 0.9, rows) for rows in (6, 10, 14)], False),
        ([(7, 0.9, rows) for rows in (1, 1, 4, 1, 3)], True),
    ],
    ids=[
        "three cycles",
        "two cycles",
        "fairly strong cycles",
        "weak cycles",
        "a little load off",
        "no more than noise",
        "one exception",
        "many exceptions",
        "a plain lag in most cycles",
        "a plain lag in some cycles",
        "nearly the same rows",
        "different rows",
        "some tips also relax",
    ],
)
def test_a_lag_shows_in_the_same_way_at_every_strong_tip(tips, seen):
    assert bool(doubts("gauge-lags", *cycles(*tips))) == seen


@between(0.35, 0.7)
def test_a_lag_that_takes_half_the_load_off_is_certain(size, seen):
    (doubt,) = doubts("gauge-lags", *cycles(*[(7, size, 2)] * 3))
    assert doubt.sure == seen


@between(0.35, 0.17)
def test_creep_in_a_hold_is_no_lag(size, seen):
    assert bool(doubts("gauge-lags", *cycles(*[LATE] * 3, speed=size))) == seen


@pytest.mark.parametrize("rows", [1, 4])
def test_in_a_monotonic_test_a_lag_shows_at_the_start(rows):
    d, p = synthetic.monotonic(step=0.05)
    assert offered("gauge-lags", delayed(d, rows), p) == [{"lag_rows": rows}]


@between(1.2, 2)
def test_friction_that_lets_go_changes_the_rate_of_the_load(size, seen):
    d, p = path((0, 1, 5), (2, 1 + 4 / size, 20), (20, 10, 180))
    assert bool(doubts("gauge-lags", d, p)) == seen


def test_a_late_start_is_no_lag_if_the_cycles_turn_in_step():
    legs = [(tip, 2 * tip + 1, 10 * tip) for each in (2, 3, 4) for tip in (each, 1)]
    assert doubts("gauge-lags", *path((0, 1, 5), *legs, (20, 10, 180))) == []


def test_a_gauge_that_starts_slowly_was_held_by_friction():
    assert doubts("gauge-lags", *path((0, 1, 5), (0.2, 2, 5), (20, 10, 100))) == []


def test_a_lag_is_found_if_the_next_reloading_passes_the_tip_before_the_gauge_is_back():
    legs = [(2, 2, 6), (1, 0, 6), (4, 4, 6), (3, 0, 6), (7, 7, 6), (6, 0, 6), (30, 10, 40)]
    d, p = path(*legs)
    assert offered("gauge-lags", delayed(d, 4), p) == [{"lag_rows": 4}]


def test_uneven_steps_of_the_load_do_not_hide_a_lag_at_the_start():
    d, p = path((0.3, 0.3, 3), (0.4, 0.6, 1), (0.5, 0.65, 1), (0.8, 1.2, 3), (6, 8, 52), (20, 10, 140))
    assert offered("gauge-lags", delayed(d, 4), p) == [{"lag_rows": 4}]
