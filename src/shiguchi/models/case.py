"""What a model's study is given, and what it hands back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from shiguchi.charts import Chart
from shiguchi.curves.polyline import Array
from shiguchi.models.prediction import Prediction
from shiguchi.rating.design import unique
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import ReportTable
from shiguchi.settings import unknown
from shiguchi.text import InputError, Text, Words, placed


class Logged(Protocol):
    """What a model may know of a record: its readings, and their rows in the file."""

    @property
    def displacement(self) -> Array: ...
    @property
    def load(self) -> Array: ...
    @property
    def rows(self) -> NDArray[np.int64]: ...


P = TypeVar("P", covariant=True)
K = TypeVar("K")
V = TypeVar("V")
Channels = Callable[[str, dict[str, Any]], Mapping[str, Logged]]
"""Reads a series' files again, with some of its keys replaced. The result is by specimen."""
DOUBTS = {"assumed": Text("assumed"), "inferred": Text("inferred from a result")}


@dataclass(frozen=True)
class Input:
    """One value that a model was given, for the report's table of inputs."""

    key: str
    label: Words
    value: object
    unit: str
    origin: str
    """`parameters`, `assumed`, `inferred` or `default`."""
    doubt: Text | None = None
    """Why the value is unusual, with its likely unit. None for a usual value."""


@dataclass(frozen=True)
class Pair:
    """A prediction and the measurement beside it: one row of comparisons.csv."""

    case: str
    prediction: Prediction
    measured: float | None
    flags: tuple[str, ...]
    series: str = ""
    """Empty for a prediction with no test."""
    specimen: str = ""
    n: int = 1
    cv: float | None = None
    """`n` and `cv` are for a row that stands for a whole series."""

    @property
    def ratio(self) -> float | None:
        """Measured over predicted."""
        if self.measured is None or not self.prediction.value:
            return None
        return self.measured / self.prediction.value


@dataclass(frozen=True)
class Findings:
    """What a model's study hands back: its rows, and its part of the report."""

    pairs: tuple[Pair, ...]
    """The main rows. They also fill the report's standard table, as means by case and quantity."""
    details: tuple[Pair, ...] = ()
    """Further rows, which the study shows in tables of its own."""
    notes: tuple[Text, ...] = ()
    report_tables: tuple[ReportTable, ...] = ()
    charts: tuple[Chart, ...] = ()
    workings: tuple[ReportTable, ...] = ()
    """The steps of a calculation. They are shown after the results."""
    main: tuple[str, ...] = ()
    """The quantities for the report's first page, if `pairs` has too many."""
    variants: tuple[Pair, ...] = ()
    """Rows for other designs, such as a wall at another pitch. Their flags are not the study's."""


@dataclass(frozen=True)
class Case(Generic[P]):
    """One configuration of a model, and the tests that it is compared with."""

    name: str
    parameters: P
    inputs: tuple[Input, ...]
    series: Series | None
    specimens: tuple[Specimen, ...]
    """The specimens that are rated and meet `where`."""
    curve: Series | None
    """The series that holds the user's own predicted curve."""
    reread: Callable[[dict[str, Any]], Mapping[str, Logged]]
    """Reads the files of `series` again: see `Channels`."""
    fastener: Series | None = None
    """The tests of one fastener, for a sheathed wall."""

    def keys(self, origin: str) -> list[str]:
        """List the keys of the inputs that have this origin, such as `assumed`."""
        return [entry.key for entry in self.inputs if entry.origin == origin]

    def flags(self, *more: str) -> tuple[str, ...]:
        """Return the given flags, and those that hold for every result of the case."""
        flags = list(more)
        if any(entry.doubt for entry in self.inputs):
            flags.append("unusual-input")
        if any(series and "incomplete" in series.flags for series in (self.series, self.curve)):
            flags.append("incomplete")
        for origin in DOUBTS:
            if self.keys(origin):
                flags.append(f"{origin}-input")
        return unique(flags)

    def pair(
        self, prediction: Prediction, measured: float | None = None, specimen: Specimen | None = None
    ) -> Pair:
        """Make one row, with the flags of the case, the prediction and any specimen."""
        is_tested = specimen is not None or measured is not None
        series = self.series.name if self.series and is_tested else ""
        if specimen is None:
            return Pair(self.name, prediction, measured, self.flags(*prediction.flags), series)
        flags = self.flags(*prediction.flags, *specimen.flags)
        return Pair(self.name, prediction, measured, flags, series, specimen.name)

    def compare(self, prediction: Prediction) -> list[Pair]:
        """Set a prediction beside each specimen.

        There is a single pair if the series holds only statistics, or lacks the quantity.
        """
        if self.series is None:
            return [self.pair(prediction)]
        names = [name for name in (prediction.quantity, prediction.column) if name]
        for name in names:
            if self.has(name):
                measured = zip(self.values(name, prediction.unit), self.specimens, strict=True)
                return [self.pair(prediction, value, specimen) for value, specimen in measured]
            known = self.series.quantity(name)
            if known and not self.specimens:
                self.check_unit(name, known.unit, prediction.unit)
                flags = self.flags(*prediction.flags, *known.flags)
                return [
                    Pair(self.name, prediction, known.mean, flags, self.series.name, n=known.n, cv=known.cv)
                ]
        return [self.pair(prediction)]

    def compare_limit(self, prediction: Prediction, quantity: str) -> Pair:
        """Set an allowable load beside a lower limit or design value of the whole series."""
        if self.series is None:
            return self.pair(prediction)
        known = self.series.quantity(quantity)
        if known is None or self.specimens != self.series.rated:
            raise InputError(
                Text(
                    'This model is compared with {quantity} of a whole rated series, and "{series}" has '
                    "none for these specimens. Give them a series of their own, of curves or form: table.",
                    quantity=quantity,
                    series=self.series.name,
                )
            )
        self.check_unit(quantity, known.unit, prediction.unit)
        flags = self.flags(*prediction.flags, *known.flags)
        if known.value is not None and prediction.value is not None and known.value < prediction.value:
            flags = unique(("below-allowable", *flags))
        return Pair(self.name, prediction, known.value, flags, self.series.name, n=known.n)

    def has(self, column: str) -> bool:
        """Tell whether the specimens have a column of numbers. A word among them is an error."""
        if any(specimen.labels.get(column, "").strip("-–— ") for specimen in self.specimens):
            raise InputError(Text('Column "{column}" must hold only numbers and blanks.', column=column))
        return bool(self.series and self.specimens and column in self.series.units)

    def unit(self, column: str, needed: str | None = None) -> str:
        """Return the unit of a column of numbers. It is an error if the column is missing."""
        if self.series is None or not self.specimens:
            raise InputError(Text("This model needs a series with a result for each specimen."))
        if not self.has(column):
            raise not_found(self.series.name, column, self.series.units)
        return self.check_unit(column, self.series.units[column], needed)

    def values(self, column: str, unit: str | None = None) -> list[float | None]:
        """Return each specimen's value in a column, which must have `unit` if that is given."""
        self.unit(column, unit)
        return [specimen.values.get(column) for specimen in self.specimens]

    def check_unit(self, column: str, found: str, needed: str | None) -> str:
        """Return the unit that was found. It is an error if another one is needed."""
        if needed not in (None, found):
            raise InputError(
                Text(
                    'The series of case "{case}" has {column} in "{found}", but the model needs "{needed}". '
                    "Check the series' kind and units.",
                    case=self.name,
                    column=column,
                    found=found,
                    needed=needed,
                )
            )
        return found


def grouped(items: Iterable[V], key: Callable[[V], K]) -> dict[K, list[V]]:
    """Group items by a key, in the order in which the keys first appear."""
    groups: dict[K, list[V]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def flags_of(pairs: Iterable[Pair]) -> tuple[str, ...]:
    """Collect the flags of several pairs, each once."""
    return unique(flag for pair in pairs for flag in pair.flags)


def left_out_note(series: Series) -> Text | None:
    """Name the specimens that a series does not rate. None if it rates them all."""
    names = {specimen.name for specimen in series.specimens} - {specimen.name for specimen in series.rated}
    if not names:
        return None
    return Text(
        "Left out, as in series {series}: {names}.", series=series.name, names=", ".join(sorted(names))
    )


def in_case(case: str, problem: Text) -> InputError:
    """Make an error that names the case in which it arose."""
    return InputError(Text('Case "{case}": {problem}', case=case, problem=problem))


def not_found(key: str, name: str, known: Iterable[str]) -> InputError:
    """Make the error for an unknown name under a key, with the nearest known name."""
    return InputError(placed(key, unknown(name, known)))


def cell(specimen: Specimen, column: str) -> str:
    """Return a column's value as text, so that specimens can be chosen and grouped by it."""
    value = specimen.values.get(column)
    if value is not None:
        return f"{value:.10g}"
    return specimen.name if column == "specimen" else specimen.labels.get(column, "")


def columns(specimens: Iterable[Specimen]) -> tuple[str, ...]:
    """List the columns that `cell` can read."""
    names: list[str] = []
    for specimen in specimens:
        names += ["specimen", *specimen.labels, *specimen.values]
    return unique(names)
