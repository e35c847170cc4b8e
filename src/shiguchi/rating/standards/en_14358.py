"""Characteristic values after EN 14358: the 5th percentile of a lognormal population, at 75 % confidence."""

from collections.abc import Sequence
from math import exp, log
from statistics import fmean, stdev

FEWEST = 3  # the standard's table of k starts here; for two, its formula is below the true k
_LEAST_SCATTER = 0.05


def characteristic(values: Sequence[float]) -> float:
    """Return the characteristic value of three or more positive values."""
    n = len(values)
    logarithms = [log(value) for value in values]
    k = (6.5 * n + 6) / (3.7 * n - 3)
    return exp(fmean(logarithms) - k * max(stdev(logarithms), _LEAST_SCATTER))
