"""A gauge that was knocked or zeroed again, and what only looks like that. All records are synthetic."""

import numpy as np
import pytest
from paths import between, doubts, offered, path


def knocked(d, row, by):
    """The gauge reads `by` more from this row on. Rows are counted from 1."""
    return d + by * (np.arange(len(d)) >= row - 1)


def fat_loops(amplitudes=(4, 8, 12, 16, 20, 24), step=0.25):
    """An elasto-plastic spring, 5 kN/mm up to 10 kN, under reversed cycles at a steady speed."""
    tips = np.array([0, *(tip for each in amplitudes for tip in (each, -each))])
    rows = np.append(0, np.cumsum(np.abs(np.diff(tips)) / step))
    d = np.interp(np.arange(rows[-1] + 1), rows, tips)
    p = [0.0]
    for move in np.diff(d):
        p.append(np.clip(p[-1] + 5 * move, -10, 10))
    return d, np.array(p)


@pytest.mark.parametrize("by", [-1.5, 1.5])
@pytest.mark.parametrize("row", [12, 60])
def test_a_knock_is_seen_at_any_load(row, by):
    d, p = path((3, 0.5, 30), (6, 8, 30), (16, 10, 100))
    assert offered("gauge-jump", knocked(d, row, by), p) == [{"jump_rows": [row]}]


@between(0.7, 1.4)
def test_a_long_jump_in_which_the_load_changes_is_real(size, seen):
    assert bool(doubts("gauge-jump", *path((3, 6, 30), (3, 6, 2), (13, 6 - size, 1), (23, 10, 100)))) == seen


@between(0.2, 0.4)
def test_a_short_slip_is_real_if_it_costs_a_little_load(size, seen):
    # A slip of 1 mm in a travel of 16 mm, under a peak of 10 kN, would cost at least 0.31 kN.
    assert (
        bool(doubts("gauge-jump", *path((3, 6, 30), (3.2, 6, 2), (4.2, 6 - size, 1), (16, 10, 118)))) == seen
    )


@between(2, 1)
def test_one_step_that_a_logger_skips_is_no_jump(size, seen):
    d, p = path((20, 10, 40))
    assert bool(doubts("gauge-jump", knocked(d, 15, 0.5 * size), p)) == seen


@between(2.8, 1.4)
def test_a_gauge_that_goes_back_to_zero_under_load_is_a_certain_fault(size, seen):
    d, p = path((5, size, 50), (8, size, 30), (20, 10, 120))
    (doubt,) = doubts("gauge-jump", knocked(d, 61, -6), p)
    assert doubt.sure == seen


@pytest.mark.parametrize("count", [8, 20])
def test_rows_that_are_missing_where_a_loop_crosses_zero_are_no_jump(count):
    d, p = fat_loops()
    zero = 2 * (8 + 16 + 24) * 4 + 2 * 16 * 4  # on the way from +16 mm to −16 mm
    kept = np.delete(np.arange(len(d)), range(zero - count, zero))
    assert (d[zero], doubts("gauge-jump", d[kept], p[kept])) == (0, [])
    assert offered("gauge-jump", knocked(d, zero, -0.25 * count), p) == [{"jump_rows": [zero]}]


def test_rows_with_an_empty_cell_are_no_jump():
    d, p = path((3, 9, 30), (20, 10, 170))
    kept = np.delete(np.arange(len(d)), range(80, 100))
    assert doubts("gauge-jump", d[kept], p[kept], numbers=kept + 2) == []
    assert doubts("gauge-jump", d[kept], p[kept]) != []


def test_among_uneven_steps_a_knock_shows_in_the_later_loops():
    d, p = fat_loops()
    kept = np.flatnonzero(np.arange(len(d)) % 5 != 2)
    d, p = d[kept], p[kept]
    # The steps are 0.25 and 0.5 mm. This one becomes 1.25 mm.
    row = int(np.flatnonzero((d == 2) & (p > 0))[3]) + 1
    assert offered("gauge-jump", knocked(d, row, 1.26 - (d[row - 1] - d[row - 2])), p) == [
        {"jump_rows": [row]}
    ]


@between(5, 3)
def test_a_small_step_back_is_a_jump_only_in_a_steady_movement(size, seen):
    steps = np.full(40, 0.2)
    steps[[15 - size - 1, 15]] = -0.1, -0.3
    d = np.append(0, np.cumsum(steps))
    assert bool(doubts("gauge-jump", d, np.linspace(0, 10, 41))) == seen


@pytest.mark.parametrize("row", [3, 4, 6])
def test_a_knock_backwards_before_the_load_starts_is_a_jump(row):
    d, p = path((0, 0, 5), (2, 5, 20), (6, 8, 40), (16, 10, 100), (26, 7, 100))
    assert offered("gauge-jump", knocked(d, row, -0.8), p) == [{"jump_rows": [row]}]


@pytest.mark.parametrize(
    "error", [[0, 0, 0, 0.8, 0.8, 0.8], [0, 0, -0.8, 0, 0, 0]], ids=["slack", "the gauge comes back"]
)
def test_other_movements_before_the_load_starts_are_no_jump(error):
    d, p = path((0, 0, 5), (2, 5, 20), (6, 8, 40), (16, 10, 100), (26, 7, 100))
    moved = d + np.append(error, np.full(len(d) - len(error), error[-1]))
    assert offered("gauge-jump", moved, p) == []
