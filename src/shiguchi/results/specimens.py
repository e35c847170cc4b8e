"""What is known of one specimen."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shiguchi.curves.bilinear import Fit, Line
from shiguchi.curves.cycles import Cycle
from shiguchi.curves.polyline import Array, Curve, Indices
from shiguchi.curves.side_fit import Ending, SideFit
from shiguchi.curves.yields import Yield
from shiguchi.quantities import Kind, Row
from shiguchi.results.questions import Finding
from shiguchi.text import Text


@dataclass(frozen=True)
class Specimen:
    """One side of a record, or one row of a table."""

    name: str
    file: str
    side: str
    values: Mapping[str, float | None]
    """Its numbers by column name: `Pmax`, `Py`, `P_at_4`, and a table's other numeric columns."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """A table's columns of text, such as the failure mode."""
    envelope: Curve | None = None
    """It is not cut at the limit."""
    rated: bool = True
    """Whether it is in the statistics. The other side, an excluded specimen and a pilot are not."""
    flags: tuple[str, ...] = ()
    notes: tuple[Text, ...] = ()
    """Details of the flags, such as the rows concerned."""
    source: Row = field(default_factory=dict)
    """Which sheet, columns and units were read."""
    own_du: float | None = None
    """The δu that the engineer set on this envelope."""
    ending: Ending | None = None
    """None for a row of a table."""
    counted: bool = False
    """The engineer wants this side to count, even if its test was stopped."""
    after_failure: bool = False
    """This side was loaded only after the specimen had failed on its other side."""
    inferred_from: float | None = None
    """Beyond this displacement the envelope is not measured, but continued from the other side."""


@dataclass(frozen=True)
class SideResult:
    """A side of a record, with what its figure shows."""

    specimen: Specimen
    side_fit: SideFit | None = None
    """None for a side that was never loaded."""
    lines: tuple[Line, Line, Line] | None = None
    yields: tuple[Yield, ...] = ()
    unedited: Curve | None = None
    """The record's own envelope, where the engineer gave another or continued it."""
    rows: tuple[Array, Indices] | None = None
    """The displacements of the record's envelope, and the row at which each was logged."""

    @property
    def fit(self) -> Fit:
        """The side's values. They are all blank if it was never loaded."""
        return self.side_fit.fit if self.side_fit else Fit()

    @property
    def inferred_from(self) -> float | None:
        return self.specimen.inferred_from

    @property
    def slack(self) -> float:
        """The displacement that was taken off the start of its envelope."""
        return self.side_fit.origin[0] if self.side_fit else 0.0


@dataclass(frozen=True, eq=False)
class SpecimenResult:
    """A record, thinned for drawing, and the results that were calculated from all its rows."""

    kind: Kind
    displacement: Array
    load: Array
    sides: tuple[SideResult, ...]
    cycles: tuple[Cycle, ...]
    farthest: str = "+"
    """The side that was pushed farthest."""
    before_failure: tuple[str, ...] = ()
    """The sides that were loaded while the specimen was whole."""
    doubts: tuple[str, ...] = ()
    """The notes that say that its readings may be wrong."""
    questions: tuple[Finding, ...] = ()
    """The questions that the file's reader raised. Show those of the `Series`, which have their answers."""
    turns: tuple[float, ...] = ()
    """The displacement at the start, and at the end of each stroke."""
    fingerprint: tuple[float, ...] = ()
    """A few numbers by which a copy of the record is found."""
    doubtful: bool = False
    """A doubt or a question on its readings has not been accepted."""

    @property
    def name(self) -> str:
        return self.sides[0].specimen.name
