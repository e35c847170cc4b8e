"""A least-squares line of a result on a covariate, such as strength on density."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import correlation, fmean, linear_regression

from shiguchi.text import InputError, Text

CONFIDENCE = 0.95
_WEAK_R_SQUARED = 0.5


@dataclass(frozen=True)
class Regression:
    slope: float
    intercept: float
    r: float
    x: tuple[float, ...]
    margin: float
    """Student's t times the standard deviation of the residuals."""

    def at(self, x: float) -> float:
        return self.intercept + self.slope * x

    def band(self, x: float) -> float:
        """Half the width of the confidence band of the mean line. Single specimens scatter more widely."""
        return self.margin * sqrt(1 / len(self.x) + (x - fmean(self.x)) ** 2 / self._spread)

    def flags(self, x: float | None = None) -> tuple[str, ...]:
        """Weak: the line explains under half of the variance, or its slope may as well be zero."""
        weak = self.r**2 < _WEAK_R_SQUARED or abs(self.slope) <= self.margin / sqrt(self._spread)
        outside = x is not None and not min(self.x) <= x <= max(self.x)
        return ("weak-fit",) * weak + ("extrapolated",) * outside

    @property
    def _spread(self) -> float:
        mean = fmean(self.x)
        return sum((x - mean) ** 2 for x in self.x)


def regress(x: Sequence[float], y: Sequence[float]) -> Regression:
    from scipy.special import stdtrit

    if len(x) < 3 or min(x) == max(x):
        raise InputError(Text("A regression needs three specimens or more, with at least two values of x."))
    slope, intercept = linear_regression(x, y)
    freedom = len(x) - 2
    scatter = sqrt(sum((b - intercept - slope * a) ** 2 for a, b in zip(x, y, strict=True)) / freedom)
    r = 0.0 if min(y) == max(y) else correlation(x, y)
    return Regression(slope, intercept, r, tuple(x), float(stdtrit(freedom, (1 + CONFIDENCE) / 2)) * scatter)
