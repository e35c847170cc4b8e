"""Compares the values that a publication prints with ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from shiguchi.models.amounts import parse_amount
from shiguchi.models.case import Pair, not_found
from shiguchi.models.presentation import CASE, FLAGS, QUANTITY, headed
from shiguchi.rating.design import unique
from shiguchi.results.studies import ReportTable
from shiguchi.text import InputError, Text

_SHOWN_FLAGS = ("unusual-input", "assumed-input", "inferred-input", "differs-from-print")


@dataclass(frozen=True)
class Printed:
    """One printed value, and ours beside it."""

    place: str
    """The name of a case or of a specimen."""
    pairs: tuple[Pair, ...]
    text: str
    ours: str
    """Our value in the printed unit, with one more digit."""
    span: tuple[float, float]
    """The printed value or range, in the tables' unit."""
    differs: bool


def read_printed(printed: Mapping[str, Mapping[str, str]], pairs: Sequence[Pair]) -> list[Printed]:
    """Set each printed value beside ours.

    Values under a case's name are compared with its predictions. Those under a specimen's name are compared
    with its measurements.
    """
    found = []
    for place, quantities in printed.items():
        of_case = [pair for pair in pairs if pair.case == place]
        of_specimen = [pair for pair in pairs if pair.specimen == place]
        here = of_case or of_specimen
        if not here:
            names = {pair.case for pair in pairs} | {pair.specimen for pair in pairs}
            raise not_found("printed", place, names - {""})
        for quantity, text in quantities.items():
            matching = tuple(pair for pair in here if pair.prediction.quantity == quantity)
            if not matching:
                raise not_found("printed", quantity, unique(pair.prediction.quantity for pair in here))
            found.append(_beside(place, matching, text, predicted=bool(of_case)))
    return found


def _our_value(pair: Pair, predicted: bool) -> float | None:
    """Choose the prediction if it is wanted and there is one. Otherwise choose the measurement."""
    if predicted and pair.prediction.value is not None:
        return pair.prediction.value
    return pair.measured


def _beside(place: str, pairs: tuple[Pair, ...], text: str, predicted: bool) -> Printed:
    amount = parse_amount(text)
    prediction = pairs[0].prediction
    value, *others = {_our_value(pair, predicted) for pair in pairs}
    if value is None or others:
        raise InputError(
            Text(
                "{place} has no single value of {quantity} to compare with the printed one.",
                place=place,
                quantity=prediction.quantity,
            )
        )
    factor = amount.factor(prediction.unit)
    as_printed = value / factor
    ours = f"{as_printed:.{amount.decimals + 1}f} {amount.unit}".strip()
    span = (amount.low * factor, amount.high * factor)
    return Printed(place, pairs, text, ours, span, differs=not amount.admits(as_printed))


def marked(pair: Pair, printed: Printed | None) -> Pair:
    """Flag a pair whose value differs from the printed one."""
    if printed and printed.differs:
        return replace(pair, flags=(*pair.flags, "differs-from-print"))
    return pair


def printed_table(printed: Sequence[Printed]) -> ReportTable:
    """Make the table of printed values, with those that differ first."""
    rows = []
    for entry in sorted(printed, key=lambda entry: not entry.differs):
        first = marked(entry.pairs[0], entry)
        flags = tuple(flag for flag in first.flags if flag in _SHOWN_FLAGS)
        rows.append((entry.place, first.prediction.label, entry.text, entry.ours, flags))
    columns = headed(CASE, QUANTITY, Text("Printed"), Text("Computed here"), FLAGS)
    return ReportTable(Text("The source's printed values and ours (differences first)"), columns, tuple(rows))
