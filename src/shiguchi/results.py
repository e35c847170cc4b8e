"""What the analysis hands to `reporting`: frozen values in kN, mm, rad and kN·m."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from shiguchi.charts import Chart
from shiguchi.curves.polyline import Curve
from shiguchi.text import Text, Words

Kind = Literal["joint", "moment", "wall"]
Cell = str | float | None
Row = Mapping[str, Cell]


@dataclass(frozen=True)
class Problem:
    """A file or setting that could not be used."""

    file: str
    text: Text


@dataclass(frozen=True)
class Override:
    """A decision of the engineer's, with the reason from the config."""

    subject: str
    action: Text
    reason: str


@dataclass(frozen=True)
class Specimen:
    """One side of a record, or one row of a table."""

    name: str
    file: str
    side: str
    values: Mapping[str, float | None]
    """By column name: `Pmax`, `Py`, `P_at_4`, and a table's other numeric columns."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """A table's columns of text, such as the failure mode."""
    envelope: Curve | None = None
    """Whole, not cut at the limit."""
    rated: bool = True
    """False for what the statistics leave out: the other side, an excluded specimen, a pilot."""
    flags: tuple[str, ...] = ()
    notes: tuple[Text, ...] = ()
    """Details of the flags, such as the rows concerned."""
    source: Row = field(default_factory=dict)
    """Which sheet, columns and units were read."""


@dataclass(frozen=True)
class Quantity:
    """One row of series.csv. `value` is the lower limit, or the design value that the row names."""

    name: str
    unit: str
    n: int
    mean: float | None = None
    cv: float | None = None
    factor: float | None = None
    value: float | None = None
    flags: tuple[str, ...] = ()
    k: float | None = None
    governed_by: str = ""


@dataclass(frozen=True)
class Series:
    name: str
    form: Literal["curves", "table", "data"] = "curves"
    kind: Kind | None = None
    """None where nothing could be read, and for `data`."""
    limit: float | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit of each name in the specimens' `values`; empty for a pure number."""
    specimens: tuple[Specimen, ...] = ()
    quantities: tuple[Quantity, ...] = ()
    basis: tuple[Text, ...] = ()
    """How the series was rated: side, limit, level, α."""
    flags: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    overrides: tuple[Override, ...] = ()
    tables: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)
    """Its rows of `cycles`, `yields` and `protocol`."""
    synthetic: bool = False

    @property
    def rated(self) -> tuple[Specimen, ...]:
        return tuple(specimen for specimen in self.specimens if specimen.rated)

    @property
    def load_unit(self) -> str:
        return "kN·m" if self.kind == "moment" else "kN"

    @property
    def displacement_unit(self) -> str:
        return "mm" if self.kind == "joint" else "rad"

    def quantity(self, name: str) -> Quantity | None:
        return next((quantity for quantity in self.quantities if quantity.name == name), None)


@dataclass(frozen=True)
class Column:
    heading: Words
    unit: str = ""
    """Of the numbers below, which are converted to the display units."""


@dataclass(frozen=True)
class Exhibit:
    """A table laid out for a reader of the report. A tuple of `str` in a cell is a list of flags."""

    caption: Words
    columns: tuple[Column, ...]
    rows: tuple[tuple[Words | float | tuple[str, ...] | None, ...], ...]


@dataclass(frozen=True)
class Study:
    """A mix or a comparison: its rows of the result tables, and its section of the report."""

    name: str
    notes: tuple[Text, ...] = ()
    """Paragraphs for the report: the method, its source, and inputs that are assumed or inferred."""
    tables: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)
    """Rows by table name (`mixes`, `comparisons`, …), with `flags` joined by `;`."""
    exhibits: tuple[Exhibit, ...] = ()
    charts: tuple[Chart, ...] = ()
    flags: tuple[str, ...] = ()
    """Every flag in its rows, and those on the study as a whole."""
    problems: tuple[Problem, ...] = ()
    synthetic: bool = False
