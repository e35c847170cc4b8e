"""The upper half of a check sheet: from the specimens' values to the lower limit of each criterion."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isclose

from xlsxwriter.utility import quote_sheetname

from shiguchi.quantities import Quantity, unit_of
from shiguchi.rating.criteria import criterion
from shiguchi.rating.design import CRITERIA_BEFORE_2000, Rule, Values
from shiguchi.rating.limits import k_factor
from shiguchi.reporting.words import Language
from shiguchi.reporting.workbook.form import Form, if_numbers
from shiguchi.reporting.workbook.sheets import GREY, Sheet
from shiguchi.results.labels import side_name, symbol
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text, Words, joined

_OTHER_COUNTS = 50  # how many specimens a checker may add or take out, and still find k
_FOUR_DECIMALS = "0.0000"

Cells = dict[str, str]
"""An address or a formula for each quantity, by its name."""


@dataclass(frozen=True)
class _Recipe:
    """How a criterion is calculated: a factor times one value, or times the quotient of two."""

    factor: float
    names: tuple[str, ...]

    def gives(self, value: float | None, values: Values) -> bool:
        """Tell whether it gives `value`. It does not where a lab's table states the criterion itself."""
        numerator = values.get(self.names[0])
        denominator = values.get(self.names[1]) if len(self.names) > 1 else 1
        if numerator is None or not denominator:
            return value is None
        return value is not None and isclose(value, self.factor * numerator / denominator, rel_tol=1e-12)

    def formula(self, cells: Cells) -> str:
        factor = f"{self.factor:.6g}"
        if not isclose(float(factor), self.factor):  # such as 2/3
            factor = str(Fraction(self.factor).limit_denominator(10**9))
        sources = [cells[name] for name in self.names]
        return if_numbers(f"{factor}*{'/'.join(sources)}", *sources)


@dataclass(frozen=True)
class Columns:
    """The columns of a check sheet."""

    names: tuple[str, ...]
    """From column B on: what the criteria are calculated from, the criteria, and then any others."""
    recipes: Mapping[str, _Recipe]

    def position(self, name: str) -> int:
        return 1 + self.names.index(name)


@dataclass(frozen=True)
class _Statistics:
    counts: Cells
    means: Cells
    cvs: Cells
    complete: Cells
    """A condition: that every specimen has the value."""


@dataclass(frozen=True)
class Limits:
    """The addresses that the design values refer to."""

    headings: Cells
    means: Cells
    complete: Cells
    """A condition: that every specimen has the value."""
    limits: Cells


def columns_of(series: Series, rule: Rule) -> Columns:
    """Return the criteria of a series, with the values that they are calculated from."""
    criteria = list(rule.criteria)
    if all(series.quantity(name) for name in ("multiplier_before_2000", *CRITERIA_BEFORE_2000)):
        criteria += CRITERIA_BEFORE_2000
    rows = [specimen.values for specimen in series.rated]
    if not rows:  # a table of statistics
        rows = [{quantity.name: quantity.mean for quantity in series.quantities}]
    recipes, sources = {}, []
    for name in criteria:
        recipe = _recipe(name, rows, by_specimen=bool(series.rated))
        if recipe:
            recipes[name] = recipe
            sources += [source for source in recipe.names if source not in criteria]
    return Columns(tuple(dict.fromkeys((*sources, *criteria))), recipes)


def _recipe(name: str, rows: Sequence[Values], by_specimen: bool) -> _Recipe | None:
    """Return None for a value that was measured, and for one that a table gives as it is."""
    term = criterion(name)
    candidates = []
    if by_specimen and term.quantity == "0.2Pu/Ds":  # the mean of a quotient is not the quotient of means
        candidates.append(_Recipe(0.2 * term.factor, ("Pu", "Ds")))
    if term.quantity != name:
        candidates.append(_Recipe(term.factor, (term.quantity,)))
    for recipe in candidates:
        if any(row.get(name) and recipe.gives(row[name], row) for row in rows):
            return recipe
    return None


def add_limits(form: Form, series: Series, rule: Rule, columns: Columns, factor: str, k_table: str) -> Limits:
    """Write the table of lower limits. `factor` and `k_table` are addresses, or blank if they are unused."""
    quantities = {name: series.quantity(name) or Quantity(name, "", 0) for name in columns.names}
    table = _Table(form, columns, quantities)
    form.headings(Text("Specimen"), *(symbol(name, series.kind) for name in columns.names))
    headings = table.addresses()
    units = [unit_of(name, series.kind) for name in columns.names]
    form.headings("", *(series.load_unit if unit is None else unit for unit in units))
    statistics = _add_specimens(table, series) if series.rated else _add_given_statistics(table)

    # Where shiguchi gives no lower limits, no formula may give them either.
    names = () if series.problems else rule.criteria
    if rule.factor:
        formulas = {name: f'IF({statistics.complete[name]},{factor},"")' for name in names}
    else:
        formulas = {name: _k_formula(name, statistics, rule, k_table) for name in names}
        k = table.add_formulas(Text("Coefficient k"), "k", formulas, _FOUR_DECIMALS)
        formulas = {name: if_numbers(f"1-{k[name]}*{statistics.cvs[name]}", k[name]) for name in names}
    factors = table.add_formulas(Text("Variability factor"), "factor", formulas, _FOUR_DECIMALS)
    means = statistics.means
    formulas = {name: f'IF(N({factors[name]})>0,{means[name]}*{factors[name]},"")' for name in names}
    limits = table.add_formulas(Text("Lower limit"), "value", formulas, bold=True)
    return Limits(headings, means, statistics.complete, limits)


def _k_formula(name: str, statistics: _Statistics, rule: Rule, k_table: str) -> str:
    n = statistics.counts[name]
    k = f"TINV(0.5,{n}-1)/SQRT({n})" if rule.level == 50 else f"VLOOKUP({n},{k_table},2,FALSE)"
    return f'IF(AND({statistics.complete[name]},ISNUMBER({statistics.cvs[name]}),{n}>1),{k},"")'


@dataclass(frozen=True)
class _Table:
    """Writes rows with a cell for each quantity. Each method returns the addresses of its row."""

    form: Form
    columns: Columns
    quantities: Mapping[str, Quantity]

    def addresses(self) -> Cells:
        return {name: self.form.address(self.columns.position(name)) for name in self.columns.names}

    def add_formulas(
        self, label: Text, field: str, formulas: Cells, shown: str = "", bold: bool = False
    ) -> Cells:
        """Add a row of statistics. Each formula also stores that `field` of its quantity, as its value."""
        self.form.line(label, bg_color=GREY, bold=bold)
        for name, quantity in self.quantities.items():
            column = self.columns.position(name)
            if name in formulas:
                self.form.formula(column, formulas[name], getattr(quantity, field), shown, bold=bold)
            else:
                self.form.text(column, "")
        return self.addresses()

    def fill_values(self, values: Values) -> Cells:
        """Fill the current row with inputs, and with formulas for the criteria that follow from them."""
        cells = self.addresses()
        for name in self.columns.names:
            column, value = self.columns.position(name), values.get(name)
            recipe = self.columns.recipes.get(name)
            if recipe and recipe.gives(value, values):
                self.form.formula(column, recipe.formula(cells), value)
            else:
                self.form.input(column, value)
        return cells

    def add_unscaled(self, label: Text, field: str, shown: str) -> Cells:
        """Add a row of n or CV. A criterion that is a factor times another column has that column's."""
        self.form.line(label, bg_color=GREY)
        cells = self.addresses()
        for name, quantity in self.quantities.items():
            column, value = self.columns.position(name), getattr(quantity, field)
            recipe = self.columns.recipes.get(name)
            source = recipe.names[0] if recipe else None
            if source and value == getattr(self.quantities[source], field):
                self.form.formula(column, if_numbers(cells[source], cells[source]), value, shown)
            else:
                self.form.input(column, value, shown)
        return cells


def _add_specimens(table: _Table, series: Series) -> _Statistics:
    """Add a row for each rated specimen, and formulas for their statistics."""
    form, rows = table.form, []
    for specimen in series.rated:
        form.line(_label_of(specimen), shrink=True)
        rows.append(table.fill_values(specimen.values))
    last_row = form.row + 1  # Excel counts from 1
    specimen_names = f"$A${last_row - len(rows) + 1}:$A${last_row}"
    ranges = {name: f"{rows[0][name]}:{rows[-1][name]}" for name in table.columns.names}

    formulas = {name: f"COUNT({cells})" for name, cells in ranges.items()}
    n = table.add_formulas(Text("Specimens, n"), "n", formulas, "0")
    formulas = {name: f'IF({n[name]}>0,AVERAGE({cells}),"")' for name, cells in ranges.items()}
    means = table.add_formulas(Text("Mean"), "mean", formulas)
    formulas = {
        name: f'IF(AND({n[name]}>1,N({means[name]})<>0),STDEV({cells})/ABS({means[name]}),"")'
        for name, cells in ranges.items()
    }
    cvs = table.add_formulas(Text("CV"), "cv", formulas, _FOUR_DECIMALS)
    complete = {name: f"{n[name]}>=MAX(1,COUNTA({specimen_names}))" for name in ranges}
    return _Statistics(n, means, cvs, complete)


def _label_of(specimen: Specimen) -> Words:
    if specimen.side in ("+", ""):
        return specimen.name
    return joined([specimen.name, " (", side_name(specimen.side), ")"], "")


def _add_given_statistics(table: _Table) -> _Statistics:
    """Add n, the mean and CV as inputs, for a lab's table that gives only those."""
    counts = table.add_unscaled(Text("Specimens, n"), "n", "0")
    table.form.line(Text("Mean"), bg_color=GREY)
    means = table.fill_values({name: quantity.mean for name, quantity in table.quantities.items()})
    cvs = table.add_unscaled(Text("CV"), "cv", _FOUR_DECIMALS)
    return _Statistics(counts, means, cvs, {name: f"ISNUMBER({cell})" for name, cell in means.items()})


def uses_k_table(series: Series) -> bool:
    """Tell whether a series' check sheet looks k up. Excel has no noncentral t distribution."""
    if series.rule is None or series.problems:
        return False
    return series.rule.level == 95 and not series.rule.factor


def add_k_table(sheet: Sheet, series: Iterable[Series], words: Language) -> str:
    """Write k of the 95 % level for each number of specimens that may be needed. Return its address."""
    counts: set[int] = set()
    for one in series:
        for quantity in one.quantities:
            counts.update(range(max(2, quantity.n - _OTHER_COUNTS), quantity.n + _OTHER_COUNTS))
    sheet.head([["n", "k"]], [8, 12], frozen_columns=0)
    said = Text("k for the 95 % lower limit at 75 % confidence, from the noncentral t distribution.")
    sheet.text(0, 3, words(said))
    sheet.fill(1, [(n, k_factor(n, 95)) for n in sorted(counts)])
    return f"{quote_sheetname(sheet.cells.name)}!$A$2:$B${len(counts) + 1}"
