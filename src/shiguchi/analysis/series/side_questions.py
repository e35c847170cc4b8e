"""The questions on a side that is not used for the specimen's rated values."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from shiguchi.analysis.series.sides import side_of
from shiguchi.checks.readings import MATTERS
from shiguchi.checks.side import on_the_other_side
from shiguchi.config.layers import override_of
from shiguchi.config.series import SeriesSettings
from shiguchi.results.labels import side_name
from shiguchi.results.questions import Answer, Finding, question
from shiguchi.results.series import Series
from shiguchi.results.sides import AS_FAR, BOTH, by_specimen, counted_sides, left_out
from shiguchi.results.specimens import Specimen, SpecimenResult
from shiguchi.text import Text


def side_questions(
    series: Series, records: Sequence[SpecimenResult], settings: SeriesSettings, spared: Collection[str]
) -> Iterator[Finding]:
    rows, tests = by_specimen(series.specimens), {one.name: one for one in records}
    for rated in series.rated:
        sides = [row for row in rows[rated.name] if row.side not in BOTH]
        if side_of(rated.name, settings) == "mean" and rated.side != "mean":
            side = min(sides, key=lambda row: (row.side in left_out(sides), row.side)).side
            answer = Answer(Text("Rate side {side} alone", side=side_name(side)), {"side": side})
            yield question("no-mean", _why_no_mean(series), answer, quantity="P0").of(rated.name)
        if rated.name in tests and rated.name not in spared and rated.side != "mean":
            yield from _on_the_rest(tests[rated.name], rows[rated.name], rated, series, settings)


def _why_no_mean(series: Series) -> Text:
    if series.form == "curves":
        return Text(
            "A mean needs both sides to reach failure or the limit. Here they did not. Each criterion is"
            " taken from the weaker side instead."
        )
    return Text(
        "The mean of both sides needs their envelopes, and a table of results has none."
        " Each criterion is taken from the weaker side instead."
    )


def _on_the_rest(
    tested: SpecimenResult,
    rows: Sequence[Specimen],
    rated: Specimen,
    series: Series,
    settings: SeriesSettings,
) -> Iterator[Finding]:
    readings = {side.specimen.side: side.reading for side in tested.sides}
    sides, (used, *_) = [row for row in rows if row.side not in BOTH], counted_sides(rows)
    for other in (
        row for row in sides if row.side in tested.before_failure and row not in counted_sides(rows)
    ):
        ours, theirs, side = readings[used.side], readings[other.side], side_name(other.side)
        seen = ours and theirs and on_the_other_side(ours, theirs)
        as_far: dict[str, Any] = {"sides": {other.side: {"counted": True}}}
        if rated.side == "weaker" and (seen := seen or _is_lower(other, rated, series)):
            text = Text(
                "Side {side} did not fail, so its Py and Pmax are not used. {seen}", side=side, seen=seen
            )
            answer = Answer(Text("Count the stopped side as far as it went"), as_far)
            yield question("stopped-side", text, answer, quantity="P0").of(rated.name)
        elif seen:
            keys: dict[str, Any] = {"series": {"side": "weaker"}}
            keys |= {"side": None} if override_of(rated.name, settings).side else {}
            answers = [Answer(Text("Rate the weaker side"), keys)]
            if other.side in left_out(sides):
                label = Text("Rate the weaker side, and count a stopped side as far as it went")
                answers.insert(0, Answer(label, keys | as_far))
            text = Text("Side {side} is not rated. {seen}", side=side, seen=seen)
            yield question("other-side", text, *answers).of(rated.name, rated.side)


def _is_lower(stopped: Specimen, weaker: Specimen, series: Series) -> Text | None:
    """Whether a stopped side is really weaker.

    If it went about as far as the other side's peak, the stop does not explain a low Py or Pmax.
    """
    if (
        series.rule
        and stopped.envelope
        and stopped.envelope.end >= AS_FAR * (weaker.values.get("d_Pmax") or 0)
    ):
        for name in (term.name for term in series.rule.terms if term.quantity in ("Py", "Pmax", "P_peak")):
            low, used = stopped.values.get(name), weaker.values.get(name)
            if low and used and MATTERS * low < used:
                return Text("But it went as far as the other side's peak, and was clearly weaker.")
    return None
