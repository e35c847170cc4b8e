"""A comparison's rows of comparisons.csv and comparison_summary.csv, and its means for the report."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from shiguchi.analysis.comparison.printed import Printed, marked
from shiguchi.models.case import DOUBTS, Case, Pair, grouped
from shiguchi.models.presentation import CASE, FLAGS, QUANTITY, headed, labelled
from shiguchi.models.summary import Summary, by_case, summaries
from shiguchi.quantities import Row
from shiguchi.results.studies import Headline, NamedValue, ReportTable
from shiguchi.text import Text


def pair_rows(
    head: Row, cases: Sequence[Case[Any]], pairs: Sequence[Pair], printed: Sequence[Printed]
) -> Iterator[Row]:
    """Make the rows of comparisons.csv. `head` holds their first columns."""
    printed_for: dict[Pair, Printed] = {}
    for figure in printed:
        printed_for.update(dict.fromkeys(figure.pairs, figure))
    doubts = {}
    for case in cases:
        doubts[case.name] = {origin: ";".join(case.keys(origin)) for origin in DOUBTS}
    for pair in pairs:
        entry = printed_for.get(pair)
        low, high = entry.span if entry else (None, None)
        yield {
            **head,
            "case": pair.case,
            "quantity": pair.prediction.quantity,
            "unit": pair.prediction.unit,
            "measured": pair.measured,
            "predicted": pair.prediction.value,
            "ratio": pair.ratio,
            "flags": ";".join(marked(pair, entry).flags),
            "series": pair.series,
            "specimen": pair.specimen,
            "printed": low,
            "printed_max": None if high == low else high,
            **doubts.get(pair.case, dict.fromkeys(DOUBTS, "")),
        }


def summary_rows(head: Row, pairs: Sequence[Pair]) -> Iterator[Row]:
    """Make the rows of comparison_summary.csv: one for each quantity that has a ratio."""
    for summary in summaries(pairs):
        if summary.ratio is not None:
            yield {
                **head,
                "case": summary.case,
                "quantity": summary.prediction.quantity,
                "n": summary.n,
                "ratio_mean": summary.ratio,
                "ratio_cv": summary.cv,
                "flags": ";".join(summary.flags),
            }


def headlines(pairs: Sequence[Pair]) -> Iterator[Headline]:
    """Choose the results for the first page: those that were tested, or else all that were predicted."""
    predicted = [summary for summary in by_case(pairs) if summary.predicted is not None]
    tested = [summary for summary in predicted if summary.ratio is not None]
    chosen = tested if tested else predicted
    by_quantity = grouped(chosen, lambda summary: (summary.prediction.quantity, summary.prediction.unit))
    for cases in by_quantity.values():
        prediction = cases[0].prediction
        yield Headline(
            prediction.label,
            prediction.unit,
            calculated=_known(case.predicted for case in cases),
            tested=_known(case.measured for case in cases),
            ratios=_known(case.ratio for case in cases),
            quantity=prediction.rounded_as,
        )


def _known(values: Iterable[float | None]) -> tuple[float, ...]:
    return tuple(value for value in values if value is not None)


def summary_tables(pairs: Sequence[Pair]) -> tuple[ReportTable, ReportTable]:
    """Make two tables: the values that were tested, and those that were only predicted."""
    found = summaries(pairs)
    units = {summary.prediction.unit for summary in found}
    unit = units.pop() if len(units) == 1 else ""  # only a column with one unit can be converted
    tested, untested = [], []
    for summary in found:
        case = summary.case or Text("all")
        label = summary.prediction.label if unit else labelled(summary.prediction)
        measured, predicted = _cell(summary, summary.measured), _cell(summary, summary.predicted)
        if summary.tested:
            values = (measured, predicted, summary.ratio, summary.cv)
            tested.append((case, label, str(summary.n), *values, summary.flags))
        else:
            untested.append((case, label, predicted, summary.flags))
    measured_column, predicted_column = headed(Text("Measured"), Text("Predicted"), unit=unit)
    ratio_columns = headed(Text("Measured / predicted"), Text("CV of the ratio"))
    return (
        ReportTable(
            Text("Measured against predicted (means)"),
            (*headed(CASE, QUANTITY, "n"), measured_column, predicted_column, *ratio_columns, *headed(FLAGS)),
            tuple(tested),
        ),
        ReportTable(
            Text("Computed values with no measurement beside them"),
            (*headed(CASE, QUANTITY), predicted_column, *headed(FLAGS)),
            tuple(untested),
        ),
    )


def _cell(summary: Summary, value: float | None) -> NamedValue | float | None:
    name = summary.prediction.rounded_as
    return NamedValue(name, value) if name else value
