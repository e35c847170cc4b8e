"""The tables of a series."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from shiguchi.quantities import CHARACTERISTIC_VALUES, DESIGN_VALUES, QUANTITIES, Quantity
from shiguchi.reporting.numbers import multiplier_to_quote
from shiguchi.reporting.page.grids import Entry, Formatter, Grid
from shiguchi.reporting.page.questions import Asked, notes_among
from shiguchi.results.labels import YIELD_METHODS, column_name, meaning, named_in_full, side_name, symbol
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Column, ReportTable
from shiguchi.text import Text, joined, placed

_WIDEST = 13  # columns of numbers that fit A4
_RATING_FIGURES = 4  # so that a reader can follow the calculation to the four figures of P0
_DEFORMATIONS = [name for name in CHARACTERISTIC_VALUES if QUANTITIES[name].dimension == "displacement"]
_NO_VALUE = "–"

StatisticRow = tuple[Text, list[Entry]]


@dataclass(frozen=True)
class SeriesGrids:
    series: Series
    formatter: Formatter
    asked: Sequence[Asked]
    """Its open questions."""

    @property
    def _is_rated(self) -> bool:
        return self.series.form != "data" and self.series.kind is not None

    @cached_property
    def _names_sides(self) -> bool:
        return any(specimen.side != "+" for specimen in self.series.specimens)

    def rating(self) -> list[Grid]:
        """Return the two tables that lead from the specimens to the design values."""
        if not self._is_rated:
            return []
        return [self._values(Text("Rating"), self.series.criteria, rating=True), self._design_values()]

    def further(self) -> list[Grid]:
        """Return the tables of all other values."""
        usual, others = self._further_columns()
        if len(usual) + len(others) <= _WIDEST:
            usual, others = usual + others, []
        grids = []
        if set(usual) - set(self.series.criteria):
            grids.append(self._values(Text("Characteristic values"), usual))
        for start in range(0, len(others), _WIDEST):
            grids.append(self._values(Text("Other values"), others[start : start + _WIDEST]))
        for report_table in (_protocol(self.series), _yields(self.series)):
            if report_table.rows:
                grids.append(self.formatter.report_table(report_table))
        return grids

    def _further_columns(self) -> tuple[list[str], list[str]]:
        """Return the names of the characteristic values, and of the other values that are worth printing."""
        series = self.series
        names = list(series.units)
        if not names:  # a table of statistics, without specimens
            names = [row.name for row in series.quantities if row.mean is not None]
        usual = [name for name in CHARACTERISTIC_VALUES if name in names]
        skipped = {*usual, *series.criteria}
        if series.kind == "joint":
            skipped.add("0.2Pu/Ds")
        if not has_higher_peak(series):
            skipped.add("P_peak")
        return usual, [name for name in names if name not in skipped] + self._text_columns

    @cached_property
    def _text_columns(self) -> list[str]:
        """The columns of the lab's own table that hold text."""
        names: list[str] = []
        for specimen in self.series.specimens:
            names += specimen.labels
        return list(dict.fromkeys(names))

    def _values(self, caption: Text, names: Sequence[str], rating: bool = False) -> Grid:
        """Return a table as Japanese test reports have it: the specimens, then their statistics.

        The specimens that are not counted stand below the statistics.
        """
        series, formatter = self.series, self.formatter
        columns = [series.quantity(name) or Quantity(name, series.units.get(name, ""), 0) for name in names]
        head = [formatter.text(Text("Specimen") if series.specimens else "")]
        for column in columns:
            look = "" if column.name in self._text_columns else "number"
            head.append(formatter.heading(column_name(column.name, series.kind), column.unit, look))

        uncounted = [specimen for specimen in series.specimens if not specimen.rated]
        rows = [("", self._specimen_row(specimen, columns, rating)) for specimen in series.rated]
        for label, cells in self._statistics(columns, rating):
            rows.append(("statistic", [formatter.text(label), *cells]))
        rows += [("aside", self._specimen_row(specimen, columns, rating)) for specimen in uncounted]

        notes = []
        if rating and any(self._governs(column) for column in columns):
            notes.append(Text("▶ marks the criterion that governs."))
        if rating and uncounted:
            notes.append(Text("Rows in italics are not counted in the statistics."))
        if series.displacement_unit == "rad":
            angles = [name for name in _DEFORMATIONS if name in names]
            legend = [placed(symbol(name, series.kind), meaning(name, series)) for name in angles]
            notes.append(joined(legend, " · "))
        return Grid(formatter.words(caption), head, rows, formatter.sentences(notes))

    def _number(self, value: float | None, column: Quantity, rating: bool) -> Entry:
        if rating:
            return self.formatter.number(value, column.unit, _RATING_FIGURES)
        if column.name in QUANTITIES:
            return self.formatter.quantity(column.name, value, column.unit)
        return self.formatter.number(value, column.unit)

    def _specimen_row(self, specimen: Specimen, columns: Sequence[Quantity], rating: bool) -> list[Entry]:
        # Flags and questions are marked in the first table of the series only.
        cells = [self._name_cell(specimen, with_marks=rating or not self._is_rated)]
        for column in columns:
            if column.name in specimen.labels:
                cells.append(Entry(specimen.labels[column.name]))
                continue
            cell = self._number(specimen.values.get(column.name), column, rating)
            if cell.below and not specimen.rated:
                cell = replace(cell, below="")
            cells.append(cell)
        return cells

    def _name_cell(self, specimen: Specimen, with_marks: bool) -> Entry:
        name = specimen.name
        if self._names_sides and specimen.side:
            name += f" ({self.formatter.words(side_name(specimen.side))})"
        if not with_marks:
            return Entry(name)
        asked = [one for one in self.asked if one.concerns(specimen)]
        numbers = tuple(one.number for one in asked if one.names(specimen.name))
        return Entry(name, flags=notes_among(specimen.flags, asked), questions=numbers)

    def _statistics(self, columns: Sequence[Quantity], rating: bool) -> list[StatisticRow]:
        """Return the rows of statistics that have at least one value."""
        counts = {column.n for column in columns if column.n}
        if not counts:
            return []
        rows: list[StatisticRow] = []
        if rating or len(counts) > 1:
            rows.append((Text("Specimens, n"), [self.formatter.number(column.n) for column in columns]))
        rows.append((Text("Mean"), [self._number(column.mean, column, rating) for column in columns]))
        rows.append((Text("CV"), [_three_decimals(column.cv) for column in columns]))
        if rating:
            rows.append((Text("Coefficient k"), [_three_decimals(column.k) for column in columns]))
            rows.append((Text("Variability factor"), [_three_decimals(column.factor) for column in columns]))
            rows.append((Text("Lower limit"), [self._lower_limit(column) for column in columns]))
        return [(label, cells) for label, cells in rows if any(cell.text != _NO_VALUE for cell in cells)]

    def _governs(self, column: Quantity) -> bool:
        p0 = self.series.quantity("P0")
        return p0 is not None and column.name == p0.governed_by

    def _lower_limit(self, column: Quantity) -> Entry:
        cell = self._number(column.value, column, rating=True)
        if self._governs(column):
            return replace(cell, text=f"▶ {cell.text}", look="number key")
        return cell

    def _design_values(self) -> Grid:
        formatter, series = self.formatter, self.series
        p0 = series.quantity("P0")
        rows = []
        for row in series.quantities:
            if p0 is not None and row.name in DESIGN_VALUES:
                rows.append(self._design_row(row, p0))
        head = [Entry(), formatter.heading(Text("Value")), formatter.text(Text("Governed by"))]
        return Grid.of(formatter.words(Text("Design values")), head, rows)

    def _design_row(self, row: Quantity, p0: Quantity) -> list[Entry]:
        formatter, series = self.formatter, self.series
        if row is p0:
            flags = [flag for flag in row.flags if flag in series.flags]
        else:  # what follows from P0 has its flags too, but they are marked only once
            flags = [flag for flag in row.flags if flag not in p0.flags]
        criterion = "" if row.value is None else symbol(row.governed_by, series.kind)
        return [
            Entry(formatter.words(named_in_full(row.name, series)), flags=notes_among(flags, self.asked)),
            Entry(formatter.design_value(row, series), look="number key" if self._is_bold(row) else "number"),
            Entry(criterion),
        ]

    def _is_bold(self, row: Quantity) -> bool:
        """Whether a design value is bold. Among the multipliers, only the one to quote is."""
        is_multiplier = QUANTITIES[row.name].rounding in ("multiplier", "tenths")
        return not is_multiplier or row is multiplier_to_quote(self.series)


def has_higher_peak(series: Series) -> bool:
    """Tell whether a specimen's greatest load differs from its Pmax, as it does beyond the limit."""
    return any(one.values.get("P_peak") != one.values.get("Pmax") for one in series.specimens)


def _three_decimals(value: float | None) -> Entry:
    if value is None:
        return Entry(_NO_VALUE, look="number")
    return Entry(f"{value:.3f}".replace("-", "−"), look="number")


def _yields(series: Series) -> ReportTable:
    """Return Py of each rated specimen by each definition. It has no rows if there is no such table."""
    loads = {}
    for row in series.tables.get("yields", ()):
        loads[row["specimen"], row["side"], row["method"]] = row["Py"]
    found = {method for _, _, method in loads}
    methods = [method for method in YIELD_METHODS if method in found]
    rows = []
    if methods:
        for specimen in series.rated:
            values = [loads.get((specimen.name, specimen.side, method)) for method in methods]
            rows.append((specimen.name, *values))
    columns = [Column(YIELD_METHODS[method], series.load_unit) for method in methods]
    caption = Text("Py by other definitions, for comparison only")
    return ReportTable(caption, (Column(Text("Specimen")), *columns), tuple(rows))


def _protocol(series: Series) -> ReportTable:
    """Return the amplitudes that follow from each monotonic pilot."""
    table = series.tables.get("protocol", ())
    rows = []
    for pilot in dict.fromkeys(str(row["specimen"]) for row in table):
        amplitudes = [row["amplitude"] for row in table if row["specimen"] == pilot]
        rows.append((pilot, *amplitudes))
    multiples = dict.fromkeys(row["multiple"] for row in table)
    dy = symbol("dy", series.kind)
    columns = [Column(f"{multiple:g} {dy}", series.displacement_unit) for multiple in multiples]
    return ReportTable(
        Text("Amplitudes for the cyclic tests"), (Column(Text("Specimen")), *columns), tuple(rows)
    )
