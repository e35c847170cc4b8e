"""Reads a table that has a row for each specimen, or for each side of one."""

from dataclasses import dataclass
from typing import Self

from shiguchi.analysis.series.tabulated import marks
from shiguchi.analysis.series.tabulated.columns import (
    Columns,
    common_text,
    conversion,
    is_blank,
    is_result,
    kind_of,
    result_in,
    written_units,
)
from shiguchi.config.series import SeriesSettings
from shiguchi.files.cells import ERROR
from shiguchi.files.raw_file import RawFile
from shiguchi.quantities import Kind
from shiguchi.rating.design import completed
from shiguchi.records.tables import Table, TableColumn
from shiguchi.records.vocabulary import is_row_label
from shiguchi.results.specimens import Specimen
from shiguchi.text import InputError, Text

Values = dict[str, float | None]
_ASCENDING = (("Py", "Pmax"), ("dy", "du"), ("dv", "du"))
"""In each pair, the first cannot be the greater."""


@dataclass(frozen=True)
class _Numbers:
    """A column of numbers, and how to convert them."""

    column: TableColumn
    is_result: bool
    """A result must be above zero. The lab's own columns may hold any number."""
    written_unit: str
    unit: str
    factor: float


@dataclass(frozen=True)
class SpecimenTable:
    """A table whose rows and columns have been sorted by what they hold. Rows are given by their index."""

    table: Table
    kind: Kind | None
    """None for `form: data`, in which no column is a result."""
    rows: list[int]
    summaries: list[int]
    """The rows of statistics, which are no specimens."""
    names: tuple[str, ...]
    sides: tuple[str, ...]
    verdicts: tuple[str, ...]
    """The columns `specimen`, `side` and `rated` as written. They are blank if the table lacks them."""
    numbers: dict[str, _Numbers]
    labels: dict[str, TableColumn]

    @classmethod
    def of(cls, columns: Columns, table: Table, settings: SeriesSettings) -> Self:
        """Sort the rows and columns. Raise `InputError` if they could be misread."""
        written = written_units(columns, settings)
        kind = kind_of(written, settings) if settings.form == "table" else None
        results = _results(columns) if kind else []
        summaries = [index for index in range(len(table.rows)) if _is_summary(index, columns, results)]
        rows = [index for index in range(len(table.rows)) if index not in summaries]
        first = next(iter(columns))
        naming = "specimen" if "specimen" in columns or first in results else first

        def texts(name: str) -> tuple[str, ...]:
            return columns[name].texts if name in columns else ("",) * len(table.rows)

        if kind:
            _check_nothing_follows(summaries, rows, table)
        if kind and "side" in columns:
            marks.check_side_words(columns["side"], texts(naming), rows, table)

        numbers, labels = {}, {}
        for name, column in columns.items():
            if name in (naming, "side", "load_unit", "displacement_unit"):
                continue
            if name in results or _is_numeric(column, rows):
                unit, factor = conversion(name, written[name], kind)
                numbers[name] = _Numbers(column, name in results, written[name], unit, factor)
            else:
                labels[column.name if name == "rated" else name] = column  # `採否` keeps its own name
        return cls(
            table, kind, rows, summaries, texts(naming), texts("side"), texts("rated"), numbers, labels
        )

    @property
    def units(self) -> dict[str, str]:
        """The unit of each column of numbers, after conversion."""
        return {name: numbers.unit for name, numbers in self.numbers.items()}

    def specimens(self, file: RawFile) -> list[Specimen]:
        """Return a specimen for each row. It is rated unless the table says no, whatever its side."""
        return [self._specimen(index, file) for index in self.rows]

    def _specimen(self, index: int, file: RawFile) -> Specimen:
        values = {name: self._value(numbers, index) for name, numbers in self.numbers.items()}
        return Specimen(
            name=self.names[index] or f"{file.specimen}-{self.table.rows[index]}",
            file=file.label,
            side=marks.side_of_word(self.sides[index]) or "+",
            values=completed(values) if self.kind else values,
            labels={name: column.texts[index] for name, column in self.labels.items()},
            rated=marks.is_rated(self.verdicts[index]) is not False,
            flags=self._flags(index, values),
            source={"sheet": self.table.sheet},
        )

    def _value(self, numbers: _Numbers, index: int) -> float | None:
        if numbers.is_result:
            number = result_in(numbers.column, index, self.table, numbers.written_unit)
        else:
            number = numbers.column.number(index, numbers.written_unit)
        return None if number is None else number * numbers.factor

    def _flags(self, index: int, values: Values) -> tuple[str, ...]:
        flags = []
        if self.kind and _is_implausible(values):
            flags.append("implausible")
        if marks.is_rated(self.verdicts[index]) is None:
            flags.append(marks.RATED_UNCLEAR)
        if any(ERROR.fullmatch(numbers.column.texts[index]) for numbers in self.numbers.values()):
            flags.append("error-cell")
        if self.table.rows[index] in self.table.hidden_rows:
            flags.append("hidden-rows")
        return tuple(flags)


def _results(columns: Columns) -> list[str]:
    """Return the columns that are results. There must be some, and all of one series."""
    results = [name for name in columns if is_result(name)]
    if not results:
        raise InputError(
            Text(
                "No column is a result such as Py (kN) or Pmax (kN). The columns are: {names}.",
                names=", ".join(columns),
            )
        )
    common_text(columns, "series")  # it refuses rows of several series
    return results


def _is_summary(index: int, columns: Columns, results: list[str]) -> bool:
    labels = [column.texts[index] for name, column in columns.items() if name not in results]
    return any(is_row_label(label) for label in labels[:2])


def _check_nothing_follows(summaries: list[int], rows: list[int], table: Table) -> None:
    """Refuse a row below a mean. It is probably another statistic, and not a specimen."""
    if not rows:
        return
    first_summary = min((index for index in summaries if index > rows[0]), default=len(table.rows))
    for index in rows:
        if index > first_summary:
            raise InputError(
                Text(
                    "Row {row} is below a row of statistics, so it may not be a specimen. Remove the"
                    " statistics, or move it above them.",
                    row=table.rows[index],
                )
            )


def _is_numeric(column: TableColumn, rows: list[int]) -> bool:
    filled = [index for index in rows if not is_blank(column.texts[index])]
    return bool(filled) and all(column.numbers[index] is not None for index in filled)


def _is_implausible(values: Values) -> bool:
    """Tell whether the values contradict each other, as after a wrong unit or a typing error."""
    for low, high in _ASCENDING:
        smaller, greater = values.get(low), values.get(high)
        if smaller and greater and smaller > greater:
            return True
    return (values.get("Ds") or 0) > 1
