"""The questions on a series whose settings may not suit its tests: `side` and `true_shear`."""

import re
from collections.abc import Iterator, Sequence
from math import isclose

from shiguchi.analysis.series.reruns import Reruns
from shiguchi.analysis.series.sides import side_of
from shiguchi.analysis.specimen.choices import is_true_shear
from shiguchi.config.series import SeriesSettings
from shiguchi.decision import Decision
from shiguchi.judge.margins import MUCH_LOWER_P0
from shiguchi.judge.other_sides import RATE_WEAKER
from shiguchi.rating.design import unique
from shiguchi.results.labels import side_name
from shiguchi.results.questions import Answer, Finding, question
from shiguchi.results.series import Series
from shiguchi.results.sides import BOTH, by_specimen, left_out
from shiguchi.text import Text

_TRUE_SHEAR = re.compile(
    r"(?i)(?<!写)真|(?<![a-z])(true|pure|net)(?![a-z])|true.?shear|(γ|gamma)_?[0₀０](?!\d)"
)
_AS_TYPED = 0.02  # a weight such as a third may be typed as 0.33


def setting_questions(series: Series, settings: SeriesSettings, reruns: Reruns) -> Iterator[Finding]:
    """Yield the questions on the settings of a rated series."""
    yield from _on_missing_means(series, settings)
    yield from _on_other_side_of_table(series, settings, reruns)
    yield from _on_shear_angle(series, settings)


def _on_missing_means(series: Series, settings: SeriesSettings) -> Iterator[Finding]:
    """Ask about each specimen that has no mean, though `side: mean` is set."""
    if series.form == "curves":
        text = Text(
            "A mean needs both sides to reach failure or the limit. Here they did not. Each criterion is"
            " taken from the weaker side instead."
        )
    else:
        text = Text(
            "The mean of both sides needs their envelopes, and a table of results has none."
            " Each criterion is taken from the weaker side instead."
        )
    rows = by_specimen(series.specimens)
    for rated in series.rated:
        if side_of(rated.name, settings) != "mean" or rated.side == "mean":
            continue
        sides = [row for row in rows[rated.name] if row.side not in BOTH]
        ignored = left_out(sides)
        side = min((row.side in ignored, row.side) for row in sides)[1]
        label = Text("Rate side {side} alone", side=side_name(side))
        answer = Answer(label, (Decision("side", side, rated.name),), code="rate-one-side")
        yield question("no-mean", text, answer, specimen=rated.name, quantity="P0")


def _on_other_side_of_table(series: Series, settings: SeriesSettings, reruns: Reruns) -> Iterator[Finding]:
    """Ask about a table's unrated side, by the rule that the judge applies to records."""
    has_both_sides = {"+", "-"} <= {row.side for row in series.specimens}
    if series.form != "table" or settings.side in BOTH or not has_both_sides:
        return
    now, weaker = reruns.now.p0, reruns.change(RATE_WEAKER.decisions).after.p0
    if now and weaker and weaker < (1 - MUCH_LOWER_P0) * now:
        text = Text(
            "One side of the table is rated. With the weaker side, P0 is {share:.0%} as much.",
            share=weaker / now,
        )
        yield question("other-side", text, RATE_WEAKER, quantity="P0")


def _on_shear_angle(series: Series, settings: SeriesSettings) -> Iterator[Finding]:
    """A wall is rated at 1/120 rad of apparent shear by default, which is unsafe for a true shear angle."""
    is_settled = (
        bool(settings.criteria) or "true_shear" in settings.model_fields_set or is_true_shear(settings)
    )
    if series.kind != "wall" or is_settled:
        return
    columns = unique(str(row.source.get("displacement_column", "")) for row in series.rated)
    suspects = [column for column in columns if _TRUE_SHEAR.search(column)]
    if not suspects and _removes_rocking(settings):
        suspects = list(columns)
    if suspects:
        text = Text(
            "The angle {column} looks like a true shear angle, but was rated as an apparent one.",
            column=suspects[0],
        )
        label = Text("Rate it as a true shear angle, at 1/150 rad")
        answer = Answer(label, (Decision("true_shear", True),), code="true-shear")
        yield question("which-shear", text, answer, quantity="P0")


def _removes_rocking(settings: SeriesSettings) -> bool:
    """Tell whether a displacement of the series subtracts more than the movement of the sill."""
    channels = [settings.displacement, *(own.displacement for own in settings.specimens.values())]
    for channel in filter(None, channels):
        weights = [weight for _, weight in channel.terms]
        if channel.shear_gauges:
            return True
        if len(weights) > 2 and min(weights) < 0 and not _is_difference_of_means(weights):
            return True
    return False


def _is_difference_of_means(weights: Sequence[float]) -> bool:
    """Tell whether the weights subtract one mean of gauges from another, which gives an apparent angle."""
    added = [weight for weight in weights if weight > 0]
    subtracted = [-weight for weight in weights if weight < 0]
    if not isclose(sum(added), sum(subtracted), rel_tol=_AS_TYPED):
        return False
    if not all(isclose(min(group), max(group), rel_tol=_AS_TYPED) for group in (added, subtracted)):
        return False
    # Four equal weights also give the true shear of a square wall, unless they are clearly halves.
    return min(len(added), len(subtracted)) == 1 or isclose(sum(added), 1, rel_tol=_AS_TYPED)
