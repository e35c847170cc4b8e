"""The bounds of the questions that compare specimens. Each has a case on either side of it."""

import numpy as np
import pytest
from campaigns import add_series, numbers_of, table
from synthetic import WORKED

from shiguchi.checks import scatter
from shiguchi.curves.polyline import Curve


@pytest.mark.parametrize(
    ("values", "parted"),
    [
        ((1, 1.5), False),
        ((1, 1.7), True),
        ((1, 1.01, 1.22, 1.23), False),
        ((1, 1.01, 1.3, 1.31), True),
        ((1, 1.1, 1.43, 1.5), False),  # the gap is 3 times the spread
        ((1, 1.06, 1.378, 1.4), True),  # 5 times
        ((1, 1.1, 1.25, 1.625, 1.7, 1.8), False),  # 1.2 times
        ((1, 1.1, 1.15, 1.495, 1.6, 1.7), True),  # twice
    ],
)
def test_two_groups_need_a_wide_gap_or_a_tight_spread(values, parted):
    assert bool(scatter.groups(dict(enumerate(values)))) == parted


@pytest.mark.parametrize(("step", "asked"), [(0.25, []), (0.45, ["scatter"])])
def test_a_cv_over_35_percent_is_asked_about(tmp_path, step, asked):
    add_series(tmp_path, "s", (1 + step) ** np.arange(4))  # CVs of 28 and 46 %
    assert [row["flag"] for row in table(numbers_of(tmp_path), "questions")] == asked


@pytest.mark.parametrize(("stretch", "odd"), [(2.2, False), (0.45, False), (4, True), (0.25, True)])
def test_a_curve_is_out_of_scale_beyond_three_times(stretch, odd):
    curves = {
        name: Curve(each * WORKED[0], WORKED[1]) for name, each in zip("abc", (1, 1, stretch), strict=True)
    }
    assert list(scatter.out_of_scale(curves)) == ["c"] * odd


@pytest.mark.parametrize(
    ("others", "cycles", "is_pilot"),
    [
        ([(4, 2), (4, 2)], 0, True),
        ([(4, 2), (4, 2)], 2, True),
        ([(4, 2)], 0, False),
        ([(9, 2), (9, 1)], 0, False),
        ([(9, 2), (9, 2), (0, 1)], 0, False),
    ],
)
def test_a_pilot_is_the_one_monotonic_test_among_cyclic_ones_of_a_kind(others, cycles, is_pilot):
    assert (scatter.pilot({"a": (cycles, 1), **dict(enumerate(others))}) == "a") == is_pilot
