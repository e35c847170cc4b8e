"""Statistical lower limits, at 75 % confidence, and the test for an outlier."""

from collections.abc import Sequence
from functools import cache
from math import sqrt
from statistics import NormalDist, fmean, stdev

_CONFIDENCE = 0.75
_SIGNIFICANCE = 0.05  # of Grubbs' test
_LEAST_DISTANCE = 0.1  # of the other values' mean


@cache
def k_factor(n: int, level: int) -> float:
    """Return k for the value that `level` % of the population exceeds, by the noncentral t distribution."""
    from scipy.special import nctdtrit  # slow to import, and `shiguchi fit` does not need it

    return float(nctdtrit(n - 1, NormalDist().inv_cdf(level / 100) * sqrt(n), _CONFIDENCE)) / sqrt(n)


def mean_and_cv(values: Sequence[float]) -> tuple[float | None, float | None]:
    """Return the mean and the CV. The CV uses the sample standard deviation, so it needs two values."""
    if not values:
        return None, None
    mean = fmean(values)
    if not mean or len(values) < 2:
        return mean, None
    return mean, stdev(values) / abs(mean)


def outlier(values: Sequence[float]) -> int | None:
    """Return the index of a value that fails Grubbs' two-sided test at 5 %, or None.

    It must also be over 10 % from the others' mean. Of three values, two that are alike would otherwise make
    the third fail the test.
    """
    n = len(values)
    if n < 3:
        return None
    from scipy.special import stdtrit

    mean = fmean(values)
    index = max(range(n), key=lambda i: abs(values[i] - mean))
    mean_of_others = (n * mean - values[index]) / (n - 1)
    t = float(stdtrit(n - 2, 1 - _SIGNIFICANCE / (2 * n)))
    critical = (n - 1) / sqrt(n) * sqrt(t**2 / (n - 2 + t**2))
    fails_the_test = abs(values[index] - mean) > critical * stdev(values)
    is_far = abs(values[index] - mean_of_others) > _LEAST_DISTANCE * abs(mean_of_others)
    return index if fails_the_test and is_far else None
