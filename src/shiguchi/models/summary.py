"""Measured over predicted, summed up by case and quantity."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from shiguchi.models.case import Pair, flags_of, grouped
from shiguchi.models.prediction import Prediction
from shiguchi.rating.design import unique
from shiguchi.rating.limits import mean_and_cv


@dataclass(frozen=True)
class Summary:
    """The means of one quantity, and the scatter of the ratio of measured to predicted."""

    case: str
    """Empty for all cases together."""
    prediction: Prediction
    tested: bool
    n: int
    measured: float | None
    predicted: float | None
    ratio: float | None
    cv: float | None
    flags: tuple[str, ...]


def by_case(pairs: Iterable[Pair]) -> list[Summary]:
    """Sum up each quantity of each case."""
    groups = grouped(pairs, lambda pair: (pair.case, pair.prediction.quantity))
    return [_summary(case, group) for (case, _), group in groups.items()]


def summaries(pairs: Sequence[Pair]) -> list[Summary]:
    """Sum up by case, and then over all cases that tested a quantity.

    Over all cases, each row counts once, even if it is itself a mean.
    """
    found = by_case(pairs)
    tested = [pair for pair in pairs if pair.series]
    for group in grouped(tested, lambda pair: pair.prediction.quantity).values():
        cases = {pair.case for pair in group if pair.ratio is not None}
        if len(cases) > 1:
            found.append(_summary("", group))
    return found


def _summary(case: str, pairs: Sequence[Pair]) -> Summary:
    ratios = [pair.ratio for pair in pairs if pair.ratio is not None]
    if ratios:
        tested = [pair for pair in pairs if pair.ratio is not None]
    else:
        tested = [pair for pair in pairs if pair.measured is not None]
    n = len(tested)
    ratio, cv = mean_and_cv(ratios)
    if n == 1:  # the one row may stand for a whole series
        n, cv = tested[0].n, tested[0].cv

    flags = flags_of(pairs)
    with_a_series = [pair for pair in pairs if pair.series]
    if len(tested) < len(with_a_series):
        flags = unique(("missing-values", *flags))

    measured = predicted = None
    if case:  # a mean of loads over different cases would say nothing
        measured = mean(pair.measured for pair in tested)
        predicted = mean(pair.prediction.value for pair in tested or pairs)
    return Summary(case, pairs[0].prediction, bool(pairs[0].series), n, measured, predicted, ratio, cv, flags)


def mean(values: Iterable[float | None]) -> float | None:
    """Return the mean of the values that are known. None if there are none."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
