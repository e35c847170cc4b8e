"""Statistical lower limits, at 75 % confidence, and the test for an outlier."""

from collections.abc import Sequence
from functools import cache
from math import sqrt
from statistics import NormalDist, fmean, stdev

_CONFIDENCE = 0.75


@cache
def k_factor(n: int, level: int) -> float:
    """k for the value that `level` % of the population exceeds, from the noncentral t distribution."""
    from scipy.special import nctdtrit  # slow to import, and `shiguchi fit` does not need it

    return float(nctdtrit(n - 1, NormalDist().inv_cdf(level / 100) * sqrt(n), _CONFIDENCE)) / sqrt(n)


def mean_and_cv(values: Sequence[float]) -> tuple[float | None, float | None]:
    """The CV uses the sample standard deviation, so it needs two values."""
    mean = fmean(values) if values else None
    return mean, stdev(values) / abs(mean) if mean and len(values) > 1 else None


def outlier(values: Sequence[float]) -> int | None:
    """The index of a value that fails Grubbs' two-sided test at 5 %, and is over 10 % from the others' mean.

    The second condition is there because, of three values, two that are alike make the third fail the test.
    """
    n = len(values)
    if n < 3:
        return None
    from scipy.special import stdtrit

    mean = fmean(values)
    index = max(range(n), key=lambda i: abs(values[i] - mean))
    others = (n * mean - values[index]) / (n - 1)
    t = float(stdtrit(n - 2, 1 - 0.05 / (2 * n)))
    critical = (n - 1) / sqrt(n) * sqrt(t**2 / (n - 2 + t**2))
    far = abs(values[index] - mean) > critical * stdev(values)
    return index if far and abs(values[index] - others) > 0.1 * abs(others) else None
