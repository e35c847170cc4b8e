"""The questions on specimens that do not belong with the others of their series."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

from shiguchi.checks import scatter
from shiguchi.decision import Decision, exclusion
from shiguchi.results.labels import symbol
from shiguchi.results.questions import LEAVE_OUT, Answer, Finding, question
from shiguchi.results.series import Series
from shiguchi.results.sides import BOTH, by_specimen, left_out
from shiguchi.results.specimens import SpecimenResult
from shiguchi.text import Text


def population_questions(series: Series, records: Sequence[SpecimenResult]) -> Iterator[Finding]:
    """Yield the questions on the strength, the scale and the loading of the specimens that count."""
    strength = on_strength(series)
    if strength:
        yield strength
    yield from _on_scale(series)
    yield from _on_loading(series, records)


def on_strength(series: Series) -> Finding | None:
    """Ask if the values of a criterion fall into two groups, or scatter widely."""
    by_criterion = {}
    for name in series.criteria:
        values = {row.name: row.values.get(name) for row in series.rated}
        by_criterion[name] = {specimen: value for specimen, value in values.items() if value}

    # An acceptance must have seen each specimen that stands apart.
    unseen = [name for one in series.acceptances if one.flag == "two-groups" for name in one.unseen]
    apart = tuple(name for values in by_criterion.values() for name in scatter.apart(values, unseen))
    for name, known in by_criterion.items():
        groups = scatter.groups(known)
        if groups:
            text = _text_on_groups(symbol(name, series.kind), known, *groups)
            return question("two-groups", text, *_answers_on_groups(*groups), quantity="P0", about=apart)
    return _on_scatter(series)


def _text_on_groups(
    quantity: object, values: Mapping[str, float], weak: list[str], strong: list[str]
) -> Text:
    times = fmean(values[name] for name in strong) / fmean(values[name] for name in weak)
    said = {"quantity": quantity, "times": times, "low": ", ".join(weak), "high": ", ".join(strong)}
    if len(values) > 2:
        return Text(
            "There are two groups: {quantity} is {times:.1f} times as great for {high} as for {low}.", **said
        )
    return Text(
        "They differ widely: {quantity} is {times:.1f} times as great for {high} as for {low}.", **said
    )


def _answers_on_groups(weak: list[str], strong: list[str]) -> list[Answer]:
    """The smaller group is probably the mistake. If both are equal, leaving out the stronger one is safe."""
    groups = [("leave-out-strong", strong), ("leave-out-weak", weak)]
    if len(weak) < len(strong):
        groups.reverse()
    answers = []
    for code, names in groups:
        label = Text("Leave out {names}", names=", ".join(names))
        answers.append(Answer(label, tuple(map(exclusion, names)), code=code))
    return answers


def _on_scatter(series: Series) -> Finding | None:
    for name in series.criteria:
        row = series.quantity(name)
        if row and row.cv and row.cv > scatter.GREATEST_CV:
            text = Text(
                "{quantity} scatters by {cv:.0f} %. That is more than usual for specimens of one design.",
                quantity=symbol(name, series.kind),
                cv=100 * row.cv,
            )
            why = Text(
                "No other answer is offered, because no specimen stands apart from the rest."
                " If some are of another design, move their files to a folder of their own."
            )
            names = tuple(one.name for one in series.rated)
            return question("scatter", text, quantity="P0", about=names, why_no_answer=why)
    return None


def _on_scale(series: Series) -> Iterator[Finding]:
    """Ask about a specimen whose displacements are all far too large or too small.

    A wrong coefficient acts on both sides. So the gauge is not suspected if it reads normally on one of them.
    """
    rated = {row.name: row for row in series.rated}
    envelopes = {name: row.envelope for name, row in rated.items() if row.envelope and row.envelope.peak > 0}
    odd = scatter.out_of_scale(envelopes)
    if not odd:
        return
    rows = by_specimen(series.specimens)
    second_sides = {}
    for name in odd:
        sides = [row for row in rows[name] if row.side not in BOTH]
        ignored = left_out(sides)
        for row in sides:
            if row.side not in ignored and row.envelope and row.envelope is not envelopes[name]:
                second_sides[name] = row.envelope
    also_odd = scatter.out_of_scale(envelopes | second_sides)
    for name, times in odd.items():
        if name in second_sides and name not in also_odd:
            continue
        text = Text(
            "Its displacements are {times:.2g} times those of the series, as if its gauge had a wrong"
            " coefficient or unit.",
            times=times,
        )
        yield question("odd-gauge", text, LEAVE_OUT).of(name, rated[name].side)


def _on_loading(series: Series, records: Sequence[SpecimenResult]) -> Iterator[Finding]:
    """Ask about the only monotonic test among cyclic ones."""
    rated = {row.name: row for row in series.rated if row.envelope and row.envelope.peak > 0}
    loading = {one.name: (len(one.cycles), len(one.before_failure)) for one in records if one.name in rated}
    name = scatter.pilot(loading)
    if name:
        text = Text("It was loaded monotonically and the others in cycles, so it may be a pilot test.")
        label = Text("It is a pilot: leave it out of the statistics")
        answer = Answer(label, (Decision("pilot", True, name),), code="pilot")
        yield question("likely-pilot", text, answer, quantity="P0", specimen=name, side=rated[name].side)
