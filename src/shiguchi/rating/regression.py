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
    """A fitted line, with the values of x that it was fitted to."""

    slope: float
    intercept: float
    r: float
    x: tuple[float, ...]
    margin: float
    """Student's t times the standard deviation of the residuals."""

    def at(self, x: float) -> float:
        """Return the line's value at x."""
        return self.intercept + self.slope * x

    def band(self, x: float) -> float:
        """Return half the width of the mean line's confidence band. Single specimens scatter more widely."""
        return self.margin * sqrt(1 / len(self.x) + (x - fmean(self.x)) ** 2 / self._spread)

    def flags(self, x: float | None = None) -> tuple[str, ...]:
        """Return the flags of the line, and of its value at `x` if that is given."""
        explains_little = self.r**2 < _WEAK_R_SQUARED
        slope_may_be_zero = abs(self.slope) <= self.margin / sqrt(self._spread)
        flags = []
        if explains_little or slope_may_be_zero:
            flags.append("weak-fit")
        if x is not None and not min(self.x) <= x <= max(self.x):
            flags.append("extrapolated")
        return tuple(flags)

    @property
    def _spread(self) -> float:
        mean = fmean(self.x)
        return sum((x - mean) ** 2 for x in self.x)


def regress(x: Sequence[float], y: Sequence[float]) -> Regression:
    """Fit a line by least squares. Raise InputError if the points cannot define one."""
    from scipy.special import stdtrit

    if len(x) < 3 or min(x) == max(x):
        raise InputError(Text("A regression needs three specimens or more, with at least two values of x."))
    slope, intercept = linear_regression(x, y)
    freedom = len(x) - 2
    residuals = [one_y - intercept - slope * one_x for one_x, one_y in zip(x, y, strict=True)]
    scatter = sqrt(sum(residual**2 for residual in residuals) / freedom)
    students_t = float(stdtrit(freedom, (1 + CONFIDENCE) / 2))
    r = 0.0 if min(y) == max(y) else correlation(x, y)
    return Regression(slope, intercept, r, tuple(x), students_t * scatter)
