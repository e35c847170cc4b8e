"""What the analysis hands to `reporting`: frozen values in kN, mm, rad and kN·m."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from shiguchi.charts import Chart
from shiguchi.curves.bilinear import Fit, Line
from shiguchi.curves.cycles import Cycle
from shiguchi.curves.mixing import Part, SweepStep
from shiguchi.curves.polyline import Array, Curve
from shiguchi.curves.yields import Yield
from shiguchi.text import Text, Words

Kind = Literal["joint", "moment", "wall"]
Cell = str | float | None
Row = Mapping[str, Cell]


def units_of(kind: str | None) -> tuple[str, str]:
    """Of load and of displacement."""
    return "kN·m" if kind == "moment" else "kN", "rad" if kind in ("moment", "wall") else "mm"


def unit_of(name: str, kind: str | None) -> str | None:
    """The unit of one of shiguchi's own quantities; None for any other name."""
    load, displacement = units_of(kind)
    if name in ("P_peak", "Pmax", "Py", "Pu", "2/3Pmax", "0.2Pu/Ds") or name.startswith("P_at_"):
        return load
    if name in ("d_Pmax", "dy", "dv", "du", "slack"):
        return displacement
    return {"K": f"{load}/{displacement}", "mu": "", "Ds": ""}.get(name)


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
class Evaluation:
    """A side of a record, with what its figure shows."""

    specimen: Specimen
    fit: Fit
    lines: tuple[Line, Line, Line] | None = None
    slack: float = 0.0
    yields: tuple[Yield, ...] = ()


@dataclass(frozen=True, eq=False)
class Tested:
    """A record, thinned for drawing, and what was worked out from the whole of it."""

    kind: Kind
    displacement: Array
    load: Array
    sides: tuple[Evaluation, ...]
    cycles: tuple[Cycle, ...]
    doubtful: bool

    @property
    def name(self) -> str:
        return self.sides[0].specimen.name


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
    criteria: tuple[str, ...] = ()
    source: str = ""
    assumed: str = ""
    notes: tuple[Text, ...] = ()

    @property
    def rated(self) -> tuple[Specimen, ...]:
        return tuple(specimen for specimen in self.specimens if specimen.rated)

    @property
    def load_unit(self) -> str:
        return units_of(self.kind)[0]

    @property
    def displacement_unit(self) -> str:
        return units_of(self.kind)[1]

    def quantity(self, name: str) -> Quantity | None:
        return next((quantity for quantity in self.quantities if quantity.name == name), None)


@dataclass(frozen=True)
class Calculation:
    """One set of a mix's parts: its fit by each method, and the test of the whole joint."""

    name: str
    parts: tuple[Part, ...]
    fits: Mapping[str, Fit]
    test: Fit | None
    test_curve: Curve | None

    def ratio(self, method: str, quantity: str) -> float | None:
        tested, calculated = (getattr(fit, quantity, None) for fit in (self.test, self.fits.get(method)))
        return tested / calculated if tested and calculated else None


@dataclass(frozen=True)
class MixResult:
    name: str
    kind: Kind
    limit: float | None
    labels: tuple[str, ...]
    calculations: tuple[Calculation, ...]
    ratios: tuple[tuple[str, Quantity], ...]
    """By method."""
    flags: tuple[str, ...]
    notes: tuple[Text, ...]
    synthetic: bool
    swept: str = ""
    sweep: tuple[SweepStep, ...] = ()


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


@dataclass(frozen=True)
class Campaign:
    """Everything that the tables, the report and the workbook show."""

    series: tuple[Series, ...]
    mixes: tuple[Study, ...]
    comparisons: tuple[Study, ...]
    problems: tuple[Problem, ...]
    """All of them: those of the series and the studies too."""
    notes: tuple[Text, ...]
    checksums: Mapping[str, str]
    """SHA-256 by file."""

    def flagged(self) -> list[tuple[str, str]]:
        """Each flag on a series, specimen or study, with its bearer's name."""
        found = []
        for series in self.series:
            sides = Counter(specimen.name for specimen in series.specimens)
            for specimen in series.specimens:
                name = f"{specimen.name} ({specimen.side})" if sides[specimen.name] > 1 else specimen.name
                found += [(flag, f"{series.name} / {name}") for flag in specimen.flags]
            inherited = {flag for specimen in series.specimens for flag in specimen.flags}
            found += [(flag, series.name) for flag in series.flags if flag not in inherited]
        return found + [(flag, study.name) for study in self.mixes + self.comparisons for flag in study.flags]
