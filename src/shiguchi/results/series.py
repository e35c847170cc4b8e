"""What is known of one series."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from shiguchi.quantities import Kind, Quantity, Row, units_of
from shiguchi.rating.design import Rule
from shiguchi.results.questions import Acceptance, Finding, Override, Problem
from shiguchi.results.sides import counted_sides
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text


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
    description: str = ""
    questions: tuple[Finding, ...] = ()
    acceptances: tuple[Acceptance, ...] = ()
    """Those of single specimens come first."""
    checksums: Mapping[str, str] = field(default_factory=dict)
    """SHA-256 by file, for answers to carry. A file that changed since a decision is left out."""
    rule: Rule | None = None
    """None for `data`."""
    diameter_mm: float | None = None
    renumbered: Mapping[str, str] = field(default_factory=dict)
    """The new name of each block whose number has changed since an earlier release, by its old name."""

    @property
    def fasteners(self) -> int:
        """In one specimen."""
        return (self.rule and self.rule.fasteners) or 1

    @property
    def floor(self) -> bool:
        """A floor's `kind` is `wall`: only its name differs."""
        return bool(self.rule and self.rule.floor)

    @property
    def accepted(self) -> dict[tuple[str, str], str]:
        """The reasons by specimen and flag. The specimen is blank for the whole series."""
        return {(one.specimen, one.flag): one.reason for one in self.acceptances}

    def reason_for(self, flag: str, specimen: str = "", side: str = "", about: tuple[str, ...] = ()) -> str:
        """Why a flag was accepted; empty if it was not."""
        for one in self.acceptances:
            named = one.flag == flag and one.specimen in ("", specimen) and one.side in ("", side)
            if named and not {specimen, *about}.intersection(one.unseen):
                return one.reason
        return ""

    @cached_property
    def rated(self) -> tuple[Specimen, ...]:
        return tuple(specimen for specimen in self.specimens if specimen.rated)

    def counted_sides(self, specimen: str) -> list[Specimen]:
        """Return the rows whose fits give a specimen's rated values."""
        return counted_sides([row for row in self.specimens if row.name == specimen])

    @property
    def load_unit(self) -> str:
        return units_of(self.kind)[0]

    @property
    def displacement_unit(self) -> str:
        return units_of(self.kind)[1]

    def quantity(self, name: str) -> Quantity | None:
        return next((quantity for quantity in self.quantities if quantity.name == name), None)
