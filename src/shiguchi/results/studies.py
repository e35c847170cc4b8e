"""A mix or a comparison, ready to be reported."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shiguchi.charts import Chart
from shiguchi.quantities import Row
from shiguchi.results.questions import Finding, Problem
from shiguchi.text import Text, Words


@dataclass(frozen=True)
class Column:
    """A column of a `ReportTable`."""

    heading: Words
    unit: str = ""
    """The unit of the numbers below, which are converted to the display units."""
    quantity: str = ""
    """The numbers' name in the table of quantities, if they have their own rounding."""


@dataclass(frozen=True)
class NamedValue:
    """A cell that is rounded as the table of quantities says, in a column of different quantities."""

    name: str
    value: float | None


ReportCell = Words | float | NamedValue | tuple[str, ...] | None


@dataclass(frozen=True)
class ReportTable:
    """A table laid out for a reader of the report. A tuple of `str` in a cell is a list of flags."""

    caption: Words
    columns: tuple[Column, ...]
    rows: tuple[tuple[ReportCell, ...], ...]


@dataclass(frozen=True)
class Headline:
    """A main result, for the first page of the report. Each tuple has one value for each case."""

    label: Words
    unit: str
    calculated: tuple[float, ...]
    tested: tuple[float, ...] = ()
    ratios: tuple[float, ...] = ()
    """Test over calculation."""
    quantity: str = ""
    """Its name in the table of quantities, if it has its own rounding."""


@dataclass(frozen=True)
class Study:
    """A mix or a comparison: its rows of the result tables, and its section of the report."""

    name: str
    notes: tuple[Text, ...] = ()
    """Paragraphs for the report: the method, its source, and inputs that are assumed or inferred."""
    tables: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)
    """Rows by table name (`mixes`, `comparisons`, …), with `flags` joined by `;`."""
    report_tables: tuple[ReportTable, ...] = ()
    charts: tuple[Chart, ...] = ()
    flags: tuple[str, ...] = ()
    """Every flag in its rows, and those on the study as a whole."""
    problems: tuple[Problem, ...] = ()
    synthetic: bool = False
    questions: tuple[Finding, ...] = ()
    """Each names the series under which it is answered."""
    headlines: tuple[Headline, ...] = ()
