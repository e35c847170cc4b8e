"""What the checks can tell apart in one channel: its jitter, its rounding and its steps."""

import numpy as np

from shiguchi.curves.polyline import Array, Indices
from shiguchi.curves.sampling import some_rows, thinned

FEWEST_FOR_NOISE = 30  # with fewer readings, jitter looks like the shape of the curve
CLEARLY = 3.0  # times its neighbours, or standard deviations: chance seldom gives so much
LEAP = 5.0  # times the steps beside it: a jack that changes its speed stays under this
NEIGHBOURS = 8  # steps on each side, enough to show the jack's speed
NOTABLE = 0.05  # of a channel's range: a person sees this much in a figure
MOST_TRIED = 50  # a record with more large steps is only logged coarsely, so only the largest are tried


def blur(values: Array, jitters: float = 1, rows: int | None = None) -> float:
    """Return how far jitter and rounding can move one reading. A smaller change means nothing.

    The jitter is measured on the first `rows`, and counts `jitters` times.
    """
    if len(values) < FEWEST_FOR_NOISE:
        return 0.0
    starts = some_rows(len(values[:rows]) - 4)  # no threshold
    runs = [values[starts + i] for i in range(5)]  # no threshold: a fourth difference needs five readings
    # Smooth cycles add to the second differences, and sharp tips to the fourth. Noise shows in both.
    second = np.diff(runs, 2, axis=0)
    fourth = np.diff(second, 2, axis=0)
    by_second = _middle_size(second[0]) / 1.65  # no threshold: the median for normal noise
    by_fourth = _middle_size(fourth[0]) / 5.64  # no threshold: the same
    jitter = min(by_second, by_fourth)
    return max(jitters * CLEARLY * jitter, 1.5 * digit(values))  # no threshold: over one digit and under two


def _middle_size(values: Array) -> float:
    return float(np.sort(np.abs(values))[len(values) // 2])


def digit(values: Array) -> float:
    """Return the step of a coarsely rounded channel, which repeats each value. Otherwise return 0."""
    values = thinned(values)
    steps = np.abs(np.diff(values))
    if steps.all():
        return 0.0
    repeated = np.unique(values[1:][steps == 0])
    gap = np.diff(repeated).min(initial=np.inf)
    least_step = steps.min(initial=np.inf, where=steps > 0)
    if gap < 1.5 * least_step:  # no threshold: one step, and not two
        return float(gap)
    return 0.0


def large_steps(values: Array, least: float) -> Indices:
    """Return the indices after which the values step by more than `least`, the largest step first."""
    steps = np.abs(np.diff(values))
    found = np.flatnonzero(steps > least)
    return found[np.argsort(-steps[found])]


def steps_beside(values: Array, first: int, last: int) -> tuple[Array, Array]:
    """Return the sizes of the steps before one reading and after another, the nearest first."""
    before = values[max(first - NEIGHBOURS, 0) : first + 1]
    after = values[last : last + NEIGHBOURS + 1]
    return np.abs(np.diff(before[::-1])), np.abs(np.diff(after))


def greatest_step_beside(values: Array, first: int, last: int) -> float:
    """Return the greatest of the steps just before one reading and just after another."""
    return float(np.concatenate(steps_beside(values, first, last)).max())


def usual_step(values: Array) -> float:
    """Return the mean step, weighted by its length, so that the rows of a hold do not count."""
    steps = np.abs(np.diff(values))
    if not steps.any():
        return 0.0
    return float(steps @ steps / steps.sum())


def is_leap(values: Array, i: int) -> bool:
    """Whether the step after point `i` is far larger than those just before it, and than the usual step."""
    if i < NEIGHBOURS:
        return False
    before, _ = steps_beside(values, i, i)
    return bool(abs(values[i + 1] - values[i]) > LEAP * max(before.max(), usual_step(values[: i + 1])))
